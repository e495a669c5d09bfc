"""Believing what VOTable, FITS and ECSV declare."""

import base64
import gzip
import io
import re

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, GCRS, ITRS, FK4NoETerms, SkyCoord
from astropy.io import fits
from astropy.io.votable import parse_single_table
from astropy.table import Table
from astropy.time import Time

import precessframes as pf

from declared import BARNARD, barnard_at, votable_text, write_fits
from helpers import assert_within, state, xyz
from tables import advice, apparent, arcsec_from, column, table_of

ICRS = "ra_icrs dec_icrs"
RA, DEC = (
    'ucd="pos.eq.ra;meta.main" unit="deg"',
    'ucd="pos.eq.dec;meta.main" unit="deg"',
)


def in_icrs(frame, lon=10, lat=20):
    coord = SkyCoord(lon, lat, unit="deg", frame=frame).icrs
    return coord.ra.rad, coord.dec.rad


def test_a_ucd_counts_before_a_name(transform):
    fields = {"alpha": 'ucd="spect.index"', "first": RA, "delta": DEC}
    _, out, err = transform(votable_text(fields, (0.7, 10, 20)), "--to icrs")
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[10], [20]]
    assert "the frame is ICRS (assumed); as declared, took ra from 'first'" in err
    del fields["first"]
    assert transform(votable_text(fields, (0.7, 20)), "--to icrs")[0] == 2


def test_the_main_position_is_taken_and_two_alike_are_a_question(transform):
    fields = {"a": 'ucd="pos.eq.ra"', "b": 'ucd="pos.eq.dec"', "c": RA, "d": DEC}
    _, out, _ = transform(votable_text(fields, (1, 2, 30, 40)), "--to icrs")
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[30], [40]]
    fields |= {"c": fields["a"], "d": fields["b"]}
    options = advice(transform(votable_text(fields, (1, 2, 30, 40)), "--to icrs")[2])
    _, out, _ = transform(None, f"--to icrs {options[1]}")
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[30], [40]]


STAR = {name: x for name, x in BARNARD.items() if name != "ref_epoch"}
VIZIER = (
    "#Coosys\tH:\tICRS\n#Table\tI_355:\n"
    "#Column\tra\t(F15.11)\tRight ascension (ICRS) at Ep=2016.0\t"
    "[ucd=pos.eq.ra;meta.main]\n"
    "#Column\tdec\t(F15.11)\tDeclination (ICRS) at Ep=2016.0\t"
    "[ucd=pos.eq.dec;meta.main]\n"
    f"{';'.join(STAR)}\ndeg;deg;mas;mas/yr;mas/yr;km/s\n---;---;---;---;---;---\n"
    f"{';'.join(map(repr, STAR.values()))}\n"
)
COOSYS = '<COOSYS ID="c" system="ICRS" epoch="J2016"/>'


@pytest.mark.parametrize(
    "text",
    [
        VIZIER,
        VIZIER.replace(" at Ep=2016.0", "").replace("\tH:", "\tH_2016.000:"),
        votable_text(dict.fromkeys(STAR, ""), STAR.values(), head=COOSYS),
        votable_text(
            dict.fromkeys(STAR, "") | dict.fromkeys(("ra", "dec"), 'ref="c"'),
            STAR.values(),
            head=COOSYS + '<COOSYS ID="other" system="eq_FK4"/>',
        ),
    ],
    ids=["description", "comment", "no ref", "ref"],
)
def test_a_declared_epoch_moves_the_star(transform, text):
    _, out, err = transform(text, "--to mean --equinox J2000 --date J2026")
    assert_within(column(out, "dec_mean"), np.degrees(barnard_at(2026)[1]), 1e-5)
    assert "the epoch is J2016.000 (declared)" in err
    _, out, _ = transform(None, "--to icrs --date J2026 --epoch J2016")
    assert arcsec_from(out, ICRS, *barnard_at(2026)[:2]) < 1e-6
    _, _, err = transform(None, "--to icrs --date J2026 --epoch J2000")
    assert "--epoch contradicts" in err
    line = "--to icrs --date J2016 --epoch J2006 --columns ra=ra,dec=dec"
    _, out, err = transform(None, line)
    assert "overrides" in err
    assert arcsec_from(out, ICRS, *barnard_at(2026)[:2]) < 1e-6


