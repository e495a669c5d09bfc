"""All that a user asks of a transform, whether in Python or by the command."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import astropy.units as u
from astropy.coordinates import BaseCoordinateFrame, EarthLocation, SkyCoord
from astropy.time import Time

from .._dates.parsing import TimeLike, parse_time, read_time
from .._input.wording import argument, no_effect
from .._numerics.constants import Array
from .spec import DATE_NAMES, ColumnReference, FrameSpec, at


class ColumnChoice(NamedTuple):
    """The column that a user names for a key, and its unit. Either may be empty."""

    # A name, a number from 1 or a range of numbers. None leaves the key without one.
    column: str | tuple[str, ...] | None = ""
    unit: str = ""


@dataclass(frozen=True)
class Request:
    """Frames are names, classes or frames. Dates are as they were given."""

    frame: Any = None
    to: Any = None
    # Of both frames, or of the one that takes it.
    obstime: TimeLike = None
    precession_model: Any = None
    location: EarthLocation | None = None
    fixed_equinox: TimeLike = None
    attributes: Mapping[str, Any] = field(default_factory=dict)
    # Of the target.
    equinox: TimeLike = None
    # Where the source differs.
    from_obstime: TimeLike = None
    from_model: Any = None
    from_location: EarthLocation | None = None
    from_equinox: TimeLike = None
    # Of dates that name none, and TT − UT1 in seconds.
    scale: str | None = None
    delta_t: Array | None = None
    # Of every star.
    proper_motion: u.Quantity | None = None
    parallax: u.Quantity | None = None
    radial_velocity: u.Quantity | None = None
    epoch: TimeLike = None
    # Of a table, and of its result.
    columns: Mapping[str, ColumnChoice] = field(default_factory=dict)
    unit: str | None = None
    sexagesimal: bool = False
    with_motion: bool = False
    # Whether the positions are wanted as they are, with no transform.
    is_source_alone: bool = False
    # Each text is read once, so that "now" is one instant.
    dates_read: dict[str, Time] = field(default_factory=dict, compare=False)
    # How many targets share these arguments, and which of them ignore each.
    targets: int = 1
    idle: dict[str, set[str]] = field(default_factory=dict, compare=False)

    def refuse_idle(self, name: str, cause: str) -> None:
        """Raise for an argument that has no effect on any of the targets."""
        self.idle.setdefault(name, set()).add(str(self.to))
        if len(self.idle[name]) >= self.targets:
            raise no_effect(name, cause)

    def date(self, name: str) -> Time:
        """Return the date that a field holds."""
        return self.read_date(getattr(self, name), argument(name).rstrip("="))

    def read_date(self, date: TimeLike, name: str) -> Time:
        if isinstance(date, Time | ColumnReference):
            return date
        if not isinstance(date, str):
            return read_time(date, name, self.scale, self.delta_t)
        if date not in self.dates_read:
            self.dates_read[date] = read_time(date, name, self.scale, self.delta_t)
        return self.dates_read[date]

    def with_delta_t(self, date: Time) -> Time:
        if self.delta_t is None:
            return date
        return parse_time(date, delta_t=self.delta_t * u.s)

    def with_dates_of_its_own(self, frame: FrameSpec) -> FrameSpec:
        """Return a frame that needs nothing of this request to be read again."""
        dates = {
            name: self.with_delta_t(date)
            for name, date in frame.attributes.items()
            if name in DATE_NAMES and isinstance(date, Time)
            if name == "obstime" or date.scale != "tt"
        }
        return frame.having(**dates).in_full()

    def at(self, rows: Any, size: int) -> "Request":
        """Return the request for some of a table's rows."""
        ends = {"frame": self.frame, "to": self.to}
        for name, frame in ends.items():
            if isinstance(frame, SkyCoord | BaseCoordinateFrame):
                frame = FrameSpec.of(getattr(frame, "frame", frame))
            ends[name] = frame.at(rows, size) if isinstance(frame, FrameSpec) else frame
        return replace(
            self,
            **ends,
            obstime=at(self.obstime, rows, size),
            location=at(self.location, rows, size),
            attributes={k: at(x, rows, size) for k, x in self.attributes.items()},
        )
