"""The ecliptic and the true equator of date, and the steps between them."""

from typing import NamedTuple

import numpy as np

from .._numerics.constants import Array, Number
from .._numerics.vectors import Rotation, Vector
from .nutation import Nutation


class Ecliptic(NamedTuple):
    """The ecliptic and mean equinox of date."""

    rotation: Rotation
    obliquity: Number
    # Radians a second; zero unless rates were asked for.
    obliquity_rate: Number
    # The frame tie, which ``rotation`` already has in it.
    tie: Rotation

    def mean_equator(self) -> Rotation:
        """Return the mean equator and equinox, with their rate of rotation."""
        return self.rotation.rotated(1, -self.obliquity, -self.obliquity_rate)

    def with_true_equinox(self, nutation: Nutation) -> Rotation:
        rate = None if nutation.dpsi_rate is None else -nutation.dpsi_rate
        return self.rotation.rotated(3, -nutation.dpsi, rate)

    def nutation_to(self, pole: Vector, pole_rate: Vector | None) -> Nutation:
        """Return the nutation that carries the mean pole to one given in the ICRS."""
        (x, y, z), rate = self.rotation.apply_to_state(pole, pole_rate)
        sin_obliquity = np.sqrt(x * x + y * y)
        dpsi = np.arctan2(x, y)
        deps = np.arctan2(sin_obliquity, z) - self.obliquity
        if rate is None:
            return Nutation(dpsi, deps)
        dpsi_rate = (y * rate[0] - x * rate[1]) / sin_obliquity**2
        deps_rate = -rate[2] / sin_obliquity - self.obliquity_rate
        return Nutation(dpsi, deps, dpsi_rate, deps_rate)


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
    def has_rates(self) -> bool:
        return self.nutation.dpsi_rate is not None


def from_ecliptic(t: Array, ecliptic: Ecliptic, nutation: Nutation) -> TrueEquator:
    """Return R1(−ε−Δε) R3(−Δψ) after the rotation to the ecliptic."""
    rate = None
    if nutation.deps_rate is not None:
        rate = -ecliptic.obliquity_rate - nutation.deps_rate
    true_obliquity = ecliptic.obliquity + nutation.deps
    rotation = ecliptic.with_true_equinox(nutation).rotated(1, -true_obliquity, rate)
    return TrueEquator(t, rotation, ecliptic, nutation)
