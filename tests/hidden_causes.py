"""Results of other programs with hidden conventions, to test identify's printed lines.

Nothing here calls the package. A case knows its cause in the words of an answer.
"""

from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
import spiceypy
from astropy import coordinates
from astropy.coordinates import SkyCoord
from astropy.time import Time
from astropy.utils import iers
from skyfield import api, framelib, sgp4lib

from helpers import SITE, de421, define_spice_frame, jd

BIAS = erfa.bp06(erfa.DJ00, 0)[0]
SCALES = [f"the date taken as {x}" for x in ("TT", "TAI", "GPS")]
AS_UT1, UT1_IS_UTC = "the date taken as UT1", "UT1 = UTC"
NO_POLAR_MOTION, OBSERVED_POLE = "no polar motion", "the observed pole"
NOT_MOVED, EQUINOX, AXES, SCALE = "the star not moved", "equinox", "axes", "scale"
HOURS, SOUTH = "the first angle in hours", "azimuth from the south"
METRES = "the result in metres"


@dataclass(frozen=True)
class Given:
    """What a program takes: a vector on the axes of the ICRS, and its circumstances."""

    vector: np.ndarray
    is_state: bool
    time: Time
    equinox: Time
    departures: tuple

    @property
    def ut1_utc(self):
        table = iers.earth_orientation_table.get()
        return table.ut1_utc(self.time.utc).value * (UT1_IS_UTC not in self.departures)

    @property
    def ut1(self):
        return erfa.utcut1(*jd(self.time.utc), self.ut1_utc)

    @property
    def pole(self):
        angles = iers.earth_orientation_table.get().pm_xy(self.time.utc)
        is_applied = NO_POLAR_MOTION not in self.departures
        return [x.to_value(u.rad) * is_applied for x in angles]


def by_matrix(function, given):
    return function(*jd(given.equinox.tt)) @ given.vector


def long_term(*date):
    return erfa.ltpb(erfa.epj(*date))


def erfa_intermediate(given):
    tt = jd(given.time.tt)
    x, y, _ = erfa.xys06a(*tt)
    if OBSERVED_POLE in given.departures:
        dx, dy = iers.earth_orientation_table.get().dcip_xy(given.time.utc)
        x, y = x + dx.to_value(u.rad), y + dy.to_value(u.rad)
    return erfa.c2ixys(x, y, erfa.s06(*tt, x, y)) @ given.vector


def erfa_fixed(given):
    wobble = erfa.pom00(*given.pole, erfa.sp00(*jd(given.time.tt)))
    return (
        wobble @ erfa.rz(erfa.era00(*given.ut1), np.eye(3)) @ erfa_intermediate(given)
    )


def erfa_fixed_1976(given):
    tt = jd(given.time.tt)
    gast = erfa.gmst82(*given.ut1) + erfa.eqeq94(*tt)
    return erfa.c2teqx(erfa.pnm80(*tt), gast, erfa.pom00(*given.pole, 0)) @ given.vector


def erfa_apparent(given):
    ra, dec, origins = erfa.atci13(
        *erfa.c2s(given.vector), 0, 0, 0, 0, *jd(given.time.tt)
    )
    return erfa.s2c(ra - origins, dec)


def erfa_observed(is_horizontal, given):
    site = (SITE.lon.rad, SITE.lat.rad, SITE.height.value)
    star, no_air = (*erfa.c2s(given.vector), 0, 0, 0, 0), (0, 0, 0, 1)
    az, zenith, ha, dec, *_ = erfa.atco13(
        *star, *jd(given.time.utc), given.ut1_utc, *site, *given.pole, *no_air
    )
    return erfa.s2c(az, np.pi / 2 - zenith) if is_horizontal else erfa.s2c(ha, dec)


def by_spice(family, given):
    define_spice_frame(family)
    seconds = (given.equinox.tt - Time("2000-01-01T12:00", scale="tt")).sec
    return spiceypy.pxform("J2000", "OF_DATE", seconds) @ given.vector


def skyfield_time(given):
    tt = jd(given.time.tt)
    delta_t = np.subtract(tt, given.ut1).sum() * 86400
    return api.load.timescale(delta_t=delta_t).tt_jd(*tt)


def by_skyfield(frame, given):
    return frame.rotation_at(skyfield_time(given)) @ given.vector


@cache
def skyfield_earth():
    return api.load_file(de421())["earth"]


def skyfield_apparent(frame, given):
    ra, dec = np.degrees(erfa.c2s(given.vector))
    star = api.Star(ra_hours=ra % 360 / 15, dec_degrees=dec)
    seen = skyfield_earth().at(skyfield_time(given)).observe(star).apparent()
    return seen.frame_xyz(frame).au


