"""Speed beside ERFA and astropy, with error and memory.

    python tests/benchmarks/run.py

Each ratio is the peer's best time over ours, from alternating repeats on dates that
neither has seen. The slow peers take each date on its own, so they are timed on 10,000
of the dates and scaled.
"""

import argparse
import compileall
import platform
import subprocess
import sys
import time
import tracemalloc

import astropy
import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import FK5, GCRS, TETE, SkyCoord
from astropy.coordinates.erfa_astrom import ErfaAstromInterpolator, erfa_astrom
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf

UAS = (1 * u.uas).to_value(u.rad)
RANDOM = np.random.default_rng(2026)
ROW = "{:58} {:8} {:>9} {:>9} {:>8} {:>7} {:>9} {:>7}"


def dates(count, years, ordered=False):
    centre = 2000 if years > 10 else RANDOM.uniform(1990, 2015)
    days = (centre - 2000 + RANDOM.uniform(-years / 2, years / 2, count)) * 365.25
    return Time(2451545.0, np.sort(days) if ordered else days, format="jd", scale="tt")


def sky(shape, **more):
    ra, sin_dec = RANDOM.uniform(0, 360, shape), RANDOM.uniform(-1, 1, shape)
    return SkyCoord(ra * u.deg, np.arcsin(sin_dec) * u.rad, **more)


def timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def working_megabytes(function, *arguments):
    """Return the peak of memory beyond the input and the result."""
    tracemalloc.start()
    result = function(*arguments)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del result
    return (peak - kept) / 1e6


def sample_of(count):
    """Return ten unbroken runs of 1,000: ERFA is quicker when neighbours are close."""
    starts = np.linspace(0, count - 1000, 10).astype(int)
    return (starts[:, None] + np.arange(1000)).ravel()


def race(label, peer_name, target, make, ours, peer, error, repeats, sampled=False):
    our_times, peer_times = [], []
    for _ in range(repeats):
        work = make()
        part = sample_of(work.size) if sampled else ...
        sample = work[part] if sampled else work
        seconds, result = timed(ours, work)
        our_times.append(seconds)
        seconds, expected = timed(peer, sample)
        peer_times.append(seconds * (work.size / sample.size if sampled else 1))
    ratio = min(peer_times) / min(our_times)
    cells = (
        f"{min(our_times) * 1e3:.2f}",
        f"{min(peer_times) * 1e3:.2f}",
        f"{ratio:.{0 if ratio > 20 else 2}f}x",
        f"{target}x" if target else "-",
        f"{error(result[part] if sampled else result, expected, sample) / UAS:.4f}",
        f"{working_megabytes(ours, make()):.0f}",
    )
    missed = "  MISSED" if target and ratio < target else ""
    print(ROW.format(label, peer_name, *cells) + missed, flush=True)


def matrix_error(ours, theirs, _):
    return np.linalg.norm(ours - theirs, axis=(1, 2)).max() / np.sqrt(2)


def vectors(coord):
    return coord.cartesian.get_xyz(xyz_axis=-1).value


def sky_error(ours, theirs, _):
    return erfa.sepp(vectors(ours), vectors(theirs)).max()


def matrices(repeats):
    for name, kind, peer, count, years, ordered, target in (
        ("IAU2006", "true", erfa.pnm06a, 20_000, 200, False, 10),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 1, True, 200),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 1, False, 200),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 200, False, 40),
        ("IAU2006", "true", erfa.pnm06a, 10**7, 200, False, 40),
        ("IAU1976", "true", erfa.pnm80, 20_000, 200, False, 2),
        ("IAU1976", "true", erfa.pnm80, 10**6, 1, False, 15),
        ("IAU2006", "mean", erfa.pmat06, 10**6, 200, False, 0.5),
    ):
        order = "sorted" if ordered else "shuffled"
        race(
            f"{name} {kind}_matrix, {count:,} dates in {years} yr, {order}",
            peer.__name__,
            target,
            lambda shape=(count, years, ordered): dates(*shape),
            getattr(pf.get_model(name), f"{kind}_matrix"),
            lambda t, peer=peer: peer(t.jd1, t.jd2),
            matrix_error,
            repeats if count < 10**7 else 1,
            sampled=kind == "true",
        )


def many_dates(repeats):
    def to(cls):
        return lambda coord: coord.transform_to(cls(obstime=coord.obstime))

    def gcrs():
        return sky(10**5, frame=GCRS(obstime=dates(10**5, 1)))

    def icrs():
        return sky(10**5, obstime=dates(10**5, 1))

    def interpolated(coord):
        with erfa_astrom.set(ErfaAstromInterpolator(1 * u.hour)):
            return ours(coord)

    ours, peer = to(pf.GeocentricTrueOfDate), to(TETE)
    for label, target, make, function in (
        ("GCRS to GeocentricTrueOfDate, 100,000 dates in 1 yr", 50, gcrs, ours),
        ("ICRS to the same", None, icrs, ours),
        (
            "ICRS to the same, with astropy's interpolator (1 h)",
            None,
            icrs,
            interpolated,
        ),
    ):
        race(
            label,
            "TETE",
            target,
            make,
            function,
            peer,
            sky_error,
            min(repeats, 3),
            True,
        )


def one_date(repeats):
    def to(cls):
        name = "obstime" if "obstime" in cls.frame_attributes else "equinox"
        return lambda work: work[0].transform_to(cls(**{name: work[1].copy()}))

    def error_from(oracle):
        def error(ours, theirs, work):
            # FK5 has another frame tie, and only TETE is the same frame as ours.
            stars, date = work
            apparent = (
                stars.transform_to(GCRS(obstime=date))
                if theirs.name == "tete"
                else stars
            )
            return erfa.sepp(
                vectors(ours), vectors(apparent) @ oracle(date.jd1, date.jd2).T
            ).max()

        return error

    for shape, label, times in (
        ((), "one star", 100 * repeats),
        (10**6, "1,000,000 stars", repeats),
    ):
        for cls, peer, oracle in (
            (pf.MeanOfDate, FK5, erfa.pmat06),
            (pf.TrueOfDate, FK5, erfa.pnm06a),
            (pf.GeocentricMeanOfDate, TETE, erfa.pmat06),
            (pf.GeocentricTrueOfDate, TETE, erfa.pnm06a),
        ):
            race(
                f"ICRS to {cls.__name__}, one date, {label}",
                peer.__name__,
                0.85,
                lambda shape=shape: (sky(shape), dates(1, 1)[0]),
                to(cls),
                to(peer),
                error_from(oracle),
                times,
            )


def import_time(repeats):
    code = (
        "import time, astropy.coordinates; start = time.perf_counter(); "
        "import precessframes; print(time.perf_counter() - start)"
    )
    # An installed package has its bytecode; a fresh checkout may not.
    compileall.compile_dir(pf.__path__[0], quiet=1)
    command = [sys.executable, "-c", code]
    best = min(float(subprocess.check_output(command)) for _ in range(repeats))
    print(f"\nImport after astropy.coordinates: {best * 1e3:.0f} ms (target: 50)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    iers.conf.auto_download = False
    versions = [f"{m.__name__} {m.__version__}" for m in (np, astropy, erfa)]
    print(
        platform.machine(), f"Python {platform.python_version()}", *versions, sep=", "
    )
    print(
        ROW.format(
            "work",
            "peer",
            "ours ms",
            "peer ms",
            "ratio",
            "target",
            "error µas",
            "peak MB",
        )
    )
    matrices(repeats)
    many_dates(repeats)
    one_date(repeats)
    import_time(3 * repeats)


if __name__ == "__main__":
    main()
