"""The csv files of CelesTrak and of the IERS Data Centre, as spreadsheets save them."""

import csv
import re
from functools import lru_cache

import numpy as np

from .._input.files import FileError, numbers
from .._numerics.constants import Array
from .headers import NAMES, key_of
from .rows import GROUPS, MILLI, Rows, cut_off, refuse_damaged_row, refuse_many_columns

_DELIMITERS = ";,\t|"
_FLAGS = {"final": "B", "": "B", "o": "B", "rapid": "I", "prediction": "P", "p": "P"}
_THOUSANDS = re.compile(r"^(\d\d)[., '](?=\d{3}(?!\d))")
# Arcseconds. A pole farther out than this is in mas.
_FARTHEST_POLE = 2


def split_cells(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


@lru_cache(maxsize=8)
def _keys(line: str, delimiter: str) -> list[str]:
    # pandas numbers a column name that recurs, as in Type.1.
    cells = map(key_of, split_cells(line.rstrip(delimiter), delimiter))
    return [re.sub(r"^type\d+$", "type", cell) for cell in cells]


def delimiter_of(line: str) -> str | None:
    """Return the delimiter if this is a header."""
    if "mjd" in line.lower():
        for delimiter in _DELIMITERS:
            keys = _keys(line, delimiter)
            if "mjd" in keys and sum(key in NAMES for key in keys) >= 2:
                return delimiter
    return None


def is_row(text: str) -> bool:
    """Return whether this line marks the layout: here, by being its header."""
    return delimiter_of(text) is not None


def read(text: list[str]) -> Rows:
    header, delimiter = next(
        (number, found)
        for number, line in enumerate(text, start=1)
        if (found := delimiter_of(line))
    )
    keys = _keys(text[header - 1], delimiter)
    refuse_many_columns(len(keys), header)
    lines, rows = _rows(text, header, delimiter, keys)
    cells = dict(enumerate(zip(*rows, strict=True)))

    def column(key: str) -> Array:
        if keys.count(key) > 1:
            raise FileError(f"there are two columns {key}", header)
        return numbers(cells[keys.index(key)], lines, key)

    named = [NAMES[key] for key in dict.fromkeys(keys) if key in NAMES]
    if twice := [name for name in named if named.count(name) > 1]:
        raise FileError(f"there are two columns for {twice[0]}", header)
    values = {name: column(key) for key, name in NAMES.items() if key in keys}
    for name in ("PM_x", "PM_y", "UT1_UTC"):
        if name not in values:
            raise FileError(f"the header has no column for {name}", header)
    # A spreadsheet may mark the thousands of an MJD.
    place = keys.index("mjd")
    cells[place] = tuple(_THOUSANDS.sub(r"\1", cell) for cell in cells[place])
    result = Rows("CelesTrak csv", lines, column("mjd"), values)
    if {"year", "month", "day"} <= set(keys):
        result.calendar = [column(key) for key in ("year", "month", "day")]
    is_celestrak = "x" in keys
    if ("datatype" if is_celestrak else "type") not in keys:
        cause = "the column of types is missing, which tells predictions and units"
        raise FileError(cause, header)
    if is_celestrak:
        result.flag_all(_flags(cells[keys.index("datatype")], lines) == "P")
        return result

    # Each Type applies to the columns after it. If those have been moved about, a
    # prediction anywhere in the row counts for all of it.
    types = {i: _flags(cells[i], lines) for i, key in enumerate(keys) if key == "type"}
    least_sure = np.sort(list(types.values()), axis=0)[-1]
    for flag, group in GROUPS.items():
        places = [index for index, key in enumerate(keys) if NAMES.get(key) in group]
        result.flags[flag] = types.get(min(places, default=0) - 1, least_sure)
    final = {
        NAMES[key[4:]]: column(key)
        for key in keys
        if key.startswith("bulb") and key[4:] in NAMES
    }
    result.layout, in_thousandths = _product(
        values, bool(final), any(any(cells[index]) for index in types)
    )
    for table in (values, final):
        for name in in_thousandths & table.keys():
            table[name] = table[name] / MILLI
    if final:
        # Here "final" marks the measured values of Bulletin A as well.
        result.flags = {k: np.where(x == "B", "I", x) for k, x in result.flags.items()}
        result.prefer({name: x for name, x in final.items() if name in values})
    return result


def _product(
    values: dict[str, Array], has_bulletin_b: bool, has_types: bool
) -> tuple[str, set[str]]:
    """Return the product and its columns in mas or ms, which no header tells."""
    small = values.keys() - {"PM_x", "PM_y", "UT1_UTC"}
    if has_bulletin_b:
        return "finals csv", small
    if not has_types:
        return "C04 csv", set()
    far = np.hypot(values["PM_x"], values["PM_y"]) > _FARTHEST_POLE
    if 2 * far.sum() > far.size:
        return "Bulletin B csv", set(values)
    return "Bulletin A csv", small


def _rows(
    text: list[str], header: int, delimiter: str, keys: list[str]
) -> tuple[list[int], list[list[str]]]:
    lines: list[int] = []
    rows: list[list[str]] = []
    # Spreadsheets add and drop empty cells at the end of a row.
    width = max(index for index, key in enumerate(keys) if key) + 1
    for number, line in enumerate(text[header:], start=header + 1):
        cells = split_cells(line, delimiter)
        if line.lstrip().startswith("#") or delimiter_of(line):
            if delimiter_of(line) and _keys(line, delimiter)[:width] != keys[:width]:
                raise FileError("this header differs from the first one", number)
        elif sum(map(bool, cells)) < 2:
            refuse_damaged_row("".join(cells), number, "this csv", True)
        elif any(cells[width:]):
            raise FileError(
                f"the row has {len(cells)} cells under {width} column names; are there "
                "decimal commas without quotes?",
                number,
            )
        elif len(cells) < width and not _is_trimmed(cells, rows, number == len(text)):
            raise FileError(
                f"the row has {len(cells)} cells, not {width}; is it cut off?",
                number,
            )
        else:
            rows.append((cells + [""] * width)[:width])
            lines.append(number)
    if not rows:
        raise FileError("there are no rows under the header", header)
    if lines[-1] == len(text) and _ends_early([row[-1] for row in rows]):
        raise cut_off(lines[-1])
    return lines, rows


def _is_trimmed(cells: list[str], above: list[list[str]], is_unended: bool) -> bool:
    """Return whether a short row lacks only cells that are empty in the row above."""
    lacking = above[-1][len(cells) :] if above else []
    return bool(cells[-1]) and not any(lacking) and not is_unended


def _ends_early(last_cells: list[str]) -> bool:
    """Return whether the final cell is shorter than a column of one fixed form."""
    *others, last = (re.split("[.,]", cell)[-1] for cell in last_cells)
    return len({len(cell) for cell in others}) == 1 and len(last) < len(others[0])


def _flags(cells: tuple[str, ...], lines: list[int]) -> np.ndarray:
    for cell, line in zip(cells, lines, strict=True):
        if cell.lower() not in _FLAGS:
            raise FileError(
                f"the type {cell!r} is none of final, rapid, prediction, O and P", line
            )
    return np.array([_FLAGS[cell.lower()] for cell in cells])
