"""Transform a direction or a state vector from one frame to another."""

import argparse
import re
from typing import Any

import astropy.units as u
from astropy.coordinates import (
    FK4,
    ICRS,
    BaseCoordinateFrame,
    BaseRADecFrame,
    CartesianDifferential,
    CartesianRepresentation,
    UnitSphericalRepresentation,
)

from .._frames.components import BaseHADecFrame
from .._frames.names import NamedFrame, find_frame
from .._input.positions import (
    DECLINATION,
    HOUR_ANGLE,
    LATITUDE,
    LONGITUDE,
    parse_angles,
    parse_position,
)
from .._theories.registry import DEFAULT_MODEL
from ..frames import EME2000, TrueEquatorMeanEquinox
from . import earth_orientation, star_motion
from .ends import build_frames, describe
from .parsing import DATE_HELP, add_scale_option, note, note_unused_scale, read_number
from .printing import DECIMALS, angle_lines, state_lines

EXAMPLES = """\
  precessframes transform 06:45:08.917 -16:42:58.02 --date 2026-12-20
  precessframes transform 101.28715 -16.71612 --to JNow --date now
  precessframes transform 06:39:38 -16:32:47 --from mean --to icrs \\
      --date B1875 --model IAU1976
  precessframes transform 06:42:56.7 -16:38:46 --from fk4 --to galactic
  precessframes transform 101.28715 -16.71612 --to apparent --date 2022-Jun-10 \\
      --model IAU1976 --observed-pole --site -70.4 -24.6 2635
  precessframes transform --from TEME --to ITRF --date 2004-097T07:51:28.386009 \\
      --state 5094.18016 6127.64466 6380.34453 -4.746131 0.785818 5.531931
  precessframes transform 14:15:39.672 +19:10:56.67 --to JNow --date 2014-06-01 \\
      --proper-motion -1093.39 -2000.06 --parallax 88.83 --epoch J2000
  precessframes transform 06:45:08.917 -16:42:58.02 --to horizontal \\
      --date 2024-01-15T03:00 --site -70.4 -24.6 2635
  precessframes transform --from ITRF --to LookAngles --date 2024-08-01 \\
      --site 10 45 0 --state 4727.5 833.6 4770.2 0 7.5 0

frames: see precessframes frames
"""


def _frame_name(name: str) -> NamedFrame:
    try:
        return find_frame(name)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "position",
        nargs="*",
        metavar="RA DEC",
        help="sexagesimal (RA or hour angle in hours), or plain numbers in degrees; "
        "in other frames a longitude and a latitude in degrees",
    )
    add("--state", nargs="+", metavar="N", help="or X Y Z, and perhaps VX VY VZ")
    add("--unit", choices=DECIMALS, help="of --state, per second (default: km)")
    frame: dict[str, Any] = {"type": _frame_name, "metavar": "FRAME"}
    add("--from", dest="source", help="default: icrs", **frame)
    add("--to", dest="target", help="default: true, or icrs with --from", **frame)
    add("--date", help=DATE_HELP)
    add("--model", help=f"default: {DEFAULT_MODEL}")
    add_scale_option(parser)
    # These abbreviated --date, --to and --scale before other options began alike.
    add("--d", dest="date", help=argparse.SUPPRESS)
    add("--t", dest="target", help=argparse.SUPPRESS, **frame)
    add_scale_option(parser, "--s", argparse.SUPPRESS)

    add = parser.add_argument_group("more about the frames").add_argument
    site: dict[str, Any] = {"nargs": 3, "metavar": ("LON", "LAT", "HEIGHT")}
    add(
        "--site",
        help="the observer, in degrees east and north (or as 48.1N 11.6E), and metres",
        **site,
    )
    add("--observed-pole", action="store_true", help="use the IERS's pole offsets")
    add("--fixed-equinox", metavar="DATE", help="freeze the axes, as for TOE")
    add("--equinox", metavar="DATE", help="of an FK4 or FK5 target")

    add = parser.add_argument_group("where the source differs").add_argument
    add("--from-date", metavar="DATE")
    add("--from-model", metavar="MODEL")
    add("--from-site", **site)
    add("--from-equinox", metavar="DATE", help="of an FK4 or FK5 source")

    star_motion.add_arguments(parser)
    earth_orientation.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    if bool(args.position) == bool(args.state):
        raise ValueError("give either a position, as RA DEC, or --state X Y Z")
    if args.state and not (args.source and args.target):
        raise ValueError("--state needs both --from and --to")
    if args.unit and not args.state:
        raise ValueError("--unit is that of --state")
    source_entry = args.source or find_frame("icrs")
    default = "true" if source_entry.cls is ICRS else "icrs"
    source, target = build_frames(
        args, source_entry, args.target or find_frame(default)
    )
    unit = args.unit or "km"
    if args.state:
        data = _read_state(args.state, u.Unit(unit))
    else:
        data = _read_direction(args.position, source)
    start, end = (earth_orientation.dated(frame, args) for frame in (source, target))
    with earth_orientation.in_force(args, source, target):
        result = _transform(star_motion.moved(start.realize_frame(data), args), end)
    dates = ("date", "from_date", "equinox", "from_equinox", "fixed_equinox", "epoch")
    note_unused_scale(args.scale, [getattr(args, name) for name in dates])
    lines = state_lines(result, unit) if args.state else angle_lines(result)
    print(describe(target), *lines, sep="\n")


def _read_direction(
    words: list[str], frame: BaseCoordinateFrame
) -> UnitSphericalRepresentation:
    if isinstance(frame, BaseRADecFrame):
        return UnitSphericalRepresentation(*parse_position(*words))
    if isinstance(frame, BaseHADecFrame):
        return UnitSphericalRepresentation(
            *parse_angles(words, HOUR_ANGLE, DECLINATION)
        )
    lon, lat = parse_angles(words, LONGITUDE, LATITUDE)
    typed = " ".join(words)
    is_sexagesimal = ":" in words[0] or len(typed.split()) == 6
    could_be_hours = (
        is_sexagesimal and 0 <= lon.deg < 24 and not re.search("[hd°]", typed)
    )
    if could_be_hours and isinstance(frame, EME2000 | TrueEquatorMeanEquinox):
        hours = (15 * lon).to_string(u.hourangle)
        note(
            f"in {type(frame).__name__} the first angle is in degrees, and was read as "
            f"{lon.deg:.6f} deg; for a right ascension in hours, write {hours}"
        )
    return UnitSphericalRepresentation(lon, lat)


def _read_state(words: list[str], unit: u.UnitBase) -> CartesianRepresentation:
    parts = [part.strip(",;") for part in " ".join(words).split()]
    numbers = [read_number(part, "a number of --state") for part in parts if part]
    if len(numbers) not in (3, 6):
        raise ValueError(f"--state takes 3 or 6 numbers, not {len(numbers)}")
    position = CartesianRepresentation(numbers[:3] * unit)
    if len(numbers) == 3:
        return position
    return position.with_differentials(CartesianDifferential(numbers[3:] * unit / u.s))


def _transform(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    if isinstance(coord, FK4) or isinstance(frame, FK4):
        # Else astropy would take the other frame's obstime for FK4's own.
        coord = coord.transform_to(ICRS())
    try:
        return coord.transform_to(frame)
    except NotImplementedError:
        raise ValueError("a velocity cannot go from one obstime to another") from None
