"""A base for frames, with what ``BaseCoordinateFrame`` lacks for ours."""

import sys
from copy import copy as shallow_copy
from typing import Any, Self, cast

from astropy.coordinates import (
    BaseCoordinateFrame,
    BaseRepresentation,
    CartesianRepresentation,
    SkyOffsetFrame,
    frame_transform_graph,
)

from . import sky_offsets
from .merging import NONE_STAND_IN, is_matching
from .radial_only import AS_ANGLES, drop_void_proper_motion, is_rebuilding_angles


class PluginFrame(BaseCoordinateFrame):
    """A frame whose attributes may be plain strings, flags or None."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        if issubclass(cls, SkyOffsetFrame):
            sky_offsets.align_transforms(cast(type, cls))
        return super().__new__(cls)

    def __getattr__(self, name: str) -> Any:
        # Each transform asks for other frames' attributes, and for the shape before
        # there is one. astropy is slow to find that these are not components either.
        if name == "shape" or name in frame_transform_graph.frame_attributes:
            raise AttributeError(
                f"{type(self).__name__!r} object has no attribute {name!r}"
            )
        return super().__getattr__(name)

    def is_frame_attr_default(self, attrnm: str) -> bool:
        """Return whether an attribute has its default because none was given."""
        return super().is_frame_attr_default(attrnm) and not (
            self.has_data and is_matching(sys._getframe(1))
        )

    def _replicate(self, data: Any, copy: bool = False, **kwargs: Any) -> Self:
        if copy:
            # astropy would call .copy() on these.
            for name in self.frame_attributes:
                value = getattr(self, name)
                if not (hasattr(value, "copy") or self.is_frame_attr_default(name)):
                    kwargs.setdefault(name, value)
        return super()._replicate(data, copy=copy, **kwargs)


def restore_keywords(frame: PluginFrame, kwargs: dict[str, Any]) -> dict[str, Any]:
    """Return a frame's keywords, undoing what astropy did to them on the way."""
    if isinstance(frame, SkyOffsetFrame):
        kwargs = sky_offsets.origin_attributes(type(frame), kwargs) | kwargs
    is_cartesian = frame.default_representation is CartesianRepresentation
    # The caller's caller is whoever is making the frame.
    if is_cartesian and is_rebuilding_angles(sys._getframe(2)):
        kwargs = AS_ANGLES | kwargs
    drop_void_proper_motion(kwargs)
    return {name: None if x is NONE_STAND_IN else x for name, x in kwargs.items()}


def given_attributes(frame: BaseCoordinateFrame) -> dict[str, Any]:
    """Return the attributes that were not left to their defaults."""
    return {
        name: getattr(frame, name)
        for name in frame.frame_attributes
        if not frame.is_frame_attr_default(name)
    }


def holding(frame: BaseCoordinateFrame, data: BaseRepresentation) -> Any:
    """Do as ``realize_frame``, without checking scalar attributes all over again."""
    if frame.shape or frame.has_data:
        return frame.realize_frame(data)
    new = shallow_copy(frame)
    new.__dict__.pop("cache", None)
    new._representation = dict(frame._representation)
    new._data, new._shape = data, data.shape
    return new
