"""Whole processes, from a file to the result: their time and their memory."""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import chdir, contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from astropy.table import Table
from race import Race
from table_jobs import gaia_like
from text import RANDOM, sexagesimal_columns

import precessframes as pf

COMMAND = (sys.executable, "-m", "precessframes")
OFFLINE = "from astropy.utils import iers; iers.conf.auto_download = False\n"
STARS_BY_ASTROPY = """
from astropy.coordinates import TETE, SkyCoord
from astropy.table import Table
table = Table.read("in.csv")
stars = SkyCoord(table["ra"], table["dec"], unit=("hourangle", "deg"))
now = stars.transform_to(TETE(obstime="2026-12-20"))
table["ra_JNow"] = now.ra.to_string("hourangle", sep=":", precision=6, pad=True)
table["dec_JNow"] = now.dec.to_string(sep=":", precision=5, pad=True, alwayssign=True)
table.write("out.csv", overwrite=True)
"""
# astropy has no EME2000, so this takes it for the GCRS.
OEM_BY_ASTROPY = """
import astropy.units as u, numpy as np
from astropy.coordinates import CartesianDifferential, CartesianRepresentation
from astropy.coordinates import GCRS, ITRS
from astropy.time import Time
from oem import OrbitEphemerisMessage
states = OrbitEphemerisMessage.open("in.oem").states
dates = Time([x.epoch for x in states])
rates = CartesianDifferential(np.transpose([x.velocity for x in states]) * u.km / u.s)
xyz = np.transpose([x.position for x in states]) * u.km
data = CartesianRepresentation(xyz, differentials=rates)
fixed = GCRS(data, obstime=dates).transform_to(ITRS(obstime=dates))
rows = np.vstack([fixed.cartesian.xyz.value, fixed.velocity.d_xyz.value]).T
with open("out.oem", "w") as file:
    file.write(open("in.oem").read(1000).partition("META_STOP")[0] + "META_STOP\\n")
    for date, row in zip(dates.isot, rows):
        file.write(date + " %.15e" * 6 % tuple(row) + "\\n")
"""
SP3_BY_ASTROPY = """
import astropy.units as u, georinex, numpy as np, pandas as pd
from astropy.coordinates import GCRS, ITRS, CartesianRepresentation
from astropy.time import Time
orbits = georinex.load("in.sp3")
dates = Time(orbits.time.values, scale="tai") + 19 * u.s
xyz = np.moveaxis(orbits.position.values, -1, 0) * u.km
dates = DATES
fixed = ITRS(CartesianRepresentation(xyz), obstime=dates)
found = fixed.transform_to(GCRS(obstime=dates)).cartesian.xyz.value
index = pd.MultiIndex.from_product([orbits.time.values, orbits.sv.values])
pd.DataFrame(found.reshape(3, -1).T, index).to_csv("out.csv")
"""


