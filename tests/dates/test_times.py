"""The instant, and a user's UT1, wherever a Time is copied or stored."""

import io
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, TETE, SkyCoord
from astropy.table import QTable
from astropy.time import TIME_FORMATS, Time
from astropy.utils import iers
from hypothesis import given, settings
from hypothesis import strategies as st

import precessframes as pf
from precessframes import earth

from helpers import (
    CASE_GCRS,
    SITE,
    apart,
    gap,
    jd,
    needs_asdf,
    stars,
    state,
    turn,
    under,
    xyz,
    years,
)

FORMATS = sorted(TIME_FORMATS.keys() - {"astropy_time"})
SCALES = ["utc", "tai", "tt", "tcg", "tdb", "tcb", "ut1"]


def through(kind, coord):
    if kind == "pickle":
        return pickle.loads(pickle.dumps(coord))
    if kind == "ecsv":
        QTable({"c": coord}).write(text := io.StringIO(), format="ascii.ecsv")
        return QTable.read(text.getvalue(), format="ascii.ecsv")["c"]
    file = io.BytesIO()
    if kind == "fits":
        QTable({"c": coord}).write(file, format="fits")
        return QTable.read(io.BytesIO(file.getvalue()), format="fits")["c"]
    needs_asdf()
    asdf = pytest.importorskip("asdf")
    asdf.AsdfFile({"c": coord}).write_to(file)
    with asdf.open(io.BytesIO(file.getvalue()), lazy_load=False) as opened:
        return opened["c"]


KINDS = ["pickle", "ecsv", "fits", "asdf"]


@st.composite
def times(draw, style):
    days = st.floats(0, 15_000)
    offsets = np.array(draw(days | st.lists(days, min_size=2, max_size=2)))
    time = Time(2443000.0, offsets, format="jd", scale=draw(st.sampled_from(SCALES)))
    time.format, time.precision = style, draw(st.integers(0, 9))
    subformats = st.sampled_from(["*", *(x[0] for x in TIME_FORMATS[style].subfmts)])
    time.out_subfmt, time.in_subfmt = draw(subformats), draw(subformats)
    return time


@pytest.mark.parametrize("style", FORMATS)
@pytest.mark.parametrize("kind", KINDS)
@settings(derandomize=True, max_examples=6, deadline=None, database=None)
@given(st.data())
def test_the_instant_survives_every_format_and_scale(style, kind, data):
    time = data.draw(times(style))
    name = data.draw(st.sampled_from(["obstime", "fixed_equinox", "equinox"]))
    cls = pf.TrueOfDate if name == "equinox" else pf.TrueEquatorMeanEquinox
    found = getattr(through(kind, SkyCoord(cls(stars(2).data, **{name: time}))), name)
    assert (found.scale, found.format) == (time.scale, time.format)
    assert np.abs(found.jd1 - time.jd1 + (found.jd2 - time.jd2)).max() * 86400 < 1e-10


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "time",
    [
        Time("2023-02-25T22:00", out_subfmt="date"),
        Time(2023.123456789012, format="jyear", scale="utc"),
        Time("2016-12-31T23:59:60.5"),
        Time("J-50000"),
    ],
    ids=["date", "jyear", "leap", "far"],
)
def test_awkward_dates_survive_as_extra_attributes(kind, time):
    coord = SkyCoord(pf.EME2000(stars(2).data, obstime=time), precession_model="P03")
    assert jd(through(kind, coord).obstime) == jd(time)
    riding = SkyCoord(stars(2), obstime=coord.obstime, precession_model="P03")
    assert jd(through(kind, riding).obstime) == jd(time)


def test_other_coordinates_go_to_asdf_as_ever():
    needs_asdf()
    asdf = pytest.importorskip("asdf")
    asdf.AsdfFile({"c": stars(obstime="2020-01-01")}).write_to(file := io.BytesIO())
    assert b"precessframes" not in file.getvalue()


def own_dates(masked=False):
    time = Time(["2023-02-25", "2023-02-26", "2023-02-27"])
    if masked:
        time[1] = np.ma.masked
    time.delta_ut1_utc = [0.5, 0.6, 0.7]
    return time


OWN_ERA = erfa.era00(*jd(own_dates().ut1))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("index", [0, ...])
def test_a_users_ut1_survives_files(kind, index):
    coord = SkyCoord(pf.EarthFixed(stars(3).data, obstime=own_dates()[index]))
    assert gap(earth.era(through(kind, coord).obstime), OWN_ERA[index]) < 0.1


def test_masked_dates_survive_asdf():
    coord = SkyCoord(pf.EarthFixed(stars(3).data, obstime=own_dates(masked=True)))
    found = earth.era(through("asdf", coord).obstime)
    np.testing.assert_array_equal(found.mask, [False, True, False])
    assert gap(found.unmasked[::2], OWN_ERA[::2]) < 0.1


