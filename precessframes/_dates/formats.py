"""Dates as people and other programs write them.

The patterns are matched to the formats of `_input.columns`, so a 0 is any digit.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._astropy.times import no_dubious_year
from .._input.columns import CellError, CellFormat, formats_of, read_each
from .._numerics.constants import MJD_ZERO, SECONDS_PER_DAY, Array
from .calendars import FIRST_GREGORIAN_DAY, calendar_of, ends_a_month, first_of_month
from .leap_seconds import FIRST_UTC_DAY
from .scales import in_scale

# The clocks that astropy lacks: its scale for each, and the seconds that one is behind.
CLOCKS = {
    **dict.fromkeys(("gps", "gal", "qzs", "irn"), ("tai", 19)),
    **dict.fromkeys(("bdt", "bds"), ("tai", 33)),
    # SP3 gives GLONASS's dates in its own realisation of UTC.
    **dict.fromkeys(("glo", "ut"), ("utc", 0)),
}
NOT_A_DATE = (
    "is not a date; give ISO text such as '2026-12-20', a Julian date such as "
    "'JD2461394.5', or an epoch such as 'J2026.5' or 'B1875'"
)
_UNKNOWN_ZONE = (
    "is not a date, as it ends in no time scale that is known here; for a time zone, "
    "write its offset from UTC, such as +01:00 in place of CET"
)
_EITHER_CALENDAR = (
    "is before 1582-10-15, so it may be in the Julian calendar, as JPL Horizons and "
    "most historians would mean, or in the Gregorian; end it with the word Julian or "
    "Gregorian"
)
# "ut" is UTC, or UT1 in the years that had none.
SCALE_NAMES = {
    **{x: x for x in ("utc", "ut1", "ut", "tai", "gps", "tt", "tdb", "tcg", "tcb")},
    **{"utcg": "utc", "z": "utc", "gmt": "ut", "gpst": "gps", "tdt": "tt", "et": "tt"},
}
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_CALENDAR = r"\(?\b(julian|gregorian)\b\)?"
_SCALE = rf"(?P<body>.*?[0 ])(?P<scale>{'|'.join(SCALE_NAMES)}|ut(?P<digit>0))"
_EPOCH = r"(?P<kind>[jb]) ?(?P<year>[-+]?0+\.?0*(e[-+]?0+)?)"
_COUNT = r"(?P<kind>m?jd) ?[=:]? ?(?P<whole>[-+]?0{1,15})(?P<fraction>[.,]0*)?"
# JPL Horizons writes b3101-Jan-22 and B.C. 3101-Jan-22, and historians 585 BC May 28.
_BEFORE_CHRIST = (
    r"^b(?:\.?c\.?)? ?(0{1,6})(?=[-/ ])|\b(0{1,6}) ?b\.?c\.?(?:e\.?)?(?!\w)"
)
_CLOCK = (
    r"(?P<date>.+?)(?:(?:t|,? |/|(?<=^0000:000):)(?P<hour>00?):(?P<minute>00?)"
    r"(?::(?P<second>00?(?:[.,]0*)?))? ?(?P<half>[ap]m)?"
    r" ?(?:(?:utc|gmt)?(?P<sign>[-+])(?P<zone>00?)(?::?(?P<zone_minutes>00))?)?)?"
)
_DECIMAL_DAY = r"(?P<date>[-+]?0+[-/ ](?:00?|[a-z]+\.?)[-/ ]00?)(?P<fraction>\.0+)"
_WITHOUT_SEPARATORS = (
    r"(?P<year>0000)0000(?:t0000(?P<second>00(?:\.0+)?)?(?P<zone>[-+]00(?::?00)?)?)?"
)
# VEX, the schedules of radio interferometry.
_WITH_UNITS = r"0000y000d00h00m(?:(?P<second>00(?:\.0*)?)s)?"
# A short year needs a sign, or three digits, to be told from a day or a cut-off year.
_DAY_FORMS = (
    r"(?P<year>[-+]0{1,6}|0{3,6})[-/. ](?P<month>00?|[a-z]+)\.?[-/. ](?P<day>00?)",
    r"(?P<day>00?)\.?[-/ ]?(?P<month>[a-z]+)\.?[-/ ]?(?P<year>0000|\+0{1,6})",
    r"(?P<month>[a-z]+)\.? (?P<day>00?),? (?P<year>0000|\+0{1,6})",
)
_DAY_OF_YEAR = r"(?P<year>0000)[-/:](?P<day>000)"
_EITHER_ORDER = r"(?P<first>00?)[-/.](?P<second>00?)[-/.](?P<year>0000)"
# ISO 8601 is Gregorian in every year.
_ISO_DAY = r"[-+]?0+-(00?-00?|000)|0000:000"
# Dates in astropy's own formats print in them.
_HMS = r"00?:00?(:00?(\.0*)?)?Z?"
_FORMATS = {
    "iso": rf"0000-00?-00?(Z| {_HMS})?",
    "isot": rf"0000-00?-00?T{_HMS}",
    "yday": rf"0000:000(:{_HMS})?",
    "fits": r"[-+]00000-00-00(T00:00:00(\.0*)?)?",
}
# The MJDs of −4799, before which ERFA has no calendar and so no UTC, 1000 and 10,000.
_FIRST_ERFA_DAY, _YEAR_1000, _YEAR_10000 = -2_431_739, -313_698, 2_973_484
_MINUTES_PER_DAY = 1440


class Part(NamedTuple):
    """The dates of some rows of a column."""

    rows: np.ndarray
    time: Time


class _Column(NamedTuple):
    """What holds for every cell of a column."""

    cells: Sequence[str]
    scale: str | None
    # The first row such as 13/01/2026, and whether its day comes before its month.
    order: tuple[int, bool] | None
    now: Callable[[], Time]


class _UnknownFormatError(Exception):
    """None of our patterns fits."""


def read_dates(
    cells: Sequence[str],
    scale: str | None = None,
    sole: CellFormat | None = None,
) -> list[Part]:
    """Return the dates of the cells that are not empty, or raise a `CellError`.

    A scale named in a cell must agree with ``scale``. Epochs are in TT, and all else
    in UTC, unless one is named. GPS time comes back as TAI.
    """
    cell_formats = [sole] if sole else formats_of(cells)
    order = first_in_a_clear_order(cell_formats)
    column = _Column(cells, scale, order, cache(Time.now))

    def read(cell_format: CellFormat) -> list[Part]:
        try:
            return _by_our_patterns(cell_format, column)
        except _UnknownFormatError:
            return [_by_astropy(row, column) for row in cell_format.rows]

    # Whether to warn of a dubious year depends on what the date is used for.
    with no_dubious_year():
        return [part for parts in read_each(cell_formats, read) for part in parts]


def first_in_a_clear_order(
    cell_formats: Sequence[CellFormat],
) -> tuple[int, bool] | None:
    """Return the first row such as 13/01/2026, and whether its day comes first."""
    clear = []
    for cell_format in cell_formats:
        if found := re.match(f"[^0]*{_EITHER_ORDER}", cell_format.text):
            first, second = (cell_format.number(found, x) for x in ("first", "second"))
            for index in np.flatnonzero((first > 12) != (second > 12))[:1]:
                clear.append((cell_format.rows[index], first[index] > 12))
    return min(clear, default=None)


def in_named_scale(make: Callable[[Any], Time], name: str | None) -> Time:
    """Return ``make(scale)`` for astropy's scale of that name. GPS time becomes TAI."""
    scale, seconds = CLOCKS.get(name or "", (name, 0))
    return make(scale) + seconds * u.s if seconds else make(scale)