@contextmanager
def in_a_folder():
    # An installed package has its bytecode; a fresh checkout may not.
    compileall.compile_dir(pf.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        yield


def process(*words):
    return lambda _: subprocess.run(words, check=True, capture_output=True)


def ours(line):
    return process(*COMMAND, "transform", "--overwrite", *line.split())


def script(code):
    return process(sys.executable, "-c", OFFLINE + code)


def stilts(name, result):
    step = "cmd=addskycoords icrs galactic ra dec l b"
    style = Path(name).suffix[1:]
    return process(
        "stilts",
        "tpipe",
        f"in={name}",
        f"ifmt={style}",
        step,
        f"out={result}",
        f"ofmt={style}",
    )


def save_csv(ra, dec):
    rows = (f"star {i},{a},{b}\n" for i, (a, b) in enumerate(zip(ra, dec, strict=True)))
    with open("in.csv", "w") as file:
        file.write("name,ra,dec\n")
        file.writelines(rows)


def save_degrees(count):
    save_csv(
        *(RANDOM.uniform(*x, count).round(7).tolist() for x in ((0, 360), (-90, 90)))
    )


def save_oem(count):
    dates = pd.Timestamp("2024-02-16") + pd.to_timedelta(10 * np.arange(count), "s")
    texts = dates.strftime("%Y-%m-%dT%H:%M:%S.000")
    states = RANDOM.normal(size=(count, 6)) * ([4000] * 3 + [4] * 3)
    with open("in.oem", "w") as file:
        file.write(
            "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2024-02-16T00:00:00\nORIGINATOR = "
            "A\nMETA_START\nOBJECT_NAME = A\nOBJECT_ID = 1\nCENTER_NAME = EARTH\n"
            f"REF_FRAME = EME2000\nTIME_SYSTEM = UTC\nSTART_TIME = {texts[0]}\n"
            f"STOP_TIME = {texts[-1]}\nMETA_STOP\n"
        )
        rows = zip(texts, states.tolist(), strict=True)
        file.writelines(x + " %.12f" * 6 % tuple(y) + "\n" for x, y in rows)


def save_sp3():
    names = [f"{system}{n:02}" for system in "GREC" for n in range(1, 31)]
    lines = [
        "#dP2024  2 16  0  0  0.00000000     288 ORBIT IGS20 FIT  ABC",
        "## 2301 432000.00000000   300.00000000 60356 0.0000000000000",
        *(
            f"+  {'120' if not i else '':>3}   {''.join(names[i : i + 17])}"
            for i in range(0, 120, 17)
        ),
        "%c M  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
    ]
    for minutes in range(0, 1440, 5):
        lines.append(f"*  2024  2 16 {minutes // 60:2} {minutes % 60:2}  0.00000000")
        lines += [
            f"P{x}" + "%14.6f" * 4 % tuple(RANDOM.normal(0, 15000, 4)) for x in names
        ]
    Path("in.sp3").write_text("\n".join([*lines, "EOF", ""]))


def race(label, peer_name, target, line, peer, repeats=0.6):
    return Race(
        label, peer_name, target, lambda: None, ours(line), peer, repeats=repeats
    )


def files():
    with in_a_folder():
        save_csv(*sexagesimal_columns(2 * 10**5))
        line = "in.csv --output out.csv --to JNow --date 2026-12-20 --sexagesimal"
        yield race(
            "The command, 200,000 sexagesimal rows to JNow",
            "astropy",
            12,
            line,
            script(STARS_BY_ASTROPY),
            0.4,
        )
        if shutil.which("stilts"):
            save_degrees(10**6)
            line = "in.csv --output out.csv --to galactic"
            yield race(
                "The command, 10^6 rows in degrees to Galactic",
                "STILTS",
                1,
                line,
                stilts("in.csv", "out.csv"),
            )
            gaia_like(10**6).write("in.fits")
            line = "in.fits --output out.fits --to galactic"
            yield race(
                "The command, 10^6 Gaia rows to Galactic, FITS to FITS",
                "STILTS",
                1,
                line,
                stilts("in.fits", "out.fits"),
                1,
            )


def ephemerides():
    with in_a_folder():
        save_oem(10**5)
        line = "in.oem --output out.oem --to ITRF"
        yield race(
            "An OEM of 10^5 states, from EME2000 to an ITRF OEM",
            "oem, astropy",
            20,
            line,
            script(OEM_BY_ASTROPY),
            0.2,
        )
        save_sp3()
        line = "in.sp3 --output out.csv --to GCRF"
        for words, dates in (
            (
                "a date for each state",
                "np.broadcast_to(dates[:, None], xyz.shape[1:]).copy()",
            ),
            ("dates broadcast", "dates[:, None]"),
        ):
            peer = script(SP3_BY_ASTROPY.replace("DATES", dates))
            yield race(
                f"A day's SP3 of 120 satellites to the GCRF, {words}",
                "georinex",
                5,
                line,
                peer,
            )


DIFFERENCE_BY_SCRIPT = """
import astropy.units as u, numpy as np
from astropy.coordinates import GCRS, ITRS, CartesianRepresentation
from astropy.time import Time
from oem import OrbitEphemerisMessage
first, second = (OrbitEphemerisMessage.open(x) for x in ("a.oem", "b.oem"))
states = first.states[:-1]
dates = Time([x.epoch for x in states])
r, v = (np.array([getattr(x, k) for x in states]) for k in ("position", "velocity"))
positions = np.transpose([second(x).position for x in dates])
fixed = CartesianRepresentation(positions, unit="km")
theirs = ITRS(fixed, obstime=dates).transform_to(GCRS(obstime=dates)).cartesian.xyz
axes = np.array([r, np.cross(np.cross(r, v), r), np.cross(r, v)])
axes /= np.linalg.norm(axes, axis=-1, keepdims=True)
print(np.sqrt(np.mean(np.sum(axes * (theirs.value.T - r), axis=-1) ** 2, axis=1)))
"""


def save_orbit(name, count, step, frame="GCRF"):
    seconds = step * np.arange(count)
    dates = pd.Timestamp("2024-02-16") + pd.to_timedelta(seconds, "s")
    rate = 1.078e-3
    cos, sin = 7000 * np.cos(rate * seconds), 7000 * np.sin(rate * seconds)
    states = {
        "x": cos,
        "y": sin,
        "z": 0.0,
        "vx": -rate * sin,
        "vy": rate * cos,
        "vz": 0.0,
    }
    table = Table.from_pandas(pd.DataFrame({"utc": dates, **states}))
    pf.write_table(
        pf.transform_table(table, frame, frame="TEME"), name, object_name="A"
    )


def differences():
    with in_a_folder():
        save_orbit("a.oem", 20_000, 30)
        save_orbit("b.oem", 10_001, 60, "ITRF")
        yield Race(
            "The difference of two OEMs, at 20,000 dates",
            "oem, astropy",
            15,
            lambda: None,
            process(*COMMAND, "diff", "a.oem", "b.oem"),
            script(DIFFERENCE_BY_SCRIPT),
            repeats=0.4,
        )
        save_orbit("c.oem", 10**5, 60)
        peak = peak_megabytes("c.oem --to GCRF --step 6 --output d.oem")
        print(f"Resampling to 10^6 states: {peak:.0f} MB (target: 600)")


def peak_megabytes(line):
    """A small process starts the command, as a child has its parent's peak."""
    code = (
        "import resource, subprocess, sys\n"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True)\n"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    words = [
        sys.executable,
        "-c",
        code,
        *COMMAND,
        "transform",
        "--overwrite",
        *line.split(),
    ]
    return int(subprocess.check_output(words)) / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def memory(_):
    print()
    with in_a_folder():
        save_degrees(10**7)
        table = gaia_like(10**7)
        table.write("in.fits")
        table.to_pandas().to_parquet("in.parquet")
        save_oem(10**6)
        jobs = [("10^7 stars", "csv", "csv", "galactic", 200)]
        jobs += [
            ("10^7 Gaia stars", x, y, "JNow --date 2026-12-20", 400)
            for x in ("fits", "parquet")
            for y in ("parquet", "csv")
        ]
        for words, source, result, target, most in (
            *jobs,
            ("10^6 states", "oem", "oem", "ITRF", 500),
        ):
            peak = peak_megabytes(f"in.{source} --output out.{result} --to {target}")
            print(
                f"{words}, {source} to {result}: {peak:.0f} MB (target: {most})",
                flush=True,
            )


