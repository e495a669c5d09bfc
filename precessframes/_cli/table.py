"""A whole table through the transform command."""

import argparse
import os
import re
import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from itertools import chain, count

from .._frames.request import Request
from .._input.files import FileError
from .._input.wording import note
from .._tables.former.cells import Chunk
from .._tables.former.choice import Chooser, asked_columns
from .._tables.former.formats import open_table
from .._tables.former.names import Header, names_a_position
from .._tables.former.plan import make_plan
from .._tables.former.rows import Rows
from .._tables.former.writing import EXTENSIONS, Written, output_file, write
from . import earth_orientation

# Seconds. A job that is shorter shows no progress.
_PATIENCE = 1.0


def output_format(args: argparse.Namespace) -> str:
    if args.format or not args.output:
        return str(args.format or "csv")
    extension = os.path.splitext(args.output)[1].lower()
    if extension not in EXTENSIONS:
        raise ValueError(
            f"the name {args.output} does not tell a format; end it in .csv, .ecsv, "
            ".fits or .vot, or give --format"
        )
    return EXTENSIONS[extension]


def run(args: argparse.Namespace, request: Request, path: str) -> None:
    style = output_format(args)
    with ExitStack() as stack:
        file = sys.stdin.buffer
        if path != "-":
            file = stack.enter_context(open(os.path.expanduser(path), "rb"))
        stack.enter_context(earth_orientation.in_force(args))
        output = stack.enter_context(output_file(args.output, args.overwrite))
        is_typed = False
        try:
            source = open_table(file, args.table, *_header_hints(request))
            is_typed = source.table is not None
            first = next(source.chunks, Chunk([()] * len(source.headers), []))
            chooser = Chooser(request, source.headers, first)
            rows = Rows(request, make_plan(request, chooser, source.is_list))
            chunks = _with_progress(chain([first], source.chunks), args.output)
            stack.callback(chunks.close)
            results = (_renamed(rows.results(x), source.headers) for x in chunks)
            write(output, style, source.headers, source.table, results)
        except FileError as error:
            cause = re.sub("^line", "row", str(error)) if is_typed else error
            name = "standard input" if path == "-" else path
            raise ValueError(f"{name}: {cause}") from None
        rows.report()


def _header_hints(request: Request) -> tuple[Callable[[list[str]], bool], int]:
    """Return what tells the header of a text file, and a column of the position."""
    asked = asked_columns(request.columns)
    columns = {key: column.lower() for key, (column, _) in asked.items() if column}
    numbered = {k: x for k, x in columns.items() if re.fullmatch(r"\d{1,5}(-\d+)?", x)}
    names = {column for key, column in columns.items() if key not in numbered}

    def is_header(cells: list[str]) -> bool:
        has_names = names and names <= {cell.strip().lower() for cell in cells}
        return bool(has_names) or names_a_position(cells, request.frame or "")

    places = [
        numbered[key] for key in ("ra", "lon", "l", "az", "ha", "x") if key in numbered
    ]
    return is_header, int(places[0].partition("-")[0]) if places else 0


def _renamed(written: Written, headers: list[Header]) -> Written:
    """Number any result whose name the table already has."""
    taken = {header.name.strip() for header in headers}
    results = []
    for result in written.results:
        names = chain([result.name], (f"{result.name}_{n}" for n in count(2)))
        results.append(result._replace(name=next(x for x in names if x not in taken)))
        if result.name in taken:
            note(f"{result.name} is taken, so the new column is {results[-1].name}")
    return written._replace(results=results)


def _with_progress(
    chunks: Iterator[Chunk], output: str | None
) -> Generator[Chunk, None, None]:
    # Rows that go to the terminal show the progress themselves.
    is_shown = sys.stderr.isatty() and (output or not sys.stdout.isatty())
    start, rows, line = time.monotonic(), 0, ""
    try:
        for chunk in chunks:
            yield chunk
            rows += len(chunk.lines)
            if is_shown and time.monotonic() - start > _PATIENCE:
                line = f"{rows:,} rows"
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr)
