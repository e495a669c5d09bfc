"""Adding transforms to astropy's graph."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from astropy.coordinates import (
    BaseCoordinateFrame,
    CoordinateTransform,
    DynamicMatrixTransform,
    FunctionTransform,
    frame_transform_graph,
)
from astropy.coordinates.transformations.graph import trans_to_color

Transform: TypeAlias = Callable[
    [BaseCoordinateFrame, BaseCoordinateFrame], BaseCoordinateFrame
]


class PureRotation(DynamicMatrixTransform):
    """A function that only turns the axes. The base class tells `separation` so."""

    def __init__(
        self, func: Transform, fromsys: type, tosys: type, priority: float
    ) -> None:
        CoordinateTransform.__init__(self, fromsys, tosys, priority=priority)
        self.func = func

    def __call__(
        self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
    ) -> BaseCoordinateFrame:
        return self.func(coord, frame)


# to_dot_graph() looks a transform's exact class up here.
trans_to_color[PureRotation] = trans_to_color[DynamicMatrixTransform]


class Edge(NamedTuple):
    func: Transform
    source: type[BaseCoordinateFrame]
    target: type[BaseCoordinateFrame]
    priority: float = 1
    only_turns: bool = False


def add_edges(edges: Iterable[Edge]) -> None:
    """Register transforms.

    ``add_transform`` checks the names of every frame in the graph each time, which
    for two hundred edges would double the time to import. So it sees only the last.
    """
    for func, source, target, priority, only_turns in edges:
        kind = PureRotation if only_turns else FunctionTransform
        last = kind(func, source, target, priority)
        frame_transform_graph._graph[source][target] = last
    frame_transform_graph.invalidate_cache()
    last.register(frame_transform_graph)


def direct_edge(source: type, target: type) -> CoordinateTransform | None:
    """Return the transform from one class straight to another, if there is one."""
    return frame_transform_graph._graph[source].get(target)
