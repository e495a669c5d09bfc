"""The transform command's options for Earth-orientation data."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from astropy.utils import iers

from .._eop.tables import EOPTable
from .._input.wording import note
from ..earth import fixed_eop, read_eop

_OF_FILES = ("interpolation", "tides", "offsets")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("Earth orientation").add_argument
    add(
        "--eop",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="files of such data (default: astropy's)",
    )
    add("--interpolation", help="linear (default) or cubic")
    add("--tides", help="IERS2010, Desai2016 or IERS1996")
    add("--offsets", help="dX_dY or dpsi_deps, if the file does not tell")
    add("--delta-t", metavar="SECONDS", help="TT - UT1, in place of any file")


@contextmanager
def in_force(args: argparse.Namespace) -> Iterator[None]:
    """Put the options' table in force, and report those that have no effect."""
    options = {name: getattr(args, name) for name in _OF_FILES if getattr(args, name)}
    if args.delta_t:
        if args.eop or options:
            raise ValueError("give either --delta-t, or --eop and its options")
        # The dates carry ΔT, and this leaves out polar motion.
        with iers.earth_orientation_table.set(fixed_eop()):
            yield
    elif args.eop or options:
        source = args.eop or iers.earth_orientation_table.get()
        table = _Watched(read_eop(source, **options))
        table.asked_for = set()
        with iers.earth_orientation_table.set(table):
            yield
        _note_unused(args, table.asked_for)
    else:
        yield


class _Watched(EOPTable):
    """A table that notes what it is asked for."""

    asked_for: set[str]

    def ut1_utc(self, *args: Any, **kwargs: Any) -> Any:
        self.asked_for.add("rotation")
        return super().ut1_utc(*args, **kwargs)

    def pm_xy(self, *args: Any, **kwargs: Any) -> Any:
        self.asked_for.add("rotation")
        return super().pm_xy(*args, **kwargs)

    def dcip_xy(self, *args: Any, **kwargs: Any) -> Any:
        self.asked_for.add("offsets")
        return super().dcip_xy(*args, **kwargs)

    def dpsi_deps(self, *args: Any, **kwargs: Any) -> Any:
        self.asked_for.add("offsets")
        return super().dpsi_deps(*args, **kwargs)


def _note_unused(args: argparse.Namespace, asked_for: set[str]) -> None:
    for name, was_used, needed in (
        ("eop", asked_for, "Earth-orientation data"),
        ("interpolation", asked_for, "Earth-orientation data"),
        ("tides", "rotation" in asked_for, "UT1 or polar motion"),
        ("offsets", "offsets" in asked_for, "the observed pole"),
    ):
        if getattr(args, name) and not was_used:
            note(f"--{name} had no effect: this transform does not need {needed}")
