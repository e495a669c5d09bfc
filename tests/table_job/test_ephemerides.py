"""Ephemeris files, against ERFA and the field's own readers."""

import os
import random
import re
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import Table
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf

import ephemeris_files as files
from ephemeris_files import (
    COVARIANCE,
    DATES,
    STATES,
    covariance_block,
    jacobian,
    oem,
    to_eme2000,
    to_itrf,
    to_tod,
    turned,
)
from helpers import assert_within
from tables import advice, column, damaged_copies, table_of

NAMES = ("x", "y", "z", "vx", "vy", "vz")
TDB = Time(DATES.isot, scale="tdb")
GPS = Time(DATES.isot, scale="tai") + 19 * u.s


def states(out, suffix):
    return column(out, *(f"{x}_{suffix}" for x in NAMES)).T


def check(found, expected):
    assert_within(found[:, :3], expected[:, :3], 1e-6)
    # ERFA's differences have the length of day in them.
    assert_within(found[:, 3:], expected[:, 3:], 5e-8)


def their_oem(path):
    reader = pytest.importorskip("oem")
    return reader.OrbitEphemerisMessage.open(path)


def ecliptic(_):
    return erfa.rx(84381.448 * erfa.DAS2R, np.eye(3))


def by_1976(date):
    table = iers.earth_orientation_table.get()
    tt, ut1 = (date.tt.jd1, date.tt.jd2), (date.ut1.jd1, date.ut1.jd2)
    pole = erfa.pom00(*(x.to_value(u.rad) for x in table.pm_xy(date)), 0)
    return erfa.c2teqx(erfa.pnm80(*tt), erfa.gmst82(*ut1) + erfa.eqeq94(*tt), pole)


CASES = {
    "oem": (oem(), "ITRF", lambda: turned(to_itrf)),
    "icrf": (oem(frame="ICRF"), "TOD", lambda: turned(to_tod)),
    "j2000": (oem(frame="J2000"), "ICRF", lambda: turned(to_eme2000, inverse=True)),
    "itrf": (
        oem(frame="ITRF-97", system="GPS"),
        "GCRF",
        lambda: turned(to_itrf, GPS, True),
    ),
    "frozen": (
        oem(frame="TOD", more="REF_FRAME_EPOCH = 2019-01-01T00:00:00\n"),
        "GCRF",
        lambda: turned(lambda _: to_tod(Time("2019-01-01")), inverse=True),
    ),
    "mars": (oem(centre="MARS BARYCENTER"), "EME2000", lambda: turned(to_eme2000)),
    "xml": (files.oem_xml(), "ITRF", lambda: turned(to_itrf)),
    "sp3": (files.sp3(), "GCRF", lambda: turned(to_itrf, GPS, True)),
    "sp3 in utc": (files.sp3("UTC"), "GCRF", lambda: turned(to_itrf, inverse=True)),
    "sp3 in bdt": (
        files.sp3("BDT"),
        "GCRF",
        lambda: turned(to_itrf, GPS + 14 * u.s, True),
    ),
    "stk": (files.stk(), "EME2000", lambda: turned(to_eme2000)),
    "stk j2000": (
        files.stk("J2000", "DistanceUnit Kilometers", 1),
        "ITRF",
        lambda: turned(by_1976),
    ),
    "stk of date": (
        files.stk("TrueOfDate"),
        "MJ2000Eq",
        lambda: turned(lambda x: erfa.pnm80(x.tt.jd1, x.tt.jd2), inverse=True),
    ),
    "cpf": (files.cpf(), "GCRF", lambda: turned(to_itrf, inverse=True)),
    "cpf of j2000": (files.cpf(2), "GCRF", lambda: turned(to_eme2000, inverse=True)),
    "horizons": (files.horizons(), "ITRF", lambda: turned(to_itrf, TDB)),
    "horizons about the sun": (
        files.horizons("Sun (10)", frame="Ecliptic of J2000.0", is_csv=True),
        "ICRS",
        lambda: turned(ecliptic, inverse=True),
    ),
    "to an ecliptic": (oem(), "ECLIPJ2000", lambda: turned(ecliptic)),
}


