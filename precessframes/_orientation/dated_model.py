"""All that decides a set of axes: a model, dates, and which pole."""

from typing import TYPE_CHECKING, Any, NamedTuple

from .._input.quantities import Mask, common_shape, either_mask, parse_flag, to_radians
from .._models.classical import Classical, PolynomialSiderealTime
from .._models.equator import TrueEquator
from .._models.matrices import Dates
from .._models.model import Model, matrices_of
from .._models.pole_offsets import NutationOffsets, PoleOffsets, true_equator
from .._models.sidereal import SiderealTime
from .._numerics.constants import Array
from .._theories.registry import available_models, get_model

if TYPE_CHECKING:
    from .dates import Instants


class Pole(NamedTuple):
    """The three pole keywords: the observed pole, δΔψ and δΔε in radians, or none."""

    observed: bool = False
    given: tuple[Array, Array] | None = None
    mask: Mask = None


OWN_POLE = Pole()


def parse_pole(
    observed_pole: Any, pole_dpsi: Any, pole_deps: Any, shape: tuple[int, ...] = ()
) -> Pole:
    """Check the three pole keywords, for dates of this shape."""
    dpsi, dpsi_mask = to_radians(pole_dpsi, "pole_dpsi")
    deps, deps_mask = to_radians(pole_deps, "pole_deps")
    observed = parse_flag(observed_pole, "observed_pole")
    is_offset = dpsi.any() or deps.any()
    if observed and is_offset:
        raise ValueError(
            "observed_pole=True already fixes the pole; it cannot be combined with "
            "pole_dpsi or pole_deps"
        )
    common_shape(time=shape, pole_dpsi=dpsi.shape, pole_deps=deps.shape)
    if observed:
        return Pole(observed)
    given = (dpsi, deps) if is_offset or dpsi.shape or deps.shape else None
    return Pole(False, given, either_mask(dpsi_mask, deps_mask))


def sidereal_time_of(model: Model) -> SiderealTime:
    """Return a model's sidereal time, or say which models have one."""
    if model.sidereal_time is None:
        others = [name for name in available_models() if get_model(name).sidereal_time]
        raise ValueError(
            f"{model.name} defines no sidereal time or CIO; these models do: "
            f"{', '.join(others)}. A Model of your own takes one as sidereal_time"
        )
    if isinstance(model.sidereal_time, PolynomialSiderealTime):
        return Classical(model.sidereal_time)
    return model.sidereal_time


class DatedModel(NamedTuple):
    """Axes under a model at some instants. ``moving`` asks for their spin too."""

    model: Model
    instants: "Instants"
    pole: Pole = OWN_POLE
    moving: bool = False
    # For axes frozen at ``instants``: the time of the observation.
    observed: "Instants | None" = None

    @property
    def mask(self) -> Mask:
        return either_mask(self.instants.mask, self.pole.mask)

    @property
    def turning(self) -> bool:
        return self.moving and self.observed is None

    def shapes(self) -> list[tuple[int, ...]]:
        """Return the shapes of all that the axes may vary with."""
        arrays = [self.instants.time, *(self.pole.given or ())]
        if self.observed and matrices_of(self.model).moving_tie:
            arrays.append(self.observed.time)
        return [array.shape for array in arrays]

    def dates(self) -> Dates:
        observed = Dates(self.observed.t(), self.moving) if self.observed else None
        return Dates(self.instants.t(), self.turning, observed)

    def offsets(self) -> PoleOffsets | None:
        if self.pole.observed:
            return self.instants.observed_pole(self.model)
        return self.pole.given and NutationOffsets(self.model, *self.pole.given)

    def true_equator(self) -> TrueEquator:
        if self.pole.given is None and self.observed is None:
            return self.instants.true_equator(
                self.model, self.moving, self.pole.observed
            )
        return true_equator(self.model, self.dates(), self.offsets())
