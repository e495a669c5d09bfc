"""The candidates: frames, models, and the conventions in which programs differ."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from astropy.coordinates import FK4, FK5, GCRS, ICRS, Galactic

from .._frames.base import DECLARED, Local
from .._frames.names import find_frame
from .._frames.spec import FrameSpec


class Choice(NamedTuple):
    """One departure from what was given. It sets a field of a `Candidate`."""

    field: str
    value: Any
    words: str


_MEAN_OF_J2000 = find_frame("mean").having(equinox="J2000", precession_model="IAU2006")
# By the class of the source.
OTHER_AXES = {
    GCRS: Choice("source", find_frame("EME2000"), "the source taken as EME2000"),
    find_frame("EME2000").cls: Choice(
        "source", find_frame("GCRF"), "the source taken as the GCRF"
    ),
    ICRS: Choice(
        "source", _MEAN_OF_J2000, "the source taken as the mean frame of J2000"
    ),
    FK5: Choice("source", find_frame("ICRS"), "the source taken as the ICRS"),
    _MEAN_OF_J2000.cls: Choice(
        "source", find_frame("ICRS"), "the source taken as the ICRS"
    ),
}
SCALES = tuple(
    Choice("scale", x, f"the date taken as {x.upper()}")
    for x in ("utc", "tt", "tai", "gps", "ut1")
)
UT1_IS_UTC = Choice("ut1_is_utc", True, "UT1 = UTC")
NO_POLAR_MOTION = Choice("no_polar_motion", True, "no polar motion")
OBSERVED_POLE = Choice("observed_pole", True, "the observed pole")
NOT_MOVED = Choice("is_moved", False, "the star not moved")
# Each equinox, for a date in some year.
EQUINOXES = ("J2000", "B1950", "J{year}", "B{year}", "J{year}.5")
# The size of the unit in which the result is read, and what is added to a first angle.
HOURS = Choice("reading", (15.0, 0.0), "the first angle in hours")
DEGREES = Choice("reading", (1.0, 0.0), "the first angle in degrees")
FROM_THE_SOUTH = Choice("reading", (1.0, 180.0), "azimuth from the south")
METRES = Choice("reading", (0.001, 0.0), "the result in metres")
KILOMETRES = Choice("reading", (1.0, 0.0), "the result in km")


@dataclass(frozen=True)
class Candidate:
    target: FrameSpec
    # None if neither frame takes one.
    model: str | None = None
    is_topocentric: bool = False
    choices: tuple[Choice, ...] = ()

    @property
    def model_in_effect(self) -> str | None:
        return dict(self.target.attributes).get("precession_model", self.model)

    def chosen(self, field: str) -> Any:
        return next((x.value for x in self.choices if x.field == field), None)

    def having(self, *choices: Choice | None) -> "Candidate":
        return replace(self, choices=self.choices + tuple(filter(None, choices)))

    def under(self, model: str | None) -> "Candidate":
        return replace(self, model=model)


def equinox_choice(equinox: str) -> Choice:
    return Choice("equinox", equinox, f"the equinox {equinox}")


def frames() -> Iterator[FrameSpec]:
    """Yield the frames to try, with the simplest of any that are alike first."""
    yield from (find_frame(cls.__name__) for cls in (ICRS, GCRS))
    by_origin = {"barycentric": 0, "apparent": 1}
    for cls in sorted(DECLARED, key=lambda x: by_origin.get(DECLARED[x].origin, 2)):
        yield FrameSpec(cls)
    yield from (find_frame(cls.__name__) for cls in (FK5, FK4, Galactic))
    yield find_frame("MJ2000Eq")


def needs_site(entry: FrameSpec) -> bool:
    return issubclass(entry.cls, Local)