@pytest.mark.parametrize("name", CASES)
def test_each_format_needs_only_the_target(transform, name):
    text, target, expected = CASES[name]
    status, out, err = transform(text, f"--to {target}")
    assert (status, "(declared)" in err, advice(err)) == (0, True, [])
    found = states(out, target)
    check(found[np.isfinite(found[:, 0])], expected())
    table = pf.transform_table(pf.read_table("in"), target)
    assert_within(table[f"x_{target}"][0], found[0, 0], 1e-7)


@pytest.mark.parametrize("extension", ["oem", "xml"])
@pytest.mark.parametrize("name", [x for x in CASES if x != "stk of date"])
@pytest.mark.filterwarnings("ignore:Unsupported TIME_SYSTEM")
def test_the_oem_package_reads_what_we_write(transform, name, extension):
    text, target, expected = CASES[name]
    options = f"--to {target} --output out.{extension}" + " --object G01" * (
        "sp3" in name
    )
    assert transform(text, options)[0] == 0
    check(
        np.array([x.vector for x in their_oem(f"out.{extension}").states]), expected()
    )


def test_georinex_reads_the_same_sp3(transform):
    transform(files.sp3(), "--to GCRF")
    theirs = pytest.importorskip("georinex").load_sp3(Path("in"), None)
    table = pf.read_table("in")
    assert table["object"].tolist() == ["G01", "G02"] * 3
    assert table["x"].mask.tolist() == [False, True] * 3
    assert_within(table["z"][::2], theirs.position.values[:, 0, 2], 1e-9)
    assert (pf.coord_from_table(table).mask.tolist(), table["vx"].unit) == (
        [False, True] * 3,
        u.km / u.s,
    )


def test_an_acceleration_gains_the_coriolis_and_centrifugal_terms(transform):
    acceleration = np.array([1e-4, 2e-4, -3e-4])

    def seen(seconds):
        position = (
            STATES[0, :3] + seconds * STATES[0, 3:] + seconds**2 / 2 * acceleration
        )
        return to_itrf(DATES[0] + seconds * u.s) @ position

    _, out, _ = transform(oem(tail=" 1e-4 2e-4 -3e-4"), "--to ITRF")
    found = column(out, "ax_ITRF", "ay_ITRF", "az_ITRF")[:, 0]
    assert_within(found, (seen(5) - 2 * seen(0) + seen(-5)) / 25, 1e-10)


@pytest.mark.parametrize(
    ("epoch", "frame", "matrix"),
    [
        ("2020-06-01T12:01:00", None, to_itrf),
        ("2020-06-01T12:00:30", "GCRF", to_itrf),
        ("2020-06-01T12:01:00", "EME2000", lambda x: to_itrf(x) @ to_eme2000().T),
    ],
)
def test_a_covariance_is_turned_at_its_own_epoch(transform, epoch, frame, matrix):
    assert (
        transform(oem() + covariance_block(epoch, frame), "--to ITRF --output out.oem")[
            0
        ]
        == 0
    )
    (found,) = their_oem("out.oem").covariances
    expected = (
        jacobian(matrix, Time(epoch)) @ COVARIANCE @ jacobian(matrix, Time(epoch)).T
    )
    sizes = np.sqrt(np.diag(expected))
    assert (found.frame, found.epoch.isot) == ("ITRF", f"{epoch}.000000")
    assert_within((found.matrix - expected) / np.outer(sizes, sizes), 0, 1e-7)


def test_a_covariance_of_the_orbit_passes_between_inertial_axes(transform):
    transform(oem() + covariance_block(frame="RTN"), "--to EME2000 --output out.oem")
    (found,) = their_oem("out.oem").covariances
    assert found.frame == "RTN"
    assert_within(found.matrix, COVARIANCE, 1e-18)


