"""The 6 × 6 matrix, against transformed states."""

from itertools import product

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK5, GCRS, ICRS, ITRS
from astropy.time import Time

import precessframes as pf
from precessframes import earth

from helpers import (
    CASE_GCRS,
    CASE_GCRS_VELOCITY,
    FRAME_CLASSES,
    SITE,
    assert_within,
    date_name,
    dated,
    needs_a_site,
    state,
    under,
    velocity,
    xyz,
)

DATES = Time(["1995-05-05T05:05", "2021-12-31"])
STATE = np.array([*CASE_GCRS, *CASE_GCRS_VELOCITY])


def origin(cls):
    if cls.__name__.startswith(("Astrometric", "Heliocentric")):
        return cls.__name__[:5]
    return "site" if needs_a_site(cls) else date_name(cls)


PAIRS = [
    pair
    for pair in product([*FRAME_CLASSES, GCRS, ITRS], repeat=2)
    if origin(pair[0]) == origin(pair[1])
]


def as_array(coord):
    return np.concatenate([xyz(coord, u.m), velocity(coord)], axis=-1)


@pytest.mark.parametrize(("first", "second"), PAIRS, ids=lambda cls: cls.name)
def test_against_transformed_states(first, second):
    source = dated(first, DATES, precession_model="IAU1976", observed_pole=True)
    target = dated(second, DATES, precession_model="IAU2000B")
    coord = state(source, [STATE[:3]] * 2, [STATE[3:]] * 2).frame
    found = pf.state_matrix(source, target) @ STATE
    # The way between the ITRS and the sky is astropy's, by finite differences.
    by_astropy = ITRS in (first, second)
    assert_within(
        found, as_array(coord.transform_to(target)), 3e-5 if by_astropy else 1e-8
    )


def test_the_spin_is_per_second():
    time = DATES[1]
    frames = pf.CelestialIntermediate(obstime=time), pf.PseudoEarthFixed(obstime=time)
    with under(earth.fixed_eop()):
        matrix = pf.state_matrix(*frames)
    turn = erfa.rz(erfa.era00(time.jd1, time.jd2), np.eye(3))
    spin = 7.292115146706979e-5 * np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 0]])
    assert_within(matrix[:3], np.hstack([turn, np.zeros((3, 3))]), 1e-13)
    assert_within(matrix[3:, :3], spin @ turn, 1e-17)


def test_the_date_and_the_model_serve_both_frames():
    teme = pf.TrueEquatorMeanEquinox(obstime=DATES[0], precession_model="IAU1976")
    coord = state(teme, STATE[:3], STATE[3:])
    found = pf.state_matrix(coord, pf.EarthFixed()) @ STATE
    assert_within(found, as_array(coord.earthfixed), 1e-8)
    assert_within(pf.state_matrix(teme, pf.EarthFixed()) @ STATE, found, 1e-8)


def test_shapes_and_masks():
    dates = DATES.copy()
    dates[0] = np.ma.masked
    found = pf.state_matrix(ICRS(), pf.TrueOfDate(equinox=dates))
    np.testing.assert_array_equal(found.mask.all(axis=(1, 2)), [True, False])
    same = pf.state_matrix(pf.EarthFixed(obstime=DATES), ITRS(obstime=DATES))
    np.testing.assert_array_equal(same, [np.eye(6)] * 2)


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        (pf.MeanOfDate(), "different origins: one is barycentric"),
        (pf.EME2000(obstime=DATES[1]), "different origins: their obstime"),
        (pf.EME2000(obstime=DATES[0], location=SITE), "different origins.*places"),
        (
            GCRS(obstime=DATES[0], obsgeoloc=[1, 0, 0] * u.km),
            "different origins.*places",
        ),
        (FK5(), "target_frame must be"),
        (pf.EME2000, "target_frame must be"),
    ],
)
def test_refusals(target, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        pf.state_matrix(pf.EarthFixed(obstime=DATES[0]), target)


def test_from_a_site_to_its_horizon():
    source = pf.EME2000(obstime=DATES, location=SITE)
    coord = state(source, [STATE[:3]] * 2, [STATE[3:]] * 2)
    found = pf.state_matrix(coord, pf.LookAngles()) @ STATE
    assert_within(found, as_array(coord.lookangles), 1e-8)
    with pytest.raises(ValueError, match="give both the same location"):
        pf.state_matrix(
            pf.EME2000(obstime=DATES), pf.LookAngles(obstime=DATES, location=SITE)
        )


def test_one_observer_in_space_is_one_origin():
    frames = [GCRS(obstime=DATES[0], obsgeoloc=[7000, 0, 0] * u.km) for _ in range(2)]
    np.testing.assert_array_equal(pf.state_matrix(*frames), np.eye(6))


def test_apparent_and_astrometric_frames_have_different_origins():
    with pytest.raises(ValueError, match="one is apparent and the other astrometric"):
        pf.state_matrix(GCRS(obstime=DATES), pf.AstrometricMeanOfDate(obstime=DATES))
