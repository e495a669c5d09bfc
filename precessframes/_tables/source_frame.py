"""The frame of a table: the user's, the declared one, or a refusal if they differ."""

from dataclasses import replace
from typing import Any

from astropy.coordinates import FK4, FK5, GCRS, ICRS

from .._frames.angles import angles_of
from .._frames.ends import Ends, named_ends
from .._frames.spec import ColumnReference, FrameSpec, are_equal, brief
from .._input.columns import shown
from .._input.wording import argument, note, source_frame
from .._theories.registry import DEFAULT_MODEL
from .choice import Chooser
from .equinoxes import equinox_name, julian_year
from .fields import Field, Fields
from .plan import Plan
from .source import ColumnError
from .states import axes_named, with_origin_kept
from .systems import UCDS

# The key by which the user names a column of these quantities.
_KEYS = {"radec": "ra", "elon": "lon", "sgl": "lon"}


def table_ends(
    chooser: Chooser, fields: dict[str, Field], is_state: bool, origin: str
) -> tuple[Ends, str]:
    """Return the frames, and the basis on which the source's was chosen."""
    given, first = chooser.frame, next(iter(fields.values()))
    overrides = first.basis == "given"
    declared = _declared_frame(chooser, fields)
    if declared is not None and given.is_its_files_name(first):
        return _declared_ends(chooser, first, declared, is_state, origin), "declared"
    if declared is not None and (not given.is_given or declared.cls is given.cls):
        source = given.spec if given.is_given else declared
        return _declared_ends(chooser, first, source, is_state, origin), "declared"
    if declared is None and not overrides:
        _check_against_results(chooser, first)
    ends = named_ends(chooser.request, is_state)
    _ask_for_lost_equinox(chooser, first, ends)
    if given.is_given:
        return _about(origin if first.group else "", ends, chooser), "given"
    return ends, "named" if equinox_name(first.label) else "assumed"


def _declared_frame(chooser: Chooser, fields: dict[str, Field]) -> FrameSpec | None:
    """Return what the file declares, unless the user overrides that."""
    first, *others = fields.values()
    overrides = first.basis == "given"
    if first.is_declared and not (overrides and chooser.frame.is_given):
        _check_declaration(first, others)
        if "x" in fields:
            _check_origin(chooser, first)
    for field in fields.values():
        if not chooser.frame.agrees(field):
            _report_contradiction(chooser, field, overrides)
            return None
    return first.info.frame


def _declared_ends(
    chooser: Chooser, first: Field, source: FrameSpec, is_state: bool, origin: str
) -> Ends:
    info, request = first.info, chooser.request
    assert info.frame is not None
    if source is info.frame:
        source = replace(source, attributes={}, of_epoch=False)
    if is_state and info.refposition == "GEOCENTER":
        source = FrameSpec(GCRS)
    usual_model = source.usual_model or info.frame.usual_model
    source = replace(
        source, usual_model=usual_model, origin=info.frame.origin, air=info.frame.air
    )
    source = _with_origin(source, origin, info.frame)
    if (axes := axes_named(request.to, source)) is not None:
        ends = Ends(source, axes, request.to.strip())
    else:
        ends = named_ends(replace(request, frame=None), is_state, source)
    ends = ends._replace(
        declared=dict(info.frame.attributes),
        is_complete=info.is_complete,
        overrides=first.basis == "given",
        is_result=info.is_result,
        observed=info.observed,
    )
    return with_origin_kept(request, ends) if source.origin else ends


def _with_origin(source: FrameSpec, origin: str, frame: FrameSpec) -> FrameSpec:
    """An ephemeris's result is about its rows' origin, unless it has another."""
    if source.origin or frame.has_site or not frame.is_of_earth:
        return source
    return replace(source, origin=origin)


def _about(origin: str, ends: Ends, chooser: Chooser) -> Ends:
    source = _with_origin(ends.source, origin, ends.source)
    ends = ends._replace(source=source)
    return with_origin_kept(chooser.request, ends) if source.origin else ends


def _check_declaration(first: Field, others: list[Field]) -> None:
    """Refuse a frame that we lack, and report a file that contradicts itself."""
    key, frame = _KEYS.get(first.quantity, first.quantity), first.info.frame
    cause = f"the column {first.quoted} is declared in {first.info.frame_name}"
    advice = (
        f"to take it in another frame, give {argument('frame')} and write "
        + argument("columns", {key: first.name})
    )
    if frame is None:
        raise ColumnError(f"{cause}, which we do not support; {advice}", key)
    for other in others:
        if other.is_declared and _axes(other) != _axes(first):
            raise ColumnError(
                f"the columns {first.quoted} and {other.quoted} are declared in "
                f"different frames or equinoxes; {advice}",
                key,
            )
    own = angles_of(frame.cls).quantities
    is_marked = first.basis == "declared" and first.quantity in UCDS.keys() - {"x"}
    if is_marked and not first.group and own and first.quantity not in own:
        cause += f", though its UCD is {UCDS[first.quantity]}"
        raise ColumnError(f"{cause}; {advice}", key)


