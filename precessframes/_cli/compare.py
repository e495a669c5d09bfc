"""Compare models over some dates: each model minus the last one named."""

import argparse
import sys

import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table, vstack
from astropy.time import Time

from .._comparison.plot import plot_tables
from .._comparison.table import compare
from .._dates.scales import centuries
from .._frames.ends import DATE_EXAMPLES
from .._frames.request import Request
from .._input.positions import parse_position
from .._input.wording import no_effect
from .parsing import add_scale_option, refuse_unused_scale
from .plots import plot_file

EXAMPLES = """\
  precessframes compare IAU1976 IAU2006
  precessframes compare IAU1976 IAU2006 --date 2026-12-20 --at 06:45:09 -16:42:58
  precessframes compare Newcomb IAU1976 --mean --start B1850 --end B1950 --format csv
  precessframes compare IERS1996 IAU2000B observed --start 1990-01-01 \\
      --end 2000-01-01 --count 500 --plot pole.png

columns, in mas:
  dX, dY    offset of the pole
  equinox   offset of right ascensions on the equator
  angle     the whole rotation between the frames
"""

_MOST_DATES = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("models", nargs="+", metavar="MODEL", help="two or more; one may be 'observed'")
    add("--date", action="append", help=f"a date, {DATE_EXAMPLES}; may be repeated")
    add(
        "--start",
        metavar="DATE",
        help="the first of evenly spaced dates (default: J1900)",
    )
    add("--end", metavar="DATE", help="the last of them (default: J2100)")
    add(
        "--count",
        type=int,
        metavar="N",
        help="the number of dates (default: 11, or 401 with --plot)",
    )
    add(
        "--mean", action="store_true", help="compare the mean frames, not the true ones"
    )
    add(
        "--at",
        nargs=2,
        metavar=("RA", "DEC"),
        help="also the shift at this ICRS position",
    )
    add(
        "--format",
        choices=("table", "csv", "ecsv"),
        help="the output format (default: table, or none with --plot)",
    )
    add("--plot", metavar="FILE", help="save a plot, such as FILE.png or FILE.pdf")
    add("--overwrite", action="store_true", help="let --plot replace a file")
    add_scale_option(parser)


def run(args: argparse.Namespace) -> None:
    *models, reference = args.models
    if not models:
        raise ValueError("name at least two models, as in: compare IAU1976 IAU2006")
    times = _dates(args)
    refuse_unused_scale(args.scale, [*(args.date or ()), args.start, args.end])
    if args.at and args.plot and not args.format:
        raise no_effect("at", "without --format there is no table to show it in")
    if args.overwrite and not args.plot:
        raise no_effect("overwrite", "there is no --plot")
    position = SkyCoord(*parse_position(*args.at)) if args.at else None
    tables = [
        compare(
            model,
            reference,
            times,
            kind="mean" if args.mean else "true",
            positions=position,
        )
        for model in models
    ]
    with plot_file(args) as save_plot:
        save_plot(lambda: plot_tables(tables))
    if args.format or not args.plot:
        _write(tables, args.format or "table")
    else:
        print(f"Saved {args.plot}")


def _dates(args: argparse.Namespace) -> Time:
    read_date = Request(scale=args.scale).read_date
    if args.date:
        if args.start or args.end or args.count is not None:
            raise ValueError("give either --date, or --start, --end and --count")
        dates = [read_date(text, "--date") for text in args.date]
        return Time(dates).replicate(format=dates[0].format)
    start = read_date(args.start or "J1900", "--start")
    end = read_date(args.end or "J2100", "--end")
    count = (401 if args.plot else 11) if args.count is None else args.count
    if not 1 <= count <= _MOST_DATES:
        raise ValueError(f"--count must be from 1 to {_MOST_DATES:,}, not {count}")
    if centuries(end) < centuries(start):
        raise ValueError(f"--end ({end}) is before --start ({start})")
    return start + (end - start) * np.linspace(0, 1, count)


def _write(tables: list[QTable], style: str) -> None:
    meta = dict(tables[0].meta)
    if len(tables) > 1:
        meta["a"] = [table.meta.pop("a") for table in tables]
        for name, table in zip(meta["a"], tables, strict=True):
            table.add_column(name, name="model", index=0)
    table = Table(vstack(tables), meta=meta)
    if table["time"].format == "datetime":
        table["time"].format = "isot"
    if style == "table":
        names = meta["a"] if len(tables) == 1 else "Each model"
        print(f"{names} minus {meta['b']}, {meta['kind']} frame of date")
        print("\n".join(table.pformat(-1, -1)))
        return
    if style == "csv":
        # CSV has no header for units, and no need to round.
        for column in list(table.itercols()):
            if column.info.unit is not None:
                column.info.format = None
                table.rename_column(
                    column.info.name, f"{column.info.name}_{column.info.unit}"
                )
    table.write(sys.stdout, format=f"ascii.{style}")
