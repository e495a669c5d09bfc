"""What a Time holds besides its dates, and copying it without losing any of that."""

from contextlib import suppress
from typing import Any

import numpy as np
from astropy.time import Time

from .._astropy.times import no_dubious_year, own_tdb_tt, own_ut1_utc
from .._input.quantities import Mask
from .._numerics.blocks import LONG, cuts
from .._numerics.constants import (
    B1850,
    DAYS_PER_CENTURY,
    J2000,
    SECONDS_PER_DAY,
    TROPICAL_CENTURY,
    Array,
)

_CALENDAR_FORMATS = {"iso", "isot", "yday", "fits", "datetime", "datetime64", "ymdhms"}
_EPOCH_FORMATS = {"jyear", "jyear_str", "byear", "byear_str"}
# Days from J2000 to 1960 and 2026, between which no ERFA warns of a dubious year.
_YEARS_OF_KNOWN_UTC = (-14_609, 9496)


def with_ut1_utc(time: Time, seconds: Any) -> Time:
    """Return the same dates with this UT1 − UTC and nothing cached."""
    dated = time.replicate()
    dated.delta_ut1_utc = seconds
    return dated


def unmasked(time: Time) -> Time:
    """Return plain dates, with a harmless one in each masked place.

    ``Time.filled`` would drop UT1 − UTC, and refuse dates with a location each.
    """
    if not time.masked:
        return time
    plain, mask = time.unmasked, time.mask
    if not mask.any():
        return plain
    if mask.all():
        blank = Time(np.full(time.shape, J2000), format="jd", scale=time.scale)
        return blank if own_ut1_utc(time) is None else with_ut1_utc(blank, 0.0)
    index = np.where(mask, mask.argmin(), np.arange(time.size).reshape(time.shape))
    return plain.ravel()[index]


def unbroadcast(time: Time) -> Time:
    """Shrink to length one the axes along which a frame has repeated its dates."""
    if not time.shape or not time.size or time.masked or all(time.jd2.strides):
        return time
    steps = np.abs(time.jd2.strides)
    for extra in (own_ut1_utc(time), own_tdb_tt(time), time.location):
        if extra is not None and extra.shape:
            steps += np.abs(np.broadcast_to(extra, time.shape).strides)
    return time[tuple(slice(None if step else 1) for step in steps)]


def storable(time: Time) -> Time:
    """Return dates that ECSV and FITS keep whole, and that no one else can change."""
    if time.shape and (
        time.writeable or time.info.serialize_method["ecsv"] != "jd1_jd2"
    ):
        time = time.copy() if time.writeable else time.replicate()
        methods = time.info.serialize_method
        time.info.serialize_method = methods | {"ecsv": "jd1_jd2"}
        time.writeable = False
    if time.in_subfmt != "*":
        # astropy would apply it to the Julian dates that it reads back.
        time = time.replicate()
        time.in_subfmt = "*"
    return time


def mask_of(time: Time) -> Mask:
    """Return the mask of the dates, or None if they cannot have one."""
    return time.mask if time.masked else None


def days_from_j2000(time: Time) -> tuple[Array, Array]:
    """Return whole and fractional days in the dates' own scale."""
    time = unmasked(time)
    # A single Time is slow to give its numbers, and a transform asks several times.
    known = {} if time.shape else time.cache["days_from_j2000"]
    if not known:
        known.update(whole=time.jd1 - J2000, fraction=time.jd2)
    return np.asarray(known["whole"]), np.asarray(known["fraction"])


def seconds_after(later: Time, earlier: Time) -> Array:
    """Return the difference of two readings of unmasked dates, whatever the scales."""
    return (later.jd1 - earlier.jd1 + (later.jd2 - earlier.jd2)) * SECONDS_PER_DAY


def with_all_digits(time: Time) -> Time:
    """Return dates that print with nine decimals if their own precision hides some."""
    if time.format not in _CALENDAR_FORMATS | _EPOCH_FORMATS or time.precision == 9:
        return time
    # A transform builds the frame three times over, so keep the answer.
    known = time.cache["hides_digits"]
    if (style := (time.format, time.precision)) not in known:
        known[style] = _hides_digits(time)
    if known[style]:
        time = time.replicate()
        time.precision = 9
    return time


def quiet_to_print(time: Time) -> Time:
    """Return dates that have kept their text, if ERFA would warn as it made that.

    SkyCoord prints every attribute of a transform into a docstring that no one sees.
    Of many dates it prints a copy, which keeps nothing.
    """
    is_few = not time.shape or time.size < np.get_printoptions()["threshold"]
    if is_few and time.scale == "utc" and may_be_dubious(time):
        with no_dubious_year(), suppress(ValueError):
            str(time)
    return time


def may_be_dubious(time: Time) -> bool:
    """Return whether ERFA may warn of a dubious year at any of the dates."""
    first, last = _YEARS_OF_KNOWN_UTC
    if time.size > LONG:
        return any(may_be_dubious(cut(time)) for _, cut in cuts(time.shape, LONG))
    whole, _ = days_from_j2000(time)
    if not whole.shape:
        return not first < float(whole) < last
    return bool(np.any((whole <= first) | (whole >= last)))


def _hides_digits(time: Time) -> bool:
    whole, fraction = days_from_j2000(time)
    if time.format in _CALENDAR_FORMATS:
        written, rounding = fraction * 86400, 1e-9
    else:
        t = (whole + fraction) / DAYS_PER_CENTURY
        t = (t - B1850) / TROPICAL_CENTURY if time.format.startswith("b") else t
        written, rounding = 100 * t, 1e-11
    step = 10.0**-time.precision
    return bool(
        np.count_nonzero(abs(written - np.rint(written / step) * step) > rounding)
    )
