"""What the headers of a table say: which column is which, in what unit and frame."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import astropy.units as u

from ..._dates.spellings import SCALE_NAMES


class Header(NamedTuple):
    """A column's name, and what the file says of it elsewhere."""

    name: str
    unit: str = ""
    # Such as ICRS or B1950; for dates, the time scale.
    system: str = ""


class Field(NamedTuple):
    """The column that holds one quantity, or the columns of its parts."""

    indices: tuple[int, ...]
    unit: str = ""
    system: str = ""
    # Of several that would serve, the lowest is meant.
    rank: int = 0
    # As it is quoted to the user, and as --columns would take it.
    header: str = ""
    name: str = ""


_ANGLE = "deg(?:rees?)?|rad|hours?|hrs?|hms|dms|[dh]"
_LENGTH = "km|m|au|ft|pc"
_SPEED = "(?:km|m|ft)(?:per)?s"
_POSITION, _VELOCITY = "pos(?:ition)?|r", "vel(?:ocity)?|v"
# The usual names of each quantity, in letters and digits, and any unit at their end.
QUANTITIES = {
    "ra": ("ra|rightascension|alpha", _ANGLE),
    "dec": ("dec?|decl(?:ination)?|delta", _ANGLE),
    "ha": ("ha|hourangle", _ANGLE),
    "l": ("l|lii|g(?:al(?:actic)?)?lon(?:gitude|g)?", _ANGLE),
    "b": ("b|bii|g(?:al(?:actic)?)?lat(?:itude)?", _ANGLE),
    "elon": ("e(?:cl(?:iptic)?)?lon(?:gitude|g)?|lambda", _ANGLE),
    "elat": ("e(?:cl(?:iptic)?)?lat(?:itude)?|beta", _ANGLE),
    "lon": ("lon(?:gitude|g)?", _ANGLE),
    "lat": ("lat(?:itude)?", _ANGLE),
    "az": ("az(?:imuth)?", _ANGLE),
    "alt": ("alt(?:itude)?|el(?:ev(?:ation)?)?|height", _ANGLE),
    **{x: (f"(?:{_POSITION})?{x}|{x}(?:{_POSITION})", _LENGTH) for x in "xyz"},
    **{f"v{x}": (f"(?:{_VELOCITY}){x}|{x}(?:dot|{_VELOCITY})", _SPEED) for x in "xyz"},
    "pmra": ("(?:pm|mu)(?:ra|alpha)(?:cosdec)?", "mas(?:yr)?"),
    "pmdec": ("(?:pm|mu)(?:dec?|delta)", "mas(?:yr)?"),
    "parallax": ("parallax|plx(?:value)?|pax", "mas|arcsec"),
    "rv": ("rv|radialvelocity|radvel|vrad", _SPEED),
    "epoch": ("(?:ref)?epoch", "yr"),
    "equinox": ("equinox", "yr"),
}
_SYSTEM = r"icrs|icrf|fk[45]|[jbe]?(?:1[6-9]|2[01])\d\d(?:\.\d+)?"
# Time scales that we lack are here too, so that they are refused and not passed over.
_SCALE = "|".join([*SCALE_NAMES, "a1|bdt|gst|glonass|local|l[ms]?t|epsec"])
_DATES = (
    "(?:date|time)obs|obs(?:date|time)",
    "datetime|timestamp|gregorian|calendardate|",
    "date",
    "time|epoch",
    "(?P<count>m?jd|(?:modified)?juliandate)(?:obs)?",
    "(?P<gmat>modjulian)",
)

_UNITS = {
    "h|hrs?|hours?|hms|h+:m+(:s+(\\.s+)?)?": "hourangle",
    "d|degs|degrees|°|dms|[-+s]?d+:m+(:s+(\\.s+)?)?": "deg",
    "radians": "rad",
    "feet": "ft",
    "masyr": "mas/yr",
    "(km|m|ft)(?:per)?s": "\\1/s",
    "(.*)/sec": "\\1/s",
}


def unit_of(text: str) -> u.UnitBase | None:
    """Return the unit that a header means, or None if it is not known."""
    text = text.strip(' "')
    for pattern, meant in _UNITS.items():
        if found := re.fullmatch(pattern, text.lower()):
            text = found.expand(meant)
    for style in ("generic", "cds", "fits"):
        with u.imperial.enable():
            unit = u.Unit(text, format=style, parse_strict="silent")
        if not isinstance(unit, u.UnrecognizedUnit):
            return unit
    return None


