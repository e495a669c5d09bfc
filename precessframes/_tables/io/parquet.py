"""Parquet, through pyarrow and a batch of rows at a time, with astropy's metadata."""

import base64
import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

import numpy as np
from astropy.table import Column, MaskedColumn, Table, represent_mixins_as_columns
from astropy.table.meta import get_header_from_yaml, get_yaml_from_table
from astropy.time import Time

from ..._input.extras import from_extra
from ..._input.files import FileError
from ..._numerics.constants import J2000
from ..cells import as_text
from ..source import ROWS_PER_CHUNK, Chunk, Header, Source, as_table, header_of
from ..systems import TIMESYS
from . import votable
from .options import MOST_EXPANSION, Input, Options, reporting_faults, require_one_table
from .standards import with_standard_keys

_YAML, _MIXINS = b"table_meta_yaml", "__serialized_columns__"
# The IVOA's convention, which STILTS follows.
_VOTABLE = b"IVOA.VOTable-Parquet.content"
_CELLS_PER_CHUNK, _MOST_BYTES = 2**21, 2**28


def _pyarrow() -> tuple[Any, Any]:
    with from_extra("Parquet", "pyarrow", "parquet"):
        import pyarrow
        import pyarrow.parquet
    return pyarrow, pyarrow.parquet


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    _, parquet = _pyarrow()
    stream = content.seekable()
    with reporting_faults("Parquet"):
        file = parquet.ParquetFile(stream)
        schema = file.schema_arrow
        stored = (file.metadata.metadata or {}) | (schema.metadata or {})
        yaml = {}
        if _YAML in stored:
            yaml = get_header_from_yaml(stored[_YAML].decode().split("\n"))
        described = {x["name"]: _described(x) for x in yaml.get("datatype", ())}
        if _VOTABLE in stored:
            described |= {x.name: x for x in votable.field_headers(stored[_VOTABLE], 0)}
    meta = dict(yaml.get("meta") or {})
    headers = [_header(x, described.get(x.name, Header(x.name))) for x in schema]
    chunks = _chunks(_batches(stream, file), _MIXINS in meta and stored)
    source = Source(headers, chunks, meta, schema=schema)
    if meta.pop(_MIXINS, None):
        source.headers = [header_of(x.info.name, x) for x in source.peek().columns]
    return source


