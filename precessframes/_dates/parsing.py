"""From whatever is given as a date to a Time."""

import datetime
import math
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._astropy.times import OFFSETS
from .._input.columns import (
    CellError,
    data_and_mask,
    flat_cells,
    index_text,
    shown,
    sole_format,
)
from .._input.quantities import Mask, common_shape, either_mask, to_array, with_mask
from .._numerics.constants import J2000, Array
from .copies import mask_of, seconds_after, unmasked, with_ut1_utc
from .formats import NOT_A_DATE, SCALE_NAMES, Part, in_named_scale, read_dates
from .historical import TimeWithDeltaT, with_tabulated_delta_t
from .scales import FIRST_CALENDAR_DAY, in_scale, in_tt

# A Time, a datetime, text such as "J2026.5", or an array of those.
TimeLike: TypeAlias = Any
_KINDS_OF_CELL = (str, Time, datetime.date, np.datetime64)


def parse_time(
    value: TimeLike, *, scale: str | None = None, delta_t: u.Quantity | None = None
) -> Time:
    """Return a date, or a column of dates, as an astropy ``Time``.

    A column keeps its shape, and a masked or empty cell gives a masked date. The
    formats are listed in :ref:`dates-as-text`.

    A date before 1962 carries ΔT from a published table, so that our frames, astropy's
    and its ephemeris all agree on it. ``delta_t`` gives a value of your own. Arithmetic
    drops that value, so make a grid of dates first. See :doc:`/history`.

    Parameters
    ----------
    value : `~astropy.time.Time`, datetime or str
        Whatever a frame takes as a date, or a list, an array, a table's column or a
        pandas Series of such.
    scale : str, optional
        The time scale of text, a ``datetime`` or a ``datetime64`` that names none:
        one of astropy's, or ``"gps"``, for which the result is in TAI. The default is
        UTC. A date that names another is refused, but an epoch stays in TT.
    delta_t : `~astropy.units.Quantity`, optional
        ΔT = TT − UT1, which broadcasts against the dates. A date in UT1 keeps its UT1,
        and any other its TT.

    Returns
    -------
    `~astropy.time.Time`
        The date as a frame would read it. With ``delta_t`` it is in TDB, and has
        ``delta_tdb_tt`` and ``delta_ut1_utc`` set.

    Examples
    --------
    >>> import astropy.units as u
    >>> import precessframes as pf
    >>> print(pf.parse_time("20 Dec 2026 06:00"))
    2026-12-20T06:00:00.000
    >>> print(pf.parse_time(["2024-214T00:15:00", "2024-214T00:30:00"], scale="gps"))
    ['2024-08-01T00:15:19.000' '2024-08-01T00:30:19.000']
    >>> date = pf.parse_time("b0568-Jul-04 10:52 UT", delta_t=18123 * u.s)
    >>> print(date.scale, f"{date.jd:.5f}")
    tdb 1514146.16253
    """
    if scale is not None:
        if str(scale).lower() not in SCALE_NAMES:
            known = ", ".join(dict.fromkeys(SCALE_NAMES.values()))
            raise ValueError(f"scale must be one of {known}, not {shown(scale)}")
        scale = SCALE_NAMES[scale.lower()]
    if delta_t is None:
        return with_tabulated_delta_t(read_time(value, "value", scale))
    seconds, mask = to_array(delta_t, u.s, "delta_t")
    time = read_time(value, "value", scale, delta_t=seconds)
    shape = common_shape(value=time.shape, delta_t=seconds.shape)
    tt = in_tt(np.broadcast_to(unmasked(time), shape), seconds)
    dated = _in_tdb_with_ut1(tt, seconds, either_mask(mask_of(time), mask))
    dated.format = time.format
    return dated


def _in_tdb_with_ut1(tt: Time, delta_t: Array, mask: Mask) -> Time:
    """TDB is what ephemerides take, and astropy cannot reach it before −4799."""
    tdb = in_scale(tt, "tdb")
    jd1 = tdb.jd1
    if mask is not None:
        jd1 = np.ma.array(jd1, mask=np.broadcast_to(mask, tt.shape))
    dated = TimeWithDeltaT(jd1, tdb.jd2, format="jd", scale="tdb", location=tt.location)
    dated.delta_tdb_tt = seconds_after(tdb, tt)
    # Whatever astropy takes for UTC at these dates, this leads from it to UT1.
    without_offset = in_scale(with_ut1_utc(dated.unmasked, 0.0), "ut1")
    dated.delta_ut1_utc = seconds_after(tt, without_offset) - delta_t
    return dated


def read_time(
    value: TimeLike,
    name: str,
    scale: str | None = None,
    delta_t: Array | None = None,
    ut1_utc: Array | None = None,
) -> Time:
    """Return ``value`` as a Time, or say how ``name`` should have been written.

    ``scale`` is that of dates that name none. ``delta_t`` and ``ut1_utc`` are any
    offsets that come with the dates, in seconds, for a column that mixes scales.
    """
    if isinstance(value, Time):
        if scale is not None and not _is_in_scale(value, scale):
            raise ValueError(f"{name} {_in_another_scale(value, scale)}")
        return value
    try:
        return read_column(value, name, scale, delta_t, ut1_utc)
    except CellError as error:
        index = index_text(error.row, _cells(value)[1])
        raise ValueError(f"{name}{index}={error}") from None


