"""Printing lists of facts, and to a stream that is not in UTF-8."""

import codecs
import io
import os
import sys
import time
import unicodedata

from astropy.table import Table

_HANDLER = "precessframes.transliterate"
_TRANSLITERATIONS = {
    "−": "-",
    "–": "-",
    "′": "'",
    "″": '"',
    "°": "deg",
    "µ": "u",
    "Δ": "Delta ",
}


def buffer_standard_output() -> None:
    """Under PYTHONUNBUFFERED, what a full disk does not take is lost in silence."""
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        buffer = io.BufferedWriter(io.FileIO(sys.stdout.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffer, sys.stdout.encoding, line_buffering=True)


def drop_unwritten_output() -> None:
    """Python would try to write it again as it exits, and print that failure too."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def transliterate_what_cannot_be_encoded() -> None:
    """A pipe on Windows is in the local code page."""
    codecs.register_error(_HANDLER, _transliterate)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _transliterate(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    without_accents = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    plain = without_accents or character.encode("ascii", "backslashreplace")
    return _TRANSLITERATIONS.get(character, plain.decode())


def print_table(entries: list[dict[str, str]]) -> None:
    print("\n".join(map(str.rstrip, Table(entries).pformat(-1, -1, align="<"))))


def print_descriptions(entries: list[dict[str, str]]) -> None:
    paragraphs = (
        "\n".join(f"{key:12}{fact}" for key, fact in facts.items() if fact)
        for facts in entries
    )
    print("\n\n".join(paragraphs))


class Progress:
    """One line on a terminal, once a job has taken so many seconds."""

    def __init__(self, patience: float, is_wanted: bool = True) -> None:
        self._is_shown = is_wanted and sys.stderr.isatty()
        self._start, self._line = time.monotonic() + patience, ""

    def show(self, line: str) -> None:
        if self._is_shown and time.monotonic() > self._start:
            self._line = line.ljust(len(self._line))
            print(f"\r{self._line}", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._line:
            print(f"\r{' ' * len(self._line)}\r", end="", file=sys.stderr)
