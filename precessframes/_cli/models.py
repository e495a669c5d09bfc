"""List the models, or describe some of them."""

import argparse

from .._models.model import Model
from .._theories import GROUPS
from .._theories.registry import available_models, get_model
from .streams import print_descriptions, print_table

EXAMPLES = """\
  precessframes models
  precessframes models IERS1996 Newcomb/IAU1980
"""

# Pickles hold the names of ties, so the list's plainer words are kept here.
_TIES = {
    "in its angles": "part of its precession angles",
    "by the Earth": "follows the pole of IAU1976",
    "by the ITRS": "shares the ITRS of IAU2006",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="MODEL", help="models to describe")


def run(args: argparse.Namespace) -> None:
    models = [get_model(name) for name in args.names or available_models()]
    if args.names:
        print_descriptions([_facts(m) | {"publication": m.publication} for m in models])
        return
    groups = {m.name: group for group, members in GROUPS.items() for m in members}
    rows = [_facts(m) | {"group": groups.get(m.name, "your own")} for m in models]
    print_table(rows)


def _facts(model: Model) -> dict[str, str]:
    return {
        "model": model.name,
        "nutation": model.nutation_series.name if model.nutation_series else "none",
        "frame tie": _TIES.get(str(model.frame_tie), str(model.frame_tie)),
        "years": "{:g} to {:g}".format(*model.date_range),
        "aliases": ", ".join(model.aliases),
    }
