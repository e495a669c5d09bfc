"""Advice and notes, in the words of whoever asked: Python, or the command."""

import logging
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from typing import Any

from .warnings import TableWarning, warn

# The attributes that can be given for the source alone.
OF_THE_SOURCE = {
    "from_obstime": "obstime",
    "from_model": "precession_model",
    "from_location": "location",
    "from_equinox": "equinox",
}


class Wording:
    """How Python's callers are told what to write. The command has a subclass."""

    is_heard = True
    # Between two arguments.
    separator = ", "

    def argument(self, name: str, value: Any) -> str:
        if name in OF_THE_SOURCE:
            inner = self.argument(OF_THE_SOURCE[name], value)
            return f"frame=<the source's frame, with {inner}>"
        name = {"input_format": "format"}.get(name, name)
        return f"{name}=" if value is None else f"{name}={value!r}"

    def source_frame(self, name: str, attribute: str, value: str) -> str:
        return f"frame=get_frame({name!r}, {attribute}={value!r})"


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
    "relative_humidity": "--humidity",
    "obswl": "--wavelength",
}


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


LOGGER = logging.getLogger("precessframes")
_PYTHON = Wording()
_in_force = ContextVar("wording", default=_PYTHON)
_said = ContextVar[set[str] | None]("said", default=None)


@contextmanager
def worded_by(wording: Wording) -> Iterator[None]:
    token = _in_force.set(wording)
    try:
        yield
    finally:
        _in_force.reset(token)


def argument(name: str, value: Any = None) -> str:
    """Return an argument as the user would write it, with any value."""
    return _in_force.get().argument(name, value)


def arguments(values: Mapping[str, Any]) -> str:
    return _in_force.get().separator.join(argument(*item) for item in values.items())


def no_effect(name: str, cause: str) -> ValueError:
    return ValueError(f"{argument(name)} would have no effect: {cause}; leave it out")


def advice(in_python: str, otherwise: str) -> str:
    """Return advice that is about Python's objects only if Python has asked."""
    return in_python if type(_in_force.get()) is Wording else otherwise


def source_frame(name: str, attribute: str, value: str) -> str:
    """Return how to give the source's frame together with one of its attributes."""
    return _in_force.get().source_frame(name, attribute, value)


@contextmanager
def said_once() -> Iterator[None]:
    """Say each thing once, however many parts of a table it applies to."""
    token = _said.set(set())
    try:
        yield
    finally:
        _said.reset(token)


@contextmanager
def unheard() -> Iterator[None]:
    """Drop the notes of a trial, which the transform itself will give."""
    quiet = copy(_in_force.get())
    quiet.is_heard = False
    with worded_by(quiet):
        yield


def note(text: str) -> None:
    """Say what was done, where the numbers are not in doubt."""
    if _is_news(text):
        LOGGER.info(text)


def caution(text: str) -> None:
    """Say that the numbers may not be the ones that are meant."""
    if _is_news(text):
        warn(text, TableWarning)


def _is_news(text: str) -> bool:
    said = _said.get()
    if not _in_force.get().is_heard or text in (said or ()):
        return False
    if said is not None:
        said.add(text)
    return True
