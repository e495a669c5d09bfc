"""A table's SkyCoord columns, as a declared column for each component."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.coordinates import (
    FK4,
    FK5,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.time import Time

from .._frames.angles import angles_of
from .._frames.spec import ColumnReference, FrameSpec, value_text
from .._transforms.star_motion import julian_years
from .column_info import ColumnInfo
from .source import Chunk, Header, Source, header_of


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
    if not for_writing and coord.representation_type not in _PLAIN:
        coord = SkyCoord(coord, representation_type="spherical")
    parts, quantities = dict(coord.to_table().columns), _quantities(coord)
    frame = FrameSpec.of(coord.frame).in_full()
    for key in frame.attributes.keys() & parts.keys():
        frame = frame.having(**{key: ColumnReference((f"{name}.{key}",))})
    epoch = None
    if _has_an_epoch(coord, frame):
        frame, quantities["obstime"] = frame.without("obstime"), "epoch"
        if "obstime" not in parts:
            epoch = float(julian_years(coord.obstime.ravel()[0]))
    info = ColumnInfo(
        group=name,
        frame_name=frame.name,
        frame=frame,
        is_complete=True,
        label=_label(frame),
        epoch=epoch,
    )
    for key, column in parts.items():
        header = header_of(f"{name}.{key}", column)._replace(meta={})
        if key in quantities:
            header = header.declaring(replace(info, quantity=quantities[key]))
        is_kept_whole = isinstance(column, Time | EarthLocation)
        yield header, column if is_kept_whole else _values(column)


def _has_an_epoch(coord: SkyCoord, frame: FrameSpec) -> bool:
    """Return whether an obstime is that of the stars, and no date of the frame."""
    if issubclass(frame.cls, FK4):
        return "obstime" in frame.attributes
    return coord.obstime is not None and "obstime" not in frame.cls.frame_attributes


def _label(frame: FrameSpec) -> str:
    equinox = frame.attributes.get("equinox")
    if issubclass(frame.cls, FK4 | FK5) and isinstance(equinox, Time):
        return value_text(equinox.ravel()[0])
    return "ICRS" if frame.cls.name == "icrs" else ""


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
