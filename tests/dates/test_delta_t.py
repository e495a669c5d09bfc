"""Dates that carry their own ΔT, and the errors where it is lost or stale."""

import datetime
import io
import pickle
import warnings

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord, get_body
from astropy.table import QTable
from astropy.time import Time
from astropy.utils.masked import Masked

import precessframes as pf
from precessframes import earth

from helpers import (
    FRAME_CLASSES,
    apart,
    assert_within,
    dated,
    gap,
    jd,
    needs_asdf,
    refused,
    stars,
    under,
)

BABYLON = EarthLocation(44.42 * u.deg, 32.55 * u.deg)
NOON, DELTA_T = "b0568-Jul-04 10:52", 18123 * u.s
LONG = {"precession_model": "Vondrak2011"}
# Warnings are errors here, but for astropy's about its own ephemeris.
pytestmark = pytest.mark.filterwarnings("ignore:.*(epv00|plan94)")
by_astropy = pytest.mark.filterwarnings(
    "ignore:.*dubious year", "ignore:.*polar motions"
)


def horizon(date):
    return pf.LocalHorizontal(obstime=date, location=BABYLON, **LONG)


def ecliptic(date):
    return pf.GeocentricTrueEclipticOfDate(obstime=date, **LONG)


def assert_the_moon_is_right(date):
    moon = get_body("moon", date)
    seen = moon.transform_to(horizon(date))
    assert_within([seen.az.deg, seen.alt.deg], [79.096, -64.550], 1e-3)
    longitude = moon.transform_to(ecliptic(date)).lon.deg
    assert_within(longitude, 274.699, 1e-3)
    # As Swiss Ephemeris has it.
    assert_within(longitude, 274.705, 0.01)


@pytest.mark.parametrize(
    "text", [f"{NOON} UT", f"{NOON} UT1", f"{NOON} GMT", "B.C. 0568-Jul-04 10:52 UT"]
)
def test_the_moon_over_babylon(text):
    date = pf.parse_time(text, delta_t=DELTA_T)
    assert_the_moon_is_right(date)
    assert_the_moon_is_right(pickle.loads(pickle.dumps(date)))


def test_no_table_and_no_earlier_call_has_a_say():
    typed = pf.parse_time(f"{NOON} UT")
    with warnings.catch_warnings(action="ignore"):
        get_body("moon", typed)
    get_body("moon", pf.parse_time(typed, delta_t=1 * u.hour))
    with under(earth.fixed_eop(delta_t=2 * u.hour)):
        assert_the_moon_is_right(pf.parse_time(typed, delta_t=DELTA_T))


@by_astropy
def test_astropys_own_horizon_agrees():
    date = pf.parse_time("1100-07-28T01:45 UT1", delta_t=1221 * u.s)
    where = {"obstime": date, "location": BABYLON}
    moon = get_body("moon", date, BABYLON)
    assert (
        apart(*(moon.transform_to(x(**where)) for x in (AltAz, pf.LocalHorizontal))) < 1
    )


@pytest.mark.parametrize("cls", FRAME_CLASSES)
@pytest.mark.parametrize("year", [-10_499, -567, 1850, 2500])
def test_no_frame_gives_a_warning_that_cannot_be_acted_on(cls, year):
    date = pf.parse_time(f"J{year} UT1", delta_t=DELTA_T)
    frame = dated(cls, date, location=BABYLON, **LONG)
    still = np.zeros(20) * u.mas / u.yr
    star = stars(pm_ra_cosdec=still, pm_dec=still)
    assert apart(star.transform_to(frame).icrs, star) < 1


@pytest.mark.parametrize(
    "text",
    [
        "-10499-03-01",
        "1959-12-31T23:59:59",
        "1965-03-01",
        "2016-12-31T23:59:59",
        "2017-01-01",
        "2500-01-01",
    ],
)
@pytest.mark.parametrize("scale", ["UT1", "TT"])
def test_the_date_holds_both_tt_and_ut1(text, scale):
    typed = pf.parse_time(f"{text} {scale}")
    date, days = pf.parse_time(typed, delta_t=70 * u.s), 70 / 86400
    ut1 = typed.jd1, typed.jd2 - (days if scale == "TT" else 0)
    # After 12,000 years, one float holds the turns of the Earth to 2 µas.
    assert gap(earth.era(date), erfa.era00(*ut1)) < 3
    tt = erfa.tdbtt(*jd(date), date.delta_tdb_tt)
    assert_within(tt[0] - ut1[0] + tt[1] - ut1[1], days, 1e-9 / 86400)
    assert date.scale == "tdb"


