"""Writing a VOTable, with a COOSYS or a TIMESYS for each column that has one."""

import io
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import IO, Any

import numpy as np
from astropy.io import votable
from astropy.io.votable import tree
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time

from ..._filters import ignoring
from ..._input.columns import shown
from ..._input.wording import note
from ..cells import as_text
from ..column_info import INFO_KEY
from ..fits_keywords import time_scale, with_keywords
from ..names import read_date_name
from ..skycoords import flattened
from ..source import Header, Source, as_table, text_array
from ..systems import COOSYS, TIMESYS
from ..time_columns import with_delta_t_columns
from .standards import with_standard_keys
from .votable import INFOS, OUR_INFO, PARAMS

# The systems that VOTable 1.4 names, by the terms of FITS and of later versions.
_SYSTEMS = {
    **{x.lower(): x for x in ("ICRS", "eq_FK4", "eq_FK5", "ecl_FK4", "ecl_FK5")},
    **{x: x for x in ("galactic", "supergalactic", "barycentric", "geo_app", "xy")},
    **{"fk4": "eq_FK4", "fk5": "eq_FK5", "ecliptic": "ecl_FK5", "gappt": "geo_app"},
    "super_galactic": "supergalactic",
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OWN_ATTRIBUTES = ("ID", "name", "ref", "ucd", "utype", "description")


def write(file: IO[bytes], source: Source) -> None:
    source = with_delta_t_columns(flattened(source, for_writing=True))
    source = replace(source, headers=with_keywords(source.headers, source.meta))
    source = with_standard_keys(source, with_times=True)
    table = Table(as_table(source), copy=False)
    headers = [
        _made_storable(table, *x)
        for x in zip(table.colnames, source.headers, strict=True)
    ]
    meta = source.meta
    table.meta = {
        key: meta[key] for key in _OWN_ATTRIBUTES if isinstance(meta.get(key), str)
    }
    content = io.BytesIO()
    try:
        with ignoring():
            document = _document_of(table)
            _declare(
                document,
                headers,
                {k: x for k, x in meta.items() if k not in table.meta},
            )
            document.to_xml(content)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"the table cannot be written as votable, since {shown(str(error), 200)}; "
            "write ecsv or csv"
        ) from None
    text, count = _NOT_IN_XML.subn(
        lambda x: repr(x[0])[1:-1], content.getvalue().decode()
    )
    if count:
        note("XML cannot store control characters, so they were written as escapes")
    file.write(text.encode())


def _document_of(table: Table) -> tree.VOTableFile:
    """astropy's own way takes a time that grows as the cube of the columns."""
    document = votable.from_table(table[table.colnames[:1]])
    element = document.get_first_table()
    others = list(table.itercols())[1:]
    element.fields.extend(tree.Field.from_table_column(document, x) for x in others)
    mask = False if table.mask is None else np.asarray(table.mask)
    element.array = np.ma.array(np.asarray(table), mask=mask)
    return document


def _made_storable(table: Table, name: str, header: Header) -> Header:
    column, meta = table[name], dict(header.meta)
    if isinstance(column, Time):
        column = column.copy("isot")
        column.precision = 9
        meta |= {TIMESYS["timescale"]: column.scale.upper(), "xtype": "timestamp"}
        meta.setdefault("ucd", "time.epoch")
    if not isinstance(column, Column) or column.dtype.kind == "M":
        cells = text_array(as_text(column), name)
        is_missing = cells == ""
        # A timestamp must be of the type char, which is that of bytes.
        cells = cells.astype("S") if header.kind == "M" else cells
        column = MaskedColumn(cells, mask=is_missing, description=header.description)
    elif column.dtype.kind in "iu" and column.dtype.name in (
        "int8",
        "uint16",
        "uint32",
    ):
        column = column.astype(f"int{16 * column.dtype.itemsize}")
    table[name] = column
    table[name].meta = {key: x for key, x in meta.items() if key != INFO_KEY}
    # An escape is longer than its character.
    if column.dtype.kind == "U" and _NOT_IN_XML.search(
        "".join(column.filled("") if hasattr(column, "filled") else column)
    ):
        table[name] = table[name].astype(f"U{column.dtype.itemsize * 2}")
    return header._replace(name=name, meta=meta)


