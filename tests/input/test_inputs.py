"""Shapes, masks, NaN, and attributes as people type them."""

import datetime

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, ICRS, SkyCoord
from astropy.table import MaskedColumn
from astropy.time import Time
from astropy.utils.masked import Masked

import precessframes as pf
from precessframes import earth
from precessframes._numerics.series import Series

from helpers import SITE, apart, jd, stars, turn, xyz

DATES = Time("2010-01-01") + np.arange(4) * 400 * u.day
MASK = np.array([False, True, False, False])
MAKERS = {
    "mean": lambda date: pf.MeanOfDate(equinox=date),
    "true": lambda date: pf.TrueOfDate(equinox=date),
    "observed": lambda date: pf.TrueOfDate(equinox=date, observed_pole=True),
    "geocentric": lambda date: pf.GeocentricMeanOfDate(obstime=date),
    "frozen": lambda date: pf.GeocentricTrueOfDate(obstime="J2000", fixed_equinox=date),
    "site": lambda date: pf.GeocentricTrueOfDate(obstime=date, location=SITE),
}
every_frame = pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)


def masked_dates(mask=MASK):
    dates = DATES.copy()
    dates[mask] = np.ma.masked
    return dates


def moving(count):
    return stars(
        count,
        pm_ra_cosdec=np.ones(count) * u.mas / u.yr,
        pm_dec=np.ones(count) * u.mas / u.yr,
    )


@every_frame
@pytest.mark.parametrize(
    ("data_shape", "date_index"),
    [((), ...), ((3, 1), ...), ((2, 3), 0), ((3,), (..., None)), ((2, 1, 4), ...)],
)
def test_broadcasting_equals_a_loop(make, data_shape, date_index):
    sky, dates = stars(data_shape), DATES[date_index]
    found = sky.transform_to(make(dates))
    assert found.shape == np.broadcast_shapes(data_shape, dates.shape)
    sky, dates = np.broadcast_to(sky, found.shape), np.broadcast_to(dates, found.shape)
    for index in list(np.ndindex(found.shape))[::3]:
        assert apart(found[index], sky[index].transform_to(make(dates[index]))) < 0.01
    assert apart(found.icrs, sky) < 1


def test_dates_broadcast_against_stars_are_evaluated_once(monkeypatch):
    sizes, summation = [], Series.__call__
    monkeypatch.setattr(
        Series, "__call__", lambda s, t: sizes.append(t.size) or summation(s, t)
    )
    found = stars((4, 50), frame="trueofdate", equinox=DATES[:, None]).icrs
    matrix = erfa.pnm06a(*jd(DATES.tt))[:, None]
    assert apart(found, erfa.trxp(matrix, xyz(stars((4, 50))))) < 0.01
    assert sizes == [4]


@every_frame
def test_empty(make):
    for dates in (DATES[0], DATES[:0]):
        assert stars(0).transform_to(make(dates)).icrs.shape == (0,)


@pytest.mark.parametrize("shape", [(), (0,), (2, 0), (2, 2)])
def test_shapes_of_model_results(shape):
    time, model = Time(np.full(shape, 2010.0), format="jyear"), pf.get_model("P03")
    assert (
        model.true_matrix(time).shape == model.mean_matrix(time).shape == (*shape, 3, 3)
    )
    assert model.nutation(time)[1].shape == model.obliquity(time).shape == shape
    assert {angle.shape for angle in model.angles(time).values()} == {shape}
    assert earth.terrestrial_matrix(time, route="cio").shape == (*shape, 3, 3)


@every_frame
@pytest.mark.parametrize("source", [stars, moving])
def test_masked_dates_stay_masked(make, source):
    found = source(4).transform_to(make(masked_dates()))
    for coord in (found, found.icrs):
        np.testing.assert_array_equal(coord.ra.mask, MASK)
    expected = source(4).transform_to(make(DATES))
    assert apart(xyz(found).unmasked[~MASK], expected[~MASK]) < 0.01
    assert stars(4).transform_to(make(masked_dates(...))).dec.mask.all()
    assert stars(4).transform_to(make(masked_dates()[1])).dec.mask.all()


