"""JPL Horizons' observer tables. astropy has no reader for them."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from astropy.coordinates import FK4, ICRS

from ..._frames.spec import ColumnReference, FrameSpec
from ..._input.columns import shown
from ..._input.files import FileError
from ...frames import (
    AstrometricMeanOfDate,
    GeocentricMeanOfDate,
    GeocentricTrueOfDate,
    LocalHorizontal,
)
from ..column_info import ColumnInfo
from ..source import Chunk, Header, Source
from ..systems import COOSYS, TIMESYS
from .horizons_listing import Listing
from .horizons_vectors import vector_table
from .options import Input, Options, require_one_table

_DATE = re.compile(r"Date_+(?:\((?P<scale>[^)]*)\)|JD(?P<counted>\w+))")
# R.A._____(ICRF)_____DEC over both angles, or R.A._(ICRF) and DEC__(ICRF) in csv.
_ANGLE = re.compile(
    r"(?P<first>R\.A\.|RA|DEC|Azi|Elev)(?:muth|ation)?_*\((?P<kind>[^)]*)\)_*"
    r"(?P<second>DEC|Elev)?(?:ation)?"
)
_QUANTITIES = {"R.A.": "ra", "RA": "ra", "DEC": "dec", "Azi": "az", "Elev": "alt"}
# Horizons corrects its pole from 1984, and has another precession outside these years.
_FIRST_OBSERVED_POLE, _YEARS_OF_IAU1976 = 1984, range(1799, 2203)


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    listing = Listing(content)
    if listing["output type"]:
        return vector_table(listing)
    line = next(
        (x for x in reversed(listing.lines[: listing.start]) if x.strip("* ")), ""
    )
    if not _DATE.search(line):
        raise FileError(
            "it is neither an observer table nor a vector table of Horizons",
            listing.start,
        )
    # Horizons says so where its cut-offs leave out some dates.
    rows = [i for i in listing.rows if not listing.lines[i].startswith(">..")]
    names, cells = (_delimited if "," in line else _aligned)(line, listing.lines, rows)
    columns = [tuple(row[i] for row in cells) for i in range(len(names))]
    names, columns = _with_angles_apart(names, columns)
    headers = _headers(listing, names)
    skipped = Counter({"header or note": len(listing.lines) - len(rows)})
    return Source(
        headers,
        iter([Chunk(columns, [i + 1 for i in rows])]),
        is_text=True,
        skipped=skipped,
    )


def _delimited(
    header: str, lines: list[str], rows: list[int]
) -> tuple[list[str], list[list[str]]]:
    names = [x.strip() for x in header.rstrip(", ").split(",")]
    cells = [
        [x.strip() for x in lines[i].rstrip().removesuffix(",").split(",")]
        for i in rows
    ]
    for i, row in zip(rows, cells, strict=True):
        if len(row) != len(names):
            raise FileError(
                f"it has {len(row)} cells, and the header {len(names)}", i + 1
            )
    # The marks of daylight and moonlight have no names.
    flags = iter(("solar_presence", "lunar_presence"))
    return [x or next(flags, "flag") for x in names], cells


def _aligned(
    header: str, lines: list[str], rows: list[int]
) -> tuple[list[str], list[list[str]]]:
    """Each cell lies under its name. The marks of daylight follow the dates."""
    words = list(re.finditer(r"\S+", header))
    count = sum(bool(_DATE.match(x[0])) for x in words)
    flags = words[count - 1].end(), words[count - 1].end() + 3
    table = []
    for i in rows:
        line, cells = lines[i], [[] for _ in range(len(words) + 1)]  # type: ignore[var-annotated]
        for word in re.finditer(r"\S+", line):
            is_flag = flags[0] < word.start() and word.end() <= flags[1]
            overlaps = [
                min(x.end(), word.end()) - max(x.start(), word.start()) for x in words
            ]
            index = overlaps.index(max(overlaps))
            cells[count if is_flag else index + (index >= count)].append(word[0])
        if len(line.rstrip()) <= words[-1].start():
            raise FileError(f"{shown(line)} is cut off", i + 1)
        table.append([" ".join(x) for x in cells])
    names = [x[0] for x in words]
    return [*names[:count], "presence", *names[count:]], table


def _with_angles_apart(
    names: list[str], columns: list[Any]
) -> tuple[list[str], list[Any]]:
    pairs = []
    for name, cells in zip(names, columns, strict=True):
        found = _ANGLE.fullmatch(name)
        if not (found and found["second"]):
            pairs.append((name, cells))
            continue
        words = [cell.split() for cell in cells]
        first = tuple(" ".join(x[: len(x) // 2]) for x in words)
        second = tuple(" ".join(x[len(x) // 2 :]) for x in words)
        pairs += [
            (f"{found['first']}_({found['kind']})", first),
            (f"{found['second']}_({found['kind']})", second),
        ]
    return [name for name, _ in pairs], [cells for _, cells in pairs]


def _headers(listing: Listing, names: list[str]) -> list[Header]:
    date = next(filter(None, map(_DATE.match, names)))
    scale = (date["scale"] or date["counted"]).lower()
    reference = ColumnReference((date.string,), "jd" if date["counted"] else "", scale)
    headers, seen = [], set[str]()
    for name in names:
        if name == date.string:
            headers.append(_date_header(listing, name, reference))
        elif name == "delta":
            unit = "km" if _is_in_km(listing) else "au"
            headers.append(
                Header(name, unit).declaring(ColumnInfo("distance", "Horizons"))
            )
        elif angle := _ANGLE.fullmatch(name):
            is_main = _QUANTITIES[angle["first"]] not in seen
            seen.add(_QUANTITIES[angle["first"]])
            headers.append(_angle_header(listing, angle, reference, is_main))
        else:
            headers.append(Header(name))
    return headers


def _date_header(listing: Listing, name: str, date: ColumnReference) -> Header:
    meta = {TIMESYS["timescale"]: date.scale.upper()}
    if date.unit:
        meta[TIMESYS["timeorigin"]] = "JD-origin"
    is_gregorian = listing["calendar mode"].lower().startswith("greg")
    info = ColumnInfo("date", calendar="gregorian" if is_gregorian else "mixed")
    return Header(name, meta=meta).declaring(info)


def _angle_header(
    listing: Listing, angle: re.Match[str], date: ColumnReference, is_main: bool
) -> Header:
    kind, quantity = angle["kind"].lower(), _QUANTITIES[angle["first"]]
    info, meta = ColumnInfo(quantity, f"Horizons {kind}"), {}
    if quantity in ("ra", "dec"):
        meta["ucd"] = f"pos.eq.{quantity}" + ";meta.main" * is_main
    if found := _frame(listing, kind, quantity, date):
        frame, label = found
        info = replace(
            info, frame=frame, label=label, observer=listing.centre, range="Horizons"
        )
    else:
        seen = "with refraction" if kind.startswith("r") else f"from {listing.centre}"
        meta[COOSYS["system"]] = f"Horizons' {angle['kind']}, {seen}"
    is_in_hours = quantity == "ra" and listing["ra format"] != "DEG"
    header = Header(angle.string, "h:m:s" if is_in_hours else "deg", meta=meta)
    return header.declaring(info).as_stored()


def _is_in_km(listing: Listing) -> bool:
    notes = " ".join(listing.lines[listing.end :])
    is_noted = re.search(r"delta.{0,600}?Units: +KM and KM/S", notes)
    return listing["range units"].upper().startswith("KM") or bool(is_noted)


def _frame(
    listing: Listing, kind: str, quantity: str, date: ColumnReference
) -> tuple[FrameSpec, str] | None:
    """Return the frame of one kind of position, and any everyday name for it."""
    is_astrometric = kind.startswith(("icrf", "j2000")) and "app" not in kind
    if kind.startswith(("fk4", "b1950")) and "app" not in kind:
        return FrameSpec(FK4, {"equinox": "B1950"}), "B1950"
    if listing.centre != "Earth":
        return (FrameSpec(ICRS), "ICRS") if is_astrometric else None
    observer = {"obstime": date, "location": listing.site()}
    # Under IAU 1976, the mean axes of J2000 are those of the ICRS.
    icrf = observer | {"fixed_equinox": "J2000", "precession_model": "IAU1976"}
    if is_astrometric:
        return FrameSpec(AstrometricMeanOfDate, icrf), "ICRS"
    if kind.startswith("icrf-a-app"):
        return FrameSpec(GeocentricMeanOfDate, icrf), ""
    if not kind.startswith(("a-app", "airl")):
        return None
    if quantity in ("az", "alt"):
        return FrameSpec(LocalHorizontal, observer), ""
    return FrameSpec(GeocentricTrueOfDate, observer | _apparent_axes(listing)), ""


def _apparent_axes(listing: Listing) -> dict[str, Any]:
    """Return the model that Horizons takes for the table's years."""
    years = []
    for key in ("start time", "stop time"):
        if found := re.match(r"(A\.D\.|B\.C\.) +(\d+)", listing[key]):
            years.append(int(found[2]) * (1 if found[1] == "A.D." else -1))
    if not all(year in _YEARS_OF_IAU1976 for year in years):
        return {"precession_model": "Owen1990/IAU1980"}
    predicted = re.search(r"PREDICTS-> *(\d{4})", listing["eop coverage"])
    last = int(predicted[1]) if predicted else 0
    is_observed = (
        bool(years) and min(years) >= _FIRST_OBSERVED_POLE and max(years) <= last
    )
    return {"precession_model": "IAU1976", "observed_pole": is_observed}
