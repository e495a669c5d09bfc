"""The Earth's rotation angle, sidereal time, and the two routes to the ITRS."""

from typing import Any, Literal

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation, Longitude

from .._astrometry.origin import site_of
from .._dates.parsing import TimeLike
from .._docstrings import with_shared_text
from .._input.quantities import (
    Mask,
    angle_pair,
    as_angle,
    common_shape,
    either_mask,
    parse_flag,
    to_radians,
    with_mask,
)
from .._models import sidereal
from .._models.model import Model
from .._numerics.constants import Array
from .._orientation.axes import to_the_itrs, ut1_centuries
from .._orientation.dated_model import DatedModel, sidereal_time_of
from .._theories.registry import UNNAMED_MODEL
from ._arguments import parse_dated_model, parse_dates, takes_a_model


def _node_terms(omega_terms: bool | None) -> bool | None:
    return None if omega_terms is None else parse_flag(omega_terms, "omega_terms")


def _hour_angle(radians: Array, mask: Mask, longitude: Any) -> Longitude:
    """Return an angle from Greenwich as one from the meridian of ``longitude``."""
    if isinstance(longitude, EarthLocation):
        site = site_of(longitude)
        if site is None:
            raise ValueError("longitude is the geocentre, which has no meridian")
        longitude = np.arctan2(site[1], site[0]) * u.rad
    if longitude is not None:
        east, east_mask = to_radians(longitude, "longitude")
        common_shape(time=np.shape(radians), longitude=east.shape)
        radians, mask = radians + east, either_mask(mask, east_mask)
    return Longitude(as_angle(radians, mask, u.hourangle))


@with_shared_text
def era(
    time: TimeLike,
    *,
    longitude: u.Quantity | EarthLocation | None = None,
    ut1_utc: u.Quantity | None = None,
    delta_t: u.Quantity | None = None,
) -> Longitude:
    """Return the Earth rotation angle, which is proportional to UT1.

    It is the angle about the pole from the celestial to the terrestrial intermediate
    origin, and is the same under every model.

    Parameters
    ----------
    {time}
    {longitude}
    {ut1}

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The angle in hours, from 0 to 24.

    References
    ----------
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> from precessframes import earth
    >>> print(earth.era("2024-08-01 UT1").to_string(precision=4))
    20h39m07.3313s
    """
    dates = parse_dates(time, ut1_utc, delta_t)
    return _hour_angle(sidereal.rotation_angle(dates.ut1()), dates.mask, longitude)


@with_shared_text
@takes_a_model
def gmst(
    time: TimeLike,
    model: str | Model = UNNAMED_MODEL,
    *,
    longitude: u.Quantity | EarthLocation | None = None,
    ut1_utc: u.Quantity | None = None,
    delta_t: u.Quantity | None = None,
) -> Longitude:
    """Return mean sidereal time, by the model's own formula.

    Parameters
    ----------
    {time}
    {sidereal_model}
    {longitude}
    {ut1}

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The hour angle of the mean equinox in hours, from 0 to 24.

    References
    ----------
    Aoki et al. (1982), A&A 105, 359.
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> from precessframes import earth
    >>> print(earth.gmst("2024-08-01 UT1", "IAU1976").to_string(precision=4))
    20h40m22.9248s
    """
    dated = parse_dated_model(time, model, ut1_utc=ut1_utc, delta_t=delta_t)
    convention, ut1 = sidereal_time_of(dated.model), dated.dates.ut1()
    excess = convention.gmst_minus_era_at(ut1_centuries(ut1), dated.dates.t())
    return _hour_angle(sidereal.rotation_angle(ut1) + excess, dated.mask, longitude)


