"""Lines of numbers, as ephemerides have them."""

import re
from collections.abc import Sequence

import numpy as np

from ..._input.columns import shown
from ..._input.files import FileError
from ..._numerics.constants import Array

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d{1,3})?", re.ASCII)
# No ephemeris comes near it, in any unit, and its square is still a number.
_LARGEST = 1e100


def number_rows(
    lines: Sequence[str], numbers: Sequence[int], widths: Sequence[int]
) -> Array:
    """Return a row for each line, padded with NaN if the lines may differ in width."""
    try:
        rows = (
            np.loadtxt(lines, comments=None, ndmin=2)
            if all(lines)
            else np.empty((0, 0))
        )
        if (
            len(rows) == len(lines)
            and rows.shape[1] in widths
            and np.all(abs(rows) < _LARGEST)
        ):
            return rows
    except ValueError:
        pass
    rows = np.full((len(lines), max(widths)), np.nan)
    for row, line, number in zip(rows, lines, numbers, strict=True):
        words = line.split()
        if len(words) not in widths:
            expected = " or ".join(map(str, widths))
            raise FileError(
                f"it has {len(words)} numbers, and not {expected}; is it cut off?",
                number,
            )
        row[: len(words)] = [read_number(word, number) for word in words]
    return rows[:, : int(np.isfinite(rows).any(axis=0).sum())]


def read_number(word: str, line: int) -> float:
    if (
        _NUMBER.fullmatch(word)
        and abs(value := float(word.lower().replace("d", "e"))) < _LARGEST
    ):
        return value
    raise FileError(f"{shown(word)} is not a number", line)
