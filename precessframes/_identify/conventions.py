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
    # How rare it is, as the logarithm of the odds against it.
    rarity: float = 1.5
    # What to change, if it is a mistake and no convention.
    remedy: str = ""
    is_fitted: bool = False


class Reading(NamedTuple):
    """How a result's numbers are read: their sizes in degrees or km, and order."""

    size: float
    # What is added to the first angle.
    turn: float = 0.0
    second_size: float = 1.0
    is_swapped: bool = False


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
HOURS = Choice("reading", Reading(15.0), "the first angle in hours")
DEGREES = Choice("reading", Reading(1.0), "the first angle in degrees")
FROM_THE_SOUTH = Choice("reading", Reading(1.0, 180.0), "azimuth from the south")
METRES = Choice("reading", Reading(0.001), "the result in metres")
KILOMETRES = Choice("reading", Reading(1.0), "the result in km")
# The models that people use, with their rarity. Any other is a research model.
COMMON_MODELS = {
    None: 0.0,
    "IAU2006": 0.0,
    "IAU1976": 0.3,
    "IAU2000A": 0.5,
    "IAU2000B": 0.7,
    "IAU1976_ITRS": 1.6,
    "IAU1976_EME2000": 1.7,
}
_RESEARCH_MODEL = 6.0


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

    @property
    def rarity(self) -> float:
        model = COMMON_MODELS.get(self.model_in_effect, _RESEARCH_MODEL)
        # Programs call it the ITRF even when they leave out polar motion.
        model += 1.6 * (self.target.cls.name == "pseudoearthfixed")
        return model + 0.5 * self.is_topocentric + sum(x.rarity for x in self.choices)

    @property
    def mistakes(self) -> list[Choice]:
        return [choice for choice in self.choices if choice.remedy]

    def mended(self) -> "Candidate":
        """Return the transform that was meant."""
        if not self.mistakes:
            return self
        kept = (x for x in self.choices if x.field in ("equinox", "refraction"))
        return replace(self, choices=tuple(kept))

    def chosen(self, field: str) -> Any:
        return next((x.value for x in self.choices if x.field == field), None)

    def having(self, *choices: Choice | None) -> "Candidate":
        return replace(self, choices=self.choices + tuple(filter(None, choices)))

    def without(self, field: str) -> "Candidate":
        return replace(self, choices=tuple(x for x in self.choices if x.field != field))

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
