"""Plain text: finding its header, its units row and its delimiter."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import astropy.units as u

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import argument
from ..cells import MISSING
from ..names import position_columns
from ..source import MOST_COLUMNS, Header, Source
from ..units import unit_of
from . import lists
from .aligned import Spans, cells_by_place, spans_of
from .delimited import COMMENT, WORD, Layout, chunks_of, kind_of_line, split
from .options import Input, Options, require_one_table

# A header is looked for among so many lines that are no comments.
_TITLES = 50
_TOP_LINES, _TOP_CHARACTERS = 30_000, 3_000_000
# So many rows show whether the columns are aligned.
_ALIGNED_ROWS = 1000
# The last stands for runs of blanks.
_DELIMITERS = ",;\t| "
_DELIMITER_NAMES = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "whitespace": " ",
    "comma": ",",
}
_NUMBER = re.compile(r"\s*[-+−]?\.?\d[-+\d\s.,:eE]*")


class _Found(NamedTuple):
    line: int
    delimiter: str
    # Whether the rows below have as many cells.
    fits: bool


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    blocks = content.line_blocks()
    top = _top(blocks)
    rows = list(islice((i for i, x in enumerate(top) if not COMMENT.match(x)), _TITLES))
    if not rows:
        raise FileError("it has no rows")
    delimiters = (
        _DELIMITERS if options.delimiter is None else _delimiter(options.delimiter)
    )
    found = _find_header(top, rows, delimiters, options)
    titles = 0
    if found and not found.fits and options.position_numbers and found.delimiter == " ":
        # The user numbers the words of a row, whose angles are in parts.
        rows, found, titles = [i for i in rows if i > found.line] or rows, None, 1
    is_numbered = (
        options.position_numbers or options.delimiter or options.takes_any_rows
    )
    if found is None and not is_numbered:
        sample = [top[i] for i in rows]
        if not options.takes_any_header or lists.has_position(sample[0]):
            return lists.read(chain([top], blocks), top)
    delimiter = found.delimiter if found else _likeliest(top[rows[-1]], delimiters)
    first = found.line if found else rows[0]
    names, spans = _names(top, first, delimiter)
    if len(names) > MOST_COLUMNS:
        raise FileError(f"it has more than the limit of {MOST_COLUMNS:,} columns")
    skipped = Counter[str](header=titles)
    if found is None and _is_a_row(names, options):
        headers = [Header(f"col{i + 1}") for i in range(len(names))]
        layout, body = Layout(delimiter, len(names)), first
    else:
        headers, layout, body = _below_header(
            top, first, names, Layout(delimiter, len(names), spans=spans), options
        )
        skipped.update(header=1, units=int(any(x.unit for x in headers)))
        skipped.update(
            filter(
                None,
                (
                    kind_of_line(x, layout._replace(repeated=frozenset()))
                    for x in top[first + 1 : body]
                ),
            )
        )
    skipped.update(_kinds_above(top[:first], layout, titles))
    layout = layout._replace(is_padded=any(f'{delimiter} "' in line for line in top))
    chunks = chunks_of(chain([top[body:]], blocks), body, layout, skipped)
    return Source(headers, chunks, is_text=True, skipped=skipped)


def _top(blocks: Iterator[list[str]]) -> list[str]:
    """Return the lines by which the layout is judged."""
    top: list[str] = []
    size = 0
    for block in blocks:
        top += block
        size += sum(map(len, block))
        if len(top) >= _TOP_LINES or size >= _TOP_CHARACTERS:
            break
    return top


def _delimiter(text: str) -> str:
    delimiter = _DELIMITER_NAMES.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n' or delimiter.isalnum():
        raise ValueError(
            f"{argument('delimiter')} takes one character, or tab or space, not "
            f"{shown(text)}"
        )
    return delimiter


def _likeliest(row: str, delimiters: str) -> str:
    # Commas may be decimal marks.
    return next((x for x in ";\t|," if x in row and x in delimiters), delimiters[-1])


def _is_a_row(cells: list[str], options: Options) -> bool:
    numbers = options.position_numbers[:1]
    tested = [cells[n - 1] for n in numbers if 0 < n <= len(cells)] or cells
    return any(map(_NUMBER.match, tested)) or (
        bool(numbers) and tested[0].strip() in ("", "+", "-", *MISSING)
    )


def _positions(names: Sequence[str], options: Options) -> list[int]:
    """Return the columns of a position, if these could be the names of a table's."""
    if len(names) > MOST_COLUMNS:
        names = names[:MOST_COLUMNS]
    # A line that holds a position is a row, whatever its other cells look like.
    if sum(bool(_NUMBER.fullmatch(x)) and not x.strip().isdigit() for x in names) > max(
        1, len(names) // 4
    ):
        return []
    keys = [name.strip().lower() for name in names]
    usual = position_columns(names) if names[1:] or keys[:1] != ["position"] else []
    if options.names and options.names <= set(keys):
        return usual + [i for i, key in enumerate(keys) if key in options.names]
    return usual


