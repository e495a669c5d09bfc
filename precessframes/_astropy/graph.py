"""Adding transforms to astropy's graph."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from astropy.coordinates import (
    BaseCoordinateFrame,
    CoordinateTransform,
    DynamicMatrixTransform,
    FunctionTransform,
    frame_transform_graph,
)

from .._numerics.constants import Array

Transform: TypeAlias = Callable[
    [BaseCoordinateFrame, BaseCoordinateFrame], BaseCoordinateFrame
]
MatrixFunction: TypeAlias = Callable[[BaseCoordinateFrame, BaseCoordinateFrame], Array]


class Edge(NamedTuple):
    func: Transform
    source: type[BaseCoordinateFrame]
    target: type[BaseCoordinateFrame]
    priority: float = 1
    # For an edge that is a rotation and nothing else.
    matrix_func: MatrixFunction | None = None


class PureRotation(DynamicMatrixTransform):
    """A matrix transform that is applied by our own code, which keeps masks."""

    def __init__(self, edge: Edge) -> None:
        super().__init__(edge.matrix_func, edge.source, edge.target, edge.priority)
        self.func = edge.func

    def __call__(
        self, coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
    ) -> BaseCoordinateFrame:
        return self.func(coord, frame)


# to_dot_graph() looks a transform's exact class up here. No result depends on it.
with suppress(ImportError):
    from astropy.coordinates.transformations.graph import trans_to_color

    trans_to_color[PureRotation] = trans_to_color[DynamicMatrixTransform]


def add_edges(edges: Iterable[Edge]) -> None:
    """Register transforms.

    ``add_transform`` checks the names of every frame in the graph each time, which for
    all our edges would add over 100 ms to the import. So we write them into the graph,
    and go the public way only if that turns out to have no effect.
    """
    *others, last = map(_as_transform, edges)
    with suppress(AttributeError, LookupError, TypeError):
        for transform in others:
            frame_transform_graph._graph[transform.fromsys][transform.tosys] = transform
    frame_transform_graph.invalidate_cache()
    # This checks the names of all the frames, once.
    last.register(frame_transform_graph)
    if others and direct_edge(others[-1].fromsys, others[-1].tosys) is not others[-1]:
        for transform in others:
            transform.register(frame_transform_graph)


def _as_transform(edge: Edge) -> CoordinateTransform:
    if edge.matrix_func is None:
        return FunctionTransform(edge.func, edge.source, edge.target, edge.priority)
    return PureRotation(edge)


def direct_edge(source: type, target: type) -> CoordinateTransform | None:
    """Return the transform from one class straight to another, if there is one."""
    path, _ = frame_transform_graph.find_shortest_path(source, target)
    if path != [source, target]:
        return None
    return frame_transform_graph.get_transform(source, target).transforms[0]
