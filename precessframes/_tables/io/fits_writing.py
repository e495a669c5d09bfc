"""Writing a FITS binary table, with the keywords that declare its columns."""

import io
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import IO, Any

import astropy.units as u
import numpy as np
from astropy.io import fits
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time

from ..._filters import ignoring
from ..._frames.names import name_in
from ..._input.columns import printable, shown
from ..._input.wording import note
from ..._numerics.blocks import blocks
from ..cells import as_text
from ..ephemerides.layout import EPHEMERIS
from ..fits_keywords import AXIS_TYPES, time_origin
from ..source import ROWS_PER_CHUNK, Header, Source, as_table, text_array
from ..systems import COOSYS
from ..time_columns import with_delta_t_columns
from .fits import BLOCK, parts_of
from .standards import with_standard_keys

_LONGEST_NAME, _MOST_FIELDS = 68, 999
_PLAIN_TYPES = ("u1", "i2", "i4", "i8", "f4", "f8")
# That of an integer is its column's own fill value.
_NULLS: dict[str, Any] = {"f": np.nan, "S": b""}


def write(file: IO[bytes], source: Source) -> None:
    source = with_delta_t_columns(source)
    headers = with_standard_keys(source).headers
    first = source.peek()
    # If the first chunk settles the header, the others need not be kept.
    is_streamed = source.size is not None and all(map(_needs_no_null, first.columns))
    known = replace(source, chunks=iter([first])) if is_streamed else source
    table = Table(as_table(known), copy=False)
    _check_names(table, headers)
    keywords = {
        name: _keywords(table, name, x)
        for name, x in zip(table.colnames, headers, strict=True)
    }
    try:
        _make_storable(table)
        # astropy is slow to continue a long value.
        cards = _continued(EPHEMERIS.upper(), table.meta.pop(EPHEMERIS, ""))
        with ignoring():
            # astropy's writer stores what has no keyword, such as a SkyCoord's frame.
            is_plain = all(map(_is_stored_as_it_is, table.itercols()))
            (table[:1] if is_plain else table).write(
                content := io.BytesIO(), format="fits"
            )
            primary, extension = parts_of(content)
            extension.header["NAXIS2"] = source.size if is_streamed else len(table)
            own = _with_keywords(extension.header, keywords, bool(cards))
            header = own.tostring(endcard=False, padding=False) + cards + "END"
    except (TypeError, ValueError, fits.VerifyError) as error:
        is_text = isinstance(error, UnicodeError) or "ASCII" in str(error)
        cause = "it has text that is not ASCII" if is_text else shown(str(error), 200)
        raise ValueError(
            f"the table cannot be written as fits, since {cause}; write ecsv or csv"
        ) from None
    file.write(
        (primary.header.tostring() + header + " " * (-len(header) % BLOCK)).encode()
    )
    if is_streamed:
        _write_rows(file, (chunk.columns for chunk in source.chunks))
    elif is_plain:
        _write_rows(file, [list(table.itercols())])
    else:
        file.write(content.getbuffer()[extension.start :])


def _continued(keyword: str, text: Any) -> str:
    """Return the cards of a long value (FITS 4.0, section 4.2.1.2)."""
    if not text:
        return ""
    pieces = [x.replace("'", "''") for x in re.findall(r"[^']{1,66}|'", str(text))]
    cards = [f"CONTINUE  '{piece}&'" for piece in pieces] + ["CONTINUE  ''"]
    cards[0] = f"{keyword:8}= {cards[0][10:]}"
    return "".join(card.ljust(80) for card in cards)


def _has_plain_type(column: Any) -> bool:
    if not isinstance(column, np.ndarray) or isinstance(column, u.Quantity):
        return False
    return column.dtype.kind == "S" or column.dtype.str[1:] in _PLAIN_TYPES


def _needs_no_null(column: Any) -> bool:
    """An integer's null must be a value that no row has."""
    return _is_stored_as_it_is(column) and not (
        column.dtype.kind in "iu" and np.ma.isMaskedArray(column)
    )


