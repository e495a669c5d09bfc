"""The position and motion of an origin at its dates."""

from typing import NamedTuple

from .._models.sidereal import SPIN_RATE
from .._numerics.vectors import ZERO, Vector, cross, minus, plus, scaled
from .._orientation.axes import pseudo_earth_fixed, with_polar_motion
from .._orientation.dated_model import DatedModel
from .._orientation.dates import Dates
from .._theories.iau2006 import IAU2006
from .ephemeris import earth_at
from .light import Observer
from .origin import Origin


class _FromGeocentre(NamedTuple):
    """An observer in the GCRS: what aberration takes, and the true rates of that."""

    position: Vector
    velocity: Vector
    position_rate: Vector = ZERO
    acceleration: Vector = ZERO


def observer_at(
    origin: Origin, dates: Dates, rates: bool, from_earth: bool
) -> Observer:
    """Return the observer at an origin near the Earth.

    With ``from_earth`` its position counts from the geocentre, which spares two
    observers of one date the rounding of an astronomical unit.
    """
    earth = dates.remember("earth", lambda: earth_at(dates.time, rates))
    position = ZERO if from_earth else earth.position
    from_sun, velocity = minus(earth.position, earth.sun), earth.velocity
    local = _from_geocentre(origin, dates, rates)
    if local is not None:
        position = plus(position, local.position)
        from_sun = plus(from_sun, local.position)
        velocity = plus(velocity, local.velocity)
    if earth.acceleration is None or earth.sun_velocity is None:
        return Observer(position, from_sun, velocity)
    rate = ZERO if local is None else local.position_rate
    acceleration = ZERO if local is None else local.acceleration
    return Observer(
        position,
        from_sun,
        velocity,
        position_rate=rate if from_earth else plus(earth.velocity, rate),
        from_sun_rate=plus(minus(earth.velocity, earth.sun_velocity), rate),
        acceleration=plus(earth.acceleration, acceleration),
    )


def _from_geocentre(origin: Origin, dates: Dates, rates: bool) -> _FromGeocentre | None:
    if origin.site is not None:
        return _site(origin.site, dates, rates)
    if origin.gcrs_observer is not None:
        # As in astropy, velocities in a GCRS are geocentric whatever its obsgeovel.
        return _FromGeocentre(*origin.gcrs_observer)
    return None


def _site(site: Vector, dates: Dates, rates: bool) -> _FromGeocentre:
    """Where a site is does not depend on the frame's theory, so IAU2006 places it."""
    dated = DatedModel(IAU2006, dates, rates=rates)
    to_tirs = pseudo_earth_fixed(dated, lenient=True)
    to_gcrs = with_polar_motion(dated, to_tirs).inverse()
    position = to_gcrs.apply(site)
    velocity = scaled(SPIN_RATE, cross(to_tirs.rows[2], position))
    if to_gcrs.spin is None:
        return _FromGeocentre(position, velocity)
    position_rate = cross(to_gcrs.spin, position)
    acceleration = cross(to_gcrs.spin, velocity)
    return _FromGeocentre(position, velocity, position_rate, acceleration)
