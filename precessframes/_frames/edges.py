"""Adding transforms to astropy's graph."""

from collections.abc import Callable
from typing import TypeAlias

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


def add_edge(
    func: Transform,
    source: type[BaseCoordinateFrame],
    target: type[BaseCoordinateFrame],
    priority: float = 1,
) -> None:
    """Register ``func``; between frames with no observer it is a pure rotation."""
    observed = any("obstime" in cls.frame_attributes for cls in (source, target))
    kind = FunctionTransform if observed else PureRotation
    kind(func, source, target, priority=priority).register(frame_transform_graph)
