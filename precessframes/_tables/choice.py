"""Choosing the columns of a position: as the user says, as declared, or by name."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from astropy.coordinates import (
    GCRS,
    ICRS,
    BaseEclipticFrame,
    CartesianRepresentation,
    Galactic,
)

from .._frames.angles import angles_of
from .._frames.request import ColumnChoice, Request
from .._input.names import name_key
from .._input.wording import argument
from .agreement import GivenFrame, same_system
from .equinoxes import equinox_name, julian_year
from .fields import Field, Fields
from .names import POSITION, POSITIONS, VELOCITY, read_affixed_name
from .source import ColumnError

_ANGLES = {
    **dict.fromkeys(("ra", "lon", "l", "az", "ha"), "lon"),
    **dict.fromkeys(("dec", "lat", "b", "alt"), "lat"),
}
_SECOND_ANGLES = {
    **{"ra": "dec", "ha": "dec", "l": "b", "az": "alt"},
    **{"elon": "elat", "sgl": "sgb"},
}
KEYS = (
    *("ra", "dec", "lon", "lat", *POSITION, *VELOCITY, "date", "equinox"),
    *(
        "pmra",
        "pmdec",
        "parallax",
        "rv",
        "epoch",
        "pm",
        "pa",
        "distance",
        "height",
        "frame",
    ),
    *("l", "b", "az", "alt", "ha"),
)


class _Criteria(NamedTuple):
    """Why one position is meant rather than another, with the weightiest first."""

    agrees: bool
    is_the_named_result: bool
    moves: bool
    # Each row says its own frame, which no join of tables can have made wrong.
    is_of_an_ephemeris: bool
    is_our_result: bool
    # A later result is numbered if its name was taken.
    number: int
    has_no_affix: bool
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
        self.frame = GivenFrame(request, has_range=bool(fields.of("distance")))
        self.units = {_ANGLES.get(k, k): x.unit for k, x in request.columns.items()}
        self.given = {
            _ANGLES.get(key, key): self._given(key, choice)
            for key, choice in request.columns.items()
            if choice.column != "" and key != "frame"
        }

    def _given(self, key: str, choice: ColumnChoice) -> Field | None:
        """Return None for a key that is to have no column."""
        if choice.column is None:
            return None
        parts = [choice.column] if isinstance(choice.column, str) else choice.column
        indices = tuple(
            i for part in parts for i in self.fields.indices_named(key, part)
        )
        if len(indices) > 1 and key not in (*_ANGLES, "date"):
            raise ValueError(
                f"{argument('columns')} takes one column for {key}, and no range"
            )
        # The first part of a declination may be its sign.
        index = indices[len(indices) == 4]
        field = (
            self.fields.date(index)
            if key == "date"
            else self.fields.with_any_unit(index)
        )
        if affixed := read_affixed_name(self.fields.names[index]):
            field = field._replace(affix=affixed.affix)
        quantity = field.quantity if field.quantity == "pmlon" else key
        return self.fields.named(
            field._replace(quantity=quantity, indices=indices, basis="given")
        )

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

    def _is_possible(self, field: Field) -> bool:
        """A name such as ra_mean is a position only in the frame that it names."""
        is_result = field.label and equinox_name(field.label) is None
        return not is_result or field.is_declared or self.frame.agrees(field)

    def _criteria(self, field: Field, moves: Callable[[Field], bool]) -> _Criteria:
        info, is_declared = field.info, field.is_declared
        is_named = bool(field.group) and (
            info.is_result or self.frame.is_named(field.label)
        )
        number = re.search(r"_(\d+)$", field.group)
        return _Criteria(
            self.frame.agrees(field),
            self.frame.is_given and is_named and not self._is_source(field),
            moves(field) and (is_declared or self._may_be_taken(field)),
            not field.group and info.frame is not None and bool(info.frame.origin),
            info.is_result,
            int(number[1]) if number else 0,
            not field.affix,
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
            is_old = field.is_declared and julian_year(field.info.label) not in (
                None,
                2000,
            )
            return -2 * (is_old and not self.frame.is_given)
        is_as_given = name_key(field.label) == name_key(self.frame.name)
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
        return not (is_ours or header.info.is_result)

    def taken_as(self, field: Field) -> str | None:
        """Return the frame in which an earlier result took a column to be."""
        name = self.fields.names[field.indices[0]]
        results = (x.info for x in self.fields.headers if x.info.source == name)
        return next((info.source_frame for info in results), None)

    def _may_be_taken(self, field: Field) -> bool:
        return self.taken_as(field) in (None, self.frame.cls.name)

    def _pairs(self) -> list[tuple[str, ...]]:
        """Return the quantities that a direction may be made of."""
        cls = self.frame.cls
        angles = angles_of(cls)
        pairs = [angles.quantities] if angles.quantities else []
        if angles.quantities == ("ra", "dec"):
            pairs.append(("radec", "radec"))
        if not self.frame.is_given:
            pairs += [x for x in _SECOND_ANGLES.items() if x not in pairs]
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
        if field.info.is_listed or self.frame.spec.is_geodetic:
            return True
        has_height = bool(self.fields.of("alt"))
        return field.quantity == "lon" and is_ecliptic and not has_height

    def _angles(self, moves: Callable[[Field], bool]) -> dict[str, Field]:
        """Return the two angles of a direction, or nothing if the table lacks one."""
        lon = self.given.get("lon")
        if "lon" not in self.given:
            key = (angles_of(self.frame.cls).quantities or ("lon",))[0]
            key = key if key in KEYS else "lon"
            lon = self.best(key, self._longitudes(), lambda x: self._criteria(x, moves))
        if lon is None:
            return {}
        lat = self.given.get("lat") if "lat" in self.given else self._latitude(lon)
        return {"lon": lon, "lat": lat} if lat else {}

    def _longitudes(self) -> list[Field]:
        firsts = [
            x for x, y in self._pairs() if self.fields.of(y) or "lat" in self.given
        ]
        fields = list(filter(self._may_be_longitude, self.fields.of(*firsts)))
        fields = [x for x in fields if x.quantity != "radec"] or fields
        if self.frame.is_given and not any(map(self.frame.agrees, fields)):
            # A declared position of another kind contradicts the user.
            others = self.fields.of(*_SECOND_ANGLES, "lon")
            fields += [x for x in others if x.is_declared and x not in fields]
        return fields

    def _latitude(self, lon: Field) -> Field | None:
        own = self.fields.field(lon.indices[0]).quantity
        if own == "radec":
            return lon
        usual = (angles_of(self.frame.cls).quantities or ("lon",))[0]
        quantity = _SECOND_ANGLES.get(own or usual, "lat")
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
            field.affix == first.affix,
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
        found = {key: self._component(key, first) for key in (*POSITION[1:], *VELOCITY)}
        fields = {"x": first} | {key: x for key, x in found.items() if x}
        if not fields.keys() >= set(POSITION):
            return {}
        if len(fields) not in (3, 6):
            key = next(key for key in VELOCITY if key not in fields)
            advice = argument("columns", {key: "N"})
            raise ColumnError(f"it has no column for {key}; write {advice}", key)
        return fields

    def _component(self, key: str, first: Field) -> Field | None:
        if key in self.given:
            return self.given[key]
        is_alone = all(x.group for x in self.fields.of("x"))
        groups = (first.group, "") if is_alone else (first.group,)
        others = [x for x in self.fields.of(key) if x.group in groups]
        return self.best(key, others, lambda x: self._likeness(x, first))

    def position(self, moves: Callable[[Field], bool]) -> dict[str, Field]:
        """Return the columns of a direction or of a state, whichever is meant."""
        fields = self._position(moves)
        if not fields:
            for quantities in POSITIONS:
                self.fields.admit_affixed(
                    quantities, VELOCITY if "x" in quantities else ()
                )
            fields = self._position(moves)
        if not fields:
            raise self._no_position()
        return fields

    def _position(self, moves: Callable[[Field], bool]) -> dict[str, Field]:
        finders = [self._angles, self._state]
        if self._prefers_a_state:
            finders.reverse()
        fields = finders[0](moves)
        if not fields:
            fields = finders[1](moves)
        # One of our results may be of the other kind, as look angles of a state are.
        elif _first(fields).basis != "given" and self._has_results:
            kinds = filter(None, (fields, finders[1](moves)))
            fields = max(kinds, key=lambda x: self._criteria(_first(x), moves)[:5])
        return fields

    @property
    def _prefers_a_state(self) -> bool:
        cls = self.frame.cls
        if "lon" in self.given or self.frame.spec.is_geodetic:
            return False
        if "x" in self.given or self.units.get("x") or self.request.unit:
            return True
        return cls is GCRS or cls.default_representation is CartesianRepresentation

    def _no_position(self) -> ColumnError:
        is_equatorial = angles_of(self.frame.cls).quantities == ("ra", "dec")
        keys = ("ra", "dec") if is_equatorial else ("lon", "lat")
        ways = (argument("columns", dict.fromkeys(x, "N")) for x in (keys, POSITION))
        return ColumnError(
            f"no column names a position in {self.frame.name}; give its frame by "
            f"{argument('frame')}, or write {' or '.join(ways)}; "
            f"{self.fields.listing()}",
            keys[0],
            self.fields.names,
        )

    @property
    def _has_results(self) -> bool:
        return any(x.group for x in self.fields.of("x", "az", "ha", "height"))


def _first(fields: dict[str, Field]) -> Field:
    return next(iter(fields.values()))
