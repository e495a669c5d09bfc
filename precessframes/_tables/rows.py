"""From the cells of a table's rows to their results."""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    FK4,
    FK5,
    ICRS,
    BaseRepresentation,
    EarthLocation,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.time import Time

from .._dates.copies import unmasked
from .._dates.parsing import read_time
from .._frames.ends import Ends, needs_date
from .._frames.request import Request
from .._frames.spec import FrameSpec, at
from .._input.columns import CellError, shown
from .._input.files import FileError
from .._input.wording import argument, note
from .._numerics.blocks import blocks
from .._transforms.conversion import as_state
from .._transforms.star_motion import FK4_FRAMES, Motion, is_a_catalogue_frame
from ..frames import MeanOfDate
from .batch import Batch
from .cells import angles_of_rows, cells_of, numbers_in, numbers_of
from .checks import Checks
from .dates import DateColumn, epochs_of
from .equinoxes import equinox_name, julian_year
from .names import POSITION, VELOCITY
from .plan import Plan
from .source import Chunk
from .states import ACCELERATION, COVARIANCE, UNITS, refuse_doubtful_km

_ROWS_PER_BATCH = 2**17
# astropy's FK4 takes one equinox at a time, and 7 ms for each.
MOST_BESSELIAN_EQUINOXES = 100
# The frames of rows that have equinoxes. Each Besselian one has a number after these.
_OF_THE_TABLE, _IN_ICRS, _IN_J2000, _JULIAN, _BESSELIAN = range(5)
# A source with no distance, among others that have one.
_FAR_AWAY = 1e15 * u.pc


