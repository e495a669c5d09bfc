"""The conventions that tie a model's equinox and CIO to the rotating Earth.

UT1 comes as whole and fractional days from J2000.0; all else is in radians and
centuries of TT.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from .._numerics.constants import ARCSEC, DAYS_PER_CENTURY, MICROARCSEC, TURN, Array
from .._numerics.polynomials import Coefficients, angle, horner
from .._numerics.rotations import transpose, twist
from .._numerics.series import Series
from .._numerics.tables import InlineTable, ShippedTable

Days: TypeAlias = tuple[Array, Array]

# What the Earth turns beyond one whole turn in a day of UT1.
EXTRA_TURNS_PER_DAY = 0.00273781191135448


class TrueEquator(NamedTuple):
    """A model's true frame at some dates, pole offsets included."""

    t: Array
    matrix: Array
    dpsi: Array
    tie: Array


def rotation_angle(ut1: Days) -> Array:
    """Return the Earth rotation angle (IERS Conventions 1996: the stellar angle)."""
    whole, fraction = ut1
    turns = 0.7790572732640 + EXTRA_TURNS_PER_DAY * (whole + fraction)
    return TURN * ((turns + whole % 1 + fraction) % 1)


def _to_pole(matrix: Array) -> Array:
    """Return the shortest rotation from the z axis to the pole of ``matrix``."""
    x, y, z = np.moveaxis(matrix[..., 2, :], -1, 0)
    a = 1 / (1 + z)
    rows = [[1 - a * x * x, -a * x * y, -x], [-a * x * y, 1 - a * y * y, -y], [x, y, z]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def equinox_locator(matrix: Array) -> Array:
    """Return the counterpart of s for the equinox: matrix = R3(−that) `_to_pole`."""
    return -twist(matrix @ transpose(_to_pole(matrix)))


@dataclass(frozen=True, kw_only=True)
class SiderealTime(ABC):
    """Sidereal time and the CIO and TIO locators of one family of models."""

    # s + XY/2: the polynomial in arcseconds, and the periodic part.
    cio_polynomial: Coefficients
    cio_series: Series

    @abstractmethod
    def mean(self, ut1: Days, t: Array) -> Array:
        """Return Greenwich mean sidereal time."""

    @abstractmethod
    def apparent(self, ut1: Days, true: TrueEquator, node_terms: Array) -> Array:
        """Return Greenwich apparent sidereal time; ``node_terms`` is 0 or 1."""

    def cio_locator(self, true: TrueEquator) -> Array:
        """Return s."""
        x, y = true.matrix[..., 2, 0], true.matrix[..., 2, 1]
        return (
            angle(self.cio_polynomial, true.t) + self.cio_series(true.t)[0] - x * y / 2
        )

    def tio_locator(self, t: Array) -> Array:
        """Return s′."""
        return -47 * MICROARCSEC * t

    def origins(self, true: TrueEquator) -> Array:
        """Return the equation of the origins, ERA − GAST."""
        return self.cio_locator(true) - equinox_locator(true.matrix)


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
# Aoki et al. (1982), in seconds of time and centuries of UT1.
_GMST_1982 = (24110.54841, 8640184.812866, 0.093104, -6.2e-6)


@dataclass(frozen=True, kw_only=True)
class SiderealTime1982(SiderealTime):
    """Options 1 and 2 of the IERS Conventions (1996), chapter 5."""

    epsilon: Coefficients
    # A model's correction to the IAU 1976 precession counts as part of Δψ.
    dpsi: Coefficients = (0.0,)
    cio_polynomial: Coefficients = (0.0, 0.00385, 0.0, -0.07259)
    cio_series: Series = _CIO_SERIES_1996

    def mean(self, ut1: Days, t: Array) -> Array:
        whole, fraction = ut1
        seconds = horner(_GMST_1982, (whole + fraction) / DAYS_PER_CENTURY)
        return TURN * ((seconds / 86400 + whole % 1 + fraction + 0.5) % 1)

    def apparent(self, ut1: Days, true: TrueEquator, node_terms: Array) -> Array:
        t = true.t
        equinoxes = (true.dpsi + angle(self.dpsi, t)) * np.cos(angle(self.epsilon, t))
        return self.mean(ut1, t) + equinoxes + node_terms * _NODE_TERMS(t)[0]

    def cio_locator(self, true: TrueEquator) -> Array:
        # The 1996 series counts from the J2000 mean frame, so carry it over the tie.
        untied = true._replace(matrix=true.matrix @ true.tie.T)
        shift = equinox_locator(true.matrix) - equinox_locator(untied.matrix)
        return super().cio_locator(untied) + shift

    def tio_locator(self, t: Array) -> Array:
        # The chapter's s′ depends on wobble amplitudes that it leaves to the user.
        return np.zeros_like(t)


def tio_locator_1996(t: Array, chandler: Array, annual: Array) -> Array:
    """Return the 1996 chapter's s′ for the mean amplitudes of the two wobbles."""
    return 0.0015 * (chandler**2 / 1.2 + annual**2) / ARCSEC * t


@dataclass(frozen=True, kw_only=True)
class SiderealTime2006(SiderealTime):
    """Sidereal time from the Earth rotation angle and the equation of the origins."""

    gmst_minus_era: Coefficients

    def mean(self, ut1: Days, t: Array) -> Array:
        return rotation_angle(ut1) + angle(self.gmst_minus_era, t)

    def apparent(self, ut1: Days, true: TrueEquator, node_terms: Array) -> Array:
        return rotation_angle(ut1) - self.origins(true)


_COMPLEMENTARY_TERMS = Series(
    (ShippedTable("equinox_complementary_terms", "iers2003"),)
)


@dataclass(frozen=True, kw_only=True)
class SiderealTime2000(SiderealTime2006):
    """The same mean time, made apparent by the equation of the equinoxes."""

    epsilon: Coefficients

    def apparent(self, ut1: Days, true: TrueEquator, node_terms: Array) -> Array:
        t = true.t
        equinoxes = true.dpsi * np.cos(angle(self.epsilon, t))
        return self.mean(ut1, t) + equinoxes + _COMPLEMENTARY_TERMS(t)[0]
