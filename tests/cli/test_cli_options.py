"""The transform command: every pair of frames, and options that do nothing."""

import re

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import TETE, AltAz, Distance, EarthLocation, HADec, SkyCoord
from astropy.time import Time

import precessframes as pf

import eop_files
from helpers import FRAME_CLASSES, SITE, apart, assert_within, needs_a_site, state, xyz

NAMES = {cls.__name__: cls for cls in FRAME_CLASSES} | dict.fromkeys(
    ("GCRF", "ICRS", "FK5", "FK4", "Galactic", "TOE", "M50", "ECLIPJ2000")
)
AT_SITE = "--site -70.4 -24.6 2635"
DATE = Time("2024-08-01")
ARCTURUS = "14:15:39.672 +19:10:56.67"


def numbers(output):
    return [float(line.split()[2]) for line in output.splitlines()[1:3]]


def direction(output):
    return SkyCoord(*numbers(output), unit="deg")


@pytest.mark.parametrize("source", NAMES)
@pytest.mark.parametrize(
    "given", ["10 20", "--state 7000 100 -50", "--state 7000 100 -50 0.1 7.5 0.2"]
)
def test_every_pair_of_frames(run, source, given):
    for target in NAMES:
        ends = {source, target}
        options = f"--from {source} --to {target}"
        if not ends <= {"ICRS", "FK5", "FK4", "Galactic", "ECLIPJ2000"}:
            options += " --date 2024-08-01"
        if "TOE" in ends:
            options += " --fixed-equinox J2020"
        if any(NAMES[name] and needs_a_site(NAMES[name]) for name in ends):
            options += f" {AT_SITE}"
        status, out, err = run(f"transform {given} {options}")
        if status:
            assert re.search("origin at the barycentre|21″ of aberration", err), target
            continue
        assert "nan" not in out
        assert len(out.splitlines()) >= 2


def test_a_position_without_a_velocity(run):
    _, out, err = run(
        "transform --state 7000 0 0 --from TEME --to ITRF --date 2024-08-01"
    )
    _, row = out.splitlines()
    expected = state(pf.TrueEquatorMeanEquinox(obstime=DATE), [7e6, 0, 0]).itrs
    assert not err
    assert_within(np.array(row.split()[1:4], float), xyz(expected, u.km), 1e-7)


@pytest.mark.parametrize(
    ("name", "theirs", "label"),
    [("horizontal", AltAz, "Az"), ("hour-angle", HADec, "HA")],
)
def test_a_star_at_a_site(run, name, theirs, label):
    options = f"--date 2024-08-01 {AT_SITE}"
    _, out, err = run(f"transform 300 -20 --to {name} {options}")
    star = SkyCoord(300, -20, unit="deg")
    assert (err, out.splitlines()[1].split()[0]) == ("", label)
    assert (
        apart(direction(out), star.transform_to(theirs(obstime=DATE, location=SITE)))
        < 4
    )
    sexagesimal = " ".join(line.split()[1] for line in out.splitlines()[1:])
    assert (
        apart(
            direction(run(f"transform {sexagesimal} --from {name} {options}")[1]), star
        )
        < 100
    )


def test_look_angles_of_a_state(run):
    x, y, z = EarthLocation(10, 45, 4e5).get_itrs().cartesian.xyz.to_value(u.km)
    _, out, err = run(
        f"transform --state {x} {y} {z} 0 0 1 --from ITRF --to LookAngles "
        "--date 2024-08-01 --site 10 45 0"
    )
    distance, rate = (float(line.split()[1]) for line in out.splitlines()[3:])
    assert not err
    assert_within([numbers(out)[1], distance, rate], [90, 400, np.sqrt(0.5)], 1e-7)


