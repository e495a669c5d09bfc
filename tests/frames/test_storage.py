"""Copies, pickles and files."""

import copy
import multiprocessing
import operator
import pickle
from concurrent.futures import ProcessPoolExecutor

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table, vstack
from astropy.time import Time
from astropy.utils import minversion

import precessframes as pf

from ephemeris_files import STATES
from helpers import TESTS, apart, assert_within, gap, needs_asdf, run_python, stars
from samples import (
    COMMAND_INPUT_0_5,
    COMMAND_OPTIONS_0_5,
    sample_coords,
    sample_coords_0_2,
    sample_coords_0_3,
    sample_coords_0_4,
    sample_coords_0_5,
    sample_tables_0_4,
    sample_tables_0_5,
)
from tables import column

COORDS = sample_coords()
TABLE = QTable(COORDS)
STORED = TESTS / "stored"
FORMATS = ["ecsv", "fits", "asdf"]
every_column = pytest.mark.parametrize("coord", COORDS.values(), ids=TABLE.colnames)


def assert_whole(found, expected):
    assert type(found.frame) is type(expected.frame)
    assert type(found.precession_model) is str
    for name in expected.frame_attributes:
        ours, theirs = getattr(found, name), getattr(expected, name)
        if isinstance(theirs, Time):
            assert ours.scale == theirs.scale
            assert np.all(
                abs(ours - theirs)
                < (2e-5 * u.s if "year" in theirs.format else 1 * u.ns)
            ), name
        else:
            assert np.all(ours == theirs), name
    assert apart(found, expected) < 0.001
    assert apart(found.icrs, expected.icrs) < 0.01
    if expected.data.differentials:
        assert u.allclose(found.velocity.d_xyz, expected.velocity.d_xyz, rtol=1e-13)


def needs(extension):
    if extension == "asdf":
        needs_asdf()
    if extension == "parquet":
        pytest.importorskip("pyarrow")


def stored(release, extension):
    needs(extension)
    path = STORED / f"{release}.{extension}"
    return (
        pickle.loads(path.read_bytes()) if extension == "pickle" else QTable.read(path)
    )


@every_column
def test_copies(coord):
    for twin in (
        coord.copy(),
        copy.copy(coord),
        copy.deepcopy(coord),
        pickle.loads(pickle.dumps(coord)),
        SkyCoord(coord.frame.replicate(copy=True)),
        SkyCoord(
            coord.frame.replicate_without_data(copy=True).realize_frame(
                coord.data, copy=True
            )
        ),
        coord.reshape(3, 1).T[0],
        coord[::-1][[2, 1, 0]],
    ):
        assert_whole(twin, coord)


@every_column
def test_a_slice_keeps_its_own_dates_and_offsets(coord):
    assert apart(coord[1].icrs, coord.icrs[1]) < 0.01


@pytest.mark.parametrize("name", ["mean", "apparent", "moving"])
def test_stacking(name):
    stacked = vstack([TABLE[[name]], TABLE[[name]]])[name]
    assert_whole(stacked[3:], TABLE[name])
    if minversion("astropy", "8.0"):
        assert_whole(np.stack([COORDS[name]] * 2)[1], COORDS[name])
    joined = SkyCoord([TABLE[name][0], TABLE[name][1]])
    assert apart(joined.icrs, TABLE[name].icrs[:2]) < 0.01


def test_different_models_do_not_stack():
    tables = [
        QTable({"c": stars(frame=pf.MeanOfDate(precession_model=m))})
        for m in ("P03", "IAU1976")
    ]
    with pytest.raises(ValueError, match="inconsistent"):
        vstack(tables)


def test_worker_processes():
    coords = [COORDS[name] for name in ("mean", "true", "frozen")]
    offsets = coords[0][0].transform_to(coords[0][1].skyoffset_frame())
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        # Dates in UTC would have a fresh astropy look for new leap seconds.
        sent = [*coords[:2], offsets]
        for found, coord in zip(
            pool.map(operator.attrgetter("icrs"), sent), sent, strict=True
        ):
            assert apart(found, coord.icrs) < 0.01
        assert_whole(pool.submit(copy.copy, coords[2]).result(), coords[2])


@pytest.mark.parametrize("extension", FORMATS)
def test_files_open_whole_in_a_fresh_process(extension, tmp_path):
    needs(extension)
    path, result = tmp_path / f"table.{extension}", tmp_path / "result.pickle"
    TABLE[::-1][::-1].write(path)
    # The entry point imports the package for ASDF.
    code = "" if extension == "asdf" else "import precessframes\n"
    code += (
        "import pickle, sys\nfrom astropy.table import QTable\n"
        "pickle.dump(QTable.read(sys.argv[1]), open(sys.argv[2], 'wb'))"
    )
    run_python(code, path, result)
    found = pickle.loads(result.read_bytes())
    for name in TABLE.colnames:
        assert_whole(found[name], TABLE[name])


