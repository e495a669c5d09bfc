"""Speed beside ERFA and astropy, with error and memory.

    python tests/benchmarks/run.py

Each ratio is the peer's best time over ours, from alternating repeats on dates that
neither has seen. brahe is raced too if it is installed.
"""

import argparse
import compileall
import importlib.util
import os
import platform
import subprocess
import sys
from functools import partial

import astropy
import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    FK5,
    GCRS,
    ITRS,
    TEME,
    TETE,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
)
from astropy.time import Time
from astropy.utils import iers
from race import HEADINGS, ROW, Race

import precessframes as pf
from precessframes import earth

RANDOM = np.random.default_rng(2026)
SITE = EarthLocation(-70.4 * u.deg, -24.6 * u.deg, 2635 * u.m)
MONTH = 1 / 12


def dates(count, years, ordered=False, scale="utc"):
    centre = 2000 if years > 10 else RANDOM.uniform(2001, 2015)
    days = (centre - 2000 + RANDOM.uniform(-years / 2, years / 2, count)) * 365.25
    return Time(2451545.0, np.sort(days) if ordered else days, format="jd", scale=scale)


def sky(shape, **more):
    ra, sin_dec = RANDOM.uniform(0, 360, shape), RANDOM.uniform(-1, 1, shape)
    return SkyCoord(ra * u.deg, np.arcsin(sin_dec) * u.rad, **more)


def states(cls, count, years, ordered=True):
    r, v = RANDOM.normal(0, 1, (2, 3, count))
    data = CartesianRepresentation(
        r * 5e6 * u.m, differentials=CartesianDifferential(v * 4 * u.km / u.s)
    )
    return SkyCoord(cls(data, obstime=dates(count, years, ordered)))


def matrix_error(ours, theirs, _):
    return np.linalg.norm(ours - theirs, axis=(-2, -1)).max() / np.sqrt(2)


def vectors(coord):
    return coord.data.without_differentials().to_cartesian().get_xyz(xyz_axis=-1).value


def sky_error(ours, theirs, _):
    return erfa.sepp(vectors(ours), vectors(theirs)).max()


def to(cls, **attributes):
    return lambda coord: coord.transform_to(cls(**attributes))


def satellites():
    def astropys_teme(coord):
        return TEME(coord.data, obstime=coord.obstime).transform_to(
            GCRS(obstime=coord.obstime)
        )

    def c2t06a(coord):
        tt, utc = coord.obstime.tt, coord.obstime
        return erfa.c2t06a(tt.jd1, tt.jd2, utc.jd1, utc.jd2, 0, 0)

    yield Race(
        "TEME to GCRS, 10^5 states in a month",
        "astropy",
        120,
        partial(states, pf.TrueEquatorMeanEquinox, 10**5, MONTH),
        to(GCRS),
        astropys_teme,
        sky_error,
        sample=2000,
    )
    for power in (5, 6, 7):
        yield Race(
            f"GCRS to EarthFixed, 10^{power} states in a month",
            "astropy",
            120,
            partial(states, GCRS, 10**power, MONTH),
            to(pf.EarthFixed),
            to(ITRS),
            sky_error,
            sample=2000,
            repeats=10 ** ((5 - power) / 2),
        )
    label = "GCRS to EarthFixed, 20,000 states scattered in 50 years"
    make = partial(states, GCRS, 20_000, 50, ordered=False)
    yield Race(label, "c2t06a", 15, make, to(pf.EarthFixed), c2t06a, sample=5000)
    if importlib.util.find_spec("brahe"):
        yield Race(label, "brahe", 15, make, to(pf.EarthFixed), by_brahe(), sample=5000)


def by_brahe():
    import brahe

    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())

    def transform(coord):
        state = np.ones(6)
        for mjd in coord.obstime.mjd.tolist():
            epoch = brahe.Epoch.from_mjd(mjd, brahe.TimeSystem.UTC)
            brahe.state_gcrf_to_itrf(epoch, state)

    return transform


def earth_orientation():
    def under(table):
        def transform(coord):
            with iers.earth_orientation_table.set(table):
                return coord[:].transform_to(pf.EarthFixed())

        return transform

    path = iers.IERS_A_FILE
    yield Race(
        "Reading finals2000A.all",
        "IERS_A.read",
        1,
        lambda: path,
        earth.read_eop,
        iers.IERS_A.read,
    )
    yield Race(
        "GCRS to EarthFixed, 10^5 states, cubic with tides",
        "ours, plain",
        0.5,
        partial(states, GCRS, 10**5, MONTH),
        under(earth.read_eop(path, "cubic", "IERS2010")),
        under(earth.read_eop(path)),
    )


def apparent_places():
    star = sky(())
    for label, target, make, site in (
        (
            "One star to apparent, 10^5 dates in a year",
            60,
            partial(dates, 10**5, 1),
            {},
        ),
        ("The same from a site", 50, partial(dates, 10**5, 1), {"location": SITE}),
        (
            "One star to apparent, 5,000 dates in 50 years",
            None,
            partial(dates, 5000, 50),
            {},
        ),
    ):
        ours, peer = (
            lambda time, cls=cls, site=site: star.transform_to(
                cls(obstime=time, **site)
            )
            for cls in (pf.GeocentricTrueOfDate, TETE)
        )
        yield Race(label, "TETE", target, make, ours, peer, sky_error, sample=5000)
    yield Race(
        "GCRS to GeocentricTrueOfDate, 10^5 dates in a year",
        "TETE",
        50,
        lambda: sky(10**5, frame=GCRS(obstime=dates(10**5, 1))),
        to(pf.GeocentricTrueOfDate),
        to(TETE),
        sky_error,
        sample=5000,
    )


