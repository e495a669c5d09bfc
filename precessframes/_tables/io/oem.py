"""CCSDS Orbit Ephemeris Messages (502.0-B-3), as keywords and values."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import caution
from ..ephemerides.frame_names import ORBITAL, our_name, set_frame
from ..ephemerides.layout import ephemeris_source, new_segment, text_column
from ..ephemerides.times import joined_dates, read_dates, seconds_between, time_system
from ..source import Source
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
        self._comments: list[str] = []
        # The segment's number, the dates, their text and the states, of each block.
        self._blocks: list[tuple[int, Any, np.ndarray, np.ndarray]] = []
        self._size, self._ends_early = 0, ""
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
            places = {
                "header": self.ephemeris["comments"],
                "covariance": self._comments,
            }
            key = "comments" if section == "metadata" else "data_comments"
            (places[section] if section in places else self._segment[key]).append(
                line[8:]
            )
        elif line == "META_START" and section in ("header", "data", "end"):
            self._end_segment()
            self._segment, self._keyword_lines, self._section = (
                new_segment(),
                {},
                "metadata",
            )
            self.ephemeris["segments"].append(self._segment)
        elif line == "META_STOP" and section == "metadata":
            self._check_metadata()
            self._section = "data"
        elif line == "COVARIANCE_START" and section in ("data", "end"):
            self._read_states()
            self._section = "covariance"
        elif line == "COVARIANCE_STOP" and section == "covariance":
            self._check_covariance()
            self._section = "end"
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

    def _read_keyword(self, key: str, value: str) -> None:
        section, line = self._section, self._line
        known = {
            "header": ("CCSDS_OEM_VERS", *HEADER_KEYS),
            "metadata": METADATA_KEYS,
            "covariance": ("EPOCH", "COV_REF_FRAME"),
        }
        if key not in known.get(section, ()) or (
            key == "COV_REF_FRAME" and not self._segment["covariances"]
        ):
            raise FileError(
                f"the keyword {shown(key)} has no place in an OEM's {section}", line
            )
        if key == "EPOCH":
            self._check_covariance()
            frames = {"name": "", "frame": self._segment["frame"]}
            self._date(value, line)
            self._segment["covariances"].append(
                {"epoch": value, "values": [], "comments": self._comments, **frames}
            )
            self._comments = []
        elif key == "COV_REF_FRAME":
            frame = value if ORBITAL.fullmatch(value) else our_name(value, "oem", line)
            self._segment["covariances"][-1] |= {"name": value, "frame": frame}
        else:
            keywords = (
                self.ephemeris["header"]
                if section == "header"
                else self._segment["metadata"]
            )
            if keywords.setdefault(key, value) != value:
                raise FileError(
                    f"{key} is given twice, as {shown(keywords[key])} and "
                    f"{shown(value)}",
                    line,
                )
            self._keyword_lines[key] = line
        if key == "CCSDS_OEM_VERS" and not re.fullmatch(r"[123](\.0)?", value):
            raise FileError(
                f"its version, {shown(value)}, is not 1.0, 2.0 or 3.0", line
            )

    def _date(self, text: str, line: int) -> Any:
        if not _DATE.fullmatch(text):
            raise FileError(
                f"{shown(text)} is no date such as 2024-02-16T12:00:00", line
            )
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
        set_frame(self._segment, "oem", lines["REF_FRAME"])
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
        self._pending = []
        pairs = [line.split(None, 1) for line in lines]
        texts = [pair[0] for pair in pairs]
        states = number_rows(
            [pair[-1] if pair[1:] else "" for pair in pairs], numbers, (6, 9)
        )
        # A date with a digit too few would pass for another.
        for length, row in {len(x): i for i, x in enumerate(texts)}.items():
            if not _DATE.fullmatch(texts[row][:length]):
                self._date(texts[row], numbers[row])
        dates = read_dates(texts, self._segment["metadata"]["TIME_SYSTEM"], numbers)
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
        self._blocks.append(
            (len(self.ephemeris["segments"]), dates, text_column(texts), states)
        )

    def _end_segment(self) -> None:
        if not self._segment:
            return
        self._read_states()
        blocks = self._blocks[self._first_block :]
        if not blocks:
            raise FileError("a segment has no states; is it cut off?", self._line)
        self._segment["data_comments"] += self._comments
        self._comments = []
        self._place_covariances(np.concatenate([x[2] for x in blocks]))
        self._size += sum(len(x[2]) for x in blocks)
        stop, self._ends_early = self._times.get("STOP_TIME"), ""
        if stop is not None and seconds_between(stop, blocks[-1][1][-1]) > _SLACK:
            self._ends_early = (
                f"its states end at {blocks[-1][2][-1].decode()}, before its STOP_TIME"
            )

    def _place_covariances(self, texts: np.ndarray) -> None:
        """A covariance with a state's epoch and frame goes in that state's row."""
        covariances = self._segment["covariances"]
        rows = (
            {_instant(x.decode()): i for i, x in enumerate(texts)}
            if covariances
            else {}
        )
        for covariance in covariances:
            is_plain = (
                covariance["frame"] == self._segment["frame"]
                and not covariance["comments"]
            )
            if (
                is_plain
                and (row := rows.pop(_instant(covariance["epoch"]), None)) is not None
            ):
                covariance["row"] = self._size + row

    def source(self, is_ended: bool) -> Source:
        if "CCSDS_OEM_VERS" not in self.ephemeris["header"]:
            raise FileError("it does not start with CCSDS_OEM_VERS", 1)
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
