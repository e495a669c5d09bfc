"""The published formats: IPAC, MRT, SExtractor, VizieR, Horizons, Parquet and FITS."""

import os
import random
import sys
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import TETE, AltAz, EarthLocation, SkyCoord, get_body
from astropy.table import MaskedColumn, Table
from astropy.time import Time

import precessframes as pf
from precessframes._tables.io import fits, parquet

from formats import DATA, DEC, FORMATS, RA, README, VIZIER, horizons, vizier_table
from helpers import assert_within
from tables import arcsec_from, column, damaged_copies, table_of

EXPECTED = SkyCoord(RA, DEC, unit="deg", frame="fk4").icrs


def is_right(out):
    return (
        arcsec_from(out, "ra_icrs dec_icrs", EXPECTED.ra.rad, EXPECTED.dec.rad) < 1e-6
    )


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_its_frame(transform, name):
    _, out, err = transform(FORMATS[name], "--to icrs")
    assert "FK4 of B1950 (declared)" in err
    assert is_right(out)
    assert (
        transform(
            FORMATS[name].replace("\n", "\r\n"), f"--to icrs --input-format {name}"
        )[1]
        == out
    )
    assert_within(
        pf.transform_table(pf.read_table("in"), "icrs")["ra_icrs"],
        EXPECTED.ra.deg,
        1e-10,
    )
    for extension in ("fits", "vot", "ecsv", "parquet"):
        assert transform(None, f"--to galactic --output out.{extension}")[0] == 0
        assert_within(
            pf.coord_from_table(pf.read_table(f"out.{extension}")).icrs.ra.deg,
            EXPECTED.ra.deg,
            1e-7,
        )


def test_a_damaged_description_loses_no_column(transform):
    status, _, err = transform(
        FORMATS["mrt"].replace("  12- 13", "? 12- 13"), "--to icrs"
    )
    assert (status, "as the description of a column" in err) == (2, True)


def test_a_data_file_with_its_readme(transform, run):
    Path("ReadMe").write_text(README)
    Path("stars.dat").write_text(DATA)
    assert is_right(run("transform stars.dat --readme ReadMe --to icrs")[1])
    assert pf.read_table("stars.dat", readme="ReadMe")["Name"].tolist() == ["M 31", "b"]
    assert (
        "describes no file of that name"
        in transform(DATA, "--readme ReadMe --to icrs")[2]
    )
    assert (
        "give its ReadMe by --readme"
        in transform(DATA, "--input-format mrt --to icrs")[2]
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("ipac", "     -0.25", "\b-     0.25", "under a bar"),
        ("mrt", "\nb  ", "\n" + "-" * 30 + "\nb  ", "dashes stands among its rows"),
        ("cds", " 4  0 - 0", "  4  0 - 0", "does not fit the formats"),
        ("vizier", "\t-00 15 00", "", "has 2 cells"),
    ],
)
def test_a_row_out_of_place_is_refused(transform, name, old, new, cause):
    text = FORMATS[name].replace(old, new).replace(" \b", "")
    assert cause in transform(text, "--to icrs")[2]


@pytest.mark.parametrize("delimiter", "\t;|")
def test_viziers_text_with_several_tables(transform, delimiter):
    text = (
        VIZIER
        + vizier_table("a", delimiter).replace("03 20", "05 20")
        + vizier_table("b", delimiter)
    )
    assert "1: I/999/a, 2 rows; 2: I/999/b, 2 rows" in transform(text, "--to icrs")[2]
    assert is_right(transform(None, "--to icrs --table 2")[1])
    assert is_right(transform(None, "--to icrs --table I/999/b")[1])


# JPL Horizons' places of Ceres, which tests/reference/horizons_ecliptic.csv also has.
CERES = horizons(
    " Date__(UT)__HR:MN, , , R.A._(ICRF), DEC_(ICRF), R.A._(a-app), DEC_(a-app),",
    " 2022-Jun-10 00:00, ,m, 101.73343, 26.78554, 102.07267, 26.76211,",
    more="RA format       : DEG",
)


def test_horizons_astrometric_and_apparent_places_are_two_frames(transform):
    _, out, _ = transform(CERES, "--to icrs")
    assert_within(
        column(out, "ra_icrs", "dec_icrs")[:, 0], [101.73343, 26.78554], 1e-10
    )
    assert transform(None, "--from J2000 --to icrs")[1] == out
    _, out, err = transform(None, "--from apparent --to JNow")
    assert "took ra from 'R.A._(a-app)'" in err
    # Horizons' right ascensions lie 53 mas below those of IAU 2006.
    assert_within((column(out, "ra_JNow") - 102.07267) * 3600, 0.053, 0.003)


