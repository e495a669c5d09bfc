"""Checking what we assume of astropy, by trying it on first use.

What follows a failed trial depends on what the assumption protects. Where there is a
public way, that is taken. A warning is left out, and `disabled_checks_message` says so
once. Only a transform whose numbers would be wrong raises `assumption_error`.
"""

from collections.abc import Callable
from contextvars import ContextVar

import astropy

# A trial uses the very code that asks for it.
_being_checked: ContextVar[tuple["Assumption", ...]] = ContextVar(
    "on_trial", default=()
)
_lapses_were_reported = False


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


def is_checking_assumption() -> bool:
    """Return whether the code that is running does so for a trial, and no user."""
    return bool(_being_checked.get())


def does_not_hold(statement: str) -> str:
    """Return the words for an assumption that does not hold."""
    return (
        f"precessframes assumes that {statement}. That is not so with astropy "
        f"{astropy.__version__} and the packages now in use"
    )


def assumption_error(statement: str) -> RuntimeError:
    """Return the error for a transform that a false assumption would make wrong."""
    return RuntimeError(
        f"{does_not_hold(statement)}, so this result would be wrong. Please report "
        "this, and meanwhile use an earlier astropy"
    )


def disabled_checks_message(checks: dict[Assumption, str]) -> str | None:
    """Say which of these checks are off and why, but only once in a process."""
    global _lapses_were_reported
    off = {needed: check for needed, check in checks.items() if not needed.holds()}
    if _lapses_were_reported or not off:
        return None
    _lapses_were_reported = True
    return (
        f"{does_not_hold(', and that '.join(needed.statement for needed in off))}. No "
        f"number changes, but there are now no warnings of "
        f"{', or of '.join(off.values())}. Please report this; an earlier astropy "
        "brings them back"
    )