@pytest.mark.parametrize("extension", [*FORMATS, "pickle"])
def test_files_stored_by_0_1(extension):
    found = stored("0.1", extension)
    for name in TABLE.colnames:
        assert_whole(found[name], TABLE[name])


@pytest.mark.parametrize("extension", [*FORMATS, "pickle"])
@pytest.mark.parametrize(
    ("release", "samples"),
    [
        ("0.2", sample_coords_0_2),
        ("0.3", sample_coords_0_3),
        ("0.4", sample_coords_0_4),
        ("0.5", sample_coords_0_5),
    ],
)
@pytest.mark.filterwarnings("ignore:.*epv00")
def test_files_stored_by_later_releases(release, samples, extension):
    found = stored(release, extension)
    for name, expected in samples().items():
        assert found[name].frame.is_equivalent_frame(expected.frame), name
        assert apart(found[name], expected) < 0.001
        assert apart(found[name].icrs, expected.icrs) < 0.01
        if expected.data.differentials:
            assert u.allclose(
                found[name].velocity.d_xyz, expected.velocity.d_xyz, rtol=1e-13
            )


@pytest.mark.parametrize("extension", [*FORMATS, "pickle"])
def test_a_stored_date_keeps_its_own_ut1(extension):
    dates = stored("0.2", extension)["ground"].obstime
    np.testing.assert_array_equal(dates.delta_ut1_utc, [-0.44, 0.1, 0.2])


@pytest.mark.parametrize("extension", [*FORMATS, "pickle"])
def test_a_stored_date_keeps_its_delta_t(extension):
    found = stored("0.4", extension)
    expected = erfa.era00(1514145.5, (10 + 52 / 60) / 24)
    for date in (found["own_delta_t"].obstime, found["delta_t_each"].obstime[0]):
        assert gap(pf.earth.era(date), expected) < 1


def test_tables_pickled_by_0_4():
    found, time = stored("0.4.tables", "pickle"), Time("2022-09-04T06:00")
    assert found["tides"].meta["tides"] == "Desai2016"
    assert gap(found["rates"].pm_xy(time)[0], 0.3001 * u.arcsec) < 0.001
    for name, expected in sample_tables_0_4().items():
        assert (
            gap(u.Quantity(found[name].pm_xy(time)), u.Quantity(expected.pm_xy(time)))
            < 0.001
        )
        assert abs(found[name].ut1_utc(time) - expected.ut1_utc(time)) < 1 * u.ns


def test_tables_pickled_by_0_5():
    found, expected = (
        stored("0.5.tables", "pickle")["joined"],
        sample_tables_0_5()["joined"],
    )
    time = Time(["2004-04-01T06:00", "2004-04-10T06:00"])
    assert found.offset_kinds == expected.offset_kinds
    # The IERS may revise the series from which the sample is made.
    assert (
        gap(u.Quantity(found.dcip_xy(time)), u.Quantity(expected.dcip_xy(time))) < 500
    )
    assert np.all(abs(found.ut1_utc(time) - expected.ut1_utc(time)) < 1 * u.ms)


@pytest.mark.parametrize("extension", ["csv", "ecsv", "fits", "vot"])
def test_files_that_the_command_of_0_5_wrote(extension, run, tmp_path):
    path, again = STORED / f"0.5.command.{extension}", tmp_path / f"again.{extension}"
    (tmp_path / "in.csv").write_text(COMMAND_INPUT_0_5)
    run(f'transform "{tmp_path / "in.csv"}" {COMMAND_OPTIONS_0_5} --output "{again}"')
    old, new = Table.read(path), Table.read(again)
    assert set(old.colnames) <= set(new.colnames)
    assert old["name"].tolist() == ["Vega", "007"]
    assert abs(old["ra_JNow"][0] - new["ra_JNow"][0]) < 1e-11
    options = "--from JNow --to J2000 --date 2026-12-20 --model P03 --sexagesimal"
    vega, empty = run(f'transform "{path}" {options}')[1].splitlines()[1:]
    assert vega.endswith(",18:36:56.336000,+38:47:01.28000")
    assert empty == "007,,,,,,"


@pytest.mark.parametrize("extension", ["ecsv", "fits", "vot"])
def test_a_result_of_0_5_is_not_taken_for_one_in_the_icrs(extension):
    table = pf.read_table(STORED / f"0.5.command.{extension}")
    result = pf.transform_table(table, "galactic")
    assert_within(result["l_galactic"][0], 67.448208, 1e-6)


