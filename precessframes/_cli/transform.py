"""Transform a position between the ICRS and the frames of date."""

import argparse
import re
from typing import Any

import astropy.units as u
from astropy.coordinates import ICRS, BaseCoordinateFrame, UnitSphericalRepresentation

from .._registry import DEFAULT_MODEL, get_model, name_key
from ..frames import GeocentricMeanOfDate, GeocentricTrueOfDate, MeanOfDate, TrueOfDate
from .parsing import DATE_HELP, add_scale_option, read_date, read_position

EXAMPLES = """\
  precessframes transform 06:45:08.917 -16:42:58.02 --date 2026-12-20
  precessframes transform 101.28715 -16.71612 --to apparent --date now
  precessframes transform 06:39:38 -16:32:47 --from mean --to icrs \\
      --date B1875 --model Newcomb
  precessframes transform 06:39:38 -16:32:47 --from mean --from-date B1875 \\
      --from-model Newcomb --to mean --date J2026.5

frames:
  icrs
  mean-of-date (mean), true-of-date (true)     barycentric: no aberration
  geocentric-mean-of-date                      seen from the Earth's centre
  geocentric-true-of-date (apparent)
"""

_FRAMES = {
    cls.name: cls
    for cls in (
        ICRS,
        MeanOfDate,
        TrueOfDate,
        GeocentricMeanOfDate,
        GeocentricTrueOfDate,
    )
} | {"mean": MeanOfDate, "true": TrueOfDate, "apparent": GeocentricTrueOfDate}


def _frame_class(name: str) -> type[BaseCoordinateFrame]:
    if name_key(name) not in _FRAMES:
        raise argparse.ArgumentTypeError(
            f"unknown frame {name!r}; choose from {', '.join(_FRAMES)}"
        )
    return _FRAMES[name_key(name)]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "position",
        nargs="+",
        metavar="RA DEC",
        help="sexagesimal (RA in hours), or plain numbers in degrees",
    )
    frame: dict[str, Any] = {"type": _frame_class, "metavar": "FRAME"}
    add("--from", dest="source", default="icrs", help="default: icrs", **frame)
    add(
        "--to",
        dest="target",
        help="default: true-of-date, or icrs with --from",
        **frame,
    )
    add("--date", help=DATE_HELP)
    add("--model", default=DEFAULT_MODEL, help=f"default: {DEFAULT_MODEL}")
    add("--from-date", metavar="DATE", help="the source's date, if it is not --date")
    add(
        "--from-model", metavar="MODEL", help="the source's model, if it is not --model"
    )
    add_scale_option(parser)


def run(args: argparse.Namespace) -> None:
    ra, dec = read_position(args.position)
    model = get_model(args.model).name
    if args.source is ICRS and (args.from_date or args.from_model):
        raise ValueError(
            "--from-date and --from-model need --from with a frame of date"
        )
    source_date = (
        ("--from-date", args.from_date) if args.from_date else ("--date", args.date)
    )
    source = _frame(args.source, *source_date, args.scale, args.from_model or model)
    target_class = args.target or (TrueOfDate if args.source is ICRS else ICRS)
    target = _frame(target_class, "--date", args.date, args.scale, model)
    result = source.realize_frame(UnitSphericalRepresentation(ra, dec)).transform_to(
        target
    )

    print(_describe(target))
    hours = result.ra.to_string(u.hourangle, sep=":", precision=6, pad=True)
    # Rounding may reach the full circle.
    hours, ra_degrees = re.sub("^24", "00", hours), round(result.ra.deg, 9) % 360
    degrees = result.dec.to_string(
        u.deg, sep=":", precision=5, pad=True, alwayssign=True
    )
    print(f"RA   {hours}  {ra_degrees:14.9f} deg")
    print(f"Dec  {degrees}  {result.dec.deg:+14.9f} deg")


def _date_attribute(frame: BaseCoordinateFrame) -> str:
    return "obstime" if "obstime" in frame.frame_attributes else "equinox"


def _frame(
    frame_class: type[BaseCoordinateFrame],
    option: str,
    date: str | None,
    scale: str,
    model: str,
) -> BaseCoordinateFrame:
    if frame_class is ICRS:
        return ICRS()
    if date is None:
        raise ValueError(f"{frame_class.__name__} needs {option}: {DATE_HELP}")
    dated = {_date_attribute(frame_class): read_date(date, scale, option)}
    return frame_class(precession_model=model, **dated)


def _describe(frame: BaseCoordinateFrame) -> str:
    if isinstance(frame, ICRS):
        return "ICRS"
    date = getattr(frame, _date_attribute(frame))
    return (
        f"{type(frame).__name__}, {date} {date.scale.upper()}, {frame.precession_model}"
    )
