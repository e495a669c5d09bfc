"""Frame attributes.

Attribute names are global to SkyCoord, and which frame's descriptor serves a shared
name differs from one process to the next. So ``equinox``, ``obstime`` and ``location``
convert their input as astropy's own classes do, and only our own names are here.
"""

from typing import Any

import astropy.units as u
from astropy.coordinates import Attribute, TimeAttribute
from astropy.time import Time

from .._astropy.default_dates import DEFAULT_DATE, is_default_date
from .._dates.copies import quiet_to_print, storable, with_all_digits
from .._dates.historical import with_tabulated_delta_t
from .._dates.parsing import TimeLike, read_time
from .._input.quantities import parse_flag, parse_quantity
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

    def convert_input(self, value: Any) -> tuple[u.Quantity, bool]:
        if value is NO_OFFSET:
            return value, False
        angle = parse_quantity(value, u.arcsec, self.name)
        return angle, angle is not value


class FixedEquinoxAttribute(TimeAttribute):
    """A date, or None for axes that follow ``obstime``."""

    def convert_input(self, value: Any) -> tuple[Time | None, bool]:
        time = None if value is None else frame_time(value, self.name)
        return time, time is not value


def frame_time(value: TimeLike, name: str) -> Time:
    """Return dates that files keep whole, leaving the user's own Time untouched."""
    time = read_time(value, name)
    if name == "obstime" and time is not value:
        time = with_tabulated_delta_t(time)
    if is_default_date(time) and time.jd1 == DEFAULT_DATE.jd1:
        # Unlike astropy's defaults, ours is still known after pickling.
        return DEFAULT_DATE
    return quiet_to_print(with_all_digits(storable(time)))


def marked_offset(value: Any, name: str, model_name: str) -> u.Quantity:
    """Return a pole offset whose ``info`` names its model, to ride on any SkyCoord.

    Arrays keep that in copies and files. A single value may lose it.
    """
    offset = parse_quantity(value, u.arcsec, name)
    if owner_of(offset) != model_name:
        offset = offset.astype(float)
        offset.info.meta = {"precession_model": model_name}
    return offset


def owner_of(offset: u.Quantity) -> str | None:
    """Return the model of a `marked_offset`, if that is still known."""
    return (offset.info.meta or {}).get("precession_model")
