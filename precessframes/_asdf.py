"""Frames, and dates to the last bit, as nodes of an ASDF file.

The entry point, in ``_astropy/asdf_plugin``, calls these functions by name.
"""

from typing import Any

import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyCoord, frame_transform_graph
from astropy.time import Time

from ._astropy.assumptions import assumption_error
from ._astropy.times import OFFSETS
from ._frames.nodes import from_node, to_node

Node = dict[str, Any]

_STYLE = ("format", "precision", "out_subfmt")


class ExactTime:
    """Marks a Time as one for `time_to_node` to write."""

    def __init__(self, time: Time) -> None:
        self.time = time


def _with_exact_times(node: Node) -> Node:
    return {k: ExactTime(x) if isinstance(x, Time) else x for k, x in node.items()}


def skycoord_node(coord: SkyCoord, node: Node) -> Node:
    """Return asdf-astropy's node for a SkyCoord, with its dates marked."""
    for name in frame_transform_graph.frame_attributes:
        is_date = isinstance(getattr(coord, name, None), Time)
        if is_date and not isinstance(node.get(name), Time):
            raise assumption_error(
                "asdf-astropy lists a SkyCoord's dates by their names"
            )
    return _with_exact_times(node)


def frame_to_node(frame: BaseCoordinateFrame) -> Node:
    node = to_node(frame)
    return node | {"frame_attributes": _with_exact_times(node["frame_attributes"])}


def frame_from_node(node: Node) -> BaseCoordinateFrame:
    return from_node(node)


def _plain(values: Any) -> Any:
    return np.array(values) if np.ndim(values) else np.asarray(values).item()


def time_to_node(exact: ExactTime) -> Node:
    time = exact.time.unmasked
    node = {"jd1": _plain(time.jd1), "jd2": _plain(time.jd2), "scale": time.scale}
    node |= {name: getattr(time, name) for name in _STYLE}
    for name, find in OFFSETS.items():
        if (seconds := find(time)) is not None:
            node[name] = _plain(seconds)
    if time.location is not None:
        node["location"] = time.location
    if exact.time.masked:
        node["mask"] = _plain(exact.time.mask)
    return node


def time_from_node(node: Node) -> Time:
    jd1, jd2 = np.array(node["jd1"]), np.array(node["jd2"])
    if "mask" in node:
        jd1 = np.ma.array(jd1, mask=np.array(node["mask"]))
    where = {"scale": node["scale"], "location": node.get("location")}
    time = Time(jd1, jd2, format="jd", **where)
    for name in _STYLE:
        setattr(time, name, node[name])
    for name in OFFSETS.keys() & node.keys():
        setattr(time, name, np.array(node[name]))
    return time
