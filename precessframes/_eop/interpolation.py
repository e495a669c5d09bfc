"""Interpolating daily rows, by straight lines or by the IERS's cubic."""

from typing import NamedTuple

import numpy as np
from astropy.time import Time

from .._numerics.constants import SECONDS_PER_DAY, Array

POINTS = {"linear": 2, "cubic": 4}
# 1960 and 1972: between them UTC drifted, and stepped by fractions of a second.
_DRIFTING_UTC = (36934, 41317)


class Stencil(NamedTuple):
    """Where dates fall among rows that are a day apart, or parted by gaps."""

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


def locate(days: Array, mjd: Array, fraction: Array, points: int) -> Stencil:
    """Place dates among the rows. A date outside them is put on the nearest row."""
    breaks = np.flatnonzero(np.diff(days) > 1) + 1
    firsts, lasts = np.append(0, breaks), np.append(breaks, len(days)) - 1
    row = np.searchsorted(days, mjd + fraction, side="right") - 1
    before = row < 0
    row[before] = 0
    run = np.searchsorted(breaks, row, side="right") if len(breaks) else 0
    first, last = firsts[run], lasts[run]
    past_row = mjd - days[row] + fraction
    # A microsecond covers the rounding of a date that is meant to be on a row.
    on_row = np.abs(past_row) < 1e-6 / SECONDS_PER_DAY
    past_run = (row == last) & ~on_row & ~before
    beyond = past_run & (row == len(days) - 1)
    before &= ~on_row
    held = before | past_run
    short = last - first + 1 < points
    start = np.minimum(np.maximum(row - (points // 2 - 1), first), last + 1 - points)
    start = np.where(short | held, row, start)
    x = np.where(held, 0.0, row - start + past_row)
    too_short = short & ~held & ~on_row
    in_gap = past_run & ~beyond
    return Stencil(row, start, x, points, on_row, before, beyond, in_gap, too_short)


def interpolate(values: Array, at: Stencil) -> Array:
    """Return the polynomial through each date's rows."""
    return values[at.start] + _change(np.diff(values), at)


def interpolate_ut1(days: Array, ut1_utc: Array, mjd: Array, at: Stencil) -> Array:
    """Return UT1 − UTC by way of UT1 − TAI, which has no leap seconds in it."""
    steps = np.diff(ut1_utc)
    leaps = np.rint(steps)
    at_row = at_midnight = np.append(0, np.cumsum(leaps))
    # Straight lines stay as astropy draws them, across the small early steps too.
    if at.points > 2 and np.any(days[at.start] < _DRIFTING_UTC[1]):
        eve, early, morrow = (_early_tai_utc(np.floor(days) + k) for k in (-1, 0, 1))
        drift = np.where(np.abs(morrow - early) < 0.01, morrow - early, early - eve)
        at_midnight = at_row + early
        at_row = at_midnight + days % 1 * drift
    # In a series of noons, a morning belongs to the day of the next row. ERFA takes
    # TAI − UTC at 0h to make UT1, so that is what is added back.
    outside = at.before | at.beyond
    own_day = at.row + np.where(outside, 0, mjd - np.floor(days[at.row])).astype(int)
    stepped = at_midnight[own_day.clip(0, len(days) - 1)] - at_row[at.start]
    return ut1_utc[at.start] + _change(steps - np.diff(at_row), at) + stepped


def _change(differences: Array, at: Stencil) -> Array:
    """Return the change since the first row, by Newton's forward differences."""
    differences = np.append(differences, np.zeros(at.points))
    total, weight = np.zeros(at.x.shape), at.x
    for order in range(1, at.points):
        total += weight * differences[at.start]
        differences, weight = (
            np.diff(differences),
            weight * (at.x - order) / (order + 1),
        )
    return total


def _early_tai_utc(mjd: Array) -> Array:
    """Return TAI − UTC at 0h in seconds, held at its values of 1960 and of 1972."""
    days, index = np.unique(mjd.clip(*_DRIFTING_UTC), return_inverse=True)
    utc = Time(days, format="mjd", scale="utc")
    return ((utc.tai.jd1 - utc.jd1 + (utc.tai.jd2 - utc.jd2)) * SECONDS_PER_DAY)[index]
