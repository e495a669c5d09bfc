"""Astrometric and heliocentric frames, and changes of origin or date not meant."""

import copy
import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as ac
from astropy.coordinates import (
    GCRS,
    ICRS,
    ITRS,
    TETE,
    AltAz,
    SkyCoord,
    get_body,
    get_body_barycentric,
    solar_system_ephemeris,
)
from astropy.time import Time

import precessframes as pf
from precessframes import earth

from helpers import (
    SITE,
    UAS,
    apart,
    assert_within,
    de421,
    five_point,
    gap,
    jd,
    refused,
    stars,
    state,
    under,
    velocity,
    xyz,
)

T = Time("2021-06-21T08:24:30")
GT = pf.GeocentricTrueOfDate
ASTROMETRIC = {
    pf.AstrometricMeanOfDate: pf.MeanOfDate,
    pf.AstrometricTrueOfDate: pf.TrueOfDate,
    pf.AstrometricMeanEclipticOfDate: pf.MeanEclipticOfDate,
    pf.AstrometricTrueEclipticOfDate: pf.TrueEclipticOfDate,
}
SAME_AXES = ASTROMETRIC | {
    pf.HeliocentricMeanEclipticOfDate: pf.MeanEclipticOfDate,
    pf.HeliocentricTrueEclipticOfDate: pf.TrueEclipticOfDate,
}
LEO = [7e6, 0, 0]


def barycentric(body, time):
    return SkyCoord(ICRS(get_body_barycentric(body, time)))


def test_the_almanacs_geometric_sun():
    sun = get_body("sun", Time("2013-06-17", scale="tt")).astrometricmeaneclipticofdate
    assert gap(sun.lon, ac.Angle("85d58m57.46s")) < 20_000


def test_the_earth_of_the_nrel_solar_position_report():
    time = Time("2003-10-17T19:31:37", scale="tt")
    frame = pf.HeliocentricMeanEclipticOfDate(obstime=time)
    found = barycentric("earth", time).transform_to(frame)
    assert gap(found.lon, 24.01826 * u.deg) < 200_000


@pytest.mark.parametrize("body", ["moon", "venus", "mars"])
@pytest.mark.parametrize("site", [None, SITE], ids=["geocentre", "site"])
def test_astrometric_places_against_skyfield(body, site):
    api = pytest.importorskip("skyfield.api")
    frames = pytest.importorskip("skyfield.framelib")
    time = T + np.linspace(0, 400, 5) * u.day
    dates = api.load.timescale(delta_t=69.184).tdb_jd(*jd(time.tdb))
    kernel = api.load_file(de421())
    observer = kernel["earth"]
    if site is not None:
        observer += api.wgs84.latlon(site.lat.deg, site.lon.deg, site.height.value)
    name = "mars barycenter" if body == "mars" else body
    seen = observer.at(dates).observe(kernel[name])
    kernel.close()
    with solar_system_ephemeris.set(de421()), under(earth.fixed_eop()):
        coord = get_body(body, time, site)
        for cls, axes in (
            (pf.AstrometricTrueOfDate, frames.true_equator_and_equinox_of_date),
            (pf.AstrometricTrueEclipticOfDate, frames.ecliptic_frame),
            (pf.AstrometricMeanOfDate, frames.mean_equator_and_equinox_of_date),
        ):
            found = coord.transform_to(cls(location=site))
            assert apart(found, seen.frame_xyz(axes).m.T) < 100


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (pf.HeliocentricMeanEclipticOfDate, ac.HeliocentricMeanEcliptic),
        (pf.HeliocentricTrueEclipticOfDate, ac.HeliocentricTrueEcliptic),
    ],
)
@pytest.mark.parametrize(("days", "count"), [(0, 1), (5000, 20), (10, 300)])
@pytest.mark.parametrize("fixed", [None, Time("J2000")])
def test_astropys_heliocentric_ecliptics(ours, theirs, days, count, fixed):
    time = T - np.linspace(0, days, count) * u.day
    mercury = barycentric("mercury", time)
    found = mercury.transform_to(ours(obstime=time, fixed_equinox=fixed))
    equinox = time if fixed is None else fixed
    expected = mercury.transform_to(theirs(obstime=time, equinox=equinox))
    assert apart(found, expected) < 1
    assert_within(xyz(found, u.m), xyz(expected, u.m), 0.01)


