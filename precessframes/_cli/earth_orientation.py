"""The transform command's options for Earth-orientation data."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from astropy.utils import iers

from .._eop.tables import EOPTable
from .._input.wording import no_effect
from ..earth import fixed_eop, read_eop, simplified_eop

_OF_FILES = ("interpolation", "tides", "offsets")
_ZEROING = ("ut1_is_utc", "no_polar_motion")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("Earth orientation")
    add_file_arguments(group)
    add = group.add_argument
    add("--ut1-is-utc", action="store_true", help="take UT1 - UTC to be zero")
    add("--no-polar-motion", action="store_true", help="take polar motion to be zero")
    add("--delta-t", metavar="SECONDS", help="TT - UT1, in place of any file")


def add_file_arguments(group: Any) -> None:
    add = group.add_argument
    add(
        "--eop",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="Earth-orientation files (default: astropy's)",
    )
    add("--interpolation", help="between their rows: linear (default) or cubic")
    add("--tides", help="add the tides of IERS2010, Desai2016 or IERS1996")
    add(
        "--offsets",
        help="the kind of pole offsets, if the file does not tell: dX_dY or dpsi_deps",
    )


def file_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the options about files, by the names that they have in Python too."""
    return {
        name: getattr(args, name) for name in (*_OF_FILES, "eop") if getattr(args, name)
    }


@contextmanager
def in_force(args: argparse.Namespace, is_watched: bool = True) -> Iterator[None]:
    """Put the options' table in force, and refuse those that have no effect."""
    table = _table_of(args)
    if table is None:
        yield
        return
    is_watched = is_watched and not args.delta_t
    if is_watched:
        table = _Watched(table)
        table.asked_for = set()
    with iers.earth_orientation_table.set(table):
        yield
    if is_watched:
        _refuse_unused(args, table.asked_for)


def _table_of(args: argparse.Namespace) -> Any:
    options = {name: getattr(args, name) for name in _OF_FILES if getattr(args, name)}
    zeroed = {name: True for name in _ZEROING if getattr(args, name)}
    if not (args.eop or options or zeroed):
        # The dates carry ΔT, and this leaves out polar motion.
        return fixed_eop() if args.delta_t else None
    if args.delta_t:
        raise ValueError("give either --delta-t, or --eop and its options")
    table = read_eop(
        args.eop or iers.earth_orientation_table.get(),
        encoding=args.encoding,
        **options,
    )
    with iers.earth_orientation_table.set(table):
        return simplified_eop(**zeroed) if zeroed else table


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


def _refuse_unused(args: argparse.Namespace, asked_for: set[str]) -> None:
    for name, was_used, needed in (
        ("eop", asked_for, "Earth-orientation data"),
        ("interpolation", asked_for, "Earth-orientation data"),
        ("tides", "rotation" in asked_for, "UT1 or polar motion"),
        *((name, "rotation" in asked_for, "UT1 or polar motion") for name in _ZEROING),
        ("offsets", "offsets" in asked_for, "the observed pole"),
    ):
        if getattr(args, name) and not was_used:
            raise no_effect(name, f"this transform does not need {needed}")
