"""Each use of astropy's internals fails loudly, or falls back, when it is broken."""

import io

import astropy
import astropy.units as u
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
from astropy.wcs import WCS

import precessframes as pf
from precessframes import earth
from precessframes._astropy import (
    asdf_plugin,
    assumptions,
    earth_and_sun,
    graph,
    merging,
)
from precessframes.wcs import enable_gappt

from helpers import apart, stars

T = Time("J2023")
GT = pf.GeocentricTrueOfDate


@pytest.fixture(autouse=True)
def _first_use(monkeypatch):
    monkeypatch.setattr(assumptions, "_confirmed", set())


def refused(words):
    return pytest.raises(RuntimeError, match=f"{words}.*astropy {astropy.__version__}")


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
    with refused("fixed_equinox=None"):
        stars().transform_to(GT(obstime=T))


def test_another_package_merges_in_another_way():
    class Other(SkyCoord):
        transform_to = merge_otherwise

    frozen = Other(stars().frame).transform_to(GT(obstime=T, fixed_equinox="J2000"))
    with refused("fixed_equinox=None"):
        frozen.transform_to(GT(fixed_equinox=None))


def test_another_package_merges_into_a_catalogue():
    class Other(SkyCoord):
        def transform_to(self, frame):
            return merge_otherwise(self, frame.frame)

    old = Other(pf.MeanOfDate(stars().data, equinox="J1950"))
    with refused("inherits no attributes"):
        matching.search_around_sky(old, stars(frame=pf.MeanOfDate()), 1 * u.deg)


def test_the_whole_transform_is_no_longer_on_the_stack(monkeypatch):
    def run(self, coord, frame):
        (step,) = self.transforms
        given = {name: getattr(frame, name) for name in step.tosys.frame_attributes}
        return step(coord, step.tosys(**given))

    monkeypatch.setattr(CompositeTransform, "__call__", run)
    with refused("call stack"):
        stars().transform_to(GT(obstime=T))


def test_the_searches_have_moved(monkeypatch):
    monkeypatch.setitem(vars(matching), "__name__", "astropy.coordinates.searches")
    with refused("search of a catalogue"):
        merging.search_around_sky(stars(), stars(frame=pf.MeanOfDate()), 1 * u.deg)


def test_skycoord_rebuilds_a_frame_in_another_way(monkeypatch):
    star = stars(radial_velocity=np.ones(20) * u.km / u.s, equinox="J1990")
    original = SkyCoord.__init__
    monkeypatch.setattr(original, "__code__", original.__code__.replace(co_name="make"))
    with refused("rebuilding"):
        star.transform_to(pf.EME2000(obstime=T))


@pytest.mark.parametrize("name", ["delta_ut1_utc", "delta_tdb_tt"])
def test_a_time_keeps_its_offsets_elsewhere(name, monkeypatch):
    elsewhere = property(
        lambda time: time.moved, lambda time, x: setattr(time, "moved", x)
    )
    monkeypatch.setattr(Time, name, elsewhere)
    with refused("own UT1"):
        earth.era(Time("2020-01-01"))


def test_copies_of_a_time_share_nothing(monkeypatch):
    monkeypatch.setattr(Time, "__copy__", lambda time: time + 0 * u.s)
    with refused("default date"):
        GT(obstime=T)


def test_the_table_in_force_is_kept_elsewhere(monkeypatch):
    time = Time("2020-01-01")
    time.delta_ut1_utc = 0.1
    monkeypatch.delattr(iers.earth_orientation_table, "_value")
    with refused("earth_orientation_table"):
        earth.era(time)


def test_a_wcs_keeps_its_frame_elsewhere(monkeypatch):
    original = WCS._get_components_and_classes
    monkeypatch.setattr(
        WCS,
        "_get_components_and_classes",
        lambda wcs: (
            vars(wcs).get("kept") or vars(wcs).setdefault("kept", original(wcs))
        ),
    )
    with refused("a WCS asks"):
        enable_gappt()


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
    with refused("no converter for SkyCoord"):
        asdf_plugin.get_extensions()


def test_asdf_astropy_lays_a_skycoord_out_in_another_way(monkeypatch):
    pytest.importorskip("asdf_astropy")
    asdf = pytest.importorskip("asdf")
    info = type(stars().info)
    original = info._represent_as_dict
    monkeypatch.setattr(info, "_represent_as_dict", lambda x: {"all": original(x)})
    with refused("dates by their names"):
        asdf.AsdfFile({"c": stars(frame=GT(obstime=T))}).write_to(io.BytesIO())
