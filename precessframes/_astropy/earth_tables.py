"""What astropy's IERS machinery does not offer in public."""

import numpy as np
from astropy.coordinates.builtin_frames.utils import get_polar_motion
from astropy.time import Time
from astropy.utils import iers

from .._numerics.constants import Array


def loaded_table() -> iers.IERS | None:
    """Return the table in force, or None in place of loading the default one."""
    chosen = iers.earth_orientation_table._value
    return iers.IERS_Auto.iers_table if chosen is None else chosen


def stand_in_polar_motion(time: Time) -> tuple[Array, Array]:
    """Return the pole, in radians, that astropy's frames take outside the table."""
    xp, yp = get_polar_motion(time)
    return np.asarray(xp), np.asarray(yp)