def test_horizons_range_gives_the_moons_parallax(transform):
    date, site = (
        Time("2022-06-10 00:00", scale="tt"),
        EarthLocation(10 * u.deg, 50 * u.deg),
    )
    moon = get_body("moon", date)
    seen = moon.transform_to(
        pf.AstrometricMeanOfDate(fixed_equinox="J2000", precession_model="IAU1976")
    )
    ra = seen.ra.to_string(u.hour, sep=" ", precision=4, pad=True)
    dec = seen.dec.to_string(sep=" ", precision=3, pad=True, alwayssign=True)
    text = horizons(
        " Date__(TT)__HR:MN     R.A._______(ICRF)_______DEC             delta",
        f" 2022-Jun-10 00:00 *m  {ra} {dec}  {seen.distance.au:.14f}",
    )
    _, out, _ = transform(text, "--to altaz --site 10 50 0")
    expected = moon.transform_to(AltAz(obstime=date, location=site))
    assert (
        arcsec_from(out, "az_altaz alt_altaz", expected.az.rad, expected.alt.rad) < 0.01
    )
    assert table_of(out)[0]["presence"] == "*m"
    expected = moon.transform_to(TETE(obstime=date))
    assert (
        arcsec_from(
            transform(None, "--to JNow")[1],
            "ra_JNow dec_JNow",
            expected.ra.rad,
            expected.dec.rad,
        )
        < 0.01
    )


def test_horizons_site_is_kept(transform):
    text = CERES.replace("GEOCENTRIC", "(user defined)").replace(
        "0.0, 0.0, -6378.137", "350.0, 50.0, 0.5"
    )
    _, out, err = transform(text, "--to altaz")
    frame = AltAz(obstime="2022-06-10", location=EarthLocation(-10, 50, 500))
    expected = SkyCoord(101.73343, 26.78554, unit="deg").transform_to(frame)
    assert (
        arcsec_from(out, "az_altaz alt_altaz", expected.az.rad, expected.alt.rad) < 1e-3
    )
    assert "the file's own site" in err


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("$$EOE", "", "cut off"),
        ("Earth (399)", "Mars (499)", "seen from 'Mars'"),
        ("(UT)", "(UT+02:00)", "no time scale"),
        ("(ICRF)", "(r-app)", "with refraction"),
    ],
)
def test_what_horizons_declares_and_we_lack_is_refused(transform, old, new, cause):
    assert (
        cause
        in transform(CERES.replace(old, new).replace("a-app", "r-app"), "--to JNow")[2]
    )


@pytest.mark.parametrize("text", [*FORMATS.values(), CERES], ids=[*FORMATS, "horizons"])
def test_a_damaged_file_gives_a_result_or_one_line(transform, text):
    chance = random.Random(43)
    for damaged in damaged_copies(text, chance, '\t\n "#,-.:;|09e\\()'):
        status, _, err = transform(damaged, "--to galactic")
        assert status == 0 or (status, len(err.splitlines())) == (2, 1), damaged


def gaia_like(count):
    chance = np.random.default_rng(43)
    table = Table(
        {
            "source_id": MaskedColumn(
                2**62 + np.arange(count), mask=np.arange(count) == 7
            )
        }
    )
    table["ra"] = chance.uniform(0, 360, count) * u.deg
    table["dec"] = chance.uniform(-90, 90, count) * u.deg
    table["name"] = [f"s{'x' * (i % 5)}" for i in range(count)]
    table["mag"] = np.float32(chance.uniform(5, 20, count))
    table["spectrum"] = chance.uniform(size=(count, 3))
    return table


@pytest.mark.parametrize("source", ["fits", "parquet"])
@pytest.mark.parametrize("result", ["fits", "parquet", "csv"])
def test_the_size_of_a_chunk_changes_nothing(
    transform, run, monkeypatch, source, result
):
    table = gaia_like(50)
    pf.write_table(table, f"in.{source}")
    run(f"transform in.{source} --to galactic --output whole.{result}")
    for module in (fits, parquet):
        monkeypatch.setattr(module, "ROWS_PER_CHUNK", 6)
    assert run(f"transform in.{source} --to galactic --output parts.{result}")[0] == 0
    whole, parts = (pf.read_table(f"{x}.{result}") for x in ("whole", "parts"))
    assert [x.tolist() for x in whole.itercols()] == [
        x.tolist() for x in parts.itercols()
    ]
    expected = erfa.icrs2g(*np.radians([table["ra"], table["dec"]]))
    assert_within(np.radians(parts["b_galactic"].astype(float)), expected[1], 2e-7)
    if result != "csv":
        for name in table.colnames:
            assert parts[name].tolist() == table[name].tolist()
        assert parts["mag"].dtype.itemsize == 4
        assert Table.read(f"parts.{result}")["l_galactic"].unit == u.deg