def by_astropy(cls, given):
    data = coordinates.CartesianRepresentation(given.vector * u.km)
    time = given.time.utc.copy()
    time.delta_ut1_utc = given.ut1_utc
    source = coordinates.GCRS(data, obstime=time)
    if not given.is_state:
        source = coordinates.ICRS(
            data.represent_as(coordinates.UnitSphericalRepresentation)
        )
    attributes = {"obstime": time, "equinox": given.equinox}
    if cls in (coordinates.AltAz, coordinates.HADec):
        attributes["location"] = SITE
    if cls is coordinates.FK4:
        attributes = {}
    frame = cls(**{k: x for k, x in attributes.items() if k in cls.frame_attributes})
    return source.transform_to(frame).cartesian.xyz.value


class Recipe(NamedTuple):
    program: str
    # The frame of a direction's result, and of a state's. None if it takes none.
    frames: tuple
    model: str | None
    function: object
    may_have: tuple = ()


MEAN = ("MeanOfDate", "GeocentricMeanOfDate")
TRUE = ("TrueOfDate", "GeocentricTrueOfDate")
ECLIPTIC = ("MeanEclipticOfDate", "GeocentricMeanEclipticOfDate")
APPARENT, FIXED = ("GeocentricTrueOfDate", None), (None, "EarthFixed")
TRUE_ECLIPTIC = "GeocentricTrueEclipticOfDate"
ROTATING = (UT1_IS_UTC, NO_POLAR_MOTION)
RECIPES = [
    *(
        Recipe("ERFA", frames, model, partial(by_matrix, function), (EQUINOX,))
        for frames, model, function in (
            (MEAN, "IAU2006", erfa.pmat06),
            (MEAN, "IAU2000A", erfa.pmat00),
            (MEAN, "IAU1976", erfa.pmat76),
            (MEAN, "Vondrak2011", long_term),
            (TRUE, "IAU2006", erfa.pnm06a),
            (TRUE, "IAU2000B", erfa.pnm00b),
            (TRUE, "IAU1976", erfa.pnm80),
            (ECLIPTIC, "IAU2006", erfa.ecm06),
        )
    ),
    Recipe(
        "ERFA",
        (None, "CelestialIntermediate"),
        "IAU2006",
        erfa_intermediate,
        (OBSERVED_POLE,),
    ),
    Recipe("ERFA", FIXED, "IAU2006", erfa_fixed, (*ROTATING, OBSERVED_POLE)),
    Recipe("ERFA", FIXED, "IAU1976", erfa_fixed_1976, ROTATING),
    Recipe("ERFA", APPARENT, "IAU2006", erfa_apparent),
    Recipe(
        "ERFA",
        ("LocalHorizontal", None),
        "IAU2006",
        partial(erfa_observed, True),
        (*ROTATING, SOUTH),
    ),
    Recipe(
        "ERFA",
        ("LocalEquatorial", None),
        "IAU2006",
        partial(erfa_observed, False),
        ROTATING,
    ),
    *(
        Recipe("SPICE", frames, "IAU1976", partial(by_spice, family), (EQUINOX,))
        for frames, family in (
            (MEAN, "MEAN_EQUATOR"),
            (TRUE, "TRUE_EQUATOR"),
            (ECLIPTIC, "MEAN_ECLIPTIC"),
        )
    ),
    *(
        Recipe("Skyfield", frames, "IAU2006", partial(function, frame), more)
        for frames, function, frame, more in (
            (TRUE, by_skyfield, framelib.true_equator_and_equinox_of_date, ()),
            ((None, TRUE_ECLIPTIC), by_skyfield, framelib.ecliptic_frame, ()),
            ((None, "TrueEquatorMeanEquinox"), by_skyfield, sgp4lib.TEME, ()),
            ((None, "PseudoEarthFixed"), by_skyfield, framelib.tirs, (UT1_IS_UTC,)),
            (
                APPARENT,
                skyfield_apparent,
                framelib.true_equator_and_equinox_of_date,
                (),
            ),
            ((TRUE_ECLIPTIC, None), skyfield_apparent, framelib.ecliptic_frame, ()),
        )
    ),
    *(
        Recipe("astropy", frames, model, partial(by_astropy, cls), more)
        for frames, model, cls, more in (
            (("GeocentricTrueOfDate",) * 2, "IAU2006", coordinates.TETE, ()),
            (
                ("GeocentricMeanOfDate",) * 2,
                "IAU2006",
                coordinates.PrecessedGeocentric,
                (EQUINOX,),
            ),
            (("CelestialIntermediate",) * 2, "IAU2006", coordinates.CIRS, ()),
            (FIXED, "IAU2006", coordinates.ITRS, (UT1_IS_UTC,)),
            (
                ("LocalHorizontal", None),
                "IAU2006",
                coordinates.AltAz,
                (UT1_IS_UTC, SOUTH),
            ),
            (("LocalEquatorial", None), "IAU2006", coordinates.HADec, (UT1_IS_UTC,)),
            (("FK4", None), None, coordinates.FK4, ()),
            (("Galactic", None), None, coordinates.Galactic, ()),
        )
    ),
]


