"""Subclasses, decorators, profilers and other packages around astropy."""

import importlib.util
import json
import subprocess
import sys
from importlib.metadata import distributions, entry_points
from modulefinder import ModuleFinder
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    ICRS,
    SkyCoord,
    StaticMatrixTransform,
    frame_transform_graph,
)
from astropy.time import Time

import precessframes as pf
from precessframes._astropy import asdf_plugin

from helpers import (
    ARCSEC,
    FRAME_CLASSES,
    assert_within,
    jd,
    needs_asdf,
    run_python,
    turn,
)

T = Time("2023-02-25")
GT = pf.GeocentricTrueOfDate


def needs(package):
    """Skip without importing it, which would add its frames to astropy's graph."""
    if importlib.util.find_spec(package) is None:
        pytest.skip(f"{package} is not installed")


# These change astropy for good, so each runs in a process of its own.
MERGERS = {
    "subclass": """
class Coordinate(SkyCoord):
    def transform_to(self, frame, merge_attributes=True):
        # Such code must see the attribute as users know it.
        assert isinstance(getattr(frame, "fixed_equinox", None), Time | None)
        return super().transform_to(frame, merge_attributes)
""",
    "decorator": """
original, Coordinate = SkyCoord.transform_to, SkyCoord
SkyCoord.transform_to = lambda *args, **more: original(*args, **more)
""",
    "lunarsky": "from lunarsky import SkyCoord as Coordinate",
    "line_profiler": """
from line_profiler import LineProfiler
SkyCoord.transform_to, Coordinate = LineProfiler()(SkyCoord.transform_to), SkyCoord
""",
}
MERGING = """
import warnings
import astropy.units as u
from astropy.coordinates import TETE, SkyCoord, search_around_3d, search_around_sky
from astropy.time import Time
import precessframes as pf
{}
GT, T = pf.GeocentricTrueOfDate, Time("2023-02-25")
stars = Coordinate([10, 200] * u.deg, [20, -50] * u.deg, 1 * u.pc)
frozen = stars.transform_to(GT(obstime=T, fixed_equinox="J2000"))
expected = stars.transform_to(TETE(obstime=T))
for found in (
    frozen.transform_to(GT(fixed_equinox=None)),
    frozen.icrs.transform_to(GT(obstime=T), merge_attributes=False),
):
    print(found.fixed_equinox, abs(found.ra - expected.ra).max() < 1 * u.uas)
print(frozen.transform_to(GT()).fixed_equinox is None)

old = stars.transform_to(pf.MeanOfDate(equinox="J1950"))
catalogue = Coordinate(pf.MeanOfDate(stars.meanofdate.data))
print(len(search_around_sky(old, catalogue, 1 * u.uas)[0]))
print(len(search_around_3d(old, catalogue, 1000 * u.km)[0]))
"""


@pytest.mark.parametrize("merger", MERGERS)
def test_thawing_and_searching_are_right_whoever_merges(merger):
    if merger in ("lunarsky", "line_profiler"):
        needs(merger)
    printed = run_python(MERGING.format(MERGERS[merger]))
    assert printed.split() == ["None", "True", "None", "True", "True", "2", "2"]


def test_methods_that_were_replaced_before_the_import():
    code = """
import functools
from unittest import mock
import astropy.units as u
from astropy.coordinates import SkyCoord, TETE

def decorated(function):
    return functools.wraps(function)(lambda *args, **more: function(*args, **more))

SkyCoord.transform_to = decorated(SkyCoord.transform_to)
SkyCoord.__init__ = decorated(SkyCoord.__init__)
with mock.patch.object(SkyCoord, "transform_to"):
    import precessframes as pf
star = SkyCoord(1 * u.deg, 2 * u.deg, obstime="J2020")
frozen = star.transform_to(pf.GeocentricTrueOfDate(fixed_equinox="J2000"))
thawed = frozen.transform_to(pf.GeocentricTrueOfDate(fixed_equinox=None))
print(abs(thawed.ra - star.tete.ra).to_value(u.uas))
star = SkyCoord(
    1 * u.deg, 2 * u.deg, radial_velocity=5 * u.km / u.s, equinox="J1990"
)
print(star.transform_to(pf.EME2000(obstime="J2020")).icrs.radial_velocity.value)
"""
    error, speed = map(float, run_python(code).split())
    assert error < 1
    assert speed == pytest.approx(5, abs=1e-9)


@pytest.fixture
def subclass_with_an_edge():
    """Make subclasses whose axes lie 30° from those of their base."""
    made = []

    def make(base):
        cls = type(f"Tilted{base.__name__}", (base,), {})
        tilt = erfa.rz(np.radians(30), np.eye(3))
        for matrix, ends in ((tilt, (base, cls)), (tilt.T, (cls, base))):
            made.append(StaticMatrixTransform(matrix, *ends))
            made[-1].register(frame_transform_graph)
        return cls

    yield make
    for transform in made:
        transform.unregister(frame_transform_graph)