def test_parquets_own_types_pass_through(transform):
    arrow, files = (
        pytest.importorskip("pyarrow"),
        pytest.importorskip("pyarrow.parquet"),
    )
    table = arrow.table(
        {
            "ra": [50.0, None],
            "dec": [20.0, 1.0],
            "date": arrow.array(
                [1_700_000_000, None], arrow.timestamp("ms", "Europe/Paris")
            ),
            "kind": arrow.array(["a", None]).dictionary_encode(),
            "id": arrow.array([2**63 - 1, None]),
            "list": [[1, 2], []],
        }
    )
    files.write_table(table, "in")
    assert transform(None, "--to mean --output out.parquet")[0] == 0
    result = files.read_table("out.parquet")
    assert result.select(table.column_names).to_pydict() == table.to_pydict()
    assert result.schema.types[:6] == files.read_table("in").schema.types
    assert result["ra_mean"].null_count == 1


def test_without_pyarrow_one_line_names_the_extra(transform, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    status, _, err = transform("ra,dec\n50,20", "--to fk5 --output out.parquet")
    assert (status, "extra 'parquet'" in err, os.listdir()) == (2, True, ["in"])


def test_cells_are_kept_whole(transform):
    table = Table({"ra": [50.0], "dec": [20.0], "spectrum": np.empty(1, object)})
    table["spectrum"][0] = np.arange(2000)
    table.write("in", format="fits")
    assert table_of(transform(None, "--to fk5")[1])[0]["spectrum"] == str(
        list(range(2000))
    )
    transform(
        'ra,dec,v\n"h:m:s",degrees,km/s\n03:20:00,20,1', "--to fk5 --output out.fits"
    )
    assert [str(x.unit) for x in pf.read_table("out.fits").itercols()][:3] == [
        "h:m:s",
        "deg",
        "km / s",
    ]


def test_a_machine_readable_table_may_have_no_rows_or_a_closing_rule(transform):
    text, rule = FORMATS["mrt"], "-" * 80 + "\n"
    assert is_right(transform(text + rule, "--to icrs")[1])
    status, out, _ = transform(text[: text.rindex("---\n") + 4], "--to icrs")
    assert (status, out.count("\n"), out.endswith("dec_icrs\n")) == (0, 1, True)


def test_a_line_of_spaces_in_viziers_text_is_blank(transform):
    text = FORMATS["vizier"].replace("\n#Column", "\n  \n#Column", 1)
    assert is_right(transform(text, "--to icrs")[1])


def test_another_date_does_not_leave_horizons_body_behind_the_earth(transform):
    text = horizons(
        " Date__(UT)__HR:MN, , , R.A._(ICRF), DEC_(ICRF), delta,",
        " 2022-Jun-10 00:00, ,m, 101.73343, 26.78554, 3.5,",
        more="RA format       : DEG",
    )
    status, _, err = transform(text, "--to JNow --date 2023-01-01")
    assert (status, "leave out --date" in err) == (2, True)
    assert "warning" not in transform(None, "--to JNow")[2]


@pytest.mark.parametrize("with_nulls", [False, True])
def test_fits_is_written_alike_in_chunks(transform, monkeypatch, with_nulls):
    late = np.arange(9) == 7
    table = Table({"ra": np.linspace(30, 70, 9) * u.deg, "dec": np.arange(9.0)})
    table["name"] = MaskedColumn([b"M 31"] * 9, mask=late)
    table["flux"] = MaskedColumn(np.ones((9, 2), "f4"), mask=np.c_[late, late])
    table["count"] = np.ma.array(range(9), mask=late) if with_nulls else range(9)
    table.write("stars.fits")
    monkeypatch.setattr(fits, "ROWS_PER_CHUNK", 1)
    assert (
        transform(Path("stars.fits").read_bytes(), "--to fk5 --output a.fits")[0] == 0
    )
    found = Table.read("a.fits")
    for name, values in Table.read("stars.fits").columns.items():
        assert found[name].tolist() == values.tolist()
    expected = SkyCoord(table["ra"], table["dec"], unit="deg").fk5.ra.deg
    assert_within(found["ra_fk5"], expected, 1e-12)
