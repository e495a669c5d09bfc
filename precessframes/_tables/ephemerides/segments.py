"""Any table of states as an ephemeris: its numbers, its dates and its segments."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from astropy.table import Table
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._frames.ends import settled_ends
from ..._frames.names import find_frame
from ..._frames.request import Request
from ..._frames.spec import EARTH, ColumnReference, FrameSpec
from ..._input.files import FileError
from ..._input.wording import unheard
from ..._numerics.constants import Array
from ..cells import groups_of, numbers_in
from ..fields import Fields
from ..plan import Plan
from ..skycoords import flattened
from ..source import Chunk, Source, as_table, source_of
from ..states import ACCELERATION, COVARIANCE, ORBITAL_AXES, STATE, UNITS
from ..transform import Job
from .layout import Record, listed, new_segment
from .times import joined_dates, read_dates, seconds_between

# Seconds. A span is written to the millisecond or better.
_SLACK = 1e-3


class Segment(NamedTuple):
    """The rows of one object in one frame, across which one may interpolate."""

    name: str
    frame: FrameSpec
    record: Record
    rows: np.ndarray

    @property
    def system(self) -> str:
        return str(self.record["metadata"]["TIME_SYSTEM"])


class Ephemeris:
    """The states that a request chooses from a table, in km and seconds."""

    def __init__(self, source: Source, request: Request) -> None:
        self.table = as_table(flattened(source))
        source = source_of(self.table)
        self._chunk, self._fields = source.peek(), Fields(source.headers)
        request = replace(request, to=find_frame("GCRF"), is_source_alone=True)
        with unheard():
            parts = list(Job(source, request).parts(self._chunk))
        self.plan = parts[0][0].plan
        if "x" not in self.plan.fields:
            raise FileError("it has no x, y and z, so it is no ephemeris")
        self.suffix = self._fields.names[self.plan.position.indices[0]][1:]
        # By their names in `STATE` and `COVARIANCE`. NaN is a missing value.
        self.columns = self._states([(reader.plan, rows) for reader, rows in parts])
        self.columns |= self._others(ACCELERATION, self.suffix)
        self.columns |= self._others(COVARIANCE, self.suffix)
        dates = [reader.dates(self._chunk.at(rows)) for reader, rows in parts]
        self.dates = _in_order(dates, [rows for _, rows in parts])
        self.segments = [
            Segment(name, frame, record, rows)
            for reader, part in parts
            for frame in [_source_frame(reader.plan)]
            for name, record, rows in records_of(self.table, self.dates, part)
        ]
        self.segments.sort(key=lambda segment: segment.rows[0])

    def _states(self, parts: list[tuple[Plan, Any]]) -> dict[str, Array]:
        columns: dict[str, Array] = {}
        for plan, rows in parts:
            for name in (x for x in STATE if x in plan.fields):
                field = plan.fields[name]._replace(unit=str(plan.units[name]))
                values = numbers_in(self._chunk.at(rows), field, UNITS[name])
                if isinstance(rows, slice):
                    columns[name] = values
                else:
                    columns.setdefault(name, np.full(len(self.table), np.nan))[rows] = (
                        values
                    )
        return columns

    def _others(self, names: Sequence[str], suffix: str) -> dict[str, Array]:
        indices = [self._fields.indices_of(name + suffix) for name in names]
        if not all(indices):
            return {}
        chunk: Chunk = self._chunk
        return {
            name: numbers_in(chunk, self._fields.field(index[0]), UNITS[name])
            for name, index in zip(names, indices, strict=True)
        }

    def orbital_covariances(self) -> dict[str, list[Array]]:
        found = {axes: self._others(COVARIANCE, f"_{axes}") for axes in ORBITAL_AXES}
        return {
            axes: list(columns.values()) for axes, columns in found.items() if columns
        }

    @property
    def has_velocities(self) -> bool:
        return "vx" in self.columns

    def values(self, names: Sequence[str], rows: Any) -> Array:
        return np.transpose([self.columns[name][rows] for name in names])

    def are_whole(self, names: Sequence[str], rows: np.ndarray) -> np.ndarray:
        """Return which rows have a date, and a value in each of some columns."""
        is_whole = ~self.dates.mask[rows]
        for name in names:
            is_whole &= np.isfinite(self.columns[name][as_slice(rows)])
        return is_whole


def as_slice(rows: np.ndarray) -> Any:
    """A slice of an array takes no room."""
    is_a_run = rows.size and rows[-1] - rows[0] + 1 == rows.size
    return slice(rows[0], rows[-1] + 1) if is_a_run else rows


def _in_order(dates: list[Time], parts: list[Any]) -> Time:
    if not dates[1:]:
        return dates[0]
    return joined_dates(dates)[np.argsort(np.concatenate(parts))]


def _source_frame(plan: Plan) -> FrameSpec:
    request = replace(plan.request, obstime=ColumnReference(()))
    with unheard():
        frame, _ = settled_ends(request, plan.ends._replace(declared=_undated(plan)))
    origin = frame.origin
    if frame.is_of_earth and not frame.has_site:
        origin = origin or EARTH
    return replace(frame.without("obstime"), origin=origin)


def _undated(plan: Plan) -> dict[str, Any]:
    return {name: x for name, x in plan.ends.declared.items() if name != "obstime"}


def records_of(
    table: Table, dates: Time, part: Any = slice(None)
) -> Iterator[tuple[str, Record, np.ndarray]]:
    """Yield each segment's object, what its file said of it, and its rows."""
    by_number: dict[str, list[Record]] = {}
    for record in listed(table.meta, "segments"):
        by_number.setdefault(str(record["number"]), []).append(record)
    every = np.arange(len(table))[part]
    columns = [
        table[name][part]
        if name in table.colnames
        else np.broadcast_to("", every.shape)
        for name in ("object", "segment")
    ]
    for (name, number), chosen in groups_of(columns).items():
        records = by_number.get(number, [])
        named = [x for x in records if x["metadata"]["OBJECT_NAME"] == name] or records
        if not named:
            named = [new_segment(TIME_SYSTEM=dates.scale.upper()) | {"format": "table"}]
        for record, rows in _by_span(named, dates, every[chosen]):
            yield name, record, rows


def _by_span(
    records: list[Record], dates: Time, rows: np.ndarray
) -> Iterator[tuple[Record, np.ndarray]]:
    """Joined files may have segments of one name and number."""
    for record in records[:-1]:
        first, last = read_dates(
            record["span"], record["metadata"]["TIME_SYSTEM"], (0, 0)
        )
        seconds = seconds_between(unmasked(dates[rows]), first)
        is_within = (seconds > -_SLACK) & (
            seconds < seconds_between(last, first) + _SLACK
        )
        if is_within.any():
            yield record, rows[is_within]
        rows = rows[~is_within]
    if rows.size:
        yield records[-1], rows
