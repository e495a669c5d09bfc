"""JPL Horizons' vector tables, in csv or with three lines to a state."""

import re
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import Column

from ..._input.columns import shown
from ..._input.files import FileError
from ..ephemerides.frame_names import set_frame
from ..ephemerides.layout import ephemeris_source, new_segment, text_column
from ..ephemerides.times import iso_dates, read_dates, time_system
from ..source import Source
from .horizons_listing import Listing
from .numbers import number_rows

_UNITS = {"AU-D": (u.au, u.day), "KM-S": (u.km, u.s), "KM-D": (u.km, u.day)}
_STATE = ("X", "Y", "Z", "VX", "VY", "VZ")
# As in "2458851.500000000 = A.D. 2020-Jan-03 00:00:00.0000 TDB".
_DATE_LINE = re.compile(r"\s*(\d+\.\d+) = (\S+ \S+ [\d:.]+)")
_LABEL = re.compile(r"[A-Za-z_]+ *=")
_GREGORIAN = re.compile(r"A\.D\. ((?:1[6-9]|[2-9]\d)\d\d-\w{3}-\d\d \d\d:\d\d:[\d.]+)")


def vector_table(listing: Listing) -> Source:
    lines = listing.lines
    start = _start_of_header(listing)
    header = " ".join(x for x in lines[start : listing.start] if x.strip("* "))
    scale = re.match(r"\s*JD(\w*)", header)[1]  # type: ignore[index]
    names, jds, calendar, cells, numbers = (_delimited if "," in header else _labelled)(
        listing, header
    )
    if names[:3] != list(_STATE[:3]):
        raise FileError(
            "its columns do not start with X, Y and Z; ask Horizons for states",
            start + 1,
        )
    values = number_rows(cells, numbers, (len(names),))
    system = time_system({"UT": "UTC", "CT": "TDB"}.get(scale, scale), start + 1)
    if system == "UTC" and jds[0] < "2437665.5":
        system = "UT1"
    dates = read_dates(list(map(_date_text, jds, calendar)), system, numbers)
    units = _UNITS.get(listing["output units"].partition(",")[0].strip())
    if units is None:
        raise FileError(
            f"its units, {shown(listing['output units'])}, are not known here",
            listing.numbers.get("output units"),
        )
    length, time = units
    count = 6 if names[:6] == list(_STATE) else 3
    sizes = [length.to(u.km)] * 3 + [(length / time).to(u.km / u.s)] * 3
    own = {"LT": time, "RG": length, "RR": length / time}
    others = {
        name: Column(x, unit=own.get(name))
        for name, x in zip(names[count:], values.T[count:], strict=True)
    }
    ephemeris = {"format": "horizons", "segments": [_segment(listing, system)]}
    states = values[:, :count] * sizes[:count]
    return ephemeris_source(
        ephemeris,
        np.ones(len(states), np.int32),
        dates,
        text_column(iso_dates(dates, system)),
        states,
        others,
    )


def _start_of_header(listing: Listing) -> int:
    starts = [
        i for i in range(listing.start) if listing.lines[i].lstrip().startswith("JD")
    ]
    if not (starts and listing.rows):
        raise FileError(
            "it has no states, or no names for their columns", listing.start + 1
        )
    return starts[-1]


def _date_text(jd: str, calendar: str) -> str:
    """The calendar's seconds are exact where a Julian date's last digit is not."""
    found = _GREGORIAN.fullmatch(calendar)
    return found[1] if found else f"JD{jd}"


def _delimited(listing: Listing, header: str) -> tuple[Any, ...]:
    names = [x.strip() for x in header.rstrip(", ").split(",")]
    rows = [
        [x.strip() for x in listing.lines[i].rstrip(", ").split(",")]
        for i in listing.rows
    ]
    for i, row in zip(listing.rows, rows, strict=True):
        if len(row) != len(names) or len(row) < 5:
            raise FileError(
                f"it has {len(row)} cells, and the header {len(names)}", i + 1
            )
    # Any TDB − UT stands before the state.
    first = names.index("X") if "X" in names else 2
    cells = [" ".join(row[first:]) for row in rows]
    return (
        names[first:],
        [x[0] for x in rows],
        [x[1] for x in rows],
        cells,
        [i + 1 for i in listing.rows],
    )


def _labelled(listing: Listing, header: str) -> tuple[Any, ...]:
    words = header.split()
    names = words[words.index("X") :] if "X" in words else words[1:]
    jds, calendar, cells, numbers = [], [], [], []
    for i in listing.rows:
        line = listing.lines[i]
        if found := _DATE_LINE.match(line):
            jds.append(found[1])
            calendar.append(found[2])
            cells.append("")
            numbers.append(i + 1)
        elif not cells:
            raise FileError(f"{shown(line)} is no date", i + 1)
        else:
            count = len(cells[-1].split())
            labels = [x.rstrip("= ") for x in _LABEL.findall(line)]
            if labels != names[count : count + len(labels)]:
                raise FileError(
                    f"its labels are not those of the header, {shown(' '.join(names))}",
                    i + 1,
                )
            cells[-1] += " " + _LABEL.sub(" ", line)
    return names, jds, calendar, cells, numbers


def _segment(listing: Listing, system: str) -> dict[str, Any]:
    frame, plane = listing["reference frame"], listing["coordinate systm"]
    line = listing.numbers.get("reference frame", listing.start)
    is_icrf = frame in ("ICRF", "ICRF/J2000.0")
    if frame == "Ecliptic of J2000.0" or (is_icrf and plane.startswith("Ecliptic")):
        name = "J2000_ECLIPTIC"
    elif is_icrf and (not plane or plane.startswith("Earth Mean Equator")):
        name = "ICRF"
    else:
        raise FileError(
            f"the frame {shown(f'{frame} {plane}'.strip())} is not known here", line
        )
    if not listing.centre:
        raise FileError("it does not name its centre", listing.start)
    site, origin = listing["center-site name"], listing.centre
    if site.upper() not in ("GEOCENTRIC", "BODY CENTER", ""):
        origin = f"the site {site} on {origin}"
    target = listing["target body name"] or "UNKNOWN"
    segment = new_segment(
        OBJECT_NAME=target, CENTER_NAME=origin, REF_FRAME=name, TIME_SYSTEM=system
    )
    kind = listing["output type"]
    if "states" not in kind.lower():
        raise FileError(
            f"its output type, {shown(kind)}, is not known here",
            listing.numbers.get("output type", listing.start),
        )
    segment["comments"].append(f"JPL Horizons: {kind}")
    if not kind.upper().startswith("GEOMETRIC"):
        segment["correction"] = f"corrected for light time ({kind.split()[0]})"
    set_frame(segment, "ccsds", line)
    return segment
