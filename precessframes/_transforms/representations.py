"""From astropy's representations to plain arrays and back, around a route.

Whichever parts of a position and a velocity the data has, the result has too.
"""

from functools import lru_cache
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseDifferential,
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
    RadialDifferential,
    SphericalCosLatDifferential,
    SphericalDifferential,
    SphericalRepresentation,
    UnitSphericalCosLatDifferential,
    UnitSphericalDifferential,
    UnitSphericalRepresentation,
)
from astropy.utils.masked import get_data_and_mask

from .._astrometry.route import Cartesian, Route, Spherical, follow
from .._input.quantities import Mask, either_mask, in_float64, with_mask
from .._numerics.blocks import blockwise
from .._numerics.constants import Number
from .._numerics.vectors import Rotation, Vector

_SPHERICAL_RATES = (
    type(None),
    RadialDifferential,
    SphericalCosLatDifferential,
    SphericalDifferential,
    UnitSphericalCosLatDifferential,
    UnitSphericalDifferential,
)
_DIFFERENTIAL_BY_LENGTH = {
    1: RadialDifferential,
    2: UnitSphericalCosLatDifferential,
    3: SphericalCosLatDifferential,
}
_SPEED, _ANGULAR_RATE = u.m / u.s, u.rad / u.s
_KM_PER_S, _MAS_PER_YEAR = u.km / u.s, u.mas / u.yr


@lru_cache(maxsize=64)
def _factor(unit: u.UnitBase, wanted: u.UnitBase) -> float:
    return float(unit.to(wanted, equivalencies=u.dimensionless_angles()))


class _Reader:
    """Takes plain numbers from quantities, and gathers their masks."""

    def __init__(self, hides: bool = False) -> None:
        self.mask: Mask = None
        # A masked velocity must not move a position that is not masked.
        self._hides = hides

    def __call__(self, quantity: u.Quantity, unit: u.UnitBase) -> Number:
        data, mask = get_data_and_mask(quantity)
        self.mask = either_mask(self.mask, mask)
        numbers = np.asarray(data, dtype=float)[()]
        if self._hides and mask is not None:
            numbers = np.where(mask, 0.0, numbers)
        if data.unit is unit:
            return numbers
        return numbers * _factor(data.unit, unit)

    def vector(self, parts: Any, unit: u.UnitBase, prefix: str = "") -> Vector:
        x, y, z = (self(getattr(parts, prefix + axis), unit) for axis in "xyz")
        return x, y, z


def is_direction(data: BaseRepresentation) -> bool:
    """Return whether the data has neither a distance nor a radial velocity."""
    if hasattr(data.differentials.get("s"), "d_distance"):
        return False
    return not has_distance(data)


def has_distance(data: BaseRepresentation) -> bool:
    if isinstance(data, UnitSphericalRepresentation):
        return False
    units = (getattr(data, name).unit for name in data.components)
    return any(unit.physical_type == "length" for unit in units)


def has_proper_motion(data: BaseRepresentation | None) -> bool:
    rates = None if data is None else data.differentials.get("s")
    return rates is not None and not isinstance(rates, RadialDifferential)


def has_whole_velocity(data: BaseRepresentation) -> bool:
    return len(data.differentials["s"].components) == 3


def rows_of(
    chosen: np.ndarray, first: BaseRepresentation, second: BaseRepresentation
) -> BaseRepresentation:
    """Return the chosen rows of one result, and the rest of another of its kind."""

    def joined(one: Any, other: Any) -> Any:
        pairs = ((getattr(one, x), getattr(other, x)) for x in one.components)
        return type(one)(*(np.where(chosen, *pair) for pair in pairs))

    rates = {
        k: joined(x, second.differentials[k]) for k, x in first.differentials.items()
    }
    return joined(first, second).with_differentials(rates)


def as_spherical(data: BaseRepresentation) -> tuple[Spherical, Mask, Mask]:
    """Return a moving place in radians, metres and seconds, and the two masks."""
    position, velocity = _Reader(), _Reader(hides=True)
    if not isinstance(data, SphericalRepresentation | UnitSphericalRepresentation):
        data = data.represent_as(SphericalRepresentation, SphericalCosLatDifferential)
    rates = data.differentials["s"]
    place = Spherical(position(data.lon, u.rad), position(data.lat, u.rad))
    place = _with_proper_motion(place, rates, velocity)
    if has_distance(data):
        place = place._replace(distance=position(data.distance, u.m))
    if hasattr(rates, "d_distance"):
        place = place._replace(radial_velocity=velocity(rates.d_distance, _SPEED))
    return place, position.mask, velocity.mask


