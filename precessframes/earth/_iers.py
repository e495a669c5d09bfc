"""Earth-orientation data, from the user or from astropy's IERS tables."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates.builtin_frames.utils import get_polar_motion
from astropy.time import Time
from astropy.utils import iers

from .._dates import TimeLike, days_from_j2000, mask_of, parse_time, unmasked
from .._models.sidereal import Days
from .._numerics.constants import Array
from .._quantities import Mask, common_shape, either_mask, to_array, to_radians
from .._warnings import EarthOrientationWarning, warn


class NoPoleDataError(iers.IERSRangeError, ValueError):
    """The IERS tables hold no celestial pole offsets for a date."""


def with_ut1(time: TimeLike, ut1_utc: Any) -> tuple[Time, Mask]:
    """Return unmasked dates that carry the user's UT1 − UTC, and what was masked."""
    time = parse_time(time, "time")
    if ut1_utc is None:
        return unmasked(time), mask_of(time)
    seconds, mask = to_array(ut1_utc, u.s, "ut1_utc")
    shape = common_shape(time=time.shape, ut1_utc=seconds.shape)
    dated: Time = np.broadcast_to(unmasked(time), shape).copy()
    dated.delta_ut1_utc = np.broadcast_to(seconds, shape).copy()
    return dated, either_mask(mask_of(time), mask)


def ut1_days(time: Time) -> Days:
    """Return UT1 in days from J2000.0."""
    ut1 = time.ut1
    # Reading the public delta_ut1_utc would fill it in from the tables.
    if time.scale != "ut1" and not hasattr(time, "_delta_ut1_utc"):
        _, status = iers.earth_orientation_table.get().ut1_utc(time, return_status=True)
        if (outside := np.asarray(status) < 0).any():
            warn(
                f"the IERS table has no UT1 − UTC for {_describe(time, outside)}, so "
                "its nearest value stands in; give ut1_utc, or the dates in UT1",
                EarthOrientationWarning,
            )
    return days_from_j2000(ut1)


def wobble(time: Time, polar_motion: Any) -> tuple[Array, Array, Mask]:
    """Return xp and yp in radians, and their mask."""
    if polar_motion is None:
        xp, yp = get_polar_motion(time)
        return np.asarray(xp), np.asarray(yp), None
    return angle_pair(polar_motion, "polar_motion", "(xp, yp)")


def angle_pair(pair: Any, name: str, spelling: str) -> tuple[Array, Array, Mask]:
    """Return the two angles of an argument in radians, and their mask."""
    try:
        first, second = pair
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a pair of angles, {spelling}") from None
    (x, x_mask), (y, y_mask) = to_radians(first, name), to_radians(second, name)
    common_shape(**{f"{name}[0]": x.shape, f"{name}[1]": y.shape})
    return x, y, either_mask(x_mask, y_mask)


def measured_rows(table: iers.IERS) -> np.ndarray:
    """Return which rows hold pole offsets. C04 has zeros before they begin in 1984."""
    dx, dy = table["dX_2000A"].value, table["dY_2000A"].value
    return np.logical_or.accumulate((dx != 0) | (dy != 0)) & np.isfinite(dx + dy)


def celestial_pole_offsets(time: Time) -> tuple[Array, Array]:
    """Return the observed dX, dY in radians, reporting dates with no measurement."""
    time = unmasked(time)
    table = iers.earth_orientation_table.get()
    dates = time.reshape(-1).utc
    dx, dy, status = table.dcip_xy(dates, return_status=True)
    first, last = table["MJD"].value[measured_rows(table)][[0, -1]]
    missing = (status < 0) | (dates.mjd < first) | ~np.isfinite(dx + dy)
    if missing.any():
        span = Time([first, last], format="mjd", scale="tai").to_value("iso", "date")
        report = (
            f"the IERS table has no pole offsets for {_describe(dates, missing)}; "
            f"it holds them from {span[0]} to {span[1]}"
        )
        if iers.conf.iers_degraded_accuracy == "error":
            raise NoPoleDataError(
                f"{report}. Do without the observed pole there, or set "
                "astropy.utils.iers.conf.iers_degraded_accuracy to 'warn' to use the "
                "IAU2006 pole in its place"
            )
        warn(f"{report}. The IAU2006 pole stands in", EarthOrientationWarning)
    predicted = (status == iers.FROM_IERS_A_PREDICTION) & ~missing
    if predicted.any():
        # Asked without the status, the table enforces iers.conf.auto_max_age.
        table.dcip_xy(dates[predicted])
        warn(
            f"the IERS pole offsets for {_describe(dates, predicted)} are predictions, "
            "not measurements",
            EarthOrientationWarning,
        )
    x, y = (
        np.where(missing, 0, d.to_value(u.rad)).reshape(time.shape) for d in (dx, dy)
    )
    return x, y


def _describe(time: Time, chosen: np.ndarray) -> str:
    dates = time.reshape(-1)[chosen.reshape(-1)]
    first = dates[0].to_value("iso", "date")
    return first if dates.size == 1 else f"{first} and {dates.size - 1} more dates"
