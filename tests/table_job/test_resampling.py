"""Ephemerides at other dates, and their differences, against Kepler orbits."""

import re
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.table import vstack
from astropy.time import Time

import precessframes as pf

from ephemeris_files import COVARIANCE, covariance_block, to_eme2000, to_itrf
from helpers import assert_within
from orbits import START, kepler, oem, segment, sp3, stk
from tables import column

NAMES = ("x", "y", "z", "vx", "vy", "vz")
HOUR = np.arange(0, 3601, 60)
GPS_START = Time(START.isot, scale="tai") + 19 * u.s


def states(table, suffix=""):
    return np.transpose([np.asarray(table[name + suffix]) for name in NAMES])


def seconds_of(table, start=START):
    return (table["date"] - start).sec


def in_itrf(seconds, positions):
    dates = GPS_START + np.asarray(seconds) * u.s
    return np.einsum("nij,nj->ni", to_itrf(dates), positions)


def kicked(seconds, at=1800, after=None):
    """The orbit, with 1 m/s more along x from some time on."""
    found, since = kepler(seconds), np.asarray(seconds, float) - at
    after = since > 0 if after is None else after
    found[:, 0] += after * since * 1e-3
    found[:, 3] += after * 1e-3
    return found


@pytest.mark.parametrize(
    ("step", "axis", "middle", "ends"),
    [(60, 7000, 2e-10, 1e-9), (900, 26560, 1e-7, 4e-6)],
)
def test_the_usual_polynomial_and_its_error_at_the_ends(read, step, axis, middle, ends):
    """The manual gives these errors."""
    nodes = np.arange(61) * step
    dense = pf.resample_ephemeris(
        read(oem(segment(nodes, kepler(nodes, axis)))), step / 6 * u.s
    )
    assert_within(seconds_of(dense), np.arange(361) * step / 6, 1e-9)
    errors = np.linalg.norm(states(dense) - kepler(seconds_of(dense), axis), axis=1)
    assert (errors[30:-30].max() < middle, errors.max() < ends) == (True, True)


@pytest.mark.parametrize(
    ("method", "degree", "points"),
    [
        ("LAGRANGE", 3, 4),
        ("lagrange", 4, 5),
        ("LINEAR", 1, 2),
        ("HERMITE", 3, 2),
        ("HERMITE", 5, 3),
    ],
)
def test_the_declared_polynomial_is_the_one_used(read, method, degree, points):
    scipy = pytest.importorskip("scipy.interpolate")
    table = read(
        oem(
            segment(
                HOUR,
                more=f"INTERPOLATION = {method}\nINTERPOLATION_DEGREE = {degree}\n",
            )
        )
    )
    found = states(pf.resample_ephemeris(table, times=START + 610 * u.s))[0]
    nodes = np.sort(HOUR[np.argsort(abs(HOUR - 610))[:points]])
    if method == "HERMITE":
        curve = scipy.KroghInterpolator(nodes.repeat(2), kepler(nodes).reshape(-1, 3))
        expected = curve.derivatives(610, 2).ravel()
    else:
        expected = scipy.KroghInterpolator(nodes, kepler(nodes))(610)
    assert_within(found, expected, 1e-9)
    assert abs(found - kepler([610])[0]).max() > 1e-8


def test_velocities_are_derived_for_an_oem_from_sp3(transform):
    seconds = np.arange(0, 6 * 3600, 900)
    orbit = in_itrf(seconds, kepler(seconds, 26560)[:, :3])
    options = "--to EME2000 --step 30 --object G01 --output g01.oem"
    status, _, err = transform(sp3(seconds, {"G02": -orbit, "G01": orbit}), options)
    assert (status, "the derivative of the polynomial" in err) == (0, True)
    table = pf.read_table("g01.oem")
    expected = kepler(seconds_of(table, GPS_START), 26560) @ np.kron(
        np.eye(2), to_eme2000().T
    )
    assert (len(table), set(table["object"])) == (691, {"G01"})
    assert_within(states(table)[150:-150, :3], expected[150:-150, :3], 2e-6)
    assert_within(states(table)[150:-150, 3:], expected[150:-150, 3:], 5e-8)
    assert (
        "give --object NAME"
        not in transform(None, "--to EME2000 --object G01 --output a.oem")[2]
    )
    assert (
        "--step SECONDS"
        in transform(None, "--to EME2000 --object G01 --output a.oem")[2]
    )


