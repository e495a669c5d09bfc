"""Interpolation, tides, and the table in force."""

import datetime
import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, ITRS, CartesianRepresentation, SkyCoord
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.exceptions import AstropyWarning

import precessframes as pf
from precessframes import earth
from precessframes._eop.tides import tide_sums

import eop_files
from eop_files import LEAP_2016, days, read
from helpers import (
    CASE_GCRS,
    CASE_OFFSETS,
    CASE_POLAR_MOTION,
    CASE_TIME,
    apart,
    assert_within,
    five_point,
    gap,
    jd,
    reference,
    state,
    turn,
    under,
    velocity,
    xyz,
)


def mjd(day, fraction=0.0):
    return Time(day, fraction, format="mjd")


def values(table, time):
    return np.array([x.value for x in (*table.pm_xy(time), table.ut1_utc(time))])


# Four days of IERS C04 20 around each date: xp, yp and UT1 − UTC.
@pytest.mark.parametrize(
    ("date", "rows", "expected"),
    [
        (
            53101.25,
            [
                (-0.141193, 0.331222, -0.4384171),
                (-0.140857, 0.333539, -0.4399552),
                (-0.140217, 0.336400, -0.4413902),
                (-0.139930, 0.339584, -0.4426079),
            ],
            (-0.140699836, 0.334211883, -0.440328077),
        ),
        (
            57753.75,
            [
                (0.082941, 0.263562, -0.4069114),
                (0.081440, 0.263099, -0.4077697),
                (0.080549, 0.263128, 0.5912870),
                (0.080338, 0.263580, 0.5902172),
            ],
            (0.080710734, 0.263078398, -0.408466937),
        ),
    ],
)
def test_the_cubic(date, rows, expected):
    records = [
        day | dict(zip(("x", "y", "ut1"), row, strict=True))
        for day, row in zip(days(int(date) - 1, 4), rows, strict=True)
    ]
    table = read(eop_files.c04_20(records), interpolation="cubic")
    assert_within(values(table, mjd(date)), expected, 6e-10)


@pytest.mark.parametrize("first", [LEAP_2016, 41310, 39880, 53094])
@pytest.mark.parametrize("hour", [0, 12])
def test_the_cubic_is_one_in_ut1_minus_tai_through_the_nearest_four(first, hour):
    """Also at the ends, and across the steps of 1968 and 1972."""
    records = days(first)
    table = read(eop_files.c04_20(records, hour), interpolation="cubic")
    nodes = table["MJD"].value
    tai_utc = erfa.dat(*erfa.jd2cal(2400000.5, nodes))
    ut1_tai = table["UT1_UTC"].value - tai_utc
    time = mjd(nodes[0], np.arange(0.05, 14, 0.3))
    with under(table):
        ut1 = time.ut1
    for date, found in zip(
        time, (ut1.jd1 - time.tai.jd1 + (ut1.jd2 - time.tai.jd2)) * 86400, strict=True
    ):
        start = np.clip(int(date.mjd - nodes[0]) - 1, 0, 11)
        near = slice(start, start + 4)
        expected = np.polyfit(nodes[near] - date.mjd, ut1_tai[near], 3)[-1]
        assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("hour", [0, 12])
@pytest.mark.parametrize("interpolation", ["linear", "cubic"])
def test_both_sides_of_a_leap_second(hour, interpolation):
    table = read(eop_files.c04_20(days(LEAP_2016), hour), interpolation=interpolation)
    time = Time("2016-12-31T23:59:58.5") + np.arange(5) * u.s
    assert_within(table.ut1_utc(time).value, [-0.408] * 3 + [0.592] * 2, 1e-3)
    assert table.ut1_utc(Time("2017-01-01T06:00")).value == pytest.approx(
        0.591, abs=1e-3
    )
    with under(table):
        for angle in (earth.era(time), time.copy().earth_rotation_angle("tio")):
            assert_within(np.diff(angle.arcsec), 15.041067, 1e-5)


OCEANS, POLE_LIBRATION = ("eop_ocean_tides_iers2010",), ("eop_libration_pole_iers2010",)
UT1_LIBRATION = ("eop_libration_ut1_iers2010",)


