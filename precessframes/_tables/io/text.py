"""Plain text: finding its header, its units row and its delimiter."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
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
    return read_lines(content.line_blocks(), options)


def read_lines(blocks: Iterator[list[str]], options: Options) -> Source:
    top = _top(blocks)
    rows = _first_rows(top)
    delimiters = (
        _DELIMITERS if options.delimiter is None else _delimiter(options.delimiter)
    )
    found, skipped = (
        _find_header(top, rows, delimiters, options),
        Counter[str](header=0),
    )
    if found and not found.fits and options.position_numbers and found.delimiter == " ":
        # The user numbers the words of a row, whose angles are in parts.
        rows, found = [i for i in rows if i > found.line] or rows, None
        skipped.update(header=1)
    if found is None and _is_a_list(top[rows[0]], options):
        return lists.read(chain([top], blocks), top)
    first = found or _Found(rows[0], _likeliest(top[rows[-1]], delimiters), False)
    titles = skipped["header"]
    headers, layout, body = _layout(top, first, found is not None, options, skipped)
    skipped.update(_kinds_above(top[: first.line], layout, titles))
    layout = layout._replace(
        is_padded=any(f'{layout.delimiter} "' in line for line in top)
    )
    chunks = chunks_of(chain([top[body:]], blocks), body, layout, skipped)
    return Source(headers, chunks, is_text=True, skipped=skipped)


def _first_rows(top: list[str]) -> list[int]:
    rows = list(islice((i for i, x in enumerate(top) if not COMMENT.match(x)), _TITLES))
    if not rows:
        raise FileError("it has no rows")
    return rows


def _is_a_list(first_line: str, options: Options) -> bool:
    if options.position_numbers or options.delimiter or options.takes_any_rows:
        return False
    return not options.takes_any_header or lists.has_position(first_line)


def _layout(
    top: list[str],
    first: _Found,
    is_a_header: bool,
    options: Options,
    skipped: Counter[str],
) -> tuple[list[Header], Layout, int]:
    """Return the headers, the layout and the index of the first row."""
    names, spans = _names(top, first.line, first.delimiter)
    if len(names) > MOST_COLUMNS:
        raise FileError(f"it has more than the limit of {MOST_COLUMNS:,} columns")
    plain = Layout(first.delimiter, len(names))
    if not is_a_header and _is_a_row(names, options):
        return [Header(f"col{i + 1}") for i in range(len(names))], plain, first.line
    headers, layout, body = _below_header(
        top, first.line, names, plain._replace(spans=spans), options
    )
    skipped.update(header=1, units=int(any(x.unit for x in headers)))
    kinds = (
        kind_of_line(line, layout._replace(repeated=frozenset()))
        for line in top[first.line + 1 : body]
    )
    skipped.update(filter(None, kinds))
    return headers, layout, body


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
    misfit = in_one_cell = None
    for found, cells in _possible_headers(top, rows, delimiters, options):
        # A title may well have a word such as "coordinates".
        if len(position_columns(cells)) == 1 and not options.names:
            in_one_cell = in_one_cell or (found if found.fits else None)
        elif found.fits:
            return found
        elif found.line in rows:
            misfit = found
    return in_one_cell or misfit


def _possible_headers(
    top: list[str], rows: list[int], delimiters: str, options: Options
) -> Iterator[tuple[_Found, list[str]]]:
    for index in rows + _last_comments(top, rows):
        line, following = top[index], [top[i] for i in rows if i > index][:2]
        for delimiter in delimiters:
            if delimiter != " " and delimiter not in line and delimiters[1:]:
                continue
            cells = split(_uncommented(line, delimiter), delimiter)
            if _positions(cells, options) and not lists.has_position(line):
                fits = _fits(top, index, delimiter, len(cells), following)
                yield _Found(index, delimiter, fits), cells


def _last_comments(top: list[str], rows: list[int]) -> list[int]:
    """Return the comment just above each row, which may be a header."""
    comments = []
    for previous, index in pairwise([-1, *rows]):
        comments += [i for i in range(previous + 1, index) if re.search(r"\w", top[i])][
            -1:
        ]
    return comments


def _fits(
    top: list[str], index: int, delimiter: str, width: int, following: list[str]
) -> bool:
    widths = [len(split(line, delimiter, width)) for line in following]
    goes_on = any(line.count('"') % 2 for line in following)
    if not widths or width in widths or goes_on:
        return True
    return delimiter == " " and _names(top, index, " ")[1] is not None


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
        cells = _bare_cells(top[i], layout)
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


def _bare_cells(line: str, layout: Layout) -> list[str]:
    cells = layout.spans and cells_by_place(line, layout.spans)
    cells = cells or split(line, layout.delimiter, layout.width)
    return [cell.strip(' "()[]') for cell in cells]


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
