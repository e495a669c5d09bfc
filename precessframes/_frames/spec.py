"""The one description of a frame: its class, its attributes and its origin."""

import json
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    FK4,
    FK5,
    GCRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    EarthLocation,
    FK4NoETerms,
    frame_transform_graph,
)
from astropy.time import Time

from .._astrometry.origin import site_of
from .._astropy.frames import given_attributes
from .._astropy.times import no_dubious_year
from .._dates.delta_t import mjd_of
from .._dates.historical import own_delta_t
from .._dates.leap_seconds import FIRST_UTC_DAY
from .._dates.parsing import parse_time, read_time
from .._dates.scales import same_instants
from .._input.columns import shown
from .._theories.registry import get_model
from .base import DECLARED
from .refraction import Air

DATE_NAMES = ("obstime", "equinox", "fixed_equinox")
# astropy's catalogue frames, which have an equinox of their own and take no date.
CATALOGUES = (FK4, FK4NoETerms, FK5)
# The text of an array that no column holds.
UNKNOWN = "unknown"
EARTH = "EARTH"
# Days. A Besselian and a Julian epoch of one year are so close.
SAME_EQUINOX = 2
# Days. A date that was written to the microsecond is the same date.
_SAME_DATE = 1e-11
_COLUMNS, _DELTA_T = "columns ", " delta_t="


class ColumnReference(NamedTuple):
    """The value of an attribute that each row has for itself."""

    names: tuple[str, ...]
    unit: str = ""
    scale: str = ""
    # The user's TT − UT1, in seconds.
    delta_t: float | None = None