@pytest.mark.parametrize(
    ("tables", "quantities", "date", "expected", "tolerance"),
    [
        # The IERS routines INTERP, ORTHO_EOP, PMSDNUT2 and UTLIBR.
        (OCEANS, ("xp", "yp", "ut1"), 47100, (-163.2605, 118.1274, -23.4200), 0.001),
        (OCEANS, ("xp", "yp"), 47100, (-162.838637, 117.790753), 1.9),
        (OCEANS, ("ut1",), 47100, (-23.390924,), 0.12),
        (POLE_LIBRATION, ("xp", "yp"), 54335, (24.8314424, -14.0924069), 0.0001),
        (UT1_LIBRATION, ("ut1", "lod"), 44239.1, (2.4411438, -14.7897125), 0.0001),
        (UT1_LIBRATION, ("ut1", "lod"), 55227.4, (-2.6557058, 27.3944583), 0.0001),
    ],
)
def test_each_table_of_tides(tables, quantities, date, expected, tolerance):
    found = tide_sums(tables, quantities, np.array([date]), np.zeros(1))
    assert_within(1e6 * found[:, 0], expected, tolerance)


def tides_of(name, time):
    text = eop_files.c04_20(days(int(np.min(time.mjd)) - 2, 6))
    return 1e6 * (values(read(text, tides=name), time) - values(read(text), time))


@pytest.mark.parametrize("row", range(5))
def test_the_tides_of_desai_and_sibois_against_tudat(row):
    check = reference("desai2016_tides")[row]
    day, fraction = divmod(51544.5 + check["ut1"] / 86400, 1)
    when = Time(2400000.5 + day, fraction, format="jd")
    table = [
        x
        | {
            "mjd": int(day) + i,
            "date": datetime.date(1858, 11, 17) + datetime.timedelta(day + i),
        }
        for i, x in enumerate(days()[:2])
    ]
    with_tides, plain = (
        read(eop_files.c04_20(table), tides=x) for x in ("Desai2016", None)
    )
    lod = with_tides.lod(when) - plain.lod(when)
    found = 1e6 * np.append(values(with_tides, when) - values(plain, when), lod.value)
    at = np.array([day]), np.array([fraction])
    found[:2] -= 1e6 * tide_sums(POLE_LIBRATION, ("xp", "yp"), *at)[:, 0]
    found[2:] -= 1e6 * tide_sums(UT1_LIBRATION, ("ut1", "lod"), *at)[:, 0]
    misses = abs(found - [check[name] for name in ("xp", "yp", "dut1", "lod")])
    assert np.all(misses < [0.12, 0.12, 0.012, 0.08])


def test_how_far_the_two_newer_models_of_tides_are_apart():
    time, text = (
        mjd(55000, np.linspace(0, 365, 5000)),
        eop_files.c04_20(days(55000, 367)),
    )
    first, second = (
        values(read(text, tides=x), time) for x in ("Desai2016", "IERS2010")
    )
    angles = 1e6 * (first - second) * [[1], [1], [15.041]]
    assert np.sqrt(np.mean(np.sum(angles**2, axis=0))) == pytest.approx(55, abs=3)


def test_the_tides_that_a_table_adds():
    assert_within(tides_of("IERS1996", mjd(47100)), (-192.511, 85.133, -22.481), 0.001)
    when = np.array([47100.0]), np.zeros(1)
    libration = np.append(
        tide_sums(POLE_LIBRATION, ("xp", "yp"), *when),
        tide_sums(UT1_LIBRATION, ("ut1",), *when),
    )
    expected = (-163.2605, 118.1274, -23.4200) + 1e6 * libration
    assert_within(tides_of("IERS2010", mjd(47100)), expected, 0.001)


