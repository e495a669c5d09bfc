"""What the four frames share: checked construction, and their groups of attributes."""

from copy import copy as shallow_copy
from typing import Any, Self, cast

import astropy.units as u
from astropy.coordinates import (
    Angle,
    BaseRADecFrame,
    BaseRepresentation,
    EarthLocation,
    EarthLocationAttribute,
    SkyOffsetFrame,
    TimeAttribute,
    frame_transform_graph,
)
from astropy.time import Time

from .._models.model import Model
from .._quantities import common_shape
from .._registry import DEFAULT_MODEL, get_model
from ..earth._pole import given_offsets
from . import sky_offsets
from .attributes import (
    FOLLOW_OBSTIME,
    NO_OFFSET,
    AngleAttribute,
    FixedEquinoxAttribute,
    FlagAttribute,
    ModelAttribute,
    frame_time,
)
from .observers import same_observer
from .radial_only import drop_void_proper_motion

_J2000 = Time("J2000", scale="tt")
_GEOCENTRE = EarthLocation(0 * u.km, 0 * u.km, 0 * u.km)
_OFFSETS = ("pole_dpsi", "pole_deps")


class OfDate(BaseRADecFrame):
    """An equator and equinox of some date, under some model."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        if issubclass(cls, SkyOffsetFrame):
            sky_offsets.align_transforms(cast(type, cls))
        return super().__new__(cls)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if isinstance(self, SkyOffsetFrame):
            kwargs = sky_offsets.origin_attributes(type(self), kwargs) | kwargs
        self._prepare(kwargs)
        try:
            super().__init__(*args, **kwargs)
        except ValueError:
            # astropy does not say which of the shapes disagree.
            given = {f"argument {i + 1}": arg for i, arg in enumerate(args)} | kwargs
            shapes = {key: getattr(value, "shape", ()) for key, value in given.items()}
            common_shape(
                **{key: x for key, x in shapes.items() if isinstance(x, tuple)}
            )
            raise

    def _prepare(self, kwargs: dict[str, Any]) -> None:
        """Check the attributes, and put them in the form that is stored."""
        drop_void_proper_motion(kwargs)
        if kwargs.get("fixed_equinox") is FOLLOW_OBSTIME:
            kwargs["fixed_equinox"] = None
        for name in ("equinox", "obstime", "fixed_equinox"):
            if kwargs.get(name) is not None:
                kwargs[name] = frame_time(kwargs[name], name)

    def __getattr__(self, name: str) -> Any:
        # Each transform asks for other frames' attributes, and for the shape before
        # there is one. astropy is slow to find that these are not components either.
        if name == "shape" or name in frame_transform_graph.frame_attributes:
            raise AttributeError(
                f"{type(self).__name__!r} object has no attribute {name!r}"
            )
        return super().__getattr__(name)

    def _holding(self, data: BaseRepresentation) -> Self:
        """Do as `realize_frame`, without checking scalar attributes all over again."""
        if self.shape or self.has_data:
            return self.realize_frame(data)
        new = shallow_copy(self)
        new.__dict__.pop("cache", None)
        new._representation = dict(self._representation)
        new._data, new._shape = data, data.shape
        return new

    def _replicate(self, data: Any, copy: bool = False, **kwargs: Any) -> Self:
        if copy:
            # astropy would call .copy() on these.
            for name in self.frame_attributes:
                value = getattr(self, name)
                if not (hasattr(value, "copy") or self.is_frame_attr_default(name)):
                    kwargs.setdefault(name, value)
        return super()._replicate(data, copy=copy, **kwargs)


class Barycentric(OfDate):
    """The ICRS, rotated."""

    equinox = TimeAttribute(default=_J2000, doc="The date of the equator and equinox")
    precession_model = ModelAttribute(default=DEFAULT_MODEL, doc="The model's name")


class Geocentric(OfDate):
    """The GCRS, rotated."""

    obstime = TimeAttribute(default=_J2000, doc="The time of observation")
    location = EarthLocationAttribute(default=_GEOCENTRE, doc="The observer's site")
    fixed_equinox = FixedEquinoxAttribute(doc="The date at which the axes are frozen")
    precession_model = ModelAttribute(default=DEFAULT_MODEL, doc="The model's name")

    def _prepare(self, kwargs: dict[str, Any]) -> None:
        location = kwargs.get("location")
        if not (
            location is None
            or isinstance(location, EarthLocation)
            or hasattr(location, "transform_to")
        ):
            raise ValueError(f"location must be an EarthLocation, not {location!r}")
        super()._prepare(kwargs)

    def separation(self, other: Any, *, origin_mismatch: str = "warn") -> Angle:
        """Return the angle to ``other``, as for any astropy frame.

        Frames of one time and observer differ by a pure rotation, so between them
        there is no origin mismatch to report.
        """
        if same_observer(self, getattr(other, "frame", other)):
            origin_mismatch = "ignore"
        return super().separation(other, origin_mismatch=origin_mismatch)


class Nutated(OfDate):
    """The true equator, which may be corrected to the observed one."""

    observed_pole = FlagAttribute(default=False, doc="Whether to use the IERS's pole")
    pole_dpsi = AngleAttribute(default=NO_OFFSET, doc="An offset to add to Δψ")
    pole_deps = AngleAttribute(default=NO_OFFSET, doc="An offset to add to Δε")

    def _prepare(self, kwargs: dict[str, Any]) -> None:
        super()._prepare(kwargs)
        if isinstance(model := kwargs.get("precession_model"), str | Model):
            get_model(model)._require_nutation()
        dpsi, deps = (kwargs.get(name, NO_OFFSET) for name in _OFFSETS)
        # Choosing one kind of offset rules out the other, which SkyCoord would
        # otherwise merge in from the source.
        if dpsi is not NO_OFFSET or deps is not NO_OFFSET:
            given_offsets(kwargs.setdefault("observed_pole", False), dpsi, deps)
        if kwargs.get("observed_pole") is True:
            for name in _OFFSETS:
                kwargs.setdefault(name, NO_OFFSET)