class _Identifiers(set[str]):
    def __init__(self) -> None:
        self._counts = Counter[str]()

    def new(self, stem: str) -> str:
        name = stem
        while name in self:
            self._counts[stem] += 1
            name = f"{stem}_{self._counts[stem]}"
        self.add(name)
        return name


def _declare(
    document: tree.VOTableFile, headers: list[Header], meta: Mapping[str, Any]
) -> None:
    element, ids = document.get_first_table(), _Identifiers()
    ids.add(element.ID)
    for field, header in zip(element.fields, headers, strict=True):
        field.ID = ids.new(field.ID)
        if field.unit is not None and not str(field.unit) and header.unit:
            field.unit = header.unit
    _refer_to_systems(document, headers, ids)
    for terms in meta[PARAMS] if isinstance(meta.get(PARAMS), list) else ():
        attributes = {key: x for key, x in terms.items() if key != "description"}
        element.params.append(tree.Param(document, ID=ids.new("param"), **attributes))
        element.params[-1].description = terms.get("description")
    for name, value, content in _infos(headers, meta):
        info = tree.Info(ID=ids.new("info"), name=name, value=value)
        info.content = content
        # In a RESOURCE, astropy 7.0 writes an INFO where the schema allows none.
        (document if content is not None else element).infos.append(info)


def _refer_to_systems(
    document: tree.VOTableFile, headers: list[Header], ids: _Identifiers
) -> None:
    resource, known = document.resources[0], dict[str, str]()
    places = {
        tree.CooSys: ("frame", resource.coordinate_systems),
        tree.TimeSys: ("time", resource.time_systems),
    }
    for field, header in zip(document.get_first_table().fields, headers, strict=True):
        for cls, terms in _systems(header):
            if (key := repr(terms)) not in known:
                stem, systems = places[cls]
                known[key] = ids.new(stem)
                systems.append(
                    cls(ID=known[key], config={"version_1_4_or_later": True}, **terms)
                )
            field.ref = known[key]


def _systems(header: Header) -> Iterator[tuple[type, dict[str, str]]]:
    terms = {key: str(header.meta[x]) for key, x in COOSYS.items() if x in header.meta}
    if system := _SYSTEMS.get(terms.get("system", "").lower()):
        terms.pop("refposition", None)
        if terms.get("equinox", "B")[0].isdigit():
            terms["equinox"] = "JB"["FK4" in system] + terms["equinox"]
        yield tree.CooSys, terms | {"system": system}
    terms = {key: str(header.meta[x]) for key, x in TIMESYS.items() if x in header.meta}
    if "timescale" in terms:
        name = read_date_name(header.name)
        if header.kind not in "iuf":
            terms.pop("timeorigin", None)
        elif name and name.unit in ("jd", "mjd"):
            terms.setdefault("timeorigin", f"{name.unit.upper()}-origin")
        scale = time_scale(terms["timescale"]).upper().replace("UT1", "UT")
        yield tree.TimeSys, {"refposition": "UNKNOWN"} | terms | {"timescale": scale}


def _infos(
    headers: list[Header], meta: Mapping[str, Any]
) -> Iterator[tuple[str, str, str | None]]:
    """Yield the content too for an INFO of the document, and None for the table's."""
    for key, value in meta.items():
        if key == INFOS and isinstance(value, list):
            yield from (
                (x["name"], x["value"] or "", x["content"] or "") for x in value
            )
        elif key != PARAMS:
            yield from (
                (
                    str(key),
                    json.dumps(x, default=str) if isinstance(x, Mapping) else str(x),
                    None,
                )
                for x in (value if isinstance(value, list) else [value])
            )
    for header in headers:
        if isinstance(stored := header.meta.get(INFO_KEY), Mapping):
            yield OUR_INFO, json.dumps({"column": header.name, **stored}), None
