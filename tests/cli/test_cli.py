"""The command line."""

import io
import re
import shlex
import subprocess
import sys
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, GCRS, TETE, SkyCoord
from astropy.table import QTable
from astropy.time import Time

import precessframes as pf
from precessframes import earth
from precessframes._cli import _COMMANDS, main

import eop_files
import ephemeris_files
from helpers import (
    FRAME_CLASSES,
    SITE,
    apart,
    assert_within,
    dated,
    gap,
    jd,
    needs_a_site,
    reference,
    state,
    under,
    velocity,
    xyz,
)
from text_formats import DATES, FRAMES, MODELS, POSITIONS, SIRIUS

STAR = SkyCoord("06:45:09 -00:42:54", unit="hourangle,deg")
DATE = Time("2026-12-20")
# The command prints 3.6 µas as its last digit.
PRINTED = 4


def position(output):
    _, ra, dec = (line.split() for line in output.splitlines())
    degrees = SkyCoord(float(ra[2]), float(dec[2]), unit="deg")
    assert apart(SkyCoord(ra[1], dec[1], unit="hourangle,deg"), degrees) < 15
    return degrees


@pytest.mark.parametrize(
    "typed",
    [
        "06:45:09 -00:42:54",
        "6h45m09s -0d42m54s",
        "06 45 09 -00 42 54",
        "'06 45 09' '-00 42 54'",
        "'06:45:09, −00:42:54'",
        "101.2875 -0.715",
        "101.2875d -.715",
        "101d17m15s -0°42′54″",
    ],
)
def test_positions_as_typed(run, typed):
    status, out, err = run(
        f"transform {typed} --to true --date 2026-12-20 --model 'iau 1976'"
    )
    assert (status, err) == (0, "")
    assert apart(position(out), erfa.pnm80(*jd(DATE.tt)) @ xyz(STAR)) < PRINTED


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            "--to apparent --date 2026-12-20",
            lambda: STAR.transform_to(TETE(obstime=DATE)),
        ),
        (
            "--from MeanOfDate --date B1875",
            lambda: erfa.pmat06(*jd(Time("B1875"))).T @ xyz(STAR),
        ),
        (
            "--to mean-of-date --date 1900-01-01 --scale tt",
            lambda: erfa.pmat06(2415020.5, 0) @ xyz(STAR),
        ),
        (
            "--from true --from-date J1950 --from-model IAU1976 --to mean --date J2000",
            lambda: (
                erfa.pmat06(2451545.0, 0) @ erfa.pnm80(*jd(Time("J1950"))).T @ xyz(STAR)
            ),
        ),
    ],
)
def test_frames(run, options, expected):
    status, out, err = run(f"transform {options} 101.2875 -0.715")
    assert (status, err) == (0, "")
    assert apart(position(out), expected()) < PRINTED


def test_right_ascension_rounds_to_zero_not_24h(run):
    _, out, _ = run("transform 23:59:59.99999999 0 --to icrs")
    assert out.splitlines()[1].split()[1:3] == ["00:00:00.000000", "0.000000000"]


def test_models(run):
    listed = [line.split()[0] for line in run("models")[1].splitlines()[2:]]
    assert listed == pf.available_models()
    assert re.search("Newcomb_M50 .* before 1984\n", run("models")[1])
    assert "Capitaine" in run("models p03")[1]


@pytest.mark.parametrize(("style", "column"), [("csv", "angle_mas"), ("ecsv", "angle")])
def test_compare_writes_tables(run, style, column):
    _, out, _ = run(
        "compare IAU1976 IAU2000B IAU2006 --start J1950 --end J2050 --count 3 "
        f"--format {style}"
    )
    table = QTable.read(out, format=f"ascii.{style}")
    assert list(table["model"]) == ["IAU1976"] * 3 + ["IAU2000B"] * 3
    date = jd(Time(table["time"][:3]))
    expected = np.linalg.norm(
        erfa.rm2v(erfa.pnm80(*date) @ erfa.tr(erfa.pnm06a(*date))), axis=1
    )
    assert gap(u.Quantity(table[column][:3], u.mas), expected) < 0.01


