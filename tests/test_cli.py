"""The command line."""

import shlex
import subprocess
import sys

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import TETE, SkyCoord
from astropy.table import QTable
from astropy.time import Time

import precessframes as pf
from precessframes._cli import _COMMANDS, main

from helpers import apart, gap, jd, xyz

STAR = SkyCoord("06:45:09 -00:42:54", unit="hourangle,deg")
DATE = Time("2026-12-20")
# The command prints 3.6 µas as its last digit.
PRINTED = 4


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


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
    status, out, err = run(f"transform {typed} --date 2026-12-20 --model 'iau 1976'")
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
    _, out, _ = run(
        f"compare P03 IAU1976 --count 200 --format table --plot {tmp_path / 'p.png'}"
    )
    assert len(out.splitlines()) == 4 + 200
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", _COMMANDS)
def test_the_examples_in_help_run(run, command, tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.chdir(tmp_path)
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
        ("transform 1 2", "--date"),
        ("transform 1 --date J2000", "declination"),
        ("transform 1 -91 --date J2000", "-90 to 90"),
        ("transform 400 1 --date J2000", "right ascension"),
        ("transform 1:61:00 1 --date J2000", "right ascension"),
        ("transform nan 1 --date J2000", "right ascension"),
        ("transform 1 2 --date 2000", "'J2000.0'"),
        ("transform 1 2 --date 2026-13-01", "--date"),
        ("transform 1 2 --date J900000", "200,000 years"),
        ("transform 1 2 --date J2000 --to fk9", "unknown frame"),
        ("transform 1 2 --date J2000 --model Newcomb", "Newcomb/IAU1980"),
        ("transform 1 2 --date J2000 --from-model P03", "--from"),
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
    status, _, err = run("transform 1 2 --date J5000")
    assert (status, len(err.splitlines())) == (0, 1)
    assert "Vondrak2011" in err


def test_python_dash_m():
    command = [
        sys.executable,
        "-m",
        "precessframes",
        "transform",
        "1",
        "-2",
        "--date",
        "J2000",
    ]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    expected = erfa.pnm06a(2451545.0, 0) @ erfa.s2c(*np.radians([1, -2]))
    assert apart(position(output), expected) < PRINTED
