"""Summing a series term by term, at dates that have nothing in common."""

from collections.abc import Iterator

import numpy as np

from .blocks import PRODUCT_SIZE, blocks
from .constants import MICROARCSEC, TURN, Array
from .polynomials import powers
from .terms import Waves

# The root-sum-square rounding error that the float32 waves may add.
ROUNDING_BUDGET = 0.0005 * MICROARCSEC
# The float32 rounding error of a phase, in radians per unit of multiplier.
_PHASE_ROUNDING = 1e-7
_DATES_PER_BLOCK = 512


class Summation:
    """The sum of a series, with its faintest waves in float32 up to an error budget."""

    def __init__(self, waves: Waves, budget: float) -> None:
        self._arguments = waves.arguments
        self._powers, self._quantities = waves.sin.shape[1:]
        lever = 1 + np.linalg.norm(waves.multipliers, axis=1)
        error = waves.sizes() * lever * _PHASE_ROUNDING
        # Faintest first, which also keeps the float32 running sums small.
        order = np.argsort(error, kind="stable")
        is_faint = np.sqrt(np.cumsum(error[order] ** 2)) < budget
        self._tiers: list[_StrongWaves | _FaintWaves] = []
        if not is_faint.all():
            self._tiers.append(_StrongWaves(waves.select(order[~is_faint])))
        if is_faint.any():
            self._tiers.append(_FaintWaves(waves.select(order[is_faint])))

    def __call__(self, t: Array) -> Array:
        """Return an array of shape (date, quantity) for one-dimensional ``t``."""
        result = np.empty((t.size, self._quantities))
        degree = self._arguments.shape[1]
        for block in blocks(t.size, _DATES_PER_BLOCK):
            t_powers = powers(t[block], max(degree, self._powers))
            turns = self._arguments @ t_powers[:degree]
            turns -= np.rint(turns)
            sums = np.zeros((self._powers * self._quantities, t_powers.shape[1]))
            for tier in self._tiers:
                tier.add_to(sums, turns)
            sums = sums.reshape(self._powers, self._quantities, -1)
            result[block] = (sums * t_powers[: self._powers, None]).sum(axis=0).T
        return result


def _tiles(phase: np.ndarray, dates: int) -> Iterator[slice]:
    """Cut the waves, the rows of ``phase``, into groups that stay in cache."""
    count, arguments = phase.shape
    return blocks(count, max(1, PRODUCT_SIZE // (dates * max(arguments, 6))))


def _flat(amplitudes: Array) -> Array:
    return amplitudes.reshape(len(amplitudes), -1)


class _StrongWaves:
    """Waves in float64. With u = tan(a/2): sin a = 2u/(1+u²), cos a = 2/(1+u²) − 1."""

    def __init__(self, waves: Waves) -> None:
        self._half_phase = waves.multipliers * (TURN / 2)
        self._sin = 2 * _flat(waves.sin).T.copy()
        self._cos = 2 * _flat(waves.cos).T.copy()
        self._offset = self._cos.sum(axis=1, keepdims=True) / 2

    def add_to(self, sums: Array, turns: Array) -> None:
        # Two float64 buffers take the room of four in float32.
        for tile in _tiles(self._half_phase, 4 * sums.shape[1]):
            tangent = self._half_phase[tile] @ turns
            np.tan(tangent, out=tangent)
            weight = np.square(tangent)
            weight += 1
            np.reciprocal(weight, out=weight)
            tangent *= weight
            sums += self._sin[:, tile] @ tangent + self._cos[:, tile] @ weight
        sums -= self._offset


class _FaintWaves:
    """Waves in float32, each as one or two shifted sines."""

    def __init__(self, waves: Waves) -> None:
        phases, amplitudes = [], []
        for multipliers, sin, cos in zip(
            waves.multipliers, _flat(waves.sin), _flat(waves.cos), strict=True
        ):
            for shift, amplitude in _shifted_sines(sin, cos):
                phases.append(np.append(multipliers, shift))
                amplitudes.append(amplitude)
        self._phase = np.array(phases, dtype=np.float32)
        self._amplitudes = np.array(amplitudes, dtype=np.float32).T.copy()

    def add_to(self, sums: Array, turns: Array) -> None:
        # The last row, of ones, picks up each sine's shift.
        angles = np.ones((len(turns) + 1, sums.shape[1]), dtype=np.float32)
        angles[:-1] = turns * TURN
        total = np.zeros(sums.shape, dtype=np.float32)
        for tile in _tiles(self._phase, sums.shape[1]):
            sines = self._phase[tile] @ angles
            total += self._amplitudes[:, tile] @ np.sin(sines, out=sines)
        sums += total


def _shifted_sines(sin: Array, cos: Array) -> list[tuple[float, Array]]:
    """Write a wave as (shift, amplitudes): one sine if it feeds a single sum."""
    size = np.hypot(sin, cos)
    if np.count_nonzero(size) <= 1:
        return [(np.arctan2(cos.sum(), sin.sum()), size)]
    return [(shift, part) for shift, part in ((0, sin), (TURN / 4, cos)) if part.any()]
