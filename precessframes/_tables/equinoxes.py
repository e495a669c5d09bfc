"""The one grammar of equinoxes and epochs, in names, cells and metadata."""

import re

from .._numerics.constants import B1850, TROPICAL_CENTURY

# 1950, B1950.0, J2026.5 or E2000.
YEAR = r"[jbe]\d{4}(?:\.\d*)?|(?:1[6-9]|2[01])\d\d(?:\.\d*)?"
EQUINOX = rf"icrs|icrf|fk[45]|{YEAR}"
# As in FITS, a bare year before this one is Besselian.
_FIRST_JULIAN_YEAR = 1984
_LONGEST = 40
# Julian years: a day.
SAME_EPOCH = 0.003
# Those of Hipparcos and Gaia, which no catalogue has for its equinox.
SPACE_EPOCHS = (1991.25, 2015.0, 2015.5, 2016.0)


def equinox_name(text: object) -> str | None:
    """Return ICRS or a name such as B1950, or None if the text is no equinox."""
    name = str(text).strip("()[] ").upper()
    if len(name) > _LONGEST or not re.fullmatch(
        rf"(?i){EQUINOX}|\d{{4}}(\.\d*)?", name
    ):
        return None
    name = {"FK4": "B1950", "FK5": "J2000", "ICRF": "ICRS"}.get(name, name)
    if name[0] in "BJI":
        return name
    year = name.removeprefix("E")
    return f"{'B' if float(year) < _FIRST_JULIAN_YEAR else 'J'}{year}"


def julian_year(text: object, is_besselian: bool = False) -> float | None:
    """Return an epoch such as J2016, B1950 or 1991.25 as a Julian year."""
    name = equinox_name(text)
    if name is None or name == "ICRS":
        return None
    letter = str(text).strip().upper()[0]
    if letter == "B" or (is_besselian and letter != "J"):
        return from_besselian(float(name[1:]))
    return float(name[1:])


def from_besselian(year: float) -> float:
    return 2000 + 100 * B1850 + (year - 1850) * TROPICAL_CENTURY