def read_as(time: Time, name: str) -> Time:
    """Return the instants at which another clock shows what these dates do."""
    return in_named_scale(
        lambda x: Time(time.jd1, time.jd2, format="jd", scale=x), name
    )


def clock_readings(time: Time, name: str) -> Time:
    """Return dates as a clock shows them, which undoes `read_as`."""
    scale, seconds = CLOCKS.get(name, (name, 0))
    time = in_scale(time, scale)
    return time - seconds * u.s if seconds else time


def _by_astropy(row: int, column: _Column) -> Part:
    """A program may have given astropy a format of its own."""
    cell, scale = column.cells[row], column.scale
    try:
        with np.errstate(invalid="ignore"):
            time = in_named_scale(lambda x: Time([cell], scale=x), scale)
    except ValueError:
        word = re.search(r"\d:\d\d[\d:.]* ?(?:[ap]m ?)?([a-z]{2,5})$", cell.lower())
        is_zone = word and word[1] not in ("am", "pm", *SCALE_NAMES)
        raise CellError(_UNKNOWN_ZONE if is_zone else NOT_A_DATE, row) from None
    if not np.isfinite(time.jd1).all():
        raise CellError("is not a finite date", row)
    return Part(np.array([row]), time)


def _by_our_patterns(cell_format: CellFormat, column: _Column) -> list[Part]:
    text, calendar = cell_format.text.replace("−", "-").lower(), None
    if text == "now":
        return [
            Part(
                cell_format.rows, np.broadcast_to(column.now(), cell_format.rows.shape)
            )
        ]
    if named := re.search(_CALENDAR, text):
        calendar, text = named[1], text.replace(named[0], " ", 1)
    text, own_scale = _split_scale(cell_format, " ".join(text.split()))
    if calendar is None and (found := re.fullmatch(_EPOCH, text)):
        return _epochs(cell_format, found, own_scale or "tt")
    scale = _resolve_scale(cell_format, own_scale, column.scale)
    if calendar is None and (found := re.fullmatch(_COUNT, text)):
        return _julian_dates(cell_format, found, scale)
    return _calendar_dates(cell_format, text, calendar, scale, column)


