"""identify on the numbers of other programs."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, SkyCoord
from astropy.time import Time

import precessframes as pf

from helpers import (
    CASE_GCRS,
    CASE_ITRS,
    CASE_MEAN,
    CASE_POLAR_MOTION,
    CASE_TIME,
    SITE,
    jd,
    reference,
    stars,
    state,
    under,
    xyz,
)

VEGA = SkyCoord("18h36m56.336s +38d47m01.28s")


def names(match):
    return [match.description, *match.alike]


def test_stks_true_of_date():
    source = state(GCRS(obstime="2004-06-01T12:00"), [36607358.256, -20921723.703, 0])
    best, second, *_ = pf.identify(
        source, "36626901.3050607 -20887486.6864933 14209.1066421"
    )
    assert best.description == "GeocentricTrueOfDate under IAU1976"
    assert best.fits
    assert best.residual < 1.1 * u.mm
    assert not second.fits


def test_gmats_mean_equator_of_j2000():
    source = state(GCRS(obstime="2010-06-01"), [7e6, 1e6, 2e6])
    best = pf.identify(source, "7000000.24187 1000000.10134 1999999.10279").best
    assert best.description == "MJ2000Eq under IAU1976_ITRS"
    assert best.residual < 2 * u.cm


@pytest.mark.parametrize(
    ("model", "gcrf"),
    [
        ("IAU2006", "6598332.84171 -40228070.26647 -85343.75254"),
        ("IAU2000A", "6598332.82672 -40228070.26894 -85343.7458"),
        ("IAU1976_EME2000", "6598330.48046 -40228070.65303 -85344.09993"),
    ],
)
def test_the_model_of_orekits_source(model, gcrf):
    source = state(
        pf.GeocentricTrueOfDate(obstime="2006-06-03"),
        [6655994.2, -40218575.1, -82917.7],
    )
    best = pf.identify(source, gcrf, tolerance=1 * u.mm).best
    assert best.description == f"GCRS under {model}"
    assert f"GCRS under {model}" in names(pf.identify(source, gcrf).best)


def test_vallados_mean_of_date():
    best = pf.identify(state(GCRS(obstime=CASE_TIME), CASE_GCRS), CASE_MEAN).best
    assert best.description == "GeocentricMeanOfDate under IAU1976"


def vallados(row):
    return [reference("check_states")[row][name] for name in "xyz"]


def test_vallados_j2000_of_a_state_in_teme():
    source = state(pf.TrueEquatorMeanEquinox(obstime=CASE_TIME), vallados(4))
    assert pf.identify(source, vallados(7)).best.description == "GCRS under IAU1976"


def test_vallados_terrestrial_state():
    source = state(pf.TrueEquatorMeanEquinox(obstime=CASE_TIME), vallados(4))
    # The paper's own values. Its UT1 is the one in effect, after rounding to a float.
    with under(pf.earth.fixed_eop(-0.43994721 * u.s, CASE_POLAR_MOTION)):
        assert "EarthFixed under IAU1976" in names(pf.identify(source, CASE_ITRS).best)
        source = state(GCRS(obstime=CASE_TIME), vallados(7))
        assert (
            pf.identify(source, CASE_ITRS).best.description
            == "EarthFixed under IAU1976"
        )


def test_other_earth_orientation_data_are_offered_as_a_cause():
    source = state(pf.TrueEquatorMeanEquinox(obstime=CASE_TIME), vallados(4))
    matches = pf.identify(source, CASE_ITRS)
    assert "EarthFixed" in matches.best.description
    assert not matches.is_firm
    assert "EarthFixed under IAU1976" in names(
        pf.identify(source, CASE_ITRS, tolerance=0.5 * u.m).best
    )


def printed(vectors, decimals=9):
    lon, lat = np.degrees(erfa.c2s(np.atleast_2d(vectors)))
    return [
        f"{a % 360:.{decimals}f} {b:.{decimals}f}"
        for a, b in zip(lon, lat, strict=True)
    ]


def test_the_frame_of_the_answer_gives_the_result():
    date = Time("2024-03-01")
    expected = xyz(stars(5)) @ erfa.pnm80(*jd(date.tt)).T
    best = pf.identify(stars(5), printed(expected), date).best
    assert erfa.sepp(xyz(stars(5).transform_to(best.frame)), expected).max() < 1e-13


def test_an_equinox_is_fitted_if_nothing_else_serves():
    expected = xyz(stars(3)) @ erfa.pmat76(*erfa.epj2jd(1987.25)).T
    best = pf.identify(stars(3), printed(expected)).best
    assert best.model == "IAU1976"
    assert "by a fit" in best.conventions[0]
    assert best.frame.equinox.jyear == pytest.approx(1987.25, abs=1e-6)


def test_a_users_own_model_takes_part(scratch_registry):
    pf.register_model(pf.p04(dr0=0.3, name="Mine"))
    mine = stars(3).transform_to(
        pf.MeanOfDate(equinox="2024-03-01", precession_model="Mine")
    )
    assert pf.identify(stars(3), printed(xyz(mine)), "2024-03-01").best.model == "Mine"


def test_what_is_left_is_given_as_a_rotation():
    date = Time("2024-03-01")
    matrix = erfa.rx(70 * erfa.DAS2R, erfa.pmat06(*jd(date.tt)))
    matches = pf.identify(stars(6), printed(xyz(stars(6)) @ matrix.T), date)
    report = str(matches)
    assert matches.best is None
    assert report.startswith("Nothing fits.")
    size, x = (
        report.split("nearest to a rotation of ")[1].split()[0],
        report.split("axis (")[1].split(",")[0],
    )
    # The nearest model takes up a few milliarcseconds of it.
    assert float(size) == pytest.approx(70, abs=1)
    assert float(x) == pytest.approx(-1, abs=0.01)


def test_a_coarse_tolerance_is_said_to_be_so():
    report = str(pf.identify(VEGA, "279.46 38.81", "2026-12-20"))
    assert report.startswith("The data cannot tell the frame.")
    assert "may be" in report


def test_one_bad_row_among_many_is_found():
    many, date = stars(500), Time("2024-03-01")
    vectors = xyz(many) @ erfa.pmat06(*jd(date.tt)).T
    assert pf.identify(many, printed(vectors), date).best.model == "IAU2006"
    vectors[123, 2] += 1e-5
    matches = pf.identify(many, printed(vectors), date)
    assert (matches.best.model, list(matches.bad_rows)) == ("IAU2006", [123])


def test_without_a_site_or_a_date_the_answer_says_what_was_left_out(no_iers_tables):
    ra, dec = erfa.icrs2g(VEGA.ra.rad, VEGA.dec.rad)
    matches = pf.identify(VEGA, printed(erfa.s2c(ra, dec), 4)[0])
    assert matches.best.description == "Galactic"
    assert "Not tried: the frames of date, since no date" in str(matches)
    assert "Not tried: the frames of a site" in str(matches)


def test_a_date_that_the_table_lacks_leaves_out_what_needs_it():
    date = Time("2060-01-01", scale="tt")
    source = state(GCRS(obstime=date), CASE_GCRS)
    got = erfa.pnm06a(*jd(date)) @ CASE_GCRS
    # A warning of any other candidate would be an error here.
    matches = pf.identify(source, got.round(4), location=SITE)
    assert matches.best.description == "GeocentricTrueOfDate under IAU2006"
    assert any("table lacks" in x for x in matches.left_out)


def test_the_warnings_of_the_answer_are_shown():
    date = Time(3500, format="jyear", scale="tt")
    got = printed(xyz(stars(3)) @ erfa.pmat76(*jd(date)).T)
    with pytest.warns(pf.ModelRangeWarning, match="IAU1976") as log:
        assert pf.identify(stars(3), got, date).best.model == "IAU1976"
    assert len(log) == 1


@pytest.mark.parametrize(
    "got",
    [
        "18:37:49.257 +38:48:25.62",
        "18h37m49.257s +38d48m25.62s",
        ("18 37 49.257", "+38 48 25.62"),
        (279.4552375, 38.8071167) * u.deg,
        (18.6303492 * u.hourangle, 38.8071167 * u.deg),
        SkyCoord("18h37m49.257s +38d48m25.62s").data,
    ],
)
def test_the_forms_of_a_result(got):
    tolerance = (
        None
        if isinstance(got[0] if isinstance(got, tuple) else got, str)
        else 10 * u.mas
    )
    best = pf.identify(VEGA, got, "2026-12-20", tolerance=tolerance).best
    assert best.description == "GeocentricTrueOfDate under IAU2006"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("1 2 3",), "must be two angles"),
        (("400 100",), "-90 to 90"),
        (("ten 20",), "ten"),
        ((["1 2", "3 4", "5 6", "7 8"],), "cannot read"),
        (((np.nan, 2),), "not finite"),
        (("1 2", ["J2000", "J2001"]), "2 dates"),
        (("1 2", None, None, 1 * u.m), "positive angle"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        pf.identify(VEGA, *arguments)
