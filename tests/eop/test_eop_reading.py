"""Reading Earth-orientation files: each layout, as people save it, and bad input."""

import datetime
import gzip
import io
import re

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given, settings
from hypothesis import strategies as st

from precessframes import earth

import eop_files
from eop_files import LAYOUTS, SAVED, c04_20, days, read
from helpers import CASE_TIME, assert_within, gap, turn, under

every_layout = pytest.mark.parametrize("layout", LAYOUTS)
seeded = settings(derandomize=True, max_examples=25, deadline=None, database=None)
COLUMNS = {"MJD": "mjd", "PM_x": "x", "PM_y": "y", "UT1_UTC": "ut1", "LOD": "lod"}
OFFSETS = {
    "dX_dY": {"dX_2000A": "dx", "dY_2000A": "dy"},
    "dpsi_deps": {"dpsi_1980": "dpsi", "deps_1980": "deps"},
}


def text_of(layout, records=None):
    return LAYOUTS[layout][0](records or days())


def assert_holds(table, records, kinds):
    assert table.offset_kinds == kinds
    columns = COLUMNS | {k: x for kind in kinds for k, x in OFFSETS[kind].items()}
    for column, key in columns.items():
        assert table[column].unit in (u.day, u.s, u.arcsec)
        assert_within(table[column].value, [day[key] for day in records], 1e-12)


def line_of(text, mjd):
    return next(n for n, x in enumerate(text.splitlines(), start=1) if str(mjd) in x)


@every_layout
def test_every_layout_gives_the_same_figures(layout, tmp_path):
    path = tmp_path / "finals2000A.all"
    path.write_text(text_of(layout))
    with path.open() as opened:
        for source in (path, str(path), opened):
            assert_holds(earth.read_eop(source), days(), LAYOUTS[layout][1])


@every_layout
@pytest.mark.parametrize("model", ["IAU2006", "IAU1976", "IERS1996"])
def test_every_layout_gives_the_same_earth(layout, model):
    time = Time([CASE_TIME.iso, "2004-04-06"])
    with under(iers.IERS_B.open()):
        expected = earth.terrestrial_matrix(time, model, observed_pole=True)
    with under(read(text_of(layout))):
        found = earth.terrestrial_matrix(time, model, observed_pole=True)
    if "dpsi_deps" in LAYOUTS[layout][1]:
        # δΔψ is rounded to 1 µas, and between days it bends where dX does not.
        assert turn(found[1], expected[1]) < 1
        assert turn(found[0], expected[0]) < 50
    else:
        assert turn(found, expected) < 1e-4


@pytest.mark.parametrize(
    "layout", sorted(x for x in LAYOUTS if not re.match("c04 (20|csv|monthly)", x))
)
def test_predictions_are_known(layout):
    records = [day | {"predicted": index >= 10} for index, day in enumerate(days())]
    table = read(text_of(layout, records))
    dates = Time(
        [days()[index]["mjd"] + x for index, x in ((8, 0.5), (9, 0), (9, 0.5))],
        format="mjd",
    )
    for method in (table.ut1_utc, table.pm_xy, table.dcip_xy):
        status = method(dates, return_status=True)[-1]
        assert list(status == iers.FROM_IERS_A_PREDICTION) == [False, False, True]


@pytest.mark.parametrize("kind", [iers.IERS_A, iers.IERS_B])
def test_whole_files_and_astropys_tables_equal_astropys(kind):
    theirs = kind.open()
    dates = Time(np.random.default_rng(5).uniform(45700, 60000, 5000), format="mjd")
    early = Time(np.linspace(theirs["MJD"][0].value, 45700, 5000), format="mjd")
    # astropy draws its line across the small steps of UTC before 1972.
    early = early[(early + 1 * u.day).ymdhms["day"] != 1]
    for source in (theirs.meta["data_path"], theirs):
        ours = earth.read_eop(source)
        for name, time in (
            ("ut1_utc", early),
            ("ut1_utc", dates),
            ("pm_xy", early),
            ("dcip_xy", dates),
        ):
            found, expected = (
                u.Quantity(getattr(x, name)(time)) for x in (ours, theirs)
            )
            assert_within(found.value, expected.to_value(found.unit), 1e-14)
        with under(ours), pytest.raises(earth.NoPoleDataError, match="from 1984-01-01"):
            earth.observed_pole_offsets("1975-01-01")


