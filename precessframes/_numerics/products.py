"""Getting exp(i m·a) for many integer vectors m, at one complex product each.

Each vector is written as the sum of two earlier ones, so that its exponential is the
product of theirs. A level holds the products that need only earlier levels.
"""

from itertools import accumulate, pairwise

import numpy as np

from .constants import Array


class ProductPlan:
    """The rows of a table of exponentials, and how each follows from two others.

    The table starts with exp(ia) for each argument a, then their conjugates, then 1.
    ``rows`` are those of the given multipliers.
    """

    def __init__(self, multipliers: Array) -> None:
        # A vector is held as one integer, with a digit for each argument.
        base = 4 * int(np.abs(multipliers).max(initial=0)) + 8
        self._units = [base**index for index in range(multipliers.shape[1])]
        self._steps = [*self._units, *(-unit for unit in self._units)]
        self._level = dict.fromkeys([*self._steps, 0], 0)
        self._factors: dict[int, tuple[int, int]] = {}
        vectors = [
            [m * unit for m, unit in zip(row, self._units, strict=True) if m]
            for row in multipliers.astype(int).tolist()
        ]
        lengths = np.abs(multipliers).sum(axis=1), np.count_nonzero(multipliers, axis=1)
        for index in np.lexsort(lengths).tolist():
            self._add(vectors[index])
        order = sorted(self._level, key=self._level.__getitem__)
        row_of = {vector: row for row, vector in enumerate(order)}
        self.size = len(order)
        self.rows = np.array([row_of[sum(parts)] for parts in vectors], dtype=int)
        self._levels = []
        ends = list(accumulate(np.bincount(list(self._level.values())).tolist()))
        for start, stop in pairwise(ends):
            pairs = [self._factors[vector] for vector in order[start:stop]]
            first, second = np.array([[row_of[x] for x in pair] for pair in pairs]).T
            self._levels.append((slice(start, stop), first.copy(), second.copy()))

    def _add(self, parts: list[int]) -> int:
        """Plan the vector with these components, and any that it needs; return it."""
        vector, level = sum(parts), self._level
        if vector in level:
            return vector
        tried = (*parts, *accumulate(parts), *self._steps)
        usable = [x for x in tried if vector - x in level and x in level]
        if usable:
            first = min(usable, key=lambda x: max(level[x], level[vector - x]))
        elif len(parts) > 1:
            first = self._add(parts[: len(parts) // 2])
            self._add(parts[len(parts) // 2 :])
        else:
            unit = max(x for x in self._units if vector % x == 0)
            first = self._add([vector // unit // 2 * unit])
            self._add([vector - first])
        self._factors[vector] = first, vector - first
        level[vector] = 1 + max(level[first], level[vector - first])
        return vector

    def fill(self, table: np.ndarray, spare: np.ndarray) -> None:
        """Complete a table from its first rows; ``spare`` is as large, for the work."""
        for rows, first, second in self._levels:
            done, level = table[: rows.start], table[rows]
            done.take(first, axis=0, out=level, mode="clip")
            level *= done.take(second, axis=0, out=spare[: len(second)], mode="clip")
