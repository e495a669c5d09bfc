"""Sidereal time and the terrestrial matrix against ERFA and the published case."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, ITRS
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf
from precessframes import earth

import helpers
from helpers import CASE_TIME, apart, centuries, gap, jd, poly, state, turn, xyz

# ERFA doubts UTC for most of 1900-2100; both sides of each test get the same UT1.
pytestmark = pytest.mark.filterwarnings("ignore:.*dubious year")

WOBBLE = (0.2 * u.arcsec, -0.35 * u.arcsec)
XP, YP = (angle.to_value(u.rad) for angle in WOBBLE)


@pytest.fixture(scope="module")
def time():
    dates = helpers.years(1900.003, 2100, 601)
    dates.delta_ut1_utc = 0.3
    return dates


def test_against_erfa(time, no_iers_tables):
    ut1, tt = jd(time.ut1), jd(time)
    equinoxes = earth.gast(time, "IAU1976", omega_terms=True) - earth.gmst(
        time, "IAU1976"
    )
    pairs = {
        "era00": (earth.era(time), erfa.era00(*ut1)),
        "gmst82": (earth.gmst(time, "IAU1976"), erfa.gmst82(*ut1)),
        "eqeq94": (equinoxes, erfa.eqeq94(*tt)),
        "gmst00": (earth.gmst(time, "IAU2000A"), erfa.gmst00(*ut1, *tt)),
        "gst00a": (earth.gast(time, "IAU2000A"), erfa.gst00a(*ut1, *tt)),
        "ee00b": (
            earth.gast(time, "IAU2000B"),
            erfa.gmst00(*ut1, *tt) + erfa.ee00b(*tt),
        ),
        "gmst06": (earth.gmst(time, "IAU2006"), erfa.gmst06(*ut1, *tt)),
        "gst06a": (earth.gast(time, "IAU2006"), erfa.gst06a(*ut1, *tt)),
        "s00": (earth.cio_locator(time, "IAU2000A"), erfa.s00a(*tt)),
        "s06": (earth.cio_locator(time, "IAU2006"), erfa.s06a(*tt)),
        "sp00": (earth.tio_locator(time), erfa.sp00(*tt)),
        "xys06a": (u.Quantity(earth.cip(time)), erfa.xys06a(*tt)[:2]),
    }
    for name, (ours, theirs) in pairs.items():
        assert gap(ours, theirs) < 0.1, name


@pytest.mark.parametrize(
    ("name", "route", "oracle"),
    [
        ("IAU2000A", "cio", erfa.c2t00a),
        ("IAU2006", "cio", erfa.c2t06a),
        ("IAU2006", "equinox", erfa.c2t06a),
    ],
)
def test_terrestrial_matrix(time, name, route, oracle, no_iers_tables):
    expected = oracle(*jd(time), *jd(time.ut1), XP, YP)
    assert turn(earth.terrestrial_matrix(time, name, route, WOBBLE), expected) < 0.1


def test_iau2000_equinox_route_matches_erfas_own_which_is_not_c2t00a(time):
    ut1, tt = jd(time.ut1), jd(time)
    wobble = erfa.pom00(XP, YP, erfa.sp00(*tt))
    expected = erfa.c2teqx(erfa.pnm00a(*tt), erfa.gst00a(*ut1, *tt), wobble)
    assert turn(expected, erfa.c2t00a(*tt, *ut1, XP, YP)) > 0.5
    assert (
        turn(earth.terrestrial_matrix(time, "IAU2000A", "equinox", WOBBLE), expected)
        < 0.1
    )


def routes_apart(time, model, **more):
    return turn(
        *(
            earth.terrestrial_matrix(time, model, route, WOBBLE, **more)
            for route in ("equinox", "cio")
        )
    )


@pytest.mark.parametrize(
    "name", ["IAU1976", "IAU1976_EME2000", "IAU1976_FK5", "IERS1996", "KSV1996"]
)
def test_the_two_1996_options_agree(time, name):
    # GMST 1982 takes its precession from UT1 and option 2 from TT. The options agree
    # as published if the two are equal, and part by 1.46 µas for each second between.
    equal = time.copy()
    equal.delta_ut1_utc = (
        0.3 + (time.jd1 - time.ut1.jd1 + (time.jd2 - time.ut1.jd2)) * 86400
    )
    recent = np.abs(centuries(time)) <= 0.25
    assert routes_apart(equal[recent], name, omega_terms=True) < 6
    if name.startswith("IAU1976"):
        assert routes_apart(equal, name, omega_terms=True) < 80
    assert 90 < routes_apart(time[recent], name, omega_terms=True) < 110


def test_cio_route_is_built_from_the_public_x_y_and_s(time):
    name = "IAU1976_FK5"
    x, y, s = (
        a.to_value(u.rad)
        for a in (*earth.cip(time, name), earth.cio_locator(time, name))
    )
    expected = erfa.c2tcio(
        erfa.c2ixys(x, y, s), erfa.era00(*jd(time.ut1)), erfa.pom00(XP, YP, 0)
    )
    assert turn(earth.terrestrial_matrix(time, name, "cio", WOBBLE), expected) < 0.1


def test_the_1997_switch():
    time = Time(["1996-12-31T23:59:59", "1997-01-01T00:00:00"])
    default, on, off = (
        earth.gast(time, "IAU1976", omega_terms=x) for x in (None, True, False)
    )
    assert default[0] == off[0]
    assert default[1] == on[1]
    node = erfa.faom03(centuries(time))
    assert gap(on - off, (2640 * np.sin(node) + 63 * np.sin(2 * node)) * u.uas) < 0.01


def test_p04_sidereal_time_follows_eq_24(time):
    dr0, du0, j2 = 0.001, -0.0008, -4e-6
    change = [
        0,
        dr0 * 0.917482,
        -0.0098 * du0 + 0.006422 + 2312.4 * j2,
        2e-6 + 0.6 * j2,
    ]
    expected = erfa.gmst06(*jd(time.ut1), *jd(time)) + poly(change, centuries(time))
    assert gap(earth.gmst(time, pf.p04(dr0, du0, j2)), expected) < 1


@pytest.mark.parametrize(
    ("model", "tolerance"),
    [
        (pf.p04(0.001, -0.001, -4e-6), 3),
        (pf.p04(dxi0=0.002, deta0=0.002, dalpha0=0.002), 3),
        ("P03rev1", 15),
        ("P03rev2", 15),
    ],
)
def test_p04_mean_and_apparent_time_differ_by_the_equation_of_the_equinoxes(
    time, model, tolerance
):
    dpsi, epsilon = (
        pf.get_model(model).nutation(time)[0],
        pf.get_model(model).obliquity(time),
    )
    expected = (dpsi * np.cos(epsilon)).to_value(u.rad) + erfa.eect00(*jd(time))
    assert gap(earth.gast(time, model) - earth.gmst(time, model), expected) < tolerance


def test_1996_s_prime():
    found = earth.tio_locator(
        "J2100", "IAU1976", wobble_amplitudes=(0.24 * u.arcsec, 0.1 * u.arcsec)
    )
    assert gap(found, 87 * u.uas) < 1e-6
    assert earth.tio_locator("J2100", "IAU1976") == 0


@pytest.mark.parametrize(
    ("first", "last", "tolerance"), [(1975, 2025, 95), (1900, 2100, 350)]
)
def test_table_5_4(first, last, tolerance):
    """The series holds to 0.09 mas and 0.3 mas, each to the digit shown."""
    time = helpers.years(first, last, 2001)
    expected = erfa.bpn2xy(erfa.pnm80(*jd(time)))
    assert gap(u.Quantity(earth.cip_series_1996(time)), expected) < tolerance


@pytest.mark.parametrize("route", ["equinox", "cio"])
def test_the_published_satellite_case(route, no_iers_tables):
    satellite = state(GCRS(obstime=CASE_TIME), helpers.CASE_GCRS)
    mean = satellite.transform_to(pf.GeocentricMeanOfDate(precession_model="IAU1976"))
    true = mean.transform_to(pf.GeocentricTrueOfDate(**helpers.CASE_OFFSETS))
    matrix = earth.terrestrial_matrix(
        CASE_TIME,
        "IAU1976",
        route,
        polar_motion=helpers.CASE_POLAR_MOTION,
        ut1_utc=helpers.CASE_UT1_UTC,
        **helpers.CASE_OFFSETS,
    )
    np.testing.assert_allclose(xyz(mean, u.m), helpers.CASE_MEAN, rtol=0, atol=2e-4)
    np.testing.assert_allclose(xyz(true, u.m), helpers.CASE_TRUE, rtol=0, atol=2e-4)
    np.testing.assert_allclose(
        matrix @ helpers.CASE_GCRS, helpers.CASE_ITRS, rtol=0, atol=0.02
    )


def test_the_published_case_reaches_astropys_itrs():
    time = CASE_TIME.copy()
    time.delta_ut1_utc = helpers.CASE_UT1_UTC
    frame = pf.GeocentricTrueOfDate(
        obstime=time, precession_model="IAU1976", **helpers.CASE_OFFSETS
    )
    # astropy's ITRS takes polar motion from its table, so put the paper's there.
    table = iers.IERS_B.open().copy()
    table["PM_x"][:], table["PM_y"][:] = helpers.CASE_POLAR_MOTION
    with iers.earth_orientation_table.set(table):
        found = state(frame, helpers.CASE_TRUE).transform_to(ITRS(obstime=time))
    np.testing.assert_allclose(xyz(found, u.m), helpers.CASE_ITRS, rtol=0, atol=0.02)


def test_by_default_earth_orientation_is_astropys():
    time = Time(["1985-03-01", "2020-06-01T12:00"])
    gcrs = state(GCRS(obstime=time), [helpers.CASE_GCRS] * 2)
    ours = erfa.rxp(earth.terrestrial_matrix(time), xyz(gcrs))
    assert apart(ours, gcrs.transform_to(ITRS(obstime=time))) < 0.1
    assert gap(earth.gast(time), time.sidereal_time("apparent", "greenwich")) < 20


def test_ut1_given_three_ways(no_iers_tables):
    utc = Time("2010-01-01")
    ut1 = Time("2010-01-01T00:00:00.25", scale="ut1")
    expected = erfa.era00(*jd(ut1))
    assert gap(earth.era(ut1), expected) < 0.1
    assert gap(earth.era(utc, ut1_utc=250 * u.ms), expected) < 0.1
    assert earth.era(utc, ut1_utc=[0.1, 0.2] * u.s).shape == (2,)
    assert not hasattr(utc, "_delta_ut1_utc")


def test_ut1_outside_the_table_is_reported():
    with pytest.warns(pf.EarthOrientationWarning, match="no UT1 − UTC for 2200-01-01"):
        earth.era("2200-01-01")


@pytest.mark.parametrize("name", ["Newcomb", "SF2001", "FukushimaSF2001", "Owen1990"])
@pytest.mark.parametrize(
    "function", [earth.gmst, earth.gast, earth.cio_locator, earth.terrestrial_matrix]
)
def test_a_model_with_no_sidereal_time_says_so(name, function):
    with pytest.raises(ValueError, match=f"{name} defines no sidereal time"):
        function(CASE_TIME, name)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"route": "CEO"}, "route"),
        ({"polar_motion": 1 * u.arcsec}, "polar_motion must be a pair"),
        ({"polar_motion": (0.1, 0.2)}, "polar_motion has no unit"),
        ({"polar_motion": ([1, 2, 3] * u.mas, 0)}, "polar_motion has shape"),
        ({"ut1_utc": 0.3}, "ut1_utc has no unit"),
        ({"omega_terms": "no"}, "omega_terms"),
        ({"observed_pole": True, "pole_dpsi": 1 * u.mas}, "cannot be combined"),
    ],
)
def test_bad_arguments(given, message):
    with pytest.raises((ValueError, TypeError), match=message):
        earth.terrestrial_matrix(["2004-01-01", "2005-01-01"], **given)


def test_the_highest_powers_of_gmst_2006_far_from_j2000():
    """Within a century, the t⁵ term is too small to be seen."""
    time = Time(np.linspace(1000, 3000, 21), format="jyear", scale="tt")
    expected = erfa.gmst06(*jd(time), *jd(time))
    assert gap(earth.gmst(time, delta_t=0), expected) < 1
