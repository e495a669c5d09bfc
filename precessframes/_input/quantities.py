"""Quantities and masks at the edge of the package."""

from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseRepresentation
from astropy.utils.masked import Masked, get_data_and_mask

from .._numerics.constants import ARCSEC, Array, Number

Mask: TypeAlias = np.ndarray | None

CENTURY = u.hyr


def parse_quantity(value: Any, unit: u.UnitBase, name: str) -> u.Quantity:
    """Return ``value`` as a Quantity convertible to ``unit``. Only 0 may lack one."""
    if isinstance(value, np.ma.MaskedArray):
        # Such as a MaskedColumn, whose mask Quantity would drop.
        value = Masked(u.Quantity(value.filled(0)), np.ma.getmaskarray(value))
    if not isinstance(value, u.Quantity):
        try:
            value = u.Quantity(value, subok=True)
        except (TypeError, ValueError):
            raise TypeError(f"{name} must be a Quantity, not {value!r}") from None
        if value.unit == u.one and not value.value.any():
            value = value * unit
    if not value.unit.is_equivalent(unit):
        given = f"is in {value.unit}" if value.unit != u.one else "has no unit"
        raise u.UnitTypeError(f"{name} {given}; give it in {unit} or a like unit")
    return value


def float64_values(quantity: u.Quantity, unit: u.UnitBase) -> Array:
    """Return numbers in ``unit``; astropy would convert float32 in float32."""
    return quantity.astype(float, copy=False).to_value(unit)


def in_float64(data: BaseRepresentation) -> BaseRepresentation:
    """Return a representation in float64, in which astropy will then convert it."""
    parts = [data, *data.differentials.values()]
    if all(getattr(x, name).dtype == float for x in parts for name in x.components):
        return data

    def promoted(part: Any) -> Any:
        values = {name: getattr(part, name).astype(float) for name in part.components}
        return type(part)(**values)

    rates = {key: promoted(rate) for key, rate in data.differentials.items()}
    return promoted(data).with_differentials(rates)


def to_array(value: Any, unit: u.UnitBase, name: str) -> tuple[Array, Mask]:
    """Return finite numbers in ``unit``, with zeros under the mask, and that mask."""
    data, mask = get_data_and_mask(parse_quantity(value, unit, name))
    numbers = np.asarray(float64_values(data, unit))
    if mask is not None:
        numbers = np.where(mask, 0.0, numbers)
    if not np.isfinite(numbers).all():
        raise ValueError(
            f"{name} contains NaN or infinity; mask missing values instead"
        )
    return numbers, mask


def to_radians(value: Any, name: str) -> tuple[Array, Mask]:
    """Return an angle as `to_array` does."""
    arcseconds, mask = to_array(value, u.arcsec, name)
    return arcseconds * ARCSEC, mask


def to_number(value: Any, unit: u.UnitBase, name: str) -> float:
    """Return a theory's constant in its paper's unit, which a bare number is in."""
    if isinstance(value, int | float | np.number):
        value = value * unit
    number, mask = to_array(value, unit, name)
    if number.ndim or mask:
        raise ValueError(f"{name} must be a single number")
    return float(number)


def parse_flag(value: Any, name: str) -> bool:
    """Return a true boolean; a string such as "False" is refused."""
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def angle_pair(pair: Any, name: str, example: str) -> tuple[Array, Array, Mask]:
    """Return the two angles of an argument in radians, and their mask."""
    try:
        first, second = pair
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a pair of angles, {example}") from None
    (x, x_mask), (y, y_mask) = to_radians(first, name), to_radians(second, name)
    common_shape(**{f"{name}[0]": x.shape, f"{name}[1]": y.shape})
    return x, y, either_mask(x_mask, y_mask)


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    """Broadcast shapes, naming them if they do not fit."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = [
            f"{name} has shape {shape}" for name, shape in shapes.items() if shape
        ]
        raise ValueError(f"shapes do not broadcast: {', '.join(listed)}") from None


def either_mask(*masks: Mask) -> Mask:
    """Combine masks, any of which may be absent."""
    combined = None
    for mask in masks:
        if mask is not None:
            combined = mask if combined is None else combined | mask
    return combined


def with_mask(values: Any, mask: Mask, core_ndim: int = 0) -> Any:
    """Mask ``values``, whose last ``core_ndim`` axes belong to a single date."""
    if mask is None:
        return values
    spread = np.reshape(mask, np.shape(mask) + (1,) * core_ndim)
    return Masked(values, mask=np.broadcast_to(spread, np.shape(values)).copy())


def as_angle(radians: Number, mask: Mask, unit: u.UnitBase = u.arcsec) -> u.Quantity:
    """Return radians as a Quantity in ``unit``."""
    return with_mask((np.asarray(radians) << u.rad).to(unit), mask)
