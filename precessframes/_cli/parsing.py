"""Dates and positions as they are typed on a command line."""

import argparse
import math
import re
import warnings
from collections.abc import Sequence

import astropy.units as u
from astropy.coordinates import Angle
from astropy.time import Time

from .._dates import parse_time

DATE_HELP = "ISO text, an epoch such as J2026.5 or B1875, or 'now'"


def add_scale_option(parser: argparse.ArgumentParser) -> None:
    """Add the option that `read_date` takes its scale from."""
    parser.add_argument(
        "--scale",
        default="utc",
        type=str.lower,
        choices=("utc", "tai", "tt", "tdb"),
        help="the time scale of ISO dates (default: utc); epochs are always TT",
    )


def read_date(text: str, scale: str, option: str) -> Time:
    """Return the date that an option names."""
    text = text.strip()
    if text.lower() == "now":
        return Time.now()
    try:
        return Time(text, scale="tt" if text[:1] in "JBjb" else scale)
    except ValueError:
        return parse_time(text, option)


def read_position(words: Sequence[str]) -> tuple[Angle, Angle]:
    """Return right ascension and declination from two words, or six, or one string."""
    if len(words) != 2:
        parts = " ".join(words).replace(",", " ").split()
        if len(parts) not in (2, 6):
            raise ValueError(
                f"cannot read {' '.join(parts)!r} as a right ascension and a "
                "declination, such as 06:45:08.9 -16:42:58 or 101.287 -16.716"
            )
        words = [" ".join(parts[: len(parts) // 2]), " ".join(parts[len(parts) // 2 :])]
    ra = _read_angle(words[0], u.hourangle, "right ascension")
    dec = _read_angle(words[1], u.deg, "declination")
    if not 0 <= ra.deg <= 360:
        raise ValueError(
            f"the right ascension {words[0].strip()} is not in 0 to 24h or 360d"
        )
    if abs(dec.deg) > 90:
        raise ValueError(
            f"the declination {words[1].strip()} is not in -90 to 90 degrees"
        )
    return ra, dec


def _read_angle(text: str, sexagesimal_unit: u.UnitBase, name: str) -> Angle:
    text = text.strip(" ,").replace("−", "-").replace("–", "-")
    try:
        with warnings.catch_warnings():
            # astropy only warns about a 60 in the minutes or seconds.
            warnings.simplefilter("error")
            if re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", text):
                angle = Angle(float(text), u.deg)
            else:
                angle = Angle(text, sexagesimal_unit)
        if math.isfinite(angle.deg):
            return angle
    except (ValueError, Warning, u.UnitsError):
        pass
    raise ValueError(f"cannot read {text!r} as a {name}")
