"""The time systems of ephemerides, and their dates as text."""

from collections.abc import Sequence

import astropy.units as u
import numpy as np
from astropy.time import Time

from ..._astropy.times import no_dubious_year
from ..._dates.formats import CLOCKS, clock_readings, in_named_scale
from ..._dates.parsing import common_scale, read_column
from ..._dates.scales import in_scale
from ..._input.columns import CellError, shown
from ..._input.files import FileError
from ..._numerics.blocks import blocks

# Seconds.
SAME_INSTANT = 2e-9
_DATES_PER_BLOCK = 2**17
# Those that an OEM and our own dates can name.
NAMED_SYSTEMS = ("UTC", "TAI", "TT", "TDB", "TCB", "TCG", "UT1", "GPS")


def time_system(name: str, line: int) -> str:
    if name.upper() not in NAMED_SYSTEMS and name.lower() not in CLOCKS.keys() - {"ut"}:
        known = ", ".join(NAMED_SYSTEMS)
        raise FileError(f"the time system {shown(name)} is not one of {known}", line)
    return name.upper()


def read_dates(texts: Sequence[str], system: str, lines: Sequence[int]) -> Time:
    # In these files a Z ends a date, and says nothing of its time system.
    cells = [x.removesuffix("Z") for x in texts] if texts[0].endswith("Z") else texts

    def read(scale: str) -> Time:
        dates = read_column(cells, "date", scale)
        if dates.masked or dates.scale != scale:
            raise CellError(f"its dates are not all dates in {system}")
        return dates

    try:
        return in_named_scale(read, system.lower())
    except CellError as error:
        raise FileError(str(error), lines[error.row]) from None


def joined_dates(parts: Sequence[Time]) -> Time:
    """Fill a Time block by block, since to make one takes six times its memory."""
    if len(parts) == 1:
        return parts[0]
    scale = common_scale(parts)
    ends = np.cumsum([x.size for x in parts])
    dates = in_scale(parts[0], scale)[np.zeros(ends[-1], int)]
    for end, part in zip(ends, parts, strict=True):
        dates[end - part.size : end] = in_scale(part, scale)
    return dates


def iso_dates(dates: Time, system: str) -> list[str]:
    """Return dates in a time system, with the 3, 6 or 9 decimals that they need."""
    with no_dubious_year():
        parts = clock_readings(dates, system.lower()).ymdhms
    nanoseconds = np.rint(parts["second"] * 1e9).astype(np.int64)
    decimals = next(x for x in (3, 6, 9) if not np.any(nanoseconds % 10 ** (9 - x)))
    seconds, fraction = divmod(nanoseconds // 10 ** (9 - decimals), 10**decimals)
    fields = [parts[x] for x in ("year", "month", "day", "hour", "minute")]
    style = f"%04d-%02d-%02dT%02d:%02d:%02d.%0{decimals}d"
    columns = (x.tolist() for x in (*fields, seconds, fraction))
    return [style % row for row in zip(*columns, strict=True)]


def seconds_between(later: Time, earlier: Time) -> np.ndarray:
    with no_dubious_year():
        return np.asarray((later - earlier).sec)


def after(epoch: Time, seconds: np.ndarray) -> Time:
    with no_dubious_year():
        parts = [
            epoch + seconds[x] * u.s for x in blocks(seconds.size, _DATES_PER_BLOCK)
        ]
    dates = joined_dates(parts or [epoch + seconds * u.s])
    dates.format = "isot"
    return dates
