"""The IGS's ERP files: one row, rows at any fraction of a day, versions and joins."""

import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, ITRS
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf
from precessframes import earth

from eop_files import read, read_cut_off
from helpers import CASE_GCRS, apart, assert_within, gap, jd, state, under, xyz

HEADING = "MJD Xpole Ypole UT1-UTC LOD Xsig Ysig UTsig LODsig Nr Nf Nt"
RATES = " Xrt Yrt Xrtsig Yrtsig"
both_ways = pytest.mark.parametrize("interpolation", ["linear", "cubic"])


def erp(rows, header=HEADING + RATES, top="version 2\n"):
    """Each row is an MJD, x, y, UT1 − UTC and LOD in its units, and any rates."""
    lines = [header]
    for mjd, *figures in rows:
        cells = [round(x) for x in figures]
        rates = [*cells[4:], 30, 30] if cells[4:] else []
        lines.append(" ".join(map(str, [f"{mjd:.2f}", *cells[:4], *[9] * 7, *rates])))
    return top + "\n".join(lines) + "\n"


def values(table, mjd):
    """Return x and y in µas, and UT1 − UTC in units of 0.1 µs."""
    time = Time(*np.divmod(mjd, 1), format="mjd")
    x, y = table.pm_xy(time)
    return np.array([1e6 * x.value, 1e6 * y.value, 1e7 * table.ut1_utc(time).value])


ROW = (59826.5, 300_000, 320_000, -120_000, -6000, -400, -2400)


