"""The formats: telling which one a file is in, and its reader and writer."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import IO, Any

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import argument
from ..ephemerides.layout import listed
from ..migration import upgraded
from ..source import Source
from .options import Input, Options
from .registry import FORMATS, XML

# Files that are easily taken for ephemerides, by their marks, and what to do instead.
_OTHER_FILES = {
    r"^1 [ \dA-Z]\d{4}[A-Z ] .{50,}\n2 [ \dA-Z]\d{4} ": (
        "it is a two-line element set, which has no states; propagate it with the "
        "package sgp4, whose states are in TEME"
    ),
    r"\A\s*(COMMENT.*\s*)*+CCSDS_OPM_VERS|" + XML + r"<(\w+:)?opm\b": (
        "it is a CCSDS OPM, which is not read; give its one state as numbers, or an OEM"
    ),
    r"\A\s*(COMMENT.*\s*)*+CCSDS_(?!OEM)\w+_VERS|"
    + XML
    + r"<(\w+:)?(omm|ocm|cdm|tdm|aem)\b": (
        "it is a CCSDS message other than an OEM, such as an OMM; give an OEM"
    ),
    r"\A.{60}RINEX VERSION": (
        "it is a RINEX file, which has no states; give the SP3 orbit of that day"
    ),
}
# Other names for the formats, with those of astropy.
_ALIASES = {
    "text": "csv",
    "tsv": "csv",
    "basic": "csv",
    "fixed_width": "csv",
    "vot": "votable",
    **dict.fromkeys(("xlsx", "xls", "ods"), "excel"),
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
            yield upgraded(table)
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
    name = _format_of(top)
    for mark, cause in _OTHER_FILES.items():
        if name == "csv" and re.search(mark, top[:4000], re.MULTILINE):
            raise FileError(cause)
    is_delimited = options.delimiter is not None and name in ("ipac", "sextractor")
    return "csv" if is_delimited else name


def _format_of(top: str) -> str:
    return next(k for k, x in FORMATS.items() if re.search(x.mark, top, re.MULTILINE))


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
    if name == "xml":
        is_ephemeris = listed(source.meta, "segments") or object_name is not None
        name = "oem-xml" if is_ephemeris else "votable"
    writer = _module(FORMATS[name].writer or FORMATS[name].reader)
    if FORMATS[name].has_states:
        writer.write(file, source, object_name)
    elif object_name is not None:
        raise ValueError(f"{argument('object_name')} is for an OEM or an STK file")
    else:
        writer.write(file, source)