@pytest.mark.parametrize(
    ("origin", "unit", "value"),
    [
        ("MJD-origin", "d", 60000.5),
        ("JD-origin", "d", 2460001),
        ("2460000.5", "s", 43200),
    ],
)
def test_the_timesys_of_a_votable(transform, origin, unit, value):
    head = (
        f'<TIMESYS ID="t" timescale="TT" timeorigin="{origin}" '
        'refposition="GEOCENTER"/>'
    )
    fields = {"t": f'ref="t" unit="{unit}" ID="when"'} | dict.fromkeys(
        "xyz", 'unit="km"'
    )
    text = votable_text(fields, (value, 7000, 0, 0), head=head)
    _, out, _ = transform(text, "--from GCRF --to ITRF")
    assert_within(column(out, "y_ITRF"), 3012.576, 1e-3)
    _, _, err = transform(
        text.replace("GEOCENTER", "BARYCENTER"), "--from GCRF --to ITRF"
    )
    assert "'BARYCENTER', which we do not support" in err
    assert transform(None, f"--from GCRF --to ITRF {advice(err)[0]}")[1] == out


@pytest.mark.parametrize(
    ("seconds", "keywords"),
    [
        (7e8, {"MJDREFI": 51910, "MJDREFF": 7.4287e-4, "MJDREF": 0}),
        (6e8, {"MJDREF": 51910.00074287, "TIMEOFFS": 1e8}),
        (7e8 / 86400, {"JDREF": 2451910.50074287, "TIMEUNIT": "d"}),
        (7e8, {"DATEREF": "2001-01-01T00:01:04.184"}),
    ],
)
def test_the_time_keywords_of_fits(transform, seconds, keywords):
    write_fits(
        {"TIME": seconds, "RA": 10.0, "DEC": 20.0},
        {"TIMESYS": "TT", "TUNIT2": "deg"} | keywords,
    )
    _, out, _ = transform(None, "--to mean")
    assert_within(
        column(out, "ra_mean", "dec_mean")[:, 0], [10.305336, 20.127028], 1e-6
    )
    date = Time(51910, 7.4287e-4, format="mjd", scale="tt") + 7e8 * u.s
    found = pf.coord_from_table(pf.read_table("in"), frame="TOD").obstime
    assert abs(found - date) < 1e-4 * u.s


def test_seconds_from_no_date_are_a_question(transform):
    write_fits({"TIME": 7e8, "RA": 10.0, "DEC": 20.0}, {"TIMESYS": "TT"})
    assert "bare number" in transform(None, "--to mean")[2]


@pytest.mark.parametrize(
    ("keywords", "primary", "frame"),
    [
        ({"EPOCH": 1950.0}, {}, FK4()),
        (
            {"EQUINOX": 1975.0, "RADESYS": "FK5", "EPOCH": 1950},
            {},
            FK5(equinox="J1975"),
        ),
        ({"EQUINOX": 2000.0}, {}, FK5()),
        (
            {
                "RADESYS": "ICRS",
                "RADE1": "FK4",
                "EQUI1": 1900,
                "RADE2": "FK4",
                "EQUI2": 1900,
            },
            {},
            FK4(equinox="B1900"),
        ),
        ({"INHERIT": True}, {"RADESYS": "FK4"}, FK4()),
        ({}, {"RADESYS": "FK4"}, "icrs"),
        ({"RADESYS": "FK4-NO-E"}, {}, FK4NoETerms()),
        (
            {"RADESYS": "FK4", "MJD-OBS": 44000.0},
            {},
            FK4(obstime=Time(44000, format="mjd")),
        ),
    ],
)
def test_the_frame_keywords_of_fits(transform, keywords, primary, frame):
    write_fits({"RA": 10.0, "DEC": 20.0}, keywords | {"TUNIT1": "DEG"}, primary)
    expected = SkyCoord(10, 20, unit="deg", frame=frame).frame.transform_to(
        SkyCoord(0, 0, unit="deg").frame
    )
    _, out, _ = transform(None, "--to icrs")
    assert arcsec_from(out, ICRS, expected.ra.rad, expected.dec.rad) < 1e-5
    if "INHERIT" not in keywords:
        found = pf.transform_table(
            Table.read("in", format="fits", unit_parse_strict="silent"), "icrs"
        )
        assert_within(found["dec_icrs"], expected.dec.deg, 1e-9)


