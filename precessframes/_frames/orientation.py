"""How a frame's axes lie against the ICRS, and how fast they turn."""

from typing import NamedTuple

from astropy.coordinates import BaseCoordinateFrame

from .._dates import centuries, mask_of, unbroadcast
from .._models.model import Model
from .._numerics.constants import SECONDS_PER_CENTURY, Array
from .._numerics.rotations import apply, axial_vector, transpose
from .._quantities import Mask, either_mask
from .._registry import get_model
from ..earth._pole import NO_OFFSETS, PoleOffsets, pole_offsets, true_equator
from .attributes import NO_OFFSET
from .base import Barycentric, Nutated

# Centuries: 12.5 minutes. The matrix is differenced, never the positions, and at this
# step truncation and rounding each cost a few parts in a million of the rate.
_STEP = 2.0**-22


class Rotation(NamedTuple):
    """r′ = matrix r, and v′ = matrix v + spin × r′ with spin in radians a second."""

    matrix: Array
    spin: Array | None

    def inverse(self) -> "Rotation":
        back = transpose(self.matrix)
        return Rotation(back, None if self.spin is None else -apply(back, self.spin))

    def then(self, other: "Rotation") -> "Rotation":
        spin = other.spin
        if self.spin is not None:
            spin = apply(other.matrix, self.spin) + (0 if spin is None else spin)
        return Rotation(other.matrix @ self.matrix, spin)


class Orientation:
    """The axes of one of our frames."""

    def __init__(self, frame: BaseCoordinateFrame) -> None:
        date = frame.equinox if isinstance(frame, Barycentric) else frame.fixed_equinox
        self._turning = date is None
        date = unbroadcast(frame.obstime if date is None else date)
        self.model: Model = get_model(frame.precession_model)
        self.t = centuries(date)
        self.mask: Mask = mask_of(date)
        self._offsets: PoleOffsets | None = None
        if isinstance(frame, Nutated):
            observed, dpsi, deps = frame.observed_pole, frame.pole_dpsi, frame.pole_deps
            self._offsets = NO_OFFSETS
            if observed or dpsi is not NO_OFFSET or deps is not NO_OFFSET:
                self._offsets = pole_offsets(date, observed, dpsi, deps)
                self.mask = either_mask(self.mask, self._offsets.mask)

    def rotation(self, with_spin: bool) -> Rotation:
        """Return the rotation from the ICRS axes. Pole offsets count as constant."""
        spin = None
        if with_spin and self._turning:
            change = self._matrix(self.t + _STEP) @ transpose(
                self._matrix(self.t - _STEP)
            )
            spin = axial_vector(change) / (2 * _STEP * SECONDS_PER_CENTURY)
        return Rotation(self._matrix(self.t), spin)

    def _matrix(self, t: Array) -> Array:
        if self._offsets is None:
            return self.model._axes.mean(t)
        if self._offsets is NO_OFFSETS:
            return self.model._true(t)
        return true_equator(self.model, t, self._offsets).matrix
