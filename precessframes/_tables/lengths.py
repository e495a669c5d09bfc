"""The columns beside a position that have lengths: a range, a height, a covariance."""

import astropy.units as u

from .._frames.base import Local, rotates_with_the_earth
from .._input.wording import argument, note
from .._transforms.star_motion import is_a_catalogue_frame
from .choice import Chooser
from .fields import Field, Fields
from .names import is_qualified, words_of
from .plan import Plan
from .source import ColumnError
from .states import ACCELERATION, COVARIANCE, ORBITAL_AXES
from .units import unit_of

_OF_STARS = (u.lyr, u.pc, u.kpc, u.Mpc, u.Gpc)
_RANGE_WORDS = {"range", "rng", "rho", "dist", "distance"}


def lengths_of(chooser: Chooser, position: Field) -> dict[str, Field]:
    """Return a direction's distance or a place's height, if the table has that."""
    if position.quantity == "x":
        return {}
    group = position.info.range or position.group
    has_height = any(x.group == group != "" for x in chooser.fields.of("height"))
    if has_height or chooser.frame.spec.is_geodetic:
        return {"height": _height(chooser, group)}
    has_range = bool(group) or position.quantity in ("az", "ha")
    distance = chooser.find(
        "distance", lambda x: has_range and x.group == group and _is_a_length(x)
    )
    return {"distance": distance} if distance else {}


def _height(chooser: Chooser, group: str) -> Field:
    heights = [x for x in chooser.fields.of("height", "alt") if x.group == group]
    height = chooser.given.get("height") or chooser.best("height", heights, bool)
    if height is None:
        advice = argument("columns", {"height": "N"})
        raise ColumnError(f"it has no column of heights; write {advice}", "height")
    return height


def makes_a_state(position: Field, lengths: dict[str, Field]) -> bool:
    """Look angles with a range are a state, unless they are those of a SkyCoord."""
    is_look = position.quantity in ("az", "ha") and "distance" in lengths
    return "height" in lengths or (
        is_look and (position.info.is_result or not position.info.group)
    )


def take_lengths(plan: Plan, chooser: Chooser, lengths: dict[str, Field]) -> None:
    distance, ends = lengths.get("distance"), plan.ends
    if plan.is_state:
        plan.fields |= lengths
        if distance and chooser.fields.of("radial_velocity"):
            note(
                "a range rate gives no velocity, so only the positions were transformed"
            )
        return
    # An observer's range changes the observer, but neither the date nor the planet.
    stays = ends.declared and ends.target.is_of_earth and plan.request.obstime is None
    is_known = distance and (distance.unit or distance.basis == "given")
    if distance and is_known and (stays or not plan.position.info.observer):
        plan.fields["distance"] = distance


def _is_a_length(field: Field) -> bool:
    """A search's distance from its centre is an angle."""
    unit = unit_of(field.unit) if field.unit else u.km
    return unit is not None and unit.is_equivalent(u.km)


def ask_about_distances(plan: Plan, chooser: Chooser) -> None:
    """Use a direction's distance where the origin changes, or ask what it is."""
    if not _lacks_distances(plan, chooser) or not _changes_origin(plan):
        return
    source, fields = plan.ends.source, chooser.fields
    distance = chooser.find("distance", lambda x: not x.group and _is_a_length(x))
    if distance is None:
        if source.is_of_earth and (suspect := _like_a_range(fields)):
            raise unknown_distance(plan, suspect, "may be the distance")
        return
    unit = chooser.units.get("distance") or distance.unit
    if not unit:
        raise unknown_distance(plan, distance, "has no unit")
    is_a_stars = unit_of(unit) in _OF_STARS
    if not (is_a_stars or (source.is_of_earth and plan.ends.target.is_of_earth)):
        raise unknown_distance(
            plan, distance, f"may not be from the origin of {source.name}"
        )
    plan.fields["distance"] = distance


def _lacks_distances(plan: Plan, chooser: Chooser) -> bool:
    if plan.is_state or "distance" in chooser.given or plan.position.info.observer:
        return False
    if (
        plan.fields.keys() & {"distance", "parallax"}
        or plan.motion.parallax is not None
    ):
        return False
    # A catalogue's parallaxes go with its motions.
    return plan.ends.source.is_of_earth or not chooser.fields.of("parallax")


def _changes_origin(plan: Plan) -> bool:
    request, source, target = plan.request, plan.ends.source, plan.ends.target
    if request.is_source_alone:
        return source.is_of_earth
    if not (source.is_of_earth and target.is_of_earth):
        return not all(is_a_catalogue_frame(end.cls) for end in (source, target))
    has_site = request.location is not None or request.from_location is not None
    if issubclass(source.cls, Local) and issubclass(target.cls, Local):
        return request.from_location is not None
    return (
        has_site
        or source.has_site
        or target.has_site
        or "location" in plan.ends.declared
    )


def _like_a_range(fields: Fields) -> Field | None:
    for index, name in enumerate(fields.names):
        words, field = words_of(name), fields.with_any_unit(index)
        is_named = bool(_RANGE_WORDS.intersection(words)) and not is_qualified(name)
        is_named = is_named or (words[:1] in (["r"], ["delta"]) and bool(field.unit))
        if is_named and not field.group and _is_a_length(field):
            return field
    return None


def unknown_distance(plan: Plan, field: Field, cause: str) -> ColumnError:
    units = ("km", "au") if plan.ends.source.is_of_earth else ("pc", "lyr")
    names = [field.name] if field.unit else [f"{field.name}:{x}" for x in units]
    ways = " or ".join(argument("columns", {"distance": name}) for name in names)
    return ColumnError(
        f"the column {field.quoted} {cause}, and a distance changes the result; to use "
        f"it, write {ways}; to take the directions as those of far stars, write "
        + argument("columns", {"distance": None}),
        "distance",
        [field.name],
    )


def take_extras(plan: Plan, fields: Fields) -> None:
    """Add an ephemeris's accelerations and covariances, where the origin stays."""
    source, target = plan.ends.source, plan.ends.target
    if not source.origin or "x" not in plan.fields or plan.request.is_source_alone:
        return
    for kind, names in _extra_names(plan, fields).items():
        indices = [fields.indices_of(name) for name in names]
        if all(indices):
            plan.extras[kind] = [fields.field(x[0]) for x in indices]
    if plan.extras and (target.is_geodetic or not target.origin):
        note(
            "accelerations and covariances are not turned to a frame with another "
            "origin"
        )
        plan.extras = {}


def _extra_names(plan: Plan, fields: Fields) -> dict[str, list[str]]:
    suffix = fields.names[plan.position.indices[0]][1:]
    kinds = {
        "acceleration": [name + suffix for name in ACCELERATION],
        "covariance": [name + suffix for name in COVARIANCE],
    }
    # Between inertial frames, a covariance in orbital axes stays as it is.
    if any(
        rotates_with_the_earth(end.cls) for end in (plan.ends.source, plan.ends.target)
    ):
        kinds |= {x: [f"{name}_{x}" for name in COVARIANCE] for x in ORBITAL_AXES}
    return kinds
