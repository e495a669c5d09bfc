"""The shell examples of the manual and the README, with what they print."""

import math
import re
import textwrap
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.rst"))]
DECIMAL = re.compile(r"\d+\.\d+")


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    pattern = rf"^\.\. code-block:: {language}\n\n((?:   .*\n|\n)+)"
    if page.suffix == ".md":
        pattern = rf"^```{language}\n((?s:.*?))^```"
    return [textwrap.dedent(x) for x in re.findall(pattern, text, re.MULTILINE)]


def examples(page):
    """Return each command, with its lines joined, and its output."""
    sessions = "".join(blocks(page, "console"))
    cases = re.split(r"^\$ ", sessions, flags=re.MULTILINE)[1:]
    return [re.sub(r"\\\n\s*", "", x).partition("\n")[::2] for x in cases]


def assert_prints(shown, printed, share):
    """Three dots stand for any text. Numbers may differ in their last digit."""
    parts = (DECIMAL.split(x) for x in " ".join(shown.split()).split("..."))
    pattern = ".*".join(r"(\d+\.\d+)".join(map(re.escape, x)) for x in parts)
    found = re.fullmatch(pattern, " ".join(printed.split()))
    assert found, printed
    for expected, number in zip(DECIMAL.findall(shown), found.groups(), strict=True):
        digit = 10.0 ** -len(expected.partition(".")[2])
        limits = {"rel_tol": share, "abs_tol": 1.5 * digit}
        assert math.isclose(float(number), float(expected), **limits), printed


def check_examples(page, run):
    """Run a page's examples in this folder. The first cat of a file makes it."""
    for command, shown in examples(page):
        program, _, arguments = command.partition(" ")
        # The IERS revises its series by centimetres.
        share = 1e-8 if re.search("ITRF|--site", command) else 0
        if program != "cat":
            assert program == "precessframes"
            status, out, err = run(arguments)
            assert status == 0, err
            assert_prints(shown, out + err, share)
        elif Path(arguments).exists():
            assert_prints(shown, Path(arguments).read_text("utf-8"), share)
        else:
            Path(arguments).write_text(shown.strip() + "\n", "utf-8")