def read_column(
    value: TimeLike,
    name: str,
    scale: str | None = None,
    delta_t: Array | None = None,
    ut1_utc: Array | None = None,
) -> Time:
    """Do as `read_time`, but raise a `CellError` that starts with the bad cell."""
    cells = _as_list(value)
    sole = sole_format(cells) if cells else None
    cells, shape, style = (cells, (len(cells),), None) if sole else _cells(value)
    kinds = {str} if sole else set(map(type, cells))
    try:
        if not all(issubclass(kind, _KINDS_OF_CELL) for kind in kinds):
            return _by_astropy(value, cells, scale)
        if not shape and cells == [""] and not np.ma.is_masked(value):
            raise CellError(NOT_A_DATE)
        texts = cells if kinds == {str} else [_as_text(cell) for cell in cells]
        parts = read_dates(texts, scale, sole)
        times = _times_among(cells, scale) if kinds != {str} else []
    except CellError as error:
        cell, cause = cells[error.row] if shape else value, str(error)
        cause = _format_advice(cell) if cause == NOT_A_DATE else cause
        raise CellError(f"{shown(cell)} {cause}", error.row) from None
    parts = sorted(times + parts, key=lambda part: part.rows[0])
    given = ut1_utc if delta_t is None else delta_t
    if given is not None and len({part.time.scale for part in parts}) > 1:
        offset = "ut1_utc" if delta_t is None else "delta_t"
        whole = common_shape(**{name: shape, offset: given.shape})
        if whole != shape:
            repeated = np.broadcast_to(np.array(cells, object).reshape(shape), whole)
            return read_time(repeated, name, scale, delta_t, ut1_utc)
        seconds = np.broadcast_to(given, shape).ravel()
        parts = [_out_of_ut1(part, seconds, delta_t is not None) for part in parts]
    time = as_one_time(parts, shape)
    if style is not None:
        time.format = style
    return time


def _as_list(value: Any) -> list[Any]:
    """Return the cells of a flat column of text that has no mask, or else nothing."""
    if isinstance(value, list | tuple):
        return value if isinstance(value, list) else list(value)
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    is_flat = kind in ("U", "O") and value.ndim == 1 and data_and_mask(value)[1] is None
    return np.asarray(value).tolist() if is_flat else []


def _cells(value: Any) -> tuple[list[Any], tuple[int, ...], str | None]:
    """Return the cells, their shape, and the format of a Time of them if not text's."""
    if isinstance(value, dict) or getattr(getattr(value, "dtype", None), "names", None):
        return [value], (), None
    data, mask = data_and_mask(value)
    if hasattr(data, "dtype") and (dates := np.asarray(data)).dtype.kind == "M":
        is_missing = np.isnat(dates) | (False if mask is None else mask)
        texts = np.ma.array(_datetime64_text(dates), mask=is_missing)
        return *flat_cells(texts), "datetime64"
    cells, shape = flat_cells(value)
    first = next((cell for cell in cells if not isinstance(cell, str) or cell), None)
    if isinstance(first, np.datetime64):
        return cells, shape, "datetime64"
    return cells, shape, "datetime" if isinstance(first, datetime.datetime) else None


def _datetime64_text(dates: Any) -> Any:
    # A month or an hour would be written without its smaller fields.
    return np.datetime_as_string(dates + np.timedelta64(0, "m"))


def _as_text(cell: Any) -> str:
    if isinstance(cell, np.datetime64):
        return "" if np.isnat(cell) else str(_datetime64_text(cell))
    if isinstance(cell, datetime.datetime) and cell.utcoffset() is not None:
        cell = cell.astimezone(datetime.UTC)
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return "" if isinstance(cell, Time) else cell


def _times_among(cells: list[Any], scale: str | None) -> list[Part]:
    parts = []
    for row, cell in enumerate(cells):
        if isinstance(cell, Time):
            if scale is not None and not _is_in_scale(cell, scale):
                raise CellError(_in_another_scale(cell, scale), row)
            parts.append(Part(np.array([row]), cell))
    return parts


def _is_in_scale(time: Time, scale: str) -> bool:
    return time.scale == scale or (scale == "ut" and time.scale in ("utc", "ut1"))


def _in_another_scale(time: Time, scale: str) -> str:
    return (
        f"is in {time.scale.upper()}, but {scale} was asked for; a Time has its own "
        "scale, so leave out scale="
    )


def _by_astropy(value: Any, cells: list[Any], scale: str | None) -> Time:
    """Read what is neither text nor a date, such as columns of year, month and day."""
    try:
        return in_named_scale(lambda x: Time(value, scale=x), scale)
    except (TypeError, ValueError):
        is_date = [isinstance(cell, _KINDS_OF_CELL) for cell in cells]
        raise CellError(NOT_A_DATE, is_date.index(False)) from None


