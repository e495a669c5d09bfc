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
    rows = np.concatenate(
        [
            np.column_stack([multipliers, powers, values, rates / DAYS_PER_CENTURY])[
                kept
            ]
            for powers, values, rates, kept in parts
        ]
    )
    return replace(terms, rows=tuple(map(tuple, rows.tolist())))


class Waves(NamedTuple):
    """Distinct waves, with amplitudes in radians as (wave, power of t, quantity)."""

    arguments: Array
    multipliers: Array
    sin: Array
    cos: Array

    def select(self, index: np.ndarray) -> "Waves":
        """Return some of the waves."""
        return Waves(self.arguments, *(column[index] for column in self[1:]))

    def sizes(self) -> Array:
        """Return each wave's largest amplitude within two centuries of J2000."""
        growth = 2.0 ** np.arange(self.sin.shape[1])
        return (growth @ np.hypot(self.sin, self.cos)).max(axis=-1)


def merge(tables: Sequence[Terms]) -> Waves:
    """Gather tables into waves, so that no argument or wave is computed twice."""
    arguments = list(dict.fromkeys(a for table in tables for a in table.arguments))
    selector = np.eye(len(arguments))
    parts = []
    for table in tables:
        multipliers, power, amplitudes = table.columns()
        spread = selector[[arguments.index(a) for a in table.arguments]]
        parts.append((multipliers @ spread, power, amplitudes))
    multipliers, power, amplitudes = map(np.concatenate, zip(*parts, strict=True))
    distinct, wave = np.unique(multipliers, axis=0, return_inverse=True)
    summed = np.zeros((len(distinct), int(power.max()) + 1, amplitudes.shape[1]))
    np.add.at(summed, (wave.ravel(), power.astype(int)), amplitudes * MICROARCSEC)
    used = distinct.any(axis=0)
    return Waves(
        np.array(arguments)[used],
        distinct[:, used],
        summed[..., 0::2],
        summed[..., 1::2],
    )
