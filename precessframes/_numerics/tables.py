"""Reading the coefficient tables in ``precessframes/data``."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources

from .constants import ARCSEC, TURN
from .polynomials import Coefficients, scale
from .terms import Terms


def read_rows(name: str) -> list[list[str]]:
    """Return the cells of a shipped table, header first, without its comments."""
    path = resources.files("precessframes") / "data" / f"{name}.csv"
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line.split(",") for line in lines if not line.startswith("#")]


@cache
def argument_sets() -> dict[str, dict[str, Coefficients]]:
    """Return the fundamental arguments in turns, by set and name."""
    turns_per = {"arcsec": ARCSEC / TURN, "rad": 1 / TURN}
    sets: dict[str, dict[str, Coefficients]] = {}
    for set_name, name, unit, *cells in read_rows("arguments")[1:]:
        polynomial = scale(turns_per[unit], tuple(map(float, cells)))
        sets.setdefault(set_name, {})[name] = polynomial
    return sets


def make_terms(
    argument_set: str, names: Sequence[str], rows: Iterable[Iterable[float | str]]
) -> Terms:
    """Attach named arguments of a shipped set to rows of numbers."""
    arguments = argument_sets()[argument_set]
    return Terms(
        argument_set,
        tuple(names),
        tuple(arguments[name] for name in names),
        tuple(tuple(map(float, row)) for row in rows),
    )


@dataclass(frozen=True)
class ShippedTable:
    """A file of terms; with ``leading``, only so many of its first terms."""

    name: str
    argument_set: str
    leading: int | None = None

    def load(self) -> Terms:
        header, *rows = read_rows(self.name)
        count = header.index("power")
        if self.leading is not None:
            # Later terms repeat some of these multipliers; only the rates belong.
            rates = [row for row in rows if row[count] != "0"]
            rows = rows[: self.leading]
            kept = {tuple(row[:count]) for row in rows}
            rows += [row for row in rates if tuple(row[:count]) in kept]
        return make_terms(self.argument_set, header[:count], rows)


@dataclass(frozen=True)
class InlineTable:
    """Terms written out in code or given by a user, laid out as in `Terms`."""

    argument_set: str
    names: tuple[str, ...]
    rows: tuple[tuple[float, ...], ...]

    def load(self) -> Terms:
        return make_terms(self.argument_set, self.names, self.rows)
