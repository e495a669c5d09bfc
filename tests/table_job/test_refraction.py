"""Refraction in the command and in tables, against astropy's AltAz."""

import astropy.units as u
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.table import Table
from astropy.time import Time

import precessframes as pf

SIRIUS = SkyCoord("06h45m08.917s -16d42m58.02s")
PLACE = {
    "obstime": Time("2024-01-15T01:00"),
    "location": EarthLocation.from_geodetic(-70.4, -24.6, 2635),
}
AIR = {"pressure": 743 * u.hPa, "temperature": 12 * u.deg_C, "obswl": 550 * u.nm}
OPTIONS = (
    "--date 2024-01-15T01:00 --site -70.4 -24.6 2635 "
    "--pressure 743 --temperature 12 --wavelength 550nm"
)


def numbers(run, line):
    status, out, err = run(f"transform {line} {OPTIONS}")
    assert status == 0, err
    return [float(line.split()[-2]) for line in out.splitlines()[1:3]]


def test_the_command_refracts_and_undoes_it(run):
    seen = numbers(run, "06:45:08.917 -16:42:58.02 --to altaz")
    assert seen == pytest.approx([87.387475, 49.212496], abs=1e-6)
    star = numbers(run, "87.387475 49.212496 --from altaz --to ICRS")
    assert star == pytest.approx([SIRIUS.ra.deg, SIRIUS.dec.deg], abs=3e-6)


def test_a_refracted_apparent_place(run):
    seen = SIRIUS.transform_to(AltAz(**PLACE, **AIR))
    airless = SkyCoord(AltAz(seen.az, seen.alt, **PLACE))
    expected = airless.transform_to(pf.GeocentricTrueOfDate(**PLACE))
    place = numbers(run, "06:45:08.917 -16:42:58.02 --to apparent")
    assert place == pytest.approx([expected.ra.deg, expected.dec.deg], abs=1e-6)
    star = numbers(run, f"{place[0]} {place[1]} --from apparent --to ICRS")
    assert star == pytest.approx([SIRIUS.ra.deg, SIRIUS.dec.deg], abs=3e-6)


def test_a_table_is_refracted_and_reads_back():
    air = {**AIR, "relative_humidity": 0.6}
    table = Table({"ra": [SIRIUS.ra.deg] * u.deg, "dec": [SIRIUS.dec.deg] * u.deg})
    result = pf.transform_table(table, "altaz", **PLACE, **air)
    altitude = next(result[x] for x in result.colnames if x.startswith("alt"))
    expected = SIRIUS.transform_to(AltAz(**PLACE, **air))
    assert altitude[0] == pytest.approx(expected.alt.deg, abs=1e-7)
    back = pf.coord_from_table(pf.transform_table(result, "ICRS"))
    assert back.separation(SIRIUS)[0] < 5 * u.mas


def test_a_low_altitude_is_said_to_be_uncertain(run):
    assert "below 5°" in run(f"transform 80 3 --from altaz --to ICRS {OPTIONS}")[2]


def test_air_that_has_no_effect_is_refused(run):
    status, _, err = run("transform 10 20 --to galactic --pressure 743")
    assert status != 0
    assert "--pressure" in err
