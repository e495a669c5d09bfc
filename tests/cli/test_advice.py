"""Everyday requests, and following the command's advice to the letter."""

import re
import shlex

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    FK4,
    FK5,
    GCRS,
    TETE,
    AltAz,
    EarthLocation,
    HADec,
    SkyCoord,
)
from astropy.time import Time

DAY = "2026-12-20"
TYPED, APPARENT = "18:36:56.336 +38:47:01.28", "18:37:49.257 +38:48:25.62"
VEGA = SkyCoord(TYPED, unit=("hourangle", "deg"))
NOW = VEGA.transform_to(TETE(obstime=DAY))
PERSEUS = "03:16:29.567289 +41:19:51.91675"
# By SLALIB, for an observation of B1979.9.
PERSEUS_J2000 = SkyCoord("03:19:48.1601 +41:30:42.11", unit=("hourangle", "deg"))


def arcsec(out, expected):
    lon, lat = (float(line.split()[2]) for line in out.splitlines()[1:3])
    meant = expected.spherical
    return erfa.seps(*np.radians([lon, lat]), meant.lon.rad, meant.lat.rad) * erfa.DR2AS


def beyond_names(err):
    return [line for line in err.splitlines() if " was taken as " not in line]


def follow(line, err, meaning):
    """Return the command line as the advice for one meaning has it."""
    found = re.search(f"{meaning}[^;]*?, write ([^;]*?) in place of ([^;\n]*)", err)
    assert found, err
    words = shlex.split(line)
    for option in found[2].split(" and "):
        del words[(place := words.index(option)) : place + 2]
    return f"{shlex.join(words)} {found[1]}"


def as_frame(frame):
    return SkyCoord(TYPED, unit=("hourangle", "deg"), frame=frame).icrs


def test_j2000_to_jnow_and_back_is_skyfields(run):
    _, out, err = run(f"transform {TYPED} --from J2000 --to JNow --date {DAY}")
    assert err.count("\n") == 1
    assert "J2000 was taken as the ICRS" in err
    assert arcsec(out, SkyCoord(APPARENT, unit=("hourangle", "deg"))) < 0.01
    _, out, _ = run(f"transform {APPARENT} --from JNow --to j2000 --date {DAY}")
    assert arcsec(out, VEGA) < 0.01


SITE = {"obstime": "2020-01-01", "location": EarthLocation(11.6 * u.deg, 48.1 * u.deg)}
AT_SITE = "--date 2020-01-01 --site 48.1N 11.6E"


@pytest.mark.parametrize(
    ("options", "frame", "tolerance"),
    [
        ("--to ICRF", "icrs", 1e-5),
        ("--to B1950", "fk4", 1e-5),
        ("--to b1900", FK4(equinox="B1900"), 1e-5),
        ("--to J2026.5", FK5(equinox="J2026.5"), 0.04),
        (f"--to altaz {AT_SITE}", AltAz(**SITE), 1e-3),
        (f"--to hadec {AT_SITE}", HADec(**SITE), 1e-3),
    ],
)
def test_everyday_names(run, options, frame, tolerance):
    for line in (f"{TYPED} {options}", f"{options} {TYPED}", f"{options} '{TYPED}'"):
        _, out, err = run(f"transform {line}")
        assert (" was taken as " in err, beyond_names(err)) == (True, [])
        assert arcsec(out, VEGA.transform_to(frame)) < tolerance


def test_a_site_with_its_height_may_still_come_before_the_position(run):
    options = "--to altaz --date 2020-01-01 --site 11.6 48.1 520"
    expected = run(f"transform {TYPED} {options}")
    assert "520.0 m" in expected[1]
    for position in (TYPED, f"'{TYPED}'", TYPED.replace(":", " ")):
        assert run(f"transform {options} {position}") == expected


