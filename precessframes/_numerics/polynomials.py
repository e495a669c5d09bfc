"""Polynomials in rising powers: evaluation, and interpolation at Chebyshev nodes."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np

from .constants import ARCSEC, SECONDS_PER_CENTURY, Array

Coefficients: TypeAlias = tuple[float, ...]


def horner(coefficients: Sequence[float] | Array, t: Any) -> Array:
    """Evaluate a polynomial given in rising powers."""
    # A single date is ten times quicker as a float.
    t = t if t.ndim else t[()]
    total: Any = np.zeros(t.shape) if t.ndim else np.float64(0)
    for coefficient in coefficients[::-1]:
        total *= t
        total += coefficient
    return total


def angle(arcseconds: Coefficients, t: Array) -> Array:
    """Evaluate a polynomial published in arcseconds, giving radians."""
    return horner(arcseconds, t) * ARCSEC


def angle_rate(arcseconds: Coefficients, t: Array) -> Array:
    """Return the rate of `angle`, in radians a second."""
    slope = tuple(power * value for power, value in enumerate(arcseconds))[1:]
    return angle(slope, t) / SECONDS_PER_CENTURY


def add(*polynomials: Coefficients) -> Coefficients:
    """Sum polynomials of any degrees."""
    return tuple(map(sum, zip_longest(*polynomials, fillvalue=0.0)))


def scale(factor: float, polynomial: Coefficients) -> Coefficients:
    """Multiply a polynomial by a number."""
    return tuple(factor * coefficient for coefficient in polynomial)


def powers(t: Array, count: int) -> Array:
    """Return ``t**0`` to ``t**(count - 1)`` as rows, for a one-dimensional ``t``."""
    rows = np.empty((count, t.size))
    rows[0] = 1
    for power in range(1, count):
        np.multiply(rows[power - 1], t, out=rows[power])
    return rows


def chebyshev_nodes(count: int) -> Array:
    """Return the zeros of the Chebyshev polynomial of degree ``count``, rising."""
    return -np.cos(np.pi * (np.arange(count) + 0.5) / count)


def chebyshev_at_nodes(count: int) -> Array:
    """Return the polynomials' values at `chebyshev_nodes`, by (node, degree)."""
    return np.cos(np.outer(np.arccos(chebyshev_nodes(count)), np.arange(count)))


def interpolate(values: Array) -> Array:
    """Turn values at `chebyshev_nodes` into coefficients of powers, along axis 0."""
    to_chebyshev, to_powers = _interpolation_matrices(len(values))
    # Two products: merged into one matrix they would amplify rounding by 2**degree.
    columns = values.reshape(len(values), -1)
    return (to_powers @ (to_chebyshev @ columns)).reshape(values.shape)


@lru_cache(maxsize=32)
def _interpolation_matrices(count: int) -> tuple[Array, Array]:
    to_powers = np.eye(count)
    for degree in range(2, count):
        shifted = np.roll(to_powers[:, degree - 1], 1)
        to_powers[:, degree] = 2 * shifted - to_powers[:, degree - 2]
    to_chebyshev: Any = np.linalg.inv(chebyshev_at_nodes(count))
    return to_chebyshev, to_powers