class Case(NamedTuple):
    program: str
    source: SkyCoord
    dates: Time
    # The other program's result, and its digits.
    vectors: np.ndarray
    digits: int
    frame: str
    model: str | None
    departures: tuple

    def got(self, rotation=(0, 0, 0)):
        """Return the result as the program would print it, after any rotation."""
        vectors = self.vectors @ erfa.rv2m(rotation).T
        if self.source.frame.name == "gcrs":
            rows = vectors * (1000 if METRES in self.departures else 1)
        else:
            lon, lat = np.degrees(erfa.c2s(vectors))
            lon = (lon + 180 * (SOUTH in self.departures)) % 360
            rows = np.transpose([lon / (15 if HOURS in self.departures else 1), lat])
        return [" ".join(f"{x:#.{self.digits}g}" for x in row) for row in rows]

    def is_described_by(self, words):
        """Return whether these are the words for the true cause."""
        what, _, conventions = words.partition(", with ")
        if what != self.frame + (f" under {self.model}" if self.model else ""):
            return False
        return set(filter(None, conventions.split(" and "))) == set(self.departures)


def _departures(random, recipe, is_state, is_moving, year):
    frame = recipe.frames[is_state]
    kinds = [AXES, *recipe.may_have, *[METRES] * is_state, *[NOT_MOVED] * is_moving]
    if not (
        is_state or "Ecliptic" in frame or frame in ("Galactic", "LocalHorizontal")
    ):
        kinds.append(HOURS)
    if recipe.model is not None:
        kinds.append(SCALE)
    chosen = random.permutation(kinds)[: random.integers(3)].tolist()
    # With a fixed equinox, the date may count for nothing.
    if EQUINOX in chosen and SCALE in chosen:
        chosen.remove(SCALE)
    has_ut1 = UT1_IS_UTC in recipe.may_have and UT1_IS_UTC not in chosen
    equinoxes = ["J2000", "B1950", f"J{year}", f"B{year}", f"J{year}.5"]
    other_axes = "EME2000" if is_state else "the mean frame of J2000"
    words = {
        AXES: f"the source taken as {other_axes}",
        SCALE: random.choice(SCALES + [AS_UT1] * has_ut1),
        EQUINOX: f"the equinox {random.choice(equinoxes)}",
    }
    return tuple(str(words.get(x, x)) for x in chosen)


def _result(recipe, given, motion):
    """Return what a program gives for one point, with its departures."""
    vector, time, equinox = given.vector, given.time, None
    for words in given.departures:
        if words.startswith("the date taken as"):
            scale = words.split()[-1].lower()
            time = Time(time.isot, scale=scale.replace("gps", "tai"))
            time += 19 * u.s * (scale == "gps")
        elif words.startswith("the equinox"):
            equinox = Time(words.split()[-1], scale="tt")
    if motion is not None and NOT_MOVED not in given.departures:
        ra, dec = erfa.c2s(vector)
        rates, years = motion / [np.cos(dec), 1], time.tt.jyear - 2000
        vector = erfa.pmpx(ra, dec, *rates, 0, 0, years, [0, 0, 0])
    if any(x.startswith("the source") for x in given.departures):
        vector = BIAS.T @ vector
    equinox = time if equinox is None else equinox
    return recipe.function(replace(given, vector=vector, time=time, equinox=equinox))


def case(seed):
    """Return one point, or in one case of four three points, in 1995 to 2024."""
    random = np.random.default_rng(seed)
    program = ("ERFA", "SPICE", "Skyfield", "astropy")[seed % 4]
    recipes = [x for x in RECIPES if x.program == program]
    recipe = recipes[random.integers(len(recipes))]
    is_state = bool(random.choice([i for i in (0, 1) if recipe.frames[i]]))
    is_moving = not is_state and recipe.frames[0] != "FK4" and random.random() < 0.3
    count, year = random.choice([1, 1, 1, 3]), random.integers(1995, 2025)
    seconds = (
        random.integers(86400, 170 * 86400, count) + random.choice([0, 185]) * 86400
    )
    dates = Time(np.datetime64(f"{year}-01-01", "s") + seconds.astype("timedelta64[s]"))
    dates.format = "isot"
    departures = _departures(random, recipe, is_state, is_moving, year)
    vectors = erfa.pn(random.normal(size=(count, 3)))[1]
    motions = random.normal(size=(count, 2)) * 300 * erfa.DMAS2R
    if is_state:
        vectors *= random.uniform(6700, 42200, (count, 1))
        data = coordinates.CartesianRepresentation(vectors.T * u.km)
        source = SkyCoord(coordinates.GCRS(data, obstime=dates))
    else:
        rates = dict(
            zip(("pm_ra_cosdec", "pm_dec"), motions.T * u.rad / u.yr, strict=True)
        )
        more = rates | {"obstime": "J2000"} if is_moving else {}
        source = SkyCoord(*erfa.c2s(vectors), unit="rad", **more)
    results = [
        _result(recipe, Given(x, is_state, t, t, departures), m if is_moving else None)
        for x, t, m in zip(vectors, dates, motions, strict=True)
    ]
    digits, frame = random.integers(6, 16), recipe.frames[is_state]
    return Case(
        program,
        source,
        dates,
        np.array(results),
        digits,
        frame,
        recipe.model,
        departures,
    )
