"""STK's ephemeris files, which end in .e."""

import re
from collections.abc import Iterator
from typing import Any

import astropy.units as u
import numpy as np
from astropy.time import Time

from ..._astropy.times import no_dubious_year
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import caution
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..ephemerides.frame_names import set_frame
from ..ephemerides.layout import LOWER, ephemeris_source, new_segment, text_column
from ..ephemerides.times import iso_dates, read_dates
from ..source import Source
from .numbers import number_rows
from .options import Input, Options, require_one_table

# The numbers after the time, in each kind of section.
STATES = {"EphemerisTimePos": 3, "EphemerisTimePosVel": 6, "EphemerisTimePosVelAcc": 9}
COVARIANCES = {"CovarianceTimePos": 6, "CovarianceTimePosVel": 21}
_SECTIONS = {
    name.lower(): name for name in (*STATES, *COVARIANCES, "SegmentBoundaryTimes")
}
KILOMETRES = {
    "meters": 1e-3,
    "kilometers": 1.0,
    "feet": 3.048e-4,
    "kilofeet": 0.3048,
    "nautical miles": 1.852,
    "miles": 1.609344,
}
KILOMETRES |= {"m": 1e-3, "km": 1.0, "ft": 3.048e-4}
# These bear only on how STK interpolates or draws, and are passed on.
PASSED_ON = (
    "InterpolationMethod",
    "InterpolationSamplesM1",
    "InterpolationOrder",
    "CovarianceInterpolationMethod",
    "CovarianceInterpolationSamplesM1",
    "ComputeVelocity",
    "SmoothData",
    "BlockingFactor",
    "MessageLevel",
)
_KEYWORDS = {
    name.lower(): name
    for name in (
        *(
            "ScenarioEpoch",
            "CentralBody",
            "CoordinateSystem",
            "CoordinateSystemEpoch",
            "DistanceUnit",
        ),
        *(
            "NumberOfEphemerisPoints",
            "NumberOfCovariancePoints",
            "CovarianceFormat",
            "TimeFormat",
        ),
        *PASSED_ON,
    )
}
# Seconds.
_LONGEST_SPAN = 1e11


class _File:
    """The keywords, the comments and the sections of numbers."""

    def __init__(self, content: Input) -> None:
        self.keywords: dict[str, str] = {}
        self.lines: dict[str, int] = {}
        self.comments: list[str] = []
        self.rows: dict[str, list[Array]] = {}
        self.numbers: dict[str, list[np.ndarray]] = {}
        self._section, self._is_skipped, self._is_ended, count = "", False, False, 0
        self._pending: list[tuple[int, str]] = []
        for block in content.line_blocks():
            for number, line in enumerate(block, start=count + 1):
                if line := line.strip():
                    self._read_line(line, number)
            self._read_numbers()
            count += len(block)
        if not self._is_ended:
            raise FileError("it is cut off, as it lacks END Ephemeris", count)

    def _read_line(self, line: str, number: int) -> None:
        if line.startswith("#"):
            self.comments.append(line[1:].strip())
            return
        if self._is_ended:
            raise FileError("it goes on after END Ephemeris", number)
        if line[0] in "0123456789+-." and (self._section or self._is_skipped):
            self._pending += [] if self._is_skipped else [(number, line)]
            return
        self._read_numbers()
        word, value = [*line.split(None, 1), ""][:2]
        key, inner = word.lower(), value.lower()
        self._section = _SECTIONS.get(inner if key == "begin" else key, "")
        if self._section:
            self.lines[self._section] = number
        elif key in ("begin", "end") and (inner == "ephemeris" or inner in _SECTIONS):
            self._is_ended = (key, inner) == ("end", "ephemeris")
        elif inner == "trendingcontroltimes" or self._is_skipped:
            self._is_skipped = key != "end"
        elif key in _KEYWORDS:
            if self.keywords.setdefault(_KEYWORDS[key], value) != value:
                raise FileError(f"{word} is given twice, with different values", number)
            self.lines[_KEYWORDS[key]] = number
        elif not key.startswith(("stk.v.", "trendingcontrol")):
            raise FileError(f"the keyword {shown(word)} is not known here", number)

    def _read_numbers(self) -> None:
        if not self._pending:
            return
        numbers, lines = zip(*self._pending, strict=True)
        self._pending = []
        if self._section in STATES:
            rows = number_rows(lines, numbers, (1 + STATES[self._section],))
        else:
            # A covariance may go over several lines.
            words = [
                (n, word)
                for n, line in zip(numbers, lines, strict=True)
                for word in line.split()
            ]
            numbers = tuple(n for n, _ in words)
            rows = number_rows([word for _, word in words], numbers, (1,))
        self.rows.setdefault(self._section, []).append(rows)
        self.numbers.setdefault(self._section, []).append(np.array(numbers))

    def choice(self, key: str, default: str, known: Any) -> str:
        value = self.keywords.get(key, default)
        if value.lower() not in known:
            raise FileError(
                f"its {key}, {shown(value)}, is not known here", self.lines[key]
            )
        return value.lower()

    def date(self, key: str) -> Time:
        text = self.keywords[key].removesuffix("UTCG").strip()
        return read_dates([text or "none"], "UTC", [self.lines[key]])


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    file = _File(content)
    sections = [name for name in STATES if name in file.rows]
    if len(sections) != 1 or "ScenarioEpoch" not in file.keywords:
        raise FileError(
            "it needs a ScenarioEpoch and one section of states, such as "
            "EphemerisTimePosVel",
            max(file.lines.values(), default=1),
        )
    file.choice("TimeFormat", "EpSec", ("epsec",))
    size = KILOMETRES[file.choice("DistanceUnit", "Meters", KILOMETRES)]
    rows, numbers = (np.concatenate(x[sections[0]]) for x in (file.rows, file.numbers))
    seconds, steps = rows[:, 0], np.diff(rows[:, 0], prepend=-np.inf)
    for cause, is_wrong in (
        ("is before the one above it", steps < 0),
        ("is thousands of years from the epoch", abs(seconds) > _LONGEST_SPAN),
    ):
        if is_wrong.any():
            raise FileError(f"its time {cause}", int(numbers[np.argmax(is_wrong)]))
    count = file.keywords.get("NumberOfEphemerisPoints", str(len(rows)))
    if count != str(len(rows)):
        caution(
            f"its header counts {shown(count)[1:-1]} points, and it has {len(rows)}; "
            "if none is lost, correct the header"
        )
    epoch = file.date("ScenarioEpoch")[0]
    # A time that comes twice is a manoeuvre, and starts a segment.
    segment_of_row = (1 + np.cumsum(steps == 0)).astype(np.int32)
    first = _segment(file, content.name)
    segments: list[dict[str, Any]] = [
        first | {"covariances": [], "data_comments": []}
        for _ in range(segment_of_row[-1])
    ]
    for time, covariance, is_second in _covariances(file, epoch, size):
        row = int(np.searchsorted(seconds, time, "right" if is_second else "left"))
        row = min(max(row - is_second, 0), len(seconds) - 1)
        place = {"row": row} if seconds[row] == time else {}
        segments[segment_of_row[row] - 1]["covariances"].append(
            covariance | place | {"frame": first["frame"]}
        )
    with no_dubious_year():
        dates = epoch + seconds * u.s
    dates.format = "isot"
    texts = np.concatenate(
        [text_column(iso_dates(dates[x], "UTC")) for x in blocks(len(rows), 2**16)]
    )
    ephemeris = {"format": "stk", "header": file.keywords, "segments": segments}
    return ephemeris_source(
        ephemeris,
        segment_of_row,
        dates,
        texts,
        rows[:, 1:] * size,
        {"seconds": seconds * u.s},
    )