def _split_scale(cell_format: CellFormat, text: str) -> tuple[str, str | None]:
    found = re.fullmatch(_SCALE, text)
    if found is None:
        return text, None
    if found["digit"]:
        cell_format.refuse(cell_format.number(found, "digit") != 1, NOT_A_DATE)
    # This is the Eastern Time of North America, and not Ephemeris Time.
    cell_format.refuse(text.endswith(("am et", "pm et")), _UNKNOWN_ZONE)
    return found["body"].strip(), SCALE_NAMES[found["scale"].replace("0", "1")]


def _resolve_scale(
    cell_format: CellFormat, named: str | None, given: str | None
) -> Any:
    if named is None or given is None:
        return named or given
    agree = named == given or {named, given} in ({"ut", "utc"}, {"ut", "ut1"})
    cell_format.refuse(not agree, f"is in {named.upper()}, but {given} was asked for")
    return named if given == "ut" else given


def _parts(
    cell_format: CellFormat, scale: str | None, mjd: Array, make: Callable[..., Time]
) -> list[Part]:
    """Return ``make(chosen, scale)`` for the cells of each of astropy's scales."""
    is_ut1 = (mjd < FIRST_UTC_DAY) & (scale == "ut")
    is_ut1 |= (mjd < _FIRST_ERFA_DAY) & (scale in (None, "utc"))
    return [
        Part(cell_format.rows[chosen], in_named_scale(partial(make, chosen), name))
        for chosen, name in ((is_ut1, "ut1"), (~is_ut1, scale or "utc"))
        if chosen.any()
    ]


def _epochs(cell_format: CellFormat, found: re.Match[str], scale: str) -> list[Part]:
    years, kind = cell_format.number(found, "year"), found["kind"]
    cell_format.refuse(~(np.abs(years) < 1e300), "is not a finite date")

    def make(chosen: np.ndarray, scale: str) -> Time:
        time = Time(years[chosen], format=f"{kind}year", scale=scale)
        time.format = f"{kind}year_str"
        return time

    return _parts(cell_format, scale, FIRST_UTC_DAY + (years - 1960) * 365.25, make)


