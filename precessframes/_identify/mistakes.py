"""The mistakes that people make. Each is a row, with a function that repeats it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    CartesianRepresentation,
    EarthLocation,
    UnitSphericalRepresentation,
)
from astropy.time import Time

from .._frames.base import rotates_with_the_earth
from .._frames.names import find_frame
from .._theories.registry import DEFAULT_MODEL
from .._transforms.star_motion import Motion, is_a_catalogue_frame
from .conventions import Candidate, Choice, Reading
from .problem import Problem

# From the problem that was set to the one that was solved, or None if it cannot apply.
Repeat = Callable[[Problem, Time | None], Problem | None]
_RARITY = 2.5
_RADIAN = np.degrees(1.0)


def _in_frame(problem: Problem, name: str, dates: Time | None) -> Problem:
    frame = find_frame(name)
    has_model = "precession_model" in frame.cls.frame_attributes
    data = problem.converted(
        Candidate(frame, DEFAULT_MODEL if has_model else None), dates
    ).coord.data
    if problem.unit is None:
        data = data.represent_as(UnitSphericalRepresentation)
    return replace(problem, source=frame, data=data, motion=Motion())


def _turned_from(
    place: str | None, axes: str, problem: Problem, dates: Time | None
) -> Problem | None:
    """Take one place for another, whose equinox is that of the sidereal time used."""
    if rotates_with_the_earth(problem.source.cls) or (
        place is None and problem.source.cls is find_frame(axes).cls
    ):
        return None
    if problem.unit is not None and place in ("true", "mean"):
        return None
    if place is not None:
        problem = _in_frame(problem, place, dates)
    source = find_frame(axes)
    if problem.unit is None:
        source = source.having(location=problem.location)
    return replace(problem, source=source, motion=Motion())


def _as_of_date(problem: Problem, _: Time | None) -> Problem | None:
    if problem.source.date_names and not problem.source.has_fixed_axes:
        return None
    return replace(problem, source=find_frame("TOD"), motion=Motion())


def _as_of_j2000(problem: Problem, _: Time | None) -> Problem | None:
    source = problem.source
    if (
        not source.date_names
        or source.has_fixed_axes
        or rotates_with_the_earth(source.cls)
    ):
        return None
    return replace(
        problem, source=find_frame("ICRS" if problem.unit is None else "GCRF")
    )


def _with_angles(
    change: Callable[..., tuple], problem: Problem, _: Time | None
) -> Problem | None:
    if problem.unit is not None or not is_a_catalogue_frame(problem.source.cls):
        return None
    lon, lat = np.radians(change(problem.data.lon.deg, problem.data.lat.deg))
    vectors = CartesianRepresentation(
        np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    )
    return replace(problem, data=vectors.represent_as(UnitSphericalRepresentation))


def _with_site(
    change: Callable[..., tuple], problem: Problem, _: Time | None
) -> Problem | None:
    if problem.location is None:
        return None
    lon, lat, height = problem.location.geodetic
    lon, lat = change(lon.deg, lat.deg)
    if np.any(np.abs(lat) > 90):
        return None
    return replace(problem, location=EarthLocation.from_geodetic(lon, lat, height))


def _geocentric(lon: float, lat: float) -> tuple[float, float]:
    return lon, np.degrees(np.arctan(0.99330562 * np.tan(np.radians(lat))))


def _seen_from(radius: float, problem: Problem, dates: Time | None) -> Problem | None:
    """Keep the horizon's axes, but put the site on a sphere of some km."""
    if problem.unit is None or problem.location is None:
        return None
    lon, lat, height = problem.location.geodetic
    up = UnitSphericalRepresentation(lon, lat).to_cartesian()
    shift = CartesianRepresentation(*problem.location.geocentric) - up * (
        radius * u.km + height * bool(radius)
    )
    fixed = _in_frame(problem, "ITRF", dates)
    return replace(fixed, data=fixed.data.to_cartesian() + shift)


def _mistake(field: str, value: object, words: str, remedy: str) -> Choice:
    return Choice(field, value, words, _RARITY, remedy)


