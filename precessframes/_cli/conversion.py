"""From the source's data to the result, for a typed position and a table alike."""

import argparse
import re
from typing import Any, NamedTuple

import astropy.units as u
from astropy.coordinates import (
    FK4,
    GCRS,
    ICRS,
    Angle,
    BaseCoordinateFrame,
    BaseRADecFrame,
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
)

from .._frames.components import BaseHADecFrame
from .._frames.names import NamedFrame, everyday_frame, find_frame
from .._input import positions
from .._input.names import name_key
from ..frames import EME2000, GeocentricMeanOfDate, TrueEquatorMeanEquinox
from . import earth_orientation
from .ends import build_frames
from .parsing import note
from .star_motion import Motion, moved

# Their components are x, y and z, but a direction in them is a right ascension.
CARTESIAN_EQUATORS = (EME2000, TrueEquatorMeanEquinox)


class Ends(NamedTuple):
    """What ``--from`` and ``--to`` name."""

    source: NamedFrame
    target: NamedFrame
    target_name: str


def named_frame(name: str, is_state: bool = False) -> NamedFrame:
    everyday = everyday_frame(name, is_state)
    return find_frame(name) if everyday is None else everyday[0]


def named_ends(args: argparse.Namespace, is_state: bool) -> Ends:
    """Return the two frames, and say how any everyday name was taken."""
    if is_state and not (args.source and args.target):
        raise ValueError("a state needs both --from and --to")
    source = named_frame(args.source or "icrs", is_state)
    name = args.target or ("true" if source.cls is ICRS else "icrs")
    ends = Ends(source, named_frame(name, is_state), name.strip())
    for typed in filter(None, (args.source, args.target)):
        if everyday := everyday_frame(typed, is_state):
            note(f"{typed} was taken as {everyday[1]}")
    if not is_state:
        _note_apparent_place(args.source, source)
    return ends


def _note_apparent_place(name: str | None, entry: NamedFrame) -> None:
    """Satellites' fixed axes are easily taken for those of a star catalogue."""
    is_fixed = entry.cls is GeocentricMeanOfDate and entry.implied
    if name_key(name or "") != "gcrs" and (is_fixed or entry.cls in (GCRS, EME2000)):
        catalogue = "FK4" if entry.names == ("M50",) else "ICRS"
        note(
            f"a direction in {name} is taken as an apparent place, with up to 21″ of "
            f"aberration in it; for a place from a catalogue, write --from {catalogue}"
        )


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
        note(
            f"in {entry.cls.__name__} the first angle is in degrees, and was read as "
            f"{lon.deg:.6f} deg; for a right ascension in hours, write {hours}"
        )


def as_state(components: list[u.Quantity]) -> CartesianRepresentation:
    """Return x, y and z, with their rates if there are six components."""
    rates = CartesianDifferential(*components[3:]) if components[3:] else None
    return CartesianRepresentation(*components[:3], differentials=rates)


def convert(
    args: argparse.Namespace, ends: Ends, data: BaseRepresentation, motion: Motion
) -> tuple[Any, BaseCoordinateFrame]:
    """Return the result, and the target with its dates as they were given."""
    source, target = build_frames(args, ends.source, ends.target, motion)
    earth_orientation.note_unused_delta_t(args, source, target)
    start, end = (earth_orientation.dated(frame, args) for frame in (source, target))
    coord = moved(start.realize_frame(data), motion, args)
    if isinstance(coord, FK4) or isinstance(end, FK4):
        # Else astropy would take the other frame's obstime for FK4's own.
        coord = coord.transform_to(ICRS())
    try:
        return coord.transform_to(end), target
    except NotImplementedError:
        raise ValueError("a velocity cannot go from one obstime to another") from None
