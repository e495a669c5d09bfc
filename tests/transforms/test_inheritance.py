"""Dates, sites, models and poles that the user did not write."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    FK5,
    GCRS,
    ICRS,
    ITRS,
    TETE,
    AltAz,
    SkyCoord,
    get_body,
    search_around_sky,
)
from astropy.time import Time

import precessframes as pf

from helpers import (
    CASE_GCRS,
    FRAME_CLASSES,
    SITE,
    apart,
    assert_within,
    date_name,
    dated,
    jd,
    needs_a_site,
    refused,
    stars,
    state,
    xyz,
)

T = Time("2023-02-25")
OFFSETS = {"pole_dpsi": -105 * u.mas, "pole_deps": -9 * u.mas}
GT = pf.GeocentricTrueOfDate


def having(attribute):
    found = [cls for cls in FRAME_CLASSES if attribute in cls.frame_attributes]
    return pytest.mark.parametrize("cls", found)


def test_frozen_axes_are_not_inherited():
    frame = pf.GeocentricMeanOfDate(obstime="2024-08-01", fixed_equinox="J2000")
    found = state(frame, [7e6, 0, 0]).transform_to(GT())
    assert found.fixed_equinox is None
    assert_within(xyz(found, u.km), [6999.874595, 38.429161, 16.699076], 1e-6)


@having("fixed_equinox")
@pytest.mark.parametrize(
    "via", ["geocentricmeanofdate", "gcrs", "galactic", "eme2000", "earthfixed", "itrs"]
)
def test_frozen_axes_stay_behind_however_they_arrive(cls, via):
    frozen = stars(frame=pf.GeocentricMeanOfDate(obstime=T, fixed_equinox="J1990"))
    source = pickle.loads(pickle.dumps(getattr(frozen, via)[:3]))
    for destination in (
        cls(obstime=T),
        cls.name,
        SkyCoord(cls(stars().data, obstime=T)),
    ):
        found = source.transform_to(destination)
        assert found.fixed_equinox is None
        assert apart(found, frozen.icrs.frame[:3].transform_to(cls(obstime=T))) < 1


DATE_FREE = (pf.MeanOfDate, pf.MeanEclipticOfDate)


@pytest.mark.parametrize("cls", FRAME_CLASSES)
def test_a_frame_with_no_date_is_refused(cls):
    name = date_name(cls)
    site = {"location": SITE} if needs_a_site(cls) else {}
    undated = SkyCoord(cls(stars().data, **site))
    calls = (
        lambda: undated.icrs,
        lambda: undated[3:5].copy().galactic,
        lambda: undated.frame.transform_to(ICRS()),
        lambda: stars().transform_to(cls(**site)),
        lambda: getattr(stars(**site).fk5, cls.name),
    )
    for call in calls:
        if cls in DATE_FREE:
            call()
        else:
            refused(call, f"no {name}", "J2000", f"write {name}=")
    stars().transform_to(dated(cls, "J2000")).icrs.copy().transform_to(cls())
    stars(**{name: T}).transform_to(cls(**site))


@pytest.mark.parametrize("cls", FRAME_CLASSES)
def test_the_other_date_does_not_date_a_frame(cls):
    name = date_name(cls)
    wrong = {"equinox" if name == "obstime" else "obstime": T}
    site = {"location": SITE} if needs_a_site(cls) else {}
    refused(lambda: SkyCoord(cls(stars().data, **site), **wrong).icrs, f"no {name}")
    refused(lambda: stars(**wrong).transform_to(cls(**site)), f"write {name}=")
    stars(**wrong).transform_to(dated(cls, "J2000"))


def test_the_default_of_fk4_is_no_date_either():
    refused(lambda: stars().fk4.trueofdate, "no equinox", "B1950")


def test_frozen_axes_have_a_date_unless_the_tie_moves():
    satellite = state(GCRS(), CASE_GCRS)
    satellite.transform_to(GT(fixed_equinox=T))
    refused(lambda: satellite.transform_to(pf.get_frame("M50")), "no obstime")


def test_a_terrestrial_route_needs_no_date_unless_the_pole_moves(no_iers_tables):
    fixed = state(pf.EarthFixed(), CASE_GCRS)
    assert_within(xyz(fixed.itrs), CASE_GCRS, 0)
    assert (
        apart(*(fixed.transform_to(x(location=SITE)) for x in (AltAz, pf.LookAngles)))
        < 1
    )
    refused(lambda: fixed.pseudoearthfixed, "no obstime")


@having("pole_dpsi")
def test_offsets_follow_only_under_their_model(cls):
    source = stars(frame=GT(obstime=T, precession_model="IAU1976", **OFFSETS))
    modern = dated(cls, T, precession_model="IAU2006")
    found = source.transform_to(modern)
    assert (found.pole_dpsi, found.pole_deps) == (0, 0)
    assert apart(found, source.icrs.frame.transform_to(modern)) < 1
    for model in ({}, {"precession_model": "iau 76"}):
        assert source.transform_to(dated(cls, T, **model)).pole_dpsi == -105 * u.mas


def test_offsets_are_not_applied_twice():
    offsets = {"pole_dpsi": -115 * u.mas, "pole_deps": -10 * u.mas}
    old = GT(obstime="2024-08-01", precession_model="IAU1976", **offsets)
    found = state(old, [7e6, 0, 0]).transform_to(GT(precession_model="IAU2006"))
    assert_within(xyz(found, u.km), [7000, 0.001630, -0.000066], 1e-6)


def test_offsets_are_known_after_a_change_of_model_elsewhere():
    offsets = np.full(20, -105) * u.mas
    source = stars(frame=GT(obstime=T, precession_model="IAU1976", pole_dpsi=offsets))
    mean = source.transform_to(pf.GeocentricMeanOfDate(precession_model="IAU2006"))
    assert not mean.icrs[2:].geocentrictrueofdate.pole_dpsi.value.any()
    assert apart(mean.transform_to(GT(precession_model="IAU1976")), source) < 1
    assert offsets.info.meta is None


def test_a_numpy_flag_replaces_offsets_as_true_does():
    source = stars(frame=GT(obstime=T, **OFFSETS))
    found, expected = (
        source.transform_to(GT(observed_pole=x)) for x in (np.True_, True)
    )
    assert apart(found, expected) == 0


@pytest.mark.parametrize("swap", [False, True])
def test_comparing_coordinates_is_quiet_and_right(swap):
    pytest.importorskip("scipy")
    old = GT(obstime=T, fixed_equinox="J1950", precession_model="IAU1976", **OFFSETS)
    plain = SkyCoord(GT(stars().transform_to(GT(obstime=T)).data, obstime=T))
    a, b = [stars().transform_to(old), plain][:: -1 if swap else 1]
    assert a.separation(b).max() < 1 * u.uas
    assert a.match_to_catalog_sky(b)[1].max() < 1 * u.uas
    assert len(search_around_sky(a, b, 1 * u.uas)[0]) == 20
    offsets = a[0].transform_to(b[0].skyoffset_frame())
    assert max(abs(offsets.lon), abs(offsets.lat)) < 1 * u.uas


def pickled(value):
    return pickle.loads(pickle.dumps(value))


every_copy = pytest.mark.parametrize("twin", [copy.copy, copy.deepcopy, pickled])


@every_copy
def test_a_default_date_is_known_in_every_copy(twin):
    refused(lambda: stars().transform_to(twin(GT())), "no obstime")
    refused(lambda: stars().transform_to(twin(pf.TrueOfDate())), "no equinox")
    undated = SkyCoord(GCRS(stars().data)).transform_to(GT(fixed_equinox=T))
    refused(lambda: twin(undated)[3].icrs, "no obstime")
    stars().transform_to(twin(GT(obstime="J2000")))


def test_a_date_computed_from_the_default_is_a_given_one():
    for date in (GT().obstime + 0 * u.s, GT().obstime + 1 * u.day):
        assert stars().transform_to(GT(obstime=date)).obstime == date


@every_copy
@pytest.mark.parametrize("shape", [(), (20,)])
@pytest.mark.parametrize("index", [..., 3, slice(2)])
def test_another_models_offset_is_applied_in_no_copy(twin, shape, index):
    offset = np.full(shape, -105) * u.mas
    old = pf.TrueOfDate(equinox=T, precession_model="IAU1976", pole_dpsi=offset)
    mean = stars(frame=old).transform_to(pf.MeanOfDate(precession_model="IAU2006"))
    source = twin(mean)[index]
    try:
        found = source.transform_to(pf.TrueOfDate())
    except ValueError:
        # A single value may have lost its model.
        assert source.pole_dpsi.isscalar
        found = source.transform_to(pf.TrueOfDate(pole_dpsi=0))
    assert apart(found, source.frame.transform_to(pf.TrueOfDate(equinox=T))) == 0


def test_an_offset_whose_model_is_not_known():
    source = stars(equinox=T, precession_model="IAU1976", **OFFSETS)
    refused(lambda: source.trueofdate, "as pole_dpsi=", "write pole_dpsi=0")
    dpsi, deps = erfa.nut80(*jd(T.tt))
    for share in (0, 1):
        offsets = {name: share * x for name, x in OFFSETS.items()}
        more = [x.to_value(u.rad) for x in offsets.values()]
        nutation = erfa.numat(erfa.obl80(*jd(T.tt)), dpsi + more[0], deps + more[1])
        expected = xyz(stars()) @ (nutation @ erfa.pmat76(*jd(T.tt))).T
        assert apart(source.transform_to(pf.TrueOfDate(**offsets)), expected) < 1


def transformed(coord, frame):
    return coord.transform_to(frame)


def test_a_worker_process_refuses_too():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        refused(pool.submit(transformed, stars(), GT()).result, "no obstime")


DAY = Time("2024-08-01")


@pytest.mark.parametrize("source", [pf.EME2000, GCRS])
@pytest.mark.parametrize("wrap", [SkyCoord, lambda x: x], ids=["SkyCoord", "frame"])
def test_one_date_serves_both_ends(source, wrap):
    to_true = erfa.pnm06a(*jd(DAY.tt))
    bias = erfa.bp00(*jd(DAY.tt))[0] if source is pf.EME2000 else np.eye(3)
    expected = to_true @ bias.T @ [7e6, 0, 0]
    found = wrap(state(source(), [7e6, 0, 0]).frame).transform_to(GT(obstime=DAY))
    assert_within(xyz(found, u.m), expected, 1e-6)
    back = wrap(state(GT(obstime=DAY), expected, [0, 7e3, 0]).frame).transform_to(
        source()
    )
    assert_within(xyz(back, u.m), [7e6, 0, 0], 1e-6)
    assert back.obstime == DAY


@pytest.mark.parametrize("cls", [pf.TrueOfDate, pf.MeanOfDate, GT])
def test_both_ways_out_of_a_missing_date(cls):
    name, star = date_name(cls), stars(obstime=None if cls is GT else DAY)
    refused(
        lambda: star.transform_to(cls()), f"{name}=<your date>", f"{name}='J2000.000'"
    )
    for date in (DAY, Time("J2000.000")):
        matrix = (erfa.pmat06 if cls is pf.MeanOfDate else erfa.pnm06a)(*jd(date.tt))
        start = stars().transform_to(GCRS(obstime=date)) if cls is GT else stars()
        assert apart(star.transform_to(cls(**{name: date})), xyz(start) @ matrix.T) < 1


def test_a_refused_transform_leaves_its_input_untouched():
    moon = get_body("moon", DAY)
    before = pickle.dumps((moon.data, moon.obstime.jd2))
    refused(lambda: moon.transform_to(GT(obstime=T)), "the date changes")
    assert pickle.dumps((moon.data, moon.obstime.jd2)) == before


@pytest.mark.parametrize("wrap", [SkyCoord, lambda x: x], ids=["SkyCoord", "frame"])
def test_the_earths_axes_take_the_model_of_the_other_end(wrap):
    place, old = [4e6, 3e6, 4.9e6], {"precession_model": "IAU1976"}
    true = wrap(state(GT(obstime=DAY, **old), place).frame)
    for target in (ITRS(), pf.EarthFixed()):
        fixed = true.transform_to(target)
        assert_within(xyz(fixed, u.km), [281.318294, 4992.068605, 4900.011332], 1e-6)
        source = wrap(type(target)(fixed.data, obstime=DAY))
        assert_within(xyz(source.transform_to(GT(**old)), u.m), place, 1e-6)
    teme = wrap(state(pf.TrueEquatorMeanEquinox(obstime=DAY), place).frame)
    fixed = teme.transform_to(pf.EarthFixed(**old))
    assert_within(xyz(fixed, u.km), [281.353019, 4992.066648, 4900.011332], 1e-6)
    by_steps = teme.transform_to(pf.EarthFixed()).transform_to(GT(**old))
    assert_within(xyz(by_steps, u.m), xyz(teme.transform_to(GT(**old)), u.m), 1e-3)


@pytest.mark.parametrize("year", [-10_000, -510, 4010])
def test_the_default_model_is_refused_where_it_is_an_arcsecond_off(year):
    date = Time(year, format="jyear")
    nearer = stars().transform_to(pf.MeanOfDate(equinox=T))
    for source in (stars(), nearer):
        refused(
            lambda x=source: x.transform_to(pf.MeanOfDate(equinox=date)),
            "'Vondrak2011'",
            "'IAU2006'",
        )
    found = nearer.frame.transform_to(
        pf.MeanOfDate(equinox=date, precession_model="Vondrak2011")
    )
    assert apart(found, xyz(stars()) @ erfa.ltpb(year).T) < 1000
    with pytest.warns(pf.ModelRangeWarning):
        found = stars().transform_to(
            pf.MeanOfDate(equinox=date, precession_model="IAU2006")
        )
    assert apart(found, xyz(stars()) @ erfa.pmat06(*jd(date)).T) < 1


def test_a_site_follows_only_from_the_frame_that_the_coordinate_is_in():
    seen = stars().transform_to(pf.LocalHorizontal(obstime=T, location=SITE))
    at_site, at_centre = (
        stars().transform_to(TETE(obstime=T, location=x)) for x in (SITE, None)
    )
    assert apart(seen.geocentrictrueofdate, at_site) < 1
    assert apart(seen.icrs.geocentrictrueofdate, at_centre) < 1
    assert apart(seen.eme2000.geocentrictrueofdate, at_centre) < 1
    assert apart(seen.icrs.localhorizontal, seen) < 1


def test_the_moon_by_way_of_a_site_and_the_geocentre():
    moon = get_body("moon", Time("2024-01-15T01:00"))
    found = moon.transform_to(pf.LocalHorizontal(location=SITE)).gcrs.transform_to(GT())
    assert_within([found.ra.deg, found.dec.deg], [345.683967, -9.357799], 1e-6)


def test_a_radial_velocity_correction_needs_a_site():
    place = stars()[0].transform_to(GT(obstime=T))
    refused(place.radial_velocity_correction, "site", "location=<the site>")
    expected = stars()[0].radial_velocity_correction(obstime=T, location=SITE)
    for found in (
        place.radial_velocity_correction(location=SITE),
        place.transform_to(GT(location=SITE)).radial_velocity_correction(),
    ):
        assert abs(found - expected) < 1 * u.um / u.s


def test_a_catalogue_in_astropys_frame_is_not_searched_under_our_equinox():
    pytest.importorskip("scipy")
    old = stars().transform_to(pf.MeanOfDate(equinox="J1950"))
    catalogue = SkyCoord(FK5(stars().fk5.data))
    refused(
        lambda: search_around_sky(old, catalogue, 1 * u.mas),
        "equinox='J2000.000'",
        ".icrs",
    )
    for mended in (SkyCoord(FK5(catalogue.data, equinox="J2000.000")), catalogue.icrs):
        assert len(search_around_sky(old, mended, 1 * u.mas)[0]) == 20
