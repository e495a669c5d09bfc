"""A problem from a coordinate, or from two tables."""

from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.time import Time

from .._dates.copies import unmasked
from .._dates.formats import clock_readings
from .._dates.parsing import TimeLike, read_time
from .._dates.scales import same_instants
from .._frames.angles import angles_of
from .._frames.names import named_frame
from .._frames.spec import FrameSpec, at
from .._input.columns import shown
from .._numerics.constants import Array
from .._transforms.star_motion import (
    FK4_FRAMES,
    Motion,
    is_a_catalogue_frame,
    julian_years,
)
from .digits import LARGEST, Numbers, numbers_of, steps_of_angles, steps_of_floats
from .problem import Problem

MOST_POINTS = 1_000_000
# Beyond this a position is a star's, whose direction is what programs print.
_NEAREST_STAR = 0.1 * u.pc


def make_problem(
    source: FrameSpec,
    data: BaseRepresentation,
    motion: Motion,
    unit: u.UnitBase | None,
    dates: Time | None,
    got: Numbers,
    steps: Array | None = None,
    scale: str | None = None,
    **more: Any,
) -> Problem:
    """``steps`` are the source's last digits, if it was text."""
    if not 0 < data.size <= MOST_POINTS:
        raise ValueError(
            f"the source must have from 1 to the limit of {MOST_POINTS:,} points"
        )
    _check_result(got, unit)
    _check_tolerance(more.get("tolerance"), unit)
    if unit is not None and "s" in data.differentials:
        state = data.ravel().represent_as(
            CartesianRepresentation, CartesianDifferential
        )
        more["velocities"] = state.differentials["s"].d_xyz.to_value(u.km / u.s).T
    data = data.without_differentials().ravel()
    if dates is not None:
        dates = unmasked(dates).ravel()
        dates = dates[np.zeros(data.size, int)] if dates.size == 1 else dates
        dates = clock_readings(dates, scale) if scale == "gps" else dates
        scale = "gps" if scale == "gps" else dates.scale
    rounding = _rounding(source, data, unit, steps)
    problem = Problem(
        source, data, motion, unit, rounding, dates, scale or "utc", got=got, **more
    )
    is_known = np.isfinite(got.values).all(axis=0)
    if not is_known.any():
        raise ValueError("no row has a position on both sides")
    return (
        problem
        if is_known.all()
        else replace(problem.at(np.flatnonzero(is_known)), shape=(-1,))
    )


def _check_result(got: Numbers, unit: u.UnitBase | None) -> None:
    sizes = np.nan_to_num(abs(got.values))
    if np.any(sizes > LARGEST):
        raise ValueError(f"the other program's result has a number beyond {LARGEST:g}")
    if len(sizes) == 3 and unit is None:
        raise ValueError(
            "the source is a direction, so the other program's result must be two "
            "angles"
        )
    if len(sizes) == 3 and not sizes.any():
        raise ValueError(
            "the other program's result is at the origin; did that program fail?"
        )
    if len(sizes) == 2 and np.all((sizes.min(axis=0) > 90) | (sizes.max(axis=0) > 360)):
        raise ValueError(
            "the second angle of the other program's result is not in -90 to 90 "
            "degrees, in either order"
        )


def _check_tolerance(tolerance: Any, unit: u.UnitBase | None) -> None:
    kinds = (u.rad,) if unit is None else (u.rad, u.km)
    is_a_size = isinstance(tolerance, u.Quantity) and tolerance.isscalar
    if tolerance is not None and not (
        is_a_size
        and tolerance.unit.is_equivalent(kinds)
        and 0 < tolerance.value < LARGEST
    ):
        raise ValueError(
            "the tolerance must be a positive angle, or for a state a length, not "
            f"{shown(tolerance)}"
        )


def _rounding(
    source: FrameSpec,
    data: BaseRepresentation,
    unit: u.UnitBase | None,
    steps: Array | None,
) -> Array:
    """Return the angle by which each point may have been rounded.

    Whole numbers are taken to be exact, since no program prints a position so.
    """
    if unit is not None:
        values = data.to_cartesian().xyz.to_value(unit)
        steps = steps_of_floats(values) if steps is None else steps
        radii = np.maximum(
            np.linalg.norm(values.clip(-LARGEST, LARGEST), axis=0), 1e-30
        )
        rounding = np.linalg.norm(steps, axis=0) / radii
    else:
        values = np.array([data.lon.deg, data.lat.deg])
        is_in_hours = angles_of(source.cls).names[0] in ("ra", "ha")
        steps = steps_of_angles(values, is_in_hours) if steps is None else steps
        rounding = np.radians(np.hypot(steps[0] * np.cos(data.lat.radian), steps[1]))
    if not np.all(abs(values) < LARGEST) or (
        unit is not None and not values.any(axis=0).all()
    ):
        raise ValueError(
            "the source has a point that is not finite, or is at the origin"
        )
    is_whole = np.all(abs(values - np.rint(values)) < 1e-12) and np.all(steps >= 1)
    return rounding * (0 if is_whole else 0.5)


