"""The celestial pole: a model's own, offset by the user, or as the IERS observed it."""

import astropy.units as u

from .._input.dates import TimeLike
from .._input.quantities import Mask, as_angle, common_shape, either_mask, to_radians
from .._models.model import Model
from .._models.pole_offsets import NutationOffsets, XYOffsets, as_nutation, as_xy
from .._numerics.constants import Number
from .._theories.registry import DEFAULT_MODEL
from ._arguments import parse_dated_model, takes_a_model


@takes_a_model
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
    dated = parse_dated_model(time, model, observed_pole, pole_dpsi, pole_deps)
    x, y, _ = dated.true_equator().pole
    return as_angle(x, dated.mask), as_angle(y, dated.mask)


@takes_a_model
def offsets_to_xy(
    time: TimeLike,
    pole_dpsi: u.Quantity,
    pole_deps: u.Quantity,
    model: str | Model = DEFAULT_MODEL,
) -> tuple[u.Quantity, u.Quantity]:
    """Return the dX, dY by which offsets in Δψ and Δε move a model's pole, in mas."""
    dated = parse_dated_model(time, model, False, pole_dpsi, pole_deps)
    offsets = dated.offsets()
    if offsets is None:
        offsets = NutationOffsets(dated.model, 0.0, 0.0)
    return _in_mas(as_xy(dated.model, dated.dates.t(), offsets), dated.mask)


@takes_a_model
def offsets_from_xy(
    time: TimeLike, dX: u.Quantity, dY: u.Quantity, model: str | Model = DEFAULT_MODEL
) -> tuple[u.Quantity, u.Quantity]:
    """Return the ``pole_dpsi``, ``pole_deps`` that move a model's pole by dX, dY.

    This is the exact inverse of `offsets_to_xy`; the result is in mas.
    """
    dated = parse_dated_model(time, model)
    (dx, dx_mask), (dy, dy_mask) = to_radians(dX, "dX"), to_radians(dY, "dY")
    common_shape(time=dated.dates.time.shape, dX=dx.shape, dY=dy.shape)
    offsets = XYOffsets(dated.model, dx, dy)
    mask = either_mask(dated.mask, dx_mask, dy_mask)
    return _in_mas(as_nutation(dated.model, dated.dates.t(), offsets), mask)


@takes_a_model
def observed_pole_offsets(
    time: TimeLike, model: str | Model = DEFAULT_MODEL
) -> tuple[u.Quantity, u.Quantity]:
    """Return the ``pole_dpsi``, ``pole_deps`` that ``observed_pole=True`` amounts to.

    They put the model's pole on the one in astropy's ``earth_orientation_table``. The
    result is in mas.
    """
    dated = parse_dated_model(time, model)
    offsets = dated.dates.observed_pole(dated.model)
    return _in_mas(as_nutation(dated.model, dated.dates.t(), offsets), dated.mask)


def _in_mas(pair: tuple[Number, Number], mask: Mask) -> tuple[u.Quantity, u.Quantity]:
    return as_angle(pair[0], mask, u.mas), as_angle(pair[1], mask, u.mas)