def test_compare_prints_every_row_and_plots(run, tmp_path):
    pytest.importorskip("matplotlib")
    path = tmp_path / "p.png"
    _, out, _ = run(f'compare P03 IAU1976 --count 200 --format table --plot "{path}"')
    assert len(out.splitlines()) == 4 + 200
    assert path.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", _COMMANDS)
def test_the_examples_in_help_run(run, command, tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.chdir(tmp_path)
    Path("ours.oem").write_text(
        ephemeris_files.oem(system="GPS").replace("A <1>", "G01")
    )
    Path("theirs.sp3").write_text(ephemeris_files.sp3())
    lines = run(f"{command} --help")[1].replace("\\\n", "").splitlines()
    examples = [
        line.split(maxsplit=1)[1]
        for line in lines
        if line.startswith("  precessframes ")
    ]
    assert len(examples) >= 2
    for example in examples:
        status, out, _ = run(example)
        assert (status, bool(out)) == (0, True), example


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("models IAU2060", "IAU2006"),
        ("transform 1 2 --date J2000", "give --to: JNow"),
        ("transform 1 2 --to true", "--date"),
        ("transform 1 --to true --date J2000", "declination"),
        ("transform 1 -91 --to true --date J2000", "-90 to 90"),
        ("transform 400 1 --to true --date J2000", "right ascension"),
        ("transform 1:61:00 1 --to true --date J2000", "right ascension"),
        ("transform nan 1 --to true --date J2000", "right ascension"),
        ("transform 1 2 --to true --date 2000", "'J2000.0'"),
        ("transform 1 2 --to true --date 2026-13-01", "--date"),
        ("transform 1 2 --to true --date J900000", "200,000 years"),
        ("transform 1 2 --date J2000 --to fk9", "unknown frame"),
        ("transform 1 2 --to true --date J2000 --model Newcomb", "Newcomb/IAU1980"),
        ("transform 1 2 --to true --date J2000 --from-model P03", "--from"),
        ("transform 1 2 --to true --date Jnan", "not a finite date"),
        ("transform 1 2 --to true --date 2461394.5", "write 'JD2461394.5'\n"),
        ("transform 1 2 --to true --date 12/11/2026", "ambiguous"),
        ("transform 1 2 --to true --date '2026-12-20 00:00 TDB' --scale tt", "in TDB"),
        ("transform --state 1 2 3 --from TOD --to J2000", "ambiguous"),
        ("transform 1 2 --date J2000 --to TOE", "--fixed-equinox"),
        ("transform 1 2 --date J2000 --to ITRF --site 1 2 3", "--site does not apply"),
        ("transform 1 2 --to true --date J2000 --site 1 2 3", "--site does not apply"),
        ("transform 1 2 --date J2000 --to TOD --site 1 99 3", "latitude"),
        ("transform 1 2 --date J2000 --to mean --observed-pole", "does not apply"),
        ("transform 1 2 --date J2000 --to ITRF --model SF2001", "no sidereal time"),
        ("transform 1 2 --to true --date 1975-01-01 --observed-pole", "same model\n"),
        ("transform 1 2 --date J1975 --to fk5", "--equinox"),
        ("transform 1 2 --to true --date J2000 --equinox J1975", "FK4 and FK5"),
        ("transform 1 2 --to true --date J2000 --eop missing.txt", "missing.txt"),
        ("transform 1 2 --to true --date J2000 --unit m", "--state"),
        ("transform --date J2000", "position"),
        ("transform --state 1 2 3 --from TEME --date J2000", "--from and --to"),
        ("transform --state 1 2 3 4 --from TEME --to MOD --date J2000", "3 or 6"),
        ("transform --state 1 2 nan --from TEME --to MOD --date J2000", "'nan'"),
        (
            "transform --state 1 2 3 4 5 6 --from MOD --to MOD --date J2000 "
            "--from-date J2001",
            "the date changes",
        ),
        ("frames TEM", "TEME"),
        ("compare P03", "two models"),
        ("compare P03 observed", "no pole offsets"),
        ("compare P03 FW --count 0", "--count"),
        ("compare P03 FW --start J2100 --end J2000", "before"),
        ("compare P03 FW --date J2000 --end J2100", "either"),
        ("compare P03 FW --format xml", "--format"),
        ("compare P03 FW --plot missing/plot.png", "missing"),
        ("compare P03 FW --plot plot.doc", "doc"),
    ],
)
def test_bad_input_gets_one_line(run, line, cause):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert len(err.splitlines()) == 1
    assert cause in err


