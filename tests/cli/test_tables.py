"""Tables through the transform command: what is read, and the numbers."""

import bz2
import gzip
import lzma
import re

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, GCRS, ITRS, AltAz, EarthLocation, SkyCoord
from astropy.io import fits, votable
from astropy.io.votable.tree import CooSys
from astropy.table import Table
from astropy.time import Time

import precessframes as pf

from helpers import assert_within, state, xyz
from tables import (
    DEC,
    LAYOUTS,
    RA,
    STARS,
    advice,
    apparent,
    arcsec_from,
    column,
    rows,
    table_of,
)

GALACTIC = erfa.icrs2g(*np.radians([RA, DEC]))
DAY = Time("2026-12-20")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_need_no_option_but_the_frame(transform, layout):
    status, out, err = transform(LAYOUTS[layout], "--to galactic")
    assert status == 0, err
    assert arcsec_from(out, "l_galactic b_galactic", *GALACTIC) < 0.05
    assert_within(
        column(transform(None, "--to icrs")[1], "ra_icrs", "dec_icrs"), [RA, DEC], 1e-9
    )


@pytest.mark.parametrize(
    "save",
    [
        lambda text: bz2.compress(text.encode()),
        lambda text: lzma.compress(text.encode()),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: (
            gzip.compress(text[:20].encode()) + gzip.compress(text[20:].encode())
        ),
    ],
)
def test_encodings_line_ends_and_gzip(transform, save):
    text = STARS.replace("Vega", "Véga")
    status, out, _ = transform(save(text), "--to galactic")
    assert (status, table_of(out)[0]["name"]) == (0, "Véga")
    assert arcsec_from(out, "l_galactic b_galactic", *GALACTIC) < 0.05


def test_a_row_is_what_the_typed_position_is(transform, run):
    options = "--from J2000 --to JNow --date 2026-12-20"
    _, out, err = transform(STARS, options)
    assert (
        "took ra from 'ra' (deg, or hours if sexagesimal), dec from 'dec' (deg)" in err
    )
    assert arcsec_from(out, "ra_JNow dec_JNow", *apparent(RA, DEC, DAY.tt)) < 1e-4
    typed = f"transform 05:32:00.4 -00:17:56.7 {options}"
    assert (
        table_of(run(f"{typed} --format csv")[1])[0].items() <= table_of(out)[1].items()
    )
    row = table_of(transform(None, f"{options} --sexagesimal")[1])[1]
    assert [row["ra_JNow"], row["dec_JNow"]] == [
        x.split()[1] for x in run(typed)[1].splitlines()[1:]
    ]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (
            "date_obs,release_date",
            ["2013-08-27T01:05:24,2014-01-01", "2020-02-03T04:00:00,2021-01-01"],
        ),
        ("Date,UT", ["27/08/2013,01:05:24", "03/02/2020,04:00"]),
        ("date,MJD", ["2013-08-27,56531.04541667", "2020-02-03,58882.16666667"]),
        ("JD (TT),x", ["2456531.54619426,0", "2458882.66746741,0"]),
        ("Time (GPS),x", ["27 Aug 2013 01:05:40,0", "3 Feb 2020 04:00:18,0"]),
        ("Sat.TAIGregorian,x", ["27 Aug 2013 01:05:59,0", "3 Feb 2020 04:00:37,0"]),
    ],
)
def test_each_row_has_its_date(transform, header, cells):
    lines = [f"{x},{a},{b}" for x, a, b in zip(cells, RA, DEC, strict=True)]
    _, out, _ = transform(
        "\n".join([f"{header},ra,dec", *lines]), "--to altaz --site 10 50 0"
    )
    dates = Time(["2013-08-27T01:05:24", "2020-02-03T04:00"])
    site = {"obstime": dates, "location": EarthLocation(10 * u.deg, 50 * u.deg)}
    expected = SkyCoord(RA, DEC, unit="deg").transform_to(AltAz(**site))
    assert (
        arcsec_from(out, "az_altaz alt_altaz", expected.az.rad, expected.alt.rad) < 0.02
    )


