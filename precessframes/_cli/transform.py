"""Transform a direction, a state vector or a table of them to another frame."""

import argparse
import os
import re
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    CartesianRepresentation,
    EarthLocation,
    UnitSphericalRepresentation,
)

from .._frames.angles import angles_of
from .._frames.ends import (
    DATE_EXAMPLES,
    named_ends,
    refuse_satellites_axes,
)
from .._frames.names import named_frame
from .._frames.request import ColumnChoice, Request
from .._frames.spec import FrameSpec
from .._input.columns import shown
from .._input.positions import parse_angles
from .._input.wording import no_effect
from .._tables.batch import Batch
from .._tables.choice import KEYS
from .._tables.io.formats import OUTPUT_FORMATS, output_format, write
from .._tables.io.output import output_file
from .._tables.io.registry import FORMATS
from .._tables.results import DECIMALS
from .._tables.states import refuse_doubtful_km
from .._tables.transform import single_row
from .._tables.units import unit_of
from .._theories.registry import DEFAULT_MODEL
from .._transforms.conversion import (
    Converted,
    as_state,
    convert,
    given_motion,
    refuse_unused_motion,
)
from . import earth_orientation, table
from .parsing import add_scale_option, read_number, read_site, refuse_unused_scale
from .printing import motion_lines, result_lines

EXAMPLES = """\
  precessframes transform 06:45:08.917 -16:42:58.02 --to true --date 2026-12-20
  precessframes transform 101.28715 -16.71612 --to JNow --date now
  precessframes transform 18:36:56.336 +38:47:01.28 --from J2000 --to B1950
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

an ephemeris: precessframes transform orbit.sp3 --to EME2000 --step 30 --output a.oem
a table: precessframes transform stars.csv --from J2000 --to JNow --date now
frames: see precessframes frames
"""


_SITE: dict[str, Any] = {"nargs": "+", "metavar": ("LON LAT", "HEIGHT")}
# In au a second, 1% of the speed of light. In au a day it would be 35 m/s.
_FASTEST = 2e-5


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
        "in other frames a longitude and a latitude in degrees. Or a FILE with a table "
        "of positions or states, or - for standard input",
    )
    add(
        "--state",
        nargs="+",
        metavar="N",
        help="a state vector in place of a position: X Y Z, and perhaps VX VY VZ",
    )
    add(
        "--unit",
        choices=DECIMALS,
        help="the length unit of a state, whose velocity is per second (default: km)",
    )
    frame: dict[str, Any] = {"type": _frame_name, "metavar": "FRAME"}
    add(
        "--from",
        dest="source",
        help="the source frame (default: the one that a file declares, or icrs)",
        **frame,
    )
    add(
        "--to",
        dest="target",
        action="append",
        help="the target frame (default with --from: icrs); may be repeated",
        **frame,
    )
    add("--date", help=f"the date, {DATE_EXAMPLES}")
    add("--model", help=f"the precession-nutation model (default: {DEFAULT_MODEL})")
    add_scale_option(parser)

    add = parser.add_argument_group("more about the frames").add_argument
    add(
        "--site",
        help="the observer, in degrees east and north (or as 48.1N 11.6E), and metres "
        "(default: 0); or geocentric X Y Z, in metres or km",
        **_SITE,
    )
    add("--observed-pole", action="store_true", help="use the IERS's pole offsets")
    add(
        "--fixed-equinox",
        metavar="DATE",
        help="freeze the axes at this date, as for TOE",
    )
    add("--equinox", metavar="DATE", help="the equinox of an FK4 or FK5 target")

    add = parser.add_argument_group("refraction, by astropy's formula").add_argument
    add("--pressure", metavar="HPA", help="the pressure at the site (default: no air)")
    add("--temperature", metavar="CELSIUS", help="the temperature (default: 0)")
    add(
        "--humidity",
        metavar="FRACTION",
        help="the relative humidity, from 0 to 1 (default: 0)",
    )
    add(
        "--wavelength",
        metavar="NM",
        help="in nm, or in µm if under 100, or with its unit (default: 1000)",
    )

    add_source_arguments(parser)
    add_reading_arguments(parser)
    _add_result_arguments(parser)
    add_motion_arguments(parser)
    earth_orientation.add_arguments(parser)