def _axes(field: Field) -> object:
    """Descriptions of one position may say ICRS, FK5 and J2000 in turn."""
    year = julian_year(field.info.label.replace("ICRS", "J2000"))
    return year or (field.info.frame and field.info.frame.cls)


def _check_origin(chooser: Chooser, first: Field) -> None:
    """The origin of states is a COOSYS's refposition, which it need not have."""
    info, given = first.info, chooser.frame
    assert info.frame is not None
    cause = f"its states are declared about the {shown(info.refposition)}"
    is_geocentric = (info.frame.cls, info.refposition) == (ICRS, "GEOCENTER")
    is_known = info.is_complete or info.frame.origin or given.is_given
    if is_geocentric or info.refposition == "BARYCENTER":
        if given.is_given and given.spec.is_of_earth != is_geocentric:
            raise ColumnError(f"{cause}; leave out {argument('frame')}", "x")
    elif info.refposition not in ("", "UNKNOWN"):
        raise ColumnError(
            f"{cause}, which we do not support in {info.frame_name}; to choose their "
            f"frame, give {argument('frame')} and write "
            + argument("columns", {"x": first.name}),
            "x",
        )
    elif info.frame.cls is ICRS and not is_known:
        raise ColumnError(
            "its states are declared with no origin; if they are about the "
            f"barycentre, write {argument('frame', 'ICRS')}; if they are about "
            f"the Earth, write {argument('frame', 'GCRF')}",
            "x",
        )


def _report_contradiction(chooser: Chooser, field: Field, overrides: bool) -> None:
    given, name = chooser.frame, _frame_of(field)
    # A name such as ra_mean may have nothing to do with our frame of that name.
    is_guess = not field.is_declared and equinox_name(field.label) is None
    if overrides and (given.is_given or is_guess):
        how = "is declared" if field.is_declared else "by its name is"
        note(
            f"the column {field.quoted} {how} in {name}, but was taken to be in "
            f"{given.name}, since {argument('columns')} names it"
        )
        return
    advice = f"write {argument('frame', name)}"
    if field.is_declared and not field.info.label:
        advice = f"leave out {argument('frame')}"
    raise ColumnError(
        f"the column {field.quoted} is in {name}, and not in {given.name}; {advice}",
        field.quantity,
    )


def _frame_of(field: Field) -> str:
    info = field.info
    if not field.is_declared:
        return equinox_name(field.label) or field.label
    equinox = info.frame and info.frame.attributes.get("equinox")
    if info.label or equinox is None:
        return info.label or info.frame_name
    return f"{info.frame_name} of {brief(equinox)}"


def _check_against_results(chooser: Chooser, field: Field) -> None:
    if (earlier := chooser.taken_as(field)) not in (None, chooser.frame.cls.name):
        raise ColumnError(
            f"none of its results is in {chooser.frame.name}, and the column "
            f"{field.quoted} was in {earlier} when they were made; leave out "
            f"{argument('frame')}, or name the columns by {argument('columns')}",
            field.quantity,
        )


def _ask_for_lost_equinox(chooser: Chooser, field: Field, ends: Ends) -> None:
    """In csv, one of our results does not say its equinox."""
    is_open = ends.source.cls in (FK4, FK5) and not ends.source.attributes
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
        # A Time that a VOTable has made text has its scale in a TIMESYS.
        scale = value.scale or fields.date(indices[0]).label
        field = Field("date", indices, "declared", value.unit, scale)
        attributes[name] = fields.named(field._replace(delta_t=value.delta_t))
    return attributes


def keep_observer(plan: Plan) -> None:
    """An observer's table keeps its observer, unless the user gives another."""
    site, target = plan.ends.declared.get("location"), plan.ends.target
    observer = plan.position.info.observer
    if not (observer and target.is_of_earth):
        return
    if observer != "Earth":
        raise ColumnError(
            f"its positions are seen from {shown(observer)}, so they have "
            f"no place in {target.name}, which is of the Earth"
        )
    if "fixed_equinox" in plan.ends.declared:
        # The model of Horizons' ICRF only stands for those axes, and links nothing.
        plan.ends = plan.ends._replace(
            target=replace(target, usual_model=DEFAULT_MODEL)
        )
    is_redated = plan.request.obstime is not None and "obstime" in plan.attributes
    if is_redated:
        raise ColumnError(
            "its rows have dates of their own, and nothing moves the body to the one "
            f"given; leave out {argument('obstime')}"
        )
    has_site = site is not None or plan.request.location is not None
    is_free = "location" in target.cls.frame_attributes.keys() - target.attributes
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
