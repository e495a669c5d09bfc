"""Choosing the columns of a table: by ``--columns``, or else by their headers."""

import re
from collections.abc import Mapping, Sequence

from astropy.coordinates import (
    FK4,
    FK5,
    GCRS,
    ICRS,
    BaseEclipticFrame,
    BaseRADecFrame,
    CartesianRepresentation,
    Galactic,
)

from ..._dates.spellings import SCALE_NAMES
from ..._frames.components import BaseAzAltFrame, BaseHADecFrame
from ..._frames.ends import named_frame
from ..._frames.names import NamedFrame, everyday_frame
from ..._frames.request import ColumnChoice, Request
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.names import name_key
from ...frames import EME2000, MeanOfDate
from .cells import Chunk, as_text
from .conversion import CARTESIAN_EQUATORS
from .names import QUANTITIES, Field, Header, date_fields, fields_of
from .star_motion import Motion

POSITION, VELOCITY = ("x", "y", "z"), ("vx", "vy", "vz")
_ANGLES = {
    **dict.fromkeys(("ra", "lon", "l", "az", "ha"), "lon"),
    **dict.fromkeys(("dec", "lat", "b", "alt"), "lat"),
}
_KEYS = (
    "ra",
    "dec",
    "lon",
    "lat",
    *POSITION,
    *VELOCITY,
    "date",
    "equinox",
    *Motion._fields,
)


KEYS = tuple(dict.fromkeys((*_KEYS, *_ANGLES)))


def asked_columns(columns: Mapping[str, ColumnChoice]) -> dict[str, tuple[str, str]]:
    return {key: (str(x.column or ""), x.unit) for key, x in columns.items()}


def equinox_name(text: str) -> str:
    """Return the name of an equinox, which is Besselian before 1984, as in FITS."""
    text = {"FK4": "B1950", "FK5": "J2000"}.get(text.upper(), text.upper())
    if found := re.fullmatch(r"E?(\d{4}(\.\d*)?)", text):
        return f"{'B' if float(found[1]) < 1984 else 'J'}{found[1]}"
    return text