@pytest.mark.parametrize("extension", ["csv", "ecsv", "fits", "vot", "parquet"])
@pytest.mark.parametrize("release", ["0.6", "0.7"])
def test_stars_that_a_release_wrote(release, extension, run):
    needs(extension)
    source = (
        "mean --from-date J1990.5 --from-model IAU1976"
        if (release, extension) == ("0.6", "csv")
        else "mean"
    )
    path = STORED / f"{release}.stars.{extension}"
    _, out, err = run(
        f'transform "{path}" --from {source} --to JNow --date 2026-12-24T08:00'
    )
    assert "from 'ra_mean'" in err
    motion = np.array([-801.551 / np.cos(np.radians(4.739420051112412)), 10362.394])
    star = (*np.radians([269.44850252543836, 4.739420051112412]), *motion * erfa.DMAS2R)
    in_2000 = erfa.pmsafe(*star, 0.5469759, -110.47, *erfa.epj2jd(2016), erfa.DJ00, 0)
    date = Time("2026-12-24T08:00").tt
    moved = erfa.pmsafe(*in_2000, erfa.DJ00, 0, date.jd1, date.jd2)
    ra, dec, origins = erfa.atci13(*moved[:2], 0, 0, moved[4], 0, date.jd1, date.jd2)
    found = np.radians(column(out, "ra_JNow", "dec_JNow")[:, 0])
    assert gap(erfa.seps(*found, ra - origins, dec), 0) < 1


@pytest.mark.parametrize(
    "extension", ["oem", "xml", "e", "ecsv", "fits", "vot", "parquet"]
)
@pytest.mark.parametrize("release", ["0.6", "0.7"])
def test_an_orbit_that_a_release_wrote(release, extension):
    needs(extension)
    table = pf.read_table(STORED / f"{release}.orbit.{extension}")
    result = pf.transform_table(table, "EME2000")
    expected = STATES[:, :3] @ erfa.bp06(erfa.DJ00, 0)[0].T
    assert_within([result[f"{x}_EME2000"] for x in "xyz"], expected.T, 1e-7)


def test_the_frame_column_that_0_7_wrote():
    table = pf.read_table(STORED / "0.7.orbit.csv")
    result = pf.transform_table(table, "EME2000", frame="TOD")
    expected = STATES[:, :3] @ erfa.bp06(erfa.DJ00, 0)[0].T
    assert_within([result[f"{x}_EME2000"] for x in "xyz"], expected.T, 1e-7)


def test_a_table_pickled_by_0_6():
    table, time = stored("0.6.tables", "pickle")["simplified"], Time("2020-01-01")
    assert table.ut1_utc(time) == 0
    assert u.allclose(table.pm_xy(time), [0.1, 0.3] * u.arcsec)


@pytest.mark.parametrize("release", ["0.1", "0.2", "0.3", "0.4", "0.5"])
def test_models_pickled_by_earlier_releases(release):
    """In 0.1's file, IAU1976 had been used, and so holds that release's caches."""
    models = pickle.loads((STORED / f"{release}.models.pickle").read_bytes())
    time = Time(np.linspace(1990, 2010, 100), format="jyear")
    assert len(models) > 17
    for model in models.values():
        own = pf.get_model(pf.MeanOfDate(precession_model=model).precession_model)
        assert model == own
        method = "true_matrix" if model.nutation_series else "mean_matrix"
        np.testing.assert_array_equal(
            getattr(model, method)(time), getattr(own, method)(time)
        )


def test_a_used_model_pickles_no_caches():
    model = pf.get_model("IAU2006")
    pf.earth.gast(Time(np.linspace(1990, 2010, 1000), format="jyear"), model, ut1_utc=0)
    assert len(pickle.dumps(model)) < 3000


def test_bare_frames_in_asdf(tmp_path):
    needs_asdf()
    asdf = pytest.importorskip("asdf")
    frame = TABLE["true"].frame
    asdf.AsdfFile({"full": frame, "bare": pf.GeocentricMeanOfDate()}).write_to(
        tmp_path / "f.asdf"
    )
    with asdf.open(tmp_path / "f.asdf", lazy_load=False) as file:
        assert_whole(SkyCoord(file["full"]), TABLE["true"])
        assert file["bare"] == pf.GeocentricMeanOfDate()


def test_an_unregistered_name_in_a_file_says_what_to_register(tmp_path):
    path = tmp_path / "table.ecsv"
    TABLE[["mean"]].write(path)
    path.write_text(path.read_text().replace("Newcomb", "OurLab2026"))
    with pytest.raises(ValueError, match=r"'OurLab2026'.*register_model"):
        QTable.read(path)


def test_a_file_for_someone_without_the_plugin(tmp_path):
    coord, path = TABLE["mean"], tmp_path / "plain.ecsv"
    QTable({"position": SkyCoord(coord.icrs.frame)}).write(path)
    code = (
        "import sys\nfrom astropy.table import QTable\n"
        "ra = QTable.read(sys.argv[1])['position'].ra.deg[0]\n"
        "print(ra, 'precessframes' in sys.modules)"
    )
    ra, imported = run_python(code, path).split()
    assert (float(ra), imported) == (
        pytest.approx(coord.icrs.ra.deg[0], abs=1e-12),
        "False",
    )


def test_asdf_files_of_0_1_open_with_no_import():
    needs("asdf")
    code = (
        "import sys\nfrom astropy.table import QTable\n"
        "print(QTable.read(sys.argv[1])['mean'].precession_model)"
    )
    assert run_python(code, STORED / "0.1.asdf").split() == ["Newcomb"]