def _is_stored_as_it_is(column: Any) -> bool:
    methods = getattr(getattr(column, "info", None), "serialize_method", {})
    return _has_plain_type(column) and methods.get("fits") != "data_mask"


def _write_rows(file: IO[bytes], chunks: Iterable[list[Any]]) -> None:
    """astropy would first make three copies of the whole table."""
    written = 0
    for columns in chunks:
        layout = [("", x.dtype.newbyteorder(">"), x.shape[1:]) for x in columns]
        for rows in blocks(len(columns[0]), ROWS_PER_CHUNK):
            records = np.empty(rows.stop - rows.start, layout)
            for name, column in zip(records.dtype.names or (), columns, strict=True):
                null = _NULLS.get(column.dtype.kind)
                records[name] = np.ma.filled(column[rows], null)
            file.write(records.data)
            written += records.nbytes
    file.write(bytes(-written % BLOCK))


def _with_keywords(
    header: fits.Header, keywords: Mapping[str, Mapping[str, Any]], is_continued: bool
) -> fits.Header:
    # A card that is inserted among the comments would cut astropy's in two.
    last = max(i for i, key in enumerate(header) if key.startswith("TF"))
    for number in range(header["TFIELDS"], 0, -1):
        for key, value in keywords.get(header[f"TTYPE{number}"], {}).items():
            if f"{key}{number}" not in header:
                text = _in_ascii(value) if isinstance(value, str) else value
                header.insert(last + 1, (f"{key}{number}", text))
    if is_continued or any(
        len(card.image) > 80
        for card in header.cards
        if card.keyword not in ("COMMENT", "HISTORY")
    ):
        header.set("LONGSTRN", "OGIP 1.0")
    return header


def _check_names(table: Table, headers: list[Header]) -> None:
    """FITS ignores the case of a name, and wants only letters, digits and _ in it."""
    if len(headers) > _MOST_FIELDS:
        raise ValueError(
            f"FITS has a limit of {_MOST_FIELDS} columns; write ecsv or csv"
        )
    taken: set[str] = set()
    for name, header in zip(table.colnames, headers, strict=True):
        if len(name) > _LONGEST_NAME:
            raise ValueError(
                f"the name {shown(name)} is longer than FITS's limit of "
                f"{_LONGEST_NAME} characters; shorten it, or write ecsv or csv"
            )
        stem = new = re.sub(r"\W", "_", name) if header.info.is_result else name
        for number in range(2, _MOST_FIELDS + 2):
            if new.lower() not in taken and (new == name or new not in table.colnames):
                break
            new = f"{stem}_{number}"
        taken.add(new.lower())
        if new != name:
            table.rename_column(name, new)
            note(f"in FITS, the column {name} is named {new}")


def _keywords(table: Table, name: str, header: Header) -> dict[str, Any]:
    """Return a column's keywords, and put it in the form that they declare."""
    column, keywords = table[name], dict(header.meta.get("fits", {}))
    if isinstance(column, Time):
        keywords |= {"TCTYP": column.scale.upper(), "TCUNI": "d"}
        table[name] = column = _in_two_parts(column, header, table.meta)
    if isinstance(column, Column):
        column.meta = {key: x for key, x in column.meta.items() if key != "fits"}
        if column.unit is not None and not _is_a_unit_of_fits(column.unit):
            keywords["TUNIT"], column.unit = header.unit, None
    return keywords | _celestial_keywords(header, keywords)


def _in_two_parts(dates: Time, header: Header, meta: dict[str, Any]) -> Column:
    if time_origin(meta) is None:
        meta["JDREF"] = 0.0
    whole, fraction = (float(x) for x in divmod(time_origin(meta) or 0, 1))
    parts = np.stack([dates.unmasked.jd1 - whole, dates.unmasked.jd2 - fraction], -1)
    parts[dates.mask] = np.nan
    return Column(
        parts,
        unit=u.day,
        description=header.description or None,
        meta=dict(header.meta),
    )


