"""Tables as releases 0.5 and 0.6 stored them, in the form of today."""

import json
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.table import Table
from astropy.time import Time

from .._dates.parsing import read_time
from .._frames.spec import origin_name
from .column_info import INFO_KEY
from .ephemerides.frame_names import ORBITAL, frame_named, set_frame, short_text
from .ephemerides.layout import EPHEMERIS, Record, frame_columns, passed_through
from .fits_keywords import time_scale
from .source import Source, as_table, source_of
from .systems import TIMESYS

_NEEDED = {"segment", "date", "x", "y", "z"}


def upgraded(source: Source) -> Source:
    source = replace(source, meta=_decoded(source.meta))
    if not _is_of_0_6(source.meta):
        return source
    return source_of(upgraded_table(as_table(source)))


def upgraded_table(table: Table) -> Table:
    """Return a table whose frames are in its rows, and no longer in its metadata."""
    meta = _decoded(table.meta)
    if meta is table.meta and not _is_of_0_6(meta):
        return table
    table = table.copy(copy_data=False)
    table.meta = dict(meta)
    if not _is_of_0_6(meta):
        return table
    file = deepcopy(table.meta.pop(EPHEMERIS))
    if set(table.colnames) >= _NEEDED and "frame" not in table.colnames:
        _add_frames(table, file)
    for column in table.itercols():
        if "axes" in (column.info.meta or {}).get(INFO_KEY, ()):
            column.info.meta = {
                **column.info.meta,
                INFO_KEY: _about(column.info.meta[INFO_KEY]),
            }
    return table


def _decoded(meta: Any) -> Any:
    """FITS and VOTable hold an ephemeris's metadata as text."""
    for key in (EPHEMERIS, EPHEMERIS.upper()):
        with suppress(ValueError):
            if isinstance(meta.get(key), str) and "segments" in (
                found := json.loads(meta[key])
            ):
                return {k: x for k, x in meta.items() if k != key} | {EPHEMERIS: found}
    return meta


def _is_of_0_6(meta: Mapping[str, Any]) -> bool:
    found = meta.get(EPHEMERIS)
    return isinstance(found, Mapping) and "segments" in found and "format" in found


def _add_frames(table: Table, file: Record) -> None:
    convention = "stk" if file["format"] == "stk" else "ccsds"
    originator = file.get("header", {}).get("ORIGINATOR", "")
    for segment in file["segments"]:
        set_frame(segment, convention, 0, originator)
        for key in ("model", "observed_pole"):
            segment.pop(key, None)
        for covariance in segment["covariances"]:
            covariance.pop("results", None)
            name, covariance["frame"] = covariance["name"], segment["frame"]
            if (
                name
                and name != segment["metadata"]["REF_FRAME"]
                and not ORBITAL.fullmatch(name)
            ):
                covariance["frame"] = short_text(frame_named(name, convention, 0))
    dates, numbers = table["date"], np.asarray(table["segment"], int)
    if not isinstance(dates, Time):
        scale = time_scale((dates.info.meta or {}).get(TIMESYS["timescale"], "utc"))
        dates = read_time(np.asarray(dates, str), "date", scale)
    columns = frame_columns(file["segments"], numbers, dates.scale)
    if "origin" in table.colnames:
        table.remove_column("origin")
    place = table.colnames.index("date") + 1
    table.add_columns(list(columns.values()), [place, place], list(columns), copy=False)
    table.meta[EPHEMERIS] = passed_through(file, numbers, dates)


def _about(stored: Mapping[str, str]) -> dict[str, str]:
    """A result whose axes alone were turned said so in the name of its frame."""
    origin = stored["frame"].partition("axes about ")[2]
    if " and " in origin:
        return dict(stored)
    kept = {key: x for key, x in stored.items() if key != "axes"}
    return kept | {"frame": stored["axes"], "origin": origin_name(origin)}
