"""An ephemeris as one SkyCoord."""

from dataclasses import replace

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.utils.masked import Masked

from ..._frames.ends import Ends, build_frames
from ..._frames.names import find_frame
from ..._frames.request import Request
from ..._transforms.conversion import as_state
from ..source import Source, as_table
from .frame_names import frame_of
from .layout import ephemeris_of, is_about_the_earth, states_in
from .transform import check_request, dates_of, groups_of


def coord_of_ephemeris(source: Source, request: Request) -> SkyCoord:
    table, ephemeris = as_table(source), ephemeris_of(source.meta)
    assert ephemeris is not None
    check_request(request, ephemeris, table)
    segment, *others = (
        x for x, rows in groups_of(table, ephemeris) if rows.any() or not len(table)
    )
    entry = frame_of(segment)
    for each in (segment, *others):
        if not is_about_the_earth(each):
            raise ValueError(
                f"the states are about {each['metadata']['CENTER_NAME']}, which is the "
                "origin of no frame here; transform_table can turn their axes"
            )
        if frame_of(each)[2:] != entry[2:] or frame_of(each).cls is not entry.cls:
            raise ValueError(
                "the segments are in different frames, and a SkyCoord has one; "
                "transform_table takes them to one frame"
            )
    ends = Ends(entry, find_frame("ICRS"), "")
    frame, _ = build_frames(replace(request, obstime=dates_of(table)), ends)
    states = states_in(table)[:, :6]
    units = [u.km] * 3 + [u.km / u.s] * 3
    parts = [x * unit for x, unit in zip(np.nan_to_num(states).T, units, strict=False)]
    if np.isnan(states).any():
        parts = [Masked(x, np.isnan(y)) for x, y in zip(parts, states.T, strict=True)]
    return SkyCoord(frame.realize_frame(as_state(parts)))
