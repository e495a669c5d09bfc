"""Fixed-width text, in which a cell is known by its place under the header."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

_RUN = re.compile(r"\S+")


class Spans(NamedTuple):
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    # It matches a line that has only blanks between the spans.
    pattern: re.Pattern[str]


def spans_of(names: Sequence[tuple[int, int]], rows: Sequence[str]) -> Spans | None:
    """Return where each named column lies, or None if the rows are not aligned so."""
    if not rows or any("\t" in row or '"' in row for row in rows):
        return None
    runs = _runs(names, rows)
    owners = [bisect_right(runs, start, key=itemgetter(0)) - 1 for start, _ in names]
    if len(set(owners)) < len(names):
        return None
    extents = _extents(runs, owners)
    if extents is None:
        return None
    starts, ends = zip(*extents, strict=True)
    before = zip([0, *ends], starts, ends, strict=False)
    pattern = "".join(
        f" {{{start - last}}}(.{{{end - start}}})" for last, start, end in before
    )
    return Spans(tuple(starts), tuple(ends), re.compile(pattern + " *"))


def _runs(names: Sequence[tuple[int, int]], rows: Sequence[str]) -> list[list[int]]:
    """Return the start and the end of each stretch that is not blank in every line."""
    is_used = np.zeros(max(names[-1][1], *map(len, rows)), bool)
    for row in rows:
        codes = np.frombuffer(row.encode("utf-32-le", "replace"), np.uint32)
        is_used[: codes.size] |= codes != ord(" ")
    for start, end in names:
        is_used[start:end] = True
    edges = np.flatnonzero(np.diff(is_used, prepend=False, append=False))
    return edges.reshape(-1, 2).tolist()


def _extents(runs: list[list[int]], owners: list[int]) -> list[tuple[int, int]] | None:
    """The second word of a cell may stand under no name.

    It goes with its neighbour if one blank is between them, and more are between the
    columns.
    """
    gaps = [2, *(b[0] - a[1] for a, b in pairwise(runs)), 2]
    extents, taken = [], 0
    for before, owner, after in zip(
        [-1, *owners], owners, [*owners[1:], len(runs)], strict=False
    ):
        first = last = owner
        while first > before + 1 and gaps[first] == 1:
            first -= 1
        while last + 1 < after and gaps[last + 1] == 1:
            last += 1
        if first != taken or (first < last and min(gaps[first], gaps[last + 1]) == 1):
            return None
        taken = last + 1
        extents.append((runs[first][0], runs[last][1]))
    return extents if taken == len(runs) else None


def cells_by_place(line: str, spans: Spans) -> list[str] | None:
    """Return None if a word of the line lies in two columns, or in none."""
    if found := spans.pattern.fullmatch(line.ljust(spans.ends[-1])):
        return [cell.strip() for cell in found.groups()]
    places: dict[int, list[int]] = {}
    for word in _RUN.finditer(line):
        index = bisect_right(spans.ends, word.start())
        if bisect_right(spans.starts, word.end() - 1) - 1 != index:
            return None
        places.setdefault(index, [word.start(), 0])[1] = word.end()
    return [line[slice(*places.get(i, (0, 0)))] for i in range(len(spans.starts))]
