"""The lines that the transform command prints for its result."""

import re

import astropy.units as u
from astropy.coordinates import (
    Angle,
    BaseCoordinateFrame,
    BaseRADecFrame,
    CartesianDifferential,
    CartesianRepresentation,
    UnitSphericalRepresentation,
)

from .._frames.components import BaseAzAltFrame, BaseHADecFrame

# Decimals that show 0.1 mm.
DECIMALS = {"km": 7, "m": 4, "au": 15}


def state_lines(result: BaseCoordinateFrame, unit: str) -> list[str]:
    """Return x, y and z with their rates; or at a site, angles and a range."""
    kinds = [CartesianRepresentation]
    if result.data.differentials:
        kinds.append(CartesianDifferential)
    state = result.data.represent_as(*kinds)
    position = state.without_differentials()
    rates = state.differentials.get("s")
    if not isinstance(result, BaseAzAltFrame | BaseHADecFrame):
        lines = [_numbers("r", position.xyz, unit)]
        if rates is not None:
            lines.append(_numbers("v", rates.d_xyz, unit, per_second=True))
        return lines
    lines = [*angle_lines(result), _numbers("Range", position.norm(), unit)]
    if rates is not None:
        range_rate = (position.xyz * rates.d_xyz).sum() / position.norm()
        lines.append(_numbers("Rate ", range_rate, unit, per_second=True))
    return lines


def _numbers(
    label: str, values: u.Quantity, unit: str, per_second: bool = False
) -> str:
    decimals = DECIMALS[unit]
    if per_second:
        unit, decimals = f"{unit}/s", decimals + 3
    cells = "".join(f" {x:18.{decimals}f}" for x in values.ravel().to_value(unit))
    return f"{label} {cells}  {unit}"


def angle_lines(result: BaseCoordinateFrame) -> list[str]:
    """Return the two angles, each in sexagesimal form and in degrees."""
    angles = result.data.without_differentials().represent_as(
        UnitSphericalRepresentation
    )
    degrees = round(angles.lon.deg, 9) % 360
    # Rounding may reach the full circle.
    if isinstance(result, BaseRADecFrame):
        labels = ("RA ", "Dec")
        lon = re.sub("^24", "00", _sexagesimal(angles.lon, u.hourangle, 6))
    elif isinstance(result, BaseHADecFrame):
        labels, degrees = ("HA ", "Dec"), result.ha.deg
        lon = _sexagesimal(result.ha, u.hourangle, 5, alwayssign=True)
    else:
        labels = (
            ("Az ", "Alt") if isinstance(result, BaseAzAltFrame) else ("Lon", "Lat")
        )
        lon = re.sub("^360", "00", _sexagesimal(angles.lon, u.deg, 5)).zfill(15)
    lat = _sexagesimal(angles.lat, u.deg, 5, alwayssign=True)
    return [
        f"{labels[0]}  {lon}  {degrees:14.9f} deg",
        f"{labels[1]}  {lat}  {angles.lat.deg:+14.9f} deg",
    ]


def _sexagesimal(angle: Angle, unit: u.UnitBase, decimals: int, **more: bool) -> str:
    return str(angle.to_string(unit, sep=":", precision=decimals, pad=True, **more))
