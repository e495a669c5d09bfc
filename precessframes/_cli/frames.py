"""List the frames, and the names that transform takes for them."""

import argparse

from .._frames.base import DECLARED, Heliocentric, Local
from .._frames.names import NAMED_FRAMES, NamedFrame, find_frame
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
        print_descriptions([_all_facts(find_frame(name)) for name in args.names])
    else:
        print_table([_facts(entry) for entry in NAMED_FRAMES])


def _all_facts(entry: NamedFrame) -> dict[str, str]:
    facts = _facts(entry) | {"attributes": ", ".join(entry.cls.frame_attributes)}
    if entry.cls in DECLARED:
        facts["summary"] = (entry.cls.__doc__ or "").partition("\n")[0].replace("`", "")
    return facts


def _facts(entry: NamedFrame) -> dict[str, str]:
    first, *others = entry.names
    if entry.cls not in DECLARED:
        meaning = "astropy's"
    elif first == entry.cls.__name__:
        meaning = DECLARED[entry.cls].axes.name
    elif entry.implied or entry.of_epoch:
        implied = ", ".join(value for _, value in entry.implied) or "--fixed-equinox"
        has_date = any("equinox" in key for key, _ in entry.implied) or entry.of_epoch
        meaning = f"{entry.cls.__name__} {'at' if has_date else 'under'} {implied}"
    else:
        meaning = f"as {entry.cls.__name__}"
    return {
        "frame": first,
        "also": ", ".join(others),
        "origin": _origin(entry),
        "axes": meaning,
    }


def _origin(entry: NamedFrame) -> str:
    if issubclass(entry.cls, Local):
        return "site"
    if issubclass(entry.cls, Heliocentric):
        return "Sun"
    return "Earth" if entry.is_of_earth else "barycentre"