MANOEUVRES = {
    "segments": lambda: oem(
        segment(HOUR[:31]), segment(HOUR[30:], kicked(HOUR[30:], after=True))
    ),
    "repeated time": lambda: stk(
        [*HOUR[:31], *HOUR[30:]],
        np.vstack([kepler(HOUR[:31]), kicked(HOUR[30:], after=True)]),
    ),
    "boundary": lambda: stk(
        HOUR,
        kicked(HOUR),
        "BEGIN SegmentBoundaryTimes\n0\n1800\nEND SegmentBoundaryTimes",
    ),
}


@pytest.mark.parametrize("through", [None, "a.oem", "a.e"])
@pytest.mark.parametrize("name", MANOEUVRES)
def test_no_polynomial_crosses_a_manoeuvre(read, name, through):
    table = read(MANOEUVRES[name]())
    if through:
        pf.write_table(table, through)
        table = pf.read_table(through)
    dense = pf.resample_ephemeris(table, 10 * u.s)
    assert len(dense) == 362
    assert_within(states(dense)[:, :3], kicked(seconds_of(dense))[:, :3], 1e-7)


BREAKS = {
    "unmarked manoeuvre": (
        lambda: oem(segment(HOUR, kicked(HOUR, 1825))),
        lambda x: kicked(x, 1825),
    ),
    "gap": (lambda: oem(segment(np.delete(HOUR, 31))), kepler),
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_break_inside_a_segment_is_not_bridged(read, name):
    text, truth = BREAKS[name]
    with pytest.warns(pf.TableWarning, match="has a gap"):
        dense = pf.resample_ephemeris(table := read(text()), 10 * u.s)
    assert (1830 not in seconds_of(dense).round(), len(dense) > 340) == (True, True)
    assert_within(states(dense)[:, :3], truth(seconds_of(dense))[:, :3], 1e-7)
    assert set(dense["segment"]) == {1, 2}
    with pytest.raises(ValueError, match="nothing is extrapolated or bridged"):
        pf.resample_ephemeris(table, times=START + 1830 * u.s)


@pytest.mark.parametrize("mark", [0, 999999.999999])
def test_a_missing_position_is_not_bridged(read, mark):
    orbit = kepler(HOUR)[:, :3]
    orbit[31] = mark
    with pytest.warns(pf.TableWarning):
        dense = pf.resample_ephemeris(read(sp3(HOUR, {"L01": orbit})), 30 * u.s)
    seconds = seconds_of(dense, GPS_START).round()
    assert set(np.arange(0, 3601, 30)) - set(seconds) == {1830, 1860, 1890}
    assert_within(states(dense)[:, :3], kepler(seconds)[:, :3], 2e-5)


def test_steps_that_vary_smoothly_have_no_gap(read):
    seconds = np.cumsum(
        np.r_[0, np.geomspace(20, 600, 40), np.geomspace(600, 20, 40)]
    ).round(3)
    dense = pf.resample_ephemeris(
        read(oem(segment(seconds, kepler(seconds, 26560, 0.3)))), 60 * u.s
    )
    assert set(dense["segment"]) == {1}


def test_a_leap_second(read):
    start = Time("2016-12-31T23:30:00")
    dense = pf.resample_ephemeris(read(oem(segment(HOUR, start=start))), 20 * u.s)
    assert dense["date"][90].isot == "2016-12-31T23:59:60.000"
    pf.write_table(dense, "a.oem")
    assert_within(states(pf.read_table("a.oem")), kepler(np.arange(0, 3601, 20)), 1e-7)


def test_only_the_usable_span_is_given(read):
    more = "USEABLE_START_TIME = 2020-06-01T12:05:05\n"
    more += "USEABLE_STOP_TIME = 2020-06-01T12:55:00\n"
    table = read(oem(segment(HOUR, more=more)))
    assert_within(
        seconds_of(pf.resample_ephemeris(table, 1 * u.min)),
        np.arange(305, 3300, 60),
        1e-9,
    )
    with pytest.raises(ValueError, match=r"12:05:05\.000 to"):
        pf.resample_ephemeris(table, times=START + 300 * u.s)


@pytest.mark.parametrize(("step", "count"), [(60, 8), (240, 6)])
def test_a_short_segment_serves_if_its_polynomial_has_converged(read, step, count):
    dense = pf.resample_ephemeris(read(oem(segment(step * np.arange(count)))), 10 * u.s)
    assert_within(states(dense), kepler(seconds_of(dense)), 1e-5)


def test_any_other_short_segment_names_the_degree_that_it_can_have(transform):
    status, _, err = transform(oem(segment([0, 300, 600])), "--step 150")
    assert (status, "3 states, too few" in err) == (2, True)
    out = transform(None, "--step 150 " + re.search(r"--degree \d+", err)[0])[1]
    parabola = np.polyfit([0, 300, 600], kepler([0, 300, 600])[:, 0], 2)
    assert_within(
        column(out, "x")[0], np.polyval(parabola, np.arange(0, 601, 150)), 1e-8
    )


def test_times_keep_their_order_and_results_are_made_again(read):
    table = pf.transform_table(
        read(MANOEUVRES["segments"]()), "ITRF", precession_model="IAU1976"
    )
    seconds = [2000.5, 10, 1800, 3600]
    found = pf.resample_ephemeris(table, times=(START + seconds * u.s).tt)
    assert_within(states(found), kicked(seconds, after=np.array(seconds) >= 1800), 1e-7)
    again = pf.transform_table(found, "ITRF", precession_model="IAU1976")
    assert_within(states(found, "_ITRF"), states(again, "_ITRF_2"), 0)


def test_covariances_stay_at_their_own_dates(read):
    table = read(oem(segment(HOUR)) + covariance_block())
    pf.write_table(pf.resample_ephemeris(table, 7 * u.s), "a.oem")
    reader = pytest.importorskip("oem")
    (found,) = reader.OrbitEphemerisMessage.open("a.oem").covariances
    assert found.epoch.isot.startswith("2020-06-01T12:01:00")
    assert_within(found.matrix, COVARIANCE, 1e-18)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({}, TypeError, "either step"),
        ({"step": 30}, TypeError, r"30 \* u\.s"),
        ({"step": -1 * u.s}, ValueError, "positive"),
        ({"step": 1 * u.ns}, ValueError, "limit of 20,000,000"),
        ({"step": 1 * u.s, "degree": 1000}, ValueError, "limit of 31"),
        ({"times": "2020-06-01T11:59:59"}, ValueError, "no states around"),
    ],
)
def test_refusals(read, options, error, words):
    with pytest.raises(error, match=words):
        pf.resample_ephemeris(read(oem(segment(HOUR))), **options)


