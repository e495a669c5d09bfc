"""The transform of a table: the same rows, with the result's columns added."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any

import astropy.units as u
import numpy as np

from .._frames.ends import settled_ends
from .._frames.request import Request
from .._frames.spec import FrameSpec
from .._input.wording import unheard
from .._transforms.conversion import Converted
from .batch import Batch
from .column_info import ColumnInfo
from .declaration import result_info, star_history
from .ephemerides.layout import report_corrections
from .fits_keywords import with_keywords
from .frame_columns import FrameColumns, cell_of
from .planning import make_plan
from .results import (
    components,
    motion_components,
    result_header,
    result_headers,
    sexagesimal,
)
from .rows import Rows
from .skycoords import flattened
from .source import Chunk, Header, Source
from .states import UNITS, Step


class Job:
    """One request on one table, with a plan for each frame that its rows declare."""

    def __init__(self, source: Source, request: Request) -> None:
        source = flattened(source)
        headers, first = with_keywords(source.headers, source.meta), source.peek()
        self._request, self._columns = request, FrameColumns(headers, first, request)
        self.readers: dict[tuple[str, ...], Rows] = {}
        # A result with one declaration holds any frame that turns up later to it.
        self.target: FrameSpec | None = None
        for cells, rows in self._columns.split(first):
            self._reader(cells, first, rows)
        self.plan = next(iter(self.readers.values())).plan

    def _reader(self, cells: tuple[str, ...], chunk: Chunk, rows: Any) -> Rows:
        if cells not in self.readers:
            part = chunk.at(rows)
            headers = self._columns.declared(cells, next(iter(part.lines), None))
            request = self._request.at(rows, len(chunk.lines))
            plan = make_plan(request, headers, part, self._columns.origin_in(cells))
            if self.target is not None:
                plan.hold_to(self.target)
            self.readers[cells] = Rows(plan)
        return self.readers[cells]

    def parts(self, chunk: Chunk) -> Iterator[tuple[Rows, Any]]:
        """Yield the reader of each frame, with its rows."""
        for cells, rows in self._columns.split(chunk):
            yield self._reader(cells, chunk, rows), rows

    def batches(self, chunk: Chunk) -> Iterator[tuple[Rows, Batch]]:
        for reader, rows in self.parts(chunk):
            for batch in reader.batches(chunk.at(rows)):
                if not isinstance(rows, slice):
                    batch = batch._replace(rows=rows[batch.rows])
                yield reader, batch

    def report(self) -> None:
        for reader in self.readers.values():
            reader.report()


class _Result:
    """The columns that one request adds."""

    def __init__(self, job: Job, taken: Sequence[Header]) -> None:
        self._job, plan = job, job.plan
        info = result_info(plan)
        frames = [result_info(x.plan).frame for x in list(job.readers.values())[1:]]
        self._is_mixed = any(frame != info.frame for frame in frames)
        self._units, self._cells = plan.state_units, dict[Rows, str]()
        self.headers = result_headers(
            plan.request,
            plan.ends,
            self._units,
            {x.name.strip() for x in taken},
            replace(info, frame=None) if self._is_mixed else info,
        )
        self._count = len(self.headers)
        self._extras = list(
            dict.fromkeys(x for y in job.readers.values() for x in y.plan.extra_results)
        )
        info = self.headers[0].info
        # In a table of states, az is an acceleration and no azimuth.
        for name in self._extras:
            self.headers.append(result_header(name, f"state {name}", UNITS[name], info))
        if self._is_mixed:
            self.headers.append(Header(f"frame_{info.group}"))
        else:
            job.target = info.frame

    def columns(self, chunk: Chunk) -> list[Any]:
        size = len(chunk.lines)
        # Apart, the columns fit in the memory that reading has freed.
        values = [np.full(size, np.nan) for _ in range(self._count + len(self._extras))]
        extras = dict(zip(self._extras, values[self._count :], strict=True))
        cells = np.full(size if self._is_mixed else 0, "", object)
        for reader, batch in self._job.batches(chunk):
            step = Step(batch.request, batch.ends)
            found = _values_of(
                step.convert(batch.data, batch.motion), batch, self._units
            )
            for column, value in zip(values, batch.where_known(found), strict=False):
                column[batch.rows] = value
            for name, value in batch.turned_extras(step).items():
                if name in extras:
                    extras[name][batch.rows] = value
            if self._is_mixed:
                cells[batch.rows] = self._cell(reader)
        columns = _as_wanted(self.headers, values)
        return [*columns, cells] if self._is_mixed else columns

    def _cell(self, reader: Rows) -> str:
        if reader not in self._cells:
            frame = result_info(reader.plan).frame
            assert frame is not None
            self._cells[reader] = cell_of(self.headers, frame)
        return self._cells[reader]


def _values_of(
    result: Converted, asked: Batch, units: Sequence[u.UnitBase]
) -> list[Any]:
    values = components(result.coord, units, asked.ends.target.is_geodetic)
    if asked.request.with_motion:
        values += motion_components(result.motion)
    return values


def _as_wanted(headers: Sequence[Header], values: Sequence[Any]) -> list[Any]:
    columns = []
    for header, column in zip(headers, values, strict=False):
        if header.kind == "U":
            column = np.array(sexagesimal(header.name.partition("_")[0], column), str)
        columns.append(column)
    return columns


def transformed(source: Source, *requests: Request) -> Source:
    """Return a table whose rows are transformed, for each request, as they are read."""
    first = source.peek()
    kept = [i for i, x in enumerate(source.headers) if not x.info.is_hidden]
    headers, jobs, results = [source.headers[i] for i in kept], [], []
    for request in requests:
        jobs.append(Job(replace(source, chunks=iter([first])), request))
        results.append(_Result(jobs[-1], headers))
        headers += results[-1].headers

    def chunks() -> Iterator[Chunk]:
        for chunk, following in pairwise(chain(source.chunks, [None])):
            assert chunk is not None
            flat = flattened(replace(source, chunks=iter([chunk]))).peek()
            columns = [chunk.columns[i] for i in kept]
            for result in results:
                columns += result.columns(flat)
            # A doubt that only the whole table shows comes before its last rows.
            if following is None:
                for job in jobs:
                    job.report()
                report_corrections(source.meta)
            yield Chunk(columns, chunk.lines)

    return replace(source, headers=headers, chunks=chunks())


def single_row(batch: Batch, result: Converted, units: Sequence[u.UnitBase]) -> Source:
    """Return the result for a typed position as a table."""
    request, ends, motion = batch.request, batch.ends, batch.motion
    moves = motion.pmra is not None
    with unheard():
        source, target = settled_ends(request, ends, moves)
    info = ColumnInfo(frame=request.with_dates_of_its_own(target))
    info = star_history(info, request, motion, source, moves)
    headers = result_headers(request, ends, units, (), info)
    values = [np.ravel(x).astype(float) for x in _values_of(result, batch, units)]
    return Source(headers, iter([Chunk(_as_wanted(headers, values), [1])]))
