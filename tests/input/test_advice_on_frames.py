"""Following what get_frame and the frames' keywords say to write."""

import re

import astropy.units as u
import erfa
import pytest
from astropy.coordinates import FK4, GCRS, ITRS, TEME, TETE, AltAz, HADec, SkyCoord
from astropy.time import Time

import precessframes as pf

from helpers import SITE, apart, jd, state

DAY, OLD = Time("2020-01-01"), Time("J1975")
STAR = SkyCoord(50 * u.deg, 20 * u.deg)
HERE = {"obstime": DAY, "location": SITE}


def rotated(matrix, coord=STAR):
    return SkyCoord(*erfa.c2s(matrix @ coord.cartesian.xyz.value), unit="rad")


def refusal(call):
    with pytest.raises((TypeError, ValueError, AttributeError)) as error:
        call()
    return str(error.value)


@pytest.mark.parametrize(
    ("name", "attributes", "meant"),
    [
        ("J2000", {}, STAR),
        ("ICRF3", {}, STAR),
        ("B1950", {}, STAR.fk4),
        ("B1900", {"equinox": "B1900"}, STAR.transform_to(FK4(equinox="B1900"))),
        ("J1975", {"equinox": OLD}, rotated(erfa.pmat06(*jd(OLD)))),
        ("altaz", HERE, STAR.transform_to(AltAz(**HERE))),
        ("hadec", HERE, STAR.transform_to(HADec(**HERE))),
    ],
)
def test_the_first_advice_is_for_a_star(name, attributes, meant):
    written = re.search(
        r"for a star.*?, write (\w+)", refusal(lambda: pf.get_frame(name))
    )
    assert apart(STAR.transform_to(pf.get_frame(written[1], **attributes)), meant) < 10


@pytest.mark.parametrize(
    ("name", "pattern", "attributes", "matrix", "microarcseconds"),
    [
        ("J2000", r"SPICE \(write (\w+)", {}, erfa.ir(), 1),
        ("J2000", r", (\w+), as in CCSDS", {}, erfa.bp00(2451545, 0)[0], 1),
        ("J2000", r"STK \(write (\w+)", {}, erfa.ir(), 5e4),
        ("ICRF", r"satellite, (\w+)", {}, erfa.ir(), 1),
        ("B1950", r"satellite, (\w+)", {}, erfa.pmat76(*erfa.epb2jd(1950)), 1e6),
        (
            "J1975",
            r"satellite, (\w+)",
            {"fixed_equinox": OLD},
            erfa.pmat06(*jd(OLD)),
            1,
        ),
        ("ECI", r"EME2000, (\w+)", {}, erfa.pnm06a(*jd(DAY.tt)), 1),
        (
            "TOE",
            r"(TOE) needs fixed_equinox",
            {"fixed_equinox": OLD},
            erfa.pnm06a(*jd(OLD)),
            1,
        ),
    ],
)
def test_the_advice_for_a_satellite(name, pattern, attributes, matrix, microarcseconds):
    written = re.search(pattern, refusal(lambda: pf.get_frame(name)))[1]
    satellite = state(GCRS(obstime=DAY), [4e6, 5e6, 3e6])
    found = satellite.transform_to(pf.get_frame(written, obstime=DAY, **attributes))
    assert apart(found, rotated(matrix, satellite)) < microarcseconds


def test_the_advice_for_axes_with_or_without_polar_motion():
    names = re.findall(r"(\w+Fixed) if", refusal(lambda: pf.get_frame("GRC")))
    satellite = state(TEME(obstime=DAY), [4e6, 5e6, 3e6])
    fixed, pseudo = (
        satellite.transform_to(pf.get_frame(x, obstime=DAY)) for x in names
    )
    assert apart(fixed, satellite.transform_to(ITRS(obstime=DAY))) < 20
    spin = erfa.rz(erfa.gmst82(*jd(DAY.replicate().ut1)), erfa.ir())
    assert apart(pseudo, rotated(spin, satellite)) < 50


def test_a_name_that_was_taken_for_a_class():
    written = re.search(r"write (\w+)", refusal(lambda: pf.JNow))[1]
    found = STAR.transform_to(getattr(pf, written)(obstime=DAY))
    assert apart(found, STAR.transform_to(TETE(obstime=DAY))) < 1


APPARENT = STAR.transform_to(TETE(obstime=DAY))
FROZEN = rotated(erfa.pnm06a(*jd(OLD)), STAR.transform_to(GCRS(obstime=DAY)))
TOD = pf.GeocentricTrueOfDate


@pytest.mark.parametrize(
    ("cls", "keyword", "value", "others", "pattern", "meant"),
    [
        (TOD, "equinox", DAY, {}, r"write (\w+) for the date", APPARENT),
        *(
            (TOD, x, OLD, {"obstime": DAY}, r"and (\w+) for axes", FROZEN)
            for x in ("equinox", "epoch")
        ),
        (TOD, "date", DAY, {}, r"write (\w+)", APPARENT),
        (
            TOD,
            "site",
            SITE,
            {"obstime": DAY},
            r"write (\w+)",
            STAR.transform_to(TETE(**HERE)),
        ),
        (
            pf.LocalHorizontal,
            "equinox",
            DAY,
            {"location": SITE},
            r"date is (\w+)",
            STAR.transform_to(AltAz(**HERE)),
        ),
        (
            pf.MeanOfDate,
            "obstime",
            OLD,
            {},
            r"axes is (\w+)",
            rotated(erfa.pmat06(*jd(OLD))),
        ),
        (
            pf.MeanOfDate,
            "equinoxe",
            OLD,
            {},
            r"write (\w+)",
            rotated(erfa.pmat06(*jd(OLD))),
        ),
        (
            pf.MeanOfDate,
            "model",
            "IAU1976",
            {"equinox": OLD},
            r"write (\w+)",
            rotated(erfa.pmat76(*jd(OLD))),
        ),
    ],
)
def test_a_keyword_is_replaced(cls, keyword, value, others, pattern, meant):
    written = re.search(pattern, refusal(lambda: cls(**{keyword: value}, **others)))[1]
    assert apart(STAR.transform_to(cls(**{written: value}, **others)), meant) < 10


def test_a_class_is_replaced():
    written = re.search(r"write (\w+)", refusal(lambda: pf.TrueOfDate(obstime=DAY)))[1]
    assert apart(STAR.transform_to(getattr(pf, written)(obstime=DAY)), APPARENT) < 1


def test_refraction_is_left_to_astropy():
    air = {"pressure": 700 * u.hPa}
    assert "onward to astropy's AltAz" in refusal(
        lambda: pf.LocalHorizontal(**HERE, **air)
    )
    found = STAR.transform_to(pf.LocalHorizontal(**HERE)).transform_to(
        AltAz(**HERE, **air)
    )
    assert apart(found, STAR.transform_to(AltAz(**HERE, **air))) < 10


def test_a_type_checker_knows_our_names(tmp_path):
    api = pytest.importorskip("mypy.api")
    script = tmp_path / "script.py"
    script.write_text(
        "import precessframes as pf\n"
        "pf.TrueOfDat\npf.get_frame\nreveal_type(pf.TrueOfDate().precession_model)\n"
    )
    report = api.run(
        [str(script), "--cache-dir", str(tmp_path), "--follow-imports=silent"]
    )[0]
    assert 'has no attribute "TrueOfDat"' in report
    assert re.search('Revealed type is "(builtins.)?str"', report)
    assert "Found 1 error" in report
