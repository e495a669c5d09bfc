"""Dates as people and other programs write them."""

import datetime
import re
from decimal import Decimal

import numpy as np
from astropy.time import Time

from .._numerics.constants import SECONDS_PER_DAY

_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_SCALE = r"(?:(?P<body>.*?[\d ]))(?P<scale>utcg?|gmt|z|ut1|ut|tai|tt|tdt|tdb|tcg|tcb)"
_SCALE_NAMES = {"utcg": "utc", "gmt": "utc", "z": "utc", "ut": "utc", "tdt": "tt"}
_CLOCK = (
    r"(?P<day>.+?)(?:(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<decimals>\d*))?)? ?(?P<half>[ap]m)?"
    r" ?(?:(?:utc|gmt)?(?P<sign>[-+])(?P<zone>\d\d?)(?::?(?P<zone_minutes>\d\d))?)?)?"
)
_DAY_FORMS = (
    r"(?P<year>[-+]?\d{4,6})[-/. ](?P<month>\d\d?|[a-z]+)[-/. ](?P<day>\d\d?)",
    r"(?P<day>\d\d?)\.?[-/ ]?(?P<month>[a-z]+)\.?[-/ ]?(?P<year>\d{4})",
    r"(?P<month>[a-z]+)\.? (?P<day>\d\d?),? (?P<year>\d{4})",
)
# The Gregorian calendar repeats after so many years and days.
_CYCLE_YEARS, _CYCLE_DAYS = 400, 146_097
# ERFA's calendar, and with it UTC, goes back no further.
_FIRST_UTC_YEAR = -4799


class AmbiguousDateError(ValueError):
    """The text is a date, but could be more than one."""


def read_date(text: str, scale: str | None = None) -> Time:
    """Return the date of a text. A scale named in the text must agree with ``scale``.

    Epochs are in TT, and all else in UTC unless a scale is named.
    """
    text = " ".join(text.replace("−", "-").lower().split()).removeprefix("a.d. ")
    if text.startswith("b.c."):
        raise AmbiguousDateError(
            "could be in the Julian or the Gregorian calendar; give its Julian date, "
            "as in 'JD625295.5'"
        )
    if re.fullmatch(r"[jb] ?[-+]?\d+\.?\d*(e[-+]?\d+)?", text):
        return Time(text.replace(" ", "").upper(), scale="tt")
    if named := re.fullmatch(_SCALE, text):
        text = named["body"].strip()
        scale = _agree(_SCALE_NAMES.get(named["scale"], named["scale"]), scale)
    if count := re.fullmatch(r"(m?jd) ?[=:]? ?([-+]?\d+(?:[.,]\d*)?)", text):
        whole, fraction = map(float, divmod(Decimal(count[2].replace(",", ".")), 1))
        return Time(whole, fraction, format=count[1], scale=scale or "utc")
    if clock := re.fullmatch(_CLOCK, text):
        return _calendar_date(clock, scale)
    raise ValueError(text)


def _agree(named: str, given: str | None) -> str:
    if given not in (None, named):
        raise AmbiguousDateError(f"is in {named.upper()}, but {given} was asked for")
    return named


def _calendar_date(clock: re.Match[str], scale: str | None) -> Time:
    year, month, day = _day(clock["day"])
    hour, minute, second = (int(clock[k] or 0) for k in ("hour", "minute", "second"))
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(clock[0])
        hour = hour % 12 + 12 * (clock["half"] == "pm")
    cycles = (year - 2000) // _CYCLE_YEARS
    # The seconds stay out, so that a leap second survives a change of time zone.
    moment = datetime.datetime(year - _CYCLE_YEARS * cycles, month, day, hour, minute)
    if clock["sign"]:
        scale = _agree("utc", scale)
        hours, minutes = int(clock["zone"]), int(clock["zone_minutes"] or 0)
        if hours > 14 or minutes > 59:
            raise ValueError(clock[0])
        zone = datetime.timedelta(hours=hours, minutes=minutes)
        moment -= zone if clock["sign"] == "+" else -zone
    if second > 59 + ((moment.hour, moment.minute) == (23, 59)):
        raise ValueError(clock[0])
    year = moment.year + _CYCLE_YEARS * cycles
    seconds = f"{second:02}.{clock['decimals'] or 0}"
    if 1000 <= year <= 9999:
        return Time(f"{year}{moment:-%m-%dT%H:%M}:{seconds}", scale=scale or "utc")
    midnight = moment.toordinal() + 1721424.5 + _CYCLE_DAYS * cycles
    fraction = np.polyval([moment.hour, moment.minute, float(seconds)], 60)
    scale = scale or ("utc" if year >= _FIRST_UTC_YEAR else "tt")
    return Time(midnight, fraction / SECONDS_PER_DAY, format="jd", scale=scale)


def _day(text: str) -> tuple[int, int, int]:
    """Return the year, month and day, by the proleptic Gregorian calendar."""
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
