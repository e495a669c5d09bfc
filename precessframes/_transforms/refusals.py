"""The transforms that have two likely readings. Each error offers both."""

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    CartesianRepresentation,
    SkyOffsetFrame,
    get_body_barycentric,
)
from astropy.time import Time

from .._astrometry.origin import BARYCENTRE
from .._astrometry.route import SOLAR_SYSTEM
from .._astropy.assumptions import assumption_error
from .._astropy.callers import is_comparing, requests_are_seen, searches_are_seen
from .._astropy.default_dates import defaults_are_known
from .._dates.scales import in_scale, same_instants
from .._frames.base import FrameDefinition
from .._input.wording import advice, argument
from .._numerics.constants import SECONDS_PER_DAY
from .context import SATELLITES, End, TransformContext, given_date
from .old_bodies import refuse_astropys_delta_t
from .planning import as_geometric, plan_route, stays_terrestrial
from .representations import has_proper_motion, has_whole_velocity, is_direction
from .star_motion import is_a_catalogue_frame

# Days. In this time the Earth moves 9 mm.
NO_DELAY = 0.3e-6 / SECONDS_PER_DAY
# The Sun at times passes close to the barycentre. A position this near it is the Sun's.
_THE_SUN = 1000 * u.km
_J2000 = Time("J2000", scale="tt")


def refuse_what_is_in_doubt(context: TransformContext) -> None:
    _refuse_what_cannot_be_seen(context)
    for end in context.ends:
        _require_date_of_axes(context, end)
    _require_date_of_origin(context)
    if context.compares:
        _refuse_changed_catalogue(context)
        _refuse_unmoved_catalogue(context)
    if not context.any_within(SOLAR_SYSTEM):
        return
    _refuse_new_obstime(context)
    _refuse_step_to_the_barycentre(context)
    _refuse_step_from_the_barycentre(context)
    _refuse_lost_site(context)
    _refuse_part_of_a_velocity(context)
    refuse_astropys_delta_t(context)


def _refuse_what_cannot_be_seen(context: TransformContext) -> None:
    """Without the trials, what was inherited or left out looks as if written."""
    source, target = context.ends
    if not defaults_are_known.holds():
        dates = (
            end.given_date(x) for end in context.ends for x in ("obstime", "equinox")
        )
        if any(x is not None and same_instants(x, _J2000) for x in dates):
            raise assumption_error(defaults_are_known.statement)
    may_be_catalogue = target.written.has_data and not context.compares
    is_merged = may_be_catalogue and any(
        map(context.inherits, target.frame.frame_attributes)
    )
    if is_merged and not searches_are_seen.holds():
        raise assumption_error(searches_are_seen.statement)
    is_unseen = context.request is not None and context.request.written is None
    if requests_are_seen.holds() and not is_unseen:
        return
    definition = target.definition
    may_move = source.origin.obstime is None and target.origin.obstime is not None
    may_move = may_move and context.any_between(SOLAR_SYSTEM)
    if (
        (definition.is_frozen and target.is_ours)
        or definition.pole.given is not None
        or (target.site_attributes and target.origin.is_off_centre)
        or is_comparing()
        or (may_move and has_proper_motion(context.data))
    ):
        raise assumption_error(requests_are_seen.statement)


def _require_date_of_axes(context: TransformContext, end: End) -> None:
    definition = end.definition
    if definition.axes is None or definition.axes.needs == "nothing":
        return
    if end.origin.obstime is None:
        _require_equinox(context, end)
    elif end.given_date() is None:
        is_fixed = (
            definition.is_frozen and definition.model._matrices.moving_tie is None
        )
        if not (is_fixed or _stays_on_the_earth(context)):
            raise _no_date(end, "obstime")


def _require_equinox(context: TransformContext, end: End) -> None:
    if end.given_date("equinox") is not None:
        return
    axes = end.definition.axes
    # The mean axes of J2000 are a frame that people mean, unless they gave a date.
    if axes is None or axes.needs != "precession":
        raise _no_date(end, "equinox")
    if context.compares and end is context.target:
        return
    obstime = context.skycoord_obstime()
    if obstime is not None and not same_instants(obstime, end.frame.equinox):
        raise _no_date(end, "equinox")


