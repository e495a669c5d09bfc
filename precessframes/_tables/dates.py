"""Reading the cells of a table's dates and epochs."""

import re
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time, TimeDelta

from .._dates.copies import unmasked
from .._dates.formats import (
    SCALE_NAMES,
    first_in_a_clear_order,
    in_named_scale,
    read_as,
)
from .._dates.parsing import bare_number_readings, parse_time, read_column
from .._frames.request import Request
from .._input.columns import CellError, formats_of, shown
from .._input.quantities import with_mask
from .._input.wording import argument, note
from .._numerics.constants import J2000, Array
from .._transforms.conversion import years_of
from .cells import cells_of, floats_of, numbers_of, parts_of
from .equinoxes import from_besselian, julian_year
from .fields import Field
from .source import Chunk, Header
from .systems import TIMESYS
from .time_columns import DELTA_T
from .units import plain_unit

# Eight digits are a date without its hyphens.
_BARE_NUMBER = re.compile(r"(?!\d{8}$)[-+]?\d+[.,]?\d*(e[-+]?\d+)?")
_CLOCK_WITHOUT_COLONS = re.compile(r"(\d\d)(\d\d)(\d\d(?:\.\d*)?)")
# Horizons' dates before 1582-Oct-15.
_BEFORE_THE_REFORM = re.compile(
    r"b|(0\d{3}|1[0-4]\d\d|15[0-7]\d|158[01])-|1582-(?!Oct-[123]|Nov|Dec)"
)
_BEFORE_1962, _JD_OF_1962 = (
    re.compile(r"b|(0\d{3}|1[0-8]\d\d|19[0-5]\d|196[01])-"),
    2437665.5,
)
_NUMBER, _MIDNIGHT = (
    re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?"),
    re.compile(r"[T ]00:00:00(\.0*)?$"),
)
# The Julian date of each count's zero, and the count's unit.
COUNTS = {"jd": ("0", u.day), "mjd": ("2400000.5", u.day)}
_ORIGINS = {"jd-origin": "0", "mjd-origin": "2400000.5"}


