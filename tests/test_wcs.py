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
            wcs_to_celestial_frame(WCS(GAPPT | {"MJD-OBS": 6e4, "TIMESYS": "GPS"}))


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
