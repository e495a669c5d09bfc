"""Ephemerides by CCSDS 502.0-B-3, the SANA registries and STK's description of .e."""

import gzip
import re
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import Table

import precessframes as pf

import ephemeris_files as files
from ephemeris_files import (
    COVARIANCE,
    DATES,
    STATES,
    covariance_block,
    jacobian,
    oem,
    to_itrf,
    to_tod,
    turned,
)
from helpers import assert_within
from tables import column, table_of

NAMES = ("x", "y", "z", "vx", "vy", "vz")
EPOCH = "REF_FRAME_EPOCH = 2000-01-01T00:00:00\n"


def in_gcrf(table, **options):
    result = pf.transform_table(table, "GCRF", **options)
    return np.transpose([np.asarray(result[f"{x}_GCRF"]) for x in NAMES])


def keywords(path):
    return dict(re.findall(r"^(\w+) = (.*)", Path(path).read_text(), re.M))


OFFSETS = {"pole_dpsi": -115 * u.mas, "pole_deps": -10 * u.mas}


@pytest.mark.parametrize("extension", ["oem", "xml", "e"])
@pytest.mark.parametrize(
    ("to", "attributes"),
    [
        ("TOD", lambda: {"precession_model": pf.p04(dr0=0.5, du0=0.25)}),
        ("TOD", lambda: {"precession_model": "IAU1976", **OFFSETS}),
        ("ITRF", lambda: {"precession_model": "IAU1976", **OFFSETS}),
        ("TEME", lambda: {"observed_pole": True}),
        ("MOE", lambda: {"fixed_equinox": "B1900", "precession_model": "Newcomb"}),
        ("MJ2000Eq", dict),
        ("GeocentricTrueEclipticOfDate", dict),
        ("MJ2000Ec", lambda: {"precession_model": "IAU2006"}),
        ("ECLIPJ2000", dict),
    ],
)
@pytest.mark.filterwarnings("ignore:the states are under")
def test_what_we_write_reads_back_exactly(read, extension, to, attributes):
    result = pf.transform_table(read(oem()), to, **attributes())
    if extension == "e" and "EC" in to.upper()[1:] + to[:2]:
        with pytest.raises(ValueError, match="an STK file has no name"):
            pf.write_table(result, "a.e")
        return
    pf.write_table(result, f"a.{extension}")
    assert_within(in_gcrf(pf.read_table(f"a.{extension}")), STATES, 2e-10)


def test_our_comment_gives_way_to_an_edited_frame(read):
    pf.write_table(
        pf.transform_table(read(oem()), "TOD", precession_model="IAU1976"), "a.oem"
    )
    table = read(
        Path("a.oem").read_text().replace("REF_FRAME = TOD", "REF_FRAME = GCRF")
    )
    assert_within(in_gcrf(table)[:, 0], table["x"], 0)


@pytest.mark.parametrize("frame", ["TEMEOFDATE", "TOD_EARTH", "MOD_EARTH", "CIRS"])
def test_an_epoch_is_only_for_a_frame_that_lacks_one(read, frame):
    """Table 5-3 of the standard."""
    assert_within(
        in_gcrf(read(oem(frame=frame, more=EPOCH))), in_gcrf(read(oem(frame=frame))), 0
    )


def test_gmats_eme2000_is_its_mj2000eq(read):
    table = read(oem(frame="EME2000").replace("= US", "= GMAT USER"))
    plain = Table({"date": DATES, **dict(zip(NAMES, STATES.T, strict=True))})
    expected = in_gcrf(plain, frame="MJ2000Eq")
    assert_within(in_gcrf(table), expected, 1e-10)
    assert abs(expected - in_gcrf(plain, frame="EME2000")).max() > 1e-4
    for to in ("MJ2000Eq", "EME2000"):
        pf.write_table(pf.transform_table(table, to), f"{to}.oem")
        assert keywords(f"{to}.oem")["REF_FRAME"] == "EME2000"
        assert_within(in_gcrf(pf.read_table(f"{to}.oem")), expected, 1e-10)