def test_each_row_has_its_equinox(transform):
    equinoxes = ("1950", "B1900", "2026.5", "2000.0", "ICRS", "")
    text = "\n".join(["ra,dec,Equinox", *(f"10,20,{x}" for x in equinoxes)])
    frames = [FK4(), FK4(equinox="B1900"), FK5(equinox="J2026.5"), *["icrs"] * 3]
    expected = SkyCoord(
        [SkyCoord(SkyCoord(10, 20, unit="deg", frame=x).icrs.frame) for x in frames]
    )
    _, out, err = transform(text, "--to icrs")
    assert "2 in FK4, 2 in ICRS, 1 in MeanOfDate" in err
    assert (
        arcsec_from(out, "ra_icrs dec_icrs", expected.ra.rad, expected.dec.rad) < 0.04
    )
    assert_within(column(out, "ra_icrs")[0, :2], expected.ra.deg[:2], 1e-10)
    listed = "a 00 40 00 20 00 00 1950\nb 00 40 00 +20 00 00 B1900\n"
    assert_within(
        column(transform(listed, "--to icrs")[1], "ra_icrs")[0],
        expected.ra.deg[:2],
        1e-10,
    )


MOVING = (
    "ra,dec,pmra,pmdec,parallax,radial_velocity,ref_epoch\n"
    "269.452,4.693,-801.5,10362.4,547,-110,2000.0\n"
    "10,20,50,-60,-0.3,nan,2000.0\n10,20,nan,nan,,,2000.0\n,,,,,,\n"
)


def test_proper_motions_move_the_rows_that_have_them(transform):
    _, out, err = transform(MOVING + ",,1,1,,,2000\n", "--to JNow --date 2026-12-20")
    assert "1 of 4 rows have no proper motion" in err
    assert "1 of 4 rows have no position" in err
    ra, dec = np.array([[269.452, 10, 10], [4.693, 20, 20]])
    pmra, pmdec = np.array([[-801.5, 50, 0], [10362.4, -60, 0]]) * erfa.DAS2R / 1000
    motion = pmra / np.cos(np.radians(dec)), pmdec, [0.547, 0, 0], [-110, 0, 0]
    lines = out.splitlines()
    assert lines[-1].endswith("2000,,")
    found = arcsec_from(
        "\n".join(lines[:-1]), "ra_JNow dec_JNow", *apparent(ra, dec, DAY.tt, *motion)
    )
    assert found < 1e-3


def test_proper_motions_without_an_epoch_or_a_date_are_reported(transform):
    options, unknown = "--to mean --date J2030", MOVING.replace("ref_epoch", "other")
    expected = column(transform(MOVING, options)[1], "dec_mean")
    assert "--columns pmra=" in transform(unknown, options)[2]
    _, out, _ = transform(None, f"{options} --columns pmra=")
    assert abs(column(out, "dec_mean") - expected).max() > 0.08
    _, out, err = transform(None, f"{options} --epoch J2000")
    assert "not applied" not in err
    assert_within(column(out, "dec_mean"), expected, 1e-12)
    assert "stay at their epoch" in transform(MOVING, "--to galactic")[2]


STATES = (
    "Sat.UTCGregorian           Sat.X    Sat.Y    Sat.Z   Sat.VX  Sat.VY  Sat.VZ\n"
    "04 May 2002 11:45:15.695   -6775.1  -2396.5  3.17    -0.36   1.07    7.36  \n"
)


