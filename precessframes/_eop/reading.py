"""From a file or one of astropy's tables to a table of ours."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.utils import iers

from .._input.files import FileError, read_lines
from .._input.quantities import float64_values
from . import (
    c04_monthly,
    checks,
    delimited,
    finals,
    igs_erp,
    jpl_eop2,
    other_layouts,
    spaced,
)
from .joining import fill_single_days, joined
from .offsets import settle_offsets
from .rows import GROUPS, Rows
from .tables import LOD, OFFSETS, POLE, POLE_RATES, SIGMAS, UT1, EOPTable, unit_of


def read_rows(source: Any, offsets: str | None, encoding: str | None) -> Rows:
    """Return the checked rows of one file or table."""
    is_table = isinstance(source, iers.IERS)
    rows = _from_table(source) if is_table else _from_text(read_lines(source, encoding))
    checks.check_values(rows)
    checks.check_dates(rows)
    settle_offsets(rows, offsets)
    known = source.meta.get("missed_leap_seconds", []) if is_table else []
    rows.missed_leap_seconds = known + checks.add_missed_leap_seconds(rows)
    return rows


def as_table(files: list[Rows], meta: dict[str, Any]) -> EOPTable:
    """Return one table, with ``meta`` saying how to interpolate it."""
    rows = files[0]
    if files[1:]:
        rows = joined(files)
        checks.check_dates(rows)
    meta = {"layout": rows.layout} | meta
    if rows.time_scale != "utc":
        meta["time_scale"] = rows.time_scale
    if rows.missed_leap_seconds:
        meta["missed_leap_seconds"] = rows.missed_leap_seconds
    # The last rows of a finals file hold only a date.
    kept = rows.hold_a_value()
    columns = {"MJD": rows.mjd * u.day}
    columns |= {name: x * unit_of((name,)) for name, x in rows.values.items()}
    columns |= rows.flags | {"line": np.asarray(rows.lines)}
    return EOPTable(
        {name: column[kept] for name, column in columns.items()},
        meta=meta,
    )


def _from_text(text: list[str]) -> Rows:
    try:
        return _from_known_layout(text)
    except FileError:
        refusal = other_layouts.refusal(text)
        if refusal is None:
            raise
        raise FileError(refusal) from None


def _from_known_layout(text: list[str]) -> Rows:
    for line in text:
        for layout in (finals, spaced, c04_monthly, igs_erp, jpl_eop2, delimited):
            if layout.is_row(line):
                return layout.read(text)
    content = [
        (number, x.strip()) for number, x in enumerate(text, start=1) if x.strip()
    ]
    if not content:
        raise FileError("it is empty")
    number, line = content[len(content) // 2]
    raise FileError(
        f"{line[:40]!r} is no row of IERS finals or C04, of CelesTrak's text, or of "
        "IGS ERP or JPL EOP2, and there is no csv header with MJD and the pole",
        number,
    )


def _from_table(table: iers.IERS) -> Rows:
    names = table.colnames
    if missing := [name for name in ("MJD", *POLE, *UT1) if name not in names]:
        raise FileError(f"it has no column {missing[0]}")
    if len(table) < 2 and "layout" not in table.meta:
        raise FileError("it has fewer than two rows")
    if not isinstance(table, EOPTable):
        # astropy calls whatever offsets it reads dX and dY.
        renamed = {"dX_2000A": "first", "dY_2000A": "second", "LOD_A": "LOD"}
    else:
        renamed = {}
    offsets = [name for pair in OFFSETS.values() for name in pair]
    values = {}
    for name in (*POLE, *POLE_RATES, *UT1, *LOD, "LOD_A", *offsets, *SIGMAS):
        if name in names:
            ours = renamed.get(name, name)
            values[ours] = np.array(float64_values(table[name], unit_of((ours,))))
    layout = "C04" if "e_dX_2000A" in names else "finals"
    lines = table["line"] if "line" in names else np.arange(1, len(table) + 1)
    mjd = float64_values(table["MJD"], u.day)
    rows = Rows(table.meta.get("layout", layout), lines, mjd, values)
    rows.time_scale = table.meta.get("time_scale", "utc")
    rows.flag_all(np.zeros(len(table), dtype=bool))
    rows.flags |= {
        name: np.array(table[name], "U1") for name in GROUPS if name in names
    }
    if "dX_2000A_A" in names and "first" in values:
        # Take Bulletin A again where astropy has taken Bulletin B's fillers.
        final = {name: values[name] for name in ("first", "second")}
        is_final = rows.flags["NutFlag"] == "B"
        rows.flags["NutFlag"] = np.array(table["NutFlag_A"], "U1")
        for name, own in (("first", "dX_2000A_A"), ("second", "dY_2000A_A")):
            values[name] = float64_values(table[own], u.arcsec)
        rows.prefer({name: np.where(is_final, x, np.nan) for name, x in final.items()})
    if not isinstance(table, EOPTable):
        fill_single_days(rows)
    return rows
