"""VOTable, FITS, Horizons and workbooks, each by its own specification."""

import datetime
import gzip
import sys
from pathlib import Path

import erfa
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table
from astropy.time import Time

import precessframes as pf

from helpers import assert_within
from tables import DEC, RA, advice, column


def votable(fields, cells, top=""):
    row = "".join(f"<TD>{x}</TD>" for x in cells)
    return (
        f'<VOTABLE version="1.4"><RESOURCE>{top}<TABLE>{fields}'
        f"<DATA><TABLEDATA><TR>{row}</TR></TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
    )


ANGLES = "".join(
    f'<FIELD name="{x}" datatype="double" ref="c"/>' for x in ("ra", "dec")
)


def dates_of(table, **options):
    return pf.coord_from_table(table, frame="JNow", **options).obstime


def test_an_empty_coosys_is_fk5(read):
    """VOTable 1.4, section 3.4 and the schema's default for system."""
    coord = pf.coord_from_table(read(votable(ANGLES, [50, 20], '<COOSYS ID="c"/>')))
    assert (coord.frame.name, coord.equinox.jyear) == ("fk5", 2000)


def test_a_votables_ut_is_ut1(read):
    """VOTable 1.4, section 3.5, and the IVOA's vocabulary of time scales."""
    top = '<TIMESYS ID="t" timescale="UT" timeorigin="MJD-origin"/>'
    fields = (
        ANGLES.replace(' ref="c"', "")
        + '<FIELD name="time" datatype="double" ref="t"/>'
    )
    (date,) = dates_of(read(votable(fields, [50, 20, 57000.5], top)))
    assert (date.scale, date.mjd) == ("ut1", 57000.5)


def test_both_angles_in_one_array(transform):
    """Simple Spectral Access 1.1, section 4.2.5."""
    field = '<FIELD name="{}" datatype="double" arraysize="2" unit="deg" ucd="{}"/>'
    fields = field.format("Target", "pos.eq;src") + field.format("Location", "pos.eq")
    out = transform(votable(fields, ["NaN NaN", "179.8 0.98"]), "--to icrs")[1]
    assert_within(column(out, "ra_icrs", "dec_icrs")[:, 0], [179.8, 0.98], 1e-11)


def hdu(keywords=(), **columns):
    table = fits.table_to_hdu(Table({"ra": [50.0], "dec": [20.0], **columns}))
    table.header.update(keywords)
    return table


def saved(*hdus):
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto("a.fits", overwrite=True)
    return pf.read_table("a.fits")


@pytest.mark.parametrize("keywords", [{"DATE-OBS": "1985-03-12"}, {"MJD-OBS": 46136.0}])
@pytest.mark.parametrize(
    ("declared", "frame"), [({"RADESYS": "FK4"}, None), ({}, "FK4")]
)
def test_fk4_has_its_date_of_observation(read, keywords, declared, frame):
    """FITS 4.0, sections 8.3 and 9.5."""
    result = pf.transform_table(saved(hdu(declared | keywords)), "FK5", frame=frame)
    expected = erfa.fk45z(*np.radians([50, 20]), Time("1985-03-12").byear)
    found = np.radians([result["ra_FK5"][0], result["dec_FK5"][0]])
    assert erfa.seps(*found, *expected) * erfa.DR2AS < 0.005


@pytest.mark.parametrize(
    ("unit", "parts"), [("s", [86400.0 * 9000, 1e-7]), ("d", [9000.0, 1e-7 / 86400])]
)
def test_a_time_in_two_parts(read, unit, parts):
    """FITS 4.0, section 9.1.3."""
    table = saved(
        hdu({"MJDREF": 50814, "TIMESYS": "TT", "TIMEUNIT": unit}, TIME=[parts])
    )
    assert_within(
        (dates_of(table) - Time(59814, format="mjd", scale="tt")).sec, 1e-7, 1e-10
    )


