"""A problem from a table of ours, and one of the other program's with the same rows."""

from dataclasses import replace

import astropy.units as u
import numpy as np

from .._frames.request import Request
from .._frames.spec import DATE_NAMES, FrameSpec
from .._input.files import FileError
from .._input.wording import OF_THE_SOURCE, argument
from .._tables.cells import cells_of, floats_of
from .._tables.coords import batch_of
from .._tables.fields import Field, Fields
from .._tables.names import POSITIONS, VELOCITY
from .._tables.skycoords import flattened
from .._tables.source import ColumnError, NoDatesError, Source, as_table, source_of
from .._tables.units import unit_of
from .digits import Numbers, from_floats, from_text, in_units, words_of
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
    chosen = (
        _named(fields, names) if names else _with_rates(fields, _last_position(fields))
    )
    units = [
        (x.unit and ":" not in x.unit and unit_of(x.unit)) or u.one for x in chosen
    ]
    if u.one in units:
        chosen = chosen if u.one in units[:3] else chosen[:3]
        units = [u.one] * len(chosen) if u.one in units[:3] else units[:3]
    floats = [floats_of(chunk, x) for x in chosen]
    if all(x is not None for x in floats):
        return from_floats(np.array(floats), units)
    numbers = _of_text([cells_of(chunk, x) for x in chosen])
    return (
        numbers
        if numbers.unit or numbers.is_sexagesimal
        else in_units(numbers, units if units[1:] else units * 2)
    )


def _of_text(columns: list[list[str]]) -> Numbers:
    """A row with an empty cell has NaN."""
    rows = list(zip(*columns, strict=True))
    is_whole = np.array([all(row) for row in rows], bool)
    if not is_whole.any():
        raise FileError("it has no row with a position")
    cells = [
        words_of(row[0], False) if len(row) == 1 else list(row)
        for row in rows
        if all(row)
    ]
    numbers = from_text(list(zip(*cells, strict=True))).at(np.cumsum(is_whole) - 1)
    return numbers._replace(values=np.where(is_whole, numbers.values, np.nan))


def _with_rates(fields: Fields, position: list[Field]) -> list[Field]:
    rates = [
        [x for x in fields.of(key) if x.group == position[0].group] for key in VELOCITY
    ]
    if position[0].quantity != "x" or not all(rates):
        return position
    return position + [found[0] for found in rates]


def _named(fields: Fields, names: list[str]) -> list[Field]:
    found = [
        fields.indices_of(x)
        or [int(x) - 1] * (x.isdecimal() and 0 < int(x) <= len(fields.names))
        for x in names
    ]
    if len(names) not in (2, 3, 6) or not all(found):
        raise ColumnError(
            f"{argument('got_columns')} takes two, three or six of its columns; "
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
    if not groups and len(fields.names) in (2, 3, 6):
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
    if batch is None:
        raise FileError("it has no row with a position and any date")
    size = len(source.table or ())
    _, request, ends, data, motion, *_ = batch
    own = dict(ends.source.attributes) | dict(ends.declared)
    own.pop("obstime", None)
    own |= source_attributes(request, ends.source)
    dates = None if request.obstime is None else request.date("obstime")
    date = plan.fields.get("date")
    unit = plan.state_units[0] if plan.is_state else None
    problem = make_problem(
        replace(ends.source, attributes=own, origin=""),
        data,
        motion,
        unit,
        dates,
        _of_as_many(got, size).at(batch.rows),
        scale=date.label if date else request.scale,
        location=location,
        tolerance=tolerance,
        rows=np.arange(size)[batch.rows],
    )
    return problem, "" if date is None else f"{date.name}:{date.unit}".rstrip(":")


def source_attributes(request: Request, source: FrameSpec) -> dict[str, object]:
    """Return what a request says of its source alone."""
    own, given = source.cls.frame_attributes, {}
    date_name = "obstime" if "obstime" in source.date_names else "equinox"
    for option, name in {**OF_THE_SOURCE, "from_obstime": date_name}.items():
        if getattr(request, option) is None:
            continue
        if name not in own:
            raise ValueError(f"{argument(option)} does not apply to {source.name}")
        given[name] = (
            request.date(option) if name in DATE_NAMES else getattr(request, option)
        )
    return given


def _of_as_many(got: Numbers, size: int) -> Numbers:
    if got.values.shape[1] != size:
        raise FileError(
            f"it has {size:,} rows, and the other program's table has "
            f"{got.values.shape[1]:,}"
        )
    return got
