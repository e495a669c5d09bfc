"""Lists with no header, in which each line has a position somewhere."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from ..._input.columns import MOST_CHARACTERS, shown
from ..._input.files import FileError
from ..._input.wording import argument
from ..column_info import ColumnInfo
from ..equinoxes import EQUINOX
from ..source import Chunk, Header, Source
from .delimited import COMMENT

_EQUINOX = rf"(?i)[(\[]?({EQUINOX}|app(arent)?)[)\]]?"
# The keywords of Keck Observatory's lists, and their units.
_KEYWORDS = {"pmra": "s/yr", "pmdec": "arcsec/yr"}
_NUMBER = r"[-+−]?[\d.][\d.,]*(?:[eE][-+]?\d+)?"
_TWO_NUMBERS = re.compile(
    rf"({_NUMBER}?)(?:,?\s+|\s*[;|]\s*|,(?!.*[\s,;|]))({_NUMBER})"
)
_HOURS, _SIXTY = r"(?:[01]?\d|2[0-3])", r"[0-5]?\d"


def _position_pattern(first: str, second: str, point: str, may_omit: bool) -> str:
    """Return the pattern of a position whose fields have these marks between them."""
    rest = f"(?:{second}{_SIXTY}){'?' * may_omit}"
    # A decimal comma is known by the right ascension's having one.
    ra = f"{_HOURS}{first}{_SIXTY}{rest}" + (r"(?:\.\d*)?" if point == "." else r",\d+")
    dec = rf"(?:[-+−] *)?\d\d?{first}{_SIXTY}{rest}(?:[{point}]\d*)?"
    ra_end, dec_end = "[ms]?", "[ms'′\"″]*(?: ?[NS])?"
    between = r"(?:[\s,;|]+|(?=[-+−]))"
    return rf"(?<![^\s,;|])(?=({ra}{ra_end}){between}({dec}{dec_end})(?![^\s,;|]))"


_MARKED = ("(?::|[hd°º] ?)", "(?::|[m'′] ?)")
_POSITIONS = [
    re.compile(_position_pattern(*marks))
    for marks in (
        *((*_MARKED, point, True) for point in ".,"),
        *((r"\s+", r"\s+", point, False) for point in ".,"),
        (r" *[,;|] *", r" *[,;|] *", ".", False),
    )
]


def read(blocks: Iterable[list[str]], top: list[str]) -> Source:
    """Return the lines, and what each holds in columns that no result shows."""
    columns = [("ra", "lon", ""), ("dec", "lat", ""), ("equinox", "equinox", "")]
    has_motions = any("pmra=" in x.lower() or "pmdec=" in x.lower() for x in top)
    if has_motions:
        columns += [(x, x, unit) for x, unit in _KEYWORDS.items()] + [
            ("epoch", "epoch", "")
        ]
    headers = [
        Header(name, unit).declaring(ColumnInfo(x, is_listed=True, is_hidden=True))
        for name, x, unit in columns
    ]
    sample = list(islice((x for x in top if not COMMENT.match(x)), 50))
    skipped = Counter[str]()
    chunks = _chunks(blocks, sample, has_motions, skipped)
    return Source([Header("line"), *headers], chunks, is_text=True, skipped=skipped)


def has_position(line: str) -> bool:
    return bool(_readings(line[:2000]))


def _way_out() -> str:
    numbers = argument("columns", {"ra": 2, "dec": 3})
    return (
        f"name the columns by their numbers, as in {numbers}; or else give its "
        f"{argument('delimiter')} or its {argument('input_format')}"
    )


def _motion(line: str, equinox: str) -> tuple[str, ...]:
    """Return the proper motion, and its epoch, which is the equinox."""
    found = [re.search(rf"(?i)\b{x}=(\S*)", line.partition(" #")[0]) for x in _KEYWORDS]
    if not any(found):
        return "", "", equinox.strip("()[]")
    return (*(x[1] if x else "0" for x in found), equinox.strip("()[]"))


def _chunks(
    blocks: Iterable[list[str]],
    sample: list[str],
    has_motions: bool,
    skipped: Counter[str],
) -> Iterator[Chunk]:
    is_before, is_doubtful = _place_of_equinoxes(sample)
    count = 0
    for block in blocks:
        numbers = [count + i for i, x in enumerate(block, 1) if not COMMENT.match(x)]
        rows = [
            _list_row(block[n - count - 1], n, is_before, is_doubtful) for n in numbers
        ]
        if has_motions:
            rows = [(*row, *_motion(row[0], row[3])) for row in rows]
        elif late := [n for n, x in zip(numbers, rows, strict=True) if "pmra=" in x[0]]:
            raise FileError(
                "the first proper motion comes so late; move it to the top", late[0]
            )
        count += len(block)
        skipped["comment or blank"] += len(block) - len(rows)
        if rows:
            yield Chunk(list(zip(*rows, strict=True)), numbers)


def _place_of_equinoxes(sample: list[str]) -> tuple[bool, bool]:
    """Return whether they precede the positions, and whether other numbers follow."""
    sides = [x[2:] for line in sample for x in _readings(line)[:1]]
    if sides and all(re.fullmatch(_EQUINOX, before) for before, _ in sides):
        return True, False
    numbers = (after for _, after in sides if re.fullmatch(_NUMBER, after))
    return False, not all(re.fullmatch(_EQUINOX, number) for number in numbers)


def _list_row(
    line: str, number: int, is_before: bool, is_doubtful: bool
) -> tuple[str, ...]:
    readings = _readings(line)
    if len(readings) != 1:
        nothing = "is no usual header, and has neither two numbers nor a position"
        cause = "can be read in two ways" if readings else nothing
        raise FileError(f"{shown(line)} {cause}; {_way_out()}", number)
    ra, dec, before, after = readings[0]
    equinox = before if is_before else after if re.fullmatch(_EQUINOX, after) else ""
    if is_doubtful and re.fullmatch(_NUMBER, equinox):
        raise FileError(
            f"{equinox} may be an equinox or another number, as other lines have "
            f"there; write J or B before it, or {_way_out()}",
            number,
        )
    return line, ra, dec, equinox


def _readings(line: str) -> list[tuple[str, ...]]:
    """Return the two angles of some ways to read a line, and the words beside them."""
    line = re.sub(r"\s#.*", "", line).strip()
    if len(line) <= MOST_CHARACTERS and (found := _TWO_NUMBERS.fullmatch(line)):
        return [(found[1], found[2], "", "")]
    readings: list[tuple[str, ...]] = []
    for pattern in _POSITIONS:
        for found in islice(pattern.finditer(line), 2):
            delimiters = ",;|" if pattern is _POSITIONS[-1] else ""
            ra, dec = (
                x.translate(dict.fromkeys(map(ord, delimiters), " "))
                for x in found.groups()
            )
            # A number after a name and a blank, as in NGC 2000, is part of the name.
            before = re.search(
                r"(?:[,;|] *|\s(?=\D))([^\s,;|]+)[\s,;|]+$", line[: found.start()][-60:]
            )
            after = re.match(r"[\s,;|]+([^\s,;|]+)", line[found.end(2) :])
            readings.append(
                (ra, dec, before[1] if before else "", after[1] if after else "")
            )
    return readings
