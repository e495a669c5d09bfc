"""Dates long ago: calendars, ΔT, far time scales and a long-term sidereal time."""

import dataclasses
import pickle
from contextlib import nullcontext

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    ITRS,
    SkyCoord,
    UnitSphericalRepresentation,
    get_body_barycentric_posvel,
)
from astropy.time import Time
from astropy.utils.masked import Masked

import precessframes as pf
from precessframes import earth

from helpers import SITE, apart, assert_within, gap, jd, stars, turn, under, xyz, years

LONG = "Vondrak2011"
SIRIUS = SkyCoord("06h45m08.917s -16d42m58.02s")
before_utc = pytest.mark.filterwarnings("ignore:.*dubious year")
beyond_the_ephemeris = pytest.mark.filterwarnings("ignore:.*epv00")


def timescale(**options):
    return pytest.importorskip("skyfield.api").load.timescale(**options)


def julian_date(text):
    return pf.MeanOfDate(equinox=text).equinox.jd


def excess(time):
    return earth.gmst(time, LONG, delta_t=0).rad - erfa.era00(*jd(time))


@pytest.mark.parametrize(
    ("year", "arcseconds"),
    [(1000, -45982.735), (-2500, -204851.423), (-10000, -538956.666)],
)
def test_long_term_sidereal_time_at_check_values(year, arcseconds):
    assert gap(excess(Time(year, format="jyear")), arcseconds * u.arcsec) < 5000


@pytest.mark.parametrize("end", [-2000, 2000])
def test_long_term_sidereal_time_against_an_origin_carried_along_erfas_pole(end):
    def carried(steps):
        t = np.linspace(0, end, steps + 1)
        matrices = erfa.ltp(2000 + 100 * t)
        # The equinox's steps about the pole, summed.
        turns = erfa.rm2v(matrices[1:] @ erfa.tr(matrices[:-1]))[:, 2]
        return -turns.sum() + (0.014506 - 0.003872 * end) * erfa.DAS2R

    expected = (4 * carried(40_000) - carried(20_000)) / 3
    assert gap(excess(Time(2000 + 100 * end, format="jyear")), expected) < 1000


def test_long_term_sidereal_time_is_that_of_2006_near_the_present():
    time = years(1900, 2100, 41)
    assert (
        gap(earth.gmst(time, LONG, delta_t=0), erfa.gmst06(*jd(time), *jd(time))) < 400
    )
    for route in ("equinox", "cio"):
        found = earth.terrestrial_matrix(time, LONG, route, (0, 0), delta_t=0)
        assert turn(found, erfa.c2t06a(*jd(time), *jd(time), 0, 0)) < 1000


def test_a_model_without_a_sidereal_time_keeps_none_in_a_new_pickle():
    bare = dataclasses.replace(pf.get_model(LONG), sidereal_time=None)
    assert pickle.loads(pickle.dumps(bare)) == bare


def test_delta_t_against_skyfield():
    theirs = timescale().tt_jd(2087038.0, 0.25)
    time, delta_t = Time(2087038.0, 0.25, format="jd", scale="tt"), theirs.delta_t * u.s
    expected = theirs.gast * u.hourangle
    assert gap(earth.gast(time, delta_t=delta_t), expected) < 10_000
    ut1 = Time(theirs.whole, theirs.ut1_fraction, format="jd", scale="ut1")
    assert gap(earth.gast(ut1, delta_t=delta_t), expected) < 10_000
    with under(earth.fixed_eop(delta_t=delta_t)):
        for date in (time, ut1, time.tcg):
            assert gap(earth.gast(date), earth.gast(time, delta_t=delta_t)) < 0.1


@pytest.mark.parametrize("date", ["1965-03-01T05:00", "2016-12-31T18:00", "2020-01-01"])
def test_astropys_frames_follow_a_table_of_delta_t(date):
    with under(earth.fixed_eop(delta_t=60 * u.s)):
        time = Time(date)
        found = stars().transform_to(pf.EarthFixed(obstime=time))
        assert apart(found, stars().transform_to(ITRS(obstime=time))) < 1
    expected = erfa.era00(time.tt.jd1, time.tt.jd2 - 60 / 86400)
    assert gap(earth.era(Time(date), delta_t=1 * u.min), expected) < 0.1


def test_delta_t_broadcasts_and_masks():
    found = earth.era("J2000", delta_t=Masked([60, 70] * u.s, [False, True]))
    np.testing.assert_array_equal(found.mask, [False, True])
    assert gap(found.unmasked[0], erfa.era00(2451545.0, -60 / 86400)) < 0.1


def test_delta_t_excludes_ut1_utc():
    both = {"ut1_utc": 0, "delta_t": 60 * u.s}
    for call in (earth.fixed_eop, lambda **x: earth.gast("J2000", **x)):
        with pytest.raises(ValueError, match="only one"):
            call(**both)


def test_a_date_of_utc_before_there_was_any_is_ut1():
    found = earth.gmst("1002-01-01", delta_t=1570 * u.s)
    day = sum(erfa.cal2jd(1002, 1, 1))
    assert gap(found, erfa.gmst06(day, 0, day, 1570 / 86400)) < 1


