"""When astropy changes, only a transform that would be wrong is stopped."""

import io
import sys
import warnings
from types import SimpleNamespace

import astropy
import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    ICRS,
    TETE,
    BaseCoordinateFrame,
    CompositeTransform,
    GenericFrame,
    SkyCoord,
    TransformGraph,
    frame_transform_graph,
    matching,
)
from astropy.coordinates.builtin_frames import skyoffset, utils
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.exceptions import AstropyUserWarning
from astropy.wcs import WCS

import precessframes as pf
from precessframes import _filters, earth
from precessframes._astropy import (
    asdf_plugin,
    assumptions,
    callers,
    default_dates,
    earth_and_sun,
    earth_tables,
    graph,
    radial_only,
    times,
    wcs_frames,
)
from precessframes.wcs import enable_gappt

from helpers import (
    FRAME_CLASSES,
    SITE,
    apart,
    assert_within,
    dated,
    gap,
    jd,
    needs_asdf,
    run_python,
    stars,
    state,
    under,
    velocity,
    xyz,
)

T = Time("J2023")
GT = pf.GeocentricTrueOfDate
MODULES = callers, default_dates, earth_tables, radial_only, times, wcs_frames
ASSUMPTIONS = {
    value
    for module in MODULES
    for value in vars(module).values()
    if isinstance(value, assumptions.Assumption)
}


@pytest.fixture(autouse=True)
def _first_use(monkeypatch):
    for assumption in ASSUMPTIONS:
        monkeypatch.setattr(assumption, "_verdict", None)


@pytest.fixture
def fail_every_trial(monkeypatch):
    def fail():
        for assumption in ASSUMPTIONS:
            monkeypatch.setattr(assumption, "_trial", lambda: 1 / 0)
            monkeypatch.setattr(assumption, "_verdict", None)
        monkeypatch.setattr(earth_and_sun, "_checked_shortcut", lambda: None)

    return fail


def refused(words):
    return pytest.raises(RuntimeError, match=f"{words}.*astropy {astropy.__version__}")


def lapses(words):
    return pytest.warns(
        AstropyUserWarning, match=f"astropy {astropy.__version__}.*{words}"
    )


def test_every_assumption_holds():
    assert len(ASSUMPTIONS) == 7
    assert [x.statement for x in ASSUMPTIONS if not x.holds()] == []


def dates_of_each_kind():
    own_ut1 = Time(["2020-03-01", "2021-03-01"])
    own_ut1.delta_ut1_utc = [0.7, -0.6]
    own_tdb = Time("2020-03-01", scale="tdb")
    own_tdb.delta_tdb_tt = 0.5
    return [Time("2020-03-01"), Time("2020-03-01", scale="ut1"), own_ut1, own_tdb]


@pytest.mark.parametrize("cls", FRAME_CLASSES)
@pytest.mark.parametrize("speed", [None, [1e4, -2e4, 3e3]], ids=["place", "state"])
def test_the_same_numbers_when_every_trial_fails(cls, speed, fail_every_trial):
    def results():
        for date in dates_of_each_kind():
            frame = dated(cls, date, precession_model="IAU1976")
            there = state(ICRS(), [3e11, 1e11, -2e11], speed).transform_to(frame)
            yield from (there, there.icrs, stars((3, 1)).transform_to(frame))

    expected = list(results())
    fail_every_trial()
    for ours, theirs in zip(results(), expected, strict=True):
        assert apart(ours, theirs) < 0.01
        np.testing.assert_allclose(xyz(ours), xyz(theirs), rtol=0, atol=0.02)
        if theirs.data.differentials:
            assert_within(velocity(ours), velocity(theirs), 1e-4)


def test_a_table_of_delta_t_is_followed_when_every_trial_fails(fail_every_trial):
    fail_every_trial()
    with under(earth.fixed_eop(delta_t=5 * u.hour)):
        found = earth.era("J1000")
    assert gap(found, erfa.era00(Time("J1000").jd, -5 / 24)) < 0.1


