"""Storing a column of text as numbers, where no cell would lose anything."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np

from ..cells import as_text
from ..source import Chunk, Source

# No leading zero, as in 007, which may be a part of a name.
_INTEGER = re.compile(r"0|[-+]?[1-9]\d{0,18}")
_FLOAT = re.compile(r"[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][-+]?\d{1,3})?|nan|NaN")
# A float64 holds any number of so many digits.
_EXACT_DIGITS = 15


def with_inferred_types(source: Source) -> Source:
    """Return a table in memory, since the last cell may decide a column's type."""
    source.peek()
    chunks = list(source.chunks)
    numbers: dict[int, Any] = {}
    for i, header in enumerate(source.headers):
        if header.kind in "US" and not header.info.is_result:
            cells = chain.from_iterable(as_text(x.columns[i]) for x in chunks)
            values = _as_numbers([cell.strip() for cell in cells])
            numbers |= {} if values is None else {i: values}
    headers = [
        x._replace(kind=numbers[i].dtype.kind) if i in numbers else x
        for i, x in enumerate(source.headers)
    ]
    typed, start = [], 0
    for chunk in chunks:
        rows = slice(start, start := start + len(chunk.lines))
        columns = [
            numbers[i][rows] if i in numbers else x for i, x in enumerate(chunk.columns)
        ]
        typed.append(Chunk(columns, chunk.lines))
    table = None if numbers else source.table
    return replace(source, headers=headers, chunks=iter(typed), table=table)


def _as_numbers(cells: list[str]) -> Any:
    present = list(filter(None, cells))
    if not present:
        return None
    if all(_INTEGER.fullmatch(x) and abs(int(x)) < 2**63 for x in present):
        values = np.array([int(x or 0) for x in cells], np.int64)
    elif all(_FLOAT.fullmatch(x) and _fits_a_float(x) for x in present):
        values = np.array([float(x or "nan") for x in cells])
    else:
        return None
    is_masked = len(present) < len(cells)
    return np.ma.array(values, mask=[not x for x in cells]) if is_masked else values


def _fits_a_float(cell: str) -> bool:
    if len(cell) <= _EXACT_DIGITS and "e" not in cell.lower():
        return True
    exact, number = Decimal(cell), float(cell)
    # Seventeen digits are a float's own, whichever way they were rounded.
    return exact in (Decimal(repr(number)), Decimal(f"{number:.17g}"))
