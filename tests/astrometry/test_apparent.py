"""The change of observer: positions against astropy, velocities against differences."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    GCRS,
    ICRS,
    TETE,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
    get_body,
    get_body_barycentric,
    solar_system_ephemeris,
)
from astropy.time import Time

import precessframes as pf
from precessframes import earth

from helpers import (
    SITE,
    UAS,
    apart,
    assert_within,
    de421,
    five_point,
    jd,
    stars,
    state,
    under,
    velocity,
    xyz,
)

NOW = Time("2021-12-13T21:10:00.624")
SPANS = {
    "one date": NOW,
    "scattered": NOW - np.linspace(0, 9000, 40) * u.day,
    "dense": NOW + np.random.default_rng(1).uniform(0, 20, 120) * u.day,
    "dense and not": NOW + np.append(np.linspace(0, 1, 60), [-3000, 400]) * u.day,
    "dense run": NOW + np.linspace(0, 5, 700) * u.day,
}
every_span = pytest.mark.parametrize("time", SPANS.values(), ids=SPANS)
sites = pytest.mark.parametrize(
    "site", [{}, {"location": SITE}], ids=["geocentre", "site"]
)


@pytest.fixture(params=["builtin", "de421"])
def ephemeris(request):
    name = de421() if request.param == "de421" else request.param
    with solar_system_ephemeris.set(name):
        yield name
    solar_system_ephemeris.get_kernel("builtin")


def around(body, time, distance):
    """Return ICRS positions at a distance from a body."""
    offsets = CartesianRepresentation(xyz(stars(time.shape)) * distance, xyz_axis=-1)
    return SkyCoord(ICRS(get_body_barycentric(body, time) + offsets))


def near_sun(time, radii, distance):
    sun = get_body_barycentric("sun", time) - get_body_barycentric("earth", time)
    place = SkyCoord(ICRS(sun)).directional_offset_by(
        40 * u.deg, radii * 0.2666 * u.deg
    )
    return SkyCoord(place.ra, place.dec, distance=distance)


SOURCES = {
    "low orbit": lambda time: around("earth", time, 7000 * u.km),
    "moon": lambda time: around("earth", time, 384_000 * u.km),
    "planet": lambda time: around("sun", time, 1.5 * u.au),
    "star": lambda time: stars(time.shape, distance=3 * u.pc),
    "galaxy": lambda time: stars(time.shape, distance=1 * u.Gpc),
    "infinity": lambda time: stars(time.shape),
    "limb": lambda time: near_sun(time, 1, None),
    "limb, near": lambda time: near_sun(time, 1, 1 * u.pc),
    "behind the sun": lambda time: near_sun(time, 0.2, None),
    "sun's centre": lambda time: around("sun", time, 0 * u.m),
    "sun, as seen": lambda time: SkyCoord(
        get_body("sun", time).frame.transform_to(ICRS())
    ),
}


def assert_same_place(found, expected):
    """Hold 1 µas, or 2 cm where that is more."""
    if expected.cartesian.x.unit == u.one:
        assert apart(found, expected) < 1
    else:
        ours, theirs = xyz(found, u.m), xyz(expected, u.m)
        allowed = np.maximum(UAS * np.linalg.norm(theirs, axis=-1), 0.02)
        assert (np.linalg.norm(ours - theirs, axis=-1) < allowed).all()


@pytest.mark.parametrize("source", SOURCES)
@every_span
@sites
def test_positions_are_tetes_both_ways(source, time, site, ephemeris):
    coord = SOURCES[source](time)
    theirs = coord.transform_to(TETE(obstime=time, **site))
    home = theirs.frame
    if site and source == "sun, as seen":
        # TETE goes by the geocentre and back, and there the deflection of light from
        # 6 km off the Sun's centre does not converge: 0.13 mas from astropy's GCRS.
        place, speed = SITE.get_gcrs_posvel(time)
        gcrs = coord.transform_to(GCRS(obstime=time, obsgeoloc=place, obsgeovel=speed))
        turned = gcrs.cartesian.transform(erfa.pnm06a(*jd(time.tt)))
        theirs, home = SkyCoord(theirs.frame.realize_frame(turned)), gcrs.frame
    frame = pf.GeocentricTrueOfDate(obstime=time, **site)
    assert_same_place(coord.transform_to(frame), theirs)
    back, expected = (
        x.transform_to(ICRS()) for x in (frame.realize_frame(theirs.data), home)
    )
    if "sun" in source and expected.cartesian.x.unit != u.one:
        # A microarcsecond as seen from the Earth.
        assert_within(xyz(back, u.m), xyz(expected, u.m), 0.7)
    else:
        assert_same_place(back, expected)


@pytest.mark.parametrize("style", ["tt", "tdb", "tcb", "located"])
def test_dense_dates_in_any_scale(style):
    utc = SPANS["dense"]
    time = Time(utc, location=SITE) if style == "located" else getattr(utc, style)
    time = Time(*jd(time), format="jd", scale=time.scale, location=time.location)
    coord = SOURCES["low orbit"](time)
    found = coord.transform_to(pf.GeocentricTrueOfDate(obstime=time))
    assert_same_place(found, coord.transform_to(TETE(obstime=time)))


def test_dense_dates_at_the_end_of_a_kernel(ephemeris):
    time = Time("2053-10-08T20:00", scale="tdb") + np.linspace(0, 3, 50) * u.hour
    found = stars(50).transform_to(pf.EME2000(obstime=time))
    assert apart(found.icrs, stars(50)) < 1


def test_a_gcrs_in_space():
    moon = get_body("moon", NOW, SITE)
    assert_same_place(
        moon.transform_to(pf.GeocentricTrueOfDate(location=None)), moon.tete
    )


def test_the_observer_itself():
    found = state(pf.EME2000(obstime=NOW), [0, 0, 0], [0, 0, 0]).icrs
    motion = erfa.epv00(*jd(NOW.tdb))[1]
    assert_within(xyz(found, u.au), motion["p"], 1e-15)
    assert_within(velocity(found, u.au / u.day), motion["v"], 1e-15)


@pytest.mark.parametrize("distance", [1 * u.pc, 1 * u.kpc, 1 * u.Mpc, 1 * u.Gpc])
@pytest.mark.parametrize("kind", ["spherical", "cartesian"])
def test_a_source_at_rest(distance, kind):
    site = EarthLocation(-67.755 * u.deg, -23.029 * u.deg, 5000 * u.m)
    sky = SkyCoord(356.38 * u.deg, -71.154 * u.deg, distance)
    zero = 0 * u.mas / u.yr
    source = SkyCoord(
        sky, pm_ra_cosdec=zero, pm_dec=zero, radial_velocity=0 * u.m / u.s
    )
    if kind == "cartesian":
        source = state(ICRS(), xyz(sky, u.m), [0, 0, 0])
    found = source.transform_to(pf.GeocentricTrueOfDate(obstime=NOW, location=site))
    assert found.radial_velocity.to_value(u.km / u.s) == pytest.approx(
        11.2318, abs=1e-3
    )


def offset_at(start, seconds):
    """Return start plus seconds as a date of TT that is exact."""
    return Time(2459562.0, start + np.asarray(seconds) / 86400, format="jd", scale="tt")


@pytest.mark.parametrize(
    "distance",
    [384_000 * u.km, 2 * u.au, 1 * u.pc, 1 * u.Mpc, 1 * u.Gpc, None],
    ids=str,
)
@pytest.mark.parametrize("count", [1, 40], ids=["direct", "fitted"])
@sites
def test_velocities_against_a_long_step_difference_of_astropys_positions(
    distance, count, site
):
    start = np.linspace(0.25, 0.5, count)
    direction, across = xyz(stars(count)), xyz(stars(count + 1))[1:]
    drift = np.cross(direction, across)
    centre = erfa.epv00(*jd(offset_at(start, 0).tdb))[1]
    if distance is None:
        r, v = direction, drift * 1e-14
    else:
        r, v = direction * distance.to_value(u.m), 1e3 * (drift + 0.3 * direction)
        if distance < 1 * u.au:
            r, v = (
                r + centre["p"] * u.au.to(u.m),
                v + centre["v"] * (u.au / u.day).to("m/s"),
            )
    unit = u.one if distance is None else u.m

    def theirs(seconds):
        place = ICRS(CartesianRepresentation((r + v * seconds) * unit, xyz_axis=-1))
        seen = xyz(place.transform_to(TETE(obstime=offset_at(start, seconds), **site)))
        return seen / np.linalg.norm(seen, axis=-1, keepdims=True)

    def range_change(seconds):
        """Return the distance less a constant, in a form that 1 Gpc does not drown."""
        time = offset_at(start, seconds)
        shift = v * seconds - get_body_barycentric("earth", time).get_xyz(-1).to_value(
            u.m
        )
        if site:
            shift -= SITE.get_gcrs_posvel(time)[0].get_xyz(-1).to_value(u.m)
        squares = np.sum((2 * r + shift) * shift, axis=-1)
        return squares / (
            np.linalg.norm(r + shift, axis=-1) + np.linalg.norm(r, axis=-1)
        )

    source = state(ICRS(), r, v)
    if distance is None:
        rates = source.data.differentials["s"] / u.m
        source = SkyCoord(
            ICRS((source.data.without_differentials() / u.m).with_differentials(rates))
        )
    frame = pf.GeocentricTrueOfDate(obstime=offset_at(start, 0), **site)
    with under(earth.fixed_eop(-0.1 * u.s, [0.1, 0.3] * u.arcsec)):
        found = source.transform_to(frame)
        step = 84.375 * (4 if site else 64)
        expected = five_point(theirs, step)
        if distance is not None:
            receding = five_point(range_change, 84.375)
            assert_within(found.radial_velocity.to_value(u.m / u.s), receding, 1e-3)
    axes = found.data.unit_vectors()
    turning = (axes["lon"] * found.pm_ra_cosdec + axes["lat"] * found.pm_dec).get_xyz(
        -1
    )
    error = np.linalg.norm(turning.to_value(u.rad / u.s) - expected, axis=-1)
    assert (error < 1e-6 * np.linalg.norm(expected, axis=-1)).all()


@pytest.mark.parametrize("radii", [1, 3])
def test_the_rate_of_deflection_at_the_suns_limb(radii, ephemeris):
    sky, zero = near_sun(offset_at(0.25, 0), radii, None), 0 * u.mas / u.yr
    frame = pf.EME2000(obstime=offset_at(0.25, 0))
    found = SkyCoord(sky, pm_ra_cosdec=zero, pm_dec=zero).frame.transform_to(frame).data
    expected = (
        five_point(
            lambda s: xyz(sky.transform_to(GCRS(obstime=offset_at(0.25, s)))), 84.375
        )
        @ erfa.bp00(2451545.0, 0)[0].T
    )
    turning = (
        found.differentials["s"]
        .to_cartesian(found)
        .xyz.to_value(1 / u.s, u.dimensionless_angles())
    )
    assert np.linalg.norm(turning - expected) < 1e-6 * np.linalg.norm(expected)


@pytest.mark.parametrize("distance", [1 * u.au, 1 * u.pc, 1 * u.Gpc], ids=str)
@every_span
@sites
def test_a_round_trip_returns_the_motion(distance, time, site):
    ones = np.ones(time.shape)
    motion = {"pm_ra_cosdec": 3 * u.uas / u.yr, "pm_dec": -2 * u.uas / u.yr}
    motion = {
        k: x * ones for k, x in (motion | {"radial_velocity": 7 * u.km / u.s}).items()
    }
    source = stars(time.shape, distance=distance, **motion)
    back = source.transform_to(pf.GeocentricTrueOfDate(obstime=time, **site)).icrs
    assert apart(back, source) < 1
    assert u.allclose(back.distance, distance, rtol=1e-11)
    assert u.allclose(back.radial_velocity, 7 * u.km / u.s, rtol=0, atol=1 * u.mm / u.s)
    # At 1 au, the Earth's own motion is 6 radians a year.
    tolerance = (5 if distance == 1 * u.au else 0.001) * u.uas / u.yr
    for name in ("pm_ra_cosdec", "pm_dec"):
        assert u.allclose(getattr(back, name), motion[name], rtol=0, atol=tolerance)


def test_many_stars_at_several_dates():
    sky, time = stars(9000, distance=5 * u.pc), SPANS["scattered"][:3, None]
    found = sky.transform_to(pf.GeocentricTrueOfDate(obstime=time))
    assert_same_place(found, sky.transform_to(TETE(obstime=time)))
