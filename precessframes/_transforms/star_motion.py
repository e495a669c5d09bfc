"""Moving stars to a date, and carrying their motions from one frame to another."""

from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    FK4,
    FK5,
    ICRS,
    BaseCoordinateFrame,
    BaseRepresentation,
    CartesianRepresentation,
    FK4NoETerms,
)
from astropy.time import Time

from .._astrometry import space_motion
from .._astrometry.fk4 import fk4_to_fk5, fk5_to_fk4
from .._astrometry.route import Spherical
from .._astrometry.space_motion import Stars
from .._dates.scales import days_in
from .._numerics.blocks import blockwise
from .._numerics.constants import B1850, TROPICAL_CENTURY, Array, Number
from .._numerics.rotations import lon_lat
from .._numerics.vectors import ZERO, Vector, combine, dot, minus, scaled, unit
from .representations import as_spherical, has_proper_motion, like_spherical, masked

FK4_FRAMES = (FK4, FK4NoETerms)
B1950 = 2000 + 100 * (B1850 + TROPICAL_CENTURY)
# Radians. A star with no parallax stands so far away that none shows.
_NO_PARALLAX = 1e-20
# Radians. Over this arc a change of frame is linear, and rounding does not show.
_STEP = 2e-4
_YEAR = u.yr.to(u.s)


class Motion(NamedTuple):
    """Of one star or of several. A part is None for all, or NaN for some.

    Angles are in radians, rates per Julian year, and epochs Julian years of TT.
    """

    pmra: Any = None
    pmdec: Any = None
    parallax: Any = None
    # In km/s.
    rv: Any = None
    epoch: Any = None


def julian_years(date: Time) -> Array:
    whole, fraction = days_in(date, "tt")
    return 2000 + (whole + fraction) / 365.25


def is_a_catalogue_frame(cls: type[BaseCoordinateFrame]) -> bool:
    return cls in FK4_FRAMES or "obstime" not in cls.frame_attributes


def stars_of(data: BaseRepresentation, motion: Motion) -> Stars:
    """Return stars with zeros for what is missing."""
    return blockwise(_stars, *_parts(data, motion))


def _parts(data: BaseRepresentation, motion: Motion) -> list[Number]:
    parts = (data.lon.radian, data.lat.radian, *motion[:4])
    return [0.0 if x is None else x for x in parts]


def moved_in(
    frame: BaseCoordinateFrame, data: BaseRepresentation, motion: Motion, years: Number
) -> BaseCoordinateFrame:
    """Return stars so many years later in a barycentric frame that does not turn.

    Of all the steps' arrays only the positions leave the cache, which halves the time.
    """

    def position(years: Number, *parts: Number) -> Vector:
        stars = space_motion.moved(_stars(*parts), years)
        return scaled(_distance(stars, frame), stars.direction)

    return _with_position(frame, blockwise(position, years, *_parts(data, motion)))


def _stars(
    lon: Number, lat: Number, east: Number, north: Number, parallax: Number, rv: Number
) -> Stars:
    direction, motion = space_motion.from_angles(lon, lat, east, north)
    return space_motion.as_far_as_known(direction, motion, parallax, rv)


def placed(stars: Stars, frame: BaseCoordinateFrame) -> BaseCoordinateFrame:
    """Return stars in a frame, at their distances from its origin."""
    return _at(frame, stars.direction, _distance(stars, frame))


def _at(frame: BaseCoordinateFrame, direction: Vector, distance: Number) -> Any:
    return _with_position(frame, scaled(distance, direction))


def _with_position(frame: BaseCoordinateFrame, position: Vector) -> Any:
    xyz = np.broadcast_arrays(*position)
    data = CartesianRepresentation(*(x << u.au for x in xyz), copy=False)
    return frame.realize_frame(data)


def _vector(coord: BaseCoordinateFrame) -> Vector:
    position = coord.data.to_cartesian()
    x, y, z = (part.to_value(u.au) for part in (position.x, position.y, position.z))
    return x, y, z


def _distance(stars: Stars, frame: BaseCoordinateFrame) -> Number:
    distance = 1 / np.maximum(stars.parallax, _NO_PARALLAX)
    if is_a_catalogue_frame(type(frame)):
        return distance
    # The parallax gives the distance from the barycentre, and not from an observer.
    seen = _vector(_at(frame, stars.direction, distance).transform_to(ICRS()))
    return 2 * distance - np.sqrt(dot(seen, seen))


