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
    # A word before or after the quantity's own name, as in TARGET_RA.
    affix: str = ""


_ANGLE = "deg(?:rees?)?|rad|hours?|hrs?|hms|dms|[dh]"
_LENGTH = "km|m|au|ft|[km]?pc|lyr?"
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
    "pmra": ("(?:pm|mu)(?:ra|alpha)(?:cosdec)?|pm(?:e|east)", "mas(?:yr)?"),
    "pmdec": ("(?:pm|mu)(?:dec?|delta)|pm(?:n|north)", "mas(?:yr)?"),
    "pm": ("(?:pm|mu)(?:tot(?:al)?)?|propermotion", "mas(?:yr)?"),
    "pa": ("(?:pm|mu)(?:pa|angle|theta)|(?:pa|theta)(?:pm|mu)?|posang(?:le)?", "deg"),
    "parallax": ("parallax|plx(?:value)?|pax", "mas|arcsec"),
    "distance": ("range|slantrange|dist(?:ance)?", _LENGTH),
    "rv": ("rv(?:value)?|radialvelocity|(?:rvz)?radv(?:el)?|vrad", _SPEED),
    "epoch": ("(?:ref)?epoch", "yr"),
    "equinox": ("equinox|equin|eqn?x", "yr"),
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
    "(?:date|time)obs|obs(?:ervation)?(?:date|time)",
    "datetime|timestamp|gregorian|calendardate|",
    "date",
    "time|epoch",
    "(?:obs)?(?P<count>m?jd|(?:modified)?juliandate)(?:obs)?",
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


# Words that make a column something other than the quantity in its name.
_QUALIFIERS = re.compile(
    r"[a-z]|e?err(or)?\d?|sig(ma)?|unc\w*|std\w*|sd|rms|var|cov\w*|corr\w*|prec\w*"
    r"|m(in|ax)|lo(w|wer)?|hi(gh)?|up(per)?|lim|off(set)?|delta|diff|res\w*|shift|rate"
    r"|dot|flag|qual|ref|bibcode|size|width|step|sign|unit|type|cos|sin|image|pix(el)?"
)
_PART_NAMES = (
    ("sign",),
    ("m", "mm", "min", "mins", "minutes", "arcmin"),
    ("s", "ss", "sec", "secs", "seconds", "arcsec"),
)
_WHOLE_UNITS = {"ra": "hours?|hrs?|[hd]", "dec": "deg(?:rees?)?|d"}


def words_of(name: str) -> list[str]:
    """Return the words of a name in lower case, without what stands in brackets."""
    bare = _BRACKETS.sub("", name[:200])
    return re.findall(
        r"[a-z0-9]+", re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", bare).lower()
    )


def is_qualified(name: str) -> bool:
    """Return whether a name is that of an error, a flag or the like."""
    words = words_of(name)
    # In pm_x and mu_b, the letter is an axis.
    others = words[:-1] if re.fullmatch("[abdlxy]", "".join(words[-1:])) else words
    return len(words) > 1 and any(map(_QUALIFIERS.fullmatch, others))


def part_keys(stem: tuple[str, str]) -> list[list[str]]:
    """Return the keys that an angle's sign, its minutes and its seconds may have."""
    return [[word.join(stem) for word in words] for words in _PART_NAMES]


def keys_of(name: str) -> tuple[list[str], list[str]]:
    """Return a name's letters and digits, with and without a prefix, and brackets."""
    name = name.lower()[:200]
    bare = re.sub(r"^(dec?\d*)-(?=\d*$)", r"\1sign", _BRACKETS.sub("", name).strip())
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
    unit = " ".join(x for x in words if x not in labels)
    found = next(filter(None, map(_read_key, keys)), None)
    if found is None:
        return result and result._replace(unit=unit)
    return found._replace(
        unit=unit or found.unit,
        label=found.label or "".join(labels[:1]),
        group=result.group if result else "",
    )


def _read_key(key: str) -> Name | None:
    for quantity, pattern in _PATTERNS.items():
        if found := re.fullmatch(pattern, key):
            place = "unit" if found["unit"] else "last_unit"
            unit, stem = found[place] or "", None
            if re.fullmatch(_WHOLE_UNITS.get(quantity, "-"), unit):
                stem = key[: found.start(place)], key[found.end(place) :]
            return Name(
                quantity, unit, found["label"] or found["before"] or "", stem=stem
            )
    return None


@lru_cache(maxsize=4096)
def read_affixed_name(name: str) -> Name | None:
    """Return what a name says without its first word, or else without its last."""
    words, brackets = (
        words_of(name),
        "".join(x[0] for x in _BRACKETS.finditer(name[:200])),
    )
    if len(words) < 2 or read_name(name):
        return None
    for affix, rest in ((words[0], words[1:]), (words[-1], words[:-1])):
        found = read_name("".join(rest) + brackets)
        is_short = len("".join(rest)) == 1 and rest[0] not in POSITION
        # Alone, a word such as "position" says too little.
        if is_short or not found or found.quantity == "radec":
            continue
        if not _QUALIFIERS.fullmatch(affix):
            return found._replace(affix=affix, stem=None)
    return None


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
    for read in (read_name, read_affixed_name):
        found = {
            i: (x.quantity, x.affix)
            for i, name in enumerate(names)
            if (x := read(name))
        }
        present = set(found.values())
        indices = [
            index
            for index, (quantity, affix) in found.items()
            if any(
                quantity in x and all((y, affix) in present for y in x)
                for x in POSITIONS
            )
        ]
        if indices:
            return indices
    return []
