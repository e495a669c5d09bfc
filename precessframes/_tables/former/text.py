"""Tables as text: finding the header, and parting the rows into cells."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from astropy.table import Table

from ..._input.columns import shown
from ..._input.files import FileError
from .cells import Chunk
from .lists import COMMENT, list_chunks
from .names import Header

MOST_COLUMNS = 2000
# A header is looked for among so many lines that are no comments.
_TITLES = 50
# The last stands for runs of blanks.
_DELIMITERS = ",;\t| "
_IN_PARTS = " For angles in parts, write a range, as in --columns ra=2-4,dec=5-7"


class Source(NamedTuple):
    """A table whose rows are yet to be read."""

    headers: list[Header]
    chunks: Iterator[Chunk]
    # Of a format that has types and units.
    table: Table | None = None
    # A list has one column, and its chunks have two angles and an equinox after that.
    is_list: bool = False


def read_text(
    blocks: Iterator[list[str]],
    is_header: Callable[[list[str]], bool],
    position_column: int,
) -> Source:
    """Return a table. ``position_column`` is a number given by the user, or else 0."""
    top = [line for block in islice(blocks, 2) for line in block]
    content = list(
        islice((i for i, x in enumerate(top) if not COMMENT.match(x)), _TITLES)
    )
    if not content:
        raise FileError("it has no rows")
    found, fits = _find_header(top, content, is_header)
    if found and not fits and position_column and found[1] == " ":
        # The user numbers the words of a row, whose angles are in parts.
        content = content[content.index(found[0]) + 1 :]
        found = None
    if found is None and not position_column:
        chunks = list_chunks(chain([top], blocks), [top[i] for i in content])
        return Source([Header("line")], chunks, is_list=True)
    first, delimiter = found or (content[0], _delimiter_of(top[content[-1]]))
    names = _split(top[first].lstrip("#"), delimiter)
    if len(names) > MOST_COLUMNS:
        raise FileError(f"it has more than the limit of {MOST_COLUMNS:,} columns")
    if found is None and re.match(
        r"\s*[-+−]?\.?\d", "".join(names[position_column - 1 :][:1])
    ):
        names, first = [f"col{i + 1}" for i in range(len(names))], first - 1
    units = [""] * len(names)
    for below in [i for i in content if i > first][:2]:
        cells = _split(top[below], delimiter)
        if len(cells) == len(names) and _are_units(cells):
            units, first = [cell.strip(' "()[]') for cell in cells], below
    headers = [Header(*pair) for pair in zip(names, units, strict=True)]
    is_padded = any(f'{delimiter} "' in line for line in top)
    rest = chain([top[first + 1 :]], blocks)
    return Source(headers, _chunks(rest, first + 1, delimiter, len(names), is_padded))


def _are_units(cells: list[str]) -> bool:
    text = " ".join(cells)
    has_unit = re.search(r"\b(deg(rees?)?|rad|hours?|h:m:s|hh:mm:ss|k?m|ft|au)\b", text)
    return bool(has_unit) and not re.search(r"(^|\s)[-+]?\.?\d", text)


def _find_header(
    top: list[str], content: list[int], is_header: Callable[[list[str]], bool]
) -> tuple[tuple[int, str] | None, bool]:
    """Return the index of the header and its delimiter, and whether the rows fit it.

    A title or a comment may name the columns too, so the next row must fit it.
    """
    comments = [i for i in range(content[0]) if re.search(r"\w", top[i])]
    misfit = None
    for index in content + comments[-1:]:
        following = [top[i] for i in content if i > index][:2]
        for delimiter in _DELIMITERS:
            cells = _split(top[index].lstrip("#"), delimiter)
            if not is_header(cells[:MOST_COLUMNS]):
                continue
            widths = [len(_split(x, delimiter, len(cells))) for x in following]
            if not widths or len(cells) in widths:
                return (index, delimiter), True
            if index in content:
                misfit = index, delimiter
    return misfit, False


def _delimiter_of(row: str) -> str:
    # Commas may be decimal marks.
    return next((x for x in ";\t|," if x in row), " ")


def _split(line: str, delimiter: str, width: int = 0) -> list[str]:
    if delimiter != " ":
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    # Cells that hold single blanks, as dates and names do, are parted by longer runs.
    cells = re.split(r"\s{2,}|\t", line.strip())
    if len(cells) == width:
        return cells
    words = re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]{0,40}[)\]])*', line)
    return [word.strip('"') for word in words]


def _chunks(
    blocks: Iterator[list[str]],
    before: int,
    delimiter: str,
    width: int,
    is_padded: bool,
) -> Iterator[Chunk]:
    """Yield the rows of each block of lines. So many lines came ``before`` them."""
    unended: list[str] = []
    for block, following in pairwise(chain(blocks, [None])):
        assert block is not None
        lines = unended + block
        if delimiter != " " and _is_plain(lines, delimiter, width):
            numbers: Any = range(before + 1, before + len(lines) + 1)
            flat, count = delimiter.join(lines).split(delimiter), len(lines)
        else:
            numbers, flat, count = _rows(lines, before, delimiter, width, is_padded)
        unended, before = lines[count:], before + count
        if unended and following is None:
            raise FileError("its quotes do not pair", before + 1)
        if numbers:
            yield Chunk([tuple(flat[i::width]) for i in range(width)], numbers)


def _is_plain(lines: list[str], delimiter: str, width: int) -> bool:
    """Return whether every line is a whole row, with no quotes to undo."""
    is_even = {line.count(delimiter) for line in lines} == {width - 1}
    has_others = '"' in "".join(lines) or any(map(COMMENT.match, lines))
    return is_even and not has_others


def _rows(
    lines: list[str], before: int, delimiter: str, width: int, is_padded: bool
) -> tuple[list[int], list[str], int]:
    """Return the rows' line numbers, all their cells, and how many lines were read."""
    ended = ["\n" if COMMENT.match(line) else line + "\n" for line in lines]
    reader = csv.reader(
        ended, delimiter=delimiter, skipinitialspace=is_padded, strict=True
    )
    rows = ((reader.line_num, cells) for cells in reader)
    if delimiter == " ":
        rows = ((i, _split(x, " ", width)) for i, x in enumerate(ended, start=1))
    numbers, flat, count = [], [], 0
    try:
        for count, cells in rows:
            # Spreadsheets add empty cells at the end of a row.
            if len(cells) >= width and not "".join(cells[width:]).strip():
                numbers.append(before + count)
                flat += cells[:width]
            elif cells:
                raise FileError(
                    f"{shown(lines[count - 1])} has {len(cells)} cells, and the table "
                    f"has {width} columns; is it cut off, or does a cell need quotes?"
                    + _IN_PARTS
                    * (delimiter == " "),
                    before + count,
                )
    except csv.Error as error:
        # A quoted cell may go on in the next block.
        if reader.line_num < len(lines):
            cause = f"its quotes do not pair: {error}"
            raise FileError(cause, before + count + 1) from None
    return numbers, flat, count
