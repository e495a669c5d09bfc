"""Results that declare themselves, and motions that go with their own position."""

import io
import random
import shutil
import subprocess

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, SkyCoord
from astropy.io import fits, votable
from astropy.table import MaskedColumn, Table
from astropy.time import Time

import precessframes as pf

from declared import BARNARD, BARNARD_CSV, MAS, barnard_at, votable_text, write_fits
from ephemeris_files import oem
from helpers import assert_within
from tables import advice, arcsec_from, column, table_of, without_frames

TONIGHT = "--date 2026-12-24T08:00"
SITE = "--site 11.6 48.1 520"
FORMATS = ["ecsv", "fits", "vot", "parquet"]


def last_columns(out, count):
    return column(out, *list(without_frames(table_of(out)[0]))[-count:])


@pytest.fixture
def twice(transform, run):
    def twice(text, first, extension, second):
        middle = f"middle.{extension}"
        status, _, err = transform(text, f"{first} --output {middle} --overwrite")
        assert status == 0, err
        return run(f"transform {middle} {second}")

    return twice


DIRECTIONS = [
    "icrs",
    "galactic",
    "fk5 --equinox J1975",
    "fk4 --equinox B1900",
    "B1950",
    "J2026.5",
    "mean --model IAU1976",
    "true-ecliptic",
    "JNow --model P03",
    f"JNow {SITE}",
    "TEME",
    "TOE --fixed-equinox J2010",
    f"altaz {SITE}",
    f"hadec {SITE}",
]


def dated(frame, date, moves):
    is_fixed = frame.split()[0] in (
        "icrs",
        "galactic",
        "fk5",
        "fk4",
        "B1950",
        "J2026.5",
    )
    return frame if is_fixed and not moves else f"{frame} --date {date}"


