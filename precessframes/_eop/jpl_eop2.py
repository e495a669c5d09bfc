"""JPL's EOP2 files, whose rows are at 0h TAI and hold TAI − UT1."""

import datetime
import re

import numpy as np

from .._dates.calendars import MJD_EPOCH
from .._dates.leap_seconds import tai_minus_utc
from .._input.files import FileError
from .._numerics.constants import Array
from .delimited import split_cells
from .headers import NAMES, key_of
from .rows import MILLI, Rows, columns_of, refuse_damaged_row

_LAYOUT = "JPL EOP2"
_MARK = re.compile(r'[\s"]*EOP2\w*\s*=')
_START = re.compile(r'[\s"]*\d{5}([.,]\d+)?["\s]*[,;\t]')
_DATE = r"(\d{4})-(\d\d)-(\d\d)"
_NAMES = ("MJD", "PM_x", "PM_y", "TAI_UT1", *[""] * 6, "dX_2000A", "dY_2000A")
_FIELDS = 15


def is_row(text: str) -> bool:
    """Return whether this is a keyword of the layout, or a row with its comment."""
    if _MARK.match(text):
        return True
    return bool(_START.match(text)) and "$" in text and len(_cells(text)) == _FIELDS


def read(text: list[str]) -> Rows:
    lines: list[int] = []
    rows: list[list[str]] = []
    for number, line in enumerate(text, start=1):
        if re.search(r"(EOP2UT1|UT1TYP)\s*=\s*'?UT1[A-Z]", line):
            raise FileError(
                f"this {_LAYOUT} file has had the tides taken out of UT1; use one "
                "with EOP2UT1='UT1'",
                number,
            )
        if _START.match(line):
            cells = _cells(line)
            if len(cells) != _FIELDS or not all(cells):
                raise FileError(
                    f"the row has {sum(map(bool, cells))} figures, and {_LAYOUT} has "
                    f"{_FIELDS}; is it cut off or damaged?",
                    number,
                )
            rows.append(cells)
            lines.append(number)
        elif not _MARK.match(line):
            refuse_damaged_row(line.partition("$")[0], number, _LAYOUT, bool(rows))
    if not rows:
        raise FileError("there are no rows after EOP2=")
    values = columns_of(rows, lines, _names(text[: lines[0] - 1]))
    mjd = values.pop("MJD")
    values = {name: column / MILLI for name, column in values.items()}
    values["UT1_UTC"] = tai_minus_utc(mjd) - values.pop("TAI_UT1")
    result = Rows(_LAYOUT, lines, mjd, values, time_scale="tai")
    dates = [re.search(_DATE, text[number - 1].partition("$")[2]) for number in lines]
    if all(dates):
        result.calendar = list(np.array([x.groups() for x in dates if x], float).T)
    header = "\n".join(text[: lines[0] - 1])
    result.flag_all(_is_predicted(mjd, header, "UTPM"))
    result.flags["NutFlag"] = np.where(_is_predicted(mjd, header, r"DX\W+DY"), "P", "B")
    return result


def _names(header: list[str]) -> list[str]:
    """Return the columns by any header, which has one name for three correlations."""
    for number, line in enumerate(header, start=1):
        if re.match(r'(?i)[\s"]*\$\W*MJD\W.*PM[xy]', line):
            words = re.findall(r"[\w-]+", re.sub(r"(?i)UTPM\W+Corr\w*", "a b c", line))
            own = {"mjd": "MJD", "taiut1": "TAI_UT1"}
            names = [(NAMES | own).get(key_of(word), "") for word in words]
            if names.count("TAI_UT1") != 1 or not {"PM_x", "PM_y"} <= set(names):
                raise FileError("the header lacks PMx, PMy or TAI-UT1", number)
            # A header may leave out the errors.
            return names if len(names) == _FIELDS else [*names[:4], *_NAMES[4:]]
    return list(_NAMES)


def _cells(line: str) -> list[str]:
    line = line.partition("$")[0].rstrip('"\t ,;')
    # An open quote is left where the last cell had its own.
    line += '"' * (line.count('"') % 2)
    if ";" in line:
        return split_cells(line, ";")
    has_only_tabs = "\t" in line and not re.search(r",\s", line)
    return split_cells(line, "\t" if has_only_tabs else ",")


def _is_predicted(mjd: Array, header: str, quantity: str) -> np.ndarray:
    last = re.search(
        rf"(?i)last\W+{quantity}\W+(?:data\W+point|datum)\W+{_DATE}", header
    )
    if last is None:
        return np.zeros(mjd.shape, dtype=bool)
    try:
        day = datetime.date(*map(int, last.groups()))
    except ValueError:
        raise FileError(f"{last[0]!r} in its header is no date") from None
    return mjd > (day - MJD_EPOCH).days
