"""Sharing the faint waves among dates that are days apart.

Over a month a faint wave's frequency is as good as constant. So its values at all the
nodes of a segment follow from its phase at the centre, by one fixed matrix.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from . import segments
from .blocks import PRODUCT_SIZE, blocks
from .constants import MICROARCSEC, TURN, Array
from .polynomials import chebyshev_at_nodes, chebyshev_nodes, powers
from .terms import Waves

LENGTH = 4 * segments.SEGMENT
# Centuries from J2000 within which the drift of the frequencies stays out of sight.
_SPAN = 10.0
# With fewer waves than this, fits save too little.
_LEAST_WAVES = 150
# A fit costs as much as four or five dates.
_LEAST_DATES_PER_SEGMENT = 5
_LEAST_DATES = 256
_MOST_NODES = 48
# So small a coefficient changes nothing, even summed over all the waves.
_NEGLIGIBLE = 3e-6 * MICROARCSEC
_SEGMENTS_PER_BLOCK = 64


def suit(t: Array) -> bool:
    """Return whether most of the dates are in segments that are worth a fit."""
    if t.size < _LEAST_DATES or np.abs(t).max() > _SPAN:
        return False
    numbers = np.floor(t / LENGTH).astype(np.intp)
    counts = np.bincount(numbers - numbers.min())
    return bool(2 * counts[counts >= _LEAST_DATES_PER_SEGMENT].sum() > t.size)


class LongSegments:
    """The sum of tables' faint waves, from fits where a segment has five dates."""

    def __init__(self, tables: Sequence[Waves], nodes: int) -> None:
        self._nodes = nodes
        self._parts = [
            _NodeValues(waves, power, nodes)
            for waves in tables
            for power in range(waves.sin.shape[1])
        ]

    @classmethod
    def serving(cls, tables: Sequence[Waves]) -> "LongSegments | None":
        """Return the fits, or None if they would not pay or cannot follow the waves."""
        if sum(len(waves.multipliers) for waves in tables) < _LEAST_WAVES:
            return None
        counts = [segments.nodes_needed(waves, LENGTH, _MOST_NODES) for waves in tables]
        return None if None in counts else cls(tables, max(filter(None, counts)))

    def __call__(self, t: Array, direct: Callable[[Array], Array]) -> Array:
        """Return shape (date, quantity); ``direct`` sums the waves for lone dates."""
        return segments.evaluate(
            self._at_nodes,
            self._nodes,
            t,
            LENGTH,
            lambda index: direct(t[index]),
            _LEAST_DATES_PER_SEGMENT,
        )

    def _at_nodes(self, dates: Array) -> Array:
        dates = dates.reshape(self._nodes, -1)
        centres = (np.floor(dates[0] / LENGTH) + 0.5) * LENGTH
        total = self._parts[0](centres)
        for part in self._parts[1:]:
            values = part(centres)
            total += values * dates[:, None] ** part.power if part.power else values
        return total.swapaxes(1, 2)


class _NodeValues:
    """The amplitudes of one power of t, times their waves, at a segment's nodes."""

    def __init__(self, waves: Waves, power: int, nodes: int) -> None:
        self.power, self._arguments = power, waves.arguments
        x = chebyshev_nodes(nodes)
        self._at_nodes = chebyshev_at_nodes(nodes)
        sweep = waves.multipliers @ self._arguments[:, 1] * (TURN * LENGTH / 2)
        advance = np.linalg.solve(self._at_nodes, np.exp(1j * np.outer(x, sweep)))
        # (degree, quantity, wave): this times exp(i phase) has the term for its real
        # part. Slow waves need few degrees, so waves are grouped by how many.
        weights = advance[:, None] * (waves.cos[:, power] - 1j * waves.sin[:, power]).T
        counts = np.abs(weights).max(axis=1) > _NEGLIGIBLE
        degrees = (counts * np.arange(1, nodes + 1)[:, None]).max(axis=0)
        order = np.argsort(-degrees, kind="stable")[: np.count_nonzero(degrees)]
        self._multipliers = waves.multipliers[order].astype(np.float32)
        self._shape = weights.shape[:2]
        self._tiles, start = [], 0
        while start < len(order):
            degree = degrees[order[start]]
            rows = degree * weights.shape[1]
            size = max(1, PRODUCT_SIZE // (max(rows, 16) * _SEGMENTS_PER_BLOCK))
            tile = slice(start, start := start + size)
            part = weights[:degree, :, order[tile]].reshape(rows, -1)
            self._tiles.append(
                (tile, part.real.astype("f4"), (-part.imag).astype("f4"))
            )

    def __call__(self, centres: Array) -> Array:
        """Return shape (node, quantity, segment)."""
        turns = self._arguments @ powers(centres, self._arguments.shape[1])
        angles = (TURN * (turns - np.rint(turns))).astype(np.float32)
        values = np.empty((*self._shape, centres.size))
        for block in blocks(centres.size, _SEGMENTS_PER_BLOCK):
            terms = np.zeros(
                (math.prod(self._shape), block.stop - block.start), dtype=np.float32
            )
            for tile, of_cos, of_sin in self._tiles:
                phase = self._multipliers[tile] @ angles[:, block]
                terms[: len(of_cos)] += of_cos @ np.cos(phase) + of_sin @ np.sin(phase)
            at_nodes = self._at_nodes @ terms.reshape(len(values), -1)
            values[..., block] = at_nodes.reshape(*self._shape, -1)
        return values
