"""What we write reads back whole, in every format."""

import os
import random
import subprocess
import sys
from pathlib import Path

import astropy
import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.table import MaskedColumn, Table
from astropy.time import Time

import precessframes as pf

from helpers import assert_within
from tables import column, table_of

FORMATS = ["csv", "ecsv", "fits", "vot", "parquet", "pandas"]
SITE = EarthLocation.from_geodetic(10, 45, 100)
OFFSETS = {"pole_dpsi": -115 * u.mas, "pole_deps": -10 * u.mas}
TEXTS = ["#1", "a b", "+38d47m01s", '"q"', "x,y", "007"]


def again(table, extension):
    """Return a table as it comes back from a file."""
    if extension == "parquet":
        pytest.importorskip("pyarrow")
    pf.write_table(table, f"a.{extension}", overwrite=True)
    return pf.read_table(f"a.{extension}")


def random_dates(chance, is_for_pandas):
    """Return a column of dates, and the options that it needs."""
    scale = chance.choice(["utc", "tt", "tai", "tdb", "ut1"])
    texts = [
        f"20{chance.randrange(10, 24)}-03-0{i + 1}T05:06:07.000400123" for i in range(3)
    ]
    if is_for_pandas or chance.random() < 0.4:
        return texts, {"date": scale}
    if chance.random() < 0.4:
        return pf.parse_time(texts, scale="tt", delta_t=[60.5, 18123, 70] * u.s), {}
    dates = Time(texts, scale=scale)
    dates.format = chance.choice(["isot", "mjd"])
    if chance.random() < 0.5:
        dates[1] = np.ma.masked
    return dates, {}


def random_target(chance, names):
    name = chance.choice(names)
    own = pf.get_frame(name).frame_attributes
    choices = {
        "precession_model": chance.choice(["IAU1976", "P03", "IAU2000B"]),
        "fixed_equinox": chance.choice(["J1900", "2001-02-03T04:05"]),
        "location": SITE,
    }
    attributes = {
        k: x for k, x in choices.items() if k in own and chance.random() < 0.5
    }
    if name in ("LookAngles", "horizontal"):
        attributes["location"] = SITE
    if "pole_dpsi" in own and attributes.get("precession_model") == "IAU1976":
        attributes |= chance.choice([{}, OFFSETS])
    return name, attributes


@pytest.mark.parametrize("seed", range(120))
def test_converting_a_result_is_converting_the_original(read, seed):
    chance, extension = random.Random(seed), FORMATS[seed % 6]
    dates, units = random_dates(chance, extension == "pandas")
    table = Table({"name": chance.sample(TEXTS, 3), "date": dates})
    table["count"] = MaskedColumn([2**60 + 1, 0, 3], mask=[False, True, False])
    if is_state := seed % 12 < 8:
        size, units["x"] = chance.choice([(1, "km"), (1000, "m")])
        for name in "xyz":
            table[name] = MaskedColumn(
                [size * chance.uniform(4000, 7000) for _ in range(3)]
            )
        table["x"].mask[2] = chance.random() < 0.3
        source, last, names = "GCRF", "GCRF", ["x", "y", "z"]
        to, attributes = random_target(
            chance, ["TOD", "MOD", "ITRF", "TEME", "EME2000", "LookAngles", "CIRS"]
        )
    else:
        table["ra"], table["dec"] = (
            [chance.uniform(30, 80) for _ in range(3)] for _ in "ab"
        )
        source, last, names, size = "ICRS", "ICRS", ["ra", "dec"], 1
        to, attributes = random_target(
            chance, ["JNow", "mean", "true-ecliptic", "horizontal"]
        )
    given = table
    if extension == "pandas":
        pandas = pytest.importorskip("pandas")
        given = table.to_pandas()
        # astropy 7.0 takes a masked integer there by way of a float.
        given["count"] = pandas.array(table["count"].tolist(), "Int64")
    result = pf.transform_table(given, to, frame=source, units=units, **attributes)
    stored = result if extension == "pandas" else again(result, extension)
    back = pf.transform_table(stored, last, frame=to)
    is_lost = np.any([np.ma.getmaskarray(table[x]) for x in names], axis=0) | getattr(
        dates, "mask", False
    )
    for name in names:
        found = np.ma.filled(np.ma.array(back[f"{name}_{last}"], float), np.nan)
        assert np.isnan(found).tolist() == is_lost.tolist()
        assert_within(
            found[~is_lost], table[name][~is_lost], 3e-7 * size if is_state else 1e-10
        )
    assert list(map(str, back["name"])) == list(table["name"])
    assert [int(back["count"][row]) for row in (0, 2)] == [2**60 + 1, 3]


@pytest.mark.parametrize(
    ("options", "has_column"),
    [
        ("--to TOD", False),
        ("--to ITRF --model IAU2006", False),
        ("--to MJ2000Eq", False),
        ("--to ITRF --scale tt", True),
        ("--to TOD --fixed-equinox J1900", True),
        ("--to EME2000 --site 10 45", True),
        ("--to TOD --model IAU1976", True),
        ("--to TOD --observed-pole", True),
        ("--to ITRF --unit m", True),
        ("--to ITRF --delta-t 18123", True),
    ],
)
def test_csv_gets_a_column_only_where_it_needs_one(transform, options, has_column):
    out = transform("date,x,y,z\n2024-08-01,7000,0,0", f"--from GCRF {options}")[1]
    target = options.split()[1]
    assert (f"frame_{target}" in table_of(out)[0]) == has_column
    found = column(
        transform(out, f"--from {target} --to GCRF")[1], "x_GCRF", "y_GCRF", "z_GCRF"
    )
    # The option's ΔT also leaves out polar motion.
    assert_within(found[:, 0], [7000, 0, 0], 0.02 if "delta" in options else 2e-4)