@both_ways
@pytest.mark.parametrize(
    "copy", [earth.read_eop, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_one_row_serves_its_day_by_its_rates(interpolation, copy):
    table = copy(read(erp([ROW]), interpolation))
    expected = [
        [300_200, 300_100, 299_800],
        [321_200, 320_600, 318_800],
        [-123_000, -121_500, -117_000],
    ]
    assert_within(values(table, np.array([59826, 59826.25, 59827])), expected, 1e-6)
    assert table.lod(Time(59826.1, format="mjd")) == -0.6 * u.ms
    for mjd in (59825.999, 59827.001):
        with pytest.raises(iers.IERSRangeError, match="09-04 0h to 2022-09-05 0h"):
            values(table, mjd)


def test_one_row_against_the_iers_series():
    """The row is C04's own, half way between two of its days."""
    c04 = iers.IERS_B.open()
    first, second = values(c04, np.array([59826.0, 59827.0])).T
    change = second - first
    row = (59826.5, *(first + second) / 2, -change[2], *change[:2])
    assert_within(values(read(erp([row])), 59826.25), values(c04, 59826.25), 1)


def test_a_row_without_rates_holds_its_pole():
    for header in (HEADING, f"{HEADING} dpsi deps"):
        table = read(erp([ROW], header))
        assert_within(values(table, 59826.0), [300_000, 320_000, -123_000], 1e-6)


@both_ways
def test_half_a_day_at_each_end_and_on_each_side_of_a_gap(interpolation):
    table = read(
        erp([(ROW[0] + day, *ROW[1:]) for day in (0, 1, 2, 3, 7)]), interpolation
    )
    found = values(table, np.array([59826.25, 59827.25, 59829.75, 59833.25]))
    assert_within(found[0], [300_100, 300_000, 299_900, 300_100], 1e-6)
    with pytest.raises(ValueError, match="gap"):
        values(table, 59830.01)


@pytest.mark.parametrize(("mjd", "ut1_utc"), [(57753.75, -0.4), (57754.0, 0.6)])
def test_a_rows_rates_run_on_through_a_leap_second(mjd, ut1_utc):
    time = Time(["2016-12-31T23:59:60.5", "2017-01-01T00:00:00.5"])
    with under(read(erp([(mjd, 0, 0, 1e7 * ut1_utc, 0, 0, 0)]))):
        found = earth.era(time)
    assert gap(found, erfa.era00(2457754.5, np.array([0.1, 1.1]) / 86400)) < 1


def cubic(days):
    return 1e4 * np.array([days**3 + 9, 5 - days**2, 2 * days**3 - days])


UNEVEN = np.array([0, 0.5, 0.6, 1.3, 2.3, 2.4, 3.0])


def uneven(first, leap=0):
    rows = [(first + x, *np.add(cubic(x), [0, 0, leap * (x >= 1)]), 0) for x in UNEVEN]
    return erp(rows, HEADING)


@both_ways
@pytest.mark.parametrize(("first", "leap"), [(58569, 0), (57753, 1e7)])
def test_rows_at_any_fraction_of_a_day(interpolation, first, leap):
    days = np.linspace(0, 3, 97)
    expected = cubic(days)
    if interpolation == "linear":
        expected = np.array([np.interp(days, UNEVEN, x) for x in cubic(UNEVEN)])
    expected[2] += leap * (days >= 1)
    found = values(read(uneven(first, leap), interpolation), first + days)
    assert_within(found, expected, 1e-4)


@both_ways
@pytest.mark.parametrize("mjd", [58568.7, [58569.55, 58571.1, 58572.4]])
def test_astropys_frames_follow_such_a_table(interpolation, mjd):
    table = read(uneven(58569), interpolation)
    x, y, ut1_utc = values(table, np.array(mjd))
    time = Time(*np.divmod(mjd, 1), format="mjd")
    ut1, pole = erfa.utcut1(*jd(time), ut1_utc / 1e7), np.array([x, y]) * u.uas
    expected = erfa.c2t06a(*jd(time.tt), *ut1, *pole.to_value(u.rad)) @ CASE_GCRS
    satellite = state(GCRS(obstime=time), CASE_GCRS)
    with under(table):
        assert apart(satellite.itrs, expected) < 0.1
        assert apart(satellite.earthfixed, expected) < 0.1


@pytest.mark.parametrize("name", ["UT1 -TAI", "UT1 - TAI", "UT1- TAI", "UT1TAI"])
def test_blanks_in_the_header_of_ut1(name):
    row = (*ROW[:3], ROW[3] - 37e7, *ROW[4:])
    table = read(erp([row], (HEADING + RATES).replace("UT1-UTC", name)))
    assert_within(values(table, 59826.25), [300_100, 320_600, -121_500], 1e-6)


@pytest.mark.parametrize("top", ["", "version 1\n", "VERSION 1\n", erp([ROW])])
def test_a_file_that_may_be_of_version_1(top):
    with pytest.raises(ValueError, match="version 1"):
        read(erp([(59827.5, *ROW[1:5])], HEADING, top))


def test_the_units_tell_the_version_too():
    text = erp([ROW], f'{HEADING}{RATES}\n  E-6"  E-6"  E-7S', top="")
    assert_within(values(read(text), ROW[0]), ROW[1:4], 1e-6)


def test_a_file_with_fewer_columns_after_one_with_more():
    text = erp([ROW]) + erp([(59827.5, 301_000, *ROW[2:5])], HEADING)
    found = values(read(text), np.array([59826.25, 59827.0, 59828.0]))
    assert_within(found[0], [300_100, 300_500, 301_000], 1e-6)


def test_a_single_row_that_is_cut_off_loses_nothing():
    tables, refusals = read_cut_off(erp([ROW]))
    for table in tables:
        assert_within(values(table, 59826.25), [300_100, 320_600, -121_500], 1e-6)
    assert refusals > 50


def test_a_daily_file_serves_the_whole_of_its_gps_day():
    """The row is Wuhan University's for 2020-01-01, and the position is G01's."""
    table = read(erp([(58849.5, 75685, 282557, -1773789, 4247, -2119, 428)]))
    dates = pf.parse_time(["2020-01-01T00:00", "2020-01-02T00:00"], scale="gps")
    position = [9888347.779, -19617637.201, -14892695.407]
    fixed = state(pf.EarthFixed(obstime=dates), [position] * 2)
    with under(table):
        found = xyz(fixed.transform_to(GCRS(obstime=dates)), u.m)
    with under(iers.IERS_B.open()):
        same = state(ITRS(obstime=dates.copy()), [position] * 2)
        expected = xyz(same.transform_to(GCRS(obstime=dates.copy())), u.m)
    assert_within(found, expected, 0.2)
    assert_within(
        found[0],
        [17622175.9, 13080165.6, -14926207.5],
        0.2,
    )


def test_rates_are_found_by_name():
    text = erp([ROW], f"{HEADING} Xrt Xrtsig Yrt Yrtsig").replace(
        "-2400 30", "30 -2400"
    )
    assert_within(values(read(text), 59826.0), [300_200, 321_200, -123_000], 1e-6)


def test_a_row_whose_counts_touch_is_refused():
    with pytest.raises(ValueError, match=r"line 3: .*15 fields under 16 column names"):
        read(erp([ROW]).replace("9 9 -400", "9104 -400"))
