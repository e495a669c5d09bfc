"""Getting a lone radial velocity through SkyCoord.

When a result carries attributes of another frame, SkyCoord rebuilds it from its
components. With neither distance nor proper motion, astropy then makes up a proper
motion in km rad/s, which the frame refuses.
"""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseRepresentation,
    RadialDifferential,
    SphericalCosLatDifferential,
    UnitSphericalRepresentation,
)

_VOID_UNIT = u.km * u.rad / u.s


def drop_void_proper_motion(components: dict[str, Any]) -> None:
    """For our frames: remove the made-up components."""
    for name in (
        "pm_ra",
        "pm_ra_cosdec",
        "pm_dec",
        "pm_lon",
        "pm_lon_coslat",
        "pm_lat",
    ):
        value = components.get(name)
        if isinstance(value, u.Quantity) and value.unit.is_equivalent(_VOID_UNIT):
            del components[name]


def with_zero_proper_motion(data: BaseRepresentation) -> BaseRepresentation:
    """For astropy's frames: spell out the zero that they assume anyway."""
    rate = data.differentials.get("s")
    if isinstance(data, UnitSphericalRepresentation) and isinstance(
        rate, RadialDifferential
    ):
        zero = np.zeros(data.shape) * u.mas / u.yr
        rate = SphericalCosLatDifferential(zero, zero, rate.d_distance)
        return data.with_differentials({"s": rate})
    return data
