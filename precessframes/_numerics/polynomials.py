"""Polynomials in rising powers: evaluation, and interpolation at Chebyshev nodes."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly, chebpts1, chebvander

from .blocks import small_product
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


def interpolate(values: Array) -> Array:
    """Turn values at the Chebyshev nodes into coefficients of powers, along axis 0."""
    to_chebyshev, to_powers = _interpolation_matrices(len(values))
    # Two products: merged into one matrix they would amplify rounding by 2**degree.
    columns = values.reshape(len(values), -1)
    return small_product(to_powers, small_product(to_chebyshev, columns)).reshape(
        values.shape
    )


@lru_cache(maxsize=32)
def _interpolation_matrices(count: int) -> tuple[Array, Array]:
    to_chebyshev: Any = np.linalg.inv(chebvander(chebpts1(count), count - 1))
    to_powers = np.zeros((count, count))
    for degree, unit in enumerate(np.eye(count)):
        to_powers[: degree + 1, degree] = cheb2poly(unit)
    return to_chebyshev, to_powers
