"""What a Time carries besides its dates, and how a subclass of it is stored."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any

import numpy as np
from astropy.io.misc.yaml import AstropyDumper
from astropy.time import Time, TimeInfo
from astropy.utils import iers

from .._filters import ignoring
from .._numerics.constants import J2000, Array
from .assumptions import assumption

_swapping_tables = threading.Lock()


def own_ut1_utc(time: Time) -> Array | None:
    """Return the UT1 − UTC set on the dates; the public property would look one up."""
    if _offsets_are_found.holds():
        return _as_array(vars(time).get("_delta_ut1_utc"))
    return _without_a_table(lambda: time.delta_ut1_utc)


def own_tdb_tt(time: Time) -> Array | None:
    """Return the TDB − TT set on the dates, or left there by a conversion."""
    if _offsets_are_found.holds():
        return _as_array(vars(time).get("_delta_tdb_tt"))
    # Where there is none this computes it, which only takes longer.
    twin = time.replicate()
    return _without_a_table(
        lambda: (twin if twin.scale == "tdb" else twin.tt).delta_tdb_tt
    )


class _InfoOfPlainTime(TimeInfo):
    def _represent_as_dict(self, *args: Any, **kwargs: Any) -> dict[str, Any]:
        parts = super()._represent_as_dict(*args, **kwargs)
        return parts | {"__class__": f"{Time.__module__}.Time"}


class StoredAsTime(Time):
    """A Time that files hold as a plain one, since astropy reads back no subclass."""

    info = _InfoOfPlainTime()


AstropyDumper.add_multi_representer(
    StoredAsTime, lambda dumper, time: dumper.represent_data(Time(time))
)

# By the public names with which they are set.
OFFSETS = {"delta_ut1_utc": own_ut1_utc, "delta_tdb_tt": own_tdb_tt}


def cached_tdb(time: Time) -> Time | None:
    """Return the conversion to TDB that the dates have kept, if we find one."""
    kept = getattr(time, "cache", {}).get("scale", {}).get("tdb")
    return kept if isinstance(kept, Time) and kept.scale == "tdb" else None


def _as_array(seconds: Any) -> Array | None:
    return None if seconds is None else np.asarray(seconds, dtype=float)


def _without_a_table(read: Callable[[], Any]) -> Array | None:
    """Read a public property, or return None if astropy would have to look it up."""
    with _swapping_tables, iers.earth_orientation_table.set(iers.IERS()):
        # What an empty table raises is not specified.
        with suppress(Exception), no_dubious_year():
            return _as_array(read())
        return None


@assumption("a Time keeps its own UT1 − UTC and TDB − TT where we look for them")
def _offsets_are_found() -> bool:
    time = Time(J2000, format="jd", scale="tt")
    if own_ut1_utc(time) is not None or own_tdb_tt(time) is not None:
        return False
    time.delta_ut1_utc, time.delta_tdb_tt = 0.25, 0.001
    return (own_ut1_utc(time), own_tdb_tt(time)) == (0.25, 0.001)


def no_dubious_year() -> AbstractContextManager[None]:
    return ignoring(".*dubious year")
