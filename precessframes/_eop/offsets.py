"""Telling measured pole offsets from fillers, and dX, dY from δΔψ, δΔε."""

import numpy as np

from .._input.files import FileError
from .._input.warnings import EarthOrientationWarning, warn
from .._models.pole_offsets import NutationOffsets, as_xy
from .._numerics.constants import ARCSEC, DAYS_PER_CENTURY, MJD_OF_J2000, Array
from .._theories.iau2006 import IAU2006
from .rows import LEAST_DPSI, MILLI, Rows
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
            values.update(
                zip(
                    OFFSETS[_kind(rows, pair[0], wanted or rows.usual_offsets)],
                    pair,
                    strict=True,
                )
            )
    if _convert_from_iau2006(rows):
        # The file's own kind, or the one that it has become.
        wanted = None
    held = []
    for kind, names in OFFSETS.items():
        if not values.keys() >= set(names):
            # Half a pair is empty, or check_values would have refused it.
            _drop(values, names)
            continue
        real = measured(rows.mjd, *(values[name] for name in names))
        real &= ~_of_the_wrong_size(rows, kind, real)
        if real.any():
            held.append(kind)
        values.update({name: np.where(real, values[name], np.nan) for name in names})
        if not real.any() or wanted not in (None, kind):
            _drop(values, names)
    if wanted and held and wanted not in held:
        raise FileError(f"it contains {held[0]} offsets, not the {wanted} asked for")
    # Only C04 has formal errors that are fit to weight by.
    if not values.keys() >= {"dX_2000A", *SIGMAS} or "C04" not in rows.layout:
        _drop(values, SIGMAS)


def _convert_from_iau2006(rows: Rows) -> bool:
    """Put dX, dY in place of δΔψ, δΔε that are from IAU 2006/2000A, if they are."""
    blank, names = np.full(rows.mjd.shape, np.nan), OFFSETS["dpsi_deps"]
    dpsi, deps = (rows.values.get(name, blank) for name in names)
    # Beside dX and dY, they are those of IAU 1980.
    has_xy = np.nan_to_num(rows.values.get("dX_2000A", blank)).any()
    is_small = evidence(rows.mjd, dpsi).keys() == {"dX_dY"}
    theory = rows.nutation_theory or (2000 if is_small else 1980)
    if theory == 1980 or has_xy or not np.nan_to_num([dpsi, deps]).any():
        return False
    t = (rows.mjd - MJD_OF_J2000) / DAYS_PER_CENTURY
    radians = np.nan_to_num([dpsi, deps]) * ARCSEC
    dx, dy = as_xy(IAU2006, t, NutationOffsets(IAU2006, *radians))
    for name, x in zip(OFFSETS["dX_dY"], (dx, dy), strict=True):
        # A filler stays zero, and an empty cell empty.
        rows.values[name] = np.where(radians.any(axis=0), x / ARCSEC, dpsi)
    _drop(rows.values, (*names, *SIGMAS))
    return True


def _of_the_wrong_size(rows: Rows, kind: str, real: np.ndarray) -> np.ndarray:
    """Return which rows cannot hold this kind of offset, and warn of them."""
    first, second = (np.abs(rows.values[name]) for name in OFFSETS[kind])
    telling = real & (rows.mjd >= _FIRST_DISTINCT) & (first != 0)
    if kind == "dX_dY":
        wrong = telling & (np.maximum(first, second) >= LEAST_DPSI)
    else:
        wrong = telling & (first < LEAST_DPSI)
    if not wrong.any():
        return wrong
    row = int(wrong.argmax())
    # Then those before 1995, whose size tells nothing, are no better.
    is_mostly = 2 * wrong.sum() > telling.sum()
    unused = "none of them is" if is_mostly else "those of such rows are not"
    warn(
        f"the {kind} pole offsets of this {rows.layout} table are of the wrong size, "
        f"as are {MILLI * first[row]:.3g} and {MILLI * second[row]:.3g} mas in line "
        f"{rows.lines[row]}, so {unused} used. UT1 and polar motion are still used; "
        "for the observed pole, read a newer file, or the IERS's own",
        EarthOrientationWarning,
    )
    return real if is_mostly else wrong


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
            "nothing in it says which pole offsets it contains, and before 1995 their "
            "sizes do not tell; give offsets='dX_dY' for finals2000A, or "
            "offsets='dpsi_deps' for the IAU 1980 files"
        )
    return wanted
