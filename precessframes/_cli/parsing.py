"""Dates and numbers as they are typed on a command line."""

import argparse
import math
import re
import warnings

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._dates.parsing import parse_time, read_time
from .._numerics.constants import Array

DATE_HELP = "such as 2026-12-20T21:30, JD2461394.5, J2026.5, B1875 or now"
_SCALE_HELP = "the time scale of dates (default: utc); epochs are in TT"


def note(text: str) -> None:
    """Have a line printed on standard error, once the command has succeeded."""
    warnings.warn(text, stacklevel=2)


def add_scale_option(
    parser: argparse.ArgumentParser, flag: str = "--scale", help: str = _SCALE_HELP
) -> None:
    """Add the option that `read_date` takes its scale from."""
    scales = ("utc", "tai", "tt", "tdb", "ut1", "gps")
    parser.add_argument(flag, dest="scale", type=str.lower, choices=scales, help=help)


def read_date(date: str | Time, args: argparse.Namespace, option: str) -> Time:
    """Return the date that an option names, as it was typed, or a table's dates."""
    if isinstance(date, Time):
        return date
    # Each is read once, so that "now" is one instant.
    if date not in args.dates_read:
        args.dates_read[date] = read_time(date, option, args.scale, delta_t_of(args))
    return args.dates_read[date]


def with_delta_t(date: Time, args: argparse.Namespace) -> Time:
    """Return a date that carries any ``--delta-t``."""
    seconds = delta_t_of(args)
    return date if seconds is None else parse_time(date, delta_t=seconds * u.s)


def delta_t_of(args: argparse.Namespace) -> Array | None:
    text = getattr(args, "delta_t", None)
    return np.asarray(read_number(text, "TT − UT1 in seconds")) if text else None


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
