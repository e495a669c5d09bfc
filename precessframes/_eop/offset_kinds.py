"""Telling measured pole offsets from fillers, and dX, dY from δΔψ, δΔε."""

import numpy as np

from .._numerics.constants import Array

# 1984-01-01. Earlier columns hold zeros, or figures that no one observed.
FIRST_MEASURED = 45700
# From 1995 on |δΔψ| exceeds 20 mas, and |dX| stays near 1 mas. Earlier they overlap.
_FIRST_DISTINCT = 49718
LEAST_DPSI = 0.010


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