def _stays_on_the_earth(context: TransformContext) -> bool:
    """Return whether neither the Earth's rotation nor its polar motion comes in."""
    source, target = context.source.definition, context.target.definition
    if source.axes is None or target.axes is None:
        return False
    if source.axes.from_itrs is not target.axes.from_itrs:
        return False
    if not context.any_between(SATELLITES):
        source, target = as_geometric(source), as_geometric(target)
    return stays_terrestrial(source, target)


def _require_date_of_origin(context: TransformContext) -> None:
    source, target = context.ends
    observed = [end for end in context.ends if end.origin.obstime is not None]
    if not observed or observed[0].given_date() is not None:
        return
    if source.origin.coincides(target.origin) or _stays_on_the_earth(context):
        return
    has_aberration = any(end.origin.kind == "apparent" for end in observed)
    if has_aberration or (context.data is not None and not is_direction(context.data)):
        raise _no_date(observed[-1], "obstime")


def _no_date(end: End, name: str) -> ValueError:
    other = "equinox" if name == "obstime" else "obstime"
    default = end.origin.obstime if name == "obstime" else end.frame.equinox
    return ValueError(
        f"{end.name} was given no {name}, and {other} does not date it; write "
        f"{name}=<your date>, or {name}='{default}' if that is meant"
    )


def _refuse_changed_catalogue(context: TransformContext) -> None:
    """A search merges our attributes into a catalogue that lies beyond this edge."""
    request = context.request
    assert request is not None
    assert request.written is not None
    if request.written is context.target.written:
        return
    for name in ("equinox", "obstime"):
        if name not in request.written.frame_attributes:
            continue
        own, merged = getattr(request.written, name), getattr(request.merged, name)
        if own is not None and not same_instants(own, merged):
            raise ValueError(
                f"astropy would search this {request.target_class.__name__} catalogue "
                f"as if it had the other coordinate's {name}; give the catalogue "
                f"{name}='{own}', or search its .icrs"
            )


def _refuse_unmoved_catalogue(context: TransformContext) -> None:
    """astropy transforms one side of a comparison, so the other's stars stay put."""
    request, date = context.request, context.source.given_date()
    assert request is not None
    assert request.written is not None
    stars = request.written
    if date is None or not has_proper_motion(stars.data):
        return
    if not is_a_catalogue_frame(type(stars)) or context.source.origin.obstime is None:
        return
    if request.other is not None:
        epoch = request.other.obstime
        if epoch is None or same_instants(epoch, date, NO_DELAY):
            return
    raise ValueError(
        f"these {type(stars).__name__} stars have proper motions, and would be "
        "compared unmoved with a place of date; to move them, first write "
        "stars.transform_to(place); to leave them, compare them with place.icrs"
    )


def _refuse_new_obstime(context: TransformContext) -> None:
    """Nothing but a star is moved."""
    source, target = context.ends
    start, end = source.origin.obstime, target.origin.obstime
    request = context.request
    # astropy's steps before or after ours may be about the Sun, at dates of their own.
    if request is not None and _is_dated_beyond(context.first, source):
        start = _date_beyond(context.first, context.first)
    if request is not None and _is_dated_beyond(request.written, target):
        end = _date_beyond(request.merged, request.written)
    if start is None or end is None or same_instants(start, end, NO_DELAY):
        return
    is_near = source.origin.is_of_earth and context.any_within(SATELLITES)
    for_axes = ""
    if target.has("fixed_equinox"):
        for_axes = f", with {argument('fixed_equinox')} for the axes of another date"
    raise ValueError(
        f"from {source.name} to {target.name} the date changes, and nothing moves a "
        f"{'satellite' if is_near else 'solar-system body'} to it; give both frames "
        f"the same {argument('obstime').rstrip('=')}{for_axes}; or, to leave it where "
        f"it was against the barycentre, {_by_the_icrs()}"
    )


def _is_dated_beyond(frame: BaseCoordinateFrame | None, end: End) -> bool:
    if frame is None or type(frame) is type(end.frame):
        return False
    return not (isinstance(frame, SkyOffsetFrame) or is_a_catalogue_frame(type(frame)))


