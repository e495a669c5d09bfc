"""The sizes on the page of common mistakes, by ERFA and astropy."""

import re

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK4, ICRS, SkyCoord, get_body, get_sun
from astropy.time import Time
from astropy.utils import iers

from helpers import TESTS, jd, stars, years

PAGE = (TESTS.parent / "docs" / "mistakes.rst").read_text(encoding="utf-8")
UNITS = {"′": u.arcmin, "″": u.arcsec, " :term:`mas`": u.mas, " km": u.km, " m": u.m}
ORBIT = 7000 * u.km
IN_2024, IN_2026 = years(2024, 2025, 50), years(2026, 2027, 50)


def angle(first, second=None):
    between = first if second is None else first @ erfa.tr(second)
    return np.linalg.norm(erfa.rm2v(between), axis=-1).max() * u.rad


def fk4():
    sky = stars(2000)
    return SkyCoord(FK4(sky.data)).transform_to(ICRS()).separation(sky).max()


def barnards_star():
    return np.hypot(-801.551, 10362.394) * (2027 - 2016) * u.mas


def aberration():
    return erfa.pm(erfa.epv00(*jd(IN_2026))[1]["v"]).max() / erfa.DC * u.rad


def the_sun():
    date = Time("1928-07-07T09:44:39.608", scale="tdb")
    return get_body("sun", date).separation(get_sun(date))


def polar_motion():
    angles = iers.earth_orientation_table.get().pm_xy(IN_2024)
    return np.hypot(*angles).max().to_value(u.rad) * ORBIT


def teme():
    turned = erfa.rz(erfa.eqeq94(*jd(IN_2024)), erfa.pnm80(*jd(IN_2024)))
    return angle(turned).value * ORBIT


SIZES = {
    "A B1950 position": fk4,
    "A J2000 position": lambda: angle(erfa.pnm06a(*jd(IN_2026))) + aberration(),
    "A proper motion": barnards_star,
    "``TrueOfDate`` is taken": aberration,
    "The mean equinox": lambda: angle(erfa.num06a(*jd(years(1900, 2100, 8000)))),
    "The Sun is": the_sun,
    "Data made under": lambda: angle(
        *(f(*jd(Time("J2026"))) for f in (erfa.pnm80, erfa.pnm06a))
    ),
    "The :term:`TEME`": teme,
    ":term:`GPS` time": lambda: 18 * 7.292115e-5 * ORBIT,
    "The Earth-fixed frame": polar_motion,
    ":term:`EME2000` is": lambda: angle(erfa.bp06(erfa.DJ00, 0)[0]).value * ORBIT,
}


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")
@pytest.mark.filterwarnings(
    "ignore::astropy.coordinates.NonRotationTransformationWarning"
)
@pytest.mark.parametrize("mistake", SIZES)
def test_the_size_is_as_stated(mistake):
    pattern = rf"\* - {re.escape(mistake)}.*\n +- \D*([\d.]+)({'|'.join(UNITS)})"
    stated, unit = re.search(pattern, PAGE).groups()
    size = SIZES[mistake]().to_value(UNITS[unit])
    assert f"{size:.{len(stated.partition('.')[2])}f}" == stated


def test_the_fastest_spin_of_true_axes():
    dates = years(1900, 2100, 20_000)
    now, later = (erfa.pnm06a(dates.jd1, dates.jd2 + x) for x in (0, 0.01))
    rate = angle(now, later).to_value(u.arcsec) * 36525
    page = (TESTS.parent / "docs" / "velocities.rst").read_text(encoding="utf-8")
    assert f"up to {round(rate, -1):.0f}″ a year on true" in page
