"""A column that could change the result is used, or asked about."""

import re
import shlex
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.table import Table
from astropy.time import Time
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import precessframes as pf
from precessframes._input import files

from helpers import assert_within
from tables import apparent, column, table_of

BARNARD = (
    "269.44850252543836,4.739420051112412,2016.0,-801.551,10362.394,546.9759,-110.47"
)
NAMES = "ra,dec,ref_epoch,pmra,pmdec,parallax,radial_velocity"
TONIGHT = "--to JNow --date 2026-12-24T08:00"
TT = Time("2026-12-24T08:00").tt
MOVED = 269.7759177, 4.7679809
SIRIUS, PARANAL = "06:45:08.917,-16:42:58.02", "--site -70.4 -24.6 2635"
SITE = EarthLocation.from_geodetic(-70.4, -24.6, 2635)


def result(out):
    """Return the last two numbers of the last row."""
    cells = [
        x for name, x in table_of(out)[-1].items() if not name.startswith("frame_")
    ]
    return np.array(cells[-2:], float)


def at_rest(ra, dec, parallax=0):
    return np.degrees(apparent(ra, dec, TT, 0, 0, parallax, 0)) % 360


def altitude(date):
    star = SkyCoord(*SIRIUS.split(","), unit="hourangle,deg")
    seen = star.transform_to(AltAz(obstime=Time(date), location=SITE))
    return seen.az.deg, seen.alt.deg


def galactic(ra, dec):
    return np.degrees(erfa.icrs2g(*np.radians([ra, dec])))


def of_1950(ra, dec):
    return galactic(*np.degrees(erfa.fk45z(*np.radians([ra, dec]), 1950)))


def moon(distance):
    """Return the altitude and azimuth at Paranal of an apparent geocentric place."""
    date = Time("2024-01-15T01:00")
    place = SkyCoord(345.68 * u.deg, 9.36 * u.deg, distance, frame="tete", obstime=date)
    seen = place.transform_to(AltAz(obstime=date, location=SITE))
    return seen.az.deg, seen.alt.deg


def look(x):
    pymap3d = pytest.importorskip("pymap3d")
    _, elevation, metres = pymap3d.ecef2aer(x, 0, 0, 45, 10, 0)
    return elevation, metres


