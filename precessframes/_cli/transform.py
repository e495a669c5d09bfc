"""Transform a direction or a state vector from one frame to another."""

import argparse
import re
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import astropy.units as u
from astropy.coordinates import (
    FK4,
    ICRS,
    Angle,
    BaseCoordinateFrame,
    BaseRADecFrame,
    CartesianDifferential,
    CartesianRepresentation,
    UnitSphericalRepresentation,
)
from astropy.utils import iers

from .._frames.names import NamedFrame, find_frame
from .._input.positions import parse_lon_lat, parse_position
from .._theories.registry import DEFAULT_MODEL
from ..earth import read_eop
from .ends import build_frames, describe
from .parsing import DATE_HELP, add_scale_option, read_number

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

frames: see precessframes frames
"""

# Decimals that show 0.1 mm.
_DECIMALS = {"km": 7, "m": 4, "au": 15}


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
        help="sexagesimal (RA in hours), or plain numbers in degrees; in other frames "
        "a longitude and a latitude in degrees",
    )
    add("--state", nargs="+", metavar="N", help="or X Y Z, and perhaps VX VY VZ")
    add("--unit", choices=_DECIMALS, help="of --state, per second (default: km)")
    frame: dict[str, Any] = {"type": _frame_name, "metavar": "FRAME"}
    add("--from", dest="source", help="default: icrs", **frame)
    add("--to", dest="target", help="default: true, or icrs with --from", **frame)
    add("--date", help=DATE_HELP)
    add("--model", default=DEFAULT_MODEL, help=f"default: {DEFAULT_MODEL}")
    add_scale_option(parser)
    # These were whole abbreviations of --to and --scale before --tides and --site.
    add("--t", dest="target", help=argparse.SUPPRESS, **frame)
    add_scale_option(parser, "--s", argparse.SUPPRESS)

    add = parser.add_argument_group("more about the frames").add_argument
    site: dict[str, Any] = {"nargs": 3, "metavar": ("LON", "LAT", "HEIGHT")}
    add("--site", help="the observer, in degrees east and north, and metres", **site)
    add("--observed-pole", action="store_true", help="use the IERS's pole offsets")
    add("--fixed-equinox", metavar="DATE", help="freeze the axes, as for TOE")
    add("--equinox", metavar="DATE", help="of an FK4 or FK5 target")

    add = parser.add_argument_group("where the source differs").add_argument
    add("--from-date", metavar="DATE")
    add("--from-model", metavar="MODEL")
    add("--from-site", **site)
    add("--from-equinox", metavar="DATE", help="of an FK4 or FK5 source")

    add = parser.add_argument_group("Earth orientation").add_argument
    add("--eop", metavar="FILE", help="an IERS or CelesTrak file (default: astropy's)")
    add("--interpolation", help="linear (default) or cubic")
    add("--tides", help="IERS2010 or IERS1996")
    add("--offsets", help="dX_dY or dpsi_deps, if the file does not tell")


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
        read = parse_position if isinstance(source, BaseRADecFrame) else parse_lon_lat
        data = UnitSphericalRepresentation(*read(*args.position))
    with _earth_orientation(args):
        result = _transform(source.realize_frame(data), target)
    print(describe(target))
    print(*(_state_lines(result, unit) if args.state else _sky_lines(result)), sep="\n")


def _earth_orientation(args: argparse.Namespace) -> AbstractContextManager[Any]:
    options = {
        name: value
        for name in ("interpolation", "tides", "offsets")
        if (value := getattr(args, name))
    }
    if not (args.eop or options):
        return nullcontext()
    source = args.eop or iers.earth_orientation_table.get()
    return iers.earth_orientation_table.set(read_eop(source, **options))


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


def _state_lines(result: BaseCoordinateFrame, unit: str) -> list[str]:
    state = result.represent_as(CartesianRepresentation, CartesianDifferential)
    rows = [("r", state.xyz, unit, _DECIMALS[unit])]
    if state.differentials:
        rows += [
            ("v", state.differentials["s"].d_xyz, f"{unit}/s", _DECIMALS[unit] + 3)
        ]
    return [
        f"{label} "
        + "".join(f" {x:18.{decimals}f}" for x in vector.to_value(per))
        + f"  {per}"
        for label, vector, per, decimals in rows
    ]


def _sky_lines(result: BaseCoordinateFrame) -> list[str]:
    sky = result.data.represent_as(UnitSphericalRepresentation)
    is_equatorial = isinstance(result, BaseRADecFrame)
    labels = ("RA ", "Dec") if is_equatorial else ("Lon", "Lat")
    # Rounding may reach the full circle.
    if is_equatorial:
        lon = re.sub("^24", "00", _sexagesimal(sky.lon, u.hourangle, 6))
    else:
        lon = re.sub("^360", "00", _sexagesimal(sky.lon, u.deg, 5)).zfill(15)
    lat = _sexagesimal(sky.lat, u.deg, 5, alwayssign=True)
    return [
        f"{labels[0]}  {lon}  {round(sky.lon.deg, 9) % 360:14.9f} deg",
        f"{labels[1]}  {lat}  {sky.lat.deg:+14.9f} deg",
    ]


def _sexagesimal(angle: Angle, unit: u.UnitBase, decimals: int, **more: bool) -> str:
    return str(angle.to_string(unit, sep=":", precision=decimals, pad=True, **more))
