"""Hour angle, the horizon and look angles."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    GCRS,
    ITRS,
    TEME,
    AltAz,
    EarthLocation,
    HADec,
    SkyCoord,
    get_body,
    solar_system_ephemeris,
)
from astropy.time import Time
from astropy.utils.masked import Masked

import precessframes as pf
from precessframes import earth

from helpers import (
    ARCSEC,
    CENTRE,
    SITE,
    TLE,
    angles,
    apart,
    assert_within,
    de421,
    five_point,
    gap,
    jd,
    rotations,
    stars,
    state,
    under,
    velocity,
    xyz,
)

T = Time("2021-03-04T05:06:07")
DATES = T + np.linspace(0, 300, 20) * u.day
HERE = {"obstime": T, "location": SITE}
PAIRS = [(pf.LocalHorizontal, AltAz), (pf.LocalEquatorial, HADec)]
LOCAL = [pf.LocalHorizontal, pf.LocalEquatorial, pf.LookAngles]
POLE = (0.1 * ARCSEC, 0.3 * ARCSEC)
EOP = earth.fixed_eop(-0.17 * u.s, POLE * u.rad)
STATION = EarthLocation(106 * u.deg, -44 * u.deg, 100 * u.m)
PASS = Time("2019-12-09T17:11") + np.arange(9) * u.min


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
@pytest.mark.parametrize("obstime", [T, DATES], ids=["one date", "dates"])
@pytest.mark.parametrize("source", ["stars", "near stars", "moon"])
@pytest.mark.parametrize("latitude", [-24.6, 90, -90, 0])
def test_astropys_frames_without_refraction(ours, theirs, obstime, source, latitude):
    where = {"obstime": obstime, "location": EarthLocation(30, latitude, 2000)}
    coord = {
        "stars": stars,
        "near stars": lambda: stars(distance=1 * u.pc),
        "moon": lambda: get_body("moon", obstime),
    }[source]()
    found, expected = (coord.transform_to(cls(**where)) for cls in (ours, theirs))
    assert apart(found, expected) < 1
    assert apart(found.frame.transform_to(theirs(**where)), expected) < 1
    assert apart(expected.frame.transform_to(ours(**where)), expected) < 1
    assert apart(found.icrs, expected.icrs) < 1


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_refraction_is_one_step_further(ours, theirs):
    air = theirs(**HERE, pressure=750 * u.hPa, temperature=5 * u.deg_C)
    found = stars(200).transform_to(ours(**HERE)).transform_to(air)
    assert apart(found, stars(200).transform_to(air)) < 1
    assert apart(found, stars(200).transform_to(theirs(**HERE))) > 1e8


def test_the_hour_angle_has_a_sign():
    found = stars().transform_to(pf.LocalEquatorial(**HERE))
    assert_within(found.ha.hour, stars().transform_to(HADec(**HERE)).ha.hour, 1e-9)
    assert found.ha.min() < 0 * u.deg
    data = stars().data
    assert pf.LocalEquatorial(data, **HERE).represent_as(type(data)).lon.min() < 0
    assert data.lon.min() > 0


@pytest.mark.parametrize(
    ("model", "true_matrix", "sidereal_time"),
    [
        ("IAU1976", erfa.pnm80, lambda ut, tt: erfa.gmst82(*ut) + erfa.eqeq94(*tt)),
        ("IAU2000A", erfa.pnm00a, lambda ut, tt: erfa.gst00a(*ut, *tt)),
    ],
)
def test_other_models_against_erfas_matrices(model, true_matrix, sidereal_time):
    with under(EOP):
        time = DATES.copy()
        position, speed = SITE.get_gcrs_posvel(time)
        seen = stars().transform_to(
            GCRS(obstime=time, obsgeoloc=position, obsgeovel=speed)
        )
        where = {"obstime": time, "location": SITE, "precession_model": model}
        horizontal = stars().transform_to(pf.LocalHorizontal(**where))
        equatorial = stars().transform_to(pf.LocalEquatorial(**where))
        tt, ut = jd(time.tt), jd(time.ut1)
    polar = erfa.pom00(*POLE, 0 if model == "IAU1976" else erfa.sp00(*tt))
    to_itrs = erfa.c2teqx(true_matrix(*tt), sidereal_time(ut, tt), polar)
    lon, dec = erfa.c2s(erfa.rxp(to_itrs, xyz(seen)))
    hour_angle = SITE.lon.rad - lon
    assert apart(equatorial, erfa.s2c(hour_angle, dec)) < 1
    assert apart(horizontal, erfa.s2c(*erfa.hd2ae(hour_angle, dec, SITE.lat.rad))) < 1


def test_every_model_with_a_sidereal_time_serves():
    modern = stars().transform_to(pf.LocalHorizontal(**HERE))
    names = [x for x in pf.available_models() if pf.get_model(x).sidereal_time]
    assert len(names) > 15
    for name in names:
        found = stars().transform_to(pf.LocalHorizontal(**HERE, precession_model=name))
        assert apart(found, modern) < 500_000, name


@pytest.mark.parametrize("cls", LOCAL)
@pytest.mark.parametrize("site", [{}, {"location": CENTRE}])
def test_a_transform_needs_a_site(cls, site):
    with pytest.raises(ValueError, match=f"{cls.__name__} needs a site"):
        stars().transform_to(cls(obstime=T, **site))
    with pytest.raises(ValueError, match="location="):
        SkyCoord(cls(stars().data, obstime=T, **site)).transform_to("icrs")


def test_one_site_and_time_needs_no_tables(no_iers_tables):
    look = state(pf.LookAngles(**HERE), [0, 0, 4e5], [0, 7e3, 0])
    assert gap(look.localequatorial.dec, SITE.lat) < 0.01
    assert_within(velocity(look.localhorizontal), [0, 7e3, 0], 1e-11)
    assert_within(
        np.linalg.norm(xyz(look.transform_to(ITRS(location=SITE)), u.m)), 4e5, 1e-9
    )


def iss(cls=pf.TrueEquatorMeanEquinox):
    satellite = pytest.importorskip("sgp4.api").Satrec.twoline2rv(*TLE)
    _, r, v = satellite.sgp4_array(*jd(PASS))
    return state(cls(obstime=PASS.copy()), 1000 * r, 1000 * v)


def skyfields_pass(pole=(0.0, 0.0)):
    """Return the pass, the site, and a context with the same Earth orientation.

    Skyfield spins a site about the pole of the ITRS and not the celestial one, which
    is 0.5 mm/s off. So velocities are compared without polar motion.
    """
    api = pytest.importorskip("skyfield.api")
    scale = api.load.timescale(delta_t=69.184 + 0.17)
    scale.polar_motion_table = [0, 1e7], [pole[0]] * 2, [pole[1]] * 2
    site = api.wgs84.latlon(-44, 106, 100)
    seen = (api.EarthSatellite(*TLE) - site).at(scale.tai_jd(*jd(PASS.tai)))
    return seen, site, under(earth.fixed_eop(-0.17 * u.s, pole * u.arcsec))


@pytest.mark.parametrize("cls", [pf.TrueEquatorMeanEquinox, TEME])
def test_a_pass_against_skyfield(cls):
    seen, _, same_orientation = skyfields_pass((0.1, 0.3))
    alt, az, distance = seen.altaz()
    with same_orientation:
        found = iss(cls).transform_to(pf.LookAngles(location=STATION))
        back = found.frame.transform_to(cls(obstime=PASS))
    assert_within(xyz(found, u.m), erfa.s2p(az.radians, alt.radians, distance.m), 1e-3)
    assert_within(xyz(back, u.m), xyz(iss(), u.m), 1e-3)


def test_the_rates_of_a_pass_against_skyfield():
    seen, site, same_orientation = skyfields_pass()
    alt, _, distance, alt_rate, az_rate, range_rate = seen.frame_latlon_and_rates(site)
    with same_orientation:
        found = iss().transform_to(pf.LookAngles(location=STATION))
    assert_within(found.radial_velocity.si.value, range_rate.m_per_s, 1e-4)
    for ours, theirs in (
        (found.pm_alt, alt_rate.radians.per_second),
        (found.pm_az_cosalt, az_rate.radians.per_second * np.cos(alt.radians)),
    ):
        assert_within((ours.to_value(u.rad / u.s) - theirs) * distance.m, 0, 1e-4)


def test_topocentric_right_ascension_against_skyfield():
    seen, _, same_orientation = skyfields_pass()
    with same_orientation:
        found = iss().transform_to(pf.LookAngles(location=STATION))
        found = found.transform_to(pf.EME2000(location=STATION))
    bias = erfa.bp00(2451545.0, 0)[0]
    assert_within(xyz(found, u.m), seen.position.m.T @ bias.T, 1e-3)
    assert_within(velocity(found), seen.velocity.m_per_s.T @ bias.T, 1e-4)


def test_look_angles_against_pymap3d():
    pymap3d = pytest.importorskip("pymap3d")
    fixed = iss().earthfixed
    found = fixed.transform_to(pf.LookAngles(location=STATION))
    az, alt, distance = pymap3d.ecef2aer(*xyz(fixed, u.m).T, -44, 106, 100, deg=True)
    assert_within(xyz(found, u.m), erfa.s2p(*np.radians([az, alt]), distance), 1e-6)
    enu = pymap3d.ecef2enuv(*velocity(fixed).T, -44, 106)
    assert_within(velocity(found), np.transpose([enu[1], enu[0], enu[2]]), 1e-9)
    assert_within(xyz(found.earthfixed, u.m), xyz(fixed, u.m), 1e-6)
    assert_within(velocity(found.earthfixed), velocity(fixed), 1e-9)


@pytest.mark.parametrize("latitude", [45, 90, -90])
@pytest.mark.parametrize("cls", [pf.EarthFixed, ITRS])
def test_a_point_at_the_zenith(latitude, cls):
    site, above = (EarthLocation(10, latitude, height) for height in (0, 4e5))
    rising = 5 * erfa.s2c(*np.radians([10, latitude]))
    point = state(cls(obstime=T), above.get_itrs().cartesian.xyz.value, rising)
    found = point.transform_to(pf.LookAngles(location=site))
    assert gap(found.alt, 90 * u.deg) < 0.01
    assert_within(found.distance.to_value(u.m), 4e5, 1e-8)
    assert_within(found.radial_velocity.si.value, 5, 1e-12)


def test_a_source_at_the_site():
    there = state(
        pf.EarthFixed(obstime=T), SITE.get_itrs().cartesian.xyz.value, [0] * 3
    )
    found = there.transform_to(pf.LookAngles(location=SITE))
    assert found.distance < 1e-8 * u.m
    assert np.isfinite([*xyz(found), *velocity(found)]).all()
    assert_within(xyz(found.earthfixed, u.m), xyz(there, u.m), 1e-8)


def test_from_one_station_to_several():
    sites = EarthLocation([[100], [110]], [[-40], [-50]])
    first = iss().transform_to(pf.LookAngles(location=STATION))
    found = first.transform_to(pf.LookAngles(location=sites))
    expected = iss().transform_to(pf.LookAngles(location=sites[1, 0]))
    assert_within(xyz(found[1], u.m), xyz(expected, u.m), 1e-6)
    assert_within(velocity(found[1]), velocity(expected), 1e-9)


def test_a_star_in_look_angles_lacks_diurnal_aberration():
    look = stars(200).transform_to(pf.LookAngles(**HERE))
    assert 250_000 < apart(look, stars(200).transform_to(AltAz(**HERE))) < 320_000
    to_horizon = rotations((2, np.pi / 2 - SITE.lat.rad), (3, SITE.lon.rad))
    expected = xyz(stars(200, obstime=T).itrs) @ to_horizon.T * [-1, 1, 1]
    assert apart(look, expected) < 1


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_rates_against_differences_of_astropys_positions(ours, theirs):
    start, speed = np.array([1e11, -2e11, 5e10]), np.array([2e4, 1e4, -5e3])

    def position(seconds):
        frame = theirs(obstime=T + seconds * u.s, location=SITE)
        return xyz(
            state(stars().frame, start + speed * seconds).transform_to(frame), u.m
        )

    with under(EOP):
        found = state(stars().frame, start, speed).transform_to(ours(**HERE))
        expected = five_point(position, 30)
    assert np.linalg.norm(velocity(found) - expected) < 1e-9 * np.linalg.norm(expected)


ABERRATED = [
    AltAz(obstime=PASS, location=STATION),
    HADec(obstime=PASS, location=STATION),
    ITRS(obstime=PASS, location=STATION),
    pf.EME2000(obstime=PASS, location=STATION),
    pf.GeocentricTrueOfDate(obstime=PASS, location=STATION),
    pf.LocalHorizontal(obstime=PASS, location=STATION),
    pf.AstrometricMeanOfDate(obstime=PASS, location=STATION),
]


@pytest.mark.parametrize("frame", ABERRATED, ids=lambda frame: frame.name)
@pytest.mark.parametrize("start", ["trueequatormeanequinox", "earthfixed"])
def test_a_satellite_reaches_a_site_as_by_look_angles(frame, start):
    moving = getattr(iss(), start)
    satellite = SkyCoord(moving.realize_frame(moving.data.without_differentials()))
    found = satellite.transform_to(frame)
    by_steps = satellite.transform_to(pf.LookAngles(location=STATION)).transform_to(
        frame
    )
    assert apart(found, by_steps) < 1
    assert 10e6 < apart(found, satellite.icrs.transform_to(frame)) < 300e6


def test_distant_bodies_reach_a_site_quietly():
    moon = get_body("moon", T).geocentrictrueofdate
    assert (
        apart(
            moon.transform_to(pf.LocalHorizontal(**HERE)),
            moon.transform_to(AltAz(**HERE)),
        )
        < 1
    )


def test_horizons_hour_angle_of_jupiter():
    """Horizons has DE440, and DE421 is within the tolerance of it."""
    site, time = EarthLocation(288.9431, 42.3567), Time("2020-12-19")
    with solar_system_ephemeris.set(de421()):
        jupiter = get_body("jupiter", time, site).transform_to(
            pf.GeocentricTrueOfDate(location=site)
        )
    hour_angle = earth.gast(time, longitude=site) - jupiter.ra
    assert gap(hour_angle, 4.988613031 * u.hourangle) < 20_000
    assert gap(angles(jupiter.localequatorial)[0], hour_angle) < 600_000


def test_local_sidereal_time():
    east = [[-70.4], [190]] * u.deg
    tt, ut1 = jd(DATES.tt), jd(DATES.ut1)
    for function, expected in (
        (earth.gast, erfa.gst06a(*ut1, *tt)),
        (earth.gmst, erfa.gmst06(*ut1, *tt)),
        (earth.era, erfa.era00(*ut1)),
    ):
        assert gap(function(DATES, longitude=east), expected * u.rad + east) < 0.1
        assert gap(function(DATES, longitude=SITE), expected + SITE.lon.rad) < 0.1


@pytest.mark.parametrize(
    ("longitude", "cause"),
    [(11.6, "longitude has no unit"), (CENTRE, "geocentre"), ([1, 2] * u.deg, "shape")],
)
def test_longitudes_that_are_refused(longitude, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        earth.gast(DATES, longitude=longitude)


def test_a_lone_radial_velocity_has_the_sites_motion_in_look_angles():
    speed = np.full(20, 30) * u.km / u.s
    alone = stars(radial_velocity=speed)
    found = alone.transform_to(pf.LookAngles(**HERE)).radial_velocity.si.value
    for distance in [1e3, 1e6, 1e9] * u.pc:
        far = stars(radial_velocity=speed, distance=distance)
        seen = far.transform_to(pf.LookAngles(**HERE))
        assert_within(seen.radial_velocity.si.value, found, 1e-3)
    by_the_itrs = alone.transform_to(pf.EarthFixed(obstime=T)).transform_to(
        pf.LookAngles(**HERE)
    )
    assert_within(by_the_itrs.radial_velocity.si.value, found, 1e-3)
    assert_within(by_the_itrs.icrs.radial_velocity.si.value, 30_000, 1e-3)
    _, motion = SITE.get_gcrs_posvel(T)
    geocentric = alone.transform_to(pf.GeocentricTrueOfDate(obstime=T)).radial_velocity
    towards = xyz(stars(obstime=T).gcrs) @ motion.xyz.si.value
    assert_within(found, geocentric.si.value - towards, 0.01)


@pytest.mark.parametrize("cls", [pf.LocalEquatorial, pf.LocalHorizontal])
@pytest.mark.parametrize("latitude", [-24.6, 0, 60, [[-89], [89]]])
def test_the_parallactic_angle_against_erfa(cls, latitude):
    where = {"obstime": DATES, "location": EarthLocation(30, latitude, 2000)}
    theirs = stars().transform_to(HADec(**where))
    expected = erfa.hd2pa(theirs.ha.rad, theirs.dec.rad, np.radians(latitude))
    seen = stars(distance=1 * u.Gpc).transform_to(cls(**where))
    assert gap(seen.parallactic_angle, expected) < 1
    assert gap(seen.frame[..., 3].parallactic_angle, expected[..., 3]) < 1
    np.testing.assert_array_equal(seen.parallactic_angle < 0, theirs.ha < 0)


def test_the_parallactic_angle_keeps_a_mask_and_needs_a_site():
    hour_angle = Masked([-30, 30] * u.deg, [False, True])
    found = pf.LocalEquatorial(hour_angle, [0, 0] * u.deg, **HERE).parallactic_angle
    np.testing.assert_array_equal(found.mask, [False, True])
    assert gap(found.unmasked[0], erfa.hd2pa(-np.pi / 6, 0, SITE.lat.rad)) < 0.01
    with pytest.raises(ValueError, match="needs a site"):
        _ = stars(frame=pf.LocalHorizontal()).parallactic_angle
