"""An OEM in XML. It is read as the lines of keywords and values that it stands for."""

from collections.abc import Iterator
from typing import IO
from xml.parsers import expat
from xml.sax.saxutils import escape

from ..._input.columns import shown
from ..._input.files import FileError
from ..ephemerides.writing import Block
from ..source import Source
from ..states import COVARIANCE, UNITS
from ..units import plain_unit
from . import oem_writing
from .oem import Message
from .options import Input, Options, require_one_table

STATE_ELEMENTS = tuple(f"{x}{y}" for y in ("", "_DOT", "_DDOT") for x in "XYZ")
COVARIANCE_ELEMENTS = tuple(name.upper() for name in COVARIANCE)
_UNITS = dict(zip(STATE_ELEMENTS + COVARIANCE_ELEMENTS, UNITS.values(), strict=True))
_MARKS = {
    "metadata": ("META_START", "META_STOP"),
    "covarianceMatrix": ("COVARIANCE_START", "COVARIANCE_STOP"),
}
_NAMESPACE = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
_CONTAINERS = (
    "ndm",
    "oem",
    "header",
    "body",
    "segment",
    "data",
    "stateVector",
    *_MARKS,
)


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    return Message(_Translator().lines(content.blocks())).source(is_ended=True)


class _Translator:
    def __init__(self) -> None:
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        self._text: list[str] = []
        parser.CharacterDataHandler = self._text.append
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._lines: list[tuple[int, str]] = []
        self._values: dict[str, str] = {}
        self._is_in_state, self._messages = False, 0
        self._known_units: set[tuple[str, str]] = set()

    def lines(self, blocks: Iterator[bytes]) -> Iterator[tuple[int, str]]:
        try:
            for block in blocks:
                self._parser.Parse(block)
                yield from self._lines
                self._lines.clear()
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise FileError(
                f"its XML is damaged or cut off: {expat.ErrorString(error.code)}",
                error.lineno,
            ) from None
        except LookupError as error:
            raise FileError(f"its XML cannot be read: {shown(str(error))}", 1) from None
        yield from self._lines

    def _refuse(self, cause: str) -> FileError:
        return FileError(cause, self._parser.CurrentLineNumber)

    def _refuse_doctype(self, *_: object) -> None:
        raise self._refuse(
            "it has a DOCTYPE, whose entities are not expanded; remove that"
        )

    def _add(self, line: str) -> None:
        self._lines.append((self._parser.CurrentLineNumber, line))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        self._text.clear()
        if name in _UNITS:
            unit = attributes.get("units")
            if unit and (name, unit) not in self._known_units:
                if plain_unit(unit) != _UNITS[name]:
                    raise self._refuse(
                        f"{name} is in {shown(unit)}, and an OEM's is in {_UNITS[name]}"
                    )
                self._known_units.add((name, unit))
        elif name == "oem":
            if self._messages:
                raise self._refuse("a second OEM starts here; give one to a file")
            self._messages += 1
            self._add(f"CCSDS_OEM_VERS = {attributes.get('version', '')}")
        elif name in _MARKS:
            self._add(_MARKS[name][0])
        self._is_in_state |= name == "stateVector"

    def _end(self, name: str) -> None:
        name, text = name.rpartition(":")[2], "".join(self._text).strip()
        if name in _UNITS or (name == "EPOCH" and self._is_in_state):
            if self._values.setdefault(name, text) != text or len(text.split()) != 1:
                raise self._refuse(f"{name} does not have one value")
        elif name == "stateVector":
            names = ("EPOCH", *STATE_ELEMENTS[: 9 if "X_DDOT" in self._values else 6])
            self._add(self._joined(names))
            self._is_in_state = False
        elif name in _MARKS:
            if name != "metadata":
                self._add(self._joined(COVARIANCE_ELEMENTS))
            self._add(_MARKS[name][1])
        elif name == "COMMENT":
            for line in text.split("\n"):
                self._add(f"COMMENT {line}")
        elif name not in _CONTAINERS:
            self._add(f"{name} = {' '.join(text.split())}")

    def _joined(self, names: tuple[str, ...]) -> str:
        values, self._values = self._values, {}
        if odd := values.keys() ^ set(names):
            raise self._refuse(
                "the element that ends here "
                f"{'has' if min(odd) in values else 'lacks'} {min(odd)}"
            )
        return " ".join(values[name] for name in names)


def write(file: IO[bytes], source: Source, object_name: str | None) -> None:
    message = oem_writing.message_of(source, object_name)
    top = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<oem {_NAMESPACE} id="CCSDS_OEM_VERS" version="{message.version}">\n'
        f"<header>\n{_elements(message.comments, message.header)}</header>\n<body>\n"
    )
    file.write(top.encode())
    for block in message.segments:
        file.writelines(text.encode() for text in _segment(message, block))
    file.write(b"</body>\n</oem>\n")


def _elements(comments: list[str], values: dict[str, str]) -> str:
    lines = oem_writing.comment_lines(comments)
    pairs = [*(("COMMENT", line) for line in lines), *values.items()]
    return "".join(f"<{key}>{escape(text)}</{key}>\n" for key, text in pairs)


def _numbers(names: tuple[str, ...]) -> str:
    return "".join(f"<{name}>{oem_writing.NUMBER}</{name}>\n" for name in names)


def _segment(message: oem_writing.Message, block: Block) -> Iterator[str]:
    record = block.segment.record
    yield f"<segment>\n<metadata>\n{_elements(block.comments, block.metadata)}"
    yield f"</metadata>\n<data>\n{_elements(record['data_comments'], {})}"
    numbers = _numbers(STATE_ELEMENTS[: len(block.components)])
    yield from message.state_rows(
        block, f"<stateVector>\n<EPOCH>%s</EPOCH>\n{numbers}</stateVector>\n"
    )
    comments = record.get("covariance_comments", [])
    for covariance in block.covariances:
        keywords = oem_writing.covariance_keywords(block, covariance)
        yield f"<covarianceMatrix>\n{_elements(comments, keywords)}"
        yield _numbers(COVARIANCE_ELEMENTS) % tuple(covariance.values)
        yield "</covarianceMatrix>\n"
        comments = []
    yield "</data>\n</segment>\n"
