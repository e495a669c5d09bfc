"""Near the Earth, every route agrees with plain geometry.

The astrometric frames have no such oracle, since they take out the annual aberration.
"""

from functools import cache

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as ac
from astropy.coordinates import (
    GCRS,
    ICRS,
    ITRS,
    AltAz,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
    get_body,
    get_body_barycentric,
)
from astropy.table import Table
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf
from precessframes import earth

from helpers import (
    ARCSEC,
    apart,
    assert_within,
    gap,
    jd,
    refused,
    rotations,
    run_python,
    stars,
    state,
    under,
    velocity,
    xyz,
)

T = Time("2021-03-04T05:06:07")
UT1_UTC, POLE = -0.17, (0.1 * ARCSEC, 0.3 * ARCSEC)
A, B = EarthLocation(10, 45, 100), EarthLocation(-3, 52, 900)
SITES = {"geocentre": None, "A": A, "B": B}
# In the ITRS, in metres.
SATELLITE = EarthLocation(5, 50, 8e5).get_itrs().cartesian.xyz.value


@pytest.fixture(autouse=True)
def _known_orientation():
    with under(earth.fixed_eop(UT1_UTC * u.s, POLE * u.rad)):
        yield


def axes_from_the_itrs():
    """Return ERFA's matrix to the axes of each frame that need not be at a site."""
    tt, ut1 = jd(T.tt), (T.jd1, T.jd2 + UT1_UTC / 86400)
    gcrs = erfa.c2t06a(*tt, *ut1, *POLE).T
    tirs = erfa.pom00(*POLE, erfa.sp00(*tt)).T
    mean, true = erfa.pmat06(*tt) @ gcrs, erfa.pnm06a(*tt) @ gcrs
    ecliptic = erfa.ecm06(*tt) @ gcrs
    alike = [
        (gcrs, [GCRS]),
        (erfa.bp00(*tt)[0] @ gcrs, [pf.EME2000]),
        (mean, [pf.GeocentricMeanOfDate, ac.PrecessedGeocentric]),
        (true, [pf.GeocentricTrueOfDate, ac.TETE]),
        (erfa.c2i06a(*tt) @ gcrs, [pf.CelestialIntermediate, ac.CIRS]),
        (erfa.rz(-erfa.gmst82(*ut1), tirs), [pf.TrueEquatorMeanEquinox, ac.TEME]),
        (ecliptic, [pf.GeocentricMeanEclipticOfDate, ac.GeocentricMeanEcliptic]),
        (
            erfa.rz(-erfa.nut06a(*tt)[0], ecliptic),
            [pf.GeocentricTrueEclipticOfDate, ac.GeocentricTrueEcliptic],
        ),
        (tirs, [pf.PseudoEarthFixed]),
        (np.eye(3), [pf.EarthFixed, ITRS]),
    ]
    return {cls: matrix for matrix, classes in alike for cls in classes}


def axes_at(site):
    meridian = rotations((3, site.lon.rad))
    horizon = np.diag([-1, 1, 1]) @ erfa.ry(np.pi / 2 - site.lat.rad, meridian)
    local = dict.fromkeys([pf.LocalHorizontal, pf.LookAngles, AltAz], horizon)
    hour_angle = np.diag([1, -1, 1]) @ meridian
    return local | dict.fromkeys([pf.LocalEquatorial, ac.HADec], hour_angle)


def written_out(cls, site):
    """Return a frame with all of its dates and its observer, if it can have that."""
    given = {x: T for x in ("obstime", "equinox") if x in cls.frame_attributes}
    if "location" in cls.frame_attributes:
        return cls(**given, location=site)
    if "obsgeoloc" in cls.frame_attributes:
        vectors = (None, None) if site is None else site.get_gcrs_posvel(T.copy())
        return cls(**given, obsgeoloc=vectors[0], obsgeovel=vectors[1])
    return cls(**given) if site is None else None


@cache
def views():
    """Return the satellite in every frame, by the frame's class and observer."""
    found = {}
    with under(earth.fixed_eop(UT1_UTC * u.s, POLE * u.rad)):
        for observer, site in SITES.items():
            axes, vector = axes_from_the_itrs(), SATELLITE
            if site is not None:
                axes, vector = axes | axes_at(site), vector - xyz(site.get_itrs(), u.m)
            for cls, matrix in axes.items():
                if (frame := written_out(cls, site)) is not None:
                    position = CartesianRepresentation(matrix @ vector * u.m)
                    found[cls, observer] = frame.realize_frame(position)
    return found


def is_ours(cls):
    return cls.__module__ == "precessframes.frames"


def miss(found, expected):
    return np.linalg.norm(xyz(found, u.m) - xyz(expected, u.m))


