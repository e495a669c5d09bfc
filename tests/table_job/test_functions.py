"""Tables in Python: what goes in comes out, with the results beside it."""

import io
import pickle
import re
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, ITRS, TETE, AltAz, EarthLocation, SkyCoord
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time

import precessframes as pf

from declared import BARNARD, MAS, barnard_at
from helpers import assert_within, run_python, state, xyz
from tables import DEC, LAYOUTS, RA, STARS, apparent, column

pd = pytest.importorskip("pandas")
DATES = Time(["2020-02-03T04:00:00", "2024-08-01T12:00:00"])
SITE = EarthLocation(10 * u.deg, 50 * u.deg)


def arcsec(table, suffix, ra, dec):
    found = (
        np.radians(np.asarray(table[f"{x}_{suffix}"], float)) for x in ("ra", "dec")
    )
    return erfa.seps(*found, ra, dec).max() * erfa.DR2AS


@pytest.mark.parametrize("kind", [Table, QTable])
def test_a_table_comes_out_as_it_went_in(kind):
    table = kind(meta={"survey": ["a"]})
    table["ra"] = MaskedColumn([*RA, 0], mask=[0, 0, 1], unit="deg", description="RA")
    table["dec"] = np.radians([*DEC, 0]) * u.rad
    table["n"] = MaskedColumn(np.int16([1, 2, 3]), mask=[1, 0, 0], meta={"k": 1})
    table["date"] = DATES[[0, 1, 1]].tt
    table.add_index("dec")
    before = table.copy()
    result = pf.transform_table(table, "JNow")
    assert (type(result), result.meta, len(result.indices)) == (kind, table.meta, 1)
    assert result.colnames == [*table.colnames, "ra_JNow", "dec_JNow"]
    assert isinstance(result["ra_JNow"], u.Quantity) == (kind is QTable)
    assert (result["ra_JNow"].unit, result["ra_JNow"].mask.tolist()) == (
        u.deg,
        [0, 0, 1],
    )
    assert (result["n"].dtype, result["n"].meta, result["date"].scale) == (
        np.int16,
        {"k": 1},
        "tt",
    )
    assert (
        arcsec(
            Table(result[:2]["ra_JNow", "dec_JNow"]).filled(),
            "JNow",
            *apparent(RA, DEC, DATES.tt),
        )
        < 1e-4
    )
    result["n"][1], result.meta["survey"][0] = 9, "b"
    assert before["n"][1] == table["n"][1]
    assert table.meta == {"survey": ["a"]}


@pytest.mark.parametrize(
    "dates",
    [
        lambda x: x,
        lambda x: x.dt.as_unit("s"),
        lambda x: x.dt.tz_localize("UTC").dt.tz_convert("Asia/Kolkata"),
        lambda x: x.dt.strftime("%Y-%m-%d %H:%M"),
        lambda x: x.dt.tz_localize("UTC").dt.tz_convert("Asia/Kolkata").astype(object),
        lambda x: (
            x.dt.tz_localize("UTC")
            .dt.tz_convert("Asia/Kolkata")
            .convert_dtypes(dtype_backend="pyarrow")
        ),
    ],
)
def test_a_dataframe_comes_out_as_it_went_in(dates):
    frame = pd.DataFrame(
        {"ra": pd.array([*RA, None, 50], "Float64"), "dec": [*DEC, 0, 0]}
    )
    frame["date"] = dates(
        pd.Series([*DATES.datetime64, DATES[0].datetime64, None], dtype="M8[ns]")
    )
    frame["kind"], frame[7] = (
        pd.Categorical(list("abab")),
        pd.array([1, None, 3, 4], "Int8"),
    )
    frame.index, frame.attrs = pd.Index(list("wxxz"), name="id"), {"survey": 1}
    before = frame.copy()
    result = pf.transform_table(frame, "altaz", location=SITE)
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(result[frame.columns], before)
    assert result.attrs == {"survey": 1}
    assert result["az_altaz"].isna().tolist() == [False, False, True, True]
    expected = SkyCoord(RA, DEC, unit="deg").transform_to(
        AltAz(obstime=DATES, location=SITE)
    )
    assert_within(result["az_altaz"][:2], expected.az.deg, 1e-7)


def test_the_dates_may_be_the_index_or_an_argument():
    frame = pd.DataFrame({"ra": RA, "dec": DEC}, index=DATES.datetime64)
    expected = apparent(RA, DEC, DATES.tt)
    assert arcsec(pf.transform_table(frame, "JNow"), "JNow", *expected) < 1e-4
    table = Table({"ra": [RA[0], np.nan, RA[1]], "dec": [DEC[0], 0, DEC[1]]})
    dates = DATES[[0, 0, 1]]
    assert (
        arcsec(
            pf.transform_table(table, "JNow", obstime=dates.iso)[::2], "JNow", *expected
        )
        < 1e-4
    )
    assert (
        arcsec(pf.transform_table(table, TETE(obstime=dates))[::2], "tete", *expected)
        < 1e-4
    )
    with pytest.raises(ValueError, match="one for each row"):
        pf.transform_table(table, "JNow", obstime=DATES)


