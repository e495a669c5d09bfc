"""Writing a table's columns again, with the results after them."""

import io
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import IO, Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.io import fits, votable
from astropy.io.votable.tree import Info
from astropy.table import Column, MaskedColumn, Table

from .cells import Chunk, as_text
from .names import Header

EXTENSIONS = {
    **{".csv": "csv", ".ecsv": "ecsv"},
    **dict.fromkeys((".fits", ".fit"), "fits"),
    **dict.fromkeys((".vot", ".votable", ".xml"), "votable"),
}
# A signed number or angle is no formula.
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?![\d\s:.,]*(e[-+]?\d+)?$|inf$))|[\t\r]")


class Result(NamedTuple):
    """A new column: text, or numbers that are NaN where a row has none."""

    name: str
    values: Any
    unit: u.UnitBase | None = None
    decimals: int = 0

    def cells(self) -> list[str]:
        if self.unit is None:
            return list(self.values)
        text = (f"%.{self.decimals}f " * len(self.values)) % tuple(self.values.tolist())
        return text.replace("nan", "").split(" ")[:-1]


class Written(NamedTuple):
    """A chunk with its results, and the frame, date and model that those are in."""

    chunk: Chunk
    results: list[Result]
    facts: dict[str, str]

    def first_row(self) -> "Written":
        chunk = Chunk(
            [column[:1] for column in self.chunk.columns], self.chunk.lines[:1]
        )
        results = [x._replace(values=x.values[:1]) for x in self.results]
        return Written(chunk, results, self.facts)


@contextmanager
def output_file(path: str | None, overwrite: bool) -> Iterator[IO[bytes]]:
    """Yield standard output, or a file that gets its name only once it is whole."""
    if path is None:
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    final = os.path.realpath(os.path.expanduser(path))
    _refuse_to_replace(path, final, overwrite)
    if not os.path.isdir(os.path.dirname(final)):
        raise ValueError(f"the folder of {path} does not exist")
    partial = f"{final}.{os.getpid()}.part"
    try:
        with open(partial, "wb") as file:
            yield file
        _refuse_to_replace(path, final, overwrite)
        os.replace(partial, final)
    finally:
        with suppress(FileNotFoundError):
            os.remove(partial)


def _refuse_to_replace(path: str, final: str, overwrite: bool) -> None:
    if os.path.exists(final) and not os.path.isfile(final):
        raise ValueError(f"{path} is no ordinary file; give --output another name")
    if os.path.exists(final) and not overwrite:
        raise ValueError(f"{path} exists; give --overwrite to replace it")


def write(
    file: IO[bytes],
    style: str,
    headers: Sequence[Header],
    table: Table | None,
    chunks: Iterator[Written],
) -> None:
    """Write the chunks of a text file, or of a ``table`` that has types."""
    first = next(chunks)
    chunks = chain([first], chunks)
    if style == "csv":
        names = [x.name for x in headers] + [x.name for x in first.results]
        names = names if table is None else _as_no_formulas(names)
        _write_rows(file, [[name] for name in names])
    elif style == "ecsv" and table is None:
        _write_ecsv(file, _as_table(headers, None, [first.first_row()])[:0], ",")
    else:
        return _write_whole(file, style, _as_table(headers, table, list(chunks)))
    for chunk, results, _ in chunks:
        columns = [as_text(chunk.columns[i]) for i in range(len(headers))]
        if table is not None:
            columns = [_as_no_formulas(cells) for cells in columns]
        _write_rows(file, columns + [result.cells() for result in results])


def _write_rows(file: IO[bytes], columns: list[list[str]]) -> None:
    rows = map(",".join, zip(*map(_quoted, columns), strict=True))
    file.write("\n".join([*rows, ""]).encode())


def _quoted(cells: list[str]) -> list[str]:
    """Quote as csv needs. A row that started with # would be taken for a comment."""
    whole = "".join(cells)
    if not any(mark in whole for mark in ',"\n\r#'):
        return cells
    needs_quotes = re.compile(r'[,"\n\r]|^\s*#').search
    return ['"' + x.replace('"', '""') + '"' if needs_quotes(x) else x for x in cells]


def _as_no_formulas(cells: list[str]) -> list[str]:
    guarded = [f"'{cell}" if _FORMULA.match(cell) else cell for cell in cells]
    if guarded != cells:
        warnings.warn(
            "text that a spreadsheet would run as a formula got a leading apostrophe; "
            "--format ecsv keeps it as it is",
            stacklevel=2,
        )
    return guarded


def _as_table(
    headers: Sequence[Header], table: Table | None, chunks: list[Written]
) -> Table:
    if table is None:
        table = Table()
        for i, header in enumerate(headers):
            cells = list(chain.from_iterable(x.chunk.columns[i] for x in chunks))
            name = header.name.strip().lstrip("#") or f"col{i + 1}"
            table.add_column(Column(cells, name, str), rename_duplicate=True)
            with suppress(ValueError):
                table.columns[i].unit = u.Unit(header.unit) if header.unit else None
    facts = chunks[0].facts
    for i, (name, _, unit, _) in enumerate(chunks[0].results):
        values = np.concatenate([x.results[i].values for x in chunks])
        is_empty = values == "" if unit is None else np.isnan(values)
        table[name] = MaskedColumn(values, mask=is_empty, unit=unit)
        table[name].description = facts["description"]
    table.meta.update({key: x for key, x in facts.items() if key != "description"})
    return table


def _write_whole(file: IO[bytes], style: str, table: Table) -> None:
    if style == "ecsv":
        _write_ecsv(file, table, " ")
        return
    content = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"):
            (_write_fits if style == "fits" else _write_votable)(content, table)
    except (TypeError, ValueError, fits.VerifyError) as error:
        is_text = isinstance(error, UnicodeError)
        cause = "it has text that is not ASCII" if is_text else str(error)[:200]
        raise ValueError(
            f"the table cannot be written as {style}, since {cause}; write ecsv or csv"
        ) from None
    file.write(content.getbuffer())


def _write_ecsv(file: IO[bytes], table: Table, delimiter: str) -> None:
    text = io.StringIO()
    table.write(text, format="ascii.ecsv", delimiter=delimiter)
    file.write(text.getvalue().encode())


def _write_fits(file: IO[bytes], table: Table) -> None:
    # In FITS, DATE is when the file was made.
    for ours, keyword in (("frame", "FRAME"), ("date", "FRAMEDAT"), ("model", "MODEL")):
        if ours in table.meta:
            table.meta[keyword] = table.meta.pop(ours)
    table.write(file, format="fits")


def _write_votable(file: IO[bytes], table: Table) -> None:
    for name, column in list(table.columns.items()):
        if not isinstance(column, Column):
            table[name] = as_text(column)
    document = votable.from_table(table)
    for key in ("frame", "date", "model"):
        if key in table.meta:
            document.get_first_table().infos.append(
                Info(name=key, value=str(table.meta[key]))
            )
    document.to_xml(file)
