"""Trying each mistake, and each two, on the frames in which people make them.

One transform serves all the clocks. Only what then comes near is tried more closely.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from .._astropy.earth_tables import holding
from .._frames.base import rotates_with_the_earth
from .._frames.names import find_frame
from .._numerics.constants import ARCSEC, Array
from . import mistakes
from .conventions import Candidate, Choice, needs_site
from .search import FAULTS, Search, Trial

# Radians: what UT1, polar motion and a model can change, and then refraction.
_REACH, _MOST_REFRACTION = 20 * ARCSEC, 2400 * ARCSEC
# In hPa: from a high mountain to a cold coast.
_PRESSURES, _USUAL_PRESSURE = (450, 1200), 1000.0
_MOST_TRIED = 8
# The Earth's rotation, in radians a second.
SPIN = 7.292115e-5
_DIRECTIONS = (
    "horizontal",
    "hour-angle",
    "JNow",
    "true",
    "mean",
    "ICRS",
    "Galactic",
    "mean-ecliptic",
)
_STATES = ("ITRF", "LookAngles", "GCRF", "TOD", "TEME", "MOD")


def mistaken_trials(search: Search) -> list[Trial]:
    near: list[tuple[float, Candidate]] = []
    for family in _families(search):
        try:
            near += _screened(search, family)
        except FAULTS:
            continue
    near.sort(key=lambda pair: (pair[1].rarity, pair[0]))
    # The plainest, and the nearest of the rest.
    chosen = (
        near[:_MOST_TRIED]
        + sorted(near[_MOST_TRIED:], key=lambda pair: pair[0])[:_MOST_TRIED]
    )
    return [trial for _, candidate in chosen for trial in _refined(search, candidate)]


def _families(search: Search) -> Iterator[Candidate]:
    problem = search.problem
    for name in _DIRECTIONS if problem.unit is None else _STATES:
        plain = search.under_the_default(Candidate(find_frame(name)))
        has_site = problem.location is not None
        if (needs_site(plain.target) and not has_site) or (
            problem.dates is None and search.is_dated(plain)
        ):
            continue
        yield plain
        if name == "JNow" and has_site:
            yield Candidate(plain.target, plain.model, is_topocentric=True)
        yield from (plain.having(*choices) for choices in _mistakes(search, plain))


def _turns(search: Search, family: Candidate) -> bool:
    """Return whether one end's axes turn with the Earth, and the other's do not."""
    ends = (search.problem.source, family.target)
    return sum(rotates_with_the_earth(end.cls) for end in ends) == 1


def _mistakes(search: Search, family: Candidate) -> Iterator[tuple[Choice, ...]]:
    is_local = needs_site(family.target)
    if not (is_local or needs_site(search.problem.source)):
        yield (mistakes.INVERSE,)
    if is_local or needs_site(search.problem.source):
        yield from ((x,) for x in mistakes.OF_THE_SITE)
    if _turns(search, family):
        yield from ((x,) for x in mistakes.OF_THE_ROTATION)
    # With the Earth's rotation, the first of these is among those above.
    yield from ((x,) for x in mistakes.OF_THE_SOURCE[_turns(search, family) :])
    if is_local and family.target.cls.name != "localequatorial":
        yield from product(mistakes.OF_THE_SITE[:3], mistakes.OF_THE_ROTATION)


def _screened(search: Search, family: Candidate) -> Iterator[tuple[float, Candidate]]:
    """Yield the clocks and readings that bring a family near, with how near."""
    clocks: list[Choice | None] = [None]
    if _turns(search, family) and search.problem.dates is not None:
        clocks = [*search.scales(family, has_ut1=False), *mistakes.TIME_ZONES]
    with holding(search.no_table):
        vectors = search.vectors(family, clocks)
    radii = np.linalg.norm(vectors, axis=-1)
    # A satellite is much nearer to a site than to the Earth's axis.
    reach = _REACH * (
        30 if needs_site(family.target) and search.problem.unit is not None else 1
    )
    for reading in search.readings(family, with_mistakes=True):
        residuals, tolerance = search.residuals(family, reading, vectors)
        angles = ((residuals - tolerance) / radii).max(axis=-1)
        candidate = family.having(reading)
        for index in np.flatnonzero(angles < reach):
            if (found := candidate.having(clocks[index])).mistakes:
                yield angles[index], found
        if search.may_be_refracted(family):
            for index in np.flatnonzero(angles < _MOST_REFRACTION):
                if _is_only_higher(search, candidate, vectors[index]):
                    yield (
                        0.0,
                        candidate.having(
                            clocks[index], mistakes.refraction(_USUAL_PRESSURE)
                        ),
                    )


def _is_only_higher(search: Search, candidate: Candidate, vectors: Array) -> bool:
    if candidate.target.cls.name != "localhorizontal":
        return not candidate.mistakes
    goal, tolerance = search.problem.goal(candidate)
    rise = goal[:, 2] - vectors[:, 2]
    across = np.cross(
        vectors[:, :2] / np.hypot(*vectors[:, :2].T)[:, None] @ np.eye(2, 3), goal
    )[:, 2]
    return bool(np.all(abs(across) < _REACH + tolerance) and np.all(rise > 0))


def _refined(search: Search, candidate: Candidate) -> Iterator[Trial]:
    for departures in search.small_departures(candidate):
        models = [candidate.model]
        if candidate.model and search.problem.unit is not None:
            models.append("IAU1976")
        for model in models:
            try:
                if tried := _with_pressure(
                    search, candidate.having(*departures).under(model)
                ):
                    yield search.trial(tried)
            except FAULTS:
                continue


def _with_pressure(search: Search, candidate: Candidate) -> Candidate | None:
    """Refraction grows in step with the pressure."""
    if candidate.chosen("refraction") is None:
        return candidate
    problem, airless = search.problem, candidate.without("refraction")
    plain = problem.vectors(airless)
    shift, left = problem.vectors(candidate) - plain, problem.goal(candidate)[0] - plain
    pressure = _USUAL_PRESSURE * np.sum(shift * left) / max(np.sum(shift**2), 1e-30)
    if not _PRESSURES[0] < pressure < _PRESSURES[1]:
        return None
    return airless.having(mistakes.refraction(float(pressure)))


def fitted_clocks(search: Search) -> Iterator[Trial]:
    """Yield the offset of the clock that brings each rotating frame nearest."""
    if search.problem.dates is None:
        return
    clocks: list[Choice | None] = [
        None,
        *(mistakes.clock(3600.0 * x) for x in range(-12, 13)),
    ]
    for family in _families(search):
        if family.mistakes or not _turns(search, family):
            continue
        try:
            vectors = search.vectors(family, clocks)
            for reading in search.readings(family):
                index = (
                    search.residuals(family, reading, vectors)[0].max(axis=-1).argmin()
                )
                start = clocks[index]
                if seconds := _fit_clock(
                    search, family.having(reading), start.value if start else 0.0
                ):
                    yield search.trial(
                        family.having(reading, mistakes.clock(seconds, is_fitted=True))
                    )
        except FAULTS:
            continue


def _fit_clock(search: Search, family: Candidate, seconds: float) -> float:
    problem = search.problem
    goal, _ = problem.goal(family)
    for _ in range(5):
        now, later = (
            problem.vectors(family.having(mistakes.clock(seconds + x))) for x in (0, 1)
        )
        rate = later - now
        step = float(np.sum(rate * (goal - now)) / max(np.sum(rate**2), 1e-30))
        seconds += float(np.clip(step, -1800, 1800))
        if abs(step) < 1e-5:
            break
    return round(seconds, 6)