def test_a_warning_is_one_line_too(run):
    status, _, err = run("transform 1 2 --to true --date J3500")
    assert (status, len(err.splitlines())) == (0, 1)
    assert "Vondrak2011" in err


def test_a_path_with_backslashes_and_blanks_reaches_the_command(run):
    _, _, err = run(r'transform 1 2 --to true --date J2000 --eop "C:\My files\eop.txt"')
    assert repr(r"C:\My files\eop.txt") in err


def test_python_dash_m():
    command = [
        sys.executable,
        "-m",
        "precessframes",
        "transform",
        "1",
        "-2",
        "--to=true",
        "--date=J2000",
    ]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    expected = erfa.pnm06a(2451545.0, 0) @ erfa.s2c(*np.radians([1, -2]))
    assert apart(position(output), expected) < PRINTED


@pytest.mark.parametrize("scale", ["tcl", "sidereal"])
def test_an_unknown_scale_is_refused(run, scale):
    status, out, err = run(
        f"transform 10 20 --to true --date 2020-01-01 --scale {scale}"
    )
    assert (status, out) == (2, "")
    assert f"invalid choice: '{scale}'" in err


def test_what_people_type(run):
    for typed, meant in DATES.items():
        _, out, err = run(f"transform 101.2875 -0.715 --to true --date '{typed}'")
        assert not err
        assert apart(position(out), erfa.pnm06a(*jd(meant.tt)) @ xyz(STAR)) < PRINTED
    for words in POSITIONS:
        assert (
            apart(position(run(f"transform {shlex.join(words)} --to icrs")[1]), SIRIUS)
            < PRINTED
        )
    for typed, name in MODELS.items():
        assert (
            run(f"transform 1 2 --to mean --date J2000 --model '{typed}'")[1].split()[3]
            == name
        )
    for typed, cls in FRAMES.items():
        is_fixed = (
            cls.name in ("fk4", "fk5", "galactic", "icrs") or "eclipj" in typed.lower()
        )
        date = "" if is_fixed else "--date 2020-01-01"
        assert run(f"transform 1 2 --to {typed} {date}")[1].startswith(cls.__name__)
    status, out, _ = run(
        "transform 1 2 --to mean --date -3000-01-01 --scale tt --model Owen1990"
    )
    assert (status, out.split(",")[1]) == (0, " JD625332.5 TT")


def degrees(output):
    return SkyCoord(
        *(float(line.split()[2]) for line in output.splitlines()[1:]), unit="deg"
    )


@pytest.mark.parametrize("cls", FRAME_CLASSES)
def test_every_frame_is_reached_and_listed(run, cls):
    options, given = "--date 2020-06-01", {"precession_model": "IAU1976"}
    if cls is not pf.EME2000:
        options += " --model IAU1976"
    if needs_a_site(cls) or cls is pf.EME2000:
        options += " --site -70.4 -24.6 2635"
        given["location"] = SITE
    expected = STAR.transform_to(dated(cls, "2020-06-01", **given))
    there = degrees(run(f"transform 101.2875 -0.715 --to {cls.__name__} {options}")[1])
    assert apart(there, expected) < PRINTED
    typed = f"{there.ra.deg:.9f} {there.dec.deg:.9f}"
    assert (
        apart(position(run(f"transform {typed} --from {cls.name} {options}")[1]), STAR)
        < 2 * PRINTED
    )
    assert f"\n{cls.__name__} " in run("frames")[1]


