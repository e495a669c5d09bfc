"""A file to write, which appears whole or not at all."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from ..._input.wording import argument


@contextmanager
def output_file(path: str | None, overwrite: bool) -> Iterator[IO[bytes]]:
    """Yield standard output, a device or a pipe, or a file that is named once whole."""
    if path in (None, "-", "/dev/stdout"):
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    assert path is not None
    name = os.path.expanduser(path)
    if os.path.isdir(name):
        raise ValueError(f"{path} is a folder; give {argument('path')} a file's name")
    # A descriptor such as /dev/fd/3 may stand for a file that is open for appending.
    is_descriptor = os.path.abspath(name).startswith(("/dev/fd/", "/dev/std", "/proc/"))
    if is_descriptor or (os.path.exists(name) and not os.path.isfile(name)):
        with open(name, "ab") as file:
            yield file
        return
    final = os.path.realpath(name)
    _refuse_to_replace(path, final, overwrite)
    if not os.path.isdir(os.path.dirname(final)):
        raise ValueError(f"the folder of {path} does not exist")
    # In a private folder, no one may read the new file who could not read the old.
    with tempfile.TemporaryDirectory(".part", ".", os.path.dirname(final)) as folder:
        partial = os.path.join(folder, "result")
        with open(partial, "wb") as file:
            yield file
        _refuse_to_replace(path, final, overwrite)
        _put_in_place(partial, final)


def _put_in_place(partial: str, final: str) -> None:
    if not os.path.exists(final):
        os.replace(partial, final)
    elif os.stat(final).st_nlink > 1:
        # A rename would leave the file's other names with the old content.
        shutil.copyfile(partial, final)
    else:
        shutil.copymode(final, partial)
        os.replace(partial, final)


def _refuse_to_replace(path: str, final: str, overwrite: bool) -> None:
    if os.path.exists(final) and not overwrite:
        raise ValueError(
            f"{path} exists; give {argument('overwrite', True)} to replace it"
        )