def add_motion_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "a star's motion, from --epoch to --date"
    ).add_argument
    add(
        "--proper-motion",
        "--pm",
        nargs=2,
        metavar=("PM_RA_COSDEC", "PM_DEC"),
        help="the proper motion in mas a year, the first times cos(Dec)",
    )
    add("--parallax", metavar="MAS", help="the parallax in mas")
    add("--radial-velocity", "--rv", metavar="KM_S", help="the radial velocity in km/s")
    add(
        "--epoch",
        metavar="DATE",
        help="the epoch of the position, such as J2016 (default in FK4: its equinox)",
    )


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("where the source differs").add_argument
    add("--from-date", metavar="DATE", help="the date of the source")
    add("--from-model", metavar="MODEL", help="the model of the source")
    add("--from-site", help="the site of the source", **_SITE)
    add("--from-equinox", metavar="DATE", help="the equinox of an FK4 or FK5 source")


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a table").add_argument
    add(
        "--columns",
        metavar="KEY=COLUMN,...",
        help="the columns, where the header does not tell. Keys: ra dec, or lon lat; "
        "x y z vx vy vz; date; equinox; pmra pmdec, or pm pa; parallax rv epoch; "
        "distance; height; frame. A column is a name, a number from 1, or parts such "
        "as 4-6 or DATE+UT, and may end in :UNIT",
    )
    add(
        "--table",
        metavar="N",
        help="one of several tables in the file, by its number from 1 or its name",
    )
    add(
        "--input-format",
        metavar="FORMAT",
        help=f"the format, if it is not recognised: {', '.join(FORMATS)}",
    )
    add(
        "--delimiter",
        metavar="CHARACTER",
        help="the delimiter of plain text: a character, tab or space",
    )
    add(
        "--encoding",
        metavar="NAME",
        help="the encoding of the files, such as cp1252 or utf-16 (default: utf-8)",
    )
    add("--readme", metavar="FILE", help="the ReadMe that describes a CDS data file")


def _add_result_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the result").add_argument
    add(
        "--sexagesimal",
        action="store_true",
        help="write sexagesimal angles, not degrees",
    )
    add(
        "--with-motion", action="store_true", help="add the stars' motion in the target"
    )
    add(
        "--infer-types",
        action="store_true",
        help="store text as numbers where nothing is lost",
    )
    add("--output", metavar="FILE", help="the file to write (default: standard output)")
    add("--overwrite", action="store_true", help="let --output replace a file")
    add(
        "--format",
        choices=OUTPUT_FORMATS,
        help="the output format (default: by the extension of --output, or csv)",
    )

    add = parser.add_argument_group("an ephemeris").add_argument
    add(
        "--object",
        metavar="NAME",
        help="one of its objects, or the name to write in an OEM or an STK file",
    )
    add("--origin", metavar="NAME", help="take only the states about this body")
    add("--step", metavar="SECONDS", help="interpolate its states to this step")
    table.add_degree_option(add)


def separate_position(args: argparse.Namespace) -> None:
    """Take the position back from an option that has swallowed it."""
    for name in ("site", "from_site"):
        if words := getattr(args, name):
            _separate_site_from_position(args, name, words)
    if args.eop and not (args.position or args.state):
        _separate_files_from_position(args)
    if bool(args.position) == bool(args.state):
        raise ValueError("give either a position, as RA DEC, a file, or --state X Y Z")


def run(args: argparse.Namespace) -> None:
    separate_position(args)
    _refuse_idle_options(args)
    is_table = len(args.position) == 1 and is_a_file(args.position[0])
    dates = ("date", "from_date", "equinox", "from_equinox", "fixed_equinox", "epoch")
    if args.date or not is_table:
        refuse_unused_scale(args.scale, [getattr(args, name) for name in dates])
    if is_table:
        table.run(args, requests_of(args), args.position[0])
    else:
        _run_typed(args)


def _refuse_idle_options(args: argparse.Namespace) -> None:
    if not (args.source or args.target or args.step):
        raise ValueError(
            "give --to: JNow for the apparent place that a telescope needs, or true "
            "for the true equator and equinox alone, which differ by up to 21″"
        )
    if args.overwrite and not args.output:
        raise no_effect("overwrite", "there is no --output")
    if args.degree is not None and not args.step:
        raise no_effect("degree", "there is no --step")
    if args.sexagesimal and args.state and not args.format and not args.output:
        raise no_effect("sexagesimal", "a state is printed as it is")


