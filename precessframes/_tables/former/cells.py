"""The cells of a chunk's columns, as text and as dates."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from ..._dates.parsing import read_column
from ..._dates.spellings import first_in_a_clear_order
from ..._input.columns import CellError, shown, spellings_of
from ..._numerics.constants import Array
from .names import Field

_MISSING = frozenset(("nan", "NaN", "null", "NULL", "None", "NA", "N/A", "n/a", "--"))
# Eight digits are a date without its hyphens.
_BARE_NUMBER = re.compile(r"(?!\d{8}$)\d+[.,]?\d*")


class Chunk(NamedTuple):
    """Some rows, as columns, and the line of each."""

    columns: Sequence[Any]
    lines: Sequence[int]


def as_text(column: Any, is_exact: bool = False) -> list[str]:
    """Return the cells of a column of any type as text, and masked ones as empty.

    With ``is_exact``, a float32 has all the digits of its float64.
    """
    if isinstance(column, tuple):
        return list(column)
    data, mask = get_data_and_mask(column)
    array = np.asarray(data.value if isinstance(data, Time) else data)
    if array.dtype.kind == "S":
        array = np.char.decode(array, errors="replace")
    if array.ndim > 1:
        return [str(row) for row in np.ma.array(array, mask=mask).tolist()]
    is_short = array.dtype.kind == "f" and array.itemsize < 8 and not is_exact
    cells = np.array([str(x) for x in (array if is_short else array.tolist())], object)
    return list(cells if mask is None else np.where(mask, "", cells))


def _parts(chunk: Chunk, field: Field) -> list[list[str]]:
    columns = (as_text(chunk.columns[i], is_exact=True) for i in field.indices)
    parts = [list(map(str.strip, column)) for column in columns]
    if all(map(_MISSING.isdisjoint, parts)):
        return parts
    return [["" if cell in _MISSING else cell for cell in part] for part in parts]


def cells_of(chunk: Chunk, field: Field) -> list[str]:
    """Return a column's stripped text, or an angle's parts with colons between."""
    parts = _parts(chunk, field)
    if len(parts) == 1:
        return parts[0]
    # An empty sign is a plus.
    has_sign = len(parts) == 4 or set(parts[0]) <= {"", "+", "-"}
    signs = parts.pop(0) if has_sign else [""] * len(parts[0])
    # A program may have made floats of the whole numbers.
    sizes = (
        ":".join(x).rstrip(":").replace(".0:", ":") for x in zip(*parts, strict=True)
    )
    return [size and sign + size for sign, size in zip(signs, sizes, strict=True)]


class DateColumn:
    """A column of dates or of epochs, which all its chunks spell alike."""

    def __init__(self, field: Field, is_epoch: bool, delta_t: Array | None) -> None:
        self._field, self._is_epoch, self._delta_t = field, is_epoch, delta_t
        # A date such as 13/01/2026, which settles the order for later chunks too.
        self._clear: list[str] = []

    def read(self, chunk: Chunk) -> Time:
        field = self._field
        if isinstance(column := chunk.columns[field.indices[0]], Time):
            return column
        rows = zip(*_parts(chunk, field), strict=True)
        cells = [" ".join(row) if all(row) else "" for row in rows]
        if self._is_epoch:
            years = [
                f"J{x}" if re.fullmatch(r"[12]\d{3}(\.\d*)?", x) else x for x in cells
            ]
            return read_column(years, field.header)
        first = next(filter(None, cells), "")
        if field.unit:
            cells = [cell and field.unit + cell for cell in cells]
        elif _BARE_NUMBER.fullmatch(first):
            raise CellError(
                f"{shown(first)} in {field.header} is a bare number, and no date; if "
                f"it counts days, write --columns date={field.name}:jd or --columns "
                f"date={field.name}:mjd",
                cells.index(first),
            )
        if not self._clear and re.match(r"\d\d?[-/.]\d", first):
            clear = first_in_a_clear_order(spellings_of(cells))
            self._clear = [cells[clear[0]]] if clear else []
        count, scale = len(self._clear), field.system or None
        try:
            return read_column(self._clear + cells, field.header, scale, self._delta_t)[
                count:
            ]
        except CellError as error:
            raise CellError(
                f"{field.header}={error}", max(error.row - count, 0)
            ) from None
