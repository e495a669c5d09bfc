"""Values from astropy's ``earth_orientation_table``, for unmasked dates of UTC."""

from collections.abc import Callable, Sequence

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._astropy.earth_tables import loaded_table, table_in_force
from .._dates.delta_t import first_tabulated_day, is_default_in_force, mjd_of
from .._dates.scales import in_scale
from .._input.warnings import EarthOrientationWarning, warn, with_command_text
from .._input.wording import argument
from .._models.pole_offsets import NutationOffsets, PoleOffsets, XYOffsets
from .._numerics.constants import DAYS_PER_CENTURY, MJD_OF_J2000, Array
from .._theories.iau1976 import IAU1976
from .._theories.iau2006 import IAU2006
from .adapters import Adapter, adapted
from .early import MEAN_POLE, early_values
from .shipped import final_values
from .tables import LOD, OFFSETS, POLE, UT1, Columns, day_text, filled_rows, span_text

# The IERS predicts so many days.
_PREDICTED = 365


class NoPoleDataError(iers.IERSRangeError, ValueError):
    """The IERS tables contain no celestial pole offsets for a date.

    It is a `ValueError` and an `astropy.utils.iers.IERSRangeError`. The offsets start
    in 1984; for earlier dates, do without the observed pole.

    Examples
    --------
    >>> from precessframes import earth
    >>> try:
    ...     earth.cip("1975-01-01", observed_pole=True)
    ... except earth.NoPoleDataError:
    ...     print("not observed")
    not observed
    """


def _table(utc: Time | None = None) -> Adapter:
    """Return the table in force, or one with the same UT1 and pole at these dates."""
    quick = None if utc is None else final_values(utc)
    return adapted(table_in_force() if quick is None else quick)


def _values(
    columns: Columns, utc: Time, from_table: Callable[[Time], Sequence[Array]]
) -> Sequence[Array]:
    """Return the table's values, and those of C04 or ΔT for the dates before it."""
    is_early = _is_before_the_table(columns, utc)
    if not np.count_nonzero(is_early):
        return from_table(utc)
    dates, is_early = utc.ravel(), is_early.ravel()
    values = np.empty((len(columns), dates.size))
    values[:, is_early] = early_values(columns, dates[is_early])
    if not is_early.all():
        values[:, ~is_early] = from_table(dates[~is_early])
    return [row.reshape(utc.shape) for row in values]


def _is_before_the_table(columns: Columns, utc: Time) -> np.ndarray:
    is_early = mjd_of(utc) < first_tabulated_day()
    if is_default_in_force() or not np.count_nonzero(is_early):
        return is_early
    _, status = _table().look_up(POLE if columns == POLE else UT1, utc)
    return is_early & (status < 0)


def ut1_minus_utc(utc: Time, lenient: bool = False, scale: str = "utc") -> Array:
    """Return UT1 − UTC in seconds, for dates that were given in ``scale``.

    With ``lenient``, stale predictions get a warning in place of an error.
    """
    return _values(UT1, utc, lambda dates: [_tabulated_ut1(dates, lenient, scale)])[0]


def _tabulated_ut1(utc: Time, lenient: bool, scale: str) -> Array:
    table = _table(utc)
    (seconds,), status = table.look_up(UT1, utc)
    outside = status < 0
    try:
        table.enforce_settings(UT1, utc, outside | _is_predicted(status))
    except ValueError:
        if not lenient:
            raise
        warn(
            "the IERS table's predictions of UT1 are older than auto_max_age, but are "
            "used for the site, which a second of UT1 moves by 0.5 km",
            EarthOrientationWarning,
        )
    if np.isnan(seconds).any():
        _warn_of_no_ut1(utc, outside, "UTC", scale)
        return np.nan_to_num(seconds)
    _warn_of_no_ut1(utc, outside, "its nearest value", scale)
    return seconds


def report_stand_in(time: Time, seconds: Array) -> None:
    """Warn if the dates' own UT1 − UTC is just the end of a table that lacks them.

    astropy sets that on a Time, silently, when ``delta_ut1_utc`` is read.
    """
    table = loaded_table()
    # A table of constants has no ends, and a user's own kind may have no columns.
    if table is None or (rows := filled_rows(table, UT1)).size < 2:
        return
    ends = rows[[0, -1]]
    (first, last), held = table["MJD"].value[ends], table["UT1_UTC"].to_value(u.s)[ends]
    is_first, is_last = seconds == held[0], seconds == held[1]
    if np.any(is_first | is_last):
        mjd = in_scale(time, "utc").mjd
        outside = (is_first & (mjd < first)) | (is_last & (mjd > last))
        _warn_of_no_ut1(time, np.asarray(outside), "its nearest value", time.scale)


def _warn_of_no_ut1(time: Time, outside: np.ndarray, stand_in: str, scale: str) -> None:
    if not outside.any():
        return
    mjd = np.asarray(time.mjd)[outside]
    error = _rotation_error(mjd, scale).to_value(u.deg)
    size = f"{error:.2g}°" if error > 0.1 else f"{error * 3600:.0f}″"
    cause = (
        f"the IERS table has no UT1 − UTC for {_describe(time, outside)}, so "
        f"{stand_in} stands in, and the Earth's rotation may be off by about "
        f"{size if error < 99 else 'any angle'}"
    )
    warn(
        f"{cause}; give the date in UT1 or TT with delta_t, which is TT − UT1, to "
        "precessframes.parse_time, or give ut1_utc or delta_t to the function or to "
        "precessframes.earth.fixed_eop",
        EarthOrientationWarning,
        for_command=f"{cause}; give {argument('delta_t')} or {argument('eop')}",
    )