def name_of(key):
    return f"{key[0].__name__}-{key[1]}"


@pytest.mark.parametrize("start", views(), ids=name_of)
@pytest.mark.parametrize("wrap", [SkyCoord, lambda x: x], ids=["SkyCoord", "frame"])
def test_every_route_agrees_with_geometry(start, wrap):
    source = wrap(views()[start])
    for end, expected in views().items():
        if is_ours(start[0]) or is_ours(end[0]):
            found = source.transform_to(expected.replicate_without_data())
            assert miss(found, expected) < 0.01, name_of(end)


def go_by(coord, *frames):
    for frame in frames:
        coord = coord.transform_to(frame)
    return coord


def look(site):
    return pf.LookAngles(obstime=T, location=site)


@pytest.mark.parametrize("cls", [pf.LocalHorizontal, AltAz])
def test_a_satellite_and_the_moon_each_go_their_own_way(cls):
    site, places = (
        EarthLocation(10, 45),
        np.array([[4.9e6, 1.4e6, 4.5e6], [3e8, 1e8, 2e8]]),
    )
    speeds = [[1e3, 7e3, 0], [0, 1e4, 0]]
    found = state(pf.EarthFixed(obstime=T), places, speeds).transform_to(
        cls(location=site)
    )
    assert_within(
        [found.az.deg[0], found.alt.deg[0], found.distance.km[0]],
        [125.801546, 31.486247, 763.199781],
        1e-6,
    )
    look = state(pf.EarthFixed(obstime=T), places[0], speeds[0]).transform_to(
        pf.LookAngles(location=site)
    )
    assert_within(velocity(found[0]), velocity(look), 1e-8)
    moon = state(ITRS(obstime=T), places[1]).transform_to(AltAz(location=site))
    assert apart(found[1], moon) < 1


def test_the_limit_of_geometry_is_from_the_earths_centre():
    beyond_the_earth = -0.99e8 * xyz(A.get_itrs(), u.m) / 6.37e6
    seen = state(pf.EarthFixed(obstime=T), beyond_the_earth).transform_to(
        AltAz(location=A)
    )
    assert seen.distance > 1e8 * u.m
    assert_within(xyz(seen.earthfixed, u.m), beyond_the_earth, 1e-6)


def test_a_satellite_is_refracted_as_from_look_angles():
    air = AltAz(obstime=T, location=A, pressure=1000 * u.hPa)
    expected = views()[ITRS, "A"].transform_to(air)
    found = views()[pf.EME2000, "geocentre"].transform_to(air)
    assert miss(found, expected) < 0.01
    assert miss(found.transform_to(pf.EarthFixed()), views()[ITRS, "geocentre"]) < 1


@pytest.mark.parametrize(
    "rates",
    [
        {"radial_velocity": 2 * u.km / u.s},
        {"pm_az_cosalt": 0.1 * u.deg / u.s, "pm_alt": 0 * u.deg / u.s},
    ],
)
def test_a_part_of_a_satellites_velocity_is_refused(rates):
    place = {"az": 20 * u.deg, "alt": 30 * u.deg, "distance": 900 * u.km}
    refused(
        lambda: SkyCoord(**place, **rates, frame=look(A)).eme2000,
        "all three",
        "give none",
    )
    whole = {
        "pm_az_cosalt": 0 * u.deg / u.s,
        "pm_alt": 0 * u.deg / u.s,
        "radial_velocity": 2 * u.km / u.s,
    }
    moving = SkyCoord(**place, **whole, frame=look(A)).earthfixed
    assert_within(np.linalg.norm(velocity(moving)), 2000, 1e-8)
    assert miss(SkyCoord(**place, frame=look(A)).earthfixed, moving) < 1e-6


@pytest.mark.parametrize("cls", [ac.TETE, ac.CIRS])
def test_velocities_from_look_angles_to_astropys_frames_at_the_site(cls):
    seen = state(look(A), [3e5, -4e5, 5e5], [7e3, 1e3, -2e3])
    found = seen.transform_to(cls(location=A))
    assert abs(found.radial_velocity - seen.radial_velocity) < 1e-9 * u.m / u.s
    assert_within(velocity(found.transform_to(look(A))), velocity(seen), 1e-9)


@pytest.mark.parametrize("cls", [ac.TETE, ac.GeocentricMeanEcliptic])
def test_an_earlier_observer_does_not_come_between(cls):
    seen = SkyCoord(views()[GCRS, "A"]).transform_to(look(A))
    expected = views()[cls, "geocentre"]
    assert miss(seen.transform_to(expected.replicate_without_data()), expected) < 0.01
    found = seen.gcrs
    assert miss(found, views()[GCRS, "geocentre"]) < 0.01


