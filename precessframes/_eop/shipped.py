"""The final values in astropy's own Earth-orientation files, read quickly.

astropy takes a second to read its default table. Over the dates of Bulletin B, that has
the values of the C04 series and Bulletin A's length of day, and so does this.
"""

import os
from functools import cache

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._astropy.earth_tables import loaded_table

# In the file of finals: the MJD, the length of day, and Bulletin B's UT1 − UTC.
_MJD, _LOD, _FINAL_UT1 = slice(7, 15), slice(79, 86), slice(154, 165)
_C04_COLUMNS = {
    "MJD": (4, u.day),
    "PM_x": (5, u.arcsec),
    "PM_y": (6, u.arcsec),
    "UT1_UTC": (7, u.s),
}


def final_values(utc: Time) -> iers.IERS | None:
    """Return a table for these dates, unless another is loaded or they need more."""
    is_default = loaded_table() is None and iers.IERS_B.iers_table is None
    # astropy prefers a file of this name in the working directory.
    if not is_default or not utc.size or os.path.exists("finals2000A.all"):
        return None
    table = _read()
    if table is None:
        return None
    mjd, days = (utc.jd1 - 2400000.5) + utc.jd2, table["MJD"].value
    return table if days[1] < np.min(mjd) and np.max(mjd) < days[-2] else None


@cache
def _read() -> iers.IERS | None:
    """Return None if the files are not laid out as expected."""
    try:
        with open(iers.IERS_A_FILE, encoding="ascii") as file:
            lines = [line for line in file if line[_FINAL_UT1].strip()]
        numbers = [number for number, _ in _C04_COLUMNS.values()]
        values = np.loadtxt(iers.IERS_B_FILE, usecols=numbers, unpack=True)
        days = [float(line[_MJD]) for line in lines]
        lod = [float(line[_LOD].strip() or "nan") for line in lines]
        values = values[:, np.searchsorted(values[0], days[0]) :][:, : len(days)]
    except (OSError, ValueError, IndexError):
        return None
    count = values.shape[1]
    if count < 3 or values[0].tolist() != days[:count]:
        return None
    pairs = zip(_C04_COLUMNS.items(), values, strict=True)
    columns = {name: x * unit for (name, (_, unit)), x in pairs}
    return iers.IERS_B(columns | {"LOD_A": lod[:count] * u.ms})