STAR = 269.44850252543836, 4.739420051112412
TO_THE_MOON = f"--from JNow --to altaz --date 2024-01-15T01:00 {PARANAL}"
# A table, the options, and for each way out that the question offers, its result.
QUESTIONS = {
    "no epoch": (
        f"{NAMES}\n{BARNARD}".replace("ref_epoch", "year"),
        TONIGHT,
        {
            "--epoch J2016": lambda: MOVED,
            "--columns pmra=": lambda: at_rest(*STAR),
            "--epoch J2000": None,
        },
    ),
    "another epoch": (
        f"{NAMES}\n{BARNARD}",
        f"{TONIGHT} --epoch J2000",
        {"--columns epoch=": None},
    ),
    "motions of one name": (
        f"{NAMES}\n{BARNARD}".replace("pmra,pmdec", "PM,PM"),
        TONIGHT,
        {
            "--columns pmra=4,pmdec=5": lambda: MOVED,
            "--columns pmra=": lambda: at_rest(*STAR),
        },
    ),
    "motions by their unit": (
        f"{NAMES}\n{BARNARD}".replace("pmra,pmdec", "u (mas/yr),w (mas/yr)"),
        TONIGHT,
        {
            "--columns pmra=4,pmdec=5": lambda: MOVED,
            "--columns pmra=": lambda: at_rest(*STAR),
        },
    ),
    "an epoch with no motions": (
        "ra,dec,epoch\n50,20,1950",
        "--to galactic",
        {
            "--columns equinox=epoch": lambda: of_1950(50, 20),
            "--columns equinox=": lambda: galactic(50, 20),
        },
    ),
    "hours": (
        "ra,dec\n3,-40\n18.5,38",
        "--to galactic",
        {
            "--columns ra=ra:hourangle": lambda: galactic(277.5, 38),
            "--columns ra=ra:deg": lambda: galactic(18.5, 38),
        },
    ),
    "two times of day": (
        f"ra,dec,DATE-OBS,UTSTART,UTEND\n{SIRIUS},2024-01-15,03:00:00,04:00:00",
        f"--to altaz {PARANAL}",
        {
            "--columns date=3-4": lambda: altitude("2024-01-15T03:00"),
            "--columns date=DATE-OBS+UTEND": lambda: altitude("2024-01-15T04:00"),
            "--columns date=DATE-OBS": lambda: altitude("2024-01-15"),
        },
    ),
    "a second date": (
        f"ra,dec,date,mjd\n{SIRIUS},2024-02-01T00:00,60324.125",
        f"--to altaz {PARANAL}",
        {
            "--columns date=date": lambda: altitude("2024-02-01"),
            "--columns date=mjd": lambda: altitude("2024-01-15T03:00"),
        },
    ),
    "a distance with no unit": (
        "ra,dec,dist\n50,20,1.5",
        TONIGHT,
        {
            "--columns distance=dist:pc": lambda: at_rest(50, 20, 1 / 1.5),
            "--columns distance=dist:lyr": lambda: at_rest(50, 20, 3.261564 / 1.5),
            "--columns distance=": lambda: at_rest(50, 20),
        },
    ),
    "a range of another name": (
        "ra,dec,r (km)\n345.68,9.36,380000",
        TO_THE_MOON,
        {
            "--columns distance=3": lambda: moon(380000 * u.km),
            "--columns distance=": lambda: moon(1 * u.Mpc),
        },
    ),
    "metres": (
        "x,y,z\n7000000,0,0",
        "--from ITRF --to LookAngles --date 2024-08-01 --site 10 45",
        {
            "--unit m": lambda: look(7e6),
            "--unit km": lambda: np.divide(look(7e9), [1, 1000]),
        },
    ),
    "one motion for every star": (
        f"{NAMES}\n{BARNARD}",
        f"{TONIGHT} --proper-motion 0 0",
        {"--columns pmra=": lambda: at_rest(*STAR, 0.5469759)},
    ),
    "a date against the source's": (
        "date,ra,dec\n2020-01-01,50,20",
        "--from JNow --to JNow --date 2026-12-24T08:00",
        {"--columns date=": lambda: (50, 20)},
    ),
}
WAYS = re.compile(r"(?:write|as in|or) (--(?:columns|epoch|unit) [^\s;]+)")


@pytest.mark.parametrize("name", QUESTIONS)
@settings(
    max_examples=4,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(
    delimiter=st.sampled_from(",;\t|"),
    others=st.integers(0, 30),
    rows=st.integers(1, 3),
)
def test_each_way_out_gives_the_number_that_it_promises(
    transform, name, delimiter, others, rows
):
    text, options, expected = QUESTIONS[name]
    header, *lines = text.splitlines()
    header += "".join(f",flux{i}" for i in range(others))
    text = "\n".join([header, *[line + ",1" * others for line in lines] * rows])
    status, out, err = transform(text.replace(",", delimiter), options)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    ways = [" ".join(shlex.split(way.rstrip(","))) for way in WAYS.findall(err)]
    assert set(ways) == set(expected)
    for way in ways:
        status, out, err = transform(None, f"{options} {way}")
        assert status == 0, err
        if expected[way]:
            np.testing.assert_allclose(result(out), expected[way](), 1e-8, 2e-5)


def test_look_angles_with_a_range_are_a_state(transform):
    pymap3d = pytest.importorskip("pymap3d")
    options = "--from LookAngles --to ITRF --site 10 45 0"
    out = transform("date,az,el,range (km)\n2024-08-01,120,30,800", options)[1]
    expected = np.divide(pymap3d.aer2ecef(120, 30, 8e5, 45, 10, 0), 1000)
    assert_within(column(out, "x_ITRF", "y_ITRF", "z_ITRF")[:, 0], expected, 1e-6)


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("DATE-OBS,UTSTART,EXPTIME,LST", "2024-01-15,03:00:00,00:10:00,05:00:00"),
        ("DATE,MJD-OBS", "2024-03-01T10:00:00,60324.125"),
        ("DATE,DATE-OBS,UT", "2024-03-01T10:00:00,2024-01-15,03:00"),
        ("date,mjd,release_date", "2024-01-15T03:00,60324.125,2025-01-01"),
    ],
)
def test_the_date_is_that_of_the_observation(transform, names, cells):
    out = transform(f"ra,dec,{names}\n{SIRIUS},{cells}", f"--to altaz {PARANAL}")[1]
    assert_within(result(out), altitude("2024-01-15T03:00"), 1e-6)