def test_a_users_ut1_survives_a_mask():
    masked, plain = own_dates(masked=True), own_dates()
    assert gap(earth.era(masked).unmasked[::2], OWN_ERA[::2]) < 0.1
    expected = erfa.gst06a(*jd(plain.ut1), *jd(plain.tt))
    assert gap(earth.gast(masked).unmasked[::2], expected[::2]) < 0.1
    source = state(GCRS(obstime=plain), [40 * np.array(CASE_GCRS)] * 3)
    for ours, theirs in (
        (pf.GeocentricTrueOfDate(obstime=masked, location=SITE), TETE(location=SITE)),
        (pf.EarthFixed(obstime=masked), "itrs"),
    ):
        found = xyz(source.transform_to(ours)).unmasked
        assert apart(found[::2], source.transform_to(theirs)[::2]) < 1


def test_a_users_ut1_survives_lists_and_broadcasting(no_iers_tables):
    assert gap(earth.era(list(own_dates())), OWN_ERA) < 0.1
    with pytest.raises(ValueError, match="only some of the dates have delta_ut1_utc"):
        earth.era([own_dates()[0], Time("2023-02-26")])
    repeated = np.broadcast_to(Time("2023-02-25"), (2,))
    repeated.delta_ut1_utc = [0.1, 0.6]
    found = state(GCRS(obstime=repeated), [[1, 0, 0]] * 2).pseudoearthfixed
    assert apart(found[0], found[1]) == pytest.approx(0.5 * 15.041e6, rel=1e-4)


def test_masked_dates_with_a_location_each():
    time = Time(own_dates(), location=np.broadcast_to(SITE, (3,), subok=True).copy())
    time[1] = np.ma.masked
    found = pf.get_model("IAU2006").true_matrix(time).unmasked[::2]
    assert turn(found, erfa.pnm06a(*jd(own_dates().tt))[::2]) < 0.01


def test_astropys_stand_in_for_ut1_is_not_taken_for_the_users():
    time = Time("1965-01-01")
    assert time.delta_ut1_utc != 0
    seconds = iers.IERS_B.open().ut1_utc(time).value
    assert gap(earth.era(time), erfa.era00(*erfa.utcut1(*jd(time), seconds))) < 0.1
    time.delta_ut1_utc = -0.02
    assert gap(earth.era(time), erfa.era00(*jd(time.ut1))) < 0.1


def test_a_site_past_the_end_of_a_users_table_is_refused():
    moon = state(GCRS(obstime="2020-01-01"), 40 * np.array(CASE_GCRS))
    for frame in (pf.GeocentricTrueOfDate(location=SITE), pf.EarthFixed()):
        with under(iers.IERS_B.open()[:15000]), pytest.raises(iers.IERSRangeError):
            moon.transform_to(frame)


@pytest.mark.filterwarnings("ignore:.*dubious year")
def test_a_stale_table_does_not_stop_a_site():
    time = Time(iers.earth_orientation_table.get()["MJD"][-30], format="mjd")
    frame = pf.GeocentricTrueOfDate(obstime=time, location=SITE)
    expected = stars().transform_to(frame)
    with iers.conf.set_temp("auto_max_age", -1e6):
        with pytest.warns(pf.EarthOrientationWarning, match="auto_max_age"):
            assert apart(stars().transform_to(frame), expected) == 0
        with pytest.raises(ValueError, match="predictive values"):
            expected.transform_to(pf.EarthFixed())


@pytest.mark.parametrize("scale", ["tdb", "tcb"])
def test_the_short_formula_for_tdb(scale):
    time = Time(*jd(years(1800, 2200, 2001)), format="jd", scale="tdb")
    tt = time.jd1, time.jd2 - erfa.dtdb(*jd(time), 0, 0, 0, 0) / 86400
    found = pf.get_model("IAU2006").true_matrix(getattr(time, scale))
    assert turn(found, erfa.pnm06a(*tt)) < 0.003


def test_threads_leave_no_warning_filter_behind():
    before = list(warnings.filters)

    def convert(index):
        time = Time(
            2070 + index / 50, format="jyear", scale="tt" if index % 2 else "tdb"
        )
        pf.get_model("P03").true_matrix(time)
        return stars(2).transform_to(pf.GeocentricTrueOfDate(obstime=time))

    with ThreadPoolExecutor(8) as pool:
        assert len(list(pool.map(convert, range(100)))) == 100
    assert not [x for x in warnings.filters if x not in before and "dubious" in str(x)]


@pytest.mark.parametrize("text", ["Jnan", "Binf", "JD nan", "nan"])
def test_a_date_that_is_no_number(text):
    for call in (
        pf.get_model("P03").mean_matrix,
        earth.era,
        lambda x: pf.MeanOfDate(equinox=x),
    ):
        with pytest.raises(ValueError, match=f"'{text}' is not a"):
            call(text)
