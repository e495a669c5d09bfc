"""A base for frames, with what ``BaseCoordinateFrame`` lacks for ours."""

from typing import Any, Self, cast

from astropy.coordinates import (
    BaseCoordinateFrame,
    SkyOffsetFrame,
    frame_transform_graph,
)

from . import radial_only, sky_offsets


class PluginFrame(BaseCoordinateFrame):
    """A frame whose attributes may be plain strings, flags or None."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        if issubclass(cls, SkyOffsetFrame):
            sky_offsets.align_transforms(cast(type, cls))
        return super().__new__(cls)

    def __getattr__(self, name: str) -> Any:
        # Each transform asks for other frames' attributes, and for the shape before
        # there is one. astropy is slow to find that these are not components either.
        if (
            name in ("shape", "_shape")
            or name in frame_transform_graph.frame_attributes
        ):
            raise AttributeError(
                f"{type(self).__name__!r} object has no attribute {name!r}"
            )
        return super().__getattr__(name)

    def transform_to(self, new_frame: Any) -> Any:
        """Return this coordinate in another frame, as for any astropy frame."""
        target = getattr(new_frame, "frame", new_frame)
        # astropy refuses a velocity at another obstime, before our rules for dates.
        if self.has_data and self.data.differentials and hasattr(target, "obstime"):
            route = frame_transform_graph.get_transform(type(self), type(target))
            if route is not None:
                return route(self, target)
        return super().transform_to(new_frame)

    def replicate(self, copy: bool = False, **kwargs: Any) -> Self:
        """Return a replica of the frame, with any new attributes."""
        return super().replicate(copy, **self._uncopied(copy) | kwargs)

    def replicate_without_data(self, copy: bool = False, **kwargs: Any) -> Self:
        """Return a replica of the frame without data, with any new attributes."""
        return super().replicate_without_data(copy, **self._uncopied(copy) | kwargs)

    def realize_frame(self, data: Any, **kwargs: Any) -> Self:
        """Return a frame with these attributes and the given data."""
        uncopied = self._uncopied(kwargs.get("copy", False))
        return super().realize_frame(data, **uncopied | kwargs)

    def _uncopied(self, copy: bool) -> dict[str, Any]:
        """Return the attributes on which astropy would call a missing ``copy``."""
        if not copy:
            return {}
        given = given_attributes(self)
        return {name: x for name, x in given.items() if not hasattr(x, "copy")}


def restore_keywords(frame: PluginFrame, kwargs: dict[str, Any]) -> dict[str, Any]:
    """Return a frame's keywords, undoing what astropy did to them on the way."""
    if isinstance(frame, SkyOffsetFrame):
        of_origin = sky_offsets.origin_attributes(type(frame), kwargs)
        # astropy takes a None for "not given", and puts the source's value there.
        kwargs = of_origin | kwargs | {k: x for k, x in of_origin.items() if x is None}
    return radial_only.restore_components(frame, kwargs)


def given_attributes(frame: BaseCoordinateFrame) -> dict[str, Any]:
    """Return the attributes that were not left to their defaults."""
    return {
        name: getattr(frame, name)
        for name in frame.frame_attributes
        if not frame.is_frame_attr_default(name)
    }