def test_stilts_describes_a_fits_table_by_a_votable(transform):
    head = '<COOSYS ID="c" system="eq_FK4" equinox="B1900"/>'
    text = votable_text({"a": f'{RA} ref="c"', "b": f'{DEC} ref="c"'}, head=head)
    first = fits.PrimaryHDU(np.frombuffer(text.encode(), np.uint8))
    first.header["VOTMETA"] = True
    fits.HDUList([first, fits.table_to_hdu(Table({"a": [10.0], "b": [20.0]}))]).writeto(
        "in"
    )
    assert (
        arcsec_from(
            transform(None, "--to icrs")[1], ICRS, *in_icrs(FK4(equinox="B1900"))
        )
        < 1e-6
    )


def test_the_ecliptic_of_fk4(transform):
    fields = {
        "a": 'ucd="pos.ecliptic.lon" ref="c"',
        "b": 'ucd="pos.ecliptic.lat" ref="c"',
    }
    text = votable_text(fields, (10, 20), head='<COOSYS ID="c" system="ecl_FK4"/>')
    equatorial = erfa.c2s(
        erfa.rx(-84404.836 * erfa.DAS2R, np.eye(3)) @ erfa.s2c(*np.radians([10, 20]))
    )
    expected = in_icrs(FK4NoETerms(), *np.degrees(equatorial))
    assert arcsec_from(transform(text, "--to icrs")[1], ICRS, *expected) < 0.05


@pytest.mark.parametrize("system", ["xy", "AZ_EL", "GALACTIC_I", "EQUATORIAL"])
def test_a_frame_that_we_lack_is_refused_by_name(transform, system):
    head = f'<COOSYS ID="c" system="{system}"/>'
    text = votable_text({"ra": 'ref="c"', "dec": 'ref="c"'}, (50, 20), head=head)
    status, _, err = transform(text, "--to galactic")
    assert (status, f"'{system}', which we do not support" in err) == (2, True)
    _, out, _ = transform(None, f"--to icrs --from B1950 {advice(err)[0]}")
    assert arcsec_from(out, ICRS, *in_icrs("fk4", 50)) < 1e-6


@pytest.mark.parametrize(("name", "seconds"), [("GPS", 19), ("TT(TAI)", -32.184)])
def test_time_scales_with_other_names(transform, name, seconds):
    write_fits({"MJD": 60000.5, "x": 7000.0, "y": 0.0, "z": 0.0}, {"TIMESYS": name})
    date = Time(60000.5, format="mjd", scale="tai") + seconds * u.s
    expected = state(GCRS(obstime=date), [7e6, 0, 0]).transform_to(ITRS(obstime=date))
    found = column(
        transform(None, "--from GCRF --to ITRF")[1], "x_ITRF", "y_ITRF", "z_ITRF"
    )
    assert_within(found[:, 0], xyz(expected, u.km), 1e-6)


def with_inline_fits(text):
    Table({"a": [10.0], "b": [20.0]}).write(content := io.BytesIO(), format="fits")
    stream = (
        "<STREAM "
        f'encoding="base64">{base64.b64encode(content.getvalue()).decode()}</STREAM>'
    )
    return re.sub("<TABLEDATA>.*</TABLEDATA>", f"<FITS>{stream}</FITS>", text)


@pytest.mark.parametrize(
    "change",
    [
        with_inline_fits,
        lambda x: re.sub("<(/?)([A-Z])", r"<\1v:\2", x).replace("xmlns=", "xmlns:v="),
        lambda x: gzip.compress(x.encode()) + bytes(500),
    ],
)
def test_other_forms_of_a_votable(transform, change):
    _, out, _ = transform(
        change(votable_text({"a": RA, "b": DEC}, (10, 20))), "--to icrs"
    )
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[10], [20]]


@pytest.mark.parametrize("style", ["ascii.ecsv", "fits", "parquet"])
def test_a_stored_skycoord_brings_all_its_attributes(transform, style):
    frame = pf.MeanOfDate(equinox="J1975", precession_model="IAU1976")
    Table({"star": SkyCoord([10], [20], unit="deg", frame=frame)}).write(
        "in", format=style
    )
    expected = erfa.c2s(
        erfa.pmat76(*erfa.epj2jd(1975)).T @ erfa.s2c(*np.radians([10, 20]))
    )
    for options in ("", "--from mean", "--from J1975"):
        assert (
            arcsec_from(transform(None, f"--to icrs {options}")[1], ICRS, *expected)
            < 1e-6
        )
    for options in (
        "--from J2026",
        "--from mean --date J2026",
        "--model P03",
        "--from galactic",
    ):
        status, _, err = transform(None, f"--to icrs {options}")
        assert (status, "leave" in err) == (2, True)


