"""How a table holds an ephemeris.

Each row is a state, in km and seconds, with its own frame and origin. The metadata has
what a writer passes through: each file's header, and each segment's keywords, comments
and covariances that have no state. They are lists, which a join of tables concatenates.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time

from ..._astropy.times import no_dubious_year
from ..._dates.copies import unmasked
from ..._dates.formats import CLOCKS
from ..._dates.scales import in_scale
from ..._input.files import FileError
from ..._input.wording import caution
from ..._numerics.constants import Array
from ..source import Source, source_of
from ..states import COVARIANCE, STATE, UNITS

EPHEMERIS = "ephem"
# What a file says of one segment, with its keywords as an OEM names them.
Record = dict[str, Any]


def new_segment(**metadata: str) -> Record:
    """Return a segment, to which its reader adds the text of its "frame"."""
    return {
        "metadata": metadata,
        "comments": [],
        "data_comments": [],
        "covariances": [],
    }


def listed(meta: Mapping[str, Any], key: str) -> list[Record]:
    """Return the "files" or the "segments" of a table, if it is from any ephemeris."""
    found = meta.get(EPHEMERIS)
    return found.get(key, []) if isinstance(found, dict) else []


def report_corrections(meta: Mapping[str, Any]) -> None:
    for record in listed(meta, "segments"):
        if correction := record.get("correction"):
            caution(
                f"its states are {correction}, and not geometric, and so is the result"
            )


def text_column(cells: Sequence[str]) -> np.ndarray:
    """Bytes take a quarter of the room, and a Table reads them as text."""
    return np.array(cells, "S" if "".join(cells).isascii() else "U")


def ephemeris_source(
    file: dict[str, Any],
    numbers: np.ndarray,
    dates: Time,
    texts: np.ndarray | None,
    states: Array,
    others: Mapping[str, Any] | None = None,
) -> Source:
    """Return the table of some states, each in the segment of that number from 1."""
    if not len(states):
        raise FileError("it has no states")
    names = text_column([x["metadata"]["OBJECT_NAME"] for x in file["segments"]])
    columns = {"object": names[numbers - 1], "segment": numbers, "date": dates}
    columns |= frame_columns(file["segments"], numbers, dates.scale)
    columns |= {
        name: measured(x, name) for name, x in zip(STATE, states.T, strict=False)
    }
    columns |= _covariance_columns(file["segments"], len(states)) | dict(others or {})
    if texts is not None:
        columns["date_text"] = texts
    meta = {EPHEMERIS: passed_through(file, numbers, dates)}
    return source_of(Table(columns, meta=meta, copy=False))


def frame_columns(
    segments: list[Record], numbers: np.ndarray, scale: str
) -> dict[str, np.ndarray]:
    """The time scale is for when pandas has made the dates naive."""
    frames = []
    for record in segments:
        system = record["metadata"]["TIME_SYSTEM"].lower()
        is_utc = scale == CLOCKS.get(system, (system,))[0] == "utc"
        frames.append(record["frame"] if is_utc else f"{record['frame']} scale={scale}")
    origins = [record["metadata"]["CENTER_NAME"] for record in segments]
    return {
        "origin": text_column(origins)[numbers - 1],
        "frame": text_column(frames)[numbers - 1],
    }


def passed_through(
    file: dict[str, Any], numbers: np.ndarray, dates: Time
) -> dict[str, list[Record]]:
    """Joined files' segments may share a name and a number, so each has its span."""
    present, firsts = np.unique(numbers, return_index=True)
    lasts = len(numbers) - 1 - np.unique(numbers[::-1], return_index=True)[1]
    ends = unmasked(dates[np.transpose([firsts, lasts])])
    with no_dubious_year():
        spans = in_scale(ends, "tt").mjd.tolist()
    segments = []
    for number, span in zip(present.tolist(), spans, strict=True):
        record = {k: x for k, x in file["segments"][number - 1].items() if k != "frame"}
        segments.append(
            {"format": file["format"]} | record | {"number": number, "span": span}
        )
    header = {key: x for key, x in file.items() if key != "segments"}
    return {"files": [header], "segments": segments}


def measured(values: Array, name: str) -> Column:
    is_missing = np.isnan(values)
    if is_missing.any():
        return MaskedColumn(values, mask=is_missing, unit=UNITS[name], copy=False)
    return Column(values, unit=UNITS[name], copy=False)


def _covariance_columns(segments: list[Record], size: int) -> dict[str, Column]:
    """Move each covariance that has a "row" there, in columns with its "suffix"."""
    values: dict[str, Array] = {}
    for record in segments:
        for covariance in record["covariances"]:
            if "row" in covariance:
                suffix = covariance.get("suffix", "")
                if suffix not in values:
                    values[suffix] = np.full((len(COVARIANCE), size), np.nan)
                values[suffix][:, covariance["row"]] = covariance["values"]
        record["covariances"] = [x for x in record["covariances"] if "row" not in x]
    return {
        name + suffix: measured(column, name)
        for suffix, columns in values.items()
        for name, column in zip(COVARIANCE, columns, strict=True)
    }
