"""The formats: telling which one a file is in, and its reader and writer."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import argument
from ..ephemerides.layout import ephemeris_of
from ..source import Source
from .options import Input, Options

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
    )


class Format(NamedTuple):
    # The modules that have read and write are imported only when they are needed.
    reader: str
    # What the start of a file has, if it is in this format.
    mark: str
    extensions: tuple[str, ...] = ()
    writer: str = ""


_XML = r"\A\s*+(?=<)[\s\S]*?"
# Keywords, the names between bars, perhaps "|double|char|" and two more such lines,
# and then a row with no bars.
_IPAC = (
    r"\A(\\.*\n|[ \t]*\n)*+\|.*\| *\n"
    r"(\|[- ]*[a-zA-Z][-|a-zA-Z ]*\n(\|.*\| *\n){0,2})?(?!.*\|)"
)
FORMATS = {
    "fits": Format("fits", r"\ASIMPLE  =", (".fits", ".fit"), "fits_writing"),
    "parquet": Format("parquet", r"\APAR1", (".parquet", ".pq")),
    "votable": Format(
        "votable",
        _XML + r"<(\w+:)?VOTABLE\b",
        (".vot", ".votable", ".xml"),
        "votable_writing",
    ),
    "ecsv": Format("ecsv", r"\A# %ECSV", (".ecsv",)),
    "oem": Format(
        "oem", r"\A\s*(COMMENT.*\s*)*+CCSDS_OEM_VERS", (".oem",), "oem_writing"
    ),
    "oem-xml": Format("oem_xml", _XML + r"<(\w+:)?oem\b", (".xml",), "oem_writing"),
    "stk": Format("stk", r"(?i)\A\s*stk\.v\.", (".e",), "stk_writing"),
    "sp3": Format("sp3", r"\A\s*#[a-d][PV]\d{4} "),
    "cpf": Format("cpf", r"(?i)\A\s*(00 .*\s*)*+H1 +CPF"),
    "horizons": Format("horizons", r"^\$\$SOE"),
    "mrt": Format("mrt", r"^Byte-by-byte Description"),
    "cds": Format("mrt", r"^#\s+Label +Format +Unit"),
    "vizier": Format("vizier", r"^#Column\t"),
    "ipac": Format("ipac", _IPAC),
    "sextractor": Format("sextractor", r"\A\s*# +1 +\w+.*\n# +\d+ +\w+"),
    "csv": Format("text", "", (".csv",), "csv"),
}
# Other names for the formats, with those of astropy.
_ALIASES = {
    "text": "csv",
    "tsv": "csv",
    "basic": "csv",
    "fixed_width": "csv",
    "vot": "votable",
}
OUTPUT_FORMATS = [name for name, x in FORMATS.items() if x.extensions]


def _module(name: str) -> Any:
    return import_module(f".{name}", __package__)


def _format_name(name: str, known: Any) -> str:
    key = name.lower().removeprefix("ascii.")
    key = _ALIASES.get(key.replace("-", "_"), key.replace("_", "-"))
    if key not in known:
        raise ValueError(f"the format {shown(name)} is not one of {', '.join(known)}")
    return key


@contextmanager
def opened_table(source: Any, options: Options) -> Iterator[Source]:
    """Yield the table of a path or an open file, and name it in any error."""
    is_path = isinstance(source, str | os.PathLike)
    name = os.fspath(source) if is_path else getattr(source, "name", "the file")
    table = None
    with ExitStack() as stack:
        file = (
            stack.enter_context(open(os.path.expanduser(name), "rb"))
            if is_path
            else source
        )
        if not hasattr(file, "read"):
            raise TypeError(
                f"source must be a path or an open file, not {type(file).__name__}"
            )
        name = (
            "standard input"
            if file is getattr(sys.stdin, "buffer", None)
            else str(name)
        )
        try:
            content = Input(file, name, stack, options.encoding)
            table = _module(FORMATS[_input_format(content, options)].reader).read(
                content, options
            )
            yield table
        except FileError as error:
            error.file_name = name
            error.counts_rows = table is not None and not table.is_text
            raise


def _input_format(content: Input, options: Options) -> str:
    if options.format is not None:
        return _format_name(options.format, FORMATS)
    if options.readme is not None:
        return "mrt"
    top = content.top()
    name = next(k for k, x in FORMATS.items() if re.search(x.mark, top, re.MULTILINE))
    is_delimited = options.delimiter is not None and name in ("ipac", "sextractor")
    return "csv" if is_delimited else name


def output_format(path: str | None, name: str | None) -> str:
    if name is not None:
        return _format_name(name, OUTPUT_FORMATS)
    is_device = path is not None and os.path.exists(path) and not os.path.isfile(path)
    extension = os.path.splitext(path or "")[1].lower()
    # Which of the two formats in XML is meant depends on the table.
    if extension == ".xml":
        return "xml"
    for key, x in FORMATS.items():
        if extension in x.extensions:
            return key
    if path in (None, "-") or is_device or str(path).startswith("/dev/"):
        return "csv"
    endings = ", ".join(FORMATS[x].extensions[0] for x in OUTPUT_FORMATS)
    raise ValueError(
        f"the name {path} does not tell a format; end it in one of {endings}, or give "
        f"{argument('format')}"
    )


def write(
    file: IO[bytes], name: str, source: Source, object_name: str | None = None
) -> None:
    is_ephemeris = ephemeris_of(source.meta) is not None
    if name == "xml":
        name = "oem-xml" if is_ephemeris or object_name is not None else "votable"
    writer = _module(FORMATS[name].writer or FORMATS[name].reader)
    if name.startswith("oem"):
        writer.write(file, source, object_name, is_xml=name == "oem-xml")
    elif name == "stk":
        writer.write(file, source, object_name)
    elif object_name is not None:
        raise ValueError(f"{argument('object_name')} is for an OEM or an STK file")
    else:
        writer.write(file, source)
