"""Our Earth-orientation tables, which astropy can use as it does its own."""

import datetime
import warnings
from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from astropy.utils import iers

from .._dates.calendars import MJD_EPOCH
from .._dates.delta_t import DELTA_T
from .._dates.leap_seconds import TT_MINUS_TAI, tai_minus_utc, utc_centuries
from .._input.warnings import EarthOrientationWarning, warn
from .._models.pole_offsets import NutationOffsets, as_xy
from .._numerics.constants import (
    ARCSEC,
    DAYS_PER_CENTURY,
    MJD_OF_J2000,
    SECONDS_PER_DAY,
    Array,
)
from .._theories.iau1976 import IAU1976
from .._theories.iau2006 import IAU2006
from .interpolation import (
    POINTS,
    Stencil,
    interpolate,
    interpolate_ut1,
    locate,
    within_reach,
)
from .tides import TIDE_TABLES, tide_sums

# The columns have astropy's names, where it has any.
Columns: TypeAlias = tuple[str, ...]
POLE = ("PM_x", "PM_y")
UT1 = ("UT1_UTC",)
LOD = ("LOD",)
POLE_RATES = ("PM_x_rate", "PM_y_rate")
OFFSETS = {
    "dX_dY": ("dX_2000A", "dY_2000A"),
    "dpsi_deps": ("dpsi_1980", "deps_1980"),
}
# The key of the columns that are taken to be zero at every date.
ZEROED = "zeroed"
# The formal errors of dX and dY.
SIGMAS = ("e_dX_2000A", "e_dY_2000A")
FLAGS = {POLE: "PolPMFlag", UT1: "UT1Flag", LOD: "UT1Flag"} | dict.fromkeys(
    OFFSETS.values(), "NutFlag"
)
# The layout whose rows each stand for the days around them, so far to either side.
ERP, _ERP_HALF_WIDTH = "IGS ERP", 0.5
# Days. A day of GPS time starts 18 s before that of UTC, and one of TAI 37 s before.
_EARLY_START = 60 / SECONDS_PER_DAY
_TIDES = {POLE: ("xp", "yp"), UT1: ("ut1",), LOD: ("lod",)}


def unit_of(columns: Columns) -> u.UnitBase:
    if columns[0] in POLE_RATES:
        return u.arcsec / u.day
    return u.s if columns in (UT1, LOD, (DELTA_T,)) else u.arcsec


def day_text(mjd: float) -> str:
    """Return the date of a row, with its hour."""
    year = 2000 + (mjd - MJD_OF_J2000) / 365.25
    if not 2 < year < 9998:
        return f"J{year:.3f}"
    return f"{MJD_EPOCH + datetime.timedelta(mjd // 1)} {24 * (mjd % 1):.0f}h"


