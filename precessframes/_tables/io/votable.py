"""VOTables, with their COOSYS and TIMESYS, by astropy's reader."""

import base64
import io
import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from astropy.io import votable
from astropy.io.votable import tree
from astropy.table import Table

from ..._input.files import FileError
from ..column_info import INFO_KEY
from ..equinoxes import equinox_name
from ..names import Name, read_date_name, read_name
from ..source import Header, Source, header_of, source_of
from ..systems import COOSYS, SERVICE, TIMESYS, UCDS, declared_quantity
from ..units import plain_unit
from .options import Input, Offered, Options, chosen_table, reporting_faults

# The INFO that has our declaration of a column, and the metadata for the rest. In FITS,
# astropy 7.0 can continue a long value only if its key has at most eight letters.
OUR_INFO, PARAMS, INFOS = "precessframes.column", "votparam", "votinfo"
PARAM_ATTRIBUTES = (
    "name",
    "datatype",
    "arraysize",
    "unit",
    "ucd",
    "utype",
    "description",
)
_TEXT_FIELD = re.compile(rb"<(\w+:)?FIELD(?=[^>]*datatype=.char.)[^>]*>")
# astropy reads FITS only from another file.
_INLINE_FITS = re.compile(
    rb"<(?:\w+:)?DATA>\s*<(?:\w+:)?FITS([^>]*)>\s*<(?:\w+:)?STREAM[^>]*>([^<]*)"
    rb"</(?:\w+:)?STREAM>\s*</(?:\w+:)?FITS>\s*</(?:\w+:)?DATA>"
)
_MOST_ELEMENTS, _ROWS_SET_ASIDE = 30_000_000, 512
_KINDS_OF_QUANTITIES = {
    **dict.fromkeys(("ra", "dec", "radec", "x", "y", "z"), ""),
    **dict.fromkeys(("l", "b"), "galactic"),
    **dict.fromkeys(("sgl", "sgb"), "supergalactic"),
    **dict.fromkeys(("elon", "elat"), "ecl"),
}


def read(content: Input, options: Options) -> Source:
    with reporting_faults("VOTable"):
        text = content.content()
        # The FITS data of each table that has some, by the table's index.
        inline = {
            len(re.findall(rb"<(?:\w+:)?TABLE[\s>]", text[: x.start()])) - 1: x
            for x in _INLINE_FITS.finditer(text)
        }
        document = _parse(_INLINE_FITS.sub(b"", text) if inline else text)
        tables = [
            Offered(
                x.name or x.ID, len(x.array), list(map(_bare_header, x.fields)), (i, x)
            )
            for i, x in enumerate(document.iter_tables())
        ]
        index, element = chosen_table(tables, options.table)
        table = _as_table(document, element)
        if index in inline:
            table = _with_rows(table, inline[index])
        return source_of(table)


def _bare_header(field: tree.Field) -> Header:
    shape = (2,) if field.arraysize == "2" else ()
    return Header(field.name or "", meta={"ucd": field.ucd}, shape=shape)


def field_headers(text: bytes, index: int) -> list[Header]:
    document = _parse(text)
    for element in list(document.iter_tables())[index : index + 1]:
        return [header_of(*x) for x in _as_table(document, element).columns.items()]
    return []


def _parse(text: bytes) -> tree.VOTableFile:
    if re.search(rb"<(\w+:)?STREAM[^>]*href", text):
        raise FileError("its rows are in another file, which is not fetched")
    if b"<!ENTITY" in text:
        raise FileError("it defines XML entities, which are not expanded")
    if not re.search(rb"<(\w+:)?STREAM", text):
        # astropy cuts text to its stated width, which some services understate.
        text = _TEXT_FIELD.sub(
            lambda x: re.sub(rb"arraysize=.\d+\*?['\"]", b'arraysize="*"', x[0]), text
        )
    _refuse_wide_cells(text)
    # astropy would set aside room for as many rows as the file claims.
    text = re.sub(rb"(<(?:\w+:)?TABLE\s[^>]*?)\bnrows=.\d+.", rb"\1", text)
    return votable.parse(io.BytesIO(text), verify="ignore")


def _refuse_wide_cells(text: bytes) -> None:
    """astropy sets aside the stated size for every cell, before it reads any."""
    rows = max(len(re.findall(rb"<(?:\w+:)?TR[\s>]", text)), _ROWS_SET_ASIDE)
    size = 0
    for found in re.finditer(
        rb"<(?:\w+:)?(FIELD|PARAM)\s[^>]*?arraysize=.([\dx]+)(\*?)", text
    ):
        count = math.prod(int(x[:20] or 1) for x in found[2].split(b"x"))
        size += count * (rows if found[1] == b"FIELD" else 1)
    if size > _MOST_ELEMENTS + len(text):
        raise FileError(
            f"its arraysize attributes claim more than the limit of {_MOST_ELEMENTS:,} "
            'elements beyond its own size; write arraysize="*" in their place'
        )


def _with_rows(empty: Table, found: re.Match[bytes]) -> Table:
    number = re.search(rb"extnum=.(\d+)", found[1])
    data = io.BytesIO(base64.b64decode(found[2]))
    table = Table.read(data, format="fits", hdu=int(number[1]) if number else 1)
    table = Table(list(table.columns.values()), names=empty.colnames, meta=empty.meta)
    for name, column in empty.columns.items():
        for key in ("unit", "description", "meta"):
            setattr(table[name], key, getattr(column, key) or getattr(table[name], key))
    return table


