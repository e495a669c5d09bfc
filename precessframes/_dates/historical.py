"""Dates that carry ΔT. Pickles name these classes, so they stay here."""

from typing import Any

import numpy as np
from astropy.time import Time

from .._astropy.times import StoredAsTime
from .._input.quantities import with_mask
from .._numerics.constants import Array
from .copies import mask_of, seconds_after
from .delta_t import FIRST_C04_DAY, given_ut1_utc, mjd_of
from .leap_seconds import FIRST_UTC_DAY
from .scales import in_scale

_SCALES = ("utc", "ut1", "tai", "tt", "tcg", "tdb", "tcb")


class HistoricalTime(StoredAsTime):
    """Dates from before 1962, whose time scales are related by the table of ΔT.

    An offset on a plain Time would not do: ``get_body`` subtracts the light time, and
    arithmetic drops it.
    """

    def __getattr__(self, name: str) -> Any:
        if name not in _SCALES or name == self.scale:
            return super().__getattr__(name)
        if given_ut1_utc(self) is not None:
            return super().__getattr__(name)
        return _like(self, in_scale(self, name), name)


class TimeWithDeltaT(StoredAsTime):
    """Dates that were given the user's ΔT, by which we know when they have lost it."""


def own_delta_t(time: Time) -> Array | None:
    """Return the TT − UT1 that the user gave some dates, in seconds."""
    if given_ut1_utc(time) is None:
        return None
    seconds = seconds_after(in_scale(time, "tt"), in_scale(time, "ut1"))
    return np.round(seconds, 9)


def require_delta_t_is_kept(time: Time) -> None:
    if isinstance(time, TimeWithDeltaT) and given_ut1_utc(time) is None:
        raise ValueError(
            "this date has lost the ΔT that it was given, as one does in arithmetic, "
            "Table.sort, vstack and masking; give it again by "
            "precessframes.parse_time(date, delta_t=...), or for the tables' own "
            "value, write Time(date)"
        )


def _like(model: Time, numbers: Time, scale: str) -> HistoricalTime:
    time = HistoricalTime(
        with_mask(numbers.jd1, mask_of(model)),
        numbers.jd2,
        format="jd",
        scale=scale,
        precision=model.precision,
        location=model.location,
    )
    time.format = model.format
    return time


def with_tabulated_delta_t(time: Time) -> Time:
    """Return dates that carry ΔT, if any needs it. An epoch such as B1875 does not."""
    mjd = mjd_of(time)
    is_epoch = time.format[1:5] == "year" and time.scale == "tt"
    if is_epoch or not np.any(mjd < FIRST_C04_DAY) or given_ut1_utc(time) is not None:
        return time
    is_ut1 = time.scale == "utc" and np.all(mjd < FIRST_UTC_DAY)
    return _like(time, time.unmasked, "ut1" if is_ut1 else time.scale)
