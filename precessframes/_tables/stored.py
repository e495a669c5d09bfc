"""Our own declaration of a column, which names any frame with all its attributes.

It is a mapping of text in the column's metadata, so that every format but csv can hold
it. A stored SkyCoord is read by way of the same declaration.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    FK4,
    FK5,
    BaseCoordinateFrame,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
    SphericalRepresentation,
    UnitSphericalRepresentation,
    frame_transform_graph,
)
from astropy.time import Time

from .._astropy.frames import given_attributes
from .._dates.parsing import read_time
from .._frames.angles import angles_of
from .._frames.ends import CATALOGUES
from .._input.columns import shown
from .._transforms.star_motion import julian_years
from .source import OURS, Chunk, Header, Source, header_of
from .systems import System

_DATES = ("obstime", "equinox", "fixed_equinox")
_COLUMNS, _UNKNOWN = "columns ", "unknown"


class ColumnReference(NamedTuple):
    """The value of an attribute that each row has for itself."""

    names: tuple[str, ...]
    unit: str = ""
    scale: str = ""


def declaration_of(
    cls: type[BaseCoordinateFrame], attributes: Mapping[str, Any]
) -> dict[str, str]:
    """Return a frame's declaration. An array that no column holds is left open."""
    texts = {name: _as_text(x) for name, x in attributes.items() if x is not None}
    return {"frame": cls.name} | texts


def frame_attributes(frame: BaseCoordinateFrame) -> dict[str, Any]:
    usual = {"equinox": frame.equinox} if isinstance(frame, CATALOGUES) else {}
    if "precession_model" in frame.frame_attributes:
        usual["precession_model"] = frame.precession_model
    return usual | given_attributes(frame)


def _as_text(value: Any) -> str:
    if isinstance(value, ColumnReference):
        return _COLUMNS + json.dumps(value)
    if isinstance(value, str | bool | np.bool_):
        return str(value)
    if np.shape(value):
        return _UNKNOWN
    if isinstance(value, Time):
        return _date_as_text(value)
    if isinstance(value, EarthLocation):
        return " ".join(repr(float(x.to_value(u.m))) for x in value.geocentric)
    if isinstance(value, u.Quantity):
        return f"{float(value.value)!r} {value.unit}".strip()
    xyz = getattr(value, "xyz", None)
    return _UNKNOWN if xyz is None else f"{xyz.value.tolist()} {xyz.unit}"


def _date_as_text(date: Time) -> str:
    if date.format[1:5] == "year" and date.scale == "tt":
        year = date.byear if date.format.startswith("b") else date.jyear
        return f"{date.format[0].upper()}{round(float(year), 11)!r}"
    whole, fraction = divmod(float(date.jd1), 1)
    more, fraction = divmod(fraction + float(date.jd2), 1)
    digits = f"{min(fraction, 1 - 1e-16):.16f}"[1:].rstrip("0")
    return f"JD{whole + more:.0f}{digits} {date.scale.upper()}"


def _from_text(name: str, text: str) -> Any:
    if text.startswith(_COLUMNS):
        names, unit, scale = json.loads(text.removeprefix(_COLUMNS))
        return ColumnReference(tuple(names), unit, scale)
    if name in _DATES:
        return read_time(text, name)
    if name == "location":
        return EarthLocation.from_geocentric(*map(float, text.split()), unit=u.m)
    if text in ("True", "False"):
        return text == "True"
    return text if name == "precession_model" else u.Quantity(text)


def stored_system(header: Header) -> System | None:
    ours = header.ours
    if "frame" not in ours:
        return None
    cls = frame_transform_graph.lookup_name(str(ours["frame"]))
    if cls is None:
        return System(None, f"the frame {shown(ours['frame'])}")
    attributes, is_complete = {}, True
    for name in cls.frame_attributes.keys() & ours.keys():
        if isinstance(ours[name], str) and ours[name] == _UNKNOWN:
            is_complete = False
            if name not in ("obstime", "equinox") or cls in CATALOGUES:
                return System(None, f"{cls.__name__}, but not its {name}")
        elif isinstance(ours[name], str):
            try:
                attributes[name] = _from_text(name, ours[name])
            except (ValueError, TypeError):
                return System(None, f"the {name} {shown(ours[name])}")
        else:
            attributes[name] = ours[name]
    epoch = ours.get("epoch")
    return System(
        cls,
        cls.__name__,
        attributes,
        str(ours.get("label", "")),
        None if epoch is None else float(epoch),
        is_complete,
    )


