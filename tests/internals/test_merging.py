"""Attribute merging, and the SkyCoord methods that depend on it."""

from itertools import product

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    FK5,
    GCRS,
    ICRS,
    TETE,
    AltAz,
    EarthLocation,
    NonRotationTransformationError,
    SkyCoord,
)
from astropy.time import Time

import precessframes as pf

from helpers import SITE, apart, gap, jd, stars, xyz

OURS = (pf.MeanOfDate, pf.TrueOfDate, pf.GeocentricMeanOfDate, pf.GeocentricTrueOfDate)
THEIRS = (FK5, GCRS, TETE, AltAz)
PAIRS = [*product(OURS, OURS), *product(OURS, THEIRS), *product(THEIRS, OURS)]
NOW = Time("2015-03-01")
# For each attribute, a value for the source and another for the destination.
VALUES = {
    "equinox": (Time("J1975"), Time("J2012")),
    "obstime": (NOW, Time("2018-09-01")),
    "location": (SITE, EarthLocation(20 * u.deg, 50 * u.deg)),
    "fixed_equinox": (Time("J1990"), Time("J2010")),
    "precession_model": ("IAU1976", "IERS1996"),
    "pole_dpsi": (1 * u.arcsec, -2 * u.arcsec),
    "pole_deps": (3 * u.arcsec, -1 * u.arcsec),
    "observed_pole": (True, False),
}
SKY = stars(3, distance=1 * u.pc)


def build(cls, name, side):
    """Return a frame with its dates and any site, and with one attribute more."""
    dates = {x: NOW for x in ("obstime", "equinox") if x in cls.frame_attributes}
    given = dates | ({"location": SITE} if cls is AltAz else {})
    if side is not None and name in cls.frame_attributes:
        given[name] = VALUES[name][side]
    return cls(**given), given


@pytest.mark.parametrize(("source", "target"), PAIRS, ids=lambda cls: cls.name)
def test_direct_equals_stepwise_for_one_attribute_at_a_time(source, target):
    names = [
        name
        for name in VALUES
        if name in source.frame_attributes | target.frame_attributes
    ]
    for name, (first, second) in product(names, [(0, None), (None, 1), (0, 1)]):
        (start, inherited), (end, chosen) = (
            build(source, name, first),
            build(target, name, second),
        )
        coord = SkyCoord(start.realize_frame(SKY.frame.transform_to(start).data))
        for merge in (True, False):
            shared = {
                k: x
                for k, x in inherited.items()
                if merge and k in target.frame_attributes and k != "fixed_equinox"
            }
            expected_frame = target(**shared | chosen)
            found = coord.transform_to(end, merge_attributes=merge)
            case = (name, first, second, merge)
            assert found.frame.is_equivalent_frame(expected_frame), case
            # Bare frames do not merge.
            stepwise = coord.frame.transform_to(ICRS())
            assert apart(found, stepwise.transform_to(expected_frame)) < 1, case


def test_an_icrs_obstime_does_not_set_the_equinox():
    with pytest.raises(ValueError, match="no equinox"):
        stars(obstime=NOW).transform_to("trueofdate")
    assert stars(obstime=NOW).geocentrictrueofdate.obstime == NOW


def test_by_name():
    coord = stars(equinox=NOW, precession_model="iau 1976")
    expected = erfa.rxp(erfa.pnm80(*jd(NOW.tt)), xyz(coord))
    assert apart(coord.trueofdate, expected) < 0.01
    assert apart(coord.meanofdate.galactic.transform_to("trueofdate"), expected) < 0.01


def test_frozen_axes_can_be_left():
    frozen = stars().transform_to(
        pf.GeocentricTrueOfDate(obstime=NOW, fixed_equinox="J2000")
    )
    expected = stars().transform_to(TETE(obstime=NOW))
    for source in (frozen, frozen.gcrs):
        for found in (
            source.transform_to(pf.GeocentricTrueOfDate(fixed_equinox=None)),
            source.transform_to(
                pf.GeocentricTrueOfDate(obstime=NOW), merge_attributes=False
            ),
        ):
            assert found.fixed_equinox is None
            assert apart(found, expected) < 1
    assert frozen.geocentricmeanofdate.fixed_equinox is None


FRAMES = [
    pf.MeanOfDate(equinox="B1875", precession_model="Newcomb"),
    pf.TrueOfDate(equinox=NOW, pole_dpsi=1 * u.arcsec),
    pf.TrueOfDate(equinox="J2000"),
    pf.GeocentricMeanOfDate(obstime=NOW, precession_model="IAU1976"),
    pf.GeocentricTrueOfDate(obstime=NOW),
    pf.GeocentricTrueOfDate(obstime=NOW, fixed_equinox="J1950"),
]
every_pair = pytest.mark.parametrize(("first", "second"), list(product(FRAMES, FRAMES)))


@every_pair
def test_catalogue_matching(first, second):
    pytest.importorskip("scipy")
    index, distance, _ = (
        stars()
        .transform_to(first)
        .match_to_catalog_sky(stars().transform_to(second)[::-1])
    )
    np.testing.assert_array_equal(index, np.arange(20)[::-1])
    assert distance.max() < 1 * u.uas


@every_pair
def test_separation_is_quiet_for_a_pure_rotation_and_only_then(first, second):
    a, b = stars().transform_to(first), stars().transform_to(second)
    if hasattr(first, "obstime") == hasattr(second, "obstime"):
        assert a.separation(b, origin_mismatch="error").max() < 0.01 * u.uas
    else:
        with pytest.raises(NonRotationTransformationError):
            a.separation(b, origin_mismatch="error")


def test_separation_from_built_in_frames_and_other_times():
    assert stars().fk5.separation(stars().transform_to(FRAMES[0])).max() < 0.01 * u.uas
    apparent = stars().transform_to(FRAMES[4])
    assert apparent.separation(apparent.gcrs).max() < 0.01 * u.uas
    with pytest.raises(NonRotationTransformationError):
        apparent.separation(
            stars(obstime="J2000").geocentrictrueofdate, origin_mismatch="error"
        )


@every_pair
def test_skyoffset_frame(first, second):
    centre = SkyCoord(10 * u.deg, 20 * u.deg, frame=first)
    north = SkyCoord(10 * u.deg, 21 * u.deg, frame=first)
    offsets = centre.skyoffset_frame()
    for source in (north.transform_to(second, merge_attributes=False), north.icrs):
        found = source.transform_to(offsets)
        assert gap(u.Quantity([found.lon, found.lat]), [0, 1] * u.deg) < 1
    back = found.transform_to(second, merge_attributes=False)
    assert apart(back, north.frame.transform_to(second)) < 1
    assert apart(found.icrs, north.icrs) < 1


@pytest.mark.parametrize("frame", FRAMES)
def test_spherical_offsets(frame):
    centre = SkyCoord(10 * u.deg, 20 * u.deg, frame=frame)
    moved = centre.spherical_offsets_by(0 * u.deg, 1 * u.deg)
    assert gap(u.Quantity([moved.ra, moved.dec]), [10, 21] * u.deg) < 0.01
    assert gap(u.Quantity(centre.spherical_offsets_to(moved)), [0, 1] * u.deg) < 0.01
