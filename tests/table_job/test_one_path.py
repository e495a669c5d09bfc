"""Each row says its own frame, so that a table stays right whatever is done to it."""

import logging
import pickle
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import Table, vstack
from astropy.time import Time

import precessframes as pf
from precessframes._frames.spec import FrameSpec

import ephemeris_files as files
from ephemeris_files import DATES, STATES, oem, to_eme2000, to_itrf, to_tod, turned
from helpers import assert_within
from tables import advice, column, table_of

GPS = Time(DATES.isot, scale="tai") + 19 * u.s
STORED = Path(__file__).parents[1] / "stored"


def positions(table, suffix):
    return np.transpose([np.asarray(table[f"{x}_{suffix}"], float) for x in "xyz"])


def joined(read):
    """Return an OEM in EME2000 above an SP3 orbit, and their states in the GCRF."""
    orbit = read(files.sp3())
    table = vstack([read(oem(frame="EME2000")), orbit[orbit["object"] == "G01"]])
    parts = [turned(to_eme2000, inverse=True), turned(to_itrf, GPS, inverse=True)]
    return table, np.vstack(parts)[:, :3]


@pytest.mark.parametrize("rows", [slice(None), [5, 0, 3, 1], slice(3, None)])
def test_joined_ephemerides_keep_each_rows_frame(read, rows):
    table, expected = joined(read)
    result = pf.transform_table(table[rows], "GCRF")
    assert_within(positions(result, "GCRF"), expected[rows], 1e-6)


@pytest.mark.parametrize("extension", ["csv", "ecsv", "fits", "vot", "parquet"])
def test_joined_ephemerides_are_stored_whole(read, run, extension):
    if extension == "parquet":
        pytest.importorskip("pyarrow")
    table, expected = joined(read)
    pf.write_table(table, f"both.{extension}")
    out = run(f"transform both.{extension} --to GCRF")[1]
    assert_within(column(out, "x_GCRF", "y_GCRF", "z_GCRF").T, expected, 1e-6)


def test_joined_files_of_one_object_stay_two_segments(read):
    days = [read(oem(day=day).replace("= 5", f"= {day}")) for day in ("06-01", "06-02")]
    pf.write_table(vstack(days), "both.oem")
    text = Path("both.oem").read_text()
    assert text.count("META_START") == 2
    assert (
        text.index("MASS = 06-01")
        < text.index("2020-06-02")
        < text.index("MASS = 06-02")
    )


def test_rows_whose_results_differ_in_model_say_so(read):
    tables = [read(files.stk("J2000")), read(oem())]
    result = pf.transform_table(vstack(tables), "TOD")
    apart = [positions(pf.transform_table(x, "TOD"), "TOD") for x in tables]
    assert_within(positions(result, "TOD"), np.vstack(apart), 0)
    back = pf.transform_table(result, "GCRF", frame="TOD")
    assert_within(positions(back, "GCRF")[3:], STATES[:, :3], 1e-9)
    assert_within(
        positions(back, "GCRF"),
        positions(pf.transform_table(vstack(tables), "GCRF"), "GCRF"),
        1e-9,
    )


def test_a_result_that_is_named_is_taken_as_it_was_edited(read):
    fixed = pf.transform_table(read(oem()), "ITRF")
    fixed["z_ITRF"] += 1
    moved = positions(pf.transform_table(fixed, "GCRF", frame="ITRF"), "GCRF")
    poles = [to_itrf(date)[2] for date in DATES]
    assert_within(moved, STATES[:, :3] + poles, 1e-6)
    assert_within(
        positions(pf.transform_table(fixed, "GCRF"), "GCRF"), STATES[:, :3], 1e-9
    )


def test_writing_leaves_the_table_as_it_was(read):
    table = read(oem())
    before = pickle.dumps(table.meta)
    pf.write_table(table, "a.oem", object_name="OTHER")
    pf.write_table(table, "b.oem")
    assert pickle.dumps(table.meta) == before
    assert [pf.read_table(x)["object"][0] for x in ("a.oem", "b.oem")] == [
        "OTHER",
        "A <1>",
    ]