def flattened(source: Source, for_writing: bool = False) -> Source:
    """Return a table with a column for each component in place of any SkyCoord."""
    if all(header.kind != "C" for header in source.headers):
        return source

    def columns_of(chunk: Chunk) -> Iterator[tuple[Header, Any]]:
        for header, column in zip(source.headers, chunk.columns, strict=True):
            if header.kind == "C":
                yield from _components(header.name, SkyCoord(column), for_writing)
            else:
                yield header, column

    headers = [header for header, _ in columns_of(source.peek())]
    chunks = (Chunk([y for _, y in columns_of(x)], x.lines) for x in source.chunks)
    return replace(source, headers=headers, chunks=chunks, table=None)


def _components(
    name: str, coord: SkyCoord, for_writing: bool
) -> Iterator[tuple[Header, Any]]:
    frame = coord.frame
    if not for_writing and coord.representation_type not in _PLAIN:
        coord = SkyCoord(coord, representation_type="spherical")
    parts = dict(coord.to_table().columns)
    attributes = frame_attributes(frame)
    for key in attributes.keys() & parts.keys():
        attributes[key] = ColumnReference((f"{name}.{key}",))
    ours: dict[str, Any] = {"group": name} | declaration_of(type(frame), attributes)
    if not for_writing:
        # In memory an attribute needs no text, and a date keeps its own ΔT.
        ours |= {key: x for key, x in attributes.items() if x is not None}
    quantities = _quantities(coord)
    is_dated = "obstime" in frame.frame_attributes and not isinstance(frame, FK4)
    has_epoch = not (
        is_dated or (isinstance(frame, FK4) and "obstime" not in attributes)
    )
    if has_epoch and coord.obstime is not None:
        ours.pop("obstime", None)
        quantities["obstime"] = "epoch"
        if "obstime" not in parts:
            ours["epoch"] = repr(float(julian_years(coord.obstime.ravel()[0])))
    if isinstance(frame, FK4 | FK5) and "equinox" not in parts:
        ours["label"] = _date_as_text(Time(frame.equinox.ravel()[0], copy=True))
    elif frame.name == "icrs":
        ours["label"] = "ICRS"
    for key, column in parts.items():
        meta = {OURS: ours | {"quantity": quantities[key]}} if key in quantities else {}
        values = column if isinstance(column, Time | EarthLocation) else _values(column)
        yield header_of(f"{name}.{key}", column)._replace(meta=meta), values


_PLAIN = (SphericalRepresentation, UnitSphericalRepresentation, CartesianRepresentation)
_RATES = {
    "d_lon_coslat": "pmra",
    "d_lon": "pmlon",
    "d_lat": "pmdec",
    "d_distance": "rv",
    **{f"d_{x}": f"v{x}" for x in "xyz"},
}


def _quantities(coord: SkyCoord) -> dict[str, str]:
    """Return the quantity of each of a coordinate's components."""
    angles = angles_of(type(coord.frame))
    first, second = angles.quantities or angles.names
    known = (
        {"lon": first, "lat": second} | {x: x for x in ("distance", *"xyz")} | _RATES
    )
    names = coord.get_representation_component_names()
    if coord.data.differentials:
        names |= coord.get_representation_component_names("s")
    return {name: known[part] for name, part in names.items() if part in known}


def _values(column: Any) -> Any:
    values = getattr(column, "value", column)
    if hasattr(values, "unmasked"):
        return np.ma.array(values.unmasked, mask=values.mask)
    return values if np.ma.isMaskedArray(values) else np.asarray(values)
