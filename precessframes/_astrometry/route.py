"""Carrying positions and velocities along a route: turn, change observer, turn.

A direction and its distance travel apart. At a gigaparsec, aberration alone sweeps a
source sideways at 10¹⁴ m/s, and a Cartesian velocity would drown the radial one.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from .._numerics.rotations import lon_lat, sin_cos
from .._numerics.vectors import (
    ZERO,
    Number,
    Rotation,
    Vector,
    choose,
    combine,
    dot,
    minus,
    plus,
    scaled,
)
from .light import LineOfSight, Observer, from_apparent, to_apparent

_SinCos: TypeAlias = tuple[Number, Number]


class Cartesian(NamedTuple):
    position: Vector
    velocity: Vector | None


class Spherical(NamedTuple):
    """Angles, their rates along and across the parallel, a distance and its rate."""

    lon: Number
    lat: Number
    along: Number = None
    across: Number = None
    distance: Number = None
    radial_velocity: Number = None


class Route(NamedTuple):
    """To the ICRS axes, from one observer to another, and to new axes.

    An observer of None is the barycentre, and a rotation of None no turn at all.
    """

    leave: Rotation | None = None
    start: Observer | None = None
    end: Observer | None = None
    enter: Rotation | None = None

    @property
    def changes_observer(self) -> bool:
        return self.start is not None or self.end is not None


def follow(
    place: Cartesian | Spherical, route: Route, polar: bool
) -> Cartesian | Spherical:
    """Return the place at the end of the route, in the form asked for."""
    if isinstance(place, Cartesian):
        sight = _sight(*_turn(route.leave, *place))
    else:
        direction, turning = _turn(route.leave, *_direction(place))
        sight = LineOfSight(direction, turning, place.distance, place.radial_velocity)
    if route.changes_observer:
        sight = _change_observer(sight, route.start, route.end)
    direction, turning = _turn(route.enter, sight.direction, sight.turning)
    sight = LineOfSight(direction, turning, sight.distance, sight.radial_velocity)
    return _polar(sight) if polar else _cartesian(sight)


def _turn(
    rotation: Rotation | None, vector: Vector, rate: Vector | None
) -> tuple[Vector, Vector | None]:
    return (vector, rate) if rotation is None else rotation.apply_to_state(vector, rate)


def _change_observer(
    sight: LineOfSight, start: Observer | None, end: Observer | None
) -> LineOfSight:
    if start is not None:
        sight = from_apparent(sight, start)
    (here, here_rate), (there, there_rate) = _state(start), _state(end)
    shift, shift_rate = minus(here, there), minus(here_rate, there_rate)
    if sight.distance is not None:
        position, velocity = _cartesian(sight)
        sight = _sight(plus(position, shift), velocity and plus(velocity, shift_rate))
    elif sight.radial_velocity is not None:
        gained = dot(shift_rate, sight.direction)
        sight = sight._replace(radial_velocity=sight.radial_velocity + gained)
    return sight if end is None else to_apparent(sight, end)


def _state(observer: Observer | None) -> tuple[Vector, Vector]:
    if observer is None:
        return ZERO, ZERO
    return observer.position, observer.position_rate or ZERO


def _local_axes(lon: _SinCos, lat: _SinCos) -> tuple[Vector, Vector]:
    """Return the unit vectors towards growing longitude and latitude."""
    (sin_lon, cos_lon), (sin_lat, cos_lat) = lon, lat
    return (-sin_lon, cos_lon, 0.0), (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat)


def _direction(place: Spherical) -> tuple[Vector, Vector | None]:
    sin_lon, cos_lon = lon = sin_cos(place.lon)
    sin_lat, cos_lat = lat = sin_cos(place.lat)
    direction = (cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    if place.along is None:
        return direction, None
    east, north = _local_axes(lon, lat)
    return direction, combine(place.along, east, place.across, north)


def _polar(sight: LineOfSight) -> Spherical:
    lon, lat = lon_lat(*sight.direction)
    along = across = None
    if sight.turning is not None:
        east, north = _local_axes(sin_cos(lon), sin_cos(lat))
        along, across = dot(sight.turning, east), dot(sight.turning, north)
    return Spherical(lon, lat, along, across, sight.distance, sight.radial_velocity)


def _cartesian(sight: LineOfSight) -> Cartesian:
    direction, turning, distance, radial_velocity = sight
    velocity = turning and combine(distance, turning, radial_velocity, direction)
    return Cartesian(scaled(distance, direction), velocity)


def _sight(position: Vector, velocity: Vector | None) -> LineOfSight:
    distance = length = np.sqrt(dot(position, position))
    if np.count_nonzero(at_observer := distance == 0):
        # Such a source lies in the direction in which it is leaving.
        leaving = velocity or ZERO
        leaving = choose(dot(leaving, leaving) == 0, (1.0, 0.0, 0.0), leaving)
        position = choose(at_observer, leaving, position)
        length = np.sqrt(dot(position, position))
    direction = scaled(1 / length, position)
    if velocity is None:
        return LineOfSight(direction, None, distance, None)
    radial_velocity = dot(velocity, direction)
    turning = combine(1 / length, velocity, -radial_velocity / length, direction)
    return LineOfSight(direction, turning, distance, radial_velocity)