@pytest.mark.parametrize(
    ("options", "source", "target"),
    [
        ("--from fk4 --to fk5", FK4(), FK5()),
        (
            "--from fk4 --from-equinox B1900 --to fk5 --equinox J1975",
            FK4(equinox="B1900"),
            FK5(equinox="J1975"),
        ),
        ("--from fk4 --to jnow --date 2026-12-20", FK4(), TETE(obstime=DATE)),
        (
            "--from fk5 --to TOD --date J2020 --site -70.4 -24.6 2635",
            FK5(),
            TETE(obstime="J2020", location=SITE),
        ),
        (
            "--from TOD --to fk5 --date J2020 --site -70.4 -24.6 2635",
            TETE(obstime="J2020", location=SITE),
            FK5(),
        ),
        (
            "--from TOE --to TOD --date J2020 --fixed-equinox J1990",
            pf.GeocentricTrueOfDate(obstime="J2020", fixed_equinox="J1990"),
            TETE(obstime="J2020"),
        ),
    ],
)
def test_catalogues_sites_and_epochs(run, options, source, target):
    expected = (
        source.realize_frame(STAR.data).transform_to(STAR.frame).transform_to(target)
    )
    assert (
        apart(position(run(f"transform 101.2875 -0.715 {options}")[1]), expected)
        < PRINTED
    )


def test_the_horizons_recipe(run):
    for row in reference("horizons_ecliptic"):
        _, out, err = run(
            f"transform {row['ra']} {row['dec']} --from GCRS --to apparent-ecliptic "
            f"--date {row['utc']} --model IAU1976 --observed-pole"
        )
        assert not err
        assert apart(degrees(out), SkyCoord(row["lon"], row["lat"], unit="deg")) < 2000


@pytest.mark.parametrize(("unit", "metres"), [("", 1000), ("--unit m", 1)])
def test_a_state_with_an_earth_orientation_file(run, tmp_path, unit, metres):
    path, date = tmp_path / "eop.txt", "2004-04-06T07:51:28"
    changed = [day | {"ut1": day["ut1"] + 0.3} for day in eop_files.days()]
    path.write_text(eop_files.finals(changed, "dpsi_deps"))
    given = np.array([5102508.9, -6123011.4, 6378136.9, -4743.2, 790.5, 5533.7])
    options = (
        f'--from GCRF --to ITRF --eop "{path}" --interpolation cubic --tides IERS2010'
    )
    line = f"transform {options} {unit} --state {' '.join(map(str, given / metres))}"
    status, out, err = run(f"{line} --date {date}")
    assert (status, err) == (0, "")
    r, v = (np.array(row.split()[1:4], float) * metres for row in out.splitlines()[1:])
    with under(earth.read_eop(path, "cubic", "IERS2010")):
        expected = state(GCRS(obstime=date), given[:3], given[3:]).itrs
    assert_within(r, xyz(expected, u.m), 1e-4)
    assert_within(v, velocity(expected), 2e-4)
    status, _, err = run(f"{line} --date 2005-01-01")
    assert (status, "2004-04-13" in err) == (2, True)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        *((f"{name} --help", 0, "examples") for name in _COMMANDS),
        (f"models {' '.join(pf.available_models())}", 0, "Vondrak2011"),
        (f"frames {' '.join(pf.frames.__all__)}", 0, "LookAngles"),
        ("transform 1 2 --to ITRF --date 2200-01-01", 0, "no UT1 - UTC"),
        ("transform 1°2′3″x −2 --to true --date J2000", 2, "2'3"),
        ("models Vondrák2011 北京", 2, "\\u5317"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_output_that_is_not_in_utf_8(line, status, words, encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    try:
        found = main(line.split())
    except SystemExit as exit:
        found = exit.code
    stream.flush()
    assert found == status
    assert words in stream.buffer.getvalue().decode(encoding)


def test_what_programs_print_of_the_package_is_ascii():
    models = [pf.get_model(name) for name in pf.available_models()]
    printed = [pf.__citation__, *map(repr, models), *(x.publication for x in models)]
    assert [text for text in printed if not text.isascii()] == []