class EOPTable(iers.IERS):
    """Earth-orientation values, for ``iers.earth_orientation_table.set``.

    The methods take a Time or a two-part Julian date of UTC, as astropy's do.
    """

    def ut1_utc(self, jd1: Any, jd2: Any = 0.0, return_status: bool = False) -> Any:
        """Return UT1 − UTC."""
        return self._look_up(UT1, jd1, jd2, return_status)

    def pm_xy(self, jd1: Any, jd2: Any = 0.0, return_status: bool = False) -> Any:
        """Return the polar motion xp, yp."""
        return self._look_up(POLE, jd1, jd2, return_status)

    def lod(self, jd1: Any, jd2: Any = 0.0) -> u.Quantity:
        """Return the excess length of day, taken as zero where the table has none."""
        return self._look_up(LOD, jd1, jd2, True)[0]

    def dpsi_deps(self, jd1: Any, jd2: Any = 0.0, return_status: bool = False) -> Any:
        """Return the table's own offsets from IAU 1976/1980; NaN if it has none."""
        return self._look_up(OFFSETS["dpsi_deps"], jd1, jd2, return_status)

    def dcip_xy(self, jd1: Any, jd2: Any = 0.0, return_status: bool = False) -> Any:
        """Return dX, dY, from either kind of offset; NaN if the table has none."""
        if self.offset_kinds != ("dpsi_deps",):
            return self._look_up(OFFSETS["dX_dY"], jd1, jd2, return_status)
        dpsi, deps, *status = self.dpsi_deps(jd1, jd2, return_status)
        utc = (sum(self.mjd_utc(jd1, jd2)) - MJD_OF_J2000) / DAYS_PER_CENTURY
        tt_minus_utc = utc - utc_centuries(np.asarray(utc))
        t = np.asarray(utc + tt_minus_utc)
        offsets = NutationOffsets(IAU1976, dpsi.value * ARCSEC, deps.value * ARCSEC)
        return [d / ARCSEC * u.arcsec for d in as_xy(IAU2006, t, offsets)] + status

    @property
    def offset_kinds(self) -> tuple[str, ...]:
        """Which of ``"dX_dY"`` and ``"dpsi_deps"`` the table contains."""
        return tuple(kind for kind, pair in OFFSETS.items() if pair[0] in self.colnames)

    def _look_up(
        self, columns: Columns, jd1: Any, jd2: Any, return_status: bool
    ) -> Any:
        mjd, fraction = np.broadcast_arrays(*self.mjd_utc(jd1, jd2))
        # astropy rounds the last microsecond of a day into the next. ERFA does not,
        # and where UTC steps, the two must agree.
        is_eve = 1 + fraction < 1
        if is_eve.any():
            mjd, fraction = mjd - is_eve, fraction + is_eve
        if columns == UT1:
            self._report_missed_leap_second(mjd)
        if columns[0] in self.meta.get(ZEROED, ()):
            values, status = (
                [np.zeros(mjd.size) for _ in columns],
                np.full(mjd.size, iers.FROM_IERS_B),
            )
        else:
            values, status = self._sample(columns, mjd.ravel(), fraction.ravel())
        results = [row.reshape(mjd.shape) << unit_of(columns) for row in values]
        if return_status:
            return [*results, status.reshape(mjd.shape)[()]]
        if (status < 0).any():
            self._report_outside(columns, mjd.ravel()[status < 0][0])
        return results if len(results) > 1 else results[0]

    def _report_missed_leap_second(self, mjd: Array) -> None:
        missed = self.meta.get("missed_leap_seconds")
        if missed and np.any(mjd >= missed[0]):
            warn(
                "the Earth-orientation file predates the leap second before "
                f"{day_text(missed[0])}, which has been added to its predictions of "
                "UT1 − UTC; use a newer file",
                EarthOrientationWarning,
            )

    def _report_outside(self, columns: Columns, mjd: float) -> None:
        message = (
            f"the Earth-orientation table has no {columns[0]} for "
            f"{day_text(mjd).removesuffix(' 0h')}; it has {span_text(self, columns)}"
        )
        if iers.conf.iers_degraded_accuracy == "error":
            raise iers.IERSRangeError(message)
        if iers.conf.iers_degraded_accuracy == "warn":
            warnings.warn(message, iers.IERSDegradedAccuracyWarning, stacklevel=4)

    def _sample(
        self, columns: Columns, mjd: Array, fraction: Array
    ) -> tuple[list[Array], np.ndarray]:
        """Return the values of some columns, and astropy's codes for their source."""
        rows = filled_rows(self, columns)
        if rows.size:
            values, status = self._interpolate_rows(columns, rows, mjd, fraction)
        else:
            values, status = _absent(columns, mjd)
        if columns in _TIDES and (tables := TIDE_TABLES.get(self.meta.get("tides"))):
            tides = tide_sums(tables, _TIDES[columns], mjd, fraction)
            values = list(values + tides)
        return values, status

    def _interpolate_rows(
        self, columns: Columns, rows: np.ndarray, mjd: Array, fraction: Array
    ) -> tuple[list[Array], np.ndarray]:
        days = self["MJD"].value[rows]
        if self.meta.get("time_scale") == "tai":
            fraction = _in_tai(mjd, fraction, days[-1])
        at = locate(days, mjd, fraction, POINTS[self.meta["interpolation"]])
        data = [self[name].to_value(unit_of(columns))[rows] for name in columns]
        values = [
            interpolate_ut1(x, mjd, at) if columns == UT1 else interpolate(x, at)
            for x in data
        ]
        if (reach := _reach(self)) and at.cannot_be_interpolated.any():
            at, moved, elapsed = within_reach(at, mjd, fraction, reach + _EARLY_START)
            for name, value in zip(columns, values, strict=True):
                value[moved] = self._extend(name, rows[at.row], mjd, elapsed)[moved]
        if columns == LOD:
            values[0][at.cannot_be_interpolated] = 0.0
        else:
            self._refuse_gaps(columns, rows, mjd, at)
        flags = np.asarray(self[FLAGS[columns]])[rows]
        sources = np.select(
            [flags == "P", flags == "I"],
            [iers.FROM_IERS_A_PREDICTION, iers.FROM_IERS_A],
            iers.FROM_IERS_B,
        )
        status = sources.take(at.row + ~at.on_row, mode="clip")
        status[at.before] = iers.TIME_BEFORE_IERS_RANGE
        status[at.beyond] = iers.TIME_BEYOND_IERS_RANGE
        return values, status

    def _extend(self, name: str, row: np.ndarray, mjd: Array, days: Array) -> Array:
        """Return a row's value so many days later, by its own rate if it has one."""

        def column(key: str) -> Array:
            if key not in self.colnames:
                return np.zeros(())
            return np.nan_to_num(self[key].to_value(unit_of((key,)))[row])

        if (name,) != UT1:
            return column(name) + column(f"{name}_rate") * days
        leap = tai_minus_utc(mjd) - tai_minus_utc(self["MJD"].value[row])
        return column(name) - column("LOD") * days + leap

    def _refuse_gaps(
        self, columns: Columns, rows: np.ndarray, mjd: Array, at: Stencil
    ) -> None:
        if not (refused := at.in_gap | at.too_short).any():
            return
        index = refused.argmax()
        date = day_text(mjd[index]).removesuffix(" 0h")
        ends = [
            f"{day_text(row['MJD'].value)} (line {row['line']})"
            for row in self[rows[at.row[index] :][:2]]
        ]
        if at.in_gap[index]:
            raise ValueError(
                f"{date} lies in a gap of the Earth-orientation table, which has no "
                f"{columns[0]} between {ends[0]} and {ends[1]}"
            )
        raise ValueError(
            f"a cubic for {date} needs four days in a row, and the Earth-orientation "
            f"table has fewer around {ends[0]}"
        )