@pytest.mark.parametrize("seed", range(60))
def test_converting_stars_twice_is_converting_once(transform, twice, seed):
    chance = random.Random(seed)
    moves = seed % 2
    rows = [
        [
            chance.uniform(25, 360),
            chance.uniform(-85, 85),
            1991.25,
            chance.gauss(0, 2000),
            chance.gauss(0, 2000),
            chance.uniform(50, 700),
            chance.gauss(0, 50),
        ]
        for _ in range(3)
    ]
    names = ["ra", "dec", "ref_epoch", "pmra", "pmdec", "parallax", "rv"][
        : 7 if moves else 2
    ]
    text = "\n".join(",".join(map(str, x[: len(names)])) for x in [names, *rows])
    source = chance.choice(
        ["icrs", "B1950", "B1875", "J1975 --from-model IAU2006", "fk5"]
    )
    middle, target = chance.choice(DIRECTIONS), chance.choice(DIRECTIONS)
    first = f"--from {source} --to {dated(middle, '2020-03-01T05:00', moves)}"
    last = f"--to {dated(target, '2024-08-01T12:00', moves)}"
    once = transform(text, f"--from {source} {last}")
    # The name of the middle frame keeps the original columns out of it.
    name = f"--from {middle.split()[0]} " * bool(moves or seed % 3)
    again = twice(
        text, first + " --with-motion" * moves, FORMATS[seed // 2 % 4], name + last
    )
    assert (once[0], again[0]) == (0, 0), again[2]
    assert f"_{middle.split()[0].replace('.', '_')[:4]}" in again[2]
    lon, lat = np.radians([last_columns(x[1], 2) for x in (once, again)]).swapaxes(0, 1)
    # astropy's own way into FK4 and back is that far from the identity.
    has_fk4 = any(
        x[:2] in ("B1", "fk") and "5 " not in x[:4]
        for x in (source, middle, target)
        if x != "fk5"
    )
    assert erfa.seps(lon[0], lat[0], lon[1], lat[1]).max() * erfa.DR2AS < (
        1e-4 if has_fk4 else 1e-7
    )


@pytest.mark.parametrize("extension", [*FORMATS, "csv"])
@pytest.mark.parametrize(
    "middle", ["TEME", "ITRF --model IAU1976", "TOD --observed-pole"]
)
def test_converting_states_twice_is_converting_once(
    transform, twice, extension, middle
):
    text = (
        "MJD,x,y,z,vx,vy,vz\n60000.5,7e6,1e5,-2e5,10,7500,20\n"
        "60100.25,1,4e7,3,-3000,5,6"
    )
    source = "--from GCRF --unit m --scale tt"
    once = transform(text, f"{source} --to EME2000")
    more = f"--from {middle} --unit m --scale tt" if extension == "csv" else ""
    again = twice(text, f"{source} --to {middle}", extension, f"--to EME2000 {more}")
    assert "x from 'x_" in again[2]
    assert_within(last_columns(again[1], 6), last_columns(once[1], 6), 2e-4)


def test_look_angles_lead_back_to_the_position(twice):
    text = "date,x,y,z\n2024-08-01,4700,800,4900"
    _, out, _ = twice(text, f"--from ITRF --to altaz {SITE}", "ecsv", "--to ITRF")
    assert_within(last_columns(out, 3)[:, 0], [4700, 800, 4900], 1e-7)


@pytest.mark.parametrize("extension", [*FORMATS, "csv"])
def test_a_moved_star_is_not_moved_twice(transform, twice, extension):
    first = "--to J2026.5 --date J2026.5"
    once = transform(BARNARD_CSV, "--to JNow --date J2026.5")[1]
    again = "--from J2026.5 --to JNow --date J2026.5"
    if extension == "csv":
        # It does not say that its stars were moved.
        again += " " + advice(twice(None, first, extension, again)[2])[-1]
    _, out, err = twice(None, first, extension, again)
    # The parallax has grown by 0.4 mas since the epoch.
    assert (
        arcsec_from(out, "ra_JNow dec_JNow", *np.radians(last_columns(once, 2))) < 5e-4
    )
    second = f"--from J2026.5 --to JNow {TONIGHT} --sexagesimal"
    assert "again with --with-motion" in twice(None, first, extension, second)[2]
    _, out, err = twice(None, f"{first} --with-motion", extension, second)
    assert "not applied" not in err
    assert ",17:59:06.2202" in out
    assert ",+04:46:04.73" in out


def test_a_result_is_found_by_another_name_of_its_frame(twice):
    second = f"--from apparent {TONIGHT} --to icrs"
    _, out, _ = twice("ra,dec\n50,20", f"--to JNow {TONIGHT}", "csv", second)
    assert_within(last_columns(out, 2)[:, 0], [50, 20], 1e-10)


def test_csv_asks_for_an_equinox_that_it_does_not_have(twice, transform):
    first = "--to fk5 --equinox J1975"
    for extension in ("ecsv", "csv"):
        _, out, _ = twice("ra,dec\n10,20", first, extension, "--from fk5 --to icrs")
        assert_within(last_columns(out, 2)[:, 0], [10, 20], 1e-11)
    out = transform(None, first)[1]
    without = "\n".join(line.rpartition(",")[0] for line in out.splitlines())
    status, _, err = transform(without, "--from fk5 --to icrs")
    assert (status, err.endswith("as in --from-equinox J2000\n")) == (2, True)
    _, out, _ = transform(None, "--from fk5 --to icrs --from-equinox J1975")
    assert_within(last_columns(out, 2)[:, 0], [10, 20], 1e-11)


def test_the_original_columns_keep_the_frame_that_they_had(twice):
    status, _, err = twice(
        "ra,dec\n50,20", "--from B1950 --to galactic", "ecsv", "--from J2000 --to fk5"
    )
    assert (status, "was in fk4" in err) == (2, True)


@pytest.mark.parametrize("options", ["", "--from J2000", "--from icrs"])
def test_each_position_keeps_its_own_epoch(transform, options):
    earlier = np.degrees(barnard_at(2000)[:2])
    names = "RAJ2000,DEJ2000,Epoch,RA_ICRS,DE_ICRS,Plx,pmRA,pmDE,RV"
    text = f"{names}\n{earlier[0]},{earlier[1]},{BARNARD_CSV.split()[1]}"
    _, out, _ = transform(text, f"--to icrs --date J2030 {options}")
    assert arcsec_from(out, "ra_icrs dec_icrs", *barnard_at(2030)[:2]) < 1e-6
    own = "--to icrs --columns ra=RAJ2000,dec=DEJ2000"
    assert "do not belong" in transform(None, f"{own} --date J2030")[2]
    _, out, _ = transform(None, f"{own},pmra=")
    assert_within(last_columns(out, 2)[:, 0], earlier, 1e-11)


@pytest.mark.parametrize("cell", ["J2016", "2016.0"])
def test_a_column_of_epochs_is_not_the_date_too(transform, cell):
    text = BARNARD_CSV.replace("ref_epoch", "epoch").replace("2016.0", cell)
    status, _, err = transform(text, "--to J2026.5")
    assert (status, "stay at their epoch" in err) == (0, True)
    assert "needs --date" in transform(None, "--to JNow")[2]


def test_an_epoch_of_1950_may_be_an_equinox(transform):
    _, _, err = transform(
        "ra,dec,pmra,pmdec,epoch\n50,20,0,1000,1950", "--to fk5 --date J2000"
    )
    _, out, err = transform(None, f"--to fk5 --date J2000 {advice(err)[0]}")
    assert advice(err) == []
    expected = erfa.fk425(*np.radians([50, 20]), 0, erfa.DAS2R, 0, 0)
    assert arcsec_from(out, "ra_fk5 dec_fk5", *expected[:2]) < 1e-3


def test_fk4_goes_to_fk4_directly(run):
    _, out, _ = run("transform 12:26:33.25 +02:19:43.3 --from B1950 --to B1900")
    assert "12:23:59.9263" in out
    assert "+02:36:19.44" in out


@pytest.mark.filterwarnings("ignore:.*distance overridden")
@pytest.mark.parametrize("parallax", [0, 200])
def test_fk4_motions_follow_the_standard_method(parallax):
    given = {
        "ra": [50.0],
        "dec": [60.0],
        "pmra": [900.0],
        "pmdec": [-400.0],
        "parallax": [parallax],
        "rv": [30.0],
    }
    star = (
        *np.radians([50, 60]),
        1800 * MAS,
        -400 * MAS,
        parallax / 1000,
        30.0 * bool(parallax),
    )

    def check(result, name, expected):
        ra, dec, pmra, pmdec, *_ = expected
        found = np.radians([result[f"{x}_{name}"][0] for x in ("ra", "dec")])
        assert erfa.seps(*found, ra, dec) < 0.1 * MAS
        rates = [result[f"{x}_{name}"][0] for x in ("pmra", "pmdec")]
        assert_within(rates, [pmra * np.cos(dec) / MAS, pmdec / MAS], 1e-3)

    options = {"with_motion": True, "frame": "fk4", "epoch": "B1950"}
    at_2000 = erfa.fk425(*star)
    check(
        pf.transform_table(Table(given), "fk5", obstime="J2000", **options),
        "fk5",
        at_2000,
    )
    later = erfa.pmsafe(*at_2000, *erfa.epj2jd(2000), *erfa.epj2jd(2026))
    check(
        pf.transform_table(Table(given), "fk5", obstime="J2026", **options),
        "fk5",
        later,
    )
    options |= {"frame": "fk5", "epoch": "J2000"}
    check(
        pf.transform_table(Table(given), "fk4", obstime="B1950", **options),
        "fk4",
        erfa.fk524(*star),
    )


def test_a_converted_motion_is_astropys(transform):
    _, out, _ = transform(BARNARD_CSV, "--to galactic --with-motion")
    star = pf.coord_from_table(Table([BARNARD])).galactic
    assert list(table_of(out)[0])[-5:] == [
        f"{x}_galactic" for x in ("pmra", "pmdec", "parallax", "rv", "epoch")
    ]
    rates = [x.to_value(u.mas / u.yr)[0] for x in (star.pm_l_cosb, star.pm_b)]
    assert_within(last_columns(out, 5)[:, 0], [*rates, 546.9759, -110.47, 2016], 1e-6)
    _, out, _ = transform(None, "--to icrs --with-motion --date J2100")
    _, dec, pmra, pmdec, parallax, rv = barnard_at(2100)
    expected = [pmra * np.cos(dec) / MAS, pmdec / MAS, parallax * 1000, rv, 2100]
    assert_within(last_columns(out, 5)[:, 0], expected, 1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "ra,dec,pmra (s/yr),pmdec (arcsec/yr)\n50,60,0.1,-0.5",
        "ra,dec,pmra (s/cy),pmdec (arcsec/century)\n50,60,10,-50",
        "ra,dec,pmRA,pmDE\ndeg,deg,10ms/yr,10mas/yr\n50,60,10,-50",
        "star  03 20 00 +60 00 00 2000.0 pmra=0.1 pmdec=-0.5",
    ],
)
def test_motions_in_seconds_of_time(transform, text):
    _, out, _ = transform(
        text, "--to icrs --date J2010" + " --epoch J2000" * ("," in text)
    )
    assert_within(last_columns(out, 2)[:, 0], [50 + 15 / 3600, 60 - 5 / 3600], 1e-6)


