"""SP3 files, versions a to d: the precise orbits of GNSS and geodetic satellites."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

import astropy.units as u
import numpy as np
from astropy.table import MaskedColumn

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import caution, note
from ..._numerics.constants import Array
from ..ephemerides.frame_names import frame_named, set_frame
from ..ephemerides.layout import ephemeris_source, new_segment, text_column
from ..ephemerides.times import read_dates, time_system
from ..source import Source
from .numbers import number_rows
from .options import Input, Options, require_one_table

_EPOCH = re.compile(
    r"\* +(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?)(\.\d*)? *"
)
# After the date: the number of epochs, and the words for the data, the frame and so on.
_FIRST_LINE = re.compile(r"#[a-d][PV]\d{4}(?: +[\d.]+){5} +(\d+)(.*)")
_NO_CLOCK, _NO_VALUE = 999_999, 999_999.9999
_KM_PER_DM = 1e-4


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    lines = content.lines()
    start = next((i for i, x in enumerate(lines) if x.startswith("*")), len(lines))
    header = {i + 1: x for i, x in enumerate(lines[:start]) if x.strip()}
    count, frame, system = _read_header(header)
    epochs, positions, velocities = _records(lines, start)
    texts = [_iso(lines[n - 1], n) for n in epochs]
    dates = read_dates(texts, system, epochs)
    of_row = np.searchsorted(epochs, positions) - 1
    names, segment_of_row = _satellites(lines, positions, of_row)
    _check_counts(header, count, len(epochs), len(names))
    states, clocks = _vectors(lines, positions)
    if velocities:
        states = np.hstack([states, _velocities(lines, positions, velocities)])
    comments = [
        x.lstrip("%")[2:].strip()
        for x in header.values()
        if x.startswith(("/*", "%/*"))
    ]
    segments = []
    for name in names:
        segments.append(
            new_segment(
                OBJECT_NAME=name,
                CENTER_NAME="EARTH",
                REF_FRAME=frame,
                TIME_SYSTEM=system,
            )
        )
        set_frame(segments[-1], "sp3", min(header))
    return ephemeris_source(
        {"format": "sp3", "comments": comments, "segments": segments},
        segment_of_row,
        dates[of_row],
        text_column(texts)[of_row],
        states,
        {"clock": MaskedColumn(clocks, mask=np.isnan(clocks), unit=u.us)},
    )


def _satellites(
    lines: list[str], positions: list[int], epochs: np.ndarray
) -> tuple[list[str], np.ndarray]:
    """Return their names, and the number from 1 of each position's."""
    ids = [lines[n - 1][1:4].replace(" ", "0") for n in positions]
    # In the first versions, a number alone is a GPS satellite's.
    ids = ["G" + x[1:] if x[0] == "0" else x for x in ids]
    numbers = {name: i for i, name in enumerate(dict.fromkeys(ids), start=1)}
    of_rows = np.array([numbers[x] for x in ids], np.int32)
    pairs = epochs * len(numbers) + of_rows
    if (order := np.flatnonzero(np.diff(np.sort(pairs)) == 0)).size:
        row = np.flatnonzero(pairs == np.sort(pairs)[order[0]])[1]
        raise FileError(f"{ids[row]} has two positions at one epoch", positions[row])
    return list(numbers), of_rows


def _velocities(lines: list[str], positions: list[int], numbers: list[int]) -> Array:
    rows = np.searchsorted(positions, numbers) - 1
    for row, number in zip(rows, numbers, strict=True):
        if row < 0 or lines[number - 1][1:4] != lines[positions[row] - 1][1:4]:
            raise FileError("the velocity follows no position of its satellite", number)
    velocities = np.full((len(positions), 3), np.nan)
    velocities[rows] = _vectors(lines, numbers)[0] * _KM_PER_DM
    return velocities


