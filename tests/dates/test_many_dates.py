"""The short cuts for many dates change no result."""

import gc
import tracemalloc

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS
from astropy.time import Time

import precessframes as pf
from precessframes import earth

from helpers import (
    CASE_GCRS,
    SITE,
    apart,
    assert_within,
    gap,
    jd,
    stars,
    state,
    turn,
    under,
)

COUNT = 6000


def around(text, seconds):
    """Return dates of UTC that are evenly spread in TAI, so that some read 23:59:60."""
    return (Time(text).tai + np.linspace(-1, 1, COUNT) * seconds * u.s).utc


DATES = {
    "a leap second": lambda: around("2017-01-01", 3),
    "the evening before it": lambda: around("2016-12-31T21:00", 2 * 3600),
    "the start of its day": lambda: around("2016-12-31", 1e-6),
    "the days about it": lambda: around("2015-07-01", 3 * 86400),
    "an ordinary end of a month": lambda: around("2019-07-01", 86400),
    "the start of a month": lambda: around("2019-07-01T00:01", 60),
    "the step of 1972": lambda: around("1972-01-01", 2 * 86400),
    "the drift of 1965": lambda: around("1965-03-01", 2 * 86400),
    "sixty years": lambda: around("1993-01-01", 30 * 365 * 86400)[::-1].reshape(3, -1),
}
every_span = pytest.mark.parametrize("span", DATES)


@every_span
@pytest.mark.parametrize("arcseconds", [0.3, 41, 42, 36_000])
def test_the_itrs_against_erfa(span, arcseconds):
    time, pole = DATES[span](), [arcseconds, -arcseconds / 2] * u.arcsec
    ut1 = erfa.utcut1(*jd(time), 0.3)
    expected = erfa.c2t06a(*jd(time.copy().tt), *ut1, *pole.to_value(u.rad))
    with under(earth.fixed_eop(0.3 * u.s, pole)):
        # In 1965 each rounding of the Earth rotation angle is 0.009 µas.
        assert turn(earth.terrestrial_matrix(time), expected) < 0.02
        found = state(GCRS(obstime=time), CASE_GCRS).transform_to(pf.EarthFixed())
    assert apart(found, expected @ CASE_GCRS) < 0.02


@every_span
def test_a_stars_altitude_is_that_of_a_few_dates_at_a_time(span):
    time, star = DATES[span]().ravel(), stars(1, distance=2 * u.au)
    with under(earth.fixed_eop(0.3 * u.s, [0.2, 0.4] * u.arcsec)):
        found, expected = (
            star.transform_to(pf.LocalHorizontal(obstime=x, location=SITE))
            for x in (time, time[::750])
        )
    # The fits of the ephemeris are good to 1 mm; a second of TT would be 30 km.
    assert apart(found[::750], expected) < 0.01


def test_a_leap_second_that_erfa_has_been_told_of():
    table = erfa.leap_seconds.get()
    erfa.leap_seconds.update(np.array([(2024, 1, 38.0)], dtype=table.dtype))
    try:
        time = around("2024-01-01", 2 * 86400)
        tt = time.copy().tt
        expected = erfa.era00(tt.jd1, tt.jd2)
        assert (
            gap(earth.era(time, ut1_utc=0), erfa.era00(*erfa.utcut1(*jd(time), 0)))
            < 0.01
        )
        assert gap(earth.era(time, delta_t=0), expected) < 0.01
        assert (
            turn(pf.get_model("IAU2006").true_matrix(time), erfa.pnm06a(*jd(tt))) < 0.01
        )
    finally:
        erfa.leap_seconds.set(table)


def test_many_dates_from_before_and_after_utc_began():
    time, model = (
        Time(np.linspace(-90_000, 60_000, COUNT), format="mjd"),
        pf.get_model("IAU2006"),
    )
    each = [model.mean_matrix(time[row]) for row in (0, COUNT // 2, -1)]
    assert_within(model.mean_matrix(time)[[0, COUNT // 2, -1]], each, 1e-14)


@pytest.mark.parametrize("table", [{"ut1_utc": 0.3 * u.s}, {"delta_t": 69 * u.s}])
@pytest.mark.parametrize("frame", [pf.EarthFixed(), pf.LocalHorizontal(location=SITE)])
def test_no_working_array_waits_for_the_garbage_collector(table, frame):
    time = around("2019-07-01", 86400)
    source = stars(COUNT, frame=GCRS(obstime=time))
    with under(earth.fixed_eop(**table)):
        source.transform_to(frame)
        gc.collect()
        gc.disable()
        tracemalloc.start()
        try:
            source.transform_to(frame)
            before, _ = tracemalloc.get_traced_memory()
            gc.collect()
            after, _ = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
            gc.enable()
    assert before - after < 3 * time.jd1.nbytes
