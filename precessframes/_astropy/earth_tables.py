"""Finding the Earth-orientation table in force without loading the default one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from astropy.utils import iers

from .assumptions import assumption

# The class stands for the default table, which is slow to load and may not be needed.
Choice: TypeAlias = iers.IERS | type[iers.IERS_Auto]

# astropy's own state and settings are shared by every thread.
_held = ContextVar[Choice | None]("table", default=None)
_offline = ContextVar[dict[int, iers.IERS] | None]("offline", default=None)


@contextmanager
def holding(table: Choice | None) -> Iterator[None]:
    """Put any table in force for our own transforms, in this thread alone."""
    token = _held.set(_held.get() if table is None else table)
    try:
        yield
    finally:
        _held.reset(token)


@contextmanager
def offline() -> Iterator[None]:
    """Use the default table as it stands, however old its predictions are."""
    token = _offline.set({})
    try:
        yield
    finally:
        _offline.reset(token)


def table_in_force() -> iers.IERS:
    table, views = _held.get(), _offline.get()
    if table is None:
        table = iers.earth_orientation_table.get()
    elif table is iers.IERS_Auto:
        table = iers.IERS_Auto.open()
    if views is None or not isinstance(table, iers.IERS_Auto):
        return table
    if id(table) not in views:
        views[id(table)] = iers.IERS_A(table, copy=False)
    return views[id(table)]


def loaded_table() -> iers.IERS | None:
    """Return the table in force, or None in place of loading the default one."""
    if (held := _held.get()) is not None:
        return iers.IERS_Auto.iers_table if held is iers.IERS_Auto else held
    if not _state_is_found.holds():
        return iers.earth_orientation_table.get()
    chosen = _chosen(iers.earth_orientation_table)
    return iers.IERS_Auto.iers_table if chosen is None else chosen


def choice_in_force() -> Choice:
    """Return what `holding` needs to put the present table in force again."""
    table = loaded_table()
    is_default = table is None or table is iers.IERS_Auto.iers_table
    return iers.IERS_Auto if is_default else table


def _chosen(state: type[iers.earth_orientation_table]) -> iers.IERS | None:
    return state._value


@assumption("earth_orientation_table keeps its table where we look for it")
def _state_is_found() -> bool:
    # A subclass has a state of its own, so other threads are not disturbed.
    class State(iers.earth_orientation_table):
        pass

    table = iers.IERS()
    with State.set(table):
        return _chosen(State) is table