def test_the_julian_calendar_against_skyfield():
    scale = timescale()
    scale.julian_calendar_cutoff = 10**9
    for year, month, day in ((1002, 1, 1), (1500, 2, 29), (0, 2, 29), (-584, 5, 28)):
        expected = scale.tt(year, month, day, 12).tt
        assert julian_date(f"{year:+}-{month}-{day} 12:00 TT Julian") == expected
    expected = scale.tt(-3100, 1, 22).tt
    for text in ("b3101-Jan-22 TT", "B.C. 3101-Jan-22 00:00 TT", "BC 3101-01-22 TT"):
        assert julian_date(text) == expected
    assert julian_date("b4713-Jan-01 12:00 TT") == 0
    assert julian_date("1582-Oct-05 (Julian) TT") == julian_date("1582-Oct-15 TT")


@before_utc
def test_sidereal_time_of_a_date_in_horizons_calendar():
    found = earth.gast("1002-Jan-01 12:00 UT1 Julian")
    assert_within(found.hour, 19.07480, 1e-5)


@pytest.mark.parametrize("text", ["1002-Jan-01", "1 Jan 1002", "1002/01/01"])
def test_an_early_date_that_could_be_in_either_calendar(text):
    iso = julian_date("1002-01-01 TT")
    with pytest.raises(ValueError, match="Julian or Gregorian"):
        julian_date(f"{text} TT")
    assert julian_date(f"{text} TT Julian") == iso + 6
    assert julian_date(f"{text} TT Gregorian") == iso


@before_utc
@pytest.mark.parametrize("scale", ["tt", "tdb", "tai", "tcg", "tcb", "utc", "ut1"])
@pytest.mark.parametrize("year", [-10_000, -190_000, 190_000])
def test_every_time_scale_over_the_whole_range(scale, year):
    time = Time([year, 1990], format="jyear", scale=scale)
    is_lost = abs(year) > 20_000
    with (
        pytest.warns(pf.ModelRangeWarning, match="ephemeris")
        if is_lost
        else nullcontext()
    ):
        found = SIRIUS.transform_to(
            pf.GeocentricMeanOfDate(obstime=time, precession_model=LONG)
        )
    mean = pf.get_model(LONG).mean_matrix(time)
    # TCB has drifted a day by then.
    delta_t = (
        32.5 * ((year - 1825) / 100) ** 2 - 320 if scale[0] == "u" and year < 0 else 0
    )
    expected = erfa.ltpb([year + delta_t / 31_557_600, 1990])
    assert turn(mean, expected) < (2e5 if scale[:2] in ("tc", "ut") else 1000) * (
        1 + is_lost * 100 * bool(delta_t)
    )
    assert 1e6 < apart(xyz(found)[0], mean[0] @ xyz(SIRIUS)) < 300e6
    assert apart(found[1], SIRIUS.transform_to(found.frame[1])) < 0.01


@beyond_the_ephemeris
def test_a_far_date_in_tt_is_that_in_tdb():
    found, expected = (
        SIRIUS.transform_to(
            pf.GeocentricTrueOfDate(
                obstime=Time("J-10000", scale=scale), precession_model=LONG
            )
        )
        for scale in ("tt", "tdb")
    )
    assert apart(found, expected) < 0.1


@beyond_the_ephemeris
@pytest.mark.parametrize("date", ["b585-May-28 16:00 UT1", "b9000-Jan-01 UT1"])
def test_the_horizon_long_ago(date):
    where = {"obstime": date, "location": SITE, "precession_model": LONG}
    with under(earth.fixed_eop(delta_t=5 * u.hour)):
        found = SIRIUS.transform_to(pf.LocalEquatorial(**where))
        apparent = SIRIUS.transform_to(pf.GeocentricTrueOfDate(**where))
        hour_angle = earth.gast(date, LONG, longitude=SITE) - apparent.ra
    # All that is left is s′.
    assert apart(found, erfa.s2c(hour_angle.rad, apparent.dec.rad)) < 6000


@beyond_the_ephemeris
def test_a_site_long_ago_is_placed_by_the_long_term_model():
    time = Time("J-10000", scale="tdb")
    where = {"obstime": time, "precession_model": LONG}
    moon = pf.GeocentricTrueOfDate([1] * u.rad, [0.2] * u.rad, 4e5 * u.km, **where)
    with under(earth.fixed_eop(delta_t=0)):
        seen, look = (
            moon.transform_to(cls(**where, location=SITE))
            for cls in (pf.LocalHorizontal, pf.LookAngles)
        )
    # Diurnal aberration, and annual aberration times the parallax.
    assert apart(seen, look) < 1e6


@pytest.mark.filterwarnings("ignore:.*epv00")
@pytest.mark.parametrize(("year", "degrees"), [(-10_000, 0.32), (-50_000, 19.3)])
def test_how_far_the_built_in_ephemeris_strays_from_the_ecliptic(year, degrees):
    """The manual quotes these, as the limit of apparent places."""
    dates = Time(np.linspace(year, year + 1, 60), format="jyear", scale="tdb")
    position, velocity = get_body_barycentric_posvel("earth", dates)
    normal = SkyCoord(
        position.cross(velocity).represent_as(UnitSphericalRepresentation)
    )
    ecliptic = pf.MeanEclipticOfDate(equinox=dates, precession_model=LONG)
    tilt = 90 - normal.transform_to(ecliptic).lat.deg
    assert tilt.max() == pytest.approx(degrees, rel=0.05)