@pytest.mark.parametrize("cls", SAME_AXES)
def test_a_direction_is_only_rotated_under_every_model(cls, no_iers_tables):
    site = {"location": SITE} if cls in ASTROMETRIC else {}
    for name in pf.available_models():
        model = {"precession_model": f"{name}/IAU1980"}
        found = stars().transform_to(cls(obstime=T, **model, **site))
        expected = stars().transform_to(SAME_AXES[cls](equinox=T, **model))
        assert apart(found, expected) < 0.01


def test_a_geometric_place_has_no_light_time():
    frame = pf.AstrometricMeanOfDate(obstime=T, precession_model="IAU1976")
    between = xyz(barycentric("mars", T), u.m) - xyz(barycentric("earth", T), u.m)
    found = barycentric("mars", T).transform_to(frame)
    assert_within(xyz(found, u.m), erfa.pmat76(*jd(T.tt)) @ between, 1e-3)


@pytest.mark.parametrize("cls", SAME_AXES)
@pytest.mark.parametrize("count", [1, 200], ids=["one date", "dense"])
def test_rates_against_long_step_differences(cls, count):
    site = {"location": SITE} if cls in ASTROMETRIC else {}
    start, speed = np.array([1e11, -2e11, 5e10]), np.array([2e4, 1e4, -5e3])
    time = T + np.linspace(0, 1, count) * u.day

    def position(seconds):
        frame = cls(obstime=time[:1] + seconds * u.s, **site)
        return xyz(state(ICRS(), start + speed * seconds).transform_to(frame), u.m)

    with under(earth.fixed_eop()):
        found = state(ICRS(), start, speed).transform_to(cls(obstime=time, **site))
        assert_within(velocity(found)[:1], five_point(position, 300), 1e-4)


@pytest.mark.parametrize("cls", ASTROMETRIC.values())
@pytest.mark.parametrize("via", ["gcrs", "tete", "geocentrictrueofdate", "itrs"])
def test_a_body_that_goes_straight_to_a_barycentric_frame(cls, via):
    moon = getattr(get_body("moon", T), via)
    meant = moon.icrs.transform_to(cls(equinox=T))
    for source in (moon, moon.frame):
        refused(
            lambda x=source: x.transform_to(cls(equinox=T)),
            *("barycentre", f"Astrometric{cls.__name__}", ".icrs"),
        )
    assert meant.distance > 0.9 * u.au
    stars(frame="gcrs", obstime=T, distance=1 * u.pc).transform_to(cls(equinox=T))


def test_the_moon_that_was_meant():
    with solar_system_ephemeris.set(de421()):
        moon = get_body("moon", Time("2026-06-21T08:24:30")).astrometricmeanofdate
    assert apart(moon, SkyCoord("11h32m21.7s +00d57m51s")) < 0.75e6


@pytest.mark.parametrize("cls", [pf.EarthFixed, GT, GCRS, TETE])
def test_a_satellite_that_was_put_at_the_barycentre(cls):
    source = state(pf.TrueOfDate(equinox=T), LEO)
    refused(lambda: source.transform_to(cls(obstime=T)), "GeocentricTrueOfDate")
    meant = source.icrs.transform_to(GCRS(obstime=T)).transform_to(cls(obstime=T))
    assert meant.cartesian.norm() > 0.9 * u.au
    body = state(pf.TrueOfDate(equinox=T), [1e9, 0, 0])
    refused(lambda: body.transform_to(cls(obstime=T)), "go by .icrs")
    assert body.icrs.transform_to(cls(obstime=T)).cartesian.norm() > 0.9 * u.au


def test_the_sun_may_be_near_the_barycentre():
    time = Time("1990-04-23")
    sun = barycentric("sun", time)
    assert sun.cartesian.norm() < 50_000 * u.km
    assert (
        apart(sun.transform_to(GT(obstime=time)), sun.transform_to(TETE(obstime=time)))
        < 1
    )
    refused(lambda: state(ICRS(), LEO).transform_to(GT(obstime=time)), "write GCRS")


@pytest.mark.parametrize("cls", [GT, pf.EME2000, pf.AstrometricMeanOfDate])
def test_a_body_seen_from_a_site_that_loses_it(cls):
    moon = get_body("moon", T, SITE)
    for frame in (cls(), pickle.loads(pickle.dumps(cls())), cls.name):
        refused(
            lambda x=frame: moon.transform_to(x), "location=<the site>", "location=None"
        )
    found = moon.transform_to(cls(location=None))
    assert apart(found, moon.icrs.transform_to(cls())) < 1
    seen = moon.transform_to(cls(location=SITE))
    assert apart(found, seen) > 1e8
    assert apart(seen.transform_to(GT()), moon.transform_to(TETE(location=SITE))) < 1
    refused(lambda: seen.frame.transform_to(GT(obstime=T)), "location=None")
    stars().transform_to(moon.frame).transform_to(cls())


