"""The Earth's rotation angle, sidereal time, and the two routes to the ITRS."""

from typing import Any, Literal

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation, Longitude

from .._astrometry.origin import site_of
from .._input.dates import TimeLike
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
from .._orientation.axes import apply_polar_motion, ut1_centuries
from .._orientation.dated_model import DatedModel, sidereal_time_of
from .._theories.registry import DEFAULT_MODEL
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


def era(
    time: TimeLike,
    *,
    longitude: u.Quantity | EarthLocation | None = None,
    ut1_utc: u.Quantity | None = None,
    delta_t: u.Quantity | None = None,
) -> Longitude:
    """Return the Earth rotation angle, in hours.

    Parameters
    ----------
    time : `~astropy.time.Time`, datetime or str
    ut1_utc : `~astropy.units.Quantity`, optional
        UT1 − UTC. Not needed if ``time`` is in UT1 or has ``delta_ut1_utc`` set;
        otherwise it comes from astropy's IERS table.
    """
    dates = parse_dates(time, ut1_utc, delta_t)
    return _hour_angle(sidereal.rotation_angle(dates.ut1()), dates.mask, longitude)


@takes_a_model
def gmst(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    longitude: u.Quantity | EarthLocation | None = None,
    ut1_utc: u.Quantity | None = None,
    delta_t: u.Quantity | None = None,
) -> Longitude:
    """Return Greenwich mean sidereal time by the model's own formula, in hours.

    ``ut1_utc`` is as for `era`.
    """
    dated = parse_dated_model(time, model, ut1_utc=ut1_utc, delta_t=delta_t)
    convention, ut1 = sidereal_time_of(dated.model), dated.dates.ut1()
    excess = convention.mean_excess(ut1_centuries(ut1), dated.dates.t())
    return _hour_angle(sidereal.rotation_angle(ut1) + excess, dated.mask, longitude)


@takes_a_model
def gast(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    longitude: u.Quantity | EarthLocation | None = None,
    ut1_utc: u.Quantity | None = None,
    delta_t: u.Quantity | None = None,
    omega_terms: bool | None = None,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> Longitude:
    """Return Greenwich apparent sidereal time, in hours.

    The keywords are as for `terrestrial_matrix`.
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
    excess = convention.apparent_excess(
        ut1_centuries(ut1), dated.true_equator(), _node_terms(omega_terms)
    )
    return _hour_angle(sidereal.rotation_angle(ut1) + excess, dated.mask, longitude)


@takes_a_model
def cio_locator(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> u.Quantity:
    """Return s, which places the CIO on the equator of `cip`, in arcseconds."""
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


@takes_a_model
def tio_locator(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    wobble_amplitudes: tuple[u.Quantity, u.Quantity] | None = None,
) -> u.Quantity:
    """Return s′, which places the terrestrial origin on the equator, in arcseconds.

    From IAU 2000 on it is −47 µas a century, and in the 1976 family zero. With
    ``wobble_amplitudes``, the mean Chandler and annual amplitudes, it follows the
    formula printed in the IERS Conventions (1996) instead.
    """
    dated = parse_dated_model(time, model)
    s_prime, mask = _s_prime(dated, wobble_amplitudes)
    return as_angle(s_prime, either_mask(dated.mask, mask))


@takes_a_model
def terrestrial_matrix(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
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
    """Return the matrix from GCRS to ITRS axes, of shape ``time.shape + (3, 3)``.

    Parameters
    ----------
    time : `~astropy.time.Time`, datetime or str
    model : str or `precessframes.Model`
        One that defines a sidereal time.
    route : {"equinox", "cio"}
        By sidereal time, or by the CIO and the Earth rotation angle: options 1
        and 2 of the IERS Conventions (1996).
    polar_motion : (xp, yp), optional
        Two angles. By default, from astropy's IERS table.
    ut1_utc : `~astropy.units.Quantity`, optional
        As for `era`.
    omega_terms : bool, optional
        Whether the 1976 family's equation of the equinoxes has its two terms in Ω.
        By default it has them from 1997-01-01, as the Conventions prescribe. The
        later models and the CIO route always have them.
    wobble_amplitudes : (Chandler, annual), optional
        As for `tio_locator`.
    observed_pole, pole_dpsi, pole_deps : optional
        As for `precessframes.TrueOfDate`.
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
        excess = convention.apparent_excess(ut1_centuries(ut1), true, node_terms)
    else:
        excess = -convention.origins(true)
    s_prime, s_mask = _s_prime(dated, wobble_amplitudes)
    if polar_motion is None:
        (xp, yp), wobble_mask = dated.dates.polar_motion(), None
    else:
        xp, yp, wobble_mask = angle_pair(polar_motion, "polar_motion", "(xp, yp)")
    common_shape(time=np.shape(excess), polar_motion=(xp + yp).shape)
    pseudo_earth_fixed = true.rotation.rotated(3, sidereal.rotation_angle(ut1) + excess)
    matrix = apply_polar_motion(pseudo_earth_fixed, xp, yp, s_prime).matrix()
    return with_mask(matrix, either_mask(dated.mask, s_mask, wobble_mask), 2)
