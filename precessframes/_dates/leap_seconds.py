"""TAI − UTC: its drift and small steps until 1972, and the leap seconds since."""

import datetime
from functools import cache

import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._astropy.times import no_dubious_year
from .._numerics.constants import (
    DAYS_PER_CENTURY,
    MJD_OF_J2000,
    SECONDS_PER_CENTURY,
    SECONDS_PER_DAY,
    Array,
)
from .calendars import MJD_EPOCH
from .copies import seconds_after

# 1960 and 1972: between them UTC drifted, and stepped by fractions of a second.
FIRST_UTC_DAY, FIRST_LEAP_SECOND_ERA_DAY = 36934, 41317
TT_MINUS_TAI = 32.184
# 2100, long after the last leap second.
_LAST_DAY_ASKED = 88069
_MONTH = np.timedelta64(1, "M")


def leap_seconds() -> tuple[Array, Array]:
    """Return the MJDs from 1972 on at which TAI − UTC changed, and its new values."""
    table = iers.LeapSeconds.from_erfa()
    rows = [
        ((datetime.date(year, month, 1) - MJD_EPOCH).days, seconds)
        for year, month, seconds in table.iterrows("year", "month", "tai_utc")
        if year >= 1972
    ]
    days, seconds = np.transpose(rows)
    return days, seconds


def leap_seconds_about(mjd: Array) -> tuple[Array, Array]:
    """Return the MJDs at which TAI − UTC changed about these dates, and its new values.

    The first is the start of the earliest date's month, or of 1972.
    """
    first = np.fmin.reduce(mjd, axis=None, initial=_LAST_DAY_ASKED)
    last = np.fmax.reduce(mjd, axis=None, initial=first)
    span = np.clip([first, last + 2], FIRST_LEAP_SECOND_ERA_DAY, _LAST_DAY_ASKED)
    epoch = np.datetime64(MJD_EPOCH)
    start, end = (epoch + span.astype("timedelta64[D]")).astype("datetime64[M]")
    days = (np.arange(start, end + _MONTH, _MONTH) - epoch).astype(float)
    noon = Time(days + 0.5, format="mjd", scale="tai")
    with no_dubious_year():
        seconds = np.rint(seconds_after(noon, noon.utc))
    is_step = np.diff(seconds, prepend=np.nan) != 0
    return days[is_step], seconds[is_step]


def tai_minus_utc(mjd: Array) -> Array:
    """Return TAI − UTC at 0h of these days, in seconds. Before 1960 it is zero."""
    days, seconds = leap_seconds_about(mjd)
    result = seconds[(np.searchsorted(days, mjd, side="right") - 1).clip(0)]
    is_early = mjd < FIRST_LEAP_SECOND_ERA_DAY
    if is_early.any():
        early, index = np.unique(mjd[is_early].clip(FIRST_UTC_DAY), return_inverse=True)
        utc = Time(np.floor(early), format="mjd", scale="utc")
        result[is_early] = seconds_after(utc.tai, utc)[index]
        result[mjd < FIRST_UTC_DAY] = 0
    return result


def utc_centuries(t: Array) -> Array:
    """Return UTC for centuries of TT, to stand in for UT1 where a second is 1.5 µas.

    It reads no table and doubts no year. Before 1960, UTC is taken as TAI.
    """
    return t - np.interp(t, *_tt_minus_utc()) / SECONDS_PER_CENTURY


@cache
def _tt_minus_utc() -> tuple[Array, Array]:
    # Until 1972 UTC drifted, within 0.2 s of these straight lines.
    knots = [(-0.4, 0.0), (-0.4, 0.94), (-0.36, 2.77), (-0.34, 4.31)]
    for mjd, tai_utc in zip(*leap_seconds(), strict=True):
        days = mjd - MJD_OF_J2000 + (tai_utc + TT_MINUS_TAI) / SECONDS_PER_DAY
        step = days / DAYS_PER_CENTURY
        knots += [(step - 1 / SECONDS_PER_CENTURY, tai_utc - 1), (step, tai_utc)]
    # The step of 1972 was a tenth of a second.
    del knots[4]
    dates, offsets = np.transpose(knots)
    return dates, offsets + TT_MINUS_TAI
