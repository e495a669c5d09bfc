"""The package's warnings, and issuing them at the user's line of code."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from astropy.utils.exceptions import AstropyUserWarning

Problem = TypeVar("Problem", bound=Exception)


class ModelRangeWarning(AstropyUserWarning):
    """A date lies outside the years that the model is meant for.

    The result is still computed. A model's ``date_range`` gives its years.
    ``Vondrak2011`` is valid for 200,000 years either side of J2000.

    Examples
    --------
    >>> import warnings
    >>> import precessframes as pf
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     _ = pf.get_model("IAU2006").mean_matrix("J5000")
    >>> caught[0].category.__name__
    'ModelRangeWarning'
    """


class EarthOrientationWarning(AstropyUserWarning):
    """The IERS tables have only predictions for a date, or nothing.

    The message says which value stands in, and how to give one of your own.

    Examples
    --------
    >>> import warnings
    >>> from precessframes import earth
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     _ = earth.era("2200-01-01")
    >>> caught[0].category.__name__
    'EarthOrientationWarning'
    """


class CalendarWarning(AstropyUserWarning):
    """Not issued: a date in doubt between two calendars is a ``ValueError``.

    A filter may still name it.

    Examples
    --------
    >>> import precessframes as pf
    >>> issubclass(pf.CalendarWarning, UserWarning)
    True
    """


class FrameAttributeWarning(AstropyUserWarning):
    """Not issued: an origin or a date that is in doubt is a ``ValueError``.

    A filter may still name it.

    Examples
    --------
    >>> import precessframes as pf
    >>> issubclass(pf.FrameAttributeWarning, UserWarning)
    True
    """


class TableWarning(AstropyUserWarning):
    """A table leaves something open, so its results may not be the ones that are meant.

    The message says what was assumed, and which argument settles it.

    Examples
    --------
    >>> import warnings
    >>> import precessframes as pf
    >>> issubclass(pf.TableWarning, UserWarning)
    True
    """


def with_command_text(problem: Problem, text: str) -> Problem:
    """Attach what the command says of a problem whose own advice is about Python."""
    vars(problem)["command_text"] = text
    return problem


def command_text(problem: BaseException | str) -> str:
    return getattr(problem, "command_text", str(problem))


_withheld = ContextVar[list[str] | None]("withheld", default=None)


@contextmanager
def withholding() -> Iterator[list[str]]:
    """Gather our own warnings in place of issuing them, in this thread alone."""
    messages: list[str] = []
    token = _withheld.set(messages)
    try:
        yield messages
    finally:
        _withheld.reset(token)


def warn(message: str, category: type[Warning], for_command: str | None = None) -> None:
    """Warn at the first caller outside this package and astropy."""
    if (withheld := _withheld.get()) is not None:
        withheld.append(message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back is not None:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package not in ("precessframes", "astropy", "functools"):
            break
        frame, level = frame.f_back, level + 1
    warning = with_command_text(category(message), for_command or message)
    warnings.warn(warning, stacklevel=level)
