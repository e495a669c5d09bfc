"""EME2000, TEME, the CIRS and the Earth-fixed frames."""

import dataclasses

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import CIRS, GCRS, ITRS, TEME, TETE, AltAz, HADec
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf
from precessframes import earth

from helpers import (
    CASE_GCRS,
    CASE_GCRS_VELOCITY,
    CASE_OFFSETS,
    CASE_POLAR_MOTION,
    CASE_TIME,
    SITE,
    apart,
    assert_within,
    five_point,
    gap,
    jd,
    reference,
    rotations,
    stars,
    state,
    turn,
    under,
    velocity,
    xyz,
)

R, V = np.array(CASE_GCRS), np.array(CASE_GCRS_VELOCITY)
DATES = Time(["1985-03-01T01:00", "1996-12-31", "2004-04-06T07:00", "2024-06-01T12:00"])
GROUND = (pf.PseudoEarthFixed, pf.EarthFixed)
SIDEREAL = (pf.TrueEquatorMeanEquinox, pf.CelestialIntermediate, *GROUND)
MODELS = [name for name in pf.available_models() if pf.get_model(name).sidereal_time]
every_model = pytest.mark.parametrize("model", MODELS)


def matrix_to(frame):
    """Return the matrix from the GCRS, from where SkyCoord takes the three axes."""
    time = frame.obstime
    axes = np.eye(3).reshape(3, *[1] * time.ndim, 3) + np.zeros((*time.shape, 3))
    columns = [
        xyz(state(GCRS(obstime=time), axis).transform_to(frame)) for axis in axes
    ]
    return np.stack(columns, axis=-1)


def published(case, frame, model=None, offsets=None):
    table = reference("check_states")
    rows = table[(table["case"] == case) & (table["frame"] == frame)]
    row = next(
        row
        for row in rows
        if model in (None, row["model"]) and offsets in (None, row["offsets"])
    )
    return [row[k] for k in "xyz"], [row[f"v{k}"] for k in "xyz"]


# UT1 − UTC is the value in effect: the authors held UT1 in one float64 Julian date.
CASES = {
    "leo": (
        CASE_TIME,
        earth.fixed_eop(-0.43994721 * u.s, CASE_POLAR_MOTION, lod=1.5563 * u.ms),
        CASE_OFFSETS,
    ),
    "geo": (
        Time("2004-06-01"),
        earth.fixed_eop(-0.4708886147 * u.s, [-0.083853, 0.467217] * u.arcsec),
        {"pole_dpsi": -53.614 * u.mas, "pole_deps": -4.494 * u.mas},
    ),
}


@pytest.mark.parametrize(
    ("case", "name", "model", "offsets"),
    [
        tuple(row[key] or None for key in ("case", "frame", "model", "offsets"))
        for row in reference("check_states")
        if row["case"] in CASES and row["frame"] != "ITRS"
    ],
)
def test_published_states(case, name, model, offsets):
    time, table, pole = CASES[case]
    if offsets == "dX_dY":
        both = earth.offsets_from_xy(time, -0.205 * u.mas, -0.136 * u.mas, model)
        pole = dict(zip(pole, both, strict=True))
    pole = pole if offsets in ("dpsi_deps", "dX_dY") else {}
    frame = pf.EarthFixed(obstime=time, precession_model=model, **pole)
    ground = state(frame, *published(case, "ITRS"))
    expected = published(case, name, model, offsets)
    with under(table):
        found = ground.transform_to(pf.get_frame(name, obstime=time))
        back = state(found.frame, *expected).transform_to(frame)
    for coord, (position, speed) in (
        (found, expected),
        (back, published(case, "ITRS")),
    ):
        assert_within(xyz(coord, u.m), position, 2e-4)
        # The papers leave out the slow turning of the axes, which is most of this.
        assert_within(velocity(coord), speed, 2e-4)


def test_published_velocities_hold_to_a_micron_a_second_where_only_the_earth_spins():
    time, table, _ = CASES["leo"]
    frame = pf.EarthFixed(obstime=time, precession_model="IAU2000A")
    with under(table):
        found = state(frame, *published("leo", "ITRS")).celestialintermediate
    assert_within(velocity(found), published("leo", "CIRS")[1], 2e-6)


