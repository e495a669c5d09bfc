"""Sidereal time as a polynomial, for models of users' own and from before 1984."""

from dataclasses import dataclass

import numpy as np

from .._dates.leap_seconds import utc_centuries
from .._input.quantities import parse_flag
from .._numerics.constants import Array, Number
from .._numerics.polynomials import Coefficients, angle, angle_rate
from .equator import TrueEquator
from .precession import checked_polynomial
from .sidereal import (
    GMST_1982,
    SiderealTime,
    equinox_locator,
    gmst_minus_era_polynomial,
)


@dataclass(frozen=True)
class PolynomialSiderealTime:
    """A classical sidereal time, to give to a `Model` of your own.

    GMST is a polynomial plus the UT1 since 0h, and GAST is GMST + Δψ cos ε with the
    model's own nutation and obliquity. The CIO lies where the Earth rotation angle
    then puts it, and s′ is zero.

    Parameters
    ----------
    gmst : sequence of float
        GMST at 0h UT1 in seconds of time, in rising powers of Julian centuries of
        UT1 from J2000.0, such as ``[24110.54841, 8640184.812866, 0.093104]``.
    true_obliquity : bool, optional
        Whether to take cos(ε + Δε), as was done before 1984.

    Examples
    --------
    >>> import precessframes as pf
    >>> from precessframes import earth
    >>> gmst = pf.PolynomialSiderealTime([24110.54841, 8640184.812866, 0.093104])
    >>> base = pf.get_model("IAU1976")
    >>> model = pf.Model(
    ...     "Tracker", base.precession, base.nutation_series, sidereal_time=gmst)
    >>> print(earth.gmst("2024-08-01 UT1", model).to_string(precision=3))
    20h40m22.925s
    """

    gmst: Coefficients
    true_obliquity: bool = False

    def __post_init__(self) -> None:
        gmst = checked_polynomial(self.gmst, "gmst", "seconds of time")
        # Any real convention is within a second a century of this rate.
        if len(gmst) < 2 or abs(gmst[1] - GMST_1982[1]) > 1000:
            raise ValueError(
                f"gmst {list(gmst)} is no sidereal time at 0h UT1: its second "
                "coefficient should be close to 8640184.8 seconds a century"
            )
        object.__setattr__(self, "gmst", gmst)
        parse_flag(self.true_obliquity, "true_obliquity")


class Classical(SiderealTime):
    """The convention that a `PolynomialSiderealTime` stands for."""

    def __init__(self, given: PolynomialSiderealTime) -> None:
        self._excess = gmst_minus_era_polynomial(given.gmst)
        self._true_obliquity = given.true_obliquity

    def gmst_minus_era_at(self, tu: Array, t: Array) -> Array:
        return angle(self._excess, tu)

    def gast_minus_era_at(
        self, tu: Array, true: TrueEquator, node_terms: bool | None = None
    ) -> Array:
        equinoxes = true.nutation.dpsi * np.cos(self._obliquity(true))
        return self.gmst_minus_era_at(tu, true.t) + equinoxes

    def gast_minus_era_rate_at(self, tu: Array, true: TrueEquator) -> Number:
        dpsi, (dpsi_rate, deps_rate) = true.nutation.dpsi, true.nutation.rates()
        epsilon, epsilon_rate = self._obliquity(true), true.ecliptic.obliquity_rate
        if self._true_obliquity:
            epsilon_rate = epsilon_rate + deps_rate
        equinoxes = dpsi_rate * np.cos(epsilon) - dpsi * np.sin(epsilon) * epsilon_rate
        return angle_rate(self._excess, tu) + equinoxes

    def _obliquity(self, true: TrueEquator) -> Number:
        if self._true_obliquity:
            return true.ecliptic.obliquity + true.nutation.deps
        return true.ecliptic.obliquity

    def cio_locator(self, true: TrueEquator) -> Array:
        excess = self.gast_minus_era_at(utc_centuries(true.t), true)
        return equinox_locator(true.rotation) - excess
