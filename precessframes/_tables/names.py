"""What a column's name says: its quantity, its unit, and its frame or time scale."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .._dates.formats import SCALE_NAMES
from .._frames.names import named_frame
from .equinoxes import EQUINOX

POSITION, VELOCITY = ("x", "y", "z"), ("vx", "vy", "vz")
# The quantities that make up a position, in each kind of frame.
POSITIONS = (
    *(("ra", "dec"), ("radec",), ("l", "b"), ("elon", "elat"), ("sgl", "sgb")),
    *(("lon", "lat"), ("az", "alt"), ("ha", "dec"), POSITION),
)


class Name(NamedTuple):
    quantity: str
    unit: str = ""
    # An equinox or a frame, as in RAJ2000 and ra_JNow; for dates, the time scale.
    label: str = ""
    # The suffix that the columns of one of our results share, as JNow or JNow_2.
    group: str = ""
    # Of several names for dates, the lowest is meant.
    rank: int = 0
    # The name less its unit, for an angle whose parts have a column each.
    stem: tuple[str, str] | None = None


_ANGLE = "deg(?:rees?)?|rad|hours?|hrs?|hms|dms|[dh]"
_LENGTH = "km|m|au|ft|pc"
_SPEED = "(?:km|m|ft)(?:per)?s"
_R, _V = "pos(?:ition)?|r", "vel(?:ocity)?|v"
# The usual names of each quantity, in letters and digits, and any unit at their end.
# They include ObsCore's s_ra, SExtractor's ALPHAWIN_J2000 and SIMBAD's rvz_radvel.
_QUANTITIES = {
    "ra": ("s?ra|rightascension|alpha(?:win|peak)?(?:sky)?", _ANGLE),
    "dec": ("s?dec|de|decl(?:ination)?|delta(?:win|peak)?(?:sky)?", _ANGLE),
    "radec": ("radec?|pos(?:ition)?|coord(?:inate)?s?1?", _ANGLE),
    "ha": ("ha|hourangle", _ANGLE),
    "l": ("l|lii|g(?:al(?:actic)?)?lon(?:gitude|g)?", _ANGLE),
    "b": ("b|bii|g(?:al(?:actic)?)?lat(?:itude)?", _ANGLE),
    "elon": ("e(?:cl(?:iptic)?)?lon(?:gitude|g)?|lambda", _ANGLE),
    "elat": ("e(?:cl(?:iptic)?)?lat(?:itude)?|beta", _ANGLE),
    "sgl": ("sgl(?:on)?", _ANGLE),
    "sgb": ("sgb|sglat", _ANGLE),
    "lon": ("lon(?:gitude|g)?", _ANGLE),
    "lat": ("lat(?:itude)?", _ANGLE),
    "az": ("az(?:imuth)?", _ANGLE),
    "alt": ("alt(?:itude)?|el(?:ev(?:ation)?)?|height", _ANGLE),
    **{x: (f"(?:{_R})?{x}|{x}(?:{_R})", _LENGTH) for x in "xyz"},
    **{f"v{x}": (f"(?:{_V}){x}|{x}(?:dot|{_V})", _SPEED) for x in "xyz"},
    "pmra": ("(?:pm|mu)(?:ra|alpha)(?:cosdec)?", "mas(?:yr)?"),
    "pmdec": ("(?:pm|mu)(?:dec?|delta)", "mas(?:yr)?"),
    "pm": ("(?:pm|mu)(?:tot(?:al)?)?|propermotion", "mas(?:yr)?"),
    "pa": ("(?:pm|mu)(?:pa|angle|theta)|(?:pa|theta)(?:pm|mu)?|posang(?:le)?", "deg"),
    "parallax": ("parallax|plx(?:value)?|pax", "mas|arcsec"),
    "distance": ("range|slantrange|dist(?:ance)?|rho", _LENGTH),
    "rv": ("rv(?:value)?|radialvelocity|(?:rvz)?radvel|vrad", _SPEED),
    "epoch": ("(?:ref)?epoch", "yr"),
    "equinox": ("equinox", "yr"),
}
# As in icrsra, rarad, raj2000 and raj2000deg. Compiling them would slow every command.
_PATTERNS = {
    quantity: (
        rf"(?P<before>icrs|[jb]\d{{4}})?(?:{names})(?P<unit>{units})?"
        rf"(?P<label>{EQUINOX})?(?P<last_unit>{units})?"
    )
    for quantity, (names, units) in _QUANTITIES.items()
}
# As in ra_JNow, and ra_JNow_2 where that was taken.
_RESULT = re.compile(
    r"(?P<quantity>ra|dec|ha|az|alt|l|b|lon|lat|v?[xyz]|distance|radial_velocity|height"
    r"|pmra|pmdec|parallax|rv|epoch)_(?P<group>(?P<frame>.+?)(?:_\d\d?)?)",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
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
# As in utcgregorian and timegps.
_DATE_PATTERNS = [
    re.compile(f"(?P<before>{_SCALE})?(?:{names})(?P<after>{_SCALE})?")
    for names in _DATES
]
UNNAMED_DATE = len(_DATES)
# What stands in brackets after a date's name, and is no time scale.
_HINT_OF_FORMAT = re.compile(r"m?jd|d|days?|iso.*|.*(yy|hh).*")


def keys_of(name: str) -> tuple[list[str], list[str]]:
    """Return a name's letters and digits, with and without a prefix, and brackets."""
    name = name.lower()[:200]
    bare = re.sub(r"^dec?-(?=\d*$)", "design", _BRACKETS.sub("", name).strip())
    # A point between digits belongs to an equinox.
    tail = re.split(r"\.(?=[a-z])", bare)[-1]
    keys = [re.sub(r"[^a-z0-9.]|(?<!\d)\.|\.(?!\d)", "", x) for x in (bare, tail)]
    return keys, [word.strip() for word in _BRACKETS.findall(name)]