@pytest.mark.parametrize("epoch", [None, "2000-06-27T18:50:19.733568"])
def test_vanguard_of_date_and_of_epoch(epoch, scratch_registry):
    """AIAA 2006-6753 keeps four terms of nutation, and no terms in Ω."""
    base = pf.get_model("IAU1976")
    four = pf.NutationSeries.from_terms("four", base.nutation_series.terms()[:4])
    gmst = pf.PolynomialSiderealTime([24110.54841, 8640184.812866, 0.093104, -6.2e-6])
    pf.register_model(pf.Model("AIAA", base.precession, four, sidereal_time=gmst))
    frame = pf.TrueEquatorMeanEquinox(
        obstime="2000-06-30T18:50:19.733568",
        fixed_equinox=epoch,
        precession_model="AIAA",
    )
    found = state(frame, *published("vanguard", "TEME")).gcrs
    position, speed = published(
        "vanguard", f"GCRS_from_of_{'epoch' if epoch else 'date'}"
    )
    assert_within(xyz(found, u.m), position, 6e-4)
    if not epoch:
        assert_within(velocity(found), speed, 1e-4)


@pytest.mark.parametrize(
    "row", list(reference("check_sofa_matrices")), ids=lambda r: r["route"]
)
def test_sofa_matrices(row):
    time, model = Time("2007-04-05T12:00"), row["model"]
    offsets = [row["offset1"], row["offset2"]] * u.mas
    if model != "IAU1976":
        offsets = earth.offsets_from_xy(time, *offsets, model)
    pole = {"pole_dpsi": offsets[0], "pole_deps": offsets[1]}
    expected = np.reshape([row[f"m{i}{j}"] for i in "123" for j in "123"], (3, 3))
    route = row["route"].partition("_")[0]
    tolerance = 0.34 if row["route"] == "cio_xy_series" else 0.1
    with under(earth.fixed_eop(-0.072073685 * u.s, [0.0349282, 0.4833163] * u.arcsec)):
        matrix = earth.terrestrial_matrix(time, model, route, **pole)
        found = matrix_to(pf.EarthFixed(obstime=time, precession_model=model, **pole))
    assert turn(matrix, expected) < tolerance
    # The frames take the equinox route, which only under IAU2000A is another one.
    if (model, route) != ("IAU2000A", "cio"):
        assert turn(found, expected) < tolerance


def mj2000eq(time):
    return pf.GeocentricMeanOfDate(
        obstime=time, fixed_equinox="J2000", precession_model="IAU1976_GMAT"
    )


def test_gmats_table(no_iers_tables):
    table = reference("check_gmat_mj2000eq")
    time = Time([f"{date}T12:00" for date in table["date"]], scale="tai")
    found = -erfa.rm2v(matrix_to(mj2000eq(time)))
    for axis, name, tolerance in zip(
        found.T, ("wx", "wy", "wz"), (30, 30, 310), strict=True
    ):
        assert gap(axis, np.array(table[name])) < tolerance


def test_a_state_as_gmat_transforms_it():
    time = Time("2010-06-01")
    icrf = state(GCRS(obstime=time), [7e6, 1e6, 2e6])
    gmat = [7000000.24187, 1000000.10134, 1999999.10279]
    assert_within(xyz(icrf.transform_to(mj2000eq(time)), u.m), gmat, 0.02)
    ground = state(GCRS(obstime=time), gmat).transform_to(
        pf.EarthFixed(precession_model="IAU1976")
    )
    assert_within(
        xyz(ground, u.m), [-3415851.20751, 6188911.92878, 2007319.02448], 1e-3
    )


@pytest.mark.parametrize(
    ("model", "gcrf"),
    [
        ("IERS2010", (6598332.84171, -40228070.26647, -85343.75254)),
        ("IERS2003", (6598332.82672, -40228070.26894, -85343.7458)),
        ("IAU1976_EME2000", (6598330.48046, -40228070.65303, -85344.09993)),
    ],
)
def test_true_of_date_as_orekit_transforms_it(model, gcrf):
    tod = pf.GeocentricTrueOfDate(obstime="2006-06-03", precession_model=model)
    assert_within(
        xyz(state(tod, [6655994.2, -40218575.1, -82917.7]).gcrs, u.m), gcrf, 1e-3
    )


def chain_1976(time):
    """Return ERFA's matrix from true of date to the ground."""
    xp, yp = (x.to_value(u.rad) for x in earth_table().pm_xy(time))
    gast = erfa.gmst82(*jd(time.ut1)) + erfa.eqeq94(*jd(time.tt))
    return erfa.c2teqx(np.eye(3), gast, erfa.pom00(xp, yp, 0))