def like_spherical(place: Spherical, data: BaseRepresentation) -> BaseRepresentation:
    """Undo `as_spherical`, with any distance in the unit of the data."""
    if place.distance is not None:
        return _with_distance(place, data.norm().unit, _KM_PER_S, _MAS_PER_YEAR)
    radial = None
    if place.radial_velocity is not None:
        radial = _quantity(place.radial_velocity, _SPEED, _KM_PER_S)
    return _spherical(place, None, radial, _MAS_PER_YEAR)


def along_route(
    data: BaseRepresentation, route: Route, mask: Mask, prefer_cartesian: bool
) -> BaseRepresentation:
    """Return the data at the end of a route, with ``mask`` added to its own."""
    if route.enter is None and not route.changes_origin:
        return masked(data, mask)
    data = in_float64(data)
    is_spherical = isinstance(
        data, SphericalRepresentation | UnitSphericalRepresentation
    ) and isinstance(data.differentials.get("s"), _SPHERICAL_RATES)
    position, velocity = _Reader(), _Reader(hides=True)
    # NaN is carried along, and what lies under a mask may be anything.
    with np.errstate(invalid="ignore"):
        if is_spherical:
            result = _move_spherical(data, route, position, velocity, prefer_cartesian)
        elif route.changes_origin:
            result = _move_cartesian(data, route, position, velocity, prefer_cartesian)
        else:
            assert route.enter is not None
            result = _rotate_cartesian(data, route.enter, position, velocity)
    return masked(result, either_mask(mask, position.mask), velocity.mask)


def _rotate_cartesian(
    data: BaseRepresentation, rotation: Rotation, position: _Reader, velocity: _Reader
) -> BaseRepresentation:
    place, rates = _as_cartesian(data)
    unit = speed_unit = wanted = place.x.unit
    vector, speed = position.vector(place, unit), None
    if rates is not None:
        wanted = rates.d_x.unit
        speed_unit = wanted if rotation.spin is None else unit / u.s
        speed = velocity.vector(rates, speed_unit, "d_")
    rotated = Cartesian(*blockwise(Rotation.apply_to_state, rotation, vector, speed))
    return _cartesian(rotated, (unit, unit), (speed_unit, wanted))


def _move_cartesian(
    data: BaseRepresentation,
    route: Route,
    position: _Reader,
    velocity: _Reader,
    prefer_cartesian: bool,
) -> BaseRepresentation:
    place, rates = _as_cartesian(data)
    if place.x.unit.is_equivalent(u.one):
        kind = None if rates is None else UnitSphericalCosLatDifferential
        angles = data.represent_as(UnitSphericalRepresentation, kind)
        return _move_spherical(angles, route, position, velocity, prefer_cartesian)
    speed = None if rates is None else velocity.vector(rates, _SPEED, "d_")
    start = Cartesian(position.vector(place, u.m), speed)
    end = blockwise(follow, start, route, not prefer_cartesian)
    speed_unit = _KM_PER_S if rates is None else rates.d_x.unit
    return _with_distance(end, place.x.unit, speed_unit, _MAS_PER_YEAR)


def _move_spherical(
    data: BaseRepresentation,
    route: Route,
    position: _Reader,
    velocity: _Reader,
    prefer_cartesian: bool,
) -> BaseRepresentation:
    rates = data.differentials.get("s")
    distance = getattr(data, "distance", None)
    radial = getattr(rates, "d_distance", None)
    has_angular_rates = hasattr(rates, "d_lat")
    start = Spherical(position(data.lon, u.rad), position(data.lat, u.rad))
    motion_unit = _MAS_PER_YEAR
    if has_angular_rates:
        start = _with_proper_motion(start, rates, velocity)
        motion_unit = rates.d_lat.unit
    if not route.changes_origin:
        # Distance and radial velocity are carried over untouched, or stay unknown.
        end = blockwise(follow, start, route, True)
        return _spherical(end, distance, radial, motion_unit)

    if rates is not None and not has_angular_rates:
        start = start._replace(proper_motion=(0.0, 0.0))
    if radial is not None:
        start = start._replace(radial_velocity=velocity(radial, _SPEED))
    if distance is None or distance.unit.is_equivalent(u.one):
        end = blockwise(follow, start, route, True)
        if radial is not None:
            radial = _quantity(end.radial_velocity, _SPEED, radial.unit)
        if not has_angular_rates:
            end = end._replace(proper_motion=None)
        return _spherical(end, None, radial, motion_unit)

    start = start._replace(distance=position(distance, u.m))
    if rates is not None and radial is None:
        # As in astropy, a part of the velocity that is not given counts as zero.
        start = start._replace(radial_velocity=0.0)
    end = blockwise(follow, start, route, not prefer_cartesian)
    speed_unit = _KM_PER_S if radial is None else radial.unit
    return _with_distance(end, distance.unit, speed_unit, motion_unit)


