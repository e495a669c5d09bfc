"""Interpolating astropy's own kinds of table, at dates that they have measured.

Their methods take as long as all the rest of a transform, for one date or for many.
"""

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._input.time_scales import days_from_j2000
from .._numerics.constants import MJD_OF_J2000, Array
from .tables import UT1


def measured_values(
    table: iers.IERS, columns: tuple[str, ...], utc: Time, unit: u.UnitBase
) -> list[Array] | None:
    """Return what the table's methods would, or None if they must be asked.

    They must for any date that they might refuse, or download a newer table for.
    """
    kind = type(table)
    if not utc.size or kind not in (iers.IERS_Auto, iers.IERS_A, iers.IERS_B):
        return None
    days = np.asarray(table["MJD"])
    is_daily = days.size and days[-1] - days[0] == days.size - 1
    if not is_daily or days[0] % 1:
        return None
    end = days[-1] if kind is iers.IERS_B else table.meta.get("predictive_mjd", 0)
    whole, fraction = days_from_j2000(utc)
    day = np.floor(whole + MJD_OF_J2000 + fraction)
    elapsed = whole + MJD_OF_J2000 - day + fraction
    # A negative time means that rounding has crossed midnight, and any leap second.
    is_odd = (day < days[0]) | (day >= min(end, days[-1]) - 1) | (elapsed < 0)
    if np.count_nonzero(is_odd):
        return None
    row, values = (day - days[0]).astype(np.intp), []
    for name in columns:
        column = table[name]
        numbers = np.asarray(column)
        change = numbers[row + 1] - numbers[row]
        if columns == UT1:
            change -= np.rint(change)
        value = (numbers[row] + elapsed * change) * column.unit.to(unit)
        values.append(np.asarray(value))
    return None if np.count_nonzero(np.isnan(sum(values))) else values
