"""The segments of an ephemeris as they are to be written, from any table of states."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from astropy.table import Table
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._dates.parsing import read_time
from ..._frames.request import ColumnChoice, Request
from ..._input.columns import printable
from ..._input.wording import argument, note, unheard
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..._version import __version__
from ..cells import as_text
from ..coords import coord_of
from ..source import ROWS_PER_CHUNK, Chunk, Source, as_table, source_of
from .frame_names import ORBITAL, written_name
from .layout import (
    COVARIANCE,
    ephemeris_of,
    has_columns,
    is_about_the_earth,
    new_segment,
    rows_with,
    state_columns,
    text_column,
    values_in,
)
from .times import NAMED_SYSTEMS, iso_dates, read_dates, seconds_between
from .transform import dates_of

_WORDS = {"oem": "an OEM", "stk": "an STK file"}
# Seconds.
_SAME_INSTANT = 2e-9
# As cells of text, so many states take about 30 MB.
_ROWS_AS_TEXT = 2**14


class Covariance(NamedTuple):
    epoch: str
    # Empty for the segment's own.
    frame: str
    values: list[float]
    comments: list[str]


class Segment(NamedTuple):
    metadata: dict[str, str]
    comments: list[str]
    data_comments: list[str]
    # Its rows in the table.
    rows: np.ndarray
    dates: Time
    texts: np.ndarray
    states: Table
    covariances: list[Covariance]


def segments_to_write(
    source: Source, vocabulary: str, object_name: str | None
) -> tuple[Table, dict[str, Any], list[Segment]]:
    table = as_table(source)
    results = [x for x in source.headers if "result" in x.ours]
    ours = results[-1].ours if results else {}
    suffix = "".join(
        x.name[1:]
        for x in results
        if x.ours["quantity"] == "x" and x.ours["group"] == ours["group"]
    )
    ephemeris = ephemeris_of(source.meta)
    if (results or ephemeris is None) and not suffix:
        raise ValueError(
            f"{_WORDS[vocabulary]} takes the x, y and z of a result, and the table has "
            "none; write csv"
        )
    if ephemeris is None or "segment" not in table.colnames:
        _frame_metadata(
            ours, vocabulary, new_segment(CENTER_NAME="EARTH", TIME_SYSTEM="UTC")
        )
        table, ephemeris = _as_ephemeris(table, suffix, ours, vocabulary, object_name)
    states = state_columns(table, suffix)
    chosen = _of_one_object(table, ephemeris, object_name)
    is_whole = rows_with(states, states.colnames[:6])
    if missing := int((chosen & ~is_whole).sum()):
        note(f"{missing:,} rows with no state were left out")
    segments = list(
        _segments(
            table,
            ephemeris,
            np.flatnonzero(chosen & is_whole),
            states,
            suffix,
            ours,
            vocabulary,
        )
    )
    if not segments:
        raise ValueError("the table has no state to write")
    return table, ephemeris, segments


def _as_ephemeris(
    table: Table,
    suffix: str,
    ours: Mapping[str, Any],
    vocabulary: str,
    object_name: str | None,
) -> tuple[Table, dict[str, Any]]:
    if object_name is None and vocabulary == "oem":
        raise ValueError(
            "an OEM needs the name of its object; give "
            f"{argument('object_name', 'NAME')}"
        )
    with unheard():
        coord = coord_of(
            source_of(table), Request(columns={"x": ColumnChoice(f"x{suffix}")})
        )
    dates: Time = (
        coord.obstime
        if coord.obstime.shape
        else np.broadcast_to(coord.obstime, len(table))
    )
    system = "GPS" if '"gps"' in str(ours.get("obstime")) else dates.scale.upper()
    name = printable(object_name or "UNKNOWN")
    segment = new_segment(
        OBJECT_NAME=name, OBJECT_ID=name, CENTER_NAME="EARTH", TIME_SYSTEM=system
    )
    segment["metadata"]["REF_FRAME"] = str(
        ours.get("source_frame", "its source")
    ).upper()
    states = Table([table[x] for x in table.colnames if x.endswith(suffix)], copy=False)
    states["segment"], states["date"] = 1, dates
    return states, {"format": "table", "segments": [segment]}


def _of_one_object(
    table: Table, ephemeris: dict[str, Any], name: str | None
) -> np.ndarray:
    """Return the rows of the object that is named. A sole object takes that name."""
    segments, numbers = ephemeris["segments"], np.asarray(table["segment"])
    present = [segments[i - 1]["metadata"] for i in np.unique(numbers)]
    names = list(dict.fromkeys(x["OBJECT_NAME"] for x in present))
    if names[1:] and name not in names:
        raise ValueError(
            f"the table has {len(names)} objects, and the file takes one; choose it, "
            f"as in {argument('object_name', names[0])}, or write csv"
        )
    if name is not None and name not in names:
        ephemeris["object_name"] = printable(name)
        return np.ones(len(table), bool)
    wanted = [
        i + 1
        for i, x in enumerate(segments)
        if name in (None, x["metadata"]["OBJECT_NAME"])
    ]
    return np.isin(numbers, wanted)


def _frame_metadata(
    ours: Mapping[str, Any], vocabulary: str, segment: dict[str, Any]
) -> dict[str, str]:
    name, has_epoch = written_name(ours, vocabulary, is_about_the_earth(segment))
    if not name:
        advice = f", or give {argument('to', 'MJ2000Eq')} for its J2000" * (
            vocabulary == "stk"
        )
        raise ValueError(
            f"{_WORDS[vocabulary]} has no name for the frame of {ours['group']}; write "
            f"csv{advice}"
        )
    if not has_epoch:
        return {"REF_FRAME": name}
    epoch = read_time([ours["fixed_equinox"]], "fixed_equinox")
    return {
        "REF_FRAME": name,
        "REF_FRAME_EPOCH": iso_dates(epoch, segment["metadata"]["TIME_SYSTEM"])[0],
    }


def _segments(
    table: Table,
    ephemeris: dict[str, Any],
    rows: np.ndarray,
    states: Table,
    suffix: str,
    ours: Mapping[str, Any],
    vocabulary: str,
) -> Iterator[Segment]:
    numbers, all_dates = np.asarray(table["segment"])[rows], dates_of(table)
    lower = None
    if has_columns(table, COVARIANCE, suffix):
        lower = values_in(table, COVARIANCE, suffix)
    order = np.argsort(numbers, kind="stable")
    for part in (
        np.split(rows[order], np.flatnonzero(np.diff(numbers[order])) + 1)
        if rows.size
        else ()
    ):
        segment = ephemeris["segments"][table["segment"][part[0]] - 1]
        metadata, comments = _described(segment, ephemeris, ours, vocabulary)
        dates = unmasked(all_dates[_as_slice(part)])
        texts = date_texts(table, part, dates, metadata["TIME_SYSTEM"])
        steps = _steps(dates)
        if np.any(steps < -_SAME_INSTANT):
            raise ValueError(
                f"the dates go back at row {part[np.argmax(steps < 0) + 1] + 1}; sort "
                "the table, and keep to one object"
            )
        extra = list(_covariances_apart(segment, suffix[1:] and ours["group"]))
        # A repeated time is a manoeuvre, across which no one may interpolate.
        repeats = np.flatnonzero(steps < _SAME_INSTANT) + 1
        chunks = np.split(
            np.arange(part.size), [] if ephemeris["format"] == "oem" else repeats
        )
        for i, chunk in enumerate(map(_as_slice, chunks)):
            own = (
                []
                if lower is None
                else _covariances_of_rows(lower[part[chunk]], texts[chunk])
            )
            data_comments = segment["data_comments"] if i == 0 else []
            yield Segment(
                metadata,
                comments,
                data_comments,
                part[chunk],
                dates[chunk],
                texts[chunk],
                states[_as_slice(part[chunk])],
                own + (extra if i == 0 else []),
            )


def _steps(dates: Time) -> Array:
    """Return the seconds from each date to the next."""
    parts = blocks(dates.size, ROWS_PER_CHUNK)
    return np.diff(np.concatenate([seconds_between(dates[x], dates[0]) for x in parts]))


def _as_slice(rows: np.ndarray) -> Any:
    """A slice of an array takes no room."""
    return slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] + 1 == rows.size else rows


def _described(
    segment: dict[str, Any],
    ephemeris: dict[str, Any],
    ours: Mapping[str, Any],
    vocabulary: str,
) -> tuple[dict[str, str], list[str]]:
    """Return a segment's metadata and comments, with ours among them."""
    metadata = dict(segment["metadata"])
    if metadata["TIME_SYSTEM"] not in NAMED_SYSTEMS:
        metadata["TIME_SYSTEM"] = "UTC" if metadata["TIME_SYSTEM"] == "GLO" else "GPS"
    if "object_name" in ephemeris:
        metadata["OBJECT_NAME"] = ephemeris["object_name"]
    if not ours:
        if (ephemeris["format"] == "stk") != (vocabulary == "stk"):
            raise ValueError(
                "the two formats name their frames differently; call transform_table "
                "first, or write csv"
            )
        if ephemeris["format"] != "oem" and vocabulary == "oem":
            metadata["REF_FRAME"] = {"ECLIPJ2000": "J2000_ECLIPTIC"}.get(
                segment["frame"], segment["frame"]
            )
        return metadata, segment["comments"]
    old = metadata["REF_FRAME"] + "".join(
        f" of {x}" for x in [metadata.pop("REF_FRAME_EPOCH", "")] if x
    )
    metadata |= _frame_metadata(ours, vocabulary, segment | {"metadata": metadata})
    model = ours.get("precession_model") or ours.get("source_model") or "IAU2006"
    pole = ", with the observed pole" * (ours.get("observed_pole") == "True")
    comment = (
        f"precessframes {__version__} turned {old} to {metadata['REF_FRAME']}, under "
        f"the model {model}{pole}, "
        f"with Earth-orientation data: {ours.get('earth_orientation', 'none')}"
    )
    return metadata, [*segment["comments"], comment]


