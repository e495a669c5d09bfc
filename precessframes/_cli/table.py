"""A whole table through the transform command."""

import argparse
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace

from .._frames.request import Request
from .._input.wording import note
from .._tables.io.formats import opened_table, output_format, write
from .._tables.io.options import Options
from .._tables.io.output import output_file
from .._tables.io.types import with_inferred_types
from .._tables.source import Chunk, Source
from .._tables.transform import transformed
from . import earth_orientation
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
        source = transformed(
            replace(source, chunks=_counted(source, progress)), *requests
        )
        write(
            file,
            name,
            with_inferred_types(source) if args.infer_types else source,
            args.object,
        )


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
