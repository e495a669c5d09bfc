"""The air between a site and the sky. The formula is astropy's."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import ITRS, AltAz, BaseRepresentation, EarthLocation
from astropy.time import Time

from .._input.wording import argument, caution

# AltAz's keywords, with the unit and the range of each.
AIR_KEYWORDS = {
    "pressure": (u.hPa, 0, 1200),
    "temperature": (u.deg_C, -100, 100),
    "relative_humidity": (u.one, 0, 1),
    "obswl": (u.um, 0.1, 1e7),
}
_LOWEST = 5 * u.deg
# Refraction depends on neither.
_ANYWHERE = {"location": EarthLocation.from_geodetic(0, 0), "obstime": Time("J2000")}


class Air(NamedTuple):
    """In the units of `AIR_KEYWORDS`, and with AltAz's defaults."""

    pressure: float
    temperature: float = 0.0
    relative_humidity: float = 0.0
    obswl: float = 1.0

    @classmethod
    def of(cls, attributes: Mapping[str, Any]) -> "Air | None":
        values = {}
        for name in attributes.keys() & AIR_KEYWORDS:
            unit, least, most = AIR_KEYWORDS[name]
            value = u.Quantity(attributes[name]).to_value(unit, u.temperature())
            if np.ndim(value) or not least <= value <= most:
                span = f"from {least:g} to {most:g} {unit}".strip()
                raise ValueError(f"{argument(name)} takes one value {span}")
            values[name] = float(value)
        if values and "pressure" not in values:
            raise ValueError(f"{argument(min(values))} needs {argument('pressure')}")
        return cls(**values) if values else None

    @classmethod
    def parse(cls, text: str) -> "Air":
        pressure, temperature, humidity, wavelength = map(float, text.split("/"))
        return cls(pressure, temperature, humidity, wavelength)

    def __str__(self) -> str:
        return "/".join(map(repr, self))

    def bend(self, data: BaseRepresentation, is_undone: bool) -> BaseRepresentation:
        """Return a horizontal direction with refraction, or else without it."""
        units = (unit for unit, _, _ in AIR_KEYWORDS.values())
        air = {
            name: x * unit
            for name, x, unit in zip(AIR_KEYWORDS, self, units, strict=True)
        }
        start, end = AltAz(**_ANYWHERE), AltAz(**_ANYWHERE, **air)
        if is_undone:
            start, end = end, start
        result = (
            start.realize_frame(data).transform_to(ITRS(**_ANYWHERE)).transform_to(end)
        )
        if self.pressure and np.any(result.alt < _LOWEST):
            caution("below 5° of altitude, astropy's refraction may be arcminutes off")
        return result.data
