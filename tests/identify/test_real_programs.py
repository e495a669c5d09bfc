"""identify on what real programs give, with the mistakes that their users make."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, AltAz, EarthLocation, SkyCoord
from astropy.table import Table
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf

import real_programs
from helpers import state

SIRIUS = "06:45:08.917 -16:42:58.02 --date 2024-01-15T01:00 --site -70.4 -24.6 2635"
STATE = "--state 4000 3000 4900 -5 5 1 --from GCRF --date 2024-08-01"
VEGA = SkyCoord("18h36m56.336s +38d47m01.28s")


@pytest.fixture
def programs():
    for name in real_programs.MODULES:
        pytest.importorskip(name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield real_programs


@pytest.mark.parametrize("seed", range(len(real_programs.CALLS)))
def test_the_first_answer_names_the_frame_and_the_mistakes(programs, seed):
    assert programs.judged(seed)[1]


@pytest.mark.parametrize("seed", [0, 2, 10, 45, 156, 179])
def test_no_answer_is_firm_after_a_random_rotation(programs, seed):
    assert not programs.is_firm_after_a_rotation(seed)


@pytest.mark.parametrize(
    ("source", "got", "words"),
    [
        (SIRIUS, "87.22261 49.44357", ["used as of date", "mean sidereal time"]),
        (SIRIUS, "87:23:14.3 49:12:58.0", ["LocalHorizontal", "refraction"]),
        (SIRIUS, "6:46:14.48 -16:44:29.2", ["GeocentricTrueOfDate"]),
        (STATE, "281.339984 4992.078506 4900.000000", ["used as of date"]),
        (
            STATE,
            "246.554733 4984.433489 4909.646989 -7.043239 -0.645094 0.988253",
            ["EarthFixed", "spin"],
        ),
        (STATE, "4876.581289 -1154.261887 4888.418398", ["inverse"]),
        (STATE, "1531.627682 4749.683918 4909.645539", ["clock"]),
        (STATE, "246.550867 4984.444852 4909.635647", ["EarthFixed under IAU2006"]),
        (
            STATE.replace("2024-08", "2015-03"),
            "-2599.449616 -4264.516498 4905.788493",
            ["EarthFixed under IAU2006"],
        ),
    ],
)
def test_a_report_of_two_programs_that_disagree(run, source, got, words):
    status, out, _ = run(f"identify {source} --got {got}")
    assert status == 0
    assert all(x in out.splitlines()[0] for x in words), out


def test_gps_time_is_18_seconds_ahead_of_utc():
    date, vector = Time("2024-08-01"), np.array([4e6, 3e6, 4.9e6])
    true = date - 18 * u.s
    xp, yp = iers.earth_orientation_table.get().pm_xy(true)
    dates = true.tt.jd1, true.tt.jd2, true.ut1.jd1, true.ut1.jd2
    got = erfa.c2t06a(*dates, xp.to_value(u.rad), yp.to_value(u.rad)) @ vector
    best = pf.identify(state(GCRS(obstime=date), vector), got.round(2)).best
    assert "GPS" in best.description
    assert best.residual < 1 * u.cm


def test_the_unit_of_a_result_is_believed():
    date, vector = Time("2024-08-01"), np.array([4e6, 3e6, 4.9e6])
    got = erfa.pnm80(date.tt.jd1, date.tt.jd2) @ vector / 1000
    best = pf.identify(state(GCRS(obstime=date), vector), got.round(7) * u.km).best
    assert best.description == "GeocentricTrueOfDate under IAU1976"


def test_an_azimuth_from_the_south(run):
    site = EarthLocation.from_geodetic(-70.4, -24.6, 2635)
    frame = AltAz(obstime="2024-01-15T01:00", location=site)
    altitude = SkyCoord("06h45m08.917s -16d42m58.02s").transform_to(frame).alt.deg
    out = run(f"identify {SIRIUS} --got 267.387475 {altitude:.6f}")[1]
    assert "south" in out.splitlines()[0]


def test_a_geocentric_latitude(run):
    site = EarthLocation.from_geodetic(-70.4, -24.6, 0)
    latitude = np.arctan2(site.z, np.hypot(site.x, site.y))
    wrong = EarthLocation.from_geodetic(site.lon, latitude, 2635)
    frame = AltAz(obstime="2024-01-15T01:00", location=wrong)
    seen = SkyCoord("06h45m08.917s -16d42m58.02s").transform_to(frame)
    out = run(f"identify {SIRIUS} --got {seen.az.deg:.5f} {seen.alt.deg:.5f}")[1]
    assert "geocentric latitude" in out.splitlines()[0]


def test_the_last_digit_of_hours_is_15_times_that_of_degrees():
    hours = pf.identify(VEGA, "18:37:49 +38:48:25.62", "2026-12-20")
    expected = 0.5 * 15 * np.cos(np.radians(38.807))
    assert hours[0].tolerance.to_value(u.arcsec) == pytest.approx(expected, rel=0.3)


def test_a_longitude_counts_for_little_near_the_pole():
    matches = pf.identify(SkyCoord(10.1234567, 89.5123456, unit="deg"), "10.1 89.5")
    expected = 0.05 * 3600 * np.hypot(1, np.cos(np.radians(89.5)))
    assert matches[0].tolerance.to_value(u.arcsec) == pytest.approx(expected, rel=0.01)


def test_decimal_minutes_are_minutes():
    best = pf.identify(VEGA, "18:37.82095 +38:48.4270", "2026-12-20").best
    assert best.description == "GeocentricTrueOfDate under IAU2006"


def test_an_equinox_fitted_to_one_point_is_not_firm():
    vector = erfa.pmat76(*erfa.epj2jd(1987.25)) @ VEGA.cartesian.xyz.value
    ra, dec = np.degrees(erfa.c2s(vector))
    assert not pf.identify(VEGA, f"{ra % 360:.4f} {dec:.4f}").is_firm


@pytest.mark.parametrize(
    "line",
    [
        f"{STATE} --got 0 0 0",
        f"{STATE} --got 1e308 1 1",
        "--state 0 0 0 --from GCRF --date 2024-08-01 --got 1 2 3",
        "10 20 --from altaz --from-site 10 20 --got 30 40",
        "10 20 --from TOD --from-date 2020-01-01 --got 30 40",
        "10 20 --from altaz --from-date 2020-01-01 --from-site 10 20 --got 30 40",
    ],
)
def test_odd_input_gets_an_answer_or_one_line(run, line):
    status, out, err = run(f"identify {line}")
    assert out if status in (0, 1) and not err else err.count("\n") == 1


def test_a_plot_keeps_an_existing_file(run, tmp_path):
    pytest.importorskip("matplotlib")
    path = Path(tmp_path, "plot.png")
    path.write_text("mine")
    line = f"identify {STATE} --got 246.554733 4984.433489 4909.646989 --plot {path}"
    assert "--overwrite" in run(line)[2]
    assert path.read_text() == "mine"
    assert run(f"{line} --overwrite")[0] == 0
    assert path.read_bytes().startswith(b"\x89PNG")


def test_other_threads_see_no_change(tmp_path):
    path = tmp_path / "stars.csv"
    path.write_text("ra,dec\n10,20\n200,-30\n")
    source = state(GCRS(obstime="2024-08-01"), [4e6, 3e6, 4.9e6])
    jobs = [
        lambda: pf.identify(source, "246550.867 4984444.852 4909635.647"),
        lambda: pf.identify(VEGA, "18:37:49.257 +38:48:25.62", "2026-12-20"),
        lambda: pf.read_table(path),
        lambda: pf.transform_table(Table.read(path), "TOD", obstime="2024-08-01"),
    ]

    def seen():
        return id(iers.earth_orientation_table.get()), iers.conf.auto_download

    before, filters, tick = seen(), list(warnings.filters), threading.Event()
    with ThreadPoolExecutor(4) as pool:
        futures = [pool.submit(job) for job in jobs]
        while not all(x.done() for x in futures):
            assert seen() == before
            tick.wait(0.001)
    assert all(x.result() is not None for x in futures)
    assert (seen(), warnings.filters) == (before, filters)
