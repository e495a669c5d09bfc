"""The one transform between our frames and the ICRS, GCRS and ITRS."""

from astropy.coordinates import (
    ITRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    frame_transform_graph,
)

from .._astropy.callers import current_request
from .._astropy.merging import verify_merging
from .._astropy.radial_only import realize, with_zero_proper_motion
from .._frames.base import DeclaredFrame, definition_of
from .._input.quantities import common_shape, with_mask
from .._input.time_scales import mask_of
from .._numerics.constants import Array
from .._numerics.vectors import IDENTITY
from .attribute_warnings import warn_of_attributes
from .planning import plan_route, stays_terrestrial
from .representations import along_route, masked


def transform(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Rotate to the ICRS axes, change the origin if need be, rotate to new axes."""
    _check_shapes(coord, frame)
    request = current_request()
    if request is not None:
        verify_merging(request, frame)
    source, target = definition_of(coord), definition_of(frame)
    route, mask = plan_route(source, target, rates=bool(coord.data.differentials))
    if not stays_terrestrial(source, target):
        warn_of_attributes(request, (coord, source), (frame, target))
    is_cartesian = frame.default_representation is CartesianRepresentation
    data = along_route(coord.data, route, mask, is_cartesian)
    if not isinstance(frame, DeclaredFrame):
        data = with_zero_proper_motion(data)
    return realize(frame, data)


def rotation_matrix(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Array:
    """Return the matrix of an edge between barycentric frames, for other packages."""
    route, mask = plan_route(definition_of(coord), definition_of(frame), rates=False)
    rotation = IDENTITY if route.enter is None else route.enter
    return with_mask(rotation.matrix(), mask, 2)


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
    if definition_of(coord).origin.coincides(definition_of(frame).origin):
        return frame.realize_frame(masked(coord.data, mask_of(frame.obstime)))
    return frame_transform_graph.get_transform(ITRS, ITRS)(coord, frame)
