"""The columns beside a position that have lengths: a range, a height, a covariance."""

from .._frames.base import rotates_with_the_earth
from .._input.wording import argument, note
from .choice import Chooser
from .fields import Field, Fields
from .plan import Plan
from .source import ColumnError
from .states import ACCELERATION, COVARIANCE, ORBITAL_AXES


def lengths_of(chooser: Chooser, position: Field) -> dict[str, Field]:
    """Return a direction's distance or a place's height, if the table has that."""
    if position.quantity == "x":
        return {}
    group = position.info.range or position.group
    heights = [x for x in chooser.fields.of("height", "alt") if x.group == group]
    is_geodetic = chooser.frame.spec.is_geodetic
    if is_geodetic or (group and any(x.quantity == "height" for x in heights)):
        height = chooser.given.get("height") or chooser.best("height", heights, bool)
        if height is None:
            advice = argument("columns", {"height": "N"})
            raise ColumnError(f"it has no column of heights; write {advice}", "height")
        return {"height": height}
    is_local = position.quantity in ("az", "ha")
    distance = chooser.find(
        "distance", lambda x: x.group == group and bool(group or is_local)
    )
    return {"distance": distance} if distance else {}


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
    if distance and distance.unit and (stays or not plan.position.info.observer):
        plan.fields["distance"] = distance


def take_extras(plan: Plan, fields: Fields) -> None:
    """Add an ephemeris's accelerations and covariances, where the origin stays."""
    source, target = plan.ends.source, plan.ends.target
    if not source.origin or "x" not in plan.fields or plan.request.is_source_alone:
        return
    suffix = fields.names[plan.position.indices[0]][1:]
    kinds = {
        "acceleration": [name + suffix for name in ACCELERATION],
        "covariance": [name + suffix for name in COVARIANCE],
    }
    # Between inertial frames, a covariance in orbital axes stays as it is.
    if any(rotates_with_the_earth(end.cls) for end in (source, target)):
        kinds |= {x: [f"{name}_{x}" for name in COVARIANCE] for x in ORBITAL_AXES}
    for kind, names in kinds.items():
        indices = [fields.indices_of(name) for name in names]
        if all(indices):
            plan.extras[kind] = [fields.field(x[0]) for x in indices]
    if plan.extras and (target.is_geodetic or not target.origin):
        note(
            "accelerations and covariances are not turned to a frame with another "
            "origin"
        )
        plan.extras = {}
