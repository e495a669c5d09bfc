"""A frame's origin."""

from typing import Literal, NamedTuple, TypeAlias

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time

from .._dates.delta_t import given_ut1_utc
from .._dates.scales import SAME_INSTANT, same_instants
from .._numerics.constants import Number
from .._numerics.vectors import Vector, scaled

Kind: TypeAlias = Literal["barycentric", "heliocentric", "astrometric", "apparent"]


class Origin(NamedTuple):
    """The barycentre, or at ``obstime`` the Sun, the geocentre or a place near that.

    Astrometric and apparent origins are both of the Earth. Only the latter have
    aberration and light deflection.
    """

    kind: Kind = "barycentric"
    obstime: Time | None = None
    # ITRS coordinates, in metres.
    site: Vector | None = None
    # A GCRS's obsgeoloc and obsgeovel, in metres and seconds.
    gcrs_observer: tuple[Vector, Vector] | None = None

    @property
    def is_of_earth(self) -> bool:
        return self.kind in ("astrometric", "apparent")

    @property
    def is_off_centre(self) -> bool:
        return self.site is not None or self.gcrs_observer is not None

    def same_place(self, other: "Origin") -> bool:
        """Return whether the two lie alike against their bodies' centres."""
        ours, theirs = self._offsets(), other._offsets()
        return len(ours) == len(theirs) and all(
            np.all(a == b) for a, b in zip(ours, theirs, strict=True)
        )

    def _offsets(self) -> tuple[Number, ...]:
        if self.gcrs_observer is not None:
            position, velocity = self.gcrs_observer
            return *position, *velocity
        return () if self.site is None else self.site

    def same_time(self, other: "Origin", days: float = SAME_INSTANT) -> bool:
        if self.obstime is None or other.obstime is None:
            return self.obstime is other.obstime
        return same_instants(self.obstime, other.obstime, days)

    def same_ut1(self, other: "Origin") -> bool:
        """Return whether, at one time, the Earth has turned as far for both."""
        if self.obstime is None or other.obstime is None:
            return True
        if (self.obstime.scale == "ut1") != (other.obstime.scale == "ut1"):
            return False
        ours, theirs = given_ut1_utc(self.obstime), given_ut1_utc(other.obstime)
        if ours is None or theirs is None:
            return ours is theirs
        return ours is theirs or bool(np.all(ours == theirs))

    def coincides(self, other: "Origin") -> bool:
        return (
            self.kind == other.kind and self.same_place(other) and self.same_time(other)
        )

    def turns_with(self, other: "Origin") -> bool:
        """Return whether the two coincide, and so do their terrestrial axes."""
        return self.coincides(other) and self.same_ut1(other)


BARYCENTRE = Origin()


def site_of(location: EarthLocation) -> Vector | None:
    """Return a site's x, y, z in metres, or None for the geocentre."""
    site, metres = location.value, location.unit.to(u.m)
    if not any(np.count_nonzero(site[axis]) for axis in "xyz"):
        return None
    x, y, z = (np.asarray(site[axis], dtype=float) for axis in "xyz")
    return scaled(metres, (x, y, z))