def _julian_dates(
    cell_format: CellFormat, found: re.Match[str], scale: str | None
) -> list[Part]:
    whole, kind = cell_format.number(found, "whole"), found["kind"]
    fraction = np.copysign(cell_format.number(found, "fraction"), whole)

    def make(chosen: np.ndarray, scale: str) -> Time:
        return Time(whole[chosen], fraction[chosen], format=kind, scale=scale)

    return _parts(
        cell_format, scale, whole + fraction - MJD_ZERO * (kind == "jd"), make
    )


def _calendar_dates(
    cell_format: CellFormat,
    text: str,
    calendar: str | None,
    scale: str | None,
    column: _Column,
) -> list[Part]:
    text, is_bc = re.subn(_BEFORE_CHRIST, r"+\1\2", text.removeprefix("a.d. "), count=1)
    if found := re.fullmatch(_WITHOUT_SEPARATORS, text):
        cell_format.refuse(
            ~np.isin(cell_format.integer(found, "year") // 1000, (1, 2)), NOT_A_DATE
        )
        second = f":{found['second']}" if found["second"] else ""
        text = "0000-00-00" + f"t00:00{second}{found['zone'] or ''}" * ("t" in text)
    if found := re.fullmatch(_WITH_UNITS, text):
        text = "0000-000t00:00" + (f":{found['second']}" if found["second"] else "")
    clock = re.fullmatch(_DECIMAL_DAY, text) or re.fullmatch(_CLOCK, text)
    if clock is None:
        raise _UnknownFormatError
    is_decimal = "fraction" in clock.groupdict()
    calendar = calendar or ("julian" if is_bc else None)
    # Almanacs count from 0.0 of a month.
    mjd = _days(cell_format, clock["date"], calendar, bool(is_bc), is_decimal, column)
    if is_decimal:
        minutes, seconds = divmod(
            SECONDS_PER_DAY * cell_format.number(clock, "fraction"), 60
        )
    else:
        days, minutes, seconds = _clock_time(cell_format, clock)
        mjd += days
        scale = _resolve_scale(cell_format, "utc" if clock["sign"] else None, scale)
    style = next(
        (k for k, x in _FORMATS.items() if re.fullmatch(x, cell_format.text)), ""
    )

    def make(chosen: np.ndarray, scale: str) -> Time:
        if chosen.all():
            return _time(mjd, minutes, seconds, scale, style)
        return _time(mjd[chosen], minutes[chosen], seconds[chosen], scale, style)

    return _parts(cell_format, scale, mjd, make)


def _time(mjd: Array, minutes: Array, seconds: Array, scale: str, style: str) -> Time:
    """Return dates in an astropy format, or else in one that can print them."""
    whole, fraction = mjd + MJD_ZERO, (60 * minutes + seconds) / SECONDS_PER_DAY
    # UTC steps only as a month ends, and ERFA knows how long each such day was.
    is_odd = (seconds >= 60) | ends_a_month(mjd)
    is_odd &= (mjd >= _YEAR_1000) & (mjd < _YEAR_10000)
    if is_odd.any():
        clock = *divmod(minutes[is_odd].astype(int), 60), seconds[is_odd]
        names = ("year", "month", "day", "hour", "minute", "second")
        fields = dict(zip(names, (*calendar_of(mjd[is_odd]), *clock), strict=True))
        odd = Time(fields, format="ymdhms", scale=scale)
        whole[is_odd], fraction[is_odd] = odd.jd1, odd.jd2
    time = Time(whole, fraction, format="jd", scale=scale)
    first, last = (_FIRST_ERFA_DAY, np.inf) if style else (_YEAR_1000, _YEAR_10000)
    if first <= mjd.min() and mjd.max() < last:
        time.format = style or "isot"
    return time


def _clock_time(
    cell_format: CellFormat, clock: re.Match[str]
) -> tuple[Array, Array, Array]:
    """Return the days that a time zone adds, the minutes since 0h, and the seconds.

    The seconds stay apart, so that a leap second survives a change of time zone.
    """
    names = ("hour", "minute", "second", "zone", "zone_minutes")
    hour, minute, second, zone, zone_minutes = (
        cell_format.number(clock, x) for x in names
    )
    is_bad = (minute > 59) | (zone > 14) | (zone_minutes > 59)
    if clock["half"]:
        is_bad |= (hour < 1) | (hour > 12)
        hour = hour % 12 + (12 if clock["half"] == "pm" else 0)
    is_bad |= (hour > 23) & (60 * hour + minute + second != _MINUTES_PER_DAY)
    offset = (60 * zone + zone_minutes) * (1 if clock["sign"] == "-" else -1)
    minutes = 60 * hour + minute + offset
    days = np.floor(minutes / _MINUTES_PER_DAY)
    minutes -= days * _MINUTES_PER_DAY
    is_bad |= second >= np.where(minutes == _MINUTES_PER_DAY - 1, 61, 60)
    cell_format.refuse(is_bad, NOT_A_DATE)
    return days, minutes, second


def _days(
    cell_format: CellFormat,
    text: str,
    calendar: str | None,
    is_bc: bool,
    has_day_zero: bool,
    column: _Column,
) -> Array:
    """Return the MJDs of the dates without their clocks."""
    year, month, day = _year_month_day(cell_format, text, column)
    if is_bc:
        cell_format.refuse(year == 0, NOT_A_DATE)
        year = 1 - year
    first, last = (1, 12) if month is None else (month, month)
    start = first_of_month(year, first, calendar == "julian")
    end = first_of_month(year, last + 1, calendar == "julian")
    is_bad = (day < (0 if has_day_zero else 1)) | (day > end - start)
    cell_format.refuse(is_bad | (first < 1) | (last > 12), NOT_A_DATE)
    mjd = start + day - 1
    if calendar is None and not re.fullmatch(_ISO_DAY, text):
        cell_format.refuse(mjd < FIRST_GREGORIAN_DAY, _EITHER_CALENDAR)
    return mjd


def _year_month_day(
    cell_format: CellFormat, text: str, column: _Column
) -> tuple[np.ndarray, np.ndarray | int | None, np.ndarray]:
    """Return no month for a day of the year."""
    for form in (*_DAY_FORMS, _DAY_OF_YEAR):
        if found := re.fullmatch(form, text):
            year, day = (
                cell_format.integer(found, "year"),
                cell_format.integer(found, "day"),
            )
            return (
                year,
                None if form is _DAY_OF_YEAR else _month(cell_format, found),
                day,
            )
    if found := re.fullmatch(_EITHER_ORDER, text):
        return _in_the_columns_order(cell_format, found, column)
    cell_format.refuse(
        re.fullmatch(r"00?[-/. ](00?|[a-z]+)[-/. ]00", text) is not None,
        "is ambiguous: give the year in full, as in 2026-12-20",
    )
    raise _UnknownFormatError


def _month(cell_format: CellFormat, found: re.Match[str]) -> np.ndarray | int:
    text = found["month"]
    if text.isdigit():
        return cell_format.integer(found, "month")
    for number, name in enumerate(_MONTH_NAMES, start=1):
        if len(text) >= 3 and name.startswith(text):
            return number
    raise _UnknownFormatError


def _in_the_columns_order(
    cell_format: CellFormat, found: re.Match[str], column: _Column
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    names = ("year", "first", "second")
    year, first, second = (cell_format.integer(found, name) for name in names)
    if column.order is None:
        for i in np.flatnonzero((first != second) & (first <= 12))[:1]:
            y, a, b = year[i], first[i], second[i]
            raise CellError(
                f"is ambiguous, as the day or the month may come first; write "
                f"'{y}-{b:02}-{a:02}' or '{y}-{a:02}-{b:02}'",
                cell_format.rows[i],
            )
        return year, first, second
    row, is_day_first = column.order
    month, day = (second, first) if is_day_first else (first, second)
    cell_format.refuse(
        (month > 12) & (day <= 12),
        f"has its day and month in another order than {column.cells[row]!r} in the "
        "same column; write the year first, as in 2026-12-20",
    )
    return year, month, day