@pytest.mark.parametrize(
    ("source", "target", "undated"),
    [
        (pf.EME2000(), pf.EarthFixed(obstime=T), "EME2000"),
        (pf.TrueEquatorMeanEquinox(obstime=T), pf.EME2000(), "EME2000"),
        (pf.get_frame("MJ2000Eq"), pf.EarthFixed(obstime=T), "GeocentricMeanOfDate"),
        (GT(fixed_equinox=T), GCRS(obstime=T), "GeocentricTrueOfDate"),
        (ITRS(obstime=T), pf.EarthFixed(), "EarthFixed"),
        (ITRS(), pf.EarthFixed(obstime=T), "ITRS"),
        (pf.EarthFixed(), ITRS(obstime=T), "EarthFixed"),
        (pf.EarthFixed(obstime=T), ITRS(), "ITRS"),
        (pf.EarthFixed(), AltAz(obstime=T, location=SITE), "EarthFixed"),
        (TETE(), pf.EME2000(obstime=T), "TETE"),
        (pf.EME2000(obstime=T), TETE(), "TETE"),
    ],
)
@pytest.mark.parametrize("twin", [copy.copy, copy.deepcopy])
def test_a_default_obstime_that_meets_another(source, target, undated, twin):
    data = ac.CartesianRepresentation([4e8, 0, 0] * u.m)
    found = twin(source.realize_frame(data)).transform_to(twin(target))
    assert undated in (type(source).__name__, type(target).__name__)
    first, second = (x.replicate_without_data(obstime=T) for x in (source, target))
    dated = first.realize_frame(data).transform_to(second)
    assert apart(found, dated) < 1


def test_dates_that_agree_or_do_not_matter_are_quiet():
    SkyCoord(SITE.get_itrs(T)).transform_to(pf.EarthFixed())
    SITE.get_itrs().transform_to(pf.EarthFixed())
    state(pf.EME2000(), LEO).transform_to(GCRS(obstime="J2000"))
    frozen = pf.AstrometricMeanOfDate(stars().data, fixed_equinox=T)
    frozen.transform_to(pf.AstrometricTrueOfDate(obstime=T))
    stars(obstime="J2000").transform_to(pf.MeanOfDate())
    found = SkyCoord(SITE.get_itrs()).transform_to(pf.EarthFixed(obstime=T))
    assert_within(xyz(found, u.m), xyz(SITE.get_itrs(), u.m), 0)


@pytest.mark.filterwarnings(
    "ignore::astropy.coordinates.NonRotationTransformationWarning"
)
def test_a_body_is_compared_with_stars_at_its_own_date():
    pytest.importorskip("scipy")
    moon = get_body("moon", T + [0, 0] * u.s, SITE)
    for frame in (pf.MeanOfDate(), GT(obstime=T + 1 * u.s)):
        catalogue = SkyCoord(frame.realize_frame(stars(2).data))
        refused(lambda x=catalogue: x.separation(moon), ".icrs")
    for frame in (GT(obstime=T), pf.EME2000()):
        catalogue = SkyCoord(frame.realize_frame(stars(2, distance=1 * u.pc).data))
        assert catalogue.separation(moon).shape == (2,)
        assert catalogue.separation_3d(moon).shape == (2,)
        assert catalogue.position_angle(moon).shape == (2,)
        assert moon.match_to_catalog_sky(catalogue)[0].shape == (2,)
        assert len(ac.search_around_sky(moon, catalogue, 180 * u.deg)[0]) == 4


def test_a_pulsars_ecliptic_has_no_frame_bias():
    pulsars = ac.CustomBarycentricEcliptic(obliquity=84381.406 * u.arcsec)
    ours = pf.MeanEclipticOfDate(equinox="J2000", precession_model="IERS2010")
    largest = apart(*(stars(2000).transform_to(x) for x in (pulsars, ours)))
    bias = np.linalg.norm(erfa.rm2v(erfa.bp06(2451545.0, 0)[0])) / UAS
    assert largest == pytest.approx(bias, rel=1e-3)


def test_the_sun_of_get_body_is_as_good_as_astropys_own_icrs():
    """astropy deflects the Sun's light around the Sun, which cannot be undone."""
    time = T + np.linspace(0, 400, 9) * u.day
    sun = get_body("sun", time)
    found = sun.astrometricmeanofdate
    assert apart(found, sun.icrs.astrometricmeanofdate) < 1
    geometric = barycentric("sun", time).transform_to(found.frame)
    assert apart(found, geometric) < 200_000
