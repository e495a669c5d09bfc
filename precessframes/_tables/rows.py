"""From the cells of a table's rows to their results."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    FK4,
    FK5,
    ICRS,
    BaseRepresentation,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.time import Time

from .._dates.copies import unmasked
from .._dates.parsing import read_time
from .._frames.ends import Ends, needs_date
from .._frames.names import NamedFrame
from .._frames.request import Request
from .._input.columns import CellError, shown
from .._input.files import FileError
from .._input.wording import argument, caution, note
from .._transforms.conversion import as_state
from .._transforms.star_motion import FK4_FRAMES, Motion, is_a_catalogue_frame
from ..frames import MeanOfDate
from .cells import angles_of_rows, cells_of, floats_of, numbers_of
from .dates import DateColumn, epochs_of
from .equinoxes import equinox_name, julian_year
from .names import POSITION, VELOCITY
from .plan import Plan
from .source import Chunk

# astropy's FK4 takes one equinox at a time, and 7 ms for each.
MOST_BESSELIAN_EQUINOXES = 100
# The frames of rows that have equinoxes. Each Besselian one has a number after these.
_OF_THE_TABLE, _IN_ICRS, _IN_J2000, _JULIAN, _BESSELIAN = range(5)
# A source with no distance, among others that have one.
_FAR_AWAY = 1e15 * u.pc


class Group(NamedTuple):
    """Rows that one transform can take, as it would a typed position."""

    rows: Any
    request: Request
    ends: Ends
    data: BaseRepresentation
    motion: Motion


class Rows:
    """The rows of one table, a chunk at a time."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        dated = {f"source {name}": x for name, x in plan.attributes.items()}
        dated |= {"date": plan.fields["date"]} if "date" in plan.fields else {}
        self._dates = {
            key: DateColumn(field, plan.headers[field.indices[0]], plan.request)
            for key, field in dated.items()
        }
        self._counts, self._frames = Counter[str](), Counter[str]()
        self._besselian: dict[str, int] = {}
        self._may_be_hours = bool(plan.hours_advice)

    def groups(self, chunk: Chunk) -> Iterator[Group]:
        """Yield the rows that can have a result, or say which is at fault."""
        if not chunk.lines:
            return
        try:
            values, is_whole = self._values(chunk)
        except CellError as error:
            raise FileError(str(error), chunk.lines[error.row]) from None
        self._counts.update(rows=is_whole.size, empty=int((~is_whole).sum()))
        moves = self._moves(values, is_whole)
        frames = values.pop("frame", _OF_THE_TABLE)
        # In FK4, a star that is at rest is not one whose motion is unknown.
        ends = self._plan.ends.source, self._plan.ends.target
        is_fk4 = self._besselian or any(x.cls in FK4_FRAMES for x in ends)
        is_split = is_fk4 and not self._plan.request.is_source_alone
        labels = np.asarray(2 * frames + (moves if is_split else True))
        if not labels.shape:
            labels = np.broadcast_to(labels, is_whole.shape)
            kinds = labels[:1] if is_whole.any() else ()
        else:
            kinds = np.unique(labels[is_whole])
        for label in kinds:
            chosen = is_whole if len(kinds) == 1 else is_whole & (labels == label)
            rows = slice(None) if chosen.all() else np.flatnonzero(chosen)
            yield self._group(values, rows, is_whole.size, *divmod(int(label), 2))

    def _values(self, chunk: Chunk) -> tuple[dict[str, Any], np.ndarray]:
        plan, values = self._plan, dict[str, Any]()
        for key, field in plan.fields.items():
            if key == "equinox":
                values[key], values["frame"] = self._equinoxes(cells_of(chunk, field))
            elif key not in ("lon", "lat", "date", "epoch"):
                values[key] = numbers_of(chunk, field)
        if "epoch" in plan.fields:
            field = plan.fields["epoch"]
            is_besselian = plan.ends.source.cls in FK4_FRAMES and not field.group
            values["epoch"] = epochs_of(chunk, field, plan.request, is_besselian)
        if "x" in values:
            is_whole = np.isfinite(values["x"] + values["y"] + values["z"])
        else:
            values["lon"], values["lat"], is_whole = self._angles(chunk)
        for key, column in self._dates.items():
            values[key] = column.read(chunk)
        if np.shape(plan.request.obstime) == is_whole.shape:
            values["date"] = plan.request.date("obstime")
        for value in values.values():
            if isinstance(value, Time) and value.masked:
                is_whole = is_whole & ~value.mask
        return values, is_whole

    def _angles(self, chunk: Chunk) -> tuple[Any, Any, np.ndarray]:
        plan, fields = self._plan, [self._plan.fields[key] for key in ("lon", "lat")]
        lon, lat, is_whole = angles_of_rows(
            chunk, fields[0], fields[1], *plan.coordinates
        )
        is_text = floats_of(chunk, fields[0]) is None
        self._may_be_hours = self._may_be_hours and not np.any(lon.deg > 24)
        if self._may_be_hours and is_text:
            cells = cells_of(chunk, fields[0])
            self._may_be_hours = not re.search(r"[^\d.,eE+-]", "".join(cells))
        return lon, lat, is_whole

    def _equinoxes(self, cells: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """Return the name of each row's equinox, and the number of its frame."""
        plan, names, frames = self._plan, {"": ""}, {"": _OF_THE_TABLE}
        for cell in filter(None, dict.fromkeys(cells)):
            if (name := equinox_name(cell)) is None:
                cause = f"{shown(cell)} is no equinox such as 2000, B1950 or ICRS"
                raise CellError(cause, cells.index(cell))
            if plan.ends.source.cls not in (ICRS, FK4, FK5, MeanOfDate):
                raise CellError(
                    f"the equinox {cell} does not fit {plan.ends.source.names[0]}; "
                    f"leave out {argument('frame')}, or ignore the equinoxes by "
                    + argument("columns", {"equinox": None}),
                    cells.index(cell),
                )
            names[cell], frames[cell] = name, self._frame_number(name)
            if len(self._besselian) > MOST_BESSELIAN_EQUINOXES:
                raise CellError(
                    f"it has more than the limit of {MOST_BESSELIAN_EQUINOXES} "
                    "Besselian equinoxes; if they are epochs of observation, write "
                    + argument(
                        "columns",
                        {"epoch": plan.fields["equinox"].name, "equinox": None},
                    ),
                    cells.index(cell),
                )
        return np.array([names[x] for x in cells]), np.array([frames[x] for x in cells])

    def _frame_number(self, name: str) -> int:
        if name == "ICRS":
            return _IN_ICRS
        if name.startswith("J"):
            return _IN_J2000 if julian_year(name) == 2000 else _JULIAN
        source = self._plan.ends.source
        if source.cls is MeanOfDate and not source.implied:
            return _JULIAN
        return _BESSELIAN + self._besselian.setdefault(name, len(self._besselian))

    def _moves(self, values: dict[str, Any], is_whole: np.ndarray) -> np.ndarray:
        """Put the motions in the units of `Motion`, and return which rows have one."""
        plan, units = self._plan, self._plan.units
        if "pm" in values:
            angle = values.pop("pa") * units["pa"].to(u.rad)
            total = values.pop("pm") * units["pm"].to(u.rad / u.yr)
            values["pmra"], values["pmdec"] = (
                total * np.sin(angle),
                total * np.cos(angle),
            )
        elif "pmra" in values:
            for key in ("pmra", "pmdec"):
                values[key] = values[key] * units[key].to(u.rad / u.yr)
            if plan.lacks_cosine:
                values["pmra"] *= np.cos(values["lat"].radian)
        for key, unit in (("parallax", u.rad), ("rv", u.km / u.s)):
            if key in values:
                values[key] = values[key] * units[key].to(unit)
        if not plan.moves:
            return np.asarray(False)
        rates = [values.get(x, getattr(plan.motion, x)) for x in ("pmra", "pmdec")]
        moves = np.broadcast_to(np.isfinite(rates[0] + rates[1]), is_whole.shape)
        if "epoch" in values and np.isnan(values["epoch"]).any():
            moves = moves & np.isfinite(values["epoch"])
            values["pmra"] = np.where(moves, rates[0], np.nan)
        self._counts.update(still=int((is_whole & ~moves).sum()))
        return moves

    def _group(
        self, values: dict[str, Any], rows: Any, size: int, frame: int, moves: int
    ) -> Group:
        def cut(value: Any) -> Any:
            if np.shape(value) != (size,):
                return value
            value = value if isinstance(rows, slice) else value[rows]
            return unmasked(value) if isinstance(value, Time) else value

        plan, own = self._plan, {key: cut(x) for key, x in values.items()}
        request = replace(
            plan.request,
            obstime=own.get("date", plan.request.obstime),
            location=cut(plan.request.location),
            attributes={key: cut(x) for key, x in plan.request.attributes.items()},
        )
        source, target = (
            x._replace(implied=tuple((key, cut(y)) for key, y in x.implied))
            for x in (plan.ends.source, plan.ends.target)
        )
        declared = {k: own.get(f"source {k}", x) for k, x in plan.ends.declared.items()}
        ends = plan.ends._replace(source=source, target=target, declared=declared)
        if frame != _OF_THE_TABLE:
            source = self._frame(own["equinox"], frame)
            ends = Ends(source, target, ends.target_name)
            request = replace(request, from_equinox=None, from_obstime=None)
        motion = plan.motion._replace(**{k: own[k] for k in Motion._fields if k in own})
        if not (plan.moves and moves):
            motion = motion._replace(pmra=None, pmdec=None)
            request = self._at_rest(request, ends)
        if "epoch" in own and np.isnan(own["epoch"]).any():
            is_fk4 = source.cls in FK4_FRAMES
            equinox = (dict(source.implied) | dict(ends.declared)).get(
                "equinox", request.from_equinox or "B1950"
            )
            usual = request.read_date(equinox, "equinox").jyear if is_fk4 else 2000.0
            motion = motion._replace(
                epoch=np.where(np.isnan(own["epoch"]), usual, own["epoch"])
            )
        if "distance" in own and plan.moves and is_a_catalogue_frame(source.cls):
            parallax = 1 / (own.pop("distance") * plan.units["distance"].to(u.au))
            motion = motion._replace(parallax=parallax)
        return Group(rows, request, ends, self._data(own), motion)

    def _at_rest(self, request: Request, ends: Ends) -> Request:
        """Drop a date that only the stars that move have a use for."""
        if not self._plan.moves:
            return request
        if request.equinox is not None and ends.target.cls not in (*FK4_FRAMES, FK5):
            attributes = {**request.attributes, "equinox": request.date("equinox")}
            request = replace(request, equinox=None, attributes=attributes)
        return request if needs_date(request, ends) else replace(request, obstime=None)

    def _data(self, values: dict[str, Any]) -> BaseRepresentation:
        units = self._plan.units
        if "x" in values:
            return as_state(
                [values[x] << units[x] for x in POSITION + VELOCITY if x in values]
            )
        if "distance" not in values:
            return UnitSphericalRepresentation(values["lon"], values["lat"])
        distance = values["distance"] << units["distance"]
        if not self._plan.is_state:
            distance = np.where(distance > 0, distance, _FAR_AWAY)
        return SphericalRepresentation(values["lon"], values["lat"], distance)

    def _frame(self, equinoxes: np.ndarray, number: int) -> NamedFrame:
        source = self._plan.ends.source
        cls = {_IN_ICRS: ICRS, _IN_J2000: ICRS, _JULIAN: MeanOfDate}.get(number, FK4)
        # FK5 or MeanOfDate as the table's frame gives the theory of its equinoxes.
        is_theory = source.cls in (FK5, MeanOfDate) and not source.implied
        if is_theory and number in (_IN_J2000, _JULIAN):
            cls = source.cls
        self._frames[cls.__name__] += equinoxes.size
        if cls is ICRS:
            return NamedFrame(cls, ("ICRS",))
        equinox = read_time(equinoxes[0] if cls is FK4 else equinoxes, "equinox")
        return NamedFrame(cls, (cls.__name__,), (("equinox", equinox),))

    def report(self) -> None:
        """Say what became of the rows."""
        counts = self._counts
        if frames := [
            f"{count:,} in {name}" for name, count in sorted(self._frames.items())
        ]:
            note(f"by their equinoxes, the rows were {', '.join(frames)}")
        for key, words in (
            ("empty", "no position or no date, and got empty results"),
            ("still", "no proper motion, and stayed where they were"),
        ):
            if counts[key]:
                note(f"{counts[key]:,} of {counts['rows']:,} rows have {words}")
        if self._may_be_hours and counts["empty"] < counts["rows"]:
            caution(
                "all the right ascensions are bare numbers under 24, or 24 itself, and "
                f"were read as degrees; for hours, write {self._plan.hours_advice}"
            )