@pytest.mark.parametrize(
    ("source", "typed"),
    [("icrs", "--parallax 500"), ("B1950", "--parallax 500 --epoch B1980")],
)
def test_a_row_with_no_motion_gives_what_that_star_gives_alone(
    transform, run, source, typed
):
    options = f"--from {source} --to JNow {TONIGHT}"
    text = "ra,dec,pmra,pmdec,parallax,ref_epoch\n1,2,3,4,5,1980\n50,20,,,500,1980"
    alone = run(f"transform 50 20 {options} {typed} --format csv")[1]
    assert_within(
        last_columns(transform(text, options)[1], 2)[:, 1:],
        last_columns(alone, 2),
        1e-10,
    )


def test_two_targets_give_both_results(transform, run):
    _, out, _ = transform("ra,dec\n50,20", "--to galactic --to B1950")
    star = SkyCoord(50, 20, unit="deg")
    assert_within(
        last_columns(out, 4)[::2, 0], [star.galactic.l.deg, star.fk4.ra.deg], 1e-9
    )
    assert len(run("transform 50 20 --to galactic --to B1950")[1].splitlines()) == 6


def test_the_keywords_of_fits_pass_through(transform):
    keywords = {
        "TIMESYS": "TT",
        "MJDREF": 51910.0,
        "DATE-OBS": "2020-01-01",
        "MODEL": "NFW",
        "FRAME": 7,
    }
    keywords |= {"TUCD2": "pos.eq.ra", "TCOMM1": "Since launch"}
    write_fits({"TIME": 7e8, "RA": 50.0, "DEC": 20.0}, keywords)
    assert transform(None, "--to mean --output out.fits")[0] == 0
    with fits.open("out.fits") as hdus:
        assert {key: hdus[1].header[key] for key in keywords} == keywords
        assert hdus[1].data["TIME"].tolist() == [7e8]