def test_what_cannot_be_told_when_every_trial_fails_is_refused(fail_every_trial):
    pytest.importorskip("scipy")
    old, catalogue = (
        stars().transform_to(pf.MeanOfDate(equinox=x)) for x in ("J1950", T)
    )
    rates = dict.fromkeys(("pm_ra_cosdec", "pm_dec"), np.ones(20) * u.mas / u.yr)
    fail_every_trial()
    for call in (
        lambda: stars().transform_to(GT(obstime=T, fixed_equinox="J1990")),
        lambda: stars().transform_to(GT(obstime=T, location=SITE)),
        lambda: stars().transform_to(GT(obstime=T, pole_dpsi=1 * u.mas)),
        lambda: stars(obstime="J2016", **rates).transform_to(GT(obstime=T)),
        lambda: old.match_to_catalog_sky(catalogue),
    ):
        with refused("call stack"):
            call()
    with refused("default date"):
        stars().transform_to(GT(obstime="J2000"))
    assert old.icrs.match_to_catalog_sky(catalogue.icrs)[1].max() < 1 * u.uas


# Each leaves astropy's behaviour as it is.
HARMLESS_CHANGES = {
    "the composite transform is renamed": """
run = CompositeTransform.__call__
run.__code__ = run.__code__.replace(co_name="run")
""",
    "the composite transform has a helper": """
run = rewritten(CompositeTransform.__call__, "self.transforms", "self")
CompositeTransform.__call__ = lambda *args: run(args[0].transforms, *args[1:])
""",
    "merging has a helper": r"""
SkyCoord.transform_to = rewritten(
    SkyCoord.transform_to,
    r"(\w+)\.is_frame_attr_default\(",
    r"is_default(\1, ",
    is_default=lambda frame, name: frame.is_frame_attr_default(name),
)
""",
    "copies of a Time are deep": "Time.__copy__ = lambda time: time.copy()",
}
CHANGED_ASTROPY = """
import inspect, re, textwrap, warnings
import astropy.units as u, erfa
from astropy.coordinates import TETE, CompositeTransform, SkyCoord
from astropy.time import Time

def rewritten(function, pattern, replacement, **names):
    source = textwrap.dedent(inspect.getsource(function))
    source, count = re.subn(pattern, replacement, source)
    assert count
    names |= function.__globals__
    exec(source, names)
    return names[function.__name__]
{}
import precessframes as pf
GT = pf.GeocentricTrueOfDate
star, date = SkyCoord(10 * u.deg, 20 * u.deg), Time("J2020")
with warnings.catch_warnings(record=True, action="always") as log:
    mean = star.transform_to(pf.MeanOfDate(equinox=date))
    place = star.transform_to(TETE(obstime=date)).data
    frozen = SkyCoord(GT(place, obstime=date, fixed_equinox=date))
    thawed = frozen.frame.transform_to(GT(obstime=date))
expected = erfa.pmat06(date.jd1, date.jd2) @ star.cartesian.xyz.value
print(erfa.sepp(mean.cartesian.xyz.value, expected))
expected = star.transform_to(TETE(obstime=date)).cartesian.xyz.value
print(erfa.sepp(thawed.cartesian.xyz.value, expected))
print(len(log))
"""


@pytest.mark.parametrize("change", HARMLESS_CHANGES)
def test_harmless_changes_to_the_real_astropy(change):
    printed = run_python(CHANGED_ASTROPY.format(HARMLESS_CHANGES[change]))
    mean, thawed, count = map(float, printed.split())
    assert mean < 1e-14
    assert thawed < 5e-12
    assert count == 0


def test_the_leap_seconds_have_more_columns():
    code = """
import astropy.units as u, erfa
from astropy.coordinates import TEME, ITRS, SkyCoord
original = iers.LeapSeconds.from_erfa

def wider(*args, **more):
    table = original(*args, **more)
    table.add_columns([1, 0.0], indexes=[2, 0], names=["day", "mjd"])
    return table

iers.LeapSeconds.from_erfa = wider
import precessframes as pf
date = {"obstime": "2020-01-01"}
teme = SkyCoord(7000, 0, 0, unit="km", frame=pf.TrueEquatorMeanEquinox(**date))
with iers.earth_orientation_table.set(pf.earth.read_eop(iers.IERS_B_FILE)):
    found = teme.transform_to(pf.EarthFixed())
    expected = TEME(teme.data, **date).transform_to(ITRS(**date))
print((found.cartesian - expected.cartesian).norm().to_value("mm"))
"""
    assert float(run_python(code)) < 1


