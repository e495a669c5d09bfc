"""The frame of a table: the user's, the declared one, or a refusal if they differ."""

from dataclasses import replace
from typing import Any

from astropy.coordinates import FK4, FK5, GCRS, ICRS

from .._frames.angles import angles_of
from .._frames.ends import Ends, are_equal, named_ends
from .._frames.names import NamedFrame
from .._input.columns import shown
from .._input.wording import argument, note, source_frame
from .._theories.registry import DEFAULT_MODEL
from .choice import Chooser
from .equinoxes import equinox_name, julian_year
from .fields import Field, Fields
from .plan import Plan
from .source import ColumnError
from .stored import ColumnReference
from .systems import UCDS, System

# The key by which the user names a column of these quantities.
_KEYS = {"radec": "ra", "elon": "lon", "sgl": "lon"}


def table_ends(
    chooser: Chooser, fields: dict[str, Field], is_state: bool
) -> tuple[Ends, str]:
    """Return the frames, and the basis on which the source's was chosen."""
    request, (first, *others) = chooser.request, fields.values()
    system = first.system if first.is_declared else None
    overrides = first.basis == "given"
    if system and not (overrides and chooser.has_frame):
        _check_declaration(system, first, others)
        if "x" in fields:
            _check_origin(chooser, system, first)
    if misfit := next((x for x in (first, *others) if not chooser.agrees(x)), None):
        _report_contradiction(chooser, misfit, overrides)
        system = None
    is_used = system and (not chooser.has_frame or system.cls is chooser.frame.cls)
    if system is None or not is_used:
        if system is None and not overrides:
            _check_against_results(chooser, first)
        ends = named_ends(request, is_state)
        _ask_for_lost_equinox(chooser, first, ends)
        if chooser.has_frame:
            return ends, "given"
        return ends, "named" if equinox_name(first.label) else "assumed"
    source = chooser.frame if chooser.has_frame else _declared(system, "x" in fields)
    ours = chooser.fields.headers[first.indices[0]].ours
    ends = named_ends(request, is_state, source)._replace(
        declared=dict(system.attributes),
        is_complete=system.is_complete,
        overrides=overrides,
        is_result="result" in ours,
        observed=float(ours["observed"]) if "observed" in ours else None,
    )
    return ends, "declared"


def _check_declaration(system: System, first: Field, others: list[Field]) -> None:
    """Refuse a frame that we lack, and report a file that contradicts itself."""
    key = _KEYS.get(first.quantity, first.quantity)
    said = f"the column {first.quoted} is declared in {system.name}"
    advice = (
        f"to take it in another frame, give {argument('frame')} and write "
        + argument("columns", {key: first.name})
    )
    if system.cls is None:
        raise ColumnError(f"{said}, which we do not support; {advice}", key)
    for other in others:
        if other.system and other.is_declared and _axes(other.system) != _axes(system):
            raise ColumnError(
                f"the columns {first.quoted} and {other.quoted} are declared in "
                f"different frames or equinoxes; {advice}",
                key,
            )
    own = angles_of(system.cls).quantities
    is_marked = first.basis == "declared" and first.quantity in UCDS.keys() - {"x"}
    if is_marked and not first.group and own and first.quantity not in own:
        cause = f"{said}, though its UCD is {UCDS[first.quantity]}"
        raise ColumnError(f"{cause}; {advice}", key)


def _axes(system: System) -> object:
    """Descriptions of one position may say ICRS, FK5 and J2000 in turn."""
    year = julian_year(system.label.replace("ICRS", "J2000"))
    return year or system.cls


def _check_origin(chooser: Chooser, system: System, first: Field) -> None:
    """The origin of states is a COOSYS's refposition, which it need not have."""
    said = f"its states are declared about the {shown(system.origin)}"
    is_geocentric = (system.cls, system.origin) == (ICRS, "GEOCENTER")
    if is_geocentric or system.origin == "BARYCENTER":
        if chooser.has_frame and chooser.frame.is_of_earth != is_geocentric:
            raise ColumnError(f"{said}; leave out {argument('frame')}", "x")
    elif system.origin not in ("", "UNKNOWN"):
        raise ColumnError(
            f"{said}, which we do not support in {system.name}; to choose their frame, "
            f"give {argument('frame')} and write "
            + argument("columns", {"x": first.name}),
            "x",
        )
    elif system.cls is ICRS and not (system.is_complete or chooser.has_frame):
        raise ColumnError(
            "its states are declared with no origin; if they are about the "
            f"barycentre, write {argument('frame', 'ICRS')}; if they are about "
            f"the Earth, write {argument('frame', 'GCRF')}",
            "x",
        )


