"""Telling measured pole offsets from fillers, and dX, dY from δΔψ, δΔε."""

import numpy as np

from .._input.files import FileError
from .._numerics.constants import Array
from .rows import LEAST_DPSI, Rows
from .tables import OFFSETS, SIGMAS

# 1984-01-01. Earlier columns hold zeros, or figures that no one observed.
FIRST_MEASURED = 45700
# 1995-01-01. Earlier, the sizes of δΔψ and dX overlap.
_FIRST_DISTINCT = 49718


def measured(mjd: Array, first: Array, second: Array) -> np.ndarray:
    """Return which rows hold a pair of offsets. Zeros at either end are fillers."""
    present = np.isfinite(first + second) & (mjd >= FIRST_MEASURED)
    nonzero = present & ((first != 0) | (second != 0))
    begun = np.logical_or.accumulate(nonzero)
    return present & begun & np.logical_or.accumulate(nonzero[::-1])[::-1]


def evidence(mjd: Array, first: Array) -> dict[str, np.ndarray]:
    """Return the rows whose first offset, in arcseconds, can be of only one kind."""
    telling = (mjd >= _FIRST_DISTINCT) & (first != 0)
    rows = {
        "dX_dY": np.flatnonzero(telling & (np.abs(first) < LEAST_DPSI)),
        "dpsi_deps": np.flatnonzero(telling & (np.abs(first) >= LEAST_DPSI)),
    }
    return {kind: found for kind, found in rows.items() if found.size}


def settle_offsets(rows: Rows, wanted: str | None) -> None:
    """Name the offsets, blank those that are no measurement, and drop empty kinds."""
    values = rows.values
    if "first" in values:
        pair = values.pop("first"), values.pop("second")
        if np.nan_to_num(pair).any():
            values.update(zip(OFFSETS[_kind(rows, pair[0], wanted)], pair, strict=True))
    held = []
    for kind, names in OFFSETS.items():
        if not values.keys() >= set(names):
            # Half a pair is empty, or check_values would have refused it.
            _drop(values, names)
            continue
        real = measured(rows.mjd, *(values[name] for name in names))
        if real.any():
            held.append(kind)
        values.update({name: np.where(real, values[name], np.nan) for name in names})
        if not real.any() or wanted not in (None, kind):
            _drop(values, names)
    if wanted and held and wanted not in held:
        raise FileError(f"it holds {held[0]} offsets, not the {wanted} asked for")
    # Only C04 has formal errors that are fit to weight by.
    if not values.keys() >= {"dX_2000A", *SIGMAS} or "C04" not in rows.layout:
        _drop(values, SIGMAS)


def _drop(values: dict[str, Array], names: tuple[str, ...]) -> None:
    for name in names:
        values.pop(name, None)


def _kind(rows: Rows, first: np.ndarray, wanted: str | None) -> str:
    found = evidence(rows.mjd, first)
    if len(found) > 1:
        earlier, later = sorted(index[0] for index in found.values())
        raise FileError(
            "the pole offsets here are of another size, and so of another kind, than "
            f"those of line {rows.lines[earlier]}; were two files joined?",
            rows.lines[later],
        )
    if found:
        return next(iter(found))
    if wanted is None:
        raise FileError(
            "nothing in it says which pole offsets it holds, and before 1995 their "
            "sizes do not tell; give offsets='dX_dY' for finals2000A, or "
            "offsets='dpsi_deps' for the IAU 1980 files"
        )
    return wanted
