"""What the transform command writes for a table, and how it stops."""

import os
import random
import re
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from astropy.table import Table

from precessframes._cli import table as table_command

from helpers import assert_within
from tables import LAYOUTS, STARS, column, table_of

COMMAND = [sys.executable, "-m", "precessframes", "transform", "-", "--to", "galactic"]
TEXT = 'id;name;ra;dec\n007;=SUM(A1), "x";10,5;20\n 8 ;"two\nlines";;\n'
OF_DATE = "--to JNow --date 2026-12-20 --model P03"
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pipes")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(TEXT)


def test_cells_of_text_come_back_unchanged(run):
    first, second = table_of(run(f"transform in.csv {OF_DATE}")[1])
    assert list(first.values())[:4] == ["007", '=SUM(A1), "x"', "10,5", "20"]
    assert list(second.values())[:-1] == [" 8 ", "two\nlines", "", "", "", ""]


@pytest.mark.parametrize("name", ["out.ecsv", "out.fits", "out.vot"])
def test_other_formats_hold_the_units_frame_date_and_model(run, name):
    Path("in.csv").write_text(STARS.replace("Vega", '"#1"') + "none,,\n")
    expected = column(run(f"transform in.csv {OF_DATE}")[1], "dec_JNow")[0]
    assert run(f"transform in.csv {OF_DATE} --output {name}")[:2] == (0, "")
    table = Table.read(name)
    assert table.colnames == ["name", "ra", "dec", "ra_JNow", "dec_JNow"]
    assert table["dec_JNow"].unit == "deg"
    assert table["dec_JNow"].mask.tolist() == [False, False, True]
    assert_within(table["dec_JNow"][:2], expected[:2], 1e-11)
    meant = "GeocentricTrueOfDate, 2026-12-20 00:00:00.000 UTC, P03"
    assert table["dec_JNow"].description == meant


def test_a_column_of_dates_is_named_as_the_date(run):
    Path("in.csv").write_text("date,ra,dec\n2020-01-01,50,2\n2021-01-01,50,2")
    assert (
        Table.read(
            run("transform in.csv --to true --format ecsv")[1], format="ascii.ecsv"
        )["ra_true"].description
        == "TrueOfDate, the column 'date', IAU2006"
    )


def test_text_that_fits_cannot_hold_is_refused_with_advice(run):
    Path("in.csv").write_text(STARS.replace("Vega", "Véga"), encoding="utf-8")
    assert (
        "not ASCII; write ecsv" in run("transform in.csv --to fk5 --output a.fits")[2]
    )
    assert run("transform in.csv --to fk5 --output a.ecsv")[0] == 0
    assert sorted(os.listdir()) == ["a.ecsv", "in.csv"]


def test_a_file_is_replaced_only_when_asked_and_only_whole(run):
    line = "transform in.csv --to fk5 --output in.csv"
    assert "give --overwrite" in run(line)[2]
    assert run(f"{line} --overwrite --columns dec=name")[0] == 2
    assert (os.listdir(), Path("in.csv").read_text()) == (["in.csv"], TEXT)
    assert run(f"{line} --overwrite")[0] == 0
    assert "ra_fk5" in Path("in.csv").read_text()


def test_a_table_with_no_rows_gives_its_header(run):
    Path("in.csv").write_text("ra,dec,date\n")
    assert run("transform in.csv --to JNow")[:2] == (
        0,
        "ra,dec,date,ra_JNow,dec_JNow\n",
    )


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_alone(run, monkeypatch, is_terminal):
    monkeypatch.setattr(table_command, "_PATIENCE", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert ("\r2 rows" in run("transform in.csv --to fk5")[2]) == is_terminal


def started(*more):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # A shell's background job ignores SIGINT, and its children would inherit that.
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen([*COMMAND, *more], preexec_fn=restore, **pipes)


@posix
def test_a_closed_pipe_ends_it_quietly():
    with started() as process:
        process.stdout.close()
        process.stdin.write(b"50 20\n" * 10_000)
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


@posix
def test_ctrl_c_leaves_no_traceback_and_no_file():
    with started("--output", "out.csv") as process:
        # More than a pipe holds, so this returns only once the command is reading.
        process.stdin.write(b"50 20\n" * 100_000)
        process.stdin.flush()
        assert len(os.listdir()) == 2
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)
    assert os.listdir() == ["in.csv"]


def test_a_damaged_table_gives_a_result_or_a_clear_error(run):
    seeded = random.Random(35)
    samples = [text.encode() for text in LAYOUTS.values()]
    samples.append(b"UTC,x,y,z,vx,vy,vz\n2020-01-01,1,2,3,4,5,6\n")
    samples.append(
        b"ra,dec,equinox,pmra,pmdec,plx,epoch,jd\n1,2,1950,3,4,5,1991.25,2451545\n"
    )
    junk = [
        *(bytes([x]) for x in b'\0\t\n\r "#,-.:;|09e\xff'),
        b"nan",
        b"1e999",
        b"9" * 30,
    ]
    for _ in range(int(os.environ.get("FUZZ_CASES", 150))):
        content = bytearray(seeded.choice(samples))
        for _ in range(seeded.randint(1, 4)):
            start = seeded.randrange(len(content))
            content[start : start + seeded.randint(0, 3)] = seeded.choice(junk)
        Path("in.csv").write_bytes(content)
        frames = (
            "--from GCRF --to TOD" if b"vx" in content else "--to true --date J2020"
        )
        status, _, err = run(
            f"transform in.csv {frames} --format {seeded.choice(['csv', 'ecsv'])}"
        )
        is_clear = re.fullmatch(
            r".*error: (in.csv: |\w+ needs --date|a state needs).*\n", err
        )
        assert status == 0 or is_clear, (content, err)
