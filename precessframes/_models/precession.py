"""The forms in which precession theories are published.

Every polynomial is a sequence of coefficients in arcseconds, in rising powers of
Julian centuries of TT from J2000.0.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from .._docstrings import with_shared_text
from .._numerics.constants import ARCSEC, Array
from .._numerics.polynomials import Coefficients, angle
from .._numerics.rotations import angle_between, axes_from_poles, product, unit_vector

ANGLE_NAMES = (
    *("zeta_A", "theta_A", "z_A", "psi_A", "omega_A", "chi_A", "epsilon_A"),
    *("p_A", "pi_A", "Pi_A", "P_A", "Q_A"),
    *("gamma", "phi", "psi", "gamma_bar", "phi_bar", "psi_bar"),
)


def checked_polynomial(
    values: Any, name: str, unit: str = "arcseconds"
) -> Coefficients:
    """Return a user's coefficients as a tuple of floats."""
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    plain = not hasattr(values, "unit") and numbers.ndim == 1 and numbers.size
    if not (plain and np.isfinite(numbers).all()):
        raise ValueError(
            f"{name} must be a list of finite plain numbers: {unit}, in rising "
            f"powers of centuries; got {values!r}"
        )
    return tuple(numbers.tolist())


class Precession(ABC):
    """The motion of the mean equator and ecliptic, in radians and centuries."""

    @abstractmethod
    def _matrix(self, t: Array) -> Array:
        """Return the matrix from the tied frame to the mean frame of date."""

    @abstractmethod
    def _obliquity(self, t: Array) -> Array:
        """Return the angle between the mean equator and the ecliptic of date."""

    def _published_angles(self, t: Array) -> dict[str, Array]:
        """Return the angles from J2000.0 that the publication itself gives."""
        return {}

    def _two_epoch_angles(self, start: Array, end: Array) -> dict[str, Array]:
        """Return the angles from any epoch, if the publication has such formulas."""
        return {}


def ecliptic_form(
    obliquity: Array, general: Array, inclination: Array, node: Array, epsilon0: float
) -> Array:
    """Return R1(−εA) R3(−ΠA−pA) R1(πA) R3(ΠA) R1(ε0)."""
    return product(
        (1, -obliquity),
        (3, -node - general),
        (1, inclination),
        (3, node),
        (1, epsilon0),
    )


def four_rotation_form(chi: Array, omega: Array, psi: Array, epsilon0: float) -> Array:
    """Return R3(χA) R1(−ωA) R3(−ψA) R1(ε0)."""
    return product((3, chi), (1, -omega), (3, -psi), (1, epsilon0))


@dataclass(frozen=True)
class NamedPrecession(Precession):
    """A precession that its class and a name decide, such as one in a shipped table."""

    name: str


def three_angle_matrix(angles: Mapping[str, Array]) -> Array:
    """Return R3(−zA) R2(θA) R3(−ζA)."""
    return product((3, -angles["z_A"]), (2, angles["theta_A"]), (3, -angles["zeta_A"]))


@dataclass(frozen=True, kw_only=True)
class PolynomialPrecession(Precession):
    """A precession whose fields are polynomials, named as in `ANGLE_NAMES`."""

    # Given as a mapping and kept as pairs, so that the value stays immutable.
    other_angles: Any = field(default=(), repr=False)

    def __post_init__(self) -> None:
        for name in self._own_names():
            object.__setattr__(
                self, name, checked_polynomial(getattr(self, name), name)
            )
        others = dict(self.other_angles)
        if unknown := sorted(others.keys() - ANGLE_NAMES):
            raise ValueError(
                f"other_angles has {unknown}; the names are {', '.join(ANGLE_NAMES)}"
            )
        pairs = [(name, checked_polynomial(others[name], name)) for name in others]
        object.__setattr__(self, "other_angles", tuple(sorted(pairs)))

    def _own_names(self) -> list[str]:
        return [item.name for item in fields(self) if item.name in ANGLE_NAMES]

    def _polynomials(self) -> dict[str, Coefficients]:
        own = {name: getattr(self, name) for name in self._own_names()}
        return dict(self.other_angles) | own

    def _obliquity(self, t: Array) -> Array:
        return angle(self._polynomials()["epsilon_A"], t)

    def _published_angles(self, t: Array) -> dict[str, Array]:
        return {name: angle(terms, t) for name, terms in self._polynomials().items()}


@with_shared_text
@dataclass(frozen=True, kw_only=True)
class ThreeAnglePrecession(PolynomialPrecession):
    """Precession as R3(−zA) R2(θA) R3(−ζA), the form of IAU 1976.

    Parameters
    ----------
    {other_angles}
    zeta_A, theta_A, z_A, epsilon_A : sequence of float
        Polynomials in arcseconds, in rising powers of Julian centuries of TT from
        J2000.0. `Model.angles` defines the angles.

    References
    ----------
    Lieske et al. (1977), A&A 58, 1.

    Examples
    --------
    >>> import precessframes as pf
    >>> precession = pf.ThreeAnglePrecession(
    ...     zeta_A=[0, 2306.2181], theta_A=[0, 2004.3109], z_A=[0, 2306.2181],
    ...     epsilon_A=[84381.448, -46.8150])
    >>> pf.Model("Linear", precession).angles("J2050")["theta_A"]
    <Quantity 1002.15545 arcsec>
    """

    zeta_A: Coefficients
    theta_A: Coefficients
    z_A: Coefficients
    epsilon_A: Coefficients

    def _matrix(self, t: Array) -> Array:
        return three_angle_matrix(
            {name: angle(getattr(self, name), t) for name in self._own_names()}
        )


