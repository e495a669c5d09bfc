"""Moving a model's pole: by offsets of its own, or onto another's offset pole."""

from typing import NamedTuple

import numpy as np

from .._numerics.constants import Array, Number
from .._numerics.vectors import ZERO, Rotation, Vector
from .equator import TrueEquator, from_ecliptic
from .model import Model


class NutationOffsets(NamedTuple):
    """δΔψ, δΔε in radians, which belong to one model."""

    model: Model
    dpsi: Number
    deps: Number


class XYOffsets(NamedTuple):
    """dX, dY in radians, from the pole of one model."""

    model: Model
    dx: Number
    dy: Number


PoleOffsets = NutationOffsets | XYOffsets


def true_equator(
    model: Model,
    t: Array,
    offsets: PoleOffsets | None = None,
    rates: bool = False,
    tie: Rotation | None = None,
) -> TrueEquator:
    """Return a model's true frame on the offset pole. Offsets count as constant."""
    matrices = model._matrices
    if offsets is None:
        return matrices.true_equator(t, rates, tie)
    ecliptic = matrices.ecliptic(t, rates, tie)
    if isinstance(offsets, NutationOffsets) and offsets.model == model:
        own = matrices.nutation(t, rates)
        nutation = own._replace(
            dpsi=own.dpsi + offsets.dpsi, deps=own.deps + offsets.deps
        )
    else:
        nutation = ecliptic.nutation_to(*_offset_pole(t, offsets, rates))
    return from_ecliptic(t, ecliptic, nutation)


def _offset_pole(
    t: Array, offsets: PoleOffsets, rates: bool
) -> tuple[Vector, Vector | None]:
    """Return the pole that some offsets give, and its rate, in the ICRS axes."""
    dx: Number = 0.0
    dy: Number = 0.0
    if isinstance(offsets, NutationOffsets):
        rotation = true_equator(offsets.model, t, offsets, rates).rotation
    else:
        rotation = offsets.model._matrices.true_rotation(t, rates)
        dx, dy = offsets.dx, offsets.dy
    at_rest = ZERO if rates else None
    (x, y, _), rate = rotation.inverse().apply_to_state((0.0, 0.0, 1.0), at_rest)
    x, y = x + dx, y + dy
    z = np.sqrt(np.maximum(1 - x * x - y * y, 0))
    if rate is not None:
        rate = (rate[0], rate[1], -(x * rate[0] + y * rate[1]) / z)
    return (x, y, z), rate


def as_xy(model: Model, t: Array, offsets: PoleOffsets) -> tuple[Number, Number]:
    """Return the offset pole's dX, dY from the pole of ``model``."""
    moved = true_equator(model, t, offsets).pole
    own = true_equator(model, t).pole
    return moved[0] - own[0], moved[1] - own[1]


def as_nutation(model: Model, t: Array, offsets: PoleOffsets) -> tuple[Number, Number]:
    """Return the δΔψ, δΔε that put the pole of ``model`` on the offset pole."""
    moved = true_equator(model, t, offsets).nutation
    own = model._matrices.nutation(t)
    return moved.dpsi - own.dpsi, moved.deps - own.deps