def _rotation_error(mjd: Array, scale: str) -> u.Quantity:
    """Return how far the Earth turns in the time by which UT1 may be wrong.

    UT1 − UTC is under a second. From a uniform scale the error is that of ΔT, which is
    near −20 s + 32 s u², with u in centuries from 1820 (Morrison & Stephenson 2004).
    """
    seconds, today = np.full(mjd.shape, 2.0), Time.now().mjd
    if scale not in ("utc", "ut1"):
        centuries = (np.append(mjd, today) - MJD_OF_J2000) / DAYS_PER_CENTURY + 1.8
        delta_t = -20 + 32 * centuries**2
        seconds += np.where(mjd > today, delta_t[:-1] - delta_t[-1], 0)
    return seconds.max() * 15 * u.arcsec


def lacks_ut1(utc: Time) -> bool:
    """Return whether the table has no UT1 − UTC for some of the dates."""
    _, status = _table(utc).look_up(UT1, utc)
    return bool(np.any((status < 0) & ~_is_before_the_table(UT1, utc)))


def polar_motion(utc: Time, has_delta_t: bool) -> tuple[Array, Array]:
    """Return xp and yp in radians.

    Whoever gives ΔT is not told of dates that no table could have yet.
    """
    xp, yp = _values(POLE, utc, lambda dates: _tabulated_pole(dates, has_delta_t))
    return xp, yp


def _tabulated_pole(utc: Time, has_delta_t: bool) -> tuple[Array, Array]:
    table = _table(utc)
    (xp, yp), status = table.look_up(POLE, utc)
    outside = status < 0
    if outside.any():
        xp[outside], yp[outside] = MEAN_POLE
        days_ahead = mjd_of(utc) - Time.now().mjd
        # The pole of a past date has been measured, and another table has it.
        table.enforce_settings(POLE, utc, outside & (days_ahead < 0))
        if has_delta_t:
            outside &= days_ahead < _PREDICTED
    if outside.any():
        cause = (
            f"the IERS table has no polar motion for {_describe(utc, outside)}, so "
            "the mean pole stands in, as in astropy's frames"
        )
        warn(
            f"{cause}; set a table that has the dates, or one from "
            "precessframes.earth.fixed_eop",
            EarthOrientationWarning,
            for_command=cause,
        )
    return xp, yp


def length_of_day(utc: Time) -> Array:
    """Return the excess length of day in seconds, or zero where the table has none."""
    return _values(LOD, utc, lambda dates: [_table(dates).length_of_day(dates)])[0]


def observed_pole(utc: Time, prefers_1980: bool) -> PoleOffsets:
    """Return the table's offsets, and report any dates that have none."""
    table = _table()
    kind, kinds = "dX_dY", table.offset_kinds
    if "dpsi_deps" in kinds and (prefers_1980 or len(kinds) == 1):
        kind = "dpsi_deps"
    columns = OFFSETS[kind]
    (first, second), status = table.look_up(columns, utc)
    missing = (status < 0) | ~np.isfinite(first + second)
    if missing.any():
        span = span_text(table.table, columns, table.measured_rows(columns))
        _report_missing(utc, missing, span)
    if (predicted := _is_predicted(status) & ~missing).any():
        table.enforce_settings(columns, utc, predicted)
        warn(
            f"the IERS pole offsets for {_describe(utc, predicted)} are predictions, "
            "not measurements",
            EarthOrientationWarning,
        )
    if kind == "dpsi_deps":
        if not missing.any():
            return NutationOffsets(IAU1976, first, second)
        (first, second), _ = table.look_up(OFFSETS["dX_dY"], utc)
    return XYOffsets(IAU2006, np.where(missing, 0, first), np.where(missing, 0, second))


def _report_missing(utc: Time, missing: np.ndarray, span: str) -> None:
    report = (
        f"the IERS table has no pole offsets for {_describe(utc, missing)}; "
        f"it has {span}"
    )
    if iers.conf.iers_degraded_accuracy == "error":
        report += (
            ". Do without the observed pole there, which is the way to stay close to a "
            "tool that uses the same model"
        )
        error = NoPoleDataError(
            f"{report}. Or set astropy.utils.iers.conf.iers_degraded_accuracy to "
            "'warn', to use the IAU2006 pole in its place"
        )
        raise with_command_text(error, report)
    warn(f"{report}. The IAU2006 pole stands in", EarthOrientationWarning)


def _is_predicted(status: np.ndarray) -> np.ndarray:
    return status == iers.FROM_IERS_A_PREDICTION


def _describe(time: Time, chosen: np.ndarray) -> str:
    dates = time.reshape(-1)[chosen.reshape(-1)]
    first = day_text(dates[0].mjd).split()[0]
    return first if dates.size == 1 else f"{first} and {dates.size - 1} more dates"