@pytest.mark.parametrize("extension", ["ecsv", "fits", "parquet"])
def test_a_skycoord_and_a_time_pass_through(transform, extension):
    star, date = (
        SkyCoord([50], [20], unit="deg", frame=FK5(equinox="J1975")),
        Time(["2020-01-01"], scale="tt"),
    )
    Table({"star": star, "date": date}).write("in", format="ascii.ecsv")
    assert transform(None, f"--to JNow --output out.{extension}")[0] == 0
    native = {"astropy_native": True} if extension == "fits" else {}
    for table in (
        Table.read(f"out.{extension}", **native),
        pf.read_table(f"out.{extension}"),
    ):
        assert table["star"].is_equivalent_frame(star)
        assert (table["date"].scale, table["date"].jd[0]) == ("tt", date.jd[0])


DECLARING = votable_text(
    {
        "RA_ICRS": 'ref="c" ucd="pos.eq.ra;meta.main" unit="deg"',
        "DE_ICRS": 'ref="c" ucd="pos.eq.dec;meta.main" unit="deg"',
        "date": 'ref="t" unit="d"',
        "name": 'datatype="char" arraysize="*"',
        "count": 'datatype="short"',
        "flag": 'datatype="boolean"',
    },
    (50, 20, 60000.5, "a &amp; b", 3, "T"),
    (60, 30, 60001.5, "", "", ""),
    head='<COOSYS ID="c" system="ICRS" epoch="J2016"/><INFO name="query" value="all"/>'
    '<TIMESYS ID="t" timescale="TT" timeorigin="MJD-origin" refposition="TOPOCENTER"/>'
    '<PARAM name="radius" datatype="float" value="2.5" unit="deg"/>',
)
TARGETS = [
    "icrs",
    "J2026.5",
    "B1900",
    "fk5 --equinox J1975",
    "JNow --with-motion",
    "galactic --sexagesimal",
]


