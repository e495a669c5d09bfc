"""The answers as users get them: objects, a report and a plot."""

from collections.abc import Callable, Sequence
from inspect import Signature
from typing import TYPE_CHECKING, Any

import numpy as np
from astropy.coordinates import BaseCoordinateFrame

from .._astropy.earth_tables import offline
from .._comparison.plot import new_figure
from .._filters import ignoring
from .._input.wording import unheard
from .answers import Answer, find_answers
from .conventions import Candidate
from .leftovers import as_quantity, best_unit, in_words, judge_velocities
from .mistakes import NO_SPIN
from .problem import Problem
from .recipes import python_lines
from .report import Report, described

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CommandOf = Callable[[Problem, Candidate], str | None]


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
    mistakes : list of str
        Those of them that are mistakes, such as ``"the inverse rotation"``.
    residual, tolerance : `~astropy.units.Quantity`
        The largest distance from the other program's result, and what is allowed there.
    fits : bool
        Whether every point is within its tolerance. A near fit is not.
    alike : list of str
        The other candidates that the data cannot tell from this one.
    command, python : str
        The command line and the program that reproduce it, or after a mistake, that
        give the right result. Many points that are in no file have no command, and in
        the program they are ``source`` and ``dates``.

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
        self.description = described(candidate)
        self.model = candidate.model_in_effect
        self.conventions = [choice.words for choice in candidate.choices]
        self.mistakes = [choice.words for choice in candidate.mistakes]
        self.residual = as_quantity(problem, answer.residuals.max())
        self.tolerance = as_quantity(problem, answer.tolerances[worst])
        self.fits = answer.fits
        self.alike = [described(x.candidate) for x in answer.members[1:]]

    @property
    def frame(self) -> BaseCoordinateFrame:
        frame = self._problem.frames_of(self._answer.candidate.mended())[1]
        is_whole = self._problem.rows is None
        return frame.reshape(self._problem.shape) if frame.shape and is_whole else frame

    @property
    def command(self) -> str | None:
        return self._command_of(self._problem, self._answer.candidate.mended())

    @property
    def python(self) -> str:
        return python_lines(self._problem, self._answer.candidate.mended())

    def __repr__(self) -> str:
        return f"<Match: {self.description}; {in_words(self.residual)}>"


class Matches(Sequence[Match]):
    """What `identify` has found: the answer that fits, if any, and the nearest others.

    Print it for a report in words.

    Attributes
    ----------
    best : `Match` or None
        The answer that fits, or is as near as real programs come. It is None if
        nothing is.
    is_firm : bool
        Whether that answer could not well be chance, given the digits, the number of
        points, and the number of candidates and of fitted parameters.
    bad_rows : list of int
        The indices of any few rows that contradict the rest, and were left out.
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
        with offline(), unheard():
            # A candidate that is no answer has nothing to warn of.
            with ignoring():
                findings = find_answers(problem, progress)
                problem, answers = findings.problem, findings.answers
                velocities = (
                    judge_velocities(problem, answers[0]) if findings.is_found else None
                )
                if velocities and velocities.lack_spin:
                    first, *others = answers[0].members
                    first = first._replace(candidate=first.candidate.having(NO_SPIN))
                    answers[0] = answers[0]._replace(members=[first, *others])
                self._report = Report(findings, velocities)
            if findings.is_found:
                problem.converted(answers[0].candidate)
        self._problem, self._answers = problem, answers
        self._matches = [Match(problem, x, command_of) for x in answers]
        self.best = self._matches[0] if findings.is_found else None
        self.is_firm, self.left_out = self._report.is_firm, findings.left_out
        self.bad_rows = list(findings.bad_rows)

    def __len__(self) -> int:
        return len(self._matches)

    def __getitem__(self, index: Any) -> Any:
        return self._matches[index]

    def __repr__(self) -> str:
        return self.report()

    def report(self, verbose: bool = False) -> str:
        """Return the report that printing gives.

        Parameters
        ----------
        verbose : bool, optional
            Whether to name every model and convention that fits as well.

        Returns
        -------
        str
            The cause, its size and what to change, and then the nearest candidates.

        Examples
        --------
        >>> from astropy.coordinates import SkyCoord
        >>> import precessframes as pf
        >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
        >>> print(pf.identify(vega, "67.44820 19.23725").report(verbose=True))
        The result is Galactic...
        """
        return self._report.text(self[0].command, self[0].python, verbose)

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
        problem, answer = self._problem, self._answers[0]
        unit = best_unit(self[0].residual)
        figure, (axes,) = new_figure(1, 1, 4)
        across, label = np.arange(1, problem.size + 1), "row"
        if problem.dates is not None and np.ptp(problem.years) > 0:
            across, label = problem.dates.tt.datetime64, "date (TT)"
        order = np.argsort(across)
        axes.plot(
            across,
            as_quantity(problem, answer.residuals).to_value(unit),
            ".",
            label="residual",
        )
        axes.plot(
            across[order],
            as_quantity(problem, answer.tolerances).to_value(unit)[order],
            label="tolerance",
        )
        axes.set(
            xlabel=label,
            ylabel=f"distance from the result ({unit})",
            ylim=(0, None),
        )
        axes.set_title(described(answer.candidate), parse_math=False, wrap=True)
        axes.legend()
        return figure
