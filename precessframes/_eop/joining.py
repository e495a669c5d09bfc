"""One table from the rows of several files, and a day that astropy's table lacks."""

from collections.abc import Sequence

import numpy as np

from .._dates.leap_seconds import tai_minus_utc
from .._input.files import FileError
from .rows import GROUPS, Rows
from .tables import ERP, LOD, POLE_RATES, SIGMAS

# What is taken from the same row as each group.
_COMPANIONS = {"PolPMFlag": POLE_RATES, "UT1Flag": LOD, "NutFlag": SIGMAS}


def joined(files: Sequence[Rows]) -> Rows:
    """Where dates clash, a measurement beats a prediction, and then the later file."""
    first = files[0]
    for other in files:
        is_erp = (other.layout == ERP, first.layout == ERP)
        if is_erp[0] != is_erp[1] or other.time_scale != first.time_scale:
            raise FileError(
                f"the rows of {first.layout} and of {other.layout} are dated in "
                "different ways; give files of one of those kinds"
            )
    mjd = np.concatenate([rows.mjd for rows in files])
    values = {
        name: np.concatenate(
            [x.values.get(name, np.full(x.mjd.shape, np.nan)) for x in files]
        )
        for name in dict.fromkeys(name for rows in files for name in rows.values)
    }
    days = np.unique(mjd)
    layout = " and ".join(dict.fromkeys(rows.layout for rows in files))
    result = Rows(layout, [], days, time_scale=first.time_scale)
    for flag, group in GROUPS.items():
        flags = np.concatenate([rows.flags[flag] for rows in files])
        has_it = np.zeros(mjd.shape, bool)
        for name in values.keys() & set(group):
            has_it |= np.isfinite(values[name])
        # The sort is stable, so the last row of each date is the one to take.
        order = np.lexsort((flags != "P", has_it, mjd))
        best = order[np.searchsorted(mjd[order], days, side="right") - 1]
        result.flags[flag] = flags[best]
        names = (*group, *_COMPANIONS[flag])
        result.values |= {x: values[x][best] for x in names if x in values}
        if flag == "UT1Flag":
            result.lines = np.concatenate([rows.lines for rows in files])[best]
    # A missed leap second matters only if that file's predictions are still used.
    for rows in files:
        if rows.missed_leap_seconds:
            is_used = np.isin(result.values["UT1_UTC"], rows.values["UT1_UTC"])
            if np.any(is_used & (days >= rows.missed_leap_seconds[0])):
                result.missed_leap_seconds = rows.missed_leap_seconds
    return result


def fill_single_days(rows: Rows) -> None:
    """astropy drops a row when it refreshes its table, and draws a line across it."""
    after = np.flatnonzero(np.diff(rows.mjd) == 2) + 1
    days = rows.mjd[after] - 1
    for name, column in rows.values.items():
        middle = (column[after - 1] + column[after]) / 2
        if name == "UT1_UTC":
            leap = np.rint(column[after] - column[after - 1])
            has_leapt = tai_minus_utc(days) - tai_minus_utc(days - 1) > 0.5
            middle += leap * (has_leapt - 0.5)
        rows.values[name] = np.insert(column, after, middle)
    rows.flags = {k: np.insert(x, after, x[after]) for k, x in rows.flags.items()}
    rows.lines = np.insert(rows.lines, after, np.asarray(rows.lines)[after])
    rows.mjd = np.insert(rows.mjd, after, days)
