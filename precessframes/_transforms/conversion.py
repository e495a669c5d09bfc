"""From the source's data to the result, for a typed position and a table alike."""

from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.time import Time

from .._astrometry.origin import site_of
from .._astropy.frames import given_attributes
from .._dates.copies import unmasked
from .._dates.delta_t import mjd_of
from .._dates.historical import with_tabulated_delta_t
from .._dates.leap_seconds import FIRST_UTC_DAY
from .._frames.base import OF_THE_MODEL, Terrestrial
from .._frames.ends import DATE_EXAMPLES, Ends, build_frames
from .._frames.names import find_frame
from .._frames.refraction import Air
from .._frames.request import Request
from .._input.wording import argument, no_effect
from . import star_motion
from .star_motion import FK4_FRAMES, Motion, is_a_catalogue_frame, julian_years

_OF_A_STAR = ("proper_motion", "parallax", "radial_velocity", "epoch")


class Converted(NamedTuple):
    coord: BaseCoordinateFrame
    # The target, with its dates as they were given.
    target: BaseCoordinateFrame
    # In the target, if it was asked for.
    motion: Motion


def as_state(components: list[u.Quantity]) -> CartesianRepresentation:
    """Return x, y and z, with their rates if there are six components."""
    rates = CartesianDifferential(*components[3:]) if components[3:] else None
    return CartesianRepresentation(*components[:3], differentials=rates)


def given_motion(
    request: Request, source: type[BaseCoordinateFrame], is_state: bool
) -> Motion:
    """Return what the request says of every star."""
    given = [argument(x) for x in _OF_A_STAR if getattr(request, x) is not None]
    if given and is_state:
        raise ValueError(
            f"{given[0]} is for a star's position, not for {argument('state')}"
        )
    if given and not is_a_catalogue_frame(source):
        raise ValueError(
            f"{given[0]} is for a catalogue place, with its origin at the barycentre, "
            f"not for {source.__name__}"
        )
    motion = Motion()
    if request.proper_motion is not None:
        motion = Motion(*request.proper_motion.to_value(u.rad / u.yr))
    if request.parallax is not None and request.parallax <= 0:
        raise no_effect("parallax", "it is not positive")
    if request.parallax is not None:
        motion = motion._replace(parallax=request.parallax.to_value(u.rad))
    if request.radial_velocity is not None:
        motion = motion._replace(rv=request.radial_velocity.to_value(u.km / u.s))
    if request.epoch is not None:
        motion = motion._replace(epoch=years_of(request, request.date("epoch")))
    return motion


def years_of(request: Request, date: Time) -> Any:
    return julian_years(request.with_delta_t(unmasked(date)))


def refuse_unused_motion(request: Request, motion: Motion, source: type) -> None:
    """Refuse the arguments that are idle without another part of the motion."""
    if request.with_motion:
        return
    if motion.pmra is None and request.epoch is not None and source not in FK4_FRAMES:
        raise no_effect("epoch", "there is no proper motion")
    if request.radial_velocity is not None and motion.pmra is None:
        raise no_effect("radial_velocity", "there is no proper motion")
    if request.radial_velocity is not None and motion.parallax is None:
        raise no_effect("radial_velocity", "there is no parallax")


def frames_of(
    request: Request, ends: Ends, moves: bool = False
) -> tuple[BaseCoordinateFrame, BaseCoordinateFrame, BaseCoordinateFrame]:
    """Return the two frames to transform between, and the target as it was given."""
    source, target = build_frames(request, ends, moves)
    if request.delta_t is not None and not any(map(_needs_ut1, (source, target))):
        request.refuse_idle("delta_t", "neither frame needs UT1")
    return _dated(source, request), _dated(target, request), target


def convert(
    request: Request, ends: Ends, data: BaseRepresentation, motion: Motion
) -> Converted:
    """Transform positions. Stars with a proper motion move to the request's date."""
    moves = motion.pmra is not None
    start, end, target = frames_of(request, ends, moves)
    if ends.source.air:
        data = _refracted(
            start.realize_frame(data), ends.source.air, is_undone=True
        ).data
    if moves:
        coord, _, motion = _with_motion(request, start, end, data, motion)
    else:
        coord = _at_rest(ends, start, end, data, motion)
    if ends.target.air:
        coord = _refracted(coord, ends.target.air, is_undone=False)
    return Converted(coord, target, motion)


def _refracted(
    coord: BaseCoordinateFrame, air: Air, is_undone: bool
) -> BaseCoordinateFrame:
    frame = coord.replicate_without_data()
    shared = {x: getattr(frame, x) for x in ("obstime", "location", *OF_THE_MODEL)}
    direction = coord.data.without_differentials().represent_as(
        UnitSphericalRepresentation
    )
    seen = frame.realize_frame(direction).transform_to(
        find_frame("horizontal").cls(**shared)
    )
    bent = air.bend(seen.data, is_undone).represent_as(UnitSphericalRepresentation)
    result = (
        seen.realize_frame(bent)
        .transform_to(frame)
        .data.represent_as(UnitSphericalRepresentation)
    )
    if not isinstance(coord.data, UnitSphericalRepresentation):
        result = SphericalRepresentation(result.lon, result.lat, coord.data.norm())
    return frame.realize_frame(result)


