"""Rotating coordinate data, keeping whichever parts of a velocity it has."""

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

from .._numerics.constants import Array
from .._numerics.rotations import turn_directions
from .._quantities import Mask, either_mask, with_mask

_ORIGIN = UnitSphericalRepresentation(0 * u.rad, 0 * u.rad)
_SPHERICAL_RATES = (
    RadialDifferential,
    SphericalCosLatDifferential,
    SphericalDifferential,
    UnitSphericalCosLatDifferential,
    UnitSphericalDifferential,
)


def has_sky_motion(data: BaseRepresentation) -> bool:
    """Return whether the velocity is held as proper motion, radial velocity or both."""
    return isinstance(
        data, SphericalRepresentation | UnitSphericalRepresentation
    ) and isinstance(data.differentials.get("s"), _SPHERICAL_RATES)


def split_motion(
    data: BaseRepresentation,
) -> tuple[BaseRepresentation, u.Quantity | None]:
    """Return the direction with any proper motion, and any radial velocity."""
    rates = data.differentials["s"]
    direction = UnitSphericalRepresentation(data.lon, data.lat, copy=False)
    if not isinstance(rates, RadialDifferential):
        along = getattr(rates, "d_lon_coslat", None)
        along = rates.d_lon * np.cos(data.lat) if along is None else along
        proper_motion = UnitSphericalCosLatDifferential(along, rates.d_lat, copy=False)
        direction = direction.with_differentials(proper_motion)
    return direction, getattr(rates, "d_distance", None)


def join_motion(
    moved: BaseRepresentation, original: BaseRepresentation, radial: Any
) -> BaseRepresentation:
    """Undo `split_motion` once the direction has moved, in the original's units."""
    position = moved.without_differentials().represent_as(UnitSphericalRepresentation)
    if moved.differentials:
        unit = original.differentials["s"].d_lat.unit
        velocity = moved.differentials["s"].to_cartesian(moved)
        along, across = (
            velocity.dot(position.unit_vectors()[axis]).to(
                unit, u.dimensionless_angles()
            )
            for axis in ("lon", "lat")
        )
        rates = (
            UnitSphericalCosLatDifferential(along, across)
            if radial is None
            else SphericalCosLatDifferential(along, across, radial)
        )
    else:
        rates = RadialDifferential(np.broadcast_to(radial, moved.shape, subok=True))
    if isinstance(original, SphericalRepresentation):
        position = SphericalRepresentation(
            position.lon, position.lat, original.distance
        )
    return position.with_differentials({"s": rates})


def rotate(
    data: BaseRepresentation, matrix: Array, spin: Array | None
) -> BaseRepresentation:
    """Turn the axes by ``matrix``. Velocities gain ``spin`` × r, with spin in rad/s."""
    if has_sky_motion(data):
        # Distance and radial velocity are carried over untouched, or stay unknown.
        direction, radial = split_motion(data)
        return join_motion(_rotate_vectors(direction, matrix, spin), data, radial)
    if data.differentials or not isinstance(data, UnitSphericalRepresentation):
        return _rotate_vectors(data, matrix, spin)
    if matrix.ndim > 2 or data.masked:
        return UnitSphericalRepresentation.from_cartesian(
            _rotate_vectors(data, matrix, None)
        )
    return _rotate_directions(data, matrix)


def _rotate_directions(data: BaseRepresentation, matrix: Array) -> BaseRepresentation:
    """Apply one matrix to stars, far quicker than astropy does by Cartesian vectors."""
    # Filling in a copy skips the constructor's range checks, which cost as much again.
    blank: Any = np.broadcast_to(_ORIGIN, data.shape) if data.shape else _ORIGIN
    result = blank.copy()
    result.lon.view(np.ndarray)[...], result.lat.view(np.ndarray)[...] = (
        turn_directions(
            matrix, np.asarray(data.lon.radian), np.asarray(data.lat.radian)
        )
    )
    return result


def _rotate_vectors(
    data: BaseRepresentation, matrix: Array, spin: Array | None
) -> CartesianRepresentation:
    if not data.differentials:
        return data.to_cartesian().transform(matrix)
    position = data.without_differentials().to_cartesian().transform(matrix)
    velocity = data.differentials["s"].to_cartesian(data).transform(matrix).xyz
    if spin is not None:
        turning = CartesianRepresentation(spin / u.s, xyz_axis=-1).cross(position)
        velocity = velocity + turning.xyz.to(velocity.unit, u.dimensionless_angles())
    return position.with_differentials(CartesianDifferential(velocity, copy=False))


def masked(
    data: BaseRepresentation, mask: Mask, velocity_mask: Mask = None
) -> BaseRepresentation:
    """Return the data with more of it masked; ``mask`` covers the velocity too."""
    velocity_mask = either_mask(mask, velocity_mask)
    if velocity_mask is None:
        return data
    shape = np.broadcast_shapes(data.shape, velocity_mask.shape)

    def hide(part: BaseRepresentation | BaseDifferential, where: Mask) -> Any:
        components = (getattr(part, name) for name in part.components)
        spread = (np.broadcast_to(values, shape, subok=True) for values in components)
        return type(part)(*(with_mask(values, where) for values in spread))

    rates = {key: hide(rate, velocity_mask) for key, rate in data.differentials.items()}
    return hide(data, mask).with_differentials(rates)


def unmask(data: BaseRepresentation) -> tuple[BaseRepresentation, Mask, Mask]:
    """Return plain data, and the masks of position and velocity for `masked`."""
    position, rate = data.without_differentials(), data.differentials.get("s")
    mask = position.mask if position.masked else None
    if rate is None:
        return position.unmasked, mask, None
    plain = position.unmasked.with_differentials({"s": rate.unmasked})
    return plain, mask, rate.mask if rate.masked else None