def problem_of_coord(
    source: SkyCoord | BaseCoordinateFrame,
    got: Any,
    obstime: TimeLike,
    location: EarthLocation | None,
    tolerance: u.Quantity | None,
) -> Problem:
    if not isinstance(source, SkyCoord | BaseCoordinateFrame) or not source.has_data:
        raise TypeError(f"source must be a SkyCoord, not {type(source).__name__}")
    if location is not None and not isinstance(location, EarthLocation):
        raise TypeError(f"location must be an EarthLocation, not {shown(location)}")
    coord = SkyCoord(source).ravel()
    dates = None if obstime is None else read_time(obstime, "obstime").ravel()
    if dates is not None and dates.size not in (1, coord.size):
        raise ValueError(
            f"the source has {coord.size:,} points, and obstime has {dates.size:,} "
            "dates"
        )
    size, rows = coord.size, _unmasked_rows(coord, dates)
    if rows is not None:
        coord, location = coord[rows].unmasked, at(location, rows, size)
        dates = None if dates is None else at(dates, rows, size)
    frame = named_frame(coord)
    data, unit = _position(coord.frame)
    is_a_star = unit is None and is_a_catalogue_frame(frame.cls)
    motion = _motion(coord) if is_a_star else Motion()
    if motion.parallax is not None:
        data = UnitSphericalRepresentation(data.lon, data.lat)
    numbers = numbers_of(got, size, unit is not None)
    return make_problem(
        frame if is_a_catalogue_frame(frame.cls) else frame.without("obstime"),
        data,
        motion,
        unit,
        _dates(coord, frame, motion, dates),
        numbers if rows is None else numbers.at(rows),
        location=frame.attributes.get("location") if location is None else location,
        tolerance=tolerance,
        shape=source.shape if rows is None else (-1,),
        rows=rows,
    )


def _unmasked_rows(coord: SkyCoord, dates: Time | None) -> np.ndarray | None:
    """Return None if that is all of them."""
    is_masked = np.broadcast_to(coord.mask, coord.shape)
    for date in (dates, coord.obstime):
        if date is not None:
            is_masked = is_masked | date.mask
    return np.flatnonzero(~is_masked) if is_masked.any() else None


def _dates(
    coord: SkyCoord, frame: FrameSpec, motion: Motion, given: Time | None
) -> Time | None:
    if is_a_catalogue_frame(frame.cls):
        is_an_epoch = motion.pmra is not None or frame.cls in FK4_FRAMES
        return coord.obstime if given is None and not is_an_epoch else given
    own = frame.attributes.get("obstime")
    if own is not None and given is not None and not same_instants(own, given):
        raise ValueError(
            "the source has an obstime of its own, which is another; leave out obstime="
        )
    return own if given is None else given


def _position(
    frame: BaseCoordinateFrame,
) -> tuple[BaseRepresentation, u.UnitBase | None]:
    """Return the data, and the unit of its lengths if it is a state."""
    data = frame.data.without_differentials()
    if isinstance(data, UnitSphericalRepresentation) or data.norm().unit == u.one:
        return data.represent_as(UnitSphericalRepresentation), None
    if np.all(data.norm() < _NEAREST_STAR):
        if isinstance(frame.data.differentials.get("s"), CartesianDifferential):
            return frame.data, data.norm().unit
        return data.represent_as(CartesianRepresentation), data.norm().unit
    return data.represent_as(SphericalRepresentation), None


def _motion(coord: SkyCoord) -> Motion:
    data, motion = coord.data, Motion()
    has_distance = (
        not isinstance(data, UnitSphericalRepresentation) and data.norm().unit != u.one
    )
    if has_distance:
        motion = Motion(parallax=(u.au / data.norm()).to_value(u.one))
    rates = data.differentials.get("s")
    if rates is None or rates.components == ("d_distance",):
        return motion
    if coord.obstime is None:
        raise ValueError(
            "the source has a proper motion but no epoch; give that as its own obstime"
        )
    pmra, pmdec = coord.proper_motion.to_value(u.rad / u.yr)
    has_speed = has_distance and len(rates.components) == 3
    speed = coord.radial_velocity.to_value(u.km / u.s) if has_speed else None
    return motion._replace(
        pmra=pmra, pmdec=pmdec, rv=speed, epoch=julian_years(coord.obstime)
    )
