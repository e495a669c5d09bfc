"""The two jobs on any table, which for an ephemeris go by its header."""

from dataclasses import replace

from astropy.coordinates import SkyCoord

from .._frames.request import Request
from .._input.wording import argument, note
from .coords import coord_of
from .ephemerides.coords import coord_of_ephemeris
from .ephemerides.layout import EPHEMERIS, ephemeris_of
from .ephemerides.transform import transformed_ephemeris
from .source import Source
from .transform import transformed

_NEEDED = {"segment", "date", "x", "y", "z"}


def _is_ephemeris(source: Source, request: Request) -> bool:
    """Naming the columns of the position overrides the header."""
    names = {header.name for header in source.headers}
    if ephemeris_of(source.meta) is None or not names >= _NEEDED:
        return False
    if "x" in request.columns and request.columns["x"].column:
        note(
            "the ephemeris's own frame and origin were not used, since "
            f"{argument('columns')} names its states"
        )
        return False
    return True


def transformed_table(source: Source, *requests: Request) -> Source:
    if _is_ephemeris(source, requests[0]):
        return transformed_ephemeris(source, requests)
    meta = source.meta
    if ephemeris_of(meta) is not None:
        meta = {key: x for key, x in meta.items() if key.lower() != EPHEMERIS}
    return transformed(replace(source, meta=meta), requests)


def coord_of_table(source: Source, request: Request) -> SkyCoord:
    is_ephemeris = _is_ephemeris(source, request)
    return (coord_of_ephemeris if is_ephemeris else coord_of)(source, request)