@pytest.mark.parametrize(
    ("text", "options", "unit"),
    [
        (STATES, "", u.km),
        (STATES, "--unit m", u.m),
        (STATES, "--columns x=Sat.X:ft", u.imperial.ft),
        (
            "UTC,position_x (m),position_y,position_z,velocity_x,y_dot,vz (m/sec)\n"
            "2002-05-04 11:45:15.695,-6775.1,-2396.5,3.17,-0.36,1.07,7.36",
            "",
            u.m,
        ),
    ],
)
def test_states_keep_their_unit(transform, text, options, unit):
    _, out, err = transform(text, f"--from GCRF --to ITRF {options}")
    assert ("assumed" in err) == (unit == u.km)
    date = Time("2002-05-04T11:45:15.695")
    source = state(GCRS(obstime=date), [-6775.1, -2396.5, 3.17], [-0.36, 1.07, 7.36])
    expected = source.transform_to(ITRS(obstime=date))
    assert_within(
        column(out, "x_ITRF", "y_ITRF", "z_ITRF")[:, 0], xyz(expected, u.m), 1e-4
    )
    speed = expected.velocity.d_xyz.to_value(u.m / u.s)
    assert_within(column(out, "vx_ITRF", "vy_ITRF", "vz_ITRF")[:, 0], speed, 1e-5)


@pytest.mark.parametrize(
    ("text", "cause", "meant"),
    [
        ("ra,dec\n1.5,20", "under 24", SkyCoord(22.5, 20, unit="deg")),
        ("1.5 20", "under 24", SkyCoord(22.5, 20, unit="deg")),
        (
            "_RAB1950,_DEB1950\n50,20",
            "is in B1950",
            SkyCoord(50, 20, unit="deg", frame="fk4"),
        ),
        (
            "RAh1900,RAm1900,DEd1900,DEm1900\n2,00,20,00",
            "is in B1900",
            SkyCoord(30, 20, unit="deg", frame=FK4(equinox="B1900")),
        ),
        (
            "ra,dec,Epoch\n50,20,1950",
            "may have the equinoxes",
            SkyCoord(50, 20, unit="deg", frame="fk4"),
        ),
        ("a.ra,b.ra,dec\n50,60,20", "two columns", SkyCoord(50, 20, unit="deg")),
        ("ra (nominal),dec\n50,20", "is no unit", SkyCoord(50, 20, unit="deg")),
        ("n,first,second\n1,50,20", "no usual header", SkyCoord(50, 20, unit="deg")),
        (
            "name ra dec\nVega 03 20 00 +20 00 00",
            "in parts",
            SkyCoord(50, 20, unit="deg"),
        ),
        ("M 13 16 41 41 36 27 35", "two ways", None),
    ],
)
def test_what_the_file_leaves_open_is_said_with_advice_that_works(
    transform, text, cause, meant
):
    _, _, err = transform(text, "--to galactic")
    assert cause in err
    option = advice(err)[0]
    if meant is None:
        option, meant = "--columns ra=3-5,dec=6-8", SkyCoord("16h41m41s 36d27m35s")
    status, out, err = transform(None, f"--to galactic {option}")
    assert (status, advice(err)) == (0, [])
    expected = meant.icrs.galactic
    assert (
        arcsec_from(out, "l_galactic b_galactic", expected.l.rad, expected.b.rad) < 1e-4
    )


def test_bare_numbers_are_dates_only_when_asked(transform):
    _, _, err = transform(f"time,ra,dec\n61394,{RA[0]},{DEC[0]}", "--to JNow")
    assert "line 2" in err
    _, out, _ = transform(None, f"--to JNow {advice(err)[1]}")
    assert arcsec_from(out, "ra_JNow dec_JNow", *apparent(RA[0], DEC[0], DAY.tt)) < 1e-4


def test_a_column_of_dates_with_an_odd_header_keeps_its_scale(transform):
    text = f"Date__(TT)__HR:MN,ra,dec\n2026-Dec-20 00:00,{RA[0]},{DEC[0]}"
    assert "needs --date, or --columns date=N" in transform(text, "--to JNow")[2]
    _, out, err = transform(None, "--to JNow --columns date=1")
    expected = apparent(RA[0], DEC[0], Time("2026-12-20", scale="tt"))
    assert "(TT)\n" in err
    assert arcsec_from(out, "ra_JNow dec_JNow", *expected) < 1e-5