@pytest.mark.parametrize(
    "names",
    [
        NAMES.replace("pmra,pmdec", "pmE,pmN"),
        "ra,dec,ref_epoch,st_pmra,st_pmdec,st_plx,st_radv",
        "TARGET_RA,TARGET_DEC,epoch,pmra,pmdec,parallax,rv",
        "ra_obj,dec_obj,epoch_obj,pmra_obj,pmdec_obj,plx_obj,rv_obj",
        "RA (J2016),Dec (J2016),year,pmra,pmdec,parallax,rv",
    ],
)
def test_ordinary_names_are_found_by_rule(transform, names):
    assert_within(result(transform(f"{names}\n{BARNARD}", TONIGHT)[1]), MOVED, 1e-7)


def test_errors_are_no_position_and_two_pairs_are_a_question(transform):
    assert transform("ra_err,dec_err,e_ra,e_dec\n50,20,50,20", "--to galactic")[0] == 2
    err = transform("ra_obj,dec_obj,tel_ra,tel_dec\n50,20,60,30", "--to galactic")[2]
    for way, place in zip(WAYS.findall(err), [(50, 20), (60, 30)], strict=True):
        assert_within(
            result(transform(None, f"--to galactic {way}")[1]), galactic(*place), 1e-5
        )


def test_gaias_catalogue_raises_no_question(transform):
    more = [
        "ra_error",
        "pmra_error",
        "pm",
        "pmra_pmdec_corr",
        "distance_gspphot",
        "l",
        "b",
    ]
    more += ["dist", "ecl_lon", "ecl_lat", "parallax_over_error", "rv_time_duration"]
    more += [f"phot_{i}" for i in range(180)]
    text = f"{NAMES},{','.join(more)}\n{BARNARD}{',1' * len(more)}"
    assert_within(result(transform(text, TONIGHT)[1]), MOVED, 1e-7)


@pytest.mark.parametrize("names", ["PM,PM", "mu_max,mu_threshold"])
def test_nothing_is_asked_of_motions_without_a_date(transform, names):
    assert transform(f"ra,dec,{names},dist\n50,20,1,2,3", "--to galactic")[0] == 0
    assert (transform(f"ra,dec,{names}\n50,20,1,2", TONIGHT)[0] == 0) == ("mu" in names)


def test_a_stars_distance_with_its_unit_is_used(transform):
    out = transform("ra,dec,Distance (ly)\n50,20,4.2", TONIGHT)[1]
    assert_within(result(out), at_rest(50, 20, 1 / (4.2 * u.lyr).to_value(u.pc)), 1e-8)


@pytest.mark.parametrize(
    ("header", "early", "late", "options"),
    [
        ("ra,dec,epoch", "50,20,2000", "50,20,1950", "--to galactic"),
        (NAMES, BARNARD, BARNARD.replace("2016.0", "2000"), f"{TONIGHT} --epoch J2016"),
        (
            "x,y,z",
            "7000,0,0",
            "7000000,0,0",
            "--from ITRF --to geodetic --date 2024-08-01",
        ),
        ("ra,dec", "5,20", "5,-60", "--to galactic"),
    ],
)
def test_later_chunks_are_checked_too(
    transform, monkeypatch, header, early, late, options
):
    monkeypatch.setattr(files, "_LINES_PER_BLOCK", 1000)
    text = f"{header}\n" + f"{early}\n" * 40_000
    assert transform(text, f"{options} --output a.csv")[0] == 0
    assert (
        transform(text + late, f"{options} --output b.csv")[0],
        Path("b.csv").exists(),
    ) == (2, False)