class Rows:
    """The rows of one table, a chunk at a time."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        dated = {f"source {name}": x for name, x in plan.attributes.items()}
        dated |= {"date": plan.fields["date"]} if "date" in plan.fields else {}
        self._dates = {
            key: DateColumn(field, plan.headers, plan.request)
            for key, field in dated.items()
        }
        self._counts, self._frames = Counter[str](), Counter[str]()
        self._besselian: dict[str, int] = {}
        self._checks = Checks(plan)

    def batches(self, chunk: Chunk) -> Iterator[Batch]:
        """Yield the rows that can have a result, or say which is at fault."""
        if not chunk.lines:
            return
        try:
            self._checks.check_columns(chunk)
            values, is_whole = self._values(chunk)
        except CellError as error:
            raise FileError(str(error), chunk.lines[error.row]) from None
        self._counts.update(rows=is_whole.size, empty=int((~is_whole).sum()))
        moves = self._moves(values, is_whole)
        labels = 2 * values.pop("frame", _OF_THE_TABLE) + (
            moves if self._is_split else 1
        )
        for label, rows in _runs(np.asarray(labels), is_whole, self._most_rows):
            batch = self._batch(values, rows, is_whole.size, *divmod(label, 2))
            if self.plan.assumes_km:
                refuse_doubtful_km(batch.request, batch.ends, batch.data)
            yield batch

    def dates(self, chunk: Chunk) -> Time:
        """Return each row's date, whether from a column or the one for them all."""
        if "date" not in self._dates:
            return np.broadcast_to(self.plan.request.date("obstime"), len(chunk.lines))
        try:
            return self._dates["date"].read(chunk)
        except CellError as error:
            raise FileError(str(error), chunk.lines[error.row]) from None

    @property
    def _is_split(self) -> bool:
        """In FK4, a star that is at rest is not one whose motion is unknown."""
        ends = self.plan.ends.source, self.plan.ends.target
        is_fk4 = bool(self._besselian) or any(x.cls in FK4_FRAMES for x in ends)
        return is_fk4 and not self.plan.request.is_source_alone

    @property
    def _most_rows(self) -> int:
        if self.plan.request.is_source_alone:
            return sys.maxsize
        # Each has a matrix of its own.
        return _ROWS_PER_BATCH // 4 if self.plan.extras else _ROWS_PER_BATCH

    def _values(self, chunk: Chunk) -> tuple[dict[str, Any], np.ndarray]:
        plan, values = self.plan, dict[str, Any]()
        for key, field in plan.fields.items():
            if key == "equinox":
                values[key], values["frame"] = self._equinoxes(cells_of(chunk, field))
            elif key == "epoch":
                is_besselian = plan.ends.source.cls in FK4_FRAMES and not field.group
                values[key] = epochs_of(chunk, field, plan.request, is_besselian)
            elif key not in ("lon", "lat", "date"):
                values[key] = numbers_of(chunk, field, plan.fields.values())
        is_whole = self._positions(chunk, values)
        for key, column in self._dates.items():
            values[key] = column.read(chunk)
        if np.shape(plan.request.obstime) == is_whole.shape:
            values["date"] = plan.request.date("obstime")
        for value in values.values():
            if isinstance(value, Time) and value.masked:
                is_whole = is_whole & ~value.mask
        return values, is_whole

    def _positions(self, chunk: Chunk, values: dict[str, Any]) -> np.ndarray:
        """Add the angles or the extras, and return which rows have anything to turn."""
        if "x" not in values:
            values["lon"], values["lat"], is_whole = self._angles(chunk)
            if self.plan.is_state:
                is_whole &= np.isfinite(values.get("height", values.get("distance", 0)))
            return is_whole
        is_whole = np.isfinite(values["x"] + values["y"] + values["z"])
        for kind, fields in self.plan.extras.items():
            names = ACCELERATION if kind == "acceleration" else COVARIANCE
            values[kind] = [
                numbers_in(chunk, field, UNITS[name])
                for field, name in zip(fields, names, strict=True)
            ]
        if "covariance" in values:
            is_whole |= np.isfinite(values["covariance"][0])
        return is_whole

    def _angles(self, chunk: Chunk) -> tuple[Any, Any, np.ndarray]:
        plan, fields = self.plan, [self.plan.fields[key] for key in ("lon", "lat")]
        lon, lat, is_whole = angles_of_rows(
            chunk, fields[0], fields[1], *plan.coordinates
        )
        self._checks.check_angles(chunk, lon, lat, is_whole)
        return lon, lat, is_whole

    def _equinoxes(self, cells: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """Return the name of each row's equinox, and the number of its frame."""
        plan, names, frames = self.plan, {"": ""}, {"": _OF_THE_TABLE}
        for cell in filter(None, dict.fromkeys(cells)):
            if (name := equinox_name(cell)) is None:
                cause = f"{shown(cell)} is no equinox such as 2000, B1950 or ICRS"
                raise CellError(cause, cells.index(cell))
            if plan.ends.source.cls not in (ICRS, FK4, FK5, MeanOfDate):
                raise CellError(
                    f"the equinox {cell} does not fit {plan.ends.source.name}; "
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
        source = self.plan.ends.source
        if source.cls is MeanOfDate and not source.attributes:
            return _JULIAN
        return _BESSELIAN + self._besselian.setdefault(name, len(self._besselian))

    def _moves(self, values: dict[str, Any], is_whole: np.ndarray) -> np.ndarray:
        """Put the motions in the units of `Motion`, and return which rows have one."""
        plan, units = self.plan, self.plan.units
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

    def _batch(
        self, values: dict[str, Any], rows: Any, size: int, frame: int, moves: int
    ) -> Batch:
        plan, own = self.plan, dict[str, Any]()
        for key, value in values.items():
            if key in plan.extras:
                own[key] = np.transpose([column[rows] for column in value])
            elif isinstance(value, Time):
                own[key] = unmasked(at(value, rows, size))
            else:
                own[key] = at(value, rows, size)
        request = plan.request.at(rows, size)
        request = replace(request, obstime=own.get("date", request.obstime))
        ends = plan.ends._replace(
            source=plan.ends.source.at(rows, size),
            target=plan.ends.target.at(rows, size),
            declared={
                k: own.get(f"source {k}", x) for k, x in plan.ends.declared.items()
            },
        )
        if frame != _OF_THE_TABLE:
            ends = Ends(
                self._frame(own["equinox"], frame), ends.target, ends.target_name
            )
            request = replace(request, from_equinox=None, from_obstime=None)
        motion = self._motion(own, request, ends)
        if not (plan.moves and moves):
            motion = motion._replace(pmra=None, pmdec=None)
            request = self._at_rest(request, ends)
        if "x" not in own:
            return Batch(rows, request, ends, self._direction(own), motion)
        state = [
            own[key] << plan.units[key] for key in POSITION + VELOCITY if key in own
        ]
        extras = {kind: own[kind] for kind in plan.extras}
        return Batch.of_states(rows, request, ends, state, extras)

    def _motion(self, values: dict[str, Any], request: Request, ends: Ends) -> Motion:
        plan, source = self.plan, ends.source
        motion = plan.motion._replace(
            **{k: values[k] for k in Motion._fields if k in values}
        )
        if "epoch" in values and np.isnan(values["epoch"]).any():
            usual = 2000.0
            if source.cls in FK4_FRAMES:
                attributes = {**source.attributes, **ends.declared}
                equinox = attributes.get("equinox", request.from_equinox or "B1950")
                usual = request.read_date(equinox, "equinox").jyear
            motion = motion._replace(epoch=np.nan_to_num(values["epoch"], nan=usual))
        if "distance" in values and plan.moves and is_a_catalogue_frame(source.cls):
            parallax = 1 / (values.pop("distance") * plan.units["distance"].to(u.au))
            motion = motion._replace(parallax=parallax)
        return motion

    def _at_rest(self, request: Request, ends: Ends) -> Request:
        """Drop a date that only the stars that move have a use for."""
        if not self.plan.moves:
            return request
        if request.equinox is not None and ends.target.cls not in (*FK4_FRAMES, FK5):
            attributes = {**request.attributes, "equinox": request.date("equinox")}
            request = replace(request, equinox=None, attributes=attributes)
        return request if needs_date(request, ends) else replace(request, obstime=None)

    def _direction(self, values: dict[str, Any]) -> BaseRepresentation:
        units = self.plan.units
        if "height" in values:
            height = values["height"] << units["height"]
            place = EarthLocation.from_geodetic(values["lon"], values["lat"], height)
            return as_state(list(place.geocentric))
        if "distance" not in values:
            return UnitSphericalRepresentation(values["lon"], values["lat"])
        distance = values["distance"] << units["distance"]
        if not self.plan.is_state:
            distance = np.where(distance > 0, distance, _FAR_AWAY)
        return SphericalRepresentation(values["lon"], values["lat"], distance)

    def _frame(self, equinoxes: np.ndarray, number: int) -> FrameSpec:
        source = self.plan.ends.source
        cls = {_IN_ICRS: ICRS, _IN_J2000: ICRS, _JULIAN: MeanOfDate}.get(number, FK4)
        # FK5 or MeanOfDate as the table's frame gives the theory of its equinoxes.
        is_theory = source.cls in (FK5, MeanOfDate) and not source.attributes
        if is_theory and number in (_IN_J2000, _JULIAN):
            cls = source.cls
        self._frames[cls.__name__] += equinoxes.size
        if cls is ICRS:
            return FrameSpec(cls)
        equinox = read_time(equinoxes[0] if cls is FK4 else equinoxes, "equinox")
        return FrameSpec(cls, {"equinox": equinox})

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
        self._checks.finish()


def _runs(
    labels: np.ndarray, is_whole: np.ndarray, most: int
) -> Iterator[tuple[int, Any]]:
    """Yield each label with its rows, which are slices where they can be."""
    kinds = np.unique(labels[is_whole]) if labels.shape else labels[None]
    for label in kinds.tolist():
        chosen = is_whole if len(kinds) == 1 else is_whole & (labels == label)
        if chosen.all():
            yield from ((label, rows) for rows in blocks(chosen.size, most))
        else:
            rows = np.flatnonzero(chosen)
            yield from ((label, rows[part]) for part in blocks(rows.size, most))
