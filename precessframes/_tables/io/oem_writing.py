"""Writing an OEM (CCSDS 502.0-B-3) as keywords and values. XML has the same parts."""

import datetime
import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import IO, NamedTuple

import numpy as np
from astropy.time import Time

from ..._frames.names import find_frame
from ..._input.columns import printable, shown
from ..._input.wording import advice, argument, note
from ..._numerics.blocks import blocks
from ..ephemerides.arcs import pieces_of, seconds_from
from ..ephemerides.frame_names import is_gmat
from ..ephemerides.layout import listed
from ..ephemerides.segments import Ephemeris, as_slice
from ..ephemerides.times import SAME_INSTANT, read_dates, seconds_between
from ..ephemerides.writing import Block, Covariance, blocks_of, last_states
from ..source import Source
from .oem import HEADER_KEYS, METADATA_KEYS

# The standard allows 16 digits, and 254 characters in a line.
NUMBER, _LONGEST_LINE = "%.15e", 254
_LONGEST_VALUE = _LONGEST_LINE - len("CLASSIFICATION = ")
_UPPER_CASE = ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM", "INTERPOLATION")


class Message(NamedTuple):
    """An OEM whose text keeps the standard's rules."""

    version: str
    comments: list[str]
    header: dict[str, str]
    segments: list[Block]
    ephemeris: Ephemeris

    def state_rows(self, block: Block, template: str) -> Iterator[str]:
        rows = block.segment.rows
        for part in blocks(rows.size, 2**14):
            cells = np.empty(
                (part.stop - part.start, 1 + len(block.components)), object
            )
            cells[:, 0] = block.texts[part].astype(str)
            cells[:, 1:] = self.ephemeris.values(block.components, as_slice(rows[part]))
            yield (template * len(cells)) % tuple(cells.ravel().tolist())


def message_of(source: Source, object_name: str | None) -> Message:
    ephemeris = last_states(source, "ccsds")
    found = blocks_of(ephemeris, "ccsds", object_name)
    if not ephemeris.has_velocities:
        raise ValueError(
            "an OEM needs velocities, and the table has none; write csv, or derive "
            f"them by {advice('resample_ephemeris', argument('step', 'SECONDS'))}"
        )
    files = listed(source.meta, "files")
    header = next((dict(x["header"]) for x in files if x["format"] == "oem"), {})
    header["CREATION_DATE"] = f"{datetime.datetime.now(datetime.UTC):%Y-%m-%dT%H:%M:%S}"
    header["ORIGINATOR"] = header.get("ORIGINATOR") or "precessframes"
    segments = [
        _completed(piece, header["ORIGINATOR"]) for x in found for piece in _pieces(x)
    ]
    _note_repeated_spans(segments)
    version = _version(header, segments)
    header = {key: _value(header[key]) for key in HEADER_KEYS if key in header}
    comments = comment_lines([x for file in files for x in file.get("comments", ())])
    return Message(version, comments, header, segments, ephemeris)


def _version(header: dict[str, str], segments: list[Block]) -> str:
    """Only version 3 allows a name in mixed case."""
    values = [
        *header.values(),
        *(x for block in segments for x in block.metadata.values()),
    ]
    is_mixed = any(text not in (text.upper(), text.lower()) for text in values)
    return (
        "3.0" if is_mixed or header.get("CCSDS_OEM_VERS", "").startswith("3") else "2.0"
    )


def _pieces(block: Block) -> Iterator[Block]:
    """No one may interpolate across a manoeuvre. An OEM's own segments stay whole."""
    record = block.segment.record
    if record["format"] == "oem":
        yield block
        return
    seconds = seconds_from(block.dates[0], block.dates)
    pieces = pieces_of(seconds, block.dates[0], record)
    starts = [seconds[rows.start] for rows in pieces]
    owners = np.searchsorted(starts[1:], _seconds(block, _epochs(block)) - SAME_INSTANT)
    for number, rows in enumerate(pieces):
        yield block._replace(
            segment=block.segment._replace(rows=block.segment.rows[rows]),
            dates=block.dates[rows],
            texts=block.texts[rows],
            covariances=[
                x for x, y in zip(block.covariances, owners, strict=True) if y == number
            ],
        )


def _epochs(block: Block) -> list[str]:
    return [covariance.epoch for covariance in block.covariances]


def _seconds(block: Block, texts: list[str]) -> np.ndarray:
    """Return how long after a segment's first state some dates are."""
    if not texts:
        return np.empty(0)
    cells = [text.removesuffix("Z") for text in texts]
    dates = read_dates(cells, block.metadata["TIME_SYSTEM"], [0] * len(texts))
    return seconds_between(dates, block.dates[0])