@pytest.mark.parametrize("name", ["IERS2010", "Desai2016", "IERS1996"])
@pytest.mark.parametrize("count", [40, 400, 4000])
def test_tides_on_the_fast_paths(name, count):
    time = mjd(55000, np.linspace(0, 2, count))
    few = slice(None, None, count // 20)
    assert_within(tides_of(name, time)[:, few], tides_of(name, time[few]), 0.003)


@pytest.mark.parametrize("name", ["IERS2010", "IERS1996"])
def test_the_tidal_length_of_day_reaches_velocities(name):
    steady = [day | {"ut1": 0.1, "lod": 0, "x": 0, "y": 0} for day in days()]
    start = Time(2453101.0, np.linspace(0, 1, 9), format="jd", scale="tt")

    def seen(seconds):
        time = Time(start.jd1, start.jd2 + seconds / 86400, format="jd", scale="tt")
        return state(
            GCRS(obstime=time), [[4.2e7, 0, 0]] * 9, [[0, 0, 0]] * 9
        ).pseudoearthfixed

    with under(read(eop_files.c04_20(steady))):
        plain = velocity(seen(0))
    with under(read(eop_files.c04_20(steady), tides=name)):
        found, expected = (
            velocity(seen(0)),
            five_point(lambda s: xyz(seen(s), u.m), 42.1875),
        )
    assert np.abs(found - plain).max() > 5e-6
    assert_within(found, expected, 2e-7)


def test_results_follow_the_table_in_force():
    time = Time(["2004-04-06", "2004-04-07"])
    coord = state(GCRS(obstime=time), [CASE_GCRS] * 2)
    assert coord.itrs.shape == time.ut1.shape
    for seconds in (0.3, -0.2):
        expected = erfa.c2t06a(*jd(time.tt), *erfa.utcut1(*jd(time), seconds), 0, 0)
        with under(earth.fixed_eop(seconds * u.s)):
            assert turn(earth.terrestrial_matrix(time), expected) < 0.1
            assert apart(coord.earthfixed, expected @ CASE_GCRS) < 0.1
            fresh = state(GCRS(obstime=Time(time.isot)), [CASE_GCRS] * 2)
            assert apart(fresh.itrs, expected @ CASE_GCRS) < 0.1
    time = Time("2004-04-06")
    time.delta_ut1_utc = 0.7
    with under(earth.fixed_eop(0.3 * u.s)):
        assert gap(earth.era(time), erfa.era00(*erfa.utcut1(*jd(time), 0.7))) < 0.1


def test_astropys_frames_follow_the_options():
    table = read(
        eop_files.celestrak_csv(days()), interpolation="cubic", tides="IERS2010"
    )
    plain = state(GCRS(obstime=CASE_TIME), CASE_GCRS).earthfixed
    with under(pickle.loads(pickle.dumps(table[1:]))):
        coord = state(GCRS(obstime=Time(CASE_TIME.iso, precision=6)), CASE_GCRS)
        assert apart(coord.itrs, coord.earthfixed) < 0.1
        assert apart(state(GCRS(obstime=CASE_TIME), CASE_GCRS).earthfixed, plain) > 100


@pytest.mark.parametrize(
    "write", [eop_files.celestrak_csv, lambda r: eop_files.finals(r, "dpsi_deps")]
)
def test_iau1976_takes_a_files_own_offsets(write):
    day = days()[7] | {"dpsi": -0.0531, "deps": -0.0042}
    with under(read(write([*days()[:7], day, *days()[8:]]))):
        found = earth.observed_pole_offsets(mjd(day["mjd"]), "IAU1976")
    assert gap(u.Quantity(found), [-53.1, -4.2] * u.mas) < 1e-6


@pytest.mark.parametrize("model", ["IAU2006", "IAU1976_EME2000", "IERS1996", "M50"])
def test_offsets_of_1980_reach_other_models_through_the_pole(model):
    tt = jd(CASE_TIME.tt)
    dpsi, deps = np.add(
        erfa.nut80(*tt), u.Quantity([*CASE_OFFSETS.values()]).to_value(u.rad)
    )
    pole = (erfa.numat(erfa.obl80(*tt), dpsi, deps) @ erfa.pmat76(*tt))[2]
    table = earth.fixed_eop(dpsi_deps=CASE_OFFSETS.values())
    frame = pf.TrueOfDate(equinox=CASE_TIME, precession_model=model, observed_pole=True)
    with under(table):
        assert apart(SkyCoord(0, 90, unit="deg", frame=frame).icrs, pole) < 0.01
    assert (
        gap(u.Quantity(table.dcip_xy(CASE_TIME)), pole[:2] - erfa.pnm06a(*tt)[2, :2])
        < 0.01
    )


def test_fixed_eop():
    table = earth.fixed_eop(
        -440 * u.ms, CASE_POLAR_MOTION, 1.5 * u.ms, dX_dY=[1, 2] * u.mas
    )
    time = Time([["1962-01-01"], ["2027-01-01"]])
    assert_within(values(table, time).T, [[[-0.140682, 0.333309, -0.44]] * 2], 1e-15)
    assert table.lod(time).shape == (2, 1)
    with under(table):
        x, _ = earth.cip(time, observed_pole=True)
    assert gap(x - earth.cip(time)[0], 1 * u.mas) < 0.01
    with (
        under(earth.fixed_eop()),
        pytest.raises(earth.NoPoleDataError, match="has none"),
    ):
        earth.cip(time, observed_pole=True)


@pytest.mark.parametrize(
    "given",
    [
        {"ut1_utc": 0.3},
        {"ut1_utc": [1, 2] * u.s},
        {"lod": 1 * u.mas},
        {"polar_motion": None},
        {"dX_dY": 1 * u.mas},
        {"dpsi_deps": [np.nan, 1] * u.mas},
    ],
)
def test_bad_constants_are_named(given):
    with pytest.raises((ValueError, TypeError), match=next(iter(given))):
        earth.fixed_eop(**given)


def test_outside_the_table():
    with under(read(eop_files.c04_20(days()))):
        with pytest.raises(
            iers.IERSRangeError, match=r"2004-05-01.*2004-03-30 0h to 2004-04-13"
        ):
            earth.era("2004-05-01")
        with (
            iers.conf.set_temp("iers_degraded_accuracy", "ignore"),
            pytest.warns(pf.EarthOrientationWarning, match="nearest value"),
        ):
            found = earth.era("2004-05-01")
    assert gap(found, earth.era("2004-05-01", ut1_utc=days()[-1]["ut1"] * u.s)) < 0.01


def test_a_cubic_needs_four_days():
    table = read(eop_files.c04_20(days()[:3]), interpolation="cubic")
    with pytest.raises(ValueError, match="four days"):
        table.ut1_utc(mjd(days()[0]["mjd"], 0.5))


def test_the_fit_takes_a_c04_that_is_in_force():
    shifted = [day | {"dx": day["dx"] + 0.001} for day in days()]
    span = ("IAU2006", "2004-04-01", "2004-04-10")
    with under(read(eop_files.c04_old(shifted))):
        found = earth.pole_residuals(*span)["dX"]
    assert gap(found, earth.pole_residuals(*span)["dX"] - 1 * u.mas) < 0.01


def test_a_table_with_methods_and_no_columns():
    class Constant(iers.IERS):
        def ut1_utc(self, jd1, jd2=0.0, return_status=False):
            return (0.3 * u.s, 0) if return_status else 0.3 * u.s

    own = Time("2004-04-06")
    own.delta_ut1_utc = 0.3
    with under(Constant()):
        for time in (Time("2004-04-06"), own):
            assert gap(earth.era(time), erfa.era00(*jd(own.ut1))) < 0.1


def test_outside_the_table_polar_motion_is_astropys_mean():
    time = Time("1961-01-01")
    time.delta_ut1_utc = 0.1
    found = earth.terrestrial_matrix(time)
    with pytest.warns(AstropyWarning, match="polar motion"):
        expected = GCRS(CartesianRepresentation(np.eye(3)), obstime=time).transform_to(
            ITRS(obstime=time)
        )
    assert_within(found, expected.cartesian.xyz.value, 1e-11)


# Ordinary days, both sides of a leap second and of a month's end, and 1971's drift.
DATES = [
    "2010-06-15 03:04:05",
    "2010-06-15 00:00:00",
    "2016-12-30 23:59:59.9999999",
    "2016-12-31 18:00:00",
    "2016-12-31 23:59:60.5",
    # In the last 0.3 µs of a leap second, astropy's UT1 is a second off.
    "2016-12-31 23:59:60.99999",
    "2017-01-01 00:00:00",
    "2017-01-02 00:00:00",
    "1971-06-15 18:00:00",
]


@pytest.mark.parametrize("kind", [iers.IERS_Auto, iers.IERS_A, iers.IERS_B])
@pytest.mark.parametrize("date", [*DATES, DATES[:5], np.reshape(DATES[:4], (2, 2))])
def test_dates_have_what_astropys_table_gives(kind, date):
    table = kind.read(iers.IERS_A_FILE) if kind is iers.IERS_A else kind.open()
    time = Time(date)
    if np.min(time.mjd) < table["MJD"][0].value:
        table = iers.IERS_B.open()
    with iers.earth_orientation_table.set(table):
        matrix = earth.terrestrial_matrix(time)
        xp, yp = (x.to_value(u.rad) for x in table.pm_xy(time))
        expected = erfa.c2t06a(*jd(time.tt), time.ut1.jd1, time.ut1.jd2, xp, yp)
    assert turn(matrix, expected) < 0.02


@pytest.mark.parametrize(("step", "shift"), [(1, 0.5), (5, 0)])
def test_astropys_table_whose_rows_are_not_at_each_midnight(step, shift):
    table = iers.IERS_B.open()[17_000:18_000:step].copy()
    table["MJD"] += shift * u.day
    time = Time(DATES[0])
    with iers.earth_orientation_table.set(table):
        assert gap(earth.era(time), erfa.era00(*jd(time.ut1))) < 0.02
