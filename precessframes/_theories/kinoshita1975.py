"""The two-epoch formulas of Kinoshita (1975): his own, and those for Newcomb's values.

An angle is a row for each power of the interval θ, and a row is a polynomial in the
starting epoch. His symbols are given their later names: P_A, Q_A are sin k sin φ,
sin k cos φ; Pi_A is φ; pi_A is k; omega_A is ε1; p_A is Ψ; theta_A is j. And
z + ζ = μ − ρ, z − ζ = μ + ρ − 180°.
"""

from dataclasses import dataclass

import numpy as np

from .._models.model import Model
from .._models.precession import Precession, three_angle_matrix
from .._numerics.constants import B1850, TROPICAL_CENTURY, Array
from .._numerics.polynomials import Coefficients, angle

_PAPER = "Kinoshita 1975, SAO Special Report 364"


@dataclass(frozen=True)
class _TwoEpochPrecession(Precession):
    """Formulas whose time runs from ``origin`` in units of ``century``."""

    origin: float
    century: float
    formulas: tuple[tuple[str, tuple[Coefficients, ...]], ...]

    def _formula(self, name: str, start: Array, end: Array) -> Array:
        epoch = (start - self.origin) / self.century
        interval = (end - start) / self.century
        total = np.zeros(np.shape(interval))
        for row in reversed(dict(self.formulas)[name]):
            total = total * interval + angle(row, epoch)
        return total

    def _two_epoch_angles(self, start: Array, end: Array) -> dict[str, Array]:
        angles = {name: self._formula(name, start, end) for name, _ in self.formulas}
        both, difference = angles.pop("z+zeta"), angles.pop("z-zeta")
        return angles | {
            "zeta_A": (both - difference) / 2,
            "z_A": (both + difference) / 2,
        }

    def _matrix(self, t: Array) -> Array:
        return three_angle_matrix(self._two_epoch_angles(np.zeros(()), t))

    def _obliquity(self, t: Array) -> Array:
        return self._formula("epsilon_A", t, t)

    def _published_angles(self, t: Array) -> dict[str, Array]:
        # The table gives ε twice, rounded differently: report the one in use.
        return {"epsilon_A": self._obliquity(t)}


# fmt: off
_EPSILON_2 = (84381.47, -46.81559, -0.000412, 0.00183)

_TABLE_2 = {
    "P_A": ((), (4.1992, -0.75277, 0.000335), (0.19471, 0.000802), (-0.000190,)),
    "Q_A": ((), (-46.8156, -0.00082, 0.005489), (0.05080, -0.003668), (0.000350,)),
    "Pi_A": ((629547.66, 3289.80023, 0.576264), (-870.63478, -0.554988), (0.024578,)),
    "pi_A": ((), (47.0036, -0.06639, 0.000569), (-0.03320, 0.000569), (0.000050,)),
    "epsilon_A":
        (_EPSILON_2, (-46.8156, -0.00082, 0.005489), (-0.00041, 0.005490), (0.001830,)),
    "omega_A": (_EPSILON_2, (), (0.05130, -0.009203), (-0.007734,)),
    "psi_A": ((), (5038.7802, 0.49254, -0.000039), (-1.05331, -0.001513), (-0.001530,)),
    "chi_A": ((), (10.5567, -1.88692, -0.000144), (-2.38191, -0.001554), (-0.001661,)),
    "p_A": ((), (5029.0946, 2.22280, 0.000264), (1.13157, 0.000212), (0.000102,)),
    "z-zeta": ((), (), (0.79323, 0.000648), (0.000328,)),
    "z+zeta": ((), (4612.4339, 2.79402, 0.000118), (1.41551, 0.000071), (0.036395,)),
    "theta_A":
        ((), (2004.3113, -0.85403, -0.000363), (-0.41888, -0.000384), (-0.041880,)),
}

_EPSILON_3 = (84451.68, -46.83700, -0.008752, 0.00183)
_TABLE_3 = {
    "P_A": ((), (5.3410, -0.75393, 0.000336), (0.19350, 0.000802), (-0.000190,)),
    "Q_A": ((), (-46.8370, -0.01750, 0.005489), (0.05630, -0.003665), (0.000350,)),
    "Pi_A": ((624580.01, 3286.28345, 0.560350), (-869.12350, -0.550988), (0.025375,)),
    "pi_A": ((), (47.1405, -0.06803, 0.000567), (-0.03401, 0.000567), (0.000050,)),
    "epsilon_A":
        (_EPSILON_3, (-46.8370, -0.01750, 0.005489), (-0.00875, 0.005489), (0.001830,)),
    "omega_A": (_EPSILON_3, (), (0.06521, -0.009199), (-0.007730,)),
    "psi_A": ((), (5036.8381, 0.49299, -0.000037), (-1.07129, -0.001478), (-0.001533,)),
    "chi_A": ((), (13.4166, -1.88685, -0.000142), (-2.37995, -0.001571), (-0.001657,)),
    "p_A": ((), (5024.5305, 2.22267, 0.000264), (1.11134, 0.000263), (0.000095,)),
    "z-zeta": ((), (), (0.79236, 0.000656), (0.000328,)),
    "z+zeta": ((), (4607.1096, 2.79440, 0.000118), (1.39720, 0.000118), (0.036320,)),
    "theta_A":
        ((), (2005.1125, -0.85294, -0.000365), (-0.42647, -0.000365), (-0.041802,)),
}
# fmt: on

KINOSHITA1975 = Model(
    "Kinoshita1975",
    _TwoEpochPrecession(0.0, 1.0, tuple(_TABLE_2.items())),
    publication=f"{_PAPER}, Table 2",
)

NEWCOMB = Model(
    "Newcomb",
    _TwoEpochPrecession(B1850, TROPICAL_CENTURY, tuple(_TABLE_3.items())),
    publication=f"Newcomb 1906, as in {_PAPER}, Table 3",
)
