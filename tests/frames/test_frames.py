"""The frames against astropy's own, and their effect on astropy."""

import ast
import json
import re
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    CIRS,
    FK5,
    GCRS,
    ICRS,
    TETE,
    AltAz,
    PrecessedGeocentric,
    SkyCoord,
    frame_transform_graph,
    get_body,
)
from astropy.time import Time

import precessframes as pf

from helpers import (
    CASE_GCRS,
    CORE_MODELS,
    FRAME_CLASSES,
    SITE,
    apart,
    dated,
    jd,
    run_python,
    stars,
    state,
    xyz,
)

NOW = Time("2020-06-01T03:00")
DATES = NOW + np.linspace(0, 900, 20) * u.day
SOURCES = {
    "stars": stars,
    "near stars": lambda: stars(distance=2 * u.pc),
    "moon": lambda: SkyCoord(get_body("moon", NOW).frame),
    "moon from the site": lambda: SkyCoord(get_body("moon", NOW, SITE).frame),
}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("obstime", [NOW, DATES], ids=["scalar", "array"])
@pytest.mark.parametrize(
    "site", [{"location": None}, {"location": SITE}], ids=["geocentre", "site"]
)
def test_equals_tete(source, obstime, site):
    coord = SOURCES[source]()
    if obstime is not NOW:
        coord = coord.icrs
    ours = coord.transform_to(pf.GeocentricTrueOfDate(obstime=obstime, **site))
    theirs = coord.transform_to(TETE(obstime=obstime, **site))
    assert apart(ours, theirs) < 1
    np.testing.assert_allclose(
        *(np.linalg.norm(xyz(c), axis=-1) for c in (ours, theirs)), rtol=1e-11
    )
    assert apart(ours.frame.transform_to(ICRS()), theirs.frame.transform_to(ICRS())) < 1


@pytest.mark.parametrize("fixed", [None, Time("J1975")])
def test_equals_precessed_geocentric(fixed):
    ours = stars().transform_to(
        pf.GeocentricMeanOfDate(obstime=DATES, fixed_equinox=fixed)
    )
    theirs = PrecessedGeocentric(obstime=DATES, equinox=fixed or DATES)
    assert apart(ours, stars().transform_to(theirs)) < 1


def test_astropys_fk5_precesses_with_iau2006():
    start = stars()
    fk5 = SkyCoord(FK5(start.data)).transform_to(FK5(equinox="J2050"))
    modern, old = (
        SkyCoord(pf.MeanOfDate(start.data, precession_model=name)).transform_to(
            pf.MeanOfDate(equinox="J2050")
        )
        for name in ("IAU2006", "IAU1976")
    )
    assert apart(fk5, modern) < 1
    assert apart(fk5, old) > 100_000


@pytest.mark.parametrize("name", CORE_MODELS)
@pytest.mark.parametrize("cls", [pf.GeocentricMeanOfDate, pf.GeocentricTrueOfDate])
@pytest.mark.parametrize(
    "onward",
    [
        AltAz(obstime=NOW, location=SITE),
        CIRS(obstime=NOW + 3 * u.day),
        GCRS(obstime=NOW + 100 * u.day),
    ],
    ids=lambda frame: frame.name,
)
def test_onward_routes_are_astropys(name, cls, onward):
    frame = cls(obstime=NOW, precession_model=name, location=None)
    moons = [SOURCES["moon"]()] if onward.obstime == NOW else []
    for start in (stars().transform_to(GCRS(obstime=NOW)), *moons):
        expected = start.transform_to(onward)
        assert apart(start.transform_to(frame).transform_to(onward), expected) < 1
        home = expected.frame.transform_to(GCRS(obstime=NOW))
        assert apart(expected.frame.transform_to(frame), home.transform_to(frame)) < 1


