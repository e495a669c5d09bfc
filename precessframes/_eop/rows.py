"""What every layout is read into: rows of numbers, with the lines they came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .._input.files import FileError, numbers
from .._numerics.constants import Array
from .tables import OFFSETS, POLE, UT1

# The group of columns that one flag covers. "first" and "second" are offsets whose
# kind the file does not state.
GROUPS = {
    "PolPMFlag": POLE,
    "UT1Flag": UT1,
    "NutFlag": ("first", "second", *OFFSETS["dX_dY"], *OFFSETS["dpsi_deps"]),
}
MILLI = 1000.0
# The widest real file has 37.
MOST_COLUMNS = 100
# Arcseconds. From 1995 on, |δΔψ| from IAU 1980 is over 20 mas and |dX| near 1 mas.
LEAST_DPSI = 0.010
# The start of a row: figures and nothing else, or a date and an MJD.
_STUB = re.compile(r"\d[\d\s.,;/-]*$|\d[\d\s]{2,20}\s\d{5}")
_FIGURE = re.compile(r"\d?[.,]\d{3}")


@dataclass
class Rows:
    """Columns in arcseconds and seconds, NaN where empty, and flags of B, I or P."""

    layout: str
    lines: Sequence[int] | np.ndarray
    mjd: Array
    values: dict[str, Array] = field(default_factory=dict)
    flags: dict[str, np.ndarray] = field(default_factory=dict)
    # The year, month and day, where the file has them apart from the MJD.
    calendar: Sequence[Array] = ()
    # That of the MJDs.
    time_scale: str = "utc"
    # The year of the theory from which δΔψ and δΔε are offsets, if the file tells it.
    nutation_theory: int | None = None
    # What unnamed offsets are where their size does not tell.
    usual_offsets: str | None = None
    # The MJDs of those that have been added to its predictions.
    missed_leap_seconds: list[int] = field(default_factory=list)

    def hold_a_value(self) -> np.ndarray:
        """Return which rows have more than a date."""
        measured = [x for name, x in self.values.items() if not name.startswith("e_")]
        return np.asarray(np.isfinite(measured).any(axis=0))

    def flag_all(self, predicted: np.ndarray) -> None:
        self.flags = {name: np.where(predicted, "P", "B") for name in GROUPS}

    def prefer(self, final: dict[str, Array]) -> None:
        """Put Bulletin B's values in place of Bulletin A's, a group at a time."""
        for flag, group in GROUPS.items():
            if not (names := [name for name in group if name in final]):
                continue
            values = np.array([final[name] for name in names])
            given = np.isfinite(values).any(axis=0)
            if flag == "NutFlag":
                # Some rows have a pair of zeros for offsets that Bulletin B lacked.
                # As δΔψ that is 100 mas wrong; as dX it is kept, as astropy keeps it.
                rapid = np.nan_to_num([self.values[name] for name in names])
                is_dpsi = np.abs(rapid).max(axis=0) >= LEAST_DPSI
                given &= np.nan_to_num(values).any(axis=0) | ~is_dpsi
            self.flags[flag] = np.where(given, "B", self.flags[flag])
            for name in names:
                self.values[name] = np.where(given, final[name], self.values[name])


def columns_of(
    rows: list[list[str]], lines: Sequence[int], names: Sequence[str]
) -> dict[str, Array]:
    """Return the leading columns of some rows by name. One with no name is not used."""
    return {
        name: numbers([row[index] for row in rows], lines, name)
        for index, name in enumerate(names)
        if name
    }


def refuse_damaged_row(text: str, line: int, layout: str, after_rows: bool) -> None:
    """Pass over a title or a comment, but not over a damaged row."""
    text = text.strip()
    if not text or text.startswith("#") or "FORMAT" in text.upper():
        return
    is_stub = after_rows and _STUB.match(text)
    if is_stub or len(_FIGURE.findall(text)) >= 3:
        raise FileError(
            f"{text[:40]!r} is not a whole row of {layout}; is it cut off or damaged?",
            line,
        )


def refuse_many_columns(count: int, line: int) -> None:
    if count > MOST_COLUMNS:
        raise FileError(f"it has more than the limit of {MOST_COLUMNS} columns", line)


def cut_off(line: int) -> FileError:
    return FileError(
        "the last row is shorter than the others and has no line end, so the file "
        "seems cut off; remove that row, or end it with a line break if it is whole",
        line,
    )
