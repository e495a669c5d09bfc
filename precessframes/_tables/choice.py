"""Choosing the columns of a position: as the user says, as declared, or by name."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from astropy.coordinates import (
    FK4,
    FK5,
    GCRS,
    ICRS,
    BaseEclipticFrame,
    CartesianRepresentation,
    Galactic,
)

from .._frames.angles import angles_of
from .._frames.ends import are_equal, named_frame
from .._frames.request import ColumnChoice, Request
from .._input.columns import shown
from .._input.names import name_key
from .._input.wording import argument
from ..frames import EME2000, MeanOfDate
from .equinoxes import equinox_name, julian_year
from .fields import Field, Fields
from .names import POSITION, VELOCITY, keys_of
from .source import ColumnError
from .stored import ColumnReference

_ANGLES = {
    **dict.fromkeys(("ra", "lon", "l", "az", "ha"), "lon"),
    **dict.fromkeys(("dec", "lat", "b", "alt"), "lat"),
}
KEYS = (
    *("ra", "dec", "lon", "lat", *POSITION, *VELOCITY, "date", "equinox"),
    *("pmra", "pmdec", "parallax", "rv", "epoch", "pm", "pa", "distance"),
    *("l", "b", "az", "alt", "ha"),
)


class _Criteria(NamedTuple):
    """Why one position is meant rather than another, with the weightiest first."""

    agrees: bool
    is_the_named_result: bool
    moves: bool
    is_our_result: bool
    # A later result is numbered if its name was taken.
    number: int
    is_equatorial: bool
    is_main: bool
    is_declared: bool
    is_original: bool
    fit_of_label: int
    has_usual_name: bool


class Chooser:
    """The columns of one table, for one request."""

    def __init__(self, request: Request, fields: Fields) -> None:
        self.request, self.fields = request, fields
        self.has_frame = request.frame is not None
        given = request.frame if self.has_frame else "icrs"
        self.frame_name = given if isinstance(given, str) else ""
        is_look = name_key(self.frame_name) == "altaz" and bool(fields.of("distance"))
        self.frame = named_frame(given, is_look)
        self.frame_name = self.frame_name or self.frame.names[0]
        self.units = {_ANGLES.get(k, k): x.unit for k, x in request.columns.items()}
        self.given = {
            _ANGLES.get(key, key): self._given(key, choice)
            for key, choice in request.columns.items()
            if choice.column != ""
        }

    def _given(self, key: str, choice: ColumnChoice) -> Field | None:
        """Return None for a key that is to have no column."""
        if choice.column is None:
            return None
        parts = [choice.column] if isinstance(choice.column, str) else choice.column
        indices = tuple(i for part in parts for i in self._indices(key, part))
        if len(indices) > 1 and key not in (*_ANGLES, "date"):
            raise ValueError(
                f"{argument('columns')} takes one column for {key}, and no range"
            )
        # The first part of a declination may be its sign.
        index = indices[len(indices) == 4]
        field = self.fields.date(index) if key == "date" else self.fields.field(index)
        if key != "date" and not (field.quantity or field.unit):
            field = field._replace(
                unit="".join(keys_of(self.fields.names[index])[1][-1:])
            )
        quantity = field.quantity if field.quantity == "pmlon" else key
        return self.fields.named(
            field._replace(quantity=quantity, indices=indices, basis="given")
        )

    def _indices(self, key: str, column: str) -> list[int]:
        indices, names = self.fields.indices_of(column), self.fields.names
        if len(indices) > 1:
            cause = f"it has two columns {shown(column)}; give one's number"
            raise ColumnError(cause, key, [names[i] for i in indices])
        if not indices and (found := re.fullmatch(r"(\d{1,5})(?:-(\d{1,5}))?", column)):
            indices = list(range(int(found[1]) - 1, int(found[2] or found[1])))
        if not indices or indices[0] < 0 or indices[-1] >= len(names):
            cause = f"it has no column {shown(column)}; {self.fields.listing()}"
            raise ColumnError(cause, key, names)
        return indices

    def best(
        self, key: str, fields: Sequence[Field], criteria: Callable[[Field], Any]
    ) -> Field | None:
        """Return the one field that is meant, if there is any."""
        if not fields:
            return None
        scores = [criteria(field) for field in fields]
        highest = max(scores)
        best, *others = (x for x, y in zip(fields, scores, strict=True) if y == highest)
        for other in others:
            if (other.unit, other.label) == (best.unit, best.label):
                ways = (argument("columns", {key: x.name}) for x in (best, other))
                raise ColumnError(
                    f"two columns could be {key}; write {' or '.join(ways)}",
                    key,
                    [self.fields.names[x.indices[0]] for x in (best, *others)],
                )
        return best

    def find(self, key: str, among: Callable[[Field], bool] = bool) -> Field | None:
        """Return the column for a key other than a position's."""
        if key in self.given:
            return self.given[key]
        fields = [field for field in self.fields.of(key) if among(field)]
        return self.best(
            key, fields, lambda x: (x.is_main, x.has_usual_name, not x.is_computed)
        )

    def agrees(self, field: Field) -> bool:
        """Return whether a column's frame is the one that the user gave."""
        system = field.system
        if system is None or not system.name:
            return not field.label or self._has_label(field.label)
        if not self.has_frame:
            return True
        if system.cls is self.frame.cls:
            return all(
                self._has_attribute(name, value, field)
                for name, value in self.frame.implied
            )
        return bool(system.label) and self._has_label(system.label)

    def _has_attribute(self, name: str, value: Any, field: Field) -> bool:
        assert field.system is not None
        if name in field.system.attributes:
            theirs = field.system.attributes[name]
        elif field.system.is_complete and name not in ("obstime", "equinox"):
            theirs = self.frame.cls.get_frame_attr_defaults()[name]
        else:
            return True
        return isinstance(theirs, ColumnReference) or are_equal(name, value, theirs)

    def is_named(self, label: str) -> bool:
        """Return whether a label names the very frame that the user gave."""
        try:
            theirs = named_frame(label, "x" in self.given or bool(self.request.unit))
        except ValueError:
            return False
        if name_key(label) == "altaz":
            return angles_of(self.frame.cls).names[0] == "az"
        ours = dict(self.frame.implied)
        return theirs.cls is self.frame.cls and all(
            name in ours and are_equal(name, value, ours[name])
            for name, value in theirs.implied
        )

    def _has_label(self, label: str) -> bool:
        cls, request, name = self.frame.cls, self.request, equinox_name(label)
        if name is None or (label.lower() in ("fk4", "fk5") and self.is_named(label)):
            return self.is_named(label)
        if angles_of(cls).quantities != ("ra", "dec"):
            # The equinox of a file or a table is that of its right ascensions.
            return True
        is_icrs = name == "ICRS" or julian_year(name) == 2000
        if is_icrs and cls in (ICRS, GCRS, EME2000):
            return True
        if cls not in (MeanOfDate, FK4 if name.startswith("B") else FK5):
            return False
        given = request.from_equinox
        if cls is MeanOfDate:
            given = (
                request.obstime
                if request.from_obstime is None
                else request.from_obstime
            )
        usual = "B1950" if cls is FK4 else "J2000"
        ours = dict(self.frame.implied).get(
            "equinox", usual if given is None else given
        )
        ours = request.read_date(ours, "the equinox")
        return are_equal("equinox", ours, "J2000" if is_icrs else name, loosely=True)

    def _is_possible(self, field: Field) -> bool:
        """A name such as ra_mean is a position only in the frame that it names."""
        is_result = field.label and equinox_name(field.label) is None
        return not is_result or field.system is not None or self.agrees(field)

    def _criteria(self, field: Field, moves: Callable[[Field], bool]) -> _Criteria:
        ours = self.fields.headers[field.indices[0]].ours
        is_declared = field.is_declared
        is_result = "result" in ours
        is_named = bool(field.group) and (is_result or self.is_named(field.label))
        number = re.search(r"_(\d+)$", field.group)
        return _Criteria(
            self.agrees(field),
            self.has_frame and is_named and not self._is_source(field),
            moves(field) and (is_result or is_declared or self._may_be_taken(field)),
            is_result,
            int(number[1]) if number else 0,
            field.quantity in ("ra", "radec"),
            field.is_main,
            is_declared or field.basis == "declared",
            not field.is_computed,
            self._fit_of_label(field),
            field.has_usual_name,
        )

    def _fit_of_label(self, field: Field) -> int:
        """For the ICRS, prefer that name, then none, then J2000, then any other."""
        if not field.label:
            return 0
        is_as_given = name_key(field.label) == name_key(self.frame_name)
        if is_as_given or self.frame.cls is not ICRS:
            return 1
        if equinox_name(field.label) in (None, "ICRS"):
            return 1
        # A catalogue's J2000 may also be at that epoch, where its ICRS is not.
        return -1 if julian_year(field.label) == 2000 else -2

    def _is_source(self, field: Field) -> bool:
        """A catalogue's own RA_ICRS has the form of one of our results."""
        header = self.fields.headers[field.indices[0]]
        is_ours = header.name.strip().startswith(f"{field.quantity}_")
        return not (is_ours or "result" in header.ours)

    def taken_as(self, field: Field) -> str | None:
        """Return the frame in which an earlier result took a column to be."""
        name = self.fields.names[field.indices[0]]
        results = (x.ours for x in self.fields.headers if x.ours.get("source") == name)
        return next((x.get("source_frame") for x in results), None)

    def _may_be_taken(self, field: Field) -> bool:
        return self.taken_as(field) in (None, self.frame.cls.name)

    def _pairs(self) -> list[tuple[str, ...]]:
        """Return the quantities that a direction may be made of."""
        cls = self.frame.cls
        angles = angles_of(cls)
        pairs = [angles.quantities] if angles.quantities else []
        if angles.quantities == ("ra", "dec"):
            pairs.append(("radec", "radec"))
        if not self.has_frame:
            pairs += [
                ("l", "b"),
                ("elon", "elat"),
                ("sgl", "sgb"),
                ("az", "alt"),
                ("ha", "dec"),
            ]
        return [*pairs, ("lon", "lat")]

    def _may_be_longitude(self, field: Field) -> bool:
        """Return whether a column could be the first angle in this frame."""
        if field.is_declared or field.group:
            return self._is_possible(field)
        own = angles_of(self.frame.cls).quantities
        if field.quantity in own or field.quantity == "radec":
            return self._is_possible(field)
        # With a height, a longitude and a latitude are a place on the Earth.
        is_ecliptic = issubclass(self.frame.cls, BaseEclipticFrame | Galactic)
        is_list = "list" in self.fields.headers[field.indices[0]].ours
        has_height = bool(self.fields.of("alt"))
        return is_list or (field.quantity == "lon" and is_ecliptic and not has_height)

    def _angles(self, moves: Callable[[Field], bool]) -> dict[str, Field]:
        """Return the two angles of a direction, or nothing if the table lacks one."""
        pairs = [
            x[0] for x in self._pairs() if self.fields.of(x[1]) or "lat" in self.given
        ]
        candidates = [x for x in self.fields.of(*pairs) if self._may_be_longitude(x)]
        candidates = [x for x in candidates if x.quantity != "radec"] or candidates
        if self.has_frame and not any(map(self.agrees, candidates)):
            # A declared position of another kind contradicts the user.
            others = self.fields.of("ra", "l", "elon", "sgl", "az", "ha", "lon")
            candidates += [x for x in others if x.is_declared and x not in candidates]
        key = (angles_of(self.frame.cls).quantities or ("lon",))[0]
        key = key if key in KEYS else "lon"
        lon = self.given.get("lon")
        if "lon" not in self.given:
            lon = self.best(key, candidates, lambda x: self._criteria(x, moves))
        if lon is None:
            return {}
        lat = self.given.get("lat") if "lat" in self.given else self._latitude(lon)
        return {"lon": lon, "lat": lat} if lat else {}

    def _latitude(self, lon: Field) -> Field | None:
        own = self.fields.field(lon.indices[0]).quantity
        if own == "radec":
            return lon
        seconds = {
            "ra": "dec",
            "ha": "dec",
            "l": "b",
            "elon": "elat",
            "sgl": "sgb",
            "az": "alt",
        }
        usual = (angles_of(self.frame.cls).quantities or ("lon",))[0]
        quantity = seconds.get(own or usual, "lat")
        fields = [
            x
            for x in self.fields.of(quantity)
            if self._is_possible(x) or x.group == lon.group
        ]
        return self.best(
            quantity if quantity in KEYS else "lat",
            fields,
            lambda x: self._likeness(x, lon),
        )

    def _likeness(self, field: Field, first: Field) -> tuple[bool, ...]:
        """Return how well a field goes with the first of its position."""
        return (
            field.group == first.group,
            same_system(field, first),
            field.is_computed == first.is_computed,
            field.is_main == first.is_main,
            field.basis == "declared" and field.indices[0] == first.indices[-1] + 1,
            field.has_usual_name,
        )

    def _state(self, moves: Callable[[Field], bool]) -> dict[str, Field]:
        """Return x, y and z, and their rates if the table has them; or nothing."""
        first = self.given.get("x")
        if "x" not in self.given:
            candidates = [x for x in self.fields.of("x") if self._is_possible(x)]
            first = self.best("x", candidates, lambda x: self._criteria(x, moves))
        if first is None:
            return {}
        fields = {"x": first}
        is_alone = all(x.group for x in self.fields.of("x"))
        groups = (first.group, "") if is_alone else (first.group,)
        for key in (*POSITION[1:], *VELOCITY):
            others = [x for x in self.fields.of(key) if x.group in groups]
            field = self.given.get(key)
            if key not in self.given:
                field = self.best(key, others, lambda x: self._likeness(x, first))
            fields |= {key: field} if field else {}
        if not fields.keys() >= set(POSITION):
            return {}
        if len(fields) not in (3, 6):
            key = next(key for key in VELOCITY if key not in fields)
            advice = argument("columns", {key: "N"})
            raise ColumnError(f"it has no column for {key}; write {advice}", key)
        return fields

    def position(self, moves: Callable[[Field], bool]) -> dict[str, Field]:
        """Return the columns of a direction or of a state, whichever is meant."""
        cls = self.frame.cls
        is_of_states = (
            cls is GCRS or cls.default_representation is CartesianRepresentation
        )
        is_asked = "x" in self.given or self.units.get("x") or self.request.unit
        finders = [self._angles, self._state]
        if "lon" not in self.given and (is_asked or is_of_states):
            finders.reverse()
        fields = finders[0](moves)
        first = next(iter(fields.values()), None)
        # One of our results may be of the other kind, as look angles of a state are.
        if first is None or (first.basis != "given" and self._has_results):
            other = finders[1](moves)
            scores = [
                self._criteria(x, moves)[:4]
                for y in (fields, other)
                for x in list(y.values())[:1]
            ]
            fields = other if not fields or scores[-1] > scores[0] else fields
        if not fields:
            is_equatorial = angles_of(cls).quantities == ("ra", "dec")
            keys = ("ra", "dec") if is_equatorial else ("lon", "lat")
            ways = (
                argument("columns", dict.fromkeys(x, "N")) for x in (keys, POSITION)
            )
            raise ColumnError(
                f"no column names a position in {self.frame_name}; give its frame by "
                f"{argument('frame')}, or write {' or '.join(ways)}; "
                f"{self.fields.listing()}",
                keys[0],
                self.fields.names,
            )
        return fields

    @property
    def _has_results(self) -> bool:
        return any(x.group for x in self.fields.of("x", "az", "ha"))


def same_system(first: Field, second: Field) -> bool:
    """Return whether two columns have one frame and one epoch, as far as is said."""

    def facts(field: Field) -> tuple[Any, ...]:
        system = field.system
        if system is None:
            return None, equinox_name(field.label) or field.label, None
        return system.cls, system.label, system.epoch

    return facts(first) == facts(second)
