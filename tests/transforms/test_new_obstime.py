"""A new obstime, to which nothing has moved the source."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord, get_sun
from astropy.time import Time

import precessframes as pf

from helpers import SITE, assert_within, warned

LATER = Time("2017-01-01")


def barnards_star(**more):
    motion = {"pm_ra_cosdec": -798.58 * u.mas / u.yr, "pm_dec": 10328.12 * u.mas / u.yr}
    return SkyCoord("17h57m48.49803s +04d41m36.2072s", **motion, **more)


def test_the_sun_in_the_ecliptic_of_another_date():
    sun, cls = get_sun(Time("2019-10-23T09:12:25")), pf.GeocentricMeanEclipticOfDate
    words = "solar-system body", "same obstime", "fixed_equinox=J2000"
    found = warned(lambda: sun.transform_to(cls(obstime="J2000")), *words)
    assert_within(found.lon.deg, 280.709, 1e-3)
    assert_within(sun.icrs.transform_to(cls(obstime="J2000")).lon.deg, 280.709, 1e-3)
    meant = sun.transform_to(cls(obstime=sun.obstime, fixed_equinox="J2000"))
    assert_within(meant.lon.deg, 209.391, 1e-3)


def test_a_comet_from_the_sun():
    cls = pf.HeliocentricMeanEclipticOfDate
    comet = SkyCoord(160 * u.deg, -1.3 * u.deg, 0.34 * u.au, frame=cls(obstime="B1950"))
    found = warned(lambda: comet.transform_to(cls(obstime="J2000")), "fixed_equinox")
    meant = comet.transform_to(cls(obstime="B1950", fixed_equinox="J2000"))
    assert_within([found.lon.deg, meant.lon.deg], [159.391, 160.698], 1e-3)


@pytest.mark.filterwarnings("ignore:.*distance overridden")
@pytest.mark.parametrize(
    "start",
    [
        lambda star: star,
        lambda star: star.galactic,
        lambda star: star.transform_to(pf.GeocentricMeanOfDate()),
    ],
)
@pytest.mark.parametrize(
    "more", [{}, {"distance": 1.83 * u.pc, "radial_velocity": -110 * u.km / u.s}]
)
def test_a_star_that_was_not_moved(start, more):
    star, frame = (
        start(barnards_star(obstime="J2000", **more)),
        pf.GeocentricTrueOfDate(obstime=LATER),
    )
    found = warned(lambda: star.transform_to(frame), "apply_space_motion", "176″")
    meant = star.icrs.apply_space_motion(LATER).transform_to(frame)
    assert_within([found.dec.arcsec, meant.dec.arcsec], [16_901, 17_076], 1.2)


@pytest.mark.filterwarnings("ignore:.*distance overridden")
def test_a_star_that_needs_no_moving_gives_no_warning():
    night = pf.LocalHorizontal(obstime=LATER + np.arange(12) * u.hour, location=SITE)
    moved = barnards_star(obstime="J2000").apply_space_motion(LATER)
    direct = moved.transform_to(night)
    by_evening = moved.transform_to(pf.LocalHorizontal(obstime=LATER, location=SITE))
    assert_within(by_evening.transform_to(night).alt.deg, direct.alt.deg, 1e-9)
    undated = barnards_star().transform_to(pf.GeocentricTrueOfDate(obstime=LATER))
    assert_within(undated.dec.arcsec, 16_901, 1)
    barnards_star(obstime=LATER - 30 * u.day).transform_to(night)
    warned(lambda: barnards_star(obstime=LATER - 40 * u.day).transform_to(night), "1.1")
