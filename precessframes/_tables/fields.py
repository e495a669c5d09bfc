"""What each column of a table may hold, by its declaration or else by its name."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from .._input.columns import shown
from .._input.wording import argument
from .column_info import NO_INFO, ColumnInfo
from .equinoxes import SPACE_EPOCHS, julian_year
from .fits_keywords import time_scale
from .names import (
    UNNAMED_DATE,
    Name,
    keys_of,
    part_keys,
    position_columns,
    read_affixed_name,
    read_date_name,
    read_name,
    scale_among,
    scale_in_name,
)
from .source import ColumnError, Header
from .systems import (
    TIMESYS,
    declared_quantity,
    declared_system,
    rules_out,
    system_of,
    ucd_words,
)

_ELAPSED = ("s", "ms", "us", "min", "h", "yr", "a")


class Field(NamedTuple):
    """The column that holds one quantity, or the columns of its parts."""

    quantity: str
    indices: tuple[int, ...]
    # How we know: given, declared or named.
    basis: str = "named"
    unit: str = ""
    # The frame or the equinox in its name; for dates, the time scale.
    label: str = ""
    # What the file declares, in our terms or in those of a standard.
    info: ColumnInfo = NO_INFO
    # What it shares with the other columns of one result or one SkyCoord.
    group: str = ""
    is_main: bool = False
    has_usual_name: bool = False
    # Of several columns of dates, the lowest is meant.
    rank: int = 0
    affix: str = ""
    # The user's TT − UT1 for dates, in seconds.
    delta_t: float | None = None
    # As it is quoted to the user, and as the user would name it.
    quoted: str = ""
    name: str = ""

    @property
    def is_declared(self) -> bool:
        """Whether the file declares its frame."""
        return bool(self.info.frame_name)

    @property
    def is_computed(self) -> bool:
        """VizieR starts the names of what it has computed with an underscore."""
        return self.quoted.startswith("'_")


class Fields:
    """The fields of one table."""

    def __init__(self, headers: Sequence[Header]) -> None:
        self.headers = headers
        self.names = [header.name.strip() for header in headers]
        self._indices: dict[str, list[int]] = {}
        self._any_case: dict[str, list[int]] = {}
        for index, name in enumerate(self.names):
            self._indices.setdefault(name, []).append(index)
            self._any_case.setdefault(name.lower(), []).append(index)
        found = (self.field(i) for i in range(len(headers)))
        self._all = [x for x in found if x.quantity]
        if not any(not x.group for x in self.of("pmra", "pmlon")):
            self.admit_affixed(("pmra", "pmdec"), also=("parallax", "rv", "epoch"))
        if not self.of("equinox"):
            self.admit_affixed(("equinox",))

    def admit_affixed(
        self, quantities: Sequence[str], also: Sequence[str] = ()
    ) -> None:
        """Take names such as ra_obj and dec_obj, where all of a set have one affix."""
        known = {field.indices[0] for field in self._all}
        by_affix: dict[str, list[Field]] = {}
        for index, header in enumerate(self.headers):
            name = None if index in known else read_affixed_name(header.name)
            if name and name.quantity in (*quantities, *also):
                by_affix.setdefault(name.affix, []).append(self.field(index, name))
        others = {field.quantity for field in self.of(*also)}
        for fields in by_affix.values():
            if {field.quantity for field in fields} >= set(quantities):
                self._all += [
                    x for x in fields if x.quantity and x.quantity not in others
                ]

    def of(self, *quantities: str) -> list[Field]:
        return [field for field in self._all if field.quantity in quantities]

    def indices_of(self, name: str) -> list[int]:
        return self._indices.get(name) or self._any_case.get(name.lower(), [])

    def index_of(self, key: str, column: str) -> int:
        return self.indices_named(key, column)[0]

    def indices_named(self, key: str, column: str) -> list[int]:
        """Return what the user means by a name, a number or a range of numbers."""
        indices = self.indices_of(column)
        if not indices and "+" in column.strip("+"):
            return [
                i for part in column.split("+") for i in self.indices_named(key, part)
            ]
        if len(indices) > 1:
            cause = f"it has two columns {shown(column)}; give one's number"
            raise ColumnError(cause, key, [self.names[i] for i in indices])
        if not indices and (found := re.fullmatch(r"(\d{1,5})(?:-(\d{1,5}))?", column)):
            indices = list(range(int(found[1]) - 1, int(found[2] or found[1])))
        if not indices or indices[0] < 0 or indices[-1] >= len(self.names):
            cause = f"it has no column {shown(column)}; {self.listing()}"
            raise ColumnError(cause, key, self.names)
        return indices

    def named(self, field: Field) -> Field:
        first, last = field.indices[0], field.indices[-1]
        name = "+".join(map(self._as_typed, field.indices))
        if first < last and field.indices == tuple(range(first, last + 1)):
            name = f"{first + 1}-{last + 1}"
        quoted = shown(" ".join(self.names[i] for i in field.indices))
        return field._replace(quoted=quoted, name=name)

    def _as_typed(self, index: int) -> str:
        name = self.names[index]
        is_plain = re.fullmatch(r"\w[\w.-]*", name) and not self._indices[name][1:]
        return name if is_plain else str(index + 1)

    def field(self, index: int, name: Name | None = None) -> Field:
        """Return what a column holds, with no quantity if that is not known."""
        header = self.headers[index]
        name = name or read_name(header.name) or Name("")
        quantity, basis = _quantity_of(header, name)
        own = name if quantity == name.quantity else Name("")
        field = Field(
            quantity,
            self._parts(index, own),
            basis,
            header.unit or own.unit,
            "" if header.info.frame_name else name.label,
            _info(header, quantity),
            header.info.group or name.group,
            "meta.main" in ucd_words(header) or ucd_words(header) == ["pos.eq"],
            quantity == name.quantity,
            affix=name.affix,
        )
        return self.named(self._with_epoch_of_its_name(field))

    def with_any_unit(self, index: int) -> Field:
        """Return a column with the unit in its brackets, whatever its name."""
        field = self.field(index)
        if field.quantity or field.unit:
            return field
        return field._replace(unit="".join(keys_of(self.names[index])[1][-1:]))

    def _with_epoch_of_its_name(self, field: Field) -> Field:
        """RA (J2016) is at Gaia's epoch, unless it is our result after another pair."""
        year = julian_year(field.label)
        if year not in SPACE_EPOCHS or field.label.startswith("b"):
            return field
        if field.group and position_columns(self.names[: field.indices[0]]):
            return field
        info = field.info if field.is_declared else system_of("ICRS", epoch=field.label)
        return field._replace(label="", group="", info=info)

    @cached_property
    def _by_key(self) -> dict[str, int]:
        keys = [keys_of(name)[0][0] for name in self.names]
        return {key: index for index, key in reversed(list(enumerate(keys)))}

    def _siblings(self, name: Name | None) -> list[int | None]:
        """Return the columns of an angle's sign, its minutes and its seconds."""
        # A footprint has the least and the greatest of an angle.
        if name is None or name.stem is None or "max".join(name.stem) in self._by_key:
            return [None] * 3
        return [
            next((self._by_key[key] for key in keys if key in self._by_key), None)
            for keys in part_keys(name.stem)
        ]

    def _parts(self, index: int, name: Name) -> tuple[int, ...]:
        """Return columns such as the CDS's, from RAh to RAs or from DE- to DEs."""
        sign, minutes, seconds = self._siblings(name)
        # DEdeg may stand beside the parts, as the whole angle.
        whole = "d".join(name.stem) if name.stem and name.unit.startswith("deg") else ""
        if whole in self._by_key and whole:
            return (index,)
        parts = (sign, index, minutes, None if minutes is None else seconds)
        return tuple(x for x in parts if x is not None)

    def seconds_without_minutes(self, index: int) -> str | None:
        """Return the name of such a column as RAs, if there is a RAh but no RAm."""
        _, minutes, seconds = self._siblings(read_name(self.headers[index].name))
        return self.names[seconds] if minutes is None and seconds is not None else None

    def date(self, index: int) -> Field:
        """Return a column as dates, with no quantity unless something says so."""
        header = self.headers[index]
        name = read_date_name(header.name)
        declared = header.info.quantity or declared_quantity(header)
        scale, is_scale_declared = _scale_of(header, name)
        is_declared = declared == "date" or header.kind == "M" or is_scale_declared
        is_other = declared not in (None, "date") or rules_out(header, "date")
        count = name.unit if name else ""
        if header.unit.lower() in ("jd", "mjd"):
            count = header.unit.lower()
        field = Field(
            "date" if (is_declared or name) and not is_other else "",
            (index,),
            "declared" if is_declared else "named",
            count,
            scale,
            is_main="meta.main" in ucd_words(header) or header.info.quantity == "date",
            has_usual_name=name is not None,
            rank=name.rank if name else UNNAMED_DATE,
        )
        return self.named(field)

    def listing(self) -> str:
        names = ", ".join(shown(name) for name in self.names[:20])
        listing = f"its columns are {names}{', ...' * (len(self.names) > 20)}"
        if any(header.info.is_listed for header in self.headers):
            listing += f"; to split its lines, read it with {argument('delimiter')}"
        return listing