def catalogues():
    def at(cls):
        name = "obstime" if "obstime" in cls.frame_attributes else "equinox"
        return lambda work: work[0].transform_to(cls(**{name: work[1].copy()}))

    def error_from(oracle, ours, theirs, work):
        # FK5 has another frame tie, and only TETE is the same frame as ours.
        stars, date = work
        stars = (
            stars.transform_to(GCRS(obstime=date)) if theirs.name == "tete" else stars
        )
        expected = vectors(stars) @ oracle(date.tt.jd1, date.tt.jd2).T
        return erfa.sepp(vectors(ours), expected).max()

    for shape, label, repeats in ((10**6, "10^6 stars", 1), ((), "One star", 100)):
        for cls, peer, oracle in (
            (pf.MeanOfDate, FK5, erfa.pmat06),
            (pf.TrueOfDate, FK5, erfa.pnm06a),
            (pf.GeocentricTrueOfDate, TETE, erfa.pnm06a),
        ):
            yield Race(
                f"{label} to {cls.__name__}, one date",
                peer.__name__,
                3 if shape and peer is TETE else 0.85,
                lambda shape=shape: (sky(shape), dates(1, 1)[0]),
                at(cls),
                at(peer),
                partial(error_from, oracle),
                repeats=repeats,
            )


def matrix_race(name, kind, peer, count, years, ordered, target, note=""):
    order = "sorted" if ordered else "shuffled"
    return Race(
        f"{name} {kind}_matrix, {count:,} in {years:,} yr, {order}{note}",
        peer.__name__,
        target,
        partial(dates, count, years, ordered, "tt"),
        getattr(pf.get_model(name), f"{kind}_matrix"),
        lambda t: peer(t.jd1, t.jd2),
        matrix_error,
        sample=10_000 if kind == "true" else None,
        repeats=1 if count < 10**7 else 0,
    )


def matrices():
    for row in (
        ("IAU2006", "true", erfa.pnm06a, 20_000, 200, False, 25),
        ("IAU2006", "true", erfa.pnm06a, 20_000, 1990, False, None),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 1, True, 200),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 1, False, 200),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 200, False, 40),
        ("IAU2006", "true", erfa.pnm06a, 10**7, 200, False, 40),
        ("IAU1976", "true", erfa.pnm80, 20_000, 200, False, 2),
        ("IAU1976", "true", erfa.pnm80, 10**6, 1, False, 15),
        ("IAU2006", "mean", erfa.pmat06, 10**6, 200, False, 0.5),
    ):
        yield matrix_race(*row)
    true_matrix = pf.get_model("IAU2006").true_matrix

    def both_scales():
        tt = dates(10**6, 1, True, "tt")
        return tt, Time(tt.jd1, tt.jd2, format="jd", scale="tdb")

    yield Race(
        "IAU2006 true_matrix, 1,000,000 in 1 yr, sorted, in TDB",
        "ours, in TT",
        0.5,
        both_scales,
        lambda work: true_matrix(work[1]),
        lambda work: true_matrix(work[0]),
    )
    yield Race(
        "IAU2006 true_matrix, one date",
        "pnm06a",
        1,
        lambda: dates(1, 200, scale="tt")[0],
        true_matrix,
        lambda t: erfa.pnm06a(t.jd1, t.jd2),
        matrix_error,
        repeats=200,
    )


def without_avx512():
    yield matrix_race(
        "IAU2006", "true", erfa.pnm06a, 20_000, 200, False, 14, ", no AVX-512"
    )


JOBS = {
    f.__name__: f
    for f in (
        satellites,
        earth_orientation,
        apparent_places,
        catalogues,
        matrices,
        without_avx512,
    )
}


def avx512_features():
    """Return the names by which this NumPy switches AVX-512 off."""
    found = np.show_config("dicts")["SIMD Extensions"]["found"]
    return " ".join(name for name in found if "AVX512" in name or name == "X86_V4")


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
    parser.add_argument("--only", choices=JOBS)
    args = parser.parse_args()
    iers.conf.auto_download = False
    if not args.only:
        versions = [f"{m.__name__} {m.__version__}" for m in (np, astropy, erfa)]
        print(
            platform.machine(),
            f"Python {platform.python_version()}",
            *versions,
            sep=", ",
        )
        print(ROW.format(*HEADINGS), flush=True)
    for name in [args.only] if args.only else JOBS:
        if name == "without_avx512" and (features := avx512_features()):
            command = [
                sys.executable,
                __file__,
                "--only",
                name,
                f"--repeats={args.repeats}",
            ]
            subprocess.run(
                command,
                env=os.environ | {"NPY_DISABLE_CPU_FEATURES": features},
                check=True,
            )
            continue
        for race in JOBS[name]():
            race.run(args.repeats)
    if not args.only:
        import_time(3 * args.repeats)


if __name__ == "__main__":
    main()
