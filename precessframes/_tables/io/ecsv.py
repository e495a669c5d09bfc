"""astropy's ECSV."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

from astropy.table import Column, Table
from astropy.time import Time

from ..._astropy.times import no_dubious_year
from ..._input.columns import shown
from ..._input.files import decoder_of, decoding
from ..cells import as_text
from ..source import Chunk, Source, as_table, require_little_padding, source_of
from ..time_columns import with_every_digit
from . import csv
from .options import Input, Options, reporting_faults, require_one_table
from .standards import with_standard_keys

_END_OF_HEADER = "\n# schema: astropy-2.0\n"


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    # A line may be far longer than those of other text, as it may hold arrays.
    with decoding():
        lines = decoder_of(content.encoding).decode(content.content(), True).split("\n")
    _refuse_wide_cells(lines)
    with reporting_faults("ECSV"):
        return source_of(Table.read(lines, format="ascii.ecsv"))


def _refuse_wide_cells(lines: list[str]) -> None:
    """astropy pads every cell of text to the longest."""
    lengths = [len(line) for line in lines if not line.startswith("#")]
    require_little_padding(lengths, "one of its lines")


def write(file: IO[bytes], source: Source) -> None:
    source = with_standard_keys(source)
    if not source.is_text or any(
        x.kind != "U" and not x.info.is_result for x in source.headers
    ):
        _write_table(file, as_table(source), " ")
        return
    # Text and our results have known types, so the rows can follow as they come.
    empty = Chunk([column[:0] for column in source.peek().columns], [])
    _write_table(file, as_table(replace(source, chunks=iter([empty]), table=None)), ",")
    csv.write_rows(file, source)


def _write_table(file: IO[bytes], table: Table, delimiter: str) -> None:
    for name, column in list(table.columns.items()):
        if isinstance(column, Time):
            table[name] = _exactly(column)
        # ECSV has no type for these, and as text they lose nothing.
        elif getattr(column, "dtype", None) is not None and column.dtype.kind == "M":
            table[name] = column.astype(str)
        elif isinstance(column, Column) and column.dtype.kind == "U":
            _refuse_what_is_lost(name, as_text(column))
    text = io.StringIO()
    with no_dubious_year():
        table.write(text, format="ascii.ecsv", delimiter=delimiter)
    header, mark, rows = text.getvalue().partition(_END_OF_HEADER)
    # A row that started with # would be taken for a comment.
    rows = re.sub(f"(?m)^#[^{delimiter}\n]*", r'"\g<0>"', rows)
    file.write((header + mark + rows).encode())


def _exactly(dates: Time) -> Time:
    exact = with_every_digit(dates)
    if exact is None or exact.format != dates.format:
        exact = dates.replicate()
        exact.info.serialize_method["ecsv"] = "jd1_jd2"
    return exact


def _refuse_what_is_lost(name: str, cells: Sequence[str]) -> None:
    if re.search(r"\n\s*[#\n]", "\0".join(cells)):
        raise ValueError(
            f"in ECSV, the column {shown(name)} would lose a line of a cell that is "
            "blank or starts with #; write csv or Parquet"
        )
