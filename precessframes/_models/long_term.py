"""A sidereal time that follows a precession's own equator, for any span of years.

GMST − ERA is the arc of the mean equator from the equinox to a point that is carried
along the path of the pole without rotating. That point's locator is the integral
s = −∫ (X dY − Y dX) / (1 + Z), which we take by Chebyshev series, a segment at a time.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from .._numerics.constants import Array
from .._numerics.polynomials import angle
from .._numerics.rotations import wrap
from .._numerics.vectors import Rotation
from .equator import TrueEquator
from .precession import Precession
from .ranges import LONGEST_SPAN
from .sidereal import (
    SiderealTime,
    equation_of_equinoxes_2000,
    equinox_locator,
    tio_locator_2000,
)

# In arcseconds: the constant of GMST 2006, and the secular effect of nutation.
_FROM_GMST_2006 = (0.014506, -0.003872)
# Centuries. The quickest term of the pole's path has a period of 158.
_SEGMENT = 20.0
_NODES = 12
_SEGMENTS_EACH_WAY = int(LONGEST_SPAN / 100 / _SEGMENT) + 1


@dataclass(frozen=True)
class LongTermSiderealTime(SiderealTime):
    """GMST from a precession's equator, made apparent as in IAU 2000."""

    precession: Precession

    def gmst_minus_era_at(self, tu: Array, t: Array) -> Array:
        mean = Rotation.from_matrix(self.precession._matrix(t))
        locator = _mean_cio_locator(self.precession, t)
        return equinox_locator(mean) - locator + angle(_FROM_GMST_2006, t)

    def gast_minus_era_at(
        self, tu: Array, true: TrueEquator, node_terms: bool | None = None
    ) -> Array:
        equinoxes = equation_of_equinoxes_2000(true, true.ecliptic.obliquity)
        return self.gmst_minus_era_at(tu, true.t) + equinoxes

    def cio_locator(self, true: TrueEquator) -> Array:
        excess = self.gast_minus_era_at(true.t, true)
        return wrap(equinox_locator(true.rotation) - excess)

    def tio_locator(self, t: Array) -> Array:
        return tio_locator_2000(t)


def _mean_cio_locator(precession: Precession, t: Array) -> Array:
    number = np.floor(t / _SEGMENT)
    series = _integrals(precession)[:, number.astype(int) + _SEGMENTS_EACH_WAY]
    x = 2 * (t / _SEGMENT - number) - 1
    return np.asarray(np.polynomial.chebyshev.chebval(x, series, tensor=False), float)


@cache
def _integrals(precession: Precession) -> Array:
    """Return the Chebyshev series of s, as (degree, segment). It is zero at J2000.0."""
    chebyshev = np.polynomial.chebyshev
    numbers = np.arange(-_SEGMENTS_EACH_WAY, _SEGMENTS_EACH_WAY)
    t = (numbers + (chebpts1(_NODES)[:, None] + 1) / 2) * _SEGMENT
    x, y, z = np.moveaxis(precession._matrix(t)[..., 2, :], -1, 0)
    at_nodes = chebvander(chebpts1(_NODES), _NODES - 1)
    dx, dy = (
        at_nodes[:, :-1] @ chebyshev.chebder(np.linalg.solve(at_nodes, values))
        for values in (x, y)
    )
    slope = -(x * dy - y * dx) / (1 + z)
    series = chebyshev.chebint(np.linalg.solve(at_nodes, slope), lbnd=-1)
    # Each segment starts where the one before it ends.
    gains = series.sum(axis=0)
    starts = np.cumsum(gains) - gains
    series[0] += starts - starts[_SEGMENTS_EACH_WAY]
    return np.asarray(series, float)
