"""The layouts with blanks between the fields: IERS C04, old and new, and CelesTrak."""

import re

import numpy as np

from .._input.files import FileError
from .._numerics.constants import Array
from .rows import Rows, columns_of, cut_off, refuse_stray_row
from .tables import OFFSETS, POLE, SIGMAS, UT1

_START = re.compile(r"\s*\d{4}\s+\d\d?\s+\d\d?\s+(\d\d?\s+)?\d{5}\b")
_DATE = ("year", "month", "day")
_COMMON = ("MJD", *POLE, *UT1)
_XY, _NUTATION = OFFSETS["dX_dY"], OFFSETS["dpsi_deps"]
# The count of fields tells them apart. A field with no name is not used.
_LAYOUTS = {
    16: (
        "C04, old layout",
        (*_DATE, *_COMMON, "LOD", "first", "second", "e_x", "", "e_UT1", "", *SIGMAS),
    ),
    21: (
        "C04 20",
        (*_DATE, "", *_COMMON, *_XY, "", "", "LOD", "e_x", "", "e_UT1", *SIGMAS),
    ),
    13: ("CelesTrak text", (*_DATE, *_COMMON, "LOD", *_NUTATION, *_XY)),
}
# GMAT's copy of C04 marks its predictions by errors of 0.999.
_PREDICTION_ERROR = 0.99


def is_row(text: str) -> bool:
    return bool(_START.match(text))


def read(text: list[str]) -> Rows:
    fields = [line.partition("#")[0].split() if is_row(line) else [] for line in text]
    counts = [len(row) for row in fields if row]
    known = [count for count in counts if count in _LAYOUTS]
    lines = [number for number, row in enumerate(fields, start=1) if row]
    if not known:
        raise FileError(
            f"the row has {counts[0]} fields, where C04 has 16 or 21 and CelesTrak 13",
            lines[0],
        )
    layout, names = _LAYOUTS[known[0]]
    predicted, section = [], ""
    for number, (line, row) in enumerate(zip(text, fields, strict=True), start=1):
        if not row:
            if mark := re.match(r"\s*(BEGIN|END)\s+(\w+)", line.upper()):
                section = mark[2] if mark[1] == "BEGIN" else ""
            # Before 2021, CelesTrak's files had another agency's formulas too.
            if section != "NGA_COEFFICIENTS":
                refuse_stray_row(line, number, layout, number > lines[0])
        elif len(row) != known[0]:
            raise FileError(
                f"the row has {len(row)} fields, and {layout} has {known[0]}; is it "
                "cut off or damaged?",
                number,
            )
        else:
            predicted.append(section == "PREDICTED")
    rows = [row for row in fields if row]
    if (
        lines[-1] == len(text)
        and len(rows) > 1
        and len(rows[-1][-1]) < len(rows[-2][-1])
    ):
        raise cut_off(lines[-1])

    values = columns_of(rows, lines, names)
    result = Rows(layout, lines, values.pop("MJD"), values)
    result.calendar = [values.pop(name) for name in _DATE]
    errors = np.maximum(values.pop("e_x", 0), values.pop("e_UT1", 0))
    result.flag_all(np.array(predicted) | (errors > _PREDICTION_ERROR))
    if SIGMAS[0] in values:
        result.flags["NutFlag"][values[SIGMAS[0]] > _PREDICTION_ERROR] = "P"
    if "first" in values:
        name_offsets(values, text[: lines[0] - 1])
    return result


def name_offsets(values: dict[str, Array], header: list[str]) -> None:
    """Rename the offsets "first" and "second", if a heading says which they are."""
    for line in reversed(header):
        if found := re.search(r"\bLOD\s+(dPsi|dX)\b", line, re.IGNORECASE):
            first, second = _XY if found[1].lower() == "dx" else _NUTATION
            values[first], values[second] = values.pop("first"), values.pop("second")
            return
