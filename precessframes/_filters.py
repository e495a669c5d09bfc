"""Silencing a library's warnings for one thread, which ``catch_warnings`` cannot do."""

import re
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


class _InThisThread:
    """Stands for a filter's pattern. In any other thread it matches nothing."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        self.thread: int | None = threading.get_ident()

    def match(self, text: str) -> Any:
        return self.thread == threading.get_ident() and re.match(self.pattern, text)


@contextmanager
def ignoring(message: str = "") -> Iterator[None]:
    """Ignore the warnings that start with a pattern, or else all of them."""
    if getattr(sys.flags, "context_aware_warnings", False):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message)
            yield
        return
    filters: Any = warnings.filters
    pattern = _InThisThread(message)
    entry = ("ignore", pattern, Warning, None, 0)
    filters.insert(0, entry)
    try:
        yield
    finally:
        # Another thread's catch_warnings may have taken a copy of the entry.
        pattern.thread = None
        with suppress(ValueError):
            filters.remove(entry)
