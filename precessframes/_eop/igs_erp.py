"""The Earth-rotation parameters of the International GNSS Service, version 2."""

import re
from typing import NamedTuple

import numpy as np

from .._dates.leap_seconds import tai_minus_utc
from .._input.files import FileError
from .headers import key_of, without_remarks
from .rows import Rows, columns_of, cut_off, refuse_damaged_row
from .tables import ERP, POLE_RATES

_HEADER = re.compile(r"(?i)\s*MJD\s+X\S*\s+Y\S*\s+(UT\S*)\s+(LOD\S*)\s+(\S*sig|S-)")
_START = re.compile(r"\s*\d{5}[.,]\d+\s")
# A version is told by its own line, or by the power of ten in the line of units.
_VERSIONS = {
    1: re.compile(r"(?i)^\W*version\s*1\b|(10\*\*|10\^|E)-5\W*(\s|$)"),
    2: re.compile(r"(?i)^\W*version\s*2\b|(10\*\*|10\^|E)-6\W*(\s|$)"),
}
# The five figures that are used and the four errors after them are in every file.
_LEAST_FIELDS = 9
# Those after so many are optional, and may come in any order.
_USUAL_FIELDS = 12
_PARTS = {"PM_x": 1e6, "PM_y": 1e6, "UT1_UTC": 1e7, "LOD": 1e7}
_PARTS |= dict.fromkeys(POLE_RATES, 1e6)


class _Header(NamedTuple):
    is_from_tai: bool
    # The places of the pole's rates in x and y, if it has both.
    rates: tuple[int, ...]
    width: int


def is_row(text: str) -> bool:
    """Return whether this line marks the layout: here, by being its header."""
    return bool(_HEADER.match(_joined(text)))


def read(text: list[str]) -> Rows:
    """Read one file, or several that were joined, each under its own header."""
    lines: list[int] = []
    rows: list[list[str]] = []
    from_tai: list[bool] = []
    header, width, is_version_2 = None, 0, False
    for number, line in enumerate(text, start=1):
        if is_row(line):
            header, width = _read_header(line, number), 0
        elif header is not None and _START.match(line):
            if not (width or is_version_2):
                raise _unknown_version(number)
            fields = line.partition("#")[0].split()
            if len(fields) < (width or _LEAST_FIELDS):
                raise FileError(
                    f"the row has only {len(fields)} fields; is it cut off or damaged?",
                    number,
                )
            # The next file has to tell its own version.
            width, is_version_2 = len(fields), False
            rows.append(fields[:5] + _rates(fields, header, number, len(text)))
            lines.append(number)
            from_tai.append(header.is_from_tai)
        elif _VERSIONS[1].search(line):
            raise FileError(f"the units are those of {ERP} version 1; use 2", number)
        elif _VERSIONS[2].search(line):
            is_version_2 = True
        else:
            refuse_damaged_row(line, number, ERP, bool(rows))
    if not rows:
        raise FileError("there are no rows under the header")
    values = columns_of(rows, lines, ("MJD", *_PARTS))
    mjd = values.pop("MJD")
    values = {name: column / _PARTS[name] for name, column in values.items()}
    if any(from_tai):
        values["UT1_UTC"] += np.where(from_tai, tai_minus_utc(mjd), 0)
    result = Rows(ERP, lines, mjd, values)
    result.flag_all(np.zeros(len(rows), dtype=bool))
    return result


def _joined(header: str) -> str:
    """Close up a name such as "UT1 -TAI", so that each column has one word."""
    return re.sub(r"(?i)\b(UT1R?)[\s-]+(?=UTC|TAI)", r"\1-", header)


def _read_header(line: str, number: int) -> _Header:
    names = _joined(line).split()
    ut1, lod = names[3:5]
    kind = re.sub(r"[^A-Z1]", "", ut1.upper())
    if kind not in ("UT1UTC", "UT1TAI") or lod.upper() != "LOD":
        raise FileError(
            f"this {ERP} file contains {ut1} and {lod}; use one with "
            "UT1-UTC or UT1-TAI and LOD, from which no tides have been taken out",
            number,
        )
    rates = [re.sub(r"p?(ole)?(rt|rate|dot)$", " rate", key_of(x)) for x in names]
    places = tuple(rates.index(x) for x in ("x rate", "y rate") if x in rates)
    return _Header(
        kind == "UT1TAI",
        places if len(places) == 2 else (),
        len(without_remarks(names)),
    )


def _rates(fields: list[str], header: _Header, line: int, last: int) -> list[str]:
    """Return the cells of the pole's rates, which are empty if there are none."""
    if header.rates and line == last and len(fields) <= max(header.rates) + 1:
        raise cut_off(line)
    if not header.rates or len(fields) <= _USUAL_FIELDS:
        return ["", ""]
    if len(fields) < header.width:
        raise FileError(
            f"the row has {len(fields)} fields under {header.width} column names; is "
            "it cut off, or do two numbers touch?",
            line,
        )
    return [fields[place] for place in header.rates]


def _unknown_version(line: int) -> FileError:
    return FileError(
        f"nothing above says which version of {ERP} this is, and the units of version "
        "1 are ten times those of version 2; if it is the latter, begin the file with "
        "the line 'version 2'",
        line,
    )
