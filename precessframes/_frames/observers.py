"""Changing the time or place of the observer, with the axes kept those of the ICRS.

Aberration, parallax and light deflection are astropy's, so that our frames agree
with GCRS and TETE.
"""

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    GCRS,
    ICRS,
    BaseCoordinateFrame,
    BaseRADecFrame,
    BaseRepresentation,
    CartesianRepresentation,
    EarthLocationAttribute,
    FunctionTransformWithFiniteDifference,
    TimeAttribute,
    UnitSphericalRepresentation,
    get_body_barycentric_posvel,
)
from astropy.time import Time

from .._dates import days_from_j2000, in_tt, no_idle_utc_warning, unbroadcast, unmasked
from ..earth._rotation import site_state
from .vectors import has_sky_motion, join_motion, masked, split_motion, unmask

# Days. Covers rounding between time scales; the Earth moves 13 µm in this time.
_SAME_INSTANT = 5e-15


class _Site(BaseRADecFrame):
    """GCRS axes at a site, which moves on when finite differences vary the time."""

    obstime = TimeAttribute()
    location = EarthLocationAttribute()


def same_observer(first: BaseCoordinateFrame, second: BaseCoordinateFrame) -> bool:
    """Return whether two of our frames, ICRS or GCRS differ by a rotation alone.

    Any other frame counts as a different observer from a geocentric one.
    """
    if not (_is_near_earth(first) and _is_near_earth(second)):
        return not (_is_near_earth(first) or _is_near_earth(second))
    if isinstance(first, GCRS) or isinstance(second, GCRS):
        same_place = _at_geocentre(first) and _at_geocentre(second)
    else:
        one, other = first.location, second.location
        same_place = one is other or bool(np.all(one == other))
    return same_place and _same_instants(first.obstime, second.obstime)


def _is_near_earth(frame: BaseCoordinateFrame) -> bool:
    return isinstance(frame, GCRS) or "fixed_equinox" in frame.frame_attributes


def _at_geocentre(frame: BaseCoordinateFrame) -> bool:
    if isinstance(frame, GCRS):
        return all(
            frame.is_frame_attr_default(name)
            or not getattr(frame, name).xyz.value.any()
            for name in ("obsgeoloc", "obsgeovel")
        )
    site = frame.location.value
    return not any(site[axis].any() for axis in "xyz")


def _same_instants(first: Time, second: Time) -> bool:
    if first is second:
        return True
    if first.scale != second.scale:
        first, second = in_tt(first), in_tt(second)
    (whole1, part1), (whole2, part2) = days_from_j2000(first), days_from_j2000(second)
    return bool(np.all(np.abs(whole1 - whole2 + (part1 - part2)) < _SAME_INSTANT))


def change_observer(
    data: BaseRepresentation, source: BaseCoordinateFrame, target: BaseCoordinateFrame
) -> BaseRepresentation:
    """Carry ``data`` from the observer of ``source`` to that of ``target``."""
    start, end = _observer(source), _observer(target)
    times = [frame.obstime for frame in (start, end) if not isinstance(frame, ICRS)]
    # astropy's aberration takes no masks.
    plain, *masks = unmask(data)
    no_distance = isinstance(data, UnitSphericalRepresentation) and has_sky_motion(data)
    with no_idle_utc_warning(*times):
        moved = (_move_sky_motion if no_distance else _move)(plain, start, end)
    return masked(moved, *masks)


def _move_sky_motion(
    data: BaseRepresentation, start: BaseCoordinateFrame, end: BaseCoordinateFrame
) -> BaseRepresentation:
    """Handle a radial velocity without a distance, which astropy cannot difference."""
    direction, radial = split_motion(data)
    if radial is not None:
        sky = _as_astropy(start).realize_frame(direction.without_differentials())
        line_of_sight = sky.transform_to(ICRS()).cartesian
        radial = radial + (_velocity(start) - _velocity(end)).dot(line_of_sight)
    return join_motion(_move(direction, start, end), data, radial)


def _observer(frame: BaseCoordinateFrame) -> BaseCoordinateFrame:
    if not _is_near_earth(frame):
        return ICRS()
    obstime = unmasked(unbroadcast(frame.obstime))
    if isinstance(frame, GCRS):
        return GCRS(
            obstime=obstime, obsgeoloc=frame.obsgeoloc, obsgeovel=frame.obsgeovel
        )
    if _at_geocentre(frame):
        return GCRS(obstime=obstime)
    return _Site(obstime=obstime, location=frame.location)


def _as_astropy(observer: BaseCoordinateFrame) -> BaseCoordinateFrame:
    if not isinstance(observer, _Site):
        return observer
    obstime = unbroadcast(observer.obstime)
    position, velocity = (
        CartesianRepresentation(vector, xyz_axis=-1, copy=False)
        for vector in site_state(obstime, observer.location)
    )
    return GCRS(obstime=obstime, obsgeoloc=position, obsgeovel=velocity)


def _move(
    data: BaseRepresentation, start: BaseCoordinateFrame, end: BaseCoordinateFrame
) -> BaseRepresentation:
    def move_positions(
        coord: BaseCoordinateFrame, frame: BaseCoordinateFrame
    ) -> BaseCoordinateFrame:
        seen = _as_astropy(coord).realize_frame(coord.data)
        return frame.realize_frame(seen.transform_to(_as_astropy(frame)).data)

    # Finite differences need positions and dates of one shape.
    if data.differentials:
        data = np.broadcast_to(
            data, np.broadcast_shapes(data.shape, start.shape, end.shape)
        )
    move = FunctionTransformWithFiniteDifference(move_positions, type(start), type(end))
    return move(start.realize_frame(data), end).data


def _velocity(observer: BaseCoordinateFrame) -> CartesianRepresentation:
    """Return the barycentric velocity that radial velocities are measured from."""
    if isinstance(observer, ICRS):
        return CartesianRepresentation([0, 0, 0] * u.km / u.s)
    _, earth = get_body_barycentric_posvel("earth", observer.obstime)
    # In astropy, a GCRS's velocities are from the geocentre whatever its obsgeovel.
    return (
        earth + _as_astropy(observer).obsgeovel
        if isinstance(observer, _Site)
        else earth
    )
