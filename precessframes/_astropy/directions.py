"""Making a representation of angles that are known to be in range."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import UnitSphericalRepresentation

_ORIGIN = UnitSphericalRepresentation(0 * u.rad, 0 * u.rad)


def directions(lon: Any, lat: Any) -> UnitSphericalRepresentation:
    """Take radians of one shape, without checks that cost as much as a rotation."""
    result = object.__new__(UnitSphericalRepresentation)
    vars(result).update(vars(_ORIGIN), _differentials={})
    result._lon = _ORIGIN.lon._new_view(np.asarray(lon))
    result._lat = _ORIGIN.lat._new_view(np.asarray(lat))
    return result
