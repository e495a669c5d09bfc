"""Lagrange's and Hermite's polynomials through a window that slides over some nodes."""

import math

import numpy as np

from .blocks import blocks
from .constants import Array

_TIMES_PER_BLOCK = 2**14
# The order of the differences that show a corner, and by what factor they must.
_ORDER, _CONTRAST = 8, 100
# A step is a gap if it is so much longer than the usual one of so many on either side.
_LONG, _NEIGHBOURS = 1.75, 5


def interpolated(
    nodes: Array, values: Array, times: Array, points: int, rates: Array | None = None
) -> tuple[Array, Array]:
    """Return the values and their derivatives, with a row for each time.

    Each time has ``points`` nodes about it. With ``rates``, it is Hermite's.
    """
    results = np.empty((2, times.size, values.shape[1]))
    # The first node of each window, which slides only at a node or between two.
    marks = nodes if points % 2 == 0 else (nodes[1:] + nodes[:-1]) / 2
    firsts = np.clip(
        np.searchsorted(marks, times) - points // 2, 0, nodes.size - points
    )
    for part in blocks(times.size, _TIMES_PER_BLOCK):
        starts, of_times = np.unique(firsts[part], return_inverse=True)
        window = starts + np.arange(points)[:, None]
        if rates is not None:
            window = window.repeat(2, axis=0)
        abscissae = nodes[window]
        terms = _newton(
            abscissae, values[window], None if rates is None else rates[window]
        )
        value, rate = terms[-1, of_times], 0.0
        for term, abscissa in zip(terms[-2::-1], abscissae[-2::-1], strict=True):
            offset = (times[part] - abscissa[of_times])[:, None]
            value, rate = value * offset + term[of_times], rate * offset + value
        results[0, part], results[1, part] = value, rate
    return results[0], results[1]


def _newton(nodes: Array, terms: Array, rates: Array | None) -> Array:
    """Turn values into divided differences. At a doubled node, that is the rate."""
    for order in range(1, len(nodes)):
        spans = (nodes[order:] - nodes[:-order])[..., None]
        with np.errstate(invalid="ignore"):
            terms[order:] = (terms[order:] - terms[order - 1 : -1]) / spans
        if order == 1 and rates is not None:
            terms[1::2] = rates[1::2]
    return terms


def gaps(nodes: Array) -> np.ndarray:
    """Return which steps are much longer than those on both sides of them."""
    steps = np.diff(nodes)
    is_gap = np.zeros(steps.size, bool)
    if steps.size < 2:
        return is_gap
    for index in np.flatnonzero(steps > _LONG * _least_nearby(steps)):
        sides = (
            steps[max(index - _NEIGHBOURS, 0) : index],
            steps[index + 1 :][:_NEIGHBOURS],
        )
        is_gap[index] = all(
            steps[index] > _LONG * np.median(x) for x in sides if x.size
        )
    return is_gap


def _least_nearby(steps: Array) -> Array:
    padded = np.pad(steps, _NEIGHBOURS, "edge")
    return np.lib.stride_tricks.sliding_window_view(padded, 2 * _NEIGHBOURS + 1).min(
        axis=1
    )


def corners(nodes: Array, values: Array, least: float) -> np.ndarray:
    """Return which steps have a jump or a corner, as differences above ``least`` show.

    Those are large in every window across such a step, and small just beside it.
    """
    count = nodes.size - 1
    if count < 2 * _ORDER:
        return np.zeros(max(count, 0), bool)
    differences = values
    for order in range(1, _ORDER + 1):
        differences = (
            np.diff(differences, axis=0) / (nodes[order:] - nodes[:-order])[:, None]
        )
    usual_steps = (nodes[_ORDER:] - nodes[:-_ORDER]) / _ORDER
    sizes = (
        np.linalg.norm(differences, axis=1)
        * usual_steps**_ORDER
        * math.factorial(_ORDER)
    )
    # The window that ends at each step, the one that starts after it, and those across.
    padded = np.pad(sizes, _ORDER, constant_values=np.nan)
    beside = np.fmax(padded[:count], padded[_ORDER + 1 :])
    middle = np.clip(np.arange(count) - _ORDER // 2, 0, sizes.size - 2)
    across = np.maximum(sizes[middle], sizes[middle + 1])
    return (across > least) & (across > _CONTRAST * beside)
