"""Dates at the edge of the package: from what people type to centuries of TT."""

import datetime
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from astropy.time import Time

from ._numerics.blocks import blocks
from ._numerics.constants import DAYS_PER_CENTURY, J2000, Array
from ._quantities import Mask

# A Time, a datetime, text such as "J2026.5", or an array of those.
TimeLike: TypeAlias = Any

# Dates evaluated together: enough to share interpolation fits, and few enough to
# bound the memory. Scale conversions need more room per date, so go in smaller lots.
CHUNK = 2**20
_CONVERSION_CHUNK = 2**17
_UNIFORM_SCALES = ("tai", "tt", "tcg", "tdb", "tcb")
# Julian dates of 1960 and 2029, between which ERFA does not doubt UTC.
_UTC_YEARS = (2436936, 2462136)


def parse_time(value: TimeLike, name: str) -> Time:
    """Return ``value`` as a Time, or say how ``name`` should have been spelled."""
    if isinstance(value, Time):
        return value
    if isinstance(value, str):
        value = value.strip()
    elif type(value) is datetime.date:
        value = value.isoformat()
    try:
        return Time(value)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name}={value!r} {_spelling_advice(value)}") from error


def _spelling_advice(value: Any) -> str:
    try:
        number = float(np.ravel(value)[0])
    except (TypeError, ValueError, IndexError):
        return (
            "is not a date; give a Time, a datetime, ISO text such as '2026-12-20', "
            "or an epoch such as 'J2026.5' or 'B1875'"
        )
    if number > 20_000:
        day_format = "jd" if number > 1e6 else "mjd"
        return f"is a bare number; write Time({number}, format='{day_format}')"
    return (
        f"is a bare number; write 'J{number}' for a Julian epoch "
        f"or 'B{number}' for a Besselian one"
    )


@contextmanager
def no_idle_utc_warning(*times: Time) -> Iterator[None]:
    """Silence ERFA's "dubious year" when none of the dates depends on UTC.

    astropy passes through UTC on the way to and from TDB, for a 2 µs term.
    """
    if all(time.scale in _UNIFORM_SCALES for time in times) and any(
        np.any((time.jd1 <= _UTC_YEARS[0]) | (time.jd1 >= _UTC_YEARS[1]))
        for time in times
    ):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*dubious year")
            yield
    else:
        yield


def in_tt(time: Time) -> Time:
    """Return unmasked dates in TT."""
    time = unmasked(time)
    if time.scale == "tt":
        return time
    with no_idle_utc_warning(time):
        return time.tt


def mask_of(time: Time) -> Mask:
    """Return the mask of the dates, or None if they cannot have one."""
    return time.mask if time.masked else None


def unmasked(time: Time) -> Time:
    """Return plain dates, with a harmless one in each masked place."""
    if not time.masked:
        return time
    if not time.mask.any():
        return time.unmasked
    if time.mask.all():
        return time.filled(Time(J2000, format="jd", scale=time.scale))
    return time.filled(time.unmasked[np.unravel_index(time.mask.argmin(), time.shape)])


def days_from_j2000(time: Time) -> tuple[Array, Array]:
    """Return whole and fractional days in the dates' own scale."""
    time = unmasked(time)
    return np.asarray(time.jd1) - J2000, np.asarray(time.jd2)


def centuries(time: Time) -> Array:
    """Return Julian centuries of TT from J2000.0; masked dates get a valid value."""
    whole, fraction = days_from_j2000(in_tt(time))
    return np.asarray((whole + fraction) / DAYS_PER_CENTURY)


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


def unbroadcast(time: Time) -> Time:
    """Shrink to length one the axes along which a frame has repeated its dates."""
    if not time.shape or not time.size or time.masked or all(time.jd2.strides):
        return time
    return time[tuple(slice(None if step else 1) for step in time.jd2.strides)]