SATELLITE = "--from GCRF --to ITRF"


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (STARS + "Deneb,20:61:00,45:00:00", "", "line 4: cannot read '20:61:00'"),
        (STARS + "Deneb,20:41:00", "", "line 4: 'Deneb,20:41:00' has 2 cells"),
        (STARS + '"Deneb,20:41:00,4', "", "quotes do not pair"),
        (STARS, "--to JNow", "needs --date"),
        (STARS, "--columns ra=alpha", "no column 'alpha'; its columns are 'name'"),
        (STARS, "--columns right=ra", "the keys are ra dec"),
        (STARS, "--unit m", "--unit is that of a state"),
        (STARS, "--table 2", "contains one table"),
        (STARS, "--output out.xls", "does not tell a format"),
        ("RAJ2000,DEJ2000\n1,2", "--from B1950", "write --from J2000"),
        ("ra,dec,equinox\n1,2,today", "", "line 2: 'today' is no equinox"),
        ("ra,dec,equinox\n1,2,1950", "--from JNow --date now", "--columns equinox="),
        ("a 1 2 3 +4 5 6 12.5\nb 1 2 3 +4 5 6 1950", "", "may be an equinox"),
        (
            "date,ra,dec\n2020-01-01,1,2\n2020-02-30,1,2",
            "--to mean",
            "line 3: 'date'='2020-02-30'",
        ),
        ("UTC,ra,dec\n2020-01-01,1,2", "--to mean --scale tt", "leave out --scale"),
        ('"Time (EpSec)",x,y,z\n0,1,2,3', SATELLITE, "gives no dates"),
        ("Sat.A1Gregorian,x,y,z\n2020-01-01,1,2,3", SATELLITE, "'a1' is no time scale"),
        ("Sat.UTCModJulian,x,y,z\n21545,1,2,3", SATELLITE, "no MJD"),
        ("UTC,x,y,z\n2020-01-01,1,2,3 km", SATELLITE, "line 2: 'z' is '3 km'"),
        ("UTC,x (m),y,z\n2020-01-01,1,2,3", f"{SATELLITE} --unit km", "are in m"),
        ("UTC,x,y,z,vx\n2020-01-01,1,2,3,4", SATELLITE, "no column for vy"),
        ("x,y,z\n1,2,3", "--from J2000 --to ITRF", "ambiguous"),
        *(
            (
                "Time (UTCG),Lat (deg),Lon (deg),Alt (km)\n4 Aug 2012,1,2,3",
                x,
                "--columns lon=N",
            )
            for x in ("--from ITRF", "--from mean-ecliptic")
        ),
        ("", "", "no rows"),
        ("ra dec\na" + " (" * 49_000, "", "has 49001 cells"),
        ("ra,dec" + ",a" * 2000, "", "limit of 2,000 columns"),
        (STARS + "x" * 10**6, "", "line 4: it is longer than the limit of 100,000"),
        (b"PK\x03\x04", "", "zip archive"),
        (gzip.compress(STARS.encode(), mtime=0)[:-9], "", "cut off"),
        (b"SIMPLE  = nothing", "", "cannot be read as FITS"),
        ('<VOTABLE><STREAM href="rows.bin"/></VOTABLE>', "", "not fetched"),
    ],
    ids=lambda x: str(x)[:30],
)
def test_refusals(transform, text, options, cause):
    status, out, err = transform(text, f"--to galactic {options}")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


def test_a_missing_file_is_called_one(run):
    assert "No such file" in run("transform missing.csv --to galactic")[2]


