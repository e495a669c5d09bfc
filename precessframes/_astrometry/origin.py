"""A frame's origin."""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time

from .._input.time_scales import same_instants
from .._numerics.vectors import Vector, scaled


class Origin(NamedTuple):
    """The barycentre, or with ``obstime`` the geocentre or a place near it."""

    obstime: Time | None = None
    # ITRS coordinates, in metres.
    site: Vector | None = None
    # A GCRS's obsgeoloc and obsgeovel, in metres and seconds.
    gcrs_observer: tuple[Vector, Vector] | None = None

    def same_place(self, other: "Origin") -> bool:
        if self.gcrs_observer is not None or other.gcrs_observer is not None:
            return False
        if self.site is None or other.site is None:
            return self.site is other.site
        return all(np.all(a == b) for a, b in zip(self.site, other.site, strict=True))

    def same_time(self, other: "Origin") -> bool:
        if self.obstime is None or other.obstime is None:
            return self.obstime is other.obstime
        return same_instants(self.obstime, other.obstime)

    def coincides(self, other: "Origin") -> bool:
        return self.same_place(other) and self.same_time(other)


BARYCENTRE = Origin()


def site_of(location: EarthLocation) -> Vector | None:
    """Return a site's x, y, z in metres, or None for the geocentre."""
    site, metres = location.value, location.unit.to(u.m)
    if not any(np.count_nonzero(site[axis]) for axis in "xyz"):
        return None
    x, y, z = (np.asarray(site[axis], dtype=float) for axis in "xyz")
    return scaled(metres, (x, y, z))
