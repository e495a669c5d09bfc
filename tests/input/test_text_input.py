"""Models, dates, positions and frames as people type them."""

import astropy.units as u
import erfa
import pytest
from astropy.coordinates import SkyCoord

import precessframes as pf

from helpers import apart, jd, stars, state, turn, xyz
from text_formats import DATES, DAY, FRAMES, MODELS, POSITIONS, SIRIUS


@pytest.mark.parametrize("typed", MODELS)
def test_models(typed):
    assert pf.MeanOfDate(precession_model=typed).precession_model == MODELS[typed]


@pytest.mark.parametrize("typed", DATES)
def test_dates(typed):
    meant = DATES[typed]
    for given in (typed, [typed, typed]):
        found = stars(2, frame="trueofdate", equinox=given).equinox
        assert found.scale == meant.scale
        assert abs(found - meant).max() < 0.1 * u.ns


def test_dates_before_the_common_era():
    model = pf.get_model("Vondrak2011")
    found = model.mean_matrix("-3000-01-01 TT")
    assert turn(found, erfa.ltpb(erfa.epj(*erfa.cal2jd(-3000, 1, 1)))) < 100
    assert sum(jd(pf.MeanOfDate(equinox="-500-03-01").equinox)) == sum(
        erfa.cal2jd(-500, 3, 1)
    )
    assert jd(pf.MeanOfDate(equinox="-3000-01-01 12:00 TT").equinox) == (625333, 0)
    # Twenty cycles of 400 years earlier, and before ERFA's calendar begins.
    assert pf.MeanOfDate(equinox="-11000-01-01").equinox.jd == 625332.5 - 20 * 146097


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("12/11/2026", "ambiguous.*'2026-11-12' or '2026-12-11'"),
        ("20/12/26", "year in full"),
        ("2026-12-20T21:30+01:00 TT", "in UTC, but tt"),
        *((x, "not a date") for x in ("2026/02/30", "2026-366T00:00", "2026-Dez-20")),
        *((x, "not a date") for x in ("2026/12/20 25:00", "2026/12/20 12:00:60")),
        *((x, "not a date") for x in ("2026-12-20T12:30:75", "2026-12-20 12:30:60")),
        (["2026-12-20", "2026-12-20T12:30:75"], "not a date"),
        ("2026-12-20T24:00:01", "not a date"),
        (20261220, "write '2026-12-20'"),
    ],
)
def test_dates_that_are_refused(typed, cause):
    with pytest.raises(ValueError, match=cause):
        pf.MeanOfDate(equinox=typed)


@pytest.mark.parametrize("words", POSITIONS)
def test_positions(words):
    assert apart(SkyCoord(*pf.parse_position(*words)), SIRIUS) < 0.2


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("06 45,5 -16 42,3", "ambiguous"),
        ("24:00:00 1", "right ascension"),
        ("1 2:60", "declination"),
    ],
)
def test_positions_that_are_refused(typed, cause):
    with pytest.raises(ValueError, match=cause):
        pf.parse_position(typed)


@pytest.mark.parametrize("typed", FRAMES)
def test_frames(typed):
    assert type(pf.get_frame(typed)) is FRAMES[typed]