def date_texts(table: Table, rows: np.ndarray, dates: Time, system: str) -> np.ndarray:
    """Return the dates as the source wrote them, unless they have been changed."""
    parts = list(blocks(rows.size, _ROWS_AS_TEXT))
    if "date_text" in table.colnames:
        texts = table["date_text"][_as_slice(rows)]
        if all(_are_texts_of(as_text(texts[x]), dates[x], system) for x in parts):
            return np.asarray(texts, "S")
    return np.concatenate([text_column(iso_dates(dates[x], system)) for x in parts])


def _are_texts_of(cells: list[str], dates: Time, system: str) -> bool:
    if not all(cells):
        return False
    written = read_dates(cells, system, range(1, len(cells) + 1))
    return bool(np.all(abs(seconds_between(written, dates)) < _SAME_INSTANT))


def _covariances_of_rows(lower: Array, texts: np.ndarray) -> list[Covariance]:
    rows = np.flatnonzero(np.isfinite(lower[:, 0]))
    return [Covariance(texts[i].decode(), "", lower[i].tolist(), []) for i in rows]


def _covariances_apart(segment: dict[str, Any], suffix: str) -> Iterator[Covariance]:
    for x in segment["covariances"]:
        is_as_it_was = not suffix or ORBITAL.fullmatch(x["frame"])
        values = x["values"] if is_as_it_was else x["results"][suffix]
        yield Covariance(
            x["epoch"], x["name"] if is_as_it_was else "", values, x["comments"]
        )


