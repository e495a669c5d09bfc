"""Offset frames whose origin is in one of our frames.

astropy's offset frames take neither the attributes of their origin nor a change of
attributes into account, which would centre them on the wrong date or model.
"""

from functools import cache
from typing import Any

from astropy.coordinates import (
    BaseCoordinateFrame,
    SkyOffsetFrame,
    frame_transform_graph,
)

from .graph import Edge, PureRotation, add_edges, direct_edge


def _base_class(offset_class: type) -> Any:
    # astropy makes these classes with the bases (SkyOffsetFrame, the origin's frame).
    return offset_class.__bases__[-1]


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
    into, out_of = (
        frame_transform_graph.get_transform(*ends).transforms[0]
        for ends in ((base, offset_class), (offset_class, base))
    )
    onward = {
        cls: edge
        for cls in frame_transform_graph.frame_set
        if not issubclass(cls, SkyOffsetFrame) and (edge := direct_edge(base, cls))
    }

    def reference(offset: BaseCoordinateFrame) -> BaseCoordinateFrame:
        return base(**{name: getattr(offset, name) for name in base.frame_attributes})

    def enter(
        coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
    ) -> BaseCoordinateFrame:
        return into(onward[base](coord, reference(frame)), frame)

    def leave(
        coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
    ) -> BaseCoordinateFrame:
        return onward[type(frame)](out_of(coord, reference(coord)), frame)

    only_turns = isinstance(onward[base], PureRotation)
    # A frame in between would mix the attributes of both ends, so undercut that route.
    leaving = [
        Edge(
            leave,
            offset_class,
            cls,
            edge.priority + 0.5,
            isinstance(edge, PureRotation),
        )
        for cls, edge in onward.items()
    ]
    add_edges([Edge(enter, base, offset_class, only_turns=only_turns), *leaving])
