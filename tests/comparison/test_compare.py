"""compare and its plot."""

import sys
from dataclasses import replace

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf

from helpers import gap, jd, stars, years

TIMES = years(1900, 2100, 9)


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [("true", erfa.pnm80, erfa.pnm06a), ("mean", erfa.pmat76, erfa.pmat06)],
)
def test_against_erfa(kind, old, new):
    table = pf.compare("iau 1976", "FW", TIMES, kind=kind)
    a, b = old(*jd(TIMES)), new(*jd(TIMES))
    vector = erfa.rm2v(a @ erfa.tr(b))
    assert table.meta == {"a": "IAU1976", "b": "IAU2006", "kind": kind}
    assert (
        gap(
            u.Quantity([table["dX"], table["dY"]]),
            np.subtract(erfa.bpn2xy(a), erfa.bpn2xy(b)),
        )
        < 0.01
    )
    assert gap(table["equinox"], -vector[:, 2]) < 0.1
    assert gap(table["angle"], np.linalg.norm(vector, axis=1)) < 0.01


def test_shifts_are_those_between_the_frames():
    sky = stars((2, 3))
    table = pf.compare("IAU1976", "IAU2006", TIMES, positions=sky.galactic)
    a, b = (
        sky.transform_to(pf.TrueOfDate(equinox=TIMES[0], precession_model=m))
        for m in ("IAU1976", "IAU2006")
    )
    assert table["shift"].shape == (9, 2, 3)
    assert gap(table["dra_cosdec"][0], (a.ra - b.ra) * np.cos(b.dec)) < 0.01
    assert gap(table["ddec"][0], a.dec - b.dec) < 0.01
    assert (
        gap(table["shift"][0], erfa.seps(a.ra.rad, a.dec.rad, b.ra.rad, b.dec.rad))
        < 0.01
    )


def test_the_equinox_column_is_a_shift_of_right_ascension():
    (row,) = pf.compare(
        "IAU1976", "IAU2006", "J2000", positions=SkyCoord(0 * u.deg, 0 * u.deg)
    )
    assert gap(row["equinox"], row["dra_cosdec"]) < 2
    assert abs(row["equinox"]) > 5 * u.mas


def test_the_observed_pole_on_either_side():
    time = Time(["1995-01-01", "2015-01-01"])
    dx, dy = iers.earth_orientation_table.get().dcip_xy(time)
    assert gap(pf.compare("Observed", "IAU2006", time)["dX"], dx) < 0.01
    assert gap(pf.compare("IAU2006", "observed", time)["dY"], -dy) < 0.01


@pytest.mark.parametrize(
    ("a", "more", "message"),
    [
        ("observed", {"kind": "mean"}, "no mean frame"),
        ("Newcomb", {}, "Newcomb/IAU1980"),
        ("P03", {"kind": "apparent"}, "kind must be"),
        ("P03", {"positions": (1, 2)}, "positions must be"),
    ],
)
def test_bad_arguments(a, more, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pf.compare(a, "IAU2006", TIMES, **more)


def test_plot_shows_each_model():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = pf.plot_comparison(["IAU1976", "IERS1996"], "IAU2006", TIMES[::-1])
    pyplot.close(figure)
    assert [text.get_text() for text in figure.legends[0].texts] == [
        "IAU1976",
        "IERS1996",
    ]
    assert figure.axes[2].get_ylabel() == "Equinox offset (mas)"
    expected = pf.compare("IERS1996", "IAU2006", TIMES)["equinox"].value
    np.testing.assert_allclose(
        figure.axes[2].lines[1].get_data(), [TIMES.jyear, expected]
    )


def test_plot_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="extra 'plot'"):
        pf.plot_comparison("IAU1976", "IAU2006", TIMES)


def test_a_models_name_stays_text_in_a_plot():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    names = ["fit $a_1_2$", "_mine"]
    models = [replace(pf.get_model("P03"), name=name, aliases=()) for name in names]
    figure = pf.plot_comparison(models, models[0], TIMES)
    figure.canvas.draw()
    pyplot.close(figure)
    assert [text.get_text() for text in figure.legends[0].texts] == names


@pytest.mark.parametrize("name", ["two\nlines", "end\r", "a\0b", "a\u2028b"])
def test_a_name_that_a_file_could_not_hold_is_refused(name):
    with pytest.raises(ValueError, match="line end or a control character"):
        replace(pf.get_model("P03"), name=name)
