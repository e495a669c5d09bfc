"""Proper motions, radial velocities and satellite states."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK5, GCRS, TETE, SkyCoord
from astropy.time import Time

import precessframes as pf

import helpers
from helpers import (
    CASE_TIME,
    SITE,
    apart,
    jd,
    stars,
    state,
    velocity,
    xyz,
)

NOW = Time("2020-06-01", scale="tt")
PROPER = {"pm_ra_cosdec": 500 * u.mas / u.yr, "pm_dec": -300 * u.mas / u.yr}
RADIAL = {"radial_velocity": 40 * u.km / u.s}
DISTANCE = {"distance": 3 * u.pc}
KINDS = {
    "pm": PROPER,
    "rv": RADIAL,
    "pm+rv": PROPER | RADIAL,
    "pm+distance": PROPER | DISTANCE,
    "rv+distance": RADIAL | DISTANCE,
    "all": PROPER | RADIAL | DISTANCE,
}


def star(kind):
    return SkyCoord(40 * u.deg, 65 * u.deg, **KINDS[kind])


def assert_same_motion(found, expected, kind, pm, rv):
    for name in KINDS[kind]:
        tolerance = {"radial_velocity": rv, "distance": 1e-9 * u.pc}.get(name, pm)
        assert (
            np.abs(getattr(found, name) - getattr(expected, name)).max() < tolerance
        ), name


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("equinox", ["J2200", ["J1900", "J2100"]])
def test_barycentric_motion_rotates_with_the_axes(kind, equinox):
    # astropy's FK5 precesses with the same theory, from the mean frame of J2000.
    start = SkyCoord(pf.MeanOfDate(star(kind).data))
    found = start.transform_to(pf.MeanOfDate(equinox=equinox))
    last = np.ravel(equinox)[-1]
    expected = SkyCoord(FK5(start.data)).transform_to(FK5(equinox=last))
    assert apart(found.reshape(-1)[-1], expected) < 1
    assert_same_motion(
        found.reshape(-1)[-1], expected, kind, 1e-6 * u.mas / u.yr, 1 * u.um / u.s
    )
    assert type(found.data.differentials["s"]) is type(start.data.differentials["s"])


@pytest.mark.parametrize("distance", [1 * u.pc, 1 * u.kpc, 1 * u.Mpc])
@pytest.mark.parametrize("cls", [pf.MeanOfDate, pf.TrueOfDate])
def test_a_source_at_rest_stays_at_rest(cls, distance):
    still = {name: 0 * value for name, value in (PROPER | RADIAL).items()}
    source = SkyCoord(40 * u.deg, 65 * u.deg, distance, **still)
    for start in (
        source,
        state(source.frame.replicate_without_data(), xyz(source, u.m), [0, 0, 0]),
    ):
        found = start.transform_to(cls(equinox=NOW))
        assert not velocity(found).any()
        assert not velocity(found.icrs).any()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("site", [{}, {"location": SITE}], ids=["geocentre", "site"])
def test_stellar_motion_in_the_geocentric_frames(kind, site):
    dates = NOW + [0, 100] * u.day
    found = star(kind).transform_to(pf.GeocentricTrueOfDate(obstime=dates, **site))
    # astropy's own step needs all six components, and differences them over a second.
    full = (
        {name: 0 * x for name, x in (PROPER | RADIAL).items()} | DISTANCE | KINDS[kind]
    )
    expected = SkyCoord(
        [40, 40] * u.deg, [65, 65] * u.deg, **{k: x * [1, 1] for k, x in full.items()}
    )
    expected = expected.transform_to(TETE(obstime=dates, **site))
    if "distance" not in KINDS[kind] and "pm_dec" in KINDS[kind]:
        # There is no parallax then, which would move 2″ a year at 3 pc.
        bare = SkyCoord(
            [40, 40] * u.deg,
            [65, 65] * u.deg,
            **{k: x * [1, 1] for k, x in PROPER.items()},
        )
        bare = bare.transform_to(TETE(obstime=dates, **site))
        assert_same_motion(found, bare, "pm", 15 * u.mas / u.yr, None)
        kinds = ["rv"] * (kind == "pm+rv")
    else:
        kinds = [kind]
    # These tolerances are astropy's noise; test_apparent.py has the close checks.
    for checked in kinds:
        assert_same_motion(
            found, expected, checked, 10 * u.mas / u.yr, 0.1 * u.km / u.s
        )
    assert_same_motion(
        found.icrs, star(kind), kind, 1e-3 * u.uas / u.yr, 1 * u.mm / u.s
    )


@pytest.mark.parametrize("kind", KINDS)
def test_motion_survives_attributes_that_ride_along(kind):
    start = SkyCoord(40 * u.deg, 65 * u.deg, obstime=NOW, **KINDS[kind])
    found = start.transform_to(pf.TrueOfDate(equinox=NOW)).meanofdate.galactic.icrs
    assert_same_motion(found, start, kind, 1e-6 * u.mas / u.yr, 1 * u.um / u.s)


def test_proper_motion_alone_equals_tetes():
    found = star("pm").transform_to(pf.GeocentricTrueOfDate(obstime=NOW))
    assert_same_motion(
        found, star("pm").transform_to(TETE(obstime=NOW)), "pm", 10 * u.mas / u.yr, None
    )


def test_radial_velocity_alone_gains_the_earths():
    found = star("rv").transform_to(pf.GeocentricMeanOfDate(obstime=NOW))
    earth = erfa.epv00(*jd(NOW.tdb))[1]["v"] * u.au / u.day
    assert (
        abs(found.radial_velocity - RADIAL["radial_velocity"] + earth @ xyz(star("rv")))
        < 1 * u.mm / u.s
    )


def rate(matrix_function, time):
    """Return the derivative of an ERFA matrix, by a five-point stencil."""
    step = 0.02
    m = [matrix_function(time.jd1, time.jd2 + k * step) for k in (-2, -1, 1, 2)]
    return (m[0] - 8 * m[1] + 8 * m[2] - m[3]) / (12 * step * 86400)


@pytest.mark.parametrize(
    "radius", [7e6, 4.2e7, 4e8], ids=["low", "geostationary", "moon"]
)
@pytest.mark.parametrize(
    ("cls", "name", "oracle"),
    [
        (pf.GeocentricTrueOfDate, "IAU2006", erfa.pnm06a),
        (pf.GeocentricTrueOfDate, "IAU1976", erfa.pnm80),
        (pf.GeocentricMeanOfDate, "IAU2006", erfa.pmat06),
    ],
)
@pytest.mark.parametrize("span", [0.1, 3000], ids=["dense", "scattered"])
def test_axes_that_follow_obstime_add_their_rotation(radius, cls, name, oracle, span):
    time = NOW + np.linspace(0, span, 100) * u.day
    r, v = radius * xyz(stars(100)), 1000 * xyz(stars(100))[::-1]
    start = state(GCRS(obstime=time), r, v)
    found = start.transform_to(cls(precession_model=name))
    expected = erfa.rxp(oracle(*jd(time)), v) + erfa.rxp(rate(oracle, time), r)
    # The rotation itself is 8e-12 of the radius each second.
    np.testing.assert_allclose(
        velocity(found), expected, rtol=0, atol=1e-10 + 5e-17 * radius
    )
    np.testing.assert_allclose(velocity(found.gcrs), v, rtol=0, atol=1e-10)


def test_between_two_rotating_frames():
    r, v = [4e8, 1e8, -2e8], [100, 900, 50]
    gcrs = state(GCRS(obstime=NOW), r, v)
    mean = gcrs.transform_to(pf.GeocentricMeanOfDate(precession_model="IAU1976"))
    true = mean.transform_to(pf.GeocentricTrueOfDate(precession_model="IAU2006"))
    expected = erfa.pnm06a(*jd(NOW)) @ v + rate(erfa.pnm06a, NOW) @ r
    np.testing.assert_allclose(velocity(true), expected, rtol=0, atol=2e-8)


def test_frozen_axes_do_not_rotate():
    r, v = [4e8, 1e8, -2e8], [100, 900, 50]
    found = state(GCRS(obstime=NOW), r, v).transform_to(
        pf.GeocentricTrueOfDate(fixed_equinox=NOW)
    )
    np.testing.assert_allclose(
        velocity(found), erfa.pnm06a(*jd(NOW)) @ v, rtol=0, atol=1e-10
    )


def test_a_satellites_velocity_from_a_site_is_the_difference():
    place, speed = helpers.CASE_GCRS, helpers.CASE_GCRS_VELOCITY
    satellite = state(GCRS(obstime=CASE_TIME), place, speed)
    found = satellite.transform_to(pf.EME2000(location=SITE))
    site_speed = SITE.get_gcrs_posvel(CASE_TIME)[1].xyz.si.value
    expected = erfa.bp00(2451545, 0)[0] @ (speed - site_speed)
    np.testing.assert_allclose(velocity(found), expected, rtol=0, atol=3e-4)


@pytest.mark.parametrize(("fixed", "tolerance"), [(None, 2e-4), (CASE_TIME, 2e-6)])
def test_the_published_satellite_velocity(fixed, tolerance):
    """The paper leaves out the frame's rotation, just as frozen axes do."""
    satellite = state(
        GCRS(obstime=CASE_TIME), helpers.CASE_GCRS, helpers.CASE_GCRS_VELOCITY
    )
    found = satellite.transform_to(
        pf.GeocentricMeanOfDate(precession_model="IAU1976", fixed_equinox=fixed)
    )
    np.testing.assert_allclose(
        velocity(found), helpers.CASE_MEAN_VELOCITY, rtol=0, atol=tolerance
    )


def test_space_motion():
    frame = pf.TrueOfDate(equinox="J1950", precession_model="IAU1976")
    moved = star("all").transform_to(frame).apply_space_motion(dt=20 * u.yr)
    assert moved.frame.is_equivalent_frame(frame)
    expected = xyz(star("all").apply_space_motion(dt=20 * u.yr))
    assert apart(moved, erfa.pnm80(*jd(frame.equinox)) @ expected) < 0.1
