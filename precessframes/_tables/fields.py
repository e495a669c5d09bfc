"""What each column of a table may hold, by its declaration or else by its name."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .._input.columns import shown
from .._input.wording import argument
from .column_info import NO_INFO, ColumnInfo
from .fits_keywords import time_scale
from .names import (
    UNNAMED_DATE,
    Name,
    keys_of,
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
        for index, name in enumerate(self.names):
            self._indices.setdefault(name, []).append(index)
        self._by_key: dict[str, int] = {}
        found = (self.field(i) for i in range(len(headers)))
        self._all = [x for x in found if x.quantity]

    def of(self, *quantities: str) -> list[Field]:
        return [field for field in self._all if field.quantity in quantities]

    def indices_of(self, name: str) -> list[int]:
        lower = [i for i, x in enumerate(self.names) if x.lower() == name.lower()]
        return self._indices.get(name) or lower

    def index_of(self, key: str, column: str) -> int:
        return self.indices_named(key, column)[0]

    def indices_named(self, key: str, column: str) -> list[int]:
        """Return what the user means by a name, a number or a range of numbers."""
        indices = self.indices_of(column)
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
        name = self.names[first]
        if not re.fullmatch(r"\w[\w.-]*", name) or self._indices[name][1:]:
            name = str(first + 1)
        return field._replace(
            quoted=shown(" ".join(self.names[i] for i in field.indices)),
            name=name if first == last else f"{first + 1}-{last + 1}",
        )

    def field(self, index: int) -> Field:
        """Return what a column holds, with no quantity if that is not known."""
        header = self.headers[index]
        name = read_name(header.name) or Name("")
        declared = header.info.quantity or declared_quantity(header)
        # A catalogue's epoch has the UCD of any date.
        if declared == "date" and name.quantity == "epoch":
            declared = "epoch"
        quantity = declared or (
            "" if rules_out(header, name.quantity) else name.quantity
        )
        is_usual = quantity == name.quantity
        unit = header.unit or (name.unit if is_usual else "")
        field = Field(
            str(quantity),
            self._parts(index, name) if is_usual else (index,),
            "declared" if declared else "named",
            unit,
            "" if header.info.frame_name else name.label,
            _info(header, quantity),
            header.info.group or name.group,
            "meta.main" in ucd_words(header),
            is_usual,
        )
        return self.named(field)

    def _parts(self, index: int, name: Name) -> tuple[int, ...]:
        """Return the CDS's columns from RAh to RAs, or from DE- to DEs."""
        if name.stem is None:
            return (index,)
        if not self._by_key:
            keys = (keys_of(x)[0][0] for x in self.names)
            self._by_key = {key: i for i, key in reversed(list(enumerate(keys)))}
        sign, minutes, seconds = (
            self._by_key.get(x.join(name.stem)) for x in ("sign", "m", "s")
        )
        parts = (sign, index, minutes, None if minutes is None else seconds)
        return tuple(x for x in parts if x is not None)

    def seconds_without_minutes(self, index: int) -> str | None:
        """Return the name of such a column as RAs, if there is a RAh but no RAm."""
        name = read_name(self.headers[index].name)
        if name is None or name.stem is None or "m".join(name.stem) in self._by_key:
            return None
        seconds = self._by_key.get("s".join(name.stem))
        return None if seconds is None else self.names[seconds]

    def date(self, index: int) -> Field:
        """Return a column as dates, with no quantity unless something says so."""
        header = self.headers[index]
        name = read_date_name(header.name)
        declared = header.info.quantity or declared_quantity(header)
        scale = time_scale(header.meta.get(TIMESYS["timescale"], ""))
        in_name = name.label if name else scale_in_name(header.name)
        is_declared = declared == "date" or header.kind == "M"
        is_declared = is_declared or bool(scale and not (name and scale == in_name))
        is_other = declared not in (None, "date") or rules_out(header, "date")
        is_date = (is_declared or name) and not is_other
        unit = header.unit.lower()
        count = unit if unit in ("jd", "mjd") else name.unit if name else ""
        is_elapsed = TIMESYS["timeorigin"] in header.meta or unit in _ELAPSED
        field = Field(
            "date" if is_date else "",
            (index,),
            "declared" if is_declared else "named",
            count,
            scale or in_name or ("" if is_elapsed or not name else scale_among([unit])),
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


def _info(header: Header, quantity: str) -> ColumnInfo:
    if header.info.frame_name:
        return header.info
    system = declared_system(header, quantity)
    if system is NO_INFO:
        return header.info
    return replace(
        system, is_listed=header.info.is_listed, observer=header.info.observer
    )