def _as_table(document: tree.VOTableFile, element: tree.TableElement) -> Table:
    table = element.to_table(use_names_over_ids=True)
    systems = _coordinate_systems(document, element)
    times = {x.ID: _terms(x, TIMESYS) for x in document.iter_timesys()}
    references, known = dict(_group_references(document, element)), times | systems
    used = {x.ref for x in document.iter_fields_and_params()} | set(references.values())
    unused = [_unused(kind, used) for kind in (systems, times)]
    for field, column in zip(element.fields, table.columns.values(), strict=True):
        # astropy makes a new unit of one that VOUnits lack, such as electron.
        column.unit = column.unit and (plain_unit(str(column.unit)) or column.unit)
        own = [known[x] for x in (field.ref, references.get(field.ID)) if x in known]
        for terms in own or [_unreferenced(header_of(column.name, column), *unused)]:
            column.meta.update(terms)
    _keep_the_rest(table, document, element)
    return table


def _unused(systems: dict[Any, dict[str, str]], used: set[Any]) -> list[dict[str, str]]:
    return [terms for key, terms in systems.items() if key not in used]


def _terms(element: Any, keys: dict[str, str]) -> dict[str, str]:
    values = {key: getattr(element, name, None) for name, key in keys.items()}
    return {key: str(value) for key, value in values.items() if value is not None}


def _coordinate_systems(
    document: tree.VOTableFile, element: tree.TableElement
) -> dict[Any, dict[str, str]]:
    """Return what each COOSYS says, or with none a PARAM that is an equinox."""
    systems = {x.ID: _terms(x, COOSYS) for x in document.iter_coosys()} or {
        x.ID: {COOSYS["equinox"]: str(x.value)}
        for x in element.params
        if (x.ucd or "").lower().startswith(UCDS["equinox"]) and x.value
    }
    is_viziers = "VizieR" in (document.description or "") or any(
        str(x.value).startswith("ivo://cds.vizier") for x in document.iter_info()
    )
    for terms in systems.values():
        # The standard's default is eq_FK5, which has no Besselian equinox.
        is_besselian = str(equinox_name(terms.get(COOSYS["equinox"]))).startswith("B")
        terms.setdefault(COOSYS["system"], "eq_FK4" if is_besselian else "eq_FK5")
        if is_viziers:
            terms[SERVICE] = "VizieR"
    return systems


def _group_references(
    document: tree.VOTableFile, element: tree.TableElement
) -> Iterator[tuple[str, str]]:
    """A GROUP may refer to a system on behalf of its fields."""
    for group in element.iter_groups():
        if group.ref:
            fields = (x.ref for x in group.entries if isinstance(x, tree.FieldRef))
            yield from ((field, group.ref) for field in fields)


def _unreferenced(
    header: Header, systems: list[dict[str, str]], times: list[dict[str, str]]
) -> dict[str, str]:
    """Return the system that no field refers to, for a column that it can be about."""
    name = read_name(header.name) or Name("")
    quantity = declared_quantity(header) or name.quantity
    if quantity == "date" or (read_date_name(header.name) and quantity != "epoch"):
        return _time_system(header, times)
    if quantity not in _KINDS_OF_QUANTITIES or name.label:
        return {}
    fitting = [x for x in systems if _kind_of(x) == _KINDS_OF_QUANTITIES[quantity]]
    if any(x != fitting[0] for x in fitting):
        return {COOSYS["system"]: "of several COOSYS, with no ref to say which"}
    return fitting[0] if fitting else {}


def _time_system(header: Header, times: list[dict[str, str]]) -> dict[str, str]:
    terms = dict(times[0]) if len(times) == 1 else {}
    if header.kind not in "iuf":
        terms.pop(TIMESYS["timeorigin"], None)
    return terms


def _kind_of(system: dict[str, str]) -> str:
    term = system[COOSYS["system"]].lower().replace("_", "")
    return next(
        (x for x in ("galactic", "supergalactic", "ecl") if term.startswith(x)), ""
    )


def _keep_the_rest(
    table: Table, document: tree.VOTableFile, element: tree.TableElement
) -> None:
    infos = []
    own = set(map(id, element.infos))
    for info in document.iter_info():
        is_the_tables = id(info) in own
        if info.name == OUR_INFO:
            with suppress(ValueError, KeyError, TypeError):
                stored = json.loads(info.value)
                table[stored.pop("column")].meta[INFO_KEY] = stored
        elif is_the_tables and info.name not in table.meta and not info.content:
            table.meta[info.name] = info.value
        else:
            infos.append(
                {"name": info.name, "value": info.value, "content": info.content}
            )
    params = [
        {key: str(y) for key in PARAM_ATTRIBUTES if (y := getattr(x, key))}
        | {"value": _value_as_text(x)}
        for x in (
            *document.params,
            *(y for r in document.resources for y in r.params),
            *element.params,
        )
    ]
    table.meta.update({key: x for key, x in ((PARAMS, params), (INFOS, infos)) if x})


def _value_as_text(param: tree.Param) -> str:
    if param.value is None or isinstance(param.value, str):
        # astropy cannot write an empty float again.
        return param.value or "NaN" * (param.datatype in ("float", "double"))
    return str(param.converter.output(param.value, np.ma.getmaskarray(param.value)))
