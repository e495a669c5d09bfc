"""Getting a lone radial velocity through SkyCoord.

When a result carries attributes of another frame, SkyCoord rebuilds it from its
components. With neither distance nor proper motion, astropy then makes up a proper
motion in km rad/s, which the frame refuses. It also takes the frame's default
representation, and Cartesian components cannot hold such data at all.
"""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    BaseRepresentation,
    CartesianRepresentation,
    RadialDifferential,
    SkyCoord,
    SphericalCosLatDifferential,
    UnitSphericalRepresentation,
    frame_transform_graph,
)
from astropy.time import Time

from .assumptions import assumption, assumption_error
from .callers import arguments, calls

_AS_ANGLES = {
    "representation_type": "spherical",
    "differential_type": "sphericalcoslat",
}
_PLACEHOLDER_UNIT = u.km * u.rad / u.s


def realize(frame: BaseCoordinateFrame, data: BaseRepresentation) -> Any:
    """Do as ``realize_frame``, with angles if x, y and z cannot hold the data."""
    if _is_cartesian(frame) and _needs_angles(data):
        if not _rebuilding_is_seen.holds():
            raise assumption_error(_rebuilding_is_seen.statement)
        return frame.realize_frame(data, **_AS_ANGLES)
    return frame.realize_frame(data)


def restore_components(
    frame: BaseCoordinateFrame, kwargs: dict[str, Any]
) -> dict[str, Any]:
    """Return the keywords of a frame of ours, without what SkyCoord made up."""
    if _is_cartesian(frame) and _is_rebuilding_angles(frame):
        kwargs = _AS_ANGLES | kwargs
    return {
        name: x for name, x in kwargs.items() if not _is_placeholder_motion(name, x)
    }


def _is_placeholder_motion(name: str, value: Any) -> bool:
    is_motion = name.startswith("pm_") and isinstance(value, u.Quantity)
    return is_motion and value.unit.is_equivalent(_PLACEHOLDER_UNIT)


def _is_cartesian(frame: BaseCoordinateFrame) -> bool:
    return frame.default_representation is CartesianRepresentation


def _needs_angles(data: BaseRepresentation) -> bool:
    has_radial_velocity = hasattr(data.differentials.get("s"), "d_distance")
    return has_radial_velocity and isinstance(data, UnitSphericalRepresentation)


def _is_rebuilding_angles(frame: BaseCoordinateFrame) -> bool:
    """Return whether a SkyCoord is making this frame for data that needs angles."""
    for call in calls():
        if call.f_code.co_name != "__init__":
            continue
        instance = next(iter(arguments(call)), None)
        if instance is frame:
            continue
        if not isinstance(instance, SkyCoord):
            return False
        given: Any = next(iter(call.f_locals.get("args", ())), None)
        has_data = isinstance(given, BaseCoordinateFrame | SkyCoord) and given.has_data
        return has_data and _needs_angles(given.data)
    return False


@assumption("a frame can see on the call stack that SkyCoord is rebuilding it")
def _rebuilding_is_seen() -> bool:
    speed = {"s": RadialDifferential(3 * u.km / u.s)}
    data = UnitSphericalRepresentation(1 * u.rad, 1 * u.rad, differentials=speed)
    frame = frame_transform_graph.lookup_name("eme2000")(data, **_AS_ANGLES)
    rebuilt = SkyCoord(frame, equinox=Time("J2001", scale="tt"))
    return bool(rebuilt.data.differentials["s"].d_distance == 3 * u.km / u.s)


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
