"""The one error for an optional package that cannot be imported."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def from_extra(purpose: str, package: str, extra: str) -> Iterator[None]:
    """Name the extra that installs what is imported inside."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise ImportError(
            f"{purpose} needs {package}: install it, or this package's extra '{extra}'"
        ) from error
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {package}, which is installed but fails: {error}"
        ) from error