_PRECESS = "take the position to the true equator and equinox of date first"
_APPARENT_TIME = "use apparent sidereal time with a place of the true equinox"
# These go with the Earth's rotation.
OF_THE_ROTATION = tuple(
    _mistake("place", partial(_turned_from, place, axes), words, remedy)
    for place, axes, words, remedy in (
        (
            None,
            "TEME",
            "the J2000 position used as of date (mean sidereal time alone, with no "
            "precession)",
            _PRECESS,
        ),
        (
            None,
            "TOD",
            "the J2000 position used as of date (apparent sidereal time alone, with no "
            "precession)",
            _PRECESS,
        ),
        (
            None,
            "CIRS",
            "the Earth's rotation angle alone, with no precession",
            _PRECESS,
        ),
        ("TOD", "TEME", "mean sidereal time for apparent", _APPARENT_TIME),
        ("TOD", "CIRS", "the Earth's rotation angle for sidereal time", _APPARENT_TIME),
        ("true", "TOD", "no aberration", "start from the apparent place"),
        ("MOD", "TEME", "no nutation", "add nutation, and use apparent sidereal time"),
        (
            "mean",
            "TEME",
            "no nutation and no aberration",
            "start from the apparent place",
        ),
    )
)
OF_THE_SITE = (
    _mistake(
        "site",
        partial(_with_site, lambda lon, lat: (-lon, lat)),
        "the sign of the longitude reversed",
        "count the longitude as the other program does; ours is positive to the east",
    ),
    _mistake(
        "site",
        partial(_with_site, _geocentric),
        "geocentric latitude for geodetic",
        "use the geodetic latitude",
    ),
    _mistake(
        "site",
        partial(_seen_from, 0.0),
        "the geocentre for the site",
        "subtract the site's position before taking the angles",
    ),
    _mistake(
        "site",
        partial(_seen_from, 6378.137),
        "the site on a sphere, as if its latitude were geocentric",
        "put the site on the WGS84 ellipsoid",
    ),
    _mistake(
        "site",
        partial(_with_site, lambda lon, lat: (lat, lon)),
        "the site's longitude and latitude swapped",
        "check the order of the site's two angles",
    ),
)
OF_THE_SOURCE = (
    _mistake(
        "place",
        _as_of_date,
        "the J2000 position used as of date",
        "name its frame as J2000",
    ),
    _mistake(
        "place",
        _as_of_j2000,
        "the position of date used as one of J2000",
        "name its frame of date",
    ),
    _mistake(
        "place",
        partial(_with_angles, lambda lon, lat: (lat, lon)),
        "the source's two angles swapped",
        "check their order",
    ),
    _mistake(
        "place",
        partial(_with_angles, lambda lon, lat: (lon * _RADIAN, lat * _RADIAN)),
        "the source's degrees taken as radians",
        "give the other program radians",
    ),
    _mistake(
        "place",
        partial(_with_angles, lambda lon, lat: (lon / 15, lat)),
        "the source's hours taken as degrees",
        "multiply the right ascension by 15",
    ),
)
INVERSE = _mistake("is_inverse", True, "the inverse rotation", "transpose the matrix")
NO_SPIN = _mistake(
    "has_no_spin",
    True,
    "the velocity rotated without the Earth's spin",
    "include the term ω × r in the velocity",
)
_ORDER = "check the order of the two angles"
READINGS = (
    _mistake(
        "reading", Reading(1.0, is_swapped=True), "the two angles swapped", _ORDER
    ),
    _mistake(
        "reading",
        Reading(15.0, is_swapped=True),
        "the two angles swapped, and one in hours",
        _ORDER,
    ),
    _mistake(
        "reading",
        Reading(_RADIAN, 0.0, _RADIAN),
        "the angles in radians",
        "convert them to degrees",
    ),
    _mistake(
        "reading",
        Reading(_RADIAN, 0.0, _RADIAN, True),
        "the two angles swapped, and in radians",
        _ORDER,
    )._replace(rarity=2 * _RARITY),
)
_ZONES = (*range(1, 15), 3.5, 4.5, 5.5, 5.75, 6.5, 9.5, 10.5, 24)


def clock(seconds: float, is_fitted: bool = False) -> Choice:
    size = f"{abs(seconds):.6g} s" if is_fitted else f"{abs(seconds) / 3600:g} h"
    words = f"the clock {size} {'ahead' if seconds > 0 else 'behind'}"
    remedy = "give the date in UTC, and not in a time zone"
    if is_fitted:
        words, remedy = f"{words}, by a fit", "check the clock and its time scale"
    return Choice("clock", seconds, words, _RARITY + 1, remedy, is_fitted)


TIME_ZONES = tuple(clock(3600.0 * sign * hours) for hours in _ZONES for sign in (1, -1))


def refraction(pressure: float) -> Choice:
    words = f"refraction, at about {pressure:.0f} hPa"
    return Choice("refraction", round(pressure, 3), words, is_fitted=True)
