"""Taking positions and velocities along a route: rotate, change observer, rotate.

A direction and its distance travel apart. At a gigaparsec, aberration alone sweeps a
source sideways at 10¹⁴ m/s, and a Cartesian velocity would drown the radial one.
"""

from typing import NamedTuple, TypeAlias, cast

import numpy as np

from .._numerics.constants import SECONDS_PER_DAY, Number
from .._numerics.rotations import lon_lat, sin_cos
from .._numerics.vectors import (
    ZERO,
    Rotation,
    Vector,
    choose,
    combine,
    dot,
    minus,
    plus,
    scaled,
)
from . import space_motion
from .light import LineOfSight, Observer, from_apparent, to_apparent

_SinCos: TypeAlias = tuple[Number, Number]
# Metres. Beyond this, a Cartesian velocity in rotating axes rounds off the radial one.
_FAR = 1e12
_AU = 149_597_870_700.0
# 1,000 au: beyond every known body of the solar system, and short of any star.
SOLAR_SYSTEM = 1000 * _AU
_YEAR = 365.25 * SECONDS_PER_DAY


class Cartesian(NamedTuple):
    position: Vector
    velocity: Vector | None


class Spherical(NamedTuple):
    """Angles in radians and a distance, with their rates. Unknown parts are None."""

    lon: Number
    lat: Number
    # In longitude times cos(latitude), and in latitude.
    proper_motion: tuple[Number, Number] | None = None
    distance: Number | None = None
    radial_velocity: Number | None = None


class Site(NamedTuple):
    """A site from the geocentre, and its velocity in space, in its own axes."""

    position: Vector
    velocity: Vector

    def opposite(self) -> "Site":
        return Site(scaled(-1, self.position), scaled(-1, self.velocity))


class Route(NamedTuple):
    """To the ICRS axes, from one observer to another, and to new axes.

    An observer of None is the barycentre, and a rotation of None is no rotation.
    """

    leave: Rotation | None = None
    start: Observer | None = None
    end: Observer | None = None
    enter: Rotation | None = None
    # For look angles: the site at that end.
    from_site: Site | None = None
    to_site: Site | None = None
    # The Julian years for which stars move on the way.
    years: Number | None = None

    @property
    def changes_origin(self) -> bool:
        parts = (self.start, self.end, self.from_site, self.to_site, self.years)
        return any(part is not None for part in parts)


def follow(
    place: Cartesian | Spherical, route: Route, as_spherical: bool
) -> Cartesian | Spherical:
    """Return the place at the end of the route, in the form asked for."""
    if isinstance(place, Cartesian):
        sight = _from_cartesian(*place)
    else:
        sight = _from_spherical(place)
    if route.from_site is not None:
        sight = _add_site(sight, route.from_site)
    sight = _rotate(route.leave, sight)
    if route.years is not None:
        sight = _change_observer(sight, route.start, None)
        sight = _change_observer(_later(sight, route.years), None, route.end)
    elif route.start is not None or route.end is not None:
        sight = _change_observer(sight, route.start, route.end)
    sight = _rotate(route.enter, sight)
    if route.to_site is not None:
        sight = _add_site(sight, route.to_site.opposite())
    return _to_spherical(sight) if as_spherical else _to_cartesian(sight)


def _rotate(rotation: Rotation | None, sight: LineOfSight) -> LineOfSight:
    if rotation is None:
        return sight
    direction, rate = rotation.apply_to_state(sight.direction, sight.direction_rate)
    return LineOfSight(direction, rate, sight.distance, sight.radial_velocity)


def _change_observer(
    sight: LineOfSight, start: Observer | None, end: Observer | None
) -> LineOfSight:
    if start is None and end is None:
        return sight
    if start is not None and start.is_apparent:
        sight = from_apparent(sight, start)
    (here, here_rate), (there, there_rate) = _state(start), _state(end)
    sight = _translate(sight, minus(here, there), minus(here_rate, there_rate))
    if end is not None and end.is_apparent:
        sight = to_apparent(sight, end)
    return sight


