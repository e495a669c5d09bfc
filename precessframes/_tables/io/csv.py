"""Writing comma-separated text, a chunk at a time."""

import re
from typing import IO, Any

import numpy as np
from astropy.time import Time

from ..._astropy.times import no_dubious_year
from ..._input.wording import argument, note
from ..._numerics.blocks import blocks
from ..cells import as_text
from ..ephemerides.csv_rows import for_csv
from ..ephemerides.layout import listed
from ..frame_columns import with_frame_columns
from ..results import decimals_of
from ..skycoords import flattened
from ..source import ROWS_PER_CHUNK, Header, Source
from ..time_columns import with_delta_t_columns, with_every_digit

# A signed number or angle is no formula.
_FORMULA = re.compile(
    r"\s*(?:[=@]|[-+](?![\d\s:.,]*(e[-+]?\d+)?$|\d[\d\s.hdms°'′″\"]*$|inf$))|[\t\r]"
)
# A row that started with # would be taken for a comment.
_NEEDS_QUOTES = re.compile(r'[,"\n\r]|^\s*#')


def write(file: IO[bytes], source: Source) -> None:
    has_dates = any((x.name, x.kind) == ("date", "M") for x in source.headers)
    if listed(source.meta, "segments") and has_dates:
        source = for_csv(source)
    source = with_delta_t_columns(flattened(source, for_writing=True))
    source = with_frame_columns(source)
    source.peek()
    names = [x.name for x in source.headers]
    write_lines(
        file, [[x] for x in (names if source.is_text else _as_no_formulas(names))]
    )
    write_rows(file, source)


def write_rows(file: IO[bytes], source: Source) -> None:
    for chunk in source.chunks:
        # As text, a table that is in memory would take ten times the room.
        for rows in blocks(len(chunk.lines), ROWS_PER_CHUNK):
            pairs = zip(source.headers, chunk.columns, strict=True)
            write_lines(file, [_cells(x, y[rows], source.is_text) for x, y in pairs])


def _cells(header: Header, column: Any, is_text: bool) -> list[str]:
    decimals = decimals_of(header)
    if decimals is not None and len(column):
        values = np.asarray(
            column.filled(np.nan) if hasattr(column, "filled") else column
        )
        text = (f"%.{decimals}f " * len(values)) % tuple(values.tolist())
        return text.replace("nan", "").split(" ")[:-1]
    if isinstance(column, Time):
        return _dates(column)
    cells = as_text(column)
    is_users = header.kind in "USO" and not is_text and not header.info.is_result
    return _as_no_formulas(cells) if is_users else cells


def _dates(column: Time) -> list[str]:
    """csv has no other place for a time scale."""
    if column.format[1:5] == "year" or column.ndim > 1:
        return as_text(column)
    exact = with_every_digit(column)
    if exact is None:
        cells = [cell and f"JD{cell}" for cell in as_text(column.to_value("jd", "str"))]
    else:
        with no_dubious_year():
            cells = as_text(exact)
    if column.scale == "utc":
        return cells
    return [cell and f"{cell} {column.scale.upper()}" for cell in cells]


def write_lines(file: IO[bytes], columns: list[list[str]]) -> None:
    rows = map(",".join, zip(*map(_quoted, columns), strict=True))
    file.write("\n".join([*rows, ""]).encode())


def _quoted(cells: list[str]) -> list[str]:
    whole = "".join(cells)
    if not any(mark in whole for mark in ',"\n\r#'):
        return cells
    if cells.count(cells[0]) == len(cells) > 1:
        return _quoted(cells[:1]) * len(cells)
    return [
        '"' + x.replace('"', '""') + '"' if _NEEDS_QUOTES.search(x) else x
        for x in cells
    ]


def _as_no_formulas(cells: list[str]) -> list[str]:
    guarded = [f"'{cell}" if _FORMULA.match(cell) else cell for cell in cells]
    if guarded != cells:
        note(
            "text that a spreadsheet would run as a formula got a leading apostrophe; "
            f"{argument('format', 'ecsv')} keeps it as it is"
        )
    return guarded
