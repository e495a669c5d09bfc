"""Interpolating a function of time on fixed segments, where dates are dense."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from .blocks import PRODUCT_SIZE, blocks
from .constants import DAYS_PER_CENTURY, MICROARCSEC, TURN, Array
from .polynomials import interpolate, powers
from .terms import TermArrays

SEGMENT = 8 / DAYS_PER_CENTURY
RUN_THRESHOLD = 500
_TRUNCATION_BUDGET = 0.001 * MICROARCSEC
_MOST_NODES = 24
_DATES_PER_BLOCK = 8192


def nodes_needed(
    terms: TermArrays, length: float = SEGMENT, most: int = _MOST_NODES
) -> int | None:
    """Return the nodes a segment needs, or None if the terms are too quick for it."""
    half_sweep = np.abs(terms.multipliers @ terms.arguments[:, 1]) * TURN * length / 2
    sizes = terms.sizes()
    for count in range(2, most + 1):
        # The error bound of Chebyshev interpolation, summed over the terms.
        bound = 2 * sizes @ (half_sweep / 2) ** count / math.factorial(count)
        if bound < _TRUNCATION_BUDGET:
            return count
    return None


def dense_threshold(nodes: int) -> int:
    """Return the number of dates in a segment from which fitting it pays."""
    return nodes + nodes // 4 + 1


def evaluate(
    function: Callable[[Array], Array],
    nodes: int,
    t: Array,
    length: float = SEGMENT,
    direct: Callable[[np.ndarray | slice], Array] | None = None,
    threshold: int | None = None,
) -> Array:
    """Return ``function(t)``, from fits in crowded segments and directly elsewhere.

    ``direct``, if given, serves the other dates, by their index in ``t``. A segment is
    crowded from ``threshold`` dates on, by default `dense_threshold`.
    """
    direct = direct or (lambda index: function(t[index]))
    if is_dense_run(t, length):
        return fill_run(function, nodes, t, length=length)
    segments, counts, slot = _occupancy(t, length)
    is_dense = counts >= (threshold or dense_threshold(nodes))
    if not is_dense.any():
        return direct(slice(None))
    centres = (segments[is_dense] + 0.5) * length
    fits = _fit(function, nodes, centres, length)
    fit_of_slot = np.where(is_dense, np.cumsum(is_dense) - 1, -1)

    result = np.empty((t.size, fits.shape[-1]))
    for block in blocks(t.size, _DATES_PER_BLOCK):
        fit = fit_of_slot.take(slot[block])
        x = (t[block] - centres.take(fit)) * (2 / length)
        _evaluate_fits(fits, fit, x, result[block])
    if counts[~is_dense].any():
        # These borrowed another segment's fit above.
        sparse = np.flatnonzero(~is_dense[slot])
        result[sparse] = direct(sparse)
    return result


def is_dense_run(t: Array, length: float = SEGMENT) -> bool:
    """Return whether the dates rise, and average `RUN_THRESHOLD` to a segment."""
    return bool(
        t.size >= RUN_THRESHOLD
        and t.size >= RUN_THRESHOLD * (t[-1] - t[0]) / length
        and (t[1:] >= t[:-1]).all()
    )


def fill_run(
    function: Callable[[Array], Array],
    nodes: int,
    t: Array,
    out: Array | None = None,
    length: float = SEGMENT,
) -> Array:
    """Return ``function(t)`` for rising dates, by one matrix product per segment.

    With no coefficients to gather, nine matrix elements cost less than two angles do
    in `evaluate`.
    """
    numbers = np.arange(np.floor(t[0] / length), np.floor(t[-1] / length) + 1)
    centres = (numbers + 0.5) * length
    fits = _fit(function, nodes, centres, length)
    out = np.empty((t.size, fits.shape[-1])) if out is None else out
    ends = np.searchsorted(t, numbers[1:] * length)
    runs = zip(
        centres,
        fits.swapaxes(0, 1),
        np.split(t, ends),
        np.split(out, ends),
        strict=True,
    )
    for centre, fit, dates, rows in runs:
        for block in blocks(dates.size, PRODUCT_SIZE // fit.size):
            x = (dates[block] - centre) * (2 / length)
            np.matmul(powers(x, nodes).T, fit, out=rows[block])
    return out


def _fit(
    function: Callable[[Array], Array], nodes: int, centres: Array, length: float
) -> Array:
    """Return polynomials over -1 to 1, with shape (power, segment, quantity)."""
    dates = centres + chebpts1(nodes)[:, None] * (length / 2)
    return interpolate(function(dates.ravel()).reshape(nodes, len(centres), -1))


def _occupancy(t: Array, length: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return segment numbers, their counts of dates, and each date's slot in both."""
    index = np.empty(t.size, dtype=np.intp)
    for block in blocks(t.size, _DATES_PER_BLOCK):
        index[block] = np.floor(t[block] / length)
    first, last = index.min(), index.max()
    if last - first > t.size:
        # A counter for every segment in between would outweigh the dates.
        segments, counts = np.unique(index, return_counts=True)
        return segments, counts, np.searchsorted(segments, index)
    index -= first
    return np.arange(first, last + 1), np.bincount(index), index


def _evaluate_fits(fits: Array, fit: np.ndarray, x: Array, out: Array) -> None:
    """Apply Horner's rule with each date's own coefficients."""
    # Full-width operands keep NumPy in its fastest, unbroadcast loops.
    wide_x = np.empty_like(out)
    for column in wide_x.T:
        column[:] = x
    gathered = np.empty_like(out)
    fits[-1].take(fit, axis=0, out=out, mode="clip")
    for coefficients in fits[-2::-1]:
        out *= wide_x
        out += coefficients.take(fit, axis=0, out=gathered, mode="clip")
