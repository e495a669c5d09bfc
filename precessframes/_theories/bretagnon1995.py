"""The precession of Simon et al. (1994), as Bretagnon (1995) gives it."""

from dataclasses import dataclass

import numpy as np

from .._models.model import Model
from .._models.precession import PolynomialPrecession, ecliptic_form
from .._numerics.constants import ARCSEC, Array
from .._numerics.polynomials import Coefficients, angle, horner


def _from_millennia(*coefficients: float, unit: float = 1.0) -> Coefficients:
    return tuple(unit * value / 10**power for power, value in enumerate(coefficients))


@dataclass(frozen=True, kw_only=True)
class _EclipticPrecession(PolynomialPrecession):
    """R1(−ε) R3(−Π−pA) R1(π) R3(Π) R1(ε0), with p, q = sin(π/2) (sin Π, cos Π)."""

    p_A: Coefficients
    epsilon_A: Coefficients
    p: Coefficients
    q: Coefficients

    def _matrix(self, t: Array) -> Array:
        p, q = horner(self.p, t), horner(self.q, t)
        return ecliptic_form(
            self._obliquity(t),
            angle(self.p_A, t),
            2 * np.arcsin(np.minimum(np.hypot(p, q), 1)),
            np.arctan2(p, q),
            self.epsilon_A[0] * ARCSEC,
        )


BRETAGNON1995 = Model(
    "Bretagnon1995",
    _EclipticPrecession(
        p_A=_from_millennia(0, 50288.200, 111.2022, 0.0773, -0.2353, -0.0018, 0.0002),
        epsilon_A=_from_millennia(
            84381.412, -468.0927, -0.0152, 1.9989, -0.0051, -0.0025
        ),
        p=_from_millennia(0, 1_018_038, 470_200, -5_417, -251, 5, unit=1e-10),
        q=_from_millennia(0, -11_346_887, 123_731, 12_654, -137, -3, unit=1e-10),
    ),
    aliases=("Simon1994",),
    publication="Bretagnon 1995, Highlights of Astronomy 10, 203",
)