@pytest.mark.parametrize("target", TARGETS)
def test_astropy_validates_our_votable(transform, target):
    assert transform(DECLARING, f"--to {target} --output out.vot")[0] == 0
    report = io.StringIO()
    assert votable.validate("out.vot", output=report), report.getvalue()
    document = votable.parse("out.vot", verify="exception")
    fields = {x.name: x for x in document.get_first_table().fields}
    systems = {x.ID: x for x in (*document.iter_coosys(), *document.iter_timesys())}
    assert systems[fields["RA_ICRS"].ref].epoch == "J2016"
    assert systems[fields["date"].ref].timescale == "TT"
    assert document.get_field_by_id_or_name("radius").value == 2.5
    result = list(fields.values())[6]
    expected = {
        "icrs": "ICRS",
        "B1900": "eq_FK4",
        "fk5": "eq_FK5",
        "galactic": "galactic",
    }
    assert (result.ref and systems[result.ref].system) == expected.get(
        target.split()[0]
    )
    if target == "B1900":
        assert (result.unit, systems[result.ref].equinox) == (u.deg, "B1900")


@pytest.mark.parametrize(
    ("program", "extension", "words"),
    [("fitsverify", "fits", ["-q"]), ("stilts", "vot", ["votlint"])],
)
@pytest.mark.parametrize("target", [*TARGETS, "ITRF"])
def test_other_programs_find_no_fault(transform, program, extension, words, target):
    if shutil.which(program) is None:
        pytest.skip(f"needs {program}")
    text = DECLARING.replace("<TD></TD></TR>", "<TD>F</TD></TR>")
    # An ephemeris has a Time column.
    text = oem() if target == "ITRF" else text
    assert transform(text, f"--to {target} --output out.{extension}")[0] == 0
    report = subprocess.run(
        [program, *words, f"out.{extension}"], capture_output=True, text=True
    )
    assert report.returncode == 0, report.stdout
    assert "ERROR" not in report.stdout, report.stdout


def test_fits_names_its_frame_by_the_keywords_of_a_column(transform):
    transform(DECLARING, "--to B1900 --output out.fits")
    header = fits.getheader("out.fits", 1)
    n = [header[f"TTYPE{i + 1}"] for i in range(header["TFIELDS"])].index(
        "ra_B1900"
    ) + 1
    found = [header[f"{x}{n}"] for x in ("RADE", "EQUI", "TUCD", "TUNIT", "TCTYP")]
    assert found == ["FK4", 1900, "pos.eq.ra", "deg", "RA"]
    table = Table.read("out.fits")
    assert table["flag"].mask.tolist() == table["count"].mask.tolist() == [False, True]
    assert table["name"][0] == "a & b"
    expected = SkyCoord([50, 60], [20, 30], unit="deg").transform_to(
        FK4(equinox="B1900")
    )
    assert_within(table["ra_B1900"], expected.ra.deg, 1e-10)


def test_a_masked_integer_does_not_take_a_value_that_is_in_use(tmp_path):
    table = Table(
        {
            "n": MaskedColumn([999999, 5, 7], mask=[0, 1, 0]),
            "b": MaskedColumn(np.int8([-1, 2, 3]), mask=[0, 1, 0]),
        }
    )
    pf.write_table(table, tmp_path / "out.fits")
    assert [x.tolist() for x in Table.read(tmp_path / "out.fits").itercols()] == [
        [999999, None, 7],
        [-1, None, 3],
    ]


def test_types_are_inferred_only_where_nothing_is_lost(transform):
    text = (
        "id,code,big,mag,name,ra,dec\n1,007,6636090334814214528123,1.50,a,50,20\n"
        ",8,1,,2,51,2e1"
    )
    transform(text, "--to icrs --infer-types --output out.fits")
    table = Table.read("out.fits")
    assert "".join(x.dtype.kind for x in table.itercols()) == "iSSfSifff"
    assert (table["id"].tolist(), table["code"][0]) == ([1, None], "007")
