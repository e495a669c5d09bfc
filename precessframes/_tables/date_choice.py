"""Which of a table's columns has its dates, and in what time scale."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from astropy.time import Time

from .._dates.formats import CLOCKS, SCALE_NAMES
from .._dates.parsing import read_column
from .._frames.request import Request
from .._input.columns import shown
from .._input.wording import argument, unheard
from .cells import first_cell
from .choice import Chooser
from .dates import COUNTS, DateColumn
from .fields import Field, Fields
from .names import UNNAMED_DATE, is_qualified, read_name, words_of
from .plan import Plan
from .source import Chunk, ColumnError, Header
from .systems import TIMESYS

_CLOCK = re.compile(r"\d\d?:[\d:.]+ ?\w*")
# Words in the names of a time of day, and in those of other sexagesimal columns.
_OF_A_TIME = re.compile(
    r"(obs|start)?(ut[c1]?|time|tai|gmt)(obs|start|beg|mid|end|stop)?|start|beg(in)?|mid|end|stop"
)
_OF_NO_TIME = re.compile(
    r".*(l[am]?st|^st|sid(ereal)?|^ha|^ra|^dec?|exp(osure)?(time)?|dur(ation)?|int(egration)?|total|pa)"
)
_OF_A_DATE = re.compile(
    r"(obs|ut)?(date|m?jd|datetime|timestamp)(obs|start|beg|mid|end)?"
)
_OF_AN_OBSERVATION = re.compile(r"obs\w*|\w+obs")
_OF_A_MOMENT = ("start", "beg", "begin", "mid", "avg", "end", "stop", "ut", "utc")
_TIME_RANK = 3
# So many columns and rows are looked at.
_MOST_CANDIDATES, _SAMPLE = 50, 100
# Days. Two columns may be the start and the middle of an exposure, or in two scales.
_SAME_DATE = 0.0015


def choose_date(chooser: Chooser, first: Chunk, taken: Field | None) -> Field | None:
    """Return the column of dates, with that of the time of day if it is apart.

    ``taken`` is the column of the stars' epochs.
    """
    if "date" in chooser.given:
        return chooser.given["date"]
    columns = _Columns(chooser.fields, first, taken)
    best = chooser.best("date", columns.dates, columns.merit)
    if best is None:
        return None
    if not columns.has_time(best):
        best = _with_time_of_day(chooser, columns, best)
    if not (best.is_main or _is_of_an_observation(best)):
        _ask_about_a_second_date(columns, best, chooser.request)
    return best


class _Columns:
    """Those that may have dates or times of day."""

    def __init__(self, fields: Fields, first: Chunk, taken: Field | None) -> None:
        self.fields, self.first = fields, first
        self.all = [
            fields.date(index)
            for index, header in enumerate(fields.headers)
            if not header.info.group and not (taken and index in taken.indices)
        ]
        self.named = [x for x in self.all if x.quantity][:_MOST_CANDIDATES]
        self._samples: dict[tuple[int, ...], str] = {}
        dates = [x for x in self.named if not self.is_a_clock(x)]
        self.dates = [x for x in dates if self.sample(x)] or dates

    def sample(self, field: Field) -> str:
        if field.indices not in self._samples:
            self._samples[field.indices] = first_cell(self.first, field)
        return self._samples[field.indices]

    def is_a_clock(self, field: Field) -> bool:
        return bool(_CLOCK.fullmatch(self.sample(field)))

    def _has_origin(self, field: Field) -> bool:
        return TIMESYS["timeorigin"] in self.fields.headers[field.indices[0]].meta

    def has_time(self, field: Field) -> bool:
        is_count = field.unit in COUNTS or self._has_origin(field)
        return is_count or field.indices[1:] != () or ":" in self.sample(field)

    def merit(self, field: Field) -> tuple[Any, ...]:
        return (
            field.is_main,
            self._has_origin(field),
            field.rank < UNNAMED_DATE,
            _is_of_an_observation(field),
            self.has_time(field),
            -field.rank,
        )

    def words(self, field: Field) -> list[str]:
        return words_of(self.fields.names[field.indices[0]])


def _is_of_an_observation(field: Field) -> bool:
    return any(map(_OF_AN_OBSERVATION.fullmatch, words_of(field.quoted)))


def _with_time_of_day(chooser: Chooser, columns: _Columns, date: Field) -> Field:
    named = _named_as_clocks(columns, date)
    others = [
        x
        for x in columns.all
        if x not in (date, *named) and _may_be_a_clock(columns, x)
    ]
    # Local time is refused by name, unless there is another.
    in_a_scale = [x for x in named if x.label in ("", *SCALE_NAMES)]
    if in_a_scale or others:
        named = in_a_scale
    clock = chooser.best("date", named, columns.merit)
    if clock is None and others:
        clock = _the_one_clock(columns, date, others)
    return date if clock is None else _joined(columns.fields, date, clock)


def _named_as_clocks(columns: _Columns, date: Field) -> list[Field]:
    """A column that is named as one counts, whatever its first cells hold."""
    return list(filter(columns.is_a_clock, columns.named)) or [
        x
        for x in columns.named
        if x != date and x.rank in (1, _TIME_RANK) and "epoch" not in x.quoted.lower()
    ]


def _the_one_clock(columns: _Columns, date: Field, others: list[Field]) -> Field:
    clocks = filter(columns.is_a_clock, others)
    sure = [x for x in clocks if all(map(_OF_A_TIME.fullmatch, columns.words(x)))]
    if len(sure) == 1:
        return sure[0]
    likely = (sure or others)[:3]
    ways = (
        argument("columns", {"date": _joined(columns.fields, date, x).name})
        for x in likely
    )
    raise ColumnError(
        f"the column {likely[0].quoted} may have the time of day; if so, write "
        f"{' or '.join(ways)}; for the dates alone, write "
        + argument("columns", {"date": date.name}),
        "date",
        [columns.fields.names[x.indices[0]] for x in (date, *others)],
    )


def _may_be_a_clock(columns: _Columns, field: Field) -> bool:
    name, words = columns.fields.names[field.indices[0]], columns.words(field)
    if read_name(name) or is_qualified(name) or any(map(_OF_NO_TIME.fullmatch, words)):
        return False
    if columns.fields.field(field.indices[0]).quantity:
        return False
    if any(re.match(r"ut|gmt", word) and _OF_A_TIME.fullmatch(word) for word in words):
        return bool(re.fullmatch(r"[\d:.]+ ?\w*", columns.sample(field)))
    return columns.fields.headers[
        field.indices[0]
    ].kind in "USO" and columns.is_a_clock(field)


def _joined(fields: Fields, date: Field, clock: Field) -> Field:
    both = date._replace(
        indices=date.indices + clock.indices, label=date.label or clock.label
    )
    return fields.named(both)


def _ask_about_a_second_date(columns: _Columns, date: Field, request: Request) -> None:
    others = [
        x
        for x in columns.all
        if x.indices[0] not in date.indices and _is_a_rival(columns, x)
    ]
    if (
        not others
        or (dates := first_dates(date, columns.fields.headers, columns.first, request))
        is None
    ):
        return
    for other in others[:_MOST_CANDIDATES]:
        found = first_dates(other, columns.fields.headers, columns.first, Request())
        most = _SAME_DATE if columns.has_time(other) and columns.has_time(date) else 1
        if found is not None and days_apart(found, dates) > most + _rounding(
            columns.sample(other)
        ):
            ways = (argument("columns", {"date": x.name}) for x in (date, other))
            raise ColumnError(
                f"the columns {date.quoted} and {other.quoted} have different dates; "
                "write " + " or ".join(ways),
                "date",
                [columns.fields.names[x.indices[0]] for x in (date, other)],
            )


def _is_a_rival(columns: _Columns, field: Field) -> bool:
    """A release_date is none, and a date_start is one."""
    if field.quantity and field.rank < UNNAMED_DATE:
        return not columns.is_a_clock(field)
    words = columns.words(field)
    is_dated = any(map(_OF_A_DATE.fullmatch, words)) or "time" in words
    is_a_moment = any(
        x in _OF_A_MOMENT or _OF_AN_OBSERVATION.fullmatch(x) for x in words
    )
    return is_dated and is_a_moment and not columns.is_a_clock(field)


def _rounding(cell: str) -> float:
    found = re.fullmatch(r"\d{5,7}(?:\.(\d*))?", cell)
    return 10.0 ** -len(found[1] or "") if found else 0.0


def first_dates(
    field: Field, headers: Any, first: Chunk, request: Request
) -> Time | None:
    """Return some dates of a column, unless they cannot be read as they stand."""
    with suppress(ValueError), unheard():
        field = in_its_scale(field, "", request.scale)
        return DateColumn(field, headers, request).read(first.at(slice(_SAMPLE)))
    return None


def days_apart(first: Time, second: Time) -> float:
    """Return the most by which their clocks differ, whatever their time scales."""
    days = abs(first.unmasked.jd - second.unmasked.jd)
    return float(np.max(days, where=~(first.mask | second.mask), initial=0))


def has_dates(chooser: Chooser, first: Chunk, taken: Field | None = None) -> bool:
    """Return whether there is a date, even if its column is in doubt."""
    try:
        is_given = chooser.request.obstime is not None
        return is_given or choose_date(chooser, first, taken) is not None
    except ColumnError:
        return True


def in_its_scale(field: Field, unit: str, option: str | None) -> Field:
    """Return a column of dates with the count and the scale that the user gives."""
    words = unit.lower().replace(":", " ").split()
    counts = [x for x in words if x in (*COUNTS, "unix")]
    scales = [x for x in words if x not in counts]
    field = field._replace(
        unit="".join(counts[:1]) or field.unit, label="".join(scales[:1]) or field.label
    )
    column = f"the column {field.quoted}"
    if field.unit == "modjulian":
        raise ColumnError(
            f"{column} counts GMAT's days from JD 2430000, which are no MJD; report "
            "UTCGregorian in its place",
            "date",
        )
    if field.label and field.label not in SCALE_NAMES:
        raise ColumnError(
            f"{column} gives no dates, as {shown(field.label)} is no time scale that "
            "is known here; write the file with dates in UTC, TAI, GPS, TT or TDB. If "
            "they are in one of those, name it, as in "
            + argument("columns", {"date": f"{field.name}:utc"}),
            "date",
        )
    scale = SCALE_NAMES.get(field.label, "")
    if scale and option not in (None, scale) and scale != "ut":
        cause = f"{column} is in {scale.upper()}; leave out {argument('scale')}"
        raise ColumnError(cause, "date")
    return field._replace(label=option or scale)


def in_the_scale_of_its_rows(field: Field, plan: Plan, fields: Fields) -> Field:
    """Return the dates of an ephemeris, which pandas leaves with no time scale."""
    index, first = field.indices[0], plan.first
    cell = first_cell(first, field)
    if field.label or isinstance(first.columns[index], Time) or not cell[-1:].isdigit():
        return field
    frames = (fields.headers[x.indices[0]].info for x in fields.of("x"))
    scale = next((info.scale for info in frames if info.scale), "utc")
    for written in fields.indices_of("date_text"):
        texts = [cell, first_cell(first, Field("", (written,))).removesuffix("Z")]
        later, earlier = read_column(texts, field.quoted, "tai")
        offsets = [0, *(seconds for name, seconds in CLOCKS.values() if name == scale)]
        # astropy writes dates to the millisecond.
        if min(abs((later - earlier).sec - seconds) for seconds in offsets) > 1e-3:
            raise ColumnError(
                f"the column {field.quoted} has lost its time scale, and its dates are "
                "no longer those of the file; name the scale, as in "
                + argument("columns", {"date": f"{field.name}:tai"}),
                "date",
            )
    return field._replace(label=scale)


def require_dates_at_the_earth(field: Field, header: Header) -> None:
    place = str(header.meta.get(TIMESYS["refposition"], "")).upper()
    if place[:3] not in ("", "TOP", "GEO", "UNK") and field.basis != "given":
        raise ColumnError(
            f"the column {field.quoted} has times of arrival at the {shown(place)}, "
            "which we do not support, and which are minutes from those at the Earth; "
            "to take them as they are, write "
            f"{argument('columns', {'date': field.name})}",
            "date",
        )
