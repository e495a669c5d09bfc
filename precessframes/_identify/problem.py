"""A source and another program's result for it, and what a candidate would give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, BaseRepresentation, EarthLocation
from astropy.time import Time
from astropy.utils import iers

from .._astropy.earth_tables import holding
from .._dates.formats import read_as
from .._dates.scales import in_scale
from .._frames.angles import angles_of
from .._frames.ends import Ends, build_frames, needs_date
from .._frames.refraction import Air
from .._frames.request import Request
from .._frames.spec import FrameSpec
from .._input.wording import unheard
from .._numerics.constants import Array
from .._transforms.conversion import Converted, convert
from .._transforms.star_motion import Motion, julian_years
from ..earth import simplified_eop
from .conventions import Candidate, Choice, Reading, needs_site
from .digits import Numbers

MICROARCSEC = u.uas.to(u.rad)
# Two right programs differ by so much. Some bend a star's light round the planets too.
_AGREEMENT_OF_STATES, _AGREEMENT_OF_DIRECTIONS = 10 * MICROARCSEC, 50 * MICROARCSEC
# Real programs differ by so much, through short series and their own tables of UT1.
OF_AXES, _OF_PLACES = 10_000 * MICROARCSEC, 1_000_000 * MICROARCSEC
# The temperature, the humidity and the wavelength at which a pressure is fitted.
_USUAL_AIR = (10.0, 0.0, 0.55)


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
    # In km/s, with a row for each point, if the source is a state that has them.
    velocities: Array | None = None
    # The rows that the user's table has for these points, from 0.
    rows: np.ndarray | None = None
    # The command's options for Earth-orientation files.
    eop: Mapping[str, Any] = field(default_factory=dict)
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
            velocities=None if self.velocities is None else self.velocities[rows],
            rows=(np.arange(self.size) if self.rows is None else self.rows)[rows],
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
        if pressure := candidate.chosen("refraction"):
            target = replace(target, air=Air(pressure, *_USUAL_AIR))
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
        if dates is None:
            dates = self.dates_as(candidate.chosen("scale"))
        if dates is not None and (seconds := candidate.chosen("clock")):
            dates = dates + seconds * u.s
        with holding(self._table_of(candidate)):
            problem = self._as_mistaken(candidate, dates)
            request, ends = (
                problem.request_of(candidate, dates),
                problem.ends_of(candidate),
            )
            if candidate.chosen("is_inverse"):
                ends = Ends(ends.target, ends.source, "")
            return convert(request, ends, problem.data, problem.motion_of(candidate))

    def _as_mistaken(self, candidate: Candidate, dates: Time | None) -> "Problem":
        problem = self
        for choice in candidate.choices:
            if (
                callable(choice.value)
                and (problem := choice.value(problem, dates)) is None
            ):
                raise ValueError(
                    f"{choice.words} is no mistake that this source allows"
                )
        return problem

    def _table_of(self, candidate: Candidate) -> iers.IERS | None:
        key = tuple(
            bool(candidate.chosen(x)) for x in ("ut1_is_utc", "no_polar_motion")
        )
        if any(key) and key not in self._tables:
            self._tables[key] = simplified_eop(
                ut1_is_utc=key[0], no_polar_motion=key[1]
            )
        return self._tables.get(key)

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

    def usual_reading(self, target: FrameSpec) -> Reading:
        if self.has_lengths:
            return Reading((self.got.unit or self.unit).to(u.km))  # type: ignore[union-attr]
        is_in_hours = (angles_of(target.cls).quantities or ("",))[0] in ("ra", "ha")
        return Reading(15.0 if is_in_hours and self.got.is_sexagesimal else 1.0)

    def goal(self, candidate: Candidate) -> tuple[Array, Array]:
        """Return the result as `vectors` would give it, and each point's tolerance."""
        reading = candidate.chosen("reading") or self.usual_reading(candidate.target)
        size, turn, second_size, is_swapped = reading
        values, steps = self.got.values, self.got.steps / 2
        if is_swapped:
            values, steps = values[::-1], steps[::-1]
        if self.has_lengths:
            vectors, rounding = size * values.T, size * np.linalg.norm(steps, axis=0)
            radii, agreement = np.linalg.norm(vectors, axis=1), _AGREEMENT_OF_STATES
        else:
            lon, lat = np.radians([size * values[0] + turn, second_size * values[1]])
            vectors = np.transpose(
                [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
            )
            rounding = np.radians(
                np.hypot(size * steps[0] * np.cos(lat), second_size * steps[1])
            )
            radii, agreement = np.ones(self.size), _AGREEMENT_OF_DIRECTIONS
        if self.tolerance is None:
            return vectors, rounding + radii * (self.rounding + agreement)
        if self.tolerance.unit.is_equivalent(u.rad):
            return vectors, radii * self.tolerance.to_value(u.rad)
        if self.has_lengths:
            return vectors, np.full(self.size, self.tolerance.to_value(u.km))
        return vectors, (self.tolerance / self.data.norm()).to_value(u.one)

    def allowance(self, candidate: Candidate, vectors: Array) -> Array:
        """Return how far beyond the tolerance a real program may be, at each point."""
        radii = np.linalg.norm(vectors, axis=-1)
        if self.tolerance is not None:
            return 0 * radii
        is_observed = self.source.is_of_earth != candidate.target.is_of_earth
        if self.unit is None and not (
            is_observed
            or candidate.mistakes
            or candidate.is_topocentric
            or needs_site(candidate.target)
        ):
            return radii * OF_AXES
        if self.unit is None:
            # Programs' formulas for refraction differ too.
            return radii * _OF_PLACES * (5 if candidate.chosen("refraction") else 1)
        size = _OF_PLACES if candidate.mistakes else OF_AXES
        lengths = self.data.norm().to_value(u.km)
        if self.has_lengths:
            return size * np.maximum(radii, lengths)
        # A satellite is much nearer to a site than to the geocentre.
        return radii * size * (20 if needs_site(candidate.target) else 1)

    def with_clocks(
        self, clocks: Sequence[Choice | None]
    ) -> tuple["Problem", Time | None]:
        """Return the points once for each clock, so that one transform serves."""
        is_scale = [x is not None and x.field == "scale" for x in clocks]
        pairs = list(zip(clocks, is_scale, strict=True))
        dates = [
            self.dates_as(x.value if x and is_one else None) for x, is_one in pairs
        ]
        days = [x.value / 86400 if x and not is_one else 0 for x, is_one in pairs]
        if not dates[1:]:
            return self, dates[0]
        tt = {id(x): in_scale(x, "tt") for x in {id(x): x for x in dates}.values()}
        jd1 = np.concatenate([tt[id(x)].jd1 for x in dates])
        jd2 = np.concatenate(
            [tt[id(x)].jd2 + day for x, day in zip(dates, days, strict=True)]
        )
        stack = self.at(np.tile(np.arange(self.size), len(clocks)))
        return stack, Time(jd1, jd2, format="jd", scale="tt")
