"""The Earth's rotation angle, sidereal time, and the two routes to the ITRS."""

from typing import Literal

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation, Longitude
from astropy.time import Time

from .._dates import TimeLike, centuries, mask_of
from .._models import sidereal
from .._models.model import Model
from .._numerics.constants import DAYS_PER_CENTURY, TURN, Array
from .._numerics.rotations import apply, product, transpose
from .._quantities import Mask, as_angle, common_shape, either_mask, with_mask
from .._registry import DEFAULT_MODEL, available_models, get_model
from .._theories.iau2006 import IAU2006
from . import _iers
from ._pole import NO_OFFSETS, checked, parse_flag, pole_offsets, true_equator

# 1997-01-01 0h UTC, when TT − UTC was 62.184 s, less a microsecond for rounding.
_NODE_TERMS_BEGIN = (-1095.5 + (62.184 - 1e-6) / 86400) / DAYS_PER_CENTURY
_SPIN_RATE = TURN * (1 + sidereal.EXTRA_TURNS_PER_DAY) / 86400


def _convention(model: Model) -> sidereal.SiderealTime:
    if model._sidereal_time is None:
        others = [name for name in available_models() if get_model(name)._sidereal_time]
        raise ValueError(
            f"{model.name} defines no sidereal time or CIO; these models do: "
            f"{', '.join(others)}"
        )
    return model._sidereal_time


def _node_terms(t: Array, omega_terms: bool | None) -> Array:
    if omega_terms is None:
        return np.asarray(t >= _NODE_TERMS_BEGIN, dtype=float)
    return np.asarray(parse_flag(omega_terms, "omega_terms"), dtype=float)


def _hour_angle(radians: Array, mask: Mask) -> Longitude:
    return Longitude(as_angle(radians, mask, u.hourangle))


def era(time: TimeLike, *, ut1_utc: u.Quantity | None = None) -> Longitude:
    """Return the Earth rotation angle, in hours.

    Parameters
    ----------
    time : `~astropy.time.Time`, datetime or str
    ut1_utc : `~astropy.units.Quantity`, optional
        UT1 − UTC. Not needed if ``time`` is in UT1 or has ``delta_ut1_utc`` set;
        otherwise it comes from astropy's IERS table.
    """
    time, mask = _iers.with_ut1(time, ut1_utc)
    return _hour_angle(sidereal.rotation_angle(_iers.ut1_days(time)), mask)


def gmst(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    ut1_utc: u.Quantity | None = None,
) -> Longitude:
    """Return Greenwich mean sidereal time by the model's own formula, in hours.

    ``ut1_utc`` is as for `era`.
    """
    time, mask = _iers.with_ut1(time, ut1_utc)
    time, t, model = checked(time, model)
    return _hour_angle(_convention(model).mean(_iers.ut1_days(time), t), mask)


def gast(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    ut1_utc: u.Quantity | None = None,
    omega_terms: bool | None = None,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> Longitude:
    """Return Greenwich apparent sidereal time, in hours.

    The keywords are as for `terrestrial_matrix`.
    """
    time, mask = _iers.with_ut1(time, ut1_utc)
    time, t, model = checked(time, model)
    convention = _convention(model)
    offsets = pole_offsets(time, observed_pole, pole_dpsi, pole_deps)
    true = true_equator(model, t, offsets)
    angle = convention.apparent(_iers.ut1_days(time), true, _node_terms(t, omega_terms))
    return _hour_angle(angle, either_mask(mask, offsets.mask))


def cio_locator(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    *,
    observed_pole: bool = False,
    pole_dpsi: u.Quantity = 0,
    pole_deps: u.Quantity = 0,
) -> u.Quantity:
    """Return s, which places the CIO on the equator of `cip`, in arcseconds."""
    time, t, model = checked(time, model)
    convention = _convention(model)
    offsets = pole_offsets(time, observed_pole, pole_dpsi, pole_deps)
    s = convention.cio_locator(true_equator(model, t, offsets))
    return as_angle(s, either_mask(mask_of(time), offsets.mask))


def _s_prime(model: Model, t: Array, amplitudes: object) -> tuple[Array, Mask]:
    convention = _convention(model)
    if amplitudes is None:
        return convention.tio_locator(t), None
    chandler, annual, mask = _iers.angle_pair(
        amplitudes, "wobble_amplitudes", "(Chandler, annual)"
    )
    return sidereal.tio_locator_1996(t, chandler, annual), mask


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
    time, t, model = checked(time, model)
    s_prime, mask = _s_prime(model, t, wobble_amplitudes)
    return as_angle(s_prime, either_mask(mask_of(time), mask))


def terrestrial_matrix(
    time: TimeLike,
    model: str | Model = DEFAULT_MODEL,
    route: Literal["equinox", "cio"] = "equinox",
    polar_motion: tuple[u.Quantity, u.Quantity] | None = None,
    *,
    ut1_utc: u.Quantity | None = None,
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
    time, mask = _iers.with_ut1(time, ut1_utc)
    time, t, model = checked(time, model)
    convention = _convention(model)
    offsets = pole_offsets(time, observed_pole, pole_dpsi, pole_deps)
    true, ut1 = true_equator(model, t, offsets), _iers.ut1_days(time)
    if route == "equinox":
        spin = convention.apparent(ut1, true, _node_terms(t, omega_terms))
    else:
        spin = sidereal.rotation_angle(ut1) - convention.origins(true)
    s_prime, s_mask = _s_prime(model, t, wobble_amplitudes)
    xp, yp, wobble_mask = _iers.wobble(time, polar_motion)
    common_shape(time=spin.shape, polar_motion=(xp + yp).shape)
    matrix = _to_ground(xp, yp, spin + s_prime) @ true.matrix
    return with_mask(matrix, either_mask(mask, offsets.mask, s_mask, wobble_mask), 2)


def _to_ground(xp: Array, yp: Array, spin: Array) -> Array:
    return product((1, -yp), (2, -xp), (3, spin))


def site_state(time: Time, location: EarthLocation) -> tuple[u.Quantity, u.Quantity]:
    """Return a site's GCRS position and velocity, with x, y, z on the last axis.

    Where a site is does not depend on the frame's theory, so this is always IAU2006.
    """
    t, convention = centuries(time), _convention(IAU2006)
    true = true_equator(IAU2006, t, NO_OFFSETS)
    spin = convention.apparent(_iers.ut1_days(time), true, np.ones(()))
    xp, yp, _ = _iers.wobble(time, None)
    to_ground = _to_ground(xp, yp, spin + convention.tio_locator(t)) @ true.matrix
    ground = np.stack([part.to_value(u.m) for part in location.geocentric], axis=-1)
    position = apply(transpose(to_ground), ground)
    velocity = _SPIN_RATE * np.cross(true.matrix[..., 2, :], position)
    return position << u.m, velocity << u.m / u.s