@every_frame
@pytest.mark.parametrize("distance", [None, 2 * u.pc])
def test_masked_coordinates_stay_masked(make, distance):
    plain = stars(4, distance=distance)
    coord = SkyCoord(Masked(plain.ra, MASK), Masked(plain.dec, MASK), distance=distance)
    found = coord.transform_to(make(DATES[0]))
    np.testing.assert_array_equal(found.ra.mask, MASK)
    assert (
        apart(xyz(found).unmasked[~MASK], plain.transform_to(make(DATES[0]))[~MASK])
        < 0.01
    )
    both = coord.transform_to(make(masked_dates(MASK[::-1])))
    np.testing.assert_array_equal(both.ra.mask, MASK | MASK[::-1])


def test_a_missing_radial_velocity_hides_nothing_else():
    rates = {
        "pm_ra_cosdec": np.ones(4) * u.mas / u.yr,
        "pm_dec": np.ones(4) * u.mas / u.yr,
    }
    radial = Masked(np.ones(4) * u.km / u.s, MASK)
    dates = {"equinox": "J2000", "obstime": "J2000"}
    found = stars(
        4, distance=1 * u.pc, radial_velocity=radial, **rates, **dates
    ).trueofdate
    np.testing.assert_array_equal(found.radial_velocity.mask, MASK)
    assert not np.any(getattr(found.pm_dec, "mask", False))
    apparent = found.geocentrictrueofdate
    np.testing.assert_array_equal(apparent.data.differentials["s"].mask, MASK)
    assert not apparent.data.without_differentials().mask.any()


@pytest.mark.parametrize(
    "offsets",
    [
        Masked([1, np.nan, 2, 3] * u.mas, MASK),
        MaskedColumn([1, 9, 2, 3], mask=MASK, unit="mas"),
    ],
)
def test_masked_offsets_mask_the_result(offsets):
    np.testing.assert_array_equal(
        stars(4).transform_to(pf.TrueOfDate(equinox=DATES, pole_dpsi=offsets)).ra.mask,
        MASK,
    )


def test_masked_dates_in_functions():
    dates, model = masked_dates(), pf.get_model("IAU2006")
    for result in (
        model.true_matrix(dates)[:, 0, 0],
        model.precession_matrix("J2000", dates)[:, 2, 2],
        model.nutation(dates)[0],
        model.obliquity(dates),
        model.angles(dates)["zeta_A"],
        earth.gast(dates),
        earth.cip(dates, observed_pole=True)[0],
        earth.terrestrial_matrix(dates)[:, 1, 1],
        pf.compare("P03", "observed", dates)["dX"],
    ):
        np.testing.assert_array_equal(result.mask, MASK)
    assert (
        turn(
            model.true_matrix(dates).unmasked[~MASK], erfa.pnm06a(*jd(DATES.tt))[~MASK]
        )
        < 0.01
    )


@every_frame
@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:(erfa|astropy)")
def test_nan_spoils_no_neighbour(make):
    plain = stars(4)
    found = SkyCoord(np.where(MASK, np.nan, plain.ra), plain.dec).transform_to(
        make(DATES)
    )
    np.testing.assert_array_equal(np.isnan(found.ra), MASK)
    np.testing.assert_array_equal(np.isnan(found.dec), MASK)
    assert apart(found[~MASK], plain.transform_to(make(DATES))[~MASK]) < 0.01


def test_the_poles():
    rates = {"pm_ra_cosdec": [3, 3] * u.mas / u.yr, "pm_dec": [4, 4] * u.mas / u.yr}
    poles = SkyCoord([0, 123] * u.deg, [90, -90] * u.deg, **rates)
    for model, oracle in (("IAU2006", erfa.pmat06), ("IAU1976", erfa.pmat76)):
        found = poles.transform_to(pf.MeanOfDate(precession_model=model))
        assert (
            apart(found, erfa.rxp(oracle(2451545.0, 0), [[0, 0, 1], [0, 0, -1]])) < 0.01
        )
        assert u.allclose(np.hypot(found.pm_ra_cosdec, found.pm_dec), 5 * u.mas / u.yr)


