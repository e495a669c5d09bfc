"""The context of a transform, as the rules for warnings see it."""

from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy import coordinates
from astropy.coordinates import (
    BaseCoordinateFrame,
    CartesianRepresentation,
    SkyCoord,
    SkyOffsetFrame,
)
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from .._astrometry.origin import Origin, site_of
from .._astropy.callers import Request
from .._astropy.default_dates import DEFAULT_DATE, is_default_date
from .._dates.copies import days_from_j2000, unbroadcast
from .._frames.base import DeclaredFrame, FrameDefinition, gcrs_observer_of
from .._input.quantities import float64_values
from .planning import plan_route
from .representations import along_route, has_distance, is_direction

# Beyond the geostationary orbit, and short of the Moon.
SATELLITES = 100_000 * u.km
# Beyond every known body of the solar system, and short of any star.
SOLAR_SYSTEM = 1000 * u.au
_ASTROPYS_OF_EARTH = (
    coordinates.AltAz,
    coordinates.CIRS,
    coordinates.GCRS,
    coordinates.GeocentricMeanEcliptic,
    coordinates.GeocentricTrueEcliptic,
    coordinates.HADec,
    coordinates.ITRS,
    coordinates.PrecessedGeocentric,
    coordinates.TEME,
    coordinates.TETE,
)
_ASTROPYS_BARYCENTRIC = (
    coordinates.BarycentricMeanEcliptic,
    coordinates.BarycentricTrueEcliptic,
    coordinates.CustomBarycentricEcliptic,
    coordinates.FK4,
    coordinates.FK4NoETerms,
    coordinates.FK5,
    coordinates.Galactic,
    coordinates.ICRS,
    coordinates.Supergalactic,
)


class End(NamedTuple):
    """The source or the target of a transform."""

    frame_class: type[BaseCoordinateFrame]
    # Holds the attributes in use, and for the source its data.
    frame: BaseCoordinateFrame
    # For astropy's frames, only the origin can be relied on.
    definition: FrameDefinition
    # The frame as the user wrote it, where that is known.
    written: BaseCoordinateFrame | None

    @property
    def name(self) -> str:
        return self.frame_class.__name__

    @property
    def origin(self) -> Origin:
        return self.definition.origin

    @property
    def is_ours(self) -> bool:
        return issubclass(self.frame_class, DeclaredFrame)

    def left_out(self, name: str) -> bool:
        """Return whether the frame has this attribute, and it was not written."""
        if self.written is None or name not in self.frame_class.frame_attributes:
            return False
        return self.written.is_frame_attr_default(name)

    @property
    def site_attributes(self) -> tuple[str, ...]:
        """The attributes that may move the origin from the geocentre, if any."""
        attributes = self.frame_class.frame_attributes
        if "obsgeoloc" in attributes:
            return "obsgeoloc", "obsgeovel"
        is_optional = getattr(attributes.get("location"), "default", None) is not None
        return ("location",) if is_optional else ()

    def has_default_date(self, name: str) -> bool:
        date = getattr(self.frame, name, None)
        # AltAz and HADec have no default, but the frames on the way to them do.
        if date is None or is_default_date(date):
            return True
        # A frame of astropy's, or of an earlier release, may have been pickled.
        return self.left_out(name) and date is getattr(self.written, name)


