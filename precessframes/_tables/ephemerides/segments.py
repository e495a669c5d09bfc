"""Any table of states as an ephemeris: its numbers, its dates and its segments."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from astropy.table import Table
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._dates.scales import in_scale
from ..._frames.ends import settled_ends
from ..._frames.names import find_frame
from ..._frames.request import Request
from ..._frames.spec import EARTH, ColumnReference, FrameSpec
from ..._input.files import FileError
from ..._input.wording import unheard
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..cells import as_text, groups_of, numbers_in
from ..fields import Fields
from ..plan import Plan
from ..skycoords import flattened
from ..source import Source, as_table, source_of
from ..states import ACCELERATION, COVARIANCE, ORBITAL_AXES, STATE, UNITS
from ..transform import Job
from .layout import Record, listed, new_segment, text_column
from .times import SAME_INSTANT, iso_dates, joined_dates, read_dates, seconds_between

# As cells of text, so many states take about 30 MB.
ROWS_AS_TEXT = 2**14
# Days, for the rounding of a span.
_SLACK = 1e-10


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
        self.headers = source.headers
        self._chunk, self._fields = source.peek(), Fields(source.headers)
        is_declared = any(x.is_declared for x in self._fields.of("x"))
        if not (is_declared or request.frame or self._fields.indices_of("frame")):
            raise FileError(
                "it declares no frame of any states; give an ephemeris, a result of a "
                "transform, or a table with a column named frame"
            )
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
        self._covariances = {"": self._others(COVARIANCE, self.suffix)}
        self._covariances |= {
            x: self._others(COVARIANCE, f"_{x}") for x in ORBITAL_AXES
        }
        self.columns |= self._covariances[""]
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
        if not all(name + suffix in self.table.colnames for name in names):
            return {}
        fields = (
            self._fields.field(self._fields.names.index(x + suffix)) for x in names
        )
        return {
            name: numbers_in(self._chunk, field, UNITS[name])
            for name, field in zip(names, fields, strict=True)
        }

    def covariances(
        self, segment: Segment, system: str
    ) -> Iterator[tuple[str, str, list[float]]]:
        """Yield any orbital axes, the date and the values of those in its rows."""
        is_open = ~self.dates.mask[segment.rows]
        for axes, columns in self._covariances.items():
            has_one = (
                is_open & np.isfinite(columns["cx_x"][segment.rows])
                if columns
                else False
            )
            if not np.any(has_one):
                continue
            # One in orbital axes stands only where it has not been turned.
            rows, is_open = segment.rows[has_one], is_open & ~has_one
            texts = date_texts(self.table, rows, unmasked(self.dates[rows]), system)
            values = np.transpose([column[rows] for column in columns.values()])
            for text, lower in zip(texts, values.tolist(), strict=True):
                yield axes, text.decode(), lower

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
        days = in_scale(unmasked(dates[rows]), "tt").mjd
        is_within = (days > min(record["span"]) - _SLACK) & (
            days < max(record["span"]) + _SLACK
        )
        if is_within.any():
            yield record, rows[is_within]
        rows = rows[~is_within]
    if rows.size:
        yield records[-1], rows


def date_texts(table: Table, rows: np.ndarray, dates: Time, system: str) -> np.ndarray:
    """Return the dates as the source wrote them, unless they have been changed."""
    parts = list(blocks(rows.size, ROWS_AS_TEXT))
    if "date_text" in table.colnames:
        texts = table["date_text"][as_slice(rows)]
        if all(_are_texts_of(as_text(texts[x]), dates[x], system) for x in parts):
            return np.asarray(texts, "S")
    return np.concatenate([text_column(iso_dates(dates[x], system)) for x in parts])


def _are_texts_of(cells: list[str], dates: Time, system: str) -> bool:
    if not all(cells):
        return False
    written = read_dates(cells, system, range(1, len(cells) + 1))
    return bool(np.all(abs(seconds_between(written, dates)) < SAME_INSTANT))
