"""Every row of a text file is accounted for, cell for cell."""

import csv
import io
import random

import pytest

from precessframes._input import files

from helpers import assert_within
from tables import advice, column, table_of

ICRS = "--to icrs"


def found(out):
    return column(out, "ra_icrs", "dec_icrs").T.tolist()


def test_a_row_with_flags_is_no_header(transform):
    rows = [
        f"H|{n}| |0{n} 00 00.0|+38 00 00.0|{15.0 * n}|38.0|{x}"
        for n, x in enumerate(["A|C", "L|B", "A|C"], 2)
    ]
    for options in (ICRS, f"{ICRS} --columns ra=6,dec=7"):
        assert found(transform("\n".join(rows), options)[1]) == [
            [30, 38],
            [45, 38],
            [60, 38],
        ]


def test_rows_above_a_header_are_not_lost(transform):
    status, _, err = transform("a,50,20\nname,ra,dec\nb,60,30", ICRS)
    assert (status, "line 1: 'a,50,20' is like a row" in err) == (2, True)


@pytest.mark.parametrize(
    "text", ["n,RA,,Dec,\na,0,13,72,32", "n,ra,min,dec,min\na,0,13,72,32"]
)
def test_minutes_in_a_column_of_their_own_are_a_question(transform, text):
    status, _, err = transform(text, ICRS)
    assert status == 2
    assert_within(
        found(transform(None, f"{ICRS} {advice(err)[0]}")[1]), [[3.25, 72.533333]], 1e-6
    )


def test_aligned_hours_and_minutes_under_one_name(transform):
    _, out, _ = transform("Name    RA       Dec\nstar    00 13    +72 32", ICRS)
    assert_within(found(out), [[3.25, 72.533333]], 1e-6)


def test_a_sign_counts_without_minutes(transform):
    assert found(transform("RAh,RAm,DE-,DEd\n3,10,-,30.5", ICRS)[1]) == [[47.5, -30.5]]


def test_seconds_without_minutes_are_a_question(transform):
    status, _, err = transform("RAh,RAs,DEd,DEm\n3,10,20,30", ICRS)
    assert (status, "'RAs', but no minutes" in err) == (2, True)
    assert found(transform(None, f"{ICRS} {advice(err)[0]}")[1]) == [[45, 20.5]]


def test_24_may_be_hours(transform):
    _, _, err = transform("ra,dec\n24.00000,20\n3,20", ICRS)
    assert found(transform(None, f"{ICRS} {advice(err)[0]}")[1])[1] == [45, 20]


@pytest.mark.parametrize(
    "times", [["NA", "12:00:00"], ["120000", "120000"], [""] * 300 + ["12:00"]], ids=len
)
def test_a_column_of_times_counts_whatever_comes_first(transform, times):
    options = "--to altaz --site 10 50 0"
    expected = transform("date,ra,dec\n2024-08-01T12:00,50,20", options)[1]
    text = "date,time,ra,dec\n" + "".join(f"2024-08-01,{x},50,20\n" for x in times)
    results = [x["az_altaz"] for x in table_of(transform(text, options)[1])]
    assert results == [
        table_of(expected)[0]["az_altaz"] * x[:2].isdigit() for x in times
    ]


def test_a_time_that_is_no_clock_is_a_question(transform):
    _, _, err = transform("date,time,ra,dec\n2024-08-01,30.5,50,20", "--to JNow")
    _, out, _ = transform(None, f"--to JNow {advice(err)[0]}")
    assert out == transform(None, "--to JNow --date 2024-08-01")[1]


@pytest.mark.parametrize("equinox", ["(B1950)", "E1950", "[1950.0]"])
def test_the_equinox_of_a_list(transform, equinox):
    _, out, _ = transform(f"3C273 12:26:33.25 +02:19:43.3 {equinox}", ICRS)
    assert_within(found(out)[0][0], 187.278, 1e-3)
    _, out, _ = transform("3C273 12:26:33.25 +02:19:43.3 J2200", ICRS)
    assert_within(found(out)[0][0], 184.08, 0.01)


@pytest.mark.parametrize(
    "rows",
    [
        ["M 31           10.68   41.27", "Vega    0.03  279.23   38.78"],
        ["M 31    3.44   10.68   41.27", "Vega    0.03  279.23   38.78"],
        ["M31            10.68   41.27", "Vega    0.03  279.23   38.78"],
    ],
)
def test_aligned_cells_go_by_their_place(transform, rows):
    _, out, _ = transform("\n".join(["name    mag       ra     dec", *rows]), ICRS)
    assert found(out) == [[10.68, 41.27], [279.23, 38.78]]
    assert [x["mag"] for x in table_of(out)] == [x[8:12].strip() for x in rows]