def _refuse_options_of_files(args: argparse.Namespace) -> None:
    if args.unit and not args.state:
        raise ValueError("--unit is that of --state")
    for name in (
        "columns",
        "table",
        "input_format",
        "delimiter",
        "readme",
        "origin",
        "step",
    ):
        if getattr(args, name):
            raise ValueError(
                f"--{name.replace('_', '-')} is for a file, not a typed position"
            )
    if args.encoding and not args.eop:
        raise no_effect("encoding", "no file is read")


def requests_of(args: argparse.Namespace) -> list[Request]:
    request = request_of(args)
    targets = args.target or [None]
    if len(set(targets)) < len(targets):
        raise ValueError("--to names one frame twice; leave one of them out")
    return [replace(request, to=x, targets=len(targets)) for x in targets]


def request_of(args: argparse.Namespace) -> Request:
    def quantity(text: str | None, meaning: str, unit: u.UnitBase) -> Any:
        return read_number(text, meaning) * unit if text else None

    motion = [read_number(x, "a proper motion") for x in args.proper_motion or ()]
    delta_t = args.delta_t and read_number(args.delta_t, "TT − UT1 in seconds")
    return Request(
        frame=args.source,
        obstime=args.date,
        precession_model=args.model,
        location=read_site(args.site),
        fixed_equinox=args.fixed_equinox,
        attributes=_attributes(args),
        equinox=args.equinox,
        from_obstime=args.from_date,
        from_model=args.from_model,
        from_location=read_site(args.from_site),
        from_equinox=args.from_equinox,
        scale=args.scale,
        delta_t=np.asarray(delta_t) if args.delta_t else None,
        proper_motion=motion * u.mas / u.yr if motion else None,
        parallax=quantity(args.parallax, "the parallax in mas", u.mas),
        radial_velocity=quantity(
            args.radial_velocity, "the radial velocity", u.km / u.s
        ),
        epoch=args.epoch,
        columns=_column_choices(args.columns),
        unit=args.unit or ("km" if args.state else None),
        sexagesimal=args.sexagesimal,
        with_motion=args.with_motion,
    )


def _attributes(args: argparse.Namespace) -> dict[str, Any]:
    attributes: dict[str, Any] = {"observed_pole": True} if args.observed_pole else {}
    for name, option, unit in (
        ("pressure", "pressure", u.hPa),
        ("temperature", "temperature", u.deg_C),
        ("relative_humidity", "humidity", u.one),
    ):
        if (text := getattr(args, option, None)) is not None:
            attributes[name] = read_number(text, f"the {option}") * unit
    if (text := getattr(args, "wavelength", None)) is not None:
        attributes["obswl"] = _wavelength(text)
    return attributes


def _wavelength(text: str) -> u.Quantity:
    number, unit = re.fullmatch(r"(?s)(.*?) *([a-zµ]*m|micron)?", text).groups()  # type: ignore[union-attr]
    value = read_number(number, "the wavelength")
    # No light that reaches the ground is so short, so that is AltAz's unit.
    return value * u.Unit(unit or ("um" if value < 100 else "nm"))


def _column_choices(text: str | None) -> dict[str, ColumnChoice]:
    choices = {}
    for item in re.split(r",(?=\s*\w+\s*=)", text) if text else ():
        key, equals, column = (x.strip() for x in item.partition("="))
        if not equals or key.lower() not in KEYS:
            raise ValueError(
                f"--columns takes KEY=COLUMN, not {shown(item)}; the keys are "
                f"{' '.join(KEYS)}"
            )
        name, _, unit = column.partition(":")
        choices[key.lower()] = ColumnChoice(name or ("" if unit else None), unit)
    return choices


