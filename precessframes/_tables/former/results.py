"""The result of the transform command, as lines to print or as columns."""

from collections.abc import Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    BaseRADecFrame,
    CartesianDifferential,
    CartesianRepresentation,
    Galactic,
    UnitSphericalRepresentation,
)

from ..._frames.components import BaseAzAltFrame, BaseHADecFrame
from ..._numerics.constants import Array
from .conversion import Ends
from .writing import Result

# Decimals that show 0.1 mm.
DECIMALS = {"km": 7, "m": 4, "au": 15, "ft": 4}
_DECIMALS_OF_DEGREES = 12
# The names of a frame's two angles, and their labels.
_ANGLES = (
    (BaseRADecFrame, ("ra", "dec"), ("RA ", "Dec")),
    (BaseHADecFrame, ("ha", "dec"), ("HA ", "Dec")),
    (BaseAzAltFrame, ("az", "alt"), ("Az ", "Alt")),
    (Galactic, ("l", "b"), ("Lon", "Lat")),
    (BaseCoordinateFrame, ("lon", "lat"), ("Lon", "Lat")),
)


def _names(cls: type, is_state: bool, has_rates: bool) -> tuple[str, ...]:
    """Return the components: angles; x, y and z; or at a site, angles and a range."""
    angles = next(names for base, names, _ in _ANGLES if issubclass(cls, base))
    if not is_state:
        return angles
    if issubclass(cls, BaseAzAltFrame | BaseHADecFrame):
        return (*angles, "distance", "radial_velocity")[: 3 + has_rates]
    return ("x", "y", "z", "vx", "vy", "vz")[: 3 + 3 * has_rates]


def _components(
    result: BaseCoordinateFrame, units: Sequence[u.UnitBase]
) -> list[Array]:
    """Return the values of `_names`. A state has a unit, and one for any rates."""
    position = result.data.without_differentials()
    is_local = isinstance(result, BaseAzAltFrame | BaseHADecFrame)
    values = []
    if is_local or not units:
        angles = position.represent_as(UnitSphericalRepresentation)
        lon = result.ha if isinstance(result, BaseHADecFrame) else angles.lon
        values = [lon.deg, angles.lat.deg]
    if units:
        xyz, distance = position.to_cartesian().xyz, position.norm()
        values += (
            [distance.to_value(units[0])] if is_local else [*xyz.to_value(units[0])]
        )
    if units[1:]:
        state = result.data.represent_as(CartesianRepresentation, CartesianDifferential)
        rates = state.differentials["s"].d_xyz
        rates = ((xyz * rates).sum(axis=0) / distance)[None] if is_local else rates
        values += [*rates.to_value(units[1])]
    return values


def _sexagesimal(name: str, degrees: Array) -> list[str]:
    """Return the text of angles, and empty text for NaN."""
    size, decimals = {"ra": (15, 6), "ha": (15, 5)}.get(name, (1, 5))
    is_signed = name in ("ha", "dec", "alt", "lat", "b")
    per_second = 10**decimals
    ticks = np.rint(np.abs(np.nan_to_num(degrees)) * (3600 / size * per_second))
    # Rounding may reach the full circle.
    ticks = ticks.astype(np.int64) % (360 // size * 3600 * per_second)
    minutes, ticks = divmod(ticks, 60 * per_second)
    signs = (
        np.where(np.signbit(degrees), "-", "+")
        if is_signed
        else np.full(ticks.shape, "")
    )
    fields = (signs, *divmod(minutes, 60), *divmod(ticks, per_second))
    style = f"%s%0{2 if is_signed or size == 15 else 3}d:%02d:%02d.%0{decimals}d"
    cells = [style % x for x in zip(*(field.tolist() for field in fields), strict=True)]
    for row in np.flatnonzero(np.isnan(degrees)):
        cells[row] = ""
    return cells


def result_columns(
    parts: list[tuple[Any, BaseCoordinateFrame]],
    size: int,
    ends: Ends,
    units: Sequence[u.UnitBase],
    is_sexagesimal: bool,
) -> list[Result]:
    """Return the new columns of a table, from the results of some of its rows."""
    names = _names(ends.target.cls, bool(units), len(units) > 1)
    values = np.full((len(names), size), np.nan)
    for rows, result in parts:
        values[:, rows] = _components(result, units)
    columns = []
    for name, numbers in zip(names, values, strict=True):
        header = f"{name}_{ends.target_name}"
        if name in ("x", "y", "z", "distance", "vx", "vy", "vz", "radial_velocity"):
            is_rate = name.startswith(("v", "radial"))
            unit = units[is_rate]
            length = unit * u.s if is_rate else unit
            decimals = DECIMALS.get(str(length), 15) + 3 * is_rate
            columns.append(Result(header, numbers, unit, decimals))
        elif is_sexagesimal:
            columns.append(Result(header, _sexagesimal(name, numbers)))
        else:
            columns.append(Result(header, numbers, u.deg, _DECIMALS_OF_DEGREES))
    return columns


def result_lines(result: BaseCoordinateFrame, units: Sequence[u.UnitBase]) -> list[str]:
    """Return the lines of a single position, with angles in both their forms."""
    names = _names(type(result), bool(units), len(units) > 1)
    values, lines = _components(result, units), []
    groups = {"r": values[:3], "v": values[3:]}
    if names[0] != "x":
        labels = next(x for base, _, x in _ANGLES if isinstance(result, base))
        lon, lat = (_sexagesimal(names[i], np.ravel(values[i]))[0] for i in (0, 1))
        degrees = values[0] if names[0] == "ha" else round(float(values[0]), 9) % 360
        lines = [
            f"{labels[0]}  {lon}  {degrees:14.9f} deg",
            f"{labels[1]}  {lat}  {values[1]:+14.9f} deg",
        ]
        groups = {"Range": values[2:3], "Rate ": values[3:]}
    for is_rate, (label, numbers) in enumerate(groups.items()):
        if numbers:
            unit = str(units[0]).lower()
            cells = "".join(f" {x:18.{DECIMALS[unit] + 3 * is_rate}f}" for x in numbers)
            lines.append(f"{label} {cells}  {unit}{'/s' * is_rate}")
    return lines
