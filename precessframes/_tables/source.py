"""A table on its way from a reader to a writer, a chunk of rows at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from astropy.table import Column, MaskedColumn, Table, vstack
from astropy.time import Time

from .._input.files import FileError
from .column_info import INFO_KEY, NO_INFO, ColumnInfo, stored_form, stored_info
from .units import unit_to_store

ROWS_PER_CHUNK = 2**16
MOST_COLUMNS = 2000
# NumPy and FITS pad every cell of text to the longest. In characters, for a column.
_MOST_PADDING = 50_000_000


class Header(NamedTuple):
    """A column's name, and what its file says of it."""

    name: str
    unit: str = ""
    description: str = ""
    meta: Mapping[str, Any] = {}
    # The dtype's kind, with M for any dates and C for a SkyCoord.
    kind: str = "U"
    # Of one cell.
    shape: tuple[int, ...] = ()
    # Our own declaration, which the metadata has in its stored form.
    info: ColumnInfo = NO_INFO

    def declaring(self, info: ColumnInfo) -> "Header":
        return self._replace(info=info, meta={**self.meta, INFO_KEY: stored_form(info)})

    def as_stored(self) -> "Header":
        return self._replace(info=stored_info(self.meta.get(INFO_KEY)))


class Chunk(NamedTuple):
    """Some rows, and the line or row number of each.

    A column is a tuple of text, an array, or anything that a Table may hold.
    """

    columns: Any
    lines: Sequence[int]

    def at(self, rows: Any) -> "Chunk":
        if isinstance(rows, slice) and rows == slice(None):
            return self

        def cut(index: int) -> Any:
            column = self.columns[index]
            if isinstance(column, tuple) and not isinstance(rows, slice):
                return tuple(np.array(column, object)[rows])
            return column[rows]

        if isinstance(rows, slice):
            return Chunk(LazyColumns(cut), self.lines[rows])
        return Chunk(LazyColumns(cut), np.asarray(self.lines)[rows].tolist())


class LazyColumns(dict[int, Any]):
    """Columns that are made when they are first asked for."""

    def __init__(self, make: Callable[[int], Any]) -> None:
        self._make = make

    def __missing__(self, index: int) -> Any:
        self[index] = self._make(index)
        return self[index]


@dataclass
class Source:
    """A table whose rows are yet to be read. There is always at least one chunk."""

    headers: list[Header]
    chunks: Iterator[Chunk]
    meta: dict[str, Any] = field(default_factory=dict)
    # The first columns, if they are in memory already.
    table: Table | None = None
    # Whether the cells are a text file's, so that an error gives a line and not a row.
    is_text: bool = False
    # A Parquet file's own, so that its types pass through to another.
    schema: Any = None
    # The number of rows, if the file says it and all its chunks have the same types.
    size: int | None = None
    # The lines that were no rows, by their kind. It is complete after the last chunk.
    skipped: Counter[str] = field(default_factory=Counter)

    def peek(self) -> Chunk:
        first = next(self.chunks, None) or Chunk([()] * len(self.headers), [])
        self.chunks = chain([first], self.chunks)
        return first


class ColumnError(FileError):
    """The column for a ``key`` is in doubt, and may be one of the ``candidates``."""

    def __init__(
        self, cause: str, key: str = "", candidates: Sequence[str] = ()
    ) -> None:
        super().__init__(cause)
        self.key, self.candidates = key, tuple(candidates)


class NoDatesError(ColumnError):
    """The transform needs dates, and the table has none."""


def header_of(name: str, column: Any) -> Header:
    info = column.info
    if isinstance(column, Time):
        kind = "M"
    else:
        kind = column.dtype.kind if hasattr(column, "dtype") else "O"
    if type(column).__name__ == "SkyCoord" or hasattr(column, "frame"):
        kind = "C"
    unit = "" if kind == "C" else str(getattr(column, "unit", None) or "")
    header = Header(name, unit, info.description or "", info.meta or {}, kind)
    return header._replace(shape=column.shape[1:]).as_stored()


def source_of(table: Table) -> Source:
    """Return a table that is in memory, as one chunk."""
    headers = [header_of(*item) for item in table.columns.items()]
    chunk = Chunk(list(table.columns.values()), range(1, len(table) + 1))
    return Source(headers, iter([chunk]), dict(table.meta), table)


def as_table(source: Source) -> Table:
    source.peek()
    whole = [] if source.table is None else list(source.table.columns.values())
    parts = [chunk.columns[len(whole) :] for chunk in source.chunks]
    columns = whole + [
        joined(header, [part[i] for part in parts])
        for i, header in enumerate(source.headers[len(whole) :])
    ]
    names = column_names(source.headers)
    return Table(columns, names=names, meta=source.meta, copy=False)


def column_names(headers: Sequence[Header]) -> list[str]:
    """Return names that a Table can have: none is empty, and no two are alike."""
    names: dict[str, None] = {}
    counts = Counter[str]()
    for i, header in enumerate(headers):
        name = stem = header.name.strip() or f"col{i + 1}"
        while name in names:
            counts[stem] += 1
            name = f"{stem}_{counts[stem]}"
        names[name] = None
    return list(names)


def joined(header: Header, parts: list[Any]) -> Any:
    """Return the parts of a column as one. Our results are masked where empty."""
    if hasattr(parts[0], "info"):
        if not parts[1:]:
            return parts[0]
        tables = [Table([part], names=["all"], copy=False) for part in parts]
        whole = vstack(tables, metadata_conflicts="silent")["all"]
        whole.info.meta = parts[0].info.meta
        return whole
    values = _joined_values(header, parts)
    facts = {
        "unit": unit_to_store(header.unit),
        "description": header.description or None,
    }
    facts |= {"meta": dict(header.meta), "copy": False}
    if np.ma.isMaskedArray(values):
        return MaskedColumn(values, **facts)
    if header.info.quantity and values.dtype.kind in "fU":
        is_empty = values == "" if values.dtype.kind == "U" else np.isnan(values)
        if is_empty.any():
            return MaskedColumn(values, mask=is_empty, **facts)
    return Column(values, **facts)


def _joined_values(header: Header, parts: list[Any]) -> np.ndarray:
    if isinstance(parts[0], tuple):
        return text_array(list(chain.from_iterable(parts)), header.name)
    values = parts[0]
    if parts[1:]:
        is_masked = any(map(np.ma.isMaskedArray, parts))
        values = np.ma.concatenate(parts) if is_masked else np.concatenate(parts)
    if header.kind != "U" or values.dtype.kind != "O":
        return values
    text = text_array(np.ma.filled(values, "").tolist(), header.name)
    return (
        np.ma.array(text, mask=np.ma.getmask(values))
        if np.ma.is_masked(values)
        else text
    )


def text_array(cells: Sequence[str], name: str) -> np.ndarray:
    require_little_padding(list(map(len, cells)), f"a cell of the column {name!r}")
    return np.array(cells, str)


def require_little_padding(lengths: Sequence[int], what: str) -> None:
    longest = max(lengths, default=0)
    if longest * len(lengths) > _MOST_PADDING + 10 * sum(lengths):
        raise FileError(
            f"{what} has {longest:,} characters, and to pad all the others so would "
            "pass "
            f"the limit of {_MOST_PADDING:,} spaces; shorten it, or use csv or Parquet"
        )
