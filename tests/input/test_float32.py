"""Input in float32, as FITS columns give, is computed in float64."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    GCRS,
    CartesianRepresentation,
    CylindricalRepresentation,
    EarthLocation,
    SkyCoord,
    SphericalRepresentation,
)
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf
from precessframes import earth

from helpers import apart, assert_within, gap, under, xyz

T = Time("2020-01-01")
MOON = CartesianRepresentation([3e5, 2e5, 1.3e5] * u.km)


def both_ways(compute):
    """Return the results from float32 numbers and from the same in float64."""
    return [
        compute(lambda *x, kind=kind: np.float32(x).astype(kind).squeeze())
        for kind in (np.float32, np.float64)
    ]


def test_an_observer_in_space():
    def compute(numbers):
        place, speed = numbers(7e6, 1e5, 3) * u.m, numbers(0, 7e3, 1) * u.m / u.s
        moon = SkyCoord(GCRS(MOON, obstime=T, obsgeoloc=place, obsgeovel=speed))
        return xyz(moon.transform_to(pf.GeocentricTrueOfDate(location=None)), u.m)

    assert_within(*both_ways(compute), 1e-6)


def test_a_site():
    def compute(numbers):
        site = EarthLocation.from_geocentric(
            *(numbers(1946.1, -5467.3, -2642.7) * u.km)
        )
        return xyz(
            GCRS(MOON, obstime=T).transform_to(pf.EME2000(obstime=T, location=site))
        )

    assert_within(*both_ways(compute), 1e-9)


@pytest.mark.parametrize("kind", ["cylindrical", "spherical", "direction"])
def test_representations_that_astropy_converts(kind):
    def compute(numbers):
        a, b, c = numbers(0.7, 0.2, 42164.1)
        data = {
            "cylindrical": CylindricalRepresentation(c * u.km, a * u.rad, c * u.km),
            "spherical": SphericalRepresentation(a * u.deg, b * u.deg, c * u.km),
            "direction": CartesianRepresentation(numbers(0.1, 0.7, 0.2)),
        }[kind]
        if kind == "direction":
            return xyz(GCRS(data, obstime=T).transform_to(pf.MeanOfDate(equinox=T)))
        return xyz(GCRS(data, obstime=T).transform_to(pf.EarthFixed(obstime=T)), u.m)

    assert_within(*both_ways(compute), 1e-10)


def test_arguments_of_functions():
    def compute(numbers):
        offsets = {"pole_dpsi": numbers(0.01) * u.deg, "ut1_utc": numbers(333.3) * u.ms}
        return earth.gast(T, **offsets)

    assert gap(*both_ways(compute)) < 0.001


def test_positions_to_compare_at():
    def compute(numbers):
        place = SkyCoord(*(numbers(10.1, 20.2) * u.deg), frame="galactic")
        return pf.compare("Newcomb", "IAU2006", "J1100", kind="mean", positions=place)

    assert gap(*(table["ddec"] for table in both_ways(compute))) < 0.001


def test_the_earth_location_of_a_spherical_position():
    def compute(numbers):
        a, b, c = numbers(10.1, 20.2, 6378.1)
        data = SphericalRepresentation(a * u.deg, b * u.deg, c * u.km)
        return pf.EarthFixed(data).earth_location.x.to_value(u.m)

    assert_within(*both_ways(compute), 1e-9)


def test_a_table_of_earth_orientation():
    def compute(numbers):
        table = iers.IERS_B.open()[21000:21400].copy()
        for name in ("MJD", "UT1_UTC", "PM_x", "PM_y"):
            table[name] = numbers(*table[name].value) * table[name].unit
        with under(earth.read_eop(table, "cubic")):
            return GCRS(MOON, obstime=T).transform_to(pf.EarthFixed(obstime=T))

    assert apart(*both_ways(compute)) < 0.001