@pytest.mark.parametrize(
    "extension", ["oem", "xml", "e", "ecsv", "fits", "vot", "parquet"]
)
@pytest.mark.parametrize(
    "middle", ["ITRF", "TOD --model IAU1976", "TOE --fixed-equinox J2010"]
)
def test_there_and_back_gives_the_original(transform, run, extension, middle):
    text = (
        oem(tail=" 1e-4 2e-4 -3e-4")
        + covariance_block()
        + covariance_block("2020-06-01T12:01:30")
    )
    assert transform(text, f"--to {middle} --output middle.{extension}")[0] == 0
    assert run(f"transform middle.{extension} --to GCRF --output back.oem")[0] == 0
    back = their_oem("back.oem")
    assert_within([x.vector[:6] for x in back.states], STATES, 5e-11)
    assert_within(
        [x.acceleration for x in back.states], [[1e-4, 2e-4, -3e-4]] * 3, 1e-17
    )
    assert_within([x.matrix for x in back.covariances], [COVARIANCE] * 2, 1e-18)


def test_a_written_oem_keeps_comments_segments_and_dates(transform):
    text = oem(system="TAI") + files.oem_segment("EME2000", "TAI", day="154")
    transform(text, "--to ITRF2020 --model P03 --output out.oem")
    written = Path("out.oem").read_text()
    for pattern in (r"^\d{4}-\S+", "^COMMENT [oM].*", "^TIME_SYSTEM.*", "^OBJECT.*"):
        assert re.findall(pattern, written, re.M) == re.findall(pattern, text, re.M)
    assert written.count("REF_FRAME = ITRF2020") == 2
    assert (
        "turned EME2000 to ITRF2020, under the model P03, with Earth-orientation data: "
        "astropy's" in written
    )


def test_a_manoeuvre_starts_a_segment(transform):
    transform(files.stk(times=(0, 60, 60)), "--to GCRF --output out.oem")
    assert [len(list(x.states)) for x in their_oem("out.oem")] == [2, 1]
    transform(None, "--to ITRF --output out.e")
    text = Path("out.e").read_text()
    assert (
        "BEGIN SegmentBoundaryTimes\n0.0000000000000000e+00\n6.0000000000000000e+01\n"
        "END" in text
    )
    assert "CoordinateSystem Fixed" in text
    rows = np.loadtxt(text.partition("EphemerisTimePosVel")[2].splitlines()[:-1])
    assert rows[:, 0].tolist() == [0, 60, 60]
    check(rows[:, 1:] / 1000, turned(to_itrf, DATES[[0, 1, 1]]))


def test_stks_covariances_may_be_upper_triangles(transform):
    upper = " ".join(f"{x:.16e}" for x in COVARIANCE[np.triu_indices(6)] * 1e6)
    tail = (
        "CovarianceFormat UpperTriangular\nCovarianceTimePosVel\n60 "
        f"{upper.replace(' ', chr(10), 3)}"
    )
    transform(files.stk(tail=tail), "--to GCRF --output out.oem")
    assert_within(their_oem("out.oem").covariances[0].matrix, COVARIANCE, 1e-18)
    assert pf.read_table("in")["cy_dot_x"].unit == u.km**2 / u.s


def test_any_table_of_states_is_an_oem_given_its_object(transform):
    table = Table(STATES * 1000, names=NAMES)
    table["date"] = DATES.isot
    table.write("in", format="csv")
    options = "--from GCRF --unit m --to ITRF --output out.oem"
    assert "give --object NAME" in transform(None, options)[2]
    assert transform(None, f"{options} --object SAT")[0] == 0
    message = their_oem("out.oem")
    assert message.segments[0].metadata["OBJECT_NAME"] == "SAT"
    check(np.array([x.vector for x in message.states]), turned(to_itrf))