@pytest.mark.parametrize("kind", [Table, QTable, pd.DataFrame])
def test_an_empty_table_has_the_results_columns(kind):
    names = [*BARNARD, "date"]
    table = kind(
        {name: np.array([], "M8[ns]" if name == "date" else float) for name in names}
    )
    result = pf.transform_table(table, "JNow", with_motion=True)
    added = [
        f"{x}_JNow" for x in ("ra", "dec", "pmra", "pmdec", "parallax", "rv", "epoch")
    ]
    assert (list(result.columns), len(result), result["ra_JNow"].dtype) == (
        names + added,
        0,
        float,
    )


def test_states_with_a_frame_for_a_target():
    table = pd.DataFrame({"utc": DATES.isot, "a": 7e6, "b": 0.0, "c": 1e5})
    columns = {"date": "utc", "x": "a", "y": 3, "z": "c"}
    result = pf.transform_table(
        table, pf.EarthFixed(), frame=GCRS, columns=columns, units={"x": u.m}
    )
    expected = state(GCRS(obstime=DATES[1]), [7e6, 0, 1e5]).transform_to(
        ITRS(obstime=DATES[1])
    )
    assert_within(
        result.iloc[1][[f"{x}_earthfixed" for x in "xyz"]].astype(float),
        xyz(expected, u.m),
        1e-4,
    )


def test_attributes_go_to_the_frames_that_take_them():
    table = Table({"ra": RA, "dec": DEC})
    result = pf.transform_table(
        table, "mean", equinox="J1975", precession_model="IAU1976"
    )
    expected = erfa.c2s(
        erfa.s2c(*np.radians([RA, DEC])) @ erfa.pmat76(*erfa.epj2jd(1975)).T
    )
    assert arcsec(result, "mean", *expected) < 1e-6
    with pytest.raises(TypeError, match="'model' is neither"):
        pf.transform_table(table, "mean", model="P03")
    with pytest.raises(ValueError, match="pressure= is for a direction"):
        pf.transform_table(table, "galactic", pressure=1 * u.bar)


def test_an_error_has_its_facts_and_advice_in_python():
    table = Table({"a.ra": [1.0], "b.ra": [50.0], "dec": [20.0]})
    with pytest.raises(ValueError, match="two columns") as caught:
        pf.transform_table(table, "icrs")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.key, error.candidates, "--" in str(error)) == (
        "ra",
        ("a.ra", "b.ra"),
        False,
    )
    advice = eval(f"dict({re.findall('columns={.*?}', str(error))[1]})")
    assert pf.transform_table(table, "icrs", **advice)["ra_icrs"][0] == 50
    with pytest.raises(ValueError, match=r"^row 2: the declination 95"):
        pf.transform_table(Table({"ra": [50, 50], "dec": [0, 95]}), "icrs")


def test_python_asks_for_the_epoch_of_a_motion():
    star = Table([{k: x for k, x in BARNARD.items() if k != "ref_epoch"}])
    with pytest.raises(ValueError, match=r"epoch='J2016'.*columns={'pmra': None}"):
        pf.transform_table(star, "J2000", obstime="J2030", frame="J2000")
    assert pf.transform_table(star, "J2000", columns={"pmra": None})[
        "dec_J2000"
    ] == pytest.approx(star["dec"])
    result = pf.transform_table(star, "J2000", obstime="J2030", epoch="J2016")
    assert arcsec(result, "J2000", *barnard_at(2030)[:2]) < 1e-6


@pytest.mark.filterwarnings("ignore:.*distance overridden")
def test_missing_zero_and_negative_parallaxes_are_alike():
    table = Table([BARNARD | {"parallax": x} for x in (np.nan, 0.0, -2.0)])
    ra, dec = np.radians([BARNARD["ra"], BARNARD["dec"]])
    rates = BARNARD["pmra"] * MAS / np.cos(dec), BARNARD["pmdec"] * MAS
    expected = erfa.pmsafe(
        ra, dec, *rates, 0, 0, *erfa.epj2jd(2016), *erfa.epj2jd(2116)
    )
    result = pf.transform_table(table, "icrs", obstime="J2116", with_motion=True)
    assert arcsec(result, "icrs", *expected[:2]) < 1e-6
    assert result["parallax_icrs"].tolist() == [None, 0, -2]


def test_a_skycoord_has_the_frame_the_epoch_and_the_motions():
    table = Table([BARNARD, BARNARD | {"ra": np.nan}, BARNARD | {"parallax": -1.0}])
    stars = pf.coord_from_table(table)
    assert (stars.obstime.jyear, stars.mask.tolist()) == (2016, [False, True, False])
    moved = pf.coord_from_table(table[::2])[0].apply_space_motion(Time("J2020"))
    assert erfa.seps(moved.ra.rad, moved.dec.rad, *barnard_at(2020)[:2]) < 1e-3 * MAS
    table = Table({"date": DATES, "x": [1, 2.0], "y": [0, 0], "z": [0, 0]})
    states = pf.coord_from_table(table, frame="TEME", precession_model="IAU1976")
    assert (states.precession_model, states.x[1], all(states.obstime == DATES)) == (
        "IAU1976",
        2 * u.km,
        True,
    )
    with pytest.raises(ValueError, match="transform_table"):
        pf.coord_from_table(Table({"ra": RA, "dec": DEC, "equinox": [1950, 2000]}))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_python_writes_what_the_command_writes(transform, layout):
    out = transform(LAYOUTS[layout], "--to galactic")[1]
    pf.write_table(pf.transform_table(pf.read_table("in"), "galactic"), "out.csv")
    ours = Path("out.csv").read_text()
    assert column(ours, "l_galactic").tolist() == column(out, "l_galactic").tolist()
    assert ours == out or out.startswith(("line,", ","))
    with pytest.raises(ValueError, match="give overwrite=True"):
        pf.write_table(pf.read_table("in"), "out.csv")


