"""Checking dates against the years that a model is meant for."""

import math
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .._input.warnings import ModelRangeWarning, warn
from .._input.wording import argument
from .._numerics.constants import Array

LONGEST_SPAN = 200_000
# Years. Lets "1000-01-01" and "B1000", days short of J1000, count as that year.
_SLACK = 0.05
# Beyond these years the default model is over 1″ from the long-term one.
_YEARS_OF_THE_DEFAULT = (-500, 4000)


class Ranged(Protocol):
    """What is needed of a model here."""

    @property
    def name(self) -> str: ...

    @property
    def date_range(self) -> tuple[float, float]: ...


def extreme_years(t: Array) -> list[float]:
    """Return the first and last year, refusing dates that no theory reaches."""
    extremes = t.ravel().tolist() if t.size <= 2 else (t.min(), t.max())
    years = [2000 + 100 * float(value) for value in extremes]
    for year in years:
        if math.isnan(year):
            raise ValueError("a date is NaN; mask missing dates instead")
        if abs(year - 2000) > LONGEST_SPAN + _SLACK:
            raise ValueError(
                f"the year {year:.0f} is more than {LONGEST_SPAN:,} years from J2000, "
                "beyond every precession theory"
            )
    return years


def outside_range(model: Ranged, t: Array) -> NDArray[np.bool_]:
    """Return which dates lie outside a model's range."""
    return ~_is_within(model, 2000 + 100 * t)


def _is_within(model: Ranged, years: Any) -> Any:
    first, last = model.date_range
    return (first - _SLACK <= years) & (years <= last + _SLACK)


def refuse_default_model(t: Array, argument_name: str = "precession_model") -> None:
    """Raise for dates at which nobody would have chosen the default model."""
    first, last = _YEARS_OF_THE_DEFAULT
    for year in extreme_years(t):
        if not first - _SLACK <= year <= last + _SLACK:
            raise ValueError(
                f"the default model is over 1″ off in the year {year:.0f}; write "
                f"{argument(argument_name, 'Vondrak2011')}, which is valid for "
                f"{LONGEST_SPAN:,} years either side of J2000, or "
                f"{argument(argument_name, 'IAU2006')} to use that all the same"
            )


def check_dates(*uses: tuple[Ranged, Array]) -> None:
    """Issue one warning for all the uses that lie outside their model's range."""
    complaints: dict[str, str] = {}
    for model, t in uses:
        first, last = model.date_range
        for year in extreme_years(t):
            if not _is_within(model, year):
                complaints[model.name] = (
                    f"{model.name} is meant for the years {first:g} to {last:g}, "
                    f"not {year:.1f}"
                )
    if complaints:
        advice = f"Vondrak2011 is valid for {LONGEST_SPAN:,} years either side of J2000"
        warn("; ".join([*complaints.values(), advice]), ModelRangeWarning)
