"""Speed beside ERFA and astropy, with error and memory.

    OPENBLAS_NUM_THREADS=1 python tests/benchmarks/run.py

Each ratio is the peer's best time over ours, from alternating repeats on dates that
neither has seen. brahe, satkit and Skyfield are raced too if they are installed.
AVX-512, which most processors lack, is switched off unless --native is given.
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
import one_date
import processes
import table_jobs
import text
from astropy.coordinates import (
    FK5,
    GCRS,
    ITRS,
    TEME,
    TETE,
    AltAz,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
)
from astropy.coordinates.erfa_astrom import ErfaAstromInterpolator, erfa_astrom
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
            500,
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
    close = partial(states, GCRS, 20_000, MONTH)
    for name, peer in (("brahe", by_brahe), ("satkit", by_satkit)):
        if importlib.util.find_spec(name):
            ours = to(pf.EarthFixed)
            yield Race(label, name, None, make, ours, peer(), sample=5000)
            words = "GCRS to EarthFixed, 20,000 states in a month"
            yield Race(words, name, None, close, ours, peer(), sample=5000)


def by_brahe():
    import brahe

    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())

    def transform(coord):
        utc = brahe.TimeSystem.UTC
        epochs = [brahe.Epoch.from_mjd(x, utc) for x in coord.obstime.mjd.tolist()]
        brahe.state_gcrf_to_itrf(epochs, np.ones((len(epochs), 6)))

    return transform


def by_satkit():
    import satkit

    satkit.frametransform.disable_eop_time_warning()

    def transform(coord):
        times = [satkit.time.from_mjd(x) for x in coord.obstime.mjd.tolist()]
        vectors = np.ones((len(times), 3))
        satkit.frametransform.gcrf_to_itrf_state(vectors, vectors, times)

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


def sites():
    def seen(cls, source):
        return lambda time: source.transform_to(cls(obstime=time, location=SITE))

    def interpolated(time):
        with erfa_astrom.set(ErfaAstromInterpolator(300 * u.s)):
            return seen(AltAz, star)(time)

    star, stars = sky(()), sky((1000, 1))
    ours, peer = seen(pf.LocalHorizontal, star), seen(AltAz, star)
    label = "One star to LocalHorizontal, "
    year, night = partial(dates, 10**5, 1), partial(dates, 10**5, 1 / 800, True)
    yield Race(
        label + "10^5 dates in a year", "AltAz", 100, year, ours, peer, sky_error, 2000
    )
    yield Race(
        label + "10^5 dates in a night", "interpolator", 2, night, ours, interpolated
    )
    yield Race(
        label + "one new date",
        "AltAz",
        1.1,
        lambda: dates(1, 1)[0],
        ours,
        peer,
        sky_error,
        repeats=100,
    )
    yield Race(
        "1,000 stars to LocalHorizontal, 1,000 dates in a night",
        "AltAz",
        2,
        partial(dates, 1000, 1 / 800, True),
        seen(pf.LocalHorizontal, stars),
        seen(AltAz, stars),
        sky_error,
    )

    def astropys_look(coord):
        teme = TEME(coord.data, obstime=coord.obstime)
        return teme.transform_to(AltAz(obstime=coord.obstime, location=SITE))

    label = "TEME to LookAngles, 10^5 states in a month"
    make = partial(states, pf.TrueEquatorMeanEquinox, 10**5, MONTH)
    ours = to(pf.LookAngles, location=SITE)
    yield Race(label, "AltAz", 200, make, ours, astropys_look, sample=1000)
    if importlib.util.find_spec("skyfield"):
        yield Race(label, "Skyfield", None, make, ours, by_skyfield(), sample=5000)


def by_skyfield():
    from skyfield import api, positionlib, sgp4lib, units

    timescale, site = api.load.timescale(), api.wgs84.latlon(-24.6, -70.4, 2635)

    def transform(coord):
        t = timescale.from_astropy(coord.obstime)
        position = units.Distance(m=coord.data.xyz.to_value(u.m))
        speed = units.Velocity(km_per_s=coord.velocity.d_xyz.to_value(u.km / u.s))
        satellite = positionlib.ICRF.from_time_and_frame_vectors(
            t, sgp4lib.TEME, position, speed
        )
        satellite.center = 399
        return (satellite - site.at(t)).frame_latlon_and_rates(site)

    return transform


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

    # The processor's sines limit the first, and astropy's own handling the second.
    targets = {(10**6, pf.GeocentricTrueOfDate): 1.5, ((), pf.TrueOfDate): 0.65}
    for shape, label, repeats in ((10**6, "10^6 stars", 1), ((), "One star", 100)):
        for cls, peer, oracle in (
            (pf.MeanOfDate, FK5, erfa.pmat06),
            (pf.TrueOfDate, FK5, erfa.pnm06a),
            (pf.GeocentricTrueOfDate, TETE, erfa.pnm06a),
        ):
            yield Race(
                f"{label} to {cls.__name__}, one date",
                peer.__name__,
                targets.get((shape, cls), 0.85),
                lambda shape=shape: (sky(shape), dates(1, 1)[0]),
                at(cls),
                at(peer),
                partial(error_from, oracle),
                repeats=repeats,
            )


def matrix_race(name, kind, peer, count, years, ordered, target):
    order = "sorted" if ordered else "shuffled"
    return Race(
        f"{name} {kind}_matrix, {count:,} in {years:,} yr, {order}",
        peer.__name__,
        target,
        partial(dates, count, years, ordered, "tt"),
        getattr(pf.get_model(name), f"{kind}_matrix"),
        lambda t: peer(t.jd1, t.jd2),
        matrix_error,
        sample=10_000 if kind == "true" and count > 10_000 else None,
        repeats=1 if count < 10**7 else 0,
    )


def matrices():
    for row in (
        ("IAU2006", "true", erfa.pnm06a, 3000, 1990, False, 11),
        ("IAU2006", "true", erfa.pnm06a, 20_000, 1990, False, 11),
        ("IAU2006", "true", erfa.pnm06a, 20_000, 200, False, 11),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 1, True, 200),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 1, False, 200),
        ("IAU2006", "true", erfa.pnm06a, 10**6, 200, False, 40),
        ("IAU2006", "true", erfa.pnm06a, 10**7, 200, False, 40),
        ("IAU1976", "true", erfa.pnm80, 3000, 1990, False, 3),
        ("IAU1976", "true", erfa.pnm80, 20_000, 200, False, 3),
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


JOBS = {
    f.__name__: f
    for f in (
        text.columns,
        table_jobs.in_python,
        processes.files,
        processes.ephemerides,
        processes.differences,
        satellites,
        one_date.integration,
        earth_orientation,
        apparent_places,
        sites,
        catalogues,
        matrices,
    )
}


def avx512_features():
    """Return the kinds of AVX-512 that NumPy is using, by its names for them."""
    found = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    return " ".join(name for name in found if "AVX512" in name or name == "X86_V4")


def without_avx512():
    """Return the variables of the environment that switch it off, if it is in use."""
    features = avx512_features()
    off = {"NPY_DISABLE_CPU_FEATURES": features, "OPENBLAS_CORETYPE": "Haswell"}
    return off if features else {}


def processor():
    if avx512_features():
        return f"{platform.machine()} with AVX-512"
    is_off = "NPY_DISABLE_CPU_FEATURES" in os.environ
    return f"{platform.machine()} without AVX-512" + " (switched off)" * is_off


def start_up(repeats):
    code = """