CROWDED = """
import sys, time, numpy as np, precessframes as pf
from astropy.time import Time
def timed():
    dates = Time(2451545 + np.random.uniform(0, 36525, 15000), format="jd", scale="tt")
    start = time.perf_counter()
    pf.get_model("IAU2006").true_matrix(dates)
    return time.perf_counter() - start
print(timed(), flush=True)
sys.stdin.readline()
print(np.mean([timed() for _ in range(30)]))
"""


def crowded(repeats):
    """Time two processes to each core, with and without BLAS threads."""

    def milliseconds(**variables):
        usual = {k: x for k, x in os.environ.items() if not k.endswith("_NUM_THREADS")}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        workers = [
            subprocess.Popen(
                [sys.executable, "-c", CROWDED], env=usual | variables, **pipes
            )
            for _ in range(2 * os.cpu_count())
        ]
        for worker in workers:
            worker.stdout.readline()
        for worker in workers:
            print(file=worker.stdin, flush=True)
        return 1e3 * np.mean([float(worker.communicate()[0]) for worker in workers])

    runs = [
        [milliseconds(), milliseconds(OPENBLAS_NUM_THREADS="1")] for _ in range(repeats)
    ]
    usual, single = np.min(runs, axis=0)
    print(
        f"\nIAU2006's true matrix, 15,000 dates, two processes to a core: {usual:.0f} "
        f"ms, {usual / single:.2f} times that with one BLAS thread each (target: 1.25)"
    )


def identification(repeats):
    def seconds(line):
        times = []
        for _ in range(repeats):
            start = time.perf_counter()
            process(*COMMAND, "identify", *line.split())(None)
            times.append(time.perf_counter() - start)
        return min(times)

    print()
    with in_a_folder():
        table = pd.DataFrame(RANDOM.normal(0, 5000, (10**4, 3)), columns=list("xyz"))
        table["date"] = pd.date_range("2020-01-01", periods=10**4, freq="h")
        table.to_csv("ours.csv", index=False)
        result = pf.transform_table(
            table, "ITRF", frame="GCRF", precession_model="IAU1976"
        )
        result[["x_ITRF", "y_ITRF", "z_ITRF"]].round(6).set_axis(
            list("xyz"), axis=1
        ).to_csv("theirs.csv", index=False)
        state = "--state 7000 100 -50 --from GCRF --date 2024-08-01"
        star = "18:36:56.336 +38:47:01.28 --date 2026-12-20"
        for words, line, most in (
            ("one star", f"{star} --got 18:37:49.257 +38:48:25.62", 3),
            (
                "one star, with a site",
                f"{star} --site 10 50 --got 18:37:49.257 +38:48:25.62",
                3,
            ),
            (
                "one star that nothing fits",
                f"{star} --got 18:47:49.257 +38:48:25.62",
                3,
            ),
            (
                "one state that nothing fits",
                f"{state} --got 7000.123456 100.123456 -41.123456",
                3,
            ),
            ("10^4 states", "ours.csv --from GCRF --got theirs.csv", 10),
        ):
            print(
                f"identify, {words}: {seconds(line):.2f} s (target: {most})", flush=True
            )
