"""Measures, built on ERFA and not on the package, and sample data for the tests."""

import re
import subprocess
import sys
from importlib import resources
from importlib.metadata import entry_points
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord, UnitSphericalRepresentation
from astropy.table import Table
from astropy.time import Time
from astropy.utils import iers

import precessframes

TESTS = Path(__file__).parent
UAS = (1 * u.uas).to_value(u.rad)
ARCSEC = 1e6 * UAS
J2000 = 2451545.0
SITE = EarthLocation.from_geodetic(-70.4 * u.deg, -24.6 * u.deg, 2635 * u.m)
CORE_MODELS = ("IAU2006", "P03", "IAU1976", "IERS1996")

# Vallado, Seago & Seidelmann, AAS 06-134, under IAU1976. Metres and seconds.
CASE_TIME = Time("2004-04-06T07:51:28.386009")
CASE_UT1_UTC = -0.4399619 * u.s
CASE_POLAR_MOTION = (-0.140682 * u.arcsec, 0.333309 * u.arcsec)
CASE_OFFSETS = {"pole_dpsi": -0.052195 * u.arcsec, "pole_deps": -0.003875 * u.arcsec}
CASE_GCRS = [5102508.9579, 6123011.4007, 6378136.9282]
CASE_MEAN = [5094028.3745, 6127870.8164, 6380248.5164]
CASE_TRUE = [5094516.2030, 6127365.2784, 6380344.5327]
CASE_ITRS = [-1033479.3830, 7901295.2754, 6380356.5958]
CASE_GCRS_VELOCITY = [-4743.220157, 790.536497, 5533.755727]
CASE_MEAN_VELOCITY = [-4746.263052, 786.014045, 5531.790562]


def at(t):
    """Return the TT dates at t Julian centuries from J2000.0."""
    return Time(J2000, np.asarray(t) * 36525.0, format="jd", scale="tt")


def years(first, last, count=401):
    return Time(np.linspace(first, last, count), format="jyear", scale="tt")


def jd(time):
    return time.jd1, time.jd2


def centuries(time):
    return (time.tt.jd1 - J2000 + time.tt.jd2) / 36525


def turn(first, second):
    """Return the largest angle between two stacks of rotations, in µas."""
    assert np.shape(first) == np.shape(second)
    # The norm also notices a matrix that is no rotation.
    return np.linalg.norm(first - second, axis=(-2, -1)).max() / np.sqrt(2) / UAS


def gap(first, second):
    """Return the largest difference between angles (Quantity or radians), in µas."""
    difference = u.Quantity(first, u.rad).value - u.Quantity(second, u.rad).value
    return np.abs(difference - 2 * np.pi * np.rint(difference / 2 / np.pi)).max() / UAS


def xyz(coord, unit=None):
    vectors = coord.data.without_differentials().to_cartesian().get_xyz(xyz_axis=-1)
    return vectors.value if unit is None else vectors.to_value(unit)


def velocity(coord, unit=u.m / u.s):
    return coord.velocity.get_d_xyz(xyz_axis=-1).to_value(unit)


def apart(first, second):
    """Return the largest angle between coordinates or vectors, in µas."""
    vectors = [xyz(x) if hasattr(x, "transform_to") else x for x in (first, second)]
    return erfa.sepp(*vectors).max() / UAS


def rotations(*factors):
    """Multiply (axis, radians) from left to right."""
    matrix = np.eye(3)
    for axis, angle in reversed(factors):
        matrix = (erfa.rx, erfa.ry, erfa.rz)[axis - 1](angle, matrix)
    return matrix


def poly(arcseconds, t):
    return np.polynomial.polynomial.polyval(t, arcseconds) * ARCSEC


def stars(shape=20, **more):
    random = np.random.default_rng(7)
    ra, sin_dec = random.uniform(0, 360, shape), random.uniform(-1, 1, shape)
    return SkyCoord(ra * u.deg, np.arcsin(sin_dec) * u.rad, **more)


