"""Dates as plain numbers in each time scale, and the Earth's orientation at them."""

from collections.abc import Callable, Hashable
from copy import copy
from typing import Any, TypeVar

import numpy as np
from astropy.time import Time

from .._astropy.times import own_ut1_utc
from .._dates.copies import days_from_j2000, mask_of, unmasked, with_ut1_utc
from .._dates.scales import centuries, fixed_delta_t, in_scale, in_tt, shifted, ut1_days
from .._eop import in_force
from .._models.model import Model
from .._models.pole_offsets import PoleOffsets
from .._models.sidereal import Days
from .._numerics.blocks import Cut, uncut
from .._numerics.constants import Array

Result = TypeVar("Result")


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
        if delta_t is not None and time.scale == "ut1":
            self.time = in_tt(self.time, delta_t)
        self._for_tt = self.time
        # Pieces share what is looked up, so that a warning comes once for all dates.
        self._looked_up: dict[Hashable, Any] = {}
        self._of_piece: dict[Hashable, Any] = {}
        self._cut: Cut = uncut

    def piece(self, cut: Cut) -> "Dates":
        """Return some of the dates; ``time`` and ``mask`` stay those of them all."""
        if cut is uncut:
            return self
        piece = copy(self)
        piece._cut, piece._of_piece = cut, {}
        return piece

    def remember(self, key: Hashable, find: Callable[[], Result]) -> Result:
        """Return ``find()``, which is for all the dates and is called only once."""
        if key not in self._looked_up:
            self._looked_up[key] = find()
        return self._looked_up[key]

    def share(self, key: Hashable, find: Callable[[], Result]) -> Result:
        """Do as `remember`, for what is computed from this piece of the dates alone."""
        if key not in self._of_piece:
            self._of_piece[key] = find()
        return self._of_piece[key]

    def has_shared(self, key: Hashable) -> bool:
        return key in self._of_piece

    def t(self) -> Array:
        """Return centuries of TT."""
        return self._for_piece("t", lambda: centuries(self._for_tt))

    def expect_ephemeris(self) -> None:
        """Let a single date's conversion to TDB, which finds TT too, serve for both."""
        if not self.time.shape and self.time.scale == "utc":
            self._for_tt = in_scale(self.time, "tdb")

    def own_ut1(self) -> Days | None:
        """Return UT1 if the dates have it without any table."""
        return self._cut(self._own_ut1())

    def ut1(self, lenient: bool = False) -> Days:
        """Return UT1; ``lenient`` is as for `in_force.ut1_minus_utc`."""
        lenient = lenient and ("ut1", False) not in self._looked_up
        return self._for_piece(("ut1", lenient), lambda: self._find_ut1(lenient))

    def polar_motion(self) -> tuple[Array, Array]:
        def find() -> tuple[Array, Array]:
            # A date of UTC that has its own UT1 has no need of ΔT.
            is_carried = self.time.scale != "utc" and own_ut1_utc(self.time) is not None
            has_delta_t = is_carried or self._delta_t is not None
            has_ut1 = any(("ut1", x) in self._looked_up for x in (False, True))
            has_ut1 = has_ut1 and self._own_ut1() is None
            return in_force.polar_motion(self._utc(), has_delta_t, has_ut1)

        return self._for_piece("pole", find)

    def length_of_day(self) -> Array:
        return self._for_piece("lod", lambda: in_force.length_of_day(self._utc()))

    def observed_pole(self, model: Model) -> PoleOffsets:
        return self._for_piece(
            ("offsets", id(model)), lambda: in_force.observed_pole(self._utc(), model)
        )

    def _for_piece(self, key: Hashable, find: Callable[[], Result]) -> Result:
        return self._cut(self.remember(key, find))

    def _utc(self) -> Time:
        return self.remember("utc", lambda: in_scale(self.time, "utc"))

    def _own_ut1(self) -> Days | None:
        return self.remember("own ut1", self._find_own_ut1)

    def _find_own_ut1(self) -> Days | None:
        if self._delta_t is not None:
            return self._tt_less(self._delta_t)
        if self.time.scale == "ut1" or own_ut1_utc(self.time) is not None:
            return days_from_j2000(in_scale(self.time, "ut1"))
        delta_t = fixed_delta_t()
        return None if delta_t is None else self._tt_less(delta_t)

    def _tt_less(self, delta_t: Array | float) -> Days:
        return days_from_j2000(shifted(in_tt(self.time, delta_t), -delta_t, "ut1"))

    def _find_ut1(self, lenient: bool) -> Days:
        own = self._own_ut1()
        if own is None:
            seconds = in_force.ut1_minus_utc(self._utc(), lenient, self.time.scale)
            return ut1_days(self._utc(), seconds)
        on_the_time = own_ut1_utc(self.time)
        is_given = self._ut1_is_given or self._delta_t is not None
        if on_the_time is not None and not is_given:
            in_force.report_stand_in(self.time, on_the_time)
        return own