def test_a_stored_distance_date_and_rate_without_its_cosine(transform):
    ra, dec, rate, *_ = barnard_at(2016)
    star = SkyCoord(
        ra=[ra] * u.rad,
        dec=[dec] * u.rad,
        distance=[1000 / BARNARD["parallax"]] * u.pc,
        pm_ra=[rate] * u.rad / u.yr,
        pm_dec=[BARNARD["pmdec"]] * u.mas / u.yr,
        radial_velocity=[BARNARD["radial_velocity"]] * u.km / u.s,
        differential_type="spherical",
        obstime="J2016",
    )
    found = pf.transform_table(
        Table({"star": star}), "JNow", obstime="2026-12-24T08:00", sexagesimal=True
    )
    assert (found["ra_JNow"][0][:12], found["dec_JNow"][0][:12]) == (
        "17:59:06.220",
        "+04:46:04.73",
    )
    dates = Time(["2020-01-01", "2026-12-20"])
    seen = SkyCoord(
        *apparent(10, 20, dates.tt),
        unit="rad",
        frame=pf.GeocentricTrueOfDate(obstime=dates),
    )
    Table({"seen": seen}).write("in", format="ascii.ecsv")
    assert (
        arcsec_from(transform(None, "--to icrs")[1], ICRS, *np.radians([10, 20])) < 1e-4
    )


def test_a_scaled_integer_may_be_null(transform):
    keywords = {"TNULL1": -1, "TSCAL1": 0.5, "TZERO1": 100.0}
    write_fits({"ra": np.array([-1, 10], np.int32), "dec": [20.0, 20.0]}, keywords)
    assert [x["ra_icrs"] for x in table_of(transform(None, "--to icrs")[1])] == [
        "",
        "105.000000000000",
    ]


TOTAL = (
    np.hypot(BARNARD["pmra"], BARNARD["pmdec"]),
    np.degrees(np.arctan2(BARNARD["pmra"], BARNARD["pmdec"])),
)


@pytest.mark.parametrize(
    ("names", "motion"),
    [
        (
            "s_ra,s_dec,plx_value,rvz_radvel,pmra,pmdec",
            (BARNARD["pmra"], BARNARD["pmdec"]),
        ),
        ("ALPHA_J2000,DELTA_J2000,Plx,RV,pm,pmPA", TOTAL),
        ("RA,DE,Plx,RV,mu,theta", TOTAL),
    ],
)
def test_the_names_of_services(transform, names, motion):
    cells = [
        *(BARNARD[x] for x in ("ra", "dec", "parallax", "radial_velocity")),
        *motion,
    ]
    _, out, _ = transform(
        f"{names}\n{','.join(map(str, cells))}", "--to icrs --epoch J2016 --date J2100"
    )
    assert arcsec_from(out, ICRS, *barnard_at(2100)[:2]) < 1e-6


def test_a_declared_unit_counts_before_a_name(transform):
    text = votable_text({"RArad": 'unit="deg"', "DErad": 'unit="deg"'}, (1.5, 0.5))
    assert column(transform(text, "--to icrs")[1], "ra_icrs").tolist() == [[1.5]]
    assert "is declared in 'deg'" in transform(None, "--to icrs --columns ra=:rad")[2]


def test_entities_are_not_expanded(transform):
    text = votable_text({"ra": "", "dec": ""}, ("&a;", 2))
    text = text.replace("<VOTABLE", '<!DOCTYPE v [<!ENTITY a "1">]><VOTABLE')
    assert "entities" in transform(text, "--to icrs")[2]


@pytest.mark.parametrize("frame", [FK4(equinox="B1900"), FK5(equinox="J1975")])
@pytest.mark.parametrize("reference", ["", ' ref="c"'])
def test_a_coosys_may_have_an_equinox_alone(transform, frame, reference):
    text = votable_text(
        {"a": RA + reference, "d": DEC + reference},
        (10, 20),
        head=f'<COOSYS ID="c" equinox="{frame.equinox.value}"/>',
    )
    assert arcsec_from(transform(text, "--to icrs")[1], ICRS, *in_icrs(frame)) < 1e-6


