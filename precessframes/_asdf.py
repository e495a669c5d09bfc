"""The ASDF entry point.

Loading it imports the package, so a SkyCoord in our frames opens with no import by
the user. The converters store bare frames, and dates to the last bit.
"""

from typing import Any

import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyCoord
from astropy.time import Time

from ._astropy.asdf_times import Node, edit_skycoord_nodes
from ._astropy.times import own_tdb_tt, own_ut1_utc
from ._frames.base import DECLARED, DeclaredFrame
from ._frames.nodes import from_node, to_node

_STYLE = ("format", "precision", "out_subfmt")
_OFFSETS = {"delta_ut1_utc": own_ut1_utc, "delta_tdb_tt": own_tdb_tt}


class _ExactTime:
    """Marks a Time as one for `_TimeConverter` to write."""

    def __init__(self, time: Time) -> None:
        self.time = time


def _with_exact_times(node: Node) -> Node:
    return {k: _ExactTime(x) if isinstance(x, Time) else x for k, x in node.items()}


def _edit_skycoord(coord: SkyCoord, node: Node) -> Node:
    # Other coordinates must stay readable without this package.
    is_ours = isinstance(coord.frame, DeclaredFrame) or "precession_model" in node
    return _with_exact_times(node) if is_ours else node


def _plain(values: Any) -> Any:
    return np.array(values) if np.ndim(values) else np.asarray(values).item()


class _TimeConverter:
    tags = ("asdf://precessframes/tags/time-1.0.0",)
    types = (_ExactTime,)

    def to_yaml_tree(self, exact: _ExactTime, tag: str, ctx: Any) -> Node:
        time = exact.time.unmasked
        node = {"jd1": _plain(time.jd1), "jd2": _plain(time.jd2), "scale": time.scale}
        node |= {name: getattr(time, name) for name in _STYLE}
        for name, find in _OFFSETS.items():
            if (seconds := find(time)) is not None:
                node[name] = _plain(seconds)
        if time.location is not None:
            node["location"] = time.location
        return node | {"mask": _plain(exact.time.mask)} if exact.time.masked else node

    def from_yaml_tree(self, node: Node, tag: str, ctx: Any) -> Time:
        jd1, jd2 = np.array(node["jd1"]), np.array(node["jd2"])
        if "mask" in node:
            jd1 = np.ma.array(jd1, mask=np.array(node["mask"]))
        where = {"scale": node["scale"], "location": node.get("location")}
        time = Time(jd1, jd2, format="jd", **where)
        for name in _STYLE:
            setattr(time, name, node[name])
        for name in _OFFSETS.keys() & node.keys():
            setattr(time, name, np.array(node[name]))
        return time


class _FrameConverter:
    tags = ("asdf://precessframes/tags/frame-1.0.0",)
    types = tuple(DECLARED)

    def to_yaml_tree(self, frame: BaseCoordinateFrame, tag: str, ctx: Any) -> Node:
        node = to_node(frame)
        return node | {"frame_attributes": _with_exact_times(node["frame_attributes"])}

    def from_yaml_tree(self, node: Node, tag: str, ctx: Any) -> BaseCoordinateFrame:
        return from_node(node)


class _Extension:
    def __init__(self, name: str, converter: _FrameConverter | _TimeConverter) -> None:
        self.extension_uri = f"asdf://precessframes/extensions/{name}"
        self.converters, self.tags = (converter,), converter.tags


def get_extensions() -> list[_Extension]:
    """Return what the ``asdf.extensions`` entry point provides."""
    edit_skycoord_nodes(_edit_skycoord)
    return [
        _Extension("frames-1.0.0", _FrameConverter()),
        _Extension("times-1.0.0", _TimeConverter()),
    ]
