"""Precessions whose polynomials are in ``data/precession_polynomials.csv``.

Their papers' frame ties were not verified, so they have none, as in the programs that
they are checked against.
"""

from functools import cache

from .._models.model import Model
from .._models.precession import NamedPrecession, ecliptic_form, three_angle_matrix
from .._numerics.constants import ARCSEC, Array
from .._numerics.polynomials import Coefficients, angle, scale
from .._numerics.tables import read_rows

_TEN_MILLENNIA = (-8000, 12000)


@cache
def _polynomials(model: str) -> dict[str, Coefficients]:
    arcseconds_per = {"arcsec": 1.0, "rad": 1 / ARCSEC}
    return {
        quantity: scale(arcseconds_per[unit], tuple(map(float, cells)))
        for name, quantity, unit, *cells in read_rows("precession_polynomials")[1:]
        if name == model
    }


class _Tabulated(NamedPrecession):
    def _published_angles(self, t: Array) -> dict[str, Array]:
        return {key: angle(terms, t) for key, terms in _polynomials(self.name).items()}

    def _obliquity(self, t: Array) -> Array:
        return angle(_polynomials(self.name)["epsilon_A"], t)


class _EquatorialAngles(_Tabulated):
    """R3(−zA) R2(θA) R3(−ζA)."""

    def _matrix(self, t: Array) -> Array:
        return three_angle_matrix(self._published_angles(t))


class _EclipticAngles(_Tabulated):
    """R1(−εA) R3(−ΠA−pA) R1(πA) R3(ΠA) R1(ε0)."""

    def _matrix(self, t: Array) -> Array:
        a, epsilon0 = self._published_angles(t), _polynomials(self.name)["epsilon_A"][0]
        return ecliptic_form(
            a["epsilon_A"], a["p_A"], a["pi_A"], a["Pi_A"], epsilon0 * ARCSEC
        )


WILLIAMS1994 = Model(
    "Williams1994",
    _EclipticAngles("Williams1994"),
    publication="Williams 1994, AJ 108, 711; figures as in Moshier's routines",
)

WILLIAMS1994_DE403 = Model(
    "Williams1994_DE403",
    _EclipticAngles("Williams1994_DE403"),
    date_range=_TEN_MILLENNIA,
    publication="Williams 1994 with DE403's constants, as in Moshier's aa 5.6",
)

LASKAR1986 = Model(
    "Laskar1986",
    _EclipticAngles("Laskar1986"),
    date_range=_TEN_MILLENNIA,
    publication="Laskar 1986, A&A 157, 59; the ecliptic as Moshier expands it",
)

BRETAGNON2003 = Model(
    "Bretagnon2003",
    _EquatorialAngles("Bretagnon2003"),
    aliases=("B03",),
    publication="Bretagnon, Fienga & Simon 2003, A&A 400, 785, as in Swiss Ephemeris",
)
