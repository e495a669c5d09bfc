"""The ILRS's Consolidated Prediction Format, versions 1 and 2."""

import numpy as np

from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.wording import note
from ..ephemerides.frame_names import set_frame
from ..ephemerides.layout import ephemeris_source, new_segment, text_column
from ..ephemerides.times import read_dates
from ..source import Source
from .numbers import number_rows
from .options import Input, Options, require_one_table

_FRAMES = {"0": "ITRF", "1": "TOD", "2": "EME2000"}
# In the record H2.
_FRAME_FIELD = 19
# Corrections, offsets, rotations and Earth orientation, which the states do not need.
_OTHER_RECORDS = ("30", "40", "50", "60", "70")
_RECORDS = ("00", "10", "20", "99", *_OTHER_RECORDS, *(f"H{i}" for i in range(1, 10)))
_MJD_OF_1970 = 40587


def read(content: Input, options: Options) -> Source:
    require_one_table(options)
    records = _records(content.lines())
    numbers, texts = zip(*records["10"], strict=True)
    values = number_rows(texts, numbers, (7,))
    if values[:, 0].any():
        raise FileError(
            "its positions are at times of transmission and reception, which we do not "
            "support",
            numbers[int(np.argmax(values[:, 0] != 0))],
        )
    dates = [_iso(x, n) for n, x in records["10"]]
    states = values[:, 4:] / 1000
    if "20" in records:
        lines_of_rates, rates = zip(*records["20"], strict=True)
        states = np.hstack([states, np.full(states.shape, np.nan)])
        rows = np.searchsorted(numbers, lines_of_rates) - 1
        if rows[0] < 0 or np.any(np.diff(rows) == 0):
            raise FileError(
                "a velocity follows no position of its own", lines_of_rates[0]
            )
        states[rows, 3:] = number_rows(rates, lines_of_rates, (4,))[:, 1:] / 1000
    if others := sum(len(records.get(x, ())) for x in _OTHER_RECORDS):
        note(
            f"{others:,} records of the types 30 to 70 have no states, and were not "
            "read"
        )
    comments = [text for _, text in records.get("00", ())]
    ephemeris = {"format": "cpf", "comments": comments, "segments": [_segment(records)]}
    return ephemeris_source(
        ephemeris,
        np.ones(len(states), np.int32),
        read_dates(dates, "UTC", numbers),
        text_column(dates),
        states,
    )


def _records(lines: list[str]) -> dict[str, list[tuple[int, str]]]:
    """Return the line number and the rest of each record, by its type."""
    records: dict[str, list[tuple[int, str]]] = {}
    for number, line in enumerate(lines, start=1):
        kind, _, rest = line.strip().partition(" ")
        if kind and "99" in records:
            raise FileError("it goes on after its last record, 99", number)
        if not kind:
            continue
        if kind.upper() not in _RECORDS:
            raise FileError(f"{shown(line)} is no record of a CPF file", number)
        records.setdefault(kind.upper(), []).append((number, rest))
    if not records.keys() >= {"H1", "H2", "10", "99"}:
        raise FileError(
            "it is cut off, as it lacks one of the records H1, H2, 10 and 99",
            len(lines),
        )
    return records


def _segment(records: dict[str, list[tuple[int, str]]]) -> dict[str, object]:
    if records["H2"][1:]:
        raise FileError(
            "a second header starts here; give one to a file", records["H2"][1][0]
        )
    first, (number, text) = records["H1"][0][1].split(), records["H2"][0]
    second = ["H2", *text.split()]
    code = "".join(second[_FRAME_FIELD : _FRAME_FIELD + 1])
    if code not in _FRAMES:
        raise FileError(
            f"the code of its frame is {shown(code)}, and not 0, 1 or 2", number
        )
    name = next((x for x in first[7:] if not x.isdigit()), second[1])
    segment = new_segment(
        OBJECT_NAME=name,
        OBJECT_ID=second[1],
        CENTER_NAME="EARTH",
        REF_FRAME=_FRAMES[code],
        TIME_SYSTEM="UTC",
    )
    set_frame(segment, "ccsds", number)
    return segment


def _iso(record: str, line: int) -> str:
    _, mjd, seconds = record.split()[:3]
    whole, point, fraction = seconds.partition(".")
    if not (
        mjd.isdigit() and whole.isdigit() and len(mjd) <= 5 and int(whole) <= 86400
    ):
        raise FileError(
            f"{shown(f'{mjd} {seconds}')} is no MJD and second of the day", line
        )
    # The second 86,400 is a leap second.
    minutes = min(int(whole) // 60, 1439)
    day = np.datetime64(int(mjd) - _MJD_OF_1970, "D")
    clock = f"{minutes // 60:02}:{minutes % 60:02}:{int(whole) - 60 * minutes:02}"
    return f"{day}T{clock}{point * bool(fraction)}{fraction}"
