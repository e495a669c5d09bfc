"""One date at a time, as an integrator asks, beside the compiled libraries."""

import importlib.util

import erfa
import numpy as np
from astropy.coordinates import GCRS
from astropy.time import Time
from race import Race

import precessframes as pf

RANDOM = np.random.default_rng(2026)
EPOCH = Time("2015-03-01T03:00")


def a_day():
    return RANDOM.uniform(0, 1e8) + np.linspace(0, 86400, 10**4)


def scattered():
    return RANDOM.uniform(-6e8, 2e8, 200)


def by_function(times):
    to_fixed = pf.state_matrix_function("GCRF", "ITRF", EPOCH)
    for t in times.tolist():
        to_fixed(t)


def by_state_matrix(times):
    for mjd in (EPOCH.mjd + times / 86400).tolist():
        pf.state_matrix(GCRS(obstime=Time(mjd, format="mjd")), pf.EarthFixed())


def by_erfa(times):
    for days in (EPOCH.mjd + times / 86400).tolist():
        erfa.c2t06a(2400000.5, days, 2400000.5, days, 0.0, 0.0)


def by_brahe(times):
    import brahe

    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())
    epoch = brahe.Epoch.from_mjd(EPOCH.mjd, brahe.TimeSystem.UTC)
    for t in times.tolist():
        brahe.rotation_gcrf_to_itrf(epoch + t)


def by_satkit(times):
    import satkit

    satkit.frametransform.disable_eop_time_warning()
    for mjd in (EPOCH.mjd + times / 86400).tolist():
        satkit.frametransform.qgcrf2itrf(satkit.time.from_mjd(mjd))


def integration():
    day, decades = "10^4 calls in a day", "200 calls scattered in 25 years"
    for name, peer in (("erfa", by_erfa), ("brahe", by_brahe), ("satkit", by_satkit)):
        if importlib.util.find_spec(name):
            yield Race(day, name, 4, a_day, by_function, peer)
            yield Race(decades, name, None, scattered, by_function, peer)
    yield Race(decades, "state_matrix", 0.5, scattered, by_function, by_state_matrix)
