"""From a file as it was saved to lines of text, and from its cells to numbers."""

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._numerics.constants import Array

# Bytes, after any unpacking. The whole IERS history is 5 MB, and twice that in UTF-16.
LARGEST = 64 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
    b"BZh": "packed by bzip2",
    b"\xfd7zXZ": "packed by xz",
    b"\x1f\x9d": "packed by compress",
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
    text = content if isinstance(content, str) else _decode(_unpack(content))
    if "\0" in text:
        raise FileError(
            "it is not a text file", text.count("\n", 0, text.index("\0")) + 1
        )
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    return text.split("\n")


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


def _unpack(content: bytes) -> bytes:
    if content.startswith(b"\x1f\x8b"):
        try:
            content = _read(gzip.GzipFile(fileobj=io.BytesIO(content)))
        except (EOFError, OSError, zlib.error) as error:
            raise FileError(f"its gzip data is damaged or cut off: {error}") from None
    if content.startswith(b"DAF/"):
        raise FileError("it is a binary SPICE kernel; use JPL's EOP2 file")
    for mark, kind in _PACKED.items():
        if content.startswith(mark):
            raise FileError(f"it is {kind}; save or unpack it as text or csv")
    return content


def _decode(content: bytes) -> str:
    marked = [name for mark, name in _MARKS if content.startswith(mark)]
    # These files are all but ASCII, so every other byte of UTF-16 is zero.
    start = content[:400]
    for zeros, name in ((start[1::2], "utf-16-le"), (start[0::2], "utf-16-be")):
        if zeros and zeros.count(0) > 0.7 * len(zeros):
            marked.append(name)
    if marked:
        try:
            return content.decode(marked[0])
        except UnicodeDecodeError:
            raise FileError(f"its {marked[0]} text is damaged or cut off") from None
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Only titles and comments can have other letters, so any code page serves.
        return content.decode("cp1252", errors="replace")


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
    plain = cell.replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", plain):
        raise FileError(f"{name} is {cell!r}, which is not a number", line)
    return float(plain)