def test_the_ragged_end_of_finals():
    lines = text_of("finals").splitlines()
    for index, width in ((10, 134), (11, 134), (12, 78), (13, 78), (14, 15)):
        lines[index] = lines[index][:width]
    table = read("\n".join(lines) + "\n")
    assert list(table["UT1Flag"]) == ["B"] * 10 + ["I"] * 4
    assert table["PM_x"][10].value == pytest.approx(days()[10]["x"] + 0.001)
    late = Time(days()[12]["mjd"] + 0.5, format="mjd")
    assert table.lod(late) == 0
    with under(table), pytest.raises(earth.NoPoleDataError, match="to 2004-04-10 0h"):
        earth.cip(late, observed_pole=True)


def test_zeros_for_a_missing_bulletin_b_are_no_dpsi():
    lines = text_of("finals").splitlines()
    lines[3] = lines[3][:165] + "     0.000     0.000"
    found = read("\n".join(lines) + "\n")["dpsi_1980"][3].value
    assert found == pytest.approx(days()[3]["dpsi"] + 0.0005)


def test_before_1995_finals_must_be_told_its_offsets():
    early = days(47000)
    for kind in OFFSETS:
        text = eop_files.finals(early, kind)
        with pytest.raises(ValueError, match=r"offsets='dX_dY'.*offsets='dpsi_deps'"):
            read(text)
        assert_holds(read(text, offsets=kind), early, (kind,))
    assert_holds(read(eop_files.c04_old(early, "dpsi_deps")), early, ("dpsi_deps",))


def test_offsets_picks_a_kind_but_cannot_overrule_the_file():
    assert_holds(read(text_of("celestrak csv"), offsets="dX_dY"), days(), ("dX_dY",))
    for layout in ("finals", "c04 14, 1980"):
        with pytest.raises(
            ValueError, match="contains dpsi_deps offsets, not the dX_dY"
        ):
            read(text_of(layout), offsets="dX_dY")
    joined = eop_files.finals(days()[:5]) + eop_files.finals(days()[5:], "dpsi_deps")
    with pytest.raises(ValueError, match=r"line 6:.*another kind"):
        read(joined)


def test_a_table_that_astropy_misread_is_refused_and_can_be_mended(tmp_path):
    records = [day | {"predicted": index >= 12} for index, day in enumerate(days())]
    (tmp_path / "finals.all").write_text(eop_files.finals(records, "dpsi_deps"))
    misread = iers.IERS_A.read(tmp_path / "finals.all")
    with under(misread):
        assert np.isfinite(earth.terrestrial_matrix(CASE_TIME)).all()
        with pytest.raises(ValueError, match="read_eop"):
            earth.observed_pole_offsets(CASE_TIME)
    assert_holds(earth.read_eop(misread), records, ("dpsi_deps",))


@every_layout
@pytest.mark.parametrize("how", SAVED)
def test_as_people_save_it(layout, how):
    assert_holds(read(SAVED[how](text_of(layout))), days(), LAYOUTS[layout][1])


def respell_dates(pattern):
    return lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", pattern, text)


SPREADSHEET = {
    "semicolons": lambda text: text.replace(",", ";"),
    "commas": lambda text: text.replace(";", ","),
    "tabs": lambda text: re.sub("[,;]", "\t", text),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: re.sub(
        r"(-?\d*)\.(\d+)", r'"\1,\2"', text.replace(";", ",")
    ),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "no trailing zeros": lambda text: re.sub(r"(\.\d+?)0+\b", r"\1", text),
    "exponents": lambda text: re.sub(
        r"-?0\.000\d+", lambda x: f"{float(x[0]):.6E}", text
    ),
    "empty columns and rows": lambda text: (
        re.sub("[,;]", ";", text).replace("\n", ";;\n") + ";;;\n"
    ),
    "thousands": lambda text: re.sub(r"\b53(\d{3})\b", r"53.\1", text),
    "columns reversed": lambda text: "".join(
        ";".join(re.split("[,;]", line)[::-1]) + "\n" for line in text.splitlines()
    ),
    "day first": respell_dates(r"\3.\2.\1"),
    "month first": respell_dates(r"\2/\3/\1"),
}


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if "csv" in name])
@pytest.mark.parametrize("how", SPREADSHEET)
def test_through_a_spreadsheet(layout, how):
    assert_holds(read(SPREADSHEET[how](text_of(layout))), days(), LAYOUTS[layout][1])


