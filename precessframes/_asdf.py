"""The ASDF entry point.

Loading it imports the package, so a SkyCoord in our frames opens with no import by
the user. The converter stores bare frames, as asdf-astropy does for astropy's.
"""

from typing import Any

from astropy.coordinates import BaseCoordinateFrame

from . import frames


class _FrameConverter:
    tags = ("asdf://precessframes/tags/frame-1.0.0",)
    types = tuple(getattr(frames, name) for name in frames.__all__)

    def to_yaml_tree(
        self, frame: BaseCoordinateFrame, tag: str, ctx: Any
    ) -> dict[str, Any]:
        attributes = {
            name: getattr(frame, name)
            for name in frame.frame_attributes
            if not frame.is_frame_attr_default(name)
        }
        node = {"frame": frame.name, "frame_attributes": attributes}
        return node | {"data": frame.data} if frame.has_data else node

    def from_yaml_tree(
        self, node: dict[str, Any], tag: str, ctx: Any
    ) -> BaseCoordinateFrame:
        frame_class = {cls.name: cls for cls in self.types}[node["frame"]]
        return frame_class(node.get("data"), **node["frame_attributes"])


class _Extension:
    extension_uri = "asdf://precessframes/extensions/frames-1.0.0"
    converters = (_FrameConverter(),)
    tags = _FrameConverter.tags


def get_extensions() -> list[_Extension]:
    """Return what the ``asdf.extensions`` entry point provides."""
    return [_Extension()]
