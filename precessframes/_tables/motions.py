"""Choosing the columns of the stars' motion.

A position, its proper motion and its epoch form one group, and a motion is never paired
with a position in another frame or of another epoch.
"""

import re
from typing import Any

import astropy.units as u

from .._input.columns import shown
from .._input.wording import argument
from .agreement import same_system
from .choice import Chooser
from .equinoxes import equinox_name
from .fields import Field, Fields
from .names import is_qualified, words_of
from .source import ColumnError, Header
from .systems import ucd_words
from .units import unit_of

_LONGITUDES = ("ra", "radec", "lon")
# A rate in an hour or a day is that of a body of the solar system.
_SHORT_TIMES = (u.s, u.min, u.h, u.day)
_MOTION_WORD = re.compile(
    r"(pm|mu)(ra|alpha|dec?|delta|lon|lat|[abdlxy])|pm\d?|proper(motion)?"
)
_NO_COMPONENT = re.compile(
    r"(?i)error|uncertaint|deviation|flag|correlation|reference|total"
)


class Motions:
    def __init__(self, chooser: Chooser) -> None:
        self._chooser, self._fields = chooser, chooser.fields
        self._owners: dict[tuple[int, ...], Field | None] = {}

    def _owner(self, motion: Field) -> Field | None:
        """Return the position that a motion with no suffix belongs to."""
        # An epoch or a parallax goes with the proper motion.
        if motion.quantity != "pmra" and not _says_its_system(motion):
            motion = next((x for x in self._fields.of("pmra") if not x.group), motion)
        if motion.indices in self._owners:
            return self._owners[motion.indices]
        positions = [
            x
            for x in self._fields.of(*_LONGITUDES)
            if (x.quantity != "lon" or x.info.is_listed)
            and not x.info.group
            and (not x.group or equinox_name(x.label))
        ]

        def criteria(x: Field) -> tuple[bool, ...]:
            is_j2000 = "2000" in x.label
            return (
                _says_its_system(motion) and same_system(x, motion),
                not x.is_computed,
                x.quantity != "radec",
                # A result comes after the columns that it was made from.
                not x.group or x.indices < motion.indices,
                not x.label or x.label in ("icrs", "icrf"),
                x.is_main,
                is_j2000,
            )

        self._owners[motion.indices] = max(positions, key=criteria, default=None)
        return self._owners[motion.indices]

    def belongs(self, motion: Field, position: Field) -> bool:
        is_of_its_group = motion.group.lower() == position.group.lower()
        if motion.info.group or (motion.group and is_of_its_group):
            return is_of_its_group
        if motion.group and not equinox_name(motion.label):
            return False
        owner = self._owner(motion)
        if position.basis == "given" and self._may_take(position, owner):
            return True
        if owner is None or position.quantity not in _LONGITUDES:
            return False
        if motion.label and position.label and _year(motion) != _year(position):
            return False
        is_alike = (owner.is_computed, owner.group) == (
            position.is_computed,
            position.group,
        )
        return is_alike and same_system(owner, position)

    def _may_take(self, position: Field, owner: Field | None) -> bool:
        """Return whether a position that the user names may take another's motion."""
        own = self._fields.field(position.indices[len(position.indices) == 4])
        if own.group:
            return False
        # With its epoch given too, a place in the same frame may.
        has_epoch = self._chooser.request.epoch is not None
        return not own.quantity or bool(
            owner and has_epoch and _year(owner) == _year(own)
        )

    def has_motion(self, position: Field) -> bool:
        motions = self._fields.of("pmra", "pmlon", "pm")
        return any(self.belongs(x, position) for x in motions[:20])

    def find(self, key: str, position: Field) -> Field | None:
        field = self._chooser.find(key, lambda x: self.belongs(x, position))
        if field is None and key == "pmra" and key not in self._chooser.given:
            return self.find("pmlon", position)
        return field

    def proper_motion(self, position: Field) -> dict[str, Field]:
        """Return the two components, or a total motion and its position angle."""
        for keys in (("pmra", "pmdec"), ("pm", "pa")):
            if keys[0] == "pm" and (
                "pmra" in self._chooser.given or not self.find("pa", position)
            ):
                break
            found = {key: x for key in keys if (x := self.find(key, position))}
            if len(found) == 2 and (keys[0] == "pmra" or _are_a_pair(**found)):
                return found
        return {}

    def parallax(self, position: Field) -> Field | None:
        """A parallax is the same in every frame, so any position may take it."""
        own = self.find("parallax", position)
        if own or "parallax" in self._chooser.given:
            return own
        return self._chooser.find("parallax", lambda x: not x.group)


