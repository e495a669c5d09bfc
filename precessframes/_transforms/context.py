"""The two ends of a transform, and what the user wrote of each."""

from collections.abc import Iterable
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    ICRS,
    BaseCoordinateFrame,
    BaseRepresentation,
    CartesianRepresentation,
    SkyCoord,
)
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from .._astrometry.origin import Origin
from .._astrometry.route import SOLAR_SYSTEM
from .._astropy.callers import Request
from .._astropy.default_dates import is_default_date
from .._frames.base import DeclaredFrame, FrameDefinition, definition_of
from .._input.quantities import float64_values
from .._numerics.blocks import LONG, cuts
from .representations import has_distance
from .star_motion import FK4_FRAMES

# Metres. Beyond the geostationary orbit, and short of the Moon.
SATELLITES = 1e8


class End:
    """The source or the target."""

    def __init__(
        self, frame: BaseCoordinateFrame, written: BaseCoordinateFrame
    ) -> None:
        # One has the attributes in use, and the other those that the user wrote.
        self.frame, self.written = frame, written
        self.name = type(frame).__name__
        self.is_ours = isinstance(frame, DeclaredFrame)
        self._definition: FrameDefinition | None = None

    @property
    def definition(self) -> FrameDefinition:
        if self._definition is None:
            is_fk4 = isinstance(self.frame, FK4_FRAMES)
            self._definition = definition_of(ICRS() if is_fk4 else self.frame)
        return self._definition

    @property
    def origin(self) -> Origin:
        return self.definition.origin

    def change(self, **attributes: Any) -> None:
        self.frame = self.frame.replicate_without_data(**attributes)
        self._definition = None

    def rebuild(self, attributes: dict[str, Any]) -> None:
        """Leave every other attribute to its default."""
        self.frame, self._definition = type(self.frame)(**attributes), None

    def redefine(self, **fields: Any) -> None:
        """Change what the frame has no attribute for."""
        self._definition = self.definition._replace(**fields)

    def has(self, name: str) -> bool:
        return name in self.frame.frame_attributes

    def left_out(self, name: str) -> bool:
        """Return whether the frame has this attribute, and it was not written."""
        return self.has(name) and self.written.is_frame_attr_default(name)

    @property
    def site_attributes(self) -> tuple[str, ...]:
        """The attributes that may move the origin from the geocentre, if any."""
        attributes = self.frame.frame_attributes
        if "obsgeoloc" in attributes:
            return "obsgeoloc", "obsgeovel"
        is_optional = getattr(attributes.get("location"), "default", None) is not None
        return ("location",) if is_optional else ()

    def given_date(self, name: str = "obstime") -> Time | None:
        """Return one of the frame's dates, unless it is only a default."""
        return given_date(self.frame, self.written, name) if self.has(name) else None


def given_date(frame: Any, written: BaseCoordinateFrame, name: str) -> Time | None:
    date = getattr(frame, name, None)
    if date is None or is_default_date(date):
        return None
    # A frame of astropy's, or of an earlier release, may have been pickled.
    is_default = written.is_frame_attr_default(name) and date is getattr(written, name)
    return None if is_default else date


class TransformContext:
    """An edge's two ends, within the request that it is a part of."""

    def __init__(
        self,
        coord: BaseCoordinateFrame,
        frame: BaseCoordinateFrame,
        request: Request | None = None,
    ) -> None:
        self.request = request
        self.data: BaseRepresentation | None = coord.data if coord.has_data else None
        self.source, self.target = End(coord, coord), End(frame, frame)
        self.skycoord: SkyCoord | None = None
        # The user's source, which astropy may have taken some steps from.
        self.first = coord
        self.compares = request is not None and request.compares
        self._distances: Any = None
        if request is None:
            return
        self.first = request.source
        if isinstance(request.source, SkyCoord):
            self.skycoord, self.first = request.source, request.source.frame
        if request.target_class is type(frame) and request.written is not None:
            self.target.written = request.written

    @property
    def ends(self) -> tuple[End, End]:
        return self.source, self.target

    def inherits(self, name: str) -> bool:
        """Return whether astropy has put the SkyCoord's attribute in the target."""
        if self.request is None or self.skycoord is None or not self.request.merges:
            return False
        if not self.target.left_out(name) or self.skycoord.is_frame_attr_default(name):
            return False
        return getattr(self.skycoord, name) is not None

    def skycoord_obstime(self) -> Time | None:
        """Return the obstime that the SkyCoord was given, in its frame or beside it."""
        if self.skycoord is None or self.skycoord.is_frame_attr_default("obstime"):
            return None
        obstime = self.skycoord.obstime
        return None if obstime is None or is_default_date(obstime) else obstime

    @property
    def distances(self) -> Any:
        """Metres from the source's origin; infinite if masked, or past any body."""
        if self._distances is None:
            self._distances = distances_of(self.data)
        return self._distances

    def any_within(self, metres: float) -> bool:
        return self.any_between(-np.inf, metres)

    def any_between(self, near: float, far: float = np.inf) -> bool:
        """Return whether any distance is over ``near``, and no more than ``far``."""
        data = self.data
        blocks: Iterable[Any]
        if data is None or data.size <= LONG:
            blocks = [self.distances]
        else:
            blocks = (distances_of(cut(data)) for _, cut in cuts(data.shape, LONG))
        return any(np.count_nonzero((x > near) & (x <= far)) for x in blocks)


def distances_of(data: BaseRepresentation | None) -> Any:
    if data is None or not has_distance(data):
        return np.inf
    if isinstance(data, CartesianRepresentation):
        # The norm of x, y and z is slow, and stars are mostly ruled out by x alone.
        x, _ = get_data_and_mask(data.x)
        if (abs(float64_values(x, u.m)) > SOLAR_SYSTEM).all():
            return np.inf
    norm, mask = get_data_and_mask(data.without_differentials().norm())
    metres = float64_values(norm, u.m)
    return metres if mask is None else np.where(mask, np.inf, metres)
