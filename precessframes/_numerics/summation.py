"""Summing a series term by term, at dates that have nothing in common."""

import math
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
        self.strong, self.faint = (
            waves.select(order[x]) for x in (~is_faint, is_faint)
        )
        self._tiers: dict[str, _StrongWaves | _FaintWaves] = {}
        if not is_faint.all():
            self._tiers["strong"] = _StrongWaves(self.strong)
        if is_faint.any():
            self._tiers["faint"] = _FaintWaves(self.faint)

    def __call__(self, t: Array, without: str | None = None) -> Array:
        """Return shape (date, quantity); "strong" or "faint" waves may be left out."""
        tiers = [tier for name, tier in self._tiers.items() if name != without]
        result = np.empty((t.size, self._quantities))
        degree = self._arguments.shape[1]
        for block in blocks(t.size, _DATES_PER_BLOCK):
            t_powers = powers(t[block], max(degree, self._powers))
            turns = self._arguments @ t_powers[:degree]
            turns -= np.rint(turns)
            sums = np.zeros((self._powers * self._quantities, t_powers.shape[1]))
            for tier in tiers:
                tier.add_to(sums, turns)
            sums = sums.reshape(self._powers, self._quantities, -1)
            result[block] = (sums * t_powers[: self._powers, None]).sum(axis=0).T
        return result


class SingleDate:
    """The same sum at one date, in as few NumPy calls as can be."""

    def __init__(self, summation: Summation) -> None:
        arguments = summation.strong.arguments
        self._powers = summation.strong.sin.shape[1]
        self._exponents = np.arange(max(arguments.shape[1], self._powers), dtype=float)
        # The last argument, a quarter of a turn, picks up each sine's shift.
        self._arguments = np.zeros((len(arguments) + 1, len(self._exponents)))
        self._arguments[:-1, : arguments.shape[1]], self._arguments[-1, 0] = (
            arguments,
            0.25,
        )
        self._tiers = []
        for waves, kind in (
            (summation.strong, np.float64),
            (summation.faint, np.float32),
        ):
            phases, amplitudes = _as_sines(waves)
            phases[:, :-1] *= TURN
            phases[:, -1] *= 4
            self._tiers += [phases.T.astype(kind, "C"), amplitudes.T.astype(kind, "C")]

    def __call__(self, t: float) -> Array:
        """Return the quantities."""
        strong_phases, strong, faint_phases, faint = self._tiers
        t_powers = t**self._exponents
        turns = self._arguments.dot(t_powers)
        turns -= np.rint(turns)
        sums = strong.dot(np.sin(turns.dot(strong_phases)))
        sums += faint.dot(np.sin(turns.astype(np.float32).dot(faint_phases)))
        return t_powers[: self._powers].dot(sums.reshape(self._powers, -1))


def _tiles(phase: np.ndarray, dates: int) -> Iterator[slice]:
    """Cut the waves, the rows of ``phase``, into groups that stay in cache."""
    count, arguments = phase.shape
    return blocks(count, max(1, PRODUCT_SIZE // (dates * max(arguments, 6))))


def _flat(amplitudes: Array) -> Array:
    return amplitudes.reshape(len(amplitudes), math.prod(amplitudes.shape[1:]))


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
        phases, amplitudes = _as_sines(waves)
        self._phase = phases.astype(np.float32, "C")
        self._amplitudes = amplitudes.T.astype(np.float32, "C")

    def add_to(self, sums: Array, turns: Array) -> None:
        # The last row, of ones, picks up each sine's shift.
        angles = np.ones((len(turns) + 1, sums.shape[1]), dtype=np.float32)
        angles[:-1] = turns * TURN
        total = np.zeros(sums.shape, dtype=np.float32)
        for tile in _tiles(self._phase, sums.shape[1]):
            sines = self._phase[tile] @ angles
            total += self._amplitudes[:, tile] @ np.sin(sines, out=sines)
        sums += total


def _as_sines(waves: Waves) -> tuple[Array, Array]:
    """Write waves as shifted sines: one for a wave that feeds a single sum, else two.

    Return each sine's multipliers followed by its shift, and its amplitudes.
    """
    sin, cos = _flat(waves.sin), _flat(waves.cos)
    size = np.hypot(sin, cos)
    single = np.count_nonzero(size, axis=1) <= 1
    shifts = np.zeros((len(size), 2))
    shifts[single, 0] = np.arctan2(cos.sum(axis=1), sin.sum(axis=1))[single]
    shifts[:, 1] = TURN / 4
    amplitudes = np.stack([sin, cos], axis=1)
    amplitudes[single, 0], amplitudes[single, 1] = size[single], 0
    wave, part = np.nonzero(amplitudes.any(axis=2))
    phases = np.column_stack([waves.multipliers[wave], shifts[wave, part]])
    return phases, amplitudes[wave, part]
