"""Trying every candidate on a few points.

A family is a frame with its equinox, its site and the star's motion. Each is tried once
under the default model, and only those within reach of the result are tried further.
There, the small departures add, so each is transformed once and not with every other.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import FK4, FK5
from astropy.time import Time
from astropy.utils import iers

from .._astropy.earth_tables import holding
from .._dates.scales import in_scale
from .._eop.in_force import lacks_ut1
from .._frames.angles import angles_of
from .._frames.base import DECLARED, Geometric, rotates_with_the_earth
from .._frames.names import find_frame
from .._frames.spec import CATALOGUES, FrameSpec, are_equal
from .._numerics.constants import ARCSEC, Array
from .._theories.registry import DEFAULT_MODEL, available_models, get_model
from ..earth import fixed_eop
from . import conventions, mistakes
from .conventions import Candidate, Choice, needs_site
from .problem import Problem

# With more departures than these at once, something always fits.
_MOST_DEPARTURES = 3
# Radians: what nutation and the small departures can change, and what UT1 can.
_REACH, _REACH_OF_UT1 = 3 * ARCSEC, 15 * ARCSEC
# The frames and models whose equinox may be fitted, and the years that it may have.
_FITTED = (
    *((x, DEFAULT_MODEL) for x in ("mean", "MOD", "mean-ecliptic")),
    *(("mean", "IAU1976"), ("MOD", "IAU1976"), ("FK5", None), ("FK4", None)),
)
_FITTED_YEARS = (1000, 3000)
# What a transform raises for a model or a date that it cannot take.
FAULTS = (ValueError, iers.IERSRangeError)


class Trial(NamedTuple):
    candidate: Candidate
    vectors: Array
    # The largest residual, in tolerances.
    misfit: float


class Search:
    def __init__(self, problem: Problem, progress: Callable[[str], None]) -> None:
        self.problem, self._progress = problem, progress
        self.left_out: dict[str, None] = {}
        self._stacks: dict[tuple[Choice | None, ...], tuple[Problem, Time | None]] = {}
        self._shifts: dict[tuple[object, ...], list[tuple[Candidate, Array]]] = {}
        self._goals: dict[tuple[object, ...], tuple[Array, Array]] = {}

    def trials(self) -> list[Trial]:
        families = list(self._families())
        firsts = [x for family in families if (x := self._first_trial(family))]
        if not firsts:
            raise ValueError(
                "no frame could be tried: "
                f"{'; '.join(self.left_out) or 'the source cannot be transformed'}"
            )
        nearest = min(firsts, key=lambda x: x[0])[1]
        near = [family for excess, family in firsts if excess <= 0 or family is nearest]
        trials = []
        for number, family in enumerate(near, start=1):
            self._progress(f"frame {number} of {len(near)}")
            trials += self._expanded(family)
        return trials

    def _families(self) -> Iterator[Candidate]:
        problem = self.problem
        motions = [None, conventions.NOT_MOVED][
            : 1 + any(x is not None for x in problem.motion[:3])
        ]
        for entry in filter(self._can_be_meant, conventions.frames()):
            own = entry.cls.frame_attributes
            if needs_site(entry) and problem.location is None:
                self.left_out["the frames of a site, since none was given"] = None
                continue
            has_site = "location" in own and problem.location is not None
            sites = [False, True][: 1 + (has_site and not needs_site(entry))]
            for equinox, site, motion in product(
                self._equinoxes(entry), sites, motions
            ):
                family = Candidate(entry, None, site).having(equinox, motion)
                family = self.under_the_default(family)
                if problem.dates is None and self.is_dated(family):
                    self.left_out["the frames of date, since no date was given"] = None
                else:
                    yield family

    def _can_be_meant(self, entry: FrameSpec) -> bool:
        problem = self.problem
        if problem.unit is not None:
            # A state about the Earth is an au from any other origin.
            origin = DECLARED[entry.cls].origin if entry.cls in DECLARED else ""
            return origin != "astrometric" and (
                entry.is_of_earth or not problem.source.is_of_earth
            )
        # With no distance, these frames have the directions of others.
        is_near = problem.motion.parallax is not None or hasattr(
            problem.data, "distance"
        )
        origin = DECLARED[entry.cls].origin if entry.cls in DECLARED else ""
        return is_near or not (
            origin in ("astrometric", "heliocentric")
            or issubclass(entry.cls, Geometric)
        )

    def _equinoxes(self, entry: FrameSpec) -> list[Choice | None]:
        dates, own = self.problem.dates, entry.cls.frame_attributes
        if entry.attributes or not own.keys() & {"equinox", "fixed_equinox"}:
            return [None]
        years = self.problem.years
        names = [x for x in conventions.EQUINOXES if "{" not in x]
        if len(years) and np.ptp(years) < 1:
            calendar = int(in_scale(dates[0], "tt").ymdhms["year"])  # type: ignore[index]
            names = [x.format(year=calendar) for x in conventions.EQUINOXES]
        if entry.cls not in CATALOGUES:
            return [None, *map(conventions.equinox_choice, dict.fromkeys(names))]
        usual = "B1950" if entry.cls is FK4 else "J2000"
        choices = [
            conventions.equinox_choice(x) for x in dict.fromkeys(names) if x != usual
        ]
        # astropy's FK4 takes one equinox at a time.
        if len(years) and np.ptp(years) == 0:
            choices.insert(
                0, Choice("equinox", f"J{years[0]:.9f}", "the equinox of the date")
            )
        return [None, *choices]

    def under_the_default(self, family: Candidate) -> Candidate:
        ends = self.problem.ends_of(family)
        takes_one = any(
            "precession_model"
            in end.cls.frame_attributes.keys() - end.attributes.keys()
            for end in (ends.source, ends.target)
        )
        return family.under(DEFAULT_MODEL if takes_one else None)

    def may_be_refracted(self, family: Candidate) -> bool:
        return self.problem.unit is None and (
            needs_site(family.target) or family.is_topocentric
        )

    def small_departures(self, family: Candidate) -> list[tuple[Choice, ...]]:
        """Return what programs leave out of the Earth's orientation, least first."""
        both = (conventions.UT1_IS_UTC, conventions.NO_POLAR_MOTION)
        if not self.rotates(family):
            return [()]
        return [(), both[:1], both[1:], both] if self._has_ut1 else [both]

    def trial(self, candidate: Candidate) -> Trial:
        vectors = self.problem.vectors(candidate)
        goal, tolerance = self.problem.goal(candidate)
        return Trial(
            candidate,
            vectors,
            (np.linalg.norm(goal - vectors, axis=-1) / tolerance).max(),
        )

    def is_dated(self, family: Candidate) -> bool:
        return self.problem.request_of(family, Time("J2000")).obstime is not None

    def rotates(self, family: Candidate) -> bool:
        """Return whether either frame depends on UT1 and polar motion."""
        ends = (self.problem.source, family.target)
        has_site = family.is_topocentric or "location" in dict(ends[0].attributes)
        return has_site or any(rotates_with_the_earth(x.cls) for x in ends)

    def scales(self, family: Candidate, has_ut1: bool) -> list[Choice | None]:
        if not self.is_dated(family):
            return [None]
        others = (x for x in conventions.SCALES if x.value != self.problem.scale)
        return [None, *(x for x in others if has_ut1 or x.value != "ut1")]

    def vectors(self, candidate: Candidate, scales: list[Choice | None]) -> Array:
        """Return the shape (scale, point, 3)."""
        key = tuple(scales)
        if key not in self._stacks:
            self._stacks[key] = self.problem.with_clocks(key)
        stack, dates = self._stacks[key]
        # A copy has not kept its UT1 by another table.
        dates = (
            dates.replicate()
            if dates is not None and self.rotates(candidate)
            else dates
        )
        return stack.vectors(candidate, dates).reshape(len(scales), -1, 3)

    def readings(
        self, family: Candidate, with_mistakes: bool = False
    ) -> list[Choice | None]:
        problem, usual = self.problem, self.problem.usual_reading(family.target)
        if problem.has_lengths:
            choices = [conventions.METRES, conventions.KILOMETRES]
            return [None, *(x for x in choices if x.value != usual)]
        first = (angles_of(family.target.cls).quantities or ("",))[0]
        choices = [conventions.FROM_THE_SOUTH] if first == "az" else []
        has_hours = first in ("ra", "ha")
        if has_hours and (problem.got.unit is None or not problem.got.is_sexagesimal):
            choices += [conventions.DEGREES, conventions.HOURS]
        if with_mistakes:
            choices += [x for x in mistakes.READINGS if has_hours or x.value.size != 15]
        choices = [
            x for x in choices if x.value != usual and problem.got.allows(x.value)
        ]
        return [None, *choices]

    def residuals(
        self, family: Candidate, reading: Choice | None, vectors: Array
    ) -> tuple[Array, Array]:
        key = (angles_of(family.target.cls).quantities, reading)
        if key not in self._goals:
            self._goals[key] = self.problem.goal(family.having(reading))
        goal, tolerance = self._goals[key]
        return np.linalg.norm(vectors - goal, axis=-1), tolerance

    def _first_trial(self, family: Candidate) -> tuple[float, Candidate] | None:
        """Return how far beyond reach a family is, in radians. No table is loaded."""
        try:
            with holding(self.no_table):
                vectors = self.vectors(family, self.scales(family, has_ut1=False))
        except FAULTS:
            return None
        # For a star, a site adds only its aberration, which UT1 hardly changes.
        is_a_star = self.problem.unit is None
        seen = replace(family, is_topocentric=False) if is_a_star else family
        reach = self._reach + _REACH_OF_UT1 * self.rotates(seen)
        return self._excess(family, vectors) - reach, family

    def _excess(self, family: Candidate, vectors: Array) -> float:
        """Return the least angle by which any reading is beyond the tolerance."""
        radii = np.linalg.norm(vectors, axis=-1)
        if self.problem.unit is not None:
            # A site or the barycentre may be far nearer than the Earth's centre.
            radii = (
                np.maximum(radii, self._source_radii)
                if self.problem.has_lengths
                else radii
            )
        pairs = (self.residuals(family, x, vectors) for x in self.readings(family))
        return min(((a - b) / radii).max(axis=-1).min() for a, b in pairs)

    @cached_property
    def _source_radii(self) -> Array:
        return self.problem.data.norm().to_value(u.km)

    @cached_property
    def no_table(self) -> iers.IERS:
        return fixed_eop()

    @cached_property
    def _reach(self) -> float:
        """Return how far any model can be from the default at these dates."""
        times = Time([1950.0, *self.problem.years], format="jyear")
        usual, reach = get_model(DEFAULT_MODEL).mean_matrix(times), 0.0
        for name in available_models():
            try:
                reach = max(
                    reach, np.abs(get_model(name).mean_matrix(times) - usual).max()
                )
            except FAULTS:
                continue
        # A site's horizon is far more sensitive to a satellite than the geocentre is.
        is_near_a_site = self.problem.unit is not None and not self.problem.has_lengths
        return (_REACH + 2 * reach) * (100 if is_near_a_site else 1)

    @cached_property
    def _has_ut1(self) -> bool:
        if self.problem.dates is None:
            return True
        dates = self.problem.dates_as(None if self.problem.scale != "ut1" else "utc")
        if lacks_ut1(in_scale(dates, "utc")):
            self.left_out[
                "UT1 and polar motion, since the Earth-orientation table lacks the date"
            ] = None
            return False
        return True

    def _expanded(self, family: Candidate) -> list[Trial]:
        first, *others = self.small_departures(family)
        family = family.having(*first)
        scales = self.scales(family, has_ut1=bool(others))
        try:
            base = self.vectors(family, scales)
            changes = self._changes(family, others, scales, base)
        except FAULTS:
            return []
        variants = self._variants(family, scales, base)
        vectors = np.array([x for _, x in variants])[:, None] + np.array(
            [x for _, x in changes]
        )
        is_common = np.array(
            [x.model_in_effect in conventions.COMMON_MODELS for x, _ in variants]
        )
        trials = []
        for reading in self.readings(family):
            misfits, is_kept = self._misfits(family, reading, vectors, is_common)
            for i, j, k in np.argwhere(is_kept):
                candidate = variants[i][0].having(*changes[j][0], scales[k])
                if _is_plausible(candidate):
                    trials.append(
                        Trial(
                            candidate.having(reading),
                            vectors[i, j, k],
                            misfits[i, j, k],
                        )
                    )
        return trials

    def _changes(
        self,
        family: Candidate,
        departures: list[tuple[Choice, ...]],
        scales: list[Choice | None],
        base: Array,
    ) -> list[tuple[tuple[Choice, ...], Array]]:
        changes: list[tuple[tuple[Choice, ...], Array]] = [((), np.zeros(base.shape))]
        changes += [
            (x, self.vectors(family.having(*x), scales) - base) for x in departures
        ]
        if axes := self._other_axes():
            turn = self.vectors(family.having(axes), scales) - base
            changes += [((*x, axes), change + turn) for x, change in changes]
        return changes

    def _misfits(
        self,
        family: Candidate,
        reading: Choice | None,
        vectors: Array,
        is_common: np.ndarray,
    ) -> tuple[Array, np.ndarray]:
        """Return the misfit by model, departure and scale, and which to keep."""
        residuals, tolerance = self.residuals(family, reading, vectors)
        misfits = (residuals / tolerance).max(axis=-1)
        allowance = self.problem.allowance(family, vectors[0, 0, 0])
        is_near = np.all(residuals <= tolerance + allowance, axis=-1)
        is_kept = (misfits <= 1) | (is_near & is_common[:, None, None])
        # The nearest few of the rest show how well the data tell them apart.
        is_kept[:, 0, 0] |= misfits[:, 0, 0] < 1e4 * max(misfits.min(), 1)
        is_kept.flat[misfits.argmin()] = True
        return misfits, is_kept

    def _other_axes(self) -> Choice | None:
        source = self.problem.source
        equinox = dict(source.attributes).get(
            "equinox", "J2000" if source.cls is FK5 else None
        )
        has_equinox = "equinox" in source.cls.frame_attributes
        if has_equinox and not are_equal("equinox", equinox, "J2000"):
            return None
        return conventions.OTHER_AXES.get(source.cls)

    def _variants(
        self, family: Candidate, scales: list[Choice | None], base: Array
    ) -> list[tuple[Candidate, Array]]:
        """A model moves a star alike from a site and from the geocentre."""
        key = (family.target.name, family.choices)
        is_a_star = self.problem.unit is None
        if is_a_star and family.is_topocentric and key in self._shifts:
            return [
                (replace(x, is_topocentric=True), base + shift)
                for x, shift in self._shifts[key]
            ]
        variants = list(self._under_each_model(family, scales, base))
        self._shifts[key] = [(x, (vectors - base)[0]) for x, vectors in variants]
        return variants

    def _under_each_model(
        self, family: Candidate, scales: list[Choice | None], base: Array
    ) -> Iterator[tuple[Candidate, Array]]:
        models = [family.model]
        if family.model is not None:
            models += [x for x in available_models() if x != family.model]
        # If the tolerance is so coarse, every model fits as well as any other.
        is_coarse = self._excess(family, base) < -3 * self._reach
        ends = (self.problem.source, family.target)
        has_pole = any(
            "observed_pole" in x.cls.frame_attributes.keys() - dict(x.attributes)
            for x in ends
        )
        has_pole = has_pole and self.problem.dates is not None and not is_coarse
        for model in models:
            for pole in [None, conventions.OBSERVED_POLE][: 1 + has_pole]:
                candidate = family.under(model).having(pole)
                try:
                    yield (
                        candidate,
                        base
                        if is_coarse or candidate == family
                        else self.vectors(candidate, scales),
                    )
                except FAULTS:
                    if pole and model == family.model:
                        self.left_out[
                            "the observed pole, since the Earth-orientation table "
                            "lacks it at the date"
                        ] = None
                        has_pole = False
                    break

    def fitted_equinoxes(self) -> Iterator[Trial]:
        families = [
            x for x in self._families() if not (x.is_topocentric or x.target.attributes)
        ]
        for name, model in _FITTED:
            cls = find_frame(name).cls
            other = "J2000" if cls is FK4 else "B1950"
            for family in families:
                if family.target.cls is cls and family.chosen("equinox") == other:
                    plain = family.without("equinox").under(model or family.model)
                    for reading in self.readings(plain):
                        with suppress(*FAULTS):
                            yield from self._fit(plain.having(reading))

    def _fit(self, family: Candidate) -> Iterator[Trial]:
        def at(year: float) -> tuple[Candidate, Array]:
            name = f"J{year:.7f}".rstrip("0").rstrip(".")
            candidate = family.having(
                Choice("equinox", name, f"the equinox {name}, by a fit", is_fitted=True)
            )
            return candidate, self.problem.vectors(candidate)

        (goal, tolerance), year = self.problem.goal(family), 2000.0
        candidate, vectors = at(year)
        rate = at(year + 1)[1] - vectors
        for _ in range(6):
            step = round(float(np.sum(rate * (goal - vectors)) / np.sum(rate**2)), 7)
            across = np.linalg.norm(goal - vectors - step * rate, axis=-1)
            # Precession curves so little that a point far off its line is off its path.
            is_off = np.any(
                across > tolerance + 0.2 * abs(step) * np.linalg.norm(rate, axis=-1)
            )
            if is_off or not _FITTED_YEARS[0] < year + step < _FITTED_YEARS[1]:
                return
            if not step:
                break
            before, year = vectors, year + step
            candidate, vectors = at(year)
            rate = (vectors - before) / step if abs(step) > 0.01 else rate
        # Within a day or two of an equinox that was tried, a fit would be by chance.
        tried = [2000.0, 1950.0, *self.problem.years]
        if min(abs(year - x) for x in tried) > 0.005:
            yield self.trial(candidate)


def _is_plausible(candidate: Candidate) -> bool:
    is_idle = candidate.chosen("scale") == "ut1" and candidate.chosen("ut1_is_utc")
    return len(candidate.choices) <= _MOST_DEPARTURES and not is_idle
