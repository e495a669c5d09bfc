"""IERS C04 from before 2007, whose rows begin with the name of a month."""

import re

import numpy as np

from .._dates.calendars import calendar_of
from .._input.files import FileError
from .headers import named_columns
from .rows import Rows, columns_of, cut_off, refuse_damaged_row

_LAYOUT = "C04, before 2007"
_MONTHS = (
    *("JAN", "FEB", "MAR", "APR", "MAY", "JUN"),
    *("JUL", "AUG", "SEP", "OCT", "NOV", "DEC"),
)
_START = re.compile(
    rf"(?i)\s*(?:(?P<year>\d{{4}})\s+)?(?P<month>{'|'.join(_MONTHS)})[a-z]?\.?"
    r"\s+(?P<day>\d\d?)\s+(?P<mjd>\d{5})(?=[-\s]|$)"
)
_NAMES = ("PM_x", "PM_y", "UT1_UTC", "LOD", "first", "second")


def is_row(text: str) -> bool:
    return bool(_START.match(text))


def read(text: list[str]) -> Rows:
    lines: list[int] = []
    rows: list[list[str]] = []
    for number, line in enumerate(text, start=1):
        start = _START.match(line)
        if start is None:
            _refuse_stub(line, number, bool(rows))
            continue
        # A minus sign may touch the number before it.
        figures = line[start.end() :].partition("#")[0].replace("-", " -").split()
        if len(figures) != len(_NAMES):
            raise FileError(
                f"the row has {len(figures)} figures after its MJD, and {_LAYOUT} has "
                f"{len(_NAMES)}; is it cut off or damaged?",
                number,
            )
        ordinal = str(_MONTHS.index(start["month"].upper()) + 1)
        rows.append(
            [start["year"] or "", ordinal, start["day"], start["mjd"], *figures]
        )
        lines.append(number)
    if lines[-1] == len(text) and len(rows) > 1:
        before, last = (row[-1].lstrip("-") for row in rows[-2:])
        if len(last) < len(before):
            raise cut_off(lines[-1])
    names = named_columns(text, _NAMES, len(_NAMES))
    values = columns_of(rows, lines, ("year", "month", "day", "MJD", *names))
    year, month, day, mjd = (values.pop(x) for x in ("year", "month", "day", "MJD"))
    result = Rows(_LAYOUT, lines, mjd, values)
    # The yearly files give the year only in their header.
    result.calendar = [np.where(np.isnan(year), calendar_of(mjd)[0], year), month, day]
    result.flag_all(np.zeros(len(rows), dtype=bool))
    return result


def _refuse_stub(line: str, number: int, after_rows: bool) -> None:
    refuse_damaged_row(line, number, _LAYOUT, after_rows)
    stub = re.fullmatch(r"(?:\d{4}\s+)?([A-Z]{1,3})[\d\s]*", line.strip().upper())
    if after_rows and stub and any(month.startswith(stub[1]) for month in _MONTHS):
        raise FileError(f"{line.strip()!r} is not a whole row; is it cut off?", number)
