"""The answers as users get them: objects, a report and a plot."""

from collections.abc import Callable, Iterator, Sequence
from inspect import Signature
from typing import TYPE_CHECKING, Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame

from .._input.extras import from_extra
from .._input.wording import argument
from .answers import Answer, find_answers, leftover_rotation, warn_as_a_transform
from .conventions import Candidate
from .problem import MICROARCSEC, Problem
from .recipes import python_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CommandOf = Callable[[Problem, Candidate], str | None]
_MOST_NAMES = 30
# Beyond this the tolerance is wider than most models differ by.
_COARSE = 5000 * MICROARCSEC
# A predicted UT1 may be some milliseconds off, which is as much as this.
_OTHER_DATA = 100_000 * MICROARCSEC


class Match:
    """One answer of `identify`, which makes it.

    Attributes
    ----------
    frame : `~astropy.coordinates.BaseCoordinateFrame`
        The frame of the other program's result, ready for ``transform_to``.
    description : str
        The frame, the model and the conventions, in words.
    model : str or None
        The model's name, if either frame has one.
    conventions : list of str
        The departures from what was given, such as ``"the date taken as TT"``.
    residual, tolerance : `~astropy.units.Quantity`
        The largest distance from the other program's result, and what is allowed there.
    fits : bool
        Whether every point is within its tolerance.
    alike : list of str
        The other candidates that the data cannot tell from this one.
    command, python : str
        The command line and the program that reproduce it. Many points that are in no
        file have no command, and in the program they are ``source`` and ``dates``.

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import precessframes as pf
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> pf.identify(vega, "67.44820 19.23725").best
    <Match: Galactic; ...>
    """

    # Only identify makes one, so its arguments are no part of the interface.
    __signature__ = Signature()

    def __init__(self, problem: Problem, answer: Answer, command_of: CommandOf) -> None:
        self._problem, self._answer, self._command_of = problem, answer, command_of
        candidate, worst = (
            answer.candidate,
            np.argmax(answer.residuals / answer.tolerances),
        )
        self.description = _described(candidate)
        self.model = candidate.model_in_effect
        self.conventions = [choice.words for choice in candidate.choices]
        self.residual = _quantity(problem, answer.residuals.max())
        self.tolerance = _quantity(problem, answer.tolerances[worst])
        self.fits = answer.fits
        self.alike = [_described(x.candidate) for x in answer.members[1:]]

    @property
    def frame(self) -> BaseCoordinateFrame:
        frame = self._problem.frames_of(self._answer.candidate)[1]
        return frame.reshape(self._problem.shape) if frame.shape else frame

    @property
    def command(self) -> str | None:
        return self._command_of(self._problem, self._answer.candidate)

    @property
    def python(self) -> str:
        return python_lines(self._problem, self._answer.candidate)

    def __repr__(self) -> str:
        return f"<Match: {self.description}; {_size(self.residual)}>"