def test_altaz_of_a_state_is_look_angles(run):
    line = f"transform --state 5000 1000 5000 --from ITRF {AT_SITE} --to"
    status, out, _ = run(f"{line} altaz")
    assert (status, out) == run(f"{line} LookAngles")[:2]
    from_site = [5000, 1000, 5000] * u.km - u.Quantity(SITE["location"].geocentric)
    distance = float(out.splitlines()[3].split()[1])
    assert abs(distance - np.linalg.norm(from_site).to_value(u.km)) < 1e-6


BACK = f"{APPARENT} --from JNow --date {DAY}"
RESULT, POSITION = "a result of that equinox", "a position of that equinox"
OBSERVED = "observed at that date"
OF_1975 = FK5(equinox="J1975")


@pytest.mark.parametrize(
    ("line", "meaning", "meant"),
    [
        (f"{BACK} --to mean --equinox J2000", RESULT, VEGA),
        (f"{BACK} --to mean --equinox J2000 --model P03", RESULT, VEGA),
        (
            f"{BACK} --to mean --equinox '1975-01-01 TT'",
            RESULT,
            VEGA.transform_to(OF_1975),
        ),
        (f"{BACK} --to mean --fixed-equinox J2000", RESULT, VEGA),
        (f"{BACK} --to fk5 --fixed-equinox J1975", RESULT, VEGA.transform_to(OF_1975)),
        (f"{BACK} --to icrs --equinox B1950", RESULT, VEGA.fk4),
        (f"{TYPED} --to JNow --date {DAY} --equinox J2000", POSITION, NOW),
        (f"{TYPED} --to JNow --equinox {DAY}", RESULT, NOW),
        (
            f"{TYPED} --to MOD --date {DAY} --equinox J2000",
            RESULT,
            VEGA.transform_to(GCRS(obstime=DAY)),
        ),
        (f"{TYPED} --to mean --equinox J1975", RESULT, VEGA.transform_to(OF_1975)),
        (
            f"{TYPED} --to mean --date J2000 --equinox J1975",
            RESULT,
            VEGA.transform_to(OF_1975),
        ),
        (f"{TYPED} --to fk5 --date J1975", RESULT, VEGA.transform_to(OF_1975)),
        (
            f"{TYPED} --to B1950 --equinox B1900",
            RESULT,
            VEGA.transform_to(FK4(equinox="B1900")),
        ),
        (f"{TYPED} --from mean --from-equinox J1975", POSITION, as_frame(OF_1975)),
        (f"{TYPED} --from-equinox J1975 --to icrs", POSITION, as_frame(OF_1975)),
        (f"{TYPED} --from-date J1975 --to icrs", POSITION, as_frame(OF_1975)),
        (
            f"{TYPED} --from mean --from-equinox J2000 --to JNow --date {DAY}",
            POSITION,
            NOW,
        ),
        (
            f"{TYPED} --from MOD --from-equinox J2000 --to JNow --date {DAY}",
            POSITION,
            as_frame(GCRS(obstime=DAY)).transform_to(NOW.frame),
        ),
        (
            f"{TYPED} --from fk4 --equinox B1900 --to icrs",
            POSITION,
            as_frame(FK4(equinox="B1900")),
        ),
        (
            f"{TYPED} --from fk4 --from-date B1900",
            POSITION,
            as_frame(FK4(equinox="B1900")),
        ),
        (f"{PERSEUS} --from fk4 --from-date B1979.9", OBSERVED, PERSEUS_J2000),
        (f"{PERSEUS} --from fk4 --date B1979.9", OBSERVED, PERSEUS_J2000),
        (f"{PERSEUS} --from B1950 --date B1979.9", OBSERVED, PERSEUS_J2000),
    ],
)
def test_a_misplaced_date_gets_whole_options_for_each_meaning(
    run, line, meaning, meant
):
    _, _, err = run(f"transform {line}")
    status, out, err = run(f"transform {follow(line, err, meaning)}")
    assert (status, beyond_names(err)) == (0, [])
    # The FK5 and the mean frames of IAU 2006 are that far apart.
    assert arcsec(out, meant) < 0.05


