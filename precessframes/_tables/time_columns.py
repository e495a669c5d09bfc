"""A column that is a Time, in forms that lose none of its digits and none of its ΔT."""

from dataclasses import replace

import astropy.units as u
import numpy as np
from astropy.table import Table
from astropy.time import Time

from .._astropy.times import no_dubious_year
from .._dates.historical import own_delta_t
from .._dates.parsing import parse_time
from .source import Chunk, Header, Source

# The name of the column that holds the user's TT − UT1, after that of the dates.
DELTA_T = "_delta_t"
# The Julian dates of the years 1 and 9999.
CALENDAR = (1_721_426, 5_373_000)
_TEXT_FORMATS = ("iso", "isot", "yday", "fits")


def with_every_digit(dates: Time) -> Time | None:
    """Return dates whose text is exact to a nanosecond, if a calendar has them."""
    plain = dates.unmasked
    if not np.all((plain.jd > CALENDAR[0]) & (plain.jd < CALENDAR[1])):
        return None
    with no_dubious_year():
        nanoseconds = np.rint(plain.ymdhms["second"] * 1e9).astype(np.int64)[
            ~dates.mask
        ]
    needed = next(x for x in (0, 3, 6, 9) if not np.any(nanoseconds % 10 ** (9 - x)))
    exact = dates.replicate(dates.format if dates.format in _TEXT_FORMATS else "isot")
    exact.precision, exact.out_subfmt = max(dates.precision, needed), "*"
    return exact


def with_delta_t_columns(source: Source) -> Source:
    """Return a table with a column for any ΔT that the user gave its dates."""
    first, names = source.peek(), {header.name for header in source.headers}
    indices = [
        index
        for index, header in enumerate(source.headers)
        if header.kind == "M" and header.name + DELTA_T not in names
        if isinstance(first.columns[index], Time)
        and own_delta_t(first.columns[index]) is not None
    ]
    if not indices:
        return source

    def with_seconds(chunk: Chunk) -> Chunk:
        seconds = [np.asarray(own_delta_t(chunk.columns[i]), float) for i in indices]
        return Chunk([*chunk.columns, *seconds], chunk.lines)

    added = [
        Header(source.headers[i].name + DELTA_T, "s", "TT - UT1", kind="f")
        for i in indices
    ]
    return replace(
        source, headers=source.headers + added, chunks=map(with_seconds, source.chunks)
    )


def merge_delta_t(table: Table) -> None:
    """Undo `with_delta_t_columns`, where a format has given back a Time."""
    for name in table.colnames:
        if name + DELTA_T in table.colnames and isinstance(dates := table[name], Time):
            seconds = np.nan_to_num(np.ma.filled(table[name + DELTA_T].data, 0.0))
            table[name] = parse_time(dates, delta_t=seconds * u.s)
            table[name].info.meta = dates.info.meta
            table[name].info.description = dates.info.description
            table.remove_column(name + DELTA_T)
