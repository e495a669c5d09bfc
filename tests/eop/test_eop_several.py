"""Several files as one table, compressed files, and the limits on size."""

import io
import sys

import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers

from precessframes import earth

import eop_files
from eop_files import LEAP_2016, days, read
from helpers import assert_within, run_python


def opened(*texts):
    return [io.StringIO(text) for text in texts]


def test_daily_files_in_any_order_make_one_table(tmp_path, run):
    for i, day in enumerate(days()):
        (tmp_path / f"{-i}.erp").write_text(eop_files.igs_erp([day]))
    table, whole = (
        earth.read_eop(tmp_path.glob("*.erp"), "cubic"),
        read(eop_files.igs_erp(days())),
    )
    assert table["UT1_UTC"].value.tolist() == whole["UT1_UTC"].value.tolist()
    assert_within(table["PM_x"].value, [day["x"] for day in days()], 1e-9)
    (tmp_path / "all.txt").write_text(eop_files.igs_erp(days()))
    (tmp_path / "in.csv").write_text("ra,dec\n50,20\n")
    files = " ".join(f'"{path}"' for path in tmp_path.glob("*.erp"))
    for position in ("50 -20", f'"{tmp_path / "in.csv"}"'):
        options = "transform --to ITRF --date 2004-04-06"
        expected = run(f'{options} {position} --eop "{tmp_path / "all.txt"}"')
        assert expected[0] == 0
        assert run(f"{options} {position} --eop {files}") == expected
        assert run(f"{options} --eop {files} {position}") == expected


def test_where_rows_clash_a_measurement_wins_and_then_the_later_file():
    def shifted(records, **more):
        return eop_files.c04_old(
            [day | {"x": day["x"] + 0.01} | more for day in records]
        )

    texts = (
        eop_files.finals(days()[:8]),
        shifted(days()[2:4]),
        shifted(days()[6:], predicted=True),
    )
    table = earth.read_eop(opened(*texts))
    change = table["PM_x"].value - [day["x"] for day in days()]
    assert_within(change, 0.01 * np.array([0, 0, 1, 1, 0, 0, 0, 0, *[1] * 7]), 1e-9)
    assert "".join(table["PolPMFlag"]) == "B" * 8 + "P" * 7


def test_a_later_file_leaves_the_quantities_that_it_lacks():
    first = eop_files.c04_old(days())
    later = read(first)["MJD", "PM_x", "PM_y", "UT1_UTC"]
    table = earth.read_eop([*opened(first), later])
    assert np.isfinite(table["dX_2000A"]).all()
    assert_within(table["dX_2000A"].value, read(first)["dX_2000A"].value, 1e-12)


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        (lambda: [], "empty list"),
        (lambda: opened(eop_files.finals(days()), "rubbish"), "cannot read the file"),
        (
            lambda: opened(eop_files.finals(days()), eop_files.igs_erp(days())),
            "different ways",
        ),
        (
            lambda: opened(eop_files.c04_20(days()), eop_files.c04_20(days(), 12)),
            "cannot join",
        ),
    ],
)
def test_files_that_cannot_be_joined(sources, cause):
    with pytest.raises(ValueError, match=cause):
        earth.read_eop(sources())


@pytest.mark.parametrize("missing", [LEAP_2016, 57753, 57754])
def test_a_day_that_astropy_dropped_is_interpolated(missing):
    whole = iers.IERS_A.open(iers.IERS_A_FILE)
    table = whole[abs(whole["MJD"].value - missing) < 9]
    table.remove_row(8)
    dates = Time(missing + np.array([-0.5, 0, 0.5]), format="mjd")
    ours = earth.read_eop(table)
    assert_within(ours.pm_xy(dates)[0].value, table.pm_xy(dates)[0].value, 1e-9)
    assert_within(ours.ut1_utc(dates).value, whole.ut1_utc(dates).value, 2e-4)


def test_a_file_that_compress_packed(monkeypatch):
    pytest.importorskip("astropy", "7.1")
    ncompress = pytest.importorskip("ncompress")
    packed = ncompress.compress(eop_files.igs_erp(days()).encode())
    assert_within(read(packed)["PM_y"].value, [day["y"] for day in days()], 1e-9)
    with pytest.raises(ValueError, match="larger than 64 MB"):
        read(ncompress.compress(b" " * 2**27))
    monkeypatch.setattr("astropy.utils.data.HAS_UNCOMPRESSPY", False)
    with pytest.raises(ValueError, match="extra 'compress'"):
        read(packed)


@pytest.mark.parametrize(
    "top",
    [
        "TAI-UT1\n(5X,I5,6(1X,I8),14X)   2 2458800 2458900  6  1   1.E-5\n",
        "Pole position\n(1x,i9,12i5,8x,i2)     2458800 2458900  6  1   1.E-3\n",
    ],
)
def test_gamits_tables_are_refused_by_name(top):
    with pytest.raises(ValueError, match=r"GAMIT.*finals2000A"):
        read(top + "     58800  3716511  3716583  3716672  3716770  3716865  3716946\n")


HEADING = "MJD,X,Y,UT1-UTC,DATA_TYPE"
TOO_LARGE = {
    "100,000 lines": [
        f"'{HEADING}' + ',a' * 900 + '\\n1,2' * 10**6",
        "'\\n' * 63 * 2**20",
    ],
    "100 columns": [
        f"'{HEADING}' + ',a' * 900 + '\\n1,2' * 99_000",
        "('2004 4 6 53101' + ' 12' * 3000 + '\\n') * 7000",
    ],
    "10,000 characters": [f"'{HEADING}\\n1,\"' + 'x' * 200_000 + '\"'"],
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's cap on memory")
def test_limits_are_met_under_a_cap_on_memory():
    cases = [(limit, code) for limit, codes in TOO_LARGE.items() for code in codes]
    out = run_python(
        "import io, resource\n"
        "from precessframes import earth\n"
        "pages = int(open('/proc/self/statm').read().split()[0])\n"
        "used = pages * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (used + 2**30, used + 2**30))\n"
        f"for limit, code in {cases!r}:\n"
        "    try:\n"
        "        earth.read_eop(io.BytesIO(eval(code).encode()))\n"
        "    except ValueError as error:\n"
        "        print(f'limit of {limit}' in str(error))\n"
    )
    assert out.split() == ["True"] * len(cases)
