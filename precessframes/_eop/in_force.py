"""Values from astropy's ``earth_orientation_table``, for unmasked dates of UTC."""

from collections.abc import Callable
from typing import Any

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._astropy.earth_tables import loaded_table
from .._input.quantities import float64_values
from .._input.time_scales import in_scale
from .._input.warnings import EarthOrientationWarning, warn
from .._models.model import Model
from .._models.pole_offsets import NutationOffsets, PoleOffsets, XYOffsets
from .._numerics.constants import ARCSEC, Array
from .._theories.iau1976 import IAU1976
from .._theories.iau2006 import IAU2006
from . import offset_kinds
from .astropy_tables import measured_values
from .tables import (
    OFFSETS,
    POLE,
    UT1,
    EOPTable,
    FixedEOPTable,
    day_text,
    filled_rows,
    span_text,
)

# Arcseconds. Before 1995, a typical offset this large is no dX.
_DOUBTFUL_DX = 0.002
# The 50-year mean that astropy's own frames take outside the table.
_MEAN_POLE = (0.035 * ARCSEC, 0.29 * ARCSEC)


class NoPoleDataError(iers.IERSRangeError, ValueError):
    """The IERS tables hold no celestial pole offsets for a date.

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


def ut1_minus_utc(utc: Time, lenient: bool = False) -> Array:
    """Return UT1 − UTC in seconds.

    With ``lenient``, what the table would refuse gets a warning and a stand-in.
    """
    table = iers.earth_orientation_table.get()
    if measured := measured_values(table, UT1, utc, u.s):
        return measured[0]
    (seconds,), status = _look_up(table, table.ut1_utc, UT1, utc, u.s)
    outside = status < 0
    try:
        _let_table_object(table.ut1_utc, utc, outside | _is_predicted(status))
    except (iers.IERSRangeError, ValueError) as error:
        if not lenient:
            raise
        if isinstance(error, iers.IERSRangeError):
            _warn_of_no_ut1(utc, outside, "UTC")
            return np.where(outside, 0.0, seconds)
        warn(
            "the IERS table's predictions of UT1 are older than auto_max_age, but are "
            "used for the site, which a second of UT1 moves by 0.5 km",
            EarthOrientationWarning,
        )
    if np.isnan(seconds).any():
        _warn_of_no_ut1(utc, outside, "UTC")
        return np.nan_to_num(seconds)
    _warn_of_no_ut1(utc, outside, "its nearest value")
    return seconds


def report_stand_in(time: Time, seconds: Array) -> None:
    """Warn if the dates' own UT1 − UTC is just the end of a table that lacks them.

    astropy sets that on a Time, silently, when ``delta_ut1_utc`` is read.
    """
    table = loaded_table()
    if table is None or isinstance(table, FixedEOPTable):
        return
    # A user's own kind of table may have methods and no columns.
    if not (rows := filled_rows(table, UT1)).size:
        return
    ends = rows[[0, -1]]
    (first, last), held = table["MJD"].value[ends], table["UT1_UTC"].to_value(u.s)[ends]
    is_first, is_last = seconds == held[0], seconds == held[1]
    if np.any(is_first | is_last):
        mjd = in_scale(time, "utc").mjd
        outside = (is_first & (mjd < first)) | (is_last & (mjd > last))
        _warn_of_no_ut1(time, np.asarray(outside), "its nearest value")


def _warn_of_no_ut1(time: Time, outside: np.ndarray, stand_in: str) -> None:
    if outside.any():
        warn(
            f"the IERS table has no UT1 − UTC for {_describe(time, outside)}, so "
            f"{stand_in} stands in; give ut1_utc, or delta_t for TT − UT1, to the "
            "function or to precessframes.earth.fixed_eop",
            EarthOrientationWarning,
        )


def polar_motion(utc: Time) -> tuple[Array, Array]:
    """Return xp and yp in radians."""
    table = iers.earth_orientation_table.get()
    if measured := measured_values(table, POLE, utc, u.rad):
        return measured[0], measured[1]
    (xp, yp), status = _look_up(table, table.pm_xy, POLE, utc, u.rad)
    outside = status < 0
    if outside.any():
        xp[outside], yp[outside] = _MEAN_POLE
        warn(
            f"the IERS table has no polar motion for {_describe(utc, outside)}, so "
            "the mean pole stands in, as in astropy's frames; set a table that has "
            "the dates, or one from precessframes.earth.fixed_eop",
            EarthOrientationWarning,
        )
    return xp, yp


def length_of_day(utc: Time) -> Array:
    """Return the excess length of day in seconds, or zero where the table has none."""
    table = iers.earth_orientation_table.get()
    if isinstance(table, EOPTable):
        return table.lod(utc).to_value(u.s)
    for name in ("LOD", "LOD_A"):
        if (rows := filled_rows(table, (name,))).size:
            days, lod = table["MJD"].value[rows], table[name].to_value(u.s)[rows]
            return np.interp(sum(table.mjd_utc(utc)), days, lod, left=0, right=0)
    return np.zeros(())


def observed_pole(utc: Time, model: Model) -> PoleOffsets:
    """Return the offsets that best serve a model, reporting dates that have none."""
    table = iers.earth_orientation_table.get()
    kind, method = "dX_dY", table.dcip_xy
    if isinstance(table, EOPTable):
        kinds = table.offset_kinds
        if "dpsi_deps" in kinds and (model == IAU1976 or len(kinds) == 1):
            kind, method = "dpsi_deps", table.dpsi_deps
    columns = OFFSETS[kind]
    rows = measured_rows(table, columns)
    (first, second), status = _look_up(table, method, columns, utc, u.rad, rows)
    missing = (status < 0) | ~np.isfinite(first + second)
    if missing.any():
        _report_missing(utc, missing, span_text(table, columns, rows))
    if (predicted := _is_predicted(status) & ~missing).any():
        _let_table_object(method, utc, predicted)
        warn(
            f"the IERS pole offsets for {_describe(utc, predicted)} are predictions, "
            "not measurements",
            EarthOrientationWarning,
        )
    if kind == "dpsi_deps":
        if not missing.any():
            return NutationOffsets(IAU1976, first, second)
        first, second, _ = table.dcip_xy(utc, return_status=True)
        first, second = first.to_value(u.rad), second.to_value(u.rad)
    return XYOffsets(IAU2006, np.where(missing, 0, first), np.where(missing, 0, second))


def _report_missing(utc: Time, missing: np.ndarray, span: str) -> None:
    report = (
        f"the IERS table has no pole offsets for {_describe(utc, missing)}; "
        f"it holds {span}"
    )
    if iers.conf.iers_degraded_accuracy == "error":
        raise NoPoleDataError(
            f"{report}. Do without the observed pole there, which is the way to stay "
            "close to a tool that uses the same model. Or set astropy.utils.iers.conf."
            "iers_degraded_accuracy to 'warn', to use the IAU2006 pole in its place"
        )
    warn(f"{report}. The IAU2006 pole stands in", EarthOrientationWarning)


def measured_rows(table: iers.IERS, columns: tuple[str, ...]) -> np.ndarray:
    """Return the indices of the rows with pole offsets, refusing a misread table."""
    if isinstance(table, EOPTable) or columns[0] not in table.colnames:
        return filled_rows(table, columns)
    mjd = table["MJD"].value
    dx, dy = (table[name].to_value(u.arcsec) for name in columns)
    rows = np.flatnonzero(offset_kinds.measured(mjd, dx, dy))
    kinds = offset_kinds.evidence(mjd, dx)
    doubtful = not kinds and rows.size and np.median(np.abs(dx[rows])) > _DOUBTFUL_DX
    if "dpsi_deps" in kinds or doubtful:
        raise ValueError(
            "the pole offsets in the IERS table are too large for dX, dY: astropy has "
            "misread a file of IAU 1980 offsets, such as finals.all. Read the file "
            "with precessframes.earth.read_eop"
        )
    return rows


def _look_up(
    table: iers.IERS,
    method: Callable[..., Any],
    columns: tuple[str, ...],
    utc: Time,
    unit: u.UnitBase,
    rows: np.ndarray | None = None,
) -> tuple[list[Array], np.ndarray]:
    """Return values and their status, which is negative beyond ``rows``."""
    *quantities, status = method(utc, return_status=True)
    values = [np.array(float64_values(quantity, unit)) for quantity in quantities]
    status = np.array(status)
    if isinstance(table, EOPTable) or (rows is None and not (status < 0).any()):
        return values, status
    rows = filled_rows(table, columns) if rows is None else rows
    if not rows.size:
        return values, np.full(status.shape, iers.TIME_BEYOND_IERS_RANGE)
    mjd, (first, last) = sum(table.mjd_utc(utc)), table["MJD"].value[rows[[0, -1]]]
    status[(mjd < first) | (mjd > last)] = iers.TIME_BEYOND_IERS_RANGE
    # astropy takes the instant of the last row to lie after it.
    if np.any(on_last := mjd == last):
        source = {UT1: table.ut1_utc_source, POLE: table.pm_source}
        status[on_last] = source.get(columns, table.dcip_source)(rows[-1:])[0]
        for value, name in zip(values, columns, strict=True):
            value[on_last] = table[name][rows[-1]].to_value(unit)
    return values, status


def _is_predicted(status: np.ndarray) -> np.ndarray:
    return status == iers.FROM_IERS_A_PREDICTION


def _let_table_object(method: Callable[..., Any], utc: Time, chosen: Any) -> None:
    """Ask without the status, which has a table enforce ``iers.conf``."""
    if chosen.any():
        dates = np.ravel(utc.jd1 + utc.jd2)[chosen.ravel()]
        method(np.array([dates.min(), dates.max()]))


def _describe(time: Time, chosen: np.ndarray) -> str:
    dates = time.reshape(-1)[chosen.reshape(-1)]
    first = day_text(dates[0].mjd).split()[0]
    return first if dates.size == 1 else f"{first} and {dates.size - 1} more dates"