def _keys(name: str) -> tuple[list[str], list[str]]:
    """Return a name's letters and digits, with and without a prefix, and brackets."""
    name, brackets = name.lower()[:200], r"[(\[{]([^)\]}]*)[)\]}]"
    bare = re.sub(r"^dec?-(?=\d*$)", "design", re.sub(brackets, "", name).strip())
    # A point between digits belongs to an equinox.
    tail = re.split(r"\.(?=[a-z])", bare)[-1]
    keys = [re.sub(r"[^a-z0-9.]|(?<!\d)\.|\.(?!\d)", "", x) for x in (bare, tail)]
    return keys, [word.strip() for word in re.findall(brackets, name)]


def fields_of(headers: Sequence[Header], quantity: str, frame: str = "") -> list[Field]:
    """Return the columns whose headers name a quantity.

    A header may end in an equinox, or in the name ``frame``, as our own results do.
    """
    names, units = QUANTITIES[quantity]
    own = re.escape(_keys(frame)[0][0])
    pattern = re.compile(
        f"(?P<before>icrs|[jb]\\d{{4}})?(?:{names})(?P<unit>{units})?"
        f"(?P<system>{_SYSTEM}|{own})?(?P<last_unit>{units})?"
    )
    fields = []
    for index, header in enumerate(headers):
        keys, brackets = _keys(header.name)
        if found := pattern.fullmatch(keys[0]) or pattern.fullmatch(keys[1]):
            systems = [x for x in brackets if re.fullmatch(_SYSTEM, x)]
            others = [x for x in brackets if x not in systems]
            unit = (
                header.unit or " ".join(others) or found["unit"] or found["last_unit"]
            )
            system = found["system"] or found["before"] or "".join(systems[:1])
            parts = _parts(headers, index, found) if quantity in ("ra", "dec") else ()
            # VizieR starts the names of what it has computed with an underscore.
            rank = 10 * header.name.startswith("_")
            if system == own and own:
                rank -= 5
            fields.append(
                Field(parts or (index,), unit or "", system or header.system, rank)
            )
    return fields


def _parts(
    headers: Sequence[Header], index: int, found: re.Match[str]
) -> tuple[int, ...]:
    """Return the columns from RAh to RAs or from DE- to DEs, as the CDS has them."""
    if found["unit"] not in ("h", "d"):
        return ()
    keys = [_keys(header.name)[0][0] for header in headers]
    before, after = (
        found.string[: found.start("unit")],
        found.string[found.end("unit") :],
    )
    sign, minutes, seconds = (f"{before}{x}{after}" for x in ("sign", "m", "s"))
    if minutes not in keys:
        return ()
    wanted = (sign, keys[index], minutes, seconds)
    return tuple(keys.index(key) for key in wanted if key in keys)


def date_fields(headers: Sequence[Header]) -> list[Field]:
    """Return the columns of dates. A unit is jd, mjd or modjulian, or is unknown."""
    fields = []
    for index, header in enumerate(headers):
        keys, brackets = _keys(header.name)
        for rank, names in enumerate(_DATES):
            pattern = f"(?P<before>{_SCALE})?(?:{names})(?P<after>{_SCALE})?"
            found = re.fullmatch(pattern, keys[0]) or re.fullmatch(pattern, keys[1])
            # A column z is no time in Zulu.
            if found and found[0] not in ("", "z", "et", "tt", "a1", "lt"):
                said = found.groupdict()
                words = [said["before"], said["after"], header.system, *brackets]
                words = [x.lower() for x in (*words, header.unit) if x]
                unit = said.get("count") or said.get("gmat") or ""
                unit = unit.replace("modified", "m").replace("juliandate", "jd")
                unit = next((x for x in words if x in ("jd", "mjd")), unit)
                # What is neither a count nor a hint of the spelling must be a scale.
                hint = r"m?jd|d|days?|iso.*|.*(yy|hh).*"
                scales = [x for x in words if not re.fullmatch(hint, x)]
                fields.append(Field((index,), unit, "".join(scales[:1]), rank))
                break
    return fields


def names_a_position(cells: Sequence[str], frame: str) -> bool:
    """Return whether these could be the headers of a table of positions or states."""
    headers = [Header(cell) for cell in cells if re.search("[A-Za-z]", cell)]
    groups = ("ra dec", "l b", "elon elat", "lon lat", "az alt", "ha dec", "x y z")
    return len(headers) > 1 and any(
        all(fields_of(headers, x, frame) for x in group.split()) for group in groups
    )