def test_any_header_is_read_from_an_open_file():
    table = pf.read_table(io.StringIO("n;first;second\n1;50;20"), infer_types=True)
    assert (table.colnames, table["first"][0]) == (["n", "first", "second"], 50)
    assert len(pf.read_table(io.BytesIO(STARS.encode()))) == 2


def test_a_dataframe_is_written_with_its_index(tmp_path):
    frame = pd.DataFrame(
        {"ra": RA, "dec": DEC, "name": ["a", None]},
        index=pd.Index(DATES.datetime64, name="date"),
    )
    for extension in ("csv", "ecsv", "fits", "vot", "parquet"):
        pf.write_table(frame, tmp_path / f"a.{extension}")
        result = pf.transform_table(pf.read_table(tmp_path / f"a.{extension}"), "JNow")
        assert arcsec(result, "JNow", *apparent(RA, DEC, DATES.tt)) < 1e-4


def test_pandas_is_not_imported():
    code = (
        "import io, sys, precessframes as pf\n"
        "pf.transform_table(pf.read_table(io.StringIO('ra,dec\\n50,20')), 'galactic')\n"
        "assert not {'pandas', 'pyarrow', 'precessframes._cli'} & set(sys.modules)"
    )
    run_python(code)


def test_only_the_command_names_its_options():
    root = Path(pf.__file__).parent
    for path in root.rglob("*.py"):
        prints_commands = path.stem in ("commands", "command_line", "wording")
        if "_cli" not in path.parts and not prints_commands:
            assert not re.findall(
                r"(?<![-\w])--[a-z]{2,}", path.read_text(encoding="utf-8")
            ), path


def test_the_dates_may_be_one_level_of_the_index():
    index = pd.MultiIndex.from_arrays([["a", "b"], DATES.datetime64])
    result = pf.transform_table(pd.DataFrame({"ra": RA, "dec": DEC}, index), "JNow")
    assert (result.index.equals(index), result.shape) == (True, (2, 4))
    assert arcsec(result, "JNow", *apparent(RA, DEC, DATES.tt)) < 1e-4


def test_a_time_in_a_cell_keeps_its_scale(tmp_path):
    frame = pd.DataFrame({"date": list(DATES.tt), "x": 7e3, "y": 0.0, "z": 0.0})
    expected = state(GCRS(obstime=DATES[1]), [7e6, 0, 0]).transform_to(
        ITRS(obstime=DATES[1])
    )
    pf.write_table(frame, tmp_path / "states.csv")
    for table in (frame, pf.read_table(tmp_path / "states.csv")):
        result = pf.transform_table(table, "ITRF", frame="GCRF")
        assert_within(result["y_ITRF"][1], expected.y.to_value(u.km), 1e-6)


def test_advice_names_a_column_whose_label_is_a_number():
    frame = pd.DataFrame([[10.0, 20.0, 30.0]])
    with pytest.warns(pf.TableWarning, match="{'ra': '0:hourangle'}"):
        pf.transform_table(frame, "icrs", columns={"ra": 0, "dec": 2})
    result = pf.transform_table(frame, "icrs", columns={"ra": "0:hourangle", "dec": 2})
    assert_within(result["ra_icrs"], 150, 1e-12)


def test_the_cells_of_a_list_are_numbered_by_its_delimiter():
    text, columns = "H|05 32 00.4|-00 17 56|A|83.00166|-0.29908", {"ra": 5, "dec": 6}
    table = pf.read_table(io.StringIO(text))
    with pytest.raises(ValueError, match="read it with delimiter="):
        pf.transform_table(table, "icrs", columns=columns)
    table = pf.read_table(io.StringIO(text), delimiter="|")
    result = pf.transform_table(table, "icrs", columns=columns)
    assert_within(result["ra_icrs"], 83.00166, 1e-12)


def test_an_empty_table_gives_an_empty_skycoord():
    stars = Table({"ra": RA, "dec": DEC, "date": DATES})
    states = Table({"date": DATES, "x": [1, 2.0], "y": [0, 0], "z": [0, 0]})
    for table, frame, name in (
        (stars, "B1950", "fk4"),
        (pf.transform_table(stars, "JNow"), None, "geocentrictrueofdate"),
        (states, "ITRF", "earthfixed"),
    ):
        coord = pf.coord_from_table(table[:0], frame=frame)
        assert (coord.shape, coord.frame.name) == ((0,), name)
