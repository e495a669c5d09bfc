"""The position and motion of an origin at its dates."""

from typing import NamedTuple

import numpy as np

from .._models.model import Model
from .._models.ranges import outside_range
from .._models.sidereal import SPIN_RATE
from .._numerics.vectors import ZERO, Vector, choose, cross, dot, minus, plus, scaled
from .._orientation.axes import earth_fixed
from .._orientation.dated_model import DatedModel, Pole
from .._orientation.dates import Dates
from .._theories.iau2006 import IAU2006
from .._theories.vondrak2011 import VONDRAK2011
from .ephemeris import Earth, earth_at
from .light import Observer
from .origin import Origin

# Metres, and metres a second. Between observers this close, the way through the
# barycentre moves a satellite by less than a centimetre.
_SAME_PLACE, _SAME_VELOCITY = 20.0, 0.02


class _FromGeocentre(NamedTuple):
    """An observer in the GCRS: what aberration takes, and the true rates of that."""

    position: Vector
    velocity: Vector
    position_rate: Vector = ZERO
    acceleration: Vector = ZERO


def observer_at(
    origin: Origin, dates: Dates, model: Model, rates: bool, from_earth: bool
) -> Observer:
    """Return the observer at any origin but the barycentre.

    With ``from_earth`` its position counts from the geocentre, which spares two
    observers of one date the rounding of an astronomical unit.
    """
    if Earth not in dates.cache_of_all_dates:
        dates.cache_of_all_dates[Earth] = earth_at(dates.time, rates)
    earth = dates.cache_of_all_dates[Earth]
    if origin.kind == "heliocentric":
        return Observer(earth.sun, ZERO, ZERO, earth.sun_velocity, is_apparent=False)
    is_apparent = origin.kind == "apparent"
    position = ZERO if from_earth else earth.position
    from_sun, velocity = minus(earth.position, earth.sun), earth.velocity
    local = _from_geocentre(origin, dates, model, rates)
    if local is not None:
        position = plus(position, local.position)
        from_sun = plus(from_sun, local.position)
        velocity = plus(velocity, local.velocity)
    if earth.acceleration is None or earth.sun_velocity is None:
        return Observer(position, from_sun, velocity, is_apparent=is_apparent)
    rate = ZERO if local is None else local.position_rate
    acceleration = ZERO if local is None else local.acceleration
    return Observer(
        position,
        from_sun,
        velocity,
        position_rate=rate if from_earth else plus(earth.velocity, rate),
        from_sun_rate=plus(minus(earth.velocity, earth.sun_velocity), rate),
        acceleration=plus(earth.acceleration, acceleration),
        is_apparent=is_apparent,
    )


def site_at(
    origin: Origin, dates: Dates, model: Model, pole: Pole, rates: bool
) -> Observer:
    """Return an observer as a mere place, by the link that look angles would take."""
    if origin.site is not None and model.sidereal_time is not None:
        local = _site_under(DatedModel(model, dates, pole, rates), origin.site)
    else:
        local = _from_geocentre(origin, dates, model, rates) or _FromGeocentre(
            ZERO, ZERO
        )
    return Observer(local.position, ZERO, ZERO, local.position_rate, is_apparent=False)


def is_one_observer(first: Origin, second: Origin) -> bool:
    """Return whether two origins of one date are in effect at the same place.

    That place may be given as a site for one, and as a GCRS's vectors for the other.
    """
    if first.gcrs_observer is None and second.gcrs_observer is None:
        return _is_within(first.site or ZERO, second.site or ZERO, _SAME_PLACE)
    assert first.obstime is not None
    dates, at_rest = Dates(first.obstime), _FromGeocentre(ZERO, ZERO)
    here, there = (
        _from_geocentre(origin, dates, IAU2006, False) or at_rest
        for origin in (first, second)
    )
    is_near = _is_within(here.position, there.position, _SAME_PLACE)
    return is_near and _is_within(here.velocity, there.velocity, _SAME_VELOCITY)


def _is_within(first: Vector, second: Vector, tolerance: float) -> bool:
    gap = minus(first, second)
    return bool(np.all(dot(gap, gap) <= tolerance**2))


def _from_geocentre(
    origin: Origin, dates: Dates, model: Model, rates: bool
) -> _FromGeocentre | None:
    if origin.site is not None:
        return _site(origin.site, dates, model, rates)
    if origin.gcrs_observer is not None:
        # As in astropy, velocities in a GCRS are geocentric whatever its obsgeovel.
        return _FromGeocentre(*origin.gcrs_observer)
    return None


def _site(site: Vector, dates: Dates, model: Model, rates: bool) -> _FromGeocentre:
    """Place a site by IAU2006: where it is does not depend on the frame's theory.

    Only for a frame that is meant for the years beyond does Vondrak2011 take over.
    """
    modern = _site_under(DatedModel(IAU2006, dates, rates=rates), site)
    if model.date_range == IAU2006.date_range:
        return modern
    is_beyond = outside_range(IAU2006, dates.t()) & ~outside_range(model, dates.t())
    if not is_beyond.any():
        return modern
    long_term = _site_under(DatedModel(VONDRAK2011, dates, rates=rates), site)
    pairs = zip(long_term, modern, strict=True)
    return _FromGeocentre(*(choose(is_beyond, *pair) for pair in pairs))


def _site_under(dated: DatedModel, site: Vector) -> _FromGeocentre:
    to_gcrs = earth_fixed(dated, lenient=True).inverse()
    position = to_gcrs.apply(site)
    velocity = scaled(SPIN_RATE, cross(dated.true_equator().pole, position))
    if to_gcrs.spin is None:
        return _FromGeocentre(position, velocity)
    position_rate = cross(to_gcrs.spin, position)
    acceleration = cross(to_gcrs.spin, velocity)
    return _FromGeocentre(position, velocity, position_rate, acceleration)
