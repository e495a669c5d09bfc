"""Whether a column's frame, by its declaration or its name, is the user's."""

from typing import Any

from astropy.coordinates import FK4, FK5, GCRS, ICRS

from .._frames.angles import angles_of
from .._frames.names import frame_in, named_frame
from .._frames.request import Request
from .._frames.spec import FrameSpec, are_equal
from .._input.names import name_key
from ..frames import EME2000, MeanOfDate
from .equinoxes import equinox_name, julian_year
from .fields import Field


class GivenFrame:
    """The source that a request names, or else the ICRS."""

    def __init__(self, request: Request, has_range: bool) -> None:
        self._request, self.is_given = request, request.frame is not None
        given = request.frame if self.is_given else "icrs"
        name = given if isinstance(given, str) else ""
        self.spec = named_frame(given, name_key(name) == "altaz" and has_range)
        self.name, self.cls = name or self.spec.name, self.spec.cls

    def agrees(self, field: Field) -> bool:
        info = field.info
        if not field.is_declared:
            return not field.label or self._has_label(field.label)
        if not self.is_given or self.is_its_files_name(field):
            return True
        if info.frame is None or info.frame.cls is not self.cls:
            return bool(info.label) and self._has_label(info.label)
        declared = info.frame
        if info.is_complete:
            defaults = self.cls.get_frame_attr_defaults()
            names = defaults.keys() - {"obstime", "equinox", *declared.attributes}
            declared = declared.having(**{name: defaults[name] for name in names})
        elif info.frame.origin and self._is_frozen != declared.is_frozen:
            # TOD is the name that an ephemeris may give to frozen axes too.
            return declared.is_frozen
        return declared.agrees_with(self.spec)

    @property
    def _is_frozen(self) -> bool:
        return self.spec.of_epoch or self.spec.is_frozen

    def is_its_files_name(self, field: Field) -> bool:
        """A name such as J2000 has one meaning in an ephemeris."""
        frame = field.info.frame
        if frame is None or not frame.origin or frame_in("ours", self.name):
            return False
        meanings = (frame_in(convention, self.name) for convention in ("ccsds", "stk"))
        return any(x is not None and x.agrees_with(frame) for x in meanings)

    def is_named(self, label: str) -> bool:
        """Return whether a label names this very frame."""
        is_state = "x" in self._request.columns or bool(self._request.unit)
        try:
            named = named_frame(label, is_state)
        except ValueError:
            return False
        if name_key(label) == "altaz":
            return angles_of(self.cls).names[0] == "az"
        says_no_more = named.attributes.keys() <= self.spec.attributes.keys()
        is_alike = says_no_more and named.is_geodetic == self.spec.is_geodetic
        return is_alike and named.agrees_with(self.spec)

    def _has_label(self, label: str) -> bool:
        name = equinox_name(label)
        if name is None or (label.lower() in ("fk4", "fk5") and self.is_named(label)):
            return self.is_named(label)
        if angles_of(self.cls).quantities != ("ra", "dec"):
            # The equinox of a file or a table is that of its right ascensions.
            return True
        if name == "ICRS" or julian_year(name) == 2000:
            if self.cls in (ICRS, GCRS, EME2000):
                return True
            name = "B2000" if name.startswith("B") else "J2000"
        if self.cls not in (MeanOfDate, FK4 if name.startswith("B") else FK5):
            return False
        return are_equal("equinox", self._equinox(), name, loosely=True)

    def _equinox(self) -> Any:
        request = self._request
        dates = [self.spec.attributes.get("equinox"), request.from_equinox]
        if self.cls is MeanOfDate:
            dates[1:] = [request.from_obstime, request.obstime]
        dates.append("B1950" if self.cls is FK4 else "J2000")
        equinox = next(date for date in dates if date is not None)
        return request.read_date(equinox, "the equinox")


def same_system(first: Field, second: Field) -> bool:
    """Return whether two columns have one frame and one epoch, as far as is said."""
    return _system(first) == _system(second)


def _system(field: Field) -> tuple[Any, ...]:
    info = field.info
    if field.is_declared or info.epoch is not None:
        return (
            isinstance(info.frame, FrameSpec) and info.frame.cls,
            info.label,
            info.epoch,
        )
    return None, equinox_name(field.label) or field.label, None
