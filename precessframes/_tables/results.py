"""The columns that a transform adds to a table, and how they declare themselves."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    CartesianDifferential,
    CartesianRepresentation,
    UnitSphericalRepresentation,
)

from .._frames.angles import CARTESIAN_EQUATORS, angles_of
from .._input.wording import note
from .._numerics.constants import Array
from .._transforms.star_motion import Motion
from .source import OURS, Header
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
_LENGTHS = ("x", "y", "z", "distance")
_SPEEDS = ("vx", "vy", "vz", "radial_velocity")


def component_names(cls: type, units: Sequence[u.UnitBase]) -> tuple[str, ...]:
    """Return angles; x, y and z; or at a site, angles and a range.

    A state has a unit, and a second for any rates.
    """
    angles = angles_of(cls)
    if not units:
        return angles.names
    if angles.is_local:
        return (*angles.names, "distance", "radial_velocity")[: 2 + len(units)]
    return ("x", "y", "z", "vx", "vy", "vz")[: 3 * len(units)]


def components(result: BaseCoordinateFrame, units: Sequence[u.UnitBase]) -> list[Array]:
    """Return the values of `component_names`, with NaN for any that is masked."""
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
    cls: type[BaseCoordinateFrame],
    units: Sequence[u.UnitBase],
    suffix: str,
    taken: Collection[str],
    declaration: Mapping[str, str],
    is_sexagesimal: bool = False,
    with_motion: bool = False,
) -> list[Header]:
    names = (*component_names(cls, units), *(_OF_MOTION if with_motion else ()))
    suffix = free_suffix(names, suffix, taken)
    angles = angles_of(cls)
    quantities = {}
    if angles.quantities and cls not in CARTESIAN_EQUATORS:
        quantities = dict(zip(angles.names, angles.quantities, strict=True))
    headers = []
    for name in names:
        if name in _LENGTHS + _SPEEDS:
            unit = units[name in _SPEEDS]
        else:
            unit = _OF_MOTION[name][0] if name in _OF_MOTION else u.deg
        is_text = is_sexagesimal and name in angles.names
        quantity = quantities.get(name, name)
        header = result_header(
            name, quantity, suffix, "" if is_text else unit, declaration
        )
        if name.startswith("pm") and angles.quantities:
            ucd = UCDS[angles.quantities[name == "pmdec"]]
            header = header._replace(meta={**header.meta, "ucd": f"pos.pm;{ucd}"})
        headers.append(header)
    return headers


def result_header(
    name: str, quantity: str, suffix: str, unit: Any, declaration: Mapping[str, str]
) -> Header:
    ours = {"result": "true", "quantity": quantity, "group": suffix, **declaration}
    description = ours.pop("description")
    meta = {OURS: ours} | ({"ucd": UCDS[quantity]} if quantity in UCDS else {})
    return Header(
        f"{name}_{suffix}", str(unit), description, meta, "f" if unit else "U"
    )


def decimals_of(header: Header) -> int | None:
    """Return the decimals that one of our results has in csv."""
    quantity, unit = header.ours.get("quantity"), unit_of(header.unit)
    if "result" not in header.ours or header.kind != "f" or unit is None:
        return None
    if quantity in _OF_MOTION:
        return _OF_MOTION[quantity][2]
    if quantity in _LENGTHS:
        return DECIMALS.get(str(unit), 15)
    if quantity in _SPEEDS:
        return DECIMALS.get(str(unit * u.s), 15) + 3
    return 12 if unit == u.deg else None