def _find_header(
    top: list[str], rows: list[int], delimiters: str, options: Options
) -> _Found | None:
    """A title or a comment may name the columns too, so the next row must fit."""
    comments = []
    for previous, index in zip([-1, *rows], rows, strict=False):
        comments += [i for i in range(previous + 1, index) if re.search(r"\w", top[i])][
            -1:
        ]
    misfit = None
    for index in rows + comments:
        following = [top[i] for i in rows if i > index][:2]
        for delimiter in delimiters:
            if delimiter != " " and delimiter not in top[index] and delimiters[1:]:
                continue
            cells = split(_uncommented(top[index], delimiter), delimiter)
            if not _positions(cells, options) or lists.has_position(top[index]):
                continue
            widths = [len(split(x, delimiter, len(cells))) for x in following]
            is_aligned = delimiter == " " and _names(top, index, " ")[1] is not None
            goes_on = any(x.count('"') % 2 for x in following)
            if not widths or len(cells) in widths or is_aligned or goes_on:
                return _Found(index, delimiter, True)
            if index in rows and len(position_columns(cells)) != 1:
                misfit = _Found(index, delimiter, False)
    return misfit


def _uncommented(line: str, delimiter: str) -> str:
    """Aligned names keep their places."""
    text = line.lstrip("#")
    return text.rjust(len(line)) if delimiter == " " else text


def _names(
    top: list[str], index: int, delimiter: str
) -> tuple[list[str], Spans | None]:
    line = _uncommented(top[index], delimiter)
    if delimiter != " ":
        return split(line, delimiter), None
    rows = list(
        islice(
            (
                x
                for x in islice(top, index + 1, None)
                if not COMMENT.match(x) and x != top[index]
            ),
            _ALIGNED_ROWS,
        )
    )
    # A name may have single blanks in it, if there are more between the names.
    for pattern in (WORD, re.compile(r"\S+(?: \S+)*")):
        words = list(islice(pattern.finditer(line), MOST_COLUMNS + 1))
        if words[1:] and (spans := spans_of([x.span() for x in words], rows)):
            return [x[0].strip('"') for x in words], spans
    return split(line, " "), None


def _below_header(
    top: list[str], index: int, names: list[str], layout: Layout, options: Options
) -> tuple[list[Header], Layout, int]:
    """Return the headers with any units row, and the index of the line after that."""
    positions = _positions(names, options) or [n - 1 for n in options.position_numbers]
    units, repeated, body = [""] * len(names), {top[index].strip()}, index + 1
    below = (i for i in range(index + 1, len(top)) if not COMMENT.match(top[i]))
    for i in islice(below, 2):
        cells = (layout.spans and cells_by_place(top[i], layout.spans)) or split(
            top[i], layout.delimiter, len(names)
        )
        cells = [cell.strip(' "()[]') for cell in cells]
        if len(cells) != len(names) or any(map(_NUMBER.fullmatch, cells)):
            break
        if any(_is_a_unit(cells[x]) for x in positions if x < len(cells)):
            units, body = cells, i + 1
            repeated |= {
                top[x].strip()
                for x in range(index + 1, body)
                if not COMMENT.match(top[x])
            }
    headers = [Header(*pair) for pair in zip(names, units, strict=True)]
    return (
        headers,
        layout._replace(repeated=frozenset(repeated), has_names=0 not in positions),
        body,
    )


def _is_a_unit(text: str) -> bool:
    unit = unit_of(text) if text else None
    return unit is not None and (unit.is_equivalent(u.deg) or unit.is_equivalent(u.km))


def _kinds_above(lines: list[str], layout: Layout, headers: int) -> list[str]:
    """Return what each line above the table is. One that is like a row is an error."""
    kinds = []
    for number, line in enumerate(lines, start=1):
        kind = kind_of_line(line, Layout(layout.delimiter, layout.width))
        cells = split(line, layout.delimiter, layout.width)
        numbers = sum(map(bool, map(_NUMBER.fullmatch, cells)))
        if kind is None and len(cells) == layout.width and numbers > 1:
            raise FileError(
                f"{shown(line)} is like a row, but stands above the header; move it "
                "below, or start it with #",
                number,
            )
        kinds.append(kind or "title")
    if headers and "title" in kinds:
        kinds.remove("title")
    return kinds
