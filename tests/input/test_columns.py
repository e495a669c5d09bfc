"""Columns of dates and positions as text."""

import datetime

import astropy.units as u
import erfa
import numpy as np
import pandas as pd
import pytest
from astropy.coordinates import Angle, SkyCoord
from astropy.table import Column, MaskedColumn
from astropy.time import Time
from astropy.utils.masked import Masked, get_data_and_mask
from hypothesis import given, settings
from hypothesis import strategies as st

import precessframes as pf
from precessframes import earth

from helpers import assert_within
from text_formats import DATES

seeded = settings(max_examples=60, derandomize=True, deadline=None, database=None)
GAP = ""


def masked_column(cells):
    return MaskedColumn([x or "rubbish" for x in cells], mask=[not x for x in cells])


CONTAINERS = st.sampled_from(
    [
        list,
        np.array,
        lambda cells: np.array([x or None for x in cells], object),
        Column,
        masked_column,
        lambda cells: pd.Series(
            [x or None for x in cells], index=range(9, 99)[: len(cells)]
        ),
    ]
)
STYLES = (
    *("%Y-%m-%dT%H:%M:%S.%f", "%Y-%m-%dT%H:%M:%S GPS", "%Y-%m-%d %H:%M:%S+01:00"),
    *("%Y-%jT%H:%M:%S", "%Y-%b-%d %H:%M TDB", "%-d %b %Y %H:%M:%S.%f", "%Y/%m/%d"),
    *("%B %-d, %Y %I:%M %p", "%Y%m%dT%H%M%S", "%Y:%j:%H:%M:%S", "J%Y.%d", "B%Y.%m"),
    *("JD2450%j.%f TT", "MJD 5%H%M.%S"),
)
MOMENTS = st.datetimes(datetime.datetime(1975, 1, 1), datetime.datetime(2025, 1, 1))
DATE_CELLS = st.one_of(
    st.builds(
        lambda moment, style: moment.strftime(style.replace("%-d", str(moment.day))),
        MOMENTS,
        st.sampled_from(STYLES),
    ),
    st.sampled_from([text for text in DATES if text != "12/20/2026"]),
    st.sampled_from([GAP, "2016-12-31T23:59:60.25", "30 Jun 2015 23:59:60"]),
)


@seeded
@given(st.lists(DATE_CELLS, min_size=1, max_size=12), CONTAINERS)
def test_a_column_of_dates_gives_what_its_cells_give(cells, container):
    found = pf.parse_time(container(cells))
    assert found.mask.tolist() == [not cell for cell in cells]
    for row, cell in enumerate(cells):
        if cell:
            assert abs(found.unmasked[row].tai - pf.parse_time(cell).tai) < 0.1 * u.ns


@pytest.mark.parametrize("style", STYLES[:1] + STYLES[3:4] + STYLES[5:10])
def test_many_dates_are_read_as_python_reads_them(style):
    style = style.replace("%-d", "%d")
    start = datetime.datetime(2016, 12, 1)
    texts = [
        (start + datetime.timedelta(seconds=7001.25 * i)).strftime(style)
        for i in range(1000)
    ]
    expected = Time([datetime.datetime.strptime(text, style) for text in texts])
    found = pf.parse_time(np.reshape(texts, (10, 100)))
    assert found.shape == (10, 100)
    assert abs(found.ravel() - expected).max() < 0.1 * u.ns


@pytest.mark.parametrize(
    "dates",
    [
        ["2024-08-01T00:15:00"],
        [datetime.datetime(2024, 8, 1, 0, 15)],
        np.array(["2024-08-01T00:15"], "M8[ns]"),
        pd.Series(pd.to_datetime(["2024-08-01T00:15"])),
    ],
)
def test_a_scale_serves_dates_that_name_none(dates):
    for scale, meant in (("gps", "00:15:19"), ("TT", "00:14:27.816")):
        expected = Time(f"2024-08-01T{meant}", scale="tai")
        assert abs(pf.parse_time(dates, scale=scale)[0] - expected) < 1 * u.ns


