"""Running identify on a typed point, or on two tables."""

import argparse
import re
import sys
from dataclasses import replace

import astropy.units as u

from .._frames.names import named_frame
from .._frames.request import Request
from .._identify import commands, tables
from .._identify.conventions import Candidate
from .._identify.digits import from_text, numbers_of
from .._identify.matches import CommandOf, Matches
from .._identify.problem import Problem
from .._identify.recipes import date_as_read
from .._identify.sources import make_problem
from .._input.columns import shown
from .._input.wording import no_effect
from .._tables.io.formats import opened_table
from .._tables.io.options import Options
from .._tables.units import unit_of
from .._transforms.conversion import given_motion
from . import earth_orientation, transform
from .plots import plot_file
from .streams import Progress
from .table import reading_options

# Seconds.
_PATIENCE = 0.5


def run(args: argparse.Namespace) -> None:
    transform.separate_position(args)
    request, tolerance = transform.request_of(args), _tolerance(args.tolerance)
    is_table = len(args.position) == 1 and transform.is_a_file(args.position[0])
    if args.overwrite and not args.plot:
        raise no_effect("overwrite", "there is no --plot")
    with (
        plot_file(args) as save_plot,
        earth_orientation.in_force(args, is_watched=False),
        Progress(_PATIENCE) as progress,
    ):
        problem, command_of = (_of_tables if is_table else _of_a_point)(
            args, request, tolerance
        )
        problem = replace(problem, eop=earth_orientation.file_options(args))
        matches = Matches(problem, command_of, progress.show)
        report = matches.report(args.verbose)
        save_plot(matches.plot)
    print(report)


def _tolerance(text: str | None) -> u.Quantity | None:
    try:
        return None if text is None else u.Quantity(text.strip())
    except (TypeError, ValueError):
        raise ValueError(
            f"--tolerance takes a size such as 2mas or 5cm, not {shown(text)}"
        ) from None


def _of_a_point(
    args: argparse.Namespace, request: Request, tolerance: u.Quantity | None
) -> tuple[Problem, CommandOf]:
    if args.state and args.source is None:
        raise ValueError("a state needs --from")
    source = named_frame(args.source or "icrs", bool(args.state))
    unit = unit_of(args.unit or "km") if args.state else None
    if args.state:
        data = transform.read_state(args.state, unit)
        steps = from_text(
            [
                [x.strip(",;").replace(",", ".")]
                for x in " ".join(args.state).split()[:3]
            ]
        ).steps
    else:
        data, steps = transform.read_direction(args.position, source), None
    source = source.having(**tables.source_attributes(request, source))
    problem = make_problem(
        source,
        data,
        given_motion(request, source.cls, bool(args.state)),
        unit,
        None if args.date is None else request.date("obstime"),
        numbers_of(" ".join(args.got), 1, bool(args.state)),
        steps,
        args.scale or ("gps" if re.search(r"(?i)gpst?\s*$", args.date or "") else None),
        location=request.location,
        tolerance=tolerance,
    )
    return problem, commands.command_of_point


def _of_tables(
    args: argparse.Namespace, request: Request, tolerance: u.Quantity | None
) -> tuple[Problem, CommandOf]:
    if args.got[1:]:
        raise ValueError(
            "with a table, --got takes the file of the other program's table"
        )
    names = args.got_columns and [x.strip() for x in args.got_columns.split(",")]
    with opened_table(
        args.got[0],
        Options(encoding=args.encoding, takes_any_header=True, takes_any_rows=True),
    ) as table:
        got = tables.numbers_in(tables.in_memory(table), names)
    (path,) = args.position
    with opened_table(
        sys.stdin.buffer if path == "-" else path, reading_options(args, request)
    ) as table:
        problem, date = tables.problem_of_table(
            tables.in_memory(table), request, got, tolerance
        )
    words = [path]
    for name in (
        "unit",
        "table",
        "input_format",
        "delimiter",
        "encoding",
        "readme",
        "epoch",
    ):
        words += (
            [f"--{name.replace('_', '-')}", getattr(args, name)]
            if getattr(args, name)
            else []
        )

    def command_of(problem: Problem, candidate: Candidate) -> str | None:
        columns = [args.columns] if args.columns else []
        scale = candidate.chosen("scale")
        if scale and date:
            columns.append(
                f"date={date} {scale}" if ":" in date else f"date={date}:{scale}"
            )
        if candidate.chosen("is_moved") is False:
            columns.append("pmra=,pmdec=")
        named = ["--columns", ",".join(columns)] if columns else []
        typed = date_as_read(problem) if args.date else None
        with_scale = bool(args.date or (args.scale and not scale))
        if scale and not (date or args.date):
            return None
        return commands.command_of(
            problem, candidate, [*words, *named], typed, with_scale
        )

    return problem, command_of
