"""The one transform between our frames, and between them and astropy's."""

from contextlib import nullcontext
from typing import Any

import numpy as np
from astropy.coordinates import (
    ITRS,
    AltAz,
    BaseCoordinateFrame,
    BaseRepresentation,
    CartesianRepresentation,
    HADec,
    UnitSphericalCosLatDifferential,
    UnitSphericalRepresentation,
    frame_transform_graph,
)

from .._astrometry.route import SOLAR_SYSTEM
from .._astropy.callers import Request, current_request
from .._astropy.radial_only import realize, with_zero_proper_motion
from .._astropy.times import no_dubious_year
from .._dates.copies import mask_of, may_be_dubious
from .._dates.scales import same_instants
from .._frames.base import FrameDefinition, definition_of
from .._input.quantities import common_shape, with_mask
from .._numerics.constants import Array
from .._numerics.vectors import IDENTITY
from .context import End, TransformContext
from .in_blocks import in_blocks
from .inheritance import inherit
from .planning import plan_route
from .refusals import NO_DELAY, refuse_what_is_in_doubt
from .representations import (
    along_route,
    has_proper_motion,
    is_direction,
    masked,
    rows_of,
)
from .satellites import by_geometry, satellites_among
from .star_motion import FK4_FRAMES, from_fk4, julian_years


def resolved(
    coord: BaseCoordinateFrame,
    frame: BaseCoordinateFrame,
    request: Request | None = None,
) -> TransformContext:
    """Return the two ends as they are meant, or raise. Every rule applies here."""
    context = TransformContext(coord, frame, request)
    inherit(context)
    refuse_what_is_in_doubt(context)
    return context


def transform(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Rotate to the ICRS axes, change the origin if need be, rotate to new axes."""
    _check_shapes(coord, frame)
    context = resolved(coord, frame, current_request())
    # ERFA's doubt is about UTC, which the table of ΔT replaces.
    times = [
        end.origin.obstime for end in context.ends if end.origin.obstime is not None
    ]
    with no_dubious_year() if any(map(may_be_dubious, times)) else nullcontext():
        return _moved(context, coord)


def _moved(context: TransformContext, coord: BaseCoordinateFrame) -> Any:
    source, target = context.ends
    data, epoch = coord.data, _epoch(context)
    start, end = source.definition, target.definition
    if isinstance(coord, FK4_FRAMES):
        data, epoch = from_fk4(coord, is_star=not context.any_within(SOLAR_SYSTEM))
    if _refracts(source):
        data = _astropys_step(source.frame.realize_frame(data), _itrs_at(source))
        start = _in_the_itrs(source)
    if _refracts(target):
        end = _in_the_itrs(target)
    is_cartesian = target.frame.default_representation is CartesianRepresentation
    years = _years_since(epoch, target) if has_proper_motion(data) else None
    result = in_blocks(_carried, data, start, end, years, is_cartesian)
    if epoch is not None and years is not None:
        result = masked(result, mask_of(epoch))
    if not target.is_ours:
        result = with_zero_proper_motion(result)
    if _refracts(target):
        result = _astropys_step(_itrs_at(target).realize_frame(result), target.frame)
    return realize(target.frame, result)


def _carried(
    data: BaseRepresentation,
    start: FrameDefinition,
    end: FrameDefinition,
    years: Array | None,
    is_cartesian: bool,
) -> BaseRepresentation:
    is_near = satellites_among(data, start, end)
    if np.all(is_near):
        return by_geometry(data, start, end, is_cartesian)
    rates = bool(data.differentials)
    route, mask = plan_route(start, end, rates, is_direction(data), years)
    result = along_route(data, route, mask, is_cartesian)
    if not np.any(is_near):
        return result
    return rows_of(is_near, by_geometry(data, start, end, is_cartesian), result)


def _epoch(context: TransformContext) -> Any:
    """Return the date at which the source is where it is, if the user gave one."""
    if not has_proper_motion(context.data):
        return None
    if context.source.origin.obstime is None:
        return context.skycoord_obstime()
    return context.source.given_date()


def _years_since(epoch: Any, target: End) -> Array | None:
    """Return the Julian years by which to move the stars, if there are any."""
    if epoch is None or target.origin.obstime is None:
        return None
    date = target.given_date()
    if date is None or same_instants(epoch, date, NO_DELAY):
        return None
    return julian_years(target.origin.obstime) - julian_years(epoch)


def _refracts(end: End) -> bool:
    return isinstance(end.frame, AltAz | HADec) and bool(
        np.any(end.frame.pressure.value)
    )


def _itrs_at(end: End) -> ITRS:
    """From the ITRS at its site, astropy's step is a rotation and refraction alone."""
    return ITRS(obstime=end.frame.obstime, location=end.frame.location)


def _in_the_itrs(end: End) -> FrameDefinition:
    axes = definition_of(_itrs_at(end)).axes
    return end.definition._replace(axes=axes, site_of_axes=None)


def _astropys_step(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseRepresentation:
    step = frame_transform_graph.get_transform(type(coord), type(frame))
    data = step(coord, frame).data
    if not is_direction(coord.data):
        return data
    rates = UnitSphericalCosLatDifferential if data.differentials else None
    return data.represent_as(UnitSphericalRepresentation, rates)


def rotation_matrix(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Array:
    """Return the matrix of an edge between barycentric frames, for other packages."""
    source, target = resolved(coord, frame).ends
    route, mask = plan_route(source.definition, target.definition, rates=False)
    rotation = IDENTITY if route.enter is None else route.enter
    return with_mask(rotation.matrix(), mask, 2)


def _check_shapes(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> None:
    if frame.shape and coord.shape != frame.shape:
        shapes = {
            n: getattr(getattr(frame, n), "shape", ()) for n in frame.frame_attributes
        }
        common_shape(**{"the coordinate": coord.shape}, **shapes)
