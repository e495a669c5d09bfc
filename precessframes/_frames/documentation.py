"""A frame's signature and its list of parameters, from its declaration."""

from inspect import Parameter, Signature
from typing import Any

from astropy.coordinates import BaseCoordinateFrame, BaseEclipticFrame, BaseRADecFrame

from .._docstrings import SHARED, entry, filled
from .components import BaseAzAltFrame, BaseCartesianFrame, BaseHADecFrame

_DATE = "`~astropy.time.Time`, datetime or str, optional"
_QUANTITY = "`~astropy.units.Quantity`, optional"
_SITE = "`~astropy.coordinates.EarthLocation`"


def _spherical(lon: str, lat: str, meaning: str) -> dict[str, str]:
    return {
        f"{lon}, {lat}": meaning,
        "distance": "The distance from the origin. Without it the source is taken as "
        "infinitely far.",
        f"pm_{lon}_cos{lat}, pm_{lat}": "The rates of the two angles, the first of "
        f"them multiplied by cos(``{lat}``).",
        "radial_velocity": "The rate of the distance.",
    }


_COMPONENTS = {
    BaseRADecFrame: _spherical("ra", "dec", "The right ascension and the declination."),
    BaseEclipticFrame: _spherical("lon", "lat", "The ecliptic longitude and latitude."),
    BaseAzAltFrame: _spherical(
        "az",
        "alt",
        "The azimuth, from north through east, and the altitude above the horizon of "
        "the WGS84 ellipsoid.",
    ),
    BaseHADecFrame: _spherical(
        "ha",
        "dec",
        "The hour angle, which runs westward from −180° to 180°, and the declination.",
    ),
    BaseCartesianFrame: {
        "x, y, z": "The position.",
        "v_x, v_y, v_z": "The velocity: the rate of the position in these axes.",
    },
}
_DATA = entry(
    "*data",
    "`~astropy.coordinates.BaseRepresentation` or `~astropy.units.Quantity`",
    "A representation, or the components of the position in order. Leave out all "
    "positions to make a frame to transform to.",
)
# In the order of the signature. None is for those whose text comes from elsewhere.
_ATTRIBUTES = {
    "equinox": entry("equinox", _DATE, "The date of the axes. The default is J2000."),
    "obstime": entry(
        "obstime", _DATE, "The time of observation. The default is J2000."
    ),
    "location": entry(
        "location",
        f"{_SITE}, optional",
        "The observer's site, which is placed with UT1 and polar motion from astropy's "
        "``earth_orientation_table``. The default is the geocentre.",
    ),
    "fixed_equinox": entry(
        "fixed_equinox",
        _DATE,
        "A date at which to freeze the axes. With None, the default, they follow "
        "``obstime``, and velocities include their rotation.",
    ),
    "precession_model": None,
    "observed_pole": SHARED["pole"],
    "pole_dpsi": None,
    "pole_deps": None,
}
_NEEDED_SITE = entry("location", _SITE, "The observer's site, which a transform needs.")
_DEFAULTS = {
    "equinox": "J2000",
    "obstime": "J2000",
    "precession_model": "IAU2006",
    "observed_pole": False,
    "pole_dpsi": 0,
    "pole_deps": 0,
    "copy": True,
}
_OF_EVERY_FRAME = {
    "representation_type, differential_type": (
        "str or class, optional",
        'Other kinds of components, such as ``"cartesian"`` or ``"spherical"``, as for '
        "any astropy frame.",
    ),
    "copy": ("bool, optional", "Whether to copy the positions. The default is True."),
}


class FrameSignature:
    """Gives `inspect.signature` the keywords that astropy hides in ``**kwargs``."""

    def __get__(self, instance: Any, cls: type[BaseCoordinateFrame]) -> Signature:
        groups = [*_components(cls), *_attributes(cls), *_OF_EVERY_FRAME]
        keywords = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=_DEFAULTS.get(name))
            for name in ", ".join(groups).split(", ")
        ]
        return Signature([Parameter("data", Parameter.VAR_POSITIONAL), *keywords])


def with_parameters(cls: type[BaseCoordinateFrame], needs: str) -> str | None:
    """Return a frame's docstring, with ``{parameters}`` filled in."""
    model = "A model" if needs == "precession" else f"A model that has a {needs}"
    attributes = _ATTRIBUTES | {
        "precession_model": entry(
            "precession_model",
            "str or `Model`, optional",
            f'{model}, or its name. The default is ``"IAU2006"``.',
        )
    }
    if "location" in cls.frame_attributes and cls.location.default is None:
        attributes["location"] = _NEEDED_SITE
    entries = [
        _DATA,
        *(entry(names, _QUANTITY, text) for names, text in _components(cls).items()),
        *(attributes[name] for name in _attributes(cls)),
        *(entry(names, *text) for names, text in _OF_EVERY_FRAME.items()),
    ]
    return filled(cls.__doc__, {"parameters": "\n".join(filter(None, entries))})


def _components(cls: type) -> dict[str, str]:
    return next((x for base, x in _COMPONENTS.items() if issubclass(cls, base)), {})


def _attributes(cls: type[BaseCoordinateFrame]) -> list[str]:
    known = [name for name in _ATTRIBUTES if name in cls.frame_attributes]
    return known + [name for name in cls.frame_attributes if name not in known]