def _later(sight: LineOfSight, years: Number) -> LineOfSight:
    """Move stars, as seen from the barycentre. A body of the solar system stays."""
    direction, rate, distance, speed = sight
    assert rate is not None
    is_star = np.asarray(distance is None or distance > SOLAR_SYSTEM)
    parallax = 0.0 if distance is None else _AU / np.maximum(distance, SOLAR_SYSTEM)
    rv = np.nan if speed is None else speed / 1000
    stars = space_motion.as_far_as_known(direction, scaled(_YEAR, rate), parallax, rv)
    stars = space_motion.moved(stars, years)
    if distance is not None and speed is not None:
        distance = np.where(is_star, _AU / stars.parallax, distance)
        speed = np.where(
            is_star & np.isfinite(speed), 1000 * stars.radial_velocity, speed
        )
    moves = is_star & np.isfinite(dot(rate, rate))
    rate = choose(moves, scaled(1 / _YEAR, stars.motion), rate)
    return LineOfSight(choose(moves, stars.direction, direction), rate, distance, speed)


def _state(observer: Observer | None) -> tuple[Vector, Vector]:
    if observer is None:
        return ZERO, ZERO
    if observer.position_rate is None:
        return observer.position, ZERO
    return observer.position, observer.position_rate


def _translate(sight: LineOfSight, shift: Vector, shift_rate: Vector) -> LineOfSight:
    """Add a vector to the position. Without a distance there is no parallax."""
    if sight.distance is not None:
        position, velocity = _to_cartesian(sight)
        if velocity is not None:
            velocity = plus(velocity, shift_rate)
        return _from_cartesian(plus(position, shift), velocity)
    if sight.radial_velocity is None:
        return sight
    gained = dot(shift_rate, sight.direction)
    return sight._replace(radial_velocity=sight.radial_velocity + gained)


def _add_site(sight: LineOfSight, site: Site) -> LineOfSight:
    """Add a site to the position, in axes in which that site is at rest."""
    direction, rate, distance, radial_velocity = sight
    if distance is None:
        # A source so far does not rotate with these axes, so the site moves against it.
        return _translate(sight, *site)
    moved = _translate(sight, site.position, ZERO)
    is_far = distance > _FAR
    if rate is None or radial_velocity is None or not np.count_nonzero(is_far):
        return moved
    outward = radial_velocity * (distance + dot(direction, site.position))
    sideways = distance * dot(rate, site.position)
    length, rounded = cast(tuple[Number, Number], moved[2:])
    exact = (outward + sideways) / np.maximum(length, 1.0)
    return moved._replace(radial_velocity=np.where(is_far, exact, rounded))


def _east_and_north(lon: _SinCos, lat: _SinCos) -> tuple[Vector, Vector]:
    """Return the unit vectors towards growing longitude and latitude."""
    (sin_lon, cos_lon), (sin_lat, cos_lat) = lon, lat
    return (-sin_lon, cos_lon, 0.0), (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat)


def _from_spherical(place: Spherical) -> LineOfSight:
    lon, lat = sin_cos(place.lon), sin_cos(place.lat)
    (sin_lon, cos_lon), (sin_lat, cos_lat) = lon, lat
    direction = (cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    rate = None
    if place.proper_motion is not None:
        east, north = _east_and_north(lon, lat)
        rate = combine(place.proper_motion[0], east, place.proper_motion[1], north)
    return LineOfSight(direction, rate, place.distance, place.radial_velocity)


def _to_spherical(sight: LineOfSight) -> Spherical:
    lon, lat = lon_lat(*sight.direction)
    motion = None
    if sight.direction_rate is not None:
        east, north = _east_and_north(sin_cos(lon), sin_cos(lat))
        motion = dot(sight.direction_rate, east), dot(sight.direction_rate, north)
    return Spherical(lon, lat, motion, sight.distance, sight.radial_velocity)


def _from_cartesian(position: Vector, velocity: Vector | None) -> LineOfSight:
    distance = length = np.sqrt(dot(position, position))
    at_observer = distance == 0
    if np.count_nonzero(at_observer):
        # Such a source lies in the direction in which it is leaving.
        leaving = ZERO if velocity is None else velocity
        leaving = choose(dot(leaving, leaving) == 0, (1.0, 0.0, 0.0), leaving)
        position = choose(at_observer, leaving, position)
        length = np.sqrt(dot(position, position))
    direction = scaled(1 / length, position)
    if velocity is None:
        return LineOfSight(direction, None, distance, None)
    radial_velocity = dot(velocity, direction)
    rate = combine(1 / length, velocity, -radial_velocity / length, direction)
    return LineOfSight(direction, rate, distance, radial_velocity)


def _to_cartesian(sight: LineOfSight) -> Cartesian:
    direction, rate, distance, radial_velocity = sight
    assert distance is not None
    velocity = None
    if rate is not None and radial_velocity is not None:
        velocity = combine(distance, rate, radial_velocity, direction)
    return Cartesian(scaled(distance, direction), velocity)
