"""Getting a lone radial velocity through SkyCoord.

When a result carries attributes of another frame, SkyCoord rebuilds it from its
components. With neither distance nor proper motion, astropy then makes up a proper
motion in km rad/s, which the frame refuses.
"""

from types import FrameType
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseRepresentation,
    RadialDifferential,
    SkyCoord,
    SphericalCosLatDifferential,
    UnitSphericalRepresentation,
)

AS_ANGLES = {"representation_type": "spherical", "differential_type": "sphericalcoslat"}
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


def needs_angles(data: BaseRepresentation) -> bool:
    """Return whether there is a radial velocity that Cartesian parts could not hold."""
    return isinstance(data, UnitSphericalRepresentation) and hasattr(
        data.differentials.get("s"), "d_distance"
    )


def is_rebuilding_angles(call: FrameType) -> bool:
    """Return whether this call is SkyCoord's rebuilding of data that `needs_angles`.

    It takes the frame's default representation, whatever the original had.
    """
    if call.f_code is not SkyCoord.__init__.__code__:
        return False
    given: Any = next(iter(call.f_locals["args"]), None)
    return getattr(given, "has_data", False) and needs_angles(given.data)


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
