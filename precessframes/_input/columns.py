"""Columns of text, read one format at a time.

A cell's format is its text with a 0 for every digit. A column of any length has few
formats, so a grammar need only match those, and NumPy takes each number from all the
cells that are written alike. A single value is a column of one cell.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from astropy.utils.masked import Masked, get_data_and_mask

from .._numerics.constants import Array

Result = TypeVar("Result")

# Of a date, an angle or a position, not counting the blanks around it.
MOST_CHARACTERS = 200
_SHOWN_CHARACTERS = 60
_DIGITS = b"0123456789"
_ZEROS = bytes.maketrans(_DIGITS, b"0" * 10)
_ALL_BUT_DIGITS = bytes(range(256)).translate(None, _DIGITS)
# UTF-8 has no use for this byte.
_SEPARATOR = b"\xff"
# A float holds every whole number of so many digits.
_EXACT_DIGITS = 15


class CellError(ValueError):
    """A cell cannot be read. ``row`` counts from 0, along the flattened column."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


class CellFormat(NamedTuple):
    """The cells of a column that differ in their digits alone."""

    text: str
    rows: np.ndarray
    # The digits of the whole column, and where those of each of these cells start.
    digits: np.ndarray
    starts: np.ndarray
    # From one digit of a cell to its next.
    step: int = 1

    def where(self, chosen: np.ndarray) -> "CellFormat":
        return self._replace(rows=self.rows[chosen], starts=self.starts[chosen])

    def _digit(self, place: int) -> np.ndarray:
        digits = self.digits[place * self.step :]
        # If a whole column is alike, its digits lie place by place.
        if self.step == self.rows.size > 1:
            return digits[self.starts[0] :][: self.step]
        return digits[self.starts]

    def after(self, text: str) -> "CellFormat":
        """Return the same cells from the end of some text that they start with."""
        return self._replace(starts=self.starts + text.count("0") * self.step)

    def number(self, found: re.Match[str], group: str) -> Array:
        """Return each cell's value of a group, or zeros if that is empty.

        The match may be of any text that starts with the same digits as the format.
        """
        if not found[group]:
            return np.zeros(self.rows.shape)
        text = found[group].replace(",", ".")
        count = text.count("0")
        first = found.string.count("0", 0, found.start(group))
        digits = [self._digit(first + i) for i in range(count)]
        if count > _EXACT_DIGITS or "e" in text.lower():
            cells = np.tile(np.frombuffer(text.encode(), np.uint8), (self.rows.size, 1))
            cells[:, cells[0] == ord("0")] = np.transpose(digits)
            return cells.view(f"S{len(text)}")[:, 0].astype(float)
        whole = np.zeros(self.rows.shape, np.int32 if count < 8 else np.int64)
        for digit in digits:
            whole *= 10
            whole += digit
        whole -= ord("0") * (10**count // 9)
        value = whole / 10 ** len(text.partition(".")[2])
        return -value if text.startswith("-") else value

    def integer(self, found: re.Match[str], group: str) -> np.ndarray:
        return self.number(found, group).astype(np.int64)

    def cell(self, index: int) -> str:
        """Return the text of one of these cells."""
        digits = iter(self.digits[self.starts[index] :: self.step])
        return re.sub("0", lambda _: chr(next(digits)), self.text)

    def refuse(self, is_bad: Any, message: str) -> None:
        """Raise a `CellError` for the first bad cell, whose text stands for ``{}``."""
        if np.count_nonzero(is_bad):
            first = int(np.argmax(is_bad))
            if "{}" in message:
                message = message.replace("{}", printable(self.cell(first)))
            raise CellError(message, self.rows[first])


def sole_format(cells: Sequence[Any]) -> CellFormat | None:
    """Return the format of cells that are all text, all alike and need no stripping.

    Most columns of dates are so, and this takes no step in Python for each cell.
    """
    try:
        ends = {
            cell.encode("ascii").translate(_ZEROS) for cell in (cells[0], cells[-1])
        }
        text = ends.pop()
        if ends or not text or text != text.strip() or b"\n" in text:
            return None
        joined = "\n".join(cells).encode("ascii")
    except (AttributeError, TypeError, UnicodeError):
        return None
    is_digit = np.frombuffer(text + b"\n", np.uint8) == ord("0")
    if len(joined) + 1 != len(cells) * is_digit.size:
        return None
    characters = np.frombuffer(joined + b"\n", np.uint8).reshape(len(cells), -1)
    by_place = np.ascontiguousarray(characters.T)
    lowest, highest = by_place.min(axis=1), by_place.max(axis=1)
    least = np.frombuffer(text + b"\n", np.uint8)
    if np.any(lowest < least) or np.any(highest > least + 9 * is_digit):
        return None
    rows = np.arange(len(cells))
    return CellFormat(text.decode(), rows, by_place[is_digit].ravel(), rows, len(cells))


def formats_of(cells: Sequence[str]) -> list[CellFormat]:
    """Return the formats of stripped cells, in order. An empty cell has none."""
    if not cells:
        return []
    if alike := sole_format(cells):
        return [alike]
    if "".join(cells).isascii():
        joined = _SEPARATOR.decode("latin-1").join(cells).encode("latin-1")
    else:
        joined = _SEPARATOR.join(map(_in_utf8, cells))
    labels: dict[bytes, int] = {}
    texts = joined.translate(_ZEROS).split(_SEPARATOR)
    label = np.array([labels.setdefault(text, len(labels)) for text in texts])
    digits = np.frombuffer(joined.translate(None, _ALL_BUT_DIGITS), np.uint8)
    counts = np.array([text.count(b"0") for text in labels])[label]
    starts = counts.cumsum() - counts
    groups = np.split(label.argsort(kind="stable"), np.bincount(label).cumsum()[:-1])
    return [
        CellFormat(text.decode(), rows, digits, starts[rows])
        for text, rows in zip(labels, groups, strict=True)
        if text
    ]


def _in_utf8(cell: str) -> bytes:
    # Other scripts have digits of their own.
    cell = re.sub(r"[^\D0-9]", lambda digit: str(int(digit[0])), cell)
    return cell.encode(errors="replace")


def read_each(
    cell_formats: Sequence[CellFormat], read: Callable[[CellFormat], Result]
) -> list[Result]:
    """Read every format, or raise the `CellError` of the column's first bad cell."""
    results = []
    first: CellError | None = None
    for cell_format in cell_formats:
        # An earlier cell may fail a later check, or have a later format.
        while first is None or cell_format.rows[0] < first.row:
            try:
                cell_format.refuse(
                    len(cell_format.text) > MOST_CHARACTERS,
                    f"is longer than the limit of {MOST_CHARACTERS} characters",
                )
                cells = (
                    cell_format
                    if first is None
                    else cell_format.where(cell_format.rows < first.row)
                )
                results.append(read(cells))
                break
            except CellError as error:
                first = error
    if first is not None:
        raise first
    return results


def data_and_mask(values: Any) -> tuple[Any, Any]:
    # In pandas, mask is a method.
    has_mask = isinstance(values, Masked | np.ma.MaskedArray)
    return get_data_and_mask(values) if has_mask else (values, None)


def flat_cells(values: Any) -> tuple[list[Any], tuple[int, ...]]:
    """Return the cells of an array, a list or a column, and its shape.

    Text is stripped, and whatever marks a missing value becomes empty text.
    """
    data, mask = data_and_mask(values)
    # As an array of text, every cell would take the room of the longest.
    array = np.asarray(data, dtype=object)
    if mask is not None:
        array = np.where(mask, "", array)
    cells = array.ravel().tolist()
    return [x.strip() if type(x) is str else _cell(x) for x in cells], array.shape


def _cell(value: Any) -> Any:
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if isinstance(value, str):
        return str(value).strip()
    is_nan = isinstance(value, float) and np.isnan(value)
    is_of_pandas = type(value).__name__ in ("NAType", "NaTType")
    is_missing = value is None or value is np.ma.masked or is_nan or is_of_pandas
    return "" if is_missing else value


def index_text(row: int, shape: tuple[int, ...]) -> str:
    """Return a cell's index as Python writes it, or nothing for a single value."""
    index = ", ".join(map(str, np.unravel_index(row, shape)))
    return f"[{index}]" if shape else ""


def printable(text: str) -> str:
    """Return text with escapes in place of what a terminal would obey."""
    return "".join(
        x if x.isprintable() else repr(x)[1:-1] for x in text.replace("\0", " ")
    )


def shown(value: Any, most: int = _SHOWN_CHARACTERS) -> str:
    """Return a value as an error quotes it: in one line, and not too long."""
    text = " ".join(repr(value).splitlines())
    return f"{text[:most]}..." if len(text) > most else text