def _completed(block: Block, originator: str) -> Block:
    block = block._replace(covariances=_whole_covariances(block))
    metadata = (
        {"OBJECT_ID": block.metadata["OBJECT_NAME"]} | block.metadata | _spans(block)
    )
    if "INTERPOLATION_DEGREE" not in metadata:
        metadata.pop("INTERPOLATION", None)
    if is_gmat(originator) and find_frame("MJ2000Eq") == replace(
        block.segment.frame, origin=""
    ):
        metadata["REF_FRAME"] = "EME2000"
        del metadata["REF_FRAME_EPOCH"]
    metadata |= {key: metadata[key].upper() for key in _UPPER_CASE if key in metadata}
    metadata = {key: _value(metadata[key]) for key in METADATA_KEYS if key in metadata}
    return block._replace(metadata=metadata, comments=comment_lines(block.comments))


def _whole_covariances(block: Block) -> list[Covariance]:
    whole = [x for x in block.covariances if np.isfinite(x.values).all()]
    if len(whole) < len(block.covariances):
        note("an OEM has no covariance of positions alone, so those were left out")
    order = np.argsort(_seconds(block, [x.epoch for x in whole]), kind="stable")
    return [whole[i] for i in order]


def _spans(block: Block) -> dict[str, str]:
    """The whole span takes in the covariances. The usable one is within the states."""
    first, last = block.texts[0].decode(), block.texts[-1].decode()
    texts = [first, last, *_epochs(block)]
    seconds = _seconds(block, texts)
    spans = {
        "START_TIME": texts[seconds.argmin()],
        "STOP_TIME": texts[seconds.argmax()],
    }
    useable = {"USEABLE_START_TIME": first, "USEABLE_STOP_TIME": last}
    if list(spans.values()) == [first, last] and not useable.keys() & block.metadata:
        return spans
    given = [block.metadata.get(key, text) for key, text in useable.items()]
    for key, text, offset in zip(useable, given, _seconds(block, given), strict=True):
        spans[key] = text
        if not 0 <= offset <= seconds[1]:
            spans[key] = first if offset < 0 else last
    return spans


def _note_repeated_spans(segments: list[Block]) -> None:
    """To mend these faults of a source would be to drop some of its states."""

    def useable(block: Block, key: str) -> Time:
        text = block.metadata.get(f"USEABLE_{key}", block.metadata[key])
        return read_dates([text], block.metadata["TIME_SYSTEM"], [0])

    repeats = any(np.any(x.texts[1:] == x.texts[:-1]) for x in segments)
    overlaps = any(
        seconds_between(useable(later, "START_TIME"), useable(earlier, "STOP_TIME")) < 0
        for earlier, later in pairwise(segments)
    )
    if repeats or overlaps:
        note(
            "as in the source, a date is repeated or the segments overlap, so a strict "
            "reader will refuse the OEM; remove the repeated states from the source"
        )


def _in_ascii(text: str) -> str:
    text = printable(text.expandtabs())
    if text.isascii():
        return text
    note("an OEM is in ASCII, so accents were dropped and other letters were escaped")
    letters = (
        x for x in unicodedata.normalize("NFKD", text) if not unicodedata.combining(x)
    )
    return "".join(letters).encode("ascii", "backslashreplace").decode()


def _value(text: str) -> str:
    if len(text := _in_ascii(text)) > _LONGEST_VALUE:
        raise ValueError(
            f"{shown(text)} does not fit an OEM's line of {_LONGEST_LINE} characters; "
            f"give a shorter name by {argument('object_name')}, or write csv"
        )
    return text


def comment_lines(comments: list[str]) -> list[str]:
    width, lines = _LONGEST_LINE - len("COMMENT "), list[str]()
    for text in map(_in_ascii, comments):
        lines += textwrap.wrap(text, width) if len(text) > width else [text]
    return lines


def write(file: IO[bytes], source: Source, object_name: str | None) -> None:
    message = message_of(source, object_name)
    top = _comments(message.comments) + _keywords(message.header)
    file.write(f"CCSDS_OEM_VERS = {message.version}\n{top}".encode())
    for block in message.segments:
        file.writelines(text.encode() for text in _segment(message, block))


def _comments(comments: list[str]) -> str:
    return "".join(f"COMMENT {x}".rstrip() + "\n" for x in comment_lines(comments))


def _keywords(values: dict[str, str]) -> str:
    return "".join(f"{key} = {x}\n" for key, x in values.items())


def covariance_keywords(block: Block, covariance: Covariance) -> dict[str, str]:
    frame = covariance.frame or block.metadata["REF_FRAME"]
    return {"EPOCH": covariance.epoch, "COV_REF_FRAME": frame.upper()}


def _segment(message: Message, block: Block) -> Iterator[str]:
    record = block.segment.record
    yield f"\nMETA_START\n{_comments(block.comments)}{_keywords(block.metadata)}"
    yield f"META_STOP\n\n{_comments(record['data_comments'])}"
    yield from message.state_rows(
        block, "%s" + f" {NUMBER}" * len(block.components) + "\n"
    )
    if not block.covariances:
        return
    # Comments may stand only at the start of the section.
    yield f"\nCOVARIANCE_START\n{_comments(record.get('covariance_comments', []))}"
    triangle = "".join(" ".join([NUMBER] * n) + "\n" for n in range(1, 7))
    for covariance in block.covariances:
        yield _keywords(covariance_keywords(block, covariance))
        yield triangle % tuple(covariance.values)
    yield "COVARIANCE_STOP\n"
