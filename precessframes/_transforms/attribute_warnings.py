"""Warning of origins, dates and attributes that the user probably does not mean.

Three statements cover most of them: an origin or a date is one that the user did not
write, the date changes and the source is not moved to it, or a source near the Earth
changes its observer by way of the barycentre.

Each rule yields a sentence for what it finds: the cause, and what to write instead.
No rule changes a number.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import get_body_barycentric
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

from .._astrometry.origin import BARYCENTRE, Origin
from .._astropy.assumptions import disabled_checks_message, is_checking_assumption
from .._astropy.callers import is_comparing, requests_are_seen
from .._astropy.default_dates import defaults_are_known
from .._dates.scales import in_scale, same_instants
from .._frames.attributes import owner_of
from .._frames.base import OFFSET_NAMES, FrameDefinition
from .._input.warnings import FrameAttributeWarning, warn
from .._input.wording import advice, argument
from .._numerics.constants import SECONDS_PER_DAY
from .context import SATELLITES, SOLAR_SYSTEM, End, TransformContext
from .detours import changes_place, detour, seen_from
from .planning import plan_route, stays_terrestrial
from .representations import is_direction

# The Sun at times passes close to the barycentre. A position this near it is the Sun's.
_THE_SUN = 1000 * u.km
# Days. In this time the Earth moves 9 mm.
_NO_DELAY = 0.3e-6 / SECONDS_PER_DAY
# Arcseconds.
_UNNOTICED_MOTION = 1.0
_ICRS = FrameDefinition(BARYCENTRE)


def _axes_have_no_date(context: TransformContext) -> Iterator[str]:
    for end in context.ends:
        name = _date_of_axes(end)
        if name is None or not end.has_default_date(name):
            continue
        if stays_terrestrial(context.source.definition, context.target.definition):
            return
        # The mean axes of J2000 are a frame that people mean.
        if not _is_barycentric_mean(end):
            yield _no_date(end, name)


def _origin_has_no_date(context: TransformContext) -> Iterator[str]:
    source, target = context.ends
    observed = [end for end in context.ends if end.origin.obstime is not None]
    undated = [end for end in observed if end.has_default_date("obstime")]
    if not undated or source.origin.coincides(target.origin):
        return
    if len(undated) < len(observed):
        (end,) = undated
        matters = end.origin.kind == "apparent" or not is_direction(source.frame.data)
        if matters and not source.origin.same_time(target.origin):
            yield _no_date(end, "obstime")
            yield "The other frame's obstime differs, and the origin moves in between"
    elif context.any_within(SOLAR_SYSTEM) and not stays_terrestrial(
        source.definition, target.definition
    ):
        yield from (_no_date(end, "obstime") for end in undated)


def _obstime_is_taken_for_equinox(context: TransformContext) -> Iterator[str]:
    for end in context.ends:
        if not (_is_barycentric_mean(end) and end.has_default_date("equinox")):
            continue
        obstime = context.skycoord_obstime()
        if obstime is not None and not same_instants(obstime, end.frame.equinox):
            yield _no_date(end, "equinox")


def _frozen_axes_are_inherited(context: TransformContext) -> Iterator[str]:
    target = context.target
    if (
        context.merges
        and target.definition.is_frozen
        and target.left_out("fixed_equinox")
    ):
        value = _brief(target.frame.fixed_equinox)
        yield (
            f"{target.name} inherits fixed_equinox={value} "
            "from the source, so its axes are frozen at that date; write "
            "fixed_equinox=None for the axes of obstime, or give fixed_equinox to keep "
            "them"
        )


def _offsets_are_another_models(context: TransformContext) -> Iterator[str]:
    source, target = context.skycoord, context.target
    if source is None or not context.merges or target.definition.pole.given is None:
        return
    if stays_terrestrial(context.source.definition, target.definition):
        return
    model = target.definition.model.name
    for name in OFFSET_NAMES:
        offset = getattr(source, name)
        if offset is None or not target.left_out(name):
            continue
        is_own = name in source.frame.frame_attributes
        owner = source.precession_model if is_own else owner_of(offset)
        if owner != model and np.any(offset.value):
            yield (
                f"{target.name} under {model} inherits {name}={_brief(offset)} from "
                "the source, where it is an offset from "
                f"{owner or 'a model that is not known'}; write {name}=0, or give the "
                f"{name} that is meant"
            )


def _body_goes_to_the_barycentre(context: TransformContext) -> Iterator[str]:
    source, target = context.ends
    leaves_earth = source.origin.is_of_earth and target.origin.kind == "barycentric"
    if not (leaves_earth and target.is_ours and context.any_within(SOLAR_SYSTEM)):
        return
    frames = f"Geocentric{target.name}"
    if not context.any_within(SATELLITES):
        frames = f"Astrometric{target.name} or {frames}"
    site = " and site" if source.origin.is_off_centre else ""
    yield (
        f"{target.name} has its origin at the barycentre, so this solar-system body is "
        "no longer seen from the Earth; "
    ) + advice(
        f"write {frames} with the source's obstime{site}, and fixed_equinox="
        f"{_brief(target.frame.equinox)} in place of equinox; or go by .icrs if the "
        "barycentre is meant",
        f"to stay with the Earth, give {argument('to')} a frame such as TOD or "
        "MJ2000Ec",
    )


def _satellite_is_at_the_barycentre(context: TransformContext) -> Iterator[str]:
    source, target = context.ends
    if not (context.is_from_barycentre and target.origin.is_of_earth):
        return
    is_near = context.lies_within(SATELLITES)
    if np.any(is_near) and np.any(is_near & ~_is_the_sun(context)):
        instead = f"Geocentric{source.name}" if source.is_ours else "GCRS"
        geocentre = FrameDefinition(Origin("apparent", target.origin.obstime))
        steps = detour(source._replace(definition=geocentre), target)
        yield (
            "The source's frame has its origin at the barycentre, and this position is "
            "within 100,000 km of that; for a satellite of the Earth "
        ) + advice(
            f"write {instead} with obstime{_and(steps)}; or if the barycentre is "
            "meant, go by .icrs.transform_to(GCRS(obstime=<the date>))",
            f"give {argument('frame')} a frame about the Earth, such as GCRF or TOD",
        )


def _site_is_not_written(context: TransformContext) -> Iterator[str]:
    source, target = context.ends
    names = target.site_attributes
    if not (names and target.left_out(names[0]) and source.origin.is_of_earth):
        return
    is_inherited = target.origin.is_off_centre
    is_lost = source.origin.is_off_centre and not source.definition.is_geometric
    if not ((is_inherited or is_lost) and context.any_within(SOLAR_SYSTEM)):
        return
    # A planet keeps its site, as users expect, and only our frames report losing it.
    is_near = context.any_within(SATELLITES)
    if not is_near and (is_inherited or not target.is_ours):
        return

    def way_to(observer: Origin | None) -> str:
        return detour(source, seen_from(target, observer)) if is_near else ""

    at_centre = ", ".join(f"{name}=None" for name in names) + _and(way_to(None))
    at_site = f"{' and '.join(names)}=<the site>"
    if is_inherited:
        to_keep = "" if way_to(target.origin) else f", or {at_site} to keep the site"
        yield (
            f"{target.name} inherits {names[0]} from the source, so this position is "
            f"from that site and not from the geocentre; write {at_centre}{to_keep}"
        )
    else:
        yield (
            f"{target.name} was given no {names[0]}, so this solar-system body, which "
            f"was seen from a site, is now seen from the geocentre; write {at_site}; "
            f"or if the geocentre is meant, write {at_centre}"
        )


def _source_stays_at_its_date(context: TransformContext) -> Iterator[str]:
    """No frame moves a satellite, a body or a star to a new obstime."""
    source, target = context.ends
    start, end = context.source_date(), target.origin.obstime
    if start is None or end is None or target.has_default_date("obstime"):
        return
    is_observed = source.origin.obstime is not None
    if not (is_observed or source.frame.data.differentials):
        return
    if same_instants(start, end, _NO_DELAY):
        return
    route = f"From {source.name} to {target.name}, "
    instead = "give both frames the same obstime"
    if "fixed_equinox" in target.frame_class.frame_attributes:
        instead += f", and for the axes alone write fixed_equinox={_brief(end)}"
    if is_observed and context.any_within(SATELLITES) and source.origin.is_of_earth:
        yield (
            f"{route}a source within 100,000 km changes obstime by way of the "
            f"barycentre, so the Earth leaves it behind at 30 km/s; {instead}; or go "
            "by .icrs if that is meant"
        )
    elif is_observed and context.any_within(SOLAR_SYSTEM):
        yield (
            f"{route}a solar-system body changes obstime, but stays where it was "
            f"against the barycentre; {instead}; or go by .icrs if that is meant"
        )
    elif (arcsec := context.proper_motion_between(start, end)) > _UNNOTICED_MOTION:
        yield (
            f"{route}a star changes obstime, but is not moved by its proper motion, "
            f"which is {arcsec:.3g}″ in that time; first call "
            f"{'.icrs' * is_observed}.apply_space_motion(<the new obstime>)"
        )


def _satellite_changes_observer(context: TransformContext) -> Iterator[str]:
    source, target = context.ends
    if not (source.origin.is_of_earth and target.origin.is_of_earth):
        return
    if source.origin.coincides(target.origin) or not context.any_within(SATELLITES):
        return
    route = f"From {source.name} to {target.name}, a source within 100,000 km changes"
    # The advice about a site that was not written has any detour in it.
    if changes_place(source.definition, target.definition) and not any(
        _site_is_not_written(context)
    ):
        yield (
            f"{route} observer by way of aberration, as a distant body would, which "
            f"misplaces a satellite by hundreds of metres; {detour(source, target)}; "
            "or go by .icrs if that is meant"
        )


class _Rule(NamedTuple):
    find: Callable[[TransformContext], Iterator[str]]
    # Whether it also holds when astropy transforms only for a separation or a match,
    # and when we cannot see what the user wrote.
    in_any_context: bool


_RULES = (
    _Rule(_axes_have_no_date, in_any_context=True),
    _Rule(_origin_has_no_date, in_any_context=False),
    _Rule(_obstime_is_taken_for_equinox, in_any_context=False),
    _Rule(_frozen_axes_are_inherited, in_any_context=False),
    _Rule(_offsets_are_another_models, in_any_context=False),
    _Rule(_body_goes_to_the_barycentre, in_any_context=False),
    _Rule(_satellite_is_at_the_barycentre, in_any_context=False),
    _Rule(_site_is_not_written, in_any_context=False),
    _Rule(_source_stays_at_its_date, in_any_context=False),
    _Rule(_satellite_changes_observer, in_any_context=False),
)


# The warnings that rest on astropy's internals.
_CHECKS = {
    requests_are_seen: "an origin or an attribute that may not be meant",
    defaults_are_known: "a date that was left out",
}


def warn_of_attributes(context: TransformContext, doubts: Sequence[str] = ()) -> None:
    """Issue one warning for all that the rules find, and for any further doubts."""
    if is_checking_assumption():
        return
    if report := disabled_checks_message(_CHECKS):
        warn(report, AstropyUserWarning)
    sentences = [
        sentence
        for rule in _RULES
        if rule.in_any_context or requests_are_seen.holds()
        for sentence in rule.find(context)
        if rule.in_any_context or not is_comparing()
    ]
    if sentences or doubts:
        warn(". ".join(dict.fromkeys([*doubts, *sentences])), FrameAttributeWarning)


def _date_of_axes(end: End) -> str | None:
    """Return the attribute that dates the axes, unless fixed_equinox or none does."""
    definition = end.definition
    if definition.axes is None or definition.axes.needs == "nothing":
        return None
    if end.origin.obstime is None:
        return "equinox"
    if definition.is_frozen and definition.model._matrices.moving_tie is None:
        return None
    return "obstime"


def _is_barycentric_mean(end: End) -> bool:
    axes = end.definition.axes
    is_mean = axes is not None and axes.needs == "precession"
    return is_mean and end.origin.kind == "barycentric"


def _no_date(end: End, name: str) -> str:
    date, other = end.origin.obstime, "equinox"
    if name == "equinox":
        date, other = end.frame.equinox, "obstime"
    return (
        f"{end.name} was given no {name}, so it takes the default, {date}; write "
        f"{name}=<your date> ({other} does not date this frame), or {name}='{date}' if "
        "that is meant"
    )


def _is_the_sun(context: TransformContext) -> np.ndarray:
    """Return which barycentric positions are those of the Sun."""
    obstime, frame = context.target.origin.obstime, context.source.frame
    if obstime is None:
        return np.zeros((), dtype=bool)
    position = frame.data.without_differentials().to_cartesian().unmasked
    rotation = plan_route(context.source.definition, _ICRS, rates=False)[0].enter
    if rotation is not None:
        position = position.transform(rotation.matrix())
    sun = get_body_barycentric("sun", in_scale(obstime, "tdb"))
    return (position - sun).norm() < _THE_SUN


def _and(steps: str) -> str:
    return f", and {steps}" if steps else ""


def _brief(value: Time | np.ndarray) -> str:
    return f"[{value.ravel()[0]}, ...]" if value.shape and value.size else str(value)