@with_shared_text
@dataclass(frozen=True, kw_only=True)
class FourRotationPrecession(PolynomialPrecession):
    """Precession as R3(χA) R1(−ωA) R3(−ψA) R1(ε0), the form of IAU 2000 and P03.

    Parameters
    ----------
    {other_angles}
    psi_A, omega_A, chi_A, epsilon_A : sequence of float
        Polynomials in arcseconds, in rising powers of Julian centuries of TT from
        J2000.0. `Model.angles` defines the angles. ε0 is the constant of ``epsilon_A``.

    References
    ----------
    Capitaine, Wallace & Chapront (2003), A&A 412, 567.

    Examples
    --------
    >>> import precessframes as pf
    >>> precession = pf.FourRotationPrecession(
    ...     psi_A=[0, 5038.481507], omega_A=[84381.406, -0.025754],
    ...     chi_A=[0, 10.556403], epsilon_A=[84381.406, -46.836769])
    >>> pf.Model("Linear", precession).angles("J2050")["p_A"].round(2)
    <Quantity 2514.4 arcsec>
    """

    psi_A: Coefficients
    omega_A: Coefficients
    chi_A: Coefficients
    epsilon_A: Coefficients

    def _matrix(self, t: Array) -> Array:
        return four_rotation_form(
            angle(self.chi_A, t),
            angle(self.omega_A, t),
            angle(self.psi_A, t),
            self.epsilon_A[0] * ARCSEC,
        )


@with_shared_text
@dataclass(frozen=True, kw_only=True)
class FukushimaWilliamsPrecession(PolynomialPrecession):
    """Precession as R1(−εA) R3(−psi_bar) R1(phi_bar) R3(gamma_bar), as in IAU 2006.

    These angles start from the ICRS, so the model needs no frame tie.

    Parameters
    ----------
    {other_angles}
    gamma_bar, phi_bar, psi_bar, epsilon_A : sequence of float
        Polynomials in arcseconds, in rising powers of Julian centuries of TT from
        J2000.0. `Model.angles` defines the angles.

    References
    ----------
    Hilton et al. (2006), Celest. Mech. Dyn. Astron. 94, 351.

    Examples
    --------
    >>> import precessframes as pf
    >>> precession = pf.FukushimaWilliamsPrecession(
    ...     gamma_bar=[-0.052928, 10.556378], phi_bar=[84381.412819, -46.811016],
    ...     psi_bar=[-0.041775, 5038.481484], epsilon_A=[84381.406, -46.836769])
    >>> linear = pf.Model("Linear", precession)
    >>> pf.compare(linear, "IAU2006", "J2010", kind="mean")["angle"].round()
    <Quantity [11.] mas>
    """

    gamma_bar: Coefficients
    phi_bar: Coefficients
    psi_bar: Coefficients
    epsilon_A: Coefficients

    def _matrix(self, t: Array) -> Array:
        return product(
            (1, -self._obliquity(t)),
            (3, -angle(self.psi_bar, t)),
            (1, angle(self.phi_bar, t)),
            (3, angle(self.gamma_bar, t)),
        )


class TwoPolePrecession(Precession):
    """A precession given by its poles, from which equinox and obliquity follow."""

    @abstractmethod
    def _poles(self, t: Array) -> tuple[Array, Array]:
        """Return the equator's and the ecliptic's pole in the J2000 mean frame."""

    def _matrix(self, t: Array) -> Array:
        return axes_from_poles(*self._poles(t))

    def _obliquity(self, t: Array) -> Array:
        return angle_between(*self._poles(t))


def ecliptic_pole(p: Array, q: Array, obliquity: float) -> Array:
    """Return the pole at (P, −Q) of a fixed ecliptic, in that epoch's mean frame."""
    return unit_vector(p, -q) @ product((1, obliquity))


@dataclass(frozen=True, kw_only=True)
class PrimaryAnglePrecession(TwoPolePrecession, PolynomialPrecession):
    """Precession from Capitaine's primary quantities; ε0 is the constant of ωA."""

    psi_A: Coefficients
    omega_A: Coefficients
    P_A: Coefficients
    Q_A: Coefficients

    def _poles(self, t: Array) -> tuple[Array, Array]:
        obliquity = self.omega_A[0] * ARCSEC
        to_equator = product(
            (1, -angle(self.omega_A, t)), (3, -angle(self.psi_A, t)), (1, obliquity)
        )
        ecliptic = ecliptic_pole(angle(self.P_A, t), angle(self.Q_A, t), obliquity)
        return to_equator[..., 2, :], ecliptic


@dataclass(frozen=True)
class CorrectedPrecession(Precession):
    """N(ε, δψ, δε) P: an older precession, corrected as if by a nutation."""

    base: Precession
    epsilon: Coefficients
    dpsi: Coefficients
    deps: Coefficients

    def _matrix(self, t: Array) -> Array:
        correction = product(
            (1, -self._obliquity(t)),
            (3, -angle(self.dpsi, t)),
            (1, angle(self.epsilon, t)),
        )
        return correction @ self.base._matrix(t)

    def _obliquity(self, t: Array) -> Array:
        return angle(self.epsilon, t) + angle(self.deps, t)