def test_iau_1976_for_a_file_from_stk_is_stks_own(read):
    table = read(files.stk("J2000"))
    assert_within(in_gcrf(table, precession_model="IAU1976"), in_gcrf(table), 0)
    result = pf.transform_table(table, "TOD", precession_model="IAU1976")
    assert_within(
        result["x_TOD"], turned(lambda x: erfa.pnm80(x.tt.jd1, x.tt.jd2))[:, 0], 1e-6
    )


def test_a_file_that_is_cut_inside_its_last_number(read):
    with pytest.raises(ValueError, match="cut off inside its last number"):
        read(oem()[:-3])
    assert read(oem()[:-1])["vz"][-1] == STATES[-1, -1]


@pytest.mark.parametrize("frame", ["UNDEF", "IGSR3", "PZ-90", " ECEF", "IGS97"])
def test_every_sp3_orbit_is_earth_fixed(read, frame):
    table = read(files.sp3("UTC").replace("IGb14", frame))[::2]
    assert_within(in_gcrf(table)[:, :3], turned(to_itrf, inverse=True)[:, :3], 1e-6)
    pf.write_table(table, "a.oem")
    assert keywords("a.oem")["REF_FRAME"] == "ITRF"


def test_the_sixtieth_minute(read):
    table = read(files.sp3("UTC").replace("*  2020  6  1 12  0", "*  2020  6  1 11 60"))
    assert table["date"][0] == DATES[0]


@pytest.mark.parametrize(
    ("name", "meant"), [("J2000A", "EME2000"), ("DTRF2014", "ITRF")]
)
def test_more_names_of_the_registry(read, name, meant):
    assert_within(in_gcrf(read(oem(frame=name))), in_gcrf(read(oem(frame=meant))), 0)


def test_stks_b1950_and_inertial(read):
    assert_within(in_gcrf(read(files.stk("Inertial"))), STATES, 1e-11)
    expected = np.array(
        [erfa.s2c(*erfa.fk45z(*erfa.c2s(x), 1950)) for x in STATES[:, :3]]
    )
    found = in_gcrf(read(files.stk("B1950")))[:, :3]
    # ERFA's star has the E-terms, of 0.34″.
    assert erfa.sepp(found, expected).max() * erfa.DR2AS < 0.4


@pytest.mark.parametrize(
    ("style", "times"),
    [
        ("UTCG", [f"1 Jun 2020 12:0{x}:00.000" for x in range(3)]),
        ("ISO-YMD", DATES.isot),
        ("TAIG", [f"01 Jun 2020 12:0{x}:37" for x in range(3)]),
        ("JDate", [f"2459002.{x / 1440:.15f}".replace(".0.", ".") for x in range(3)]),
        ("EpMin", ["0", "1", "2"]),
    ],
)
def test_stks_formats_of_time(read, style, times):
    text = files.stk(more=f"TimeFormat {style}")
    for seconds, time in zip((0, 60, 120), times, strict=True):
        text = text.replace(f"\n {seconds:e} ", f"\n{time} ")
    assert_within((read(text)["date"] - DATES).sec, 0, 1e-8)


def test_stks_old_name_of_the_section(read):
    old = (
        files.stk()
        .replace(" CoordinateSystem ICRF\n", "")
        .replace("EphemerisTime", "EphemerisEciTime")
    )
    assert_within(in_gcrf(read(old)), in_gcrf(read(files.stk("J2000"))), 0)


@pytest.mark.parametrize("axes", ["RTN", "TNW"])
def test_a_covariance_in_orbital_axes_is_turned_where_the_target_rotates(
    transform, axes
):
    assert (
        transform(oem() + covariance_block(frame=axes), "--to ITRF --output a.oem")[0]
        == 0
    )
    position, velocity = STATES[1, :3], STATES[1, 3:]
    first, third = (
        x / np.linalg.norm(x)
        for x in (position if axes == "RTN" else velocity, np.cross(position, velocity))
    )
    matrix = jacobian(to_itrf, DATES[1]) @ np.kron(
        np.eye(2), np.transpose([first, np.cross(third, first), third])
    )
    expected = matrix @ COVARIANCE @ matrix.T
    (found,) = (
        pytest.importorskip("oem").OrbitEphemerisMessage.open("a.oem").covariances
    )
    sizes = np.sqrt(np.diag(expected))
    assert found.frame == "ITRF"
    assert_within((found.matrix - expected) / np.outer(sizes, sizes), 0, 1e-7)


