"""Making a table's plan, and asking in one message for all that is missing."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from .._frames.angles import CARTESIAN_EQUATORS, angles_of
from .._frames.ends import (
    Ends,
    named_ends,
    needs_date,
    needs_site,
    refuse_satellites_axes,
)
from .._frames.request import Request
from .._input.columns import CellError, shown
from .._input.files import FileError
from .._input.positions import (
    DECLINATION,
    LATITUDE,
    LONGITUDE,
    RIGHT_ASCENSION,
    Coordinate,
)
from .._input.wording import argument, note
from .._transforms.conversion import given_motion
from .._transforms.star_motion import FK4_FRAMES
from .cells import first_cell
from .choice import Chooser
from .column_units import set_unit, set_usual_units
from .date_choice import (
    choose_date,
    days_apart,
    first_dates,
    has_dates,
    in_its_scale,
    in_the_scale_of_its_rows,
    require_dates_at_the_earth,
)
from .dates import DateColumn
from .fields import Field, Fields
from .lengths import (
    ask_about_distances,
    lengths_of,
    makes_a_state,
    take_extras,
    take_lengths,
)
from .motions import Motions
from .plan import Plan
from .source import Chunk, ColumnError, Header, NoDatesError
from .source_frame import keep_observer, row_attributes, table_ends
from .stars import plan_motion

# The names of the columns after an angle's, if they hold its minutes and its seconds.
_PARTS = tuple(
    re.compile(rf"(?i)(unnamed: ?\d+|(ra|dec?)?[ _.]?({names}))?")
    for names in ("mm?|mins?|minutes?", "ss?|secs?|seconds?")
)
_WHOLE, _SIXTY = re.compile(r"[-+nsNS]?\d+(\.0)?"), re.compile(r"[0-5]?\d(\.\d*)?")
_UNDER_24 = re.compile(r"(1?\d|2[0-3])(\.\d*)?")


class _Questions(list[FileError]):
    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            self.append(error)

    def as_one(self) -> ColumnError:
        cause = "; also, ".join(dict.fromkeys(map(str, self)))
        key, candidates = (getattr(self[0], x, "") for x in ("key", "candidates"))
        kind = type(self[0]) if isinstance(self[0], ColumnError) else ColumnError
        return kind(cause, key, candidates)


def make_plan(
    request: Request, headers: list[Header], first: Chunk, origin: str
) -> Plan:
    """``origin`` is that of the rows of an ephemeris, and is empty for other tables."""
    chooser, questions, plan = Chooser(request, Fields(headers)), _Questions(), None
    motions = Motions(chooser)
    with questions.noted():
        plan = _position(chooser, motions, first, origin)
        with questions.noted():
            plan_motion(plan, chooser, motions)
        ask_about_distances(plan, chooser)
    plan = plan or _likeliest(chooser, first, questions)
    if plan is None:
        raise questions.as_one()
    with questions.noted():
        _date(plan, chooser)
    for key in list(plan.fields):
        with questions.noted():
            set_unit(plan, key, chooser.units.get(key, ""))
    with questions.noted():
        set_usual_units(plan)
    if questions:
        _find_more_questions(plan, questions)
        raise questions.as_one()
    plan.report()
    return plan


def _position(chooser: Chooser, motions: Motions, first: Chunk, origin: str) -> Plan:
    request, headers = chooser.request, list(chooser.fields.headers)
    may_move = bool(chooser.fields.of("pmra", "pmlon", "pm"))
    may_move = may_move and (request.with_motion or has_dates(chooser, first))
    fields = chooser.position(lambda x: may_move and motions.has_motion(x))
    position = next(iter(fields.values()))
    lengths = lengths_of(chooser, position)
    is_state = "x" in fields or makes_a_state(position, lengths)
    if request.unit and not is_state:
        raise ValueError(
            f"{argument('unit')} is that of a state, and the table has no x, y and z"
        )
    ends, basis = table_ends(chooser, fields, is_state, origin)
    if not (is_state or position.group or basis == "declared"):
        refuse_satellites_axes(request, ends.source)
    coordinates = _coordinates(ends, position)
    plan = Plan(request, headers, first, ends, basis, coordinates, fields, is_state)
    plan.motion = given_motion(request, ends.source.cls, is_state)
    plan.attributes = row_attributes(ends, chooser.fields)
    take_lengths(plan, chooser, lengths)
    keep_observer(plan)
    if is_state:
        take_extras(plan, chooser.fields)
    else:
        _take_equinoxes(plan, chooser, motions)
        _ask_about_parts(plan)
        _require_minutes(plan, chooser.fields)
    return plan


def _coordinates(ends: Ends, position: Field) -> list[Coordinate]:
    # Our own results there are named lon and lat, and are in degrees.
    is_longitude = position.quantity == "lon" and position.has_usual_name
    if (
        ends.source.cls in CARTESIAN_EQUATORS
        and is_longitude
        and not position.info.is_listed
    ):
        return [LONGITUDE, LATITUDE]
    angles = angles_of(ends.source.cls)
    return [angles.first, angles.second]


def _take_equinoxes(plan: Plan, chooser: Chooser, motions: Motions) -> None:
    position = plan.position
    is_ours = plan.headers[position.indices[0]].info.frame_name
    is_open = not (plan.ends.declared or is_ours)
    if plan.is_equatorial and (is_open or "equinox" in chooser.given):
        equinox = chooser.find(
            "equinox", lambda x: not position.group or motions.belongs(x, position)
        )
        if equinox:
            plan.fields["equinox"] = equinox


def _ask_about_parts(plan: Plan) -> None:
    """Whole numbers before a column with no name of its own are parts of an angle."""
    ranges = {}
    for key in ("lon", "lat"):
        field = plan.fields[key]
        if field.basis != "named" or field.indices[1:]:
            continue
        start = last = field.indices[0]
        for pattern, header in zip(_PARTS, plan.headers[start + 1 :], strict=False):
            if not pattern.fullmatch(header.name.strip()):
                break
            if not _SIXTY.fullmatch(first_cell(plan.first, Field("", (last + 1,)))):
                break
            last += 1
        if last > start and _WHOLE.fullmatch(first_cell(plan.first, field)):
            ranges[plan.key(key)] = f"{start + 1}-{last + 1}"
    if ranges:
        whole = {plan.key(key): plan.fields[key].name for key in ("lon", "lat")}
        raise ColumnError(
            "its angles seem to have their minutes in columns of their own; if so, "
            f"write {argument('columns', ranges)}; if not, write "
            + argument("columns", whole),
            plan.key("lon"),
        )


def _require_minutes(plan: Plan, fields: Fields) -> None:
    for key in ("lon", "lat"):
        field = plan.fields[key]
        seconds = fields.seconds_without_minutes(field.indices[-1])
        if seconds and field.basis != "given":
            raise ColumnError(
                f"it has the seconds of an angle in {shown(seconds)}, but no minutes; "
                "restore that column, or to leave out the seconds too, write "
                + argument("columns", {plan.key(key): field.name}),
                plan.key(key),
            )


def _likeliest(chooser: Chooser, first: Chunk, questions: _Questions) -> Plan | None:
    """Return a plan with any position, by which to find what else is in doubt."""
    quantities = {"lon": "ra", "lat": "dec"}
    fields = {k: x[0] for k, y in quantities.items() if (x := chooser.fields.of(y))}
    lon, is_in_doubt = fields.get("lon"), getattr(questions[0], "key", "") == "ra"
    if (
        is_in_doubt
        and lon
        and not lon.unit
        and _UNDER_24.fullmatch(first_cell(first, lon))
    ):
        advice = argument("columns", {"ra": f"{lon.name}:hourangle"})
        questions.append(
            FileError(f"if right ascensions are in hours, add that: {advice}")
        )
    with suppress(ValueError):
        ends = named_ends(chooser.request, False)
        headers, coordinates = (
            list(chooser.fields.headers),
            [RIGHT_ASCENSION, DECLINATION],
        )
        return Plan(chooser.request, headers, first, ends, "", coordinates, fields)
    return None


def _find_more_questions(plan: Plan, questions: _Questions) -> None:
    """Try what would otherwise be found only as the rows are read."""
    if date := plan.fields.get("date"):
        try:
            DateColumn(date, plan.headers, plan.request).read(plan.first.at(slice(100)))
        except (CellError, FileError) as error:
            questions.append(FileError(str(error)))
    if needs_site(plan.request, plan.ends):
        questions.append(FileError(f"it needs {argument('location')}, the observer"))


def _date(plan: Plan, chooser: Chooser) -> None:
    request = plan.request
    is_needed = needs_date(request, plan.ends)
    if not (is_needed or (plan.moves and not request.is_source_alone)):
        return
    if request.obstime is not None:
        _check_the_given_date(plan, chooser)
        return
    is_declared = _declares_its_date(plan) and "date" not in chooser.given
    if is_declared and "obstime" not in plan.attributes:
        plan.request = replace(request, obstime=plan.ends.declared["obstime"])
    elif is_declared:
        _take_dates(plan, chooser, plan.attributes["obstime"])
    elif date := choose_date(chooser, plan.first, plan.epochs):
        _take_dates(plan, chooser, date)
    elif is_needed or not request.with_motion:
        _ask_for_dates(plan)


def _declares_its_date(plan: Plan) -> bool:
    """The obstime of FK4 is an epoch, and no date."""
    return "obstime" in plan.ends.declared and plan.ends.source.cls not in FK4_FRAMES


def _ask_for_dates(plan: Plan) -> None:
    if plan.first.lines and "equinox" not in plan.fields:
        raise NoDatesError(
            "no column is named as dates, so the transform needs "
            f"{argument('obstime')}, or {argument('columns', {'date': 'N'})}",
            "date",
        )


def _take_dates(plan: Plan, chooser: Chooser, date: Field) -> None:
    date = in_its_scale(date, chooser.units.get("date", ""), plan.request.scale)
    if plan.ends.source.origin:
        date = in_the_scale_of_its_rows(date, plan, chooser.fields)
    if any(
        "obstime" in end.cls.frame_attributes
        for end in (plan.ends.source, plan.ends.target)
    ):
        require_dates_at_the_earth(date, plan.headers[date.indices[0]])
    plan.fields["date"] = date


def _check_the_given_date(plan: Plan, chooser: Chooser) -> None:
    """It may be the target's date, but cannot replace those of the source's rows."""
    request, source = plan.request, plan.ends.source
    if chooser.given.get("date"):
        raise ValueError(f"give either {argument('obstime')}, or a column of dates")
    column = None
    with suppress(ColumnError):
        column = choose_date(chooser, plan.first, plan.epochs)
    dates = column and first_dates(column, plan.headers, plan.first, request)
    if column is None or dates is None or np.shape(request.obstime):
        return
    is_the_sources = (
        "obstime"
        in source.date_names - source.attributes.keys() - plan.ends.declared.keys()
    )
    if is_the_sources and request.from_obstime is None:
        plan.checks["date"] = column
    elif days_apart(dates, request.date("obstime")):
        note(
            f"the column {column.quoted} was not used, since {argument('obstime')} was "
            "given"
        )
