"""Saving a command's plot, which replaces no file unasked."""

import argparse
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .._tables.io.output import output_file


@contextmanager
def plot_file(
    args: argparse.Namespace,
) -> Iterator[Callable[[Callable[[], Any]], None]]:
    """Yield a function that draws and saves a figure, if one was asked for."""
    if not args.plot:
        yield lambda _: None
        return
    style = os.path.splitext(args.plot)[1][1:].lower() or "png"
    with output_file(args.plot, args.overwrite) as file:
        yield lambda draw: draw().savefig(file, format=style, dpi=150)
