"""Dates as plain numbers in each time scale, and the Earth's orientation at them."""

from collections.abc import Callable, Hashable
from copy import copy
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from astropy.time import Time

from .._dates.copies import days_from_j2000, mask_of, unmasked, with_ut1_utc
from .._dates.delta_t import fixed_delta_t, given_ut1_utc
from .._dates.historical import require_delta_t_is_kept
from .._dates.scales import (
    centuries,
    clear_of_midnight,
    in_scale,
    in_tt,
    shifted,
    ut1_days,
)
from .._eop import in_force
from .._models.model import Model
from .._models.pole_offsets import PoleOffsets
from .._models.sidereal import Days
from .._numerics.blocks import Cut, uncut
from .._numerics.constants import Array
from .._theories.iau1976 import IAU1976

Method = TypeVar("Method", bound=Callable[..., Any])


def _once_for_all_dates(method: Method) -> Method:
    """Keep the result for every chunk, so that any warning comes only once."""

    @wraps(method)
    def cached(self: "Dates", *args: Hashable) -> Any:
        key, cache = (method.__name__, *args), self.cache_of_all_dates
        if key not in cache:
            cache[key] = method(self, *args)
        return cache[key]

    return cast(Method, cached)


def _for_this_chunk(method: Method) -> Method:
    """Cut a result that is for all the dates."""
    return cast(
        Method, wraps(method)(lambda self, *args: self._cut(method(self, *args)))
    )


class Dates:
    """Some dates, and what is looked up for them: each thing once, on first use.

    They last for one call, so they always follow the Earth-orientation table in force.
    """

    def __init__(
        self, time: Time, ut1_utc: Array | None = None, delta_t: Array | None = None
    ) -> None:
        self.mask = mask_of(time)
        self.time = unmasked(time)
        self._ut1_is_given = ut1_utc is not None
        self._delta_t = delta_t
        given = delta_t if ut1_utc is None else ut1_utc
        if given is not None:
            shape = np.broadcast_shapes(time.shape, given.shape)
            self.time = np.broadcast_to(self.time, shape)
        if ut1_utc is not None:
            self.time = with_ut1_utc(self.time, ut1_utc)
        if delta_t is not None and time.scale in ("ut1", "utc"):
            self.time = in_tt(self.time, delta_t)
        self._for_tt = self.time
        self.cache_of_all_dates: dict[Hashable, Any] = {}
        # For what a model computes from this chunk of the dates alone.
        self.cache_of_chunk: dict[Hashable, Any] = {}
        self._cut: Cut = uncut

    def chunk(self, cut: Cut) -> "Dates":
        """Return some of the dates; ``time`` and ``mask`` stay those of them all."""
        if cut is uncut:
            return self
        chunk = copy(self)
        chunk._cut, chunk.cache_of_chunk = cut, {}
        return chunk

    @_for_this_chunk
    @_once_for_all_dates
    def t(self) -> Array:
        """Return centuries of TT."""
        return centuries(self._for_tt)

    def expect_ephemeris(self) -> None:
        """Let a single date's conversion to TDB, which finds TT too, serve for both."""
        if not self.time.shape and self.time.scale == "utc":
            self._for_tt = in_scale(self.time, "tdb")

    @_for_this_chunk
    def own_ut1(self) -> Days | None:
        """Return UT1 if the dates have it without any table."""
        return self._own_ut1()

    @_for_this_chunk
    def ut1(self, lenient: bool = False) -> Days:
        """Return UT1; ``lenient`` is as for `in_force.ut1_minus_utc`."""
        return self._ut1(lenient and ("_ut1", False) not in self.cache_of_all_dates)

    @_for_this_chunk
    @_once_for_all_dates
    def polar_motion(self) -> tuple[Array, Array]:
        # A date of UTC that has its own UT1 has no need of ΔT.
        is_carried = self.time.scale != "utc" and given_ut1_utc(self.time) is not None
        has_delta_t = is_carried or self._delta_t is not None
        return in_force.polar_motion(self._utc(), has_delta_t)

    @_for_this_chunk
    @_once_for_all_dates
    def length_of_day(self) -> Array:
        return in_force.length_of_day(self._utc())

    @_for_this_chunk
    def observed_pole(self, model: Model) -> PoleOffsets:
        return self._observed_pole(model == IAU1976)

    @_once_for_all_dates
    def _observed_pole(self, prefers_1980: bool) -> PoleOffsets:
        return in_force.observed_pole(self._utc(), prefers_1980)

    @_once_for_all_dates
    def _utc(self) -> Time:
        return in_scale(self.time, "utc")

    @_once_for_all_dates
    def _own_ut1(self) -> Days | None:
        if self._delta_t is not None:
            return self._tt_less(self._delta_t)
        if self.time.scale == "ut1" or given_ut1_utc(self.time) is not None:
            return days_from_j2000(in_scale(self.time, "ut1"))
        delta_t = fixed_delta_t()
        return None if delta_t is None else self._tt_less(delta_t)

    def _tt_less(self, delta_t: Array | float) -> Days:
        return days_from_j2000(shifted(in_tt(self.time, delta_t), -delta_t, "ut1"))

    @_once_for_all_dates
    def _ut1(self, lenient: bool) -> Days:
        own = self._own_ut1()
        if own is None:
            require_delta_t_is_kept(self.time)
            utc, days_early = clear_of_midnight(self._utc())
            seconds = in_force.ut1_minus_utc(utc, lenient, self.time.scale)
            whole, fraction = ut1_days(utc, seconds)
            return whole, fraction - days_early
        on_the_time = given_ut1_utc(self.time)
        is_given = self._ut1_is_given or self._delta_t is not None
        if on_the_time is not None and not is_given:
            in_force.report_stand_in(self.time, on_the_time)
        return own
