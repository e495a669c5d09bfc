"""A source and another program's result for it, and what a candidate would give."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, BaseRepresentation, EarthLocation
from astropy.time import Time
from astropy.utils import iers

from .._dates.formats import read_as
from .._dates.scales import in_scale
from .._frames.angles import angles_of
from .._frames.ends import Ends, build_frames, needs_date
from .._frames.request import Request
from .._frames.spec import FrameSpec
from .._input.wording import unheard
from .._numerics.constants import Array
from .._transforms.conversion import Converted, convert
from .._transforms.star_motion import Motion, julian_years
from ..earth import simplified_eop
from .conventions import Candidate, needs_site
from .digits import Numbers

MICROARCSEC = u.uas.to(u.rad)
# Two right programs differ by so much. Some bend a star's light round the planets too.
_AGREEMENT_OF_STATES, _AGREEMENT_OF_DIRECTIONS = 10 * MICROARCSEC, 50 * MICROARCSEC


@dataclass(frozen=True)
class Problem:
    """Flat arrays with one element for each point."""

    source: FrameSpec
    data: BaseRepresentation
    motion: Motion
    # The length of a state, and None for a direction.
    unit: u.UnitBase | None
    # The rounding of the source, in radians.
    rounding: Array
    # As they read, in ``scale``. GPS time reads as TAI here.
    dates: Time | None
    scale: str
    location: EarthLocation | None
    got: Numbers
    tolerance: u.Quantity | None = None
    # Of the source, as it was given.
    shape: tuple[int, ...] = (-1,)
    _dates_read: dict[str, Time] = field(default_factory=dict)
    _tables: dict[Any, iers.IERS] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.got.values.shape[1]

    @property
    def has_lengths(self) -> bool:
        return len(self.got.values) == 3

    @property
    def years(self) -> Array:
        """The dates as Julian years, and empty if there are none."""
        return np.zeros(0) if self.dates is None else julian_years(self.dates)

    def at(self, rows: np.ndarray) -> "Problem":
        def cut(value: Any) -> Any:
            return value[rows] if np.shape(value) == (self.size,) else value

        return replace(
            self,
            source=self.source.at(rows, self.size),
            data=self.data[rows],
            motion=Motion(*map(cut, self.motion)),
            rounding=self.rounding[rows],
            dates=cut(self.dates),
            location=cut(self.location),
            got=self.got.at(rows),
        )

    def dates_as(self, scale: str | None) -> Time | None:
        """Return the instants that the dates are if they are read in a scale."""
        scale = scale or self.scale
        if self.dates is None or scale == self.dates.scale:
            return self.dates
        return read_as(self.dates, scale)

    def ends_of(self, candidate: Candidate) -> Ends:
        target, equinox = candidate.target, candidate.chosen("equinox")
        if equinox is not None and "fixed_equinox" not in target.cls.frame_attributes:
            target = target.having(
                equinox=Request(dates_read=self._dates_read).read_date(
                    equinox, "equinox"
                )
            )
        return Ends(candidate.chosen("source") or self.source, target, "")

    def frames_of(self, candidate: Candidate) -> tuple[BaseCoordinateFrame, ...]:
        request = self.request_of(candidate, self.dates_as(candidate.chosen("scale")))
        with unheard():
            return build_frames(
                request,
                self.ends_of(candidate),
                self.motion_of(candidate).pmra is not None,
            )

    def motion_of(self, candidate: Candidate) -> Motion:
        is_still = candidate.chosen("is_moved") is False
        return Motion() if is_still else self.motion

    def request_of(self, candidate: Candidate, dates: Time | None) -> Request:
        ends, equinox = self.ends_of(candidate), candidate.chosen("equinox")
        attributes = (
            {"observed_pole": True} if candidate.chosen("observed_pole") else {}
        )
        request = Request(
            precession_model=candidate.model,
            attributes=attributes,
            dates_read=self._dates_read,
            unit=self.unit and str(self.unit),
        )
        if equinox is not None and "fixed_equinox" in ends.target.cls.frame_attributes:
            request = replace(request, fixed_equinox=equinox)
        if candidate.is_topocentric or needs_site(ends.target):
            request = replace(request, location=self.location)
        elif needs_site(ends.source) and "location" not in dict(ends.source.attributes):
            request = replace(request, from_location=self.location)
        is_dated = (
            needs_date(request, ends) or self.motion_of(candidate).pmra is not None
        )
        return replace(request, obstime=dates) if is_dated else request

    def converted(self, candidate: Candidate, dates: Time | None = None) -> Converted:
        """Run the ordinary transform, by default at the candidate's own dates."""
        ends = self.ends_of(candidate)
        with self.earth_orientation(candidate):
            dates = self.dates_as(candidate.chosen("scale")) if dates is None else dates
            return convert(
                self.request_of(candidate, dates),
                ends,
                self.data,
                self.motion_of(candidate),
            )

    @contextmanager
    def earth_orientation(self, candidate: Candidate) -> Iterator[None]:
        key = tuple(
            bool(candidate.chosen(x)) for x in ("ut1_is_utc", "no_polar_motion")
        )
        if not any(key):
            yield
            return
        if key not in self._tables:
            self._tables[key] = simplified_eop(
                ut1_is_utc=key[0], no_polar_motion=key[1]
            )
        with iers.earth_orientation_table.set(self._tables[key]):
            yield

    def vectors(self, candidate: Candidate, dates: Time | None = None) -> Array:
        """Return positions in km, or unit vectors, with a row for each point."""
        xyz = (
            self.converted(candidate, dates)
            .coord.data.without_differentials()
            .to_cartesian()
            .xyz
        )
        if self.has_lengths:
            return xyz.to_value(u.km).T
        return (xyz.value / np.linalg.norm(xyz.value, axis=0)).T

    def usual_reading(self, target: FrameSpec) -> tuple[float, float]:
        if self.has_lengths:
            return (self.got.unit or self.unit).to(u.km), 0.0  # type: ignore[union-attr]
        is_in_hours = (angles_of(target.cls).quantities or ("",))[0] in ("ra", "ha")
        return 15.0 if is_in_hours and self.got.is_sexagesimal else 1.0, 0.0

    def goal(self, candidate: Candidate) -> tuple[Array, Array]:
        """Return the result as `vectors` would give it, and each point's tolerance."""
        size, turn = candidate.chosen("reading") or self.usual_reading(candidate.target)
        values, steps = self.got.values, self.got.steps / 2
        if self.has_lengths:
            vectors, rounding = size * values.T, size * np.linalg.norm(steps, axis=0)
            radii, agreement = np.linalg.norm(vectors, axis=1), _AGREEMENT_OF_STATES
        else:
            lon, lat = np.radians([size * values[0] + turn, values[1]])
            vectors = np.transpose(
                [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
            )
            rounding = np.radians(np.hypot(size * steps[0] * np.cos(lat), steps[1]))
            radii, agreement = np.ones(self.size), _AGREEMENT_OF_DIRECTIONS
        if self.tolerance is None:
            return vectors, rounding + radii * (self.rounding + agreement)
        if self.tolerance.unit.is_equivalent(u.rad):
            return vectors, radii * self.tolerance.to_value(u.rad)
        if self.has_lengths:
            return vectors, np.full(self.size, self.tolerance.to_value(u.km))
        return vectors, (self.tolerance / self.data.norm()).to_value(u.one)

    def in_scales(self, scales: Sequence[str | None]) -> tuple["Problem", Time | None]:
        """Return the points once for each scale, so that one transform serves."""
        dates = [self.dates_as(scale) for scale in scales]
        if not dates[1:]:
            return self, dates[0]
        tt = [in_scale(x, "tt") for x in dates]
        jd1, jd2 = (
            np.concatenate([getattr(x, part) for x in tt]) for part in ("jd1", "jd2")
        )
        return self.at(np.tile(np.arange(self.size), len(scales))), Time(
            jd1, jd2, format="jd", scale="tt"
        )
