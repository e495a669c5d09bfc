"""The package's advice in terms of options, and its notes on standard error."""

import logging
import shlex
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from .._input.wording import LOGGER, Wording

# Any other argument has an option of the same name.
_OPTIONS = {
    "frame": "--from",
    "obstime": "--date",
    "from_obstime": "--from-date",
    "precession_model": "--model",
    "location": "--site",
    "from_location": "--from-site",
    "path": "--output",
    "object_name": "--object",
}


class _Notes(logging.Handler):
    def __init__(self, remarks: list[Any]) -> None:
        super().__init__()
        self._remarks = remarks

    def emit(self, record: logging.LogRecord) -> None:
        self._remarks.append(record)


@contextmanager
def remarks_kept() -> Iterator[list[Any]]:
    """Gather the warnings and the notes, to print once the command has succeeded."""
    with warnings.catch_warnings(record=True, action="default") as remarks:
        handler, level = _Notes(remarks), LOGGER.level
        LOGGER.addHandler(handler)
        LOGGER.setLevel(logging.INFO)
        try:
            yield remarks
        finally:
            LOGGER.removeHandler(handler)
            LOGGER.setLevel(level)


class CommandWording(Wording):
    separator = " "

    def argument(self, name: str, value: Any) -> str:
        if name == "columns" and isinstance(value, Mapping):
            value = ",".join(
                f"{key}={'' if column is None else column}"
                for key, column in value.items()
            )
        option = _OPTIONS.get(name, f"--{name.replace('_', '-')}")
        if value is None or value is True:
            return option
        return f"{option} {shlex.quote(str(value).strip())}"

    def source_frame(self, name: str, attribute: str, value: str) -> str:
        return self.argument(f"from_{attribute}", value)
