"""From a file as it was saved to lines of text, and from its cells to numbers."""

import codecs
import io
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, pairwise
from typing import IO, Any

import numpy as np

from .._numerics.constants import Array
from .columns import shown

# Bytes, after any decompression. The whole IERS history is 5 MB, and twice that in
# UTF-16.
LARGEST = 64 * 2**20
# Of such a file, which is held whole. The IERS history has 24,000 of 230 characters.
_MOST_LINES, _LONGEST_OF_THOSE = 100_000, 10_000
# Of a table that is read in blocks.
_LONGEST_LINE = 100_000
_BLOCK, _LINES_PER_BLOCK = 2**21, 2**15
_TELLING = 2**18
_GZIP, _GZIP_WINDOW = b"\x1f\x8b", 16 + zlib.MAX_WBITS
_COMPRESS = b"\x1f\x9d"
_AS_WINDOWS = "precessframes.cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
    b"BZh": "compressed by bzip2",
    b"\xfd7zXZ": "compressed by xz",
    _COMPRESS: "compressed by compress",
}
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
    """Something is wrong with the file; the caller adds its name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")

    def in_rows(self) -> "FileError":
        """Speak of a row, for a table that has no lines."""
        self.args = (re.sub("^line", "row", str(self)),)
        return self


def read_lines(source: Any) -> list[str]:
    """Return the lines of a path or an open file; the last is "" after a line end."""
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            content = _read(file)
    else:
        try:
            content = _read(source)
        except UnicodeDecodeError as error:
            raise FileError(
                f"it is not {error.encoding} text; give its path, or open it with 'rb'"
            ) from None
    text = content if isinstance(content, str) else _decode(_decompressed(content))
    _refuse_binary(text)
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    lines = text.split("\n", _MOST_LINES + 1)
    if len(lines) > _MOST_LINES + 1:
        raise FileError(f"it has more than the limit of {_MOST_LINES:,} lines")
    _refuse_long_lines(lines, _LONGEST_OF_THOSE)
    return lines


def _read(file: Any) -> Any:
    # An unbuffered stream may give less than is asked for.
    parts = [file.read(LARGEST + 1)]
    size = len(parts[0])
    while parts[-1] and size <= LARGEST:
        parts.append(file.read(LARGEST + 1 - size))
        size += len(parts[-1])
    _check_size(size)
    return parts[0][:0].join(parts)


def _check_size(size: int) -> None:
    if size > LARGEST:
        raise FileError(
            f"it is larger than {LARGEST // 2**20} MB; the whole IERS history is 5 MB"
        )


def _decompressed(content: bytes) -> bytes:
    parts, size = [], 0
    for part in decompressed_blocks(io.BytesIO(content)):
        parts.append(part)
        _check_size(size := size + len(part))
    content = b"".join(parts)
    if content.startswith(_COMPRESS):
        content = _uncompressed(content)
    _refuse_archives(content)
    return content


class _Bounded(io.BytesIO):
    def write(self, data: Any) -> int:
        _check_size(self.tell() + len(data))
        return super().write(data)


def _uncompressed(content: bytes) -> bytes:
    try:
        import ncompress
    except ImportError:
        cause = (
            "it is compressed by compress; decompress it, or install the package "
            "ncompress, which is this package's extra 'compress'"
        )
        raise FileError(cause) from None
    try:
        ncompress.decompress(io.BytesIO(content), plain := _Bounded())
    except ValueError as error:
        raise FileError(
            f"it is compressed by compress, and decompression stopped: {error}"
        ) from None
    return plain.getvalue()


def _refuse_archives(start: bytes) -> None:
    if start.startswith(b"DAF/"):
        raise FileError(
            "it is a binary SPICE kernel; use JPL's EOP2 file for Earth orientation, "
            "or an OEM or a table of Horizons for states"
        )
    for mark, kind in _ARCHIVES.items():
        if start.startswith(mark):
            raise FileError(f"it is {kind}; save or extract it as text or csv")


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error) as error:
        raise FileError(f"its gzip data is damaged or cut off: {error}") from None
    except UnicodeDecodeError as error:
        raise FileError(f"its {error.encoding} text is damaged or cut off") from None


def _decoder(start: bytes) -> codecs.IncrementalDecoder:
    marked = [name for mark, name in _MARKS if start.startswith(mark)]
    # These files are all but ASCII, so every other byte of UTF-16 is zero.
    for zeros, name in ((start[1:400:2], "utf-16-le"), (start[:400:2], "utf-16-be")):
        if zeros and zeros.count(0) > 0.7 * len(zeros):
            marked.append(name)
    if marked:
        return codecs.getincrementaldecoder(marked[0])()
    codecs.register_error(_AS_WINDOWS, _as_windows)
    return codecs.getincrementaldecoder("utf-8-sig")(_AS_WINDOWS)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """What is not UTF-8 is mostly in the code page of Windows."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


def _decode(content: bytes) -> str:
    with _reporting_damage():
        return _decoder(content).decode(content, final=True)


def decoded_start(start: bytes) -> str:
    """Return enough of a file's first block to tell its format by."""
    # FITS and Parquet are no text, and tell by their first bytes.
    start = start[: 9 if start.startswith((b"SIMPLE  =", b"PAR1")) else _TELLING]
    try:
        text = _decoder(start[:4]).decode(start)
    except UnicodeError:
        return ""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decompressed_blocks(file: Any) -> Iterator[bytes]:
    """Yield the bytes of a file of any size, with any gzip compression undone."""
    blocks: Iterator[bytes] = iter(lambda: _block(file), b"")
    start = next(blocks, b"")
    blocks = chain([start], blocks)
    if start.startswith(_GZIP):
        blocks = _gunzipped(blocks)
    with _reporting_damage():
        yield from filter(None, blocks)


def _block(file: IO[Any]) -> bytes:
    """An unbuffered stream may give less than is asked for, and a text file text."""
    block = b""
    while len(block) < _BLOCK and (part := file.read(_BLOCK - len(block))):
        block += part.encode() if isinstance(part, str) else part
    return block


def _gunzipped(blocks: Iterator[bytes]) -> Iterator[bytes]:
    # GzipFile would need to go back to the start, which a pipe cannot.
    member = zlib.decompressobj(_GZIP_WINDOW)
    for rest in blocks:
        while rest:
            if member.eof:
                # Tapes and some archives pad a file with zeros.
                if not (rest := rest.lstrip(b"\0")):
                    break
                member = zlib.decompressobj(_GZIP_WINDOW)
            yield member.decompress(rest, _BLOCK)
            rest = member.unused_data if member.eof else member.unconsumed_tail
    yield member.flush()
    if not member.eof:
        raise EOFError("it ends early")


def lines_of(start: bytes, blocks: Iterator[bytes]) -> Iterator[list[str]]:
    """Yield the lines of a text of any size, a block at a time, without their ends."""
    _refuse_archives(start)
    decoder = io.IncrementalNewlineDecoder(_decoder(start), translate=True)
    rest, count = "", 0
    with _reporting_damage():
        for block, following in pairwise(chain([start], blocks, [b""])):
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
        raise FileError("it is not a text file", line)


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