def test_the_advice_for_two_origins_gets_the_earths_rows(transform):
    text = oem() + files.oem_segment(frame="ICRF", centre="MOON", day="06-02")
    advice = re.search(r"--origin \w+", transform(text, "--to ITRF")[2])[0]
    out = transform(None, f"--to ITRF {advice}")[1]
    assert_within(column(out, "x_ITRF")[0], turned(to_itrf)[:, 0], 1e-6)
    table = pf.read_table("in")
    with pytest.raises(ValueError, match="table") as error:
        pf.transform_table(table, "ITRF")
    rows = eval(str(error.value).rpartition("write ")[2])
    assert_within(
        pf.transform_table(rows, "ITRF")["x_ITRF"], turned(to_itrf)[:, 0], 1e-6
    )


def test_csv_keeps_every_covariance(transform, run):
    text = (
        oem() + covariance_block("2020-06-01T12:00:30") + covariance_block(frame="RTN")
    )
    Path("a.csv").write_text(out := transform(text, "--to TOD")[1])
    rows = table_of(out)
    assert (len(rows), rows[3]["date"][:19], rows[3]["x"]) == (
        4,
        "2020-06-01T12:00:30",
        "",
    )
    assert (
        float(rows[1]["cy_x_RTN"])
        == float(rows[3]["cy_x"])
        == pytest.approx(COVARIANCE[1, 0])
    )
    matrix = to_tod(DATES[0])
    assert float(rows[3]["cy_x_TOD"]) == pytest.approx(
        (matrix @ COVARIANCE[:3, :3] @ matrix.T)[1, 0]
    )
    assert run("transform a.csv --to GCRF --output a.oem")[0] == 0
    assert re.findall("COV_REF_FRAME = (.*)", Path("a.oem").read_text()) == [
        "GCRF",
        "RTN",
    ]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "ISS\n1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  "
            "2927\n"
            "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537\n",
            "two-line element set",
        ),
        ("CCSDS_OPM_VERS = 2.0\nX = 1\n", "OPM"),
        ('<?xml version="1.0"?><ndm><opm id="CCSDS_OPM_VERS"/></ndm>', "OPM"),
        (
            "     3.04           N: GNSS NAV DATA    M: MIXED".ljust(60)
            + "RINEX VERSION / TYPE\n",
            "RINEX",
        ),
    ],
    ids=range(4),
)
def test_other_files_of_orbits_are_refused_by_name(transform, text, name):
    status, _, err = transform(gzip.compress(text.encode()), "--to ITRF")
    assert (status, name in err) == (2, True)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (oem(), "--to MOD", {"REF_FRAME": "MOD_EARTH"}),
        (oem(), "--to PEF", {"REF_FRAME": "GTOD"}),
        (
            oem(centre="Sun", frame="EME2000"),
            "--to GCRF",
            {"REF_FRAME": "ICRF", "CENTER_NAME": "SUN"},
        ),
        (
            oem(),
            "--to TOE --fixed-equinox 2010-01-01",
            {"REF_FRAME": "TOE_EARTH", "REF_FRAME_EPOCH": "2010-01-01T00:00:00.000"},
        ),
        (
            oem() + covariance_block("2020-06-01T13:00:00"),
            "--to GCRF",
            {
                "STOP_TIME": "2020-06-01T13:00:00",
                "USEABLE_STOP_TIME": "2020-06-01T12:02:00.0",
            },
        ),
        (
            oem(),
            "--to GCRF --object Sat",
            {"CCSDS_OEM_VERS": "3.0", "OBJECT_NAME": "Sat"},
        ),
        (
            files.stk(more="InterpolationSamplesM1 7"),
            "--to GCRF",
            {"INTERPOLATION": "LAGRANGE", "INTERPOLATION_DEGREE": "7"},
        ),
    ],
    ids=range(7),
)
def test_the_keywords_of_a_written_oem(transform, text, options, expected):
    assert transform(text, f"{options} --output a.oem")[0] == 0
    assert keywords("a.oem").items() >= expected.items()


