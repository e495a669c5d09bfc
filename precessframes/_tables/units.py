"""Units as tables write them."""

import re
from functools import lru_cache

import astropy.units as u

from .._filters import ignoring
from .._input.columns import MOST_CHARACTERS

# Whole names of units, and what astropy calls them.
_UNIT_NAMES = {
    r"h|hrs?|hours?|hms|h+:m+(:s+(\.s+)?)?": "hourangle",
    r"d|deg|degs|degrees?|°|dms|[-+s]?d+:m+(:s+(\.s+)?)?": "deg",
    # The IMCCE's sexagesimal units, in the order in which astropy prints them.
    "h min s": "hourangle",
    "arcmin arcsec deg|deg arcmin arcsec": "deg",
    "rad|radians?": "rad",
    "feet": "ft",
    "ly|light[ -]?years?": "lyr",
    "parsecs?": "pc",
    # The first releases of Gaia wrote Angle[deg] and Angular Velocity[mas/year].
    r"[a-z ]+\[(.*)\]": r"\1",
    "km|m|au|k?pc|mas|arcsec|km/s|m/s|mas/yr|arcsec/yr": r"\g<0>",
    "mpc": "Mpc",
    "masyr": "mas/yr",
    "(km|m|ft)(?:per)?s": r"\1/s",
    "(.*)/sec": r"\1/s",
    "(.*)/(?:cy|cent(?:ury)?|100 ?yr?)": r"\1/hyr",
    "(.*)/(?:y|years?)": r"\1/yr",
}


@lru_cache(maxsize=256)
def unit_of(text: str) -> u.UnitBase | None:
    """Return the unit that a position or a motion is in, or None if it is not known."""
    text = text.strip(' "')
    for pattern, meant in _UNIT_NAMES.items():
        if found := re.fullmatch(pattern, text.lower()):
            text = found.expand(meant)
            break
    return plain_unit(re.sub("^sec/", "s/", text))


def plain_unit(text: str) -> u.UnitBase | None:
    """Return a unit as astropy reads it, in which h and d are times."""
    if len(text) > MOST_CHARACTERS:
        return None
    # To enable the imperial units would change them for every thread.
    if found := re.fullmatch(r"(ft|mi|nmi)\b *(?:/(.*))?", text):
        per = plain_unit(found[2]) if found[2] else u.one
        return per and getattr(u.imperial, found[1]) / per
    for style in ("generic", "cds", "fits", "vounit"):
        with ignoring():
            try:
                unit = u.Unit(text, format=style, parse_strict="raise")
            except (ValueError, ArithmeticError):
                continue
        # VOUnits take any word for a unit.
        if style != "vounit" or not text.isalpha():
            return unit
    return None


def unit_to_store(text: str) -> u.UnitBase | None:
    """Return a unit for a Table's column. One that is not known keeps its text."""
    if not text:
        return None
    known = plain_unit(text) or (None if ":" in text else unit_of(text))
    return known or u.UnrecognizedUnit(text)


def unit_text(unit: u.UnitBase) -> str:
    return str(unit).replace(" / ", "/")
