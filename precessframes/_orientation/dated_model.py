"""All that decides a set of axes: a model, dates, and which pole."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from .._input.quantities import Mask, common_shape, either_mask, parse_flag, to_radians
from .._models.classical import Classical, PolynomialSiderealTime
from .._models.equator import Ecliptic, TrueEquator
from .._models.model import Model
from .._models.pole_offsets import NutationOffsets, PoleOffsets, true_equator
from .._models.sidereal import SiderealTime
from .._numerics.constants import Array
from .._numerics.vectors import Rotation
from .._theories.registry import available_models, get_model
from .dates import Dates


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


@dataclass
class PieceCache:
    """What both ends, or a site and the axes, may want of one chunk of the dates."""

    true_equator: TrueEquator | None = None
    earth_fixed: Rotation | None = None


class DatedModel(NamedTuple):
    """A model at some dates, on some pole. ``rates`` asks for spins too."""

    model: Model
    dates: Dates
    pole: Pole = OWN_POLE
    rates: bool = False
    # For axes frozen at ``dates``: the time of the observation.
    obstime: Dates | None = None

    @property
    def mask(self) -> Mask:
        return either_mask(self.dates.mask, self.pole.mask)

    def shapes(self) -> list[tuple[int, ...]]:
        """Return the shapes of all that the axes may vary with."""
        shapes = [self.dates.time.shape]
        if self.pole.given is not None:
            shapes += [offset.shape for offset in self.pole.given]
        if self.obstime is not None and self.model._matrices.moving_tie is not None:
            shapes.append(self.obstime.time.shape)
        return shapes

    def offsets(self) -> PoleOffsets | None:
        if self.pole.observed:
            return self.dates.observed_pole(self.model)
        if self.pole.given is None:
            return None
        return NutationOffsets(self.model, *self.pole.given)

    def ecliptic(self) -> Ecliptic:
        return self.model._matrices.ecliptic(self.dates.t(), *self._rates_and_tie())

    def mean_rotation(self) -> Rotation:
        matrices = self.model._matrices
        return matrices.mean_rotation(self.dates.t(), *self._rates_and_tie())

    def true_rotation(self) -> Rotation:
        is_offset = self.pole.observed or self.pole.given is not None
        if self.rates or is_offset or self.cache.true_equator is not None:
            return self.true_equator().rotation
        matrices = self.model._matrices
        return matrices.true_rotation(self.dates.t(), *self._rates_and_tie())

    def true_equator(self) -> TrueEquator:
        if (cache := self.cache).true_equator is None:
            t, offsets = self.dates.t(), self.offsets()
            cache.true_equator = true_equator(
                self.model, t, offsets, *self._rates_and_tie()
            )
        return cache.true_equator

    @property
    def cache(self) -> PieceCache:
        if self.pole.given is not None or self.obstime is not None:
            return PieceCache()
        key = id(self.model), self.rates, self.pole.observed
        return self.dates.cache_of_chunk.setdefault(key, PieceCache())

    def _rates_and_tie(self) -> tuple[bool, Rotation | None]:
        """Frozen axes have no rates of their own, but a moving tie still moves."""
        if self.obstime is None:
            return self.rates, None
        tie = self.model._matrices.moving_tie
        if tie is None:
            return False, None
        return False, tie.rotation(self.obstime.t(), self.rates)
