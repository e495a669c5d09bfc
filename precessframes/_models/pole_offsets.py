"""Moving a model's pole: by offsets of its own, or onto another's offset pole."""

from typing import NamedTuple

import numpy as np

from .._numerics.vectors import ZERO, Number
from .equator import TrueEquator, from_ecliptic
from .matrices import Dates
from .model import Model, matrices_of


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
    model: Model, dates: Dates, offsets: PoleOffsets | None = None
) -> TrueEquator:
    """Return a model's true frame on the offset pole. Offsets count as constant."""
    axes = matrices_of(model)
    if offsets is None:
        return axes.true_equator(dates)
    ecliptic = axes.ecliptic(dates)
    if isinstance(offsets, NutationOffsets) and offsets.model == model:
        own = axes.nutation(dates)
        nutation = own._replace(
            dpsi=own.dpsi + offsets.dpsi, deps=own.deps + offsets.deps
        )
        return from_ecliptic(dates.t, ecliptic, nutation)
    if isinstance(offsets, NutationOffsets):
        reference, dx, dy = true_equator(offsets.model, dates, offsets).rotation, 0, 0
    else:
        reference = matrices_of(offsets.model).true_rotation(dates)
        dx, dy = offsets.dx, offsets.dy
    (x, y, _), rate = reference.inverse().apply_to_state(
        (0.0, 0.0, 1.0), ZERO if dates.turning else None
    )
    x, y = x + dx, y + dy
    z = np.sqrt(np.maximum(1 - x * x - y * y, 0))
    if rate is not None:
        rate = (rate[0], rate[1], -(x * rate[0] + y * rate[1]) / z)
    return from_ecliptic(dates.t, ecliptic, ecliptic.nutation_to((x, y, z), rate))


def as_xy(model: Model, dates: Dates, offsets: PoleOffsets) -> tuple[Number, Number]:
    """Return the offset pole's dX, dY from the pole of ``model``."""
    moved, own = (
        true_equator(model, dates, offsets).pole,
        true_equator(model, dates).pole,
    )
    return moved[0] - own[0], moved[1] - own[1]


def as_nutation(
    model: Model, dates: Dates, offsets: PoleOffsets
) -> tuple[Number, Number]:
    """Return the δΔψ, δΔε that put the pole of ``model`` on the offset pole."""
    moved = true_equator(model, dates, offsets).nutation
    own = matrices_of(model).nutation(dates)
    return moved.dpsi - own.dpsi, moved.deps - own.deps