def _out_of_ut1(part: Part, seconds: Array, is_delta_t: bool) -> Part:
    """Convert by the user's offset, where astropy would take that of its table."""
    time, mask = part.time.reshape(-1), mask_of(part.time)
    if is_delta_t:
        time = in_tt(time, seconds[part.rows])
    elif time.scale == "ut1":
        time = in_scale(with_ut1_utc(time, seconds[part.rows]), "utc")
    jd1 = with_mask(time.unmasked.jd1, mask)
    return Part(part.rows, Time(jd1, time.unmasked.jd2, format="jd", scale=time.scale))


def common_scale(times: Sequence[Time]) -> str:
    """Return the time scale in which to join some dates."""
    # In UT1 it would not show that a date had been converted by a stand-in.
    return next((time.scale for time in times if time.scale != "ut1"), "ut1")


def as_one_time(parts: Sequence[Part], shape: tuple[int, ...]) -> Time:
    """Return the parts of a column as one Time, masked in the rows that none has.

    ``Time(times)`` would drop their offsets.
    """
    size, times = math.prod(shape), [part.time for part in parts]
    if len(parts) == 1 and parts[0].rows.size == size:
        # A view would share its cache with every copy, and lose it to them.
        return times[0].reshape(shape) if shape else times[0].reshape(1)[0]
    if not parts:
        return Time(np.ma.array(np.full(shape, J2000), mask=True), format="jd")
    rows = np.concatenate([part.rows for part in parts])
    index = np.full(shape, -1)
    index.flat[rows] = np.arange(rows.size)

    def gathered(values: list[Any]) -> Any:
        pairs = zip(values, parts, strict=True)
        spread = [np.broadcast_to(x, part.rows.shape, subok=True) for x, part in pairs]
        return np.concatenate(spread)[index]

    carried: dict[str, Any] = {
        name: [find(x) for x in times] for name, find in OFFSETS.items()
    }
    carried["location"] = [time.location for time in times]
    for name, values in list(carried.items()):
        missing = sum(value is None for value in values)
        if 0 < missing < len(values) and name != "delta_tdb_tt":
            raise ValueError(f"only some of the dates have {name}; give all or none")
        carried[name] = None if missing else gathered(values)
    scale = common_scale(times)
    converted = [in_scale(time, scale) for time in times]
    jd1, jd2 = (
        gathered([x.jd1 for x in converted]),
        gathered([x.jd2 for x in converted]),
    )
    mask = (index < 0) | gathered([time.mask for time in times])
    joined = Time(
        with_mask(jd1, mask if mask.any() else None),
        jd2,
        format="jd",
        scale=scale,
        precision=times[0].precision,
        location=carried.pop("location"),
    )
    if jd1.min() > FIRST_CALENDAR_DAY:
        joined.format = times[0].format
    for name, offset in carried.items():
        if offset is not None:
            setattr(joined, name, offset)
    return joined


def bare_number_readings(text: str) -> list[tuple[str, str, str]]:
    """Return a number's likely meanings: the kind, its words, and what to write."""
    number = float(text.replace(",", "."))
    if number % 1 == 0 and re.fullmatch(r"[12]\d{3}[01]\d[0-3]\d", f"{number:.0f}"):
        digits = f"{number:.0f}"
        return [("ISO", "a date", f"{digits[:4]}-{digits[4:6]}-{digits[6:]}")]
    readings = []
    if 1e8 < number < 1e10:
        instant = np.datetime64(round(number * 1e6), "us")
        return [("Unix", "a Unix time", str(instant).rstrip("0").rstrip("."))]
    # Two-line element sets have the year's last two digits, and then its day.
    if re.fullmatch(r"\d{4,5}\.\d{6,8}", text) and 1 <= number % 1000 < 367:
        year = int(number // 1000)
        start = np.datetime64(str(year + (1900 if year >= 57 else 2000)), "us")
        instant = start + np.timedelta64(round((number % 1000 - 1) * 864e8), "us")
        readings.append(("TLE", "the epoch of a two-line element set", str(instant)))
    if number > 20_000:
        kind = "JD" if number > 1e6 else "MJD"
        return [
            *readings,
            (kind, f"a{'n' * (kind == 'MJD')} {kind}", f"{kind}{number}"),
        ]
    return readings or [
        ("J", "a Julian epoch", f"J{number}"),
        ("B", "a Besselian one", f"B{number}"),
    ]


def _format_advice(value: Any) -> str:
    try:
        number = float(np.ravel(value)[0])
    except (TypeError, ValueError, IndexError, OverflowError):
        number = np.nan
    if not np.isfinite(number):
        return NOT_A_DATE
    readings = bare_number_readings(
        value.strip() if isinstance(value, str) else repr(number)
    )
    kind, words, text = readings[0]
    if kind in ("ISO", "Unix"):
        return f"is a bare number; if it is {words}, write '{text}'"
    if kind not in ("JD", "MJD"):
        ways = (f"'{text}' for {words}" for _, words, text in readings)
        return f"is a bare number; write {' or '.join(ways)}"
    advice = f"is a bare number; write '{text}'"
    # Text may come from the command line, where Python is no help.
    if isinstance(value, str):
        return advice
    return f"{advice}, or Time({number}, format='{kind.lower()}')"