@pytest.mark.parametrize("style", ["fits", "votable", "ascii.ecsv"])
def test_astropys_formats_bring_their_units_and_masks(transform, style):
    table = Table(
        {"id": [6636090334814214528, 2, 3], "name": ["=1+1", "b", "-1.5"]}, masked=True
    )
    table["RA"], table["Dec"] = np.radians([[*RA, 0], [*DEC, 0]]) * u.rad
    table = Table(table, masked=True)
    table["RA"].mask[2] = True
    table.write("in", format=style)
    _, out, err = transform(None, "--to galactic")
    found = table_of(out)
    assert [found[0]["id"], found[2]["l_galactic"]] == ["6636090334814214528", ""]
    assert [row["name"] for row in found] == ["'=1+1", "b", "-1.5"]
    assert "apostrophe" in err
    assert (
        arcsec_from(out.rsplit("\n", 2)[0], "l_galactic b_galactic", *GALACTIC) < 0.05
    )
    assert "apostrophe" not in transform(None, "--to galactic --output out.ecsv")[2]
    assert Table.read("out.ecsv")["name"][0] == "=1+1"


def with_fits_keywords(table):
    table.meta.update(RADESYS="FK4", EQUINOX=1950.0)
    tables = [fits.table_to_hdu(x) for x in (table[:1], table)]
    fits.HDUList([fits.PrimaryHDU(), *tables]).writeto("in")


def with_coosys(table):
    document = votable.from_table(table[:1])
    resource = document.resources[0]
    resource.coordinate_systems.append(
        CooSys(ID="old", system="eq_FK4", equinox="B1950")
    )
    resource.tables.append(votable.tree.TableElement.from_table(document, table))
    document.to_xml("in")


@pytest.mark.parametrize("save", [with_fits_keywords, with_coosys])
def test_several_tables_and_their_own_frame(transform, save):
    save(Table({"ra": RA, "dec": DEC}))
    assert re.search(
        "--table N.*1: .*1 rows; 2: .*2 rows", transform(None, "--to icrs")[2]
    )
    _, out, err = transform(None, "--to icrs --table 2")
    assert "FK4 of B1950" in err
    assert transform(None, "--from B1950 --to icrs --table 2")[1] == out
    expected = SkyCoord(RA, DEC, unit="deg", frame="fk4").icrs
    assert (
        arcsec_from(out, "ra_icrs dec_icrs", expected.ra.rad, expected.dec.rad) < 1e-6
    )


def test_columns_of_skycoord_and_time(transform):
    stars = SkyCoord(RA, DEC, unit="deg", frame=FK5(equinox="J1975"))
    Table({"star": stars, "obstime": DAY.tt + [0, 0] * u.s}).write(
        "in", format="ascii.ecsv"
    )
    _, out, _ = transform(None, "--from fk5 --from-equinox J1975 --to JNow")
    assert transform(None, "--to JNow")[1] == out
    expected = apparent(stars.icrs.ra.deg, stars.icrs.dec.deg, DAY.tt)
    assert arcsec_from(out, "ra_JNow dec_JNow", *expected) < 1e-4


def test_a_result_can_be_read_again_by_its_frames_name(transform):
    _, out, _ = transform(STARS, "--to JNow --date 2026-12-20")
    _, out, err = transform(out, "--from JNow --to JNow --date 2026-12-20")
    assert "ra from 'ra_JNow'" in err
    assert_within(column(out, "ra_JNow_2"), column(out, "ra_JNow"), 1e-10)


def test_a_quoted_cell_may_span_blocks_and_lines_keep_their_numbers(transform):
    text = "note,ra,dec\n" + ('"' + "some words\n" * 5000 + '",50,20\n') * 100
    _, out, _ = transform(text, "--to icrs")
    assert column(out, "ra_icrs").tolist() == [[50] * 100]
    assert "line 500102: cannot read 'y'" in transform(text + "x,y,z", "--to icrs")[2]