@pytest.mark.parametrize("year", [1000, -567, -3000, -10_000])
def test_sidereal_time_against_skyfield_and_erfa(year):
    """Their polynomials part from the long-term theory, so IAU2006 is compared."""
    api = pytest.importorskip("skyfield.api")
    theirs = api.load.timescale().J(year + 0.3)
    ut1 = Time(theirs.whole, theirs.ut1_fraction, format="jd", scale="ut1")
    date = pf.parse_time(ut1, delta_t=theirs.delta_t * u.s)
    with warnings.catch_warnings(action="ignore", category=pf.ModelRangeWarning):
        mean, apparent = earth.gmst(date, "IAU2006"), earth.gast(date, "IAU2006")
    assert gap(mean, theirs.gmst * u.hourangle) < 10
    assert gap(apparent, erfa.gst06a(*jd(ut1), theirs.whole, theirs.tt_fraction)) < 100
    long_term = earth.gast(ut1, "Vondrak2011", delta_t=theirs.delta_t * u.s)
    assert gap(earth.gast(date, "Vondrak2011"), long_term) < 1
    earth.terrestrial_matrix(date, "Vondrak2011")


def test_each_date_has_its_own_delta_t():
    texts = [f"{NOON} UT", "1100-07-28T01:45 TT", "2020-01-01 UT"]
    delta_t = [[18123, 1221, 69], [18000, 1200, 60]] * u.s
    for given in (texts, [pf.parse_time(text) for text in texts]):
        dates = pf.parse_time(given, delta_t=delta_t)
        assert dates.shape == (2, 3)
        for index in np.ndindex(2, 3):
            single = pf.parse_time(texts[index[1]], delta_t=delta_t[index])
            assert abs(dates[index] - single) < 1 * u.ns
            assert gap(earth.era(dates[index]), earth.era(single)) < 0.1
    assert_the_moon_is_right(pf.parse_time(list(dates[0]))[0])


def test_masks_and_bad_input():
    dates = pf.parse_time(f"{NOON} UT", delta_t=Masked([18123, 0] * u.s, [False, True]))
    np.testing.assert_array_equal(earth.era(dates).mask, [False, True])
    assert_the_moon_is_right(dates.unmasked[0])
    with pytest.raises(u.UnitTypeError, match="delta_t has no unit"):
        pf.parse_time("J1000", delta_t=1500)
    with pytest.raises(ValueError, match="delta_t has shape"):
        pf.parse_time(["J1000", "J1001"], delta_t=[1, 2, 3] * u.s)


@pytest.mark.parametrize(
    "value",
    ["2026 Dec 20.25", "J2026.5", "2026-12-20T12:00 GPS", datetime.date(2020, 1, 2)],
)
def test_without_delta_t_it_is_the_frames_date(value):
    found, expected = pf.parse_time(value), pf.MeanOfDate(equinox=value).equinox
    assert (found.scale, jd(found)) == (expected.scale, jd(expected))


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        ("1959-12-31 23:59 UT", "ut1"),
        ("1960-01-01 00:00 UT", "utc"),
        ("2016-12-31 23:59:60 UT", "utc"),
        ("JD2415020.5 UT", "ut1"),
        ("MJD 50000 UT", "utc"),
        ("B1900 UT", "ut1"),
    ],
)
def test_ut_is_ut1_where_there_was_no_utc(text, scale):
    assert pf.parse_time(text).scale == scale


def test_a_time_of_day_before_erfas_calendar():
    text, delta_t = "b6000-May-28 15:00", 190_000 * u.s
    assert_within(earth.gast(text, "Vondrak2011", delta_t=delta_t).hour, 4.305, 1e-3)
    date = pf.parse_time(text, delta_t=delta_t)
    assert_within(earth.gast(date, "Vondrak2011").hour, 4.305, 1e-3)
    with under(earth.fixed_eop(delta_t=delta_t)):
        assert_within(earth.gast(text, "Vondrak2011").hour, 4.305, 1e-3)
        assert_within(earth.gast(f"{text} UT1", "Vondrak2011").hour, 4.305, 1e-3)


def test_astropys_functions_before_erfas_calendar():
    date = pf.parse_time("-10499-03-01 20:00 UT1", delta_t=130 * u.hour)
    rates = {"pm_ra_cosdec": 0 * u.mas / u.yr, "pm_dec": 100 * u.mas / u.yr}
    star = SkyCoord(10 * u.deg, 0 * u.deg, 100 * u.pc, obstime="J2000", **rates)
    assert_within(star.apply_space_motion(date).dec.arcsec, -1249.9, 0.1)
    moon = get_body("moon", date).transform_to(horizon(date))
    assert 3.4e5 * u.km < moon.distance < 4.2e5 * u.km


def names_the_remedy(cause):
    return pytest.warns(
        pf.EarthOrientationWarning, match=f"{cause}.*delta_t.*parse_time"
    )


