"""Warning that a body's place rests on a ΔT that is missing, or may be stale.

The body was placed by astropy before it came to us, and at whatever TT astropy took its
date of Universal Time to be. A star hardly depends on that.
"""

import numpy as np
from astropy.time import Time

from .._astropy.times import cached_tdb, own_ut1_utc
from .._dates.copies import unmasked
from .._dates.scales import (
    fixed_delta_t,
    in_scale,
    is_before_utc,
    same_instants,
    shifted,
)
from .._eop.in_force import lacks_ut1
from .._input.warnings import EarthOrientationWarning, warn
from .._input.wording import argument
from .._numerics.constants import SECONDS_PER_DAY
from .context import SATELLITES, SOLAR_SYSTEM, TransformContext

# Days. The Moon moves 0.05″ in this time.
_SAME_DELTA_T = 0.1 / SECONDS_PER_DAY


def warn_of_delta_t(context: TransformContext) -> None:
    ends = [end for end in context.ends if end.origin.obstime is not None]
    times = [getattr(end.frame, "obstime", None) for end in ends]
    doubtful = [time for time in times if time is not None and _needs_delta_t(time)]
    if not doubtful:
        return
    is_body = context.lies_within(SOLAR_SYSTEM) & ~np.asarray(
        context.lies_within(SATELLITES)
    )
    if np.any(is_body) and (cause := _cause(doubtful)):
        effect = f"{cause}, and each second of it moves the Moon by 0.5″"
        warn(
            f"{effect}; make the date with precessframes.parse_time(<the date in UT1>, "
            "delta_t=...), and give that to get_body and to the frame",
            EarthOrientationWarning,
            for_command=f"{effect}; give {argument('scale', 'ut1')} and "
            + argument("delta_t"),
        )


def _needs_delta_t(time: Time) -> bool:
    is_universal = time.scale == "ut1" or (time.scale == "utc" and is_before_utc(time))
    return is_universal and own_ut1_utc(time) is None


def _cause(times: list[Time]) -> str | None:
    if any(time.scale == "utc" for time in times):
        return "there was no UTC before 1960, so astropy takes ΔT to be 32 s"
    if fixed_delta_t() is None:
        is_missing = any(map(_is_beyond_the_table, times))
        return "no ΔT = TT − UT1 was given for this date" if is_missing else None
    # A conversion that agrees with the table shows that astropy worked under it.
    agreements = [
        same_instants(kept, in_scale(time, "tdb"), _SAME_DELTA_T)
        for time in times
        if (kept := cached_tdb(time)) is not None
    ]
    if agreements and all(agreements):
        return None
    return (
        "a Time keeps its first conversion, so this body may have been placed with "
        "another ΔT than that of the table in force"
    )


def _is_beyond_the_table(ut1: Time) -> bool:
    return is_before_utc(ut1) or lacks_ut1(shifted(unmasked(ut1), 0.0, "utc"))
