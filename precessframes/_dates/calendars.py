"""The Julian and Gregorian calendars, for any year. There is a year 0."""

import datetime
from collections.abc import Callable
from typing import Any

import numpy as np

from .._numerics.constants import Array

MJD_EPOCH = datetime.date(1858, 11, 17)
# The MJD of 1582-10-15, the first day of the Gregorian calendar.
FIRST_GREGORIAN_DAY = -100_840


def first_of_month(year: np.ndarray, month: np.ndarray | int, julian: bool) -> Array:
    """Return the MJD on which a month begins. Month 13 is the next year's first."""
    if julian:
        # It repeats after four years, and in 2000 to 2003 it is 13 days behind.
        cycles = (year - 2000) // 4
        return first_of_month(year - 4 * cycles, month, False) + 13 + 1461 * cycles
    return _once_each(_first_day, 12 * (year - 1970) + (month - 1))


def _first_day(months: np.ndarray) -> Array:
    return (months.astype("datetime64[M]") - np.datetime64(MJD_EPOCH)).astype(float)


def ends_a_month(mjd: Array) -> np.ndarray:
    return _once_each(lambda days: calendar_of(days + 1)[2] == 1, mjd.astype(np.int64))


def _once_each(function: Callable[[Any], Any], numbers: np.ndarray) -> Any:
    """NumPy's calendar is slow, and a column has few days or months."""
    if numbers.size < 100 or np.ptp(numbers) > numbers.size:
        return function(numbers)
    first = numbers.min()
    return function(np.arange(first, numbers.max() + 1))[numbers - first]


def calendar_of(mjd: Array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the Gregorian years, months and days of some MJDs."""
    dates = np.datetime64(MJD_EPOCH) + mjd.astype("timedelta64[D]")
    months = dates.astype("datetime64[M]")
    year, month = divmod(months.astype(int), 12)
    return year + 1970, month + 1, (dates - months).astype(int) + 1