RADAR = EarthLocation(-104.883, 39.007, 2187)


def radar_measurement():
    """Vallado's example of a site's azimuth, elevation and range."""
    frame = pf.LookAngles(obstime="1995-05-20T03:17:02", location=RADAR)
    return SkyCoord(205.6 * u.deg, 30.7 * u.deg, 604.68 * u.km, frame=frame)


def test_a_radars_measurement_in_teme():
    with under(earth.read_eop(iers.IERS_B_FILE)):
        seen = radar_measurement()
        teme = seen.transform_to(pf.TrueEquatorMeanEquinox())
        back = teme.transform_to(pf.LookAngles(location=RADAR))
    assert_within(xyz(teme, u.km), [-5503.786, 62.279, 3824.255], 1e-3)
    assert miss(back, seen) < 1e-6


def test_a_radars_measurement_in_a_table_and_by_the_command(transform):
    expected, date = [-5503.786, 62.279, 3824.255], "1995-05-20T03:17:02"
    table = Table([{"az": 205.6, "el": 30.7, "distance": 604.68}])
    options = f"--from LookAngles --to TEME --date {date} --site -104.883 39.007 2187"
    with under(earth.read_eop(iers.IERS_B_FILE)):
        row = pf.transform_table(
            table, "TEME", frame="LookAngles", obstime=date, location=RADAR
        )[0]
        _, out, err = transform("az,el,range (km)\n205.6,30.7,604.68", options)
    assert_within([row[f"{x}_TEME"] for x in "xyz"], expected, 1e-3)
    assert_within(np.array(out.split(",")[-3:], float), expected, 1e-3)
    assert "warning" not in err


@pytest.mark.parametrize("cls", [pf.TrueEquatorMeanEquinox, pf.EME2000, ITRS, ac.TETE])
def test_no_site_is_inherited_from_look_angles(cls):
    seen = SkyCoord(views()[pf.LookAngles, "A"])
    assert miss(seen.transform_to(cls()), views()[cls, "geocentre"]) < 0.01
    assert miss(seen.earthfixed.transform_to(cls()), views()[cls, "geocentre"]) < 0.01
    assert miss(seen.transform_to(cls(location=A)), views()[cls, "A"]) < 0.01


@pytest.mark.parametrize(
    ("start", "cls", "observer"),
    [
        (pf.LocalHorizontal, pf.EME2000, "geocentre"),
        (pf.LocalHorizontal, pf.TrueEquatorMeanEquinox, "geocentre"),
        (pf.LocalHorizontal, ac.TETE, "A"),
        (AltAz, pf.GeocentricTrueOfDate, "A"),
        (GCRS, pf.EME2000, "geocentre"),
    ],
)
def test_which_frames_inherit_a_satellites_site(start, cls, observer):
    found = SkyCoord(views()[start, "A"]).transform_to(cls())
    assert miss(found, views()[cls, observer]) < 0.01


def test_look_angles_reach_an_astrometric_frame_by_the_horizon():
    seen, cls = SkyCoord(views()[pf.LookAngles, "A"]), pf.AstrometricMeanOfDate
    geocentric = views()[GCRS, "geocentre"].transform_to(cls(obstime=T))
    assert miss(seen.transform_to(cls(location=None)), geocentric) < 0.01
    found = seen.transform_to(cls(location=A))
    from_site = views()[GCRS, "A"].transform_to(ICRS()).cartesian - (
        get_body_barycentric("earth", T) + A.get_gcrs_posvel(T.copy())[0]
    )
    assert_within(
        xyz(found, u.m), erfa.pmat06(*jd(T.tt)) @ from_site.xyz.si.value, 0.01
    )


@pytest.mark.parametrize("cls", [pf.LookAngles, pf.EarthFixed, pf.EME2000, GCRS])
def test_a_source_near_the_earth_that_changes_its_date(cls):
    above, later = EarthLocation(10, 45, 10_100).get_itrs().data, T + 1 * u.s
    site = {"location": A} if cls is pf.LookAngles else {}
    source, target = pf.EarthFixed(above, obstime=T), cls(obstime=later, **site)
    refused(lambda: source.transform_to(target), "same obstime", ".icrs")
    found = go_by(source, ICRS(), target)
    meant = pf.EarthFixed(above, obstime=later).transform_to(target)
    assert miss(found, meant) > 25_000
    if site:
        assert_within(xyz(meant, u.m), [0, 0, 10_000], 1e-6)
    source.transform_to(cls(obstime=T + 0.1 * u.us, **site))