@pytest.mark.parametrize("extension", ["ecsv", "fits", "parquet"])
@pytest.mark.parametrize("style", ["isot", "mjd"])
def test_a_time_keeps_its_digits_and_its_mask(read, extension, style):
    dates = Time(
        ["2024-08-01T00:00:00.0004", "2024-08-02", "2024-08-03"], scale="tt"
    ).copy(style)
    dates[1] = np.ma.masked
    found = again(Table({"date": dates}), extension)["date"]
    assert found.mask.tolist() == [False, True, False]
    assert_within((found - dates).unmasked.sec[::2], 0, 1e-9)


@pytest.mark.parametrize("extension", ["ecsv", "fits", "vot", "parquet"])
def test_a_unit_that_a_standard_lacks(read, extension):
    if extension == "vot" and astropy.__version__.startswith("7.0."):
        with pytest.raises(ValueError, match="write ecsv or csv"):
            again(Table({"rate": [1.0] * u.electron / u.s}), extension)
        extension = "ecsv"
    assert (
        again(Table({"flux": [1.0] * u.electron / u.s}), extension)["flux"].unit
        == u.electron / u.s
    )


def test_what_ecsv_cannot_hold_is_refused_by_name(read):
    with pytest.raises(ValueError, match="the column 'note' would lose"):
        pf.write_table(Table({"note": ["a\n# b"]}), "a.ecsv")
    assert not os.listdir()


def test_a_list_keeps_its_large_integers_beside_a_null(read, run):
    arrow, parquet = (
        pytest.importorskip("pyarrow"),
        pytest.importorskip("pyarrow.parquet"),
    )
    lists = [[2**60 + 1, None], None]
    parquet.write_table(
        arrow.table({"ra": [50.0] * 2, "dec": [20.0] * 2, "ids": lists}), "a.parquet"
    )
    assert run("transform a.parquet --to galactic --output b.parquet")[0] == 0
    assert parquet.read_table("b.parquet")["ids"].to_pylist() == lists


def test_a_dataframes_own_index_is_written(read):
    pandas = pytest.importorskip("pandas")
    assert again(pandas.DataFrame({"a": [1, 2]}, index=[17, 99]), "ecsv")[
        "index"
    ].tolist() == [17, 99]
    assert again(pandas.DataFrame({"a": [1, 2]}), "ecsv").colnames == ["a"]


def test_pyarrows_dates_and_sparse_columns_in_a_dataframe(read):
    pandas, _ = pytest.importorskip("pandas"), pytest.importorskip("pyarrow")
    plain = pandas.DataFrame(
        {"date": pandas.to_datetime(["2024-08-01", None]), "ra": 50.0, "dec": 20.0}
    )
    odd = plain.astype({"date": "date32[pyarrow]", "ra": "Sparse[float]"})
    expected, found = (pf.transform_table(x, "JNow")["ra_JNow"] for x in (plain, odd))
    np.testing.assert_array_equal(found, expected)
    assert again(odd, "csv")["ra"].tolist() == ["50.0"] * 2


def command(words, limit, **options):
    """Run the command in a process that may write only so many bytes to a file."""
    resource = pytest.importorskip("resource")
    return subprocess.run(
        [sys.executable, "-m", "precessframes", *words.split()],
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        **options,
    )


@pytest.mark.parametrize("more", ["", "--output a.parquet"])
def test_a_full_disk_gives_one_line_and_a_failing_status(read, more):
    pytest.importorskip("pyarrow")
    Path("in").write_text(
        "ra,dec\n" + "".join(f"{30 + i / 99},20\n" for i in range(2000))
    )
    with open("out", "wb") as file:
        done = command(f"transform in --to galactic {more}", 5000, stdout=file)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr


def test_sizes_that_a_small_file_only_claims_are_refused(read):
    field = '<FIELD name="a" datatype="double" arraysize="100000000"/>'
    with pytest.raises(ValueError, match="limit of 30,000,000"):
        read(f"<VOTABLE><RESOURCE><TABLE>{field}</TABLE></RESOURCE></VOTABLE>")
    header = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: a, datatype: string}\na\n"
    with pytest.raises(ValueError, match="limit of 50,000,000"):
        read(header + "x" * 100_000 + "\nx" * 10_000)
    arrow, parquet = (
        pytest.importorskip("pyarrow"),
        pytest.importorskip("pyarrow.parquet"),
    )
    cells = arrow.DictionaryArray.from_arrays(np.zeros(10_000, np.int32), ["x" * 10**6])
    parquet.write_table(
        arrow.table({"a": cells}),
        "a.parquet",
        store_schema=False,
        dictionary_pagesize_limit=2**24,
    )
    with pytest.raises(ValueError, match="limit of 256 MB"):
        pf.read_table("a.parquet")