def earth_table():
    return iers.earth_orientation_table.get()


@pytest.mark.parametrize("position", [R, 4 * R])
def test_true_of_date_keeps_its_model_on_the_way_to_the_itrs(position):
    time = Time("2024-03-01T05:00")
    tod = state(
        pf.GeocentricTrueOfDate(obstime=time, precession_model="IAU76"), position
    )
    assert_within(xyz(tod.earthfixed, u.m), chain_1976(time) @ position, 1e-5)
    # Under the tie of GMAT and STK, astropy's own last step gives the same.
    tied = pf.GeocentricTrueOfDate(obstime=time, precession_model="IAU1976_ITRS")
    assert_within(
        xyz(state(tied, position).itrs, u.m), chain_1976(time) @ position, 1e-4
    )


def test_teme_as_vallados_code_transforms_it():
    teme = pf.TrueEquatorMeanEquinox(
        obstime="2000-06-30T18:50:19.733568", precession_model="IAU1976"
    )
    found = state(teme, [-9060473.73569, 4658709.52502, 813686.73153]).gcrs
    assert_within(xyz(found, u.m), [-9059941.5225, 4659697.1226, 813957.7295], 0.03)


def test_eme2000_is_the_frame_bias():
    found = matrix_to(pf.EME2000(obstime=DATES))
    assert turn(found, np.array([erfa.bp00(2451545.0, 0)[0]] * 4)) < 0.001


@pytest.mark.parametrize("site", [{}, {"location": SITE}], ids=["geocentre", "site"])
def test_equals_astropys_cirs(site):
    for coord in (stars(4), state(GCRS(obstime=DATES), [40 * R] * 4)):
        ours = coord.transform_to(pf.CelestialIntermediate(obstime=DATES, **site))
        assert apart(ours, coord.transform_to(CIRS(obstime=DATES, **site))) < 1


def test_equals_astropys_itrs_and_teme():
    gcrs = state(GCRS(obstime=DATES), [R] * 4, [V] * 4)
    assert_within(xyz(gcrs.earthfixed, u.m), xyz(gcrs.itrs, u.m), 1e-5)
    # astropy's velocities also have the motion of the pole, and a difference's error.
    assert_within(velocity(gcrs.earthfixed), velocity(gcrs.itrs), 2e-5)
    # astropy's TEME lacks s′ on its way up from the ITRS.
    s_prime = rotations((3, erfa.sp00(*jd(DATES.tt))))
    theirs = erfa.trxp(s_prime, xyz(gcrs.teme, u.m))
    assert apart(gcrs.trueequatormeanequinox, theirs) < 1.5
    own = DATES.copy()
    own.delta_ut1_utc = earth_table().ut1_utc(DATES)
    exact = gcrs.transform_to(pf.TrueEquatorMeanEquinox(obstime=own))
    assert_within(xyz(exact, u.m), theirs, 1e-6)
    assert_within(velocity(exact), velocity(gcrs.teme), 2e-5)


@every_model
def test_definitions(model):
    def to(cls):
        return matrix_to(cls(obstime=DATES, precession_model=model, observed_pole=True))

    ground = earth.terrestrial_matrix(DATES, model, observed_pole=True)
    gast = earth.gast(DATES, model, observed_pole=True).radian
    pef, ut1 = to(pf.PseudoEarthFixed), jd(DATES.ut1)
    assert turn(to(pf.EarthFixed), ground) < 0.01
    assert turn(pef, rotations((3, gast)) @ to(pf.GeocentricTrueOfDate)) < 0.01
    # UTC stands in for UT1 in these two.
    assert turn(pef, rotations((3, erfa.gmst82(*ut1))) @ to(SIDEREAL[0])) < 1.5
    assert turn(pef, rotations((3, erfa.era00(*ut1))) @ to(SIDEREAL[1])) < 1.5


@every_model
def test_terrestrial_positions_do_not_depend_on_the_model(model, no_iers_tables):
    ground = state(
        pf.EarthFixed(obstime=DATES, precession_model=model), [R] * 4, [V] * 4
    )
    other = pf.EarthFixed(precession_model="IERS1996", observed_pole=True)
    for found in (ground.itrs, ground.transform_to(other), ground.itrs.earthfixed):
        np.testing.assert_array_equal(xyz(found), xyz(ground))
        np.testing.assert_array_equal(velocity(found), velocity(ground))


