"""The one transform between our frames and the ICRS, GCRS and ITRS."""

from contextlib import nullcontext

from astropy.coordinates import (
    ITRS,
    TEME,
    BaseCoordinateFrame,
    CartesianRepresentation,
    frame_transform_graph,
)
from astropy.time import Time

from .._astropy.callers import current_request
from .._astropy.merging import verify_merging
from .._astropy.radial_only import realize, with_zero_proper_motion
from .._astropy.times import no_dubious_year
from .._dates.copies import mask_of, may_be_dubious
from .._frames.base import DeclaredFrame, FrameDefinition, definition_of
from .._input.quantities import common_shape, with_mask
from .._numerics.constants import Array
from .._numerics.vectors import IDENTITY
from .attribute_warnings import warn_of_attributes
from .context import TransformContext
from .delta_t_warning import warn_of_delta_t
from .planning import plan_route
from .representations import along_route, is_direction, masked


def transform(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Rotate to the ICRS axes, change the origin if need be, rotate to new axes."""
    source, target = _checked_definitions(coord, frame)
    # Where UT1 is needed, our warning of its lack says more than ERFA's many.
    times = [
        x.origin.obstime for x in (source, target) if x.is_terrestrial or x.origin.site
    ]
    with no_dubious_year() if any(map(may_be_dubious, times)) else nullcontext():
        return _move(coord, frame, source, target)


def _checked_definitions(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> tuple[FrameDefinition, FrameDefinition]:
    """Return the definitions of an edge's ends, after any error or warning."""
    _check_shapes(coord, frame)
    request = current_request()
    doubts = verify_merging(request, frame)
    source, target = definition_of(coord), definition_of(frame)
    context = TransformContext(coord, frame, source, target, request)
    warn_of_attributes(context, doubts)
    warn_of_delta_t(context)
    return source, target


def _move(
    coord: BaseCoordinateFrame,
    frame: BaseCoordinateFrame,
    source: FrameDefinition,
    target: FrameDefinition,
) -> BaseCoordinateFrame:
    rates = bool(coord.data.differentials)
    route, mask = plan_route(source, target, rates, is_direction(coord.data))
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


def to_terrestrial(coord: BaseCoordinateFrame, frame: ITRS | TEME) -> ITRS | TEME:
    """Step to the geocentric ITRS of our own time, and leave the rest to astropy."""
    source, target = _checked_definitions(coord, _as_itrs(frame))
    itrs = _itrs_between(source, target, coord.obstime, frame.obstime)
    return _astropys_step(_move(coord, itrs, source, definition_of(itrs)), frame)


def from_terrestrial(
    coord: ITRS | TEME, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Undo `to_terrestrial`."""
    source, target = _checked_definitions(_as_itrs(coord), frame)
    between = _itrs_between(target, source, frame.obstime, coord.obstime)
    itrs = _astropys_step(coord, between)
    return _move(itrs, frame, definition_of(itrs), target)


def _itrs_between(
    ours: FrameDefinition, astropys: FrameDefinition, our_time: Time, its_time: Time
) -> ITRS:
    """astropy takes dates that differ in UT1 alone for one, so that step is ours."""
    first, second = ours.origin, astropys.origin
    only_ut1_differs = not first.same_ut1(second) and first.same_time(second)
    return ITRS(obstime=its_time if only_ut1_differs else our_time)


def _as_itrs(frame: ITRS | TEME) -> ITRS:
    """Return a frame with the same origin and distances, for the checks."""
    if isinstance(frame, ITRS):
        return frame
    return ITRS(frame.data if frame.has_data else None, obstime=frame.obstime)


def _astropys_step(coord: ITRS | TEME, frame: ITRS | TEME) -> ITRS | TEME:
    if type(coord) is type(frame):
        source, target = definition_of(coord), definition_of(frame)
        if source.origin.coincides(target.origin):
            return frame.realize_frame(masked(coord.data, mask_of(frame.obstime)))
    return frame_transform_graph.get_transform(type(coord), type(frame))(coord, frame)
