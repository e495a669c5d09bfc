"""A problem from a coordinate, or from two tables."""

from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    BaseRepresentation,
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
from .._frames.spec import FrameSpec
from .._input.columns import shown
from .._numerics.constants import Array
from .._transforms.star_motion import (
    FK4_FRAMES,
    Motion,
    is_a_catalogue_frame,
    julian_years,
)
from .digits import Numbers, numbers_of, steps_of_angles, steps_of_floats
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
    data = data.without_differentials().ravel()
    if not 0 < data.size <= MOST_POINTS:
        raise ValueError(
            f"the source must have from 1 to the limit of {MOST_POINTS:,} points"
        )
    if len(got.values) == 3 and unit is None:
        raise ValueError(
            "the source is a direction, so the other program's result must be two "
            "angles"
        )
    if len(got.values) == 2 and np.any(abs(got.values[1]) > 90):
        raise ValueError(
            "the second angle of the other program's result is not in -90 to 90 degrees"
        )
    tolerance = more.get("tolerance")
    if tolerance is not None:
        kinds = (u.rad, u.km) if unit is not None else (u.rad,)
        if not (
            isinstance(tolerance, u.Quantity)
            and tolerance.isscalar
            and tolerance.unit.is_equivalent(kinds)
            and tolerance > 0
        ):
            raise ValueError(
                "the tolerance must be a positive angle, or for a state a length, not "
                f"{shown(tolerance)}"
            )
    if dates is not None:
        dates = unmasked(dates).ravel()
        dates = dates[np.zeros(data.size, int)] if dates.size == 1 else dates
        dates = clock_readings(dates, scale) if scale == "gps" else dates
        scale = "gps" if scale == "gps" else dates.scale
    rounding = _rounding(source, data, unit, steps)
    return Problem(
        source, data, motion, unit, rounding, dates, scale or "utc", got=got, **more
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
        radii = np.maximum(np.linalg.norm(values, axis=0), 1e-300)
        rounding = np.linalg.norm(steps, axis=0) / radii
    else:
        values = np.array([data.lon.deg, data.lat.deg])
        is_in_hours = angles_of(source.cls).names[0] in ("ra", "ha")
        steps = steps_of_angles(values, is_in_hours) if steps is None else steps
        rounding = np.radians(np.hypot(steps[0] * np.cos(data.lat.radian), steps[1]))
    if not np.isfinite(values).all() or (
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
    if getattr(coord, "masked", False) and coord.mask.any():
        raise ValueError(
            "the source has masked points; leave them out, and those of got"
        )
    entry = named_frame(coord)
    own = dict(entry.attributes)
    data, unit = _position(coord.frame)
    motion = (
        _motion(coord) if unit is None and is_a_catalogue_frame(entry.cls) else Motion()
    )
    dates = None if obstime is None else read_time(obstime, "obstime")
    is_observed = not is_a_catalogue_frame(entry.cls)
    is_epoch = motion.pmra is not None or entry.cls in FK4_FRAMES
    own_date = (
        own.get("obstime") if is_observed else None if is_epoch else coord.obstime
    )
    if dates is not None and dates.size not in (1, coord.size):
        raise ValueError(
            f"the source has {coord.size:,} points, and obstime has {dates.size:,} "
            "dates"
        )
    if (
        is_observed
        and own_date is not None
        and dates is not None
        and not same_instants(own_date, dates.ravel())
    ):
        raise ValueError(
            "the source has an obstime of its own, which is another; leave out obstime="
        )
    if is_observed:
        own.pop("obstime", None)
    location = own.get("location") if location is None else location
    entry = replace(entry, attributes=own)
    if motion.parallax is not None:
        data = UnitSphericalRepresentation(data.lon, data.lat)
    numbers = numbers_of(got, coord.size, unit is not None)
    return make_problem(
        entry,
        data,
        motion,
        unit,
        own_date if dates is None else dates,
        numbers,
        location=location,
        tolerance=tolerance,
        shape=source.shape,
    )


def _position(
    frame: BaseCoordinateFrame,
) -> tuple[BaseRepresentation, u.UnitBase | None]:
    """Return the data, and the unit of its lengths if it is a state."""
    data = frame.data.without_differentials()
    if isinstance(data, UnitSphericalRepresentation) or data.norm().unit == u.one:
        return data.represent_as(UnitSphericalRepresentation), None
    if np.all(data.norm() < _NEAREST_STAR):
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
