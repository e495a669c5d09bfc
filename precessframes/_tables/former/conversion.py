"""From the source's data to the result, for a typed position and a table alike."""

import re
from typing import Any

import astropy.units as u
from astropy.coordinates import (
    FK4,
    ICRS,
    Angle,
    BaseCoordinateFrame,
    BaseRADecFrame,
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
)
from astropy.time import Time

from ..._astropy.frames import given_attributes
from ..._frames.base import Terrestrial
from ..._frames.components import BaseHADecFrame
from ..._frames.ends import Ends, build_frames
from ..._frames.names import NamedFrame, find_frame
from ..._frames.request import Request
from ..._input import positions
from ..._input.wording import argument, caution
from .star_motion import Motion, moved

# Their components are x, y and z, but a direction in them is a right ascension.
CARTESIAN_EQUATORS = (find_frame("EME2000").cls, find_frame("TEME").cls)


def coordinates_of(entry: NamedFrame) -> tuple[positions.Coordinate, ...]:
    """Return how the two angles of a direction are written in a frame."""
    if issubclass(entry.cls, BaseRADecFrame):
        return positions.RIGHT_ASCENSION, positions.DECLINATION
    if issubclass(entry.cls, BaseHADecFrame):
        return positions.HOUR_ANGLE, positions.DECLINATION
    return positions.LONGITUDE, positions.LATITUDE


def note_degrees_for_hours(
    entry: NamedFrame, first: positions.Coordinate, typed: str, lon: Angle
) -> None:
    is_sexagesimal = ":" in typed.split()[0] or len(typed.split()) == 6
    could_be_hours = (
        is_sexagesimal and 0 <= lon.deg < 24 and not re.search("[hd°]", typed)
    )
    if (
        could_be_hours
        and first is positions.LONGITUDE
        and entry.cls in CARTESIAN_EQUATORS
    ):
        hours = (15 * lon).to_string(u.hourangle)
        caution(
            f"in {entry.cls.__name__} the first angle is in degrees, and was read as "
            f"{lon.deg:.6f} deg; for a right ascension in hours, write {hours}"
        )


def as_state(components: list[u.Quantity]) -> CartesianRepresentation:
    """Return x, y and z, with their rates if there are six components."""
    rates = CartesianDifferential(*components[3:]) if components[3:] else None
    return CartesianRepresentation(*components[:3], differentials=rates)


def convert(
    request: Request, ends: Ends, data: BaseRepresentation, motion: Motion
) -> tuple[Any, BaseCoordinateFrame]:
    """Return the result, and the target with its dates as they were given."""
    source, target = build_frames(request, ends, motion.pmra is not None)
    note_unused_delta_t(request, source, target)
    start, end = (dated(frame, request) for frame in (source, target))
    coord = moved(start.realize_frame(data), motion, request)
    if isinstance(coord, FK4) or isinstance(end, FK4):
        # Else astropy would take the other frame's obstime for FK4's own.
        coord = coord.transform_to(ICRS())
    try:
        return coord.transform_to(end), target
    except NotImplementedError:
        raise ValueError("a velocity cannot go from one obstime to another") from None


def note_unused_delta_t(request: Request, *frames: BaseCoordinateFrame) -> None:
    if request.delta_t is not None and not any(map(_needs_ut1, frames)):
        caution(f"{argument('delta_t')} had no effect: neither frame needs UT1")


def dated(frame: BaseCoordinateFrame, request: Request) -> BaseCoordinateFrame:
    """Return a frame whose dates carry any ΔT, where that has a bearing."""
    dates = {
        name: request.with_delta_t(date)
        for name, date in _dates(frame).items()
        if name == "obstime" or date.scale == "ut1"
    }
    return frame.replicate_without_data(**dates)


def _dates(frame: BaseCoordinateFrame) -> dict[str, Time]:
    return {k: x for k, x in given_attributes(frame).items() if isinstance(x, Time)}


def _needs_ut1(frame: BaseCoordinateFrame) -> bool:
    rotates = isinstance(frame, Terrestrial) or "location" in given_attributes(frame)
    return rotates or any(date.scale == "ut1" for date in _dates(frame).values())