@lru_cache(maxsize=4096)
def read_name(name: str) -> Name | None:
    """Return what a name says of any quantity but a date."""
    keys, brackets = keys_of(name)
    result = _result_name(_BRACKETS.sub("", name).strip())
    # SIMBAD writes (ICRS,J2000/2000).
    words = [x.partition(",")[0] for x in brackets]
    labels = [x for x in words if re.fullmatch(EQUINOX, x)]
    others = " ".join(x for x in words if x not in labels)
    for key in keys:
        for quantity, pattern in _PATTERNS.items():
            if found := re.fullmatch(pattern, key):
                unit = others or found["unit"] or found["last_unit"] or ""
                label = found["label"] or found["before"] or "".join(labels[:1])
                stem = None
                if quantity in ("ra", "dec") and found["unit"] in ("h", "d"):
                    stem = key[: found.start("unit")], key[found.end("unit") :]
                return Name(
                    quantity, unit, label, result.group if result else "", 0, stem
                )
    return result and result._replace(unit=others)


def _result_name(name: str) -> Name | None:
    if (found := _RESULT.fullmatch(name[:200])) is None:
        return None
    try:
        named_frame(found["frame"])
    except ValueError:
        return None
    return Name(found["quantity"].lower(), "", found["frame"], found["group"])


@lru_cache(maxsize=4096)
def read_date_name(name: str) -> Name | None:
    """Return what a name says of dates. A unit is jd, mjd or modjulian."""
    keys, brackets = keys_of(name)
    for rank, pattern in enumerate(_DATE_PATTERNS):
        found = pattern.fullmatch(keys[0]) or pattern.fullmatch(keys[1])
        # A column z is no time in Zulu.
        if found and found[0] not in ("", "z", "et", "tt", "a1", "lt"):
            said = found.groupdict()
            words = [x for x in (said["before"], said["after"], *brackets) if x]
            unit = said.get("count") or said.get("gmat") or ""
            unit = unit.replace("modified", "m").replace("juliandate", "jd")
            unit = next((x for x in words if x in ("jd", "mjd")), unit)
            return Name("date", unit, scale_among(words), rank=rank)
    return None


def scale_among(words: Sequence[str]) -> str:
    """What is neither a count nor a hint of the format must be a time scale."""
    return next((x for x in words if x and not _HINT_OF_FORMAT.fullmatch(x)), "")


def scale_in_name(name: str) -> str:
    words = re.findall(r"[a-z]{2,}\d?", name.lower()[:200])
    return next((word for word in words if word in SCALE_NAMES), "")


def position_columns(names: Sequence[str]) -> list[int]:
    """Return the indices of the names that could make up a position."""
    found = {i: x.quantity for i, name in enumerate(names) if (x := read_name(name))}
    whole = [group for group in POSITIONS if set(group) <= set(found.values())]
    return [i for i, x in found.items() if any(x in group for group in whole)]