@pytest.mark.parametrize(
    ("model", "has_s_prime"), [("IAU2006", True), ("IAU1976", False)]
)
def test_pseudo_earth_fixed_is_one_polar_motion_away(model, has_s_prime):
    xp, yp = (x.to_value(u.rad) for x in earth_table().pm_xy(DATES))
    wobble = erfa.pom00(xp, yp, has_s_prime * erfa.sp00(*jd(DATES.tt)))
    pef = state(pf.PseudoEarthFixed(obstime=DATES, precession_model=model), [R] * 4)
    for found in (pef.itrs, pef.transform_to(pf.EarthFixed(precession_model="P03"))):
        assert_within(xyz(found, u.m), wobble @ R, 1e-8)


@pytest.mark.parametrize(
    ("onward", "by_itrs"),
    [
        (AltAz(obstime=CASE_TIME, location=SITE), True),
        (HADec(obstime=CASE_TIME, location=SITE), True),
        (ITRS(obstime=CASE_TIME, location=SITE), True),
        (TEME(obstime=CASE_TIME), True),
        (CIRS(obstime=CASE_TIME), False),
        (TETE(obstime=CASE_TIME), False),
    ],
    ids=lambda x: getattr(x, "name", None),
)
def test_which_of_astropys_frames_are_reached_through_the_itrs(onward, by_itrs):
    frame = pf.EarthFixed(obstime=CASE_TIME, precession_model="IAU1976")
    sky = earth.terrestrial_matrix(CASE_TIME, "IAU1976").T @ R
    between = (ITRS, R) if by_itrs else (GCRS, sky)
    start = state(between[0](obstime=CASE_TIME), between[1])
    if by_itrs and hasattr(onward, "location"):
        start = state(
            ITRS(obstime=CASE_TIME, location=SITE), R - xyz(SITE.get_itrs(), u.m)
        )
    expected = start.transform_to(onward)
    found = state(frame, R).transform_to(onward)
    assert_within(xyz(found, u.m), xyz(expected, u.m), 1e-4)
    assert_within(xyz(found.frame.transform_to(frame), u.m), R, 1e-3)


def test_earth_location():
    frame = pf.EarthFixed(obstime=CASE_TIME, precession_model="IAU1976")
    found = state(frame, u.Quantity(SITE.geocentric).value, V).earth_location
    assert gap(u.Quantity([found.lon, found.lat]), [-70.4, -24.6] * u.deg) < 0.01


@every_model
@pytest.mark.parametrize("cls", SIDEREAL)
def test_velocity_is_the_rate_of_the_position(cls, model):
    def seen(seconds):
        time = Time(2460000.0, 0.25 + seconds / 86400, format="jd", scale="tt")
        moved = state(GCRS(obstime=time), 4 * R + V * seconds, V)
        return moved.transform_to(cls(precession_model=model))

    with under(earth.fixed_eop(0.1 * u.s, [0.2, 0.3] * u.arcsec)):
        step, tolerance = (30, 2e-7) if cls in GROUND else (3000, 1e-9)
        expected = five_point(lambda seconds: xyz(seen(seconds), u.m), step)
        # The slow turning of the axes, which is in, is 1e-4 m/s here.
        assert_within(velocity(seen(0)), expected, tolerance)


def test_the_length_of_day_slows_the_spin():
    rest = state(pf.PseudoEarthFixed(obstime=CASE_TIME), [4.2e7, 0, 0], [0, 0, 0])

    def speed(table):
        with under(table):
            return np.linalg.norm(velocity(rest.transform_to(GCRS())))

    slower = speed(earth.fixed_eop()) - speed(earth.fixed_eop(lod=1.5 * u.ms))
    assert slower == pytest.approx(4.2e7 * 7.292115e-5 * 1.5e-3 / 86400, rel=1e-5)
    # astropy's table has 1.5 ms for that day.
    assert speed(earth.fixed_eop()) - speed(earth_table()) == pytest.approx(
        slower, rel=0.05
    )


@every_model
@pytest.mark.parametrize("date", ["2024-01-01", "J2090", "B1950"])
def test_eme2000_teme_and_cirs_read_no_table_and_doubt_no_year(
    model, date, no_iers_tables
):
    start = state(pf.EME2000(obstime=date), R, V)
    teme = start.transform_to(pf.TrueEquatorMeanEquinox(precession_model=model))
    assert_within(xyz(teme.celestialintermediate.eme2000, u.m), R, 1e-7)


