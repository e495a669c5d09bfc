"""A model on plain arrays: its matrices, and its axes with their rates of rotation."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._numerics import segments
from .._numerics.blocks import PRODUCT_SIZE, blocks
from .._numerics.constants import DAYS_PER_CENTURY, SECONDS_PER_DAY, Array, Number
from .._numerics.rotations import axial_vector, product, rotate_in_place, transpose
from .._numerics.smooth import TERMS, SmoothFunction
from .._numerics.vectors import Rotation
from .equator import Ecliptic, TrueEquator, from_ecliptic
from .nutation import Nutation, NutationSeries, nutation_at
from .precession import Precession
from .tie import FrameTie, MovingTie, fixed_matrix

_DATES_PER_BLOCK = PRODUCT_SIZE // (10 * TERMS)
# Centuries. Precession is so smooth that its rate comes out to a part in 10¹⁰.
_STEP = 2.0**-12


class ModelMatrices:
    """Rotations from the ICRS axes, at ``t`` centuries of TT from J2000.0.

    ``out``, where given, is a contiguous array of the result's shape. ``rates`` asks
    for a rotation's spin too. ``tie`` replaces the moving tie at ``t``: frozen axes
    take it at the time of the observation.
    """

    def __init__(
        self,
        name: str,
        precession: Precession,
        nutation: NutationSeries | None,
        tie: FrameTie,
    ) -> None:
        self._name, self._nutation = name, nutation
        self._precession = precession
        self.moving_tie = tie if isinstance(tie, MovingTie) else None
        self._fixed_tie = fixed_matrix(tie, precession)

    def require_nutation(self) -> NutationSeries:
        if self._nutation is None:
            raise ValueError(
                f"{self._name} defines no nutation, so it has no true equator; pair it "
                f"with one, as in '{self._name}/IAU1980', or use the mean frame"
            )
        return self._nutation

    def mean(self, t: Array, out: Array | None = None) -> Array:
        """Return the matrix to the mean equator and equinox of date."""
        return self._tie_matrices(t, self.precess(t, out))

    def true(self, t: Array, out: Array | None = None) -> Array:
        """Return R1(−ε−Δε) R3(−Δψ) R1(ε) times the mean matrix."""
        return self._tie_matrices(t, self._nutate(t, out))

    def bias(self, t: Array, out: Array) -> Array:
        """Return the matrix to the mean frame of J2000, with any tie at ``t``."""
        out[...] = self.precess(np.zeros(()))
        return self._tie_matrices(t, out)

    def nutation_matrix(self, t: Array, out: Array) -> Array:
        """Return R1(−ε−Δε) R3(−Δψ) R1(ε)."""
        dpsi, deps = self.nutation(t)[:2]
        obliquity = self._precession._obliquity(t)
        out[...] = product((1, -obliquity - deps), (3, -dpsi), (1, obliquity))
        return out

    def mean_rotation(
        self, t: Array, rates: bool = False, tie: Rotation | None = None
    ) -> Rotation:
        """Return `mean` as a rotation."""
        if rates:
            return self.ecliptic(t, rates, tie).mean_equator()
        return self._tied(_as_rotation(self._mean.rows(t)), t, False, tie)[0]

    def true_rotation(
        self, t: Array, rates: bool = False, tie: Rotation | None = None
    ) -> Rotation:
        """Return `true` as a rotation: quicker than `true_equator` for dense dates."""
        if rates or not t.ndim:
            return self.true_equator(t, rates, tie).rotation
        return self._tied(Rotation.from_matrix(self._nutate(t)), t, False, tie)[0]

    def ecliptic(
        self, t: Array, rates: bool = False, tie: Rotation | None = None
    ) -> Ecliptic:
        """Return the ecliptic and mean equinox of date."""
        *elements, obliquity = self._ecliptic.rows(t)
        rotation, obliquity_rate = _as_rotation(elements), 0.0
        if rates:
            per_day = self._ecliptic_rates.rows(t)
            x, y, z, obliquity_rate = (rate / SECONDS_PER_DAY for rate in per_day)
            rotation = Rotation(rotation.rows, (x, y, z))
        rotation, tie = self._tied(rotation, t, rates, tie)
        return Ecliptic(rotation, obliquity, obliquity_rate, tie)

    def nutation(self, t: Array, rates: bool = False) -> Nutation:
        return nutation_at(self.require_nutation(), t, rates)

    def true_equator(
        self, t: Array, rates: bool = False, tie: Rotation | None = None
    ) -> TrueEquator:
        """Return the true frame with the parts that it is made of."""
        return from_ecliptic(t, self.ecliptic(t, rates, tie), self.nutation(t, rates))

    def precess(self, t: Array, out: Array | None = None) -> Array:
        """Return `mean` without a moving tie, which cancels between two epochs."""
        out = np.empty((*t.shape, 3, 3)) if out is None else out
        dates, rows = t.ravel(), out.reshape(-1, 9)
        for block in blocks(t.size, _DATES_PER_BLOCK):
            self._mean.fill(dates[block], rows[block])
        return out

    def exact_mean(self, t: Array) -> Array:
        """Return `precess` straight from the theory's rotations."""
        return self._precession._matrix(t) @ self._fixed_tie

    def _tied(
        self, rotation: Rotation, t: Array, rates: bool, tie: Rotation | None
    ) -> tuple[Rotation, Rotation]:
        """Return a rotation with any moving tie put before it, and the tie."""
        if self.moving_tie is None:
            return rotation, self._fixed_rotation
        if tie is None:
            tie = self.moving_tie.rotation(t, rates)
        return tie.then(rotation), tie

    def _tie_matrices(self, t: Array, matrices: Array) -> Array:
        if self.moving_tie is not None:
            dates, stack = t.ravel(), matrices.reshape(-1, 3, 3)
            for block in blocks(t.size, 2**16):
                tie = self.moving_tie.rotation(dates[block], False)
                stack[block] = tie.then(Rotation.from_matrix(stack[block])).matrix()
        return matrices

    def _nutate(self, t: Array, out: Array | None = None) -> Array:
        out = np.empty((*t.shape, 3, 3)) if out is None else out
        dates, rows = t.ravel(), out.reshape(-1, 9)
        series = self.require_nutation()._series
        if t.size == 1:
            rows[0] = self._nutate_one(dates.reshape(()))
        elif segments.is_dense_run(dates, series.segment) and series.nodes:
            # One node more, for the products of nutation terms that the matrix holds.
            segments.fill_run(
                self._nutate_each, series.nodes + 1, dates, rows, series.segment
            )
        else:
            self._nutate_each(dates, rows)
        return out

    def _nutate_each(self, t: Array, rows: Array | None = None) -> Array:
        rows = np.empty((t.size, 9)) if rows is None else rows
        dpsi, deps = map(np.asarray, self.nutation(t)[:2])
        for block in blocks(t.size, _DATES_PER_BLOCK):
            work = np.empty((10, block.stop - block.start))
            self._ecliptic.fill(t[block], work.T)
            elements, obliquity = work[:9].reshape(3, 3, -1), work[9]
            rotate_in_place(elements, 3, -dpsi[block])
            rotate_in_place(elements, 1, -obliquity - deps[block])
            rows[block] = work[:9].T
        return rows

    def _nutate_one(self, t: Array) -> tuple[Number, ...]:
        """Do the same in plain floats, where NumPy's calls would cost the most."""
        dpsi, deps, _, _ = nutation_at(self.require_nutation(), t)
        *elements, obliquity = self._ecliptic.rows(t)
        ecliptic = _as_rotation(elements)
        x, y, z = ecliptic.rotated(3, -dpsi).rotated(1, -obliquity - deps).rows
        return x + y + z

    def _exact_ecliptic(self, t: Array) -> tuple[Array, Array]:
        obliquity = self._precession._obliquity(t)
        return product((1, obliquity)) @ self.exact_mean(t), obliquity

    @cached_property
    def _fixed_rotation(self) -> Rotation:
        return Rotation.from_matrix(self._fixed_tie)

    @cached_property
    def _mean(self) -> SmoothFunction:
        return SmoothFunction(lambda t: self.exact_mean(t).reshape(-1, 9))

    @cached_property
    def _ecliptic(self) -> SmoothFunction:
        def matrix_and_obliquity(t: Array) -> Array:
            matrix, obliquity = self._exact_ecliptic(t)
            return np.column_stack([matrix.reshape(-1, 9), obliquity])

        return SmoothFunction(matrix_and_obliquity)

    @cached_property
    def _ecliptic_rates(self) -> SmoothFunction:
        def spin_and_obliquity_rate(t: Array) -> Array:
            later, earlier = map(self._exact_ecliptic, (t + _STEP, t - _STEP))
            step = axial_vector(later[0] @ transpose(earlier[0]))
            change = np.column_stack([step, later[1] - earlier[1]])
            return change / (2 * _STEP * DAYS_PER_CENTURY)

        return SmoothFunction(spin_and_obliquity_rate)


def _as_rotation(elements: Sequence[Number]) -> Rotation:
    """Take the nine elements of a matrix, row by row."""
    xx, xy, xz, yx, yy, yz, zx, zy, zz = elements
    return Rotation(((xx, xy, xz), (yx, yy, yz), (zx, zy, zz)))
