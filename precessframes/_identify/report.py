"""The report, for someone who is stuck: the cause, its size, and what to change."""

from collections.abc import Iterator
from typing import Any

import astropy.units as u
import numpy as np

from .._input.wording import advice, argument
from .answers import Answer, Findings
from .conventions import Candidate
from .leftovers import (
    Velocities,
    as_quantity,
    in_words,
    leftover_rotation,
    physical_terms,
)
from .problem import MICROARCSEC

_FEW_NAMES, _FEW_ROWS = 4, 10
# A predicted UT1 may be some milliseconds off, which is as much as this.
_OTHER_DATA = 100_000 * MICROARCSEC


class Report:
    def __init__(self, findings: Findings, velocities: Velocities | None) -> None:
        self._findings, self._problem = findings, findings.problem
        self._answer, self._velocities = findings.answers[0], velocities
        is_contradicted = velocities and not (velocities.fit or velocities.lack_spin)
        self.is_firm = findings.is_firm and not is_contradicted
        self._mistake = self._size_of_the_mistake() if findings.is_found else ""

    def text(self, command: str | None, python: str, verbose: bool) -> str:
        findings, title = self._findings, "To reproduce it"
        if not findings.is_found:
            title = "To reproduce the nearest"
        elif self._answer.candidate.mistakes:
            title = "For the right result"
        paragraphs = [
            " ".join(self._verdict() if findings.is_found else self._failure()),
            self._alike(verbose) if findings.is_found else "",
            self._table(),
            "\n".join(f"Not tried: {words}." for words in findings.left_out),
            f"{title}:\n  {command}" if command else "",
            f"{'In Python' if command else title}:\n  " + python.replace("\n", "\n  "),
        ]
        return "\n\n".join(filter(None, paragraphs))

    def _size(self, chords: np.ndarray) -> str:
        return in_words(as_quantity(self._problem, chords.max()))

    @property
    def _allowed(self) -> str:
        answer = self._answer
        worst = np.argmax(answer.residuals / answer.tolerances)
        verb = "are" if self._problem.tolerance is None else "were"
        return f"{self._size(answer.tolerances[worst])} {verb} allowed"

    def _verdict(self) -> Iterator[str]:
        answer = self._answer
        verb = "is" if self.is_firm else "may be"
        what = f"The result {verb} {described(answer.candidate)}"
        frames = {trial.candidate.target.cls for trial in answer.members}
        if len(frames) > 1 and not self._findings.is_firm and answer.fits:
            yield "The data cannot tell the frame."
        if answer.fits:
            yield (
                f"{what}. It is {self._size(answer.residuals)} from the result, and "
                f"{self._allowed}."
            )
        else:
            yield (
                f"{what}, to {self._size(answer.residuals)}; what is left is "
                f"{physical_terms(self._problem, answer)}."
            )
            yield (
                "Real programs differ by so much, through short series and their own "
                "tables."
            )
        if self._mistake:
            remedies = dict.fromkeys(x.remedy for x in answer.candidate.mistakes)
            yield (
                f"That is a mistake{self._mistake}. To mend it, "
                f"{', and '.join(remedies)}."
            )
        yield from self._rows_and_velocities()
        if not self._findings.is_firm:
            yield (
                "That could be chance: more digits, or more points at other dates, "
                "would settle it."
            )

    def _size_of_the_mistake(self) -> str:
        answer, candidate = self._answer, self._answer.candidate
        fields = {choice.field for choice in candidate.mistakes}
        sizes = []
        if fields - {"has_no_spin", "reading"}:
            right = self._problem.vectors(candidate.mended())
            sizes.append(self._size(np.linalg.norm(answer.vectors - right, axis=-1)))
        if self._velocities and self._velocities.lack_spin:
            sizes.append(in_words(self._velocities.residual))
        if sizes:
            return f" of {' and '.join(sizes)}"
        return " in reading the numbers" if fields else ""

    def _rows_and_velocities(self) -> Iterator[str]:
        if rows := [str(row + 1) for row in self._findings.bad_rows]:
            listed = ", ".join(rows[:_FEW_ROWS]) + ", ..." * bool(rows[_FEW_ROWS:])
            which = f"Rows {listed} do" if rows[1:] else f"Row {listed} does"
            yield (f"{which} not fit, counting from 1, and the rest were judged alone.")
        velocities = self._velocities
        if velocities and velocities.fit:
            yield "The velocities fit too."
        elif velocities and not velocities.lack_spin:
            yield (
                "But the velocities do not fit: they are "
                f"{in_words(velocities.residual)} off."
            )

    def _failure(self) -> Iterator[str]:
        problem, answer = self._problem, self._answer
        yield (
            f"Nothing fits. The nearest is {described(answer.candidate)}. It is "
            f"{self._size(answer.residuals)} from the result, and only {self._allowed}."
        )
        yield f"What is left is {physical_terms(problem, answer)}."
        if problem.size > 1:
            angle, axis, after = leftover_rotation(
                answer, problem.goal(answer.candidate)[0]
            )
            yield (
                f"It is nearest to a rotation of {in_words(angle * u.rad)} about the "
                "axis "
                f"({', '.join(f'{x:.3f}' for x in axis)}) of that frame, which leaves "
                f"{self._size(np.array(after))}."
            )
        if (
            answer.residuals.max() / np.linalg.norm(answer.vectors, axis=-1).max()
            < _OTHER_DATA
        ):
            yield (
                "Other Earth-orientation data or another ephemeris can make so small a "
                f"difference; to allow for that, give {argument('tolerance')}."
            )

    def _alike(self, verbose: bool) -> str:
        first, *others = (trial.candidate for trial in self._answer.members)
        own = {
            None,
            _frame_words(first),
            first.model_in_effect,
            *(x.words for x in first.choices),
        }
        kinds: dict[str, list[Any]] = {
            "frames": [_frame_words(x) for x in others],
            "models": [x.model_in_effect for x in others],
            "conventions": [choice.words for x in others for choice in x.choices],
        }
        names = {
            kind: [str(x) for x in dict.fromkeys(words) if x not in own]
            for kind, words in kinds.items()
        }
        every = [name for listed in names.values() for name in listed]
        if not every:
            return ""
        if verbose:
            lines = (
                f"  {kind}: {', '.join(listed)}"
                for kind, listed in names.items()
                if listed
            )
            return "\n".join(["The data cannot tell it from some with other", *lines])
        line = f"The data cannot tell it from {'; '.join(every[:_FEW_NAMES])}"
        if rest := every[_FEW_NAMES:]:
            way = advice("report(verbose=True)", argument("verbose"))
            line += f"; or {len(rest)} more, which {way} lists"
        return f"{line}."

    def _table(self) -> str:
        rows = [("fits", "residual", "frame", "model", "conventions")]
        rows += [self._row(answer) for answer in self._findings.answers]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(
            "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows
        )

    def _row(self, answer: Answer) -> tuple[str, str, str, str, str]:
        candidate, is_best = (
            answer.candidate,
            answer is self._answer and self._findings.is_found,
        )
        return (
            "yes" if answer.fits else ["no", "near"][is_best],
            self._size(answer.residuals),
            _frame_words(candidate),
            candidate.model_in_effect or "-",
            "; ".join(choice.words for choice in candidate.choices) or "as given",
        )


def _frame_words(candidate: Candidate) -> str:
    target = candidate.target
    name = target.name if target.attributes else target.cls.__name__
    return name + " from the site" * candidate.is_topocentric


def described(candidate: Candidate) -> str:
    words = _frame_words(candidate)
    if candidate.model_in_effect:
        words += f" under {candidate.model_in_effect}"
    if candidate.choices:
        words += f", with {' and '.join(choice.words for choice in candidate.choices)}"
    return words
