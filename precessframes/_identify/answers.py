"""From the trials to the answers, which are confirmed on every point."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._numerics.constants import Array
from .conventions import COMMON_MODELS, Candidate
from .mistake_search import fitted_clocks, mistaken_trials
from .problem import MICROARCSEC, OF_AXES, Problem
from .search import FAULTS, Search, Trial

_SAMPLE, _MOST_SEARCHES, _MOST_ANSWERS = 8, 3, 5
# All these are natural logarithms of odds. A program is less often near than exact.
_NEAR = 2.3
# How far ahead of its rivals a firm answer is, and how many plain candidates there are.
_MARGIN, _CANDIDATES = 3.0, 4.0
# A frame has some hundred variants, of which one must not fit once in a thousand.
_VARIANTS = 1e5
# Radians. An unknown cause is as likely to land anywhere within a degree of a frame.
_UNKNOWN = 0.017
# Two frames that agree so closely are one, as the ITRF with no polar motion is PEF.
_SAME_FRAME = 1000 * MICROARCSEC
# These differ only by polar motion, or by the frame bias.
_OF_THE_EARTH = ("earthfixed", "pseudoearthfixed")
_OF_J2000 = ("icrs", "fk5", "gcrs", "eme2000")
# The share of the rows that may be bad.
_MOST_BAD = 0.02


class Answer(NamedTuple):
    """Candidates that the data cannot tell apart, with the likeliest first."""

    members: list[Trial]
    # Of the likeliest, for every point.
    vectors: Array
    residuals: Array
    tolerances: Array
    # Which points are as near as real programs come.
    is_near: np.ndarray

    @property
    def candidate(self) -> Candidate:
        return self.members[0].candidate

    @property
    def fits(self) -> bool:
        return bool(np.all(self.residuals <= self.tolerances))


class Findings(NamedTuple):
    # Without its bad rows.
    problem: Problem
    answers: list[Answer]
    left_out: list[str]
    # Whether the first answer is one, and whether it could not well be chance.
    is_found: bool
    is_firm: bool
    bad_rows: tuple[int, ...] = ()


def find_answers(problem: Problem, progress: Callable[[str], None]) -> Findings:
    rows = np.unique(np.linspace(0, problem.size - 1, _SAMPLE).astype(int))
    if problem.dates is not None:
        rows = np.union1d(rows, [problem.dates.jd.argmin(), problem.dates.jd.argmax()])
    findings = _findings(problem, rows, progress)
    if findings.is_found or problem.size < 3:
        return findings
    # A bad row is in only one half of the sample.
    for sample in (None, rows[::2], rows[1::2]):
        first = (
            findings
            if sample is None
            else _findings(problem, sample, progress, searches=1)
        )
        is_bad = ~first.answers[0].is_near
        if 0 < is_bad.sum() <= max(1, _MOST_BAD * problem.size):
            good = problem.at(np.flatnonzero(~is_bad))
            found = _findings(
                good,
                np.unique(np.linspace(0, good.size - 1, _SAMPLE).astype(int)),
                progress,
            )
            if found.is_found:
                bad = problem.at(np.flatnonzero(is_bad)).rows
                return found._replace(bad_rows=tuple(np.ravel(bad).tolist()))  # type: ignore[arg-type]
    return findings


def _findings(
    problem: Problem,
    rows: np.ndarray,
    progress: Callable[[str], None],
    searches: int = _MOST_SEARCHES,
) -> Findings:
    for _ in range(searches):
        search = Search(problem.at(rows), progress)
        ranked, rest = _ranked_trials(search, progress)
        progress("confirming")
        answers = _answers(problem, search.problem, ranked, rest)
        worst = int(np.argmax(answers[0].residuals / answers[0].tolerances))
        # Another candidate may fit, if the sample lacked the point that tells.
        is_settled = answers[0].fits or not ranked or answers[0].members[0].misfit > 1
        if is_settled or worst in rows or not answers[0].is_near.all():
            break
        rows = np.union1d(rows, [worst])
    is_found = bool(ranked) and bool(answers[0].is_near.all())
    is_firm = is_found and _is_firm(search.problem, ranked, rest)
    return Findings(problem, answers, list(search.left_out), is_found, is_firm)


def _ranked_trials(
    search: Search, progress: Callable[[str], None]
) -> tuple[list[tuple[float, Trial]], list[Trial]]:
    """Return the possible trials with their evidence, the best first, and the rest."""
    trials = search.trials()
    scores = [_evidence(search.problem, trial) for trial in trials]
    is_plain = any(x.misfit <= 1 and x.candidate.rarity < _MARGIN for x in trials)
    if not is_plain:
        progress("trying mistakes")
        trials += mistaken_trials(search)
        scores += [_evidence(search.problem, trial) for trial in trials[len(scores) :]]
    # A continuous cause can fit much by chance, so it comes only after all others.
    if all(score is None for score in scores):
        progress("fitting the clock and the equinox")
        fitted = [*fitted_clocks(search), *search.fitted_equinoxes()]
        kept = [
            (x, y) for x in fitted if (y := _evidence(search.problem, x)) is not None
        ]
        trials, scores = trials + [x for x, _ in kept], scores + [y for _, y in kept]
    pairs = list(zip(scores, trials, strict=True))
    ranked = [(round(score, 6), trial) for score, trial in pairs if score is not None]
    ranked.sort(key=lambda pair: -pair[0])
    return ranked, [
        x for score, x in pairs if score is None and not x.candidate.mistakes
    ]


def _evidence(problem: Problem, trial: Trial) -> float | None:
    """Return the log of the odds against an unknown cause, or None if it is too far."""
    candidate, vectors = trial.candidate, trial.vectors
    if trial.misfit > 1 and candidate.model_in_effect not in COMMON_MODELS:
        return None
    goal, tolerances = problem.goal(candidate)
    residuals = np.linalg.norm(vectors - goal, axis=-1)
    if np.any(residuals > tolerances + problem.allowance(candidate, vectors)):
        return None
    radii = np.linalg.norm(goal, axis=-1).clip(1e-30)
    angle = np.median(tolerances / radii) * max(trial.misfit, 1)
    # Errors are mostly one rotation, which a single point shows only two angles of.
    freedoms = min(2 * problem.size, 4) - sum(x.is_fitted for x in candidate.choices)
    return float(
        freedoms * np.log(_UNKNOWN / angle)
        - candidate.rarity
        - _NEAR * (trial.misfit > 1)
    )


def _is_firm(
    problem: Problem, ranked: list[tuple[float, Trial]], rest: list[Trial]
) -> bool:
    (score, best), freedoms = ranked[0], min(2 * problem.size, 4)
    candidate = best.candidate
    if problem.size == 1 and any(choice.is_fitted for choice in candidate.choices):
        return False
    # Within the arcsecond that a mistake is allowed, many rotations fall by chance.
    goal, tolerances = problem.goal(candidate)
    beyond = np.linalg.norm(best.vectors - goal, axis=-1) - tolerances
    if np.any(beyond > OF_AXES * np.linalg.norm(goal, axis=-1)):
        return False
    if not candidate.mistakes:
        kin = [
            x
            for x in (*(y for _, y in ranked), *rest)
            if x.candidate.target.cls is candidate.target.cls
        ]
        plain = min(kin, key=lambda x: (x.candidate.rarity, x.misfit))
        # Any small rotation is near the plain frame, and among its many variants.
        if best.misfit > 1 or 1 < plain.misfit**freedoms < _VARIANTS:
            return False
    rivals = (x for x, trial in ranked[1:] if _is_another_answer(trial, best))
    return (
        score - _CANDIDATES > _MARGIN and score - max(rivals, default=-np.inf) > _MARGIN
    )


def _is_another_answer(trial: Trial, best: Trial) -> bool:
    """The models and conventions that fit as well are listed with the answer."""
    first, second = best.candidate, trial.candidate
    radii = np.linalg.norm(best.vectors, axis=-1)
    are_alike = np.all(
        np.linalg.norm(trial.vectors - best.vectors, axis=-1) < _SAME_FRAME * radii
    )
    if first.target.cls is second.target.cls and first.mistakes == second.mistakes:
        is_rare = first.model_in_effect not in COMMON_MODELS
        return is_rare and second.model_in_effect in COMMON_MODELS
    if (
        first.target.cls.name in _OF_THE_EARTH
        and second.target.cls.name in _OF_THE_EARTH
    ):
        return first.mistakes != second.mistakes
    return not are_alike and not (
        first.target.cls.name in _OF_J2000 and second.target.cls.name in _OF_J2000
    )


def _answers(
    problem: Problem,
    sample: Problem,
    ranked: list[tuple[float, Trial]],
    rest: list[Trial],
) -> list[Answer]:
    possible, answers = [trial for _, trial in ranked], []
    if possible:
        best = possible[0]
        is_alike = [x.misfit <= 1 or _is_within(sample, x, best) for x in possible]
        answers.append(
            _confirmed(
                problem, [x for x, y in zip(possible, is_alike, strict=True) if y]
            )
        )
        rest = rest + [x for x, y in zip(possible, is_alike, strict=True) if not y]
    rest.sort(key=lambda x: (round(np.log10(x.misfit), 2), x.candidate.rarity))
    while rest and len(answers) < _MOST_ANSWERS:
        # No more closely than a tenth of their residual are these worth telling apart.
        radius = sample.goal(rest[0].candidate)[1] * max(1, rest[0].misfit / 10)
        is_alike = [
            bool(np.all(np.linalg.norm(x.vectors - rest[0].vectors, axis=-1) <= radius))
            for x in rest
        ]
        members = [x for x, y in zip(rest, is_alike, strict=True) if y]
        rest = [x for x, y in zip(rest, is_alike, strict=True) if not y]
        answers.append(
            _confirmed(problem, sorted(members, key=lambda x: x.candidate.rarity))
        )
    return answers


def _is_within(sample: Problem, trial: Trial, best: Trial) -> bool:
    """Return whether a near fit is as near as the best, which is no exact one."""
    apart = np.linalg.norm(trial.vectors - best.vectors, axis=-1)
    return best.misfit > 1 and bool(np.all(apart <= sample.goal(best.candidate)[1]))


def _confirmed(problem: Problem, members: list[Trial]) -> Answer:
    # In a coarse search a model was not tried, and may lack what the frame needs.
    for start, trial in enumerate(members):
        try:
            vectors = problem.vectors(trial.candidate)
        except FAULTS:
            if start + 1 == len(members):
                raise
            continue
        goal, tolerances = problem.goal(trial.candidate)
        residuals = np.linalg.norm(vectors - goal, axis=-1)
        is_near = residuals <= tolerances + problem.allowance(trial.candidate, vectors)
        return Answer(members[start:], vectors, residuals, tolerances, is_near)
    raise AssertionError("an answer has no members")
