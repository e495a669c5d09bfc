"""Races from text or a file to the result."""

import compileall
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
from astropy.coordinates import GCRS, ITRS, CartesianRepresentation, SkyCoord
from astropy.time import Time
from race import Race

import precessframes as pf

RANDOM = np.random.default_rng(2026)
PANDAS_FORMAT = "%d %b %Y %H:%M:%S.%f"


def moments(count):
    seconds = np.sort(RANDOM.uniform(0, 30 * 86400, count)).round(3)
    return pd.Timestamp("2024-08-01") + pd.to_timedelta(seconds, "s")


def sexagesimal_columns(count):
    ra, dec = (
        RANDOM.integers(0, 86_400_000, count),
        RANDOM.integers(0, 32_400_000, count),
    )
    signs = RANDOM.choice(["+", "-"], count)
    return (
        [f"{x // 3600000:02}:{x // 60000 % 60:02}:{x % 60000 / 1e3:06.3f}" for x in ra],
        [
            f"{sign}{x // 360000:02}:{x // 6000 % 60:02}:{x % 6000 / 100:05.2f}"
            for sign, x in zip(signs, dec, strict=True)
        ],
    )


def columns():
    def spelt(style):
        dates = moments(10**5)
        if style is None:
            ours = [f"JD{x:.8f}" for x in dates.to_julian_date()]
        else:
            ours = dates.strftime(style).tolist()
        return ours, dates.strftime(PANDAS_FORMAT).tolist()

    for example, style in (
        ("2024-08-01T00:15:00 GPS", "%Y-%m-%dT%H:%M:%S GPS"),
        ("2024-08-01T00:15:00+00:00", "%Y-%m-%dT%H:%M:%S+00:00"),
        ("2024-214T00:15:00", "%Y-%jT%H:%M:%S"),
        ("2024-Aug-01 00:15", "%Y-%b-%d %H:%M"),
        ("01 Aug 2024 00:15:00.000000", PANDAS_FORMAT),
        ("JD2460523.51041667", None),
    ):
        yield Race(
            f"Reading 10^5 dates such as {example}",
            "to_datetime",
            0.5,
            lambda style=style: spelt(style),
            lambda work: pf.parse_time(work[0]),
            lambda work: pd.to_datetime(work[1], format=PANDAS_FORMAT),
        )
    yield Race(
        "Reading 10^5 sexagesimal positions into a SkyCoord",
        "SkyCoord",
        20,
        lambda: np.rec.fromarrays(sexagesimal_columns(10**5), names="ra,dec"),
        lambda rows: SkyCoord(*pf.parse_position(rows.ra, rows.dec)),
        lambda rows: SkyCoord(rows.ra, rows.dec, unit=("hourangle", "deg")),
        lambda ours, theirs, _: ours.separation(theirs).rad.max(),
        sample=5000,
    )

    def ephemeris():
        dates = moments(10**5).strftime("%Y-%m-%dT%H:%M:%S.%f").tolist()
        xyz = RANDOM.normal(0, 5000, (3, 10**5))
        return np.rec.fromarrays([dates, *xyz], names="date,x,y,z")

    def fixed(rows, dates, cls):
        position = CartesianRepresentation(rows.x, rows.y, rows.z, unit=u.km)
        return GCRS(position, obstime=dates).transform_to(cls(obstime=dates))

    yield Race(
        "GPS dates as text to EarthFixed, 10^5 positions in a month",
        "astropy",
        None,
        ephemeris,
        lambda rows: fixed(rows, pf.parse_time(rows.date, scale="gps"), pf.EarthFixed),
        lambda rows: fixed(rows, Time(rows.date, scale="tai") + 19 * u.s, ITRS),
        sample=5000,
    )


ASTROPYS_SCRIPT = """
import sys
from astropy.coordinates import TETE, SkyCoord
from astropy.table import Table
table = Table.read(sys.argv[1], format="ascii.csv")
stars = SkyCoord(table["ra"], table["dec"], unit=("hourangle", "deg"))
now = stars.transform_to(TETE(obstime="2026-12-20"))
table["ra_JNow"] = now.ra.to_string("hourangle", sep=":", precision=6, pad=True)
table["dec_JNow"] = now.dec.to_string(sep=":", precision=5, pad=True, alwayssign=True)
table.write(sys.argv[2], format="ascii.csv", overwrite=True)
"""


def files():
    """Time whole processes, from a csv file to another."""
    # An installed package has its bytecode; a fresh checkout may not.
    compileall.compile_dir(pf.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        source, result = (str(Path(folder, name)) for name in ("in.csv", "out.csv"))

        def save(ra, dec):
            rows = (
                f"star {i},{a},{b}\n"
                for i, (a, b) in enumerate(zip(ra, dec, strict=True))
            )
            Path(source).write_text("name,ra,dec\n" + "".join(rows))

        def process(*words):
            return lambda _: subprocess.run(words, check=True, capture_output=True)

        def ours(options):
            command = (sys.executable, "-m", "precessframes", "transform", source)
            return process(
                *command, "--output", result, "--overwrite", *options.split()
            )

        save(*sexagesimal_columns(2 * 10**5))
        yield Race(
            "The command, 200,000 sexagesimal rows to JNow",
            "astropy",
            12,
            lambda: None,
            ours("--to JNow --date 2026-12-20 --sexagesimal"),
            process(sys.executable, "-c", ASTROPYS_SCRIPT, source, result),
            repeats=0.4,
        )
        if shutil.which("stilts"):
            save(
                RANDOM.uniform(0, 360, 10**6).round(7),
                RANDOM.uniform(-90, 90, 10**6).round(7),
            )
            step = "cmd=addskycoords icrs galactic ra dec l b"
            yield Race(
                "The command, 10^6 rows in degrees to Galactic",
                "STILTS",
                1,
                lambda: None,
                ours("--to galactic"),
                process(
                    "stilts",
                    "tpipe",
                    f"in={source}",
                    "ifmt=csv",
                    step,
                    f"out={result}",
                    "ofmt=csv",
                ),
                repeats=0.6,
            )
