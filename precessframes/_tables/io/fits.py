"""FITS tables, which are read in chunks."""

import io
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import IO, Any, NamedTuple

import numpy as np
from astropy.io import fits
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time
from astropy.units import UnrecognizedUnit

from ..._input.files import FileError
from ..._numerics.blocks import blocks
from ..ephemerides.layout import EPHEMERIS
from ..fits_keywords import (
    COLUMN_KEYWORD,
    INHERITED,
    column_keywords,
    time_origin,
    time_scale,
)
from ..source import ROWS_PER_CHUNK, Chunk, Header, Source, column_names, header_of
from ..time_columns import merge_delta_t
from ..units import plain_unit
from . import votable
from .options import Input, Offered, Options, chosen_table, reporting_faults

BLOCK, _BYTES_PER_CHUNK = 2880, 2**24
_MOST_HDUS, _MOST_FIELDS = 10_000, 999


class _Part(NamedTuple):
    header: fits.Header
    # In bytes.
    start: int
    size: int


def read(content: Input, options: Options) -> Source:
    file = content.seekable()
    with reporting_faults("FITS"):
        primary, *others = parts_of(file)
        tables = [
            Offered(
                x.header.get("EXTNAME", ""),
                x.header["NAXIS2"],
                _bare_headers(x.header),
                (i, x),
            )
            for i, x in enumerate(others)
            if x.header.get("XTENSION", "").strip() in ("BINTABLE", "TABLE", "A3DTABLE")
        ]
        index, part = chosen_table(tables, options.table)
        fields = _fits_plus(file, primary, index)
        # It may be long, and astropy would go over it for each chunk.
        meta = (
            {EPHEMERIS: part.header.pop(EPHEMERIS)} if EPHEMERIS in part.header else {}
        )
    if part.header.get("INHERIT") is True:
        meta |= {k: x for k, x in primary.header.items() if INHERITED.fullmatch(k)}
    chunks = _tables(file, part, fields)
    first = next(chunks)
    for key, value in first.meta.items():
        if not (COLUMN_KEYWORD.fullmatch(key) or key in ("CHECKSUM", "DATASUM")):
            meta[key] = value
    headers = [header_of(*x) for x in first.columns.items()]
    return Source(
        headers, _numbered(chain([first], chunks)), meta, size=part.header["NAXIS2"]
    )


def _numbered(tables: Iterator[Table]) -> Iterator[Chunk]:
    start = 1
    for table in tables:
        yield Chunk(list(table.columns.values()), range(start, start + len(table)))
        start += len(table)


def _bare_headers(header: fits.Header) -> list[Header]:
    numbers = range(1, min(header["TFIELDS"], _MOST_FIELDS) + 1)
    return [
        Header(str(header.get(f"TTYPE{n}", "")), meta={"ucd": header.get(f"TUCD{n}")})
        for n in numbers
    ]


def parts_of(file: IO[bytes]) -> list[_Part]:
    end = file.seek(0, io.SEEK_END)
    file.seek(0)
    parts: list[_Part] = []
    hdus = fits.open(file, memmap=False, disable_image_compression=True)
    try:
        for hdu in hdus:
            parts.append(_Part(hdu.header, hdu.fileinfo()["datLoc"], hdu.size))
            if not 0 <= hdu.size <= end - parts[-1].start:
                raise ValueError("it is cut off, with fewer bytes than its header says")
            if len(parts) > _MOST_HDUS:
                raise FileError(f"it has more than the limit of {_MOST_HDUS:,} HDUs")
    finally:
        hdus.close(closed=False)
    return parts


def _fits_plus(file: IO[bytes], primary: _Part, index: int) -> list[Header]:
    """STILTS describes the columns by an empty VOTable in the primary HDU."""
    if primary.header.get("VOTMETA") is not True:
        return []
    file.seek(primary.start)
    return votable.field_headers(file.read(primary.size), index)