@pytest.mark.parametrize("base", [pf.EME2000, ICRS])
def test_no_state_matrix_for_a_subclass_with_its_own_edge(base, subclass_with_an_edge):
    with pytest.raises(TypeError, match="subclass with transforms of its own"):
        pf.state_matrix(base(), subclass_with_an_edge(base)())
    plain = type("Plain", (base,), {})
    assert_within(pf.state_matrix(base(), plain()), np.eye(6), 1e-15)


def test_offsets_in_a_subclass():
    class Mine(pf.TrueOfDate):
        pass

    centre = SkyCoord(10 * u.deg, 20 * u.deg, frame=Mine(equinox=T))
    north = SkyCoord(10 * u.deg, 21 * u.deg, frame=Mine(equinox=T))
    found = north.transform_to(centre.skyoffset_frame())
    assert_within([found.lon.deg, found.lat.deg], [0, 1], 1e-12)


def test_gala_carries_a_proper_motion_covariance():
    needs("gala")
    code = """
from astropy.coordinates import SkyCoord
from gala.coordinates import transform_pm_cov
import numpy as np, precessframes as pf
star, frame = SkyCoord(30, 70, unit="deg"), pf.MeanOfDate(equinox="J1500")
print(transform_pm_cov(star, np.array([[4.0, 1], [1, 9]]), frame).tolist())
"""
    found, covariance = json.loads(run_python(code)), np.array([[4.0, 1], [1, 9]])

    def east_and_north(lon, lat):
        east = [-np.sin(lon), np.cos(lon), 0]
        return np.array([east, np.cross(erfa.s2c(lon, lat), east)])

    before, matrix = np.radians([30, 70]), erfa.pmat06(*jd(Time("J1500")))
    after = erfa.c2s(matrix @ erfa.s2c(*before))
    jacobian = east_and_north(*after) @ matrix @ east_and_north(*before).T
    assert_within(found, jacobian @ covariance @ jacobian.T, 1e-12)


def test_the_matrix_of_an_edge_to_an_offset_frame():
    frame = pf.TrueOfDate(equinox=T, precession_model="IAU1976")
    offsets = SkyCoord(10 * u.deg, 0 * u.deg, frame=frame).skyoffset_frame()
    expected = erfa.rz(36000 * ARCSEC, erfa.pnm80(*jd(T.tt)))
    (edge,) = frame_transform_graph.get_transform(type(offsets), ICRS).transforms
    assert turn(edge.matrix_func(offsets, ICRS()), expected.T) < 0.01
    (edge,) = frame_transform_graph.get_transform(type(frame), type(offsets)).transforms
    modern = erfa.pnm06a(*jd(T.tt))
    found = edge.matrix_func(pf.TrueOfDate(equinox=T), offsets)
    assert turn(found, expected @ modern.T) < 0.01


def test_asdf_imports_nothing_for_a_plain_array(tmp_path):
    needs_asdf()
    # Other plugins, such as sunpy's, may import astropy.coordinates.
    code = """
import sys, _precessframes_asdf
print("astropy" in sys.modules)
import asdf, numpy
asdf.AsdfFile({"a": numpy.arange(3)}).write_to(sys.argv[1])
print(asdf.open(sys.argv[1])["a"][2], "precessframes" in sys.modules)
"""
    command = [sys.executable, "-c", code, tmp_path / "plain.asdf"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["False", "2", "False"]


def test_the_asdf_entry_point_lists_every_frame():
    assert sorted(asdf_plugin.FRAMES) == sorted(cls.__name__ for cls in FRAME_CLASSES)


def test_a_tool_that_freezes_programs_finds_every_module(tmp_path):
    """PyInstaller, like ModuleFinder, follows import statements and nothing else."""
    folder, script = Path(pf.__file__).parent, tmp_path / "program.py"
    script.write_text("import precessframes, precessframes.wcs, precessframes.__main__")
    finder = ModuleFinder(
        [str(folder.parent)], excludes=["astropy", "numpy", "matplotlib", "pyarrow"]
    )
    finder.run_script(str(script))
    found = {Path(module.__file__ or "") for module in finder.modules.values()}
    missed = {path.relative_to(folder) for path in set(folder.rglob("*.py")) - found}
    by_entry_points = {"_asdf.py", "asdf_plugin", "_pyinstaller"}
    assert not [path for path in missed if by_entry_points.isdisjoint(path.parts)]


def test_pyinstaller_is_told_of_the_tables():
    entries = entry_points(group="pyinstaller40", name="hook-dirs")
    if not list(distributions(name="precessframes")):
        pytest.skip("an entry point needs precessframes to be installed")
    (ours,) = {x for x in entries if x.module.startswith("precessframes")}
    (folder,) = ours.load()()
    assert "collect_data_files" in Path(folder, "hook-precessframes.py").read_text()
