"""A pandas DataFrame as a table. pandas is not imported unless the user has done so."""

import sys
from typing import Any

import numpy as np
from astropy.table import Table

from .cells import as_text
from .column_info import ColumnInfo
from .frame_columns import with_frame_columns
from .source import Chunk, Header, LazyColumns, Source, as_table
from .systems import TIMESYS


def is_dataframe(table: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(table, pandas.DataFrame)


def source_of_dataframe(frame: Any) -> Source:
    """Return the columns, and after them any level of the index that has dates."""
    series = [_ordinary(frame.iloc[:, i]) for i in range(frame.shape[1])]
    headers = [_header(str(x), y) for x, y in zip(frame.columns, series, strict=True)]
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    for level in (x for x in levels if x.dtype.kind == "M"):
        series.append(_ordinary(level.to_series()))
        header = _header(str(level.name or "index"), series[-1])
        headers.append(header._replace(info=ColumnInfo(is_hidden=True)))
    columns = LazyColumns(lambda index: _array(series[index]))
    return Source(headers, iter([Chunk(columns, range(1, len(frame) + 1))]))


def _ordinary(series: Any) -> Any:
    """Return a sparse column as a dense one, and pyarrow's dates as pandas' own."""
    pandas = sys.modules["pandas"]
    if isinstance(series.dtype, pandas.SparseDtype):
        return series.sparse.to_dense()
    if isinstance(series.dtype, pandas.ArrowDtype) and series.dtype.kind == "M":
        dates = series.array.__arrow_array__().to_pandas(date_as_object=False)
        return pandas.Series(dates.array, series.index)
    return series


def _header(name: str, series: Any) -> Header:
    kind = series.dtype.kind
    has_zone = kind == "M" and series.dt.tz is not None
    return Header(
        name, meta={TIMESYS["timescale"]: "UTC"} if has_zone else {}, kind=kind
    )


def _array(series: Any) -> Any:
    kind = series.dtype.kind
    if kind == "M":
        naive = series if series.dt.tz is None else series.dt.tz_convert(None)
        missing = np.datetime64("NaT", naive.dt.unit)
        return naive.to_numpy(missing.dtype, na_value=missing)
    if isinstance(series.dtype, np.dtype) and kind != "O":
        return series.to_numpy()
    mask = series.isna().to_numpy()
    if kind in "iufb":
        return np.ma.array(
            series.to_numpy(series.dtype.numpy_dtype, na_value=0), mask=mask
        )
    return np.ma.array(series.to_numpy(object), mask=mask)


def with_results(frame: Any, source: Source) -> Any:
    """Return a copy of a DataFrame with the columns that a transform has added."""
    source = with_frame_columns(source)
    (chunk,) = source.chunks
    result = frame.copy()
    added = zip(source.headers, chunk.columns, strict=True)
    for header, values in list(added)[frame.shape[1] :]:
        if header.kind == "U":
            cells = np.array(values, object)
            cells[cells == ""] = None
            values = sys.modules["pandas"].array(cells, dtype="string")
        result[header.name] = values
    return result


def table_of(frame: Any) -> Table:
    """Return the columns to write, with an index that is more than row numbers."""
    is_plain = frame.index.names == [None] and np.array_equal(
        frame.index, range(len(frame))
    )
    source = source_of_dataframe(frame if is_plain else frame.reset_index())
    columns = source.peek().columns
    arrays = [_storable(columns[i]) for i in range(len(source.headers))]
    return as_table(Source(source.headers, iter([Chunk(arrays, [])])))


def _storable(values: Any) -> Any:
    if values.dtype.kind == "f":
        return np.ma.masked_where(np.isnan(values), values)
    if values.dtype.kind != "O":
        return values
    return np.ma.array(as_text(values), dtype=str, mask=values.mask)
