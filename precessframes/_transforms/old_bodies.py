"""Refusing a body that astropy placed with another ΔT than ours.

It was placed before it came to us, at whatever TT astropy took its date to be.
"""

import numpy as np
from astropy.time import Time

from .._astrometry.route import SOLAR_SYSTEM
from .._astropy.times import cached_tdb, no_dubious_year
from .._dates.copies import seconds_after, unmasked
from .._dates.delta_t import FIRST_C04_DAY, fixed_delta_t, given_ut1_utc, mjd_of
from .._dates.historical import HistoricalTime
from .._dates.scales import FIRST_CALENDAR_DAY, in_scale, shifted
from .._eop.in_force import lacks_ut1
from .._input.warnings import EarthOrientationWarning, warn
from .._input.wording import advice, argument
from .context import SATELLITES, TransformContext

# Seconds. The Moon moves 1″ in this time.
_MOST_ERROR = 2.0


def refuse_astropys_delta_t(context: TransformContext) -> None:
    source, target = context.ends
    time = (source if source.origin.obstime is not None else target).given_date()
    if time is None or time.scale not in ("utc", "ut1"):
        return
    nearest = SATELLITES if source.origin.is_of_earth else -np.inf
    if not context.any_between(nearest, SOLAR_SYSTEM):
        return
    _warn_of_unknown_delta_t(time)
    # Numbers in a frame of ours are not from astropy's ephemeris.
    if source.is_ours or isinstance(time, HistoricalTime):
        return
    if cause := _doubt(time, [end.given_date() for end in context.ends]):
        raise ValueError(
            f"{cause}, and each second of it moves the Moon by 0.5″; make the date "
            "with precessframes.parse_time(<the date>), or with parse_time(<the date>, "
            "delta_t=<your own>), and give that to get_body and to the frame"
        )


def _warn_of_unknown_delta_t(time: Time) -> None:
    if time.scale != "ut1" or given_ut1_utc(time) is not None:
        return
    if fixed_delta_t() is None and lacks_ut1(shifted(unmasked(time), 0.0, "utc")):
        warn(
            "the IERS table has no ΔT = TT − UT1 for this date, and each second of it "
            "moves the Moon by 0.5″; if you have a value, give it as "
            + advice("delta_t to precessframes.parse_time", argument("delta_t")),
            EarthOrientationWarning,
        )


def _doubt(time: Time, copies: list[Time | None]) -> str:
    """Return why astropy's ΔT may not have been ours, if it may not."""
    plain, is_fixed = unmasked(time), fixed_delta_t() is not None
    if not is_fixed and np.all(mjd_of(plain) >= FIRST_C04_DAY):
        return ""
    # astropy cannot have placed a body at such a date.
    if np.any(plain.jd1 < FIRST_CALENDAR_DAY):
        return ""
    # A Time keeps its first conversion, which shows the table that was then in force.
    kept = [cached_tdb(x) for x in copies if x is not None]
    conversions = [unmasked(x) for x in kept if x is not None]
    if is_fixed and time.scale == "ut1" and not conversions:
        return "this body may have been placed with another ΔT than that of the table"
    # get_body drops a date's own UT1 − UTC.
    with no_dubious_year():
        conversions.append(shifted(plain, 0.0, plain.scale).tdb)
    ours = in_scale(plain, "tdb")
    error = max(np.max(abs(seconds_after(x, ours))) for x in conversions)
    if error <= _MOST_ERROR:
        return ""
    return f"astropy's ΔT at this date is {error:,.0f} s from ours"