@pytest.mark.parametrize(
    ("options", "given"),
    [
        ("", {}),
        ("--parallax 88.83", {"distance": Distance(parallax=88.83 * u.mas)}),
        (
            "--parallax 88.83 --rv -500",
            {
                "distance": Distance(parallax=88.83 * u.mas),
                "radial_velocity": -500 * u.km / u.s,
            },
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*distance overridden")
def test_a_star_is_moved_to_the_date(run, options, given):
    motion = {
        "pm_ra_cosdec": -1093.39 * u.mas / u.yr,
        "pm_dec": -2000.06 * u.mas / u.yr,
    }
    star = SkyCoord(
        ARCTURUS, unit="hourangle,deg", obstime="J1991.25", **motion, **given
    )
    moved = star.apply_space_motion(Time("2014-06-01"))
    expected = SkyCoord(moved.data.without_differentials()).transform_to(
        TETE(obstime="2014-06-01")
    )
    _, out, err = run(
        f"transform {ARCTURUS} --to JNow --date 2014-06-01 --epoch J1991.25 "
        f"--proper-motion -1093.39 -2000.06 {options}"
    )
    assert not err
    assert apart(direction(out), expected) < 4


@pytest.mark.parametrize("source", ["fk4", "fk5", "galactic", "mean"])
def test_proper_motion_in_other_frames(run, source):
    motion = "--pm 0 3600 --epoch J2000 --date J2100"
    _, out, _ = run(f"transform 10 0 --from {source} --to {source} {motion}")
    assert_within(numbers(out), [10, 0.1], 1e-3)


def test_parallax_alone(run):
    _, out, err = run("transform 10 20 --to JNow --date 2024-08-01 --parallax 500")
    expected = SkyCoord(10 * u.deg, 20 * u.deg, 2 * u.pc).transform_to(
        TETE(obstime=DATE)
    )
    assert not err
    assert apart(direction(out), expected) < 4


def test_gps_time_and_ut1(run):
    line = "transform --state 7000 0 0 --from GCRF --to ITRF --date"
    expected = run(f"{line} 2024-08-01T00:00:00")[1].splitlines()[1]
    ut1 = Time(DATE.ut1, precision=9).isot
    for date in ("2024-08-01T00:00:18 --scale gps", f"{ut1} --scale ut1"):
        _, out, err = run(f"{line} {date}")
        assert (out.splitlines()[1], err) == (expected, "")


def test_delta_t(run):
    line = "transform 10 20 --to ITRF --date"
    found = run(f"{line} J1950 --delta-t 60")[1], run(f"{line} J1950 --delta-t 0")[1]
    assert_within(numbers(found[0])[0] - numbers(found[1])[0], 60 * 15.041 / 3600, 1e-5)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1 2 --to fk5 --model P03", "--model would have no effect"),
        ("1 2 --to M50 --date J2000 --model P03", "--model would have no effect"),
        (
            "1 2 --from mean --from-model P03 --date J2000 --model FW",
            "--model would have no",
        ),
        ("1 2 --to galactic --date J2000", "--date would have no effect"),
        (
            "1 2 --from mean --from-date J1990 --date J2000",
            "--date would have no effect",
        ),
        ("1 2 --to true --date J2000 --tides IERS2010", "--tides would have no effect"),
        (
            "1 2 --to true --date J2000 --observed-pole --tides IERS2010",
            "--tides would have no effect",
        ),
        (
            "1 2 --to true --date J2000 --interpolation cubic",
            "--interpolation would have no effect",
        ),
        (
            "1 2 --date J2004.26 --to ITRF --offsets dX_dY",
            "--offsets would have no effect",
        ),
        ('1 2 --to true --date J2000 --eop "{eop}"', "--eop would have no effect"),
        ("1 2 --to true --date J2000 --delta-t 60", "--delta-t would have no effect"),
        ("1 2 --to true --date J2000 --scale tai", "--scale would have no effect"),
        ("1 2 --to true --date J2000 --epoch J2016", "--epoch would have no effect"),
        (
            "1 2 --to true --date J2000 --rv 20",
            "--radial-velocity would have no effect",
        ),
        (
            "1 2 --to true --date J2010 --rv 20 --pm 1 1 --epoch J2000",
            "there is no parallax",
        ),
        (
            "1 2 --to true --date J2000 --parallax -0.1",
            "--parallax would have no effect",
        ),
        ("1 2 --to true --date J2010 --pm 1 1", "--epoch J2000"),
        ("--state 7,000 0 0 --from TEME --to TOD --date J2020", "write 7000 or 7.000"),
        ("1 2 --to TOD --date J2020 --site 1 2 2,635", "write 2635 or 2.635"),
        ("1 2 --to JNow --date J2020 --date J2021", "write --from-date"),
        ("1 2 --to JNow --date J2020 --observed-pole --observed-pole", "given twice"),
        ("1 2 --to JNow --to JNow --date J2020", "one frame twice"),
        ("1 2 --to galactic --to fk5 --model P03", "--model would have no effect"),
        ("1 2 --from B1950 --date B1900", "write --from B1900"),
        ("1 2 --to JNow --date 1054-Jul-04", "Julian or Gregorian"),
        ("1 2 --to galactic --overwrite", "--overwrite would have no effect"),
        ("--state 7000 0 0 --from TrueOfDate --to GCRF --date J2020", "--from TOD"),
        ("--state 7000 0 0 --from TRUE_ECLIPTIC --to GCRF --date J2020", "barycentre"),
    ],
)
def test_what_may_not_be_meant_is_refused_in_one_line(run, tmp_path, line, words):
    (tmp_path / "eop.txt").write_text(eop_files.finals(eop_files.days()))
    status, out, err = run("transform " + line.format(eop=tmp_path / "eop.txt"))
    assert (status, bool(out), len(err.splitlines())) == (2, False, 1)
    assert words in err


def test_an_option_may_serve_one_of_several_targets(run):
    status, out, err = run(
        "transform 1 2 --to galactic --to JNow --date J2020 --model P03"
    )
    assert (status, err, out.count("P03")) == (0, "", 1)


def test_gmats_frame_brings_its_model(run):
    line = "transform --state 7000 1 2 --from MJ2000Eq --to TOD --date J2020"
    _, out, _ = run(line)
    assert "IAU1976_ITRS" in out
    expected = erfa.pnm80(Time("J2020").jd, 0) @ [7000, 1, 2]
    assert_within(np.array(out.split()[-4:-1], float), expected, 1e-6)


def test_a_right_ascension_in_hours_for_a_cartesian_frame(run):
    _, out, err = run(
        "transform 06h45m08s -16:42:58 --from GCRS --to TOD --date 2024-08-01"
    )
    line = "transform 06:45:08 -16:42:58 --from EME2000 --to TOD --date 2024-08-01"
    assert re.search("write --from ICRS;.*write --from GCRS", run(line)[2])
    at_site = run(f"{line} --from-site 10 45 --site 10 45")[1]
    assert_within(numbers(at_site), numbers(out), 1e-5)
    assert "degrees" not in err
    assert_within(numbers(out)[0] * 240, 6 * 3600 + 46 * 60 + 13.794, 2e-3)


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("1 2 --to mean --equinox J1975", "needs --date"),
        ("1 2 --to mean --date J2000 --equinox J1975", "write --date"),
        ("1 2 --to TOD --date J2000 --equinox J1975", "write --fixed-equinox"),
        ("1 2 --from TOD --to GCRF --date J2000 --site 1 2 3", "write --from-site"),
        ("1 2 --to LookAngles --date J2000", "needs --site"),
        ("1 2 --to icrs --pm 1 2", "needs --date"),
        ("1 2 --from TOD --date J2000 --pm 1 2", "catalogue place"),
        ("--state 1 2 3 --from icrs --to fk5 --parallax 1", "not for --state"),
        ("1 2 --to ITRF --date J2000 --delta-t 1 --tides IERS2010", "either"),
    ],
)
def test_errors_name_the_remedy(run, line, remedy):
    status, out, err = run(f"transform {line}")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert remedy in err


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("48.1N 11.6E", "11.6 48.1"),
        ("11.6E 48.1N", "11.6 48.1"),
        ("N48.1 E11.6", "11.6 48.1"),
        ("48.1n 11.6", "11.6 48.1"),
        ("24:36:00S 70d24m00sW", "-70.4 -24.6"),
        ("39 104.883W", "-104.883 39"),
    ],
)
def test_a_site_with_points_of_the_compass(run, typed, meant):
    line = "transform 10 20 --to horizontal --date 2020-01-01 --site {} 520"
    status, out, err = run(line.format(typed))
    assert (status, out, err) == (0, run(line.format(meant))[1], "")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("48N 11N", "never N"), ("11E 48W", "never E"), ("-70.4W 24S", "both a sign")],
)
def test_points_of_the_compass_that_make_no_site(run, typed, cause):
    status, _, err = run(f"transform 1 2 --to JNow --date J2020 --site {typed} 0")
    assert status == 2
    assert cause in err


