"""Real programs, called as their own manuals show, and the mistakes of their users.

Each true answer is from the program's manual or source, and none from our own tables.
"""

import functools
import random
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import GCRS, ITRS, TEME, TETE, AltAz, EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf

FIXED = ("EarthFixed", "PseudoEarthFixed")


class Given(NamedTuple):
    # Two angles in degrees, or a position and a velocity in km and km/s.
    numbers: np.ndarray
    date: Time
    lon: float
    lat: float

    @property
    def site(self):
        return EarthLocation.from_geodetic(self.lon, self.lat, 100)

    @property
    def source(self):
        if len(self.numbers) == 2:
            return SkyCoord(*self.numbers, unit="deg")
        names = ("x", "y", "z", "v_x", "v_y", "v_z")
        parts = [*self.numbers[:3] * u.km, *self.numbers[3:] * u.km / u.s]
        kinds = {"representation_type": "cartesian", "differential_type": "cartesian"}
        return SkyCoord(
            GCRS(**dict(zip(names, parts, strict=True)), **kinds, obstime=self.date)
        )


@functools.cache
def skyfield():
    from skyfield import api
    from skyfield_data import get_skyfield_data_path

    planets = api.load_file(f"{get_skyfield_data_path()}/de421.bsp")
    return api, api.load.timescale(), planets["earth"]


def skyfield_place(kind, given):
    api, scale, earth = skyfield()
    time, site = (
        scale.from_astropy(given.date),
        api.wgs84.latlon(given.lat, given.lon, 100),
    )
    star = api.Star(ra_hours=given.numbers[0] / 15, dec_degrees=given.numbers[1])
    if kind == "altaz":
        alt, az, _ = (earth + site).at(time).observe(star).apparent().altaz()
        return az.degrees, alt.degrees
    place = earth.at(time).observe(star)
    ra, dec, _ = (place.apparent() if kind == "apparent" else place).radec(epoch="date")
    return ra.hours * 15, dec.degrees


def skyfield_state(given):
    from skyfield import framelib, positionlib

    au, time = u.au.to(u.km), skyfield()[1].from_astropy(given.date)
    state = positionlib.Geocentric(
        given.numbers[:3] / au, given.numbers[3:] / au * 86400, time
    )
    position, velocity = state.frame_xyz_and_velocity(framelib.itrs)
    return [*position.km, *velocity.km_per_s]


def pyephem(kind, given):
    import ephem

    star, observer = ephem.FixedBody(), ephem.Observer()
    star._ra, star._dec = np.radians(given.numbers)
    observer.lon, observer.lat, observer.date = (
        str(given.lon),
        str(given.lat),
        given.date.datetime,
    )
    star.compute(observer)
    return np.degrees(
        (star.az, star.alt) if kind == "altaz" else (star.g_ra, star.g_dec)
    )


def astropy_place(kind, given):
    frame = (
        AltAz(obstime=given.date, location=given.site)
        if kind == "altaz"
        else TETE(obstime=given.date)
    )
    place = given.source.transform_to(frame).spherical
    return place.lon.deg, place.lat.deg


def astropy_state(cls, given):
    state = given.source.transform_to(cls(obstime=given.date))
    return state.cartesian.xyz.to_value(u.km)


def spice(name, given):
    import spiceypy

    frame = {
        "mean": "MEAN_EQUATOR_AND_EQUINOX_OF_DATE",
        "true": "TRUE_EQUATOR_AND_EQUINOX_OF_DATE",
    }[name]
    facts = {
        "NAME": "'OURS'",
        "CLASS": 5,
        "CLASS_ID": 1890001,
        "CENTER": 399,
        "RELATIVE": "'J2000'",
    }
    facts |= {
        "DEF_STYLE": "'PARAMETERIZED'",
        "FAMILY": f"'{frame}'",
        "ROTATION_STATE": "'ROTATING'",
    }
    facts |= {"PREC_MODEL": "'EARTH_IAU_1976'", "NUT_MODEL": "'EARTH_IAU_1980'"}
    spiceypy.kclear()
    spiceypy.lmpool(
        [
            "FRAME_OURS = 1890001",
            *(f"FRAME_1890001_{k} = {x}" for k, x in facts.items()),
        ]
    )
    seconds = (given.date.tdb.jd1 - 2451545 + given.date.tdb.jd2) * 86400
    return spiceypy.sxform("J2000", "OURS", seconds) @ given.numbers


def pymap3d_state(given):
    from pymap3d import eci

    return np.ravel(eci.eci2ecef_numpy(*given.numbers[:3], given.date.datetime))


def pymap3d_place(given):
    from pymap3d import vallado

    return vallado.radec2azel(*given.numbers, given.lat, given.lon, given.date.datetime)


def satkit_state(given):
    import satkit

    # It has no Earth-orientation file until one is downloaded, and then takes zeros.
    satkit.frametransform.disable_eop_time_warning()
    return (
        satkit.frametransform.qgcrf2itrf(satkit.time.from_mjd(given.date.mjd))
        * given.numbers[:3]
    )


@functools.cache
def brahe():
    import brahe

    brahe.set_global_eop_provider(
        brahe.FileEOPProvider.from_standard_file(iers.IERS_A_FILE, True, "Hold")
    )
    return brahe


def brahe_state(given):
    epoch = brahe().Epoch(given.date.isot + "Z")
    return brahe().state_gcrf_to_itrf(epoch, given.numbers * 1000) / 1000


