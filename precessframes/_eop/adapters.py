"""One way of asking an Earth-orientation table, whether it is ours or astropy's.

Dates are unmasked and in UTC. Values are in seconds and radians.
"""

from collections.abc import Callable
from typing import Any

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from .._dates.copies import days_from_j2000
from .._input.quantities import float64_values
from .._numerics.constants import MJD_OF_J2000, MJD_ZERO, Array
from .offsets import evidence, measured
from .tables import OFFSETS, POLE, UT1, Columns, EOPTable, filled_rows

_METHODS = {
    UT1: "ut1_utc",
    POLE: "pm_xy",
    OFFSETS["dX_dY"]: "dcip_xy",
    OFFSETS["dpsi_deps"]: "dpsi_deps",
}
# Arcseconds. Before 1995, a typical offset this large is no dX.
_DOUBTFUL_DX = 0.002


class Adapter:
    """A table of ours, which answers for itself."""

    def __init__(self, table: iers.IERS) -> None:
        self.table = table

    @property
    def offset_kinds(self) -> tuple[str, ...]:
        return self.table.offset_kinds

    def look_up(self, columns: Columns, utc: Time) -> tuple[list[Array], np.ndarray]:
        """Return values and their status, which is negative where there are none."""
        *quantities, status = self._method(columns)(utc, return_status=True)
        unit = _unit(columns)
        return [np.array(float64_values(x, unit)) for x in quantities], np.array(status)

    def enforce_settings(self, columns: Columns, utc: Time, chosen: Any) -> None:
        """Ask without the status, which has a table enforce ``iers.conf``."""
        if chosen.any():
            dates = np.ravel(utc.jd1 + utc.jd2)[chosen.ravel()]
            self._method(columns)(np.array([dates.min(), dates.max()]))

    def length_of_day(self, utc: Time) -> Array:
        """Return the excess length of day, or zero where the table has none."""
        return self.table.lod(utc).to_value(u.s)

    def measured_rows(self, columns: Columns) -> np.ndarray:
        """Return the indices of the rows that have these columns, and no fillers."""
        return filled_rows(self.table, columns)

    def _method(self, columns: Columns) -> Callable[..., Any]:
        return getattr(self.table, _METHODS[columns])


class _AstropysAdapter(Adapter):
    """Any other table. A look-up may replace its rows, so they are read after that."""

    @property
    def offset_kinds(self) -> tuple[str, ...]:
        return ("dX_dY",)

    def look_up(self, columns: Columns, utc: Time) -> tuple[list[Array], np.ndarray]:
        if columns in (UT1, POLE) and (quick := self._interpolate(columns, utc)):
            return quick, np.asarray(iers.FROM_IERS_B)
        values, status = super().look_up(columns, utc)
        if columns in (UT1, POLE) and not (status < 0).any():
            return values, status
        table, rows = self.table, self.measured_rows(columns)
        if not rows.size:
            return values, np.full(status.shape, iers.TIME_BEYOND_IERS_RANGE)
        mjd, (first, last) = sum(table.mjd_utc(utc)), table["MJD"].value[rows[[0, -1]]]
        status[(mjd < first) | (mjd > last)] = iers.TIME_BEYOND_IERS_RANGE
        # astropy takes the instant of the last row to lie after it.
        if np.any(on_last := mjd == last):
            source = {UT1: table.ut1_utc_source, POLE: table.pm_source}
            status[on_last] = source.get(columns, table.dcip_source)(rows[-1:])[0]
            for value, name in zip(values, columns, strict=True):
                value[on_last] = table[name][rows[-1]].to_value(_unit(columns))
        return values, status

    def length_of_day(self, utc: Time) -> Array:
        table = self.table
        mjd = sum(table.mjd_utc(utc))
        if np.any(mjd > table.meta.get("predictive_mjd", np.inf)):
            # astropy has no method for this column, so another has to refresh it.
            table.ut1_utc(MJD_ZERO, np.max(mjd), return_status=True)
        for name in ("LOD", "LOD_A"):
            if (rows := filled_rows(table, (name,))).size:
                days, lod = table["MJD"].value[rows], table[name].to_value(u.s)[rows]
                return np.interp(mjd, days, lod, left=0, right=0)
        return np.zeros(())

    def measured_rows(self, columns: Columns) -> np.ndarray:
        table = self.table
        if columns != OFFSETS["dX_dY"] or columns[0] not in table.colnames:
            return filled_rows(table, columns)
        mjd = table["MJD"].value
        dx, dy = (table[name].to_value(u.arcsec) for name in columns)
        rows = np.flatnonzero(measured(mjd, dx, dy))
        kinds = evidence(mjd, dx)
        doubtful = not kinds and rows.size and np.median(abs(dx[rows])) > _DOUBTFUL_DX
        if "dpsi_deps" in kinds or doubtful:
            raise ValueError(
                "the pole offsets in the IERS table are too large for dX, dY: astropy "
                "has misread a file of IAU 1980 offsets, such as finals.all. Read the "
                "file with precessframes.earth.read_eop"
            )
        return rows

    def _interpolate(self, columns: Columns, utc: Time) -> list[Array] | None:
        """Return what the table's methods would, or None if they must be asked.

        They take as long as all the rest of a transform, so they are kept for dates
        that they might refuse, or download a newer table for.
        """
        table, kind = self.table, type(self.table)
        if not utc.size or kind not in (iers.IERS_Auto, iers.IERS_A, iers.IERS_B):
            return None
        days = np.asarray(table["MJD"])
        end = np.inf if kind is iers.IERS_B else table.meta.get("predictive_mjd", 0)
        days = days[: np.searchsorted(days, end)]
        is_daily = days.size and days[-1] - days[0] == days.size - 1
        if not is_daily or days[0] % 1:
            return None
        whole, fraction = days_from_j2000(utc)
        day = np.floor(whole + MJD_OF_J2000 + fraction)
        elapsed = whole + MJD_OF_J2000 - day + fraction
        # A negative time means that rounding has crossed midnight, and any leap second.
        is_odd = (day < days[0]) | (day >= days[-1]) | (elapsed < 0)
        if np.count_nonzero(is_odd):
            return None
        row, values = (day - days[0]).astype(np.intp), []
        for name in columns:
            column = table[name]
            numbers = np.asarray(column)
            change = numbers[row + 1] - numbers[row]
            if columns == UT1:
                change -= np.rint(change)
            value = (numbers[row] + elapsed * change) * column.unit.to(_unit(columns))
            values.append(np.asarray(value))
        return None if np.count_nonzero(np.isnan(sum(values))) else values


def adapted(table: iers.IERS) -> Adapter:
    return Adapter(table) if isinstance(table, EOPTable) else _AstropysAdapter(table)


def _unit(columns: Columns) -> u.UnitBase:
    return u.s if columns == UT1 else u.rad
