"""Every shell example prints what the manual shows."""

import doctest
import re
import runpy

import pytest

from helpers import TESTS
from shell_examples import PAGES, assert_prints, blocks, check_examples, examples


@pytest.mark.parametrize(
    "page", [x for x in PAGES if examples(x)], ids=lambda x: x.name
)
def test_the_output_is_as_shown(run, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_examples(page, run)


def test_the_python_in_the_readme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(PAGES[0]), False, encoding="utf-8")
    assert (failed, attempted > 5) == (0, True)


def test_a_wrong_digit_is_noticed():
    assert_prints("a 1.24 ... c", "a 1.25 b 7.5 c", 0)
    with pytest.raises(AssertionError):
        assert_prints("a 1.23 ... c", "a 1.25 b c", 0)


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_no_example_lacks_its_output(page):
    assert not [x for x in blocks(page, "sh") if "precessframes " in x]


def test_the_reference_has_every_option(run):
    pytest.importorskip("sphinx")
    extension = runpy.run_path(str(TESTS.parent / "docs" / "command_options.py"))
    text = "\n".join(extension["reference"]())
    for name in ("transform", "identify", "compare"):
        section = re.search(rf"(?s)^{name}\n-+\n(.*?)(\n\w+\n-+\n|\Z)", text, re.M)[1]
        usage = run(f"{name} --help")[1].partition("\n\n")[0]
        for option in re.findall(r"--[\w-]+", usage):
            assert f"``{option}" in section
