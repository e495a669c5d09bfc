"""Columns that give each row's frame as text.

An ephemeris has one, named frame, beside one of origins. So has a result where there is
no metadata to hold its declaration, as frame_TOD in csv.
"""

import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import astropy.units as u
from astropy.time import Time

from .._dates.historical import own_delta_t
from .._dates.scales import same_instants
from .._frames.names import STK_MODEL, named_frame
from .._frames.request import Request
from .._frames.spec import ColumnReference, FrameSpec, origin_name
from .._input.columns import shown
from .._input.files import FileError
from .._input.wording import argument
from .cells import as_text, groups_of
from .choice import Chooser
from .column_info import ColumnInfo, stored_form, stored_info
from .date_choice import choose_date, first_dates, in_its_scale
from .fields import Field, Fields
from .names import POSITION, POSITIONS, VELOCITY
from .source import Chunk, Header, Source
from .units import unit_of, unit_text

MOST_FRAMES = 2000
_LONGEST = 1000
# What a cell may hold beside its frame.
_HISTORY = ("observed", "moved", "parallax")
_OF_A_POSITION = {*sum(POSITIONS, ()), *VELOCITY, "distance", "height"}


class Declaration(NamedTuple):
    info: ColumnInfo
    # Of lengths.
    unit: str = ""


def parse_cell(text: str, is_state: bool, origin: str = "") -> Declaration:
    """Read any name of a frame, with the attributes and other facts after it."""
    name, *words = shlex.split(text[:_LONGEST]) or [""]
    facts = dict(word.partition("=")[::2] for word in words)
    unit, scale = facts.pop("unit", ""), facts.pop("scale", "")
    history = stored_info({key: facts.pop(key) for key in _HISTORY if key in facts})
    try:
        named = named_frame(name, is_state)
    except ValueError:
        named = FrameSpec.parse(name)
    model = named.usual_model or named.attributes.get("precession_model")
    if model == STK_MODEL:
        # It is a program's model, and the user may know better.
        named = named.without("precession_model")
    named = replace(named, usual_model=model, origin=origin_name(origin))
    frame = named.with_words([f"{key}={value}" for key, value in facts.items()])
    return Declaration(
        replace(history, frame=frame, frame_name=name, scale=scale), unit
    )


class FrameColumns:
    """Those of one table."""

    def __init__(self, headers: list[Header], first: Chunk, request: Request) -> None:
        self._headers, self._fields = headers, Fields(headers)
        self._is_state = bool(self._fields.of("x"))
        # The index of each column, by the group of the positions that it is about.
        self._indices: dict[str, int] = {}
        groups = {x.group for x in self._fields.of(*_OF_A_POSITION)}
        for index, name in enumerate(self._fields.names):
            found = re.fullmatch(r"(?i)frame(?:_(.+))?", name)
            group = (found[1] or "") if found else None
            if group in groups and self._has_frames(first.columns[index]):
                self._indices.setdefault(group, index)
        self._take_choice(request)
        self._origins = self._fields.indices_of("origin")[:1]
        if not (self._is_state and "" in self._indices):
            self._origins = []

    def _take_choice(self, request: Request) -> None:
        choice = request.columns.get("frame")
        if choice is not None and choice.column is None:
            self._indices = {}
        elif choice is not None:
            self._indices[""] = self._fields.index_of("frame", str(choice.column))

    def _has_frames(self, column: Any) -> bool:
        """A column of that name may as well number a camera's frames."""
        for cell in dict.fromkeys(as_text(column[:100])):
            try:
                parse_cell(cell, self._is_state)
            except ValueError:
                continue
            return True
        return False

    def split(self, chunk: Chunk) -> Iterator[tuple[tuple[str, ...], Any]]:
        """Yield the cells that some rows share, and those rows."""
        indices = [*self._indices.values(), *self._origins]
        if not (indices and chunk.lines):
            yield (), slice(None)
            return
        groups = groups_of([chunk.columns[i] for i in indices])
        if len(groups) > MOST_FRAMES:
            raise FileError(
                f"its rows have more than the limit of {MOST_FRAMES:,} frames"
            )
        yield from groups.items()

    def origin_in(self, cells: tuple[str, ...]) -> str:
        return origin_name(cells[-1]) if self._origins and cells else ""

    def declared(self, cells: tuple[str, ...], line: int | None) -> list[Header]:
        """Return the headers, with what some cells declare of the positions."""
        headers = list(self._headers)
        for (group, index), cell in zip(self._indices.items(), cells, strict=False):
            if not cell.strip():
                continue
            origin = "" if group else self.origin_in(cells)
            try:
                declaration = parse_cell(cell, self._is_state, origin)
            except ValueError as error:
                raise FileError(
                    f"in the column {shown(headers[index].name)}, {error}; to do "
                    "without "
                    f"that column, write {argument('columns', {'frame': None})}",
                    line,
                ) from None
            self._declare(headers, group, declaration)
        return headers

    def _declare(self, headers: list[Header], group: str, cell: Declaration) -> None:
        for field in self._fields.of(*_OF_A_POSITION):
            header = headers[field.indices[0]]
            is_other = not group and (field.label or field.is_declared)
            if field.group != group or is_other:
                continue
            info = replace(
                cell.info,
                quantity=field.quantity,
                group=group,
                is_result=bool(group),
                is_complete=bool(group),
            )
            unit = header.unit or _unit_of(field.quantity, cell.unit)
            headers[field.indices[0]] = header._replace(info=info, unit=unit)