def _tables(file: IO[bytes], part: _Part, fields: list[Header]) -> Iterator[Table]:
    header = part.header.copy()
    # The standard allows a column to have no name, or that of another.
    for number, name in enumerate(column_names(_bare_headers(header)), start=1):
        header[f"TTYPE{number}"] = name
    width, rows = header["NAXIS1"], header["NAXIS2"]
    # Arrays of varying length lie in a heap after all the rows.
    has_heap = header.get("PCOUNT", 0) > 0
    count = (
        rows if has_heap else min(2 * ROWS_PER_CHUNK, _BYTES_PER_CHUNK // max(width, 1))
    )
    for block in list(blocks(rows, max(count, 1))) or [slice(0, 0)]:
        header["NAXIS2"] = block.stop - block.start
        file.seek(part.start + block.start * width)
        data = file.read(part.size if has_heap else header["NAXIS2"] * width)
        with reporting_faults("FITS"):
            table = _table(header, data, fields)
        yield table


def _table(header: fits.Header, data: bytes, fields: list[Header]) -> Table:
    start = fits.PrimaryHDU().header.tostring() + header.tostring()
    content = io.BytesIO(b"".join([start.encode(), data, bytes(-len(data) % BLOCK)]))
    with fits.open(content, character_as_bytes=True) as hdus:
        hdu = hdus[1]
        masks = _missed_masks(hdu)
        table = Table.read(hdu, format="fits", unit_parse_strict="silent")
        names = hdu.columns.names
    for name, mask in masks.items():
        if name in table.colnames:
            table[name] = MaskedColumn(table[name], mask=mask)
            table[name].mask = mask
    keywords = column_keywords(header)
    for i, name in enumerate(names):
        if name in table.colnames and isinstance(column := table[name], Column):
            _declare(
                column,
                keywords.get(i, {}),
                fields[i] if len(fields) == len(names) else None,
            )
            if (time := _as_time(column, keywords.get(i, {}), header)) is not None:
                table[name] = time
    merge_delta_t(table)
    return table


def _missed_masks(hdu: Any) -> dict[str, np.ndarray]:
    """astropy misses the nulls of scaled integers, and a logical that is not T or F."""
    raw, masks = hdu.data.view(np.ndarray), {}
    for column in hdu.columns:
        is_scaled = column.bscale not in (None, 1) or column.bzero not in (None, 0)
        if isinstance(column.null, int) and is_scaled:
            masks[column.name] = raw[column.name] == column.null
        elif column.format.format == "L" and not raw[column.name].all():
            masks[column.name] = raw[column.name] == 0
    return masks


def _declare(column: Column, keywords: dict[str, Any], field: Header | None) -> None:
    if keywords and "precessframes" not in column.meta:
        column.meta["fits"] = keywords
    if isinstance(column.unit, UnrecognizedUnit):
        # Such a unit as electron/s is none of the standard's.
        column.unit = plain_unit(str(column.unit)) or column.unit
    if field is not None:
        column.meta.update(field.meta)
        column.description = column.description or field.description or None


def _as_time(
    column: Column, keywords: Mapping[str, Any], header: fits.Header
) -> Time | None:
    """Return a column of two-part dates in days, as astropy and we write a Time."""
    scale = time_scale(keywords.get("TCTYP", ""))
    unit = keywords.get("TCUNI") or str(column.unit or "")
    if column.shape[1:] != (2,) or scale not in Time.SCALES or unit != "d":
        return None
    whole, fraction = (float(x) for x in divmod(time_origin(header) or 0, 1))
    parts: Any = np.ma.masked_invalid(np.ma.asarray(column, float))
    jd1 = parts[:, 0] + whole if parts.mask.any() else parts.data[:, 0] + whole
    time = Time(jd1, parts[:, 1].filled(0) + fraction, format="jd", scale=scale)
    time.info.description = column.description
    time.info.meta = {k: x for k, x in column.meta.items() if k != "fits"}
    time.info.meta["fits"] = {
        k: keywords[k] for k in ("TCTYP", "TRPOS") if k in keywords
    }
    return time
