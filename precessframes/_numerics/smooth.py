"""Replacing a slowly varying function by one small matrix product."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from .blocks import PRODUCT_SIZE, blocks
from .constants import Array
from .polynomials import interpolate, powers

# Centuries either side of J2000: the years 1000 to 3000.
SPAN = 10.0
TERMS = 13
_POWERS = np.arange(float(TERMS))
# Radians; 0.0008 µas, a few roundings of a matrix element.
_TOLERANCE = 4e-15


class SmoothFunction:
    """A function from n dates to an (n, k) array, as a polynomial where that is exact.

    Dates beyond `SPAN` go to the function itself, and so do all dates if the
    polynomial fails to reproduce it.
    """

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self._function = function
        at_epoch = function(np.zeros(1))
        change = function(SPAN * chebpts1(TERMS)) - at_epoch
        self._coefficients = interpolate(change) / SPAN ** np.arange(TERMS)[:, None]
        self._coefficients[0] = at_epoch
        probe = np.linspace(-SPAN, SPAN, 4 * TERMS)
        error = powers(probe, TERMS).T @ self._coefficients - function(probe)
        self.span = SPAN if np.abs(error).max() < _TOLERANCE else -1.0

    def fill(self, t: Array, out: Array) -> None:
        """Write the values at a block of dates into ``out``."""
        np.matmul(powers(t, TERMS).T, self._coefficients, out=out)
        beyond = np.abs(t) > self.span
        if np.count_nonzero(beyond):
            out[beyond] = self._function(t[beyond])

    def rows(self, t: Array) -> Any:
        """Return the k values for dates of any shape: floats for a single date."""
        if not t.ndim and abs(date := float(t)) <= self.span:
            return np.dot(date**_POWERS, self._coefficients).tolist()
        dates, out = t.ravel(), np.empty((self._coefficients.shape[1], t.size))
        for block in blocks(t.size, PRODUCT_SIZE // self._coefficients.size):
            self.fill(dates[block], out[:, block].T)
        return out.reshape(len(out), *t.shape)
