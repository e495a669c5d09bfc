"""Nutation terms to and from astropy tables."""

from collections.abc import Sequence

import astropy.units as u
import numpy as np
from astropy.table import QTable, Table

from .._input.quantities import CENTURY, to_array
from .._numerics.constants import ARCSEC, DAYS_PER_CENTURY, Array
from .._numerics.tables import InlineTable, argument_sets
from .._numerics.terms import Terms

_AMPLITUDES = ("dpsi_sin", "dpsi_cos", "deps_sin", "deps_cos")
_UNITS = dict.fromkeys(_AMPLITUDES, u.uas) | {
    f"{name}_rate": u.uas / CENTURY for name in _AMPLITUDES
}
_SIN_OBLIQUITY = np.sin(84381.448 * ARCSEC)


def to_table(tables: Sequence[Terms]) -> QTable:
    """List the terms, with each rate beside the amplitude that it belongs to."""
    names = list(dict.fromkeys(n for table in tables for n in table.argument_names))
    sets, multipliers, frequencies, amplitudes = [], [], [], []
    for table in tables:
        rates = np.array(table.arguments)[:, 1]
        for term, values in _with_rates(table):
            own = dict(zip(table.argument_names, term, strict=True))
            sets.append(table.argument_set)
            multipliers.append([int(own.get(name, 0)) for name in names])
            frequencies.append(rates @ term)
            amplitudes.append(values.ravel())
    result = QTable({"arguments": sets})
    result.add_columns(list(np.transpose(multipliers)), names=names)
    with np.errstate(divide="ignore"):
        result["period"] = DAYS_PER_CENTURY / np.array(frequencies) * u.day
    result["period"].info.format = ".2f"
    for name, column in zip(_UNITS, np.transpose(amplitudes), strict=True):
        result[name] = column * _UNITS[name]
    return result


def _with_rates(table: Terms) -> list[tuple[tuple[float, ...], Array]]:
    """Return (multipliers, amplitudes by power of t) for each term."""
    terms: list[tuple[tuple[float, ...], Array]] = []
    # A series may list a term twice; a rate then belongs to the first.
    first: dict[tuple[float, ...], Array] = {}
    for multipliers, power, amplitudes in zip(*table.columns(), strict=True):
        term = tuple(multipliers)
        if power == 0 or term not in first:
            values = np.zeros((2, len(_AMPLITUDES)))
            terms.append((term, values))
            first.setdefault(term, values)
        else:
            values = first[term]
        values[int(power)] += amplitudes
    return terms


def to_circular(terms: QTable) -> QTable:
    """Apply the 1996 chapter's conversion to prograde and retrograde amplitudes."""
    sign = np.sign(terms["period"].value).astype(int)
    result = terms[[name for name in terms.colnames if name not in _UNITS]]
    for name in result.colnames[1:]:
        result[name] *= sign
    psi_in, psi_out = (terms[name] * _SIN_OBLIQUITY for name in _AMPLITUDES[:2])
    eps_in, eps_out = terms["deps_cos"], terms["deps_sin"]
    for name, doubled in {
        "prograde_ip": sign * psi_in - eps_in,
        "prograde_op": psi_out + sign * eps_out,
        "retrograde_ip": -sign * psi_in - eps_in,
        "retrograde_op": psi_out - sign * eps_out,
    }.items():
        result[name] = doubled / 2
        result[name].info.format = ".1f"
    return result


def from_table(terms: Table, arguments: str | None) -> tuple[InlineTable, ...]:
    """Check a user's terms and group them by their set of arguments."""
    terms = QTable(terms)
    if not len(terms) or not _UNITS.keys() & terms.colnames:
        raise ValueError(f"terms needs rows and one of the columns {', '.join(_UNITS)}")
    if arguments is None and "arguments" in terms.colnames:
        sets = np.array(terms["arguments"], dtype=str)
    else:
        sets = np.full(len(terms), arguments or "iers2003")
    return tuple(
        _one_set(terms[sets == name], name) for name in dict.fromkeys(sets.tolist())
    )


def _one_set(terms: QTable, set_name: str) -> InlineTable:
    if set_name not in argument_sets():
        known = ", ".join(argument_sets())
        raise ValueError(f"unknown arguments {set_name!r}; the sets are {known}")
    names = tuple(argument_sets()[set_name])
    for name in sorted({*terms.colnames} - {*names, *_UNITS, "arguments", "period"}):
        if np.any(terms[name] != 0):
            raise ValueError(
                f"column {name!r} is neither an amplitude ({', '.join(_UNITS)}) nor "
                f"an argument of {set_name} ({', '.join(names)})"
            )
    multipliers = np.transpose([_column(terms, name, u.one) for name in names])
    if np.any(multipliers % 1):
        raise ValueError("the multipliers of the arguments must be whole numbers")
    amplitudes = np.transpose([_column(terms, *item) for item in _UNITS.items()])
    rows = [
        (*term, power, *values)
        for term, both in zip(multipliers.tolist(), amplitudes.tolist(), strict=True)
        for power, values in enumerate((both[:4], both[4:]))
        if power == 0 or any(values)
    ]
    return InlineTable(set_name, names, tuple(rows))


def _column(terms: QTable, name: str, unit: u.UnitBase) -> Array:
    if name not in terms.colnames:
        return np.zeros(len(terms))
    if np.any(getattr(terms[name], "mask", False)):
        raise ValueError(
            f"column {name!r} has empty cells; write 0 where that is meant"
        )
    return to_array(terms[name], unit, f"column {name!r}")[0]
