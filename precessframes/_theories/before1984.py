"""The system of 1960-1983: Newcomb's precession and sidereal time, Woolard's nutation.

Its two ties to J2000 have no E-terms, which belong to star places alone.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from .._models.classical import PolynomialSiderealTime
from .._models.equator import TrueEquator
from .._models.model import Model
from .._models.nutation import NutationSeries
from .._models.precession import NamedPrecession, three_angle_matrix
from .._models.tie import FrameTie
from .._numerics.constants import B1850, TROPICAL_CENTURY, Array, Number
from .._numerics.polynomials import angle, angle_rate
from .._numerics.series import Series
from .._numerics.tables import ShippedTable
from . import iau1976, kinoshita1975
from .earth_tie import EarthTie

_B1950 = np.array(B1850 + TROPICAL_CENTURY)
# This and GMST are the Explanatory Supplement's (1961), moved from 1900 to J2000.
_OBLIQUITY = (84381.41091, -46.85137, -0.00047, 0.00181)
_GMST = (24110.4709, 8640184.7278, 0.0929)
# This makes B1950 R3(0.525″) P76(B1950.0), after Standish (1982). If it were
# computed, its last bit could differ between machines, and so from that in a pickle.
_FK4_TIE = FrameTie("FK4", -0.2178399471, 0.0025931568, 1.0432998617)
# What the FK5 adds to right ascensions: GMST 1982 less Newcomb's.
_EQUINOX_ERROR = (1.1625, 1.275)


def _from_b1950(t: Array) -> Array:
    newcomb = kinoshita1975.NEWCOMB.precession
    return three_angle_matrix(newcomb._two_epoch_angles(_B1950, t))


@cache
def _b1950_to_j2000() -> Array:
    return _from_b1950(np.zeros(()))


class _ByWayOfB1950(NamedPrecession):
    """Newcomb's precession, exact from B1950.0 where ``Newcomb`` is from J2000."""

    def _matrix(self, t: Array) -> Array:
        return _from_b1950(t) @ _b1950_to_j2000().T

    def _obliquity(self, t: Array) -> Array:
        return angle(_OBLIQUITY, t)


class _OldEquinox(EarthTie):
    """The true equator of IAU 1976, with right ascensions from the old equinox."""

    def equinox_offset(
        self, untied: TrueEquator, reference: TrueEquator
    ) -> tuple[Number, Number | None]:
        rate = angle_rate(_EQUINOX_ERROR, untied.t) if untied.has_rates else None
        return angle(_EQUINOX_ERROR, untied.t), rate


_UNTIED = Model(
    "Newcomb and Woolard",
    _ByWayOfB1950("Newcomb"),
    NutationSeries(
        "Woolard1953", Series((ShippedTable("nutation_woolard1953", "woolard1953"),))
    ),
    publication="Newcomb 1906; nutation: Woolard 1953, Astron. Papers Amer. Ephem. 15",
    sidereal_time=PolynomialSiderealTime(_GMST, true_obliquity=True),
)

NEWCOMB_FK4 = replace(
    _UNTIED, name="Newcomb_FK4", frame_tie=_FK4_TIE, aliases=("Woolard1953",)
)

NEWCOMB_M50 = replace(
    _UNTIED,
    name="Newcomb_M50",
    frame_tie=_OldEquinox("by the Earth", untied=_UNTIED, reference=iau1976.IAU1976),
    aliases=("M50",),
)
