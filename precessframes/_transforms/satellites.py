"""Changing the observer of a satellite, which is plain geometry.

The way through aberration would treat it as a distant body, and misplace it by
hundreds of metres.
"""

from itertools import pairwise
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseRepresentation
from astropy.utils.masked import get_data_and_mask

from .._astrometry.origin import Origin
from .._frames.base import FrameDefinition
from .._numerics.vectors import ZERO, dot
from .context import SATELLITES, distances_of
from .planning import as_geometric, as_routed, plan_route
from .representations import along_route


def satellites_among(
    data: BaseRepresentation,
    source: FrameDefinition,
    target: FrameDefinition,
) -> Any:
    """Return the rows within 100,000 km of the Earth, if the observer changes."""
    if not (source.origin.is_of_earth and target.origin.is_of_earth):
        return False
    start, end = as_routed(source, target)
    if start.origin.same_place(end.origin):
        return False
    origin = source.origin
    site = origin.gcrs_observer[0] if origin.gcrs_observer else origin.site or ZERO
    distances = distances_of(data)
    if np.any(abs(distances - SATELLITES) <= np.sqrt(dot(site, site))):
        geocentre = FrameDefinition(Origin(origin.kind, origin.obstime))
        position = by_geometry(data.without_differentials(), source, geocentre, True)
        distances = get_data_and_mask(position.norm())[0].to_value(u.m)
    return distances <= SATELLITES if np.size(distances) else False


def by_geometry(
    data: BaseRepresentation,
    source: FrameDefinition,
    target: FrameDefinition,
    prefer_cartesian: bool,
) -> BaseRepresentation:
    """Return the data as another observer has it, with no aberration between."""
    ends = [source, target]
    if source.origin.kind != target.origin.kind:
        # An astrometric place lacks its own observer's aberration.
        astrometric = source if source.origin.kind == "astrometric" else target
        origin = astrometric.origin._replace(kind="apparent")
        ends.insert(1, FrameDefinition(origin, model=astrometric.model))
    for start, end in pairwise(ends):
        is_plain = start.origin.kind == end.origin.kind
        if is_plain:
            start, end = as_geometric(start), as_geometric(end)
        route, mask = plan_route(
            start, end, bool(data.differentials), is_plain=is_plain
        )
        data = along_route(data, route, mask, prefer_cartesian)
    return data