def test_csv_names_the_time_system_and_any_other_origin(transform, run):
    _, out, err = transform(oem(system="GPS", centre="MOON"), "--to ICRF")
    assert list(table_of(out)[0].values())[:4] == [
        "A <1>",
        "1",
        "2020-06-01T12:00:00.0 GPS",
        "MOON",
    ]
    assert "still about MOON" in err
    assert "no longer about the Earth" in transform(oem(), "--to ICRS")[2]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (oem(centre="MARS"), "--to ITRF", "about 'MARS'"),
        (oem(centre="MARS"), "--to TOD", "about 'MARS'"),
        (files.horizons(site="Paranal"), "--to ITRF", "the site Paranal on Earth"),
        (oem(centre="MARS", frame="TOD"), "", "line 10: the frame 'TOD' about 'MARS'"),
        (oem(frame="MCI"), "", "line 10: the frame 'MCI'"),
        (oem(frame="OTHER"), "", "line 10: the frame 'OTHER' is not known"),
        (oem(system="MET"), "", "line 11: the time system 'MET'"),
        (oem()[:-30], "", "line 18: it has 4 numbers"),
        (oem()[:-100], "", "line 17"),
        (oem().partition("META_STOP")[0], "", "cut off in its metadata"),
        (oem() + covariance_block()[:-50], "", "cut off in its covariance"),
        (
            oem().replace("12:01:00", "11:01:00"),
            "",
            "line 17: the state of 2020-06-01T11",
        ),
        (oem().replace("12:02:00", "12:01:30", 1), "", "after the segment's STOP_TIME"),
        (oem(more="REF_FRAME = TOD\n"), "", "line 11: REF_FRAME is given twice"),
        (oem(), "--from TOD", "is in GCRF, and not in TOD; leave out --from"),
        (oem(), "--scale tt", "leave out --scale"),
        (oem(), "--unit m", "leave out --unit"),
        (
            oem(),
            "--to LookAngles --site 1 2 --output a.oem",
            "has none; write csv",
        ),
        (oem(), "--to galactic --output a.oem", "no name for the frame of galactic"),
        (oem(), "--to EME2000 --output a.e", "give --to MJ2000Eq"),
        (files.oem_xml()[:-40], "", "line 10: its XML is damaged or cut off"),
        (files.oem_xml().replace('"km"', '"m"'), "", "line 6: X is in 'm'"),
        (
            files.oem_xml().replace("<ndm>", '<!DOCTYPE a [<!ENTITY b "c">]><ndm>'),
            "",
            "DOCTYPE",
        ),
        (files.sp3()[:-4], "", "line 20: it is cut off"),
        (files.sp3("ccc"), "", "line 4: the time system 'ccc'"),
        (files.sp3().replace("IGb14", "OTHER"), "", "line 1: the frame 'OTHER'"),
        (files.sp3(), "--output a.oem", "as in --object G01"),
        (files.stk()[:-20], "", "cut off"),
        (files.stk("TrueOfEpoch"), "", "line 8: the frame TrueOfEpoch has no epoch"),
        (files.stk(more="DistanceUnit Furlongs"), "", "line 9: its DistanceUnit"),
        (
            files.stk().replace("PosVel", "LLAPos"),
            "",
            "'EphemerisTimeLLAPos' is not known",
        ),
        (files.cpf(3), "", "line 2: the code of its frame is '3'"),
        (files.cpf()[:-3], "", "cut off"),
        (files.horizons(frame="FK4/B1950"), "", "line 6: the frame 'FK4/B1950'"),
        (files.horizons()[:-8], "", "cut off"),
    ],
    ids=lambda x: x[:24],
)
def test_refusals(transform, text, options, cause):
    status, out, err = transform(
        text, options if "--to" in options else f"--to GCRF {options}"
    )
    assert (status, out, len(err.splitlines()), os.listdir()) == (2, "", 1, ["in"])
    assert cause in err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (files.stk().replace("Points 3", "Points 5"), "counts 5 points, and it has 3"),
        (files.sp3().replace("      3 ORBIT", "     96 ORBIT"), "counts 96 epochs"),
        (oem().replace("12:02:00", "13:02:00", 1), "before its STOP_TIME"),
        (files.horizons(kind="ASTROMETRIC"), "corrected for light time"),
    ],
    ids=range(4),
)
def test_notes(transform, text, words):
    status, _, err = transform(text, "--to EME2000")
    assert (status, words in err) == (0, True)