def test_an_hour_angle_to_the_east_is_negative(run):
    line = f"transform {{}} --from hour-angle --to horizontal --date J2020 {AT_SITE}"
    assert run(line.format("2h30mE 10S")) == run(line.format("-2:30:00 -10"))


def test_a_state_from_look_angles_is_from_the_geocentre(run):
    az, alt = np.radians([205.6, 30.7])
    x, y, z = 604.68 * np.array([np.cos(az), np.sin(az), np.tan(alt)]) * np.cos(alt)
    line = (
        f"transform --state {x} {y} {z} --from LookAngles --to TEME "
        "--date 1995-05-20T03:17:02 {} -104.883 39.007 2187"
    )
    status, out, err = run(line.format("--site"))
    assert run(line.format("--from-site"))[1] == out
    assert (status, err) == (0, "")
    found = np.array(out.splitlines()[1].split()[1:4], float)
    assert_within(found, [-5503.786, 62.279, 3824.255], 1e-3)


def test_a_star_at_rest_in_fk4_moves_in_fk5(run):
    status, out, err = run(
        "transform 10 10 --from fk4 --to fk5 --pm 0 0 --epoch B1950 --date J2000"
    )
    assert (status, err) == (0, "")
    ra, dec, *_ = erfa.fk425(*np.radians([10, 10]), 0, 0, 0, 0)
    assert erfa.seps(ra, dec, *np.radians(numbers(out))) * erfa.DR2AS < 1e-5
