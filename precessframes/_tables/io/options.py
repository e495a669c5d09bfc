"""What a reader is given: a file's content, and what the user says of its layout."""

import io
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any, Generic, NamedTuple, TypeVar

from ..._filters import ignoring
from ..._input.columns import shown
from ..._input.files import (
    FileError,
    Stream,
    decoder_of,
    decompressed_blocks,
    lines_of,
    refuse_other_files,
)
from ..._input.wording import argument, note
from ..names import POSITIONS, position_columns
from ..source import Header
from ..systems import declared_quantity

Item = TypeVar("Item")

# A file that is needed whole may expand so many times, or to so many bytes.
MOST_EXPANSION, _ANY_EXPANSION = 200, 64 * 2**20
_TELLING = 2**18


class Options(NamedTuple):
    table: int | str | None = None
    format: str | None = None
    delimiter: str | None = None
    readme: str | os.PathLike[str] | None = None
    encoding: str | None = None
    # The columns that the user names, in lower case, and those of the position.
    names: frozenset[str] = frozenset()
    position_numbers: tuple[int, ...] = ()
    # Whether the columns may be named later, so that any first line may be a header.
    takes_any_header: bool = False
    # Whether lines with no header are cells, and not a list to search for positions.
    takes_any_rows: bool = False


class Input:
    """A file that is read once, so that it may be a pipe."""

    def __init__(
        self, file: IO[Any], name: str, stack: ExitStack, encoding: str | None
    ) -> None:
        self._file, self.name, self._stack = file, name, stack
        self._is_at_start = _can_seek(file) and file.tell() == 0
        # A file that is open as text has been decoded already.
        self.encoding = None if isinstance(file, io.TextIOBase) else encoding
        self._stream = Stream(file)
        self._rest = decompressed_blocks(self._stream)
        self.start = self._noting_end(next(self._rest, b""))

    def top(self) -> str:
        """Return enough of the start, as text, to tell the format by."""
        text = decoder_of(self.encoding, "replace").decode(self.start[:_TELLING])
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def line_blocks(self) -> Iterator[list[str]]:
        refuse_other_files(self.start)
        blocks = chain([self.start], map(self._noting_end, self._rest))
        return lines_of(blocks, self.encoding)

    def _noting_end(self, block: bytes) -> bytes:
        self.ends_with_a_newline = block.rstrip(b"\0 \x1a").endswith((b"\n", b"\r"))
        return block

    def blocks(self) -> Iterator[bytes]:
        size = 0
        for block in chain([self.start], self._rest):
            size += len(block)
            if size > max(
                _ANY_EXPANSION, MOST_EXPANSION * min(self._stream.size, size)
            ):
                raise FileError(
                    f"it expands to more than the limit of {MOST_EXPANSION} times its "
                    "compressed size; if that is right, decompress it first"
                )
            yield block

    def lines(self) -> list[str]:
        return list(chain.from_iterable(lines_of(self.blocks(), self.encoding)))

    def content(self) -> bytes:
        return b"".join(self.blocks())

    def seekable(self) -> IO[bytes]:
        """Return the file itself, or else a temporary copy of its content."""
        if self._is_at_start:
            self._file.seek(0)
            if self._file.read(4) == self.start[:4]:
                self._file.seek(0)
                return self._file
            self._file.seek(self._stream.size)
        copy = self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        copy.writelines(self.blocks())
        copy.seek(0)
        # astropy reads FITS only from a file that is not open for writing.
        return self._stack.enter_context(open(copy.fileno(), "rb", closefd=False))


def _can_seek(file: IO[Any]) -> bool:
    return not isinstance(file, io.TextIOBase) and getattr(file, "seekable", bool)()


@contextmanager
def reporting_faults(format_name: str) -> Iterator[None]:
    """A library warns of a file's every oddity, and raises anything for damage."""
    try:
        with ignoring():
            yield
    except (FileError, ImportError):
        raise
    except Exception as error:
        cause = shown(str(error) or type(error).__name__, 200)
        raise FileError(f"it cannot be read as {format_name}: {cause}") from None


class Offered(NamedTuple, Generic[Item]):
    """One of a file's tables."""

    name: str
    rows: int
    headers: Sequence[Header]
    item: Item

    @property
    def has_position(self) -> bool:
        declared = set(map(declared_quantity, self.headers))
        is_declared = any(declared >= set(quantities) for quantities in POSITIONS)
        return is_declared or bool(position_columns([x.name for x in self.headers]))


def chosen_table(tables: Sequence[Offered[Item]], choice: int | str | None) -> Item:
    """Return the table that is named, or else the first with a position."""
    if not tables:
        raise FileError("it contains no table")
    listed = "; ".join(
        f"{number}: {shown(table.name or 'unnamed')[1:-1]}, {table.rows} rows"
        for number, table in enumerate(tables[:50], start=1)
    )
    if choice is None and tables[1:]:
        merits = [(table.has_position, table.rows > 0) for table in tables]
        choice = 1 + merits.index(max(merits))
        note(
            f"table {choice} was read; choose another by {argument('table', 'N')} "
            f"({listed})"
        )
    for number, table in enumerate(tables, start=1):
        if choice in (None, number, table.name):
            return table.item
    raise FileError(f"choose one of its tables by {argument('table', 'N')} ({listed})")


def require_one_table(options: Options) -> None:
    if options.table not in (None, 1):
        raise FileError(f"it contains one table; leave out {argument('table')}")
