"""Interpolating astropy's own kinds of table at one date.

Their methods take half a millisecond for it, as long as all the rest of a transform.
"""

import math
from functools import cache

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._input.time_scales import days_from_j2000
from .._numerics.constants import MJD_OF_J2000
from .tables import UT1


def measured_values(
    table: iers.IERS, columns: tuple[str, ...], utc: Time, unit: u.UnitBase
) -> list[float] | None:
    """Return what the table's methods would, or None if they must be asked.

    They must for several dates, and for any that they might refuse or download for.
    """
    kind = type(table)
    if utc.shape or kind not in (iers.IERS_Auto, iers.IERS_A, iers.IERS_B):
        return None
    whole, fraction = map(float, days_from_j2000(utc))
    days = np.asarray(table["MJD"])
    row = int(days.searchsorted(whole + MJD_OF_J2000 + fraction, side="right")) - 1
    if not 0 <= row < days.size - 2:
        return None
    start, end = days[row : row + 2].tolist()
    if kind is not iers.IERS_B and end >= table.meta.get("predictive_mjd", 0):
        return None
    elapsed = (whole + MJD_OF_J2000 - start + fraction) / (end - start)
    if elapsed < 0:
        # Rounding has crossed midnight, where a leap second may lie.
        return None
    values = []
    for name in columns:
        column = table[name]
        before, after = np.asarray(column)[row : row + 2].tolist()
        leap_second = round(after - before, 0) if columns == UT1 else 0
        value = before + elapsed * (after - before - leap_second)
        values.append(value * _factor(column.unit, unit))
    return values if all(map(math.isfinite, values)) else None


@cache
def _factor(unit: u.UnitBase, wanted: u.UnitBase) -> float:
    return unit.to(wanted)