def carried(
    stars: Stars, start: BaseCoordinateFrame, end: BaseCoordinateFrame
) -> Stars:
    """Return stars in another frame, with the rates that their own motion has there.

    Both frames stand still at their dates. Parallaxes and radial velocities stay those
    at the barycentre.
    """
    if start.is_equivalent_frame(end):
        return stars
    distance = _distance(stars, start)
    speed = np.sqrt(dot(stars.motion, stars.motion))
    along = scaled(1 / np.where(speed > 0, speed, 1.0), stars.motion)

    def seen(arc: float) -> Vector:
        direction = combine(np.cos(arc), stars.direction, np.sin(arc), along)
        return unit(_vector(_at(start, direction, distance).transform_to(end)))

    change = minus(seen(_STEP), seen(-_STEP)) if np.any(speed) else ZERO
    motion = scaled(speed / (2 * np.sin(_STEP)), change)
    return stars._replace(direction=seen(0.0), motion=motion)


def _moved(stars: Stars, years: Number) -> Stars:
    return blockwise(space_motion.moved, stars, years)


def at_date(
    stars: Stars, frame: BaseCoordinateFrame, epoch: Number, date: Number
) -> tuple[Stars, BaseCoordinateFrame]:
    """Return stars at a date, and the inertial frame that they are then in."""
    if isinstance(frame, FK4_FRAMES):
        stars = carried(stars, frame, FK4(obstime=frame.obstime))
        stars = fk4_to_fk5(_moved(stars, (B1950 - epoch) / TROPICAL_CENTURY))
        frame, epoch = FK5(), 2000.0
    elif not is_a_catalogue_frame(type(frame)):
        stars, frame = carried(stars, frame, ICRS()), ICRS()
    return _moved(stars, date - epoch), frame


def from_fk4(coord: BaseCoordinateFrame, is_star: bool) -> tuple[Any, Time | None]:
    """Return an FK4 place in the ICRS, with the epoch that it then has if it moves."""
    data = coord.data
    if not (is_star and has_proper_motion(data)):
        return coord.transform_to(ICRS()).data, None
    place, mask, motion_mask = as_spherical(data)
    assert place.proper_motion is not None
    east, north = (x * _YEAR for x in place.proper_motion)
    parallax = 0.0 if place.distance is None else u.au.to(u.m) / place.distance
    rv = 0.0 if place.radial_velocity is None else place.radial_velocity / 1000
    stars = _stars(place.lon, place.lat, east, north, parallax, rv)
    frame = coord.replicate_without_data()
    stars, frame = at_date(stars, frame, julian_years(coord.obstime), 2000.0)
    stars = carried(stars, frame, ICRS())
    east, north = (x / _YEAR for x in space_motion.proper_motion(stars))
    place = Spherical(*lon_lat(*stars.direction), (east, north), *place[3:])
    if place.distance is not None:
        place = place._replace(distance=u.au.to(u.m) / stars.parallax)
        place = place._replace(radial_velocity=1000 * stars.radial_velocity)
    return masked(like_spherical(place, data), mask, motion_mask), Time("J2000")


def in_fk4(
    stars: Stars, frame: BaseCoordinateFrame, date: Number, end: BaseCoordinateFrame
) -> Stars:
    """Return stars of a date in an FK4 frame, which turns against inertial ones."""
    stars = fk5_to_fk4(_moved(carried(stars, frame, FK5()), 2000.0 - date))
    stars = _moved(stars, (date - B1950) / TROPICAL_CENTURY)
    return carried(stars, FK4(obstime=end.obstime), end)


def motion_of(stars: Stars, before: Motion, epoch: Any) -> Motion:
    """Return the stars' motion, with what was missing ``before`` still missing."""
    pmra, pmdec, parallax, rv = (np.nan if x is None else x for x in before[:4])
    moves, is_near = np.isfinite(pmra + pmdec), np.asarray(parallax) > 0
    east, north = space_motion.proper_motion(stars)
    return Motion(
        np.where(moves, east, np.nan),
        np.where(moves, north, np.nan),
        np.where(is_near, stars.parallax, parallax),
        np.where(moves & is_near & np.isfinite(rv), stars.radial_velocity, rv),
        np.nan if epoch is None else epoch,
    )
