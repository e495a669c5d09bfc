"""The machine-readable tables of the AAS and the CDS, which describe each byte."""

import os
import re
from collections import Counter
from fnmatch import fnmatchcase
from itertools import pairwise

from astropy.io import ascii

from ..._input.columns import shown
from ..._input.files import FileError, read_lines
from ..._input.wording import argument
from ..source import Chunk, Header, Source, source_of
from ..systems import described
from .options import Input, Options, reporting_faults, require_one_table

_DESCRIPTION = re.compile(r"(?i)Byte-(?:by|per)-byte Description of file:? *(.*)")
_USUAL_TITLE = r"Byte-by-byte Description of file: \1"
_RULE = re.compile(r"#?[-=]{7,}\s*")
_NOTES = re.compile(r"\s*(Notes?|References?|Global|History|Ack)\b")
# As in "  9- 10 I2  h  RAh  Hour of Right Ascension".
_COLUMN = re.compile(r"\d+ *- *\d+ +[AIFE]\d+(?:\.\d+)? +\S+ +(\S+)")
# As the CDS prints a table: "#  RAs F6.3   s   Right Ascension seconds (J2000)".
_PRINTED_COLUMN = re.compile(r"# *(\S+) +[AIFE](\d+)(?:\.\d+)? +(\S+) +(.*)")
_PRINTED_EQUINOX = re.compile(r"#((?:Equinox|Epoch)=.*)")


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    lines = content.lines()
    if any(re.match(r"#\s+Label +Format +Unit", x) for x in lines[:1000]):
        return _printed(lines)
    if options.readme is not None:
        description = _description(options.readme, content)
        # astropy would take a line of dashes among the rows for the end of the notes.
        lines = description + [x for x in lines if not _RULE.fullmatch(x)]
    elif not any(map(_DESCRIPTION.match, lines)):
        raise FileError(
            "it has no byte-by-byte description; give its ReadMe by "
            f"{argument('readme')}"
        )
    if options.readme is None:
        lines = _without_closing_rule(lines)
    _require_one_description(lines)
    lines = [
        _DESCRIPTION.sub(_USUAL_TITLE, line) if line[:4].lower() == "byte" else line
        for line in lines
    ]
    with reporting_faults("a machine-readable table"):
        table = ascii.read(lines, format="cds", guess=False)
    _require_every_column(lines, table.colnames)
    return source_of(table)


def _without_closing_rule(lines: list[str]) -> list[str]:
    """With no rows, the last rule is the one that ends the description or the notes."""
    end = max(i for i, x in enumerate(lines) if x.strip() and not _RULE.fullmatch(x))
    rules = [i for i in range(end) if _RULE.fullmatch(lines[i])]
    last = next(x for x in lines[max(rules, default=-1) + 1 :] if x.strip())
    is_empty = _NOTES.match(last) or _COLUMN.match(last.lstrip())
    return lines if is_empty else lines[: end + 1]


def _require_every_column(lines: list[str], names: list[str]) -> None:
    """astropy takes a line that it cannot read for more of the last explanation."""
    start = next(i for i, x in enumerate(lines) if _DESCRIPTION.match(x))
    rules = [i for i, x in enumerate(lines) if i > start and _RULE.fullmatch(x)]
    for line in lines[rules[1] : rules[2]] if rules[2:] else ():
        found = _COLUMN.search(line[:200])
        if found and found[1] not in names and found[1].strip("-"):
            raise FileError(f"cannot read {shown(line)} as the description of a column")


def _require_one_description(lines: list[str]) -> None:
    """astropy takes the rows to start after the last rule, and drops any before it."""
    start = next(i for i, x in enumerate(lines) if _DESCRIPTION.match(x))
    rules = [i for i, x in enumerate(lines) if i > start and _RULE.fullmatch(x)]
    if sum(map(bool, map(_DESCRIPTION.match, lines))) > 1 or "(End)" in lines[-1]:
        raise FileError(
            "it is a ReadMe, or several tables joined; give one data file, with "
            f"{argument('readme')} if it has no description of its own"
        )
    for first, last in pairwise(rules[2:]):
        text = next((x for x in lines[first + 1 : last] if x.strip()), "Note")
        if not _NOTES.match(text):
            raise FileError("a line of dashes stands among its rows", last + 1)


def _description(readme: "str | os.PathLike[str]", content: Input) -> list[str]:
    """Return the lines of a ReadMe that describe one data file."""
    lines, path = read_lines(readme, content.encoding), content.name
    name = re.sub(r"\.(gz|bz2|xz|Z)$", "", os.path.basename(path))
    sections = {
        i: x[1] for i, line in enumerate(lines) if (x := _DESCRIPTION.match(line))
    }
    starts = [
        i
        for i, names in sections.items()
        if any(fnmatchcase(name, x) for x in re.split(r"[,\s]+", names.strip()))
    ]
    if not starts and (len(sections) != 1 or os.path.exists(path)):
        listed = shown(", ".join(x.strip() for x in sections.values()), 300)
        raise FileError(
            f"the ReadMe describes no file of that name, but only {listed}; rename the "
            "file"
        )
    start = (starts or list(sections))[0]
    rules = [i for i in range(start, len(lines)) if _RULE.fullmatch(lines[i])]
    if len(rules) < 3:
        raise FileError("its description in the ReadMe is cut off")
    return lines[start : rules[2] + 1]


def _printed(lines: list[str]) -> Source:
    """Read what the CDS's web pages print, which astropy has no reader for."""
    headers, spans = _printed_columns([x for x in lines if x.startswith("#")])
    if not headers:
        raise FileError("it has no description of its columns")
    numbers = _printed_rows(lines)
    gaps = [slice(x.stop, y.start) for x, y in pairwise(spans)]
    gaps.append(slice(spans[-1].stop, None))
    for number in numbers:
        line = lines[number - 1]
        if any(line[gap].strip(" |") for gap in gaps):
            raise FileError(
                f"{shown(line)} does not fit the formats of the columns", number
            )
    columns = [tuple(lines[n - 1][span].strip() for n in numbers) for span in spans]
    skipped = Counter({"description": len(lines) - len(numbers)})
    return Source(
        headers, iter([Chunk(columns, numbers)]), is_text=True, skipped=skipped
    )


def _printed_columns(comments: list[str]) -> tuple[list[Header], list[slice]]:
    frame = " ".join(x[1] for line in comments if (x := _PRINTED_EQUINOX.match(line)))
    headers, spans, start = [], [], 0
    for found in filter(None, map(_PRINTED_COLUMN.match, comments)):
        name, width, unit, text = found.groups()
        if re.match(r"(RA|DE)[-hdms]?(deg)?$", name) and not described(text):
            text += f" {frame}"
        headers.append(Header(name, unit.strip("-"), text))
        spans.append(slice(start, start + int(width)))
        # A sign touches its degrees.
        start += int(width) + (not name.endswith("-"))
    return headers, spans


def _printed_rows(lines: list[str]) -> list[int]:
    rules = [i for i, x in enumerate(lines) if x.startswith("-") and _RULE.fullmatch(x)]
    if len(rules) < 2:
        raise FileError("it has no rows between rules")
    end = rules[2] if rules[2:] else len(lines)
    for number in range(end + 1, len(lines) + 1):
        if lines[number - 1].strip() and not lines[number - 1].startswith(("#", "-")):
            raise FileError("it goes on after the rule that ends its rows", number)
    return [i + 1 for i in range(rules[1] + 1, end) if lines[i].strip()]
