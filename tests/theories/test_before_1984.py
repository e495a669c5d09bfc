"""Newcomb's precession with Woolard's nutation, and its two ties."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK5, FK4NoETerms, SkyCoord
from astropy.time import Time

import precessframes as pf
from precessframes import earth

from helpers import (
    apart,
    assert_within,
    at,
    centuries,
    gap,
    jd,
    poly,
    reference,
    reference_matrices,
    rotations,
    stars,
    state,
    turn,
    velocity,
    xyz,
    years,
)

both_ties = pytest.mark.parametrize("model", ["Newcomb_FK4", "Newcomb_M50"])


@pytest.mark.parametrize("name", ["Woolard1953", "M50", "IAU1976/Woolard1953"])
def test_woolards_nutation_against_pep(name):
    table = reference("woolard1953_nutation")
    found = u.Quantity(pf.get_model(name).nutation(at(table["t"])))
    assert gap(found, [table["dpsi"], table["deps"]] * u.mas) < 0.011


@both_ties
def test_b1950_to_true_of_date_against_casacore(model):
    table = reference("b1950_true_matrix")
    frame = pf.GeocentricMeanOfDate(
        obstime=at(table["t"]), fixed_equinox="B1950", precession_model=model
    )
    b1950 = stars(len(table), frame=frame)
    found = b1950.transform_to(pf.GeocentricTrueOfDate(fixed_equinox=None))
    assert apart(found, erfa.rxp(reference_matrices(table), xyz(b1950))) < 400


@both_ties
def test_newcombs_sidereal_time(model, no_iers_tables):
    table = reference("newcomb_gmst")
    ut1 = Time(table["jd"], table["seconds"] / 86400, format="jd", scale="ut1")
    ut1.delta_ut1_utc = 0
    gmst, gast = earth.gmst(ut1, model), earth.gast(ut1, model)
    with pytest.warns(erfa.ErfaWarning, match="dubious year"):
        time = ut1.tt
    assert gap(gmst, np.array(table["gmst"])) < 4 * 15
    meeus = earth.gmst("1978-11-13", model, ut1_utc=0)
    assert meeus.hour == pytest.approx(3.4503696, abs=1e-7)
    dpsi, deps = pf.get_model(model).nutation(time)
    obliquity = poly([84428.26, -46.845, -0.0059, 0.00181], centuries(time) + 1) * u.rad
    assert gap(gast - gmst, dpsi * np.cos(obliquity + deps)) < 0.1


def test_the_fk4_tie_is_spices_and_astropys():
    table = reference("b1950_ties")
    (spice,) = reference_matrices(table[table["frame"] == "FK4"])
    assert turn(pf.get_model("Newcomb_FK4").mean_matrix("B1950"), spice) < 0.01
    ours = stars().transform_to(
        pf.MeanOfDate(equinox="B1950", precession_model="Woolard1953")
    )
    # astropy's matrix is rounded.
    assert apart(ours, FK5(stars().data).transform_to(FK4NoETerms())) < 1.1


def test_precession_from_b1950_is_slalibs():
    table = reference("newcomb_two_epoch_matrix")
    table = table[table["from"] == 1950]
    end = Time(np.array(table["to"], float), format="byear")
    found = pf.get_model("Newcomb_FK4").precession_matrix("B1950", end)
    assert len(table)
    assert turn(found, reference_matrices(table)) < 0.01


def test_the_true_frame_of_m50_is_iau1976s_from_the_old_equinox():
    time = years(1800, 2200, 41)
    error = poly([1.1625, 1.275], centuries(time))
    expected = rotations((3, error)) @ erfa.pnm80(*jd(time))
    assert turn(pf.get_model("M50").true_matrix(time), expected) < 0.01


def test_the_iss_from_m50_to_j2000():
    m50, j2000 = ([row[k] for k in row.colnames[2:]] for row in reference("iss_m50"))
    m50 = 0.3048 * np.array(m50)
    frame = pf.get_frame("M50", obstime="2010-08-11T12:00")
    found = state(frame, m50[:3], m50[3:]).gcrs
    assert np.linalg.norm(xyz(found, u.m) - j2000[:3]) < 0.1
    assert_within(velocity(found), j2000[3:], 1e-4)


def test_a_b1875_constellation_corner():
    """The IAU gives this corner, of B1875, at J2000 too."""
    iau = SkyCoord("22h57m51.6729s +35.1682358d")

    def miss(frame):
        return apart(SkyCoord("22h52m +34.5d", frame=frame).icrs, iau) / 1e6

    assert miss(pf.MeanOfDate(equinox="B1875", precession_model="IAU1976")) < 0.2
    assert miss(pf.MeanOfDate(equinox="B1875", precession_model="Newcomb")) > 1
