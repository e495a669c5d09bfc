"""The runs of states across which one may interpolate, and the states between them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import argument, note
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..._numerics.interpolation import corners, gaps, interpolated
from ..source import ROWS_PER_CHUNK
from ..states import STATE
from .layout import Record
from .segments import Ephemeris, Segment, as_slice
from .times import SAME_INSTANT, after, iso_dates, read_dates, seconds_between

USUAL_DEGREE, HIGHEST_DEGREE = 9, 31
# Seconds. A date so near to that of a state is the same.
AT_A_STATE = 1e-8
_AT_A_BOUNDARY = 1e-5
# In km. A corner that shows less costs an interpolation about 5 cm.
_LEAST_CORNER = 0.01
# In km, and the most points that Hermite's polynomial has in place of another.
_CONVERGED, _MOST_OF_HERMITE = 5e-5, 5


class Arc(NamedTuple):
    segment: Segment
    # The first date of its segment, and the seconds from that to each of its states.
    epoch: Time
    seconds: Array
    rows: np.ndarray
    # The seconds between which it may be used.
    start: float
    stop: float
    # Whether a gap has cut it from more states.
    is_cut: bool

    def dates_in_words(self) -> str:
        dates = after(self.epoch, np.array([self.start, self.stop]))
        first, last = iso_dates(dates, self.segment.system)
        return f"{first} to {last} {self.segment.system}"


def seconds_from(epoch: Time, dates: Time) -> Array:
    parts = blocks(dates.size, ROWS_PER_CHUNK)
    return np.concatenate(
        [np.empty(0), *(seconds_between(dates[x], epoch) for x in parts)]
    )


def pieces_of(seconds: Array, epoch: Time, record: Record) -> list[slice]:
    """Return the runs between manoeuvres. A state at a boundary is in both its runs."""
    repeats = np.flatnonzero(np.diff(seconds) < SAME_INSTANT) + 1
    cuts = {(row, row) for row in repeats.tolist()}
    if boundaries := record.get("boundaries"):
        for time in seconds_from(
            epoch, read_dates(boundaries, "UTC", [0] * len(boundaries))
        ):
            start, stop = np.searchsorted(
                seconds, [time - _AT_A_BOUNDARY, time + _AT_A_BOUNDARY]
            )
            if start > 0 and stop < len(seconds) and stop - start < 2:
                cuts.add((int(stop), int(start)))
    stops, starts = zip(*sorted(cuts), (len(seconds), 0), strict=True)
    return [slice(*ends) for ends in zip((0, *starts[:-1]), stops, strict=True)]


def arcs_of(ephemeris: Ephemeris) -> list[Arc]:
    arcs = [arc for segment in ephemeris.segments for arc in _arcs(ephemeris, segment)]
    if not arcs:
        raise FileError(
            "it has no position within the usable span of a segment; correct or remove "
            "its USEABLE_ times"
        )
    return arcs


def _arcs(ephemeris: Ephemeris, segment: Segment) -> Iterator[Arc]:
    rows = segment.rows[~ephemeris.dates.mask[segment.rows]]
    # A covariance may have a row of its own.
    if "cx_x" in ephemeris.columns:
        rows = rows[
            ephemeris.are_whole(STATE[:3], rows) | ~ephemeris.are_whole(["cx_x"], rows)
        ]
    if not rows.size:
        return
    dates = unmasked(ephemeris.dates[as_slice(rows)])
    seconds = seconds_from(dates[0], dates)
    order = np.argsort(seconds, kind="stable")
    rows, epoch, seconds = (
        rows[order],
        dates[order[0]],
        seconds[order] - seconds[order[0]],
    )
    first, last = _usable_span(segment, epoch)
    for piece in pieces_of(seconds, epoch, segment.record):
        runs = _runs(ephemeris, seconds[piece], rows[piece])
        for run in runs:
            times = seconds[piece][run]
            start, stop = max(times[0], first), min(times[-1], last)
            if start <= stop:
                yield Arc(
                    segment, epoch, times, rows[piece][run], start, stop, len(runs) > 1
                )


def _usable_span(segment: Segment, epoch: Time) -> list[float]:
    span = {"USEABLE_START_TIME": -np.inf, "USEABLE_STOP_TIME": np.inf}
    for key in span.keys() & segment.record["metadata"]:
        date = read_dates([segment.record["metadata"][key]], segment.system, [0])
        span[key] = seconds_from(epoch, date)[0]
    return list(span.values())


def _runs(ephemeris: Ephemeris, seconds: Array, rows: np.ndarray) -> list[np.ndarray]:
    """Return the indices between missing positions, gaps and unmarked manoeuvres."""
    known = np.flatnonzero(ephemeris.are_whole(STATE[:3], rows))
    is_broken = (np.diff(known) > 1) | gaps(seconds[known])
    runs = []
    for run in np.split(known, np.flatnonzero(is_broken) + 1) if known.size else ():
        positions = ephemeris.values(STATE[:3], rows[run])
        has_corner = corners(seconds[run], positions, _LEAST_CORNER)
        runs += np.split(run, np.flatnonzero(has_corner) + 1)
    return runs


class Polynomial(NamedTuple):
    is_hermite: bool
    degree: int

    @property
    def points(self) -> int:
        return max(self.degree // 2 if self.is_hermite else self.degree, 1) + 1

    def __str__(self) -> str:
        name = "Hermite" if self.is_hermite else "Lagrange"
        return f"{name}'s polynomial of {self.points} points"


def polynomial_of(ephemeris: Ephemeris, arc: Arc, degree: int | None) -> Polynomial:
    """Return the user's, the file's, or for a short arc one that is as good."""
    polynomial = _declared(ephemeris, arc)
    if degree is not None:
        polynomial = polynomial._replace(degree=degree)
    if not 1 <= polynomial.degree <= HIGHEST_DEGREE:
        raise ValueError(
            "the degree of the polynomial must be from 1 to the limit of "
            f"{HIGHEST_DEGREE}, "
            f"and is {polynomial.degree}; give another, as in {argument('degree', 7)}"
        )
    count = arc.rows.size
    if degree is not None or not 2 < count < polynomial.points:
        return polynomial
    shorter = [Polynomial(False, count - 1)]
    if _has(ephemeris, arc, STATE[3:6]):
        shorter.append(Polynomial(True, 2 * min(count, _MOST_OF_HERMITE) - 1))
    return next((x for x in shorter if _has_converged(ephemeris, arc, x)), polynomial)


def _declared(ephemeris: Ephemeris, arc: Arc) -> Polynomial:
    metadata = arc.segment.record["metadata"]
    method = metadata.get("INTERPOLATION", "LAGRANGE").upper()
    text = metadata.get("INTERPOLATION_DEGREE", "")
    degree = int(text[:9]) if text.isdecimal() else USUAL_DEGREE
    if method in ("LAGRANGE", "LINEAR"):
        return Polynomial(False, 1 if method == "LINEAR" else degree)
    if method.startswith("HERMIT") and _has(ephemeris, arc, STATE[3:6]):
        return Polynomial(True, degree)
    note(
        f"the interpolation {shown(method)} cannot be done here, so Lagrange's was used"
    )
    return Polynomial(False, USUAL_DEGREE)


def _has_converged(ephemeris: Ephemeris, arc: Arc, polynomial: Polynomial) -> bool:
    """Return whether one point fewer would hardly change the positions."""
    lower = polynomial._replace(degree=polynomial.degree - 1 - polynomial.is_hermite)
    between = (arc.seconds[1:] + arc.seconds[:-1]) / 2
    first, second = (states_at(ephemeris, arc, between, x) for x in (polynomial, lower))
    return bool(np.linalg.norm((first - second)[:, :3], axis=1).max() < _CONVERGED)


def _has(ephemeris: Ephemeris, arc: Arc, names: tuple[str, ...]) -> bool:
    if names[-1] not in ephemeris.columns:
        return False
    return bool(ephemeris.are_whole(names, arc.rows).all())


def states_at(
    ephemeris: Ephemeris, arc: Arc, seconds: Array, polynomial: Polynomial
) -> Array:
    """Return positions, velocities and any accelerations, or NaN in a short arc."""
    counts = (n for n in (9, 6) if _has(ephemeris, arc, STATE[3:n]))
    names = STATE[: next(counts, 3)]
    values = ephemeris.values(names, arc.rows)
    states = np.full((seconds.size, max(len(names), 6)), np.nan, order="F")
    if arc.rows.size >= polynomial.points:
        _interpolate(states, arc.seconds, values, seconds, polynomial)
    nearest = np.searchsorted(arc.seconds, seconds - AT_A_STATE).clip(
        max=arc.rows.size - 1
    )
    is_at_a_state = abs(arc.seconds[nearest] - seconds) <= AT_A_STATE
    states[is_at_a_state, : len(names)] = values[nearest[is_at_a_state]]
    return states


def _interpolate(
    states: Array, nodes: Array, values: Array, seconds: Array, polynomial: Polynomial
) -> None:
    points, count = polynomial.points, values.shape[1]
    for part in blocks(seconds.size, ROWS_PER_CHUNK):
        times, rows = seconds[part], states[part]
        if count > 6 or not polynomial.is_hermite:
            rows[:, :count], rates = interpolated(nodes, values, times, points)
        if polynomial.is_hermite:
            rows[:, :3], rows[:, 3:6] = interpolated(
                nodes, values[:, :3], times, points, values[:, 3:6]
            )
        elif count == 3:
            rows[:, 3:] = rates


def too_short(arc: Arc, polynomial: Polynomial) -> FileError:
    degree = arc.rows.size * (1 + polynomial.is_hermite) - 1
    advice = "leave that segment out"
    if arc.rows.size > 1:
        advice = (
            f"for a lower degree, and a larger error, give {argument('degree', degree)}"
        )
    return FileError(
        f"the segment of {shown(arc.segment.name)} from {arc.dates_in_words()} has "
        f"{arc.rows.size} states, too few for {polynomial}; {advice}"
    )
