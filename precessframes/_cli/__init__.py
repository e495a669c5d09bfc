"""The ``precessframes`` command."""

import argparse
import gc
import logging
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from astropy.utils import iers

from .._input.columns import printable
from .._input.warnings import TableWarning, command_text
from .._input.wording import CommandWording, worded_by
from .._version import __version__
from . import compare, diff, frames, identify, models, transform
from .parsing import FlagOnce, Once
from .remarks import remarks_kept
from .streams import (
    buffer_standard_output,
    drop_unwritten_output,
    transliterate_what_cannot_be_encoded,
)

_COMMANDS = {
    "models": models,
    "frames": frames,
    "transform": transform,
    "diff": diff,
    "identify": identify,
    "compare": compare,
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, Once)
        self.register("action", "store_true", FlagOnce)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def _parser() -> _Parser:
    parser = _Parser(
        prog="precessframes",
        description="Frames of date under the published precession-nutation theories.",
        epilog="Each command has examples in its own --help.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, dest="command")
    for name, module in _COMMANDS.items():
        module.add_arguments(
            commands.add_parser(
                name,
                help=module.__doc__,
                description=module.__doc__,
                epilog=f"examples:\n{module.EXAMPLES}",
                formatter_class=argparse.RawDescriptionHelpFormatter,
            )
        )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if argv is None:
        buffer_standard_output()
        # The collector would go over all that was imported, again and again.
        gc.freeze()
    transliterate_what_cannot_be_encoded()
    # argparse would take a declination such as -16:42:58 for an option.
    words = [
        f" {word}" if re.match(r"-[\d.]", word) else word
        for word in (sys.argv[1:] if argv is None else argv)
    ]
    args = _parser().parse_args(words)
    prefix = f"precessframes {args.command}"
    try:
        # The tables that astropy ships are used; nothing here goes to the network.
        with (
            iers.conf.set_temp("auto_download", False),
            remarks_kept() as remarks,
            worded_by(CommandWording()),
            _stopping_cleanly(),
        ):
            _COMMANDS[args.command].run(args)
            sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as head, has had enough.
        drop_unwritten_output()
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except (ValueError, OSError, ImportError, iers.IERSRangeError) as error:
        print(f"{prefix}: error: {_explain(error)}", file=sys.stderr)
        drop_unwritten_output()
        return 2
    for line in _lines_of(remarks):
        print(f"{prefix}: {line}", file=sys.stderr)
    return 0


def _lines_of(remarks: list[Any]) -> list[str]:
    lines: dict[str, str] = {}
    for remark in remarks:
        if isinstance(remark, logging.LogRecord):
            text = _explain(remark.getMessage())
            lines.setdefault(text, f"note: {text}")
            continue
        key = text = _explain(remark.message)
        if remark.category is not TableWarning:
            # Each chunk of a table may warn of the same thing, at dates of its own.
            key = re.sub(r"[\d.]", "", text)
        lines.setdefault(key, f"warning: {text}")
    return list(lines.values())


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Let a signal end the command as Ctrl-C does, so that no partial file is left."""

    def stop(number: int, _: object) -> NoReturn:
        raise SystemExit(128 + number)

    names = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    # nohup ignores one, and only the main thread may handle any.
    numbers = [x for x in numbers if signal.getsignal(x) is signal.SIG_DFL]
    numbers = numbers if threading.current_thread() is threading.main_thread() else []
    for number in numbers:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _explain(problem: BaseException | str) -> str:
    """Return a message in one line, with the command's advice in place of Python's."""
    text = printable(" ".join(command_text(problem).split()))
    # These two come from ERFA and astropy, so only their words tell them apart.
    if "dubious year" in text:
        return "UTC is not defined for that year; --scale tt avoids the guess"
    if "using predictive values" in text:
        return (
            "astropy's IERS table is too old for that date; give a newer one by --eop"
        )
    return text
