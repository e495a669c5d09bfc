"""VizieR's text, whose comments declare each of its tables and their columns."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from ..._input.files import FileError
from ..equinoxes import YEAR, julian_year
from ..source import Header, Source
from ..systems import COOSYS, SERVICE, declared_quantity, described, system_of
from .delimited import Layout, chunks_of, split
from .options import Input, Offered, Options, chosen_table

_COLUMN = re.compile(
    r"#Column\t(?P<name>[^\t]*)\t[^\t]*\t(?P<text>.*?)\s*(?:\[ucd=(?P<ucd>.*)\])?\s*"
)
# As in "#Coosys  J2000_1991.250:  eq_FK5 J2000", whose name ends in the epoch.
_COOSYS = re.compile(
    r"#Coosys\s+\S*?(?:_(?P<epoch>\d{4}\.\d*))?:\s+(?P<system>\S+)"
    rf"(?:\s+(?P<equinox>{YEAR}))?(?P<rest>.*)",
    re.IGNORECASE,
)


def read(content: Input, options: Options) -> Source:
    lines = content.lines()
    comments = (line for line in lines if line.startswith("#Coosys"))
    systems = list(map(_system, filter(None, map(_COOSYS.match, comments))))
    tables = list(_tables(lines))
    start, end = chosen_table(tables, options.table)
    content_lines = [i for i in range(start, end) if _is_content(lines[i])]
    if not content_lines:
        raise FileError("its table has no header, and no rows")
    first = content_lines[0]
    delimiter = options.delimiter or max("\t;|,", key=lines[first].count)
    names = split(lines[first], delimiter)
    units, body = [""] * len(names), first + 1
    rules = [i for i in content_lines[1:3] if re.fullmatch(r"-[-\t;|, ]*", lines[i])]
    if rules and rules[0] != content_lines[1]:
        units = (split(lines[content_lines[1]], delimiter) + units)[: len(names)]
    body = rules[0] + 1 if rules else body
    by_name = {x["name"].strip(): x for x in _columns(lines[start:end])}
    headers = [
        _header(name, unit.strip(' "'), by_name.get(name.strip()), systems)
        for name, unit in zip(names, units, strict=True)
    ]
    skipped = Counter(comment=first - start, header=body - first)
    # VizieR quotes no cell, and writes the mark of seconds as it is.
    layout = Layout(delimiter, len(names), has_quotes=False)
    blocks = (lines[i : min(i + 2**15, end)] for i in range(body, end, 2**15))
    return Source(
        headers, chunks_of(blocks, body, layout, skipped), is_text=True, skipped=skipped
    )


def _columns(lines: list[str]) -> list[re.Match[str]]:
    comments = (line for line in lines if line.startswith("#Column"))
    return list(filter(None, map(_COLUMN.fullmatch, comments)))


def _is_content(line: str) -> bool:
    return bool(line.strip(" \r\n")) and not line.startswith("#")


def _tables(lines: list[str]) -> Iterator[Offered[tuple[int, int]]]:
    starts = [i for i, x in enumerate(lines) if x.startswith("#Table")] or [0]
    for start, end in zip(starts, chain(starts[1:], [len(lines)]), strict=True):
        names = (
            x[6:].strip() for x in lines[start : start + 3] if x.startswith("#Name:")
        )
        rows = sum(map(_is_content, lines[start:end])) - 3
        headers = [
            Header(x["name"], meta={"ucd": x["ucd"]})
            for x in _columns(lines[start:end])
        ]
        yield Offered(next(names, ""), max(rows, 0), headers, (start, end))


def _system(found: re.Match[str]) -> dict[str, str]:
    rest = re.search(rf"(?i){YEAR}", found["rest"])
    terms = found.groupdict() | {
        "epoch": rest[0] if rest else found["epoch"],
        "rest": None,
    }
    # The ICRS has no equinox, so a year after it is the epoch.
    if (
        terms["system"] == "ICRS"
        and terms["equinox"]
        and not terms["epoch"]
        and julian_year(terms["equinox"]) != 2000
    ):
        terms["epoch"], terms["equinox"] = terms["equinox"], None
    return {key: value for key, value in terms.items() if value}


def _header(
    name: str, unit: str, found: re.Match[str] | None, systems: list[dict[str, str]]
) -> Header:
    if found is None:
        return Header(name, unit)
    meta = {"ucd": found["ucd"]} if found["ucd"] else {}
    header = Header(name, unit, found["text"], meta)
    if declared_quantity(header) in ("ra", "dec") and (
        terms := _system_of(header, systems)
    ):
        meta |= {SERVICE: "VizieR"} | {COOSYS[key]: x for key, x in terms.items()}
    return header


def _system_of(header: Header, systems: list[dict[str, str]]) -> dict[str, str]:
    """No column refers to its system, so the description must tell which it is."""
    words = described(header.description)
    fitting = [
        x for x in systems if "gal" not in x["system"].lower() and _fits(x, words)
    ]
    is_icrs = words.get("system") == "ICRS"
    fitting = [x for x in fitting if (x["system"] == "ICRS") == is_icrs] or fitting
    if len({(x["system"], x.get("equinox")) for x in fitting}) != 1:
        return {}
    terms = dict(fitting[0])
    if "epoch" in words or any(x != terms for x in fitting):
        terms.pop("epoch", None)
    return terms


def _fits(system: dict[str, str], words: dict[str, str]) -> bool:
    if "system" not in words:
        return True
    labels = (system_of(**x).label.replace("ICRS", "J2000") for x in (system, words))
    first, second = map(julian_year, labels)
    return first == second
