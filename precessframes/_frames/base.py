"""The parts from which a frame is declared: an origin, axes, and their attributes."""

from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import astropy.units as u
from astropy.coordinates import (
    CIRS,
    GCRS,
    ICRS,
    ITRS,
    TEME,
    TETE,
    AltAz,
    Angle,
    BaseCoordinateFrame,
    EarthLocation,
    EarthLocationAttribute,
    GeocentricMeanEcliptic,
    GeocentricTrueEcliptic,
    HADec,
    PrecessedGeocentric,
    SkyOffsetFrame,
    TimeAttribute,
    frame_transform_graph,
)
from astropy.time import Time

from .._astrometry.origin import BARYCENTRE, Kind, Origin, site_of
from .._astropy.default_dates import DEFAULT_DATE
from .._astropy.frames import PluginFrame, restore_keywords
from .._astropy.geocentre import make_site_optional
from .._dates.copies import unbroadcast
from .._input.quantities import common_shape, float64_values, parse_flag
from .._models.model import Model
from .._numerics.vectors import Vector
from .._orientation import axes as all_axes
from .._orientation.axes import Axes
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
from .documentation import FrameSignature, with_parameters
from .keywords import keyword_advice

GEOCENTRE = EarthLocation(0 * u.km, 0 * u.km, 0 * u.km)
OFFSET_NAMES = ("pole_dpsi", "pole_deps")
POLE_NAMES = ("observed_pole", *OFFSET_NAMES)
OF_THE_MODEL = ("precession_model", *POLE_NAMES)
# astropy's frames of the Earth, by their axes. Each is under the default model.
ASTROPYS_OF_EARTH: dict[type, Axes | None] = {
    GCRS: None,
    PrecessedGeocentric: all_axes.MEAN_EQUATOR,
    TETE: all_axes.TRUE_EQUATOR,
    CIRS: all_axes.INTERMEDIATE,
    GeocentricMeanEcliptic: all_axes.MEAN_ECLIPTIC,
    GeocentricTrueEcliptic: all_axes.TRUE_ECLIPTIC,
    TEME: all_axes.TEME,
    ITRS: all_axes.EARTH_FIXED,
    AltAz: all_axes.HORIZON,
    HADec: all_axes.MERIDIAN,
}


class Declaration(NamedTuple):
    """What a frame class says of itself."""

    axes: Axes
    # What the field calls it.
    names: tuple[str, ...]
    origin: Kind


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
    # The site whose horizon or meridian the axes follow.
    site_of_axes: Vector | None = None
    # Whether the frame is the geocentric one less the site, with no aberration between.
    is_geometric: bool = False
    # Whether the model was chosen, and is not merely the default.
    names_model: bool = False

    @property
    def is_linked(self) -> bool:
        """Whether the axes are the Earth's own, which a model only links to the sky."""
        return self.is_terrestrial or self.axes is all_axes.TEME

    @property
    def is_frozen(self) -> bool:
        """Whether the axes have a date apart from that of the observation."""
        return self.epoch is not None and self.origin.obstime is not None


# Every frame of ours, in the order of declaration.
DECLARED: dict[type["DeclaredFrame"], Declaration] = {}


class DeclaredFrame(PluginFrame):
    """A frame whose class statement gives ``axes``, and whose bases give the origin."""

    _declaration: ClassVar[Declaration]
    _origin_kind: ClassVar[Kind] = "barycentric"
    __signature__ = FrameSignature()

    def __init_subclass__(
        cls, axes: Axes | None = None, names: tuple[str, ...] = (), **kwargs: Any
    ) -> None:
        super().__init_subclass__(**kwargs)
        if axes is not None:
            DECLARED[cls] = cls._declaration = Declaration(
                axes, names, cls._origin_kind
            )
            cls.__doc__ = with_parameters(cls, axes.needs)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs = restore_keywords(self, kwargs)
        self._prepare(kwargs)
        try:
            super().__init__(*args, **kwargs)
        except TypeError as error:
            advice = keyword_advice(self, [x for x in kwargs if repr(x) in str(error)])
            if advice is None:
                raise
            raise TypeError(advice) from None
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
        location = kwargs.get("location")
        is_site = isinstance(location, EarthLocation) or hasattr(
            location, "transform_to"
        )
        if location is not None and not is_site:
            raise ValueError(f"location must be an EarthLocation, not {location!r}")
        model = kwargs.get("precession_model")
        if isinstance(model, str | Model):
            needs = self._declaration.axes.needs
            if needs == "sidereal time":
                sidereal_time_of(get_model(model))
            if needs in ("nutation", "sidereal time"):
                get_model(model)._matrices.require_nutation()

    def _definition(self) -> dict[str, Any]:
        """Return the fields of `FrameDefinition`, to which each base adds its own."""
        return {"axes": self._declaration.axes}


class Modelled(DeclaredFrame):
    """Axes that depend on a model."""

    if TYPE_CHECKING:
        precession_model: str
    else:
        precession_model = ModelAttribute(default=DEFAULT_MODEL, doc="The model's name")

    def _definition(self) -> dict[str, Any]:
        return super()._definition() | {
            "model": get_model(self.precession_model),
            "names_model": not self.is_frame_attr_default("precession_model"),
        }


class _OfEquinox(DeclaredFrame):
    equinox = TimeAttribute(
        default=DEFAULT_DATE, doc="The date of the equator and equinox"
    )

    def _definition(self) -> dict[str, Any]:
        epoch = unbroadcast(self.equinox)
        return super()._definition() | {"epoch": epoch, "origin": BARYCENTRE}


class Barycentric(Modelled, _OfEquinox):
    """The ICRS, rotated."""


