"""Checking what we assume of astropy, by trying it on first use."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps

import astropy

_confirmed: set[str] = set()
# A trial uses the very code that asks for it.
_on_trial: ContextVar[tuple[str, ...]] = ContextVar("on_trial", default=())


def broken(statement: str) -> RuntimeError:
    """Return the error for an assumption that does not hold."""
    return RuntimeError(
        f"precessframes assumes that {statement}. That is not so with astropy "
        f"{astropy.__version__} and the packages now in use, so results could be "
        "wrong. Please report this, and meanwhile use an earlier astropy"
    )


def assumption(statement: str) -> Callable[[Callable[[], bool]], Callable[[], None]]:
    """Turn a trial of the statement into a check that raises unless it has passed."""

    def decorate(trial: Callable[[], bool]) -> Callable[[], None]:
        @wraps(trial)
        def check() -> None:
            if statement in _confirmed or statement in _on_trial.get():
                return
            token = _on_trial.set((*_on_trial.get(), statement))
            try:
                holds = trial()
            except Exception as error:
                raise broken(statement) from error
            finally:
                _on_trial.reset(token)
            if not holds:
                raise broken(statement)
            _confirmed.add(statement)

        return check

    return decorate