partial, HORIZON, TRUE = (
    functools.partial,
    ("LocalHorizontal",),
    ("GeocentricTrueOfDate",),
)
# The program, its call, whether it takes a state, the true frames, and any true cause.
CALLS = (
    ("Skyfield", partial(skyfield_place, "apparent"), False, TRUE, ""),
    ("Skyfield", partial(skyfield_place, "astrometric"), False, ("TrueOfDate",), ""),
    ("Skyfield", partial(skyfield_place, "altaz"), False, HORIZON, ""),
    ("Skyfield", skyfield_state, True, FIXED, ""),
    ("PyEphem", partial(pyephem, "apparent"), False, TRUE, ""),
    ("PyEphem", partial(pyephem, "altaz"), False, HORIZON, "refraction"),
    ("astropy", partial(astropy_place, "apparent"), False, TRUE, ""),
    ("astropy", partial(astropy_place, "altaz"), False, HORIZON, ""),
    ("astropy", partial(astropy_state, ITRS), True, FIXED, ""),
    ("astropy", partial(astropy_state, TEME), True, ("TrueEquatorMeanEquinox",), ""),
    ("SPICE", partial(spice, "mean"), True, ("GeocentricMeanOfDate",), ""),
    ("SPICE", partial(spice, "true"), True, TRUE, ""),
    ("pymap3d", pymap3d_state, True, FIXED, "used as of date"),
    ("pymap3d", pymap3d_place, False, HORIZON, "used as of date"),
    ("satkit", satkit_state, True, FIXED, ""),
    ("brahe", brahe_state, True, FIXED, ""),
)
MODULES = (
    "skyfield",
    "skyfield_data",
    "ephem",
    "spiceypy",
    "pymap3d",
    "satkit",
    "brahe",
)
# What identify's words must have, with the change to what the program is given.
MISTAKES = {
    "clock": lambda x, chance: x._replace(
        date=x.date + chance.choice([-8, -5, 1, 2, 5.5]) * u.h
    ),
    "sign of the longitude": lambda x, _: x._replace(lon=-x.lon),
    "geocentric latitude": lambda x, _: x._replace(
        lat=np.degrees(np.arctan2(x.site.z, np.hypot(x.site.x, x.site.y)).value)
    ),
}


class Case(NamedTuple):
    program: str
    given: Given
    got: str
    frames: tuple
    causes: set


def random_given(chance, is_state):
    date = (
        Time(f"{chance.randrange(2005, 2025)}-{chance.randrange(1, 13):02}-15")
        + chance.randrange(86400) * u.s
    )
    lon, lat = (
        round(chance.uniform(-170, 170), 2),
        round(chance.uniform(15, 60), 2) * chance.choice([1, -1]),
    )
    if is_state:
        numbers = [
            chance.randrange(2000, 15000) * chance.choice([1, -1]) for _ in "xyz"
        ]
        return Given(
            np.array([*numbers, *(chance.randrange(-5, 6) for _ in "xyz")], float),
            date,
            lon,
            lat,
        )
    # Stars that are observed are near the meridian, and well above the horizon.
    hour_angle = (
        erfa.era00(date.jd1, date.jd2) * erfa.DR2D + lon + chance.uniform(-30, 30)
    )
    return Given(
        np.round([hour_angle % 360, lat + chance.uniform(-25, 25)], 8), date, lon, lat
    )


def case(seed):
    chance = random.Random(seed)
    program, call, is_state, frames, cause = CALLS[seed % len(CALLS)]
    given = misled = random_given(chance, is_state)
    possible = ["clock"] * (frames in (FIXED, HORIZON)) + [*MISTAKES][1:] * (
        frames == HORIZON
    )
    possible += ["swapped", "radians"] * (not is_state) + ["spin"] * (
        call in (skyfield_state, brahe_state)
    )
    count = min(chance.choice([0, 0, 1, 1, 2]), len(possible), 2 - bool(cause))
    causes = set(chance.sample(possible, count))
    for name in sorted(causes & MISTAKES.keys()):
        misled = MISTAKES[name](misled, chance)
    numbers = np.array(call(misled), float)
    if "spin" in causes:
        numbers[3:] = call(misled._replace(numbers=np.r_[given.numbers[3:], 0, 0, 0]))[
            :3
        ]
    numbers = np.radians(numbers) if "radians" in causes else numbers
    numbers, digits = (
        numbers[::-1] if "swapped" in causes else numbers,
        chance.randint(4, 15),
    )
    got = " ".join(f"{x:#.{digits}g}" for x in numbers)
    return Case(program, given, got, frames, causes | ({cause} - {""}))


def identified(found):
    given = found.given
    return pf.identify(given.source, found.got, given.date, given.site)


def judged(seed):
    """Return the program, whether the first answer is right, and whether it is firm."""
    found = case(seed)
    matches = identified(found)
    best = matches.best
    if best is None:
        return found.program, False, False
    words = best.description
    named = [x for x in best.conventions if x in best.mistakes or "refraction" in x]
    is_right = words.split()[0].rstrip(",") in found.frames and all(
        x in words for x in found.causes
    )
    is_right = is_right and all(any(x in y for x in found.causes) for y in named)
    return found.program, is_right, matches.is_firm


def is_firm_after_a_rotation(seed):
    """Turn a program's result about a random axis, by between 1″ and 100°."""
    chance = random.Random(seed)
    _, call, is_state, _, _ = CALLS[seed % len(CALLS)]
    given = random_given(chance, is_state)
    numbers = np.array(call(given), float)[:3]
    axis = erfa.pn([chance.gauss(0, 1) for _ in "xyz"])[1]
    matrix = erfa.rv2m(axis * erfa.DAS2R * 10 ** chance.uniform(0, 5.56))
    if is_state:
        numbers = matrix @ numbers
    else:
        numbers = np.degrees(erfa.c2s(matrix @ erfa.s2c(*np.radians(numbers))))
        numbers[0] %= 360
    got = " ".join(f"{x:#.{chance.randint(10, 15)}g}" for x in numbers)
    return identified(Case("", given, got, (), set())).is_firm
