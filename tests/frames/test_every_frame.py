"""What every frame must do. A new frame is found by itself."""

import copy
import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    ICRS,
    SkyCoord,
)
from astropy.table import QTable
from astropy.time import Time
from astropy.utils.masked import Masked

import precessframes as pf
from precessframes._transforms import planning

from helpers import (
    FRAME_CLASSES,
    SITE,
    angles,
    apart,
    assert_within,
    date_name,
    dated,
    gap,
    needs_a_site,
    needs_asdf,
    run_python,
    stars,
    velocity,
    xyz,
)

DATES = Time("2010-01-01T01:02:03.456789") + np.arange(4) * 400 * u.day
MASK = np.array([False, True, False, False])
GIVEN = {"precession_model": "IAU1976", "pole_dpsi": -50 * u.mas, "location": SITE}
ONES = np.ones(4)
PROPER = {
    "pm_ra_cosdec": 500 * ONES * u.mas / u.yr,
    "pm_dec": -300 * ONES * u.mas / u.yr,
}
RADIAL = {"radial_velocity": 40 * ONES * u.km / u.s}
NEAR = {"distance": 0.02 * u.pc}
every_frame = pytest.mark.parametrize("cls", FRAME_CLASSES)


def test_the_frames_are_all_public():
    assert len(FRAME_CLASSES) == 22
    assert (
        {cls.__name__ for cls in FRAME_CLASSES}
        == set(pf.frames.__all__)
        <= {*pf.__all__}
    )


@every_frame
def test_a_change_of_attributes_equals_the_way_through_the_icrs(cls):
    start = stars(4, **NEAR).transform_to(dated(cls, DATES[0], **GIVEN)).frame
    for other in FRAME_CLASSES:
        frame = dated(other, DATES, precession_model="P03")
        assert (
            apart(start.transform_to(frame), stars(4, **NEAR).transform_to(frame)) < 1
        )


@every_frame
def test_attributes_merge(cls):
    given = {"precession_model": "IAU1976"} | (
        {"location": SITE} if needs_a_site(cls) else {}
    )
    source = stars(4, **{date_name(cls): DATES}, **given)
    found, expected = getattr(source, cls.name), dated(cls, DATES, **given)
    assert found.frame.is_equivalent_frame(expected)
    assert apart(found, stars(4).frame.transform_to(expected)) == 0
    assert apart(getattr(found.galactic, cls.name), found) < 1


@every_frame
@pytest.mark.parametrize(
    "given",
    [
        PROPER,
        RADIAL,
        PROPER | RADIAL,
        PROPER | NEAR,
        RADIAL | NEAR,
        PROPER | RADIAL | NEAR,
    ],
    ids=["pm", "rv", "pm+rv", "pm+distance", "rv+distance", "all"],
)
@pytest.mark.parametrize(
    "riding", [{}, {"pressure": 1 * u.bar}], ids=["alone", "riding"]
)
def test_every_kind_of_motion_comes_back(cls, given, riding):
    source = stars(4, **given, **riding)
    back = source.transform_to(dated(cls, DATES, **GIVEN)).icrs
    assert apart(back, source) < 1
    for name, value in given.items():
        assert u.allclose(getattr(back, name), value, rtol=1e-6), name


@every_frame
def test_masks(cls):
    dates, plain = DATES.copy(), stars(4, **NEAR, **PROPER, **RADIAL)
    dates[MASK] = np.ma.masked
    expected = plain.transform_to(dated(cls, DATES, **GIVEN))
    hidden = SkyCoord(
        Masked(plain.ra, MASK), Masked(plain.dec, MASK), **NEAR, **PROPER, **RADIAL
    )
    for found in (
        plain.transform_to(dated(cls, dates, **GIVEN)),
        hidden.transform_to(dated(cls, DATES, **GIVEN)),
    ):
        for coord in (found, found.icrs):
            np.testing.assert_array_equal(xyz(coord).mask.all(axis=-1), MASK)
            np.testing.assert_array_equal(velocity(coord).mask.all(axis=-1), MASK)
        assert apart(xyz(found).unmasked[~MASK], expected[~MASK]) < 0.01


@pytest.mark.parametrize("cls", [pf.EarthFixed, pf.PseudoEarthFixed])
def test_masked_dates_in_terrestrial_frames(cls):
    dates = DATES.copy()
    dates[MASK] = np.ma.masked
    ground = SkyCoord(
        cls(stars(4, **NEAR).data, obstime=dates, precession_model="IAU1976")
    )
    expected = SkyCoord(ground.frame.replicate(obstime=DATES)).itrs
    for found in (
        ground.itrs,
        ground.transform_to(pf.EarthFixed(obstime=DATES, precession_model="P03")),
    ):
        np.testing.assert_array_equal(xyz(found).mask.all(axis=-1), MASK)
        assert apart(xyz(found).unmasked[~MASK], expected[~MASK]) < 0.01


