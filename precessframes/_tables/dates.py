"""A table's dates and epochs: which column has them, and reading its cells."""

import re
from decimal import Decimal, InvalidOperation
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time

from .._dates.copies import unmasked
from .._dates.formats import (
    CLOCKS,
    SCALE_NAMES,
    first_in_a_clear_order,
    in_named_scale,
    read_as,
)
from .._dates.parsing import bare_number_readings, read_column
from .._frames.request import Request
from .._input.columns import CellError, formats_of, shown
from .._input.quantities import with_mask
from .._input.wording import argument, note
from .._numerics.constants import J2000, Array
from .._transforms.conversion import years_of
from .cells import cells_of, first_cell, floats_of, numbers_of, parts_of
from .choice import Chooser
from .equinoxes import from_besselian, julian_year
from .fields import Field, Fields
from .names import UNNAMED_DATE
from .plan import Plan
from .source import Chunk, ColumnError, Header
from .systems import TIMESYS
from .units import plain_unit

# Eight digits are a date without its hyphens.
_BARE_NUMBER = re.compile(r"(?!\d{8}$)[-+]?\d+[.,]?\d*(e[-+]?\d+)?")
_CLOCK = re.compile(r"\d\d?:[\d:.]+ ?\w*")
_CLOCK_WITHOUT_COLONS = re.compile(r"(\d\d)(\d\d)(\d\d(?:\.\d*)?)")
# Horizons' dates before 1582-Oct-15.
_OF_THE_JULIAN_CALENDAR = re.compile(
    r"(0\d{3}|1[0-4]\d\d|15[0-7]\d|158[01])-|1582-(?!Oct-[123]|Nov|Dec)"
)
# The Julian date of each count's zero, and the count's unit.
_COUNTS = {"jd": ("0", u.day), "mjd": ("2400000.5", u.day)}
_ORIGINS = {"jd-origin": "0", "mjd-origin": "2400000.5"}
_TIME_RANK = 3


def choose_date(chooser: Chooser, first: Chunk, taken: Field | None) -> Field | None:
    """Return the column of dates, with that of the time of day if it is apart.

    ``taken`` is the column of the stars' epochs.
    """
    if "date" in chooser.given:
        return chooser.given["date"]
    fields = chooser.fields
    found = [fields.date(i) for i in range(len(fields.headers))]
    found = [
        x for x in found if x.quantity and (not taken or x.indices != taken.indices)
    ]
    found = [x for x in found if not fields.headers[x.indices[0]].info.group]
    samples = {x.indices: first_cell(first, x) for x in found[:50]}
    clocks = [x for x in found if _CLOCK.fullmatch(samples.get(x.indices, ""))]
    dates = [x for x in found if x not in clocks]
    dates = [x for x in dates if samples.get(x.indices)] or dates

    def has_time(field: Field) -> bool:
        header = fields.headers[field.indices[0]]
        is_count = field.unit in _COUNTS or TIMESYS["timeorigin"] in header.meta
        return is_count or ":" in samples.get(field.indices, "")

    def criteria(x: Field) -> tuple[Any, ...]:
        is_referenced = TIMESYS["timeorigin"] in fields.headers[x.indices[0]].meta
        return x.is_main, is_referenced, x.rank < UNNAMED_DATE, has_time(x), -x.rank

    best = chooser.best("date", dates, criteria)
    if best is None or has_time(best):
        return best
    # A column for the time of day counts by its name, whatever its first cells hold.
    named = [
        x
        for x in found
        if x.rank in (1, _TIME_RANK) and "epoch" not in x.quoted.lower()
    ]
    clock = chooser.best("date", clocks or [x for x in named if x != best], criteria)
    if clock is None:
        return best
    both = best._replace(
        indices=best.indices + clock.indices, label=best.label or clock.label
    )
    return fields.named(both)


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
    counts = [x for x in words if x in (*_COUNTS, "unix")]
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


