"""Dates as the plain numbers that the geometry needs, each found on first use."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from astropy.time import Time

from .._astropy.times import own_ut1_utc, unmasked, with_ut1_utc
from .._dates import centuries, days_from_j2000, in_scale, mask_of
from .._eop import in_force
from .._geometry.pole import true_equator
from .._models.axes import Dates
from .._models.equator import TrueEquator
from .._models.model import Model
from .._models.sidereal import Days
from .._numerics.constants import Array

Method = TypeVar("Method", bound=Callable[..., Any])


def _once(method: Method) -> Method:
    """Remember a result. ``cached_property`` would make all threads take turns."""

    @wraps(method)
    def remembering(self: "Instants") -> Any:
        return self.remember(method.__name__, lambda: method(self))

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

    def remember(self, key: Any, find: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = find()
        return self._known[key]

    @_once
    def t(self) -> Array:
        """Return centuries of TT."""
        return centuries(self.time)

    @_once
    def utc(self) -> Time:
        return in_scale(self.time, "utc")

    def own_ut1(self) -> Days | None:
        """Return UT1 if the dates have it without any table."""
        if self.time.scale != "ut1" and own_ut1_utc(self.time) is None:
            return None
        return days_from_j2000(self.time.ut1)

    def ut1(self, lenient: bool = False) -> Days:
        """Return UT1; ``lenient`` is as for `in_force.ut1_minus_utc`."""
        if "ut1" in self._known:
            return self._known["ut1"]
        key = "lenient ut1" if lenient else "ut1"
        return self.remember(key, lambda: self._find_ut1(lenient))

    def _find_ut1(self, lenient: bool) -> Days:
        if (own := self.own_ut1()) is None:
            seconds = in_force.ut1_minus_utc(self.utc(), lenient)
            return days_from_j2000(with_ut1_utc(self.utc(), seconds).ut1)
        if not self._ut1_is_given and (set_ := own_ut1_utc(self.time)) is not None:
            in_force.report_stand_in(self.time, set_)
        return own

    @_once
    def polar_motion(self) -> tuple[Array, Array]:
        return in_force.polar_motion(self.utc())

    @_once
    def length_of_day(self) -> Array:
        return in_force.length_of_day(self.utc())

    def true_equator(self, model: Model, turning: bool, observed: bool) -> TrueEquator:
        """Return a model's true frame, which both ends of a transform may want."""

        def find() -> TrueEquator:
            offsets = in_force.observed_pole(self.utc(), model) if observed else None
            return true_equator(model, Dates(self.t(), turning), offsets)

        return self.remember((id(model), turning, observed), find)

    def has_true_equator(self, model: Model, turning: bool) -> bool:
        return (id(model), turning, False) in self._known
