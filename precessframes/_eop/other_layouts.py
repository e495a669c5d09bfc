"""Naming well-known files that are not read, and what to use in their place."""

import re

_FINALS = "finals2000A.all"
# A pattern for the start of the file, what the file is, and what to use instead.
_LAYOUTS = (
    (
        r"\Aversion https://git-lfs",
        "a Git LFS pointer",
        "the file that it stands for, which 'git lfs pull' fetches",
    ),
    (
        r"B U L L E T I N - A",
        "the text of IERS Bulletin A",
        f"{_FINALS}, or the bulletin's csv",
    ),
    (
        r"(?m)^\s*BULLETIN B \d+\s*$",
        "the text of IERS Bulletin B",
        "the C04 series, eopc04.1962-now, or the bulletin's csv",
    ),
    (r"<\?xml|<EOP\b", "XML", f"the same product as csv, or {_FINALS}"),
    (r'\A\s*[{\[]\s*["{]', "JSON", f"the same product as csv, or {_FINALS}"),
    (
        r"(?m)^\s*EOP(LBL)?\s*=",
        "JPL's first EOP layout",
        "JPL's EOP2 file",
    ),
    (
        r"(?ms)\A(?!.*MJD).*^ *\d{5}\.\d\d( +-?\d+){8,} *$",
        "IGS ERP rows without their header",
        "the whole file, whose header says which kind of UT1 it contains",
    ),
    (
        r"(?im)^ *\([\dxif,.() ]+\)[-\d ]*\b24\d{5} +24\d{5}\b",
        "GAMIT's table ut1. or pole.",
        f"{_FINALS}, from which those are made",
    ),
    (r"\A%=SNX", "a SINEX solution", "its IGS ERP file"),
    (r"EOP ?\(IERS\).*C ?01", "IERS C01", "the daily C04 series, eopc04.1962-now"),
    (r"CssiSpaceWeather|\bF10\.7_OBS", "CelesTrak's space weather", "its EOP-All.csv"),
    (
        r"TAI-UTC=.*MJD|Value of TAI-UTC|DELTET/DELTA_AT|(?m:^2272060800\s+10\b)",
        "a table of leap seconds",
        f"{_FINALS}; astropy keeps the leap seconds itself",
    ),
)


def refusal(text: list[str]) -> str | None:
    """Return what to say of a file that could not be read, if its kind is known."""
    start = "\n".join(line[:300] for line in text[:150]).lstrip()
    for pattern, layout, instead in _LAYOUTS:
        if re.search(pattern, start):
            return f"it is {layout}, which is not read; use {instead}"
    return None
