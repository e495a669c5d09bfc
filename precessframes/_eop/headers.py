"""Our names for the columns of any layout, from the words of its header."""

import re
from collections.abc import Sequence

from .._input.files import FileError
from .tables import POLE, UT1

# By the column names, once those are stripped to letters and digits.
NAMES = {
    **dict.fromkeys(("x", "xp", "xpole", "pmx"), "PM_x"),
    **dict.fromkeys(("y", "yp", "ypole", "pmy"), "PM_y"),
    **dict.fromkeys(("ut1utc", "ututc"), "UT1_UTC"),
    **dict.fromkeys(("deps", "depsilon"), "deps_1980"),
    "lod": "LOD",
    "dpsi": "dpsi_1980",
    "dx": "dX_2000A",
    "dy": "dY_2000A",
    "sigmadx": "e_dX_2000A",
    "sigmady": "e_dY_2000A",
}
# These errors mark the predictions in some copies of C04.
_NAMES_OF_ERRORS = {"sigmax": "e_x", "sigmaut1utc": "e_UT1"}

# The names of other errors, and of rates, correlations and counts.
_OTHER = re.compile(r"(?i)sig|rt$|rate$|dot$|^[sc]-|^(dat|n[rft])$")


def key_of(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _after_the_mjd(line: str) -> list[str] | None:
    """Return the names of the columns after the MJD, if this is a header."""
    found = re.search(r"(?i)\b(?:date|dd|day|hh|hour)\s+mjd\s", line)
    if found is None:
        return None
    text = re.sub(r"\([^)]*\)", " ", line[found.end() :].lower())
    text = re.sub(
        r"(?<!\S)(\S+)\s+err?\b", r"sigma\1", re.sub(r"\but1 ?- ?", "ut1-", text)
    )
    keys = [key_of(word) for word in without_remarks(text.split())]
    names = [(NAMES | _NAMES_OF_ERRORS).get(key, "") for key in keys]
    return names if sum(map(bool, names)) > 1 else None


def without_remarks(words: list[str]) -> list[str]:
    """Return the words of a header up to the last that could name a column."""
    ends = [
        i + 1 for i, x in enumerate(words) if key_of(x) in NAMES or _OTHER.search(x)
    ]
    return words[: max(ends, default=0)]


def named_columns(text: Sequence[str], usual: Sequence[str], count: int) -> list[str]:
    """Return the names of the ``count`` columns after the MJD, by any header.

    Those that the header does not reach have their ``usual`` names.
    """
    headers = {n: x for n, line in enumerate(text, 1) if (x := _after_the_mjd(line))}
    if not headers:
        return list(usual)
    number, names = next(iter(headers.items()))
    for other, its_names in headers.items():
        if its_names != names:
            raise FileError("this header differs from the first one", other)
    if len(names) > count:
        cause = (
            f"the header has {len(names)} columns after the MJD, and the rows {count}"
        )
        raise FileError(cause, number)
    for name in (*POLE, *UT1, *filter(None, names)):
        if names.count(name) != 1:
            cause = (
                f"the header has {names.count(name)} columns for {name}, and needs one"
            )
            raise FileError(cause, number)
    return names + ["" if x in names else x for x in usual[len(names) :]]


def nutation_theory(text: Sequence[str]) -> int | None:
    """Return the year of the theory that C04 names as its reference."""
    pattern = r"(?i)precession-nutation model\W+IAU\W*(1976|1980|2000|2006)"
    years = {
        1980 if found[1] < "2000" else 2000: number
        for number, line in enumerate(text, start=1)
        if (found := re.search(pattern, line))
    }
    if len(years) > 1:
        raise FileError(
            "it names two theories of nutation; were two files joined?",
            max(years.values()),
        )
    return next(iter(years), None)
