"""List the models, or describe some of them."""

import argparse

from astropy.table import Table

from .._models.model import Model
from .._registry import available_models, get_model
from .._theories import GROUPS

EXAMPLES = """\
  precessframes models
  precessframes models IERS1996 Newcomb/IAU1980
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="MODEL", help="models to describe")


def run(args: argparse.Namespace) -> None:
    if not args.names:
        groups = {m.name: group for group, members in GROUPS.items() for m in members}
        table = Table([_facts(get_model(name)) for name in available_models()])
        table["group"] = [groups.get(name, "your own") for name in table["model"]]
        print("\n".join(map(str.rstrip, table.pformat(-1, -1, align="<"))))
        return
    descriptions = []
    for model in map(get_model, args.names):
        facts = _facts(model) | {"publication": model.publication}
        descriptions.append("\n".join(f"{key:12}{x}" for key, x in facts.items() if x))
    print("\n\n".join(descriptions))


def _facts(model: Model) -> dict[str, str]:
    return {
        "model": model.name,
        "nutation": model.nutation_series.name if model.nutation_series else "none",
        "frame tie": str(model.frame_tie),
        "years": "{:g} to {:g}".format(*model.date_range),
        "aliases": ", ".join(model.aliases),
    }
