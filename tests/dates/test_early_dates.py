"""Dates before astropy's default table: the C04 series, and the table of ΔT."""

import io
import pickle
import warnings

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, AltAz, EarthLocation, SkyCoord, get_body
from astropy.table import Table
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf
from precessframes import earth

from helpers import assert_within, gap, jd, needs_asdf, state, turn, under, xyz
from tables import column

GREENWICH = EarthLocation(0 * u.deg, 51.5 * u.deg)
SIRIUS = SkyCoord("06h45m08.917s -16d42m58.02s")


def delta_t(years):
    tt = Time(1721045.0, 365.25 * np.asarray(years), format="jd", scale="tt")
    ut1 = pf.parse_time(tt).ut1
    return (tt.jd1 - ut1.jd1 + (tt.jd2 - ut1.jd2)) * 86400


def test_delta_t_is_skyfields():
    api = pytest.importorskip("skyfield.api")
    years = np.append(np.linspace(-720, 1961.9, 2000), [-1600, -3000, -9000])
    expected = api.load.timescale().tt_jd(1721045 + 365.25 * years).delta_t
    assert_within(delta_t(years), expected, 1e-3)


def test_delta_t_at_some_years_and_where_the_parabola_joins():
    expected = [17965.32, 1650.393, -1.300, 28.932]
    assert_within(delta_t([-567.5, 1000, 1875.38, 1950]), expected, 5e-3)
    assert_within(*delta_t([-720.00001, -719.99999]), 1e-3)


def test_the_years_1962_to_1972_are_erfas_with_c04():
    days = np.random.default_rng(1).uniform(37665, 41700, 300)
    utc, table = Time(days, format="mjd"), iers.IERS_B.open()
    # astropy draws a straight line across a step of UTC.
    utc = utc[
        abs(table.ut1_utc(utc + 1 * u.day) - table.ut1_utc(utc - 1 * u.day))
        < 0.02 * u.s
    ]
    ut1 = erfa.utcut1(*jd(utc), table.ut1_utc(utc).value)
    pole = [x.to_value(u.rad) for x in table.pm_xy(utc)]
    expected = erfa.c2t06a(*jd(utc.tt), *ut1, *pole)
    assert turn(earth.terrestrial_matrix(utc), expected) < 1


def test_a_state_of_1968_by_every_way(run):
    expected = [-2400.511324, 6575.490931, -21.549808]
    found = state(GCRS(obstime="1968-06-01"), [7e6, 0, 0]).earthfixed
    assert_within(xyz(found, u.km), expected, 1e-6)
    table = Table([{"date": "1968-06-01", "x": 7000.0, "y": 0.0, "z": 0.0}])
    row = pf.transform_table(table, "ITRF", frame="GCRF")[0]
    assert_within([row[f"{x}_ITRF"] for x in "xyz"], expected, 1e-6)
    _, out, err = run(
        "transform --state 7000 0 0 --from GCRF --to ITRF --date 1968-06-01"
    )
    assert_within(np.array(out.split()[-4:-1], float), expected, 1e-6)
    assert not err


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ("1875-05-20T21:00", [261.9304, -14.8853]),
        ("1000-01-20T21:00 TT", [157.2814, 19.6039]),
    ],
)
def test_a_star_long_ago(date, expected, run, no_iers_tables):
    seen = SIRIUS.transform_to(pf.LocalHorizontal(obstime=date, location=GREENWICH))
    assert_within([seen.az.deg, seen.alt.deg], expected, 1e-4)
    again = seen.transform_to(pf.GeocentricTrueOfDate()).transform_to(AltAz())
    assert_within([again.az.deg, again.alt.deg], expected, 1e-4)
    _, out, err = run(
        f"transform 06:45:08.917 -16:42:58.02 --to horizontal --site 0 51.5 "
        f"--date '{date}'"
    )
    assert_within([float(x.split()[2]) for x in out.splitlines()[1:]], expected, 1e-4)
    assert not err


@pytest.mark.parametrize(
    "derive",
    [
        lambda x: x,
        lambda x: x + 1 * u.hour - 60 * u.min,
        lambda x: pickle.loads(pickle.dumps(x)),
    ],
)
def test_the_moon_in_the_year_1000_by_every_way(derive, transform):
    text, expected = "1000-01-20T21:00 UT Julian", [169.9027, 65.6803]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*epv00")
        moon = get_body("moon", derive(pf.parse_time(text)))
    seen = moon.transform_to(pf.LocalHorizontal(location=GREENWICH))
    assert_within([seen.az.deg, seen.alt.deg], expected, 1e-4)
    row = pf.transform_table(
        Table({"moon": moon.reshape(1)}), "altaz", location=GREENWICH
    )[0]
    assert_within([row["az_altaz"], row["alt_altaz"]], expected, 1e-4)
    cells = ",".join(map(str, xyz(moon, u.km)))
    _, out, err = transform(
        f"date,x,y,z\n{text},{cells}", "--from GCRF --to horizontal --site 0 51.5"
    )
    assert_within(column(out, "az_horizontal", "alt_horizontal")[:, 0], expected, 1e-4)
    assert "warning" not in err


def test_the_users_table_wins():
    date = pf.parse_time("1000-01-20T21:00 TT")
    with under(earth.fixed_eop(delta_t=1 * u.hour)):
        assert gap(earth.era(date), erfa.era00(date.jd1, date.jd2 - 1 / 24)) < 1
    with under(earth.fixed_eop(ut1_utc=0.5 * u.s)):
        for day in ("1875-01-01", "1961-01-01", "1968-01-01"):
            midnight = sum(erfa.cal2jd(int(day[:4]), 1, 1))
            assert gap(earth.era(day), erfa.era00(midnight, 0.5 / 86400)) < 1


@pytest.mark.parametrize("kind", ["ascii.ecsv", "fits"])
def test_astropy_stores_an_early_date_as_a_plain_one(kind):
    dates = pf.parse_time(["1875-05-20T21:00", "1900-01-01T00:00"])
    places = SIRIUS.transform_to(pf.GeocentricTrueOfDate(obstime=dates))
    table = Table(
        {
            "place": places,
            "other": SIRIUS.transform_to(places[0].frame)[None].take([0, 0]),
        }
    )
    file = io.BytesIO() if kind == "fits" else io.StringIO()
    table.write(file, format=kind)
    file.seek(0)
    found = Table.read(file if kind == "fits" else file.read(), format=kind)
    assert found["place"].obstime.isot.tolist() == dates.isot.tolist()
    assert found["other"].obstime.scale == "ut1"


def test_asdf_stores_an_early_date():
    needs_asdf()
    dates, file = pf.parse_time(["1875-05-20T21:00"]), io.BytesIO()
    Table({"date": dates}).write(file, format="asdf")
    file.seek(0)
    assert Table.read(file, format="asdf")["date"].jd == dates.jd
