"""astropy's ECSV."""

import io
from dataclasses import replace
from typing import IO

from astropy.table import Table

from ..._input.files import decoder_of, decoding
from ..source import Chunk, Source, as_table, source_of
from . import csv
from .options import Input, Options, reporting_faults, require_one_table
from .standards import with_standard_keys


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    # A line may be far longer than those of other text, as it may hold arrays.
    with decoding():
        lines = decoder_of(content.encoding).decode(content.content(), True).split("\n")
    with reporting_faults("ECSV"):
        return source_of(Table.read(lines, format="ascii.ecsv"))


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
        # ECSV has no type for these, and as text they lose nothing.
        if getattr(column, "dtype", None) is not None and column.dtype.kind == "M":
            table[name] = column.astype(str)
    text = io.StringIO()
    table.write(text, format="ascii.ecsv", delimiter=delimiter)
    file.write(text.getvalue().encode())
