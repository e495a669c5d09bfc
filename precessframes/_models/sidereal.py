"""The conventions that tie a model's equinox and CIO to the rotating Earth.

Sidereal time is handled as its difference from the Earth rotation angle, which moves so
slowly that one float holds it. ``t`` is in centuries of TT and ``tu`` of UT1.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._numerics.constants import (
    ARCSEC,
    DAYS_PER_CENTURY,
    MICROARCSEC,
    SECONDS_PER_DAY,
    TURN,
    Array,
    Number,
)
from .._numerics.polynomials import Coefficients, angle, angle_rate
from .._numerics.series import Series
from .._numerics.tables import InlineTable, ShippedTable
from .._numerics.vectors import Rotation, dot
from .equator import TrueEquator

# Whole and fractional days from J2000.0.
Days: TypeAlias = tuple[Array, Array]

# The Earth rotation angle at J2000.0, and what it gains beyond one turn a day of UT1.
_TURNS_AT_J2000 = 0.7790572732640
_EXTRA_TURNS_PER_DAY = 0.00273781191135448
# Radians a second, for a day of nominal length.
SPIN_RATE = TURN * (1 + _EXTRA_TURNS_PER_DAY) / SECONDS_PER_DAY
# 1997-01-01 0h UTC, when TT − UTC was 62.184 s, less a microsecond for rounding.
_NODE_TERMS_BEGIN = (-1095.5 + (62.184 - 1e-6) / SECONDS_PER_DAY) / DAYS_PER_CENTURY
# Aoki et al. (1982), in seconds of time and centuries of UT1.
GMST_1982 = (24110.54841, 8640184.812866, 0.093104, -6.2e-6)


def rotation_angle(ut1: Days) -> Array:
    """Return the Earth rotation angle (IERS Conventions 1996: the stellar angle)."""
    whole, fraction = ut1
    turns = _TURNS_AT_J2000 + _EXTRA_TURNS_PER_DAY * (whole + fraction)
    turns = turns + (whole - np.floor(whole)) + fraction
    return TURN * (turns - np.floor(turns))


@cache
def gmst_minus_era_polynomial(gmst: Coefficients) -> Coefficients:
    """Turn GMST at 0h, in seconds, into GMST − ERA in arcseconds."""
    # In decimals, since the rates agree in their first five digits.
    turns = [Decimal(repr(seconds)) / 86400 for seconds in (*gmst, 0.0)]
    turns[0] += Decimal("0.5") - Decimal(repr(_TURNS_AT_J2000))
    turns[0] -= round(turns[0])
    turns[1] -= 36525 * Decimal(repr(_EXTRA_TURNS_PER_DAY))
    return tuple(float(1_296_000 * value) for value in turns)


def gmst_1982_minus_era(tu: Array) -> Array:
    """Return GMST 1982 − ERA."""
    return angle(gmst_minus_era_polynomial(GMST_1982), tu)


def gmst_1982_minus_era_rate(tu: Array) -> Array:
    return angle_rate(gmst_minus_era_polynomial(GMST_1982), tu)


def equinox_locator(rotation: Rotation) -> Array:
    """Return the counterpart of s for the equinox.

    The rotation is R3(−that) after the shortest rotation from the z axis to its pole.
    """
    equinox, _, (x, y, z) = rotation.rows
    a = 1 / (1 + z)
    across = -a * x * y
    x_axis, y_axis = (1 - a * x * x, across, -x), (across, 1 - a * y * y, -y)
    return -np.arctan2(dot(equinox, y_axis), dot(equinox, x_axis))


class SiderealTime(ABC):
    """Sidereal time and the CIO and TIO locators of one family of models."""

    @abstractmethod
    def gmst_minus_era_at(self, tu: Array, t: Array) -> Array:
        """Return GMST − ERA."""

    @abstractmethod
    def gast_minus_era_at(
        self, tu: Array, true: TrueEquator, node_terms: bool | None = None
    ) -> Array:
        """Return GAST − ERA. ``node_terms`` overrides the 1997 start of those in Ω."""

    @abstractmethod
    def cio_locator(self, true: TrueEquator) -> Array:
        """Return s."""

    def gast_minus_era_rate_at(self, tu: Array, true: TrueEquator) -> Number:
        """Return the rate of GAST − ERA, for a true equator with rates."""
        # The CIO is the point of the equator that does not rotate about the pole.
        assert true.rotation.spin is not None
        return true.rotation.spin[2]

    def tio_locator(self, t: Array) -> Array:
        """Return s′, which the conventions before IAU 2000 leave out."""
        return np.zeros_like(t)

    def equation_of_origins(self, true: TrueEquator) -> Array:
        """Return the equation of the origins, ERA − GAST by way of the CIO."""
        return self.cio_locator(true) - equinox_locator(true.rotation)


@dataclass(frozen=True, kw_only=True)
class _WithCioSeries(SiderealTime):
    # s + XY/2: the polynomial in arcseconds, and the periodic part.
    cio_polynomial: Coefficients
    cio_series: Series

    def cio_locator(self, true: TrueEquator) -> Array:
        (x, y, _), t = true.pole, true.t
        return angle(self.cio_polynomial, t) + self.cio_series(t)[0] - x * y / 2


_NODE_TERMS = Series(
    (InlineTable("iau1980", ("Om",), ((1, 0, 2640, 0), (2, 0, 63, 0))),)
)
_CIO_SERIES_1996 = Series(
    (
        InlineTable(
            "iau1980",
            ("F", "D", "Om"),
            (
                (0, 0, 1, 0, -2640, 0),
                (0, 0, 2, 0, -60, 0),
                (0, 0, 1, 2, 740, 0),
                (2, -2, 2, 2, 60, 0),
            ),
        ),
    )
)


@dataclass(frozen=True, kw_only=True)
class SiderealTime1982(_WithCioSeries):
    """Options 1 and 2 of the IERS Conventions (1996), chapter 5."""

    epsilon: Coefficients
    # A model's correction to the IAU 1976 precession counts as part of Δψ.
    dpsi: Coefficients = (0.0,)
    cio_polynomial: Coefficients = (0.0, 0.00385, 0.0, -0.07259)
    cio_series: Series = _CIO_SERIES_1996

    def gmst_minus_era_at(self, tu: Array, t: Array) -> Array:
        return gmst_1982_minus_era(tu)

    def gast_minus_era_at(
        self, tu: Array, true: TrueEquator, node_terms: bool | None = None
    ) -> Array:
        t = true.t
        dpsi = true.nutation.dpsi + angle(self.dpsi, t)
        equinoxes = dpsi * np.cos(angle(self.epsilon, t))
        return (
            gmst_1982_minus_era(tu)
            + equinoxes
            + _has(node_terms, t) * _NODE_TERMS(t)[0]
        )

    def gast_minus_era_rate_at(self, tu: Array, true: TrueEquator) -> Number:
        t = true.t
        epsilon, dpsi = angle(self.epsilon, t), true.nutation.dpsi + angle(self.dpsi, t)
        dpsi_rate = true.nutation.rates()[0] + angle_rate(self.dpsi, t)
        tilting = dpsi * np.sin(epsilon) * angle_rate(self.epsilon, t)
        nodes = _has(None, t) * _NODE_TERMS.with_rates(t)[1] / SECONDS_PER_DAY
        return (
            gmst_1982_minus_era_rate(tu) + dpsi_rate * np.cos(epsilon) - tilting + nodes
        )

    def cio_locator(self, true: TrueEquator) -> Array:
        # The 1996 series counts from the J2000 mean frame, so carry it over the tie.
        untied = true.ecliptic.tie.inverse().then(true.rotation)
        shift = equinox_locator(true.rotation) - equinox_locator(untied)
        return super().cio_locator(true._replace(rotation=untied)) + shift


def _has(node_terms: bool | None, t: Array) -> bool | NDArray[np.bool_]:
    return t >= _NODE_TERMS_BEGIN if node_terms is None else node_terms


def tio_locator_2000(t: Array) -> Array:
    return -47 * MICROARCSEC * t


def tio_locator_1996(t: Array, chandler: Array, annual: Array) -> Array:
    """Return the 1996 chapter's s′ for the mean amplitudes of the two wobbles."""
    return 0.0015 * (chandler**2 / 1.2 + annual**2) / ARCSEC * t


