"""Every path of the evaluator against a plain float64 sum of the same table."""

import dataclasses
import importlib
import pkgutil
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import erfa
import numpy as np
import pytest
from astropy.time import Time

import precessframes as pf
from precessframes import _models, _theories, earth
from precessframes._dates import scales
from precessframes._numerics import segments
from precessframes._numerics.blocks import small_product
from precessframes._numerics.series import FEW_DATES, Series
from precessframes._numerics.tables import InlineTable

from helpers import UAS, at, five_point, jd, turn


def _name(series):
    source = series.sources[0]
    label = getattr(source, "name", None) or f"inline{len(source.rows)}"
    return f"{label}-{getattr(source, 'argument_set', 'periods')}"


def series_in(value):
    """Yield the series that a value is, or that its fields hold."""
    if isinstance(value, Series):
        yield value
    elif isinstance(value, pf.NutationSeries):
        yield value._series
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        for field in dataclasses.fields(value):
            yield from series_in(getattr(value, field.name))


MODULES = [
    importlib.import_module(module.name)
    for package in (_models, _theories, earth)
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
]
# Found, not listed, so that a new series cannot escape these tests.
VALUES = [value for module in MODULES for value in vars(module).values()]
ALL_SERIES = sorted({x for value in VALUES for x in series_in(value)}, key=_name)
every_series = pytest.mark.parametrize("series", ALL_SERIES, ids=_name)
SEGMENT = segments.SEGMENT


def plain_sum(series, t):
    total = 0
    for table in series.tables:
        multipliers, power, amplitudes = table.columns()
        arguments = [np.polynomial.polynomial.polyval(t, a) for a in table.arguments]
        phase = multipliers @ (2 * np.pi * np.fmod(arguments, 1))
        growth = t ** power[:, None]
        total += amplitudes[:, 0::2].T @ (growth * np.sin(phase))
        total += amplitudes[:, 1::2].T @ (growth * np.cos(phase))
    return total


def error(series, t, checked=slice(None)):
    return np.abs(series(t)[:, checked] / UAS - plain_sum(series, t[checked])).max()


@pytest.fixture
def random():
    return np.random.default_rng(3)


def test_all_series_were_found():
    assert len(ALL_SERIES) == 17


@every_series
@pytest.mark.parametrize("count", [1, FEW_DATES, FEW_DATES + 1, 511, 513, 3000])
def test_scattered_dates(series, count, random):
    assert error(series, random.uniform(-2, 2, count)) < 0.01


@every_series
@pytest.mark.parametrize("centre", [-2, -0.7, 0, 0.27, 2])
def test_dense_dates(series, centre, random):
    t = centre + random.uniform(-0.005, 0.005, 20_000)
    assert error(series, t, slice(None, None, 20)) < 0.01
    assert error(series, np.sort(t), slice(None, None, 20)) < 0.01


@every_series
def test_segments_either_side_of_the_dense_threshold(series, random):
    threshold = segments.dense_threshold(series.nodes)
    numbers = random.choice(np.arange(-9000, 9000), 30, replace=False)
    counts = threshold + np.arange(30) % 3 - 1
    t = (
        np.repeat(numbers, counts) + random.uniform(0.01, 0.99, counts.sum())
    ) * SEGMENT
    assert error(series, random.permutation(t)) < 0.01


@every_series
def test_segment_edges_and_repeated_dates(series):
    edges = np.array([-9131, -1, 0, 1, 1234, 9131]) * SEGMENT
    t = np.concatenate([np.nextafter(edges, -9), edges, np.nextafter(edges, 9)])
    assert error(series, np.tile(t, 40)) < 0.01


@every_series
@pytest.mark.parametrize("outlier", [-2, 0.3])
def test_one_outlier_among_dense_dates(series, outlier, random):
    t = random.uniform(0.2, 0.201, 1000)
    t[500] = outlier
    assert error(series, t) < 0.01


@every_series
@pytest.mark.parametrize("days_apart", [0.7, 4, 15])
@pytest.mark.parametrize("start", [-2, 0.2, 1.9])
def test_dates_that_share_a_month(series, days_apart, start, random):
    t = start + random.uniform(0, 600 * days_apart / 36525, 600)
    assert error(series, t) < 0.01


@every_series
@pytest.mark.parametrize("t", [-2, -0.3, 0, 0.27, 2])
def test_a_single_date(series, t):
    found = series(np.array(t)) / UAS
    assert np.abs(found - plain_sum(series, np.array([t]))[:, 0]).max() < 0.01


