"""How a table holds an ephemeris.

Each row is a state, in km and seconds. The metadata has the file's header and segments
as plain mappings, under the keywords of an OEM, so that any format can store them.
"""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time

from ..._input.files import FileError
from ..._numerics.constants import Array
from ..names import POSITION, VELOCITY
from ..source import Source, source_of

EPHEMERIS = "ephem"
ACCELERATION = ("ax", "ay", "az")
STATE = (*POSITION, *VELOCITY, *ACCELERATION)
_AXES = ("x", "y", "z", "x_dot", "y_dot", "z_dot")
LOWER = np.tril_indices(6)
# The lower triangle, row by row, as an OEM names it.
COVARIANCE = tuple(f"c{_AXES[i]}_{_AXES[j]}" for i, j in zip(*LOWER, strict=True))
UNITS = {
    **{name: u.km / u.s ** (i // 3) for i, name in enumerate(STATE)},
    **{name: u.km**2 / u.s ** name.count("dot") for name in COVARIANCE},
}


def new_segment(**metadata: str) -> dict[str, Any]:
    """Return a segment, whose reader adds our name for its "frame" and any "model"."""
    return {
        "metadata": metadata,
        "comments": [],
        "data_comments": [],
        "covariances": [],
    }


def ephemeris_of(meta: Mapping[str, Any]) -> dict[str, Any] | None:
    found = meta.get(EPHEMERIS, meta.get(EPHEMERIS.upper()))
    # FITS and VOTable hold it as text.
    if isinstance(found, str):
        with suppress(ValueError):
            found = json.loads(found)
    return found if isinstance(found, dict) and "segments" in found else None


def is_about_the_earth(segment: Mapping[str, Any]) -> bool:
    return str(segment["metadata"]["CENTER_NAME"]).upper() in ("EARTH", "399")


def text_column(cells: Sequence[str]) -> np.ndarray:
    """Bytes take a quarter of the room, and a Table reads them as text."""
    return np.array(cells, "S" if "".join(cells).isascii() else "U")


def ephemeris_source(
    ephemeris: dict[str, Any],
    numbers: np.ndarray,
    dates: Time,
    texts: np.ndarray,
    states: Array,
    others: Mapping[str, Any] | None = None,
) -> Source:
    """Return the table of some states, each in the segment of that number from 1."""
    if not len(states):
        raise FileError("it has no states")
    segments = ephemeris["segments"]

    def by_segment(key: str) -> np.ndarray:
        return text_column([x["metadata"][key] for x in segments])[numbers - 1]

    columns = {"object": by_segment("OBJECT_NAME"), "segment": numbers, "date": dates}
    if not all(map(is_about_the_earth, segments)):
        columns["origin"] = by_segment("CENTER_NAME")
    columns |= {
        name: measured(x, name) for name, x in zip(STATE, states.T, strict=False)
    }
    columns |= _covariance_columns(segments, len(states)) | dict(others or {})
    columns["date_text"] = texts
    return source_of(Table(columns, meta={EPHEMERIS: ephemeris}, copy=False))


def measured(values: Array, name: str) -> Column:
    is_missing = np.isnan(values)
    if is_missing.any():
        return MaskedColumn(values, mask=is_missing, unit=UNITS[name], copy=False)
    return Column(values, unit=UNITS[name], copy=False)


def _covariance_columns(segments: list[dict[str, Any]], size: int) -> dict[str, Column]:
    """Move each covariance that has a "row" there. The others stay with the segment."""
    placed = [x for y in segments for x in y["covariances"] if "row" in x]
    if not placed:
        return {}
    values = np.full((len(COVARIANCE), size), np.nan)
    values[:, [x["row"] for x in placed]] = np.transpose([x["values"] for x in placed])
    for segment in segments:
        segment["covariances"] = [x for x in segment["covariances"] if "row" not in x]
    return {name: measured(x, name) for name, x in zip(COVARIANCE, values, strict=True)}


def has_columns(table: Table, names: Sequence[str], suffix: str = "") -> bool:
    return all(name + suffix in table.colnames for name in names)


def values_in(table: Table, names: Sequence[str], suffix: str = "") -> Array:
    """Return some columns in their usual units, with NaN where they are masked."""
    values = np.empty((len(table), len(names)), order="F")
    for i, name in enumerate(names):
        column = table[name + suffix]
        filled = column.filled(np.nan) if hasattr(column, "filled") else column
        size = 1.0 if column.unit is None else column.unit.to(UNITS[name])
        values[:, i] = np.asarray(filled, float) * size
    return values


def rows_with(table: Table, names: Sequence[str]) -> np.ndarray:
    """Return which rows have a value in each of some columns."""
    return np.all([np.isfinite(values_in(table, [x])[:, 0]) for x in names], axis=0)


def state_columns(table: Table, suffix: str = "") -> Table:
    """Return the positions, with any velocities and then any accelerations."""
    count = next((n for n in (9, 6) if has_columns(table, STATE[:n], suffix)), 3)
    return Table({x: table[x + suffix] for x in STATE[:count]}, copy=False)


def states_in(table: Table) -> Array:
    return values_in(table, state_columns(table).colnames)