def _unit_of(quantity: str, length: str) -> str:
    if quantity in VELOCITY and length:
        return f"{length}/s"
    return length if quantity in (*POSITION, "distance", "height") else ""


def cell_of(results: Sequence[Header], frame: FrameSpec) -> str:
    """Return the text that declares the columns of one result."""
    stored = stored_form(results[0].info)
    facts = {key: stored[key] for key in _HISTORY if key in stored}
    if (length := _length_of(results)) not in (None, u.km):
        facts["unit"] = unit_text(length)
    return " ".join([str(frame), *(f"{key}={x}" for key, x in facts.items())])


def _length_of(results: Sequence[Header]) -> u.UnitBase | None:
    units = (unit_of(x.unit) for x in results if x.unit)
    return next((x for x in units if x is not None and x.is_equivalent(u.km)), None)


def _needed_cells(source: Source) -> dict[str, str]:
    """Return a column's name and cell for each result that its names misdescribe."""
    groups: dict[str, list[Header]] = {}
    for header in source.headers:
        if header.info.is_result:
            groups.setdefault(header.info.group, []).append(header)
    cells = {}
    for group, results in groups.items():
        if (frame := results[0].info.frame) is None:
            continue
        is_plain = _is_as_named(frame, group) and _length_of(results) in (None, u.km)
        if not (is_plain and _is_dated_as_usual(frame, source)):
            cells["frame_" + results[0].name.partition("_")[2]] = cell_of(
                results, frame
            )
    taken = {header.name for header in source.headers}
    return {name: cell for name, cell in cells.items() if name not in taken}


def _is_as_named(frame: FrameSpec, group: str) -> bool:
    try:
        named = named_frame(re.sub(r"_\d\d?$", "", group)).in_full()
    except ValueError:
        return False
    if named.usual_model:
        named = named.having(precession_model=named.usual_model)
    if not (frame.is_of_earth and frame.is_about_the_earth) and frame.origin:
        return False
    if frame.cls is not named.cls or frame.air:
        # A direction's altaz is a state's LookAngles, and either has a site.
        return False
    own = frame.without_defaults().without(*frame.date_names - named.attributes.keys())
    return own.attributes.keys() <= named.attributes.keys() and named.agrees_with(
        frame.in_full()
    )


def _is_dated_as_usual(frame: FrameSpec, source: Source) -> bool:
    """Return whether a reader of the cells would take the right dates, or else ask."""
    dates = (frame.attributes.get(name) for name in frame.date_names)
    date = next((x for x in dates if x is not None), None)
    if date is None:
        return True
    column, found = _dates_by_name(source)
    if isinstance(date, ColumnReference):
        is_the_column = found is None or column.quoted == shown(" ".join(date.names))
        is_its_scale = date.scale in ("", column.label or "utc")
        return is_the_column and is_its_scale and date.delta_t is None
    is_an_epoch = date.format[1:5] == "year"
    if not (is_an_epoch or date.scale == "utc") or own_delta_t(date) is not None:
        return False
    return found is None or same_instants(found, date)


def _dates_by_name(source: Source) -> tuple[Field, Time | None]:
    """Return the column of dates that names alone lead to, and its first dates."""
    headers, first = (
        [Header(x.name, kind=x.kind) for x in source.headers],
        source.peek(),
    )
    column = Field("", ())
    with suppress(ValueError):
        if found := choose_date(Chooser(Request(), Fields(headers)), first, None):
            column = in_its_scale(found, "", None)
            return column, first_dates(found, headers, first, Request())
    return column, None


def with_frame_columns(source: Source) -> Source:
    """Return a table whose results can be read back from their cells alone."""
    needed = _needed_cells(source)
    if not needed:
        return source

    def with_cells(chunk: Chunk) -> Chunk:
        columns = [chunk.columns[i] for i in range(len(source.headers))]
        columns += [(cell,) * len(chunk.lines) for cell in needed.values()]
        return Chunk(columns, chunk.lines)

    headers = [*source.headers, *map(Header, needed)]
    return replace(source, headers=headers, chunks=map(with_cells, source.chunks))