class Matches(Sequence[Match]):
    """What `identify` has found: the answer that fits, if any, and the nearest others.

    Print it for a report in words.

    Attributes
    ----------
    best : `Match` or None
        The answer that fits. It is None if nothing does.
    left_out : list of str
        The candidates that could not be tried, and why.

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import precessframes as pf
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> matches = pf.identify(vega, "67.44820 19.23725")
    >>> matches.left_out[0]
    'the frames of date, since no date was given'
    """

    # Only identify makes one, so its arguments are no part of the interface.
    __signature__ = Signature()

    def __init__(
        self, problem: Problem, command_of: CommandOf, progress: Callable[[str], None]
    ) -> None:
        self._problem = problem
        self._answers, self.left_out = find_answers(problem, progress)
        self._matches = [Match(problem, x, command_of) for x in self._answers]
        self.best = self._matches[0] if self._matches[0].fits else None
        if self.best is not None:
            warn_as_a_transform(problem, self._answers[0])

    def __len__(self) -> int:
        return len(self._matches)

    def __getitem__(self, index: Any) -> Any:
        return self._matches[index]

    def __repr__(self) -> str:
        return "\n\n".join(filter(None, self._paragraphs()))

    def _paragraphs(self) -> Iterator[str]:
        first, answer = self[0], self._answers[0]
        what = (
            f"{_described(answer.candidate)}. It is {_size(first.residual)} from the "
            "result"
        )
        allowed = (
            f"{_size(first.tolerance)} "
            f"{'are' if self._problem.tolerance is None else 'were'} allowed"
        )
        if first.fits:
            frames = {x.candidate.target.cls for x in answer.members}
            opening = "The result is"
            if _is_coarse(answer) and len(frames) > 1:
                opening = "The data cannot tell the frame. The simplest that fits is"
            yield f"{opening} {what}, and {allowed}."
            yield self._doubts(answer)
        else:
            yield f"Nothing fits. The nearest is {what}, and only {allowed}."
            yield self._what_is_left(answer)
        yield _table(self._answers, self._matches)
        yield "".join(f"Not tried: {x}.\n" for x in self.left_out).rstrip()
        title = "To reproduce it" if first.fits else "To reproduce the nearest"
        if first.command:
            yield f"{title}:\n  {first.command}"
        yield f"{'In Python' if first.command else title}:\n  " + first.python.replace(
            "\n", "\n  "
        )

    def _doubts(self, answer: Answer) -> str:
        first, *others = answer.members
        if not others:
            return ""
        same = [
            x.candidate.model_in_effect
            for x in others
            if x.candidate.choices == first.candidate.choices
        ]
        kinds: dict[str, list[Any]] = {
            "frames": [_frame_words(x.candidate) for x in others],
            "models": same,
            "conventions": [y.words for x in others for y in x.candidate.choices],
            "models, given such conventions": [
                x.candidate.model_in_effect
                for x in others
                if x.candidate.model_in_effect not in same
            ],
        }
        own = {None, _frame_words(first.candidate), self[0].model, *self[0].conventions}
        lines = ["The data cannot tell it from some with other"]
        for kind, words in kinds.items():
            if names := [x for x in dict.fromkeys(words) if x not in own]:
                more = f", and {len(names) - _MOST_NAMES} more" * (
                    len(names) > _MOST_NAMES
                )
                lines.append(
                    f"  {kind}: {', '.join(map(str, names[:_MOST_NAMES]))}{more}"
                )
        radius = np.linalg.norm(first.vectors, axis=-1).max()
        spread = max(np.abs(x.vectors - first.vectors).max() for x in others) / radius
        if _is_coarse(answer):
            lines.append(
                "The tolerance is so coarse that many candidates fit by chance."
            )
        if spread > 100 * MICROARCSEC or _is_coarse(answer):
            lines.append(
                "More digits, more points or a date further from 2000 would separate "
                "them."
            )
        else:
            lines.append(
                "They agree as closely as programs do. Only a date further from 2000 "
                "might separate them."
            )
        return "\n".join(lines)

    def _what_is_left(self, answer: Answer) -> str:
        problem, radius = self._problem, np.linalg.norm(answer.vectors, axis=-1).max()
        lines = []
        if problem.size > 1:
            angle, axis, after = leftover_rotation(
                answer, problem.goal(answer.candidate)[0]
            )
            lines.append(
                f"What is left is nearest to a rotation of {_size(angle * u.rad)} "
                "about the axis "
                f"({', '.join(f'{x:.3f}' for x in axis)}) of that frame, which leaves "
                f"{_size(_quantity(problem, after))}."
            )
        else:
            lines.append(
                "With two points or more, what is left would be given as a rotation."
            )
        if answer.residuals.max() / radius < _OTHER_DATA:
            lines.append(
                "Other Earth-orientation data or another ephemeris can make so small a "
                f"difference; to allow for that, give {argument('tolerance')}."
            )
        return " ".join(lines)

    def plot(self) -> "Figure":
        """Plot the first answer's residuals against time. This needs matplotlib.

        Returns
        -------
        `~matplotlib.figure.Figure`
            The residual and the tolerance of each point.

        Examples
        --------
        >>> from astropy.coordinates import SkyCoord
        >>> import precessframes as pf
        >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
        >>> figure = pf.identify(vega, "67.44820 19.23725").plot()
        """
        with from_extra("plotting", "matplotlib", "plot"):
            import matplotlib.pyplot as plt
        problem, answer = self._problem, self._answers[0]
        unit = _best_unit(self[0].residual)
        figure, axes = plt.subplots(figsize=(8, 4), layout="constrained")
        across, label = np.arange(1, problem.size + 1), "row"
        if problem.dates is not None and np.ptp(problem.years) > 0:
            across, label = problem.dates.tt.datetime64, "date (TT)"
        order = np.argsort(across)
        axes.plot(
            across,
            _quantity(problem, answer.residuals).to_value(unit),
            ".",
            label="residual",
        )
        axes.plot(
            across[order],
            _quantity(problem, answer.tolerances).to_value(unit)[order],
            label="tolerance",
        )
        axes.set(
            xlabel=label,
            ylabel=f"distance from the result ({unit})",
            ylim=(0, None),
        )
        axes.set_title(_described(answer.candidate), parse_math=False, wrap=True)
        axes.legend()
        return figure


def _is_coarse(answer: Answer) -> bool:
    radius = np.linalg.norm(answer.vectors, axis=-1).max()
    return bool(answer.tolerances.max() / radius > _COARSE)


def _quantity(problem: Problem, chord: Any) -> u.Quantity:
    if problem.has_lengths:
        return (chord * u.km).to(u.m)
    return (2 * np.arcsin(np.minimum(chord / 2, 1)) * u.rad).to(u.mas)


def _best_unit(size: u.Quantity) -> u.UnitBase:
    units = (
        (u.km, u.m, u.mm)
        if size.unit.is_equivalent(u.m)
        else (u.deg, u.arcsec, u.mas, u.uas)
    )
    return next((unit for unit in units if size >= 1 * unit), units[-1])


def _size(size: u.Quantity) -> str:
    value = size.to_value(unit := _best_unit(size))
    return f"{value:.2g} {unit}" if value < 100 else f"{value:,.0f} {unit}"


def _frame_words(candidate: Candidate) -> str:
    return candidate.target.name + " from the site" * candidate.is_topocentric


def _described(candidate: Candidate) -> str:
    model, words = candidate.model_in_effect, [x.words for x in candidate.choices]
    return (
        _frame_words(candidate)
        + (f" under {model}" if model else "")
        + (f", with {' and '.join(words)}" if words else "")
    )


def _table(answers: list[Answer], matches: list[Match]) -> str:
    rows = [("fits", "residual", "frame", "model", "conventions")]
    for answer, x in zip(answers, matches, strict=True):
        words = "; ".join(x.conventions) or "as given"
        rows.append(
            (
                "yes" if x.fits else "no",
                _size(x.residual),
                _frame_words(answer.candidate),
                x.model or "-",
                words,
            )
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
