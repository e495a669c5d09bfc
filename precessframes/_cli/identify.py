"""Find the frame, the model and the conventions behind another program's numbers."""

import argparse

from .._frames.ends import DATE_EXAMPLES
from .._tables.results import DECIMALS
from . import earth_orientation, transform
from .parsing import add_scale_option

EXAMPLES = """\
  precessframes identify 18:36:56.336 +38:47:01.28 --date 2026-12-20 \\
      --got 18:37:49.257 +38:48:25.62
  precessframes identify --state 36607358.256 -20921723.703 0 --unit m --from GCRF \\
      --date 2004-06-01T12:00 --got 36626901.3050607 -20887486.6864933 14209.1066421

two tables: precessframes identify ours.csv --from GCRF --got theirs.csv
"""
# The options of transform that this command has no use for.
_UNSET = (
    *("target", "model", "fixed_equinox", "observed_pole", "equinox", "delta_t"),
    *("sexagesimal", "with_motion", "ut1_is_utc", "no_polar_motion"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "position",
        nargs="*",
        metavar="RA DEC",
        help="what the other program was given, or a FILE with a table of such",
    )
    add(
        "--state",
        nargs="+",
        metavar="N",
        help="a state vector in place of a position: X Y Z, and perhaps VX VY VZ",
    )
    add("--unit", choices=DECIMALS, help="the length unit of a state (default: km)")
    add("--from", dest="source", metavar="FRAME", help="its frame (default: icrs)")
    add(
        "--got",
        nargs="+",
        required=True,
        metavar="N",
        help="what it gave: two angles, X Y Z, or a FILE with a row for each of ours",
    )
    add("--date", help=f"the date, {DATE_EXAMPLES}")
    add_scale_option(parser)
    add(
        "--site",
        nargs="+",
        metavar=("LON LAT", "HEIGHT"),
        help="the observer, as for transform",
    )
    add(
        "--tolerance",
        metavar="SIZE",
        help="the largest residual that fits, such as 2mas or 5cm (default: by the "
        "digits)",
    )
    add(
        "--got-columns",
        metavar="A,B[,C]",
        help="the position in the other program's table, by names or numbers from 1",
    )
    add("--plot", metavar="FILE", help="save a plot of the residuals, such as FILE.png")
    add("--overwrite", action="store_true", help="let --plot replace a file")
    add("--verbose", action="store_true", help="name every model that fits as well")
    transform.add_source_arguments(parser)
    transform.add_reading_arguments(parser)
    transform.add_motion_arguments(parser)
    earth_orientation.add_file_arguments(parser.add_argument_group("Earth orientation"))
    parser.set_defaults(**dict.fromkeys(_UNSET))


def run(args: argparse.Namespace) -> None:
    # The other commands would wait for all that this imports.
    from . import identify_job

    identify_job.run(args)
