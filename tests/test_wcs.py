"""FITS WCS and WCSAxes."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import TETE, SkyCoord
from astropy.time import Time
from astropy.wcs import WCS
from astropy.wcs.utils import celestial_frame_to_wcs, wcs_to_celestial_frame

import precessframes as pf
from precessframes.wcs import enable_gappt

from helpers import SITE, apart, jd

pytestmark = pytest.mark.filterwarnings("ignore::astropy.wcs.FITSFixedWarning")

HEADER = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRVAL1": 80.0, "CRVAL2": 20.0}
HEADER |= {"CRPIX1": 1, "CRPIX2": 1, "CDELT1": -0.01, "CDELT2": 0.01}
GAPPT = HEADER | {"RADESYS": "GAPPT"}


@pytest.mark.parametrize(
    ("dating", "obstime"),
    [
        ({"MJD-OBS": 60000.5}, Time("2023-02-25T12:00")),
        (
            {"DATE-OBS": "2023-02-25T12:00:00", "TIMESYS": "TT"},
            Time("2023-02-25T12:00", scale="tt"),
        ),
    ],
)
def test_gappt_is_opt_in(dating, obstime):
    wcs = WCS(GAPPT | dating)
    with enable_gappt():
        found = wcs.pixel_to_world(0, 0)
        expected = SkyCoord(80 * u.deg, 20 * u.deg, frame=TETE(obstime=obstime)).icrs
        np.testing.assert_allclose(wcs.world_to_pixel(expected), 0, atol=1e-7)
    assert found.obstime == obstime
    assert apart(found.icrs, expected) < 1
    with pytest.raises(ValueError, match="Could not determine"):
        wcs_to_celestial_frame(wcs)


def test_other_headers_are_left_alone_and_an_undated_one_is_refused():
    with enable_gappt():
        assert wcs_to_celestial_frame(WCS(HEADER | {"RADESYS": "FK5"})).name == "fk5"
        with pytest.raises(ValueError, match="MJD-OBS"):
            wcs_to_celestial_frame(WCS(GAPPT))
        with pytest.raises(ValueError, match="TIMESYS"):
            wcs_to_celestial_frame(WCS(GAPPT | {"MJD-OBS": 6e4, "TIMESYS": "LOCAL"}))


def test_frame_to_header_and_back():
    frame = pf.GeocentricTrueOfDate(
        obstime=Time(60000.25, format="mjd", scale="tai"), precession_model="IAU1976"
    )
    with enable_gappt("IAU1976"):
        header = celestial_frame_to_wcs(frame, "SIN").to_header()
        assert wcs_to_celestial_frame(WCS(header)) == frame
    assert (header["RADESYS"], header["MJD-OBS"], header["CTYPE2"]) == (
        "GAPPT",
        60000.25,
        "DEC--SIN",
    )


@pytest.mark.parametrize(
    "given",
    [
        {"precession_model": "IAU1976"},
        {"location": SITE},
        {"fixed_equinox": "J2000"},
        {"pole_dpsi": 1 * u.mas},
        {"observed_pole": True},
        {"obstime": ["J2000", "J2001"]},
    ],
)
def test_what_a_header_cannot_hold_is_refused(given):
    with enable_gappt(), pytest.raises(ValueError, match=next(iter(given))):
        celestial_frame_to_wcs(pf.GeocentricTrueOfDate(**given))


@pytest.mark.parametrize(
    "frame",
    [
        pf.MeanOfDate(equinox="J1950", precession_model="IAU1976"),
        pf.TrueOfDate(equinox="J2050"),
        pf.GeocentricMeanOfDate(obstime="J2020"),
        pf.GeocentricTrueOfDate(obstime="J2020"),
    ],
    ids=lambda frame: frame.name,
)
def test_overlays(frame):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    wcs = WCS(HEADER | {"RADESYS": "ICRS"})
    axes = figure.add_subplot(projection=wcs, xlim=(0, 100), ylim=(0, 100))
    axes.get_coords_overlay(frame).grid()
    figure.draw_without_rendering()
    place = wcs.pixel_to_world(30, 60).transform_to(frame)
    if frame.name == "meanofdate":
        matrix = erfa.pmat76(*jd(frame.equinox))
        assert (
            apart(place, matrix @ wcs.pixel_to_world(30, 60).cartesian.xyz.value) < 0.01
        )
    to_pixels = axes.get_transform(frame) - axes.transData
    np.testing.assert_allclose(
        to_pixels.transform([[place.ra.deg, place.dec.deg]]), [[30, 60]], atol=1e-6
    )


H = HEADER | {"RADESYS": "GAPPT", "CDELT1": -1 / 3600, "CDELT2": 1 / 3600}
T = Time("2023-02-25")


@pytest.mark.parametrize(
    "detour",
    [
        pf.GeocentricMeanOfDate(fixed_equinox="J2000"),
        pf.GeocentricTrueOfDate(location=SITE, pole_dpsi=1 * u.arcsec),
        pf.EarthFixed(precession_model="IAU1976", observed_pole=True),
    ],
    ids=lambda frame: frame.name,
)
def test_no_attribute_leaks_into_the_headers_frame(detour):
    with enable_gappt():
        wcs = WCS(H | {"MJD-OBS": 60000})
        moved = wcs.pixel_to_world(0, 0).transform_to(detour).icrs
        np.testing.assert_allclose(wcs.world_to_pixel(moved), 0, atol=1e-6)


@pytest.mark.parametrize("more", [{}, {"EQUINOX": 2000.0}])
def test_a_wcs_follows_the_mapping_in_force(more):
    wcs = WCS(H | {"MJD-OBS": 60000} | more)
    assert not isinstance(wcs.pixel_to_world(0, 0), SkyCoord)
    with enable_gappt("IAU2006"):
        assert wcs.pixel_to_world(0, 0).precession_model == "IAU2006"
        with enable_gappt("IAU1976"):
            old = wcs.pixel_to_world(0, 0)
            np.testing.assert_allclose(wcs.world_to_pixel(old.icrs), 0, atol=1e-6)
        assert wcs.pixel_to_world(0, 0).precession_model == "IAU2006"
        assert np.hypot(*wcs.world_to_pixel(old.icrs)) > 0.03
    assert old.precession_model == "IAU1976"
    assert not isinstance(wcs.pixel_to_world(0, 0), SkyCoord)


@pytest.mark.parametrize(
    ("dating", "obstime"),
    [
        ({"MJD-OBS": 6e4, "TIMESYS": "UT"}, T),
        ({"MJD-OBS": 6e4, "TIMESYS": "UT(NIST)"}, T),
        ({"MJD-OBS": 6e4, "TIMESYS": "GPS"}, T - 18 * u.s),
        ({"MJD-OBS": 6e4, "TIMESYS": "ET"}, T - 69.184 * u.s),
        ({"MJD-AVG": 6e4}, T),
        ({"DATE-AVG": "2023-02-25T00:00:00"}, T),
        ({"DATE-BEG": "2023-02-25T00:00:00"}, T),
        ({"MJD-END": 6e4}, T),
        ({"DATE-BEG": "2023-02-24T23:00:00", "DATE-END": "2023-02-25T01:00:00"}, T),
        ({"MJD-OBS": 6e4, "MJD-AVG": 60000.1}, T),
        ({"MJDREF": 59999.0, "TSTART": 86000.0, "TSTOP": 86800.0}, T),
        ({"MJDREF": 59990.0, "TSTART": 9.0, "TIMEOFFS": 1.0, "TIMEUNIT": "d"}, T),
        ({"JEPOCH": 2023.5, "TIMESYS": "TDB"}, Time("J2023.5", scale="tdb")),
    ],
)
def test_time_keywords(dating, obstime):
    with enable_gappt():
        found = WCS(H | dating).pixel_to_world(0, 0)
    assert abs(found.obstime - obstime) < 1 * u.ms


@pytest.mark.parametrize(
    ("dating", "cause"),
    [({}, "needs a date"), ({"MJD-OBS": 6e4, "TIMESYS": "LOCAL"}, "TIMESYS = 'LOCAL'")],
)
def test_a_header_that_cannot_be_dated_says_why(dating, cause):
    with enable_gappt():
        wcs = WCS(H | dating)
        with pytest.raises(RuntimeError, match=cause):
            wcs.pixel_to_world(0, 0)
        with pytest.raises(RuntimeError, match=cause):
            wcs.world_to_pixel(SkyCoord(80, 20, unit="deg"))
