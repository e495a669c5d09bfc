"""STK's ephemeris files, which end in .e."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any

import astropy.units as u
import numpy as np
from astropy.time import Time

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import caution
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..ephemerides.frame_names import set_frame
from ..ephemerides.layout import ephemeris_source, new_segment, text_column
from ..ephemerides.times import after, iso_dates, read_dates, seconds_between
from ..source import Source
from ..states import LOWER
from .numbers import number_rows
from .options import Input, Options, require_one_table

# The numbers after the time, in each kind of section.
STATES = {"EphemerisTimePos": 3, "EphemerisTimePosVel": 6, "EphemerisTimePosVelAcc": 9}
# The first versions gave the frame in the name of the section.
_OLD_SECTIONS = {
    name.replace("Time", f"{kind}Time"): (width, frame)
    for kind, frame in (("Eci", "J2000"), ("Ecf", "Fixed"))
    for name, width in STATES.items()
}
_WIDTHS = STATES | {name: width for name, (width, _) in _OLD_SECTIONS.items()}
COVARIANCES = {"CovarianceTimePos": 6, "CovarianceTimePosVel": 21}
_SECTIONS = {
    name.lower(): name for name in (*_WIDTHS, *COVARIANCES, "SegmentBoundaryTimes")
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
_SECONDS = {"epsec": 1, "epmin": 60, "ephr": 3600, "epday": 86400}
_GREGORIAN = r"\d\d? \w{3} \d{4} \S+"
# The other values of TimeFormat: a date's pattern, its prefix for us, and its system.
_DATES = {
    **{f"{x}g": (_GREGORIAN, "", x.upper()) for x in ("utc", "tai", "tdb", "gps")},
    "tdtg": (_GREGORIAN, "", "TT"),
    **dict.fromkeys(("iso-ymd", "iso-yd"), (r"\d{4}-\d\S+T\S+", "", "UTC")),
    "jdate": (r"2\d{6}(\.\d*)?(?!\S)", "JD", "UTC"),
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
        elif self._is_ended:
            raise FileError("it goes on after END Ephemeris", number)
        elif line[0] not in "0123456789+-." or not (self._section or self._is_skipped):
            self._read_numbers()
            word, value = [*line.split(None, 1), ""][:2]
            self._read_words(word, value, number)
        elif not self._is_skipped:
            self._pending.append((number, line))

    def _read_words(self, word: str, value: str, number: int) -> None:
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

    def _with_seconds(
        self, lines: Sequence[str], numbers: Sequence[int]
    ) -> Sequence[str]:
        """Return lines whose dates are seconds from the epoch, as they usually are."""
        style = self.choice("TimeFormat", "EpSec", [*_SECONDS, *_DATES])
        if style in _SECONDS:
            return lines
        pattern, prefix, system = _DATES[style]
        found = {i: x for i, line in enumerate(lines) if (x := re.match(pattern, line))}
        if 0 not in found or (self._section in _WIDTHS and len(found) < len(lines)):
            row = next(i for i in range(len(lines)) if i not in found)
            raise FileError(
                f"{shown(lines[row])} starts with no date in {style.upper()}",
                numbers[row],
            )
        texts = [prefix + x[0] for x in found.values()]
        dates = read_dates(texts, system, [numbers[i] for i in found])
        if "ScenarioEpoch" not in self.keywords:
            self.keywords["ScenarioEpoch"] = iso_dates(dates[:1], "UTC")[0]
            self.lines["ScenarioEpoch"] = numbers[0]
        seconds = seconds_between(dates.tai, self.date("ScenarioEpoch").tai).round(9)
        changed = list(lines)
        for (row, date), time in zip(found.items(), seconds.tolist(), strict=True):
            changed[row] = f"{time!r}{lines[row][date.end() :]}"
        return changed

    def _read_numbers(self) -> None:
        if not self._pending:
            return
        numbers, lines = zip(*self._pending, strict=True)
        self._pending = []
        lines = tuple(self._with_seconds(lines, numbers))
        if self._section in _WIDTHS:
            rows = number_rows(lines, numbers, (1 + _WIDTHS[self._section],))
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

    @property
    def time_unit(self) -> int:
        return _SECONDS.get(self.keywords.get("TimeFormat", "").lower(), 1)

    def date(self, key: str) -> Time:
        text = self.keywords[key].removesuffix("UTCG").strip()
        return read_dates([text or "none"], "UTC", [self.lines[key]])


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    file = _File(content)
    sections = [name for name in _WIDTHS if name in file.rows]
    if len(sections) != 1 or "ScenarioEpoch" not in file.keywords:
        raise FileError(
            "it needs a ScenarioEpoch and one section of states, such as "
            "EphemerisTimePosVel",
            max(file.lines.values(), default=1),
        )
    size = KILOMETRES[file.choice("DistanceUnit", "Meters", KILOMETRES)]
    rows, numbers = (np.concatenate(x[sections[0]]) for x in (file.rows, file.numbers))
    seconds, epoch = rows[:, 0] * file.time_unit, file.date("ScenarioEpoch")[0]
    _check_times(file, seconds, numbers)
    # A time that comes twice is a manoeuvre, and starts a segment.
    is_repeated = np.diff(seconds, prepend=-np.inf) == 0
    segment_of_row = (1 + np.cumsum(is_repeated)).astype(np.int32)
    first = _segment(file, content.name, sections[0])
    segments = [deepcopy(first) for _ in range(segment_of_row[-1])]
    for time, covariance, is_second in _covariances(file, epoch, size):
        row = int(np.searchsorted(seconds, time, "right" if is_second else "left"))
        row = min(max(row - is_second, 0), len(seconds) - 1)
        covariance["frame"] = first["frame"]
        if seconds[row] == time:
            covariance["row"] = row
        segments[segment_of_row[row] - 1]["covariances"].append(covariance)
    for time, text in _boundaries(file, epoch, seconds[is_repeated]):
        row = min(int(np.searchsorted(seconds, time)), len(seconds) - 1)
        segments[segment_of_row[row] - 1].setdefault("boundaries", []).append(text)
    dates = after(epoch, seconds)
    parts = blocks(len(rows), 2**16)
    texts = np.concatenate([text_column(iso_dates(dates[x], "UTC")) for x in parts])
    return ephemeris_source(
        {"format": "stk", "header": file.keywords, "segments": segments},
        segment_of_row,
        dates,
        texts,
        rows[:, 1:] * size,
        {"seconds": seconds * u.s},
    )


def _check_times(file: _File, seconds: Array, numbers: np.ndarray) -> None:
    for cause, is_wrong in (
        ("is before the one above it", np.diff(seconds, prepend=-np.inf) < 0),
        ("is thousands of years from the epoch", abs(seconds) > _LONGEST_SPAN),
    ):
        if is_wrong.any():
            raise FileError(f"its time {cause}", int(numbers[np.argmax(is_wrong)]))
    count = file.keywords.get("NumberOfEphemerisPoints", str(len(seconds)))
    if count != str(len(seconds)):
        caution(
            f"its header counts {shown(count)[1:-1]} points, and it has "
            f"{len(seconds)}; if none is lost, correct the header"
        )


def _boundaries(file: _File, epoch: Time, repeated: Array) -> list[tuple[float, str]]:
    """Return those that no repeated time marks, in seconds and as dates."""
    if "SegmentBoundaryTimes" not in file.rows:
        return []
    times = np.concatenate(file.rows["SegmentBoundaryTimes"])[:, 0] * file.time_unit
    times = np.setdiff1d(times[abs(times) < _LONGEST_SPAN], repeated)
    return list(zip(times, iso_dates(after(epoch, times), "UTC"), strict=True))


def _segment(file: _File, path: str, section: str) -> dict[str, Any]:
    name = re.sub(r".*[/\\]|(\.e)?(\.gz)?$", "", path) or "UNKNOWN"
    origin = file.keywords.get("CentralBody", "Earth")
    usual = _OLD_SECTIONS[section][1] if section in _OLD_SECTIONS else "Fixed"
    frame = file.keywords.get("CoordinateSystem", usual)
    segment = new_segment(
        OBJECT_NAME=name, CENTER_NAME=origin, REF_FRAME=frame, TIME_SYSTEM="UTC"
    )
    if "CoordinateSystemEpoch" in file.keywords and "epoch" in frame.lower():
        segment["metadata"]["REF_FRAME_EPOCH"] = iso_dates(
            file.date("CoordinateSystemEpoch"), "UTC"
        )[0]
    segment["metadata"] |= _interpolation(file.keywords)
    segment["comments"] = file.comments
    set_frame(
        segment,
        "stk",
        file.lines.get("CoordinateSystem", file.lines.get("CentralBody", 1)),
    )
    return segment


def _interpolation(keywords: dict[str, str]) -> dict[str, str]:
    """Return the settings in an OEM's terms. STK's usual polynomial has six points."""
    method = keywords.get("InterpolationMethod", "Lagrange").upper()
    less_one = keywords.get(
        "InterpolationSamplesM1", keywords.get("InterpolationOrder")
    )
    is_given = less_one is not None or "InterpolationMethod" in keywords
    if (
        not is_given
        or method not in ("LAGRANGE", "HERMITE")
        or not (less_one or "5").isdecimal()
    ):
        return {}
    degree = int((less_one or "5")[:4])
    degree = degree if method == "LAGRANGE" else 2 * degree + 1
    return {"INTERPOLATION": method, "INTERPOLATION_DEGREE": str(degree)}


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
        times = rows[:, 0] * file.time_unit
        texts = iso_dates(after(epoch, times), "UTC")
        repeats = (np.diff(times, prepend=-np.inf) == 0).tolist()
        for time, text, values, is_second in zip(
            times, texts, whole[:, *LOWER].tolist(), repeats, strict=True
        ):
            yield time, {"epoch": text, "values": values, "name": ""}, is_second
