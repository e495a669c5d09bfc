"""The Earth's orientation before the table in force, from C04 or from ΔT."""

from functools import cache

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._dates.delta_t import FIRST_C04_DAY, delta_t_at, early_c04, mjd_of
from .._dates.leap_seconds import FIRST_UTC_DAY, TT_MINUS_TAI, tai_minus_utc
from .._numerics.constants import ARCSEC, Array
from .adapters import Adapter
from .tables import FLAGS, LOD, POLE, UT1, Columns, EOPTable

# The 50-year mean that astropy's own frames take outside the table.
MEAN_POLE = (0.035 * ARCSEC, 0.29 * ARCSEC)


@cache
def _c04() -> Adapter:
    rows = early_c04()
    columns = {
        "MJD": rows.mjd * u.day,
        "PM_x": rows.xp * u.arcsec,
        "PM_y": rows.yp * u.arcsec,
        "UT1_UTC": rows.ut1_utc * u.s,
        "LOD": rows.lod * u.s,
    }
    flags = dict.fromkeys(FLAGS.values(), np.full(rows.mjd.shape, "B"))
    return Adapter(EOPTable(columns | flags, meta={"interpolation": "linear"}))


def early_values(columns: Columns, utc: Time) -> Array:
    """Return a row for each column, in seconds or radians, at a flat array of dates."""
    mjd = mjd_of(utc)
    values = np.zeros((len(columns), mjd.size))
    if columns == POLE:
        values[0], values[1] = MEAN_POLE
    # Before 1960 the dates are of UT1 themselves.
    has_utc = mjd >= FIRST_UTC_DAY
    if columns == UT1 and has_utc.any():
        tt_minus_utc = TT_MINUS_TAI + tai_minus_utc(np.floor(mjd[has_utc]))
        values[0, has_utc] = tt_minus_utc - delta_t_at(mjd[has_utc])
    is_in_c04 = mjd >= FIRST_C04_DAY
    if is_in_c04.any() and columns == LOD:
        values[0, is_in_c04] = _c04().length_of_day(utc[is_in_c04])
    elif is_in_c04.any():
        values[:, is_in_c04], _ = _c04().look_up(columns, utc[is_in_c04])
    return values
