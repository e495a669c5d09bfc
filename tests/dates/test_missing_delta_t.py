"""Dates whose ΔT differs, was lost or cannot be known."""

import warnings

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import ITRS, EarthLocation, SkyCoord
from astropy.table import Table, vstack
from astropy.time import Time

import precessframes as pf

from helpers import apart, assert_within, state, xyz

BABYLON = EarthLocation(44.42 * u.deg, 32.55 * u.deg)
STAR, EVENING = SkyCoord(30 * u.deg, 20 * u.deg), "b0568-Jul-04 16:00 TT"
LONG = {"precession_model": "Vondrak2011"}
pytestmark = pytest.mark.filterwarnings("ignore:.*epv00")


def horizon(date, delta_t=None):
    if delta_t is not None:
        date = pf.parse_time(date, delta_t=delta_t * u.s)
    return pf.LocalHorizontal(obstime=date, location=BABYLON, **LONG)


def messages(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    return [str(x.message) for x in caught if "epv00" not in str(x.message)]


def test_another_delta_t_is_another_horizon():
    seen = STAR.transform_to(horizon(EVENING, 18_000))
    later = seen.transform_to(horizon(EVENING, 19_000))
    assert_within([seen.alt.deg, later.alt.deg], [-27.834, -24.704], 1e-3)
    assert apart(later, STAR.transform_to(horizon(EVENING, 19_000))) < 1


@pytest.mark.parametrize("source", [pf.EarthFixed, ITRS])
@pytest.mark.parametrize("target", [pf.EarthFixed, pf.PseudoEarthFixed])
def test_another_ut1_turns_the_earth(source, target):
    first, second = Time("2020-01-01"), Time("2020-01-01")
    first.delta_ut1_utc, second.delta_ut1_utc = 0.0, 0.5
    point = state(source(obstime=first), [7e6, 0, 0])
    turned = point.transform_to(target(obstime=second))
    assert_within(xyz(turned, u.m)[1], -7e6 * 0.5 * 7.292115e-5, 0.01)
    back = turned.transform_to(source(obstime=first))
    assert_within(xyz(back, u.m), [7e6, 0, 0], 1e-6)


def sorted_table(dates):
    table = Table({"date": dates})
    table.sort("date")
    return table["date"]


def with_one_masked(dates):
    dates = dates.copy()
    dates[1] = np.ma.masked
    return dates


@pytest.mark.parametrize(
    "lose",
    [
        lambda dates: dates + 1 * u.hour - 60 * u.min,
        sorted_table,
        lambda dates: vstack([Table({"date": dates})] * 2)["date"],
        with_one_masked,
    ],
)
def test_a_lost_delta_t_is_refused(lose):
    dates = lose(pf.parse_time([EVENING] * 2, delta_t=18_000 * u.s))
    with pytest.raises(ValueError, match=r"lost the ΔT.*delta_t=.*Time\(date\)"):
        STAR.transform_to(horizon(dates))
    # The table has 17,949 s.
    tabulated = STAR.transform_to(horizon(Time(dates)))
    assert apart(tabulated[0], STAR.transform_to(horizon(EVENING, 17_949))) < 15e6
    mended = STAR.transform_to(horizon(dates, 18_000))
    assert_within(mended.alt.deg[0], -27.834, 1e-3)


@pytest.mark.parametrize("date", ["2032-01-01", ["2032-01-01", "2090-01-01"]])
def test_axes_of_a_future_utc_need_no_warning(date):
    assert not messages(lambda: STAR.transform_to(pf.TrueOfDate(equinox=date)))
    assert not messages(
        lambda: STAR.transform_to(pf.GeocentricTrueOfDate(obstime=date))
    )
