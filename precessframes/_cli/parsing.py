"""Dates and numbers as they are typed on a command line."""

import argparse
import math

from astropy.time import Time

from .._input.dates import parse_time

DATE_HELP = "such as 2026-12-20T21:30, JD2461394.5, J2026.5, B1875 or now"
_SCALE_HELP = "the time scale of dates (default: utc); epochs are always TT"


def add_scale_option(
    parser: argparse.ArgumentParser, flag: str = "--scale", help: str = _SCALE_HELP
) -> None:
    """Add the option that `read_date` takes its scale from."""
    scales = ("utc", "tai", "tt", "tdb")
    parser.add_argument(flag, dest="scale", type=str.lower, choices=scales, help=help)


def read_date(text: str, scale: str | None, option: str) -> Time:
    """Return the date that an option names."""
    if text.strip().lower() == "now":
        return Time.now()
    return parse_time(text, option, scale)


def read_number(text: str, meaning: str) -> float:
    """Return a finite number, which may have a decimal comma."""
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"cannot read {text.strip()!r} as {meaning}")
    return number