def with_dates_as_text(source: Source) -> Source:
    """Return an ephemeris for csv, where a date must name its own time system."""
    ephemeris, table = ephemeris_of(source.meta), as_table(source)
    assert ephemeris is not None
    systems = np.array([x["metadata"]["TIME_SYSTEM"] for x in ephemeris["segments"]])
    if apart := sum(len(x["covariances"]) for x in ephemeris["segments"]):
        note(
            f"csv has no row for {apart} of the covariances; an OEM or ECSV keeps them"
        )
    headers = [x for x in source.headers if x.name != "date_text"]

    def chunk_of(rows: slice) -> Chunk:
        part = table[rows]
        dates = _dates_with_systems(part, systems[part["segment"] - 1])
        columns = [dates if x.name == "date" else part[x.name] for x in headers]
        return Chunk(columns, range(rows.start + 1, rows.stop + 1))

    return Source(headers, map(chunk_of, blocks(len(table), _ROWS_AS_TEXT)))


def _dates_with_systems(table: Table, systems: np.ndarray) -> tuple[str, ...]:
    dates, cells = dates_of(table), np.full(len(table), "", object)
    for system in np.unique(systems).tolist():
        rows = np.flatnonzero((systems == system) & ~dates.mask)
        if not rows.size:
            continue
        named = system if system in NAMED_SYSTEMS else dates.scale.upper()
        texts = as_text(date_texts(table, rows, unmasked(dates[rows]), named))
        # The day of the year is CCSDS's, and few other programs read it.
        if texts[0][7] != "-" or texts[0].endswith("Z"):
            texts = iso_dates(unmasked(dates[rows]), named)
        cells[rows] = texts if named == "UTC" else [f"{x} {named}" for x in texts]
    return tuple(cells)
