"""The package's notes and warnings, kept for standard error."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._input.wording import LOGGER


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