@with_shared_text
@takes_a_model
def gast(
    time: TimeLike,
    model: str | Model = UNNAMED_MODEL,
    *,
    longitude: u.Quantity | EarthLocation | None = None,
    ut1_utc: u.Quantity | None = None,
    delta_t: u.Quantity | None = None,
    omega_terms: bool | None = None,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> Longitude:
    """Return apparent sidereal time, by the model's own formula.

    Parameters
    ----------
    {time}
    {sidereal_model}
    {longitude}
    {ut1}
    {omega_terms}
    {pole}

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The hour angle of the true equinox in hours, from 0 to 24.

    References
    ----------
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> import astropy.units as u
    >>> from precessframes import earth
    >>> local = earth.gast("2024-08-01T22:00", longitude=11.6 * u.deg)
    >>> print(local.to_string(precision=2))
    19h30m23.70s
    """
    dated = parse_dated_model(
        time,
        model,
        observed_pole,
        pole_dpsi,
        pole_deps,
        ut1_utc=ut1_utc,
        delta_t=delta_t,
    )
    convention, ut1 = sidereal_time_of(dated.model), dated.dates.ut1()
    excess = convention.gast_minus_era_at(
        ut1_centuries(ut1), dated.true_equator(), _node_terms(omega_terms)
    )
    return _hour_angle(sidereal.rotation_angle(ut1) + excess, dated.mask, longitude)


@with_shared_text
@takes_a_model
def cio_locator(
    time: TimeLike,
    model: str | Model = UNNAMED_MODEL,
    *,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> u.Quantity:
    """Return s, which places the celestial intermediate origin on the true equator.

    Parameters
    ----------
    {time}
    {sidereal_model}
    {pole}

    Returns
    -------
    `~astropy.units.Quantity`
        The locator s in arcseconds, which goes with the X and Y of `cip`.

    References
    ----------
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> from precessframes import earth
    >>> earth.cio_locator("2024-08-01").round(6)
    <Quantity -0.009317 arcsec>
    """
    dated = parse_dated_model(time, model, observed_pole, pole_dpsi, pole_deps)
    convention = sidereal_time_of(dated.model)
    return as_angle(convention.cio_locator(dated.true_equator()), dated.mask)


def _s_prime(dated: DatedModel, amplitudes: object) -> tuple[Array, Mask]:
    convention, t = sidereal_time_of(dated.model), dated.dates.t()
    if amplitudes is None:
        return convention.tio_locator(t), None
    chandler, annual, mask = angle_pair(
        amplitudes, "wobble_amplitudes", "(Chandler, annual)"
    )
    return sidereal.tio_locator_1996(t, chandler, annual), mask


@with_shared_text
@takes_a_model
def tio_locator(
    time: TimeLike,
    model: str | Model = UNNAMED_MODEL,
    *,
    wobble_amplitudes: tuple[u.Quantity, u.Quantity] | None = None,
) -> u.Quantity:
    """Return s′, which places the terrestrial intermediate origin on the equator.

    From IAU 2000 on it is −47 µas a century, and in the IAU 1976 family it is zero.

    Parameters
    ----------
    {time}
    {sidereal_model}
    {wobble_amplitudes}

    Returns
    -------
    `~astropy.units.Quantity`
        The locator s′ in arcseconds.

    References
    ----------
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> from precessframes import earth
    >>> earth.tio_locator("J2100").to("uas").round(1)
    <Quantity -47. uas>
    """
    dated = parse_dated_model(time, model)
    s_prime, mask = _s_prime(dated, wobble_amplitudes)
    return as_angle(s_prime, either_mask(dated.mask, mask))


@with_shared_text
@takes_a_model
def terrestrial_matrix(
    time: TimeLike,
    model: str | Model = UNNAMED_MODEL,
    route: Literal["equinox", "cio"] = "equinox",
    polar_motion: tuple[u.Quantity, u.Quantity] | None = None,
    *,
    ut1_utc: u.Quantity | None = None,
    delta_t: u.Quantity | None = None,
    omega_terms: bool | None = None,
    wobble_amplitudes: tuple[u.Quantity, u.Quantity] | None = None,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> Array:
    """Return the matrix from the axes of the GCRS to those of the ITRS.

    Parameters
    ----------
    {time}
    {sidereal_model}
    route : {"equinox", "cio"}, optional
        Whether to go by sidereal time, which is the default, or by the celestial
        intermediate origin and the Earth rotation angle. The second takes no notice of
        ``omega_terms``.
    polar_motion : pair of `~astropy.units.Quantity`, optional
        The angles xp and yp. The default comes from astropy's
        ``earth_orientation_table``.
    {ut1}
    {omega_terms}
    {wobble_amplitudes}
    {pole}

    Returns
    -------
    `numpy.ndarray`
        Rotation matrices, of shape ``time.shape + (3, 3)``.

    References
    ----------
    McCarthy (1996), IERS Conventions (1996), chapter 5.
    Petit & Luzum (2010), IERS Conventions (2010), chapter 5.

    Examples
    --------
    >>> from precessframes import earth
    >>> earth.terrestrial_matrix("2024-08-01", "IAU1976").round(4)
    array([[ 0.6398, -0.7685, -0.0015],
           [ 0.7685,  0.6399, -0.0019],
           [ 0.0024,  0.    ,  1.    ]])
    """
    if route not in ("equinox", "cio"):
        raise ValueError(f"route must be 'equinox' or 'cio', not {route!r}")
    dated = parse_dated_model(
        time,
        model,
        observed_pole,
        pole_dpsi,
        pole_deps,
        ut1_utc=ut1_utc,
        delta_t=delta_t,
    )
    convention = sidereal_time_of(dated.model)
    true, ut1 = dated.true_equator(), dated.dates.ut1()
    if route == "equinox":
        node_terms = _node_terms(omega_terms)
        excess = convention.gast_minus_era_at(ut1_centuries(ut1), true, node_terms)
    else:
        excess = -convention.equation_of_origins(true)
    s_prime, s_mask = _s_prime(dated, wobble_amplitudes)
    if polar_motion is None:
        (xp, yp), wobble_mask = dated.dates.polar_motion(), None
    else:
        xp, yp, wobble_mask = angle_pair(polar_motion, "polar_motion", "(xp, yp)")
    common_shape(time=np.shape(excess), polar_motion=(xp + yp).shape)
    to_tio = sidereal.rotation_angle(ut1) + excess + s_prime
    matrix = to_the_itrs(true.rotation, to_tio, xp, yp).matrix()
    return with_mask(matrix, either_mask(dated.mask, s_mask, wobble_mask), 2)