@dataclass(frozen=True, eq=False)
class FrameSpec:
    """A frame, perhaps with some attributes left open. It prints as a line of text."""

    cls: type[BaseCoordinateFrame]
    attributes: Mapping[str, Any] = field(default_factory=dict)
    # The body or the site that the states are about, if the frame gives only the axes.
    origin: str = ""
    # The model of the program that uses the frame, where the user gives none.
    usual_model: str | None = None
    # What the user or the file called it.
    alias: str = ""
    # Whether that name means axes frozen at a date that is yet to be given.
    of_epoch: bool = False
    # Whether a position is a longitude, a latitude and a height on the ellipsoid.
    is_geodetic: bool = False
    # What refracts its directions, if anything does.
    air: Air | None = None

    @classmethod
    def of(cls, frame: BaseCoordinateFrame) -> "FrameSpec":
        return cls(type(frame), given_attributes(frame))

    @classmethod
    def parse(cls, text: str) -> "FrameSpec":
        name, *words = shlex.split(text) or [""]
        frame_class = frame_transform_graph.lookup_name(name.lower())
        if frame_class is None:
            raise ValueError(f"{shown(text)} does not start with the class of a frame")
        return cls(frame_class).with_words(words)

    def with_words(self, words: list[str]) -> "FrameSpec":
        """Return this frame with what follows its name in a line of text."""
        texts = dict(word.partition("=")[::2] for word in words)
        origin = origin_name(texts.pop("origin", self.origin))
        usual_model = texts.pop("usual_model", self.usual_model)
        air = Air.parse(texts.pop("air")) if "air" in texts else self.air
        if unknown := texts.keys() - self.cls.frame_attributes.keys():
            raise ValueError(f"{self.name} has no attribute {shown(min(unknown))}")
        known = {name: text for name, text in texts.items() if text != UNKNOWN}
        values = {name: parse_value(name, text) for name, text in known.items()}
        return replace(
            self.having(**values), origin=origin, usual_model=usual_model, air=air
        )

    def __str__(self) -> str:
        """Defaults are spelt out, so that the text means the same to any reader."""
        frame = self
        if self.usual_model and "precession_model" in self.cls.frame_attributes:
            frame = self.having(
                **{"precession_model": self.usual_model, **self.attributes}
            )
        return " ".join(
            [self.cls.__name__, *replace(frame.in_full(), usual_model=None).words()]
        )

    def words(self) -> list[str]:
        """Undo `with_words`."""
        values = {
            **self.attributes,
            "usual_model": self.usual_model,
            "origin": self.origin or None,
            "air": self.air and str(self.air),
        }
        return [
            f"{name}={shlex.quote(value_text(value))}"
            for name, value in values.items()
            if value is not None
        ]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FrameSpec):
            return NotImplemented
        first, second = self.without_defaults(), other.without_defaults()
        is_alike = first.attributes.keys() == second.attributes.keys()
        return (
            is_alike
            and (self.origin, self.air) == (other.origin, other.air)
            and first.agrees_with(second)
        )

    def __hash__(self) -> int:
        return hash((self.cls, self.origin))

    def agrees_with(self, other: "FrameSpec") -> bool:
        """Return whether the two are of one class, and alike in what both say."""
        return self.cls is other.cls and all(
            are_equal(name, self.attributes[name], other.attributes[name])
            for name in self.attributes.keys() & other.attributes.keys()
        )

    def having(self, **attributes: Any) -> "FrameSpec":
        return replace(self, attributes={**self.attributes, **attributes})

    def without(self, *names: str) -> "FrameSpec":
        kept = {name: x for name, x in self.attributes.items() if name not in names}
        return replace(self, attributes=kept)

    def in_full(self) -> "FrameSpec":
        """Spell out the defaults that a reader should not have to know."""
        names = ["precession_model"]
        if self.cls in CATALOGUES:
            names = ["equinox"]
        defaults = self.cls.get_frame_attr_defaults()
        values = {name: defaults[name] for name in names if name in defaults}
        given = {name: x for name, x in self.attributes.items() if x is not None}
        for name in given.keys() & DATE_NAMES:
            if isinstance(given[name], str):
                given[name] = read_time(given[name], name)
        return replace(self, attributes=values | given)

    def without_defaults(self) -> "FrameSpec":
        defaults = self.cls.get_frame_attr_defaults()
        idle = [
            name
            for name, value in self.attributes.items()
            if name not in self.date_names
            and not isinstance(value, ColumnReference)
            and are_equal(name, value, defaults[name])
        ]
        return self.without(*idle)

    def at(self, rows: Any, size: int) -> "FrameSpec":
        """Return the frame of some of a table's rows."""
        return self.having(**{k: at(x, rows, size) for k, x in self.attributes.items()})

    def frame(self) -> BaseCoordinateFrame:
        return self.cls(**self.attributes)

    @property
    def name(self) -> str:
        return self.alias or self.cls.__name__

    @property
    def is_of_earth(self) -> bool:
        if self.cls not in DECLARED:
            return self.cls is GCRS
        return DECLARED[self.cls].origin in ("apparent", "astrometric")

    @property
    def is_about_the_earth(self) -> bool:
        return self.origin in ("", EARTH)

    @property
    def date_names(self) -> set[str]:
        """The attributes that take the date of a transform."""
        if self.cls in CATALOGUES:
            return set()
        return self.cls.frame_attributes.keys() & {"obstime", "equinox"}

    @property
    def model(self) -> str:
        model = self.in_full().attributes.get("precession_model")
        return value_text(model) if model else ""

    @property
    def has_fixed_axes(self) -> bool:
        return self.is_frozen or self.cls.name in ("gcrs", "eme2000")

    @property
    def is_frozen(self) -> bool:
        return self.attributes.get("fixed_equinox") is not None

    @property
    def has_site(self) -> bool:
        location = self.attributes.get("location")
        if isinstance(location, EarthLocation):
            return site_of(location) is not None
        return location is not None

    def description(self) -> str:
        """Return the frame in words, for a person to read."""
        values, parts = self.in_full().attributes, [self.cls.__name__]
        if self.cls in CATALOGUES:
            return f"{parts[0]}, equinox {brief(values['equinox'])}"
        parts += [brief(values[x]) for x in ("obstime", "equinox") if x in values]
        if "precession_model" in values:
            parts.append(get_model(values["precession_model"]).name)
        if self.is_frozen:
            parts.append(f"axes of {brief(values['fixed_equinox'])}")
        if values.get("observed_pole"):
            parts.append("observed pole")
        if self.has_site:
            parts.append(f"from {brief(values['location'])}")
        if self.air:
            parts.append(f"refracted at {self.air.pressure:g} hPa")
        if self.origin and not (self.is_of_earth and self.is_about_the_earth):
            parts.append(f"about {self.origin}")
        return ", ".join(parts)


def origin_name(text: str) -> str:
    """Return a body's name, with one spelling for the Earth."""
    return EARTH if text.strip().upper() in (EARTH, "399") else text.strip()


