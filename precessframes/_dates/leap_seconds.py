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
_FAR_DAY = 88069


def leap_seconds() -> tuple[Array, Array]:
    """Return the MJDs from 1972 on at which TAI − UTC changed, and its new values.

    astropy may add to its table at any time, and a single conversion shows if it has.
    """
    far = Time(_FAR_DAY, format="mjd", scale="tai")
    with no_dubious_year():
        latest = np.rint(seconds_after(far, far.utc))
    if _table()[1][-1] != latest:
        _table.cache_clear()
    return _table()


@cache
def _table() -> tuple[Array, Array]:
    """Each reading leaves a reference cycle, which holds the caller's arrays."""
    table = iers.LeapSeconds.from_erfa()
    rows = [
        ((datetime.date(year, month, 1) - MJD_EPOCH).days, seconds)
        for year, month, seconds in table.iterrows("year", "month", "tai_utc")
        if year >= 1972
    ]
    days, seconds = np.transpose(rows)
    return days, seconds


def tai_minus_utc(mjd: Array) -> Array:
    """Return TAI − UTC at 0h of these days, in seconds. Before 1960 it is zero."""
    days, seconds = leap_seconds()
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

    It converts no date, so it neither has astropy look for new leap seconds nor raises
    a warning of a dubious year. Before 1960, UTC is taken as TAI.
    """
    return t - np.interp(t, *_tt_minus_utc()) / SECONDS_PER_CENTURY


@cache
def _tt_minus_utc() -> tuple[Array, Array]:
    # Until 1972 UTC drifted, within 0.2 s of these straight lines.
    knots = [(-0.4, 0.0), (-0.4, 0.94), (-0.36, 2.77), (-0.34, 4.31)]
    for mjd, tai_utc in zip(*_table(), strict=True):
        days = mjd - MJD_OF_J2000 + (tai_utc + TT_MINUS_TAI) / SECONDS_PER_DAY
        step = days / DAYS_PER_CENTURY
        knots += [(step - 1 / SECONDS_PER_CENTURY, tai_utc - 1), (step, tai_utc)]
    # The step of 1972 was a tenth of a second.
    del knots[4]
    dates, offsets = np.transpose(knots)
    return dates, offsets + TT_MINUS_TAI
