"""Transform a direction or a state vector from one frame to another."""

import argparse
from typing import Any

import astropy.units as u
from astropy.coordinates import CartesianRepresentation, UnitSphericalRepresentation

from .._frames.names import NamedFrame
from .._input.positions import parse_angles
from .._theories.registry import DEFAULT_MODEL
from . import earth_orientation, star_motion
from .conversion import (
    as_state,
    convert,
    coordinates_of,
    named_ends,
    named_frame,
    note_degrees_for_hours,
)
from .ends import describe
from .parsing import DATE_HELP, add_scale_option, note_unused_scale, read_number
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


def _frame_name(name: str) -> str:
    try:
        named_frame(name)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return name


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
    if args.unit and not args.state:
        raise ValueError("--unit is that of --state")
    ends, unit = named_ends(args, bool(args.state)), args.unit or "km"
    if args.state:
        data = _read_state(args.state, u.Unit(unit))
    else:
        data = _read_direction(args.position, ends.source)
    motion = star_motion.typed_motion(args, ends.source.cls, bool(args.state))
    star_motion.note_unused(args, motion, ends.source.cls)
    with earth_orientation.in_force(args):
        result, target = convert(args, ends, data, motion)
    dates = ("date", "from_date", "equinox", "from_equinox", "fixed_equinox", "epoch")
    note_unused_scale(args.scale, [getattr(args, name) for name in dates])
    lines = state_lines(result, unit) if args.state else angle_lines(result)
    print(describe(target), *lines, sep="\n")


def _read_direction(words: list[str], frame: NamedFrame) -> UnitSphericalRepresentation:
    lon, lat = parse_angles(words, *coordinates_of(frame))
    note_degrees_for_hours(frame, " ".join(words), lon)
    return UnitSphericalRepresentation(lon, lat)


def _read_state(words: list[str], unit: u.UnitBase) -> CartesianRepresentation:
    parts = [part.strip(",;") for part in " ".join(words).split()]
    numbers = [read_number(part, "a number of --state") for part in parts if part]
    if len(numbers) not in (3, 6):
        raise ValueError(f"--state takes 3 or 6 numbers, not {len(numbers)}")
    units = [unit] * 3 + [unit / u.s] * 3
    return as_state([x * unit for x, unit in zip(numbers, units, strict=False)])
