"""Frame attributes.

Attribute names are global to SkyCoord, and which frame's descriptor serves a shared
name differs from one process to the next. So ``equinox``, ``obstime`` and ``location``
use astropy's own classes, and only our own names have classes here.
"""

import sys
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Attribute, TimeAttribute
from astropy.time import Time

from .._dates import TimeLike, days_from_j2000, parse_time
from .._models.model import Model
from .._numerics.constants import B1850, DAYS_PER_CENTURY, TROPICAL_CENTURY
from .._quantities import parse_quantity
from .._registry import stored_name
from ..earth._pole import parse_flag

# Stands for fixed_equinox=None on its way through SkyCoord.transform_to.
FOLLOW_OBSTIME = object()

NO_OFFSET = 0 * u.arcsec
NO_OFFSET.flags.writeable = False

_CALENDAR_FORMATS = {"iso", "isot", "yday", "fits", "datetime", "datetime64", "ymdhms"}
_EPOCH_FORMATS = {"jyear", "jyear_str", "byear", "byear_str"}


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


class FixedEquinoxAttribute(TimeAttribute):
    """A date, or None for axes that follow ``obstime``."""

    def convert_input(self, value: Any) -> tuple[Time | None, bool]:
        time = None if value is None else frame_time(value, self.name)
        return time, time is not value

    def __get__(self, instance: Any, frame_cls: type | None = None) -> Any:
        if instance is None or getattr(instance, f"_{self.name}", None) is not None:
            return super().__get__(instance, frame_cls)
        # SkyCoord.transform_to takes a destination's None for "not given" and puts
        # the source's value there, even with merge_attributes=False. Frozen axes
        # could then never be left, and catalogue matching would compare two
        # different frames. That one caller gets a stand-in, which frames turn back.
        if sys._getframe(1).f_code.co_qualname == "SkyCoord.transform_to":
            return FOLLOW_OBSTIME
        return None


def frame_time(value: TimeLike, name: str) -> Time:
    """Return dates that files keep whole, leaving the user's own Time untouched."""
    time = parse_time(value, name)
    # ASDF writes dates as text, and ECSV does so for arrays unless told otherwise.
    # A transform builds the frame three times over, so keep the answer.
    known = time.cache["fits_precision"]
    if (style := (time.format, time.precision)) not in known:
        known[style] = time.precision == 9 or _fits_precision(time)
    loses_digits = not known[style]
    if time.shape and (
        time.writeable or time.info.serialize_method["ecsv"] != "jd1_jd2"
    ):
        time = time.copy() if time.writeable else time.replicate()
        methods = time.info.serialize_method
        time.info.serialize_method = methods | {"ecsv": "jd1_jd2"}
        time.writeable = False
    elif loses_digits:
        time = time.replicate()
    if loses_digits:
        time.precision = 9
    return time


def _fits_precision(time: Time) -> bool:
    """Return whether the dates survive being written to ``time.precision`` digits."""
    if time.format not in _CALENDAR_FORMATS | _EPOCH_FORMATS:
        return True
    whole, fraction = days_from_j2000(time)
    if time.format in _CALENDAR_FORMATS:
        written, rounding = fraction * 86400, 1e-9
    else:
        t = (whole + fraction) / DAYS_PER_CENTURY
        t = (t - B1850) / TROPICAL_CENTURY if time.format.startswith("b") else t
        written, rounding = 100 * t, 1e-11
    step = 10.0**-time.precision
    return not np.count_nonzero(
        abs(written - np.rint(written / step) * step) > rounding
    )