@pytest.mark.parametrize("extension", ["oem", "xml"])
def test_a_written_oem_is_ascii_in_short_lines(transform, extension):
    """Sections 7.3.2 and 7.3.4 of the standard, and 8.3 for the namespace."""
    text = oem().replace("of the file", "Méteor " + "word " * 100) + covariance_block()
    assert transform(text, f"--to ITRF --output a.{extension}")[0] == 0
    written = Path(f"a.{extension}").read_text()
    assert (written.isascii(), written.count("word"), "Meteor" in written) == (
        True,
        100,
        True,
    )
    assert extension == "xml" or max(map(len, written.splitlines())) <= 254
    assert extension == "oem" or "xmlns:xsi=" in written


def test_every_keyword_of_a_written_stk_file_is_before_its_numbers(transform):
    more = "INTERPOLATION = HERMITE\nINTERPOLATION_DEGREE = 5\n"
    transform(oem(more=more) + covariance_block(), "--to GCRF --output a.e")
    top, _, rest = Path("a.e").read_text().partition("EphemerisTimePosVel")
    assert re.findall(r"^[A-Z].*", rest, re.M) == [
        "CovarianceTimePosVel",
        "END Ephemeris",
    ]
    for line in (
        "ScenarioEpoch 01 Jun 2020",
        "CovarianceFormat Lower",
        "Method Hermite",
        "SamplesM1 2",
    ):
        assert line in top


ITRF = np.array([[4900.0, 1400, 4500], [-20000, -31000, -9000]])


def test_geodetic_as_a_target_and_a_source(transform, run):
    pymap3d = pytest.importorskip("pymap3d")
    text = "date,x,y,z\n" + "".join("2024-08-01,{},{},{}\n".format(*x) for x in ITRF)
    out = transform(text, "--from ITRF --to geodetic")[1]
    lon, lat, height = column(out, "lon_geodetic", "lat_geodetic", "height_geodetic")
    assert_within(
        np.transpose(pymap3d.geodetic2ecef(lat, lon, height * 1000)) / 1000, ITRF, 1e-7
    )
    assert_within([lon[0], lat[0], height[0]], [15.945396, 41.624479, 429.785646], 1e-6)
    typed = "Date,Lat (deg),Lon (deg),Alt (m)\n"
    typed += f"2024-08-01,{lat[1]},{lon[1]},{height[1] * 1000}"
    assert_within(
        column(transform(typed, "--from geodetic --to ITRF")[1], "y_ITRF"),
        ITRF[1, 1] * 1000,
        1e-3,
    )
    assert_within(
        column(transform(out, "--from geodetic --to ITRF")[1], "z_ITRF")[0],
        ITRF[:, 2],
        1e-6,
    )
    line = "transform --date 2024-08-01 --state"
    assert "429.7856459" in run(f"{line} 4900 1400 4500 --from ITRF --to geodetic")[1]
    out = run(f"{line} {lon[0]} {lat[0]} {height[0]} --from geodetic --to ITRF")[1]
    assert_within(np.array(out.split()[-4:-1], float), ITRF[0], 1e-6)
    assert (
        "not for a direction" in run("transform 1 2 --to geodetic --date 2024-08-01")[2]
    )


def test_a_geodetic_result_declares_itself(read):
    result = pf.transform_table(read(oem()), "geodetic")
    del result["x", "y", "z", "vx", "vy", "vz"]
    pf.write_table(result, "a.fits")
    back = pf.transform_table(pf.read_table("a.fits"), "GCRF")
    # At this height, astropy's geodetic latitude is 0.2 mm off.
    assert_within(back["y_GCRF"], STATES[:, 1], 5e-7)
