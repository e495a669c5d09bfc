"""All that is decided once for a table: its columns, their units, and its frame."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import astropy.units as u

from .._frames.ends import Ends
from .._frames.request import Request
from .._input.positions import RIGHT_ASCENSION, Coordinate
from .._input.wording import argument, note
from .._theories.registry import DEFAULT_MODEL
from .._transforms.star_motion import Motion
from .fields import Field
from .source import Chunk, Header
from .units import unit_text


@dataclasses.dataclass
class Plan:
    request: Request
    headers: list[Header]
    # The rows on which the decisions are made.
    first: Chunk
    ends: Ends
    # Whether the source's frame was given, declared, named or assumed.
    basis: str
    coordinates: list[Coordinate]
    fields: dict[str, Field]
    is_state: bool = False
    # What is known of every star.
    motion: Motion = dataclasses.field(default_factory=Motion)
    units: dict[str, u.UnitBase] = dataclasses.field(default_factory=dict)
    # The source's attributes that each row has for itself.
    attributes: dict[str, Field] = dataclasses.field(default_factory=dict)
    # The column of the stars' epochs, which is no date even if they do not move.
    epochs: Field | None = None
    lacks_cosine: bool = False
    # How to ask for hours, if nothing says whether right ascensions are in them.
    hours_advice: str = ""

    @property
    def position(self) -> Field:
        return next(iter(self.fields.values()))

    @property
    def ours(self) -> Mapping[str, Any]:
        """Our own declaration of the position, if it has one."""
        return self.headers[self.position.indices[0]].ours

    @property
    def is_equatorial(self) -> bool:
        return not self.is_state and self.coordinates[0].name == RIGHT_ASCENSION.name

    @property
    def moves(self) -> bool:
        return self.motion.pmra is not None or bool(self.fields.keys() & {"pmra", "pm"})

    @property
    def state_units(self) -> list[u.UnitBase]:
        return [self.units[key] for key in ("x", "vx") if key in self.units]

    def key(self, key: str) -> str:
        """Return a key as the user writes it in this frame."""
        return {"lon": "ra", "lat": "dec"}.get(key, key) if self.is_equatorial else key

    def report(self) -> None:
        """Say what was chosen, and whether it was given, declared, named or assumed."""
        frame, system = self.ends.source.names[0], self.position.system
        if self.basis == "declared" and system and "equinox" in system.attributes:
            frame += f" of {system.label}" * bool(system.label)
        clauses = [f"the frame is {frame} ({self.basis})"]
        if "equinox" in self.fields:
            clauses[0] += " where a row has no equinox"
        if self._assumes_a_model:
            clauses.append(f"its model is {DEFAULT_MODEL} (assumed)")
        if self.moves and self.request.epoch is None and self.motion.epoch is not None:
            clauses.append(f"the epoch is J{self.motion.epoch:.3f} (declared)")
        bases = dict.fromkeys(x.basis for x in self.fields.values())
        if "hidden" in self.ours:
            clauses.append("it has no header, so each line was searched for a position")
            bases = {}
        for basis in bases:
            keys = (key for key, x in self.fields.items() if x.basis == basis)
            clauses.append(f"as {basis}, took {', '.join(map(self._taken, keys))}")
        note("; ".join(clauses))

    @property
    def _assumes_a_model(self) -> bool:
        """csv does not store the model of one of our results."""
        name, request, ends = "precession_model", self.request, self.ends
        known = {*dict(ends.source.implied), *dict(ends.target.implied), *ends.declared}
        is_open = name in ends.source.cls.frame_attributes.keys() - known
        is_given = request.from_model or request.precession_model
        return is_open and not (is_given or ends.source.usual_model)

    def _taken(self, key: str) -> str:
        field, how = self.fields[key], ""
        if key == "date":
            scale = getattr(self.first.columns[field.indices[0]], "scale", field.label)
            how = scale.upper() or "UTC assumed, where they name no scale"
        elif key in self.units:
            is_of_state = "x" in self.fields and (
                self.request.unit or self.position.unit
            )
            is_known = field.unit or field.indices[1:] or is_of_state
            how = unit_text(self.units[key]) + ("" if is_known else " assumed")
            how += f"; see {argument('unit')}" if key == "x" and not is_known else ""
        elif key in ("lon", "lat"):
            is_hours = key == "lon" and self.coordinates[0].sexagesimal_unit != u.deg
            how = "deg, or hours if sexagesimal" if is_hours else "deg"
        return f"{self.key(key)} from {field.quoted}" + (f" ({how})" if how else "")