@pytest.mark.parametrize("theirs", [AltAz, ac.HADec])
@pytest.mark.parametrize(
    "ours", [pf.LocalHorizontal, pf.LocalEquatorial, pf.LookAngles]
)
def test_astropys_site_frame_without_a_date(ours, theirs):
    dated, undated = ours(obstime=T, location=A), theirs(location=A)
    for source, target in ((dated, undated), (undated, dated)):
        found = source.realize_frame(stars().data).transform_to(target)
        assert found.obstime == T
    start = stars().transform_to(AltAz(obstime=T, location=A)).frame
    found = go_by(start, dated, theirs(obstime=T, location=A))
    assert apart(found, stars().transform_to(theirs(obstime=T, location=A))) < 1


@pytest.mark.parametrize(
    "cls",
    [
        pf.AstrometricMeanOfDate,
        pf.HeliocentricMeanEclipticOfDate,
        pf.GeocentricTrueOfDate,
    ],
)
def test_frozen_axes_leave_a_planets_observer_without_a_date(cls):
    mars = SkyCoord(get_body_barycentric("mars", T))
    refused(lambda: mars.transform_to(cls(fixed_equinox="J2000")), "no obstime")
    meant = mars.transform_to(cls(fixed_equinox="J2000", obstime=T))
    origin = "sun" if "Helio" in cls.__name__ else "earth"
    distance = (mars.cartesian - get_body_barycentric(origin, T)).norm()
    assert abs(meant.distance - distance) < 1 * u.m


def test_the_suns_disc_is_no_satellite():
    code = """
import numpy as np, astropy.units as u
from astropy.coordinates import EarthLocation, SkyCoord
from sunpy.coordinates import Helioprojective
import precessframes as pf
x, y = np.mgrid[-680:680:41j, -680:680:41j] * u.arcsec
date = "2026-12-20T16:00"
disc = SkyCoord(x, y, frame=Helioprojective(observer="earth", obstime=date))
print(disc.icrs.distance.min().to_value("km"))
iers.earth_orientation_table.set(pf.earth.fixed_eop())
disc.transform_to(pf.LocalHorizontal(obstime=date, location=EarthLocation(10, 45)))
"""
    pytest.importorskip("sunpy")
    assert float(run_python(code)) < 100_000


def test_a_planet_on_the_axes_of_another_date():
    mars = get_body("mars", Time("2024-01-15T03:00"))
    refused(
        lambda: mars.transform_to(pf.MeanOfDate(equinox="B1950")),
        "write AstrometricMeanOfDate",
        "source's obstime, and fixed_equinox in place of equinox",
    )
    frame = pf.AstrometricMeanOfDate(obstime=mars.obstime, fixed_equinox="B1950.000")
    assert gap(mars.transform_to(frame).ra, 277.472 * u.deg) < 2e6


def test_look_angles_on_the_axes_of_a_barycentric_frame():
    seen = SkyCoord(views()[pf.LookAngles, "A"])
    refused(
        lambda: seen.transform_to(pf.TrueOfDate(equinox=T)),
        "write GeocentricTrueOfDate with the source's obstime and site",
    )
    frame = pf.GeocentricTrueOfDate(obstime=T, location=A, fixed_equinox=T)
    assert miss(seen.transform_to(frame), views()[ac.TETE, "A"]) < 0.01


@pytest.mark.parametrize("frame", [ICRS(), ac.FK5(), pf.TrueOfDate(equinox=T)])
def test_each_way_from_a_position_at_the_barycentre(frame):
    target, data = (
        pf.LocalHorizontal(obstime=T, location=A),
        views()[GCRS, "geocentre"].data,
    )
    source = SkyCoord(frame.realize_frame(data))
    refused(
        lambda: source.transform_to(target),
        "with obstime",
        ".icrs.transform_to(GCRS(obstime=<the date>))",
    )
    found = go_by(source.icrs, GCRS(obstime=T), target)
    assert apart(found, source.icrs.transform_to(AltAz(obstime=T, location=A))) < 1
    meant = GCRS(data, obstime=T).transform_to(target)
    assert miss(meant, views()[AltAz, "A"]) < 0.01


def test_an_observer_at_the_site_who_moves_is_another_observer():
    """5 m/s is 3 mas of aberration."""
    position, velocity = A.get_gcrs_posvel(T.copy())
    extra = CartesianRepresentation([0, 0, 5] * u.m / u.s)
    moving = GCRS(obstime=T, obsgeoloc=position, obsgeovel=velocity + extra)
    star = moving.realize_frame(stars().data)
    found = star.transform_to(pf.LocalHorizontal(obstime=T, location=A))
    assert apart(found, star.transform_to(AltAz(obstime=T, location=A))) < 1
