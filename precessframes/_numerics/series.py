"""The one evaluator of every trigonometric series in the package."""

from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any, NamedTuple, Protocol

import numpy as np

from . import long_segments, segments
from .constants import Array
from .summation import ROUNDING_BUDGET, SingleDate, Summation
from .terms import Terms, Waves, merge, with_rates

# Up to this many dates, mixed precision and fits save less than they cost.
FEW_DATES = 32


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
        if flat.size <= FEW_DATES:
            sums = self._float64_sum(flat)
        elif self.nodes is None:
            sums = self._mixed_sum(flat)
        else:
            sums = segments.evaluate(self._mixed_sum, self.nodes, flat, self.segment)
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

    def _mixed_sum(self, t: Array) -> Array:
        if not (long_segments.suit(t) and self._long_segments):
            return self._term_by_term(t)
        faint = self._long_segments(t, partial(self._term_by_term, without="strong"))
        faint += self._term_by_term(t, without="faint")
        return faint

    def _term_by_term(self, t: Array, without: str | None = None) -> Array:
        return reduce(np.add, (summation(t, without) for summation in self._table_sums))

    @cached_property
    def _long_segments(self) -> long_segments.LongSegments | None:
        tables = [s.faint for s in self._table_sums if len(s.faint.multipliers)]
        return long_segments.LongSegments.serving(tables)

    @cached_property
    def _single_date(self) -> SingleDate:
        return SingleDate(Summation(self._waves, ROUNDING_BUDGET))

    @cached_property
    def tables(self) -> tuple[Terms, ...]:
        return tuple(source.load() for source in self.sources)

    @cached_property
    def _waves(self) -> Waves:
        return merge(self.tables)

    @cached_property
    def _float64_sum(self) -> Summation:
        return Summation(self._waves, budget=0)

    @cached_property
    def _table_sums(self) -> list[Summation]:
        # Table by table, each wave pays only for its own table's arguments.
        return [Summation(merge([table]), ROUNDING_BUDGET) for table in self.tables]

    @cached_property
    def segment(self) -> float:
        """The length of a segment: 8 days, or half a day for waves such as tides."""
        slow = segments.nodes_needed(self._waves)
        return segments.SEGMENT if slow else segments.SEGMENT / 16

    @cached_property
    def nodes(self) -> int | None:
        """The nodes that a segment needs, or None if none are enough."""
        return segments.nodes_needed(self._waves, self.segment)