@pytest.mark.parametrize("scale", ["utc", "tai", "tt", "tdb", "tcg", "tcb", "ut1"])
def test_any_time_scale(scale):
    found = stars().transform_to(pf.TrueOfDate(equinox=getattr(DATES, scale)))
    assert apart(found, erfa.rxp(erfa.pnm06a(*jd(DATES.tt)), xyz(stars()))) < 0.01


def test_the_self_transform_changes_date_and_model():
    old = stars(frame=pf.MeanOfDate(equinox="J1950", precession_model="IAU1976"))
    new = old.transform_to(pf.MeanOfDate(equinox=NOW, precession_model="IAU2006"))
    matrix = erfa.pmat06(*jd(NOW.tt)) @ erfa.pmat76(*jd(Time("J1950"))).T
    assert apart(new, erfa.rxp(matrix, xyz(old))) < 0.01


def test_rotations_need_no_iers_tables(no_iers_tables):
    satellite = state(GCRS(obstime=NOW), CASE_GCRS, [1e3, 2e3, 3e3])
    for name in pf.available_models():
        paired = f"{name}/IAU1980"
        for frame in (
            pf.MeanOfDate(equinox=NOW, precession_model=name),
            pf.TrueOfDate(equinox=NOW, precession_model=paired, pole_dpsi=1 * u.mas),
            pf.GeocentricMeanOfDate(obstime=NOW, precession_model=name),
            pf.GeocentricTrueOfDate(obstime=NOW, precession_model=paired),
        ):
            assert apart(stars().transform_to(frame).icrs, stars()) < 1
        assert apart(satellite.transform_to(frame).gcrs, satellite) < 0.01
    at_site = state(pf.GeocentricMeanOfDate(obstime=NOW, location=SITE), CASE_GCRS)
    matrix = erfa.num06a(*jd(NOW.tt))
    assert apart(at_site.geocentrictrueofdate, matrix @ CASE_GCRS) < 0.01
    with pytest.raises(AssertionError, match="IERS tables were touched"):
        at_site.transform_to(GCRS())


def test_no_module_imports_erfa():
    modules = list(Path(pf.__file__).parent.rglob("*.py"))
    imported = set()
    for module in modules:
        for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {
                    getattr(node, "module", None) or "",
                    *(a.name for a in node.names),
                }
    assert "numpy" in imported
    assert not [name for name in imported if "erfa" in name]


def test_private_members_are_a_modules_own_or_a_models():
    package = Path(pf.__file__).parent
    strays = []
    for module in package.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(module.read_text(encoding="utf-8"))))
        own = {
            getattr(node, "name", None) or getattr(node, "id", None) for node in nodes
        }
        own |= {
            x.attr
            for x in nodes
            if isinstance(x, ast.Attribute) and ast.unparse(x.value) == "self"
        }
        own |= {"_replace", "_fields", "_asdict", "_getframe"}
        own |= {"_matrices", "_series", "_polynomials"}
        own |= {"_matrix", "_obliquity", "_published_angles", "_two_epoch_angles"}
        strays += [
            f"{module.name}: {ast.unparse(node)}"
            for node in nodes
            if isinstance(node, ast.Attribute)
            and re.match("_[a-z]", node.attr)
            and node.attr not in own
            and ast.unparse(node.value) not in ("self", "super()")
            and module.parent.name != "_astropy"
        ]
    assert not strays


