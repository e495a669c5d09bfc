"""A model on plain arrays: its matrices, and its axes with their rates of turning."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._numerics import segments
from .._numerics.blocks import PRODUCT_SIZE, blocks
from .._numerics.constants import DAYS_PER_CENTURY, SECONDS_PER_DAY, Array
from .._numerics.rotations import axial_vector, product, rotate_in_place, transpose
from .._numerics.smooth import TERMS, SmoothFunction
from .._numerics.vectors import Number, Rotation
from .equator import Ecliptic, TrueEquator, from_ecliptic
from .nutation import Nutation, NutationSeries, nutation_at, series_of
from .precession import Precession, formulas_of
from .tie import FrameTie, MovingTie

_DATES_PER_BLOCK = PRODUCT_SIZE // (10 * TERMS)
# Centuries. Precession is so smooth that its rate comes out to a part in 10¹⁰.
_STEP = 2.0**-12


class Dates(NamedTuple):
    """When axes are taken, in centuries of TT, and which rates are wanted."""

    t: Array
    turning: bool = False
    # For frozen axes: the date of the observation, which a moving tie takes.
    observed: "Dates | None" = None


class ModelMatrices:
    """Rotations from the ICRS axes, for dates of any shape.

    ``out``, where given, is a contiguous array of the result's shape.
    """

    def __init__(
        self,
        name: str,
        precession: Precession,
        nutation: NutationSeries | None,
        tie: FrameTie,
    ) -> None:
        self._name, self._nutation = name, nutation
        self.formulas = formulas_of(precession)
        self.moving_tie = tie if isinstance(tie, MovingTie) else None
        self._fixed_tie = np.eye(3) if self.moving_tie else tie.matrix()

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

    def mean_rotation(self, dates: Dates) -> Rotation:
        """Return `mean` as a rotation."""
        if dates.turning:
            return self.ecliptic(dates).mean_equator()
        a, b, c, d, e, f, g, h, i = self._mean.rows(dates.t)
        return self._tied(dates, Rotation(((a, b, c), (d, e, f), (g, h, i))))[0]

    def true_rotation(self, dates: Dates) -> Rotation:
        """Return `true` as a rotation: quicker than `true_equator` for dense dates."""
        if dates.turning or not dates.t.ndim:
            return self.true_equator(dates).rotation
        return self._tied(dates, Rotation.from_matrix(self._nutate(dates.t)))[0]

    def ecliptic(self, dates: Dates) -> Ecliptic:
        """Return the ecliptic and mean equinox of date."""
        values = self._ecliptic.rows(dates.t)
        x, y, z = (tuple(values[row : row + 3]) for row in (0, 3, 6))
        spin = obliquity_rate = None
        if dates.turning:
            rates = [x / SECONDS_PER_DAY for x in self._ecliptic_rates.rows(dates.t)]
            spin, obliquity_rate = (rates[0], rates[1], rates[2]), rates[3]
        rotation, tie = self._tied(dates, Rotation((x, y, z), spin))
        return Ecliptic(rotation, values[9], obliquity_rate, tie)

    def nutation(self, dates: Dates) -> Nutation:
        return nutation_at(self.require_nutation(), dates.t, dates.turning)

    def true_equator(self, dates: Dates) -> TrueEquator:
        """Return the true frame with the parts that it is made of."""
        return from_ecliptic(dates.t, self.ecliptic(dates), self.nutation(dates))

    def precess(self, t: Array, out: Array | None = None) -> Array:
        """Return `mean` without a moving tie, which cancels between two epochs."""
        out = np.empty((*t.shape, 3, 3)) if out is None else out
        dates, rows = t.ravel(), out.reshape(-1, 9)
        for block in blocks(t.size, _DATES_PER_BLOCK):
            self._mean.fill(dates[block], rows[block])
        return out

    def exact_mean(self, t: Array) -> Array:
        """Return `precess` straight from the theory's rotations."""
        return self.formulas.matrix(t) @ self._fixed_tie

    def _tied(self, dates: Dates, rotation: Rotation) -> tuple[Rotation, Rotation]:
        """Return a rotation with any moving tie put before it, and the tie."""
        if self.moving_tie is None:
            return rotation, self._fixed_rotation
        t, turning, _ = dates.observed or dates
        tie = self.moving_tie.rotation(t, turning)
        return tie.then(rotation), tie

    def _tie_matrices(self, t: Array, matrices: Array) -> Array:
        if self.moving_tie is not None:
            dates, stack = t.ravel(), matrices.reshape(-1, 3, 3)
            for block in blocks(t.size, 2**16):
                tied, _ = self._tied(
                    Dates(dates[block]), Rotation.from_matrix(stack[block])
                )
                stack[block] = tied.matrix()
        return matrices

    def _nutate(self, t: Array, out: Array | None = None) -> Array:
        out = np.empty((*t.shape, 3, 3)) if out is None else out
        dates, rows = t.ravel(), out.reshape(-1, 9)
        series = series_of(self.require_nutation())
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
        dpsi, deps, *_ = self.nutation(Dates(t))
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
        a, b, c, d, e, f, g, h, i, obliquity = self._ecliptic.rows(t)
        ecliptic = Rotation(((a, b, c), (d, e, f), (g, h, i)))
        x, y, z = ecliptic.rotated(3, -dpsi).rotated(1, -obliquity - deps).rows
        return x + y + z

    def _exact_ecliptic(self, t: Array) -> tuple[Array, Array]:
        obliquity = self.formulas.obliquity(t)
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
            turn = axial_vector(later[0] @ transpose(earlier[0]))
            change = np.column_stack([turn, later[1] - earlier[1]])
            return change / (2 * _STEP * DAYS_PER_CENTURY)

        return SmoothFunction(spin_and_obliquity_rate)
