"""Summing a series term by term, at dates that have nothing in common."""

import math
from typing import Any

import numpy as np

from .blocks import blocks, small_product
from .constants import MICROARCSEC, TURN, Array
from .polynomials import powers
from .products import ProductPlan
from .rotations import sin_cos
from .terms import TermArrays

# The root-sum-square rounding error that the terms in float32 may add.
_ROUNDING_BUDGET = 0.0002 * MICROARCSEC
# The float32 rounding error of a phase, in radians per unit of multiplier.
_PHASE_ROUNDING = 1e-7
# A table of exponentials of this size stays in a level 2 cache.
_TABLE_BYTES = 2**19
_DATES_PER_BLOCK = 1024
# For so many sums, copying the cosines apart from the sines costs less than it saves.
_MANY_SUMS = 16


def is_small(terms: TermArrays) -> np.ndarray:
    """Return which terms may be summed in float32."""
    lever = 1 + np.linalg.norm(terms.multipliers, axis=1)
    error = terms.sizes() * lever * _PHASE_ROUNDING
    order = np.argsort(error, kind="stable")
    return (np.sqrt(np.cumsum(error[order] ** 2)) < _ROUNDING_BUDGET)[order.argsort()]


def _amplitudes(terms: TermArrays) -> tuple[Array, Array]:
    """Return those of cosines and sines, as (power of t and quantity, term)."""
    shape = len(terms.sin), math.prod(terms.sin.shape[1:])
    return terms.cos.reshape(shape).T, terms.sin.reshape(shape).T


class Summation:
    """The sum of some terms by complex products, in float64 or float32."""

    def __init__(self, terms: TermArrays, dtype: type[np.floating]) -> None:
        self._arguments, self._shape = terms.arguments, terms.sin.shape[1:]
        self._real, self._complex = dtype, np.result_type(dtype, np.complex64)
        self._plan = ProductPlan(terms.multipliers)
        cos, sin = _amplitudes(terms)
        self._used = used = np.flatnonzero(cos.any(axis=1) | sin.any(axis=1))
        self._weights = np.zeros((2 * used.size, self._plan.size), dtype)
        self._weights[:, self._plan.rows] = np.vstack([cos[used], sin[used]])
        if used.size >= _MANY_SUMS:
            self._weights = np.hstack(np.split(self._weights, 2))

    def __call__(self, t: Array) -> Array:
        """Return shape (date, quantity)."""
        rows, count = self._plan.size, self._used.size
        width = 16 * max(1, _TABLE_BYTES // (16 * rows * self._complex.itemsize))
        memory = np.empty((2, rows * min(width, t.size)), self._complex)
        sums = np.zeros((math.prod(self._shape), t.size))
        for block in blocks(t.size, _DATES_PER_BLOCK):
            first_rows, products = self._exponentials(t[block]), []
            for part in blocks(first_rows.shape[1], width):
                size = part.stop - part.start
                table, spare = memory[:, : rows * size].reshape(2, rows, size)
                table[: len(first_rows)] = first_rows[:, part]
                self._plan.fill(table, spare)
                products.append(self._weighted(table, spare))
            both = np.concatenate(products, axis=1)
            if count < _MANY_SUMS:
                both = both[:count, 0::2] + both[count:, 1::2]
            sums[self._used, block] = both
        *lower, total = sums.reshape(*self._shape, t.size)
        for coefficient in reversed(lower):
            total = total * t + coefficient
        return total.T

    def _weighted(self, table: np.ndarray, spare: np.ndarray) -> np.ndarray:
        """Return the sums, or for few of them those of cosines and sines in turn."""
        if self._used.size >= _MANY_SUMS:
            rows = len(table)
            apart = spare.view(self._real).reshape(2 * rows, -1)
            apart[:rows], apart[rows:] = table.real, table.imag
            return small_product(self._weights, apart)
        return small_product(self._weights, table.view(self._real))

    def _exponentials(self, t: Array) -> np.ndarray:
        turns = self._arguments @ powers(t, self._arguments.shape[1])
        angles = (TURN * (turns - np.rint(turns))).astype(self._real, copy=False)
        rows = np.ones((2 * len(angles) + 1, t.size), self._complex)
        plain = rows[: len(angles)]
        if self._real is np.float64:
            plain.imag, plain.real = sin_cos(angles)
        else:
            plain.imag, plain.real = np.sin(angles), np.cos(angles)
        np.conjugate(plain, out=rows[len(angles) : -1])
        return rows


class SingleDate:
    """The same sum at one date, by a sine and a cosine for each term."""

    def __init__(self, terms: TermArrays) -> None:
        self._arguments, self._powers = terms.arguments, terms.sin.shape[1]
        self._exponents = np.arange(max(terms.arguments.shape[1], self._powers))
        small = is_small(terms)
        self._groups = [
            [
                x[:, chosen].astype(dtype, "C")
                for x in (TURN * terms.multipliers.T, *_amplitudes(terms))
            ]
            for chosen, dtype in ((~small, np.float64), (small, np.float32))
        ]

    def __call__(self, t: float) -> Array:
        t_powers = t**self._exponents
        turns = self._arguments.dot(t_powers[: self._arguments.shape[1]])
        turns -= np.rint(turns)
        sums: Any = 0.0
        for multipliers, of_cos, of_sin in self._groups:
            phases = turns.astype(multipliers.dtype).dot(multipliers)
            sums = sums + of_cos.dot(np.cos(phases)) + of_sin.dot(np.sin(phases))
        return t_powers[: self._powers].dot(sums.reshape(self._powers, -1))


# Pickles of 0.1 name these classes, among caches that are dropped on loading.
_StrongWaves = _FaintWaves = Summation