def test_files_that_were_joined(transform):
    _, out, err = transform(
        "ra,dec\ndeg,deg\n50,20\n# next\nra,dec\ndeg,deg\n60,30", ICRS
    )
    assert found(out) == [[50, 20], [60, 30]]
    assert "read 2 rows; other lines: 1 header, 1 units, 1 comment, 2 repeated" in err


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,ra,dec,band\nh,,,m\nb,50,20,V", ["h", "b"]),
        ("name,ra,dec\n#1,50,20\n# no,1,2\n#2,60,30", ["#1", "#2"]),
        ('name,ra,dec\n"a\n# b\n----\n\nc",50,20', ["a\n# b\n----\n\nc"]),
    ],
)
def test_rows_that_look_like_other_lines(transform, text, names):
    assert [x["name"] for x in table_of(transform(text, ICRS)[1])] == names


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ra,dec\n12:34:60.0,-39:28:60.00", [188.75, -39.483333]),
        ("name,pos\na,12 35 00 -39 29 00", [188.75, -39.483333]),
        ("name;coordinates\na;188.75 -39.5", [188.75, -39.5]),
        ("ra,dec\n12:35:00,-023.02.14.394480", [188.75, -23.037332]),
        (
            "SIMBAD\n\nNumber of objects : 1\n\n # \t coord1 (ICRS,J2000/2000) \tMag\n"
            "---\t---\t---\n1\t12 35 00 -39 29 00\t ~\n=====",
            [188.75, -39.483333],
        ),
    ],
)
def test_other_forms_of_a_position(transform, text, expected):
    assert_within(found(transform(text, ICRS)[1]), [expected], 1e-6)


def test_all_questions_come_in_one_message(transform):
    status, _, err = transform("a.ra,b.ra,dec (?),time\n1,2,3,60000.5", "--to altaz")
    assert (status, len(err.splitlines())) == (2, 1)
    for words in ("two columns", "in hours", "is no unit", "bare number", "--site"):
        assert words in err


@pytest.mark.parametrize(("option", "delimiter"), [("'~'", "~"), ("tab", "\t")])
def test_a_delimiter_may_be_given(transform, option, delimiter):
    text = "name,x ra dec\na,b 50 20".replace(" ", delimiter)
    _, out, _ = transform(text, f"{ICRS} --delimiter {option}")
    assert (table_of(out)[0]["name,x"], found(out)) == ("a,b", [[50, 20]])


def random_table(chance, delimiter):
    words = ["M 31", "a", "", "007", "h", "L", "B", "-1.5", "é", "deg", "1e5"]
    if delimiter != " ":
        words += ["#x", "a,b;c|d", 'say "x"', "two\nlines", "x\n# y\n---", "a\tb"]
    names = ["name", "ra", "note", "dec", "flag"]
    chance.shuffle(names)
    count = chance.randint(1, 40)
    columns = {name: [chance.choice(words) for _ in range(count)] for name in names}
    columns["ra"] = [f"{chance.uniform(30, 360):.4f}" for _ in range(count)]
    columns["dec"] = [f"{chance.uniform(-90, 90):.4f}" for _ in range(count)]
    rows = [names, *map(list, zip(*columns.values(), strict=True))]
    if delimiter == " ":
        widths = [
            max(map(len, x)) + chance.randint(1, 3) for x in zip(*rows, strict=True)
        ]
        pad = chance.choice([str.ljust, str.rjust])
        lines = ["".join(map(pad, row, widths)) + "\n" for row in rows]
    else:
        lines = []
        for row in rows:
            quoting = csv.QUOTE_ALL if row[0].startswith("#") else csv.QUOTE_MINIMAL
            csv.writer(
                text := io.StringIO(),
                delimiter=delimiter,
                quoting=quoting,
                lineterminator="\n",
            ).writerow(row)
            lines.append(text.getvalue())
    for extra in ("# a comment, with 1 2 3\n", "\n", "-----\n", lines[0]):
        if chance.random() < 0.4:
            lines.insert(chance.randint(1, len(lines)), extra)
    return "A title\n" * chance.randint(0, 1) + "".join(lines), rows


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", " "])
def test_the_rows_that_go_in_come_out(transform, monkeypatch, delimiter):
    chance, refused = random.Random(43), 0
    for _ in range(60):
        text, rows = random_table(chance, delimiter)
        status, out, err = transform(text, ICRS)
        with monkeypatch.context() as patch:
            patch.setattr(files, "_LINES_PER_BLOCK", chance.randint(1, 9))
            assert transform(None, ICRS)[:2] == (status, out) or status, text
        if status:
            assert (status, len(err.splitlines())) == (2, 1)
            refused += 1
        else:
            results = list(csv.reader(io.StringIO(out)))
            assert [x[:5] for x in results] == rows, text
            assert_within(column(out, "ra_icrs"), column(out, "ra"), 1e-9)
    assert refused <= (20 if delimiter == " " else 0)


@pytest.mark.parametrize("count", [1, 2, 3, 4])
@pytest.mark.parametrize("rule", ["", "|---|---|---|\n"])
def test_a_short_table_with_bars_is_no_ipac_table(transform, rule, count):
    text = f"| name | ra | dec |\n{rule}" + "| M 31 | 50 | 20 |\n" * count
    _, out, _ = transform(text, "--to icrs")
    assert column(out, "ra_icrs", "dec_icrs").T.tolist() == [[50, 20]] * count