class TransformContext:
    """An edge's two ends, or the frames of the Earth that astropy links them to."""

    def __init__(
        self,
        coord: BaseCoordinateFrame,
        frame: BaseCoordinateFrame,
        source: FrameDefinition,
        target: FrameDefinition,
        request: Request | None = None,
    ) -> None:
        self.source = End(type(coord), coord, source, written=coord)
        self.target = End(type(frame), frame, target, written=frame)
        self._edge_source = coord.data if coord.has_data else None, source
        self.skycoord: SkyCoord | None = None
        self.merges = False
        # Whether the user's source has its origin at the barycentre.
        self.is_from_barycentre = source.origin.kind == "barycentric"
        if request is None:
            return
        first = request.source
        if isinstance(first, SkyCoord):
            self.skycoord, self.merges, first = first, request.merges, first.frame
        if not (self.source.is_ours or isinstance(first, _ASTROPYS_BARYCENTRIC)):
            self.is_from_barycentre = False
        if _lies_beyond(self.source, type(first)):
            self.source = _astropys_end(type(first), first, first)
        if request.target_class is type(frame):
            self.target = self.target._replace(written=request.written)
        elif _lies_beyond(self.target, request.target_class):
            ends = request.target_class, request.merged, request.written
            self.target = _astropys_end(*ends)

    @property
    def ends(self) -> tuple[End, End]:
        return self.source, self.target

    def skycoord_obstime(self) -> Time | None:
        """Return the obstime that the SkyCoord was given, in its frame or beside it."""
        if self.skycoord is None or self.skycoord.is_frame_attr_default("obstime"):
            return None
        obstime = self.skycoord.obstime
        return None if obstime is None or is_default_date(obstime) else obstime

    def source_date(self) -> Time | None:
        """Return the date at which the source is where it is, if the user gave one."""
        if self.source.origin.obstime is None:
            return self.skycoord_obstime()
        is_default = self.source.has_default_date("obstime")
        return None if is_default else self.source.origin.obstime

    def proper_motion_between(self, start: Time, end: Time) -> float:
        """Return the most arcseconds that a star moves, as seen from the barycentre."""
        data, definition = self._edge_source
        if data is None or not data.differentials:
            return 0.0
        if definition.origin.obstime is not None:
            # An apparent motion has the observer's own in it.
            barycentre = FrameDefinition(Origin())
            route, mask = plan_route(definition, barycentre, True, is_direction(data))
            data = along_route(data, route, mask, False)
        if isinstance(data.differentials["s"], coordinates.RadialDifferential):
            return 0.0
        rates = data.represent_as(
            coordinates.UnitSphericalRepresentation,
            coordinates.UnitSphericalCosLatDifferential,
        ).differentials["s"]
        speed = np.hypot(rates.d_lon_coslat, rates.d_lat).to_value(u.arcsec / u.day)
        days = sum(days_from_j2000(end)) - sum(days_from_j2000(start))
        moved, mask = get_data_and_mask(np.abs(speed * days))
        is_star = ~np.asarray(self.lies_within(SOLAR_SYSTEM)) & np.isfinite(moved)
        is_star &= True if mask is None else ~mask
        return float(np.max(np.where(is_star, moved, 0), initial=0))

    def lies_within(self, distance: u.Quantity) -> Any:
        """Return which positions are at most so far from the source's origin."""
        frame = self.source.frame
        if not (frame.has_data and has_distance(frame.data)):
            return False
        # The norm of x, y and z is slow, and stars are mostly ruled out by x alone.
        is_cartesian = isinstance(frame.data, CartesianRepresentation)
        if is_cartesian and (abs(get_data_and_mask(frame.data.x)[0]) > distance).all():
            return False
        norm, mask = get_data_and_mask(frame.data.without_differentials().norm())
        is_within = float64_values(norm, distance.unit) <= distance.value
        return is_within if mask is None else is_within & ~mask

    def any_within(self, distance: u.Quantity) -> bool:
        return bool(np.any(self.lies_within(distance)))


def _lies_beyond(end: End, frame_class: type) -> bool:
    """Return whether astropy links an edge's end to this frame of the Earth."""
    if end.is_ours or frame_class is end.frame_class:
        return False
    is_offset = issubclass(frame_class, SkyOffsetFrame)
    return issubclass(frame_class, _ASTROPYS_OF_EARTH) and not is_offset


def _astropys_end(
    frame_class: type[BaseCoordinateFrame],
    frame: BaseCoordinateFrame,
    written: BaseCoordinateFrame | None,
) -> End:
    def attribute(name: str) -> Any:
        has_it = name in frame_class.frame_attributes
        return getattr(frame, name, None) if has_it else None

    obstime, location = attribute("obstime"), attribute("location")
    origin = Origin(
        "apparent",
        DEFAULT_DATE if obstime is None else unbroadcast(obstime),
        None if location is None else site_of(location),
        None if attribute("obsgeoloc") is None else gcrs_observer_of(frame),
    )
    return End(frame_class, frame, FrameDefinition(origin), written)