class DateColumn:
    """A column of dates, which all its chunks write alike."""

    def __init__(
        self, field: Field, headers: Sequence[Header], request: Request
    ) -> None:
        self._field, self._header, self._request = (
            field,
            headers[field.indices[0]],
            request,
        )
        names = [header.name for header in headers]
        name = self._header.name + DELTA_T
        self._delta_t = Field("", (names.index(name),)) if name in names else None
        choice = request.columns.get("date")
        self._is_named = bool(choice and field.label and field.label in choice.unit)
        # A date such as 13/01/2026, which settles the order for later chunks too.
        self._clear: list[str] = []

    def read(self, chunk: Chunk) -> Time:
        dates = self._read(chunk)
        if self._request.delta_t is not None or not isinstance(dates, Time):
            return dates
        if self._field.delta_t is not None:
            return parse_time(dates, delta_t=self._field.delta_t * u.s)
        if self._delta_t is None:
            return dates
        seconds = numbers_of(chunk, self._delta_t)
        if np.any(is_lost := np.isnan(seconds) & ~dates.mask):
            raise CellError(
                f"{self._field.quoted} has lost its ΔT", int(is_lost.argmax())
            )
        return parse_time(dates, delta_t=np.nan_to_num(seconds) * u.s)

    def _read(self, chunk: Chunk) -> Time:
        field, header = self._field, self._header
        column = chunk.columns[field.indices[0]]
        if isinstance(column, EarthLocation):
            return column
        if isinstance(column, Time) and not field.indices[1:]:
            return self._in_named_scale(column)
        if header.kind == "M" and not field.indices[1:]:
            return self._parsed(np.ma.filled(column, np.datetime64("NaT", "s")))
        if self._is_a_count(chunk):
            return self._elapsed(chunk)
        if header.unit in ("yr", "a") and header.kind == "f" and not field.unit:
            years = np.ma.masked_invalid(numbers_of(chunk, field))
            return Time(years, format="jyear", scale=field.label or "tt")
        return self._of_text(self._cells(chunk))

    def _is_a_count(self, chunk: Chunk) -> bool:
        field, header = self._field, self._header
        if field.unit in COUNTS:
            return floats_of(chunk, field) is not None or header.shape == (2,)
        return field.unit == "unix" or TIMESYS["timeorigin"] in header.meta

    def _of_text(self, cells: list[str]) -> Time:
        if not self._clear and re.match(r"\d\d?[-/.]\d", next(filter(None, cells), "")):
            clear = first_in_a_clear_order(formats_of(cells))
            self._clear = [cells[clear[0]]] if clear else []
        if not self._clear:
            return self._parsed(cells)
        return self._parsed(self._clear + cells, added=1)[1:]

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
        is_horizons_ut = field.label == "ut" and self._header.info.calendar
        scale = None if is_horizons_ut else field.label or None
        try:
            return read_column(cells, field.quoted, scale, self._request.delta_t)
        except CellError as error:
            raise CellError(
                f"{field.quoted}={error}", max(error.row - added, 0)
            ) from None

    def _cells(self, chunk: Chunk) -> list[str]:
        field = self._field
        parts = parts_of(chunk, field)
        if len(parts) == 2:
            # A Time or a timestamp shows its midnight.
            parts[0] = [_MIDNIGHT.sub("", cell) for cell in parts[0]]
            parts[1] = [self._clock(cell, row) for row, cell in enumerate(parts[1])]
        cells = parts[0]
        if parts[1:]:
            cells = [
                " ".join(row) if all(row) else "" for row in zip(*parts, strict=True)
            ]
        first = next(filter(None, cells), "")
        if field.unit and _NUMBER.fullmatch(first):
            cells = [cell and field.unit + cell for cell in cells]
        elif _BARE_NUMBER.fullmatch(first):
            raise CellError(self._bare_number(first), cells.index(first))
        if self._header.info.calendar:
            return [self._as_horizons_means(cell) for cell in cells]
        return cells

    def _as_horizons_means(self, cell: str) -> str:
        """Its calendar may be Julian before October 1582, and its UT is UT1 to 1961."""
        is_before_1962 = bool(_BEFORE_1962.match(cell))
        if _BEFORE_THE_REFORM.match(cell):
            cell += " Julian" if self._header.info.calendar == "mixed" else " Gregorian"
        if cell.startswith("jd"):
            is_before_1962 = (
                bool(_NUMBER.fullmatch(cell[2:])) and float(cell[2:]) < _JD_OF_1962
            )
        return f"{cell} UT1" if is_before_1962 and self._field.label == "ut" else cell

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
        if self._header.shape == (2,):
            # FITS keeps a time's digits as a whole number and a fraction.
            column: Any = np.ma.asarray(chunk.columns[field.indices[0]], float)
            values, more = np.asarray(column.filled(np.nan)).T
        else:
            values, more = numbers_of(chunk, field), 0.0
        is_missing, more = np.isnan(values + more), np.nan_to_num(more)
        origin, unit = self._origin()
        whole, fraction = (float(x) for x in divmod(origin, 1))
        values = np.where(is_missing, (J2000 - whole) / unit.to(u.day), values)

        def make(scale: str) -> Time:
            if field.unit == "unix":
                return Time(values, format="unix")
            if scale == "utc" and unit != u.day:
                # Leap seconds are among the seconds that have passed.
                return Time(whole, fraction, format="jd", scale=scale) + TimeDelta(
                    values * unit, more * unit
                )
            days, rest = np.divmod(values, u.day.to(unit))
            part = fraction + (rest + more) * unit.to(u.day)
            return Time(whole + days, part, format="jd", scale=scale)

        time = in_named_scale(make, field.label or "utc")
        jd1 = with_mask(time.jd1, is_missing if is_missing.any() else None)
        return Time(jd1, time.jd2, format="jd", scale=time.scale)

    def _origin(self) -> tuple[Decimal, u.UnitBase]:
        field, header = self._field, self._header
        if field.unit:
            text, unit = COUNTS.get(field.unit, ("2440587.5", u.s))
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