def _read_header(header: dict[int, str]) -> tuple[int, str, str]:
    """Return the number of epochs, the frame and the time system."""
    number, first = next(iter(header.items()), (1, ""))
    if (found := _FIRST_LINE.match(first)) is None:
        raise FileError(f"{shown(first)} is not the first line of an SP3 file", number)
    # Not every file keeps to the columns.
    frame = first[46:52].strip()
    for word in found[2].split()[:2]:
        with suppress(FileError):
            frame_named(word, "sp3", number)
            frame = word
    frame_named(frame, "sp3", number)
    number, line = next(
        ((n, x) for n, x in header.items() if x.startswith("%c")), (number, "")
    )
    if first[1] in "ab":
        return int(found[1]), frame, "GPS"
    return int(found[1]), frame, time_system(line[9:12].strip(), number)


def _records(lines: list[str], start: int) -> tuple[list[int], list[int], list[int]]:
    """Return the line numbers of the epochs, the positions and the velocities."""
    records: dict[str, list[int]] = {"*": [], "P": [], "V": []}
    correlations = 0
    for number, line in enumerate(lines[start:], start=start + 1):
        if line[:1] in records:
            records[line[0]].append(number)
        elif line.startswith(("EP", "EV")):
            correlations += 1
        elif line.startswith("EOF"):
            if any(x.strip() for x in lines[number:]):
                raise FileError(
                    "it goes on after EOF; give one SP3 file at a time", number
                )
            break
        elif line.strip():
            raise FileError(f"{shown(line)} is no record of an SP3 file", number)
    else:
        raise FileError("it is cut off, as it lacks EOF", len(lines))
    if not records["P"]:
        raise FileError("it has no states", len(lines))
    if correlations:
        note(
            f"{correlations:,} EP and EV records give no whole covariance, and were "
            "not read"
        )
    return records["*"], records["P"], records["V"]


def _iso(line: str, number: int) -> str:
    if (found := _EPOCH.fullmatch(line)) is None:
        raise FileError(f"{shown(line)} is no epoch", number)
    year, month, day, hour, minute, second = map(int, found.groups()[:6])
    fraction = (found[7] or "").rstrip(".")
    if minute == 60:
        # Some of the ILRS's orbits write the full hour so.
        with suppress(ValueError, OverflowError):
            time = datetime(year, month, day, hour) + timedelta(hours=1)
            year, month, day, hour, minute = time.timetuple()[:5]
    return f"{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}"


def _check_counts(
    header: dict[int, str], epochs: int, found_epochs: int, found_satellites: int
) -> None:
    said = next(
        (x[1] for line in header.values() if (x := re.match(r"\+ +(\d+)", line))), None
    )
    for what, count, found in (
        ("epochs", epochs, found_epochs),
        ("satellites", said, found_satellites),
    ):
        if count is not None and int(count) != found:
            caution(
                f"its header counts {count} {what}, and it has {found}; if none is "
                "lost, correct the header"
            )


def _vectors(lines: list[str], numbers: list[int]) -> tuple[Array, Array]:
    """Return the records' vectors and clocks, with NaN for what is missing."""
    records = [lines[n - 1] for n in numbers]
    for record, number in zip(records, numbers, strict=True):
        # Fields may touch, so a record must keep to its columns.
        if len(record) < 46 or record[11:40:14] != "...":
            raise FileError(
                f"{shown(record)} is cut off, or out of its columns", number
            )
    cells = [
        f"{x[4:18]} {x[18:32]} {x[32:46]} {x[46:60].strip() or _NO_CLOCK}"
        for x in records
    ]
    values = number_rows(cells, numbers, (4,))
    vectors, clocks = values[:, :3], values[:, 3]
    is_missing = ~vectors.any(axis=1) | (abs(vectors) >= _NO_VALUE).any(axis=1)
    vectors[is_missing] = np.nan
    return vectors, np.where(
        (clocks >= _NO_CLOCK) | (is_missing & (clocks == 0)), np.nan, clocks
    )