def test_a_scale_that_contradicts_or_is_unknown_is_refused():
    with pytest.raises(ValueError, match=r"\[1\].*is in TT, but gps"):
        pf.parse_time(["2024-08-01", "2024-08-01 TT"], scale="gps")
    with pytest.raises(ValueError, match="leave out scale="):
        pf.parse_time(Time("2024-08-01"), scale="tt")
    with pytest.raises(ValueError, match=r"one of utc.*not 'beidou'"):
        pf.parse_time("2024-08-01", scale="beidou")


def test_the_order_of_day_and_month_belongs_to_the_column():
    assert pf.parse_time(["01/02/2026", "13/01/2026"])[0] == Time("2026-02-01")
    assert pf.parse_time(["01/02/2026", "01/13/2026"])[0] == Time("2026-01-02")
    with pytest.raises(ValueError, match=r"\[1\]='01/14/2026'.*'13/01/2026'"):
        pf.parse_time(["13/01/2026", "01/14/2026"])
    with pytest.raises(ValueError, match="ambiguous"):
        pf.parse_time(["01/02/2026", "03/02/2026"])


@pytest.mark.parametrize("container", [list, Column, pd.Series])
def test_an_error_names_the_first_bad_cell(container):
    cells = ["2024-08-01T00:00:00"] * 3000 + ["2024-13-01T00:00:00", "rubbish"]
    with pytest.raises(ValueError, match=r"\[3000\]='2024-13-01T00:00:00'") as error:
        pf.TrueOfDate(equinox=container(cells))
    assert len(str(error.value)) < 250
    ra = container(["01:02:03"] * 3000 + ["01:62:03", "x"])
    with pytest.raises(ValueError, match=r"\[3000\].*'01:62:03'") as error:
        pf.parse_position(ra, "+04:05:06")
    assert len(str(error.value)) < 250


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2024/07/09/03:00:00", Time("2024-07-09T03:00")),
        ("2008 Jan 0.0 TT", Time("2007-12-31", scale="tt")),
        ("585 BC May 28 TT", Time(1507899.5, format="jd", scale="tt")),
        ("2024-08-01 12:00 ET", Time("2024-08-01T12:00", scale="tt")),
        (pd.Series(["B1950", "J2000"]), Time([Time("B1950"), Time("J2000")])),
    ],
)
def test_other_programs_dates(text, meant):
    found = pf.parse_time(text)
    assert found.scale == meant.scale
    assert np.all(abs(found - meant) < 1 * u.us)


def test_now():
    before, found = Time.now(), pf.TrueOfDate(equinox="now").equinox
    assert before <= found <= Time.now()


def test_a_time_zone_is_refused_with_advice_that_works():
    with pytest.raises(ValueError, match=r"\+01:00"):
        pf.parse_time("2026-12-20 21:00 CET")
    assert pf.parse_time("2026-12-20 21:00 +01:00") == Time("2026-12-20T20:00")


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (pf.parse_time, "2026:366", "not a date"),
        (pf.parse_time, "JD" + "1" * 30, "not a date"),
        (pf.parse_time, "2026" + " " * 10**5 + "Jan 1", "limit of 200"),
        (pf.parse_position, "10" + " " * 10**5 + "20", "limit of 200"),
        (pf.parse_position, " ", "cannot read"),
    ],
    ids=range(5),
)
def test_what_is_no_date_or_position_is_refused_briefly(parse, text, cause):
    with pytest.raises(ValueError, match=cause) as error:
        parse(text)
    assert len(str(error.value)) < 250


@pytest.mark.parametrize("container", [list, pd.Series, lambda x: np.array(x, object)])
def test_a_column_of_times_keeps_their_own_ut1(container):
    times = [Time("2020-01-01"), Time("2020-06-01")]
    for date in times:
        date.delta_ut1_utc = 0.7
    expected = erfa.era00(2400000.5, np.array([58849, 59001]) + 0.7 / 86400)
    assert_within(earth.era(container(times)).rad, expected, 1e-10)