def offset(seconds, metres, axis=7000.0):
    """Return the orbit's positions, moved along its radial, transverse and normal."""
    position, velocity = np.hsplit(kepler(seconds, axis), 2)
    radial = position / np.linalg.norm(position, axis=1, keepdims=True)
    normal = np.cross(position, velocity)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    return (
        position
        + np.tensordot(metres, [radial, np.cross(normal, radial), normal], 1) / 1000
    )


def components(table):
    return np.transpose(
        [table[x].quantity.to_value(u.m) for x in ("radial", "transverse", "normal")]
    )


@pytest.mark.parametrize("metres", [(5, 0, 0), (0, -7, 0), (0, 0, 3), (1, 2, -2)])
def test_planted_offsets_across_frames_scales_and_formats(read, metres):
    in_eme2000 = kepler(HOUR) @ np.kron(np.eye(2), to_eme2000().T)
    first = read(oem(segment(HOUR, in_eme2000, "EME2000", start=GPS_START.tt)))
    seconds = np.arange(600, 4200, 45)
    second = read(sp3(seconds, {"L01": in_itrf(seconds, offset(seconds, metres))}))
    apart = pf.ephemeris_difference(first, second)
    assert apart.colnames == [
        "object",
        "date",
        "radial",
        "transverse",
        "normal",
        "distance",
    ]
    assert_within(seconds_of(apart, GPS_START), HOUR[10:], 1e-6)
    assert_within(components(apart) - metres, 0, 0.01)
    assert_within(apart["distance"], np.linalg.norm(metres) / 1000, 1e-5)
    # The axes of an Earth-fixed file with no velocities are still the inertial ones.
    assert_within(components(pf.ephemeris_difference(second, first)) + metres, 0, 0.01)


