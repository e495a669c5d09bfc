"""Frame ties: the rotation from the ICRS to a theory's J2000 frame."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import astropy.units as u

from .._input.quantities import to_number
from .._numerics.constants import ARCSEC, Array
from .._numerics.rotations import product
from .._numerics.vectors import Rotation


@dataclass(frozen=True)
class FrameTie:
    """The rotation B = R1(−η0) R2(ξ0) R3(dα0), applied before precession.

    Parameters
    ----------
    name : str
        What to call the tie when a model is described.
    xi0, eta0, dalpha0 : float or `~astropy.units.Quantity`
        The three offsets; bare numbers are in arcseconds.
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
        """Return B."""
        return product(
            (1, -self.eta0 * ARCSEC), (2, self.xi0 * ARCSEC), (3, self.dalpha0 * ARCSEC)
        )


class MovingTie(FrameTie, ABC):
    """A tie that depends on the date of the observation."""

    def matrix(self) -> Array:
        raise ValueError(
            f"the tie {self.name!r} depends on the date, so it has no one matrix; "
            "use the model's mean_matrix"
        )

    @abstractmethod
    def rotation(self, t: Array, rates: bool) -> Rotation:
        """Return B at these dates, with its spin if ``rates``."""


NO_TIE = FrameTie("none")
TIE_IN_ANGLES = FrameTie("in its angles")
IAU2000_BIAS = FrameTie(
    "IAU 2000 bias", -0.041775 * math.sin(84381.448 * ARCSEC), -0.0068192, -0.0146
)
FK5_TIE = FrameTie("FK5", 0.0091, -0.0199, -0.0229)