def test_an_fk4_place_takes_its_date_of_observation(run):
    _, out, err = run(f"transform {PERSEUS} --from fk4 --epoch B1979.9 --to fk5")
    place = SkyCoord(PERSEUS, unit=("hourangle", "deg"))
    expected = erfa.fk45z(place.ra.rad, place.dec.rad, 1979.9)
    assert not err
    assert arcsec(out, SkyCoord(*expected, unit="rad")) < 0.01


def test_the_epoch_of_an_fk4_motion_is_its_equinox(run):
    line = "transform 10 10 --from fk4 --to fk5 --pm 0 1000 --date J2000"
    _, out, err = run(line)
    expected = erfa.fk425(*np.radians([10, 10]), 0, erfa.DAS2R, 0, 0)[:2]
    assert arcsec(out, SkyCoord(*expected, unit="rad")) < 0.3
    _, again, err = run(f"{line} --epoch B1950")
    assert (again, "give --epoch" in err) == (out, False)


@pytest.mark.parametrize(
    ("line", "pattern", "meant"),
    [
        (f"{TYPED} --from GCRF --to JNow --date {DAY}", "write (--from ICRS)", NOW),
        (
            f"279.2347333 38.7836889 --from EME2000 --to JNow --date {DAY}",
            "write (--from ICRS)",
            NOW,
        ),
        (f"{TYPED} --to JNow", "needs (--date): such as", None),
        (f"{TYPED} --to altaz --date 2020-01-01", "needs (--site)", None),
    ],
)
def test_advice_to_add_an_option(run, line, pattern, meant):
    option = re.search(pattern, run(f"transform {line}")[2])[1]
    if option == "--date":
        option, meant = f"--date {DAY}", NOW
    elif option == "--site":
        option, meant = "--site 11.6 48.1 0", VEGA.transform_to(AltAz(**SITE))
    line = re.sub(r"--from \S+", "", line)
    _, out, err = run(f"transform {line} {option}")
    assert beyond_names(err) == []
    assert arcsec(out, meant) < 0.05


def test_a_name_brings_its_model_to_the_other_end(run):
    line = f"transform {TYPED} --from JMEAN --to true --date J2020"
    _, out, err = run(line)
    expected = erfa.c2s(erfa.nutm80(Time("J2020").jd, 0) @ VEGA.cartesian.xyz.value)
    assert not err
    assert arcsec(out, SkyCoord(*expected, unit="rad")) < 1e-4


def test_a_site_that_is_the_sources(run):
    seen = VEGA.transform_to(TETE(**SITE))
    line = f"transform {seen.to_string(precision=9)} --from JNow --to GCRS {AT_SITE}"
    assert "for GeocentricTrueOfDate, write --from-site" in run(line)[2]
    _, out, err = run(line.replace("--site", "--from-site"))
    assert not err
    assert arcsec(out, VEGA.transform_to(GCRS(obstime="2020-01-01"))) < 1e-4


@pytest.mark.parametrize(
    ("date", "choice", "meant"),
    [
        ("2461394.5", 0, DAY),
        ("12/11/2026", 0, "2026-11-12"),
        ("12/11/2026", 1, "2026-12-11"),
    ],
)
def test_a_doubtful_date_is_rewritten(run, date, choice, meant):
    line = f"transform {TYPED} --to JNow --date"
    rewritten = re.findall("'(.*?)'", run(f"{line} {date}")[2].partition("write")[2])[
        choice
    ]
    _, out, err = run(f"{line} {rewritten}")
    assert not err
    assert arcsec(out, VEGA.transform_to(TETE(obstime=meant))) < 1e-4


def test_a_small_s_in_a_site_is_south(run):
    _, out, _ = run(
        f"transform {TYPED} --to altaz --date 2020-01-01 --site 33.9s 18.4e 0"
    )
    frame = AltAz(
        obstime="2020-01-01", location=EarthLocation(18.4 * u.deg, -33.9 * u.deg)
    )
    assert arcsec(out, VEGA.transform_to(frame)) < 1e-3
