"""Checking what we assume of astropy, by trying it on first use.

After a failed trial, the public way is taken where there is one. A transform whose
numbers might be wrong raises `assumption_error`.
"""

from collections.abc import Callable
from contextvars import ContextVar

import astropy

# A trial uses the very code that asks for it.
_being_checked: ContextVar[tuple["Assumption", ...]] = ContextVar(
    "on_trial", default=()
)


class Assumption:
    """A statement about astropy's internals, with the trial that confirms it."""

    def __init__(self, statement: str, trial: Callable[[], bool]) -> None:
        self.statement, self._trial = statement, trial
        self._verdict: bool | None = None

    def holds(self) -> bool:
        if self._verdict is not None:
            return self._verdict
        if self in _being_checked.get():
            return True
        token = _being_checked.set((*_being_checked.get(), self))
        try:
            self._verdict = bool(self._trial())
        except Exception:
            self._verdict = False
        finally:
            _being_checked.reset(token)
        return self._verdict


def assumption(statement: str) -> Callable[[Callable[[], bool]], Assumption]:
    """Turn a function into the trial of a statement."""
    return lambda trial: Assumption(statement, trial)


def does_not_hold(statement: str) -> str:
    """Return the words for an assumption that does not hold."""
    return (
        f"precessframes assumes that {statement}. That is not so with astropy "
        f"{astropy.__version__} and the packages now in use"
    )


def assumption_error(statement: str) -> RuntimeError:
    """Return the error for a transform that a false assumption would make wrong."""
    return RuntimeError(
        f"{does_not_hold(statement)}, so this result might be wrong. Please report "
        "this, and meanwhile use an earlier astropy"
    )