def _batches(stream: IO[bytes], file: Any) -> Iterator[Any]:
    arrow, parquet = _pyarrow()
    schema, metadata = file.schema_arrow, file.metadata
    if not metadata.num_rows:
        yield arrow.RecordBatch.from_pylist([], schema)
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    most = max(_MOST_BYTES, MOST_EXPANSION * stream.seek(0, io.SEEK_END))
    _require_within(max((group.total_byte_size for group in groups), default=0), most)
    # Text stays encoded until its size is known.
    texts = [x.path for x in file.schema if x.physical_type == "BYTE_ARRAY"]
    rows = max(1, min(ROWS_PER_CHUNK, _CELLS_PER_CHUNK // max(len(schema), 1)))
    with reporting_faults("Parquet"):
        pending = parquet.ParquetFile(
            stream,
            metadata=metadata,
            read_dictionary=texts,
            pre_buffer=False,
            buffer_size=2**20,
        ).iter_batches(rows, use_threads=False)
    while True:
        with reporting_faults("Parquet"):
            if (batch := next(pending, None)) is None:
                return
            _require_within(sum(map(_decoded_size, batch.columns)), _MOST_BYTES)
        yield batch


def _decoded_size(column: Any) -> int:
    import pyarrow.compute

    if hasattr(column, "dictionary"):
        lengths = pyarrow.compute.binary_length(column.dictionary)
        return int(pyarrow.compute.sum(lengths.take(column.indices)).as_py() or 0)
    parts = column.flatten() if hasattr(column, "flatten") else []
    return sum(map(_decoded_size, parts if isinstance(parts, list) else [parts]))


def _require_within(size: int, most: int) -> None:
    if size > most:
        raise FileError(
            f"some of its rows expand to more than the limit of {most // 2**20:,} MB; "
            "leave out its column of long text"
        )


def _described(facts: dict[str, Any]) -> Header:
    unit, description = facts.get("unit") or "", facts.get("description") or ""
    return Header(facts["name"], unit, description, facts.get("meta") or {}).as_stored()


def _header(field: Any, facts: Header) -> Header:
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
    return facts._replace(kind=letter, meta=zone | dict(facts.meta))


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
    if _has_inner_nulls(column):
        values = np.fromiter(column.to_pylist(), object, len(column))
    return values if mask is None else np.ma.array(values, mask=mask)


def _has_inner_nulls(column: Any) -> bool:
    if not _pyarrow()[0].types.is_nested(column.type) or not hasattr(column, "flatten"):
        return False
    inner = column.flatten()
    parts = inner if isinstance(inner, list) else [inner]
    return any(part.null_count or _has_inner_nulls(part) for part in parts)


def _with_mixins(batch: Any, stored: dict[bytes, bytes]) -> list[Any]:
    """Only astropy's own reader puts a SkyCoord or a Time together again."""
    arrow, parquet = _pyarrow()
    plain = {
        x: _array(y) for x, y in zip(batch.schema.names, batch.columns, strict=True)
    }
    filled = [
        _filled(name, column)
        for name, column in zip(batch.schema.names, batch.columns, strict=True)
    ]
    whole = arrow.table(filled, names=batch.schema.names).replace_schema_metadata(
        {key: x for key, x in stored.items() if key.startswith(b"table")}
    )
    parquet.write_table(whole, content := io.BytesIO(), compression="none")
    content.seek(0)
    with reporting_faults("Parquet"):
        table = Table.read(content, format="parquet")
    for name, values in plain.items():
        old = table.columns.get(name.removesuffix(".jd1"))
        if isinstance(old, Time) and np.ma.is_masked(values):
            old[values.mask] = np.ma.masked
        elif isinstance(old, Column) and np.ma.is_masked(values):
            if values.dtype.kind == "O":
                values = np.ma.array(old, mask=values.mask)
            table[name] = MaskedColumn(
                values, unit=old.unit, description=old.description, meta=old.meta
            )
    return list(table.columns.values())


def _filled(name: str, column: Any) -> Any:
    arrow = _pyarrow()[0]
    if arrow.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if name.endswith((".jd1", ".jd2")):
        return column.fill_null(J2000 * name.endswith("1"))
    return column.fill_null("") if arrow.types.is_string(column.type) else column


def write(file: IO[bytes], source: Source) -> None:
    arrow, parquet = _pyarrow()
    source = with_standard_keys(source)
    names, stored = _names_and_metadata(source)
    types = {x.name: x.type for x in source.schema or ()}
    writer, lengths = None, dict[str, int]()
    try:
        for chunk in source.chunks:
            arrays = dict(_arrays(names, source.headers, chunk, types))
            batch = arrow.table(arrays)
            types = {x.name: x.type for x in batch.schema}
            for name, array in arrays.items():
                if arrow.types.is_string(array.type) or arrow.types.is_binary(
                    array.type
                ):
                    lengths[name] = max(lengths.get(name, 1), _longest(array))
            writer = writer or parquet.ParquetWriter(
                file, batch.schema, use_dictionary=list(lengths), store_schema=False
            )
            writer.write_table(batch)
        assert writer is not None
        # astropy wants the longest text in the schema, and only the last row tells
        # that.
        stored |= {
            f"table::len::{k}".encode(): str(x).encode() for k, x in lengths.items()
        }
        schema = base64.b64encode(writer.schema.with_metadata(stored).serialize())
        writer.add_key_value_metadata(stored | {b"ARROW:schema": schema})
        writer.close()
    finally:
        if writer is not None and writer.is_open:
            # It would try again when it is collected, and print that failure too.
            with suppress(OSError, ValueError):
                writer.close()
            writer.is_open = False


def _names_and_metadata(source: Source) -> tuple[list[str], dict[bytes, bytes]]:
    first = source.peek()
    top = Chunk([_without_mask(x[:1]) for x in first.columns], first.lines[:1])
    table = as_table(replace(source, chunks=iter([top]), table=None))
    names, table = table.colnames, represent_mixins_as_columns(table)
    for name, column in list(table.columns.items()):
        # ECSV's header, which this is, has no type for these.
        if column.dtype.kind in "MmO":
            facts = {
                key: getattr(column, key) for key in ("unit", "description", "meta")
            }
            table[name] = Column([""] * len(table), dtype=str, **facts)
    stored = {_YAML: "\n".join(get_yaml_from_table(table)).encode()}
    if source.schema is not None and b"pandas" in (source.schema.metadata or {}):
        stored[b"pandas"] = source.schema.metadata[b"pandas"]
    return names, stored


def _without_mask(column: Any) -> Any:
    """A missing date is a null, whichever chunk it is in."""
    if not (isinstance(column, Time) and column.masked):
        return column
    plain = column.unmasked.copy()
    plain.info.meta, plain.info.description = column.info.meta, column.info.description
    return plain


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
                Table([_without_mask(column)], names=[name], copy=False)
            ).columns
        if isinstance(column, Time) and column.masked:
            parts = {key: np.ma.array(x, mask=column.mask) for key, x in parts.items()}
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