def _segment(file: _File, path: str) -> dict[str, Any]:
    name = re.sub(r".*[/\\]|(\.e)?(\.gz)?$", "", path) or "UNKNOWN"
    origin, frame = (
        file.keywords.get("CentralBody", "Earth"),
        file.keywords.get("CoordinateSystem", "Fixed"),
    )
    segment = new_segment(
        OBJECT_NAME=name, CENTER_NAME=origin, REF_FRAME=frame, TIME_SYSTEM="UTC"
    )
    if "CoordinateSystemEpoch" in file.keywords and "epoch" in frame.lower():
        segment["metadata"]["REF_FRAME_EPOCH"] = iso_dates(
            file.date("CoordinateSystemEpoch"), "UTC"
        )[0]
    segment["comments"] = file.comments
    set_frame(
        segment,
        "stk",
        file.lines.get("CoordinateSystem", file.lines.get("CentralBody", 1)),
    )
    return segment


def _covariances(
    file: _File, epoch: Time, size: float
) -> Iterator[tuple[float, dict[str, Any], bool]]:
    """Yield each one's time, its lower triangle, and whether its time comes again."""
    forms = ("lowertriangular", "lt", "uppertriangular", "ut")
    is_upper = file.choice("CovarianceFormat", "LT", forms).startswith("u")
    for name in file.rows.keys() & COVARIANCES:
        flat, width = np.concatenate(file.rows[name])[:, 0], COVARIANCES[name]
        if flat.size % (1 + width) or np.any(abs(flat[:: 1 + width]) > _LONGEST_SPAN):
            raise FileError(
                f"its covariances do not have a time and {width} numbers each",
                file.lines[name],
            )
        rows, order = flat.reshape(-1, 1 + width), 3 if width == 6 else 6
        i, j = np.triu_indices(order)[::-1] if is_upper else np.tril_indices(order)
        whole = np.full((len(rows), 6, 6), np.nan)
        whole[:, i, j] = rows[:, 1:] * size**2
        with no_dubious_year():
            texts = iso_dates(epoch + rows[:, 0] * u.s, "UTC")
        repeats = np.diff(rows[:, 0], prepend=-np.inf) == 0
        for time, text, values, is_second in zip(
            rows[:, 0], texts, whole[:, *LOWER].tolist(), repeats.tolist(), strict=True
        ):
            yield (
                time,
                {"epoch": text, "values": values, "comments": [], "name": ""},
                is_second,
            )
