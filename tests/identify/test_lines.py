"""The command, and the lines that it prints to reproduce an answer."""

import re
import sys
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import Table
from astropy.time import Time

import precessframes as pf

from helpers import SITE, jd, xyz
from tables import table_of, without_frames

for name in ("spiceypy", "skyfield"):
    pytest.importorskip(name)

from hidden_causes import HOURS, METRES, SOUTH, case  # noqa: E402

SINGLE = [seed for seed in range(100, 140) if len(case(seed).dates) == 1][:24]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def residual(match, numbers, got):
    """Return how far a position in km or degrees is from the text of a result."""
    got = np.array(got.split(), float)
    if len(got) == 3:
        got /= 1000 if METRES in match.conventions else 1
        return np.linalg.norm(got - numbers) * u.km
    got[0] = got[0] * (15 if HOURS in match.conventions else 1) + 180 * (
        SOUTH in match.conventions
    )
    return erfa.seps(*np.radians([*got, *numbers])) * u.rad


def last_numbers(row, is_state):
    """Return the position in the result's columns, which come before any velocity."""
    return np.array([float(x) for x in row[-2 - is_state :]])


@pytest.mark.parametrize("seed", SINGLE)
def test_the_printed_lines_give_the_stated_residual(run, seed):
    hidden = case(seed)
    (got,), is_state = hidden.got(), hidden.source.frame.name == "gcrs"
    last_digit = 0.01 * u.mm if is_state else 2 * u.uas
    # The second is no answer, and has other departures.
    for match in pf.identify(hidden.source[0], got, hidden.dates[0], SITE)[:2]:
        status, out, err = run(
            match.command.removeprefix("precessframes") + " --format csv"
        )
        assert status == 0, err
        assert "no effect" not in err
        (row,) = table_of(out)
        numbers = last_numbers(list(without_frames(row).values()), is_state)
        assert abs(residual(match, numbers, got) - match.residual) < 100 * last_digit
        exec(match.python, names := {})
        if isinstance(result := names["result"], Table):
            numbers = last_numbers(list(result[0]), is_state)
        else:
            numbers = (
                xyz(result, u.km) if is_state else np.degrees(erfa.c2s(xyz(result)))
            )
        assert abs(residual(match, numbers, got) - match.residual) < last_digit


def test_the_report_has_the_answer_and_then_the_table(run):
    status, out, err = run(
        "identify 18:36:56.336 +38:47:01.28 --date 2026-12-20 "
        "--got 18:37:49.257 +38:48:25.62"
    )
    assert (status, err) == (0, "")
    assert out.startswith("The result is GeocentricTrueOfDate under IAU2006.")
    assert out.index("cannot tell it from") < out.index("fits  residual")


def orbit(scale, count=200):
    """Write ours.csv, and theirs.csv as ERFA gives it with the dates in a scale."""
    dates = Time("2020-03-01") + np.arange(count) * 7 * u.h
    angles = np.arange(count) * 0.7
    r = 26_000 * erfa.s2c(angles, np.sin(3 * angles))
    ours = Table({"date": dates.isot, "x": r[:, 0], "y": r[:, 1], "z": r[:, 2]})
    ours.write("ours.csv")
    ours["date"] = dates
    ours.write("ours.ecsv")
    theirs = erfa.rxp(erfa.pnm80(*jd(Time(dates.isot, scale=scale).tt)), r)
    np.savetxt("theirs.csv", theirs, "%.7f", ",", header="x,y,z", comments="")
    return theirs


@pytest.mark.parametrize("name", ["ours.csv", "ours.ecsv"])
@pytest.mark.parametrize("scale", ["utc", "tt"])
def test_two_tables(run, name, scale):
    theirs = orbit(scale)
    status, out, _ = run(
        f"identify {name} --from GCRF --got theirs.csv --tolerance 0.2mm"
    )
    assert status == 0
    assert out.startswith("The result is GeocentricTrueOfDate under IAU1976")
    assert ("the date taken as TT" in out.splitlines()[0]) == (scale == "tt")
    status, out, _ = run(re.search(r"precessframes (transform .*)", out)[1])
    found = np.array(
        [list(without_frames(row).values())[-3:] for row in table_of(out)], float
    )
    assert np.abs(found - theirs).max() < 1e-6


def test_a_result_of_ours_serves_as_the_other_programs_table(run):
    Path("stars.csv").write_text("ra,dec\n10.123456789,20.123456789\n200.5,-40.25\n")
    run("transform stars.csv --to mean --model IAU1976 --date J2030 --output got.vot")
    _, out, _ = run("identify stars.csv --date J2030 --got got.vot")
    assert out.startswith("The result is MeanOfDate under IAU1976.")


def test_the_plot_has_a_residual_for_each_date(run):
    pytest.importorskip("matplotlib")
    theirs = orbit("utc", 20)
    assert run("identify ours.csv --from GCRF --got theirs.csv --plot a.png")[0] == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    source = pf.coord_from_table(pf.read_table("ours.csv"), frame="GCRF")
    (axes,) = pf.identify(source, theirs.round(3)).plot().axes
    assert axes.get_xlabel() == "date (TT)"
    assert axes.get_ylabel().endswith("(mm)")
    expected = np.linalg.norm(theirs - theirs.round(3), axis=1) * 1e6
    np.testing.assert_allclose(axes.lines[0].get_ydata(), expected, atol=1e-3)


def test_progress_is_shown_on_a_terminal_only(run, monkeypatch):
    monkeypatch.setattr("precessframes._cli.identify_job._PATIENCE", 0)
    line = "identify 10.5 20.5 --date 2020-01-01 --got 10.76 20.61"
    assert run(line)[2] == ""
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda self: True)
    assert "frame 1 of" in run(line)[2]


def test_nothing_is_downloaded(monkeypatch):
    from astropy.utils import iers

    monkeypatch.setattr(iers.iers, "download_file", pytest.fail)
    with (
        iers.conf.set_temp("auto_download", True),
        iers.conf.set_temp("auto_max_age", 11),
    ):
        matches = pf.identify(
            SkyCoord(10.5, 20.5, unit="deg"), "1.234567 2.345678", "2040-01-01", SITE
        )
    assert matches.best is None


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--state 1 2 3 --got 1 2 3", "needs --from"),
        ("10 20 --got 1 2 --tolerance wide", "--tolerance takes"),
        ("10 20 --got theirs.csv", "theirs.csv"),
        ("ours.csv --from GCRF --got 1 2 3", "--got takes the file"),
        ("ours.csv --from GCRF --got short.csv", "has 3 rows.* has 1"),
        ("ours.csv --from GCRF --got wide.csv", "--got-columns 1,2"),
    ],
)
def test_bad_input_gets_one_line(run, line, cause):
    orbit("utc", 3)
    Path("short.csv").write_text("x,y,z\n1,2,3\n")
    Path("wide.csv").write_text("p,q,r,s\n" + "1,2,3,4\n" * 3)
    status, out, err = run(f"identify {line}")
    assert (status, out) == (2, "")
    assert re.search(cause, err.splitlines()[-1])