def _declared(system: System, is_state: bool) -> NamedFrame:
    assert system.cls is not None
    cls = GCRS if is_state and system.origin == "GEOCENTER" else system.cls
    return NamedFrame(cls, (cls.__name__,))


def _report_contradiction(chooser: Chooser, field: Field, overrides: bool) -> None:
    name = equinox_name(field.label) or field.label
    # A name such as ra_mean may have nothing to do with our frame of that name.
    is_guess, has_name = equinox_name(field.label) is None, True
    if field.system is not None and field.is_declared:
        equinox = field.system.attributes.get("equinox")
        name = field.system.name + ("" if equinox is None else f" of {equinox}")
        name, is_guess = field.system.label or name, False
        has_name = bool(field.system.label)
    if overrides and (chooser.has_frame or is_guess):
        said = "is declared" if field.is_declared else "by its name is"
        note(
            f"the column {field.quoted} {said} in {name}, but was taken to be in "
            f"{chooser.frame_name}, since {argument('columns')} names it"
        )
        return
    advice = f"write {argument('frame', name)}"
    raise ColumnError(
        f"the column {field.quoted} is in {name}, and not in {chooser.frame_name}; "
        + (advice if has_name else f"leave out {argument('frame')}"),
        field.quantity,
    )


def _check_against_results(chooser: Chooser, field: Field) -> None:
    if (earlier := chooser.taken_as(field)) not in (None, chooser.frame.cls.name):
        raise ColumnError(
            f"none of its results is in {chooser.frame_name}, and the column "
            f"{field.quoted} was in {earlier} when they were made; leave out "
            f"{argument('frame')}, or name the columns by {argument('columns')}",
            field.quantity,
        )


def _ask_for_lost_equinox(chooser: Chooser, field: Field, ends: Ends) -> None:
    """In csv, one of our results does not say its equinox."""
    is_open = ends.source.cls in (FK4, FK5) and not ends.source.implied
    is_open = is_open and chooser.request.from_equinox is None
    positions = chooser.fields.of("ra", "radec", "l", "lon", "elon", "az", "ha")
    is_result = field.group and any(x.indices < field.indices for x in positions)
    if is_open and is_result and field.label.lower() in ("fk4", "fk5"):
        advice = source_frame(field.label, "equinox", str(equinox_name(field.label)))
        raise ColumnError(
            f"the column {field.quoted} is a result whose equinox the file does not "
            f"store; give it, as in {advice}",
            "equinox",
        )


def row_attributes(ends: Ends, fields: Fields) -> dict[str, Field]:
    """Return the columns of the attributes that each row has for itself."""
    attributes = {}
    for name, value in ends.declared.items():
        if not isinstance(value, ColumnReference):
            continue
        found = [fields.indices_of(x) for x in value.names]
        if not all(found):
            raise ColumnError(
                f"the {name} of its positions was in the column "
                f"{shown(' '.join(value.names))}, which it no longer has",
                name,
            )
        indices = tuple(x[0] for x in found)
        field = Field("date", indices, "declared", value.unit, value.scale)
        attributes[name] = fields.named(field)
    return attributes


def keep_observer(plan: Plan) -> None:
    """An observer's table keeps its observer, unless the user gives another."""
    site, target = plan.ends.declared.get("location"), plan.ends.target
    if "observer" not in plan.ours or not target.is_of_earth:
        return
    if plan.ours["observer"] != "Earth":
        raise ColumnError(
            f"its positions are seen from {shown(plan.ours['observer'])}, so they have "
            f"no place in {target.names[0]}, which is of the Earth"
        )
    if "fixed_equinox" in plan.ends.declared:
        # The model of Horizons' ICRF only stands for those axes, and links nothing.
        plan.ends = plan.ends._replace(
            target=target._replace(usual_model=DEFAULT_MODEL)
        )
    is_redated = plan.request.obstime is not None and "obstime" in plan.attributes
    if is_redated:
        raise ColumnError(
            "its rows have dates of their own, and nothing moves the body to the one "
            f"given; leave out {argument('obstime')}"
        )
    has_site = site is not None or plan.request.location is not None
    is_free = "location" in target.cls.frame_attributes.keys() - dict(target.implied)
    if is_free and site is not None and plan.request.location is None:
        plan.request = replace(plan.request, location=site)
        note("the result is seen from the file's own site")
    elif "distance" not in plan.fields and has_site and not _stays_at(plan, site):
        raise ColumnError(
            "it has no range, so a change of observer would leave out the body's "
            "parallax; ask Horizons for its quantity 20, or to do without it, write "
            + argument("columns", {"distance": None}),
            "distance",
        )


def _stays_at(plan: Plan, site: Any) -> bool:
    """Return whether the observer stays, or the user has waived the parallax."""
    is_same = are_equal("location", site, plan.request.location)
    return is_same or "distance" in plan.request.columns
