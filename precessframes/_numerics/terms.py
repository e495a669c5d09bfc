"""The terms of a series: as published, and as arrays ready for summing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .constants import DAYS_PER_CENTURY, MICROARCSEC, TURN, Array
from .polynomials import Coefficients


@dataclass(frozen=True)
class Terms:
    """One published table.

    A row holds a multiplier for each argument, a power of t, and a sine and a
    cosine amplitude in microarcseconds for each quantity. Arguments are
    polynomials in turns.
    """

    argument_set: str
    argument_names: tuple[str, ...]
    arguments: tuple[Coefficients, ...]
    rows: tuple[tuple[float, ...], ...]

    def columns(self) -> tuple[Array, Array, Array]:
        """Return multipliers, powers and amplitudes, a row for each row."""
        table = np.array(self.rows, dtype=float)
        count = len(self.arguments)
        return table[:, :count], table[:, count], table[:, count + 1 :]


def with_rates(terms: Terms) -> Terms:
    """Return a table with more quantities: the rates per day of those it has."""
    multipliers, power, amplitudes = terms.columns()
    quadrature = np.empty_like(amplitudes)
    quadrature[:, 0::2], quadrature[:, 1::2] = -amplitudes[:, 1::2], amplitudes[:, 0::2]
    phases = TURN * multipliers @ np.pad(terms.arguments, ((0, 0), (0, 1)))
    linear, square = phases[:, 1:2], phases[:, 2:3]
    none = np.zeros_like(amplitudes)
    # A frequency drifts by two parts in a million a century at most. That counts for
    # the constant amplitudes; its effect on the others, and its own change, do not.
    parts = (
        (power, amplitudes, linear * quadrature, power >= 0),
        (power + 1, none, 2 * square * quadrature, power == 0),
        (power - 1, none, power[:, None] * amplitudes, power > 0),
    )
    rows: list[tuple[float, ...]] = []
    for powers, values, rates, kept in parts:
        part = np.column_stack([multipliers, powers, values, rates / DAYS_PER_CENTURY])
        rows += map(tuple, part[kept].tolist())
    return replace(terms, rows=tuple(rows))


class TermArrays(NamedTuple):
    """Distinct terms, with amplitudes in radians as (term, power of t, quantity)."""

    arguments: Array
    multipliers: Array
    sin: Array
    cos: Array

    def select(self, index: np.ndarray) -> "TermArrays":
        """Return some of the terms, with no more arguments than they need."""
        multipliers = self.multipliers[index]
        used = multipliers.any(axis=0)
        arguments, multipliers = self.arguments[used], multipliers[:, used]
        if len(multipliers) < len(arguments):
            arguments, multipliers = multipliers @ arguments, np.eye(len(multipliers))
        return TermArrays(arguments, multipliers, self.sin[index], self.cos[index])

    def sizes(self) -> Array:
        """Return each term's largest amplitude within two centuries of J2000."""
        growth = 2.0 ** np.arange(self.sin.shape[1])
        return (growth @ np.hypot(self.sin, self.cos)).max(axis=-1)


def merge(tables: Sequence[Terms]) -> TermArrays:
    """Gather tables into terms, so that no argument or term is computed twice."""
    arguments = list(dict.fromkeys(a for table in tables for a in table.arguments))
    selector = np.eye(len(arguments))
    parts = []
    for table in tables:
        multipliers, power, amplitudes = table.columns()
        spread = selector[[arguments.index(a) for a in table.arguments]]
        parts.append((multipliers @ spread, power, amplitudes))
    multipliers, power, amplitudes = map(np.concatenate, zip(*parts, strict=True))
    distinct, term = np.unique(multipliers, axis=0, return_inverse=True)
    summed = np.zeros((len(distinct), int(power.max()) + 1, amplitudes.shape[1]))
    np.add.at(summed, (term.ravel(), power.astype(int)), amplitudes * MICROARCSEC)
    return TermArrays(
        np.array(arguments), distinct, summed[..., 0::2], summed[..., 1::2]
    )


# Pickles of 0.1 name this class.
Waves = TermArrays
