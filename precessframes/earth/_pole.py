"""The celestial pole: a model's own, offset by the user, or as the IERS observed it."""

import astropy.units as u

from .._dates.parsing import TimeLike
from .._docstrings import with_shared_text
from .._input.quantities import Mask, as_angle, common_shape, either_mask, to_radians
from .._models.model import Model
from .._models.pole_offsets import NutationOffsets, XYOffsets, as_nutation, as_xy
from .._numerics.constants import Number
from .._theories.registry import UNNAMED_MODEL
from ._arguments import parse_dated_model, takes_a_model


@with_shared_text
@takes_a_model
def cip(
    time: TimeLike,
    model: str | Model = UNNAMED_MODEL,
    *,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> tuple[u.Quantity, u.Quantity]:
    """Return the coordinates of the celestial intermediate pole in the GCRS.

    Parameters
    ----------
    {time}
    {model}
    {pole}

    Returns
    -------
    X : `~astropy.units.Quantity`
        The direction cosine along the x axis, written as an angle in arcseconds.
    Y : `~astropy.units.Quantity`
        The same along the y axis.

    References
    ----------
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> from precessframes import earth
    >>> X, Y = earth.cip("2024-08-01")
    >>> print(f"{X:.4f}, {Y:.4f}")
    492.0451 arcsec, 7.3970 arcsec
    """
    dated = parse_dated_model(time, model, observed_pole, pole_dpsi, pole_deps)
    x, y, _ = dated.true_equator().pole
    return as_angle(x, dated.mask), as_angle(y, dated.mask)


@with_shared_text
@takes_a_model
def offsets_to_xy(
    time: TimeLike,
    pole_dpsi: u.Quantity,
    pole_deps: u.Quantity,
    model: str | Model = UNNAMED_MODEL,
) -> tuple[u.Quantity, u.Quantity]:
    """Return the dX and dY by which offsets to the nutation move a model's pole.

    Parameters
    ----------
    {time}
    pole_dpsi, pole_deps : `~astropy.units.Quantity`
        The angles that are added to the nutation in longitude and in obliquity.
    {model}

    Returns
    -------
    dX : `~astropy.units.Quantity`
        The pole's shift along the x axis of the GCRS, in mas.
    dY : `~astropy.units.Quantity`
        Its shift along the y axis, in mas.

    Examples
    --------
    >>> import astropy.units as u
    >>> from precessframes import earth
    >>> dX, dY = earth.offsets_to_xy("J2020", -50 * u.mas, -4 * u.mas, "IAU1976")
    >>> print(f"{dX:.3f}, {dY:.3f}")
    -19.904 mas, -3.912 mas
    """
    dated = parse_dated_model(time, model, False, pole_dpsi, pole_deps)
    offsets = dated.offsets()
    if offsets is None:
        offsets = NutationOffsets(dated.model, 0.0, 0.0)
    return _in_mas(as_xy(dated.model, dated.dates.t(), offsets), dated.mask)


@with_shared_text
@takes_a_model
def offsets_from_xy(
    time: TimeLike, dX: u.Quantity, dY: u.Quantity, model: str | Model = UNNAMED_MODEL
) -> tuple[u.Quantity, u.Quantity]:
    """Return the offsets to the nutation that move a model's pole by dX and dY.

    This is the exact inverse of `offsets_to_xy`.

    Parameters
    ----------
    {time}
    dX, dY : `~astropy.units.Quantity`
        The angles by which the pole is to move, along the axes of the GCRS.
    {model}

    Returns
    -------
    pole_dpsi : `~astropy.units.Quantity`
        The offset in longitude, in mas.
    pole_deps : `~astropy.units.Quantity`
        The offset in obliquity, in mas.

    Examples
    --------
    >>> import astropy.units as u
    >>> from precessframes import earth
    >>> dpsi, deps = earth.offsets_from_xy("J2020", 1 * u.mas, 2 * u.mas)
    >>> print(f"{dpsi:.3f}, {deps:.3f}")
    2.492 mas, 2.004 mas
    """
    dated = parse_dated_model(time, model)
    (dx, dx_mask), (dy, dy_mask) = to_radians(dX, "dX"), to_radians(dY, "dY")
    common_shape(time=dated.dates.time.shape, dX=dx.shape, dY=dy.shape)
    offsets = XYOffsets(dated.model, dx, dy)
    mask = either_mask(dated.mask, dx_mask, dy_mask)
    return _in_mas(as_nutation(dated.model, dated.dates.t(), offsets), mask)


@with_shared_text
@takes_a_model
def observed_pole_offsets(
    time: TimeLike, model: str | Model = UNNAMED_MODEL
) -> tuple[u.Quantity, u.Quantity]:
    """Return the offsets to the nutation that ``observed_pole=True`` amounts to.

    They put the model's pole on the one in astropy's ``earth_orientation_table``.

    Parameters
    ----------
    {time}
    {model}

    Returns
    -------
    pole_dpsi : `~astropy.units.Quantity`
        The offset in longitude, in mas.
    pole_deps : `~astropy.units.Quantity`
        The offset in obliquity, in mas.

    Raises
    ------
    NoPoleDataError
        If the table has no offsets for a date.

    Examples
    --------
    >>> from precessframes import earth
    >>> dpsi, deps = earth.observed_pole_offsets("2004-04-06", "IAU1976")
    >>> print(f"{dpsi:.0f}, {deps:.0f}")
    -52 mas, -4 mas
    """
    dated = parse_dated_model(time, model)
    offsets = dated.dates.observed_pole(dated.model)
    return _in_mas(as_nutation(dated.model, dated.dates.t(), offsets), dated.mask)


def _in_mas(pair: tuple[Number, Number], mask: Mask) -> tuple[u.Quantity, u.Quantity]:
    return as_angle(pair[0], mask, u.mas), as_angle(pair[1], mask, u.mas)
