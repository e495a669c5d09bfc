"""An ephemeris for csv, which has no metadata."""

from collections.abc import Iterator

import numpy as np
from astropy.table import Table, vstack

from ..._dates.copies import unmasked
from ..._numerics.blocks import blocks
from ..cells import as_text
from ..column_info import ColumnInfo
from ..names import VELOCITY
from ..source import Chunk, Source, as_table, source_of
from ..states import COVARIANCE
from .covariances import covariance_tables, is_orbital, turned_to
from .layout import Record, measured
from .segments import ROWS_AS_TEXT, date_texts, records_of
from .times import NAMED_SYSTEMS, iso_dates


def for_csv(source: Source) -> Source:
    """Return an ephemeris whose rows say all that its metadata did of its numbers."""
    table = as_table(source)
    systems = np.empty(len(table), "S3")
    parts, of_parts = [table], [systems]
    for name, record, rows in records_of(table, table["date"]):
        systems[rows] = record["metadata"]["TIME_SYSTEM"]
        for part in _covariance_rows(source, record):
            part["object"], part["segment"] = name, record["number"]
            parts.append(part)
            of_parts.append(np.full(len(part), systems[rows[0]]))
    if parts[1:]:
        table, systems = vstack(parts, metadata_conflicts="silent"), np.hstack(of_parts)
    headers = [x for x in source_of(table).headers if x.name != "date_text"]

    def chunk_of(rows: slice) -> Chunk:
        part = table[rows]
        dates = _dates_with_systems(part, systems[rows])
        columns = [dates if x.name == "date" else part[x.name] for x in headers]
        return Chunk(columns, range(rows.start + 1, rows.stop + 1))

    return Source(headers, map(chunk_of, blocks(len(table), ROWS_AS_TEXT)))


def _covariance_rows(source: Source, record: Record) -> Iterator[Table]:
    lacking = set(VELOCITY) - {header.name for header in source.headers}
    results = [
        x.info for x in source.headers if x.info.is_result and x.info.quantity == "x"
    ]
    for name, table in covariance_tables(record):
        rows = table.copy()
        rows.remove_columns(lacking)
        if is_orbital(name):
            rows.rename_columns(COVARIANCE, [f"{x}_{name}" for x in COVARIANCE])
        else:
            _add_results(rows, table, results)
        yield rows


def _add_results(rows: Table, table: Table, results: list[ColumnInfo]) -> None:
    for info in results:
        if info.frame is not None and info.frame.origin:
            for key, values in zip(
                COVARIANCE, turned_to(table, info.frame), strict=True
            ):
                rows[f"{key}_{info.group}"] = measured(values, key)


def _dates_with_systems(table: Table, systems: np.ndarray) -> tuple[str, ...]:
    dates, cells = table["date"], np.full(len(table), "", object)
    for system in np.unique(systems):
        rows = np.flatnonzero((systems == system) & ~dates.mask)
        if not rows.size:
            continue
        named = (
            system.decode() if system.decode() in NAMED_SYSTEMS else dates.scale.upper()
        )
        texts = as_text(date_texts(table, rows, unmasked(dates[rows]), named))
        # The day of the year is CCSDS's, and few other programs read it.
        if texts[0][7] != "-" or texts[0].endswith("Z"):
            texts = iso_dates(unmasked(dates[rows]), named)
        cells[rows] = texts if named == "UTC" else [f"{x} {named}" for x in texts]
    return tuple(cells)
