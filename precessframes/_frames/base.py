"""The parts from which a frame is declared: an origin, axes, and their attributes."""

from typing import Any, ClassVar, NamedTuple

import astropy.units as u
from astropy.coordinates import (
    GCRS,
    ICRS,
    ITRS,
    Angle,
    BaseCoordinateFrame,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    EarthLocationAttribute,
    SkyOffsetFrame,
    TimeAttribute,
    frame_transform_graph,
)
from astropy.time import Time

from .._astrometry.origin import BARYCENTRE, Origin, site_of
from .._astropy.default_dates import DEFAULT_DATE
from .._astropy.frames import PluginFrame, restore_keywords
from .._astropy.times import unbroadcast
from .._input.quantities import common_shape, float64_values, parse_flag
from .._models.model import Model, matrices_of
from .._numerics.vectors import Vector
from .._orientation.axes import EARTH_FIXED, Axes
from .._orientation.dated_model import OWN_POLE, Pole, parse_pole, sidereal_time_of
from .._theories.registry import DEFAULT_MODEL, get_model, stored_name
from .attributes import (
    NO_OFFSET,
    AngleAttribute,
    FixedEquinoxAttribute,
    FlagAttribute,
    ModelAttribute,
    frame_time,
    marked_offset,
)

GEOCENTRE = EarthLocation(0 * u.km, 0 * u.km, 0 * u.km)
OFFSET_NAMES = ("pole_dpsi", "pole_deps")


class Declaration(NamedTuple):
    """What a frame class says of itself."""

    axes: Axes
    # What the field calls it.
    names: tuple[str, ...]


class FrameDefinition(NamedTuple):
    """Where a frame is and how it lies, as its attributes decide."""

    origin: Origin
    # None for the axes of the ICRS.
    axes: Axes | None = None
    model: Model = get_model(DEFAULT_MODEL)
    # The date of the axes, unless that is ``obstime``.
    epoch: Time | None = None
    pole: Pole = OWN_POLE
    is_terrestrial: bool = False

    @property
    def is_frozen(self) -> bool:
        """Whether the axes have a date apart from that of the observation."""
        return self.epoch is not None and self.origin.obstime is not None


# Every frame of ours, in the order of declaration.
DECLARED: dict[type["DeclaredFrame"], Declaration] = {}


class DeclaredFrame(PluginFrame):
    """A frame whose class statement gives ``axes``, and whose bases give the origin."""

    _declaration: ClassVar[Declaration]

    def __init_subclass__(
        cls, axes: Axes | None = None, names: tuple[str, ...] = (), **kwargs: Any
    ) -> None:
        super().__init_subclass__(**kwargs)
        if axes is not None:
            DECLARED[cls] = cls._declaration = Declaration(axes, names)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs = restore_keywords(self, kwargs)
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
        for name in ("equinox", "obstime", "fixed_equinox"):
            if name in kwargs and kwargs[name] is not None:
                kwargs[name] = frame_time(kwargs[name], name)
        if isinstance(model := kwargs.get("precession_model"), str | Model):
            needs = self._declaration.axes.needs
            if needs == "sidereal time":
                sidereal_time_of(get_model(model))
            if needs in ("nutation", "sidereal time"):
                matrices_of(get_model(model)).require_nutation()

    def _definition(self) -> dict[str, Any]:
        """Return the fields of `FrameDefinition`, to which each base adds its own."""
        return {"axes": self._declaration.axes}


class Modelled(DeclaredFrame):
    """Axes that depend on a model."""

    precession_model = ModelAttribute(default=DEFAULT_MODEL, doc="The model's name")

    def _definition(self) -> dict[str, Any]:
        return super()._definition() | {"model": get_model(self.precession_model)}


class _OfEquinox(DeclaredFrame):
    equinox = TimeAttribute(
        default=DEFAULT_DATE, doc="The date of the equator and equinox"
    )

    def _definition(self) -> dict[str, Any]:
        epoch = unbroadcast(self.equinox)
        return super()._definition() | {"epoch": epoch, "origin": BARYCENTRE}


class Barycentric(Modelled, _OfEquinox):
    """The ICRS, rotated."""


class NearEarth(DeclaredFrame):
    """The geocentre, at a time of observation."""

    obstime = TimeAttribute(default=DEFAULT_DATE, doc="The time of observation")

    def _definition(self) -> dict[str, Any]:
        origin = Origin(unbroadcast(self.obstime), self._site())
        return super()._definition() | {"origin": origin}

    def _site(self) -> Vector | None:
        return None

    def separation(self, other: Any, *, origin_mismatch: str = "warn") -> Angle:
        """Return the angle to ``other``, as for any astropy frame.

        Frames of one time and observer differ by a pure rotation, so between them
        there is no origin mismatch to report.
        """
        ends = (self, getattr(other, "frame", other))
        if all(map(is_defined, ends)):
            ours, theirs = (definition_of(frame).origin for frame in ends)
            if ours.coincides(theirs):
                origin_mismatch = "ignore"
        return super().separation(other, origin_mismatch=origin_mismatch)


