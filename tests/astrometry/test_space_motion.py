"""A star's flight and the FK4 conversion on plain arrays, against ERFA."""

import erfa
import numpy as np
import pytest

from precessframes._astrometry import fk4, space_motion

from helpers import assert_within

MICROARCSEC = erfa.DAS2R * 1e-6


def catalogue(count=2000):
    random = np.random.default_rng(41)
    ra, dec = random.uniform(0, 6.28, count), np.arcsin(random.uniform(-1, 1, count))
    east, north = random.normal(size=(2, count)) * 10 ** random.uniform(-4, 0.7, count)
    parallax = 10 ** random.uniform(-5, -0.1, count) * (random.random(count) > 0.2)
    rv = random.normal(0, 100, count) * (parallax > 0)
    return ra, dec, east * erfa.DAS2R, north * erfa.DAS2R, parallax, rv


def as_stars(ra, dec, east, north, parallax, rv):
    vectors = space_motion.from_angles(ra, dec, east, north)
    return space_motion.Stars(*vectors, parallax * erfa.DAS2R, rv)


def for_erfa(ra, dec, east, north, parallax, rv):
    return ra, dec, east / np.cos(dec), north, parallax, rv


def check(stars, expected, microarcsec, where=...):
    ra, dec, pmra, pmdec, parallax, rv = expected
    apart = erfa.sepp(np.transpose(stars.direction), erfa.s2c(ra, dec))
    assert apart.max() < microarcsec * MICROARCSEC
    found = space_motion.proper_motion(stars)
    assert_within(found, [pmra * np.cos(dec), pmdec], MICROARCSEC)
    assert_within(stars.parallax[where] / erfa.DAS2R, parallax[where], 1e-6)
    assert_within(stars.radial_velocity[where], rv[where], 1e-3)


@pytest.mark.parametrize("years", [-100, 0, 0.001, 100])
@pytest.mark.filterwarnings("ignore:.*distance overridden")
def test_the_flight_is_that_of_pmsafe(years):
    given = catalogue()
    expected = erfa.pmsafe(*for_erfa(*given), 2451545, 0, 2451545, years * 365.25)
    is_kept = given[4] > 330 * np.hypot(*given[2:4])
    check(space_motion.moved(as_stars(*given), years), expected, 1, is_kept)


@pytest.mark.parametrize(
    ("ours", "theirs", "microarcsec"),
    # ERFA's matrix for the way back is printed to ten digits.
    [(fk4.fk4_to_fk5, erfa.fk425, 0.01), (fk4.fk5_to_fk4, erfa.fk524, 50)],
)
def test_fk4_is_converted_as_erfa_does(ours, theirs, microarcsec):
    given = catalogue()
    check(
        ours(as_stars(*given)), theirs(*for_erfa(*given)), microarcsec, given[4] > 0.01
    )
