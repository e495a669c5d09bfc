"""Rows that one transform can take, as it would a typed position."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseRepresentation

from .._frames.ends import Ends
from .._frames.request import Request
from .._numerics.constants import Array
from .._transforms.conversion import as_state
from .._transforms.star_motion import Motion
from .states import (
    ACCELERATION,
    COVARIANCE,
    ORBITAL_AXES,
    STATE,
    UNITS,
    Step,
    accelerations,
    covariances,
    from_orbital_axes,
)


class Batch(NamedTuple):
    rows: Any
    request: Request
    ends: Ends
    data: BaseRepresentation
    motion: Motion
    # The components of states, with NaN where ``data`` has a stand-in.
    state: tuple[u.Quantity, ...] = ()
    # A row for each state, by the kinds of `Plan.extras`.
    extras: Mapping[str, Array] = {}

    @classmethod
    def of_states(
        cls,
        rows: Any,
        request: Request,
        ends: Ends,
        state: list[u.Quantity],
        extras: Mapping[str, Array],
    ) -> "Batch":
        # A missing velocity must not take its position with it.
        filled = [
            np.nan_to_num(x, nan=1.0 * x.unit) if np.isnan(x).any() else x
            for x in state
        ]
        return cls(
            rows, request, ends, as_state(filled), Motion(), tuple(state), extras
        )

    def where_known(self, results: list[Any]) -> list[Any]:
        """Return the components of a result, with NaN for those of stand-ins."""
        for start in range(0, len(self.state), 3):
            is_missing = np.isnan(sum(x.value for x in self.state[start : start + 3]))
            if is_missing.any():
                results[start:] = [
                    np.where(is_missing, np.nan, x) for x in results[start:]
                ]
        return results

    def turned_extras(self, step: Step) -> dict[str, Array]:
        if not self.extras:
            return {}
        matrices, results = step.matrices(), dict[str, Array]()
        states = np.full((len(self.state[0]), 6), np.nan)
        for column, part, name in zip(states.T, self.state, STATE, strict=False):
            column[:] = part.to_value(UNITS[name])
        if "acceleration" in self.extras:
            turned = accelerations(matrices, states, self.extras["acceleration"])
            results.update(zip(ACCELERATION, turned.T, strict=True))
        lower = np.full((len(states), len(COVARIANCE)), np.nan)
        if "covariance" in self.extras:
            lower = covariances(matrices, self.extras["covariance"])
        for axes in self.extras.keys() & ORBITAL_AXES:
            turned = covariances(
                from_orbital_axes(step, axes, states), self.extras[axes]
            )
            lower = np.where(np.isnan(lower), turned, lower)
        return results | dict(zip(COVARIANCE, lower.T, strict=True))
