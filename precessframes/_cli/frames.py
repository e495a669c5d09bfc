"""List the frames, and the names that transform takes for them."""

import argparse

from .._frames.base import DECLARED, Heliocentric, Local
from .._frames.names import ROWS, Row, find_frame
from .._frames.spec import FrameSpec
from .streams import print_descriptions, print_table

EXAMPLES = """\
  precessframes frames
  precessframes frames TEME ITRF

For a direction, transform also takes these everyday names:
  J2000, ICRF      the ICRS
  B1950            FK4 of that equinox, or of any other Besselian epoch
  J2026.5          MeanOfDate of that equinox, or of any other Julian epoch
  altaz, hadec     LocalHorizontal and LocalEquatorial, with no refraction
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="FRAME", help="frames to describe")


def run(args: argparse.Namespace) -> None:
    if args.names:
        print_descriptions([_all_facts(_row_of(name)) for name in args.names])
    else:
        print_table([_facts(row) for row in ROWS if row.ours])


def _row_of(name: str) -> Row:
    first = find_frame(name).name
    return next(row for row in ROWS if first in row.ours.split())


def _all_facts(row: Row) -> dict[str, str]:
    entry = row.spec
    facts = _facts(row) | {"attributes": ", ".join(entry.cls.frame_attributes)}
    if entry.cls in DECLARED:
        facts["summary"] = (entry.cls.__doc__ or "").partition("\n")[0].replace("`", "")
    return facts


def _facts(row: Row) -> dict[str, str]:
    entry, (first, *others) = row.spec, row.ours.split()
    if entry.cls not in DECLARED:
        meaning = "astropy's"
    elif first == entry.cls.__name__:
        meaning = DECLARED[entry.cls].axes.name
    elif entry.attributes or entry.of_epoch:
        implied = ", ".join(entry.attributes.values()) or "--fixed-equinox"
        has_date = any("equinox" in key for key in entry.attributes) or entry.of_epoch
        meaning = f"{entry.cls.__name__} {'at' if has_date else 'under'} {implied}"
    else:
        meaning = f"as {entry.cls.__name__}"
    return {
        "frame": first,
        "also": ", ".join(others),
        "origin": _origin(entry),
        "axes": meaning,
    }


def _origin(entry: FrameSpec) -> str:
    if issubclass(entry.cls, Local):
        return "site"
    if issubclass(entry.cls, Heliocentric):
        return "Sun"
    return "Earth" if entry.is_of_earth else "barycentre"