@pytest.mark.parametrize("cls", SIDEREAL)
@pytest.mark.parametrize("model", ["SF2001", "Owen1990", "Newcomb"])
def test_a_model_without_sidereal_time_is_refused_when_the_frame_is_built(cls, model):
    with pytest.raises(ValueError, match=f"{model} defines no sidereal time.*IAU1976"):
        cls(precession_model=model)


def test_a_model_of_ones_own_borrows_a_sidereal_time(scratch_registry):
    base = pf.get_model("IAU1976")
    parts = base.precession, base.nutation_series
    pf.register_model(pf.Model("Mine", *parts, sidereal_time=base.sidereal_time))
    time = Time("2024-03-01T05:00")
    expected = chain_1976(time) @ erfa.pnm80(*jd(time.tt))
    assert (
        turn(matrix_to(pf.EarthFixed(obstime=time, precession_model="Mine")), expected)
        < 0.1
    )


def test_a_polynomial_sidereal_time():
    gmst = pf.PolynomialSiderealTime([24110.54841, 8640184.812866, 0.093104, -6.2e-6])
    model = dataclasses.replace(pf.get_model("IAU1976"), name="x", sidereal_time=gmst)
    tt, mean = jd(DATES.tt), erfa.gmst82(*jd(DATES.ut1))
    assert gap(earth.gmst(DATES, model), mean) < 0.1
    equinoxes = erfa.nut80(*tt)[0] * np.cos(erfa.obl80(*tt))
    assert gap(earth.gast(DATES, model), mean + equinoxes) < 0.1
    routes = (earth.terrestrial_matrix(DATES, model, x) for x in ("equinox", "cio"))
    assert turn(*routes) < 1.5
    for bad in ([0.0145, 4612.16], [24110.5], "1982"):
        with pytest.raises(ValueError, match="gmst"):
            pf.PolynomialSiderealTime(bad)
    with pytest.raises(TypeError, match="sidereal_time"):
        dataclasses.replace(model, sidereal_time="IAU1976")


def test_a_moving_tie_takes_the_date_of_the_observation():
    model = pf.get_model("IAU1976_ITRS")
    tie = erfa.tr(erfa.pmat76(*jd(DATES.tt))) @ model.mean_matrix(DATES)
    assert turn(matrix_to(mj2000eq(DATES)), tie) < 0.01
    assert turn(tie[0], tie[-1]) > 20_000
    expected = erfa.pmat76(*jd(Time("J2020")))
    assert turn(model.precession_matrix("J2000", "J2020"), expected) < 0.01
    with pytest.raises(ValueError, match="depends on the date"):
        model.frame_tie.matrix()


def test_a_real_tle_to_eme2000_and_to_a_ground_track():
    """The ISS, by sgp4, against Skyfield's own frames."""
    api, skyfield = pytest.importorskip("sgp4.api"), pytest.importorskip("skyfield.api")
    lines = (
        "1 25544U 98067A   19343.69339541  .00001764  00000-0  38792-4 0  9991",
        "2 25544  51.6439 211.2001 0007417  17.6667  85.6398 15.50103472202482",
    )
    minutes = np.arange(0, 120, 10)
    time = Time("2019-12-09T17:00") + minutes * u.min
    errors, r, v = api.Satrec.twoline2rv(*lines).sgp4_array(*jd(time))
    assert not errors.any()
    teme = state(pf.TrueEquatorMeanEquinox(obstime=time), 1000 * r, 1000 * v)

    t = skyfield.load.timescale().utc(2019, 12, 9, 17, minutes)
    theirs = skyfield.EarthSatellite(*lines).at(t)
    bias = erfa.bp00(2451545.0, 0)[0]
    assert_within(xyz(teme.eme2000, u.m), (bias @ theirs.position.m).T, 1e-3)
    assert_within(velocity(teme.eme2000), (bias @ theirs.velocity.m_per_s).T, 1e-4)
    below = skyfield.wgs84.geographic_position_of(theirs)
    with under(earth.fixed_eop(t.dut1.mean() * u.s)):
        track = teme.earthfixed.earth_location
    # UT1 − UTC moves by 0.02 ms either side of its mean; 100 µas are 3 mm.
    assert gap(track.lon, below.longitude.radians) < 500
    assert gap(track.lat, below.latitude.radians) < 100
    assert_within(track.height.to_value(u.m), below.elevation.m, 3e-3)