def test_a_comma_may_mark_thousands(transform):
    options = "--from GCRF --to GCRF --date 2024-08-01"
    err = transform('x,y,z\n"7,000",0,0', options)[2]
    for number, expected in zip(
        re.search(r"as (\S+) or (\S+)", err).groups(), (7000, 7), strict=True
    ):
        assert (
            column(transform(f"x,y,z\n{number},0,0", options)[1], "x_GCRF") == expected
        )
    assert column(transform("x;y;z\n7,000;0,500;0", options)[1], "x_GCRF") == 7


def test_minutes_in_columns_of_their_own_with_north_and_south(transform):
    out = transform(
        "Nr,RA Hr,RA Min,Dec Deg,Dec Min\n1,0,13,n72,32\n2,0,14.9,s0,11", "--to icrs"
    )[1]
    assert_within(
        column(out, "ra_icrs", "dec_icrs"),
        [[3.25, 3.725], [72 + 32 / 60, -11 / 60]],
        1e-11,
    )


def test_a_footprints_least_angles_are_no_minutes(transform):
    out = transform("ra_deg,dec_deg,dec_min,dec_max\n50,20.5,19,21", "--to icrs")[1]
    assert_within(result(out), [50, 20.5], 1e-11)


def described(*columns):
    rule = "-" * 80
    lines = [
        "Byte-per-byte Description of file: in",
        rule,
        "   Bytes Format Units Label Explanations",
        rule,
    ]
    return "\n".join([*lines, *columns, rule, ""])


def test_a_readme_with_places_for_two_equinoxes(transform):
    Path("ReadMe").write_text(
        described(
            "   1-  2  I2     h      RAh       Right Ascension 1875 (hours)",
            "   4-  5  I2     min    RAm       Right Ascension 1875 (minutes)",
            "   7-  8  I2     deg    DEd       Declination 1875 (degrees)",
            "  10- 11  I2     h      RA2000h   Right Ascension 2000 (hours)",
            "  13- 14  I2     min    RA2000m   Right Ascension 2000 (minutes)",
            "      16  A1     ---    DE2000-   Declination 2000 (sign)",
            "  17- 18  I2     deg    DE2000d   Declination 2000 (degrees)",
            "  20- 21  I2     arcmin DE2000m   Declination 2000 (minutes)",
        )
    )
    out = transform(" 3 25 30  3 33 - 0  9\n", "--readme ReadMe --to icrs")[1]
    assert_within(result(out), [53.25, -0.15], 1e-11)
    out = transform(None, "--readme ReadMe --from B1875 --to B1875")[1]
    assert_within(result(out), [51.25, 30], 1e-8)


def test_j2016_in_a_description_is_gaias_epoch():
    table = Table.read([NAMES.replace("ref_epoch", "year"), BARNARD], format="csv")
    table["ra"].description = "Right Ascension in decimal degrees (J2016)"
    table["dec"].description = "Declination in decimal degrees (J2016)"
    found = pf.transform_table(table, "JNow", obstime="2026-12-24T08:00")
    assert_within([found["ra_JNow"][0], found["dec_JNow"][0]], MOVED, 1e-7)


def test_titles_above_a_table_with_bars_at_both_ends(transform):
    text = (
        "Results from a catalogue: H II Regions\nCoordinate system: Equatorial\n"
        "|name|ra        |dec      |form|\n|S  4|17 19 48.5|-39 20 20|   5|\n"
    )
    assert_within(
        result(transform(text, "--to icrs")[1]), [259.9520833, -39.3388889], 1e-7
    )
