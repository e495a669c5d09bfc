"""The one transform between our frames and the ICRS, GCRS and ITRS, and its edges."""

from collections.abc import Iterator
from itertools import product

from astropy.coordinates import (
    GCRS,
    ICRS,
    ITRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    frame_transform_graph,
)

from .._astropy.frames import holding
from .._astropy.graph import Edge, add_edges
from .._astropy.radial_only import AS_ANGLES, needs_angles, with_zero_proper_motion
from .._dates import mask_of
from .._frames.base import DECLARED, Barycentric, DeclaredFrame, Ground, placement_of
from .._quantities import common_shape
from .representations import carry, masked
from .routes import plan
from .unasked import warn_of_unasked


def transform(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Turn to the ICRS axes, change the observer if need be, turn to the new axes."""
    _check_shapes(coord, frame)
    source, target = placement_of(coord), placement_of(frame)
    assert source is not None
    assert target is not None
    route, mask, by_sky = plan(source, target, moving=bool(coord.data.differentials))
    if by_sky:
        warn_of_unasked((coord, source), (frame, target))
    is_cartesian = frame.default_representation is CartesianRepresentation
    data = carry(coord.data, route, mask, is_cartesian)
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


def _to_itrs(coord: BaseCoordinateFrame, frame: ITRS) -> ITRS:
    """Step to the ITRS of our own time, and leave any change of observer to astropy."""
    _check_shapes(coord, frame)
    return _within_itrs(transform(coord, ITRS(obstime=coord.obstime)), frame)


def _from_itrs(coord: ITRS, frame: BaseCoordinateFrame) -> BaseCoordinateFrame:
    _check_shapes(coord, frame)
    return transform(_within_itrs(coord, ITRS(obstime=frame.obstime)), frame)


def _within_itrs(coord: ITRS, frame: ITRS) -> ITRS:
    source, target = placement_of(coord), placement_of(frame)
    assert source is not None
    assert target is not None
    if source.viewpoint.coincides(target.viewpoint):
        return frame.realize_frame(masked(coord.data, mask_of(frame.obstime)))
    return frame_transform_graph.get_transform(ITRS, ITRS)(coord, frame)


def _edges() -> Iterator[Edge]:
    """Yield the edges.

    Each costs what the way through the ICRS and the GCRS would, so that no other
    route changes and onward routes are astropy's own. The ITRS costs a half more, so
    that it serves the ground frames for AltAz, HADec and TEME, and nothing else.
    """
    barycentric = [cls for cls in DECLARED if issubclass(cls, Barycentric)]
    near_earth = [cls for cls in DECLARED if cls not in barycentric]
    for group in (barycentric, near_earth):
        for source, target in product(group, group):
            yield Edge(transform, source, target, 2, only_turns=group is barycentric)
    for ones, others, priority, only_turns in (
        (barycentric, [ICRS], 1, True),
        (near_earth, [GCRS], 1, False),
        (near_earth, [ICRS], 2, False),
        (near_earth, barycentric, 3, False),
    ):
        for one, other in product(ones, others):
            yield Edge(transform, one, other, priority, only_turns)
            yield Edge(transform, other, one, priority, only_turns)
    for cls in DECLARED:
        if issubclass(cls, Ground):
            yield Edge(_to_itrs, cls, ITRS, 1.5)
            yield Edge(_from_itrs, ITRS, cls, 1.5)


def register() -> None:
    """Link every declared frame to the others and to astropy's."""
    add_edges(_edges())
