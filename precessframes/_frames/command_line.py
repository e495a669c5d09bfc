"""A request as the command line that makes it."""

import shlex
from collections.abc import Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation

from .._input.wording import CommandWording
from .request import Request

_IN_ORDER = (
    *("proper_motion", "parallax", "radial_velocity", "epoch"),
    *("frame", "from_model", "from_equinox", "from_obstime", "to"),
    *("fixed_equinox", "equinox", "obstime", "scale", "precession_model"),
    *("location", "from_location"),
)
_UNITS = {
    "proper_motion": u.mas / u.yr,
    "parallax": u.mas,
    "radial_velocity": u.km / u.s,
}


def command_line(
    request: Request, start: Sequence[str], end: Sequence[str] = ()
) -> str:
    """Its frames must be names and its dates text. ``start`` gives the position."""
    values = {name: getattr(request, name) for name in _IN_ORDER} | dict(
        request.attributes
    )
    words = ["precessframes", "transform", *start]
    for name, value in values.items():
        if value is not None:
            words += [CommandWording().argument(name, None), *_words(name, value)]
    return shlex.join([*words, *end])


def _words(name: str, value: Any) -> list[str]:
    if isinstance(value, EarthLocation):
        lon, lat, height = value.ravel()[0].geodetic
        return [
            number(round(x, 10))
            for x in (lon.deg, lat.deg, round(height.to_value(u.m), 5))
        ]
    if name in _UNITS:
        return list(map(number, np.ravel(value.to_value(_UNITS[name]))))
    return [] if value is True else [str(value)]


def number(value: Any) -> str:
    return np.format_float_positional(
        float(np.ravel(value)[0]), 15, fractional=False, trim="-"
    )
