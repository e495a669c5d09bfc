"""A problem from a table of ours, and one of the other program's with the same rows."""

from dataclasses import replace

import astropy.units as u
import numpy as np

from .._frames.request import Request
from .._input.files import FileError
from .._input.wording import argument
from .._tables.cells import cells_of, floats_of
from .._tables.coords import batch_of
from .._tables.fields import Field, Fields
from .._tables.names import POSITIONS
from .._tables.skycoords import flattened
from .._tables.source import ColumnError, NoDatesError, Source, as_table, source_of
from .._tables.units import unit_of
from .digits import Numbers, from_text, steps_of_floats, words_of
from .problem import Problem
from .sources import MOST_POINTS, make_problem


def in_memory(source: Source) -> Source:
    """Return a table in one chunk, and stop at the limit of its rows."""
    chunks, count = [], 0
    for chunk in source.chunks:
        chunks.append(chunk)
        if (count := count + len(chunk.lines)) > MOST_POINTS:
            raise FileError(
                f"it has more than the limit of {MOST_POINTS:,} rows; give its first "
                "rows"
            )
    return source_of(as_table(replace(source, chunks=iter(chunks))))


def numbers_in(source: Source, names: list[str] | None) -> Numbers:
    """Return the other program's positions, from the columns named or else the last."""
    source = flattened(source)
    chunk, fields = source.peek(), Fields(source.headers)
    chosen = _named(fields, names) if names else _last_position(fields)
    units = [unit_of(x.unit) if x.unit and ":" not in x.unit else None for x in chosen]
    floats = [floats_of(chunk, x) for x in chosen]
    if all(x is not None for x in floats):
        values = np.array(floats)
        if not np.isfinite(values).all():
            raise FileError(
                "it has an empty position; remove that row from both tables"
            )
        numbers = Numbers(values, steps_of_floats(values))
    else:
        columns = [cells_of(chunk, x) for x in chosen]
        if not all(map(all, columns)) or not columns[0]:
            raise FileError(
                "it has an empty position; remove that row from both tables"
            )
        if len(columns) == 1:
            columns = [
                list(x)
                for x in zip(*(words_of(x, False) for x in columns[0]), strict=True)
            ]
        numbers = from_text(columns)
    usual = u.km if len(numbers.values) == 3 else u.deg
    if (
        numbers.unit
        or numbers.is_sexagesimal
        or not all(x is not None and x.is_equivalent(usual) for x in units)
    ):
        return numbers
    sizes = np.array([[x.to(usual)] for x in units])  # type: ignore[union-attr]
    return Numbers(numbers.values * sizes, numbers.steps * sizes, usual)


def _named(fields: Fields, names: list[str]) -> list[Field]:
    found = [
        fields.indices_of(x)
        or [int(x) - 1] * (x.isdecimal() and 0 < int(x) <= len(fields.names))
        for x in names
    ]
    if len(names) not in (2, 3) or not all(found):
        raise ColumnError(
            f"{argument('got_columns')} takes two or three of its columns; "
            f"{fields.listing()}"
        )
    return [fields.field(x[0]) for x in found]


def _last_position(fields: Fields) -> list[Field]:
    """A result comes after what it was made from."""
    groups = []
    for quantities in POSITIONS:
        for first in fields.of(quantities[0]):
            others = [
                [x for x in fields.of(y) if x.group == first.group]
                for y in quantities[1:]
            ]
            if all(others):
                near = (
                    min(x, key=lambda y: abs(y.indices[0] - first.indices[0] - 1))
                    for x in others
                )
                groups.append([first, *near])
    results = [x for x in groups if x[0].group]
    if results or len(groups) == 1:
        return max(results or groups, key=lambda x: x[0].indices)
    if not groups and len(fields.names) in (2, 3):
        return [fields.field(i) for i in range(len(fields.names))]
    raise ColumnError(
        f"name the columns of its position, as in {argument('got_columns', '1,2')}; "
        f"{fields.listing()}"
    )


def problem_of_table(
    source: Source, request: Request, got: Numbers, tolerance: u.Quantity | None
) -> tuple[Problem, str]:
    """Also return the name of any column of dates."""
    location, request = request.location, replace(request, location=None)
    try:
        plan, batch = batch_of(source_of(source.table), replace(request, to="TOD"))
    except NoDatesError:
        plan, batch = batch_of(source_of(source.table), replace(request, to="ICRS"))
    if batch is None or not isinstance(batch.rows, slice):
        raise FileError("every row must have a position and any date")
    _, request, ends, data, motion, *_ = batch
    own = dict(ends.source.attributes) | dict(ends.declared)
    own.pop("obstime", None)
    own |= source_attributes(request)
    dates = None if request.obstime is None else request.date("obstime")
    date = plan.fields.get("date")
    unit = plan.state_units[0] if plan.is_state else None
    problem = make_problem(
        replace(ends.source, attributes=own, origin=""),
        data,
        motion,
        unit,
        dates,
        _of_as_many(got, data.size),
        scale=date.label if date else request.scale,
        location=location,
        tolerance=tolerance,
    )
    return problem, "" if date is None else f"{date.name}:{date.unit}".rstrip(":")


def source_attributes(request: Request) -> dict[str, object]:
    """Return what a request says of its source alone."""
    given = {"precession_model": request.from_model, "location": request.from_location}
    for name in ("from_equinox", "from_obstime"):
        if getattr(request, name) is not None:
            given["equinox"] = request.date(name)
    return {name: value for name, value in given.items() if value is not None}


def _of_as_many(got: Numbers, size: int) -> Numbers:
    if got.values.shape[1] != size:
        raise FileError(
            f"it has {size:,} rows, and the other program's table has "
            f"{got.values.shape[1]:,}"
        )
    return got
