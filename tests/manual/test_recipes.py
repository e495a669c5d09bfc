"""The manual's recipes, against values that do not come from this package."""

import doctest
import json

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import get_sun
from astropy.time import Time

import precessframes as pf

from helpers import TESTS, assert_within, jd, run_python, xyz
from shell_examples import blocks

DOCS = TESTS.parent / "docs"


def names_after(page, last):
    """Run a page's examples as far as the first that has some text."""
    names = {}
    for example in doctest.DocTestParser().get_examples(
        (DOCS / page).read_text("utf-8")
    ):
        exec(example.source, names)
        if last in example.source:
            return names
    raise LookupError(last)


def test_the_refracted_place():
    names = names_after("recipes.rst", "refracted =")
    date, site = Time("2022-01-22T15:00"), names["roof"]
    *_, dec, ra, origins = erfa.atco13(
        *np.radians([150, 12]),
        0,
        0,
        0,
        0,
        *jd(date),
        date.delta_ut1_utc,
        site.lon.rad,
        site.lat.rad,
        914,
        0,
        0,
        913,
        27,
        0,
        0.55,
    )
    found = names["refracted"]
    # ERFA is given no polar motion, which then changes only the refraction.
    assert_within([found.ra.deg, found.dec.deg], np.degrees([ra - origins, dec]), 1e-5)
    assert_within([found.ra.deg, found.dec.deg], [150.191924, 11.915316], 1e-6)
    again = names["seen"].transform_to(found.frame.replicate_without_data())
    assert again.separation(found).arcsec == pytest.approx(379, abs=0.5)


def test_the_suns_longitude():
    names = names_after("recipes.rst", "sun = get_sun(solstice)")
    tt = jd(names["solstice"].tt)
    from_sun, from_barycentre = erfa.epv00(*tt)
    distance, direction = erfa.pn(-from_sun["p"])
    speed = from_barycentre["v"] / erfa.DC
    seen = erfa.ab(direction, speed, distance, np.sqrt(1 - speed @ speed))
    expected = erfa.c2s(erfa.ecm06(*tt) @ seen)[0] + erfa.nut06a(*tt)[0]
    found = names["sun"].transform_to(pf.GeocentricTrueEclipticOfDate())
    assert_within(found.lon.rad, expected, erfa.DMAS2R)


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")
def test_the_sun_at_a_solar_term_of_1928():
    sun = get_sun(Time("1928-07-07T09:44:39.608", scale="tdb"))
    assert_within(
        sun.transform_to(pf.GeocentricTrueEclipticOfDate()).lon.deg, 105, 5e-6
    )


def test_gse_and_gsm():
    for name in ("sunpy", "sgp4", "scipy"):
        pytest.importorskip(name)
    names = names_after("satellites.rst", "gsm =")
    gse, gsm = (xyz(names[x], u.R_earth) for x in ("gse", "gsm"))
    date = names["date"]
    inertial = erfa.c2t06a(*jd(date.tt), *jd(date.ut1), 0, 0).T @ xyz(names["geo"])
    to_sun = erfa.pn(-erfa.epv00(*jd(date.tt))[0]["p"])[1]
    north = erfa.ecm06(*jd(date.tt))[2]
    expected = np.array([to_sun, np.cross(north, to_sun), north]) @ inertial
    assert erfa.sepp(gse, expected) < 21 * erfa.DAS2R
    # Fränz and Harper (2002), Table 8, whose Sun and dipole are approximate.
    assert erfa.sepp(gsm, [4.037847, 6.007192, 1.268165]) < np.radians(0.1)


def test_a_site_by_name(tmp_path):
    site = {"longitude": -70.4, "latitude": -24.6, "elevation": 2635, "name": "Paranal"}
    units = {
        "longitude_unit": "degree",
        "latitude_unit": "degree",
        "elevation_unit": "meter",
    }
    (tmp_path / "coordinates").mkdir()
    sites = {"paranal": site | units | {"aliases": [], "source": "a test"}}
    (tmp_path / "coordinates" / "sites.json").write_text(json.dumps(sites))
    (recipe,) = blocks(DOCS / "sites.rst", "python")
    # A folder stands in for astropy's server.
    code = f"""
import os
os.environ["XDG_CACHE_HOME"] = {str(tmp_path)!r}
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.utils.data import conf
import precessframes as pf
conf.dataurl = conf.dataurl_mirror = {tmp_path.as_uri() + "/"!r}
sirius, night = SkyCoord(101.3, -16.7, unit="deg"), "2024-01-15T01:00"
{recipe}
site = EarthLocation.from_geodetic(-70.4, -24.6, 2635)
print((seen.alt - sirius.transform_to(AltAz(obstime=night, location=site)).alt).uas)
"""
    assert abs(float(run_python(code))) < 1
