"""The Julian and Gregorian calendars, for any year. There is a year 0."""

import datetime

import numpy as np

from .._numerics.constants import Array

MJD_EPOCH = datetime.date(1858, 11, 17)
# The Gregorian calendar repeats after so many years and days.
_CYCLE_YEARS, _CYCLE_DAYS = 400, 146_097
_DAY_NUMBER_OF_ORDINAL_0 = 1_721_425
# The Julian day number of 1582-10-15, the first day of the Gregorian calendar.
FIRST_GREGORIAN_DAY = 2_299_161


def gregorian_day_number(year: int, month: int, day: int) -> int:
    """Return the Julian day number of a date of the proleptic Gregorian calendar."""
    cycles = (year - 2000) // _CYCLE_YEARS
    date = datetime.date(year - _CYCLE_YEARS * cycles, month, day)
    return date.toordinal() + _DAY_NUMBER_OF_ORDINAL_0 + _CYCLE_DAYS * cycles


def julian_day_number(year: int, month: int, day: int) -> int:
    """Return the Julian day number of a date of the proleptic Julian calendar."""
    # It repeats after four years, and in 2000 to 2003 it is 13 days behind.
    cycles = (year - 2000) // 4
    return gregorian_day_number(year - 4 * cycles, month, day) + 13 + 1461 * cycles


def gregorian_date(day_number: int) -> tuple[int, int, int]:
    """Return the year, month and day of the proleptic Gregorian calendar."""
    cycles, ordinal = divmod(day_number - _DAY_NUMBER_OF_ORDINAL_0 - 1, _CYCLE_DAYS)
    date = datetime.date.fromordinal(ordinal + 1)
    return date.year + _CYCLE_YEARS * cycles, date.month, date.day


def calendar_of(mjd: Array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the years, months and days of some MJDs."""
    dates = np.datetime64(MJD_EPOCH) + mjd.astype("timedelta64[D]")
    months = dates.astype("datetime64[M]")
    year, month = divmod(months.astype(int), 12)
    return year + 1970, month + 1, (dates - months).astype(int) + 1
