"""The result for a single position, as lines to print."""

from collections.abc import Sequence

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame

from .._frames.angles import CARTESIAN_EQUATORS
from .._frames.spec import FrameSpec
from .._tables.results import (
    DECIMALS,
    component_names,
    components,
    motion_components,
    sexagesimal,
)
from .._transforms.star_motion import Motion

_LABELS = {"ra": "RA ", "ha": "HA ", "az": "Az ", "dec": "Dec", "alt": "Alt"}


def result_lines(
    result: BaseCoordinateFrame, target: FrameSpec, units: Sequence[u.UnitBase]
) -> list[str]:
    """Return the lines of a single position, with angles in both their forms."""
    names = component_names(target, units)
    if not units and isinstance(result, CARTESIAN_EQUATORS):
        names = ("ra", "dec")
    values, lines = components(result, units, target.is_geodetic), []
    groups = {"r": values[:3], "v": values[3:]}
    if names[0] != "x":
        labels = _LABELS.get(names[0], "Lon"), _LABELS.get(names[1], "Lat")
        # A geodetic longitude has a sign, as a latitude has.
        styles = ("lat", "lat") if target.is_geodetic else names
        lon, lat = (sexagesimal(styles[i], np.ravel(values[i]))[0] for i in (0, 1))
        degrees = round(float(values[0]), 9)
        if names[0] != "ha" and not target.is_geodetic:
            degrees %= 360
        lines = [
            f"{labels[0]}  {lon}  {degrees:14.9f} deg",
            f"{labels[1]}  {lat}  {values[1]:+14.9f} deg",
        ]
        length = "Height" if target.is_geodetic else "Range"
        groups = {length: values[2:3], "Rate ": values[3:]}
    for is_rate, (label, numbers) in enumerate(groups.items()):
        if numbers:
            unit = str(units[0]).lower()
            cells = "".join(f" {x:18.{DECIMALS[unit] + 3 * is_rate}f}" for x in numbers)
            lines.append(f"{label} {cells}  {unit}{'/s' * is_rate}")
    return lines


def motion_lines(motion: Motion) -> list[str]:
    pmra, pmdec, parallax, rv, epoch = map(float, motion_components(motion))
    lines = {
        f"PM   {pmra:+.6f} {pmdec:+.6f} mas/yr": pmra,
        f"Plx  {parallax:.6f} mas": parallax,
        f"RV   {rv:+.6f} km/s": rv,
        f"Epoch  J{epoch:.6f}": epoch,
    }
    return [line for line, value in lines.items() if np.isfinite(value)]
