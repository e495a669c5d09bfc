"""Dates as people and other programs write them."""

import datetime
import re
from decimal import Decimal

import astropy.units as u
from astropy.time import Time

from .._input.warnings import CalendarWarning, EarthOrientationWarning, warn
from .._numerics.constants import MJD_ZERO, SECONDS_PER_DAY
from . import calendars
from .leap_seconds import FIRST_UTC_DAY

TAI_MINUS_GPS = 19 * u.s
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_SCALE = r"(?P<body>.*?[\d ])(?P<scale>utcg?|gmt|z|ut1|ut|tai|gpst?|tt|tdt|tdb|tcg|tcb)"
_SCALE_NAMES = {
    **dict.fromkeys(("utcg", "z"), "utc"),
    "gmt": "ut",
    "tdt": "tt",
    "gpst": "gps",
}
_CALENDAR = r"\(?\b(julian|gregorian)\b\)?"
# JPL Horizons writes b3101-Jan-22, and B.C. 3101-Jan-22.
_BEFORE_CHRIST = r"b(?:\.?c\.?)? ?(?P<date>\d{1,6}[-/ ].+)"
_CLOCK = (
    r"(?P<day>.+?)(?:(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<decimals>\d*))?)? ?(?P<half>[ap]m)?"
    r" ?(?:(?:utc|gmt)?(?P<sign>[-+])(?P<zone>\d\d?)(?::?(?P<zone_minutes>\d\d))?)?)?"
)
_DECIMAL_DAY = r"(?P<day>[-+]?\d+[-/ ](?:\d\d?|[a-z]+\.?)[-/ ]\d\d?)(?P<fraction>\.\d+)"
_WITHOUT_SEPARATORS = r"([12]\d{3})(\d\d)(\d\d)(?:t(\d\d)(\d\d)(\d\d(?:\.\d+)?))?"
# A short year needs a sign, or three digits, to be told from a day or a cut-off year.
_YEAR = r"(?P<year>[-+]\d{1,6}|\d{3,6})"
_DAY_FORMS = (
    _YEAR + r"[-/. ](?P<month>\d\d?|[a-z]+)\.?[-/. ](?P<day>\d\d?)",
    r"(?P<day>\d\d?)\.?[-/ ]?(?P<month>[a-z]+)\.?[-/ ]?(?P<year>\d{4})",
    r"(?P<month>[a-z]+)\.? (?P<day>\d\d?),? (?P<year>\d{4})",
)
# ISO 8601 is Gregorian in every year.
_ISO_DAY = r"[-+]?\d+-(\d\d?-\d\d?|\d{3})"
# ERFA's calendar, and with it UTC, goes back no further.
_FIRST_UTC_YEAR = -4799
_MINUTES_PER_DAY = 1440


class AmbiguousDateError(ValueError):
    """The text is a date, but could be more than one."""


def read_date(text: str, scale: str | None = None, has_delta_t: bool = False) -> Time:
    """Return the date of a text. A scale named in the text must agree with ``scale``.

    Epochs are in TT, and all else in UTC, unless a scale is named. GPS time, which
    astropy does not have as a scale, comes back as TAI. Before UTC can be had at all,
    a date is in UT1 if it ``has_delta_t``, and otherwise in TT.
    """
    text = text.replace("−", "-").lower()
    calendar = None
    if named := re.search(_CALENDAR, text):
        calendar, text = named[1], text.replace(named[0], " ", 1)
    text = " ".join(text.split()).removeprefix("a.d. ")
    own_scale = None
    if named := re.fullmatch(_SCALE, text):
        text = named["body"].strip()
        own_scale = _SCALE_NAMES.get(named["scale"], named["scale"])
    is_epoch = re.fullmatch(r"[jb] ?[-+]?\d+\.?\d*(e[-+]?\d+)?", text) is not None
    if is_epoch:
        scale = own_scale or "tt"
    elif own_scale is not None:
        scale = _agree(own_scale, scale)
    astropys = "tai" if scale == "gps" else scale
    count = re.fullmatch(r"(m?jd) ?[=:]? ?([-+]?\d+(?:[.,]\d*)?)", text)
    if is_epoch and calendar is None:
        epoch = text.replace(" ", "").upper()
        time = Time(epoch, scale=_settled(astropys, Time(epoch).mjd))
    elif count and calendar is None:
        whole, fraction = map(float, divmod(Decimal(count[2].replace(",", ".")), 1))
        mjd = whole + fraction - (MJD_ZERO if count[1] == "jd" else 0)
        time = Time(whole, fraction, format=count[1], scale=_settled(astropys, mjd))
    else:
        time = _calendar_date(text, calendar, astropys, has_delta_t)
    return time + TAI_MINUS_GPS if scale == "gps" else time


def _agree(named: str, given: str | None) -> str:
    if given is None or given == named:
        return named
    if {named, given} in ({"ut", "utc"}, {"ut", "ut1"}):
        return given
    raise AmbiguousDateError(f"is in {named.upper()}, but {given} was asked for")


def _settled(scale: str | None, mjd: float) -> str:
    """Return astropy's scale. Universal Time is UTC, or UT1 where there was none."""
    if scale == "ut":
        return "ut1" if mjd < FIRST_UTC_DAY else "utc"
    return scale or "utc"


