"""The 6 × 6 matrix as a function of time, for callers that ask one date at a time."""

import math
from collections.abc import Callable
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame
from astropy.time import Time, TimeDelta
from astropy.utils import iers

from .._astropy.earth_tables import Choice, choice_in_force, holding
from .._astropy.frames import given_attributes
from .._astropy.times import no_dubious_year
from .._dates.copies import mask_of
from .._dates.parsing import read_time
from .._dates.scales import in_scale
from .._frames.names import get_frame
from .._input.warnings import withholding
from .._numerics.constants import SECONDS_PER_DAY, Array
from .._numerics.pieces import Pieces
from .state_matrix import require_definition, state_matrix

# For each element: 2 µm and 0.2 µm/s at 7,000 km.
_TOLERANCE = np.array([[3e-13, 0], [3e-14, 3e-13]]).repeat(3, 0).repeat(3, 1).ravel()
# Radians. Two scales of one date agree to far better than this.
_OTHER_UT1 = 1e-9


def state_matrix_function(
    source_frame: str | BaseCoordinateFrame,
    target_frame: str | BaseCoordinateFrame,
    epoch: Time | str,
) -> Callable[[Any], Array]:
    """Return `state_matrix` as a function of time that takes microseconds a call.

    It agrees with `state_matrix` to 0.01 mm and 0.001 mm/s at 7,000 km, and has the
    same errors and warnings. It keeps the Earth-orientation table that is in force
    now, and may be pickled or shared between threads.

    Parameters
    ----------
    source_frame, target_frame : str or frame
        Names for `get_frame`, or frames for `state_matrix` with no ``obstime``. A
        barycentric frame of date follows the time unless it has an ``equinox``.
    epoch : `~astropy.time.Time` or str
        The one date at which the time is zero.

    Returns
    -------
    callable
        Takes SI seconds from the epoch and returns the 6 × 6 matrix. An array of times
        gives a stack of shape ``(..., 6, 6)``.

    Examples
    --------
    >>> import precessframes as pf
    >>> to_fixed = pf.state_matrix_function("GCRF", "ITRF", epoch="2024-08-01")
    >>> (to_fixed(0.0)[:3, :3] @ [4000, 3000, 4900]).round(3)
    array([ 246.555, 4984.433, 4909.647])
    """
    frames = (
        _undated(source_frame, "source_frame"),
        _undated(target_frame, "target_frame"),
    )
    date = read_time(epoch, "epoch")
    if date.shape or np.any(mask_of(date)):
        raise ValueError("epoch must be one date; give the others as seconds from it")
    function = _StateMatrixFunction(frames, date, choice_in_force())
    with withholding():
        at_epoch = state_matrix(*(_dated(frame, date) for frame in frames))
        if abs(function(0.0) - at_epoch).max() > _OTHER_UT1:
            raise ValueError(
                "epoch has a UT1 of its own, which other dates would lack; give a "
                "plain "
                "date, and put that UT1 in force with precessframes.earth.fixed_eop"
            )
    return function


class _StateMatrixFunction:
    def __init__(
        self, frames: tuple[BaseCoordinateFrame, ...], epoch: Time, table: Choice
    ) -> None:
        self._frames, self._epoch, self._table = frames, epoch, table
        with holding(table), withholding(), no_dubious_year():
            start = in_scale(epoch, "tt") if epoch.scale in ("utc", "ut1") else epoch
            utc = in_scale(start, "utc")
        self._start = Time(start.jd1, start.jd2, format="jd", scale=start.scale)
        # The rows of Earth-orientation tables are mostly at midnight or noon of UTC.
        corner = -round((utc.jd1 % 0.5 + utc.jd2) * SECONDS_PER_DAY, 6)
        self._value = Pieces(self._sample, _TOLERANCE, float(corner)).value

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._frames, self._epoch, self._table)

    def __call__(self, t: Any) -> Array:
        if not (isinstance(t, float) and math.isfinite(t)):
            t = _seconds(t)
            if t.ndim:
                return self._exact(0.0, t)
        elements = self._value(float(t))
        return self._exact(0.0, t) if elements is None else elements.reshape(6, 6)

    def _exact(self, middle: float, offsets: Any) -> Array:
        # In two parts, since one float holds a year's seconds only to 4 ns.
        dates = self._start + TimeDelta(middle, offsets, format="sec")
        with holding(self._table):
            matrix = state_matrix(*(_dated(frame, dates) for frame in self._frames))
        if matrix.shape[:-2] == dates.shape:
            return matrix
        return np.tile(matrix, (*dates.shape, 1, 1))

    def _sample(self, middle: float, offsets: Array) -> Array | None:
        """Return None if a date is in doubt, so that each call there says so."""
        with withholding() as doubts:
            try:
                matrices = self._exact(middle, offsets)
            except (ValueError, iers.IERSRangeError):
                return None
        return None if doubts else matrices.reshape(-1, 36)


def _undated(given: str | BaseCoordinateFrame, name: str) -> BaseCoordinateFrame:
    frame = get_frame(given) if isinstance(given, str) else given
    require_definition(frame, name)
    frame = getattr(frame, "frame", frame).replicate_without_data()
    if given_attributes(frame).get("obstime") is not None:
        raise ValueError(f"{name} has an obstime; leave it out, and give it as epoch")
    if frame.shape:
        raise ValueError(f"{name} has arrays as attributes; make a function for each")
    return frame


def _dated(frame: BaseCoordinateFrame, dates: Time) -> BaseCoordinateFrame:
    if "obstime" in frame.frame_attributes:
        return frame.replicate_without_data(obstime=dates)
    if "equinox" in frame.frame_attributes and frame.is_frame_attr_default("equinox"):
        return frame.replicate_without_data(equinox=dates)
    return frame


def _seconds(t: Any) -> Array:
    if isinstance(t, u.Quantity | TimeDelta):
        t = t.to_value(u.s)
    if np.asarray(t).dtype.kind not in "iuf":
        raise TypeError(f"the time must be in seconds from the epoch, not {t!r}")
    seconds = np.ma.filled(np.asanyarray(t, float), np.nan)
    if not np.isfinite(seconds).all():
        raise ValueError("the time is not finite; give seconds from the epoch")
    return seconds
