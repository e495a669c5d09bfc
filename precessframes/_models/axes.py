"""A model's matrices, assembled block by block."""

import math
from functools import cached_property

import numpy as np

from .._numerics.blocks import PRODUCT_SIZE, blocks
from .._numerics.constants import Array
from .._numerics.rotations import apply, product, turn_in_place
from .._numerics.smooth import TERMS, SmoothFunction
from .precession import Precession
from .tie import FrameTie

_DATES_PER_BLOCK = PRODUCT_SIZE // (10 * TERMS)


class Axes:
    """Matrices from the ICRS axes, for dates of any shape.

    ``out``, where given, is a contiguous array of the result's shape.
    """

    def __init__(self, precession: Precession, tie: FrameTie) -> None:
        self._precession = precession
        self.tie = tie.matrix()

    def mean(self, t: Array, out: Array | None = None) -> Array:
        """Return the matrix to the mean equator and equinox of date."""
        out = np.empty((*t.shape, 3, 3)) if out is None else out
        dates, rows = t.ravel(), out.reshape(-1, 9)
        for block in blocks(t.size, _DATES_PER_BLOCK):
            self._mean.fill(dates[block], rows[block])
        return out

    def true(
        self, t: Array, dpsi: Array, deps: Array, out: Array | None = None
    ) -> Array:
        """Return R1(−ε−Δε) R3(−Δψ) R1(ε) times the mean matrix."""
        if not t.shape == dpsi.shape == deps.shape:
            t, dpsi, deps = np.broadcast_arrays(t, dpsi, deps)
        out = np.empty((*t.shape, 3, 3)) if out is None else out
        dates, dpsi, deps = t.reshape(-1), dpsi.reshape(-1), deps.reshape(-1)
        rows = out.reshape(-1, 9)
        if t.size == 1:
            rows[0] = self._one_true(dates, dpsi.item(), deps.item()).ravel()
            return out
        for block in blocks(t.size, _DATES_PER_BLOCK):
            work = np.empty((10, block.stop - block.start))
            self._ecliptic.fill(dates[block], work.T)
            elements, obliquity = work[:9].reshape(3, 3, -1), work[9]
            turn_in_place(elements, 3, -dpsi[block])
            turn_in_place(elements, 1, -obliquity - deps[block])
            rows[block] = work[:9].T
        return out

    def _one_true(self, t: Array, dpsi: float, deps: float) -> Array:
        """Do the same in plain floats, where NumPy's calls would cost the most."""
        work = np.empty((1, 10))
        self._ecliptic.fill(t, work)
        obliquity = work.item(9) + deps
        sin_psi, cos_psi = math.sin(dpsi), math.cos(dpsi)
        sin_eps, cos_eps = math.sin(obliquity), math.cos(obliquity)
        from_ecliptic = (
            (cos_psi, -sin_psi, 0.0),
            (cos_eps * sin_psi, cos_eps * cos_psi, -sin_eps),
            (sin_eps * sin_psi, sin_eps * cos_psi, cos_eps),
        )
        return np.dot(from_ecliptic, work[0, :9].reshape(3, 3))

    def nutation_to(self, t: Array, pole: Array) -> tuple[Array, Array]:
        """Return the Δψ and Δε that carry the mean pole to ``pole``."""
        obliquity = self._precession._obliquity(t)
        to_ecliptic = product((1, obliquity)) @ self.mean(t)
        x, y, z = np.moveaxis(apply(to_ecliptic, pole), -1, 0)
        return np.arctan2(x, y), np.arctan2(np.hypot(x, y), z) - obliquity

    def exact_mean(self, t: Array) -> Array:
        """Return the mean matrix straight from the theory's rotations."""
        return self._precession._matrix(t) @ self.tie

    @cached_property
    def _mean(self) -> SmoothFunction:
        return SmoothFunction(lambda t: self.exact_mean(t).reshape(-1, 9))

    @cached_property
    def _ecliptic(self) -> SmoothFunction:
        def matrix_and_obliquity(t: Array) -> Array:
            obliquity = self._precession._obliquity(t)
            matrix = product((1, obliquity)) @ self.exact_mean(t)
            return np.column_stack([matrix.reshape(-1, 9), obliquity])

        return SmoothFunction(matrix_and_obliquity)