def test_each_scale_in_a_column_takes_the_given_offset():
    cells = ["2020-01-01 12:00 UTC", "2020-01-01 12:00 UT1"]
    ut1, tt = np.array([0.4, 0]) / 86400, np.array([69.184, 68.784]) / 86400
    expected = erfa.gmst06(2458850.0, ut1, 2458850.0, tt)
    assert_within(earth.gmst(cells, ut1_utc=0.4 * u.s).rad, expected, 1e-11)


def test_a_masked_date_among_mixed_scales_stays_masked():
    cells = [Time("2020-01-01", scale="ut1"), Time("2020-01-02", scale="tt")]
    cells.append(Time(np.ma.array([58850.0], mask=True), format="mjd")[0])
    found = earth.era(cells, delta_t=70 * u.s)
    assert found.mask.tolist() == [False, False, True]
    expected = erfa.era00(2400000.5, [58849, 58850 - 70 / 86400])
    assert_within(found.unmasked[:2].rad, expected, 1e-10)


def sexagesimal(signs, most, styles):
    return st.builds(
        lambda sign, whole, minutes, seconds, style: (
            sign + style.format(whole, minutes, seconds)
        ),
        st.sampled_from(signs),
        st.sampled_from([0, 0, 1, 12, most]),
        st.integers(0, 59),
        st.floats(0, 59.4),
        st.sampled_from(["{:02}:{:02}:{:06.3f}", "{} {} {:.0f}", "{}:{}", *styles]),
    )


RAS = sexagesimal([""], 23, ["{}h{}m{:.9f}s", "{}d {}m", "{}h{}"])
DECS = sexagesimal(["", "+", "-"], 89, ["{}°{}′{:.1f}″", "{}d{}m{:.2f}s", "{}.{}deg"])


@seeded
@given(
    st.lists(
        st.tuples(
            RAS | st.floats(0, 359).map(repr) | st.just(GAP),
            DECS | st.floats(-90, 90).map(repr) | st.just(GAP),
        ),
        min_size=1,
        max_size=12,
    ),
    CONTAINERS,
)
def test_a_column_of_angles_gives_what_its_cells_and_astropy_give(rows, container):
    columns = [list(cells) for cells in zip(*rows, strict=True)]
    found = pf.parse_position(*map(container, columns))
    for index, (angles, cells) in enumerate(zip(found, columns, strict=True)):
        angles, mask = get_data_and_mask(angles)
        assert np.all([not cell for cell in cells] == np.array(mask, bool))
        for angle, cell in zip(angles, cells, strict=True):
            if cell:
                alone = pf.parse_position(*(("0", cell) if index else (cell, "0")))
                is_hours = index == 0 and not set(cell).isdisjoint(": h")
                plain = float(cell) if "e-" in cell else cell
                expected = Angle(plain, u.hourangle if is_hours else u.deg)
                assert_within([angle.deg, alone[index].deg], expected.deg, 1e-12)


def test_columns_of_whole_positions_keep_their_shape_and_masks():
    cells = np.array([["06:45:09 -00:30:00", "10.5, 20"], ["", "1 2 3 -0 0 36"]])
    ra, dec = pf.parse_position(Masked(cells, [[False, True], [False, False]]))
    assert ra.mask.tolist() == dec.mask.tolist() == [[False, True], [True, False]]
    stars = SkyCoord(ra, dec).galactic.icrs
    assert_within(stars.dec.unmasked.deg.diagonal(), [-0.5, -0.01], 1e-12)
    assert pf.parse_position([], [])[0].shape == (0,)


def test_columns_of_numbers_are_sent_to_skycoord():
    with pytest.raises(TypeError, match=r"not 1.5 at \[0\].*SkyCoord"):
        pf.parse_position([1.5], [2.5])


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        *[
            (x, -16.5)
            for x in ("16:30:00s", "16.5s", "s16.5", "16d30ms", "16°30'00\"s")
        ],
        *[
            (x, 16.5)
            for x in ("16d30m00s", "16.5 degrees", "990 arcmin", "16º 30' 0\"")
        ],
    ],
)
def test_a_small_s_is_south_unless_it_marks_seconds(text, degrees):
    assert_within(pf.parse_position("10", text)[1].deg, degrees, 1e-12)