@pytest.mark.parametrize(
    "text",
    [
        oem() + covariance_block(),
        files.oem_xml(),
        files.sp3(),
        files.stk(),
        files.cpf(),
        files.horizons(),
        files.horizons(is_csv=True),
    ],
    ids=range(7),
)
def test_a_damaged_file_gives_a_result_or_one_line(transform, text):
    chance = random.Random(44)
    for damaged in damaged_copies(text, chance, '\t\n "#,-.:=<>*09eTé'):
        status, _, err = transform(
            damaged, f"--to EME2000 --format {chance.choice(['csv', 'oem', 'ecsv'])}"
        )
        assert status == 0 or (status, len(err.splitlines())) == (2, 1), damaged
        assert not re.search(r"could not|broadcast|index|axis|literal|array", err), (
            damaged,
            err,
        )


MOON = "--state 130298.431 360805.281 25246.949 --date 2023-10-04 --scale tdb --to GCRF"


def test_a_state_in_the_ecliptic_of_j2000(run):
    _, _, err = run(f"transform {MOON} --from ECLIPJ2000")
    _, out, err = run(f"transform {MOON} {advice(err)[0]}")
    assert not err
    assert_within(
        np.array(out.split()[-4:-1], float), [130298.431, 320989.714, 166683.721], 1e-3
    )


def test_stks_name_for_the_true_equator(run):
    line = "transform --state 7000 0 0 --date 2020-06-01T12:00 --to GCRF"
    _, _, err = run(f"{line} --from TrueOfDate")
    assert "obstime" not in err
    _, out, err = run(f"{line} {advice(err)[0]}")
    assert not err
    assert_within(np.array(out.split()[-4:-1], float), 7000 * to_tod(DATES[0])[0], 1e-6)


def test_velocities_in_au_a_day_are_a_question(transform, run):
    _, _, err = transform(
        "x,y,z,vx,vy,vz\n1,0,0,0,0.017,0",
        options := "--from icrs --to ECLIPJ2000 --unit au",
    )
    _, out, _ = transform(None, f"{options} {advice(err)[0]}")
    assert_within(states(out, "ECLIPJ2000")[0, 3:], ecliptic(0) @ [0, 0.017, 0], 1e-12)
    _, _, err = run(f"transform --state 1 0 0 0 0.017 0 {options}")
    rates = re.search("write (.*) in its place", err)[1]
    assert run(f"transform --state 1 0 0 {rates} {options}")[::2] == (0, "")


@pytest.mark.parametrize(
    ("typed", "choice", "meant"),
    [
        ("21079.40069444", 0, "2021-03-20T09:37:00.000"),
        ("21079.40069444", 1, "1916-08-04T09:37:00.000"),
        ("1722513600", 0, "2024-08-01T12:00:00.000"),
    ],
)
def test_a_bare_number_gets_each_likely_reading(run, typed, choice, meant):
    err = run(f"transform 1 2 --to mean --scale tt --date {typed}")[2]
    assert (
        pf.parse_time(
            re.findall("'(.*?)'", err.partition("write")[2])[choice], scale="tt"
        ).isot
        == meant
    )


def test_a_column_of_unix_times(transform):
    _, _, err = transform("time,ra,dec\n1722513600,50,20", "--to JNow")
    assert (
        transform(None, f"--to JNow {advice(err)[0]}")[1]
        == transform(None, "--to JNow --date 2024-08-01T12:00")[1]
    )


@pytest.mark.parametrize(
    "text", ["2024y214d12h00m00s", "2024 08 01.50000", "20240801T130000+0100"]
)
def test_more_formats_of_dates(text):
    assert pf.parse_time(text).isot == "2024-08-01T12:00:00.000"


def test_more_names_of_frames():
    found = [type(pf.get_frame(x)) for x in ("GEO", "GEI", "AZELGEO")]
    assert found == [pf.EarthFixed, pf.GeocentricTrueOfDate, pf.LocalHorizontal]


@pytest.mark.parametrize("size", [1, 1000])
def test_a_site_may_be_geocentric_but_not_the_mpcs_constants(run, size):
    line = "transform 10 20 --to altaz --date 2024-08-01 --site"
    xyz = erfa.gd2gc(1, *np.radians([11.6, 48.1]), 520) / size
    assert run(f"{line} {' '.join(map(str, xyz))}") == run(f"{line} 11.6 48.1 520")
    status, _, err = run(f"{line} 0.0000 0.62411 +0.77873")
    assert (status, "Minor Planet Center" in err) == (2, True)
    assert (
        "from 0.000000 51.477"
        in run(f"{line} {re.search('site as (.*?),', err)[1]}")[1]
    )


