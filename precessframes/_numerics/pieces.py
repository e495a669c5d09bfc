"""A function of time as polynomials, which are fitted where they are asked for."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .constants import Array

# Enough for half a turn of the Earth, to 2e-14.
_POWERS = np.arange(18.0)
_NODES = np.cos(np.pi * (_POWERS + 0.5) / _POWERS.size)
# Between the nodes, and a few microseconds from the ends, where a step may be.
_CHECKS = np.cos(np.pi * np.arange(_POWERS.size + 1) / _POWERS.size) * (1 - 1e-10)
# Seconds. A piece that has a corner or a step gives way to the shorter ones within it.
_LENGTHS = (43200.0, 5400.0, 675.0, 84.375)
# A fit costs about three exact values, so scattered times are better off with none.
_CALLS_BEFORE_A_FIT = 4
_MOST_PIECES = 1024


class _Polynomial(NamedTuple):
    middle: float
    scale: float
    # The powers are on the last axis.
    coefficients: Array


# What a piece is if it has no polynomial, besides a count of the calls so far.
_ROUGH, _UNFIT = "rough", "unfit"


class Pieces:
    """Polynomials for a function whose corners are mostly at multiples of half a day.

    ``sample(middle, offsets)`` returns its values, or None where none may stand in for
    it. Threads may repeat each other's fits, but never see half of one.
    """

    def __init__(
        self,
        sample: Callable[[float, Array], Array | None],
        tolerance: Array,
        first_corner: float,
    ) -> None:
        self._sample, self._tolerance, self._start = sample, tolerance, first_corner
        self._levels: list[tuple[float, dict[float, Any]]] = [(x, {}) for x in _LENGTHS]

    def value(self, t: float) -> Array | None:
        """Return the value at a finite time, or None if it must be computed in full."""
        for length, pieces in self._levels:
            index = (t - self._start) // length
            piece = pieces.get(index, 0)
            if type(piece) is int:
                if len(pieces) >= _MOST_PIECES:
                    pieces.clear()
                is_due = piece + 1 >= _CALLS_BEFORE_A_FIT
                piece = self._fit(index, length) if is_due else piece + 1
                pieces[index] = piece
            if type(piece) is _Polynomial:
                middle, scale, coefficients = piece
                return coefficients.dot(((t - middle) * scale) ** _POWERS)
            if piece != _ROUGH:
                break
        return None

    def _fit(self, index: float, length: float) -> _Polynomial | str:
        middle, half = self._start + (index + 0.5) * length, length / 2
        values = self._sample(middle, np.append(_NODES, _CHECKS) * half)
        if values is None:
            return _UNFIT
        at_nodes, at_checks = np.split(values, [_NODES.size])
        coefficients = np.linalg.solve(_NODES[:, None] ** _POWERS, at_nodes)
        errors = _CHECKS[:, None] ** _POWERS @ coefficients - at_checks
        if not np.all(abs(errors) <= self._tolerance):
            return _ROUGH
        return _Polynomial(middle, 1 / half, coefficients.T.copy())
