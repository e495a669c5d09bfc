"""Dates as the plain numbers that the geometry needs, each found on first use."""

from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from astropy.time import Time

from .._astropy.times import own_ut1_utc, unmasked, with_ut1_utc
from .._eop import in_force
from .._input.time_scales import centuries, days_from_j2000, in_scale, mask_of
from .._models.equator import TrueEquator
from .._models.matrices import Dates
from .._models.model import Model
from .._models.pole_offsets import PoleOffsets, true_equator
from .._models.sidereal import Days
from .._numerics.blocks import Cut, uncut
from .._numerics.constants import Array

Method = TypeVar("Method", bound=Callable[..., Any])


def _looked_up(method: Method) -> Method:
    """Find a result once, for all the dates, and so give any warning once.

    ``cached_property`` would make all threads take turns.
    """

    @wraps(method)
    def remembering(self: "Instants", *args: Any) -> Any:
        whole = self._whole or self
        key = (method.__name__, *map(id, args))
        return self._cut(whole.remember(key, lambda: method(whole, *args)))

    return remembering  # type: ignore[return-value]


class Instants:
    """Some dates, for the length of one call, so always under the table in force."""

    def __init__(self, time: Time, ut1_utc: Array | None = None) -> None:
        self.mask = mask_of(time)
        self.time = unmasked(time)
        self._ut1_is_given = ut1_utc is not None
        if ut1_utc is not None:
            shape = np.broadcast_shapes(time.shape, ut1_utc.shape)
            self.time = with_ut1_utc(np.broadcast_to(self.time, shape), ut1_utc)
        self._known: dict[Any, Any] = {}
        self._whole: Instants | None = None
        self._cut: Cut = uncut

    def piece(self, cut: Cut) -> "Instants":
        """Return some of the instants; ``time`` and ``mask`` stay those of them all."""
        if cut is uncut:
            return self
        piece = copy(self)
        piece._whole, piece._cut, piece._known = self, cut, {}
        return piece

    def remember(self, key: Any, find: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = find()
        return self._known[key]

    def _utc(self) -> Time:
        return self.remember("utc", lambda: in_scale(self.time, "utc"))

    @_looked_up
    def t(self) -> Array:
        """Return centuries of TT."""
        return centuries(self.time)

    @_looked_up
    def own_ut1(self) -> Days | None:
        """Return UT1 if the dates have it without any table."""
        if self.time.scale != "ut1" and own_ut1_utc(self.time) is None:
            return None
        return days_from_j2000(self.time.ut1)

    @_looked_up
    def ut1(self, lenient: bool = False, /) -> Days:
        """Return UT1; ``lenient`` is as for `in_force.ut1_minus_utc`."""
        if (own := self.own_ut1()) is None:
            seconds = in_force.ut1_minus_utc(self._utc(), lenient)
            return days_from_j2000(with_ut1_utc(self._utc(), seconds).ut1)
        if not self._ut1_is_given and (given := own_ut1_utc(self.time)) is not None:
            in_force.report_stand_in(self.time, given)
        return own

    @_looked_up
    def polar_motion(self) -> tuple[Array, Array]:
        return in_force.polar_motion(self._utc())

    @_looked_up
    def length_of_day(self) -> Array:
        return in_force.length_of_day(self._utc())

    @_looked_up
    def observed_pole(self, model: Model, /) -> PoleOffsets:
        return in_force.observed_pole(self._utc(), model)

    def true_equator(self, model: Model, turning: bool, observed: bool) -> TrueEquator:
        """Return a model's true frame, which both ends of a transform may want."""

        def find() -> TrueEquator:
            offsets = self.observed_pole(model) if observed else None
            return true_equator(model, Dates(self.t(), turning), offsets)

        return self.remember((id(model), turning, observed), find)

    def has_true_equator(self, model: Model, turning: bool) -> bool:
        return (id(model), turning, False) in self._known