@pytest.mark.parametrize("frame", [None, "ITRF"])
def test_pandas_does_not_lose_an_ephemeris_time_scale(read, frame):
    pytest.importorskip("pandas")
    orbit = read(files.sp3())[::2].to_pandas()
    result = pf.transform_table(orbit, "GCRF", frame=frame)
    assert_within(positions(result, "GCRF"), turned(to_itrf, GPS, True)[:, :3], 1e-6)


def test_naive_dates_that_a_join_has_moved_to_another_scale_are_a_question(read):
    pytest.importorskip("pandas")
    table, expected = joined(read)
    with pytest.raises(ValueError, match="lost its time scale"):
        pf.transform_table(table.to_pandas(), "GCRF")
    result = pf.transform_table(table.to_pandas(), "GCRF", columns={"date": "date:utc"})
    assert_within(positions(result, "GCRF"), expected, 1e-6)


def test_a_users_own_column_of_frames_is_a_declaration(transform):
    text = "date,frame,x,y,z\n" + "".join(
        f"{DATES[0].isot},{name},7000,0,0\n" for name in ("TOD", "EME2000", "GCRF")
    )
    out = transform(text, "--to GCRF")[1]
    expected = [7000 * x[0] for x in (to_tod(DATES[0]), to_eme2000(), np.eye(3))]
    assert_within(column(out, "x_GCRF", "y_GCRF", "z_GCRF").T, expected, 1e-6)
    status, _, err = transform(text.replace("EME2000", "other"), "--to GCRF")
    assert (status, "line 3" in err) == (2, True)
    out = transform(None, f"--to GCRF --from GCRF {advice(err)[0]}")[1]
    assert {row["x_GCRF"] for row in table_of(out)} == {"7000.0000000"}


def test_a_cameras_frames_are_no_declaration(transform):
    out = transform("frame,ra,dec\n17,50,20", "--to galactic")[1]
    assert_within(
        column(out, "l_galactic"),
        np.degrees(erfa.icrs2g(*np.radians([50, 20]))[0]),
        1e-5,
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.oem", oem()),
        ("a.xml", files.oem_xml()),
        ("a.e", files.stk()),
        ("a.sp3", files.sp3()),
        ("a.txt", files.cpf()),
    ],
    ids=range(5),
)
def test_astropys_table_reads_an_ephemeris(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert_within(Table.read(tmp_path / name)["z"][0], STATES[0, 2], 1e-6)


def test_astropys_table_writes_an_ephemeris(read):
    read(files.stk()).write("a.oem")
    assert_within(Table.read("a.oem", format="oem")["vz"], STATES[:, 5], 1e-12)


@pytest.mark.parametrize(
    "frame",
    [
        pf.GeocentricTrueOfDate(
            obstime="2020-06-01T12:00:00.123456789", fixed_equinox="B1950"
        ),
        pf.EarthFixed(
            precession_model="IAU1976", pole_dpsi=-115 * u.mas, pole_deps=-10 * u.mas
        ),
        pf.MeanOfDate(equinox=pf.parse_time("1000-01-20 TT", delta_t=1650.25 * u.s)),
    ],
)
def test_a_frame_is_its_text(frame):
    spec = FrameSpec.of(frame)
    assert FrameSpec.parse(str(spec)) == spec != spec.having(precession_model="P03")
    assert "\n" not in str(spec)


def test_notes_are_records_of_the_logger(read, caplog):
    table = read(oem())
    with caplog.at_level(logging.INFO, "precessframes"):
        pf.transform_table(table, "TOD")
    assert caplog.messages == ["the frame is GCRF about EARTH (declared)"]


def test_an_ephemeris_that_0_6_stored_gains_its_rows_frames(read):
    old = Table.read(STORED / "0.6.orbit.ecsv")
    result = pf.transform_table(
        vstack([pf.read_table(STORED / "0.6.orbit.ecsv"), read(oem(frame="EME2000"))]),
        "GCRF",
    )
    assert_within(
        positions(result, "GCRF")[3:], turned(to_eme2000, inverse=True)[:, :3], 1e-6
    )
    assert_within(
        positions(pf.transform_table(old, "GCRF"), "GCRF"), STATES[:, :3], 1e-9
    )
    assert "frame" not in old.colnames
