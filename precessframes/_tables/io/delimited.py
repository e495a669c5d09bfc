"""Splitting the lines of a text table into cells, and accounting for every line."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import argument
from ..source import Chunk
from .aligned import Spans, cells_by_place

# A comment, a rule under a header, or an empty row.
COMMENT = re.compile(r"\s*+#|[-=+_|,;:\s]*+$")
# A row whose name is such as #1.
_NUMBERED = re.compile(r"\s*#\d+\w*\s*")
# A word, with any unit or equinox in brackets after it.
WORD = re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]{0,40}[)\]])*')


class Layout(NamedTuple):
    # A blank stands for runs of blanks.
    delimiter: str
    width: int
    has_quotes: bool = True
    # Whether blanks stand before quotes.
    is_padded: bool = False
    # The header and any units row, which files that were joined repeat.
    repeated: frozenset[str] = frozenset()
    # Where the cells lie, if they are aligned.
    spans: Spans | None = None
    # Whether the first column is a name, and so may start with #.
    has_names: bool = False


def split(line: str, delimiter: str, width: int = 0) -> list[str]:
    if delimiter != " ":
        try:
            return next(
                csv.reader([line], delimiter=delimiter, skipinitialspace=True), []
            )
        except csv.Error:
            return line.split(delimiter)
    # Cells that hold single blanks, as dates and names do, have longer runs between.
    cells = re.split(r"\s{2,}|\t", line.strip())
    if len(cells) == width:
        return cells
    return [word.strip('"') for word in WORD.findall(line)]


def kind_of_line(line: str, layout: Layout) -> str | None:
    """Return what a line is, unless it is a row."""
    if line.strip() in layout.repeated:
        return "repeated header"
    if not COMMENT.match(line):
        return None
    if not line.lstrip().startswith("#"):
        return "blank or rule"
    # With tabs, the # may start the second cell.
    if layout.delimiter == line[0] == "\t" and line.count("\t") >= layout.width - 1:
        return None
    if layout.has_names and _NUMBERED.match(line):
        cells = split(line, layout.delimiter, layout.width)
        if len(cells) == layout.width and _NUMBERED.fullmatch(cells[0]):
            return None
    return "comment"


def chunks_of(
    blocks: Iterable[list[str]], before: int, layout: Layout, skipped: Counter[str]
) -> Iterator[Chunk]:
    """Yield the rows of each block of lines. So many lines came ``before`` them."""
    unended: list[str] = []
    for block, following in pairwise(chain(blocks, [None])):
        assert block is not None
        lines = unended + block
        numbers: Sequence[int]
        if _is_plain(lines, layout):
            numbers, count = range(before + 1, before + len(lines) + 1), len(lines)
            flat = layout.delimiter.join(lines).split(layout.delimiter)
        else:
            numbers, flat, count = _rows(lines, before, layout, skipped)
        unended, before = lines[count:], before + count
        if unended and following is None:
            raise FileError("its quotes do not pair", before + 1)
        if numbers:
            yield Chunk(
                [tuple(flat[i :: layout.width]) for i in range(layout.width)], numbers
            )


def _is_plain(lines: list[str], layout: Layout) -> bool:
    """Return whether every line is a whole row, with no quotes to undo."""
    if layout.delimiter == " ":
        return False
    is_even = {line.count(layout.delimiter) for line in lines} == {layout.width - 1}
    if not is_even or any(map(COMMENT.match, lines)):
        return False
    whole = "\n".join(lines)
    return not (
        (layout.has_quotes and '"' in whole) or any(x in whole for x in layout.repeated)
    )


def _rows(
    lines: list[str], before: int, layout: Layout, skipped: Counter[str]
) -> tuple[list[int], list[str], int]:
    """Return the rows' line numbers, all their cells, and how many lines were read."""
    numbers: list[int] = []
    flat: list[str] = []
    pending = iter(lines)
    start = count = 0
    # A quoted cell takes the lines that follow as they are.
    for line in pending:
        start, count = count, count + 1
        if kind := kind_of_line(line, layout):
            skipped[kind] += 1
            continue
        if layout.delimiter == " ":
            cells = _words(line, layout)
        elif layout.has_quotes and '"' in line:
            reader = csv.reader(
                (x + "\n" for part in ([line], pending) for x in part),
                delimiter=layout.delimiter,
                skipinitialspace=layout.is_padded,
                strict=True,
            )
            try:
                cells = next(reader)
            except csv.Error as error:
                # It may go on in the next block.
                if "end of data" in str(error):
                    return numbers, flat, start
                raise FileError(
                    f"its quotes do not pair: {error}", before + start + 1
                ) from None
            count = start + reader.line_num
        else:
            cells = line.split(layout.delimiter)
            cells = [x.lstrip(" ") for x in cells] if layout.is_padded else cells
        # Spreadsheets add empty cells at the end of a row.
        if len(cells) < layout.width or "".join(cells[layout.width :]).strip():
            raise FileError(
                _misfit(lines[count - 1], len(cells), layout), before + count
            )
        numbers.append(before + count)
        flat += cells[: layout.width]
    return numbers, flat, count


def _words(line: str, layout: Layout) -> list[str]:
    cells = None if layout.spans is None else cells_by_place(line, layout.spans)
    return split(line, " ", layout.width) if cells is None else cells


def _misfit(line: str, count: int, layout: Layout) -> str:
    advice = ""
    if layout.delimiter == " ":
        ranges = argument("columns", {"ra": "2-4", "dec": "5-7"})
        advice = f" For angles in parts, write a range, as in {ranges}"
    others = [x for x in ",;\t|" if x != layout.delimiter and x in line]
    if others:
        name = "tab" if others[0] == "\t" else others[0]
        advice += (
            " If that is the wrong delimiter, give another by "
            f"{argument('delimiter', name)}"
        )
    return (
        f"{shown(line)} has {count} cells, and the table has {layout.width} columns; "
        f"is it cut off, or does a cell need quotes?{advice}"
    )
