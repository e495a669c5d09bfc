"""The fixed columns of the IERS Rapid Service: finals.all, finals2000A.all and kin."""

import re

import numpy as np

from .._input.files import FileError, numbers
from .._numerics.constants import Array
from .rows import MILLI, Rows, cut_off, refuse_damaged_row

_LAYOUT = "finals"
_START = re.compile(r"\s*\d?\d[ \d]\d[ \d]\d \d{5}[.,]00(?= [ IP] |\s*$)")
_MJD_END = 15
# Where a group of columns ends, and so where a row can.
_ROW_ENDS = {15, 46, 55, 68, 78, 86, 93, 125, 134, 154, 165, 185}
# The first and last column, counted from 1, and the parts of an arcsecond or second.
_RAPID = {
    "PM_x": (19, 27, 1),
    "PM_y": (38, 46, 1),
    "UT1_UTC": (59, 68, 1),
    "LOD": (80, 86, MILLI),
    "first": (98, 106, MILLI),
    "second": (117, 125, MILLI),
}
_FINAL = {
    "PM_x": (135, 144, 1),
    "PM_y": (145, 154, 1),
    "UT1_UTC": (155, 165, 1),
    "first": (166, 175, MILLI),
    "second": (176, 185, MILLI),
}
_FLAGS = {"PolPMFlag": 17, "UT1Flag": 58, "NutFlag": 96}


def is_row(text: str) -> bool:
    return bool(_START.match(text))


def read(text: list[str]) -> Rows:
    lines: list[int] = []
    rows: list[str] = []
    for number, line in enumerate(text, start=1):
        if start := _START.match(line):
            # Editors add and strip leading blanks, so line up on the MJD.
            head, tail = line[: start.end()].strip(), line[start.end() :].rstrip()
            rows.append(head.rjust(_MJD_END) + tail)
            lines.append(number)
        else:
            refuse_damaged_row(line, number, _LAYOUT, bool(rows))
    _check_lengths(text, rows, lines)

    def column(name: str, first: int, last: int, parts: float = 1) -> Array:
        cells = [row[first - 1 : last].strip() for row in rows]
        return numbers(cells, lines, f"{name}, in columns {first}-{last},") / parts

    result = Rows(_LAYOUT, lines, column("MJD", 8, 15))
    result.calendar = [column("the date", first, first + 1) for first in (1, 3, 5)]
    result.values = {name: column(name, *place) for name, place in _RAPID.items()}
    for name, place in _FLAGS.items():
        flags = result.flags[name] = np.array([row[place - 1 : place] for row in rows])
        if (odd := ~np.isin(flags, ["I", "P", " ", ""])).any():
            cause = f"column {place} should be I or P; have the columns shifted?"
            raise FileError(cause, lines[odd.argmax()])
    result.prefer({name: column(name, *place) for name, place in _FINAL.items()})
    return result


def _check_lengths(text: list[str], rows: list[str], lines: list[int]) -> None:
    for row, line in zip(rows, lines, strict=True):
        if len(row) not in _ROW_ENDS:
            raise FileError(
                f"the row ends in column {len(row)}, inside a field of {_LAYOUT}; "
                "is it cut off, or have its spaces been changed?",
                line,
            )
    if lines[-1] == len(text) and len(rows) > 1:
        is_padded = len(text[-1]) >= len(text[lines[-2] - 1])
        if len(rows[-1]) < len(rows[-2]) and not is_padded:
            raise cut_off(lines[-1])
