"""The table of the formats, whose ephemerides astropy's ``Table.read`` knows too."""

import os
import re
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from astropy.io import registry
from astropy.table import Table

# Tools that freeze a program find the modules by these statements.
if TYPE_CHECKING:
    from . import (  # noqa: F401
        cpf,
        csv,
        ecsv,
        fits,
        fits_writing,
        horizons,
        ipac,
        mrt,
        oem,
        oem_writing,
        oem_xml,
        parquet,
        sextractor,
        sp3,
        stk,
        stk_writing,
        text,
        vizier,
        votable,
        votable_writing,
        workbook,
    )


class Format(NamedTuple):
    # The modules that have read and write are imported only when they are needed.
    reader: str
    # What the start of a file has, if it is in this format.
    mark: str
    extensions: tuple[str, ...] = ()
    writer: str = ""
    # Whether it holds an ephemeris, whose writer takes the name of an object.
    has_states: bool = False


XML = r"\A\s*+(?=<)[\s\S]*?"
# Keywords, the names between bars, perhaps "|double|char|" and two more such lines,
# and then a row with no bars.
_IPAC = (
    r"\A(\\.*\n|[ \t]*\n)*+\|.*\| *\n"
    r"(\|[- ]*[a-zA-Z][-|a-zA-Z ]*\n(\|.*\| *\n){0,2})?(?!.*\|)"
)
# A zip archive with a workbook's members, or an xls file's first bytes as UTF-8.
_WORKBOOK = r"\APK\x03\x04[\s\S]*?(xl/|opendocument\.spreadsheet)|\A..\x11\u0871\x1a"
FORMATS = {
    "fits": Format("fits", r"\ASIMPLE  =", (".fits", ".fit"), "fits_writing"),
    "parquet": Format("parquet", r"\APAR1", (".parquet", ".pq")),
    "excel": Format("workbook", _WORKBOOK),
    "votable": Format(
        "votable",
        XML + r"<(\w+:)?VOTABLE\b",
        (".vot", ".votable", ".xml"),
        "votable_writing",
    ),
    "ecsv": Format("ecsv", r"\A# %ECSV", (".ecsv",)),
    "oem": Format(
        "oem", r"\A\s*(COMMENT.*\s*)*+CCSDS_OEM_VERS", (".oem",), "oem_writing", True
    ),
    "oem-xml": Format("oem_xml", XML + r"<(\w+:)?oem\b", (".xml",), "oem_xml", True),
    "stk": Format("stk", r"(?i)\A\s*stk\.v\.", (".e",), "stk_writing", True),
    "sp3": Format("sp3", r"\A\s*#[a-d][PV]\d{4} ", has_states=True),
    "cpf": Format("cpf", r"(?i)\A\s*(00 .*\s*)*+H1 +CPF", has_states=True),
    "horizons": Format("horizons", r"^\$\$SOE", has_states=True),
    "mrt": Format("mrt", r"(?i)^Byte-(by|per)-byte Description"),
    "cds": Format("mrt", r"^#\s+Label +Format +Unit"),
    "vizier": Format("vizier", r"^#Column\t"),
    "ipac": Format("ipac", _IPAC),
    "sextractor": Format("sextractor", r"\A\s*# +1 +\w+.*\n# +\d+ +\w+"),
    "csv": Format("text", "", (".csv",), "csv"),
}


def register_with_astropy() -> None:
    with registry.delay_doc_updates(Table):
        for name, format in FORMATS.items():
            # Another package may have taken the name.
            with suppress(registry.IORegistryError):
                if format.has_states:
                    registry.register_reader(
                        name, Table, partial(_call, "read_table", name)
                    )
                    registry.register_identifier(
                        name, Table, partial(_identify, format)
                    )
                if format.has_states and format.writer:
                    registry.register_writer(
                        name, Table, partial(_call, "write_table", name)
                    )


def _call(function: str, format: str, *args: Any, **options: Any) -> Any:
    functions = import_module("..functions", __package__)
    return getattr(functions, function)(*args, format=format, **options)


def _identify(
    format: Format, origin: str, path: Any, file: Any, *_: Any, **__: Any
) -> bool:
    extension = os.path.splitext(str(path))[1].lower()
    # astropy has formats of its own for these.
    if origin == "write" or file is None or extension == ".csv":
        return extension in format.extensions and extension != ".xml"
    start = file.tell()
    top = file.read(2**15)
    file.seek(start)
    text = top.decode("utf-8-sig", "replace") if isinstance(top, bytes) else top
    return bool(re.search(format.mark, text, re.MULTILINE))
