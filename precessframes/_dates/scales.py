"""Dates in each time scale, as a Time or as plain numbers.

ERFA takes every date of UTC through the calendar. On a day of 86,400 seconds a plain
sum gives the same, so of many dates astropy converts only those that lie on another.
"""

from collections.abc import Iterator
from contextlib import nullcontext

import numpy as np
from astropy.time import Time

from .._astropy.times import OFFSETS, no_dubious_year, own_tdb_tt
from .._input.quantities import either_mask
from .._numerics.blocks import LONG, blocks, cuts, shape_of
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
from .delta_t import (
    delta_t_at,
    first_tabulated_day,
    fixed_delta_t,
    given_ut1_utc,
    mjd_of,
)
from .leap_seconds import (
    FIRST_LEAP_SECOND_ERA_DAY,
    FIRST_UTC_DAY,
    TT_MINUS_TAI,
    leap_seconds,
)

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


def in_scale(time: Time, scale: str) -> Time:
    """Return unmasked dates in a time scale. Before 1960, UTC means UT1."""
    time = unmasked(time)
    if time.scale == scale:
        return time
    needs_delta_t = _needs_delta_t(time, time.scale) | _needs_delta_t(time, scale)
    if not np.count_nonzero(needs_delta_t) or given_ut1_utc(time) is not None:
        return _by_astropy(time, scale)
    tt = _out_of_universal_time(time)
    if not np.count_nonzero(is_early := _needs_delta_t(time, scale)):
        return _by_astropy(tt, scale)
    return _joined(is_early, shifted(tt, -delta_t_at(mjd_of(tt)), scale), tt)


def _needs_delta_t(time: Time, scale: str) -> np.ndarray:
    """Return at which of the dates only ΔT leads from a time scale to TT."""
    if scale == "utc":
        return mjd_of(time) < FIRST_UTC_DAY
    if scale != "ut1":
        return np.zeros((), dtype=bool)
    return (mjd_of(time) < first_tabulated_day()) | (fixed_delta_t() is not None)


def _out_of_universal_time(time: Time) -> Time:
    is_early = _needs_delta_t(time, time.scale)
    if not np.count_nonzero(is_early):
        return _by_astropy(time, "tt")
    mjd, seconds = mjd_of(time), np.zeros(())
    # ΔT is a function of TT. Each pass gains four digits or more.
    for _ in range(4):
        seconds = delta_t_at(mjd + seconds / SECONDS_PER_DAY)
    return _joined(is_early, shifted(time, seconds, "tt"), time)


def _joined(is_early: np.ndarray, converted: Time, time: Time) -> Time:
    """Keep the early dates as they are converted, and have astropy do the rest."""
    if is_early.all():
        return converted
    late = _by_astropy(time[~is_early], converted.scale)
    whole, fraction = converted.jd1.copy(), converted.jd2.copy()
    whole[~is_early], fraction[~is_early] = late.jd1, late.jd2
    return Time(whole, fraction, format="jd", scale=late.scale, location=time.location)


def _by_astropy(time: Time, scale: str) -> Time:
    if time.scale == scale:
        return time
    # A cached conversion of UT1 would be by the table that was in force at the time.
    if time.scale == "ut1" or type(time) is not Time:
        time = Time(time)
    if np.count_nonzero(days_from_j2000(time)[0] < FIRST_CALENDAR_DAY - J2000):
        return _from_before_the_calendar(time, scale)
    # astropy passes through UTC on the way to and from TDB, for a 2 µs term. Leap
    # seconds that are yet to come would each turn axes of date by 2 µas.
    with no_dubious_year() if may_be_dubious(time) else nullcontext():
        return getattr(time, scale)


def in_tt(time: Time, delta_t: Array | float) -> Time:
    """Return unmasked dates in TT, by this TT − UT1 where they are in UT1."""
    time = unmasked(time)
    is_ut1 = np.asarray(time.scale == "ut1")
    if time.scale == "utc":
        is_ut1 = mjd_of(time) < FIRST_UTC_DAY
    if not is_ut1.any():
        return in_scale(time, "tt")
    return _joined(is_ut1, shifted(time, delta_t, "tt"), time)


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
        return _by_astropy(getattr(time, _STEADY_SCALE[time.scale]), scale)
    years = np.ceil((FIRST_CALENDAR_DAY - time.jd1) / _ANOMALISTIC_YEAR)
    seconds = SECONDS_PER_DAY * np.ceil(np.maximum(years, 0) * _ANOMALISTIC_YEAR)
    later = shifted(time, seconds, time.scale)
    for name, find in OFFSETS.items():
        if (offset := find(time)) is not None:
            setattr(later, name, offset)
    return shifted(_by_astropy(later, scale), -seconds, scale)


def same_instants(first: Time, second: Time, days: float = SAME_INSTANT) -> bool:
    """Return whether two sets of dates are equal wherever neither is masked."""
    if first is second:
        return True
    pair = first, second
    blocks = (cut(pair) for _, cut in cuts(shape_of(pair), LONG))
    return all(_are_within(days, *block) for block in blocks)


def _are_within(days: float, first: Time, second: Time) -> bool:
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


def clear_of_midnight(utc: Time) -> tuple[Time, Number]:
    """Move any date in a day's last microsecond to midnight, and say by what days.

    A table rounds such a date to the next day and ERFA does not, so they would
    disagree on a leap second.
    """
    early = 0.5 - utc.jd2
    is_close = (early > 0) & (early < 1e-6 / SECONDS_PER_DAY)
    if not np.count_nonzero(is_close):
        return utc, 0.0
    fraction = np.where(is_close, 0.5, utc.jd2)
    return Time(utc.jd1, fraction, format="jd", scale="utc"), early * is_close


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