@dataclass(frozen=True, kw_only=True)
class SiderealTime2006(_WithCioSeries):
    """Sidereal time from the Earth rotation angle and the equation of the origins."""

    gmst_minus_era: Coefficients

    def gmst_minus_era_at(self, tu: Array, t: Array) -> Array:
        return angle(self.gmst_minus_era, t)

    def gast_minus_era_at(
        self, tu: Array, true: TrueEquator, node_terms: bool | None = None
    ) -> Array:
        return -self.equation_of_origins(true)

    def tio_locator(self, t: Array) -> Array:
        return tio_locator_2000(t)


_COMPLEMENTARY_TERMS = Series(
    (ShippedTable("equinox_complementary_terms", "iers2003"),)
)


def equation_of_equinoxes_2000(true: TrueEquator, obliquity: Number) -> Array:
    """Return Δψ cos ε with the complementary terms."""
    return true.nutation.dpsi * np.cos(obliquity) + _COMPLEMENTARY_TERMS(true.t)[0]


@dataclass(frozen=True, kw_only=True)
class SiderealTime2000(SiderealTime2006):
    """The same mean time, made apparent by the equation of the equinoxes."""

    epsilon: Coefficients

    def gast_minus_era_at(
        self, tu: Array, true: TrueEquator, node_terms: bool | None = None
    ) -> Array:
        equinoxes = equation_of_equinoxes_2000(true, angle(self.epsilon, true.t))
        return self.gmst_minus_era_at(tu, true.t) + equinoxes