def test_matrices_come_out_with_erfas_theories_disabled(monkeypatch):
    expected = erfa.pnm06a(*jd(NOW.tt))
    moon = SOURCES["moon"]()
    topocentric = moon.transform_to(TETE(obstime=NOW, location=SITE))

    def refuse(*args, **kwargs):
        raise AssertionError("ERFA's precession or nutation was called")

    prefixes = (
        "pn0",
        "pnm",
        "pmat",
        "nut",
        "num",
        "obl",
        "bp0",
        "bi0",
        "pfw",
        "p06",
        "pr",
    )
    for module in (erfa, erfa.ufunc):
        for name in dir(module):
            if name.startswith(
                (*prefixes, "fw2", "ltp", "xy", "c2i", "c2t", "gst", "gmst", "ee")
            ):
                monkeypatch.setattr(module, name, refuse)
    with pytest.raises(AssertionError, match="ERFA's precession"):
        moon.transform_to(TETE(obstime=NOW))
    for name in pf.available_models():
        assert np.isfinite(pf.get_model(f"{name}/IERS1996").true_matrix(DATES)).all()
    found = stars().transform_to(pf.TrueOfDate(equinox=NOW))
    assert apart(found, xyz(stars()) @ expected.T) < 0.01
    assert (
        apart(moon.transform_to(pf.GeocentricTrueOfDate(location=SITE)), topocentric)
        < 1
    )
    for cls in FRAME_CLASSES:
        assert apart(moon.icrs.transform_to(dated(cls, NOW)).icrs, moon.icrs) < 1


SNAPSHOT = """
import json, astropy.units as u
from astropy.coordinates import *
frames = sorted(frame_transform_graph.frame_set, key=lambda cls: cls.__name__)
site = EarthLocation(10 * u.deg, 50 * u.deg)

def snapshot():
    graph = frame_transform_graph
    paths = [str(graph.find_shortest_path(a, b)) for a in frames for b in frames]
    star = SkyCoord(1 * u.deg, 2 * u.deg, 3 * u.pc, obstime="2020-01-01", location=site)
    star.model = "still free for users"
    names = "fk4 fk5 gcrs tete altaz itrs precessedgeocentric galactic".split()
    results = [star.transform_to(a).transform_to(b) for a in names for b in names]
    shared = [graph.frame_attributes[x] for x in ("equinox", "obstime", "location")]
    return (
        paths,
        [type(attribute).__name__ for attribute in shared],
        [list(coord.cartesian.xyz.value) for coord in results],
        [sorted(coord.info._represent_as_dict()) for coord in results],
    )

before = snapshot()
import precessframes
print(json.dumps([before, snapshot()]))
"""


def test_importing_changes_nothing_between_built_in_frames():
    before, after = json.loads(run_python(SNAPSHOT))
    assert len(before[0]) > 400
    assert before == after


def test_no_frame_has_its_own_class_for_a_shared_attribute():
    for cls in FRAME_CLASSES:
        for name in cls.frame_attributes.keys() & {"equinox", "obstime", "location"}:
            assert type(cls.frame_attributes[name]).__module__.startswith("astropy")


def test_the_graph_can_still_be_drawn():
    assert "ICRS -> TrueOfDate" in frame_transform_graph.to_dot_graph()


def test_importing_loads_no_table_and_no_extra():
    code = """
import sys
opened = []
sys.addaudithook(lambda event, args: event == "open" and opened.append(str(args[0])))
import precessframes
print([path for path in opened if path.endswith(".csv")], "matplotlib" in sys.modules)
precessframes.get_model("IAU1976").true_matrix("J2000")
print(sum(path.endswith(".csv") for path in opened))
"""
    assert run_python(code).split() == ["[]", "False", "2"]


@pytest.mark.parametrize(
    "order", ["precessframes, sunpy.coordinates", "sunpy.coordinates, precessframes"]
)
def test_beside_sunpy(order):
    pytest.importorskip("sunpy")
    code = f"""
import {order}
from astropy.coordinates import SkyCoord, TETE
import astropy.units as u
when = "2020-06-01"
frame = sunpy.coordinates.HeliographicStonyhurst(obstime=when)
spot = SkyCoord(10 * u.deg, 20 * u.deg, 7e5 * u.km, frame=frame)
ours = spot.transform_to(precessframes.GeocentricTrueOfDate(obstime=when))
theirs = spot.transform_to(TETE(obstime=when))
print((ours.cartesian - theirs.cartesian).norm().to_value(u.m))
print(ours.transform_to(spot.frame).separation_3d(spot).to_value(u.m))
"""
    assert max(map(float, run_python(code).split())) < 0.1
