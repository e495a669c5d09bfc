"""Interpolating rows at most a day apart, by straight lines or by the IERS's cubic."""

from typing import NamedTuple

import numpy as np

from .._dates.leap_seconds import (
    FIRST_LEAP_SECOND_ERA_DAY,
    FIRST_UTC_DAY,
    tai_minus_utc,
)
from .._numerics.constants import SECONDS_PER_DAY, Array

POINTS = {"linear": 2, "cubic": 4}
# Seconds. Until 1972 UTC drifted by less than this in a day, and stepped by more.
_LEAST_STEP = 0.01
# Days. A microsecond covers the rounding of a date that is meant to be on a row.
_ROUNDING = 1e-6 / SECONDS_PER_DAY


class Stencil(NamedTuple):
    """Where dates fall among rows that are up to a day apart, or separated by gaps."""

    # The dates of the rows.
    days: Array
    # The row at or before each date; the first row for an earlier date.
    row: np.ndarray
    # The first of the rows to interpolate through, and the days from it.
    start: np.ndarray
    x: Array
    points: int
    on_row: np.ndarray
    before: np.ndarray
    beyond: np.ndarray
    in_gap: np.ndarray
    # Whether the unbroken run of rows is too short for the polynomial.
    too_short: np.ndarray

    @property
    def cannot_be_interpolated(self) -> np.ndarray:
        return self.before | self.beyond | self.in_gap | self.too_short


def locate(days: Array, mjd: Array, fraction: Array, points: int) -> Stencil:
    """Place dates among the rows. A date outside them is put on the nearest row."""
    breaks = np.flatnonzero(np.diff(days) > 1 + _ROUNDING) + 1
    firsts, lasts = np.append(0, breaks), np.append(breaks, len(days)) - 1
    row = np.searchsorted(days, mjd + fraction, side="right") - 1
    before = row < 0
    row[before] = 0
    run = np.searchsorted(breaks, row, side="right") if len(breaks) else 0
    first, last = firsts[run], lasts[run]
    past_row = mjd - days[row] + fraction
    on_row = np.abs(past_row) < _ROUNDING
    past_run = (row == last) & ~on_row & ~before
    beyond = past_run & (row == len(days) - 1)
    before &= ~on_row
    held = before | past_run
    short = last - first + 1 < points
    start = np.minimum(np.maximum(row - (points // 2 - 1), first), last + 1 - points)
    start = np.where(short | held, row, start)
    x = np.where(held, 0.0, days[row] - days[start] + past_row)
    too_short = short & ~held & ~on_row
    in_gap = past_run & ~beyond
    return Stencil(
        days, row, start, x, points, on_row, before, beyond, in_gap, too_short
    )


def within_reach(
    at: Stencil, mjd: Array, fraction: Array, reach: float
) -> tuple[Stencil, np.ndarray, Array]:
    """Put dates that cannot be interpolated on a row, if one is within so many days.

    Return the new stencil, which dates those are, and their days from that row.
    """
    either_side = np.minimum([at.row, at.row + 1], len(at.days) - 1)
    elapsed = mjd - at.days[either_side] + fraction
    is_next = abs(elapsed[1]) <= abs(elapsed[0])
    row, elapsed = (np.where(is_next, x[1], x[0]) for x in (either_side, elapsed))
    moved = at.cannot_be_interpolated & (abs(elapsed) <= reach + _ROUNDING)
    at = at._replace(
        row=np.where(moved, row, at.row),
        on_row=at.on_row | moved,
        before=at.before & ~moved,
        beyond=at.beyond & ~moved,
        in_gap=at.in_gap & ~moved,
        too_short=at.too_short & ~moved,
    )
    return at, moved, elapsed


def interpolate(values: Array, at: Stencil) -> Array:
    """Return the polynomial through each date's rows."""
    return values[at.start] + _change(np.diff(values), at)


def interpolate_ut1(ut1_utc: Array, mjd: Array, at: Stencil) -> Array:
    """Return UT1 − UTC by way of UT1 − TAI, which has no steps of UTC in it."""
    days, steps = at.days, np.diff(ut1_utc)
    leaps = np.append(0, np.cumsum(np.rint(steps)))
    # In a series of noons, a morning belongs to the day of the next row.
    outside = at.before | at.beyond
    own_day = at.row + np.where(outside, 0, mjd - np.floor(days[at.row])).astype(int)
    own_day = own_day.clip(0, len(days) - 1)

    def by_way_of_tai(at_rows: Array, at_midnights: Array) -> Array:
        # ERFA takes TAI − UTC at 0h to make UT1, so that is what is added back.
        stepped = at_midnights[own_day] - at_rows[at.start]
        return ut1_utc[at.start] + _change(steps - np.diff(at_rows), at) + stepped

    if not np.any(days[at.start] < FIRST_LEAP_SECOND_ERA_DAY):
        return by_way_of_tai(leaps, leaps)
    midnights = np.floor(days) + np.array([[-1], [0], [1]])
    eve, early, morrow = tai_minus_utc(
        midnights.clip(FIRST_UTC_DAY, FIRST_LEAP_SECOND_ERA_DAY)
    )
    ends_in_a_step = np.abs(morrow - early) > _LEAST_STEP
    drift = np.where(ends_in_a_step, early - eve, morrow - early)
    exact = by_way_of_tai(leaps + early + days % 1 * drift, leaps + early)
    if at.points > 2:
        return exact
    # Between the steps, straight lines stay as astropy draws them.
    has_a_step = ends_in_a_step[at.start] | ends_in_a_step[own_day]
    return np.where(has_a_step, exact, by_way_of_tai(leaps, leaps))


def _change(differences: Array, at: Stencil) -> Array:
    """Return the change since the first row, by Newton's divided differences."""
    # Rows past the end only ever get a weight of zero.
    days = np.append(at.days, at.days[-1] + np.arange(1, at.points + 1))
    divided = np.append(differences, np.zeros(at.points)) / np.diff(days)
    total, weight = at.x * divided[at.start], at.x
    for order in range(2, at.points):
        weight = weight * (at.x - (days[order - 1 :] - days[: 1 - order])[at.start])
        divided = np.diff(divided) / (days[order:] - days[:-order])
        total += weight * divided[at.start]
    return total
