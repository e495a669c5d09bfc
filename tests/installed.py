"""Check an installation that has no extras. Run this from an empty folder."""

import doctest
import shlex
import subprocess
import sys
from pathlib import Path

import precessframes

from shell_examples import PAGES, ROOT, check_examples


def run(line):
    words = [Path(sys.executable).with_name("precessframes"), *shlex.split(line)]
    done = subprocess.run(words, capture_output=True, encoding="utf-8", check=False)
    return done.returncode, done.stdout, done.stderr


def main():
    assert Path(precessframes.__file__).parents[1] != ROOT
    check_examples(PAGES[0], run)
    assert not doctest.testfile(str(PAGES[0]), False, encoding="utf-8").failed
    Path("in.parquet").write_bytes(b"PAR1")
    Path("eop.Z").write_bytes(b"\x1f\x9d\x90")
    for extra, line in (
        ("parquet", "transform in.parquet --to galactic"),
        ("parquet", "transform 10 20 --to galactic --output out.parquet"),
        ("plot", "compare IAU1976 IAU2006 --plot out.png"),
        ("plot", "identify 10 20 --got 30 40 --plot out.png"),
        ("compress", "transform orbit.e --to ITRF --eop eop.Z"),
    ):
        status, out, err = run(line)
        assert (status, out, err.count("\n")) == (2, "", 1), err
        assert f"extra '{extra}'" in err, err
    print(f"precessframes {precessframes.__version__} works with no extras")


if __name__ == "__main__":
    main()
