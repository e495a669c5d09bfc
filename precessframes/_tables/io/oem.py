"""CCSDS Orbit Ephemeris Messages (502.0-B-3), as keywords and values."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from astropy.time import Time

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import caution
from ..ephemerides.frame_names import ORBITAL, frame_named, set_frame, short_text
from ..ephemerides.layout import ephemeris_source, new_segment, text_column
from ..ephemerides.times import joined_dates, read_dates, seconds_between, time_system
from ..source import Source
from ..states import orbital_axes
from .numbers import number_rows
from .options import Input, Options, require_one_table

HEADER_KEYS = ("CLASSIFICATION", "CREATION_DATE", "ORIGINATOR", "MESSAGE_ID")
METADATA_KEYS = (
    *(
        "OBJECT_NAME",
        "OBJECT_ID",
        "CENTER_NAME",
        "REF_FRAME",
        "REF_FRAME_EPOCH",
        "TIME_SYSTEM",
    ),
    *("START_TIME", "USEABLE_START_TIME", "USEABLE_STOP_TIME", "STOP_TIME"),
    *("INTERPOLATION", "INTERPOLATION_DEGREE"),
)
_REQUIRED = ("OBJECT_NAME", "CENTER_NAME", "REF_FRAME", "TIME_SYSTEM")
# The sections that each mark may follow.
_FOLLOWS = {
    "META_START": ("header", "data", "end"),
    "META_STOP": ("metadata",),
    "COVARIANCE_START": ("data", "end"),
    "COVARIANCE_STOP": ("covariance",),
}
_KEYS = {
    "header": ("CCSDS_OEM_VERS", *HEADER_KEYS),
    "metadata": METADATA_KEYS,
    "covariance": ("EPOCH", "COV_REF_FRAME"),
}
_DATE = re.compile(r"\d{4}-(\d\d-\d\d|\d{3})T\d\d:\d\d:\d\d(\.\d*)?Z?")
# Seconds. A start or a stop time may have been rounded.
_SLACK = 1.0
_STATES_PER_BLOCK = 2**15


def read(content: Input, options: Options) -> Source:
    require_one_table(options)

    def numbered() -> Iterator[tuple[int, str]]:
        count = 0
        for block in content.line_blocks():
            yield from enumerate(block, start=count + 1)
            count += len(block)

    message = Message(numbered())
    return message.source(is_ended=content.ends_with_a_newline)


class Message:
    """An OEM, read from its numbered lines."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        self.ephemeris: dict[str, Any] = {
            "format": "oem",
            "header": {},
            "comments": [],
            "segments": [],
        }
        self._segment: dict[str, Any] = {}
        self._section, self._line = "header", 0
        self._keyword_lines: dict[str, int] = {}
        self._pending: list[tuple[int, str]] = []
        # The segment's number, the dates, their text and the states, of each block.
        self._blocks: list[tuple[int, Any, np.ndarray, np.ndarray]] = []
        self._size, self._ends_early = 0, ""
        self._last_lines: tuple[str, ...] = ()
        for self._line, line in lines:
            if self._section == "data" and line[:1].isdigit():
                self._pending.append((self._line, line))
                if len(self._pending) == _STATES_PER_BLOCK:
                    self._read_states()
            elif line := line.strip():
                self._read_line(line)
        if self._section in ("header", "metadata", "covariance"):
            raise FileError(f"it is cut off in its {self._section}", self._line)
        self._end_segment()

    def _read_line(self, line: str) -> None:
        section = self._section
        if line == "COMMENT" or line.startswith(("COMMENT ", "COMMENT\t")):
            self._comments().append(line[8:])
        elif section in _FOLLOWS.get(line, ()):
            self._read_mark(line)
        elif "=" in line:
            self._read_keyword(*(x.strip() for x in line.split("=", 1)))
        elif section == "data" and line[0].isdigit():
            self._pending.append((self._line, line))
        elif section == "covariance" and self._segment["covariances"]:
            numbers = number_rows([line], [self._line], (len(line.split()),))
            self._segment["covariances"][-1]["values"] += numbers[0].tolist()
        else:
            raise FileError(
                f"{shown(line)} has no place in an OEM's {section}", self._line
            )

    def _comments(self) -> list[str]:
        if self._section == "header":
            return self.ephemeris["comments"]
        keys = {"metadata": "comments", "covariance": "covariance_comments"}
        return self._segment.setdefault(keys.get(self._section, "data_comments"), [])

    def _read_mark(self, mark: str) -> None:
        if mark == "META_START":
            self._end_segment()
            self._segment, self._keyword_lines = new_segment(), {}
            self.ephemeris["segments"].append(self._segment)
            self._section = "metadata"
        elif mark == "META_STOP":
            self._check_metadata()
            self._section = "data"
        elif mark == "COVARIANCE_START":
            self._read_states()
            self._section = "covariance"
        else:
            self._check_covariance()
            self._section = "end"

    def _read_keyword(self, key: str, value: str) -> None:
        section, line = self._section, self._line
        is_early = key == "COV_REF_FRAME" and not self._segment.get("covariances")
        if key not in _KEYS.get(section, ()) or is_early:
            raise FileError(
                f"the keyword {shown(key)} has no place in an OEM's {section}", line
            )
        if section == "covariance":
            self._read_covariance_keyword(key, value)
            return
        keywords = (
            self._segment["metadata"] if self._segment else self.ephemeris["header"]
        )
        if keywords.setdefault(key, value) != value:
            raise FileError(
                f"{key} is given twice, as {shown(keywords[key])} and {shown(value)}",
                line,
            )
        self._keyword_lines[key] = line
        if key == "CCSDS_OEM_VERS" and not re.fullmatch(r"[123](\.0)?", value):
            raise FileError(
                f"its version, {shown(value)}, is not 1.0, 2.0 or 3.0", line
            )

    def _read_covariance_keyword(self, key: str, value: str) -> None:
        segment = self._segment
        if key == "EPOCH":
            self._check_covariance()
            self._require_a_date(value, self._line)
            covariance = {
                "epoch": value,
                "values": [],
                "name": "",
                "frame": segment["frame"],
            }
            segment["covariances"].append(covariance)
        elif value != segment["metadata"]["REF_FRAME"]:
            segment["covariances"][-1]["name"] = value
            if not ORBITAL.fullmatch(value):
                frame = frame_named(value, "ccsds", self._line)
                segment["covariances"][-1]["frame"] = short_text(frame)

    def _require_a_date(self, text: str, line: int) -> None:
        if not _DATE.fullmatch(text):
            raise FileError(
                f"{shown(text)} is no date such as 2024-02-16T12:00:00", line
            )

    def _date(self, text: str, line: int) -> Any:
        self._require_a_date(text, line)
        return read_dates([text], self._segment["metadata"]["TIME_SYSTEM"], [line])[0]

    def _check_metadata(self) -> None:
        metadata, lines = self._segment["metadata"], self._keyword_lines
        for key in _REQUIRED:
            if not metadata.get(key):
                raise FileError(f"its metadata lacks {key}", self._line)
        metadata["TIME_SYSTEM"] = time_system(
            metadata["TIME_SYSTEM"], lines["TIME_SYSTEM"]
        )
        self._times = {
            key: self._date(x, lines[key])
            for key, x in metadata.items()
            if key.endswith(("_TIME", "_EPOCH"))
        }
        originator = self.ephemeris["header"].get("ORIGINATOR", "")
        set_frame(self._segment, "ccsds", lines["REF_FRAME"], originator)
        self._first_block = len(self._blocks)

    def _check_covariance(self) -> None:
        for covariance in self._segment["covariances"][-1:]:
            if len(covariance["values"]) != 21:
                raise FileError(
                    f"the covariance before it has {len(covariance['values'])} "
                    "numbers, and not 21",
                    self._line,
                )

    def _read_states(self) -> None:
        if not self._pending:
            return
        numbers, lines = zip(*self._pending, strict=True)
        self._pending, self._last_lines = [], (*self._last_lines, *lines[-20:])[-20:]
        pairs = [line.split(None, 1) for line in lines]
        texts = [pair[0] for pair in pairs]
        states = number_rows(
            [pair[-1] if pair[1:] else "" for pair in pairs], numbers, (6, 9)
        )
        # A date with a digit too few would pass for another.
        for row in {len(x): i for i, x in enumerate(texts)}.values():
            self._require_a_date(texts[row], numbers[row])
        dates = read_dates(texts, self._segment["metadata"]["TIME_SYSTEM"], numbers)
        self._check_order(dates, texts, numbers)
        self._blocks.append(
            (len(self.ephemeris["segments"]), dates, text_column(texts), states)
        )

    def _check_order(
        self, dates: Time, texts: list[str], numbers: Sequence[int]
    ) -> None:
        earlier = [x[1][-1] for x in self._blocks[self._first_block :][-1:]]
        seconds = seconds_between(dates, (earlier or [dates[0]])[0])
        checks = {"is before the state above it": np.diff(seconds, prepend=0) < 0}
        for key, sign, words in (
            ("START_TIME", -1, "before"),
            ("STOP_TIME", 1, "after"),
        ):
            if key in self._times:
                beyond = (
                    seconds - seconds[0] + seconds_between(dates[0], self._times[key])
                )
                checks[f"is {words} the segment's {key}"] = sign * beyond > _SLACK
        for cause, is_wrong in checks.items():
            if is_wrong.any():
                row = int(np.argmax(is_wrong))
                raise FileError(f"the state of {texts[row]} {cause}", numbers[row])

    def _end_segment(self) -> None:
        if not self._segment:
            return
        self._read_states()
        blocks = self._blocks[self._first_block :]
        if not blocks:
            raise FileError("a segment has no states; is it cut off?", self._line)
        self._place_covariances(np.concatenate([x[2] for x in blocks]))
        self._size += sum(len(x[2]) for x in blocks)
        stop, self._ends_early = self._times.get("STOP_TIME"), ""
        if stop is not None and seconds_between(stop, blocks[-1][1][-1]) > _SLACK:
            self._ends_early = (
                f"its states end at {blocks[-1][2][-1].decode()}, before its STOP_TIME"
            )

    def _place_covariances(self, texts: np.ndarray) -> None:
        """A state's row takes one of its own epoch, and of its frame or orbit."""
        segment = self._segment
        if not segment["covariances"]:
            return
        epochs = [x["epoch"] for x in segment["covariances"]]
        read_dates(
            epochs, segment["metadata"]["TIME_SYSTEM"], [self._line] * len(epochs)
        )
        rows = {_instant(x.decode()): i for i, x in enumerate(texts)}
        for covariance in segment["covariances"]:
            name, instant = covariance["name"], _instant(covariance["epoch"])
            is_own = covariance["frame"] == segment["frame"] and not ORBITAL.fullmatch(
                name
            )
            if (is_own or orbital_axes(name)) and instant in rows:
                covariance["row"] = self._size + rows.pop(instant)
                covariance["suffix"] = "" if is_own else f"_{orbital_axes(name)}"

    def source(self, is_ended: bool) -> Source:
        if "CCSDS_OEM_VERS" not in self.ephemeris["header"]:
            raise FileError("it does not start with CCSDS_OEM_VERS", 1)
        if self._section == "data" and not is_ended and _lacks_digits(self._last_lines):
            raise FileError(
                "it is cut off inside its last number, which has fewer digits than the "
                "others; if it is whole, end that line",
                self._line,
            )
        if self._ends_early and self._section == "data":
            if not is_ended:
                raise FileError(f"it is cut off: {self._ends_early}", self._line)
            caution(
                f"{self._ends_early}; if the file is not cut off, correct that keyword"
            )
        numbers, dates, texts, values = zip(*self._blocks, strict=True)
        sizes = list(map(len, texts))
        states = np.full(
            (self._size, max(x.shape[1] for x in values)), np.nan, order="F"
        )
        for end, block in zip(np.cumsum(sizes), values, strict=True):
            states[end - len(block) : end, : block.shape[1]] = block
        return ephemeris_source(
            self.ephemeris,
            np.repeat(np.array(numbers, np.int32), sizes),
            joined_dates(dates),
            np.concatenate(texts),
            states,
        )


def _instant(text: str) -> str:
    text = text.removesuffix("Z")
    return text.rstrip("0").rstrip(".") if "." in text else text


def _lacks_digits(lines: Sequence[str]) -> bool:
    """Return whether the last line ends sooner after its point than all others do."""
    *others, last = (len(line.split()[-1].partition(".")[2]) for line in lines)
    return len(set(others)) == 1 and last < others[0]
