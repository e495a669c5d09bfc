"""A whole table through the transform command."""

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table

from .._frames.request import Request
from .._frames.spec import origin_name
from .._input.columns import shown
from .._input.files import FileError
from .._input.wording import note
from .._tables.cells import groups_of
from .._tables.ephemerides.resampling import resampled
from .._tables.io.formats import opened_table, output_format, write
from .._tables.io.options import Options
from .._tables.io.output import output_file
from .._tables.io.registry import FORMATS
from .._tables.io.types import with_inferred_types
from .._tables.source import Chunk, Source, as_table, source_of
from .._tables.transform import transformed
from . import earth_orientation
from .parsing import read_number
from .streams import Progress

# Seconds. A job that is shorter shows no progress.
_PATIENCE = 1.0
_FIRST_KEYS = ("ra", "lon", "l", "az", "ha", "x")


def run(args: argparse.Namespace, requests: list[Request], path: str) -> None:
    name = output_format(args.output, args.format)
    with ExitStack() as stack:
        file = stack.enter_context(output_file(args.output, args.overwrite))
        stack.enter_context(earth_orientation.in_force(args))
        options = reading_options(args, requests[0])
        source = stack.enter_context(
            opened_table(sys.stdin.buffer if path == "-" else path, options)
        )
        # Rows that go to the terminal show the progress themselves.
        is_shown = bool(args.output) or not sys.stdout.isatty()
        progress = stack.enter_context(Progress(_PATIENCE, is_shown))
        source = replace(source, chunks=_counted(source, progress))
        has_object = name == "xml" or FORMATS[name].has_states
        if args.origin:
            source = _chosen_rows(source, "origin", args.origin, may_rename=False)
        if args.object:
            source = _chosen_rows(source, "object", args.object, may_rename=has_object)
        if args.step:
            source, requests = _resampled(source, args, requests)
        source = transformed(source, *requests)
        if args.infer_types:
            source = with_inferred_types(source)
        write(file, name, source, args.object if has_object else None)


def add_degree_option(add: Callable[..., Any]) -> None:
    add(
        "--degree",
        type=int,
        metavar="N",
        help="the degree of the interpolation (default: the file's, or 9)",
    )


def rows_named(table: Table, column: str, name: str) -> Table | None:
    """Return the rows of one object or one origin, if the table has any."""
    groups = groups_of([table[column]]) if column in table.colnames else {}
    meant = origin_name(name).upper()
    is_chosen = np.zeros(len(table), bool)
    for (cell,), rows in groups.items():
        is_chosen[rows] = origin_name(cell).upper() == meant
    return table[is_chosen] if is_chosen.any() else None


def _chosen_rows(source: Source, column: str, name: str, may_rename: bool) -> Source:
    table = as_table(source)
    if (chosen := rows_named(table, column, name)) is not None:
        return source_of(chosen)
    groups = groups_of([table[column]]) if column in table.colnames else {}
    if may_rename and len(groups) <= 1:
        return source_of(table)
    others = shown(", ".join(cell for (cell,) in groups) or "none", 200)
    raise FileError(f"it has no {column} {shown(name)}; its {column}s are {others}")


def _resampled(
    source: Source, args: argparse.Namespace, requests: list[Request]
) -> tuple[Source, list[Request]]:
    """What the options say of the source is in the new table's own columns."""
    step = read_number(args.step, "the step in seconds")
    if step <= 0:
        raise ValueError("--step takes a positive number of seconds, such as 30")
    names = ("frame", "columns", "unit", "scale", "from_model", "from_location")
    of_source = {name: getattr(requests[0], name) for name in names}
    source = resampled(source, Request(**of_source), step, None, args.degree)
    unset = {name: getattr(Request(), name) for name in names}
    return source, [replace(x, **unset) for x in requests if x.to is not None]


def reading_options(args: argparse.Namespace, request: Request) -> Options:
    columns = {
        k: x.column.lower()
        for k, x in request.columns.items()
        if x.column and isinstance(x.column, str)
    }
    numbered = {k: x for k, x in columns.items() if re.fullmatch(r"\d{1,5}(-\d+)?", x)}
    keys = [key for key in _FIRST_KEYS if key in numbered]
    table = (
        int(args.table) if args.table and args.table.strip().isdecimal() else args.table
    )
    return Options(
        table,
        args.input_format,
        args.delimiter,
        args.readme,
        args.encoding,
        frozenset(column for key, column in columns.items() if key not in numbered),
        tuple(int(numbered[key].partition("-")[0]) for key in keys),
    )


def _counted(source: Source, progress: Progress) -> Iterator[Chunk]:
    rows = 0
    for chunk in source.chunks:
        yield chunk
        progress.show(f"{(rows := rows + len(chunk.lines)):,} rows")
    others = ", ".join(
        f"{count:,} {kind}" for kind, count in source.skipped.items() if count
    )
    note(
        f"read {rows:,} row{'s' * (rows != 1)}"
        + (f"; other lines: {others}" if others else "")
    )
