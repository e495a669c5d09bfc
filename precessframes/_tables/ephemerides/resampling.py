"""An ephemeris at other dates."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from astropy.time import Time

from ..._frames.names import STK_MODEL
from ..._frames.request import Request
from ..._frames.spec import FrameSpec
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import argument, caution, note
from ..._numerics.constants import Array
from ..source import Source
from ..states import COVARIANCE, STATE
from .arcs import (
    AT_A_STATE,
    Arc,
    arcs_of,
    polynomial_of,
    seconds_from,
    states_at,
    too_short,
)
from .frame_names import short_text
from .layout import Record, ephemeris_source, listed
from .segments import Ephemeris
from .times import after, iso_dates, joined_dates

MOST_STATES = 20_000_000
_KEPT = {"object", "segment", "date", "origin", "frame", "date_text", "seconds"}


class _Part(NamedTuple):
    arc: Arc
    dates: Time
    states: Array


def resampled(
    source: Source,
    request: Request,
    step: float | None,
    times: Time | None,
    degree: int | None,
) -> Source:
    """Return the states at a step in seconds, or else at some times."""
    ephemeris = Ephemeris(source, request)
    arcs = arcs_of(ephemeris)
    if times is None:
        assert step is not None
        wanted = _at_a_step(arcs, step)
    else:
        wanted = _at_times(arcs, times)
    parts = []
    for arc, seconds, dates in wanted:
        polynomial = polynomial_of(ephemeris, arc, degree)
        states = states_at(ephemeris, arc, seconds, polynomial)
        if np.isfinite(states[:, :6]).all():
            note(f"the states were interpolated by {polynomial}")
            parts.append(_Part(arc, dates, states))
        elif not arc.is_cut or times is not None:
            raise too_short(arc, polynomial)
    if not parts:
        raise FileError(
            "it has no run of states that is long enough for the polynomial; give a "
            f"lower degree, as in {argument('degree', 3)}"
        )
    _report(ephemeris, arcs)
    return _as_source(ephemeris, parts)


def _at_a_step(arcs: list[Arc], step: float) -> Iterator[tuple[Arc, Array, Time]]:
    """The steps count from the start of each segment, whatever gaps it has."""
    if sum(arc.stop - arc.start for arc in arcs) > step * MOST_STATES:
        raise ValueError(
            f"that would be more than the limit of {MOST_STATES:,} states; give a "
            f"longer {argument('step')}"
        )
    starts: dict[int, float] = {}
    for arc in arcs:
        start = starts.setdefault(id(arc.segment), arc.start)
        first = np.ceil((arc.start - start - AT_A_STATE) / step)
        seconds = start + step * np.arange(
            first, (arc.stop - start + AT_A_STATE) // step + 1
        )
        if seconds.size:
            yield arc, seconds, after(arc.epoch, seconds)


def covered(arcs: list[Arc], times: Time) -> Iterator[tuple[Arc, Array, np.ndarray]]:
    """Yield the seconds and the indices of the times in each of one object's arcs.

    Where two arcs meet, the later one has the time.
    """
    seconds = seconds_from(arcs[0].epoch, times)
    order = np.argsort(seconds, kind="stable")
    seconds, is_open, found = seconds[order], np.ones(times.size, bool), []
    for arc in reversed(arcs):
        # Two time scales may drift apart.
        offset, slack = seconds_from(arcs[0].epoch, arc.epoch.reshape(1))[0], 1.0
        near = slice(
            *np.searchsorted(
                seconds, [offset + arc.start - slack, offset + arc.stop + slack]
            )
        )
        rows = order[near][is_open[order[near]]]
        own = seconds[near][is_open[order[near]]]
        if arc.epoch is not arcs[0].epoch:
            own = seconds_from(arc.epoch, times[rows])
        is_within = (own >= arc.start - AT_A_STATE) & (own <= arc.stop + AT_A_STATE)
        if is_within.any():
            is_open[rows[is_within]] = False
            found.append((arc, own[is_within], rows[is_within]))
    return reversed(found)


def by_object(arcs: list[Arc]) -> dict[str, list[Arc]]:
    objects: dict[str, list[Arc]] = {}
    for arc in arcs:
        objects.setdefault(arc.segment.name, []).append(arc)
    return objects


def _at_times(arcs: list[Arc], times: Time) -> Iterator[tuple[Arc, Array, Time]]:
    for name, own in by_object(arcs).items():
        parts = list(covered(own, times))
        is_missing = np.ones(times.size, bool)
        for _, _, rows in parts:
            is_missing[rows] = False
        if is_missing.any():
            spans = "; ".join(arc.dates_in_words() for arc in own[:5]) + "; ..." * bool(
                own[5:]
            )
            date = iso_dates(times[is_missing][:1], own[0].segment.system)[0]
            raise FileError(
                f"{shown(name)} has no states around {date}, and nothing is "
                f"extrapolated or bridged; keep the times within these spans: {spans}"
            )
        # The rows are in the order of the times, even if that goes back and forth.
        runs = []
        for arc, seconds, rows in parts:
            order = np.argsort(rows)
            for run in np.split(order, np.flatnonzero(np.diff(rows[order]) > 1) + 1):
                runs.append((rows[run[0]], arc, seconds[run], times[rows[run]]))
        yield from (run[1:] for run in sorted(runs, key=lambda run: run[0]))


def _report(ephemeris: Ephemeris, arcs: list[Arc]) -> None:
    known = [np.isfinite(ephemeris.columns["x"])]
    if not ephemeris.has_velocities or np.any(
        known & np.isnan(ephemeris.columns["vx"])
    ):
        note("velocities that it lacks are the derivative of the polynomial")
    if cut := [arc for arc in arcs if arc.is_cut]:
        caution(
            f"{shown(cut[0].segment.name)} has a gap, a missing position or an "
            "unmarked "
            f"manoeuvre after its states of {cut[0].dates_in_words()}; the result has "
            "no states across any such place"
        )
    numbers = {name + ephemeris.suffix for name in (*STATE, *COVARIANCE)}
    others = [
        header.name
        for header in ephemeris.headers
        if header.name not in _KEPT | numbers
        and not header.info.is_result
        and not header.name.startswith(COVARIANCE)
    ]
    if others and ephemeris.plan.ends.source.origin:
        note(
            f"the columns {shown(' '.join(others))} were not interpolated, and were "
            "left out"
        )


def _as_source(ephemeris: Ephemeris, parts: list[_Part]) -> Source:
    """Each arc becomes a segment, so that nothing bridges two of them later."""
    records: dict[int, tuple[int, Record]] = {}
    done: set[int] = set()
    for arc, _, _ in parts:
        if id(arc) not in records:
            is_first = id(arc.segment) not in done
            records[id(arc)] = len(records) + 1, _record(ephemeris, arc, is_first)
            done.add(id(arc.segment))
    states = parts[0].states
    if parts[1:]:
        width = min(part.states.shape[1] for part in parts)
        states = np.concatenate([part.states[:, :width] for part in parts])
    numbers = [records[id(part.arc)][0] for part in parts]
    source = ephemeris_source(
        {"format": "resampled", "segments": [record for _, record in records.values()]},
        np.repeat(np.array(numbers, np.int32), [part.dates.size for part in parts]),
        joined_dates([part.dates for part in parts]),
        None,
        states,
    )
    listed(source.meta, "files")[:] = deepcopy(listed(ephemeris.table.meta, "files"))
    return source


def _record(ephemeris: Ephemeris, arc: Arc, is_first: bool) -> Record:
    """Covariances are not interpolated. The segment keeps them at their own dates."""
    segment, record = arc.segment, deepcopy(arc.segment.record)
    record["metadata"] |= {
        "OBJECT_NAME": segment.name,
        "CENTER_NAME": segment.frame.origin,
    }
    record["frame"] = short_text(_open_frame(segment.frame))
    record.pop("boundaries", None)
    if not is_first:
        return record | {"data_comments": [], "covariances": []}
    for axes, epoch, values in ephemeris.covariances(segment, segment.system):
        covariance = {"epoch": epoch, "values": values, "name": axes}
        record["covariances"].append(covariance | {"frame": record["frame"]})
    return record


def _open_frame(frame: FrameSpec) -> FrameSpec:
    """A file's usual model stays one that the user may override."""
    if (
        frame.usual_model == frame.attributes.get("precession_model")
        and frame.usual_model == STK_MODEL
    ):
        frame = frame.without("precession_model")
    return replace(frame, origin="")