def _date_beyond(
    frame: BaseCoordinateFrame, written: BaseCoordinateFrame
) -> Time | None:
    date = given_date(frame, written, "obstime")
    if date is None and getattr(frame, "obstime", None) is not None:
        raise ValueError(
            f"{type(written).__name__} was given no obstime, so astropy would take its "
            f"default; write obstime=<your date>, or obstime='{frame.obstime}' if that "
            "is meant"
        )
    return date


def _by_the_icrs() -> str:
    return advice("go by .icrs", f"go by {argument('to', 'ICRS')} in two steps")


def _refuse_step_to_the_barycentre(context: TransformContext) -> None:
    source, target = context.ends
    if not (source.origin.is_of_earth and _is_barycentric_of_date(target)):
        return
    frames = f"Geocentric{target.name}"
    if not context.any_within(SATELLITES):
        frames = f"Astrometric{target.name} or {frames}"
    site = " and site" if source.origin.is_off_centre else ""
    stay = advice(
        f"write {frames} with the source's obstime{site}, and fixed_equinox in place "
        "of equinox",
        f"write {argument('to', f'Geocentric{target.name}')}, with "
        f"{argument('fixed_equinox')} for the axes of another date",
    )
    raise ValueError(
        f"{target.name} has its origin at the barycentre, and this position is in the "
        f"solar system; to see it from the Earth, {stay}; if the barycentre is meant, "
        + _by_the_icrs()
    )


def _is_barycentric_of_date(end: End) -> bool:
    return end.is_ours and end.origin.kind == "barycentric"


def _refuse_step_from_the_barycentre(context: TransformContext) -> None:
    source, target = context.ends
    if source.origin.kind != "barycentric" or not target.origin.is_of_earth:
        return
    if not is_a_catalogue_frame(type(context.first)) and not source.is_ours:
        return
    is_satellite = context.any_within(SATELLITES) and _has_more_than_the_sun(context)
    if not (is_satellite or source.is_ours):
        return
    instead = f"Geocentric{source.name}" if source.is_ours else "GCRS"
    by_the_icrs = _by_the_icrs()
    if is_satellite:
        by_the_icrs = "in Python go by .icrs.transform_to(GCRS(obstime=<the date>))"
    raise ValueError(
        f"{type(context.first).__name__} has its origin at the barycentre, and this "
        "position is in the solar system; if it is from the Earth, write "
        f"{advice(f'{instead} with obstime', argument('frame', instead))}; if the "
        f"barycentre is meant, {by_the_icrs}"
    )


def _has_more_than_the_sun(context: TransformContext) -> bool:
    """Return whether a position near the barycentre is anything but the Sun's."""
    obstime, data = context.target.origin.obstime, context.data
    assert data is not None
    position = data.without_differentials().to_cartesian().unmasked
    icrs = FrameDefinition(BARYCENTRE)
    rotation = plan_route(context.source.definition, icrs, rates=False)[0].enter
    if rotation is not None:
        position = position.transform(rotation.matrix())
    sun = get_body_barycentric("sun", in_scale(obstime, "tdb"))
    is_the_sun = (position - sun).norm() < _THE_SUN
    return bool(np.any((context.distances <= SATELLITES) & ~is_the_sun))


def _refuse_lost_site(context: TransformContext) -> None:
    source, target = context.ends
    if not source.origin.is_off_centre or source.definition.is_geometric:
        return
    if context.compares or not target.is_ours or not target.site_attributes:
        return
    if target.origin.is_off_centre or not target.left_out("location"):
        return
    if context.any_between(SATELLITES, SOLAR_SYSTEM):
        raise ValueError(
            f"this solar-system body is seen from a site, and {target.name} was given "
            "none; to stay there write location=<the site>, or for the geocentre, "
            "location=None"
        )


def _refuse_part_of_a_velocity(context: TransformContext) -> None:
    source, target = context.ends
    data = context.data
    if data is None or not data.differentials or has_whole_velocity(data):
        return
    if not source.origin.is_of_earth:
        return
    is_cartesian = target.frame.default_representation is CartesianRepresentation
    if is_cartesian or not source.origin.same_place(target.origin):
        raise ValueError(
            f"a velocity in {target.name} needs the rates of both angles and of the "
            "range, and some are missing; give all three, or for the position alone, "
            "give none"
        )