@every_frame
def test_shapes(cls):
    found = stars((3, 1), **NEAR).transform_to(dated(cls, DATES, **GIVEN))
    assert found.shape == (3, 4)
    single = stars((3, 1), **NEAR)[2, 0].transform_to(dated(cls, DATES[1], **GIVEN))
    assert apart(found[2, 1], single) < 0.01
    for dates in (DATES[0], DATES[:0]):
        assert stars(0).transform_to(dated(cls, dates, **GIVEN)).icrs.shape == (0,)


def through(extension, coord, folder):
    if extension == "pickle":
        return pickle.loads(pickle.dumps(copy.deepcopy(coord.copy())))
    if extension == "asdf":
        needs_asdf()
    QTable({"c": coord}).write(folder / f"t.{extension}")
    return QTable.read(folder / f"t.{extension}")["c"]


@every_frame
@pytest.mark.parametrize("extension", ["pickle", "ecsv", "fits", "asdf"])
def test_files(cls, extension, tmp_path):
    frame = dated(cls, DATES, **GIVEN, fixed_equinox="J2004.25")
    coord = stars(4, distance=2 * u.au, **PROPER, **RADIAL).transform_to(frame)
    found = through(extension, coord, tmp_path)
    assert found.frame.is_equivalent_frame(coord.frame)
    assert apart(found.icrs, coord.icrs) < 0.01
    np.testing.assert_allclose(velocity(found), velocity(coord), rtol=1e-12)


@every_frame
def test_offset_frames(cls):
    centre = stars(()).transform_to(dated(cls, DATES[0], **GIVEN))
    found = stars().transform_to(centre.skyoffset_frame())
    separation = centre.separation(stars().transform_to(centre.frame))
    lon, lat = angles(found)
    assert gap(np.arccos(np.cos(lon) * np.cos(lat)), separation) < 0.1
    assert apart(found.icrs, stars()) < 1


@pytest.mark.parametrize("extension", ["ecsv", "fits", "asdf"])
def test_offset_frames_open_in_a_fresh_process(extension, tmp_path):
    needs_asdf()
    path = tmp_path / f"t.{extension}"
    centres = [
        stars(()).transform_to(dated(c, DATES[0], **GIVEN)) for c in FRAME_CLASSES
    ]
    QTable({c.name: stars(4).transform_to(c.skyoffset_frame()) for c in centres}).write(
        path
    )
    code = (
        "import sys, precessframes\nfrom astropy.table import QTable\n"
        "print(*(c.icrs.ra.deg[2] for c in QTable.read(sys.argv[1]).itercols()))"
    )
    found = [float(x) for x in run_python(code, path).split()]
    assert_within(found, [stars(4).ra.deg[2]] * len(centres), 1e-9)


def test_a_subclass_of_a_frame_is_no_new_frame():
    class Mine(pf.MeanOfDate):
        pass

    assert Mine(equinox="J1950").precession_model == "IAU2006"
    assert not ICRS().is_transformable_to(Mine())


@every_frame
@pytest.mark.parametrize("model", ["IAU2006", "IAU1976_ITRS"])
@pytest.mark.parametrize("fixed", [None, "J2004"])
def test_pieces_join_up(cls, model, fixed, monkeypatch):
    dates = DATES[:, None] + np.arange(5) * u.hour
    offsets = np.arange(5) * u.mas
    source = stars(
        (4, 5), distance=1 * u.au, radial_velocity=np.ones((4, 5)) * u.km / u.s
    )
    first = dated(cls, dates, precession_model=model, observed_pole=True)
    second = dated(
        cls, dates, precession_model=model, pole_dpsi=offsets, fixed_equinox=fixed
    )
    start = source.transform_to(first).frame
    expected = start.transform_to(second)
    monkeypatch.setattr(planning, "LONG", 8)
    found = start.transform_to(second)
    assert apart(found, expected) < 0.01
    assert_within(velocity(found), velocity(expected), 1e-7)


def test_pieces_make_one_warning(monkeypatch):
    monkeypatch.setattr(planning, "LONG", 2)
    dates = Time(Time("J2200").jd, format="jd", scale="tt") + np.arange(6) * u.day
    with pytest.warns(pf.EarthOrientationWarning, match="and 5 more dates") as log:
        SkyCoord(pf.EME2000(stars(6).data, obstime=dates)).transform_to(
            "pseudoearthfixed"
        )
    assert len(log) == 1
