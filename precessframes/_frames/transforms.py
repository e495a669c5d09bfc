"""The one transform between our frames, the ICRS and the GCRS."""

from itertools import product

from astropy.coordinates import GCRS, ICRS, BaseCoordinateFrame, BaseRepresentation

from .._dates import mask_of
from .._models.ranges import check_dates
from .._quantities import common_shape, either_mask
from ..frames import GeocentricMeanOfDate, GeocentricTrueOfDate, MeanOfDate, TrueOfDate
from .base import OfDate
from .edges import add_edge
from .observers import change_observer, same_observer
from .orientation import Orientation, Rotation
from .radial_only import with_zero_proper_motion
from .vectors import masked, rotate


def transform(
    coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
) -> BaseCoordinateFrame:
    """Turn to the ICRS axes, change the observer if need be, turn to the new axes."""
    if frame.shape and coord.shape != frame.shape:
        shapes = {
            n: getattr(getattr(frame, n), "shape", ()) for n in frame.frame_attributes
        }
        common_shape(**{"the coordinate": coord.shape}, **shapes)
    source, target = (
        Orientation(end) if isinstance(end, OfDate) else None for end in (coord, frame)
    )
    ours = [end for end in (source, target) if end]
    check_dates(*((end.model, end.t) for end in ours))

    moving = bool(coord.data.differentials)
    leave = source.rotation(moving).inverse() if source else None
    enter = target.rotation(moving) if target else None
    if same_observer(coord, frame):
        data = _turn(
            coord.data, leave.then(enter) if leave and enter else leave or enter
        )
    else:
        data = _turn(change_observer(_turn(coord.data, leave), coord, frame), enter)

    times = [end.obstime for end in (coord, frame) if "obstime" in end.frame_attributes]
    mask = either_mask(*(end.mask for end in ours), *map(mask_of, times))
    if target is None:
        return frame.realize_frame(masked(with_zero_proper_motion(data), mask))
    return frame._holding(masked(data, mask))


def _turn(data: BaseRepresentation, rotation: Rotation | None) -> BaseRepresentation:
    return data if rotation is None else rotate(data, *rotation)


def register() -> None:
    """Link the frames to each other, the ICRS and the GCRS.

    Each edge costs what the way through the ICRS and the GCRS would, so that no
    other route changes and onward routes are astropy's own. An edge to the ITRS
    would reroute AltAz.
    """
    barycentric = (MeanOfDate, TrueOfDate)
    geocentric = (GeocentricMeanOfDate, GeocentricTrueOfDate)
    for group in (barycentric, geocentric):
        for source, target in product(group, group):
            add_edge(transform, source, target, priority=2)
    for ones, others, priority in (
        (barycentric, [ICRS], 1),
        (geocentric, [GCRS], 1),
        (geocentric, [ICRS], 2),
        (geocentric, barycentric, 3),
    ):
        for one, other in product(ones, others):
            add_edge(transform, one, other, priority)
            add_edge(transform, other, one, priority)
