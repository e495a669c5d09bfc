"""The observer that a origin comes to at its dates."""

from .._models.sidereal import SPIN_RATE
from .._numerics.vectors import ZERO, Vector, cross, minus, plus, scaled
from .._orientation.axes import pseudo_earth_fixed, with_polar_motion
from .._orientation.dated_model import DatedModel
from .._orientation.dates import Instants
from .._theories.iau2006 import IAU2006
from .ephemeris import earth_at
from .light import Observer
from .origin import Origin


def observer_at(
    origin: Origin, instants: Instants, moving: bool, from_earth: bool
) -> Observer:
    """Return the observer of a origin near the Earth.

    With ``from_earth`` its position counts from the geocentre, which spares two
    observers of one date the rounding of an astronomical unit.
    """
    earth = instants.remember("earth", lambda: earth_at(instants.time, moving))
    position = ZERO if from_earth else earth.position
    from_sun, velocity = minus(earth.position, earth.sun), earth.velocity
    # As in astropy, velocities in a GCRS are from the geocentre whatever its obsgeovel.
    place, motion = origin.gcrs_observer or (None, None)
    rate = acceleration = None
    if origin.site is not None:
        place, motion, rate, acceleration = _site(origin.site, instants, moving)
    if place is not None and motion is not None:
        position, from_sun = plus(position, place), plus(from_sun, place)
        velocity = plus(velocity, motion)
    if earth.acceleration is None or earth.sun_velocity is None:
        return Observer(position, from_sun, velocity, None, None, None)
    rate = rate or ZERO
    return Observer(
        position,
        from_sun,
        velocity,
        rate if from_earth else plus(earth.velocity, rate),
        plus(minus(earth.velocity, earth.sun_velocity), rate),
        plus(earth.acceleration, acceleration or ZERO),
    )


def _site(
    site: Vector, instants: Instants, moving: bool
) -> tuple[Vector, Vector, Vector | None, Vector | None]:
    """Return a site's GCRS position and nominal velocity, and the true rates of both.

    Where a site is does not depend on the frame's theory, so this is always IAU2006.
    """
    dated = DatedModel(IAU2006, instants, moving=moving)
    spinning = pseudo_earth_fixed(dated, lenient=True)
    to_sky = with_polar_motion(dated, spinning).inverse()
    position = to_sky.apply(site)
    velocity = scaled(SPIN_RATE, cross(spinning.rows[2], position))
    if to_sky.spin is None:
        return position, velocity, None, None
    return (
        position,
        velocity,
        cross(to_sky.spin, position),
        cross(to_sky.spin, velocity),
    )