class Chooser:
    """The columns of one table, for the frame that ``--from`` names."""

    def __init__(
        self, request: Request, headers: Sequence[Header], first: Chunk
    ) -> None:
        self.request, self.headers, self.first = request, headers, first
        self.frame_name = request.frame or "icrs"
        self.frame = named_frame(self.frame_name)
        self.asked = {
            _ANGLES.get(key, key): self._asked(key, *x)
            for key, x in asked_columns(request.columns).items()
        }

    def _named(self, field: Field) -> Field:
        names = [header.name.strip() for header in self.headers]
        first, last = field.indices[0], field.indices[-1]
        is_plain = re.fullmatch(r"[A-Za-z_][\w.-]*", names[first])
        name = (
            names[first] if is_plain and names.count(names[first]) == 1 else first + 1
        )
        return field._replace(
            header=shown(" ".join(names[i] for i in field.indices)),
            name=str(name) if first == last else f"{first + 1}-{last + 1}",
        )

    def _asked(self, key: str, column: str, unit: str) -> Field | None:
        """Return None for a key that is to have no column."""
        if not column:
            return None
        names = [header.name.strip() for header in self.headers]
        indices = [i for i, name in enumerate(names) if name == column]
        indices = indices or [
            i for i, x in enumerate(names) if x.lower() == column.lower()
        ]
        if len(indices) > 1:
            raise FileError(f"it has two columns {shown(column)}; give one's number")
        if not indices and (found := re.fullmatch(r"(\d{1,5})(?:-(\d{1,5}))?", column)):
            indices = list(range(int(found[1]) - 1, int(found[2] or found[1])))
        if not indices or indices[0] < 0 or indices[-1] >= len(names):
            raise FileError(f"it has no column {shown(column)}; {self._listing()}")
        if len(indices) > 1 and key not in (*_ANGLES, "date"):
            raise ValueError(f"--columns takes one column for {key}, and no range")
        header = self.headers[indices[0]]
        if key == "date":
            words = re.findall(r"[a-z]{2,}\d?", header.name.lower())
            named = "".join([word for word in words if word in SCALE_NAMES][:1])
            said = [*date_fields([header]), Field((), system=named)][0]
            count, scale = (unit, "") if unit.lower() in ("jd", "mjd") else ("", unit)
            unit, system = count.lower() or said.unit, scale.lower() or said.system
        else:
            known = [x for name in QUANTITIES for x in fields_of([header], name)]
            bracketed = "".join(re.findall(r"[(\[]([^)\]]*)", header.name)[-1:])
            said = [*known, Field((), header.unit or bracketed, header.system)][0]
            unit, system = unit or said.unit, said.system
        return self._named(Field(tuple(indices), unit, system))

    def _listing(self) -> str:
        names = ", ".join(shown(header.name.strip()) for header in self.headers[:20])
        return f"its columns are {names}{', ...' * (len(self.headers) > 20)}"

    def find(self, key: str, *quantities: str) -> Field | None:
        """Return the one column that is meant, if there is any."""
        if key in self.asked:
            return self.asked[key]
        for quantity in quantities or (key,):
            if fields := fields_of(self.headers, quantity, self.frame_name):
                return self._best(
                    key if quantity not in _KEYS else quantity,
                    [self._ranked(x) for x in fields],
                )
        return None

    def _ranked(self, field: Field) -> Field:
        if not field.system:
            return field
        if not self._agrees(field.system):
            return field._replace(rank=100 + field.rank)
        # A catalogue's J2000 may also be at that epoch, where its ICRS is not.
        is_loose = self.frame.cls is ICRS and "2000" in field.system
        return field._replace(rank=field.rank + (1 if is_loose else -1))

    def _best(self, key: str, fields: list[Field]) -> Field:
        best, *others = map(self._named, sorted(fields, key=lambda field: field.rank))
        for other in others:
            if (other.unit, other.system, other.rank) == (
                best.unit,
                best.system,
                best.rank,
            ):
                raise FileError(
                    f"two columns could be {key}; write --columns {key}={best.name} or "
                    f"--columns {key}={other.name}"
                )
        return best

    def _agrees(self, system: str) -> bool:
        """Return whether a column's frame is that of ``--from``."""
        name, cls, request = equinox_name(system), self.frame.cls, self.request
        if name_key(system) in map(name_key, (self.frame_name, cls.__name__)):
            return cls not in (FK4, FK5) or not request.from_equinox
        everyday = everyday_frame("J2000" if name == "ICRS" else name)
        if everyday is None or _angle_names(self.frame)[:1] != [("ra", "dec")]:
            # The equinox of a file or a table is that of its right ascensions.
            return everyday is not None
        if everyday[0].cls is ICRS and cls in (ICRS, GCRS, EME2000):
            return True
        if cls not in (MeanOfDate, FK4 if name.startswith("B") else FK5):
            return False
        given = (
            request.from_obstime or request.obstime
            if cls is MeanOfDate
            else request.from_equinox
        )
        default = "B1950" if cls is FK4 else "J2000"
        ours = dict(self.frame.implied).get("equinox") or given or default
        theirs = "J2000" if everyday[0].cls is ICRS else name
        first, second = (request.read_date(x, "the equinox").jd for x in (ours, theirs))
        # A Besselian and a Julian epoch of one year are so close.
        return bool(abs(first - second) < 2)

    def _angles(self) -> dict[str, Field]:
        """Return the two angles of a direction, or nothing if the table lacks one."""
        pairs = _angle_names(self.frame)
        is_ecliptic = issubclass(self.frame.cls, BaseEclipticFrame | Galactic)
        # With a height, a longitude and a latitude are a place on the Earth.
        if "lon" in self.asked or (is_ecliptic and not fields_of(self.headers, "alt")):
            pairs.append(("lon", "lat"))
        for first, second in pairs:
            lon, lat = self.find("lon", first), self.find("lat", second)
            if lon and lat:
                self._require_agreement(lon)
                self._require_agreement(lat)
                return {"lon": lon, "lat": lat}
        return {}

    def _require_agreement(self, field: Field) -> None:
        if field.system and not self._agrees(field.system):
            name = equinox_name(field.system)
            raise FileError(
                f"the column {field.header} is in {name}, and not in "
                f"{self.frame_name}; write --from {name}"
            )

    def _state(self) -> dict[str, Field]:
        """Return x, y and z, and their rates if the table has them; or nothing."""
        fields = {key: x for key in POSITION + VELOCITY if (x := self.find(key))}
        if not fields.keys() >= set(POSITION):
            return {}
        if len(fields) not in (3, 6):
            lacking = next(key for key in VELOCITY if key not in fields)
            raise FileError(
                f"it has no column for {lacking}; write --columns {lacking}=N"
            )
        return fields

    def position(self) -> dict[str, Field]:
        """Return the columns of a direction or of a state, whichever is meant."""
        cls = self.frame.cls
        is_of_states = (
            cls is GCRS or cls.default_representation is CartesianRepresentation
        )
        prefers_state = "x" in self.asked or self.request.unit or is_of_states
        if "lon" in self.asked or not prefers_state:
            fields = self._angles() or self._state()
        else:
            fields = self._state() or self._angles()
        if not fields:
            is_equatorial = ("ra", "dec") in _angle_names(self.frame)
            keys = ("ra", "dec") if is_equatorial else ("lon", "lat")
            raise FileError(
                f"no headers name a position in {self.frame_name}; give its frame by "
                f"--from, or write --columns {keys[0]}=N,{keys[1]}=N or --columns "
                f"x=N,y=N,z=N; {self._listing()}"
            )
        return fields

    def date(self) -> Field | None:
        """Return the column of dates, with that of the time of day if it is apart."""
        if "date" in self.asked:
            return self.asked["date"]

        def sample(field: Field) -> str:
            cells = as_text(self.first.columns[field.indices[0]][:100])
            return next((cell.strip() for cell in cells if cell.strip()), "")

        fields = [x for x in date_fields(self.headers) if sample(x)]
        clocks = [x for x in fields if re.fullmatch(r"\d\d?:[\d:.]+ ?\w*", sample(x))]
        dates = [x for x in fields if x not in clocks]
        timed = [x for x in dates if ":" in sample(x) or x.unit in ("jd", "mjd")]
        if not dates:
            return None
        best = self._best("date", timed or dates)
        if timed or not clocks:
            return best
        clock = self._best("date", clocks)
        scale = best.system or clock.system
        return self._named(Field(best.indices + clock.indices, system=scale))


def _angle_names(frame: NamedFrame) -> list[tuple[str, str]]:
    for classes, names in (
        ((BaseRADecFrame, *CARTESIAN_EQUATORS), ("ra", "dec")),
        (Galactic, ("l", "b")),
        (BaseEclipticFrame, ("elon", "elat")),
        (BaseAzAltFrame, ("az", "alt")),
        (BaseHADecFrame, ("ha", "dec")),
    ):
        if issubclass(frame.cls, classes):
            return [names]
    return []
