"""The segments of an ephemeris as they are to be written, from any table of states."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._frames.request import ColumnChoice, Request
from ..._frames.spec import FrameSpec
from ..._input.columns import printable
from ..._input.wording import argument, note
from ..._theories.registry import DEFAULT_MODEL
from ..._version import __version__
from ..column_info import ColumnInfo
from ..source import Source
from ..states import COVARIANCE, STATE
from .arcs import seconds_from
from .covariances import covariance_tables, is_orbital, turned_to
from .frame_names import FRAME_COMMENT, written_name
from .segments import Ephemeris, Segment, as_slice, date_texts
from .times import NAMED_SYSTEMS, SAME_INSTANT, iso_dates

_WORDS = {"ccsds": "an OEM", "stk": "an STK file"}
# Of the text in one line of our comment.
_WIDTH = 200


class Covariance(NamedTuple):
    epoch: str
    # Empty for the segment's own.
    frame: str
    values: Sequence[float]


class Block(NamedTuple):
    """A segment, in the terms of the format."""

    segment: Segment
    metadata: dict[str, str]
    comments: list[str]
    dates: Time
    texts: np.ndarray
    # The names of the components that every one of its states has.
    components: Sequence[str]
    covariances: list[Covariance]


def last_states(source: Source, convention: str) -> Ephemeris:
    """Return the states of a table's last result, or else its own."""
    results = [x for x in source.headers if x.info.is_result]
    group = results[-1].info.group if results else ""
    names = [x.name for x in results if (x.info.group, x.info.quantity) == (group, "x")]
    if not names and (results or all(x.name != "frame" for x in source.headers)):
        raise ValueError(
            f"{_WORDS[convention]} takes the x, y and z of a result, and the table has "
            "none; write csv"
        )
    if names and (frame := results[-1].info.frame) is not None:
        _name_of(frame, convention, group)
    return Ephemeris(
        source, Request(columns={"x": ColumnChoice(names[0])} if names else {})
    )


def blocks_of(ephemeris: Ephemeris, convention: str, name: str | None) -> list[Block]:
    """Return the segments of one object, without the rows that have no state."""
    found: list[Block] = []
    missing = 0
    for segment in _of_one_object(ephemeris.segments, convention, name):
        names = [x for x in STATE[:6] if x in ephemeris.columns]
        is_whole = ephemeris.are_whole(names, segment.rows)
        covariances = list(_covariances(ephemeris, segment))
        missing += int((~is_whole).sum())
        if is_whole.any():
            whole = segment._replace(rows=segment.rows[is_whole])
            found.append(_block(ephemeris, whole, convention, covariances))
        elif found:
            frame = _name_of(segment.frame, convention, "")
            found[-1].covariances.extend(
                x._replace(frame=x.frame or frame) for x in covariances
            )
    if missing:
        note(f"{missing:,} rows with no state were left out")
    if not found:
        raise ValueError("the table has no state to write")
    return found


def _of_one_object(
    segments: list[Segment], convention: str, name: str | None
) -> list[Segment]:
    """A sole object takes the name that is given."""
    names = list(dict.fromkeys(x.name for x in segments))
    if names[1:] and name not in names:
        raise ValueError(
            f"the table has {len(names)} objects, and the file takes one; choose it, "
            f"as in {argument('object_name', names[0])}, or write csv"
        )
    if names == [""] and name is None and convention == "ccsds":
        raise ValueError(
            "an OEM needs the name of its object; give "
            f"{argument('object_name', 'NAME')}"
        )
    if name is not None and name not in names:
        return [x._replace(name=printable(name)) for x in segments]
    return [x for x in segments if name in (None, x.name)]


def _name_of(frame: FrameSpec, convention: str, called: str) -> str:
    if name := written_name(frame, convention, called):
        return name
    advice = "write csv"
    if convention == "stk":
        advice += f", or give {argument('to', 'MJ2000Eq')} for its J2000"
    raise ValueError(
        f"{_WORDS[convention]} has no name for the frame of {called or frame.name}; "
        f"{advice}"
    )


