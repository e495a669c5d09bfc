"""From a file as it was saved to lines of text, and from its cells to numbers."""

import bz2
import codecs
import io
import lzma
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain, pairwise
from typing import IO, Any

import numpy as np
from astropy.utils.data import get_readable_fileobj

from .._numerics.constants import Array
from .columns import shown
from .wording import argument

# Bytes, after any decompression. The whole IERS history is 5 MB.
LARGEST = 64 * 2**20
# Of such a file, which is held whole. The IERS history has 24,000 of 230 characters.
_MOST_LINES, _LONGEST_OF_THOSE = 100_000, 10_000
# Of a table that is read in blocks.
_LONGEST_LINE = 100_000
_BLOCK, _LINES_PER_BLOCK = 2**21, 2**15
# What editors and web pages put in place of plain characters, or add unseen.
_LOOKALIKES = {
    **dict.fromkeys("\u00a0\u2007\u2009\u202f", " "),
    **dict.fromkeys("\u2212\u2013", "-"),
    **dict.fromkeys("\ufeff\u200b\x1a", ""),
    "\r\r\n": "\n",
    "\r\n": "\n",
    "\r": "\n",
}


class FileError(ValueError):
    """Something is wrong with a file, perhaps at one of its lines or rows."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.line = cause, line
        # Whoever opened the file knows these.
        self.file_name, self.counts_rows = "", False

    def __str__(self) -> str:
        parts = [self.file_name] if self.file_name else []
        if self.line is not None:
            parts.append(f"{'row' if self.counts_rows else 'line'} {self.line}")
        return ": ".join([*parts, self.cause])


class Stream(io.RawIOBase):
    """The bytes of any open file. Even a pipe can go back within its first block."""

    def __init__(self, file: IO[Any]) -> None:
        self._file, self._start, self._unread = file, b"", b""
        # The bytes that have come from the file.
        self.size = 0

    def read(self, size: int = -1) -> bytes:
        block = self._unread
        while size < 0 or len(block) < size:
            part = self._file.read(_BLOCK if size < 0 else size - len(block))
            if not part:
                break
            part = part.encode() if isinstance(part, str) else part
            if self.size < _BLOCK:
                self._start += part
            block, self.size = block + part, self.size + len(part)
        size = len(block) if size < 0 else size
        self._unread = block[size:]
        return block[:size]

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self.size == len(self._start)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_CUR:
            offset += self.size - len(self._unread)
            if offset == self.size - len(self._unread):
                return offset
        if not self.seekable():
            raise io.UnsupportedOperation("the stream is past its first block")
        self._unread = self._start[offset:]
        return offset


def decompressed_blocks(stream: Stream) -> Iterator[bytes]:
    """Yield the bytes of a file of any size, with any compression undone."""
    is_bzip2 = stream.read(3) == b"BZh"
    stream.seek(0)
    try:
        # astropy would leave a copy of a bzip2 file in the temporary folder.
        opener: Any = (
            bz2.open if is_bzip2 else partial(get_readable_fileobj, encoding="binary")
        )
        with opener(stream) as file:
            yield from iter(lambda: file.read(_BLOCK), b"")
    except ModuleNotFoundError as error:
        cause = f"{error} Decompress it, or install this package's extra 'compress'"
        raise FileError(cause) from None
    except UnicodeDecodeError as error:
        raise _undecodable(error) from None
    except (EOFError, OSError, ValueError, zlib.error, lzma.LZMAError) as error:
        raise FileError(f"its data is damaged or cut off: {error}") from None


def decoder_of(
    encoding: str | None, errors: str = "strict"
) -> codecs.IncrementalDecoder:
    try:
        # This refuses codecs such as base64, which are not of text.
        "text".encode(encoding or "utf-8")
    except LookupError:
        raise ValueError(
            f"{argument('encoding')} takes a name such as cp1252 or utf-16, not "
            f"{shown(encoding)}"
        ) from None
    return codecs.getincrementaldecoder(encoding or "utf-8-sig")(errors)


def _undecodable(error: UnicodeError) -> FileError:
    return FileError(
        f"it is not {getattr(error, 'encoding', 'such')} text; name its encoding, by "
        f"{argument('encoding', 'cp1252')} for western Windows, or "
        f"{argument('encoding', 'utf-16')} for a spreadsheet's Unicode text"
    )


@contextmanager
def decoding() -> Iterator[None]:
    try:
        yield
    except UnicodeError as error:
        raise _undecodable(error) from None


def read_lines(source: Any, encoding: str | None = None) -> list[str]:
    """Return the lines of a path or an open file; the last is "" after a line end."""
    with ExitStack() as stack:
        if isinstance(source, str | os.PathLike):
            source = stack.enter_context(open(os.path.expanduser(source), "rb"))
        content = b""
        for block in decompressed_blocks(Stream(source)):
            content += block
            if len(content) > LARGEST:
                raise FileError(
                    f"it is larger than {LARGEST // 2**20} MB; the whole IERS history "
                    "is 5 MB"
                )
    refuse_other_files(content)
    with decoding():
        text = decoder_of(encoding).decode(content, final=True)
    _refuse_binary(text)
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    lines = text.split("\n", _MOST_LINES + 1)
    if len(lines) > _MOST_LINES + 1:
        raise FileError(f"it has more than the limit of {_MOST_LINES:,} lines")
    _refuse_long_lines(lines, _LONGEST_OF_THOSE)
    return lines


def refuse_other_files(start: bytes) -> None:
    if start.startswith(b"DAF/"):
        raise FileError(
            "it is a binary SPICE kernel; use JPL's EOP2 file for Earth orientation, "
            "or an OEM or a table of Horizons for states"
        )
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise FileError("it is a zip archive or a spreadsheet; extract it, or save csv")


def lines_of(blocks: Iterator[bytes], encoding: str | None) -> Iterator[list[str]]:
    """Yield the lines of a text of any size, a block at a time, without their ends."""
    decoder = io.IncrementalNewlineDecoder(decoder_of(encoding), translate=True)
    rest, count = "", 0
    for block, following in pairwise(chain(blocks, [b""])):
        with decoding():
            text = rest + decoder.decode(block, final=not following)
        _refuse_binary(text, count)
        lines = (text if following else text.rstrip("\x1a\n")).split("\n")
        _refuse_long_lines(lines, _LONGEST_LINE, count)
        rest = lines.pop() if following else ""
        count += len(lines)
        for first in range(0, len(lines), _LINES_PER_BLOCK):
            yield lines[first : first + _LINES_PER_BLOCK]


def _refuse_binary(text: str, lines_before: int = 0) -> None:
    if "\0" in text:
        line = lines_before + text.count("\n", 0, text.index("\0")) + 1
        advice = argument("encoding", "utf-16-le")
        raise FileError(f"it is not a text file; if it is UTF-16, give {advice}", line)


def _refuse_long_lines(lines: list[str], most: int, lines_before: int = 0) -> None:
    if len(longest := max(lines, key=len)) > most:
        cause = f"it is longer than the limit of {most:,} characters"
        raise FileError(cause, lines_before + lines.index(longest) + 1)


def numbers(cells: Sequence[str], lines: Sequence[int], name: str) -> Array:
    """Return a column's numbers, with NaN for an empty cell."""
    try:
        values = np.array([float(cell) if cell else 0.0 for cell in cells])
        if np.isfinite(values).all() and "_" not in "".join(cells):
            values[[not cell for cell in cells]] = np.nan
            return values
    except ValueError:
        pass
    return np.array([_number(*pair, name) for pair in zip(cells, lines, strict=True)])


def _number(cell: str, line: int, name: str) -> float:
    if not cell:
        return np.nan
    plain = cell.replace(",", ".").replace("−", "-")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", plain):
        raise FileError(f"{name} is {shown(cell)}, which is not a number", line)
    return float(plain)