@pytest.mark.parametrize(
    "more", ["", files.oem_segment(), oem().splitlines()[-1]], ids=range(3)
)
def test_a_source_that_strict_readers_refuse_is_kept_with_a_note(transform, more):
    _, _, err = transform(oem() + more, "--to GCRF --output out.oem")
    assert ("a strict reader will refuse" in err) == bool(more)
    assert len(pf.read_table("out.oem")) == len(pf.read_table("in"))
    if more:
        with pytest.raises(ValueError, match=r"overlap|Malformed"):
            their_oem("in")


def test_segments_in_different_time_systems_keep_their_instants(transform):
    text = oem() + files.oem_segment(system="TT", day="06-02")
    assert transform(text, "--to EME2000 --output out.oem")[0] == 0
    later = Time([x.replace("06-01", "06-02") for x in DATES.isot], scale="tt")
    for name in ("in", "out.oem"):
        dates = pf.read_table(name)["date"]
        assert_within((dates[:3] - DATES).sec, 0, 1e-9)
        assert_within((dates[3:] - later).sec, 0, 1e-9)


def test_accelerations_are_written_only_if_every_state_has_one(transform):
    text = oem(tail=" 1e-3 0 0")
    transform(text, "--to GCRF --output all.oem")
    assert pf.read_table("all.oem")["ax"].tolist() == [1e-3] * 3
    _, _, err = transform(
        text.replace(" 1e-3 0 0", "", 1), "--to GCRF --output some.oem"
    )
    assert "only some states of a segment have accelerations" in err
    assert "ax" not in pf.read_table("some.oem").colnames


def test_segments_keep_their_own_frozen_axes(transform):
    epochs = Time(["2000-01-01T00:00:00", "2019-01-01T00:00:00"])
    segments = [
        files.oem_segment(frame="TOD", more=f"REF_FRAME_EPOCH = {x.isot}\n")
        for x in epochs
    ]
    found = states(
        transform(files.OEM_HEADER + "".join(segments), "--to GCRF")[1], "GCRF"
    )
    check(
        found,
        np.vstack([turned(lambda _, x=x: to_tod(x), inverse=True) for x in epochs]),
    )


@pytest.mark.parametrize("target", ["ECLIPJ2000", "MJ2000Ec"])
def test_a_covariance_in_an_ecliptic_frame(transform, target):
    out = transform(oem(frame="ICRF") + covariance_block(), f"--to {target}")[1]
    matrix = np.kron(np.eye(2), ecliptic(None))
    expected = matrix @ COVARIANCE @ matrix.T
    row = table_of(out)[1]
    for name, place in {"cy_y": (1, 1), "cz_x": (2, 0), "cz_dot_y": (5, 1)}.items():
        assert float(row[f"{name}_{target}"]) == pytest.approx(expected[place], 1e-6)


def test_glonass_time_is_utc(transform):
    found, expected = (
        column(transform(files.sp3(x), "--to GCRF")[1], "x_GCRF")
        for x in ("GLO", "UTC")
    )
    assert_within(found, expected, 0)
    assert (
        abs(found - column(transform(files.sp3("GPS"), "--to GCRF")[1], "x_GCRF"))[0, 0]
        > 1
    )


def test_horizons_kilometres_a_day(transform):
    text = files.horizons()
    given = re.search(r"Output units *: (\S+)", text)[1]
    usual, daily = (
        states(transform(text.replace(given, x), "--to ICRF")[1], "ICRF")
        for x in ("KM-S", "KM-D")
    )
    assert_within(daily[:, :3], usual[:, :3], 0)
    assert_within(daily[:, 3:], usual[:, 3:] / 86400, 1e-10)


def test_cpfs_frame_1_is_the_true_equator(transform):
    found = column(
        transform(files.cpf(frame=1), "--to GCRF")[1], "x_GCRF", "y_GCRF", "z_GCRF"
    )
    assert_within(found.T, turned(to_tod, inverse=True)[:, :3], 1e-6)
