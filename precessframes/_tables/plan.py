"""All that is decided once for a table: its columns, their units, and its frame."""

import dataclasses

import astropy.units as u

from .._frames.base import OF_THE_MODEL
from .._frames.ends import Ends
from .._frames.request import Request
from .._frames.spec import FrameSpec
from .._input.files import FileError
from .._input.positions import RIGHT_ASCENSION, Coordinate
from .._input.wording import argument, note
from .._theories.registry import DEFAULT_MODEL
from .._transforms.star_motion import Motion
from ..frames import EarthFixed
from .fields import Field
from .source import Chunk, Header
from .states import ACCELERATION, COVARIANCE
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
    # Whether nothing says that right ascensions are in degrees, and not in hours.
    assumes_degrees: bool = False
    # Columns that give nothing, but whose every row must bear out what was decided.
    checks: dict[str, Field] = dataclasses.field(default_factory=dict)
    # Whether km were only assumed for its lengths.
    assumes_km: bool = False
    # An ephemeris's accelerations and covariances. Those in orbital axes are apart.
    extras: dict[str, list[Field]] = dataclasses.field(default_factory=dict)

    @property
    def position(self) -> Field:
        return next(iter(self.fields.values()))

    @property
    def is_equatorial(self) -> bool:
        return not self.is_state and self.coordinates[0].name == RIGHT_ASCENSION.name

    @property
    def moves(self) -> bool:
        return self.motion.pmra is not None or bool(self.fields.keys() & {"pmra", "pm"})

    @property
    def state_units(self) -> list[u.UnitBase]:
        return [self.units[key] for key in ("x", "vx") if key in self.units]

    @property
    def extra_results(self) -> tuple[str, ...]:
        has_covariance = self.extras.keys() - {"acceleration"}
        return ACCELERATION * ("acceleration" in self.extras) + COVARIANCE * bool(
            has_covariance
        )

    def hold_to(self, target: FrameSpec) -> None:
        """Take the model and the origin of a result that has been declared already."""
        if target.origin != self.ends.target.origin:
            raise FileError(
                "its later rows have another origin than its first; give one origin to "
                "a file"
            )
        names = target.attributes.keys() & OF_THE_MODEL
        if self.request.precession_model is None and not self.request.attributes:
            held = self.ends.target.having(**{x: target.attributes[x] for x in names})
            self.ends = self.ends._replace(target=held)

    def key(self, key: str) -> str:
        """Return a key as the user writes it in this frame."""
        return {"lon": "ra", "lat": "dec"}.get(key, key) if self.is_equatorial else key

    def report(self) -> None:
        """Say what was chosen, and whether it was given, declared, named or assumed."""
        clauses = [f"the frame is {self._frame_in_words()} ({self.basis})"]
        if "equinox" in self.fields:
            clauses[0] += " where a row has no equinox"
        if self._assumes_a_model:
            clauses.append(f"its model is {DEFAULT_MODEL} (assumed)")
        if self.moves and self.request.epoch is None and self.motion.epoch is not None:
            clauses.append(f"the epoch is J{self.motion.epoch:.3f} (declared)")
        note("; ".join(clauses + self._columns_in_words()))
        if self.ends.source.origin:
            self._report_origin()

    def _columns_in_words(self) -> list[str]:
        if self.position.info.is_hidden:
            return ["it has no header, so each line was searched for a position"]
        taken: dict[str, list[str]] = {}
        for key, field in self.fields.items():
            taken.setdefault(field.basis, []).append(self._taken(key))
        # An ephemeris has one layout.
        if self.ends.source.origin and "given" not in taken and not self.position.group:
            return []
        return [
            f"as {basis}, took {', '.join(words)}" for basis, words in taken.items()
        ]

    def _frame_in_words(self) -> str:
        source, label = self.ends.source, self.position.info.label
        words = source.name
        if source.origin and self.basis == "declared":
            words = self.position.info.frame_name
        if self.basis == "declared" and label and "equinox" in self.ends.declared:
            words += f" of {label}"
        if source.origin:
            words += f" about {source.origin}"
        return words

    def _report_origin(self) -> None:
        source, target = self.ends.source, self.ends.target
        if EarthFixed in (source.cls, target.cls):
            note(
                "all realisations of the ITRF are taken as that of the "
                "Earth-orientation data"
            )
        if target.origin and not (target.is_of_earth and target.is_about_the_earth):
            note(
                "only the axes were turned, so the result is still about "
                f"{source.origin}"
            )
        elif not (target.origin or target.is_of_earth):
            note(
                "the result is no longer about the Earth, but about the origin of "
                f"{target.name}; for the Earth, give a frame such as GCRF or TOD"
            )
        elif not target.origin:
            note("the result is no longer about the Earth's centre, but about the site")

    @property
    def _assumes_a_model(self) -> bool:
        """csv does not store the model of one of our results."""
        name, request, ends = "precession_model", self.request, self.ends
        known = {*ends.source.attributes, *ends.target.attributes, *ends.declared}
        is_open = name in ends.source.cls.frame_attributes.keys() - known
        is_given = request.from_model or request.precession_model
        return is_open and not (is_given or ends.source.usual_model)

    def _taken(self, key: str) -> str:
        words = f"{self.key(key)} from {self.fields[key].quoted}"
        unit = self._unit_in_words(key)
        return f"{words} ({unit})" if unit else words

    def _unit_in_words(self, key: str) -> str:
        field = self.fields[key]
        if key == "date":
            scale = getattr(self.first.columns[field.indices[0]], "scale", field.label)
            return scale.upper() or "UTC assumed, where they name no scale"
        if key not in self.units:
            if key == "lon" and self.coordinates[0].sexagesimal_unit != u.deg:
                return "deg, or hours if sexagesimal"
            return "deg" if key in ("lon", "lat") else ""
        unit = unit_text(self.units[key])
        if (
            field.unit
            or field.indices[1:]
            or ("x" in self.fields and not self.assumes_km)
        ):
            return unit
        return f"{unit} assumed" + f"; see {argument('unit')}" * (key == "x")