@every_frame
def test_inputs_are_never_modified(make):
    dates, sky = DATES.copy(), moving(4)
    before = xyz(sky).copy()
    found = sky.transform_to(make(dates))
    np.testing.assert_array_equal(xyz(sky), before)
    assert (dates == DATES).all()
    assert (dates.precision, dates.info.serialize_method["ecsv"]) == (
        3,
        "formatted_value",
    )
    # The user's dates stay writable, and writing to them leaves the frame alone.
    dates[0] = dates[1]
    assert apart(found.icrs, sky) < 1


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2026-12-20", Time("2026-12-20")),
        (" 2026-12-20T06:30:00 ", Time("2026-12-20 06:30")),
        (datetime.datetime(2026, 12, 20, 6, 30), Time("2026-12-20 06:30")),
        (
            datetime.datetime.fromisoformat("2026-12-20T08:30+02:00"),
            Time("2026-12-20 06:30"),
        ),
        (datetime.date(2026, 12, 20), Time("2026-12-20")),
        (np.datetime64("2026-12-20"), Time("2026-12-20")),
        ("J2026.5", Time(2026.5, format="jyear")),
        ("b1875", Time(1875, format="byear")),
    ],
)
def test_dates_as_typed(typed, meant):
    matrix = erfa.pnm06a(*jd(meant.tt))
    assert turn(pf.get_model("IAU2006").true_matrix(typed), matrix) < 0.01
    assert (
        apart(
            stars().transform_to(pf.TrueOfDate(equinox=typed)), xyz(stars()) @ matrix.T
        )
        < 0.01
    )


@pytest.mark.parametrize(
    ("cls", "name"),
    [
        (pf.MeanOfDate, "equinox"),
        (pf.GeocentricTrueOfDate, "obstime"),
        (pf.GeocentricMeanOfDate, "fixed_equinox"),
    ],
)
@pytest.mark.parametrize(
    ("value", "advice"),
    [
        (2000.0, "'J2000.0'"),
        ("1950", "'B1950.0'"),
        (2451545, "format='jd'"),
        ("soon", "ISO text"),
    ],
)
def test_a_bad_date_shows_the_format(cls, name, value, advice):
    with pytest.raises(ValueError, match=f"{name}=.*{advice}"):
        cls(**{name: value})
    with pytest.raises(ValueError, match=f"{name}=.*{advice}"):
        stars(frame=cls.name, **{name: value})


@pytest.mark.parametrize("epoch", ["B1875", "J3000"])
@pytest.mark.parametrize("scale", ["tt", "tdb"])
def test_distant_epochs_raise_no_utc_warning(epoch, scale, recwarn):
    date = Time(epoch, scale=scale)
    stars().transform_to(pf.TrueOfDate(equinox=date)).transform_to(ICRS())
    stars(frame=GCRS(obstime=date)).transform_to(pf.GeocentricTrueOfDate())
    assert not recwarn.list
    stars().transform_to(pf.GeocentricTrueOfDate(obstime=date))
    # The Earth's ephemeris is out of its range, and astropy rightly says so.
    assert all("epv00" in str(warning.message) for warning in recwarn)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (
            lambda: pf.TrueOfDate(equinox=DATES, pole_dpsi=[1, 2] * u.mas),
            r"pole_dpsi has shape \(2,\)",
        ),
        (
            lambda: stars(3, frame="meanofdate", equinox=DATES),
            r"equinox has shape \(4,\)",
        ),
        (
            lambda: stars(3).transform_to(pf.TrueOfDate(equinox=DATES)),
            r"equinox has shape \(4,\)",
        ),
        (
            lambda: stars(3).transform_to(pf.GeocentricMeanOfDate(obstime=DATES)),
            "obstime has shape",
        ),
        (lambda: pf.TrueOfDate(pole_dpsi=0.05), "pole_dpsi has no unit"),
        (lambda: pf.TrueOfDate(pole_deps=1 * u.m), "pole_deps is in m"),
        (lambda: pf.TrueOfDate(pole_deps=np.nan * u.mas), "pole_deps contains NaN"),
        (
            lambda: pf.TrueOfDate(observed_pole="False"),
            "observed_pole must be True or False",
        ),
        (lambda: pf.GeocentricTrueOfDate(location="Paranal"), "location must be"),
        (lambda: pf.MeanOfDate(pole_dpsi=1 * u.mas), "pole_dpsi"),
    ],
)
def test_errors_name_the_attribute(attempt, message):
    with pytest.raises((ValueError, TypeError), match=message):
        attempt()