def _at_rest(
    ends: Ends,
    start: BaseCoordinateFrame,
    end: BaseCoordinateFrame,
    data: BaseRepresentation,
    motion: Motion,
) -> BaseCoordinateFrame:
    observed = ends.observed
    if isinstance(start, FK4_FRAMES) and not ends.is_result:
        observed = julian_years(start.obstime) if motion.epoch is None else motion.epoch
    if not (isinstance(start, FK4_FRAMES) and _is_observed_at(start, observed)):
        start = _observed_at(start, observed)
    if isinstance(end, FK4_FRAMES) and end.is_frame_attr_default("obstime"):
        end = _observed_at(end, observed)
    if motion.parallax is None or hasattr(data, "distance"):
        coord = start.realize_frame(data)
    else:
        coord = star_motion.placed(star_motion.stars_of(data, motion), start)
    fk4_ends = isinstance(start, FK4_FRAMES) + isinstance(end, FK4_FRAMES)
    if fk4_ends == 1 or (fk4_ends and (observed is None or data.differentials)):
        # Else astropy would take the other frame's obstime for FK4's own.
        coord = coord.transform_to(ICRS())
    return coord.transform_to(end)


def _is_observed_at(frame: BaseCoordinateFrame, years: Any) -> bool:
    """J1950 and B1950 are two hours apart, in which FK4 turns by 1 µas."""
    return years is None or bool(
        np.all(abs(julian_years(frame.obstime) - years) < 3e-4)
    )


def _observed_at(frame: BaseCoordinateFrame, years: Any) -> BaseCoordinateFrame:
    """FK4 turns slowly against the ICRS, so it matters when a star was seen."""
    if years is None or not isinstance(frame, FK4_FRAMES):
        return frame
    return frame.replicate_without_data(obstime=Time(years, format="jyear"))


def _with_motion(
    request: Request,
    start: BaseCoordinateFrame,
    end: BaseCoordinateFrame,
    data: BaseRepresentation,
    motion: Motion,
) -> Converted:
    if request.obstime is None and not request.with_motion:
        raise ValueError(
            f"{argument('proper_motion')} needs {argument('obstime')}: {DATE_EXAMPLES}"
        )
    epoch = _usual_epoch(request, start, end) if motion.epoch is None else motion.epoch
    date = epoch
    if request.obstime is not None:
        date = years_of(request, request.date("obstime"))
    is_fk4 = isinstance(start, FK4_FRAMES) or isinstance(end, FK4_FRAMES)
    if is_a_catalogue_frame(type(start)) and not (is_fk4 or request.with_motion):
        coord = star_motion.moved_in(start, data, motion, date - epoch)
        return Converted(coord.transform_to(end), end, motion)
    stars, frame = star_motion.stars_of(data, motion), start
    if epoch is not None:
        stars, frame = star_motion.at_date(stars, start, epoch, date)
    if isinstance(end, FK4_FRAMES):
        stars, frame = star_motion.in_fk4(stars, frame, date, end), end
    coord = star_motion.placed(stars, frame).transform_to(end)
    if request.with_motion:
        moves = np.isfinite(motion.pmra + motion.pmdec)
        years = None if epoch is None else np.where(moves, date, epoch)
        stars = star_motion.carried(stars, frame, end)
        motion = star_motion.motion_of(stars, motion, years)
    return Converted(coord, end, motion)


def _usual_epoch(
    request: Request, start: BaseCoordinateFrame, end: BaseCoordinateFrame
) -> Any:
    """Return the epoch of a position that has none, if the transform needs one."""
    if isinstance(start, FK4_FRAMES):
        return julian_years(start.obstime)
    if request.obstime is None and not isinstance(end, FK4_FRAMES):
        return None
    raise unknown_epoch()


def unknown_epoch() -> ValueError:
    return ValueError(
        "a proper motion needs the epoch of its position; write "
        f"{argument('epoch', 'J2000')} for most catalogues, or "
        f"{argument('epoch', 'J2016')} for Gaia DR3"
    )


def _dated(frame: BaseCoordinateFrame, request: Request) -> BaseCoordinateFrame:
    """Return a frame whose dates carry ΔT, where that has a bearing."""
    if request.delta_t is None:
        date = _dates(frame).get("obstime")
        # The user's numbers are not from astropy's ephemeris, or its ΔT.
        if date is None or (carrying := with_tabulated_delta_t(date)) is date:
            return frame
        return frame.replicate_without_data(obstime=carrying)
    dates = {
        name: request.with_delta_t(date)
        for name, date in _dates(frame).items()
        if name == "obstime" or _is_ut1(date)
    }
    return frame.replicate_without_data(**dates)


def _dates(frame: BaseCoordinateFrame) -> dict[str, Time]:
    return {k: x for k, x in given_attributes(frame).items() if isinstance(x, Time)}


def _needs_ut1(frame: BaseCoordinateFrame) -> bool:
    rotates = isinstance(frame, Terrestrial) or _has_site(frame)
    return rotates or any(map(_is_ut1, _dates(frame).values()))


def _has_site(frame: BaseCoordinateFrame) -> bool:
    location = getattr(frame, "location", None)
    return location is not None and site_of(location) is not None


def _is_ut1(date: Time) -> bool:
    is_early = date.scale == "utc" and np.any(mjd_of(date) < FIRST_UTC_DAY)
    return bool(is_early or date.scale == "ut1")
