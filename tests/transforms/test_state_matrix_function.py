"""One date at a time, and long arrays in blocks."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    GCRS,
    ICRS,
    CartesianDifferential,
    CartesianRepresentation,
    SkyCoord,
)
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.masked import Masked

import precessframes as pf
from precessframes._numerics import pieces
from precessframes._transforms import in_blocks

from helpers import SITE, under

RADIUS = 7e6


def assert_agrees(function, source, target, epoch, times):
    dates = Time(epoch) + times * u.s
    expected = pf.state_matrix(
        *(x.replicate_without_data(obstime=dates) for x in (source, target))
    )
    error = np.linalg.norm([function(t) for t in times.tolist()] - expected, axis=-1)
    assert error[:, :3].max() * RADIUS < 1e-5
    rates = (
        np.array([function(t) for t in times.tolist()])[:, 3:, :3] - expected[:, 3:, :3]
    )
    assert np.linalg.norm(rates, axis=-1).max() * RADIUS < 1e-6


@pytest.mark.parametrize("epoch", ["2016-12-31T18:00:00.25", "2020-03-01"])
@pytest.mark.parametrize(
    ("source", "target"),
    [
        (GCRS(), pf.EarthFixed()),
        (GCRS(), pf.EarthFixed(observed_pole=True)),
        (pf.TrueEquatorMeanEquinox(), pf.EarthFixed(precession_model="IAU1976")),
        (pf.EME2000(), pf.GeocentricTrueOfDate(precession_model="IERS1996")),
    ],
)
def test_it_agrees_across_leap_seconds_and_rows(source, target, epoch):
    times = np.r_[np.linspace(-9e4, 9e4, 401), np.linspace(21597, 21603, 25)]
    function = pf.state_matrix_function(source, target, epoch)
    assert_agrees(function, source, target, epoch, times)


@pytest.mark.parametrize("early", [2e-16, 1e-13, 3e-12, 2e-11])
def test_the_last_instant_of_a_leap_second(early):
    dates = Time(2457754.0, [0.5 - early, 0.5], format="jd")
    before, at_midnight = pf.state_matrix(GCRS(obstime=dates), pf.EarthFixed())
    turn = erfa.rm2v(at_midnight[:3, :3] @ before[:3, :3].T)[2]
    assert turn == pytest.approx(6.3004 * (0.5 - dates.jd2[0]), abs=1e-13)


def test_it_agrees_with_erfa_years_from_the_epoch():
    function = pf.state_matrix_function("GCRF", "ITRF", "2010-01-01")
    times = 3e8 + np.arange(0, 9e4, 1000.125)
    dates = Time("2010-01-01") + times * u.s
    xp, yp = (
        x.to_value(u.rad) for x in iers.earth_orientation_table.get().pm_xy(dates)
    )
    expected = erfa.c2t06a(
        dates.tt.jd1, dates.tt.jd2, dates.ut1.jd1, dates.ut1.jd2, xp, yp
    )
    assert abs([function(t)[:3, :3] for t in times] - expected).max() < 1e-11
    assert_agrees(function, GCRS(), pf.EarthFixed(), "2010-01-01", times)


def test_it_keeps_its_table_through_pickling_and_threads():
    table = pf.earth.read_eop(iers.IERS_A_FILE, "cubic", "IERS2010")
    default = pf.state_matrix_function("GCRF", "ITRF", "2020-03-01")
    times = np.linspace(-5e4, 5e4, 300)
    before = default(times)
    with under(table):
        function = pf.state_matrix_function("GCRF", "ITRF", "2020-03-01")
        assert_agrees(function, GCRS(), pf.EarthFixed(), "2020-03-01", times)
        expected = function(times)
        assert np.array_equal(default(times), before)
    assert abs(expected - before).max() > 1e-10
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(pickle.loads(pickle.dumps(function)), times))
    assert abs(found - expected).max() < 1e-12


def test_a_corner_within_a_piece_is_not_smoothed_over():
    def sample(middle, offsets):
        return abs(middle + offsets - 1000)[:, None]

    fitted = pieces.Pieces(sample, np.array(1e-9), 0.0)
    values = {t: fitted.value(t) for t in np.arange(0.0, 4000, 7)}
    assert values[3997.0] is not None
    assert all(x is None or abs(x[0] - abs(t - 1000)) < 1e-8 for t, x in values.items())


def test_its_memory_is_bounded():
    fitted = pieces.Pieces(lambda _, x: np.ones((x.size, 36)), np.array(1e-9), 0.0)
    tracemalloc.start()
    for t in np.arange(0, 4000 * 43200, 10800.0).tolist():
        fitted.value(t)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6


def test_barycentric_frames_follow_the_time(no_iers_tables):
    epoch = Time("2020-03-01", scale="tt")
    function = pf.state_matrix_function(ICRS(), pf.MeanOfDate(), epoch)
    expected = erfa.pmat06(epoch.jd1, epoch.jd2 + 100)
    assert abs(function(100 * u.day)[:3, :3] - expected).max() < 1e-14
    frozen = pf.state_matrix_function(ICRS(), pf.MeanOfDate(equinox=epoch), epoch)
    assert frozen([[0, 1e9]]).shape == (1, 2, 6, 6)


def test_every_call_past_the_table_warns():
    with iers.conf.set_temp("iers_degraded_accuracy", "warn"):
        function = pf.state_matrix_function(
            "GCRF", "ITRF", Time("2060-01-01", scale="tt")
        )
        for t in range(8):
            with pytest.warns(pf.EarthOrientationWarning):
                function(t)


@pytest.mark.parametrize("t", [np.nan, np.inf, [0, np.nan]])
def test_a_time_that_is_not_finite_is_refused(t):
    with pytest.raises(ValueError, match="not finite"):
        pf.state_matrix_function("GCRF", "TOD", "2020-03-01")(t)


def test_a_date_of_the_frames_own_or_a_ut1_of_the_epochs_is_refused():
    with pytest.raises(ValueError, match="leave it out"):
        pf.state_matrix_function(GCRS(obstime="2020-03-01"), "ITRF", "2020-03-01")
    epoch = Time("2020-03-01")
    epoch.delta_ut1_utc = 0.5
    with pytest.raises(ValueError, match="fixed_eop"):
        pf.state_matrix_function("GCRF", "ITRF", epoch)
    with under(pf.earth.fixed_eop(0.5 * u.s)):
        function = pf.state_matrix_function("GCRF", "ITRF", "2020-03-01")
        expected = pf.state_matrix(GCRS(obstime=epoch), pf.EarthFixed())
    assert abs(function(0) - expected).max() < 1e-12


def states(count, mask=None):
    r, v = np.random.default_rng(1).normal(size=(2, 3, count))
    r = (
        r * 5e6 * u.m
        if mask is None
        else Masked(r * 5e6 * u.m, mask=np.tile(mask, (3, 1)))
    )
    data = CartesianRepresentation(
        r, differentials=CartesianDifferential(v * u.km / u.s)
    )
    return GCRS(data, obstime=Time(2458000.5, np.linspace(0, 30, count), format="jd"))


@pytest.mark.parametrize("target", [pf.EarthFixed(), pf.LookAngles(location=SITE)])
@pytest.mark.parametrize("is_masked", [False, True])
def test_results_do_not_depend_on_the_blocks(monkeypatch, target, is_masked):
    coord = SkyCoord(states(9000, np.arange(9000) == 8000 if is_masked else None))
    whole = coord.transform_to(target)
    monkeypatch.setattr(in_blocks, "LONG", 2100)
    cut = coord.transform_to(target)
    assert np.array_equal(cut.mask, whole.mask)
    apart = (cut.cartesian.xyz - whole.cartesian.xyz) / coord.cartesian.norm().clip(
        6.4e6 * u.m, None
    )
    assert abs(apart).max() < (0.01 * u.uas).to_value(u.rad)
    assert abs(cut.velocity.d_xyz - whole.velocity.d_xyz).max() < 1e-9 * u.m / u.s


def test_working_memory_does_not_grow_with_the_states():
    coord = states(10**6)
    tracemalloc.start()
    result = coord.transform_to(pf.EarthFixed(obstime=coord.obstime))
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.shape == coord.shape
    assert peak - kept < 70e6