class Observed(DeclaredFrame):
    """An origin that moves, at a time of observation: by default the geocentre."""

    _origin_kind: ClassVar[Kind] = "apparent"
    obstime = TimeAttribute(default=DEFAULT_DATE, doc="The time of observation")

    def _definition(self) -> dict[str, Any]:
        origin = Origin(self._origin_kind, unbroadcast(self.obstime), self._site())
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


class Sited(Observed):
    """The GCRS of the geocentre or of a site, rotated."""

    location = EarthLocationAttribute(default=GEOCENTRE, doc="The observer's site")

    def _site(self) -> Vector | None:
        return None if self.location is GEOCENTRE else site_of(self.location)


make_site_optional(Sited)


class _Freezable(DeclaredFrame):
    fixed_equinox = FixedEquinoxAttribute(doc="The date at which the axes are frozen")

    def _definition(self) -> dict[str, Any]:
        if (epoch := self.fixed_equinox) is None:
            return super()._definition()
        return super()._definition() | {"epoch": unbroadcast(epoch)}


class Geocentric(Modelled, _Freezable, Sited):
    """The GCRS, rotated to axes of ``obstime`` or of a fixed date."""


class Astrometric(Geocentric):
    """The same origins and axes, without aberration or light deflection."""

    _origin_kind = "astrometric"


class Heliocentric(Modelled, _Freezable, Observed):
    """The Sun's centre, with axes of ``obstime`` or of a fixed date."""

    _origin_kind = "heliocentric"


class Terrestrial(Modelled, Observed):
    """The geocentre, with axes that rotate with the Earth."""

    def _definition(self) -> dict[str, Any]:
        return super()._definition() | {"is_terrestrial": True}


class Local(Terrestrial):
    """A site, with axes that follow its horizon or its meridian."""

    location = EarthLocationAttribute(default=None, doc="The observer's site")

    def _site(self) -> Vector:
        return _needed_site(self)

    def _definition(self) -> dict[str, Any]:
        fields = super()._definition()
        return fields | {"site_of_axes": fields["origin"].site}


def _needed_site(frame: BaseCoordinateFrame) -> Vector:
    site = None if frame.location is None else site_of(frame.location)
    if site is None:
        raise ValueError(
            f"{type(frame).__name__} needs a site: give an EarthLocation other "
            "than the geocentre as location="
        )
    return site


class Geometric(Local):
    """A site, from which positions are those from the geocentre less its own."""

    def _definition(self) -> dict[str, Any]:
        return super()._definition() | {"is_geometric": True}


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
    """Return the definition of a frame at either end of one of our edges."""
    if isinstance(frame, DeclaredFrame):
        return FrameDefinition(**frame._definition())
    if isinstance(frame, ICRS):
        return FrameDefinition(BARYCENTRE)
    axes = next(x for cls, x in ASTROPYS_OF_EARTH.items() if isinstance(frame, cls))
    own = frame.frame_attributes
    obstime = DEFAULT_DATE if frame.obstime is None else unbroadcast(frame.obstime)
    origin = Origin("apparent", obstime)
    if isinstance(frame, AltAz | HADec):
        site = _needed_site(frame)
        origin = origin._replace(site=site)
        return FrameDefinition(origin, axes, is_terrestrial=True, site_of_axes=site)
    if "location" in own:
        origin = origin._replace(site=site_of(frame.location))
    if "obsgeoloc" in own:
        origin = origin._replace(gcrs_observer=gcrs_observer_of(frame))
    if isinstance(frame, ITRS | TEME):
        return FrameDefinition(origin, axes, is_terrestrial=isinstance(frame, ITRS))
    epoch = unbroadcast(frame.equinox) if "equinox" in own else None
    return FrameDefinition(origin, axes, epoch=epoch, names_model=axes is not None)


def gcrs_observer_of(frame: GCRS) -> tuple[Vector, Vector] | None:
    """Return ``obsgeoloc`` and ``obsgeovel`` in SI units, or None for zeros."""
    place, speed = frame.obsgeoloc, frame.obsgeovel
    if not any(getattr(x, axis).value.any() for x in (place, speed) for axis in "xyz"):
        return None
    x, y, z = float64_values(place.xyz, u.m)
    vx, vy, vz = float64_values(speed.xyz, u.m / u.s)
    return (x, y, z), (vx, vy, vz)


def is_linked(cls: type) -> bool:
    """Return whether a frame of ours is `FrameDefinition.is_linked`."""
    return issubclass(cls, Terrestrial) or (
        cls in DECLARED and DECLARED[cls].axes is all_axes.TEME
    )


def borrowed_attributes(
    frame: BaseCoordinateFrame, other: BaseCoordinateFrame
) -> dict[str, Any]:
    """Return the model and the pole that a frame of the Earth takes from the other end.

    TEME and the terrestrial axes are the same under every model. So the link that made
    the other end's numbers is the one that undoes them.
    """
    if not isinstance(other, Modelled) or _names(
        frame, "precession_model", *OFFSET_NAMES
    ):
        return {}
    if get_model(other.precession_model).sidereal_time is None:
        return {}
    names = ["precession_model"]
    if not _names(frame, "observed_pole"):
        names += POLE_NAMES
    return {name: getattr(other, name) for name in names if _names(other, name)}


def _names(frame: BaseCoordinateFrame, *attributes: str) -> bool:
    own = frame.frame_attributes
    return any(x in own and not frame.is_frame_attr_default(x) for x in attributes)


def rotates_with_the_earth(cls: type[BaseCoordinateFrame]) -> bool:
    return issubclass(cls, Terrestrial) or cls.name == "itrs"