def _with_proper_motion(place: Spherical, rates: Any, read: _Reader) -> Spherical:
    if hasattr(rates, "d_lon_coslat"):
        eastward = read(rates.d_lon_coslat, _ANGULAR_RATE)
    else:
        eastward = read(rates.d_lon, _ANGULAR_RATE) * np.cos(place.lat)
    northward = read(rates.d_lat, _ANGULAR_RATE)
    return place._replace(proper_motion=(eastward, northward))


def _as_cartesian(data: BaseRepresentation) -> tuple[Any, Any]:
    rates = data.differentials.get("s")
    if rates is not None and not isinstance(rates, CartesianDifferential):
        rates = CartesianDifferential.from_cartesian(rates.to_cartesian(data))
    if not isinstance(data, CartesianRepresentation):
        data = data.without_differentials().to_cartesian()
    return data, rates


def _quantity(numbers: Number, unit: u.UnitBase, wanted: u.UnitBase) -> u.Quantity:
    if wanted is not unit:
        numbers = numbers * _factor(unit, wanted)
    return np.asarray(numbers) << wanted


def _with_distance(
    place: Cartesian | Spherical,
    unit: u.UnitBase,
    speed_unit: u.UnitBase,
    motion_unit: u.UnitBase,
) -> BaseRepresentation:
    """Return a place that is in metres and seconds, in the units of the input."""
    if isinstance(place, Cartesian):
        return _cartesian(place, (u.m, unit), (_SPEED, speed_unit))
    assert place.distance is not None
    distance, radial = _quantity(place.distance, u.m, unit), None
    if place.radial_velocity is not None:
        radial = _quantity(place.radial_velocity, _SPEED, speed_unit)
    return _spherical(place, distance, radial, motion_unit)


def _cartesian(
    place: Cartesian, units: tuple[Any, Any], speed_units: tuple[Any, Any]
) -> BaseRepresentation:
    """Make a representation; each pair of units is (as given, as wanted)."""
    parts = np.broadcast_arrays(*place.position, *(place.velocity or ()))
    rates = None
    if place.velocity is not None:
        speeds = (_quantity(part, *speed_units) for part in parts[3:])
        rates = {"s": CartesianDifferential(*speeds, copy=False)}
    x, y, z = (_quantity(part, *units) for part in parts[:3])
    return CartesianRepresentation(x, y, z, differentials=rates, copy=False)


def _spherical(
    place: Spherical, distance: Any, radial: Any, motion_unit: u.UnitBase
) -> BaseRepresentation:
    lon, lat = np.asarray(place.lon) << u.rad, np.asarray(place.lat) << u.rad
    if distance is None:
        result = UnitSphericalRepresentation(lon, lat, copy=False)
    else:
        result = SphericalRepresentation(lon, lat, distance)
    parts = []
    if place.proper_motion is not None:
        parts += [_quantity(x, _ANGULAR_RATE, motion_unit) for x in place.proper_motion]
    if radial is not None:
        parts.append(radial)
    if not parts:
        return result
    kind = _DIFFERENTIAL_BY_LENGTH[len(parts)]
    spread = (np.broadcast_to(part, result.shape, subok=True) for part in parts)
    return result.with_differentials({"s": kind(*spread)})


def masked(
    data: BaseRepresentation, mask: Mask, velocity_mask: Mask = None
) -> BaseRepresentation:
    """Return the data with more of it masked; ``mask`` covers the velocity too."""
    velocity_mask = either_mask(mask, velocity_mask)
    if velocity_mask is None:
        return data
    shape = np.broadcast_shapes(data.shape, velocity_mask.shape)

    def hide(part: BaseRepresentation | BaseDifferential, where: Mask) -> Any:
        spread = {
            name: np.broadcast_to(getattr(part, name), shape, subok=True)
            for name in part.components
        }
        return type(part)(**{name: with_mask(x, where) for name, x in spread.items()})

    rates = {key: hide(rate, velocity_mask) for key, rate in data.differentials.items()}
    return hide(data, mask).with_differentials(rates)
