"""Frame ties: the rotation from the ICRS to a theory's J2000 frame."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import astropy.units as u
import numpy as np

from .._input.quantities import to_number
from .._numerics.constants import ARCSEC, Array
from .._numerics.rotations import product, rotation_angle
from .._numerics.vectors import Rotation
from .precession import Precession

# A precession with no bias in it is the identity at J2000.0 to well within this.
_LEAST_BIAS = 1e-4 * ARCSEC


@dataclass(frozen=True)
class FrameTie:
    """The rotation B = R1(−η0) R2(ξ0) R3(dα0), applied before precession.

    It takes the axes of the ICRS to a theory's mean equator and equinox of J2000.

    Parameters
    ----------
    name : str
        What to call the tie when a model is described.
    xi0, eta0 : float or `~astropy.units.Quantity`, optional
        The offsets of the mean pole of J2000 from the ICRS pole, along the x and y
        axes. Bare numbers are in arcseconds.
    dalpha0 : float or `~astropy.units.Quantity`, optional
        The right ascension of the mean equinox of J2000 in the ICRS, likewise.

    References
    ----------
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> import precessframes as pf
    >>> bias = pf.FrameTie("rounded", xi0=-0.0166, eta0=-0.0068, dalpha0=-0.0146)
    >>> model = pf.Model("Tied", pf.get_model("IAU1976").precession, frame_tie=bias)
    >>> pf.compare(model, "IAU1976", "J2000", kind="mean")["angle"].round(1)
    <Quantity [23.1] mas>
    """

    name: str
    xi0: float = 0.0
    eta0: float = 0.0
    dalpha0: float = 0.0

    def __post_init__(self) -> None:
        for offset in ("xi0", "eta0", "dalpha0"):
            value = to_number(getattr(self, offset), u.arcsec, offset)
            object.__setattr__(self, offset, value)

    def __str__(self) -> str:
        return self.name

    def matrix(self) -> Array:
        """Return the matrix B.

        Returns
        -------
        `numpy.ndarray`
            A 3 × 3 matrix, from the ICRS axes to the mean frame of J2000.

        Examples
        --------
        >>> import precessframes as pf
        >>> matrix = pf.get_model("IAU2000A").frame_tie.matrix()
        >>> print(f"{matrix[0, 1]:.4e}")
        -7.0783e-08
        """
        return product(
            (1, -self.eta0 * ARCSEC), (2, self.xi0 * ARCSEC), (3, self.dalpha0 * ARCSEC)
        )


class MovingTie(FrameTie, ABC):
    """A tie that depends on the date of the observation."""

    def matrix(self) -> Array:
        raise ValueError(
            f"the tie {self.name!r} depends on the date, so it has no one matrix; "
            "use the model's bias_matrix(time) or mean_matrix"
        )

    @abstractmethod
    def rotation(self, t: Array, rates: bool) -> Rotation:
        """Return B at these dates, with its spin if ``rates``."""


@dataclass(frozen=True)
class TieInAngles(FrameTie):
    """The tie that a precession's angles already hold. It is not applied to them again.

    The offsets are computed, and may differ in their last bit between machines, so
    such ties are compared by their precession.
    """

    xi0: float = field(default=0.0, compare=False)
    eta0: float = field(default=0.0, compare=False)
    dalpha0: float = field(default=0.0, compare=False)
    precession: Precession | None = field(default=None, repr=False)


def tie_in_angles(precession: Precession) -> TieInAngles:
    """Return the rotation that a precession makes at J2000.0, as a tie."""
    matrix = precession._matrix(np.zeros(()))
    xi0 = -math.asin(matrix[0, 2])
    eta0 = -math.atan2(matrix[1, 2], matrix[2, 2])
    dalpha0 = math.atan2(matrix[0, 1], matrix[0, 0])
    offsets = xi0 / ARCSEC, eta0 / ARCSEC, dalpha0 / ARCSEC
    return TieInAngles("in its angles", *offsets, precession)


def fixed_matrix(tie: FrameTie, precession: Precession) -> Array:
    """Return what is left of a tie to apply before a precession, at every date."""
    if isinstance(tie, MovingTie):
        return np.eye(3)
    if isinstance(tie, TieInAngles):
        own = precession._matrix(np.zeros(()))
        if rotation_angle(own) > _LEAST_BIAS:
            return np.eye(3)
    return tie.matrix()


NO_TIE = FrameTie("none")
IAU2000_BIAS = FrameTie(
    "IAU 2000 bias", -0.041775 * math.sin(84381.448 * ARCSEC), -0.0068192, -0.0146
)
FK5_TIE = FrameTie("FK5", 0.0091, -0.0199, -0.0229)
