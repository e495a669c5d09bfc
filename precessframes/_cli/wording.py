"""The package's advice in terms of options, and its notes on standard error."""

import shlex
import warnings
from collections.abc import Mapping
from typing import Any

from .._input.wording import Wording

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


class Note(UserWarning):
    """Like a warning, it is printed once the command has succeeded."""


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

    def note(self, text: str) -> None:
        warnings.warn(text, Note, stacklevel=2)

    def caution(self, text: str) -> None:
        warnings.warn(text, stacklevel=2)
