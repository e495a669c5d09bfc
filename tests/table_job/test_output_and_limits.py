"""Output files, and input far past what users bring."""

import gzip
import os
import signal
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from astropy.io import fits, votable

from precessframes import earth

import eop_files

STAR = "ra,dec\n50,20\n"
COMMAND = [sys.executable, "-m", "precessframes", "transform", "--to", "icrs"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs devices and signals")


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "-"])
def test_standard_output_is_appended_to(transform, name):
    expected = transform(STAR, "--to icrs")[1]
    Path("log").write_text("before\n")
    with open("log", "a") as log:
        subprocess.run(
            [*COMMAND, "in", "--output", name, "--overwrite"],
            stdout=log,
            stderr=subprocess.DEVNULL,
            check=True,
        )
    assert (Path("log").read_text(), sorted(os.listdir())) == (
        f"before\n{expected}",
        ["in", "log"],
    )


@posix
def test_a_pipe_and_links_are_written_through(transform):
    expected, received = transform(STAR, "--to icrs")[1], []
    os.mkfifo("pipe")
    reader = threading.Thread(target=lambda: received.append(Path("pipe").read_text()))
    reader.start()
    assert transform(None, "--to icrs --output pipe")[0] == 0
    reader.join()
    assert (received, Path("pipe").is_fifo()) == ([expected], True)
    for name, link in (("soft.csv", os.symlink), ("hard.csv", os.link)):
        Path("real").write_text("old")
        link("real", name)
        transform(None, f"--to icrs --output {name} --overwrite")
        assert Path("real").read_text() == expected


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_keeps_its_mode(transform, mode):
    Path("out.csv").touch()
    os.chmod("out.csv", mode)
    assert transform(STAR, "--to icrs --output out.csv --overwrite")[0] == 0
    assert stat.S_IMODE(os.stat("out.csv").st_mode) == mode


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_partial_file(tmp_path, name):
    number = getattr(signal, name)
    if signal.getsignal(number) is signal.SIG_IGN:
        pytest.skip(f"{name} is ignored here")
    pipes = dict.fromkeys(("stdin", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [*COMMAND, "-", "--output", "out.csv"], cwd=tmp_path, **pipes
    ) as process:
        # More than a pipe holds, so this returns only once the command is reading.
        process.stdin.write(b"50 20\n" * 100_000)
        process.stdin.flush()
        process.send_signal(number)
        assert (process.communicate()[1], process.returncode) == (b"", 128 + number)
    assert os.listdir(tmp_path) == []


def huge_fits():
    header = fits.BinTableHDU.from_columns(
        [fits.Column(x, "D") for x in ("ra", "dec")]
    ).header
    header["NAXIS2"] = 2**30
    start = fits.PrimaryHDU().header.tostring() + header.tostring()
    return gzip.compress(start.encode()) + gzip.compress(bytes(2**24)) * 1024


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (lambda: f"ra,dec,{'n' * 90}\n50,20,1", "--output a.fits", "limit of 68"),
        (
            lambda: "ra,dec" + ",a" * 1500 + "\n50,20" + ",1" * 1500,
            "--output a.fits",
            "limit of 999",
        ),
        (huge_fits, "", "limit of 200 times"),
        (lambda: f"ra,dec,equinox\n50,20,J2000.{'0' * 20_000}", "", "is no equinox"),
        (lambda: STAR, f"--from J2000.{'1' * 20_000}", "limit of 200"),
        (
            lambda: f"ra,dec,n\n50,20,{'x' * 90_000}\n" + "50,20,x\n" * 3000,
            "--output a.fits",
            "limit of 50,000,000",
        ),
        (lambda: "RAh," * 1998 + "RAm,DEd\n" + "1," * 1999 + "1", "", "two columns"),
        (
            lambda: (
                "ra,dec,equinox\n" + "".join(f"50,20,B1950.{i}1\n" for i in range(5000))
            ),
            "",
            "limit of 100",
        ),
        (
            lambda: (
                "ra,dec\n"
                + "".join(
                    f"1.{'0' * (i % 50)},1.{'0' * (i // 50)}\n" for i in range(2000)
                )
                + "".join(
                    f"1.{'0' * (i % 50)},99.{'0' * (i // 50)}\n".replace(",99", ",9x")
                    for i in range(1)
                )
                + "".join(
                    f"999.{'0' * (i % 50)},1.{'0' * (i // 50)}\n" for i in range(2000)
                )
            ),
            "",
            "line 2002",
        ),
        (
            lambda: (
                "ra,dec\n"
                + "".join(
                    f"{x}.{'0' * (i % 50)},1.{'0' * (i // 50)}\n"
                    for x, order in ((100, 1), (999, -1))
                    for i in range(1500)[::order]
                )
            ),
            "",
            "line 1502",
        ),
    ],
    ids=range(10),
)
def test_limits(transform, content, options, cause):
    status, _, err = transform(content(), f"--to galactic {options}")
    assert (status, len(err.splitlines()), os.listdir()) == (2, 1, ["in"])
    assert cause in err
    assert len(err) < 500


def test_a_form_feed_in_an_eop_file(tmp_path):
    lines = eop_files.jpl_eop2(eop_files.days()).split("\n")
    for number in range(len(lines)):
        for extra in ("\f", lines[number] + "\f", "\f" + lines[number]):
            (tmp_path / "eop").write_text(
                "\n".join([*lines[:number], extra, *lines[number + (len(extra) > 1) :]])
            )
            assert len(earth.read_eop(tmp_path / "eop")) == 15


@pytest.mark.parametrize(
    "text", ["ra,dec\n\x1b[2J,20", "ra,dec,date\n1,2,\x1b[2J", "ra (\x1b[2J),dec\n1,2"]
)
def test_an_escape_does_not_reach_the_terminal(transform, text):
    status, _, err = transform(
        text, "--to JNow" + " --date J2000" * ("date" not in text)
    )
    assert (status, "\x1b" in err, "\\x1b[2" in err) == (2, False, True)


def test_control_characters_leave_a_votable_valid(transform):
    assert (
        transform("na\x07me,ra,dec\na\x1bb<,50,20", "--to fk5 --output out.vot")[0] == 0
    )
    table = votable.parse_single_table("out.vot", verify="exception").to_table()
    assert table[0][0] == "a\\x1bb<"


def test_control_characters_leave_a_fits_table_valid(transform):
    _, _, err = transform('name,ra,dec\n"a\nb",50,20', "--to fk5 --output out.fits")
    assert (fits.getdata("out.fits")["name"][0], "as escapes" in err) == ("a\\nb", True)