@pytest.mark.parametrize("date", ["1985-03-12", "12/03/85"])
def test_fk4_was_observed_at_the_date_of_the_file(transform, date):
    write_fits({"RA": 10.0, "DEC": 20.0}, {"RADESYS": "FK4", "DATE-OBS": date})
    expected = in_icrs(FK4(obstime="1985-03-12"))
    assert arcsec_from(transform(None, "--to icrs")[1], ICRS, *expected) < 1e-5


@pytest.mark.parametrize(
    "keywords", [{"DATEREF": "last May"}, {"RADESYS": "FK4", "DATE-OBS": "last May"}]
)
def test_a_date_that_cannot_be_read_is_not_passed_over(transform, keywords):
    write_fits({"RA": 50.0, "DEC": 20.0, "TIME": 1e6}, keywords)
    status, _, err = transform(None, "--to icrs")
    assert (status, "'last May'" in err, len(err) < 300) == (2, True, True)


def test_an_ipac_table_has_the_radesys_of_fits(transform):
    text = "\\RADESYS = {}\n|  ra   |  dec  |\n|double |double |\n  10.0    20.0\n"
    _, out, _ = transform(text.format("FK4-NO-E"), "--to icrs")
    assert arcsec_from(out, ICRS, *in_icrs(FK4NoETerms())) < 1e-6
    assert "the frame 'MARS'" in transform(text.format("MARS"), "--to icrs")[2]


def test_the_two_angles_may_not_be_in_different_frames(transform):
    write_fits({"RA": 10.0, "DEC": 20.0}, {"RADE1": "FK4", "RADE2": "FK5"})
    status, _, err = transform(None, "--to icrs")
    assert (status, "different frames" in err) == (2, True)
    _, out, _ = transform(None, f"--to icrs --from B1950 {advice(err)[0]}")
    assert arcsec_from(out, ICRS, *in_icrs(FK4())) < 1e-6


def test_a_ucd_that_contradicts_its_coosys_is_reported(transform):
    fields = {"a": RA + ' ref="c"', "d": DEC + ' ref="c"'}
    text = votable_text(fields, (10, 20), head='<COOSYS ID="c" system="galactic"/>')
    status, _, err = transform(text, "--to icrs")
    assert (status, "though its UCD is pos.eq.ra" in err) == (2, True)
    _, out, _ = transform(None, f"--to icrs --from galactic {advice(err)[0]},dec=d")
    assert arcsec_from(out, ICRS, *in_icrs("galactic")) < 1e-6
    _, out, _ = transform(None, f"--to icrs --from icrs {advice(err)[0]}")
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[10], [20]]


def test_j2000_is_taken_before_b1950(transform):
    fields = {
        f"{name}{year}": f'ucd="pos.eq.{name}" unit="deg" ref="{year}"'
        for year in ("B1950", "J2000")
        for name in ("ra", "dec")
    }
    head = '<COOSYS ID="B1950" system="eq_FK4"/><COOSYS ID="J2000" system="ICRS"/>'
    _, out, _ = transform(votable_text(fields, (1, 2, 30, 40), head=head), "--to icrs")
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[30], [40]]
    _, out, _ = transform(None, "--from B1950 --to icrs")
    assert arcsec_from(out, ICRS, *in_icrs(FK4(), 1, 2)) < 1e-6


def with_params(*params, head=""):
    text = votable_text({"a": RA, "d": DEC}, (10, 20), head=head)
    elements = "".join(f'<PARAM name="p{i}" {x}/>' for i, x in enumerate(params))
    return text.replace("<TABLE>", f"<TABLE>{elements}")


def test_a_param_may_give_the_equinox(transform):
    text = with_params('datatype="float" ucd="time.equinox" value="1950"')
    assert arcsec_from(transform(text, "--to icrs")[1], ICRS, *in_icrs(FK4())) < 1e-6


def test_params_that_are_empty_or_arrays_pass_through(transform):
    text = with_params(
        'datatype="float" value=""',
        'datatype="double" arraysize="2" value=""',
        'datatype="double" arraysize="2" value="1.5 2"',
        'datatype="int" value="7"',
        'datatype="boolean" value="T"',
    )
    assert transform(text, "--to galactic --output out.vot")[0] == 0
    values = [x.value for x in parse_single_table("out.vot").params]
    assert (values[2].tolist(), *values[3:]) == ([1.5, 2], 7, True)