class FixedEOPTable(EOPTable):
    """One row, which holds for every date."""

    def _sample(
        self, columns: Columns, mjd: Array, fraction: Array
    ) -> tuple[list[Array], np.ndarray]:
        status = np.full(mjd.shape, iers.FROM_IERS_B)
        if columns == UT1 and DELTA_T in self.colnames:
            delta_t = self[DELTA_T].to_value(u.s)[0]
            return [tai_minus_utc(mjd) + (TT_MINUS_TAI - delta_t)], status
        if columns[0] not in self.colnames:
            return _absent(columns, mjd)
        row = [self[name].to_value(unit_of(columns))[0] for name in columns]
        return [np.full(mjd.shape, value) for value in row], status


def _reach(table: iers.IERS) -> float:
    return _ERP_HALF_WIDTH if table.meta.get("layout") == ERP else 0.0


def _in_tai(mjd: Array, fraction: Array, last_day: float) -> Array:
    """Return the fractions in TAI. The last row also serves for 0h UTC of its day."""
    later = fraction + tai_minus_utc(mjd) / SECONDS_PER_DAY
    return np.minimum(later, np.maximum(last_day - mjd, fraction))


def _absent(columns: Columns, mjd: Array) -> tuple[list[Array], np.ndarray]:
    blank = 0.0 if columns == LOD else np.nan
    status = np.full(mjd.shape, iers.TIME_BEYOND_IERS_RANGE)
    return [np.full(mjd.shape, blank) for _ in columns], status


def filled_rows(table: iers.IERS, columns: Columns) -> np.ndarray:
    """Return the indices of the rows that have all of these columns."""
    if columns[0] not in table.colnames:
        return np.empty(0, dtype=int)
    return np.flatnonzero(np.isfinite(sum(table[name].value for name in columns)))


def span_text(
    table: iers.IERS, columns: Columns, rows: np.ndarray | None = None
) -> str:
    """Say from when to when the table has these columns, or these rows."""
    days = table["MJD"].value[filled_rows(table, columns) if rows is None else rows]
    if not days.size:
        return "none"
    reach = _reach(table)
    return f"them from {day_text(days[0] - reach)} to {day_text(days[-1] + reach)}"