class Sited(NearEarth):
    """The GCRS of the geocentre or of a site, rotated."""

    location = EarthLocationAttribute(default=GEOCENTRE, doc="The observer's site")

    def _prepare(self, kwargs: dict[str, Any]) -> None:
        location = kwargs.get("location")
        if not (
            location is None
            or isinstance(location, EarthLocation)
            or hasattr(location, "transform_to")
        ):
            raise ValueError(f"location must be an EarthLocation, not {location!r}")
        super()._prepare(kwargs)

    def _site(self) -> Vector | None:
        return None if self.location is GEOCENTRE else site_of(self.location)


class _Freezable(DeclaredFrame):
    fixed_equinox = FixedEquinoxAttribute(doc="The date at which the axes are frozen")

    def _definition(self) -> dict[str, Any]:
        if (epoch := self.fixed_equinox) is None:
            return super()._definition()
        return super()._definition() | {"epoch": unbroadcast(epoch)}


class Geocentric(Modelled, _Freezable, Sited):
    """The GCRS, rotated to axes of ``obstime`` or of a fixed date."""


class Terrestrial(Modelled, NearEarth):
    """The geocentre, with axes that turn with the Earth."""

    def _definition(self) -> dict[str, Any]:
        return super()._definition() | {"is_terrestrial": True}


class Nutated(DeclaredFrame):
    """The true equator, which may be corrected to the observed one."""

    observed_pole = FlagAttribute(default=False, doc="Whether to use the IERS's pole")
    pole_dpsi = AngleAttribute(default=NO_OFFSET, doc="An offset to add to Δψ")
    pole_deps = AngleAttribute(default=NO_OFFSET, doc="An offset to add to Δε")

    def _prepare(self, kwargs: dict[str, Any]) -> None:
        super()._prepare(kwargs)
        offsets = {name: kwargs.get(name, NO_OFFSET) for name in OFFSET_NAMES}
        # Choosing one kind of offset rules out the other, which SkyCoord would
        # otherwise merge in from the source.
        if given := [name for name in offsets if offsets[name] is not NO_OFFSET]:
            pole = parse_pole(kwargs.setdefault("observed_pole", False), **offsets)
            model = kwargs.get("precession_model", DEFAULT_MODEL)
            if pole.given and isinstance(model, str | Model):
                for name in given:
                    kwargs[name] = marked_offset(
                        offsets[name], name, stored_name(model)
                    )
        if parse_flag(kwargs.get("observed_pole", False), "observed_pole"):
            for name in OFFSET_NAMES:
                kwargs.setdefault(name, NO_OFFSET)

    def _definition(self) -> dict[str, Any]:
        observed, dpsi, deps = self.observed_pole, self.pole_dpsi, self.pole_deps
        if dpsi is NO_OFFSET and deps is NO_OFFSET:
            return super()._definition() | {"pole": Pole(observed)}
        return super()._definition() | {"pole": parse_pole(observed, dpsi, deps)}


class BaseCartesianFrame(BaseCoordinateFrame):
    """Components as in astropy's ITRS and TEME."""

    default_representation = CartesianRepresentation
    default_differential = CartesianDifferential


def is_defined(frame: Any) -> bool:
    """Return whether `definition_of` gives a frame's origin.

    A user's subclass with transforms of its own may have any origin and axes.
    """
    if not isinstance(frame, DeclaredFrame | ICRS | GCRS | ITRS):
        return False
    if isinstance(frame, SkyOffsetFrame):
        return is_defined(frame.origin)
    cls = type(frame)
    is_known = cls in DECLARED or cls in (ICRS, GCRS, ITRS)
    return is_known or cls not in frame_transform_graph.frame_set


def definition_of(frame: BaseCoordinateFrame) -> FrameDefinition:
    """Return the definition of one of our frames, or of the ICRS, GCRS or ITRS."""
    if isinstance(frame, DeclaredFrame):
        return FrameDefinition(**frame._definition())
    if isinstance(frame, ICRS):
        return FrameDefinition(BARYCENTRE)
    obstime = unbroadcast(frame.obstime)
    if isinstance(frame, GCRS):
        return FrameDefinition(Origin(obstime, gcrs_observer=_gcrs_observer(frame)))
    origin = Origin(obstime, site_of(frame.location))
    return FrameDefinition(origin, EARTH_FIXED, is_terrestrial=True)


def _gcrs_observer(frame: GCRS) -> tuple[Vector, Vector] | None:
    place, speed = frame.obsgeoloc, frame.obsgeovel
    if not any(getattr(x, axis).value.any() for x in (place, speed) for axis in "xyz"):
        return None
    x, y, z = float64_values(place.xyz, u.m)
    vx, vy, vz = float64_values(speed.xyz, u.m / u.s)
    return (x, y, z), (vx, vy, vz)