def test_vizier_is_known_by_its_identifier(transform):
    head = '<COOSYS ID="J2000" system="eq_FK5" equinox="J2000"/>'
    _, out, _ = transform(with_params(head=head), "--to icrs")
    assert arcsec_from(out, ICRS, *in_icrs(FK5())) < 1e-6
    head = '<INFO name="ivoid" value="ivo://cds.vizier/v/50"/>' + head
    _, out, _ = transform(with_params(head=head), "--to icrs")
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[10], [20]]


@pytest.mark.parametrize(
    ("units", "row"),
    [
        (("h min s", "deg arcmin arcsec"), ("01 00 00", "-20 30 00")),
        (("Angle[deg]", "Angle[deg]"), (15, -20.5)),
    ],
)
def test_the_units_of_services(transform, units, row):
    text = 'datatype="char" arraysize="*" unit="{}"'
    fields = dict(zip(("ra", "dec"), map(text.format, units), strict=True))
    _, out, _ = transform(votable_text(fields, row), "--to icrs")
    assert column(out, "ra_icrs", "dec_icrs").tolist() == [[15], [-20.5]]


def test_states_with_no_origin_bring_a_warning(transform):
    fields = dict.fromkeys("xyz", 'unit="km" ref="c"')
    text = votable_text(fields, (4e5, 0, 0), head='<COOSYS ID="c" system="ICRS"/>')
    options = "--to GCRF --date 2024-01-01"
    ways = advice(transform(text, options)[2])
    assert ways == ["--from ICRS", "--from GCRF"]
    assert "warning" not in transform(None, f"{options} {ways[0]}")[2]
    _, out, err = transform(None, f"{options} {ways[1]}")
    assert (column(out, "x_GCRF"), "warning" in err) == (4e5, False)


@pytest.mark.parametrize(
    ("origin", "source", "cause"),
    [
        ("GEOCENTER", "", None),
        ("GEOCENTER", "--from GCRF", None),
        ("GEOCENTER", "--from ICRS", "'GEOCENTER'; leave out --from"),
        ("BARYCENTER", "--from GCRF", "'BARYCENTER'; leave out --from"),
        ("HELIOCENTER", "--from GCRF", "give --from and write --columns x=x"),
        ("HELIOCENTER", "--from GCRF --columns x=x", None),
    ],
)
def test_the_origin_of_states_is_declared_too(transform, origin, source, cause):
    head = f'<COOSYS ID="c" system="ICRS" refposition="{origin}"/>'
    fields = dict.fromkeys("xyz", 'unit="km" ref="c"')
    text = votable_text(fields, (4e5, 0, 0), head=head, version="1.5")
    _, out, err = transform(text, f"{source} --to GCRF --date 2024-01-01")
    assert cause in err if cause else column(out, "x_GCRF") == 4e5


def test_the_older_keywords_of_fits(transform):
    times = {"TIMESYS": "TT", "MJDREF": 51910.0, "TIMEZERO": 7e8}
    write_fits({"RA": 10.0, "DEC": 20.0, "TIME": 5.0}, {"RADECSYS": "FK4"} | times)
    matrix = erfa.pmat06(2400000.5, 51910 + (7e8 + 5) / 86400)
    expected = erfa.c2s(matrix @ erfa.s2c(*in_icrs(FK4())))
    _, out, _ = transform(None, "--to mean")
    assert arcsec_from(out, "ra_mean dec_mean", *expected) < 1e-5


def test_the_ecliptics_of_fk5_and_of_the_icrs(transform):
    lon, lat = np.radians([10, 20])
    in_fk5 = erfa.rx(-erfa.obl80(erfa.DJ00, 0), np.eye(3)) @ erfa.s2c(lon, lat)
    for system, expected in {
        "FK5": in_icrs(FK5(), *np.degrees(erfa.c2s(in_fk5))),
        "ICRS": erfa.eceq06(erfa.DJ00, 0, lon, lat),
    }.items():
        write_fits({"ELON": 10.0, "ELAT": 20.0}, {"RADESYS": system})
        assert arcsec_from(transform(None, "--to icrs")[1], ICRS, *expected) < 1e-5
