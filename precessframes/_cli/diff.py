"""Compare two ephemerides: the second minus the first, in the first's orbital axes."""

import argparse
from contextlib import ExitStack

import numpy as np
from astropy.table import Table

from .._comparison.plot import plot_difference
from .._frames.request import Request
from .._input.columns import printable, shown
from .._input.wording import no_effect
from .._tables.cells import groups_of
from .._tables.ephemerides.difference import AXES, difference
from .._tables.ephemerides.segments import Ephemeris
from .._tables.io.formats import opened_table, output_format, write
from .._tables.io.options import Options
from .._tables.io.output import output_file
from .._tables.source import as_table, source_of
from . import earth_orientation
from .plots import plot_file
from .streams import print_table
from .table import add_degree_option, rows_named

EXAMPLES = """\
  precessframes diff ours.oem theirs.sp3
  precessframes diff ours.oem theirs.sp3 --object G01 --output a.csv --plot a.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("first", help="the ephemeris whose dates and axes are taken")
    add("second", help="the ephemeris that is interpolated to those dates")
    add("--object", metavar="NAME", help="one of the objects of either file")
    add_degree_option(add)
    add("--encoding", metavar="NAME", help="the encoding of the files (default: utf-8)")
    add("--output", metavar="FILE", help="write a row for each date, in km")
    add(
        "--plot", metavar="FILE", help="save a plot of the difference, such as FILE.png"
    )
    add("--overwrite", action="store_true", help="let those replace a file")
    earth_orientation.add_file_arguments(parser.add_argument_group("Earth orientation"))
    parser.set_defaults(delta_t=None, ut1_is_utc=False, no_polar_motion=False)


def run(args: argparse.Namespace) -> None:
    if args.overwrite and not (args.output or args.plot):
        raise no_effect("overwrite", "there is no --output or --plot")
    with ExitStack() as stack:
        save_plot = stack.enter_context(plot_file(args))
        if args.output:
            name = output_format(args.output, None)
            file = stack.enter_context(output_file(args.output, args.overwrite))
        with earth_orientation.in_force(args):
            first, second = (_read(path, args) for path in (args.first, args.second))
            if args.object and all(
                x.segments[0].name.upper() != args.object.upper()
                for x in (first, second)
            ):
                raise ValueError(f"neither file has the object {shown(args.object)}")
            table = difference(first, second, args.degree)
        if args.output:
            write(file, name, source_of(table))
        save_plot(lambda: plot_difference(table))
    if args.output != "-":
        print_table(_summary(table))


def _read(path: str, args: argparse.Namespace) -> Ephemeris:
    with opened_table(path, Options(encoding=args.encoding)) as source:
        table = as_table(source)
        chosen = rows_named(table, "object", args.object) if args.object else None
        return Ephemeris(source_of(table if chosen is None else chosen), Request())


def _summary(table: Table) -> list[dict[str, str]]:
    entries = []
    for (name,), rows in groups_of([table["object"]]).items():
        metres = {
            key: 1000 * np.asarray(table[key])[rows] for key in (*AXES, "distance")
        }
        rms = {key: f"{np.sqrt(np.mean(x**2)):.4f}" for key, x in metres.items()}
        date = table["date"][rows][metres["distance"].argmax()]
        entries.append(
            {"object": printable(name), "dates": str(metres["distance"].size)}
            | {"RMS (m)": rms.pop("distance"), **rms}
            | {"largest (m)": f"{metres['distance'].max():.4f}"}
            | {"at": f"{date.isot} {date.scale.upper()}"}
        )
    return entries