def _is_a_unit_of_fits(unit: u.UnitBase) -> bool:
    try:
        unit.to_string("fits")
    except (ValueError, u.UnitsError):
        return False
    return not isinstance(unit, u.UnrecognizedUnit)


def _celestial_keywords(header: Header, own: Mapping[str, Any]) -> dict[str, Any]:
    info, system, keywords = header.info, header.meta.get(COOSYS["system"]), {}
    # Other programs would take a bare right ascension for one in the ICRS.
    if header.meta.get("ucd") and (system or not info.is_result) and "TUCD" not in own:
        keywords["TUCD"] = header.meta["ucd"]
    if info.frame is None or not system:
        return keywords
    if info.quantity in AXIS_TYPES and header.kind == "f":
        keywords |= {"TCTYP": AXIS_TYPES[info.quantity], "TCUNI": "deg"}
    if info.quantity in ("ra", "dec"):
        keywords["RADE"] = name_in("fits", info.frame)
        if COOSYS["equinox"] in header.meta:
            keywords["EQUI"] = float(header.meta[COOSYS["equinox"]][1:])
    return keywords


def _make_storable(table: Table) -> None:
    """Put what FITS lacks in its nearest form."""
    for name, column in list(table.columns.items()):
        if isinstance(column, Column) and (new := _storable(column)) is not column:
            table[name] = new
    for key, value in list(table.meta.items()):
        items = value if isinstance(value, list) else [value]
        if any(isinstance(item, Mapping) for item in items):
            table.meta[key] = json.dumps(value, default=str)
        elif isinstance(value, str):
            table.meta[key] = _in_ascii(value)
        elif key in ("comments", "HISTORY") and items is value:
            table.meta[key] = [_in_ascii(item) for item in items]


def _storable(column: Column) -> Column:
    mask, kind = np.ma.getmaskarray(column), column.dtype.kind
    is_text = kind == "O" and all(isinstance(x, str | bytes) for x in column[~mask])
    if is_text or kind == "M":
        column = Column(
            text_array(as_text(column), column.name), column.name, **_attributes(column)
        )
    if column.dtype.kind == "U":
        return _without_control_characters(column)
    if kind in "iu" and isinstance(column, MaskedColumn):
        return _with_free_null(column)
    if kind == "b" and mask.any():
        # astropy reads FITS's own missing logical as False.
        column.info.serialize_method["fits"] = "data_mask"
    return column.astype(np.int16) if column.dtype == np.int8 else column


def _without_control_characters(column: Column) -> Column:
    codes = np.ascontiguousarray(column).view(np.uint32)
    if column.ndim > 1 or not np.any((codes > 0) & (codes < 32) | (codes == 127)):
        return column
    note("FITS cannot store control characters, so they were written as escapes")
    cells = text_array(list(map(printable, as_text(column))), column.name)
    return Column(cells, **_attributes(column))


def _attributes(column: Column) -> dict[str, Any]:
    return {key: getattr(column, key) for key in ("unit", "description", "meta")}


def _in_ascii(text: Any) -> str:
    return re.sub(
        r"[^ -~]", lambda x: " " if x[0].isspace() else ascii(x[0])[1:-1], str(text)
    )


def _with_free_null(column: MaskedColumn) -> Column:
    """A masked integer is stored as a value that no other cell has."""
    if not column.mask.any():
        return Column(np.asarray(column), **_attributes(column))
    present = np.asarray(column)[~column.mask]
    for dtype in (np.uint8, np.int16, np.int32, np.int64):
        if np.can_cast(column.dtype, dtype):
            limits = np.iinfo(dtype)
            for null in (int(column.fill_value), limits.min, limits.max):
                if limits.min <= null <= limits.max and not np.any(present == null):
                    return MaskedColumn(column, dtype=dtype, fill_value=null)
    column.info.serialize_method["fits"] = "data_mask"
    return column