@pytest.mark.parametrize("cell", [[59814.0, 0.5], 59814.5])
def test_a_columns_own_reference_position(read, run, cell):
    """FITS 4.0, section 9.2.3: TRPOSn overrides TREFPOS."""
    keywords = {
        "MJDREF": 0,
        "TCTYP3": "TDB",
        "TCUNI3": "d",
        "TREFPOS": "TOPOCENTER",
        "TIMESYS": "TT",
    }
    assert dates_of(saved(hdu(keywords, TIME=[cell]))).tdb.mjd == 59814.5
    saved(hdu(keywords | {"TRPOS3": "BARYCENTER"}, TIME=[cell]))
    assert run("transform a.fits --to galactic --output b.fits")[0] == 0
    for name in ("a.fits", "b.fits"):
        status, _, err = run(f"transform {name} --from icrs --to JNow")
        assert (status, "'BARYCENTER'" in err) == (2, True)
        assert run(f"transform {name} --from icrs --to JNow {advice(err)[0]}")[0] == 0


def test_a_name_that_fits_uses_twice(read):
    """FITS 4.0, section 7.3.2, only recommends that names differ."""
    saved(hdu(flux=[1.0], flax=[2.0]))
    Path("a.fits").write_bytes(Path("a.fits").read_bytes().replace(b"flax", b"flux"))
    table = pf.read_table("a.fits")
    assert dict(table[0]) == {"ra": 50, "dec": 20, "flux": 1, "flux_1": 2}


def test_of_several_tables_the_first_with_a_position(read, run):
    saved(fits.table_to_hdu(Table({"flux": [1.0]})), hdu(), hdu(ra=[60.0]))
    _, out, err = run("transform a.fits --to icrs")
    assert (column(out, "ra_icrs"), "table 2 was read" in err) == (50, True)
    assert column(run("transform a.fits --to icrs --table 3")[1], "ra_icrs") == 60


def horizons(header, row, calendar="Mixed Julian/Gregorian"):
    return (
        "Target body name: Mars (499)\nCenter body name: Earth (399)\n"
        "Center-site name: (user defined site below)\nCenter geodetic : 10.0, 45.0, "
        f"0.0\nRA format       : DEG\nCalendar mode   : {calendar}\n"
        f"{'*' * 40}\n Date__(UT)__HR:MN, , , {header},\n{'*' * 40}\n$$SOE\n "
        f"{row},\n$$EOE\n"
    )


def test_horizons_apparent_place_in_the_icrf(read):
    """The Horizons manual, observer quantity 45: aberration on the axes of the ICRF."""
    table = read(
        horizons(
            "RA_(ICRF-a-app), DEC_(ICRF-a-app)", "2024-Aug-01 00:00, , , 50.0, 20.0"
        )
    )
    result, date = pf.transform_table(table, "JNow"), Time("2024-08-01").tt
    expected = erfa.c2s(
        erfa.pnm06a(date.jd1, date.jd2) @ erfa.s2c(*np.radians([50, 20]))
    )
    assert_within(
        np.radians([result["ra_JNow"][0], result["dec_JNow"][0]]), expected, 1e-11
    )


def test_horizons_long_names_of_azimuth_and_elevation(read):
    """The Horizons manual, observer quantity 4."""
    table = read(
        horizons(
            "Azimuth_(a-app), Elevation_(a-app)", "2024-Aug-01 00:00, , , 120.0, 30.0"
        )
    )
    result = pf.transform_table(table, "hadec")
    expected = np.degrees(erfa.ae2hd(*np.radians([120, 30, 45])))
    assert_within([result["ha_hadec"][0], result["dec_hadec"][0]], expected, 1e-9)


