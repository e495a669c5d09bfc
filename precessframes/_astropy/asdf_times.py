"""Keeping a SkyCoord's dates whole in ASDF.

asdf-astropy writes a Time as its formatted value, which may be a day off, or be read
back in another scale, and it drops UT1 − UTC. Its converter for SkyCoord has no hook.
"""

from collections.abc import Callable
from typing import Any

from astropy.coordinates import SkyCoord

Node = dict[str, Any]


def edit_skycoord_nodes(edit: Callable[[SkyCoord, Node], Node]) -> None:
    """Have each SkyCoord's node pass through ``edit`` on its way to a file."""
    try:
        from asdf_astropy.converters.coordinates.sky_coord import SkyCoordConverter
    except ImportError:
        return
    write = vars(SkyCoordConverter).get("_unedited", SkyCoordConverter.to_yaml_tree)

    def to_yaml_tree(self: Any, coord: SkyCoord, tag: str, ctx: Any) -> Node:
        return edit(coord, write(self, coord, tag, ctx))

    SkyCoordConverter._unedited, SkyCoordConverter.to_yaml_tree = write, to_yaml_tree
