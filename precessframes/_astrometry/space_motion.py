"""A star's straight flight, with the time that its light takes.

The catalogue's motion is what is seen. Stumpff (1985, A&A 144, 232) relates it to the
inertial velocity, which is constant. Lengths are in the star's first distance.
"""

from typing import NamedTuple

import numpy as np

from .._numerics.constants import Number
from .._numerics.rotations import lon_lat, sin_cos
from .._numerics.vectors import ZERO, Vector, choose, combine, dot, scaled

# Kilometres a second, and au in a Julian year.
LIGHT_SPEED = 299_792.458
_LIGHT_YEAR = LIGHT_SPEED * 86_400 * 365.25 / 149_597_870.7
# SOFA's bounds on a parallax, in radians: 0.5 µas, and that for about 1% of c.
_LEAST_PARALLAX = np.radians(5e-7 / 3600)
_LEAST_PER_MOTION = np.radians(326 / 3600)


class Stars(NamedTuple):
    """Directions and their rates, in radians and Julian years."""

    direction: Vector
    motion: Vector
    # Zero if it is not known.
    parallax: Number
    # In km/s.
    radial_velocity: Number


def _east_and_north(lon: Number, lat: Number) -> tuple[Vector, Vector, Vector]:
    """Return the direction too."""
    (sin_lon, cos_lon), (sin_lat, cos_lat) = sin_cos(lon), sin_cos(lat)
    return (
        (cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
        (-sin_lon, cos_lon, 0.0),
        (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
    )


def from_angles(
    lon: Number, lat: Number, pm_east: Number, pm_north: Number
) -> tuple[Vector, Vector]:
    """Return a direction and its rate."""
    direction, east, north = _east_and_north(lon, lat)
    return direction, combine(pm_east, east, pm_north, north)


def as_far_as_known(
    direction: Vector, motion: Vector, parallax: Number, rv: Number
) -> Stars:
    """Return stars with zeros for what is missing, or is of no use without the rest."""
    moves, is_near = np.isfinite(sum(motion)), np.asarray(parallax) > 0
    # A radial velocity tells nothing of the path without a distance.
    speed = np.where(moves & is_near & np.isfinite(rv), rv, 0.0)
    if not moves.all():
        motion = choose(moves, motion, ZERO)
    return Stars(direction, motion, np.where(is_near, parallax, 0.0), speed)


def proper_motion(stars: Stars) -> tuple[Number, Number]:
    """Return the rates in longitude, times the cosine of the latitude, and latitude."""
    _, east, north = _east_and_north(*lon_lat(*stars.direction))
    return dot(stars.motion, east), dot(stars.motion, north)


def least_parallax(motion: Number) -> Number:
    """Return the parallax of a star that has none, or one too small for its motion."""
    return np.maximum(_LEAST_PER_MOTION * motion, _LEAST_PARALLAX)


def moved(stars: Stars, years: Number) -> Stars:
    """Return the stars as they are seen so many years later."""
    squared_motion = dot(stars.motion, stars.motion)
    least = least_parallax(np.sqrt(squared_motion))
    light_time = 1 / (_LIGHT_YEAR * np.maximum(stars.parallax, least))
    # From here on, velocities are fractions of the speed of light.
    radial = stars.radial_velocity / LIGHT_SPEED
    across = squared_motion * light_time**2
    doppler = 2 / ((1 - radial) ** 2 + 1 + across)
    outward = 0.5 * doppler * (radial * (2 - radial) - across)
    velocity = combine(outward, stars.direction, doppler * light_time, stars.motion)
    squared = outward**2 + doppler**2 * across
    # The light that arrives then left after a flight f: |u + f v| = 1 + elapsed − f.
    elapsed = years / light_time
    half = 1 + elapsed + outward
    product = elapsed * (2 + elapsed)
    flight = product / (half + np.sqrt(half**2 - (1 - squared) * product))
    position = combine(1.0, stars.direction, flight, velocity)
    distance = np.sqrt(dot(position, position))
    direction = scaled(1 / distance, position)
    outward = dot(direction, velocity)
    doppler = 1 + outward
    rate = 1 / (doppler * distance * light_time)
    return Stars(
        direction,
        combine(rate, velocity, -rate * outward, direction),
        stars.parallax / distance,
        LIGHT_SPEED * (outward + squared / (np.sqrt(1 - squared) + 1)) / doppler,
    )