def test_the_order_of_day_and_month_holds_for_later_pieces(transform):
    text = rows(
        "date,ra,dec,padding\n13/01/2026,50,20,",
        "01/02/2026,{},20," + "x" * 90_000,
        ["50"] * 200,
    )
    _, out, _ = transform(text, "--to JNow")
    expected = apparent(50, 20, Time(["2026-01-13"] + ["2026-02-01"] * 200).tt)
    assert arcsec_from(out, "ra_JNow dec_JNow", *expected) < 1e-4


@pytest.mark.parametrize(
    ("names", "per_arcsec"),
    [
        ("pmra,pmdec", 1000),
        ("pmra_masyr,pmdec_masyr", 1000),
        ("pmra (masyr),pmdec (masyr)", 1000),
        ("pmra (arcsec/yr),pmdec (arcsec/yr)", 1),
    ],
)
def test_units_of_proper_motions(transform, names, per_arcsec):
    text = f"ra,dec,{names},ref_epoch\n50,60,{3 * per_arcsec},{-2 * per_arcsec},2000"
    _, out, _ = transform(text, "--to icrs --date J2010")
    expected = [[50 + 60 / 3600], [60 - 20 / 3600]]
    assert_within(column(out, "ra_icrs", "dec_icrs"), expected, 2e-5)


def test_the_time_scale_of_a_fits_table(transform):
    table = Table({"MJD": [60000.5], "x": [7000.0], "y": [0.0], "z": [0.0]})
    table.meta["TIMESYS"] = "TT"
    table.write("in", format="fits")
    date = Time(60000.5, format="mjd", scale="tt")
    expected = state(GCRS(obstime=date), [7e6, 0, 0]).transform_to(ITRS(obstime=date))
    found = column(transform(None, SATELLITE)[1], "x_ITRF", "y_ITRF", "z_ITRF")
    assert_within(found[:, 0], xyz(expected, u.km), 1e-6)


def test_a_row_with_no_date_gets_no_result(transform):
    text = f"date,ra,dec\n,10,20\n2026-12-20,{RA[0]},{DEC[0]}"
    _, out, err = transform(text, "--to JNow")
    header, undated, dated = out.splitlines()
    assert (undated, "1 of 2 rows have no position or no date" in err) == (
        ",10,20,,",
        True,
    )
    expected = apparent(RA[0], DEC[0], DAY.tt)
    assert arcsec_from(f"{header}\n{dated}", "ra_JNow dec_JNow", *expected) < 1e-4


@pytest.mark.parametrize(
    ("equinox", "status"), [("J1975", 0), ("B1975", 0), ("J1975.02", 2), ("J1976", 2)]
)
def test_a_named_equinox_agrees_only_with_its_own_year(transform, equinox, status):
    options = f"--from mean --from-date {equinox} --to icrs"
    assert transform("RAJ1975,DEJ1975\n10,20", options)[0] == status


@pytest.mark.parametrize("style", ["fits", "votable", "ascii.ecsv"])
def test_an_error_gives_the_row_of_a_typed_table(transform, style):
    Table({"ra": [1.0, 2, 3], "dec": [0.0, 0, 95]}).write("in", format=style)
    assert "in: row 3: the declination 95" in transform(None, "--to galactic")[2]


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Вега"), ("cp1252", "Véga"), ("utf-16", "Вега")]
)
def test_text_that_is_not_in_utf_8_needs_its_encoding(transform, encoding, name):
    status, out, err = transform(
        STARS.replace("Vega", name).encode(encoding), "--to galactic"
    )
    assert (status, out, "--encoding" in err) == (2, "", True)
    _, out, _ = transform(None, f"--to galactic --encoding {encoding}")
    assert table_of(out)[0]["name"] == name
    assert arcsec_from(out, "l_galactic b_galactic", *GALACTIC) < 0.05
    assert pf.read_table("in", encoding=encoding)["name"][0] == name
    assert "takes a name such as" in transform(None, "--to galactic --encoding hex")[2]
