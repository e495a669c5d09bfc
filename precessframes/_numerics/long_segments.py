"""Sharing the small terms among dates that are days apart.

Over a month a small term's frequency is as good as constant. So the Chebyshev series of
their sum on a segment is itself a sum of the same terms, taken at the segment's centre.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from . import segments
from .blocks import small_product
from .constants import MICROARCSEC, TURN, Array
from .summation import Summation
from .terms import TermArrays

_LENGTH = 4 * segments.SEGMENT
# Centuries from J2000 within which the drift of the frequencies stays out of sight.
_SPAN = 10.0
# With fewer terms or dates than these, fits save too little.
_LEAST_TERMS, _LEAST_DATES, _LEAST_DATES_PER_SEGMENT = 150, 256, 6
_MOST_NODES = 48
# So small a coefficient changes nothing, even summed over all the terms.
_NEGLIGIBLE = 3e-6 * MICROARCSEC


def is_worth_fitting(t: Array) -> bool:
    """Return whether most of the dates are in segments that are worth a fit."""
    if t.size < _LEAST_DATES or np.abs(t).max() > _SPAN:
        return False
    numbers = np.floor(t / _LENGTH).astype(np.intp)
    counts = np.bincount(numbers - numbers.min())
    return bool(2 * counts[counts >= _LEAST_DATES_PER_SEGMENT].sum() > t.size)


class LongSegments:
    """The sum of some tables' small terms, from fits where dates share a segment."""

    def __init__(self, tables: Sequence[TermArrays], nodes: int) -> None:
        self._nodes = nodes
        self._parts = [
            (power, Summation(coefficients, np.float32))
            for terms in tables
            for power in range(terms.sin.shape[1])
            if len((coefficients := _chebyshev_terms(terms, power, nodes)).sin)
        ]

    @classmethod
    def build_if_useful(cls, tables: Sequence[TermArrays]) -> "LongSegments | None":
        """Return the fits, or None if they would not pay or cannot follow the terms."""
        if sum(len(terms.multipliers) for terms in tables) < _LEAST_TERMS:
            return None
        counts = [segments.nodes_needed(x, _LENGTH, _MOST_NODES) for x in tables]
        return None if None in counts else cls(tables, max(filter(None, counts)))

    def __call__(self, t: Array, direct: Callable[[Array], Array]) -> Array:
        """Return shape (date, quantity); ``direct`` sums the terms for lone dates."""
        return segments.evaluate(
            self._at_nodes,
            self._nodes,
            t,
            _LENGTH,
            lambda index: direct(t[index]),
            _LEAST_DATES_PER_SEGMENT,
        )

    def _at_nodes(self, dates: Array) -> Array:
        dates = dates.reshape(self._nodes, -1)
        centres = (np.floor(dates[0] / _LENGTH) + 0.5) * _LENGTH
        at_nodes, total = (
            chebvander(chebpts1(self._nodes), self._nodes - 1),
            np.zeros(()),
        )
        for power, summation in self._parts:
            values = small_product(
                at_nodes, summation(centres).T.reshape(self._nodes, -1)
            )
            values = values.reshape(self._nodes, -1, centres.size)
            total = total + (values * dates[:, None] ** power if power else values)
        return total.swapaxes(1, 2)


def _chebyshev_terms(terms: TermArrays, power: int, nodes: int) -> TermArrays:
    """Return terms whose quantities are Chebyshev coefficients, by degree."""
    half_sweep = terms.multipliers @ terms.arguments[:, 1] * (TURN * _LENGTH / 2)
    advance = np.exp(1j * np.outer(chebpts1(nodes), half_sweep))
    by_degree = np.linalg.solve(chebvander(chebpts1(nodes), nodes - 1), advance).T
    # This times exp(i phase) has the term for its real part.
    amplitudes = terms.cos[:, power] - 1j * terms.sin[:, power]
    weights = (by_degree[..., None] * amplitudes[:, None]).reshape(
        len(by_degree), 1, -1
    )
    weights[np.abs(weights) < _NEGLIGIBLE] = 0
    expanded = terms._replace(sin=-weights.imag, cos=weights.real)
    return expanded.select(np.any(weights, axis=(1, 2)))