@every_layout
def test_rows_out_of_order_or_repeated(layout):
    a, b, c, d = days()[:4]
    text = text_of(layout, [a, c, b, d])
    with pytest.raises(
        ValueError, match=f"line {line_of(text, b['mjd'])}:.*out of order"
    ):
        read(text)
    text = text_of(layout, [a, b, b, c])
    line = line_of(text, b["mjd"])
    with pytest.raises(ValueError, match=f"line {line + 1}:.*repeats.* line {line}$"):
        read(text)


@every_layout
def test_a_date_inside_a_gap(layout):
    text = text_of(layout, days()[:5] + days()[9:])
    table, line = read(text), line_of(text, days()[4]["mjd"])
    with under(table):
        assert np.isfinite(earth.era(["2004-04-03", "2004-04-08"])).all()
        for call in (earth.era, lambda date: Time(date).ut1):
            with pytest.raises(
                ValueError, match=rf"2004-04-03 .*gap.*line {line}\).*line {line + 1}"
            ):
                call("2004-04-03T00:01")


@every_layout
def test_a_cut_off_last_line_is_refused_or_loses_nothing(layout):
    text = text_of(layout, days()[:4])
    line = line_of(text, days()[3]["mjd"])
    whole = "\n".join(text.splitlines()[:line]).rstrip()
    start, refusals = len(whole) - len(whole.splitlines()[-1].lstrip()) + 1, []
    for end in range(start, len(whole)):
        try:
            table = read(whole[:end])
        except ValueError as error:
            refusals.append(str(error))
        else:
            assert_holds(table, days()[:4], LAYOUTS[layout][1])
    assert len(refusals) > 0.85 * (len(whole) - start)
    assert all(f"line {line}:" in message for message in refusals)


@pytest.mark.parametrize(
    ("layout", "old", "new", "cause"),
    [
        ("c04 20", " 53096.00", " 53196.00", "line 9: the date and the MJD disagree"),
        ("celestrak csv", "53096,-0.", "53096,-O.", "line 4: x is '-O.*not a number"),
        ("celestrak csv", "53096,-0.", "53096,-0", "line 4: PM_x.*never reaches"),
        ("celestrak csv", "53096,-0.", "53096,-0,", "line 4:.*decimal commas"),
        ("celestrak csv", "UT1-UTC", "UT", "line 1:.*no column for UT1"),
        ("celestrak csv", ",-0.434", ",0.434", "jumps"),
        ("finals", "53096.00 I -", "53096.00 I  -", "line 3:.*spaces"),
        ("bulletin a csv", "rapid", "quick", "line 2: the type 'quick'"),
    ],
)
def test_damage_is_named_with_its_line(layout, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        read(text_of(layout).replace(old, new, 1))


@pytest.mark.parametrize("header", ["dPsi", "dEpsilon", "sigma_dX", "sigma_dY"])
def test_half_of_a_pair_of_columns_that_is_not_needed(header):
    whole = read(text_of("c04 csv"))
    table = read(text_of("c04 csv").replace(f";{header}", ";unknown", 1))
    assert_holds(table, days(), ("dX_dY",))
    lost = {"e_dX_2000A", "e_dY_2000A"} if "sigma" in header else set()
    assert set(table.colnames) == set(whole.colnames) - lost


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"<html>\n<p>Not found</p>\n", "line 2: '<p>Not found"),
        (b"PK\x03\x04\x00", "spreadsheet"),
        (gzip.compress(b"12345" * 99, mtime=0)[:-9], "damaged or cut off"),
        (b"\x89PNG\r\n\x00\x01", "not utf-8 text"),
        (b"1\x002\x00", "not a text file"),
    ],
)
def test_what_is_no_such_file(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_too_large_is_refused_at_once(tmp_path):
    class Endless:
        given = 0

        def read(self, size):
            self.given += min(size, 2**20)
            return b" " * min(size, 2**20)

    with (tmp_path / "large").open("wb") as file:
        file.truncate(2**32)
    packed = io.BytesIO(gzip.compress(b" " * 2**20) * 100)
    for source in (tmp_path / "large", packed, endless := Endless()):
        with pytest.raises(ValueError, match="larger than 64 MB"):
            earth.read_eop(source)
    assert endless.given < 2**27


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("x", {"interpolation": "spline"}, "interpolation must be"),
        ("x", {"tides": True}, "tides must be"),
        ("x", {"offsets": "dX"}, "offsets must be"),
        (QTable(), {}, "source must be"),
        ("no-such-file", {}, "no-such-file"),
    ],
)
def test_bad_arguments(source, options, cause):
    with pytest.raises((ValueError, TypeError, FileNotFoundError), match=cause):
        earth.read_eop(source, **options)