@by_astropy
@pytest.mark.parametrize("scale", ["ut1", "utc"])
def test_a_body_that_astropy_placed_with_its_own_delta_t_is_refused(scale):
    frame = ecliptic(Time(pf.parse_time(f"{NOON} UT1").jd, format="jd", scale=scale))
    moon = get_body("moon", frame.obstime)
    for target in (frame, pf.GeocentricTrueOfDate(**LONG)):
        refused(
            lambda x=target: moon.transform_to(x), "parse_time(<the date>)", "delta_t="
        )
    assert_the_moon_is_right(pf.parse_time(frame.obstime, delta_t=DELTA_T))
    tabulated = pf.parse_time(frame.obstime)
    longitude = get_body("moon", tabulated).transform_to(ecliptic(tabulated)).lon.deg
    # The table's ΔT is 174 s less, in which the Moon moves 0.03°.
    assert_within(longitude, 274.699 - 0.027, 0.004)
    stars(distance=1 * u.pc).transform_to(frame)


@by_astropy
def test_a_body_at_a_date_whose_delta_t_nobody_knows():
    frame = ecliptic("J2500 UT1")
    with names_the_remedy("no ΔT"):
        get_body("moon", frame.obstime).transform_to(frame)


@by_astropy
@pytest.mark.parametrize("earlier", [None, earth.fixed_eop(delta_t=17000 * u.s)])
@pytest.mark.parametrize("is_placed_again", [False, True])
def test_a_stale_delta_t_is_refused(earlier, is_placed_again):
    frame = horizon(Time(pf.parse_time(f"{NOON} UT1")))
    with under(earlier):
        moon = get_body("moon", frame.obstime, BABYLON)
    with under(earth.fixed_eop(delta_t=DELTA_T)):
        if is_placed_again:
            moon = get_body("moon", frame.obstime, BABYLON)
        for destination in (frame, pf.LocalHorizontal(location=BABYLON, **LONG)):
            refused(lambda x=destination: moon.transform_to(x), "parse_time")
        stars().transform_to(frame)


@by_astropy
def test_a_table_of_delta_t_still_serves_a_new_date():
    with under(earth.fixed_eop(delta_t=DELTA_T)):
        assert_the_moon_is_right(pf.parse_time("B.C. 0568-Jul-04 10:52 UT"))


def through_a_file(column, kind):
    if kind == "asdf":
        needs_asdf()
    file = io.StringIO() if kind == "ascii.ecsv" else io.BytesIO()
    QTable({"column": column}).write(file, format=kind)
    file.seek(0)
    if kind == "ascii.ecsv":
        return QTable.read(file.read(), format=kind)["column"]
    options = {"astropy_native": True} if kind == "fits" else {}
    return QTable.read(file, format=kind, **options)["column"]


@pytest.mark.parametrize("kind", ["ascii.ecsv", "fits", "asdf"])
@pytest.mark.parametrize("delta_t", [DELTA_T, [18123, 18000] * u.s])
def test_files_keep_the_delta_t_of_a_frames_date(kind, delta_t):
    seen = stars(2).transform_to(horizon(pf.parse_time(f"{NOON} UT", delta_t=delta_t)))
    assert apart(through_a_file(seen, kind).icrs, stars(2)) < 1


@by_astropy
@pytest.mark.parametrize("text", [f"{NOON} UT", "b9000-Jan-01 UT"])
def test_a_column_of_dates_keeps_its_delta_t_in_ecsv(text):
    dates = pf.parse_time([text] * 2, delta_t=[18123, 18000] * u.s)
    # In ECSV its Julian dates are rounded to 40 µs.
    assert gap(earth.era(through_a_file(dates, "ascii.ecsv")), earth.era(dates)) < 1000


def test_the_commands_delta_t_and_proper_motion(run):
    status, out, err = run(
        "transform 101.28715 -16.71612 --pm -546.01 -1223.07 --epoch J2000 --to "
        "horizontal --site 44.42 32.55 0 --date 'B.C. 0568-Jul-04 10:52 UT' "
        "--delta-t 18123 --model Vondrak2011"
    )
    assert status == 0
    assert " UT1, " in out
    assert not [line for line in err.splitlines() if "epv00" not in line]
    date = pf.parse_time(f"{NOON} UT1", delta_t=DELTA_T)
    rates = {"pm_ra_cosdec": -546.01 * u.mas / u.yr, "pm_dec": -1223.07 * u.mas / u.yr}
    sirius = SkyCoord(101.28715, -16.71612, unit="deg", obstime="J2000", **rates)
    with warnings.catch_warnings(action="ignore"), under(earth.fixed_eop()):
        seen = sirius.apply_space_motion(date).transform_to(horizon(date))
    found = [float(line.split()[-2]) for line in out.splitlines()[1:]]
    assert_within(found, [seen.az.deg, seen.alt.deg], 1e-8)


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        ("--date J-10000 --epoch J2000", -12_000),
        ("--date J2050 --epoch J2000", 50),
        ("--date J2000 --epoch B1950", 50),
    ],
)
def test_the_commands_proper_motion_needs_no_utc(run, dates, years):
    status, out, err = run(f"transform 10 0 --pm 0 36 --to icrs {dates}")
    assert (status, err) == (0, "")
    assert_within(float(out.split()[-2]), years * 1e-5, 1e-6)
