"""The one evaluator of every trigonometric series in the package."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from . import long_segments, segments
from .constants import Array
from .summation import SingleDate, Summation, is_small
from .terms import TermArrays, Terms, merge, with_rates

# Up to this many dates, it is quickest to take them one at a time.
FEW_DATES = 8


class TermSource(Protocol):
    """Where a table of terms comes from."""

    def load(self) -> Terms: ...


class WithRates(NamedTuple):
    """A table whose quantities are followed by their rates per day."""

    source: TermSource

    def load(self) -> Terms:
        return with_rates(self.source.load())


@dataclass(frozen=True)
class Series:
    """A sum of tables of terms, loaded on first use.

    Nothing is remembered between calls, so a result depends on its input alone.
    """

    sources: tuple[TermSource, ...]

    def __call__(self, t: Array) -> Array:
        """Return the sums in radians, with shape (quantity, *t.shape)."""
        if not t.ndim:
            return self._single_date(float(t))
        flat = t.ravel()
        if 0 < flat.size <= FEW_DATES:
            sums = np.array([self._single_date(date) for date in flat.tolist()])
        elif self.nodes is None or not flat.size:
            sums = self._scattered(flat)
        else:
            sums = segments.evaluate(self._scattered, self.nodes, flat, self.segment)
        return sums.T.reshape(sums.shape[1], *np.shape(t))

    def __getstate__(self) -> dict[str, Any]:
        return {"sources": self.sources}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of 0.1 also hold that release's caches.
        vars(self)["sources"] = state["sources"]

    @cached_property
    def with_rates(self) -> "Series":
        """The same sums, followed by their rates in radians a day."""
        return Series(tuple(map(WithRates, self.sources)))

    def _scattered(self, t: Array) -> Array:
        large, small = self._summations
        if long_segments.is_worth_fitting(t) and self._long_segments is not None:
            return self._long_segments(t, partial(_total, small)) + _total(large, t)
        return _total(large + small, t)

    @cached_property
    def _by_size(self) -> tuple[list[TermArrays], list[TermArrays]]:
        # Table by table, each term pays only for its own table's arguments.
        tables = [merge([table]) for table in self.tables]
        pairs = [(terms, is_small(terms)) for terms in tables]
        large = [terms.select(~small) for terms, small in pairs if not small.all()]
        return large, [terms.select(small) for terms, small in pairs if small.any()]

    @cached_property
    def _summations(self) -> tuple[list[Summation], list[Summation]]:
        large, small = self._by_size
        in_float64 = [Summation(terms, np.float64) for terms in large]
        return in_float64, [Summation(terms, np.float32) for terms in small]

    @cached_property
    def _long_segments(self) -> long_segments.LongSegments | None:
        return long_segments.LongSegments.build_if_useful(self._by_size[1])

    @cached_property
    def _single_date(self) -> SingleDate:
        return SingleDate(self._terms)

    @cached_property
    def tables(self) -> tuple[Terms, ...]:
        return tuple(source.load() for source in self.sources)

    @cached_property
    def _terms(self) -> TermArrays:
        return merge(self.tables)

    @cached_property
    def segment(self) -> float:
        """A segment's length: 8 days, or half a day for quick terms such as tides."""
        slow = segments.nodes_needed(self._terms)
        return segments.SEGMENT if slow else segments.SEGMENT / 16

    @cached_property
    def nodes(self) -> int | None:
        """The nodes that a segment needs, or None if none are enough."""
        return segments.nodes_needed(self._terms, self.segment)


def _total(summations: list[Summation], t: Array) -> Any:
    return sum(summation(t) for summation in summations)