@pytest.mark.parametrize(
    ("typed", "given", "cause"),
    [
        ("GRC", {}, "polar motion; write EarthFixed.*PseudoEarthFixed"),
        ("J2000", {}, "ambiguous.*ICRS.*EME2000.*MJ2000Eq"),
        ("TOE", {}, "needs fixed_equinox"),
        ("TEMEOFEPOCH", {}, "needs fixed_equinox"),
        ("M50", {"precession_model": "P03"}, "already fixes precession_model"),
        ("TEM", {}, "unknown frame.*TEME"),
        ("GeocentricTrueOfDat", {}, "did you mean GeocentricTrueOfDate"),
        *((x, {}, "ambiguous.*ICRS.*GCRF") for x in ("ICRF2", "ICRF3")),
        *((x, {}, "centred on Mars") for x in ("MCI", "TOD_MARS")),
        ("MOE_EARTH", {}, "needs fixed_equinox"),
        ("APP", {"precession_model": "P03"}, "already fixes precession_model"),
        ("EME2000", {"precession_model": "IAU2060"}, "unknown precession model"),
        *(
            (x, {}, "lists them$")
            for x in (
                *("HCRS", "LCRF", "HeliocentricMeanOfDate", "fk9", "EME", "ECLIPB2000"),
                *("TETEOFDATE", "MEMEOFEPOCH", "CTRS", "TRIF"),
            )
        ),
        *(
            (x, {}, "ambiguous: for a star")
            for x in ("J2000", "ICRF", "B1950", "B1900", "J2026.5", "altaz", "hadec")
        ),
    ],
)
def test_frames_that_are_refused(typed, given, cause):
    with pytest.raises(ValueError, match=cause):
        pf.get_frame(typed, **given)


@pytest.mark.parametrize(
    ("name", "routine"),
    [("JMEAN", erfa.pmat76), ("JTRUE", erfa.pnm80), ("ECLIPJ2000", None)],
)
def test_a_name_sets_the_model_that_it_implies(name, routine):
    source = stars(equinox="J1900", precession_model="P03")
    if routine is None:
        frame, matrix = pf.get_frame(name), erfa.rx(erfa.obl80(2451545, 0), erfa.ir())
    else:
        frame, matrix = pf.get_frame(name, equinox=DAY), routine(*jd(DAY.tt))
    assert apart(source.transform_to(frame), xyz(source) @ matrix.T) < 0.01


def test_a_name_of_date_does_not_inherit_frozen_axes():
    source = state(pf.get_frame("MJ2000Eq", obstime=DAY), [7e6, 0, 0])
    found = source.transform_to(pf.get_frame("TOD", obstime=DAY))
    assert apart(found, erfa.pnm80(*jd(DAY.tt))[:, 0]) < 0.01


def test_one_set_of_keywords_serves_every_frame_of_a_ccsds_file():
    keywords = {
        "obstime": "2026-354T00:00:00",
        "fixed_equinox": "2026-001T00:00:00",
        "precession_model": "IAU1976",
        "observed_pole": True,
    }
    for name in (
        *("EME2000", "GCRF", "ITRF2000", "ITRF-97", "TDR", "TEME", "TOD", "MOD"),
        *("GTOD", "EFG", "CIRS", "TIRS", "TOE_EARTH", "MOE_EARTH", "TEMEOFEPOCH"),
    ):
        frame = pf.get_frame(name, **keywords)
        assert frame.obstime == DAY
        assert getattr(frame, "precession_model", "IAU1976") == "IAU1976"


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: pf.TEME, "write TrueEquatorMeanEquinox"),
        (lambda: pf.TOD, "write GeocentricTrueOfDate"),
        (lambda: pf.GCRS, "astropy.coordinates.GCRS"),
        (lambda: pf.MJ2000Eq, "get_frame"),
        (lambda: pf.MeanofDate, "write MeanOfDate"),
        (lambda: pf.TrueOfDate(model="P03"), "write precession_model"),
        (lambda: pf.TrueOfDate(precesion_model="P03"), "write precession_model"),
        (lambda: pf.TrueOfDate(obstime=DAY), "equinox.*GeocentricTrueOfDate"),
        (lambda: pf.GeocentricTrueOfDate(equinox=DAY), "obstime.*fixed_equinox"),
        (lambda: pf.get_frame("mean", obstime=DAY), "equinox"),
        (lambda: pf.LookAngles(site=None), "write location"),
        (lambda: pf.LocalHorizontal(pressure=1 * u.bar), "AltAz"),
        (lambda: pf.earth.gast(DAY, precession_model="P03"), "write model"),
    ],
)
def test_a_wrong_name_or_keyword_gets_the_right_one(call, remedy):
    with pytest.raises((AttributeError, TypeError), match=remedy):
        call()