@every_layout
@seeded
@given(st.data())
def test_any_excerpt_of_any_figures_comes_back(layout, data):
    def figure(limit, digits):
        return data.draw(st.integers(-limit, limit)) / 10**digits

    first = data.draw(st.integers(0, 12))
    records = [
        day
        | {
            "x": figure(600_000, 6),
            "y": 0.3 + figure(290_000, 6),
            "ut1": figure(2_400_000, 7),
        }
        | {"lod": figure(40_000, 7), "dx": figure(900, 6) or 1e-6, "dy": figure(900, 6)}
        for day in days()[first : first + data.draw(st.integers(1, 3))]
    ]
    saved = data.draw(st.sampled_from(list(SAVED.values())))
    assert_holds(read(saved(text_of(layout, records))), records, LAYOUTS[layout][1])


@every_layout
@seeded
@given(st.data())
def test_any_damage_gives_a_table_or_a_message(layout, data):
    text = text_of(layout, days()[:3])
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 30))
    patch = data.draw(st.text('0123456789 .,;-"\n\tIPe#\0é', max_size=4))
    try:
        outcome = read(text[:start] + patch + text[end:])
    except ValueError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert outcome.startswith("cannot read the file: ")
    else:
        assert (np.diff(outcome["MJD"].value) >= 1).all()


def after_the_leap_seconds(year, scale=1):
    """Return days on which UT1 − UTC is near −20 s, and drifts ``scale`` times over."""
    shift = datetime.date(year, 4, 1) - days()[0]["date"]
    return [
        day
        | {"date": day["date"] + shift, "mjd": day["mjd"] + shift.days}
        | {"ut1": scale * (day["ut1"] + 0.43) - 20}
        for day in days()
    ]


@pytest.mark.filterwarnings("ignore:.*dubious year")
@pytest.mark.parametrize("interpolation", ["linear", "cubic"])
def test_ut1_may_drift_far_from_utc(interpolation):
    records = after_the_leap_seconds(2090)
    table = read(c04_20(records), interpolation=interpolation)
    time = Time(records[3]["mjd"], format="mjd")
    with under(table):
        found = earth.era(time)
    assert gap(found, erfa.era00(time.jd1, time.jd2 + records[3]["ut1"] / 86400)) < 1


def test_a_large_ut1_may_drift_further_across_a_gap():
    first, later = after_the_leap_seconds(2090), after_the_leap_seconds(2091)
    table = read(c04_20(first + [day | {"ut1": day["ut1"] - 0.3} for day in later]))
    assert_within(table["UT1_UTC"].value[-1], later[-1]["ut1"] - 0.3, 1e-7)


@pytest.mark.parametrize(
    ("year", "scale", "cause"),
    [(2090, 1000, "line 8:.*changes faster"), (2020, 1, "line 7:.*leap seconds")],
)
def test_a_large_ut1_that_cannot_be(year, scale, cause):
    with pytest.raises(ValueError, match=f"{cause}.*units"):
        read(c04_20(after_the_leap_seconds(year, scale)))


def test_a_file_in_utf_16_needs_its_encoding():
    content = text_of("finals2000A").encode("utf-16")
    with pytest.raises(ValueError, match="encoding='utf-16'"):
        read(content)
    table = earth.read_eop(io.BytesIO(content), encoding="utf-16")
    assert_holds(table, days(), LAYOUTS["finals2000A"][1])