def _calendar_date(
    text: str, calendar: str | None, scale: str | None, has_delta_t: bool
) -> Time:
    if early := re.fullmatch(_BEFORE_CHRIST, text):
        year, rest = re.split(r"(?=[-/ ])", early["date"], maxsplit=1)
        if not int(year):
            raise ValueError(text)
        text, calendar = f"{1 - int(year):+}{rest}", calendar or "julian"
    clock = re.fullmatch(_CLOCK, _with_a_clock(text))
    if clock is None:
        raise ValueError(text)
    if clock["sign"]:
        scale = _agree("utc", scale)
    # The seconds stay apart, so that a leap second survives a change of time zone.
    days, minutes = divmod(_minutes(clock), _MINUTES_PER_DAY)
    second = int(clock["second"] or 0)
    if second > (60 if minutes == _MINUTES_PER_DAY - 1 else 59):
        raise ValueError(text)
    day_number = _day_number(clock["day"], calendar) + days
    year, month, day = calendars.gregorian_date(day_number)
    seconds = f"{second:02}.{clock['decimals'] or 0}"
    if scale is None and year < _FIRST_UTC_YEAR:
        scale = "ut1" if has_delta_t else "tt"
        if clock["hour"] and not has_delta_t:
            warn(
                f"a date before the year {_FIRST_UTC_YEAR} that names no time scale is "
                "read as TT, which was then days ahead of the time of day; end it with "
                "UT1 or TT",
                EarthOrientationWarning,
            )
    scale = _settled(scale, day_number - 0.5 - MJD_ZERO)
    if 1000 <= year <= 9999:
        iso = f"{year}-{month:02}-{day:02}T{minutes // 60:02}:{minutes % 60:02}"
        return Time(f"{iso}:{seconds}", scale=scale)
    fraction = (60 * minutes + float(seconds)) / SECONDS_PER_DAY
    return Time(day_number - 0.5, fraction, format="jd", scale=scale)


def _with_a_clock(text: str) -> str:
    """Respell 2026 Dec 20.25, and 20261220T060000, with hours, minutes and seconds."""
    if found := re.fullmatch(_DECIMAL_DAY, text):
        minutes, seconds = divmod(86400 * Decimal(found["fraction"]), 60)
        return f"{found['day']} {minutes // 60}:{minutes % 60:02}:{seconds:018.15f}"
    if found := re.fullmatch(_WITHOUT_SEPARATORS, text):
        return "{}-{}-{} {}:{}:{}".format(*found.groups("00"))
    return text


def _minutes(clock: re.Match[str]) -> int:
    """Return the minutes since midnight, less those of any time zone."""
    hour, minute = int(clock["hour"] or 0), int(clock["minute"] or 0)
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(clock[0])
        hour = hour % 12 + (12 if clock["half"] == "pm" else 0)
    is_on_the_minute = not int(clock["second"] or 0) and not int(clock["decimals"] or 0)
    is_end_of_day = (hour, minute) == (24, 0) and is_on_the_minute
    zone_hours, zone_minutes = int(clock["zone"] or 0), int(clock["zone_minutes"] or 0)
    if (hour > 23 and not is_end_of_day) or max(minute, zone_minutes) > 59:
        raise ValueError(clock[0])
    if zone_hours > 14:
        raise ValueError(clock[0])
    zone = 60 * zone_hours + zone_minutes
    return 60 * hour + minute + (zone if clock["sign"] == "-" else -zone)


def _day_number(text: str, calendar: str | None) -> int:
    date = _day(text)
    if calendar == "julian":
        if re.fullmatch(r"\d{4}[-/]\d{3}", text):
            return calendars.julian_day_number(date[0], 1, 1) + int(text[5:]) - 1
        return calendars.julian_day_number(*date)
    number = calendars.gregorian_day_number(*date)
    is_early = number < calendars.FIRST_GREGORIAN_DAY
    if is_early and calendar is None and not re.fullmatch(_ISO_DAY, text):
        warn(
            "a date before 1582-10-15 is read in the Gregorian calendar, though JPL "
            "Horizons and most historians would mean the Julian one; add the word "
            "Julian or Gregorian, as in '1002-Jan-01 12:00 UT1 Julian'",
            CalendarWarning,
        )
    return number


def _day(text: str) -> tuple[int, int, int]:
    """Return the year, month and day."""
    for form in _DAY_FORMS:
        if found := re.fullmatch(form, text):
            return int(found["year"]), _month(found["month"]), int(found["day"])
    if found := re.fullmatch(r"(\d{4})[-/](\d{3})", text):
        year = int(found[1])
        date = datetime.date(year, 1, 1) + datetime.timedelta(int(found[2]) - 1)
        if date.year == year:
            return year, date.month, date.day
    if found := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", text):
        first, second, year = map(int, found.groups())
        if first != second and max(first, second) <= 12:
            raise AmbiguousDateError(
                f"is ambiguous, as the day or the month may come first; write "
                f"'{year}-{second:02}-{first:02}' or '{year}-{first:02}-{second:02}'"
            )
        return year, min(first, second), max(first, second)
    if re.fullmatch(r"\d\d?[-/. ](\d\d?|[a-z]+)[-/. ]\d\d", text):
        raise AmbiguousDateError(
            "is ambiguous: give the year in full, as in 2026-12-20"
        )
    raise ValueError(text)


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    for number, name in enumerate(_MONTH_NAMES, start=1):
        if len(text) >= 3 and name.startswith(text):
            return number
    raise ValueError(text)
