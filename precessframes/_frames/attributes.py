"""Frame attributes.

Attribute names are global to SkyCoord, and which frame's descriptor serves a shared
name differs from one process to the next. So ``equinox``, ``obstime`` and ``location``
use astropy's own classes, and only our own names have classes here.
"""

from typing import Any

import astropy.units as u
from astropy.coordinates import Attribute
from astropy.time import Time

from .._astropy.merging import NullableTimeAttribute
from .._astropy.times import storable
from .._input.dates import TimeLike, parse_time
from .._input.quantities import parse_flag, parse_quantity
from .._input.time_scales import with_all_digits
from .._models.model import Model
from .._theories.registry import stored_name

NO_OFFSET = 0 * u.arcsec
NO_OFFSET.flags.writeable = False


class ModelAttribute(Attribute):
    """A model, held as its plain name so that every file format can store it."""

    def convert_input(self, value: Any) -> tuple[str, bool]:
        if not isinstance(value, (str, Model)):
            raise TypeError(f"{self.name} must be a model or its name, not {value!r}")
        name = stored_name(value)
        return name, name is not value


class FlagAttribute(Attribute):
    """True or False."""

    def convert_input(self, value: Any) -> tuple[bool, bool]:
        flag = parse_flag(value, self.name)
        return flag, flag is not value


class AngleAttribute(Attribute):
    """An angle, or one for each date."""

    def __get__(self, instance: Any, frame_cls: type | None = None) -> Any:
        if getattr(instance, "_" + self.name, None) is NO_OFFSET:
            return NO_OFFSET
        return super().__get__(instance, frame_cls)

    def convert_input(self, value: Any) -> tuple[u.Quantity, bool]:
        angle = parse_quantity(value, u.arcsec, self.name)
        return angle, angle is not value


class FixedEquinoxAttribute(NullableTimeAttribute):
    """A date, or None for axes that follow ``obstime``."""

    def convert_input(self, value: Any) -> tuple[Time | None, bool]:
        time = None if value is None else frame_time(value, self.name)
        return time, time is not value


def frame_time(value: TimeLike, name: str) -> Time:
    """Return dates that files keep whole, leaving the user's own Time untouched."""
    return with_all_digits(storable(parse_time(value, name)))


def marked_offset(value: Any, name: str, model_name: str) -> u.Quantity:
    """Return a pole offset that remembers its model, on whichever SkyCoord it rides."""
    offset = parse_quantity(value, u.arcsec, name)
    if owner_of(offset) != model_name:
        offset = offset.view()
        offset.info.meta = {"precession_model": model_name}
    return offset


def owner_of(offset: u.Quantity) -> str | None:
    """Return the model of a `marked_offset`."""
    return (offset.info.meta or {}).get("precession_model")