class DateColumn:
    """A column of dates, which all its chunks write alike."""

    def __init__(self, field: Field, header: Header, request: Request) -> None:
        self._field, self._header, self._request = field, header, request
        choice = request.columns.get("date")
        self._is_named = bool(choice and field.label and field.label in choice.unit)
        # A date such as 13/01/2026, which settles the order for later chunks too.
        self._clear: list[str] = []

    def read(self, chunk: Chunk) -> Time:
        field, header = self._field, self._header
        column = chunk.columns[field.indices[0]]
        if isinstance(column, EarthLocation):
            return column
        if isinstance(column, Time):
            return self._in_named_scale(column)
        if header.kind == "M" and not field.indices[1:]:
            return self._parsed(np.ma.filled(column, np.datetime64("NaT", "s")))
        is_count = field.unit in _COUNTS and floats_of(chunk, field) is not None
        is_elapsed = TIMESYS["timeorigin"] in header.meta and not field.unit
        if is_count or is_elapsed or field.unit == "unix":
            return self._elapsed(chunk)
        if header.unit in ("yr", "a") and header.kind == "f" and not field.unit:
            years = numbers_of(chunk, field)
            return Time(
                np.ma.masked_invalid(years), format="jyear", scale=field.label or "tt"
            )
        cells = self._cells(chunk)
        if not self._clear and re.match(r"\d\d?[-/.]\d", next(filter(None, cells), "")):
            clear = first_in_a_clear_order(formats_of(cells))
            self._clear = [cells[clear[0]]] if clear else []
        count = len(self._clear)
        return (
            self._parsed(self._clear + cells, count)[count:]
            if count
            else self._parsed(cells)
        )

    def _in_named_scale(self, time: Time) -> Time:
        field = self._field
        scale = SCALE_NAMES.get(field.label, time.scale)
        if scale in (time.scale, "ut") or (scale == "gps" and not self._is_named):
            return time
        cause = f"{field.quoted} is a Time in {time.scale.upper()}"
        if not self._is_named:
            named = argument("columns", {"date": f"{field.name}:{scale}"})
            raise CellError(
                f"{cause}; leave out {argument('scale')}, or to read its dates as they "
                f"stand, write {named}"
            )
        note(f"{cause}, and its dates were read in {scale.upper()}, as you named")
        return read_as(time, scale)

    def _parsed(self, cells: Any, added: int = 0) -> Time:
        field = self._field
        try:
            return read_column(
                cells, field.quoted, field.label or None, self._request.delta_t
            )
        except CellError as error:
            raise CellError(
                f"{field.quoted}={error}", max(error.row - added, 0)
            ) from None

    def _cells(self, chunk: Chunk) -> list[str]:
        field = self._field
        parts = parts_of(chunk, field)
        if len(parts) == 2:
            parts[1] = [self._clock(cell, row) for row, cell in enumerate(parts[1])]
        cells = parts[0]
        if parts[1:]:
            cells = [
                " ".join(row) if all(row) else "" for row in zip(*parts, strict=True)
            ]
        if field.unit:
            return [cell and field.unit + cell for cell in cells]
        first = next(filter(None, cells), "")
        if _BARE_NUMBER.fullmatch(first):
            raise CellError(self._bare_number(first), cells.index(first))
        if self._header.info.calendar == "mixed":
            return [
                f"{x} Julian" if _OF_THE_JULIAN_CALENDAR.match(x) else x for x in cells
            ]
        return cells

    def _clock(self, cell: str, row: int) -> str:
        if ":" in cell or not cell:
            return cell
        # As an integer, 01:00:00 has lost its first zero.
        digits = cell.zfill(6) if len(cell) == 5 and cell.isdigit() else cell
        if found := _CLOCK_WITHOUT_COLONS.fullmatch(digits):
            return ":".join(found.groups())
        if self._field.basis == "given":
            return cell
        alone = argument("columns", {"date": self._field.indices[0] + 1})
        raise CellError(
            f"{shown(cell)} in {self._field.quoted} is no time of day; for the dates "
            f"alone, write {alone}",
            row,
        )

    def _bare_number(self, cell: str) -> str:
        field, number = self._field, float(cell.replace(",", "."))
        counts = ["unix"] * (1e8 < number < 1e10) or ["jd", "mjd"]
        ways = (argument("columns", {"date": f"{field.name}:{x}"}) for x in counts)
        what = "is a Unix time" if counts == ["unix"] else "counts days"
        others = [
            x for x in bare_number_readings(cell) if x[0] not in ("JD", "MJD", "Unix")
        ]
        return (
            f"{shown(cell)} in {field.quoted} is a bare number, and no date; if it "
            f"{what}, write {' or '.join(ways)}"
            + "".join(
                f"; if it is {x[1]}, write its cells as in {x[2]}" for x in others
            )
        )

    def _elapsed(self, chunk: Chunk) -> Time:
        field = self._field
        values = numbers_of(chunk, field)
        is_missing = np.isnan(values)
        origin, unit = self._origin()
        whole, fraction = (float(x) for x in divmod(origin, 1))
        values = np.where(is_missing, (J2000 - whole) / unit.to(u.day), values)

        def make(scale: str) -> Time:
            if field.unit == "unix":
                return Time(values, format="unix")
            if scale == "utc" and unit != u.day:
                # Leap seconds are among the seconds that have passed.
                return Time(whole, fraction, format="jd", scale=scale) + values * unit
            days, rest = np.divmod(values, u.day.to(unit))
            part = fraction + rest * unit.to(u.day)
            return Time(whole + days, part, format="jd", scale=scale)

        time = in_named_scale(make, field.label or "utc")
        jd1 = with_mask(time.jd1, is_missing if is_missing.any() else None)
        return Time(jd1, time.jd2, format="jd", scale=time.scale)

    def _origin(self) -> tuple[Decimal, u.UnitBase]:
        field, header = self._field, self._header
        if field.unit:
            text, unit = _COUNTS.get(field.unit, ("2440587.5", u.s))
            return Decimal(text), unit
        text = str(header.meta[TIMESYS["timeorigin"]])
        unit = plain_unit(header.unit.replace("cy", "hyr") or "d")
        if unit is None or not unit.is_equivalent(u.s):
            raise CellError(
                f"{shown(header.unit)} is no unit of time for {field.quoted}"
            )
        try:
            origin = Decimal(_ORIGINS.get(text.lower(), text))
        except InvalidOperation:
            origin = Decimal("nan")
        if not origin.is_finite() or abs(origin) > 10**9:
            raise CellError(
                f"{field.quoted} counts its times by {shown(text)}, which we do not "
                "support"
            )
        return origin, unit


def epochs_of(
    chunk: Chunk, field: Field, request: Request, is_besselian: bool
) -> Array:
    """Return a column of epochs as Julian years, with NaN for an empty cell."""
    column = chunk.columns[field.indices[0]]
    years = floats_of(chunk, field)
    if years is not None and not (np.any(years < 1000) or np.any(years >= 3000)):
        return from_besselian(years) if is_besselian else years  # type: ignore[arg-type,return-value]
    if isinstance(column, Time):
        return np.where(column.mask, np.nan, years_of(request, unmasked(column)))
    cells = cells_of(chunk, field)
    known = {x: julian_year(x, is_besselian) if x else np.nan for x in set(cells)}
    years = np.array([known[cell] for cell in cells], float)
    if None not in known.values():
        return years
    dates = read_column(["" if known[x] else x for x in cells], field.quoted)
    return np.where(dates.mask, years, years_of(request, unmasked(dates)))
