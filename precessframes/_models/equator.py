"""The ecliptic and the true equator of date, and the steps between them."""

from typing import NamedTuple

import numpy as np

from .._numerics.constants import Array
from .._numerics.vectors import Number, Rotation, Vector
from .nutation import Nutation


class Ecliptic(NamedTuple):
    """The ecliptic and mean equinox of date. Rates are per second, or None."""

    rotation: Rotation
    obliquity: Number
    obliquity_rate: Number
    # The frame tie, which ``rotation`` already has in it.
    tie: Rotation

    def mean_equator(self) -> Rotation:
        return self.rotation.rotated(1, -self.obliquity, _negative(self.obliquity_rate))

    def with_true_equinox(self, nutation: Nutation) -> Rotation:
        return self.rotation.rotated(3, -nutation.dpsi, _negative(nutation.dpsi_rate))

    def nutation_to(self, pole: Vector, pole_rate: Vector | None) -> Nutation:
        """Return the nutation that carries the mean pole to one given in the ICRS."""
        (x, y, z), rate = self.rotation.apply_to_state(pole, pole_rate)
        sin_tilt = np.sqrt(x * x + y * y)
        angles = np.arctan2(x, y), np.arctan2(sin_tilt, z) - self.obliquity
        if rate is None:
            return Nutation(*angles)
        dpsi_rate = (y * rate[0] - x * rate[1]) / sin_tilt**2
        return Nutation(*angles, dpsi_rate, -rate[2] / sin_tilt - self.obliquity_rate)


class TrueEquator(NamedTuple):
    """A model's true frame at some dates; the nutation has any pole offsets in it."""

    t: Array
    rotation: Rotation
    ecliptic: Ecliptic
    nutation: Nutation

    @property
    def pole(self) -> Vector:
        return self.rotation.rows[2]

    @property
    def turning(self) -> bool:
        return self.nutation.dpsi_rate is not None


def from_ecliptic(t: Array, ecliptic: Ecliptic, nutation: Nutation) -> TrueEquator:
    """Return R1(−ε−Δε) R3(−Δψ) after the rotation to the ecliptic."""
    rate = None
    if nutation.deps_rate is not None:
        rate = -ecliptic.obliquity_rate - nutation.deps_rate
    tilt = ecliptic.obliquity + nutation.deps
    rotation = ecliptic.with_true_equinox(nutation).rotated(1, -tilt, rate)
    return TrueEquator(t, rotation, ecliptic, nutation)


def _negative(rate: Number) -> Number:
    return None if rate is None else -rate
