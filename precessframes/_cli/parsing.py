"""Dates and numbers as they are typed on a command line."""

import argparse
import math
import re

import astropy.units as u
from astropy.coordinates import EarthLocation

from .._input.positions import LATITUDE, LONGITUDE, parse_angles
from .._input.wording import note

_SCALE_HELP = "the time scale of dates (default: utc); epochs are in TT"


def add_scale_option(
    parser: argparse.ArgumentParser, flag: str = "--scale", help: str = _SCALE_HELP
) -> None:
    """Add the option that gives the time scale of dates."""
    scales = ("utc", "tai", "tt", "tdb", "ut1", "gps")
    parser.add_argument(flag, dest="scale", type=str.lower, choices=scales, help=help)


def note_unused_scale(scale: str | None, dates: list[str | None]) -> None:
    """Report a ``--scale`` that applies to none of the dates that were typed."""
    has_own_scale = r"(?i)\s*(now|[jb] ?[-+]?[\d.]+( ?[a-z]+1?)?)\s*"
    if scale and all(re.fullmatch(has_own_scale, text) for text in dates if text):
        note("--scale had no effect: it is for calendar dates and Julian dates")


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
        note(
            f"{text}, {meaning}, was read as {number:g}, with a decimal comma; for "
            f"thousands write {text.replace(',', '')}"
        )
    return number


def read_site(words: list[str] | None) -> EarthLocation | None:
    if not words:
        return None
    lon, lat = parse_angles(words[:2], LONGITUDE, LATITUDE)
    text = words[2].removesuffix("m") if words[2:] else "0"
    height = read_number(text, "the site's height in metres")
    return EarthLocation.from_geodetic(lon, lat, height * u.m)
