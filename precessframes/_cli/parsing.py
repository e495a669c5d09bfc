"""Dates and numbers as they are typed on a command line."""

import argparse
import math
import re
from typing import Any

import astropy.units as u
from astropy.coordinates import EarthLocation

from .._input.positions import LATITUDE, LONGITUDE, parse_angles
from .._input.wording import no_effect

_SCALE_HELP = "the time scale of dates (default: utc); epochs are in TT"
_EQUATORIAL_RADIUS = 6378.137 * u.km


class Once(argparse.Action):
    """Stores an option's value, and refuses a second, which would replace it."""

    def __call__(self, parser: Any, args: Any, value: Any, option: Any = None) -> None:
        given = vars(args).setdefault("options_given", set())
        if option and self.dest in given:
            name = self.option_strings[0]
            of_source = f"--from-{name[2:]}"
            advice = "give it once"
            if of_source in parser.format_usage():
                advice += f", and for that of the source, write {of_source}"
            parser.error(f"{name} was given twice; {advice}")
        given.add(self.dest)
        setattr(args, self.dest, self.const if self.nargs == 0 else value)


class FlagOnce(Once):
    def __init__(self, option_strings: list[str], dest: str, **more: Any) -> None:
        super().__init__(option_strings, dest, 0, const=True, default=False, **more)


def add_scale_option(parser: argparse.ArgumentParser) -> None:
    """Add the option that gives the time scale of dates."""
    scales = ("utc", "tai", "tt", "tdb", "ut1", "gps")
    parser.add_argument("--scale", type=str.lower, choices=scales, help=_SCALE_HELP)


def refuse_unused_scale(scale: str | None, dates: list[str | None]) -> None:
    """Refuse a ``--scale`` that applies to none of the dates that were typed."""
    has_own_scale = r"(?i)\s*(now|[jb] ?[-+]?[\d.]+( ?[a-z]+1?)?)\s*"
    if scale and all(re.fullmatch(has_own_scale, text) for text in dates if text):
        raise no_effect("scale", "it is for calendar dates and Julian dates")


def read_number(text: str, meaning: str) -> float:
    """Return a finite number, which may have a decimal comma."""
    text = text.strip()
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"cannot read {text!r} as {meaning}")
    if re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(
            f"the comma in {text}, {meaning}, may mark thousands or decimals; write "
            f"{text.replace(',', '')} or {text.replace(',', '.')}"
        )
    return number


def read_site(words: list[str] | None) -> EarthLocation | None:
    if not words:
        return None
    if (site := _geocentric_site(words)) is not None:
        return site
    lon, lat = parse_angles(words[:2], LONGITUDE, LATITUDE)
    text = words[2].removesuffix("m") if words[2:] else "0"
    height = read_number(text, "the site's height in metres")
    return EarthLocation.from_geodetic(lon, lat, height * u.m)


def _geocentric_site(words: list[str]) -> EarthLocation | None:
    """Return a site that is given as X, Y and Z, in metres or in km."""
    try:
        first, second, third = numbers = [float(word) for word in words]
    except ValueError:
        return None
    has_decimals = all(re.search(r"\.\d{3}", word) for word in words[1:])
    if has_decimals and second >= 0 and abs(math.hypot(second, third) - 0.999) < 0.004:
        x, y = math.cos(math.radians(first)), math.sin(math.radians(first))
        vector = _EQUATORIAL_RADIUS * [second * x, second * y, third]
        raise ValueError(
            "that site is like the Minor Planet Center's longitude and parallax "
            "constants, which are not read; for those, write the site as "
            + " ".join(f"{x:.0f}" for x in vector.to_value(u.m))
            + ", and for a latitude and a height, round the height"
        )
    if abs(first) <= 360 and abs(second) <= 90 and not 6.3e6 < abs(third) < 6.4e6:
        return None
    for unit in (u.m, u.km):
        if abs(math.hypot(*numbers) * unit / _EQUATORIAL_RADIUS - 1) < 0.01:
            return EarthLocation.from_geocentric(*numbers, unit=unit)
    return None
