"""ΔT = TT − UT1 for the dates that the Earth-orientation table does not reach."""

from functools import cache
from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._astropy.earth_tables import loaded_table
from .._astropy.times import own_ut1_utc
from .._numerics.constants import MJD_OF_J2000, MJD_ZERO, Array
from .._numerics.tables import read_rows
from .copies import days_from_j2000
from .leap_seconds import TT_MINUS_TAI, tai_minus_utc

# The column of an Earth-orientation table that holds a constant TT − UT1.
DELTA_T = "TT_UT1"
# The first MJDs of the C04 series, in 1962, and of astropy's default table, in 1973.
FIRST_C04_DAY, FIRST_DEFAULT_DAY = 37665, 41684
_JD_OF_YEAR_ZERO = 1_721_045
# Years. Over this span the parabola makes up its gap from the start of the spline.
_JOIN = 800


class EarlyRows(NamedTuple):
    """The C04 series as far as the default table, in arcseconds and seconds."""

    mjd: Array
    xp: Array
    yp: Array
    ut1_utc: Array
    lod: Array


@cache
def early_c04() -> EarlyRows:
    columns = np.loadtxt(iers.IERS_B_FILE, usecols=(4, 5, 6, 7, 12), unpack=True)
    return EarlyRows(*columns[:, columns[0] <= FIRST_DEFAULT_DAY])


def is_default_in_force() -> bool:
    table = loaded_table()
    return table is None or isinstance(table, iers.IERS_Auto)


def first_tabulated_day() -> int:
    """Return the MJD before which the table in force has no say."""
    return FIRST_DEFAULT_DAY if is_default_in_force() else FIRST_C04_DAY


def fixed_delta_t() -> float | None:
    """Return TT − UT1 in seconds, if that is what the table in force holds."""
    table = loaded_table()
    if table is None or DELTA_T not in table.colnames:
        return None
    return float(table[DELTA_T][0].to_value(u.s))


def mjd_of(time: Time) -> Array:
    whole, fraction = days_from_j2000(time)
    return np.asarray(whole + MJD_OF_J2000 + fraction)


def given_ut1_utc(time: Time) -> Array | None:
    """Return the UT1 − UTC that the user set on the dates.

    On a date before its table, astropy leaves the table's first value in that place.
    """
    seconds, table = own_ut1_utc(time), loaded_table()
    if seconds is None or table is None or "UT1_UTC" not in table.colnames:
        return seconds
    is_first = seconds == table["UT1_UTC"][0].to_value(u.s)
    is_stand_in = len(table) > 1 and np.any(is_first)
    if is_stand_in and np.any(is_first & (mjd_of(time) < first_tabulated_day())):
        return None
    return seconds


def delta_t_at(mjd: Array) -> Array:
    """Return ΔT in seconds at MJDs of TT: the user's, or that before 1973."""
    if (fixed := fixed_delta_t()) is not None:
        return np.full(np.shape(mjd), fixed)
    seconds = _from_observations((mjd + MJD_ZERO - _JD_OF_YEAR_ZERO) / 365.25)
    is_in_c04 = mjd >= FIRST_C04_DAY
    if not np.any(is_in_c04):
        return seconds
    rows = early_c04()
    daily = TT_MINUS_TAI + tai_minus_utc(rows.mjd) - rows.ut1_utc
    return np.where(is_in_c04, np.interp(mjd, rows.mjd, daily), seconds)


@cache
def _spline() -> Array:
    return np.array(read_rows("delta_t_morrison2021")[1:], dtype=float).T


def _from_observations(year: Array) -> Array:
    """Return the spline of Morrison et al. (2021), and before it their parabola."""
    firsts, lasts, *coefficients = _spline()
    row = (np.searchsorted(firsts, year, side="right") - 1).clip(0)
    t = (year - firsts[row]) / (lasts[row] - firsts[row])
    a0, a1, a2, a3 = (coefficient[row] for coefficient in coefficients)
    spline = a0 + t * (a1 + t * (a2 + t * a3))
    gap = coefficients[0][0] - _parabola(firsts[0])
    share = np.maximum(1 + (year - firsts[0]) / _JOIN, 0)
    return np.where(year < firsts[0], _parabola(year) + share * gap, spline)


def _parabola(year: Array) -> Array:
    return -320 + 32.5 * ((year - 1825) / 100) ** 2
