"""A new obstime, to which a star is moved and nothing else is."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import HCRS, ICRS, TETE, SkyCoord, get_sun
from astropy.table import Table
from astropy.time import Time
from astropy.utils.masked import Masked

import precessframes as pf

import declared
from helpers import apart, assert_within, refused, state

LATER = Time("2017-01-01")


def barnards_star(**more):
    motion = {"pm_ra_cosdec": -798.58 * u.mas / u.yr, "pm_dec": 10328.12 * u.mas / u.yr}
    return SkyCoord("17h57m48.49803s +04d41m36.2072s", **motion, **more)


def test_the_sun_in_the_ecliptic_of_another_date():
    sun, cls = get_sun(Time("2019-10-23T09:12:25")), pf.GeocentricMeanEclipticOfDate
    words = "solar-system body", "same obstime", "fixed_equinox", ".icrs"
    refused(lambda: sun.transform_to(cls(obstime="J2000")), *words)
    assert_within(sun.icrs.transform_to(cls(obstime="J2000")).lon.deg, 280.709, 1e-3)
    meant = sun.transform_to(cls(obstime=sun.obstime, fixed_equinox="J2000"))
    assert_within(meant.lon.deg, 209.391, 1e-3)


def test_a_comet_from_the_sun():
    cls = pf.HeliocentricMeanEclipticOfDate
    comet = SkyCoord(160 * u.deg, -1.3 * u.deg, 0.34 * u.au, frame=cls(obstime="B1950"))
    refused(lambda: comet.transform_to(cls(obstime="J2000")), "fixed_equinox")
    found = comet.icrs.transform_to(cls(obstime="J2000"))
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
def test_a_star_is_moved(start, more):
    star, frame = (
        start(barnards_star(obstime="J2000", **more)),
        pf.GeocentricTrueOfDate(obstime=LATER),
    )
    moved = barnards_star(obstime="J2000", **more).apply_space_motion(LATER)
    expected = SkyCoord(moved.ra, moved.dec, distance=moved.distance if more else None)
    assert (
        apart(star.transform_to(frame), expected.transform_to(TETE(obstime=LATER))) < 5
    )


def test_a_star_with_no_epoch_stays():
    undated = barnards_star().transform_to(pf.GeocentricTrueOfDate(obstime=LATER))
    assert_within(undated.dec.arcsec, 16_901, 1)


TONIGHT = pf.GeocentricTrueOfDate(obstime="2026-12-24T08:00")


def test_a_gaia_star_tonight_by_every_way(transform):
    expected, table = [269.7759177, 4.7679809], Table([declared.BARNARD])
    star = pf.coord_from_table(table)
    found = star.transform_to(TONIGHT)
    assert_within([*found.ra.deg, *found.dec.deg], expected, 1e-7)
    assert apart(found.icrs.transform_to(TONIGHT), found) < 1
    assert_within(
        found.icrs.pm_dec.value,
        star.apply_space_motion(TONIGHT.obstime).pm_dec.value,
        1e-4,
    )
    row = pf.transform_table(table, "JNow", obstime=TONIGHT.obstime)[0]
    assert_within([row["ra_JNow"], row["dec_JNow"]], expected, 1e-7)
    text = (
        f"{','.join(declared.BARNARD)}\n{','.join(map(str, declared.BARNARD.values()))}"
    )
    _, out, err = transform(text, "--to JNow --date 2026-12-24T08:00")
    assert_within(np.array(out.split(",")[-2:], float), expected, 1e-7)
    assert "warning" not in err


def test_only_the_stars_that_have_a_motion_are_moved():
    rates = Masked([1e4, 1e20] * u.mas / u.yr, [False, True])
    pair = SkyCoord(
        [10, 10] * u.deg,
        [0, 0] * u.deg,
        pm_ra_cosdec=0 * rates,
        pm_dec=rates,
        obstime="J2016",
    )
    found = pair.transform_to(
        pf.AstrometricMeanOfDate(
            obstime="J2026", fixed_equinox="J2000", precession_model="IAU1976"
        )
    )
    assert_within(np.asarray(found.dec.arcsec), [100, 0], 1e-4)


def test_a_body_in_the_icrs_is_not_moved_like_a_star():
    mars = state(ICRS(), [2e11, 1e11, 0], [0, 2e4, 0])
    dated = SkyCoord(mars, obstime="J2000")
    assert apart(dated.transform_to(TONIGHT), mars.transform_to(TONIGHT)) < 0.01


def test_a_body_about_the_sun_in_astropys_frame_keeps_its_date():
    mars = SkyCoord(1, 1, 1, unit="au", frame=HCRS(), representation_type="cartesian")
    refused(lambda: mars.transform_to(TONIGHT), "HCRS was given no obstime")
    early = SkyCoord(HCRS(mars.data, obstime=LATER))
    refused(lambda: early.transform_to(TONIGHT), "the date changes")
    right = SkyCoord(HCRS(mars.data, obstime=TONIGHT.obstime))
    assert apart(right.transform_to(TONIGHT), right.tete) < 1


def test_fk4_keeps_its_own_epoch():
    quasar = SkyCoord("12h26m33.25s +02d19m43.3s", frame="fk4")
    for source in (quasar, quasar.frame):
        found = source.transform_to(TONIGHT)
        assert_within([found.ra.deg, found.dec.deg], [187.6250533, 1.9017725], 1e-7)


@pytest.mark.parametrize("more", [{}, {"parallax": 546.0, "rv": -110.0}])
def test_an_fk4_motion_is_as_in_a_table(more):
    row = {
        "ra": 268.85,
        "dec": 4.55,
        "pmra": -750.0,
        "pmdec": 10310.0,
        "epoch": "B1950",
    }
    table = Table([row | more])
    found = pf.coord_from_table(table, frame="FK4").transform_to(TONIGHT)
    result = pf.transform_table(table, "JNow", frame="FK4", obstime=TONIGHT.obstime)
    assert apart(found, SkyCoord(result["ra_JNow"], result["dec_JNow"])) < 5


@pytest.mark.filterwarnings(
    "ignore::astropy.coordinates.NonRotationTransformationWarning"
)
def test_comparisons_move_a_star_or_refuse():
    pytest.importorskip("scipy")
    star = pf.coord_from_table(Table([declared.BARNARD]))
    place = SkyCoord([269.7759177], [4.7679809], unit="deg", frame=TONIGHT)
    assert place.separation(star) < 1 * u.mas
    assert star.match_to_catalog_sky(place)[1] < 1 * u.mas
    words = "stars.transform_to(place)", "place.icrs"
    refused(lambda: star.separation(place), *words)
    refused(lambda: place.match_to_catalog_sky(star), *words)
    assert star.transform_to(place).separation(place) < 1 * u.mas
    assert_within(star.separation(place.icrs).arcsec, 114.2, 0.6)
