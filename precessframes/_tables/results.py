"""The columns that a transform adds to a table, and how they declare themselves."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    UnitSphericalRepresentation,
)

from .._frames.angles import CARTESIAN_EQUATORS, angles_of
from .._frames.ends import Ends
from .._frames.request import Request
from .._frames.spec import FrameSpec
from .._input.wording import note
from .._numerics.constants import Array
from .._transforms.star_motion import Motion
from .column_info import ColumnInfo
from .source import Header
from .systems import UCDS
from .units import unit_of

# Decimals that show 0.1 mm.
DECIMALS = {"km": 7, "m": 4, "au": 15, "ft": 4}
# The unit of each part of a motion, its size in the unit of `Motion`, and decimals.
_OF_MOTION = {
    "pmra": (u.mas / u.yr, u.mas.to(u.rad), 9),
    "pmdec": (u.mas / u.yr, u.mas.to(u.rad), 9),
    "parallax": (u.mas, u.mas.to(u.rad), 9),
    "rv": (u.km / u.s, 1.0, 9),
    "epoch": (u.yr, 1.0, 12),
}
GEODETIC = ("lon", "lat", "height")
_LENGTHS = ("x", "y", "z", "distance", "height")
_SPEEDS = ("vx", "vy", "vz", "radial_velocity")


def component_names(frame: FrameSpec, units: Sequence[u.UnitBase]) -> tuple[str, ...]:
    """Return angles; x, y and z; or at a site, angles and a range.

    A state has a unit, and a second for any rates.
    """
    if frame.is_geodetic:
        return GEODETIC
    angles = angles_of(frame.cls)
    if not units:
        return angles.names
    if angles.is_local:
        return (*angles.names, "distance", "radial_velocity")[: 2 + len(units)]
    return ("x", "y", "z", "vx", "vy", "vz")[: 3 * len(units)]


def components(
    result: BaseCoordinateFrame, units: Sequence[u.UnitBase], is_geodetic: bool = False
) -> list[Array]:
    """Return the values of `component_names`, with NaN for any that is masked."""
    if is_geodetic:
        place = EarthLocation.from_geocentric(*result.cartesian.xyz).to_geodetic()
        return [place.lon.deg, place.lat.deg, place.height.to_value(units[0])]
    data, angles = result.data, angles_of(type(result))
    position = data.without_differentials()
    values = []
    if angles.is_local or not units:
        direction = position.represent_as(UnitSphericalRepresentation)
        lon = (
            direction.lon.wrap_at(180 * u.deg)
            if angles.names[0] == "ha"
            else direction.lon
        )
        values = [lon.deg, direction.lat.deg]
    if units:
        xyz = position.to_cartesian().xyz
        lengths = [position.norm()] if angles.is_local else xyz
        values += [x.to_value(units[0]) for x in lengths]
    if units[1:]:
        state = data.represent_as(CartesianRepresentation, CartesianDifferential)
        rates = state.differentials["s"].d_xyz
        if angles.is_local:
            rates = ((xyz * rates).sum(axis=0) / position.norm())[None]
        values += [*rates.to_value(units[1])]
    return [x.filled(np.nan) if hasattr(x, "filled") else x for x in values]


def motion_components(motion: Motion) -> list[Any]:
    sizes = (size for _, size, _ in _OF_MOTION.values())
    return [np.nan if x is None else x / y for x, y in zip(motion, sizes, strict=True)]


def sexagesimal(name: str, degrees: Array) -> list[str]:
    """Return the text of angles, and empty text for NaN."""
    size, decimals = {"ra": (15, 6), "ha": (15, 5)}.get(name, (1, 5))
    is_signed = name in ("ha", "dec", "alt", "lat", "b")
    if not is_signed:
        degrees = degrees % 360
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


def free_suffix(names: Sequence[str], suffix: str, taken: Collection[str]) -> str:
    """Return the suffix of a result, with a number if the table has such a name."""
    suffixes = (f"{suffix}_{n}" if n > 1 else suffix for n in count(1))
    free = next(x for x in suffixes if not any(f"{y}_{x}" in taken for y in names))
    if free != suffix:
        note(f"{names[0]}_{suffix} is taken, so the new columns end in _{free}")
    return free


def result_headers(
    request: Request,
    ends: Ends,
    units: Sequence[u.UnitBase],
    taken: Collection[str],
    info: ColumnInfo,
) -> list[Header]:
    names = component_names(ends.target, units)
    if request.with_motion:
        names = (*names, *_OF_MOTION)
    suffix = free_suffix([*names, "frame"], ends.target_name, taken)
    info = replace(info, is_result=True, group=suffix)
    angles, quantities = angles_of(ends.target.cls), {}
    if angles.quantities and ends.target.cls not in CARTESIAN_EQUATORS:
        quantities = dict(zip(angles.names, angles.quantities, strict=True))
    headers = []
    for name in names:
        is_text = request.sexagesimal and name in angles.names
        unit = "" if is_text else _unit_of(name, units)
        header = result_header(name, quantities.get(name, name), unit, info)
        if name.startswith("pm") and angles.quantities:
            ucd = UCDS[angles.quantities[name == "pmdec"]]
            header = header._replace(meta={**header.meta, "ucd": f"pos.pm;{ucd}"})
        headers.append(header)
    return headers


def _unit_of(name: str, units: Sequence[u.UnitBase]) -> u.UnitBase:
    if name in _LENGTHS:
        return units[0]
    if name in _SPEEDS:
        return units[1]
    return _OF_MOTION[name][0] if name in _OF_MOTION else u.deg


def result_header(name: str, quantity: str, unit: Any, info: ColumnInfo) -> Header:
    description = "" if info.frame is None else info.frame.description()
    header = Header(
        f"{name}_{info.group}", str(unit), description, {}, "f" if unit else "U"
    )
    frame_name = "" if info.frame is None else info.frame.cls.__name__
    header = header.declaring(replace(info, quantity=quantity, frame_name=frame_name))
    if quantity in UCDS:
        header = header._replace(meta={**header.meta, "ucd": UCDS[quantity]})
    return header


def decimals_of(header: Header) -> int | None:
    """Return the decimals that one of our results has in csv."""
    quantity, unit = header.info.quantity, unit_of(header.unit)
    if not header.info.is_result or header.kind != "f" or unit is None:
        return None
    if quantity in _OF_MOTION:
        return _OF_MOTION[quantity][2]
    if quantity in _LENGTHS:
        return DECIMALS.get(str(unit), 15)
    if quantity in _SPEEDS:
        return DECIMALS.get(str(unit * u.s), 15) + 3
    return 12 if unit == u.deg else None
