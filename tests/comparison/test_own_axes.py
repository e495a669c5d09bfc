"""plot_comparison on the user's own axes."""

import pytest

import precessframes as pf


def test_a_logarithmic_plot_on_given_axes_keeps_their_title():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = figure.add_subplot(title="Mine")
    pf.plot_comparison(["IAU1976"], "IAU2006", ["J1950", "J2026"], ax=ax, log=True)
    assert (ax.get_title(), ax.get_yscale()) == ("Mine", "log")
    assert list(ax.lines[0].get_ydata()) == pytest.approx([159.8995, 71.6459], abs=1e-3)
