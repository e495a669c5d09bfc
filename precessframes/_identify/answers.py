"""From the trials to the answers, which are confirmed on every point."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from astropy.utils import iers

from .._input.wording import unheard
from .._numerics.constants import Array
from .._theories.registry import available_models
from .conventions import Candidate
from .problem import MICROARCSEC, Problem
from .search import FAULTS, Search, Trial

_SAMPLE, _MOST_SEARCHES, _MOST_ANSWERS = 8, 3, 5
# The programs that a model stands for agree with it only so closely; see the manual.
_AGREEMENT = {"IAU1976_ITRS": 350 * MICROARCSEC}


class Answer(NamedTuple):
    """Candidates that the data cannot tell apart, with the simplest first."""

    members: list[Trial]
    # Of the simplest, for every point.
    vectors: Array
    residuals: Array
    tolerances: Array

    @property
    def candidate(self) -> Candidate:
        return self.members[0].candidate

    @property
    def fits(self) -> bool:
        return bool(np.all(self.residuals <= self.tolerances))


@contextmanager
def _quietly() -> Iterator[None]:
    """Nothing is downloaded, and a candidate that is no answer has nothing to say."""
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        iers.conf.set_temp("iers_degraded_accuracy", "error"),
        warnings.catch_warnings(action="ignore"),
        unheard(),
    ):
        yield


def find_answers(
    problem: Problem, progress: Callable[[str], None]
) -> tuple[list[Answer], list[str]]:
    """Return the answers, of which only the first can fit, and what was left out."""
    rows = np.unique(np.linspace(0, problem.size - 1, _SAMPLE).astype(int))
    if problem.dates is not None:
        rows = np.union1d(rows, [problem.dates.jd.argmin(), problem.dates.jd.argmax()])
    with _quietly():
        for _ in range(_MOST_SEARCHES):
            search = Search(problem.at(rows), progress)
            trials = search.trials()
            progress("confirming")
            answers = _answers(problem, search.problem, trials)
            worst = int(np.argmax(answers[0].residuals / answers[0].tolerances))
            # Another candidate may fit, if the sample lacked the point that tells.
            if answers[0].fits or answers[0].members[0].misfit > 1 or worst in rows:
                break
            rows = np.union1d(rows, [worst])
    return answers, list(search.left_out)


def warn_as_a_transform(problem: Problem, answer: Answer) -> None:
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        unheard(),
    ):
        problem.converted(answer.candidate)


def _answers(problem: Problem, sample: Problem, trials: list[Trial]) -> list[Answer]:
    models = {name: i for i, name in enumerate([None, *available_models()])}

    def plainness(trial: Trial) -> tuple[int, ...]:
        x = trial.candidate
        return len(x.choices), x.is_topocentric, max(models[x.model_in_effect], 1)

    fitting = sorted((x for x in trials if x.misfit <= 1), key=plainness)
    rest = sorted(
        (x for x in trials if x.misfit > 1),
        key=lambda x: (round(np.log10(x.misfit), 2), plainness(x)),
    )
    answers = []
    # The search adds departures, which is not exact, so one at the edge may not fit.
    for start in range(min(len(fitting), 10)):
        answers = [_confirmed(problem, fitting[start:])]
        if answers[0].fits or problem.size > sample.size:
            break
    if not fitting:
        for trial in sorted(rest[:50], key=plainness):
            if (answer := _within_its_programs_agreement(problem, trial)) is not None:
                answers, rest = [answer], [x for x in rest if x is not trial]
                break
    while rest and len(answers) < _MOST_ANSWERS:
        # No more closely than a tenth of their residual are these worth telling apart.
        radius = sample.goal(rest[0].candidate)[1] * max(1, rest[0].misfit / 10)
        is_alike = [
            np.all(np.linalg.norm(x.vectors - rest[0].vectors, axis=-1) <= radius)
            for x in rest
        ]
        members = sorted(
            (x for x, y in zip(rest, is_alike, strict=True) if y), key=plainness
        )
        rest = [x for x, y in zip(rest, is_alike, strict=True) if not y]
        answers.append(_confirmed(problem, members))
    return answers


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
        return Answer(
            members[start:],
            vectors,
            np.linalg.norm(vectors - goal, axis=-1),
            tolerances,
        )
    raise AssertionError("an answer has no members")


def _within_its_programs_agreement(problem: Problem, trial: Trial) -> Answer | None:
    candidate = trial.candidate
    model = candidate.model_in_effect
    if (
        model not in _AGREEMENT
        or candidate.choices
        or problem.tolerance is not None
        or not problem.has_lengths
    ):
        return None
    answer = _confirmed(problem, [trial])
    allowance = _AGREEMENT[model] * np.linalg.norm(answer.vectors, axis=-1)
    answer = answer._replace(tolerances=answer.tolerances + allowance)
    return answer if answer.fits else None


def leftover_rotation(answer: Answer, goal: Array) -> tuple[float, Array, float]:
    """Return the angle and the axis that best turn an answer's points to the result's.

    The third value is the largest residual after that.
    """
    first, second = (
        x / np.linalg.norm(x, axis=1, keepdims=True) for x in (answer.vectors, goal)
    )
    left, _, right = np.linalg.svd(second.T @ first)
    matrix = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    axis = (matrix - matrix.T)[[2, 0, 1], [1, 2, 0]] / 2
    angle = float(np.arctan2(np.linalg.norm(axis), (np.trace(matrix) - 1) / 2))
    residual = np.linalg.norm(answer.vectors @ matrix.T - goal, axis=1).max()
    return angle, axis / (np.linalg.norm(axis) or 1), float(residual)
