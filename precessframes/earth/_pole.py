"""The celestial pole: a model's own, offset by the user, or as the IERS observed it."""

from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._dates import TimeLike, centuries, mask_of, parse_time
from .._models.model import Model
from .._models.ranges import check_dates
from .._models.sidereal import TrueEquator
from .._numerics.constants import Array
from .._numerics.rotations import unit_vector
from .._quantities import Mask, as_angle, common_shape, either_mask, to_radians
from .._registry import DEFAULT_MODEL, get_model
from .._theories.iau2006 import IAU2006
from . import _iers


class PoleOffsets(NamedTuple):
    """Radians: dX, dY from the IAU 2006 pole if ``observed``, else δΔψ, δΔε."""

    observed: bool
    first: Array
    second: Array
    mask: Mask


NO_OFFSETS = PoleOffsets(False, np.zeros(()), np.zeros(()), None)


def parse_flag(value: Any, name: str) -> bool:
    """Return a true boolean; a string such as "False" is refused."""
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def given_offsets(observed_pole: Any, pole_dpsi: Any, pole_deps: Any) -> PoleOffsets:
    """Check the three pole keywords, without reading the IERS tables."""
    dpsi, dpsi_mask = to_radians(pole_dpsi, "pole_dpsi")
    deps, deps_mask = to_radians(pole_deps, "pole_deps")
    observed = parse_flag(observed_pole, "observed_pole")
    if observed and (dpsi.any() or deps.any()):
        raise ValueError(
            "observed_pole=True already fixes the pole; it cannot be combined with "
            "pole_dpsi or pole_deps"
        )
    common_shape(pole_dpsi=dpsi.shape, pole_deps=deps.shape)
    return PoleOffsets(observed, dpsi, deps, either_mask(dpsi_mask, deps_mask))


def pole_offsets(
    time: Time, observed_pole: Any, pole_dpsi: Any, pole_deps: Any
) -> PoleOffsets:
    """Turn the three pole keywords into numbers for these dates."""
    given = given_offsets(observed_pole, pole_dpsi, pole_deps)
    common_shape(
        time=time.shape, pole_dpsi=given.first.shape, pole_deps=given.second.shape
    )
    if given.observed:
        return PoleOffsets(True, *_iers.celestial_pole_offsets(time), None)
    return given


def total_nutation(model: Model, t: Array, offsets: PoleOffsets) -> tuple[Array, Array]:
    """Return Δψ and Δε with the offsets in them."""
    series = model._require_nutation()
    if offsets.observed:
        return _nutation_to(model, t, IAU2006._true(t), offsets.first, offsets.second)
    dpsi, deps = series._angles(t)
    return dpsi + offsets.first, deps + offsets.second


def _nutation_to(
    model: Model, t: Array, matrix: Array, dx: Array, dy: Array
) -> tuple[Array, Array]:
    pole = unit_vector(matrix[..., 2, 0] + dx, matrix[..., 2, 1] + dy)
    return model._axes.nutation_to(t, pole)


def true_equator(model: Model, t: Array, offsets: PoleOffsets) -> TrueEquator:
    """Return the model's true frame with its pole offset."""
    dpsi, deps = total_nutation(model, t, offsets)
    return TrueEquator(t, model._axes.true(t, dpsi, deps), dpsi, model._axes.tie)


def checked(time: TimeLike, model: str | Model) -> tuple[Time, Array, Model]:
    """Parse the two arguments that most functions share, and check the range."""
    time, model = parse_time(time, "time"), get_model(model)
    t = centuries(time)
    check_dates((model, t))
    return time, t, model


def cip(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> tuple[u.Quantity, u.Quantity]:
    """Return the GCRS coordinates X, Y of the celestial pole, in arcseconds.

    They are direction cosines, which the IERS writes as angles. The three pole
    keywords are those of `precessframes.TrueOfDate`.
    """
    time, t, model = checked(time, model)
    offsets = pole_offsets(time, observed_pole, pole_dpsi, pole_deps)
    pole = true_equator(model, t, offsets).matrix[..., 2, :]
    mask = either_mask(mask_of(time), offsets.mask)
    return as_angle(pole[..., 0], mask), as_angle(pole[..., 1], mask)


def offsets_to_xy(
    time: TimeLike,
    pole_dpsi: u.Quantity,
    pole_deps: u.Quantity,
    model: str | Model = DEFAULT_MODEL,
) -> tuple[u.Quantity, u.Quantity]:
    """Return the dX, dY by which offsets in Δψ and Δε move a model's pole, in mas."""
    time, t, model = checked(time, model)
    offsets = pole_offsets(time, False, pole_dpsi, pole_deps)
    dpsi, deps = total_nutation(model, t, NO_OFFSETS)
    moved = model._axes.true(t, dpsi + offsets.first, deps + offsets.second)
    shift = (moved - model._axes.true(t, dpsi, deps))[..., 2, :]
    mask = either_mask(mask_of(time), offsets.mask)
    return as_angle(shift[..., 0], mask, u.mas), as_angle(shift[..., 1], mask, u.mas)


def offsets_from_xy(
    time: TimeLike, dX: u.Quantity, dY: u.Quantity, model: str | Model = DEFAULT_MODEL
) -> tuple[u.Quantity, u.Quantity]:
    """Return the ``pole_dpsi``, ``pole_deps`` that move a model's pole by dX, dY.

    This is the exact inverse of `offsets_to_xy`; the result is in mas.
    """
    time, t, model = checked(time, model)
    (dx, dx_mask), (dy, dy_mask) = to_radians(dX, "dX"), to_radians(dY, "dY")
    common_shape(time=time.shape, dX=dx.shape, dY=dy.shape)
    own = total_nutation(model, t, NO_OFFSETS)
    total = _nutation_to(model, t, model._axes.true(t, *own), dx, dy)
    return _excess(total, own, either_mask(mask_of(time), dx_mask, dy_mask))


def observed_pole_offsets(
    time: TimeLike, model: str | Model = DEFAULT_MODEL
) -> tuple[u.Quantity, u.Quantity]:
    """Return the ``pole_dpsi``, ``pole_deps`` that ``observed_pole=True`` amounts to.

    They put the model's pole on the IAU 2006/2000A pole plus the dX, dY of astropy's
    IERS table. The result is in mas.
    """
    time, t, model = checked(time, model)
    total = total_nutation(model, t, pole_offsets(time, True, 0, 0))
    return _excess(total, total_nutation(model, t, NO_OFFSETS), mask_of(time))


def _excess(
    total: tuple[Array, Array], own: tuple[Array, Array], mask: Mask
) -> tuple[u.Quantity, u.Quantity]:
    return as_angle(total[0] - own[0], mask, u.mas), as_angle(
        total[1] - own[1], mask, u.mas
    )
