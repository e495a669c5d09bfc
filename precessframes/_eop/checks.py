"""Checking the dates and the values in the rows of any layout."""

import numpy as np

from .._dates.calendars import calendar_of
from .._dates.leap_seconds import leap_seconds
from .._input.files import FileError
from .rows import Rows
from .tables import ERP, OFFSETS, POLE, POLE_RATES, day_text, unit_of

# The size that no real value reaches, in arcseconds or seconds.
_LIMITS = {
    **dict.fromkeys(POLE, 1.0),
    **dict.fromkeys(("first", "second", *OFFSETS["dpsi_deps"]), 0.5),
    **dict.fromkeys(OFFSETS["dX_dY"], 0.2),
    **dict.fromkeys(POLE_RATES, 0.1),
    "LOD": 0.02,
}
# Seconds. Leap seconds kept UT1 − UTC well below this until they ended, on 2027-05-20.
_SMALL_UT1_UTC, _END_OF_LEAP_SECONDS = 1.5, 61545
_SUSPECT = "have the units, columns or decimal marks been changed?"
# 1858 to 2406.
_LAST_MJD = 200_000
# Days. Over a longer gap, the drift of UT1 could be taken for a leap second.
_LONGEST_GAP = 100


def _refuse(rows: Rows, bad: np.ndarray, cause: str) -> None:
    if bad.any():
        raise FileError(cause, rows.lines[int(bad.argmax())])


def check_dates(rows: Rows) -> None:
    mjd = rows.mjd
    _refuse(rows, ~((mjd >= 0) & (mjd < _LAST_MJD)), "the MJD is missing or is no MJD")
    year, month, day = calendar_of(mjd)
    if rows.calendar:
        given = rows.calendar
        wrong = ((year - given[0]) % 100 != 0) | (month != given[1])
        _refuse(rows, wrong | (day != given[2]), "the date and the MJD disagree")
    step = np.diff(mjd, prepend=mjd[0] - 1)
    is_uneven = (step % 1 != 0) & (rows.layout != ERP)
    if (bad := (step <= 0) | is_uneven).any():
        index = int(bad.argmax())
        if mjd[index] in mjd[:index]:
            first = rows.lines[int(np.argmax(mjd == mjd[index]))]
            cause = f"repeats the date of line {first}"
        elif step[index] < 0:
            cause = f"is out of order, after {day_text(mjd[index - 1])}"
        else:
            cause = "is not a whole number of days after the row before"
        raise FileError(f"{day_text(mjd[index])} {cause}", rows.lines[index])
    jump = np.abs(np.diff(rows.values["UT1_UTC"], prepend=np.nan)) > 0.5
    cause = "UT1 − UTC jumps, though no leap second can fall there"
    is_new_month = np.diff(month, prepend=0) != 0
    _refuse(rows, jump & (step <= 1) & ~is_new_month, cause)


def check_values(rows: Rows) -> None:
    for name, values in rows.values.items():
        if name in _LIMITS and (bad := np.abs(values) > _LIMITS[name]).any():
            unit = unit_of((name,))
            _refuse(
                rows,
                bad,
                f"{name} comes to {values[bad][0]:g} {unit}, which the Earth never "
                f"reaches; {_SUSPECT}",
            )
    _check_large_ut1(rows)
    blank = np.full(rows.mjd.shape, np.nan)
    for pair in (POLE, ("first", "second"), *OFFSETS.values()):
        first, second = (np.isnan(rows.values.get(name, blank)) for name in pair)
        _refuse(rows, first != second, f"only one of {pair[0]} and {pair[1]} is given")
    if not rows.hold_a_value().any():
        raise FileError("no row has UT1 − UTC, the pole or its offsets")


def _check_large_ut1(rows: Rows) -> None:
    """Tell a UT1 − UTC that has drifted far from one in the wrong unit."""
    ut1_utc = rows.values["UT1_UTC"]
    is_large = np.abs(ut1_utc) > _SMALL_UT1_UTC
    if (bad := is_large & (rows.mjd < _END_OF_LEAP_SECONDS)).any():
        cause = f"UT1_UTC comes to {ut1_utc[bad][0]:g} s, which it never reaches"
        _refuse(rows, bad, f"{cause} while there are leap seconds; {_SUSPECT}")
    days = np.abs(np.diff(rows.mjd, prepend=np.nan)).clip(1)
    is_quick = np.abs(np.diff(ut1_utc, prepend=np.nan)) > _LIMITS["LOD"] * days
    cause = "UT1_UTC changes faster than the Earth's rotation ever does"
    _refuse(rows, is_large & is_quick, f"{cause}; {_SUSPECT}")


def add_missed_leap_seconds(rows: Rows) -> list[int]:
    """Correct predictions made before a leap second was announced; return its MJD."""
    ut1_utc = rows.values["UT1_UTC"]
    filled = np.flatnonzero(np.isfinite(ut1_utc))
    days, missed = rows.mjd[filled], []
    leap_days, tai_utc = leap_seconds()
    for day, step in zip(leap_days[1:], np.diff(tai_utc), strict=True):
        index = np.searchsorted(days, day)
        if not 0 < index < days.size or days[index] - days[index - 1] > _LONGEST_GAP:
            continue
        before, after = filled[index - 1], filled[index]
        has_step = abs(ut1_utc[after] - ut1_utc[before]) > 0.5
        if rows.flags["UT1Flag"][after] == "P" and not has_step:
            ut1_utc[after:] += step
            missed.append(int(day))
    return missed