import time, astropy.units as u
from astropy.coordinates import SkyCoord
star = SkyCoord(1 * u.deg, 2 * u.deg)
start = time.perf_counter()
import precessframes
imported = time.perf_counter()
star.transform_to(precessframes.TrueOfDate(equinox="J2025"))
print(imported - start, time.perf_counter() - imported)
"""
    # An installed package has its bytecode; a fresh checkout may not.
    compileall.compile_dir(pf.__path__[0], quiet=1)
    runs = (
        subprocess.check_output([sys.executable, "-c", code])
        for _ in range(3 * repeats)
    )
    imported, first = 1e3 * np.array([run.split() for run in runs], float).min(axis=0)
    print(f"\nImport after astropy.coordinates: {imported:.0f} ms (target: 50)")
    print(f"First transform, to TrueOfDate: {first:.0f} ms (target: 100)")


REPORTS = {
    f.__name__: f
    for f in (start_up, processes.crowded, processes.memory, processes.identification)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--only", choices=[*JOBS, *REPORTS])
    parser.add_argument("--native", action="store_true", help="keep AVX-512 in use")
    args = parser.parse_args()
    if not args.native and (off := without_avx512()):
        # NumPy and OpenBLAS choose their code as they load, so start again.
        again = [sys.executable, *sys.argv, "--native"]
        sys.exit(subprocess.run(again, env=os.environ | off, check=False).returncode)
    iers.conf.auto_download = False
    versions = [f"{m.__name__} {m.__version__}" for m in (np, astropy, erfa)]
    print(processor(), f"Python {platform.python_version()}", *versions, sep=", ")
    print(ROW.format(*HEADINGS), flush=True)
    for name, job in JOBS.items():
        if args.only in (None, name):
            for race in job():
                race.run(args.repeats)
    for name, report in REPORTS.items():
        if args.only in (None, name):
            report(args.repeats)


if __name__ == "__main__":
    main()