@pytest.mark.parametrize(
    ("date", "calendar", "scale", "jd"),
    [
        ("b0044-Mar-15 00:00", "Mixed Julian/Gregorian", "ut1", 1705425.5),
        ("b0044-Mar-15 00:00", "Gregorian", "ut1", sum(erfa.cal2jd(-43, 3, 15))),
        ("1054-Jul-04 00:00", "Gregorian", "ut1", sum(erfa.cal2jd(1054, 7, 4))),
        ("1961-Jul-04 00:00", "Gregorian", "ut1", sum(erfa.cal2jd(1961, 7, 4))),
        ("1962-Jul-04 00:00", "Gregorian", "utc", sum(erfa.cal2jd(1962, 7, 4))),
    ],
)
@pytest.mark.filterwarnings("ignore::precessframes.ModelRangeWarning")
def test_horizons_calendars_and_its_ut(read, date, calendar, scale, jd):
    """The Horizons manual, "Specification of Time": UT is UT1 before 1962."""
    table = read(
        horizons("R.A._(ICRF), DEC_(ICRF)", f"{date}, , , 50.0, 20.0", calendar)
    )
    (found,) = pf.coord_from_table(table).obstime
    assert (found.scale, found.jd) == (scale, jd)


ROWS = [
    ["My stars"],
    [],
    ["Name", "RA", "Dec"],
    ["=Vega", datetime.time(18, 36, 56, 336000), "+38:47:01.28"],
    [],
    ["Mintaka", datetime.time(5, 32, 0, 400000), DEC[1]],
]


def write_xlsx(path, sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                cell = sheet.cell(i + 1, j + 2, value)
                if isinstance(value, str):
                    cell.data_type = "s"
    book.save(path)


def write_xls(path, sheets):
    xlwt = pytest.importorskip("xlwt")
    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="hh:mm:ss.000")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if isinstance(value, datetime.time):
                    seconds = value.hour * 3600 + value.minute * 60 + value.second
                    sheet.write(
                        i, j, (seconds + value.microsecond / 1e6) / 86400, clock
                    )
                else:
                    sheet.write(i, j, value)
    book.save(path)


def write_ods(path, sheets):
    pytest.importorskip("odf")
    from odf import opendocument, table

    def cell(value):
        if isinstance(value, datetime.time):
            return table.TableCell(
                valuetype="time", timevalue=f"PT{value:%HH%MM%S.%f}S"
            )
        if isinstance(value, str):
            return table.TableCell(valuetype="string", stringvalue=value)
        return table.TableCell(valuetype="float", value=repr(float(value)))

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(element := table.TableRow())
            for value in row:
                element.addElement(cell(value))
    book.save(path)


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_workbook(read, run, write):
    pytest.importorskip("python_calamine")
    path = f"stars.{write.__name__[6:]}"
    write(
        path, {"Notes": [["nothing"]], "Stars": ROWS, "More": [["ra", "dec"], [60, 30]]}
    )
    status, out, err = run(f"transform {path} --to icrs")
    assert (status, out.splitlines()[1][:7]) == (0, "'=Vega,"), err
    assert_within(column(out, "ra_icrs", "dec_icrs"), [RA, DEC], 1e-9)
    assert pf.read_table(path, table="More")["ra"].tolist() == ["60"]


def test_a_declination_that_a_sheet_took_for_a_duration(read):
    pytest.importorskip("python_calamine")
    dec = datetime.timedelta(hours=38, minutes=47, seconds=1.28)
    write_xlsx(
        "a.xlsx",
        {"A": [["date", "ra", "dec"], [datetime.datetime(2024, 8, 1, 3), RA[0], dec]]},
    )
    coord = pf.coord_from_table(pf.read_table("a.xlsx"), frame="JNow")
    assert (coord.obstime.isot[0], coord.dec.deg[0]) == (
        "2024-08-01T03:00:00.000",
        pytest.approx(DEC[0]),
    )


def test_a_stray_cell_far_from_the_table(read):
    pytest.importorskip("python_calamine")
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save("a.xlsx")
    with pytest.raises(ValueError, match="limit of 10,000,000 cells"):
        pf.read_table("a.xlsx")


def test_without_the_extra_a_workbook_says_what_to_install(read, run, monkeypatch):
    write_xlsx("a.xlsx", {"A": ROWS})
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "extra 'excel'" in run("transform a.xlsx --to icrs")[2]


def test_fits_in_gzip(read):
    saved(hdu())
    Path("a.fits.gz").write_bytes(gzip.compress(Path("a.fits").read_bytes()))
    assert pf.read_table("a.fits.gz")["dec"].tolist() == [20]