def _separate_site_from_position(
    args: argparse.Namespace, name: str, words: list[str]
) -> None:
    """A site may lack its height, so argparse gives it any position that follows."""
    count = 3
    if not (args.position or args.state) and words[2:]:
        is_whole = is_a_file(words[-1]) or re.search(r"\S[\s,;]+\S", words[-1])
        if len(words) - 2 in (1, 2, 6) and (len(words) != 4 or not is_whole):
            count = 2 if words[3:] or is_whole else 3
        args.position = words[count:]
    elif len(words) not in (2, 3):
        raise ValueError(
            f"--{name.replace('_', '-')} takes LON LAT, and perhaps HEIGHT"
        )
    setattr(args, name, words[:count])


def _separate_files_from_position(args: argparse.Namespace) -> None:
    """argparse gives --eop any position that follows, or the file of a table."""
    first, *others = args.eop
    args.position = [word for word in others if not is_a_file(word)] or others[-1:]
    args.eop = [first, *(word for word in others if word not in args.position)]


def is_a_file(word: str) -> bool:
    is_like_a_name = re.search(r"/|\.[A-Za-z]{3,7}(\.gz)?$", word)
    return word == "-" or os.path.exists(word) or bool(is_like_a_name)


def _run_typed(args: argparse.Namespace) -> None:
    _refuse_options_of_files(args)
    requests = requests_of(args)
    if requests[1:] and (args.format or args.output):
        raise ValueError(
            "for a typed position, give --to once with --format or --output"
        )
    if args.with_motion and not args.proper_motion:
        raise ValueError("--with-motion needs --proper-motion, or a table of stars")
    with ExitStack() as stack:
        if args.format or args.output:
            name = output_format(args.output, args.format)
            file = stack.enter_context(output_file(args.output, args.overwrite))
        with earth_orientation.in_force(args):
            results = [_typed_result(args, request) for request in requests]
        if args.format or args.output:
            write(file, name, single_row(*results[0]), args.object)
            return
    for batch, result, units in results:
        print(
            replace(
                FrameSpec.of(result.target), air=batch.ends.target.air
            ).description()
        )
        print(*result_lines(result.coord, batch.ends.target, units), sep="\n")
        if args.with_motion:
            print(*motion_lines(result.motion), sep="\n")


def _typed_result(
    args: argparse.Namespace, request: Request
) -> tuple[Batch, Converted, list[u.UnitBase]]:
    ends, units = named_ends(request, bool(args.state)), []
    if args.state:
        data = read_state(args.state, unit := unit_of(args.unit or "km") or u.km)
        if ends.source.is_geodetic:
            data = _geodetic_place(data)
        if not args.unit:
            refuse_doubtful_km(request, ends, data)
        units = [unit, unit / u.s][: 1 + bool(data.differentials)]
    else:
        data = read_direction(args.position, ends.source)
        refuse_satellites_axes(request, ends.source)
    motion = given_motion(request, ends.source.cls, bool(args.state))
    refuse_unused_motion(request, motion, ends.source.cls)
    batch = Batch(slice(None), request, ends, data, motion)
    return batch, convert(request, ends, data, motion), units


def _geodetic_place(numbers: CartesianRepresentation) -> CartesianRepresentation:
    if numbers.differentials:
        raise ValueError("--state takes LON LAT HEIGHT for a geodetic place")
    lon, lat, height = numbers.xyz
    place = EarthLocation.from_geodetic(lon.value * u.deg, lat.value * u.deg, height)
    return as_state(list(place.geocentric))


def read_direction(words: list[str], frame: FrameSpec) -> UnitSphericalRepresentation:
    angles = angles_of(frame.cls)
    return UnitSphericalRepresentation(
        *parse_angles(words, angles.first, angles.second)
    )


def read_state(words: list[str], unit: Any) -> CartesianRepresentation:
    parts = [part.strip(",;") for part in " ".join(words).split()]
    numbers = [read_number(part, "a number of --state") for part in parts if part]
    if len(numbers) not in (3, 6):
        raise ValueError(f"--state takes 3 or 6 numbers, not {len(numbers)}")
    if unit == u.au and numbers[3:] and np.linalg.norm(numbers[3:]) > _FASTEST:
        rates = " ".join(f"{x / 86400!r}" for x in numbers[3:])
        raise ValueError(
            "with --unit au a velocity is in au a second, so this is over 1% of the "
            f"speed of light; if it is in au a day, write {rates} in its place"
        )
    units = [unit] * 3 + [unit / u.s] * 3
    return as_state([x * unit for x, unit in zip(numbers, units, strict=False)])
