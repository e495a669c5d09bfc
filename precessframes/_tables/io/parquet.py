"""Parquet, through pyarrow and a batch of rows at a time, with astropy's metadata."""

import base64
import io
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any

import numpy as np
from astropy.table import Column, MaskedColumn, Table, represent_mixins_as_columns
from astropy.table.meta import get_header_from_yaml, get_yaml_from_table

from ..._input.extras import from_extra
from ..._input.files import FileError
from ..cells import as_text
from ..source import ROWS_PER_CHUNK, Chunk, Header, Source, as_table, header_of
from ..systems import TIMESYS
from . import votable
from .options import Input, Options, reporting_faults, require_one_table
from .standards import with_standard_keys

_YAML, _MIXINS = b"table_meta_yaml", "__serialized_columns__"
# The IVOA's convention, which STILTS follows.
_VOTABLE = b"IVOA.VOTable-Parquet.content"
_CELLS_PER_CHUNK = 2**21


def _pyarrow() -> tuple[Any, Any]:
    with from_extra("Parquet", "pyarrow", "parquet"):
        import pyarrow
        import pyarrow.parquet
    return pyarrow, pyarrow.parquet


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    arrow, parquet = _pyarrow()
    with reporting_faults("Parquet"):
        file = parquet.ParquetFile(
            content.seekable(), pre_buffer=False, buffer_size=2**20
        )
        schema = file.schema_arrow
        stored = (file.metadata.metadata or {}) | (schema.metadata or {})
        yaml = (
            get_header_from_yaml(stored[_YAML].decode().split("\n"))
            if _YAML in stored
            else {}
        )
        described = {x["name"]: _described(x) for x in yaml.get("datatype", ())}
        if _VOTABLE in stored:
            described |= {x.name: x for x in votable.field_headers(stored[_VOTABLE], 0)}
    meta = dict(yaml.get("meta") or {})
    headers = [_header(x, described.get(x.name, Header(x.name))) for x in schema]
    rows = max(1, min(ROWS_PER_CHUNK, _CELLS_PER_CHUNK // max(len(schema), 1)))

    def batches() -> Iterator[Any]:
        pending = file.iter_batches(rows, use_threads=False)
        if not file.metadata.num_rows:
            yield arrow.RecordBatch.from_pylist([], schema)
        while True:
            with reporting_faults("Parquet"):
                batch = next(pending, None)
            if batch is None:
                return
            yield batch

    source = Source(
        headers, _chunks(batches(), _MIXINS in meta and stored), meta, schema=schema
    )
    if meta.pop(_MIXINS, None):
        source.headers = [header_of(x.info.name, x) for x in source.peek().columns]
    return source


def _described(said: dict[str, Any]) -> Header:
    facts = (
        said.get("unit") or "",
        said.get("description") or "",
        said.get("meta") or {},
    )
    return Header(said["name"], *facts).as_stored()


def _header(field: Any, said: Header) -> Header:
    types = _pyarrow()[0].types
    kind = field.type.value_type if types.is_dictionary(field.type) else field.type
    kinds = {
        "U": types.is_string(kind) or types.is_large_string(kind),
        "M": types.is_timestamp(kind) or types.is_date(kind),
        "f": types.is_floating(kind),
        "i": types.is_integer(kind),
        "b": types.is_boolean(kind),
    }
    zone = {TIMESYS["timescale"]: "UTC"} if getattr(kind, "tz", None) else {}
    letter = next((key for key, is_it in kinds.items() if is_it), "O")
    return said._replace(kind=letter, meta=zone | dict(said.meta))


def _chunks(batches: Iterator[Any], stored: Any) -> Iterator[Chunk]:
    start = 1
    for batch in batches:
        columns = (
            _with_mixins(batch, stored) if stored else list(map(_array, batch.columns))
        )
        yield Chunk(columns, range(start, start := start + batch.num_rows))


def _array(column: Any) -> Any:
    arrow = _pyarrow()[0]
    if arrow.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    mask = (
        column.is_null().to_numpy(zero_copy_only=False) if column.null_count else None
    )
    # With a null among them, integers would become floats.
    if mask is not None and (
        arrow.types.is_integer(column.type) or arrow.types.is_boolean(column.type)
    ):
        column = column.fill_null(arrow.scalar(0).cast(column.type))
    if arrow.types.is_fixed_size_list(column.type) and mask is None:
        return _array(column.flatten()).reshape(len(column), column.type.list_size)
    values = column.to_numpy(zero_copy_only=False)
    return values if mask is None else np.ma.array(values, mask=mask)


def _with_mixins(batch: Any, stored: dict[bytes, bytes]) -> list[Any]:
    """Only astropy's own reader puts a SkyCoord or a Time together again."""
    arrow, parquet = _pyarrow()
    plain = {
        x: _array(y) for x, y in zip(batch.schema.names, batch.columns, strict=True)
    }
    filled = [
        y.fill_null("") if arrow.types.is_string(y.type) else y for y in batch.columns
    ]
    whole = arrow.table(filled, names=batch.schema.names).replace_schema_metadata(
        {key: x for key, x in stored.items() if key.startswith(b"table")}
    )
    parquet.write_table(whole, content := io.BytesIO(), compression="none")
    content.seek(0)
    with reporting_faults("Parquet"):
        table = Table.read(content, format="parquet")
    for name, values in plain.items():
        if np.ma.is_masked(values) and isinstance(
            old := table.columns.get(name), Column
        ):
            values = (
                np.ma.array(old, mask=values.mask)
                if values.dtype.kind == "O"
                else values
            )
            table[name] = MaskedColumn(
                values, unit=old.unit, description=old.description, meta=old.meta
            )
    return list(table.columns.values())


def write(file: IO[bytes], source: Source) -> None:
    arrow, parquet = _pyarrow()
    source = with_standard_keys(source)
    first = source.peek()
    top = Chunk([x[:1] for x in first.columns], first.lines[:1])
    table = as_table(replace(source, chunks=iter([top]), table=None))
    names, table = table.colnames, represent_mixins_as_columns(table)
    for column in table.columns.values():
        # ECSV's header, which this is, has no type for these.
        if column.dtype.kind in "MmO":
            table[column.name] = (
                column.astype(str)
                if column.dtype.kind != "O"
                else Column(
                    [""] * len(table),
                    dtype=str,
                    meta=column.meta,
                    description=column.description,
                )
            )
    types = {x.name: x.type for x in source.schema or ()}
    stored = {_YAML: "\n".join(get_yaml_from_table(table)).encode()}
    if source.schema is not None and b"pandas" in (source.schema.metadata or {}):
        stored[b"pandas"] = source.schema.metadata[b"pandas"]
    writer, lengths = None, dict[str, int]()
    for chunk in source.chunks:
        arrays = dict(_arrays(names, source.headers, chunk, types))
        batch = arrow.table(arrays)
        types = {x.name: x.type for x in batch.schema}
        for name, array in arrays.items():
            if arrow.types.is_string(array.type) or arrow.types.is_binary(array.type):
                longest = _longest(array)
                lengths[name] = max(lengths.get(name, 1), longest)
        texts = list(lengths)
        writer = writer or parquet.ParquetWriter(
            file, batch.schema, use_dictionary=texts, store_schema=False
        )
        writer.write_table(batch)
    assert writer is not None
    # astropy wants the longest text in the schema, and only the last row tells that.
    stored |= {f"table::len::{k}".encode(): str(x).encode() for k, x in lengths.items()}
    schema = base64.b64encode(writer.schema.with_metadata(stored).serialize())
    writer.add_key_value_metadata(stored | {b"ARROW:schema": schema})
    writer.close()


def _longest(array: Any) -> int:
    import pyarrow.compute

    return int(pyarrow.compute.max(pyarrow.compute.binary_length(array)).as_py() or 0)


def _arrays(
    names: list[str], headers: list[Header], chunk: Chunk, types: dict[str, Any]
) -> Iterator[tuple[str, Any]]:
    for name, header, column in zip(names, headers, chunk.columns, strict=True):
        parts = {name: column}
        if hasattr(column, "info") and not isinstance(column, Column):
            parts = represent_mixins_as_columns(
                Table([column], names=[name], copy=False)
            ).columns
        for key, values in parts.items():
            try:
                yield key, _as_arrow(values, header, types.get(key))
            except (TypeError, ValueError, NotImplementedError):
                raise FileError(
                    f"Parquet has no type for the column {key!r}; write ecsv or csv"
                ) from None


def _as_arrow(column: Any, header: Header, kind: Any) -> Any:
    arrow = _pyarrow()[0]
    if isinstance(column, tuple):
        return arrow.array(column, arrow.string())
    values, mask = np.asarray(column), np.ma.getmaskarray(column)
    if header.info.is_result:
        mask = mask | (np.isnan(values) if values.dtype.kind == "f" else values == "")
    if values.ndim > 1:
        flat = _as_arrow(np.ma.array(values, mask=mask).ravel(), header, None)
        return arrow.FixedSizeListArray.from_arrays(
            flat, int(np.prod(values.shape[1:]))
        )
    if values.dtype.kind in "SU":
        return arrow.array(as_text(values), arrow.string(), mask=mask)
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    if kind is not None and arrow.types.is_dictionary(kind):
        return (
            arrow.array(values, kind.value_type, mask=mask)
            .dictionary_encode()
            .cast(kind)
        )
    return arrow.array(values, kind, mask=mask if mask.any() else None)
