"""IAU1976 against SPICE's Earth frames of date."""

import numpy as np
import pytest
from astropy.coordinates import ICRS

import precessframes as pf

from helpers import centuries, define_spice_frame, turn, years

spice = pytest.importorskip("spiceypy")


@pytest.mark.parametrize(
    ("family", "cls"),
    [
        ("MEAN_EQUATOR", pf.MeanOfDate),
        ("TRUE_EQUATOR", pf.TrueOfDate),
        ("MEAN_ECLIPTIC", pf.MeanEclipticOfDate),
    ],
)
def test_iau1976_is_spices_frame_of_date(family, cls):
    define_spice_frame(family)
    time = years(1900, 2100, 201)
    # SPICE takes TDB where we take TT, so it is given the same number of seconds.
    expected = [
        spice.pxform("J2000", "OF_DATE", s) for s in centuries(time) * 36525 * 86400
    ]
    frame = cls(equinox=time, precession_model="IAU1976")
    found = pf.state_matrix(ICRS(), frame)[:, :3, :3]
    assert turn(found, np.array(expected)) < 0.01


@pytest.mark.parametrize("name", ["ECLIPJ2000", "ECLIPB1950"])
def test_spices_ecliptics_have_its_names(name):
    found = pf.state_matrix(ICRS(), pf.get_frame(name))[:3, :3]
    assert turn(found, spice.pxform("J2000", name, 0)) < 0.01