def _says_its_system(field: Field) -> bool:
    return bool(field.label) or field.is_declared or field.info.epoch is not None


def _are_a_pair(pm: Field, pa: Field) -> bool:
    """A position angle may as well be that of a galaxy or of an error ellipse."""
    is_its_own = pa.basis != "named" or any(
        x in pa.quoted.lower() for x in ("pm", "mu")
    )
    return is_its_own or pa.indices[0] == pm.indices[0] + 1


def _year(field: Field) -> str:
    label = field.info.label if field.is_declared else equinox_name(field.label)
    return (label or "ICRS").replace("ICRS", "J2000")[:5]


def like_proper_motions(fields: Fields) -> list[Field]:
    """Return the columns whose name, unit, UCD or description is a proper motion's."""
    found = []
    for index, header in enumerate(fields.headers):
        field = fields.with_any_unit(index)
        unit = unit_of(field.unit) if field.unit else None
        is_a_rate = unit is not None and unit.is_equivalent(u.rad / u.s)
        is_like = is_a_rate or (
            field.quantity in ("", "pm", "pmra", "pmdec") and _speaks_of_motion(header)
        )
        if is_like and is_of_a_star(field) and _may_be_a_component(header):
            found.append(field)
    return found


def _speaks_of_motion(header: Header) -> bool:
    is_named = any(map(_MOTION_WORD.fullmatch, words_of(header.name)))
    return (
        is_named
        or "pos.pm" in ucd_words(header)
        or "proper motion" in header.description.lower()
    )


def _may_be_a_component(header: Header) -> bool:
    if (
        header.info.group
        or is_qualified(header.name)
        or _NO_COMPONENT.search(header.description[:200])
    ):
        return False
    words = set(ucd_words(header)) - {"meta.main"}
    return not any(word.startswith(("stat.", "meta.")) for word in words)


def is_of_a_star(field: Field) -> bool:
    unit = unit_of(field.unit) if field.unit else None
    if unit is None or not unit.is_equivalent(u.rad / u.s):
        return True
    return not any(base in _SHORT_TIMES for base in unit.bases)


def rate_of(key: str, field: Field) -> tuple[Any, bool]:
    """Return a motion's unit, and whether it is yet to be multiplied by cos(Dec)."""
    unit: Any = unit_of(field.unit) if field.unit else u.mas / u.yr
    if unit is not None and (unit.is_equivalent(u.deg) or unit.is_equivalent(u.s)):
        unit /= u.yr
    is_in_time = key == "pmra" and unit is not None and unit.is_equivalent(u.s / u.yr)
    if is_in_time and field.unit not in ("1", "%"):
        return u.Unit(15 * unit * u.arcsec / u.s), "cos" not in field.quoted.lower()
    if unit is None or not unit.is_equivalent(u.deg / u.yr):
        units = ["mas/yr", "s/yr"][: 1 + (key == "pmra")]
        ways = (argument("columns", {key: f"{field.name}:{x}"}) for x in units)
        raise ColumnError(
            f"{shown(field.unit)} is no unit for the column {field.quoted}; give its "
            f"unit, as in {' or '.join(ways)}",
            key,
            [field.name],
        )
    return unit, field.quantity == "pmlon"
