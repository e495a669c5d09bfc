"""Making a representation of angles that are known to be in range."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import UnitSphericalRepresentation

_ORIGIN = UnitSphericalRepresentation(0 * u.rad, 0 * u.rad)


def directions(lon: Any, lat: Any) -> UnitSphericalRepresentation:
    """Fill in a copy, to skip range checks that cost as much as a rotation."""
    shape = np.shape(lon)
    blank: Any = np.broadcast_to(_ORIGIN, shape) if shape else _ORIGIN
    result = blank.copy()
    result.lon.view(np.ndarray)[...], result.lat.view(np.ndarray)[...] = lon, lat
    return result
