"""The transform of a table: the same rows, with the result's columns added."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, EarthLocation
from astropy.time import Time

from .._frames.ends import Ends, build_frames, facts_of, needs_date, takes_date
from .._frames.request import Request
from .._input.wording import unheard
from .._transforms.conversion import Converted, convert, years_of
from .._transforms.star_motion import FK4_FRAMES, Motion, julian_years
from .fits_keywords import with_keywords
from .plan import Plan
from .planning import make_plan
from .provenance import provenance
from .results import components, motion_components, result_headers, sexagesimal
from .rows import Rows
from .source import Chunk, Header, Source
from .stored import ColumnReference, declaration_of, flattened, frame_attributes

_ANY_DATE = Time("J2000")


def planned(source: Source, request: Request) -> tuple[Plan, Iterator[Chunk]]:
    """Return the plan for a table, and its chunks with any SkyCoord in components."""
    source = flattened(source)
    headers = with_keywords(source.headers, source.meta)
    return make_plan(request, headers, source.peek()), source.chunks


def transformed(source: Source, requests: Sequence[Request]) -> Source:
    """Return a table whose rows are transformed, for each request, as they are read."""
    first = source.peek()
    kept = [i for i, x in enumerate(source.headers) if "hidden" not in x.ours]
    headers, jobs = [source.headers[i] for i in kept], []
    for request in requests:
        plan, _ = planned(replace(source, chunks=iter([first])), request)
        units = plan.state_units
        results = result_headers(
            plan.ends.target.cls,
            units,
            plan.ends.target_name,
            {x.name.strip() for x in headers},
            _declaration(plan),
            request.sexagesimal,
            request.with_motion,
        )
        headers += results
        jobs.append((Rows(plan), results, units))

    def chunks() -> Iterator[Chunk]:
        for chunk in source.chunks:
            flat = flattened(replace(source, chunks=iter([chunk]))).peek()
            columns = [chunk.columns[i] for i in kept]
            for rows, results, units in jobs:
                parts = [(x.rows, convert(*x[1:])) for x in rows.groups(flat)]
                columns += result_columns(results, parts, len(chunk.lines), units)
            yield Chunk(columns, chunk.lines)
        for rows, _, _ in jobs:
            rows.report()

    return replace(source, headers=headers, chunks=chunks())


def result_columns(
    headers: Sequence[Header],
    parts: Sequence[tuple[Any, Converted]],
    size: int,
    units: Sequence[u.UnitBase],
) -> list[Any]:
    """Return the new columns, from the results of some of the rows."""
    values = np.full((len(headers), size), np.nan)
    for rows, result in parts:
        found = components(result.coord, units)
        if headers[len(found) :]:
            found += motion_components(result.motion)
        for column, value in zip(values, found, strict=True):
            column[rows] = value
    return [
        np.array(sexagesimal(x.name.partition("_")[0], y), str) if x.kind == "U" else y
        for x, y in zip(headers, values, strict=True)
    ]


def _declaration(plan: Plan) -> dict[str, str]:
    """Return what the result says of itself, which is the same for every row."""
    request, ends, date = plan.request, plan.ends, plan.fields.get("date")
    is_by_row = date is not None or bool(np.shape(request.obstime))
    # A table with no rows, or with equinoxes, may have come so far with no date.
    is_open = request.obstime is None and needs_date(request, ends)
    stand_in = replace(request, obstime=_ANY_DATE) if is_by_row or is_open else request
    declared = {
        name: _stand_in(name) if isinstance(x, ColumnReference) else x
        for name, x in ends.declared.items()
    }
    # The rows themselves check a date against a column that the source has.
    if plan.attributes and not (plan.moves or needs_date(request, ends)):
        stand_in = replace(stand_in, obstime=None, from_obstime=None)
    ends = ends._replace(declared=declared)
    with unheard():
        source, target = build_frames(stand_in, ends, plan.moves)
    facts = facts_of(target)
    attributes: dict[str, Any] = frame_attributes(target)
    if (is_by_row or is_open) and takes_date(request, ends.target):
        name = "obstime" if "obstime" in attributes else "equinox"
        attributes[name] = np.empty(1)
        words = "each row's own date"
        if date is not None:
            names = tuple(plan.headers[i].name.strip() for i in date.indices)
            attributes[name] = ColumnReference(names, date.unit, date.label)
            words = f"the column {date.quoted}"
        facts = {key: x.replace(facts["date"], words) for key, x in facts.items()}
    declaration = declaration_of(type(target), attributes) | _source_column(plan)
    declaration |= star_history(request, plan.motion, source, plan.moves, is_by_row)
    if plan.is_state:
        declaration |= provenance(request, source, target)
    if "parallax" in plan.fields:
        declaration["parallax"] = "column"
    if plan.ends.observed is not None and not plan.moves:
        declaration["observed"] = repr(plan.ends.observed)
    elif plan.ends.is_result and not plan.moves:
        declaration.pop("observed", None)
    return declaration | facts_to_keep(facts)


def _stand_in(name: str) -> Any:
    return EarthLocation.from_geodetic(0, 0) if name == "location" else _ANY_DATE


def _source_column(plan: Plan) -> dict[str, str]:
    if "equinox" in plan.fields:
        return {}
    name = plan.headers[plan.position.indices[0]].name.strip()
    return {"source": name, "source_frame": plan.ends.source.cls.name}


def star_history(
    request: Request,
    motion: Motion,
    source: BaseCoordinateFrame,
    moves: bool,
    is_by_row: bool = False,
) -> dict[str, str]:
    """Return what a later transform must know to give what one transform would."""
    history = {}
    if motion.parallax is not None:
        history["parallax"] = repr(float(motion.parallax))
    if moves and is_by_row:
        history["moved"] = "column"
    elif moves and request.obstime is not None:
        year = repr(float(years_of(request, request.date("obstime"))))
        history |= {"moved": year, "observed": year}
    elif isinstance(source, FK4_FRAMES) and not source.obstime.shape:
        epoch = julian_years(source.obstime) if motion.epoch is None else motion.epoch
        history["observed"] = repr(float(epoch))
    return history


def facts_to_keep(facts: dict[str, str]) -> dict[str, str]:
    kept = {"description": facts["description"]}
    return kept | ({"date": facts["date"]} if "date" in facts else {})


def single_row(
    request: Request,
    ends: Ends,
    result: Converted,
    motion: Motion,
    units: Sequence[u.UnitBase],
) -> Source:
    """Return the result for a typed position as a table."""
    moves = motion.pmra is not None
    with unheard():
        source, target = build_frames(request, ends, moves)
    declaration = declaration_of(type(target), frame_attributes(target))
    declaration |= star_history(request, motion, source, moves)
    headers = result_headers(
        type(target),
        units,
        ends.target_name,
        (),
        declaration | facts_to_keep(facts_of(target)),
        request.sexagesimal,
        request.with_motion,
    )
    columns = result_columns(headers, [(0, result)], 1, units)
    return Source(headers, iter([Chunk(columns, [1])]))
