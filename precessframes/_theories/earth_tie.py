"""Ties for models that are defined through the terrestrial frame."""

from abc import abstractmethod
from dataclasses import dataclass

from .._models.equator import TrueEquator
from .._models.model import Model
from .._models.tie import MovingTie
from .._numerics.constants import Array, Number
from .._numerics.vectors import Rotation, cross, unit


@dataclass(frozen=True, kw_only=True)
class EarthTie(MovingTie):
    """The tie that puts the true equator of ``untied`` on that of ``reference``."""

    untied: Model
    reference: Model

    @abstractmethod
    def equinox_offset(
        self, untied: TrueEquator, reference: TrueEquator
    ) -> tuple[Number, Number | None]:
        """Return the R3 angle from the reference's equinox, and any rate of that."""

    def rotation(self, t: Array, rates: bool) -> Rotation:
        untied, reference = (
            model._matrices.true_equator(t, rates)
            for model in (self.untied, self.reference)
        )
        true = reference.rotation.rotated(3, *self.equinox_offset(untied, reference))
        (x, y, _), spin = true.then(untied.rotation.inverse())
        # Make the axes orthonormal again, after the rounding of so many products.
        x, z = unit(x), unit(cross(x, y))
        return Rotation((x, cross(z, x), z), spin)
