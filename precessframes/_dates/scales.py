"""Dates in each time scale, as a Time or as plain numbers.

ERFA takes every date of UTC through the calendar. On a day of 86,400 seconds a plain
sum gives the same, so of many dates astropy converts only those that lie on another.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._astropy.earth_tables import loaded_table
from .._astropy.times import OFFSETS, no_dubious_year, own_tdb_tt, own_ut1_utc
from .._input.quantities import either_mask
from .._input.warnings import EarthOrientationWarning, warn
from .._numerics.blocks import blocks
from .._numerics.constants import (
    DAYS_PER_CENTURY,
    J2000,
    MJD_OF_J2000,
    SECONDS_PER_CENTURY,
    SECONDS_PER_DAY,
    Array,
    Number,
)
from .calendars import calendar_of
from .copies import days_from_j2000, mask_of, may_be_dubious, unmasked, with_ut1_utc
from .leap_seconds import (
    FIRST_LEAP_SECOND_ERA_DAY,
    FIRST_UTC_DAY,
    TT_MINUS_TAI,
    leap_seconds,
)

# The column of an Earth-orientation table that holds a constant TT − UT1.
DELTA_T = "TT_UT1"
# Days. Covers rounding between time scales; the Earth moves 13 µm in this time.
SAME_INSTANT = 5e-15
# A Julian date in the year -4798, just inside ERFA's calendar.
FIRST_CALENDAR_DAY = -31_300
_ANOMALISTIC_YEAR = 365.259636
_STEADY_SCALE = {"tcg": "tt", "tcb": "tdb"}
# From so many dates on, it pays to find the leap seconds among them.
_MANY_DATES = 5000
# Days. Far more than the rounding of a date.
_MARGIN = 0.001
# Dates evaluated together: enough to share interpolation fits, and few enough to
# bound the memory. Scale conversions need more room per date, so they take fewer.
CHUNK = 2**20
_CONVERSION_CHUNK = 2**17


def fixed_delta_t() -> float | None:
    """Return TT − UT1 in seconds, if that is what the table in force holds."""
    table = loaded_table()
    if table is None or DELTA_T not in table.colnames:
        return None
    return float(table[DELTA_T][0].to_value(u.s))


def in_scale(time: Time, scale: str) -> Time:
    """Return unmasked dates in a time scale, converted exactly."""
    time = unmasked(time)
    if time.scale == scale:
        return time
    if time.scale == "ut1":
        delta_t = None if own_ut1_utc(time) is not None else fixed_delta_t()
        if delta_t is not None:
            return in_scale(shifted(time, delta_t, "tt"), scale)
        # A cached conversion would be by the table that was in force at the time.
        time = time.replicate()
    if np.count_nonzero(days_from_j2000(time)[0] < FIRST_CALENDAR_DAY - J2000):
        return _from_before_the_calendar(time, scale)
    with _ignoring_dubious_year(time):
        return getattr(time, scale)


def in_tt(time: Time, delta_t: Array | float) -> Time:
    """Return unmasked dates in TT, by this TT − UT1 if they are in UT1."""
    if time.scale == "ut1":
        return shifted(unmasked(time), delta_t, "tt")
    if time.scale == "utc" and is_before_utc(time):
        warn(
            "there was no UTC before 1960, and astropy reads such a date as TAI, "
            "so with delta_t it is not Universal Time; give the dates in UT1 or TT",
            EarthOrientationWarning,
        )
    return in_scale(time, "tt")


def is_before_utc(time: Time) -> bool:
    """Return whether any of the dates is before 1960."""
    whole, fraction = days_from_j2000(time)
    return bool(np.count_nonzero(whole + fraction < FIRST_UTC_DAY - MJD_OF_J2000))


def _ignoring_dubious_year(time: Time) -> AbstractContextManager[None]:
    """Silence ERFA's "dubious year", unless the dates rest on a UTC before 1960.

    astropy passes through UTC on the way to and from TDB, for a 2 µs term. It does so
    from UT1 too, where the doubt is about ΔT, and has a warning of its own. Leap
    seconds that are yet to come would each turn axes of date by 2 µas.
    """
    if not may_be_dubious(time):
        return nullcontext()
    is_tied = time.scale == "ut1" and own_ut1_utc(time) is not None
    if (time.scale == "utc" or is_tied) and is_before_utc(time):
        return nullcontext()
    return no_dubious_year()


def shifted(time: Time, seconds: Array | float, scale: str) -> Time:
    """Return the dates in a scale that is so many seconds ahead of theirs."""
    days, rest = np.divmod(seconds, SECONDS_PER_DAY)
    whole, fraction = time.jd1 + days, time.jd2 + rest / SECONDS_PER_DAY
    return Time(whole, fraction, format="jd", scale=scale, location=time.location)


def _from_before_the_calendar(time: Time, scale: str) -> Time:
    """Convert dates that ERFA refuses, because astropy's route passes through UTC.

    They are converted at the same season of ERFA's first year, which keeps the annual
    term of TDB − TT. Only TCG and TCB drift, and they reach TT and TDB without UTC.
    """
    if time.scale in _STEADY_SCALE:
        return in_scale(getattr(time, _STEADY_SCALE[time.scale]), scale)
    years = np.ceil((FIRST_CALENDAR_DAY - time.jd1) / _ANOMALISTIC_YEAR)
    seconds = SECONDS_PER_DAY * np.ceil(np.maximum(years, 0) * _ANOMALISTIC_YEAR)
    later = shifted(time, seconds, time.scale)
    for name, find in OFFSETS.items():
        if (offset := find(time)) is not None:
            setattr(later, name, offset)
    return shifted(in_scale(later, scale), -seconds, scale)


def same_instants(first: Time, second: Time, days: float = SAME_INSTANT) -> bool:
    """Return whether two sets of dates are equal wherever neither is masked."""
    if first is second:
        return True
    hidden = either_mask(mask_of(first), mask_of(second))
    if first.scale != second.scale:
        first, second = in_scale(first, "tt"), in_scale(second, "tt")
    (whole1, part1), (whole2, part2) = days_from_j2000(first), days_from_j2000(second)
    same = np.abs(whole1 - whole2 + (part1 - part2)) < days
    return bool(np.all(either_mask(same, hidden)))


def days_in(time: Time, scale: str) -> tuple[Array, Array]:
    """Return `days_from_j2000` in a uniform time scale."""
    if (time.scale, scale) != ("utc", "tt") or time.size < _MANY_DATES:
        time = in_scale(time, scale)
        return time.jd1 - J2000, time.jd2
    time = unmasked(time)
    whole, fraction = days_from_j2000(time)
    days = whole + fraction
    tai_utc, is_odd = _leap_seconds_at(days + MJD_OF_J2000)
    fraction = fraction + (tai_utc + TT_MINUS_TAI) / SECONDS_PER_DAY
    if is_odd.any():
        whole[is_odd], fraction[is_odd] = days_from_j2000(in_scale(time[is_odd], "tt"))
    return whole, fraction


def ut1_days(utc: Time, ut1_utc: Array) -> tuple[Array, Array]:
    """Return `days_from_j2000` of UT1, from unmasked dates of UTC."""

    def converted(utc: Time, seconds: Array) -> tuple[Array, Array]:
        return days_from_j2000(in_scale(with_ut1_utc(utc, seconds), "ut1"))

    whole, fraction = days_from_j2000(utc)
    mjd = whole + fraction + MJD_OF_J2000
    if utc.size >= _MANY_DATES:
        _, is_odd = _leap_seconds_at(mjd)
    else:
        # UTC steps only as a month ends. Asking for the table would slow one date's
        # whole transform by a tenth.
        day = calendar_of(np.asarray(mjd))[2]
        is_odd = (day < 2) | (day > 27) | (mjd < FIRST_LEAP_SECOND_ERA_DAY)
    if is_odd.all():
        return converted(utc, ut1_utc)
    fraction = fraction + ut1_utc / SECONDS_PER_DAY
    if is_odd.any():
        seconds = np.broadcast_to(ut1_utc, utc.shape)[is_odd]
        whole[is_odd], fraction[is_odd] = converted(utc[is_odd], seconds)
    return whole, fraction


def _leap_seconds_at(mjd: Array) -> tuple[Number, np.ndarray]:
    """Return TAI − UTC, and which dates are before 1972 or on a leap second's day."""
    leaps, tai_utc = leap_seconds()
    # Each leap second opens and closes a span, so an odd count of edges is inside one.
    edges = np.add.outer(leaps, [-1 - _MARGIN, _MARGIN]).ravel()
    edges[0] = -np.inf
    first, last = np.searchsorted(edges, [mjd.min(), mjd.max()])
    passed = first if first == last else np.searchsorted(edges, mjd)
    return tai_utc[passed // 2 - 1], np.broadcast_to(passed % 2 == 1, mjd.shape)


def centuries(time: Time) -> Array:
    """Return Julian centuries of TT from J2000.0; masked dates get a valid value.

    This dates axes, which move a few µas a second, so 50 µs are close enough.
    """
    is_barycentric = time.scale in ("tdb", "tcb")
    time = in_scale(time, "tdb") if is_barycentric else time
    whole, fraction = days_in(time, "tdb" if is_barycentric else "tt")
    # As a float, a single date would take on the float32 of the term below.
    t = np.asarray((whole + fraction) / DAYS_PER_CENTURY)
    if is_barycentric:
        if (tdb_tt := own_tdb_tt(time)) is None:
            # The annual term, by Kaplan (2005), USNO Circular 179, eq. 2.6.
            anomaly = np.float32(628.3076) * np.float32(t) + np.float32(6.2401)
            tdb_tt = np.float32(0.001657) * np.sin(anomaly)
        t -= tdb_tt * (1 / SECONDS_PER_CENTURY)
    return t


def century_chunks(time: Time) -> Iterator[tuple[slice, Array]]:
    """Yield `centuries` of the flattened dates, `CHUNK` at a time."""
    if time.size <= _CONVERSION_CHUNK:
        yield slice(None), centuries(time).ravel()
        return
    for chunk in blocks(time.size, CHUNK):
        t = np.empty(chunk.stop - chunk.start)
        for lot in blocks(t.size, _CONVERSION_CHUNK):
            start, stop = chunk.start + lot.start, chunk.start + lot.stop
            t[lot] = centuries(_flat_slice(time, start, stop))
        yield chunk, t


def _flat_slice(time: Time, start: int, stop: int) -> Time:
    if time.ndim == 1:
        return time[start:stop]
    return time[np.unravel_index(np.arange(start, stop), time.shape)]