def test_objects_are_paired_by_name(read):
    seconds, sizes = HOUR[:4], {"G01": 1, "G02": 2, "G03": 3}
    first = read(
        sp3(
            seconds,
            {
                x: in_itrf(seconds, offset(seconds, (0, 0, 0), 7000 + y))
                for x, y in sizes.items()
            },
        )
    )
    moved = {
        x: in_itrf(seconds, offset(seconds, (0, 0, y), 7000 + y))
        for x, y in reversed(sizes.items())
    }
    second = read(sp3(seconds, moved))
    apart = pf.ephemeris_difference(first, second[second["object"] != "G02"])
    assert apart["object"].tolist() == ["G01"] * 4 + ["G03"] * 4
    assert_within(components(apart)[:, 2], [1] * 4 + [3] * 4, 0.002)


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (lambda: oem(segment(HOUR + 7200)), "no dates in common"),
        (
            lambda: oem(segment(HOUR, name="A"), segment(HOUR, name="B")),
            "no object in common",
        ),
        (
            lambda: oem(segment(HOUR, centre="MOON", frame="ICRF")),
            "about EARTH and MOON",
        ),
        (lambda: oem(segment([30, 630, 1230])), "too few"),
        (lambda: "x,y,z\n1,2,3", "declares no frame"),
    ],
)
def test_two_files_that_cannot_be_compared(read, run, second, words):
    read(oem(segment(HOUR)), "a.oem")
    Path("b").write_text(second())
    status, out, err = run("diff a.oem b")
    assert (status, out, words in err, len(err.splitlines())) == (2, "", True, 1)


def test_the_command_prints_each_objects_sizes(read, run):
    pytest.importorskip("matplotlib")
    read(oem(segment(HOUR)), "a.oem")
    moved = kepler(HOUR)
    moved[:, :3] = offset(HOUR, (3, 4, 0))
    moved[20, :3] = offset(HOUR, (6, 8, 0))[20]
    read(oem(segment(HOUR, name="A"), segment(HOUR, moved, name="B")), "b.oem")
    line = "diff a.oem b.oem --object B --output d.csv --plot d.png"
    status, out, _ = run(line)
    rms = np.sqrt((60 * 25 + 100) / 61)
    assert status == 0
    assert re.search(rf"SAT +61 +{rms:.4f} .* 10\.0000 +2020-06-01T12:20:00", out)
    assert_within(column(Path("d.csv").read_text(), "transverse")[0, :2], 0.004, 1e-9)
    assert Path("d.png").read_bytes().startswith(b"\x89PNG")
    assert ("give --overwrite" in run(line)[2], run(f"{line} --overwrite")[0]) == (
        True,
        0,
    )


def test_the_plot_has_the_components_in_metres(read):
    plt = pytest.importorskip("matplotlib.pyplot")
    first, moved = read(oem(segment(HOUR, name="_$a$"))), kepler(HOUR)
    moved[:, :3] = offset(HOUR, (1, 2, 3))
    figure = pf.plot_difference(
        pf.ephemeris_difference(first, read(oem(segment(HOUR, moved))))
    )
    assert_within([x.lines[0].get_ydata()[5] for x in figure.axes], [1, 2, 3], 1e-6)
    assert figure.legends[0].get_texts()[0].get_text() == "_$a$"
    plt.close(figure)


def test_joined_files_are_not_bridged(read):
    both = vstack(
        [
            read(oem(segment(HOUR[:31]))),
            read(oem(segment(HOUR[31:], kicked(HOUR[31:], 1830)))),
        ]
    )
    dense = pf.resample_ephemeris(both, 10 * u.s)
    assert len(dense) == 361 - 5
    assert_within(states(dense), kicked(seconds_of(dense), 1830), 1e-7)