def _quantity_of(header: Header, name: Name) -> tuple[str, str]:
    declared = header.info.quantity or declared_quantity(header)
    # A catalogue's epoch has the UCD of any date.
    if declared == "date" and name.quantity == "epoch":
        return "epoch", "declared"
    if declared:
        return declared, "declared"
    return "" if rules_out(header, name.quantity) else name.quantity, "named"


def _info(header: Header, quantity: str) -> ColumnInfo:
    if header.info.frame_name:
        return header.info
    system = declared_system(header, quantity)
    if system is NO_INFO:
        return header.info
    return replace(
        system, is_listed=header.info.is_listed, observer=header.info.observer
    )


def _scale_of(header: Header, name: Name | None) -> tuple[str, bool]:
    """Return the time scale of dates, and whether more than their name says so."""
    scale = time_scale(header.meta.get(TIMESYS["timescale"], ""))
    in_name = name.label if name else scale_in_name(header.name)
    if scale:
        is_declared = not (name and scale == in_name)
        # In the IVOA's vocabulary, UT is the Earth's rotation. Horizons' is UTC.
        return (
            "ut1" if scale == "ut" and not header.info.calendar else scale,
            is_declared,
        )
    unit = header.unit.lower()
    is_elapsed = TIMESYS["timeorigin"] in header.meta or unit in _ELAPSED
    if in_name or is_elapsed or not name:
        return in_name, False
    return scale_among([unit]), False
