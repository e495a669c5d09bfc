"""Offset frames whose origin is in one of our frames.

astropy's offset frames take neither the attributes of their origin nor a change of
attributes into account, which would centre them on the wrong date or model.
"""

from functools import cache
from typing import Any

from astropy.coordinates import (
    BaseCoordinateFrame,
    DynamicMatrixTransform,
    SkyOffsetFrame,
    frame_transform_graph,
)

from .._numerics.constants import Array
from .assumptions import assumption_error
from .graph import Edge, PureRotation, add_edges, direct_edge


def _base_class(offset_class: type) -> Any:
    """Return the class of the origin's frame, from which astropy derives this one."""
    return next(
        cls
        for cls in offset_class.__mro__
        if issubclass(cls, BaseCoordinateFrame) and not issubclass(cls, SkyOffsetFrame)
    )


def origin_attributes(offset_class: type, kwargs: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes that an offset frame inherits from its origin."""
    origin = getattr(kwargs.get("origin"), "frame", kwargs.get("origin"))
    base = _base_class(offset_class)
    if not isinstance(origin, base):
        return {}
    return {name: getattr(origin, name) for name in base.frame_attributes}


@cache
def align_transforms(offset_class: type) -> None:
    """Make transforms pass through the very frame that the offsets are defined in."""
    base = _base_class(offset_class)
    into, out_of = direct_edge(base, offset_class), direct_edge(offset_class, base)
    if not (
        isinstance(into, DynamicMatrixTransform)
        and isinstance(out_of, DynamicMatrixTransform)
    ):
        raise assumption_error(
            "an offset frame is linked to its origin's frame by two matrices"
        )
    onward = {
        cls: edge
        for cls in frame_transform_graph.frame_set
        if not issubclass(cls, SkyOffsetFrame) and (edge := direct_edge(base, cls))
    }
    edges = [_leaving(out_of, edge) for edge in onward.values()]
    # A user's subclass may have no transform to itself.
    if base in onward:
        edges.append(_entering(onward[base], into))
    if edges:
        add_edges(edges)


def _reference(offsets: BaseCoordinateFrame) -> BaseCoordinateFrame:
    """Return the frame that some offsets are defined in."""
    base = _base_class(type(offsets))
    return base(**{name: getattr(offsets, name) for name in base.frame_attributes})


def _entering(to_reference: Any, into: DynamicMatrixTransform) -> Edge:
    def transform(coord: BaseCoordinateFrame, offsets: BaseCoordinateFrame) -> Any:
        return into(to_reference(coord, _reference(offsets)), offsets)

    def matrix(coord: BaseCoordinateFrame, offsets: BaseCoordinateFrame) -> Array:
        reference = _reference(offsets)
        first = to_reference.matrix_func(coord, reference)
        return into.matrix_func(reference, offsets) @ first

    is_rotation = isinstance(to_reference, PureRotation)
    return Edge(transform, into.fromsys, into.tosys, 1, matrix if is_rotation else None)


def _leaving(out_of: DynamicMatrixTransform, onward: Any) -> Edge:
    def transform(offsets: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
        return onward(out_of(offsets, _reference(offsets)), frame)

    def matrix(offsets: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Array:
        reference = _reference(offsets)
        first = out_of.matrix_func(offsets, reference)
        return onward.matrix_func(reference, frame) @ first

    # A frame in between would mix the attributes of both ends, so undercut that route.
    priority = onward.priority + 0.5
    matrix_func = matrix if isinstance(onward, PureRotation) else None
    return Edge(transform, out_of.fromsys, onward.tosys, priority, matrix_func)
