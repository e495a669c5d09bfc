"""From the cells of a table's rows to their results."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from astropy.coordinates import FK4, FK5, ICRS, UnitSphericalRepresentation

from ..._dates.parsing import read_time
from ..._frames.ends import facts_of, needs_date, takes_date
from ..._frames.names import NamedFrame
from ..._frames.request import Request
from ..._input.columns import CellError, shown
from ..._input.files import FileError, numbers
from ..._input.positions import read_angles
from ..._input.wording import note
from ...frames import MeanOfDate
from .cells import Chunk, DateColumn, cells_of
from .choice import POSITION, VELOCITY, equinox_name
from .conversion import as_state, convert, note_degrees_for_hours
from .plan import Plan
from .results import result_columns
from .writing import Written

# The frame of a row's equinox, by its name. The first stands for that of --from.
_BY_EQUINOX = (
    ("", None),
    (r"ICR[SF]", ICRS),
    (r"J2000(\.0*)?", ICRS),
    (r"B\d{4}(\.\d*)?", FK4),
    (r"J\d{4}(\.\d*)?", MeanOfDate),
)
_BESSELIAN = 3


class Rows:
    """The transform of one table, a chunk at a time."""

    def __init__(self, request: Request, plan: Plan) -> None:
        self._request, self._plan = request, plan
        self._dates = {
            key: DateColumn(plan.fields[key], key == "epoch", request.delta_t)
            for key in plan.fields.keys() & {"date", "epoch"}
        }
        self._counts, self._frames = Counter[str](), Counter[str]()
        self._may_be_hours = bool(plan.hours_advice)

    def results(self, chunk: Chunk) -> Written:
        """Return a chunk with its results, or say which line is at fault."""
        plan = self._plan
        try:
            values, is_whole = self._values(chunk)
        except CellError as error:
            raise FileError(str(error), chunk.lines[error.row]) from None
        parts, facts = [], {"description": plan.ends.target_name}
        groups = self._groups(values, is_whole)
        for group in np.unique(groups[is_whole]):
            rows = np.flatnonzero(is_whole & (groups == group))
            result, target = self._convert({k: x[rows] for k, x in values.items()})
            parts.append((rows, result))
            facts = facts_of(target)
        is_of_date = takes_date(self._request, plan.ends.target)
        if "date" in plan.fields and is_of_date and parts:
            column = f"the column {plan.fields['date'].header}"
            facts = {k: x.replace(facts["date"], column) for k, x in facts.items()}
        units = [plan.units[key] for key in ("x", "vx") if key in plan.units]
        size, is_sexagesimal = is_whole.size, self._request.sexagesimal
        columns = result_columns(parts, size, plan.ends, units, is_sexagesimal)
        return Written(chunk, columns, facts)

    def _values(self, chunk: Chunk) -> tuple[dict[str, Any], np.ndarray]:
        """Return each quantity, and which rows have all that a result needs."""
        plan, values = self._plan, dict[str, Any]()
        for key, field in plan.fields.items():
            if key in self._dates:
                values[key] = self._dates[key].read(chunk)
            elif key == "equinox":
                values[key], values["kind"] = self._equinoxes(cells_of(chunk, field))
            elif key not in ("lon", "lat"):
                cells = cells_of(chunk, field)
                values[key] = (
                    numbers(cells, chunk.lines, field.header) * plan.units[key]
                )
                if "," in "".join(cells):
                    note(f"the commas in {field.header} were read as decimal marks")
        if "x" in values:
            is_whole = np.isfinite(values["x"] + values["y"] + values["z"])
        else:
            values["lon"], values["lat"], is_whole = self._angles(chunk)
        if "date" in values:
            is_whole &= ~values["date"].mask
        self._counts.update(rows=is_whole.size, empty=int((~is_whole).sum()))
        return values, is_whole

    def _angles(self, chunk: Chunk) -> tuple[Any, Any, np.ndarray]:
        plan = self._plan
        cells = [cells_of(chunk, plan.fields[key]) for key in ("lon", "lat")]
        angles = read_angles(cells, *plan.coordinates)
        lon, lat = (getattr(angle, "unmasked", angle) for angle in angles)
        masks = [getattr(angle, "mask", np.zeros(lon.shape, bool)) for angle in angles]
        is_whole = ~(masks[0] | masks[1])
        if is_whole[:1].any() and not self._counts and "lon" not in plan.units:
            typed = f"{cells[0][0]} {cells[1][0]}"
            note_degrees_for_hours(plan.ends.source, plan.coordinates[0], typed, lon[0])
        if self._may_be_hours:
            is_bare = not re.search(r"[^\d.,eE+-]", "".join(cells[0]))
            self._may_be_hours = is_bare and bool(np.all(lon.deg < 24))
        return lon, lat, is_whole

    def _equinoxes(self, cells: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """Return the name of each row's equinox, and its index in `_BY_EQUINOX`."""
        names, kinds = {cell: equinox_name(cell) for cell in dict.fromkeys(cells)}, {}
        for cell, name in names.items():
            fits = [re.fullmatch(x, name) is not None for x, _ in _BY_EQUINOX]
            if not any(fits):
                cause = f"{shown(cell)} is no equinox such as 2000, B1950 or ICRS"
                raise CellError(cause, cells.index(cell))
            if name and self._plan.ends.source.cls not in (ICRS, FK4, FK5, MeanOfDate):
                raise CellError(
                    f"the equinox {cell} does not fit --from {self._request.frame}; "
                    "leave out --from, or ignore the equinoxes by --columns equinox=",
                    cells.index(cell),
                )
            kinds[cell] = fits.index(True)
        return np.array([names[x] for x in cells]), np.array([kinds[x] for x in cells])

    def _groups(self, values: dict[str, Any], is_whole: np.ndarray) -> np.ndarray:
        """Number alike the rows of one kind of frame and the same parts of a motion."""
        moves = np.ones(is_whole.size, bool)
        if "pmra" in values:
            moves &= np.isfinite(values["pmra"] + values["pmdec"])
        if "epoch" in values:
            moves &= ~values["epoch"].mask
        self._counts.update(still=int((is_whole & ~moves).sum()))
        values["moves"] = moves
        is_near = moves & (values["parallax"] > 0 if "parallax" in values else False)
        frames = values.get("kind", 0)
        if "equinox" in values:
            # astropy's FK4 takes one equinox at a time.
            index = np.unique(values["equinox"], return_inverse=True)[1]
            frames = np.where(frames == _BESSELIAN, -1 - index, frames)
        return np.asarray(4 * frames + 2 * moves + is_near)

    def _convert(self, values: dict[str, Any]) -> tuple[Any, Any]:
        """Transform the rows of one group, as a typed position would be."""
        request, ends, motion = self._request, self._plan.ends, self._plan.motion
        if "date" in values:
            request = replace(request, obstime=values["date"].unmasked)
        if "kind" in values and values["kind"][0]:
            ends = ends._replace(
                source=self._frame(values["equinox"], values["kind"][0])
            )
            request = replace(request, from_equinox=None, from_obstime=None)
        if values["moves"][0]:
            own = {key: values[key] for key in motion._fields if key in values}
            if "parallax" in own and not own["parallax"][0] > 0:
                del own["parallax"]
            if "rv" in own:
                own["rv"] = np.nan_to_num(own["rv"])
            motion = motion._replace(**own)
        else:
            motion = motion._replace(pmra=None, pmdec=None)
            if not needs_date(request, ends):
                request = replace(request, obstime=None)
        if "x" in values:
            data = as_state([values[x] for x in POSITION + VELOCITY if x in values])
        else:
            data = UnitSphericalRepresentation(values["lon"], values["lat"])
        return convert(request, ends, data, motion)

    def _frame(self, equinoxes: np.ndarray, kind: int) -> NamedFrame:
        source, (pattern, cls) = self._plan.ends.source, _BY_EQUINOX[kind]
        # FK5 or MeanOfDate as --from says which theory the equinoxes are under.
        initials = {FK5: "J", MeanOfDate: "JB"}.get(source.cls, "")
        if pattern[0] in initials and not source.implied:
            cls = source.cls
        assert cls is not None
        self._frames[cls.__name__] += equinoxes.size
        if cls is ICRS:
            return NamedFrame(cls, ("ICRS",))
        equinox: Any = read_time(equinoxes[0] if cls is FK4 else equinoxes, "equinox")
        return NamedFrame(cls, (cls.__name__,), (("equinox", equinox),))

    def report(self) -> None:
        """Say what became of the rows."""
        counts = self._counts
        if frames := [f"{count:,} in {name}" for name, count in self._frames.items()]:
            note(f"by their equinoxes, the rows were {', '.join(frames)}")
        for key, words in (
            ("empty", "no position or no date, and got empty results"),
            ("still", "no proper motion, and stayed where they were"),
        ):
            if counts[key]:
                note(f"{counts[key]:,} of {counts['rows']:,} rows have {words}")
        if self._may_be_hours and counts["empty"] < counts["rows"]:
            note(
                "all the right ascensions are bare numbers under 24, and were read as "
                f"degrees; for hours, write {self._plan.hours_advice}"
            )
