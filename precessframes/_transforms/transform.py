"""The one transform between our frames and the ICRS, GCRS and ITRS."""

from astropy.coordinates import (
    ITRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    frame_transform_graph,
)

from .._astropy.frames import holding
from .._astropy.radial_only import AS_ANGLES, needs_angles, with_zero_proper_motion
from .._frames.base import DeclaredFrame, definition_of
from .._input.quantities import common_shape
from .._input.time_scales import mask_of
from .attribute_warnings import warn_of_attributes
from .planning import plan_route, stays_terrestrial
from .representations import along_route, masked


def transform(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Rotate to the ICRS axes, change the origin if need be, rotate to new axes."""
    _check_shapes(coord, frame)
    source, target = definition_of(coord), definition_of(frame)
    assert source is not None
    assert target is not None
    route, mask = plan_route(source, target, rates=bool(coord.data.differentials))
    if not stays_terrestrial(source, target):
        warn_of_attributes((coord, source), (frame, target))
    is_cartesian = frame.default_representation is CartesianRepresentation
    data = along_route(coord.data, route, mask, is_cartesian)
    is_ours = isinstance(frame, DeclaredFrame)
    data = data if is_ours else with_zero_proper_motion(data)
    if is_cartesian and needs_angles(data):
        return frame.realize_frame(data, **AS_ANGLES)
    return holding(frame, data) if is_ours else frame.realize_frame(data)


def _check_shapes(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> None:
    if frame.shape and coord.shape != frame.shape:
        shapes = {
            n: getattr(getattr(frame, n), "shape", ()) for n in frame.frame_attributes
        }
        common_shape(**{"the coordinate": coord.shape}, **shapes)


def to_itrs(coord: BaseCoordinateFrame, frame: ITRS) -> ITRS:
    """Step to the ITRS of our own time, and leave any change of observer to astropy."""
    _check_shapes(coord, frame)
    return _within_itrs(transform(coord, ITRS(obstime=coord.obstime)), frame)


def from_itrs(coord: ITRS, frame: BaseCoordinateFrame) -> BaseCoordinateFrame:
    _check_shapes(coord, frame)
    return transform(_within_itrs(coord, ITRS(obstime=frame.obstime)), frame)


def _within_itrs(coord: ITRS, frame: ITRS) -> ITRS:
    source, target = definition_of(coord), definition_of(frame)
    assert source is not None
    assert target is not None
    if source.origin.coincides(target.origin):
        return frame.realize_frame(masked(coord.data, mask_of(frame.obstime)))
    return frame_transform_graph.get_transform(ITRS, ITRS)(coord, frame)