def at(value: Any, rows: Any, size: int) -> Any:
    """Return the part for some rows, of a value that may have one for each."""
    return value[rows] if getattr(value, "shape", ()) == (size,) else value


def are_equal(attribute: str, first: Any, second: Any, loosely: bool = False) -> bool:
    """Return whether two values of an attribute mean the same.

    A column is equal to anything, since its rows are compared as they are read.
    """
    if first is None or second is None:
        return first is second
    if isinstance(first, ColumnReference) or isinstance(second, ColumnReference):
        return True
    if attribute == "precession_model":
        return first == second or get_model(first) == get_model(second)
    if attribute in DATE_NAMES:
        one, other = (read_time(x, attribute) for x in (first, second))
        are_years = one.format[1:5] == other.format[1:5] == "year"
        is_loose = loosely or (are_years and attribute != "obstime")
        return same_instants(one, other, SAME_EQUINOX if is_loose else _SAME_DATE)
    if isinstance(first, CartesianRepresentation):
        return bool(np.all(first.xyz.T == second.xyz.T))
    if isinstance(first, EarthLocation):
        apart = u.Quantity(first.geocentric) - u.Quantity(second.geocentric)
        return bool(np.all(abs(apart) < 1 * u.mm))
    return bool(np.all(first == second))


def value_text(value: Any) -> str:
    """Return an attribute as text that loses nothing."""
    if isinstance(value, ColumnReference) and not value.names:
        return UNKNOWN
    if isinstance(value, ColumnReference):
        return _COLUMNS + json.dumps(value if value.delta_t is not None else value[:3])
    if isinstance(value, str | bool | np.bool_):
        return str(value)
    if np.shape(value):
        return UNKNOWN
    if isinstance(value, Time):
        return _date_text(value)
    if isinstance(value, EarthLocation):
        return " ".join(repr(float(x.to_value(u.m))) for x in value.geocentric)
    if isinstance(value, u.Quantity):
        return f"{float(value.value)!r} {value.unit}".strip()
    if isinstance(value, CartesianRepresentation):
        return f"{value.xyz.value.tolist()} {value.xyz.unit}"
    return getattr(value, "name", str(value))


def _date_text(date: Time) -> str:
    delta_t = own_delta_t(date)
    if date.format[1:5] == "year" and date.scale == "tt" and delta_t is None:
        year = date.byear if date.format.startswith("b") else date.jyear
        return f"{date.format[0].upper()}{round(float(year), 11)!r}"
    whole, fraction = divmod(float(date.jd1), 1)
    more, fraction = divmod(fraction + float(date.jd2), 1)
    digits = f"{min(fraction, 1 - 1e-16):.16f}"[1:].rstrip("0").rstrip(".")
    text = f"JD{whole + more:.0f}{digits} {date.scale.upper()}"
    return text if delta_t is None else f"{text}{_DELTA_T}{float(delta_t)!r}"


def parse_value(name: str, text: str) -> Any:
    """Undo `value_text`."""
    if text.startswith(_COLUMNS):
        names, *rest = json.loads(text.removeprefix(_COLUMNS))
        return ColumnReference(tuple(names), *rest)
    if name in DATE_NAMES:
        date, _, delta_t = text.partition(_DELTA_T)
        if delta_t:
            return parse_time(date, delta_t=float(delta_t) * u.s)
        return read_time(date, name)
    if name == "location":
        return EarthLocation.from_geocentric(*map(float, text.split()), unit=u.m)
    if text in ("True", "False"):
        return text == "True"
    return text if name == "precession_model" else u.Quantity(text)


def brief(value: Any) -> str:
    """Return an attribute in a few words."""
    if isinstance(value, ColumnReference):
        if not value.names:
            return "each row's own date"
        return f"the column {shown(' '.join(value.names))}"
    if isinstance(value, EarthLocation):
        site = value.ravel()[0].geodetic
        return f"{site.lon.deg:.6f} {site.lat.deg:.6f} deg, {site.height.to(u.m):.1f}"
    if not isinstance(value, Time):
        return shown(value)
    if value.size != 1:
        return "each row's own date"
    date = value.ravel()[0]
    prefix = date.format.upper() if date.format in ("jd", "mjd") else ""
    is_ut1 = date.scale == "utc" and mjd_of(date) < FIRST_UTC_DAY
    with no_dubious_year():
        return f"{prefix}{date} {'UT1' if is_ut1 else date.scale.upper()}"
