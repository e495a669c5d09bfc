"""Excel's and OpenDocument's workbooks. A sheet is read as the text of its cells."""

import csv
import datetime
import io
import re
import zipfile
from dataclasses import replace
from typing import IO, Any

from ..._input.extras import from_extra
from ..._input.files import FileError
from ..._numerics.blocks import blocks
from ..source import ROWS_PER_CHUNK, Header, Source
from . import text
from .options import Input, Offered, Options, chosen_table, reporting_faults

# A sheet is held whole, with every empty cell within its extent.
_MOST_BYTES, _MOST_CELLS = 256 * 2**20, 10_000_000
# So many rows of a sheet show whether it has a position.
_TOP = 50
# A duration of some days, which a spreadsheet shows as a time of day, is such a date.
_DAY_ZERO, _LONGEST_DURATION = datetime.datetime(1899, 12, 31), datetime.timedelta(16)


def read(content: Input, options: Options) -> Source:
    with from_extra("a workbook", "python-calamine", "excel"):
        from python_calamine import CalamineWorkbook
    file = content.seekable()
    with reporting_faults("a workbook"):
        _refuse_a_huge_one(file)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        offers = [_offer(book, name) for name in book.sheet_names]
        sheet = book.get_sheet_by_name(chosen_table(offers, options.table))
        rows = sheet.to_python(skip_empty_area=False)
    lines = _lines(rows, sheet.start[1] if sheet.start else 0)
    parts = (lines[part] for part in blocks(len(lines), ROWS_PER_CHUNK))
    source = text.read_lines(
        parts, options._replace(delimiter="\t", takes_any_rows=True)
    )
    # Its text was no formula in the sheet, and must become none in csv.
    return replace(source, is_text=False)


def _refuse_a_huge_one(file: IO[bytes]) -> None:
    if not zipfile.is_zipfile(file):
        return
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
            raise FileError(
                f"it expands to more than the limit of {_MOST_BYTES // 2**20} MB; save "
                "csv"
            )
        sheets = [
            x for x in archive.namelist() if re.match(r"xl/worksheets/|content\.xml", x)
        ]
        if any(_extent(archive.read(name)) > _MOST_CELLS for name in sheets):
            raise FileError(
                f"a sheet spans more than the limit of {_MOST_CELLS:,} cells; clear "
                "any stray cell far from the table, or save csv"
            )


def _extent(xml: bytes) -> int:
    """Return the cells of the rectangle that holds a sheet's values."""
    cells = re.findall(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', xml)
    if cells:
        letters = max((x for x, _ in cells), key=lambda x: (len(x), x))
        width = sum((x - 64) * 26**i for i, x in enumerate(reversed(letters)))
        return width * max(int(row) for _, row in cells)
    # OpenDocument counts repeats. Those after the last value are left out.
    xml = xml[: xml.rfind(b"office:value-type")]
    rows = sum(map(int, re.findall(rb'rows-repeated="(\d{1,12})"', xml)))
    filled = re.findall(
        rb'columns-repeated="(\d{1,12})"(?![^>]*/>\s*</table:table-row)', xml
    )
    return (rows + xml.count(b"<table:table-row")) * max(map(int, filled), default=1)


def _offer(book: Any, name: str) -> Offered[str]:
    sheet = book.get_sheet_by_name(name)
    cells = [cell for row in sheet.to_python(nrows=_TOP) for cell in row]
    names = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    return Offered(name, sheet.height, list(map(Header, names)), name)


def _lines(rows: list[list[Any]], first_column: int) -> list[str]:
    content = io.StringIO()
    writer = csv.writer(content, delimiter="\t", lineterminator="\n")
    writer.writerows(map(_text, row[first_column:]) for row in rows)
    return content.getvalue().removesuffix("\n").split("\n")


def _text(cell: Any) -> str:
    """A time of day becomes sexagesimal, so that a right ascension is in hours."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if type(cell) is datetime.date and cell.year == _DAY_ZERO.year + 1:
        cell = datetime.datetime.combine(cell, datetime.time())
    if (
        isinstance(cell, datetime.datetime)
        and abs(cell - _DAY_ZERO) < _LONGEST_DURATION
    ):
        cell -= _DAY_ZERO
    if isinstance(cell, datetime.timedelta):
        minutes, rest = divmod(abs(cell), datetime.timedelta(minutes=1))
        sign = "-" if cell < datetime.timedelta(0) else ""
        return (
            f"{sign}{minutes // 60:02}:{minutes % 60:02}:{rest.total_seconds():09.6f}"
        )
    return cell.isoformat() if hasattr(cell, "isoformat") else str(cell)
