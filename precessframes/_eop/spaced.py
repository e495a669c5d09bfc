"""The layouts with blanks between the fields: IERS C04, old and new, and CelesTrak."""

import re

import numpy as np

from .._input.files import FileError
from .headers import named_columns, nutation_theory
from .rows import Rows, columns_of, cut_off, refuse_damaged_row, refuse_many_columns
from .tables import OFFSETS, POLE, SIGMAS, UT1

_START = re.compile(r"\s*\d{4}\s+\d\d?\s+\d\d?\s+(\d\d?\s+)?\d{5}\b")
_XY, _NUTATION = OFFSETS["dX_dY"], OFFSETS["dpsi_deps"]
_ERRORS = ("e_x", "", "e_UT1")
# The count of fields tells them apart. These are the columns after the MJD where no
# header names them, and one with no name is not used.
_LAYOUTS = {
    16: (
        "C04, old layout",
        (*POLE, *UT1, "LOD", "first", "second", *_ERRORS, "", *SIGMAS),
    ),
    21: ("C04 20", (*POLE, *UT1, "first", "second", "", "", "LOD", *_ERRORS, *SIGMAS)),
    13: ("CelesTrak text", (*POLE, *UT1, "LOD", *_NUTATION, *_XY)),
}
# GMAT's copy of C04 marks its predictions by errors of 0.999.
_PREDICTION_ERROR = 0.99


def is_row(text: str) -> bool:
    return bool(_START.match(text))


def read(text: list[str]) -> Rows:
    fields = [_fields(x, n) if is_row(x) else [] for n, x in enumerate(text, start=1)]
    counts = [len(row) for row in fields if row]
    known = [count for count in counts if count in _LAYOUTS]
    lines = [number for number, row in enumerate(fields, start=1) if row]
    if not known:
        raise FileError(
            f"the row has {counts[0]} fields, where C04 has 16 or 21 and CelesTrak 13",
            lines[0],
        )
    layout, usual = _LAYOUTS[known[0]]
    predicted, section = [], ""
    for number, (line, row) in enumerate(zip(text, fields, strict=True), start=1):
        if not row:
            if mark := re.match(r"\s*(BEGIN|END)\s+(\w+)", line.upper()):
                section = mark[2] if mark[1] == "BEGIN" else ""
            # Before 2021, CelesTrak's files had another agency's formulas too.
            if section != "NGA_COEFFICIENTS":
                refuse_damaged_row(line, number, layout, number > lines[0])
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

    others = [line if not row else "" for line, row in zip(text, fields, strict=True)]
    start = ["year", "month", "day", *[""] * (len(rows[0][3]) < 3), "MJD"]
    names = named_columns(others, usual, known[0] - len(start))
    values = columns_of(rows, lines, [*start, *names][: known[0]])
    result = Rows(layout, lines, values.pop("MJD"), values)
    result.calendar = [values.pop(name) for name in start[:3]]
    errors = np.maximum(values.pop("e_x", 0), values.pop("e_UT1", 0))
    result.flag_all(np.array(predicted) | (errors > _PREDICTION_ERROR))
    if SIGMAS[0] in values:
        result.flags["NutFlag"][values[SIGMAS[0]] > _PREDICTION_ERROR] = "P"
    result.nutation_theory = nutation_theory(others)
    if layout == "C04 20" and result.nutation_theory != 1980:
        # Most copies of it have these, and astropy's is one.
        result.usual_offsets = "dX_dY"
    return result


def _fields(line: str, number: int) -> list[str]:
    fields = line.partition("#")[0].split()
    refuse_many_columns(len(fields), number)
    return fields