def test_warning_filters_that_belong_to_a_context(monkeypatch):
    """As on Python 3.14 with -X context_aware_warnings=1, the global list is unread."""
    if not getattr(sys.flags, "context_aware_warnings", False):
        flags = SimpleNamespace(context_aware_warnings=True)
        monkeypatch.setattr(_filters, "sys", SimpleNamespace(flags=flags))
        unread = SimpleNamespace(**vars(warnings) | {"filters": []})
        monkeypatch.setattr(_filters, "warnings", unread)
    with warnings.catch_warnings(record=True, action="always") as log:
        stars().transform_to(GT(obstime="J2090"))
    assert not log


def merge_otherwise(self, frame, **options):
    """Merge as astropy does, in code that looks nothing like astropy's."""
    given = {}
    for name in frame.frame_attributes:
        is_given = not frame.is_frame_attr_default(name)
        values = [getattr(x, name, None) for x in (frame, self)][
            :: 1 if is_given else -1
        ]
        given[name] = next((x for x in values if x is not None), None)
    route = frame_transform_graph.get_transform(type(self.frame), type(frame))
    return type(self)(route(self.frame, GenericFrame(given)))


def test_astropy_merges_in_another_way(monkeypatch):
    monkeypatch.setattr(SkyCoord, "transform_to", merge_otherwise)
    assert (
        apart(
            stars().transform_to(GT(obstime=T)), stars().transform_to(TETE(obstime=T))
        )
        < 1
    )
    frozen = stars().transform_to(GT(obstime=T, fixed_equinox="J2000"))
    assert apart(frozen.transform_to(GT()), stars().transform_to(TETE(obstime=T))) < 1


def test_another_package_merges_in_another_way():
    class Other(SkyCoord):
        transform_to = merge_otherwise

    frozen = Other(stars().frame).transform_to(GT(obstime=T, fixed_equinox="J2000"))
    assert apart(frozen.transform_to(GT()), stars().transform_to(TETE(obstime=T))) < 1


def test_another_package_merges_into_a_catalogue():
    class Other(SkyCoord):
        def transform_to(self, frame):
            return merge_otherwise(self, frame.frame)

    old = Other(pf.MeanOfDate(stars().data, equinox="J1950"))
    pytest.importorskip("scipy")
    assert not len(
        matching.search_around_sky(old, stars(frame=pf.MeanOfDate()), 1 * u.arcmin)[0]
    )


def test_the_whole_transform_is_no_longer_on_the_stack(monkeypatch):
    def run(*args):
        composite, coord, frame = args
        (step,) = composite.transforms
        names = filter(frame.frame_attributes.__contains__, step.tosys.frame_attributes)
        given = {name: getattr(frame, name) for name in names}
        return step(coord, step.tosys(**given))

    expected = stars().transform_to(TETE(obstime=T))
    monkeypatch.setattr(CompositeTransform, "__call__", run)
    assert apart(stars().transform_to(GT(obstime=T)), expected) < 1
    with refused("call stack"):
        stars().transform_to(GT(obstime=T, fixed_equinox="J1990"))
    with pytest.raises(ValueError, match="no obstime"):
        stars().transform_to(GT())


def test_the_searches_have_moved(monkeypatch):
    pytest.importorskip("scipy")
    monkeypatch.setitem(vars(matching), "__name__", "astropy.coordinates.searches")
    old = stars().transform_to(pf.MeanOfDate(equinox="J1950"))
    undated, dated = (
        stars(frame=pf.MeanOfDate()),
        stars().transform_to(pf.MeanOfDate(equinox=T)),
    )
    with refused("search of a catalogue"):
        matching.search_around_sky(old, undated, 1 * u.deg)
    assert len(matching.search_around_sky(old, dated, 1 * u.uas)[0]) == 20


def test_skycoord_rebuilds_a_frame_in_another_way(monkeypatch):
    star = stars(radial_velocity=np.ones(20) * u.km / u.s, equinox="J1990")
    original = SkyCoord.__init__
    monkeypatch.setattr(original, "__code__", original.__code__.replace(co_name="make"))
    with refused("rebuilding"):
        star.transform_to(pf.EME2000(obstime=T))
    assert (
        apart(star.transform_to(GT(obstime=T)), stars().transform_to(TETE(obstime=T)))
        < 1
    )


def test_a_time_keeps_its_offsets_elsewhere(monkeypatch):
    monkeypatch.setattr(
        Time,
        "delta_ut1_utc",
        property(lambda time: time.moved, lambda time, x: setattr(time, "moved", x)),
    )
    time = Time("2020-01-10")
    expected = erfa.era00(
        time.jd1, time.jd2 + iers.IERS_Auto.open().ut1_utc(time).to_value(u.day)
    )
    assert gap(earth.era(time), expected) < 0.1


