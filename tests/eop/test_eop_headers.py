"""Columns by their headers, offsets of either theory, and offsets in doubt."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf
from precessframes import earth

import eop_files
from eop_files import LAYOUTS, days, read
from helpers import assert_within, under

DATES = Time([day["mjd"] for day in days()], format="mjd")
XY = np.array([[day[key] for day in days()] for key in ("dx", "dy")])


def as_nutation_of_2006(day):
    """Solve, by ERFA, for the δΔψ, δΔε that move the IAU 2006 pole by dX, dY."""
    tt = Time(day["mjd"], format="mjd").tt
    gamma, phi, psi, epsilon = erfa.pfw06(tt.jd1, tt.jd2)

    def pole(dpsi, deps):
        return np.array(erfa.fw2xy(gamma, phi, psi + dpsi, epsilon + deps))

    steps = (
        np.transpose([pole(1e-7, 0) - pole(0, 0), pole(0, 1e-7) - pole(0, 0)]) / 1e-7
    )
    dpsi, deps = np.linalg.solve(steps, [day["dx"], day["dy"]])
    return day | {"dpsi": dpsi, "deps": deps}


OF_2006 = [as_nutation_of_2006(day) for day in days()]


def c04_20(records, theory):
    header = (
        f"# Reference Precession-Nutation Model: {theory}\n"
        * bool(theory)
        + '# YR MM DD HH MJD x(") y(") UT1-UTC(s) dPsi(") dEps(") xrt("/day) yrt '
        "LOD(s) x Er y Er UT1-UTC Er dPsi Er dEps Er xrt Er yrt Er LOD Er\n"
    )
    return header + eop_files.c04_20(
        [x | {"dx": x["dpsi"], "dy": x["deps"]} for x in records]
    )


@pytest.mark.parametrize("asked", [None, "dpsi_deps"])
@pytest.mark.parametrize(
    "write",
    [
        lambda: c04_20(OF_2006, "IAU 2000"),
        lambda: c04_20(OF_2006, ""),
        lambda: c04_20(OF_2006, "").replace("LOD Er", "LOD Er  (our copy) für Müller"),
        lambda: c04_20(days(), "IAU 1980"),
        lambda: c04_20(days(), ""),
        lambda: c04_20(days(), "").partition("\n")[2],
        lambda: eop_files.centre_csv(OF_2006, "C04", "dpsi_deps"),
        lambda: eop_files.c04_old(OF_2006, "dpsi_deps"),
        lambda: eop_files.c04_monthly(OF_2006, "dpsi_deps"),
    ],
)
def test_dpsi_and_deps_of_either_theory_give_the_observed_pole(write, asked):
    with under(read(write(), offsets=asked)):
        found = earth.cip(DATES, observed_pole=True)
    expected = np.array(erfa.xys06a(DATES.tt.jd1, DATES.tt.jd2)[:2]) * erfa.DR2AS + XY
    assert_within([x.to_value(u.arcsec) for x in found], expected, 2e-6)


def swapped(day, *pairs):
    return day | {a: day[b] for pair in pairs for a, b in (pair, pair[::-1])}


@pytest.mark.parametrize(
    ("write", "old", "new"),
    [
        (
            eop_files.c04_old,
            "x   y   UT1-UTC   LOD   dX  dY",
            "y   x   UT1-UTC   LOD   dY  dX",
        ),
        (
            eop_files.c04_monthly,
            "x  y  UT1-UTC  LOD  dX  dY",
            "y  x  UT1-UTC  LOD  dY  dX",
        ),
        (
            eop_files.celestrak_text,
            "# a comment",
            "# Date MJD y x UT1-UTC LOD dPsi dEpsilon dY dX DAT",
        ),
        (
            eop_files.jpl_eop2,
            "PMx,  PMy,  TAI-UT1,  DX,  DY",
            "PMy, PMx, TAI-UT1, A, B, C, UTPM Correlations, DY, DX, D E F",
        ),
    ],
)
def test_each_column_is_taken_by_its_name(write, old, new):
    text = write([swapped(day, ("x", "y"), ("dx", "dy")) for day in days()])
    table = read(text.replace(old, new))
    assert_within(table["PM_x"].value, [day["x"] for day in days()], 1e-7)
    assert_within(table["dY_2000A"].value, XY[1], 1e-7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            lambda: c04_20(days(), "").replace("UT1-UTC(s)", "UT1-TAI(s)"),
            "0 columns for UT1_UTC",
        ),
        (lambda: c04_20(days(), "").replace('y(")', 'x(")'), "2 columns for PM_x"),
        (
            lambda: c04_20(days(), "").replace("LOD(s)", "LOD(s) more"),
            "17 columns after the MJD",
        ),
        (
            lambda: (
                c04_20(days()[:5], "") + c04_20(days()[5:], "").replace("dPsi", "dX")
            ),
            "header differs",
        ),
        (
            lambda: c04_20(days()[:5], "IAU 1980") + c04_20(OF_2006[5:], "IAU 2000"),
            "two theories",
        ),
    ],
)
def test_a_header_that_does_not_fit_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text())


FAULTY = [swapped(day, ("dx", "dpsi"), ("dy", "deps")) for day in days()]
WRONG_SIZE = {
    **{
        x: lambda x=x: LAYOUTS[x][0](FAULTY)
        for x in (
            "celestrak text",
            "celestrak csv",
            "c04 14",
            "c04 monthly",
            "c04 csv",
            "finals csv, 37",
        )
    },
    "jpl": lambda: eop_files.jpl_eop2(FAULTY),
    "said to be of 1980": lambda: c04_20(OF_2006, "IAU 1980"),
    "said to be of 2000": lambda: c04_20(days(), "IAU 2000"),
}


@pytest.mark.parametrize("layout", WRONG_SIZE)
def test_offsets_of_the_wrong_size_are_not_used(layout):
    with pytest.warns(
        pf.EarthOrientationWarning, match="wrong size.*none of them is used"
    ):
        table = read(WRONG_SIZE[layout]())
    assert table.offset_kinds == ()
    assert_within(table.ut1_utc(DATES[3]).value, days()[3]["ut1"], 1e-6)
    with under(table), pytest.raises(earth.NoPoleDataError):
        earth.cip(DATES[3], observed_pole=True)
    assert_within(
        earth.read_eop(iers.IERS_B_FILE).dcip_xy(DATES[3])[0].value, XY[0, 3], 1e-9
    )


def test_one_row_of_the_wrong_size_spoils_no_other():
    records = [*days()[:7], FAULTY[7], *days()[8:]]
    with pytest.warns(
        pf.EarthOrientationWarning, match="line 22, so those of such rows"
    ):
        table = read(eop_files.c04_old(records))
    assert_within(table.dcip_xy(DATES[3])[0].value, XY[0, 3], 1e-9)
    with pytest.raises(ValueError, match="gap"):
        table.dcip_xy(DATES[7])