def _block(
    ephemeris: Ephemeris,
    segment: Segment,
    convention: str,
    covariances: list[Covariance],
) -> Block:
    rows, info = segment.rows, ephemeris.plan.position.info
    metadata = _metadata(segment, convention, _system(ephemeris, segment), info.group)
    dates = unmasked(ephemeris.dates[as_slice(rows)])
    steps = np.diff(seconds_from(dates[0], dates))
    if np.any(steps < -SAME_INSTANT):
        raise ValueError(
            f"the dates go back at row {rows[np.argmax(steps < 0) + 1] + 1}; sort the "
            "table, and keep to one object"
        )
    return Block(
        segment,
        metadata,
        [
            *segment.record["comments"],
            *_our_comments(segment, metadata["REF_FRAME"], info),
        ],
        dates,
        date_texts(ephemeris.table, rows, dates, metadata["TIME_SYSTEM"]),
        _components(ephemeris, rows),
        covariances,
    )


def _metadata(
    segment: Segment, convention: str, system: str, called: str
) -> dict[str, str]:
    frame, metadata = segment.frame, dict(segment.record["metadata"])
    name = _name_of(frame, convention, called or metadata.get("REF_FRAME", ""))
    metadata.pop("REF_FRAME_EPOCH", None)
    if frame.is_frozen and name.endswith(("E_EARTH", "EPOCH", "Epoch")):
        date = frame.in_full().attributes["fixed_equinox"].reshape(1)
        metadata["REF_FRAME_EPOCH"] = iso_dates(date, system)[0]
    return metadata | {
        "OBJECT_NAME": segment.name,
        "CENTER_NAME": frame.origin,
        "REF_FRAME": name,
        "TIME_SYSTEM": system,
    }


def _our_comments(segment: Segment, name: str, info: ColumnInfo) -> Iterator[str]:
    """Yield how a result was made, and then what its frame's name leaves open."""
    frame, source = segment.frame, segment.record["metadata"]
    if info.is_result:
        before = source.get("REF_FRAME", info.source_frame.upper() or "its source")
        if "REF_FRAME_EPOCH" in source:
            before += f" of {source['REF_FRAME_EPOCH']}"
        yield (
            f"precessframes {__version__} turned {before} to {name}, under the model "
            f"{frame.model or info.source_model or DEFAULT_MODEL}, with "
            f"Earth-orientation data: {info.earth_orientation or 'none'}"
        )
    if info.is_result or frame.attributes or frame.usual_model:
        text = str(replace(frame, origin=""))
        for line in textwrap.wrap(
            text, _WIDTH, break_long_words=False, break_on_hyphens=False
        ):
            yield FRAME_COMMENT + line


def _system(ephemeris: Ephemeris, segment: Segment) -> str:
    date = ephemeris.plan.fields.get("date")
    if segment.record["format"] == "table" and date is not None and date.label == "gps":
        return "GPS"
    if segment.system in NAMED_SYSTEMS:
        return segment.system
    return "UTC" if segment.system == "GLO" else "GPS"


def _components(ephemeris: Ephemeris, rows: np.ndarray) -> Sequence[str]:
    names = [x for x in STATE if x in ephemeris.columns]
    is_whole = ephemeris.are_whole(names, rows)
    if is_whole.any() and not is_whole.all():
        note("only some states of a segment have accelerations, so those were left out")
    return names if is_whole.all() else names[:6]


def _covariances(ephemeris: Ephemeris, segment: Segment) -> Iterator[Covariance]:
    for axes, epoch, values in ephemeris.covariances(
        segment, _system(ephemeris, segment)
    ):
        yield Covariance(epoch, axes, values)
    for name, table in covariance_tables(segment.record):
        columns = [np.ma.filled(table[key].data, np.nan) for key in COVARIANCE]
        if not is_orbital(name):
            name, columns = "", turned_to(table, segment.frame)
        for text, lower in zip(
            table["date_text"], np.transpose(columns).tolist(), strict=True
        ):
            yield Covariance(str(text), name, lower)