def test_copies_of_a_time_share_nothing(monkeypatch):
    monkeypatch.setattr(Time, "__copy__", lambda time: time + 0 * u.s)
    found = stars().transform_to(pf.MeanOfDate(equinox=T))
    assert apart(found, erfa.rxp(erfa.pmat06(*jd(T)), xyz(stars()))) < 0.01


def test_the_table_in_force_is_kept_elsewhere(monkeypatch):
    table = earth.fixed_eop(delta_t=1 * u.hour)
    monkeypatch.delattr(iers.earth_orientation_table, "_value")
    monkeypatch.setattr(iers.earth_orientation_table, "get", lambda: table)
    assert gap(earth.era("J2000"), erfa.era00(2451545, -1 / 24)) < 0.1


def test_a_wcs_keeps_its_frame_elsewhere(monkeypatch):
    original = WCS._get_components_and_classes
    monkeypatch.setattr(
        WCS,
        "_get_components_and_classes",
        lambda wcs: (
            vars(wcs).get("kept") or vars(wcs).setdefault("kept", original(wcs))
        ),
    )
    with lapses("make a new WCS"):
        mapping = enable_gappt()
    header = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "RADESYS": "GAPPT"}
    with mapping:
        wcs = WCS(header | {"MJD-OBS": 60000.0, "DATE-OBS": "2023-02-25"})
        assert type(wcs.pixel_to_world(0, 0).frame) is GT


def test_offset_frames_are_linked_in_another_way():
    class Mine(pf.MeanOfDate):
        pass

    offset_class = skyoffset.make_skyoffset_cls(Mine)
    frame_transform_graph.remove_transform(Mine, offset_class, None)
    with refused("offset frame"):
        SkyCoord(1 * u.deg, 2 * u.deg, frame=Mine()).skyoffset_frame()


def moved_earth(time):
    earth, from_sun = PREPARE(time)
    return earth, -from_sun


PREPARE = utils.prepare_earth_position_vel


@pytest.mark.parametrize("shortcut", [None, moved_earth])
def test_the_shortcut_to_the_ephemeris_is_gone_or_wrong(shortcut, monkeypatch):
    dates = Time(np.linspace(2001, 2020, 20), format="jyear")
    expected = stars().transform_to(TETE(obstime=dates))
    monkeypatch.setattr(utils, "prepare_earth_position_vel", shortcut)
    earth_and_sun._checked_shortcut.cache_clear()
    try:
        assert apart(stars().transform_to(GT(obstime=dates)), expected) < 1
    finally:
        earth_and_sun._checked_shortcut.cache_clear()


def test_edges_written_into_the_graph_have_no_effect(monkeypatch):
    class Wrapper:
        """A graph that keeps its edges out of our reach."""

        def __getattr__(self, name):
            return None if name == "_graph" else getattr(hidden, name)

    hidden = TransformGraph()
    monkeypatch.setattr(graph, "frame_transform_graph", Wrapper())
    ends = [(ICRS, pf.MeanOfDate), (pf.MeanOfDate, ICRS), (ICRS, pf.TrueOfDate)]
    graph.add_edges(graph.Edge(BaseCoordinateFrame.transform_to, *x) for x in ends)
    assert all(hidden.get_transform(*pair) is not None for pair in ends)


def test_asdf_astropy_has_no_converter_for_skycoord(monkeypatch):
    module = pytest.importorskip("asdf_astropy.converters.coordinates.sky_coord")
    monkeypatch.setattr(asdf_plugin, "_SKYCOORD_TAG", module.__name__)
    with pytest.warns(UserWarning, match="no converter for SkyCoord"):
        assert len(asdf_plugin.get_extensions()) == 2


def test_asdf_astropy_lays_a_skycoord_out_in_another_way(monkeypatch):
    needs_asdf()
    asdf = pytest.importorskip("asdf")
    info = type(stars().info)
    original = info._represent_as_dict
    monkeypatch.setattr(info, "_represent_as_dict", lambda x: {"all": original(x)})
    with refused("dates by their names"):
        asdf.AsdfFile({"c": stars(frame=GT(obstime=T))}).write_to(io.BytesIO())