@every_series
@pytest.mark.parametrize("span", [0.0005, 0.03, 2])
def test_rates_against_a_difference_of_the_plain_sum(series, span, random):
    # Dates that a float holds exactly, as it does their neighbours.
    t, step = np.round((0.25 - random.uniform(0, span, 300)) * 2**30) / 2**30, 2.0**-21
    expected = five_point(lambda dt: plain_sum(series, t + dt), step) / 36525
    values, rates = np.split(series.with_rates(t) / UAS, 2)
    assert np.abs(values - plain_sum(series, t)).max() < 0.01
    # In µas a day, of rates that reach 100,000.
    assert np.abs(rates - expected).max() < 0.01 + 1e-9 * np.abs(expected).max()


def test_dense_dates_are_interpolated_and_an_outlier_does_not_stop_that(random):
    summed = []

    def count(t):
        summed.append(t.size)
        return np.sin(t)[:, None]

    t = np.append(random.uniform(0, 10 * SEGMENT, 10_000), 1999.0)
    np.testing.assert_allclose(
        segments.evaluate(count, 16, t)[:, 0], np.sin(t), atol=1e-14
    )
    assert summed == [10 * 16, 1]


@pytest.mark.parametrize(
    "name", ["IAU2006", "IAU2000B", "IAU1976", "IERS1996", "KSV1996", "SF2001"]
)
@pytest.mark.parametrize("start", [-9131, -2, 9128])
@pytest.mark.parametrize("surplus", [-1, 1, 5000])
def test_sorted_dates_either_side_of_the_run_threshold(name, start, surplus, random):
    """Three segments, from edge to edge, the middle one empty but for its edges."""
    edges = np.repeat(np.arange(4.0), 2)
    inside = random.uniform(0, 1, 3 * segments.RUN_THRESHOLD + surplus - edges.size)
    inside[::2] += 2
    t = (start + np.sort(np.append(edges, inside))) * SEGMENT
    assert segments.is_dense_run(t) == (surplus > 0)
    assert not segments.is_dense_run(t[::-1])
    model = pf.get_model(name)
    checked = np.linspace(0, t.size - 1, FEW_DATES).astype(int)
    # So few dates are summed one at a time, which test_scattered_dates checks.
    assert (
        turn(model.true_matrix(at(t))[checked], model.true_matrix(at(t[checked])))
        < 0.01
    )


@pytest.mark.parametrize("multiplier", [27, 700], ids=["daily", "hourly"])
def test_terms_too_quick_for_8_days(multiplier, random):
    quick = Series((InlineTable("iers2003", ("F",), ((multiplier, 0, 1e4, 0),)),))
    assert error(quick, random.uniform(0, 0.001, 2000)) < 0.01


@pytest.mark.parametrize("shape", [(3000,), (50, 60)])
def test_chunks_join_up(monkeypatch, random, shape):
    monkeypatch.setattr(scales, "CHUNK", 700)
    monkeypatch.setattr(scales, "_CONVERSION_CHUNK", 300)
    time = at(random.uniform(0.1, 0.11, shape)).tai.T
    assert (
        turn(pf.get_model("IAU1976").true_matrix(time), erfa.pnm80(*jd(time.tt))) < 0.01
    )


def test_mean_matrix_either_side_of_its_polynomial_span():
    time = at([-30, -10.001, -10, -9.999, 9.999, 10, 10.001, 30])
    with pytest.warns(pf.ModelRangeWarning):
        assert (
            turn(pf.get_model("IAU2006").mean_matrix(time), erfa.pmat06(*jd(time)))
            < 0.01
        )


def test_threads_agree_from_first_use(random):
    times = [at(random.uniform(0, span, 3000)) for span in (0.001, 0.5, 2)] * 4
    sources = pf.get_model("IAU2006").nutation_series._series.sources
    precession = pf.get_model("P03").precession

    def fresh():
        return pf.Model("fresh", precession, pf.NutationSeries("n", Series(sources)))

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(fresh().true_matrix, times))
    np.testing.assert_array_equal(together, list(map(fresh().true_matrix, times)))


def test_working_memory_does_not_grow_with_the_dates(monkeypatch):
    monkeypatch.setattr(scales, "CHUNK", 2**15)
    monkeypatch.setattr(scales, "_CONVERSION_CHUNK", 2**13)
    model = pf.get_model("IAU2006")

    def overhead(count):
        time = Time(np.linspace(60000, 60365, count), format="mjd", scale="tai")
        tracemalloc.start()
        result = model.true_matrix(time)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - result.nbytes

    overhead(100)
    assert overhead(2**19) < 1.2 * overhead(2**16)


@pytest.mark.parametrize("shape", [(3, 4, 5), (12, 938, 128), (16, 101, 640)])
def test_a_product_in_parts_is_the_whole_product(shape):
    chance = np.random.default_rng(41)
    left, right = (chance.integers(-9, 9, x) for x in (shape[:2], shape[1:]))
    assert np.array_equal(small_product(1.0 * left, 1.0 * right), left @ right)
