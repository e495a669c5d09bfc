"""Bare frames as plain mappings, for ASDF and for the YAML in ECSV and FITS headers."""

from typing import Any

from astropy.coordinates import BaseCoordinateFrame, SkyOffsetFrame
from astropy.io.misc.yaml import AstropyDumper, AstropyLoader

from .base import DECLARED

_YAML_TAG = "!precessframes.frame"


def to_node(frame: BaseCoordinateFrame) -> dict[str, Any]:
    attributes = {
        name: getattr(frame, name)
        for name in frame.frame_attributes
        if not frame.is_frame_attr_default(name)
    }
    node = {"frame": frame.name, "frame_attributes": attributes}
    return node | {"data": frame.data} if frame.has_data else node


def from_node(node: dict[str, Any]) -> BaseCoordinateFrame:
    frame_class = {cls.name: cls for cls in DECLARED}[node["frame"]]
    return frame_class(node.get("data"), **node["frame_attributes"])


def _from_yaml(loader: AstropyLoader, node: Any) -> BaseCoordinateFrame:
    return as_origin(from_node(loader.construct_mapping(node, deep=True)))


def as_origin(frame: BaseCoordinateFrame) -> BaseCoordinateFrame:
    """Return a frame that was read, having made the offset frame it may be centre of.

    astropy knows the name of an offset frame only once one has been made.
    """
    if frame.has_data:
        SkyOffsetFrame(origin=frame)
    return frame


def register_yaml() -> None:
    """Let tables store the origin of an offset frame."""
    AstropyLoader.add_constructor(_YAML_TAG, _from_yaml)
    for cls in DECLARED:
        AstropyDumper.add_representer(
            cls,
            lambda dumper, frame: dumper.represent_mapping(_YAML_TAG, to_node(frame)),
        )