def state(frame, position, speed=None):
    """Return a SkyCoord from metres and metres a second."""
    parts = dict(zip("xyz", np.transpose(position) * u.m, strict=True))
    if speed is not None:
        rates = np.transpose(speed) * u.m / u.s
        parts |= dict(zip(("v_x", "v_y", "v_z"), rates, strict=True))
    kinds = {"representation_type": "cartesian", "differential_type": "cartesian"}
    return SkyCoord(frame.realize_frame(type(frame)(**parts, **kinds).data))


def reference(name):
    path = TESTS / "reference" / f"{name}.csv"
    return Table.read(path, format="ascii.csv", comment="#", encoding="utf-8")


def reference_matrices(table):
    names = [f"m{row}{column}" for row in "123" for column in "123"]
    return np.transpose([table[name] for name in names]).reshape(-1, 3, 3)


def run_python(code, *arguments):
    """Run code in a fresh process that stays offline, and return what it prints."""
    offline = (
        "from astropy.utils import iers\n"
        "iers.conf.auto_download = False\n"
        "iers.conf.auto_max_age = None\n"
    )
    command = [sys.executable, "-X", "utf8", "-c", offline + code, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


# Found, not listed, so that a new frame cannot escape the tests that all must pass.
FRAME_CLASSES = [
    cls
    for cls in vars(precessframes.frames).values()
    if isinstance(cls, type) and cls.__module__ == "precessframes.frames"
]


def date_name(cls):
    return "obstime" if "obstime" in cls.frame_attributes else "equinox"


def needs_a_site(cls):
    return "location" in cls.frame_attributes and cls().location is None


def dated(cls, date, **attributes):
    """Return a frame at a date, with those of the attributes that it has."""
    if needs_a_site(cls):
        attributes = {"location": SITE} | attributes
    taken = {k: x for k, x in attributes.items() if k in cls.frame_attributes}
    return cls(**{date_name(cls): date} | taken)


def angles(coord):
    """Return longitude and latitude, whatever the frame calls them."""
    sky = coord.data.without_differentials().represent_as(UnitSphericalRepresentation)
    return sky.lon, sky.lat


def under(table):
    return iers.earth_orientation_table.set(table)


def assert_within(found, expected, tolerance):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def five_point(function, step):
    """Return the derivative at 0 of a function of seconds."""
    a, b, c, d = (function(k * step) for k in (-2, -1, 1, 2))
    return (8 * (c - b) - (d - a)) / (12 * step)


CENTRE = EarthLocation(0, 0, 0, unit="m")
# The ISS in December 2019, and a site that it passed.
TLE = (
    "1 25544U 98067A   19343.69339541  .00001764  00000-0  38792-4 0  9991",
    "2 25544  51.6439 211.2001 0007417  17.6667  85.6398 15.50103472202482",
)


def de421():
    pytest.importorskip("jplephem")
    return str(resources.files(pytest.importorskip("skyfield_data")) / "data/de421.bsp")


def define_spice_frame(family):
    """Define OF_DATE, as one of SPICE's frames of the Earth."""
    spiceypy = pytest.importorskip("spiceypy")
    settings = {
        "NAME": "'OF_DATE'",
        "CLASS": 5,
        "CLASS_ID": 1400001,
        "CENTER": 399,
        "RELATIVE": "'J2000'",
        "DEF_STYLE": "'PARAMETERIZED'",
        "FAMILY": f"'{family}_AND_EQUINOX_OF_DATE'",
        "PREC_MODEL": "'EARTH_IAU_1976'",
        "NUT_MODEL": "'EARTH_IAU_1980'",
        "OBLIQ_MODEL": "'EARTH_IAU_1980'",
        "ROTATION_STATE": "'ROTATING'",
    }
    lines = [f"FRAME_1400001_{k} = {x}" for k, x in settings.items()]
    spiceypy.kclear()
    spiceypy.lmpool(["FRAME_OF_DATE = 1400001", *lines])


def needs_asdf():
    """Skip unless ASDF can find our tags, which it does by an entry point."""
    pytest.importorskip("asdf_astropy")
    if not entry_points(group="asdf.extensions", name="precessframes"):
        pytest.skip("ASDF needs precessframes to be installed: pip install -e .")


def refused(call, *words):
    """Check that a call raises a ValueError with these words."""
    with pytest.raises(ValueError, match=re.escape(words[0])) as caught:
        call()
    for word in words:
        assert word in str(caught.value)
