"""Positions as people type them, one at a time or in columns.

The patterns are matched to the formats of `columns`, so a 0 is any digit.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.utils.masked import Masked

from .._numerics.constants import Array
from .columns import (
    MOST_CHARACTERS,
    CellError,
    CellFormat,
    flat_cells,
    formats_of,
    index_text,
    read_each,
    shown,
)
from .quantities import common_shape


class Coordinate(NamedTuple):
    """One angle of a position, and how its text is to be read."""

    name: str
    # The points of the compass that it may have, with their signs.
    signs: dict[str, int]
    # In degrees, and in words.
    limits: tuple[float, float, str]
    sexagesimal_unit: u.UnitBase = u.deg
    decimal_unit: u.UnitBase = u.deg

    @property
    def with_article(self) -> str:
        return f"{'an' if self.name.startswith('hour') else 'a'} {self.name}"


LATITUDE = Coordinate("latitude", {"N": 1, "S": -1}, (-90, 90, "-90 to 90 degrees"))
DECLINATION = LATITUDE._replace(name="declination")
LONGITUDE = Coordinate(
    "longitude", {"E": 1, "W": -1}, (-360, 360, "-360 to 360 degrees")
)
RIGHT_ASCENSION = Coordinate(
    "right ascension", {"E": 1}, (0, 360, "0 to 24h or 360d"), u.hourangle
)
HOUR_ANGLE = Coordinate(
    "hour angle", {"E": -1, "W": 1}, (-360, 360, "-24h to 24h"), u.hourangle
)

# Stands between two angles that were given apart.
_APART = "\0"
_PLAIN_MARKS = str.maketrans("−–,ºʰᵐˢ′’″”", "--.°hms''\"\"")
_NUMBER = r"(?:0+\.?0*|\.0+)"
_DECIMAL = rf"(?P<value>[-+]?{_NUMBER}(?:[eE][-+]?0+)?)"
# Only the last field may have a fraction.
_MINUTES = rf"(?P<minutes>0+|{_NUMBER}(?!.*0))"
_SEXAGESIMAL = (
    rf"[-+]? *(?P<whole>0+)(?P<mark>:| ) *{_MINUTES}(?:\2 *(?P<seconds>{_NUMBER}))?",
    rf"[-+]? *(?P<whole>0+|{_NUMBER}(?!.*0)) *(?P<mark>[hd°])"
    rf"(?: *{_MINUTES} *(?:[m'](?: *(?P<seconds>{_NUMBER}) *(?:s|\"|'')?)?)?)?",
)
# CASA writes degrees as -023.02.14.394480.
_WITH_POINTS = re.compile(r"^([-+]?0{1,3})\.(00)\.(00(?:\.0*)?)$")
# No point of the compass: the end of a unit's name, or the seconds after minutes.
_OWN_LAST_LETTER = r"(?<![a-z])(?!(deg|rad)[nsew]$)[a-z]{3,}$|[m'] *[0.]+ *s$"


def parse_position(*words: Any) -> tuple[Angle, Angle]:
    """Return right ascension and declination from text, for use in a ``SkyCoord``.

    A sexagesimal right ascension is in hours, and a plain number in degrees. Decimal
    commas and typographic minus signs are understood. A column keeps its shape, and a
    masked or empty cell gives a masked angle. A position may have 200 characters.

    Parameters
    ----------
    *words : str or array-like of str
        The two angles, together or apart. Each word may be a list, an array, a table's
        column or a pandas Series.

    Returns
    -------
    ra : `~astropy.coordinates.Angle`
        The right ascension.
    dec : `~astropy.coordinates.Angle`
        The declination.

    Examples
    --------
    >>> import precessframes as pf
    >>> ra, dec = pf.parse_position("06:45:08,917 -16:42:58,02")
    >>> print(f"{ra.deg:.6f} {dec.deg:.6f}")
    101.287154 -16.716117
    >>> ra, dec = pf.parse_position(["06 45 09", "05 32 00"], ["-16 42 58", "-00 18"])
    >>> print(dec.deg.round(4))
    [-16.7161  -0.3   ]
    """
    return parse_angles(words, RIGHT_ASCENSION, DECLINATION)


def parse_angles(
    words: Sequence[Any], first: Coordinate, second: Coordinate
) -> tuple[Angle, Angle]:
    """Return two angles from words or columns, or say which cell is at fault."""
    columns, shape = _text_columns(words)
    try:
        angles = read_angles(columns, first, second)
    except CellError as error:
        index = index_text(error.row, shape)
        raise ValueError(f"position{index}: {error}" if shape else str(error)) from None
    is_typed = not shape and not any(np.ma.is_masked(word) for word in words)
    if is_typed and any(isinstance(angle, Masked) for angle in angles):
        raise ValueError(_no_position(" ".join(x[0] for x in columns), first, second))
    return angles[0].reshape(shape), angles[1].reshape(shape)


def _text_columns(words: Sequence[Any]) -> tuple[list[list[str]], tuple[int, ...]]:
    """Return the words as flat columns of one length, and their common shape."""
    read = [flat_cells(word) for word in words] or [([""], ())]
    shape = common_shape(**{f"column {i + 1}": x[1] for i, x in enumerate(read)})
    columns = []
    for cells, own_shape in read:
        if set(map(type, cells)) - {str}:
            row = [type(cell) is str for cell in cells].index(False)
            place = f" at {index_text(row, own_shape)}" if own_shape else ""
            raise TypeError(
                f"a position is text such as '06:45:08.9 -16:42:58', not "
                f"{shown(cells[row])}{place}; give numbers to SkyCoord, with units"
            )
        if own_shape != shape:
            array = np.array(cells, object).reshape(own_shape)
            cells = np.broadcast_to(array, shape).ravel().tolist()
        columns.append(cells)
    return columns, shape


def read_angles(
    columns: Sequence[Sequence[str]], first: Coordinate, second: Coordinate
) -> tuple[Angle, Angle]:
    """Return two angles from columns of stripped text, or raise a `CellError`.

    Of a longitude and a latitude, a point of the compass says which is which.
    """
    rows = zip(*columns, strict=True)
    if len(columns) == 2:
        cells = list(map(_APART.join, rows))
    else:
        cells = [" ".join(row) if all(row) else "" for row in rows]
    values = np.full((2, len(cells)), np.nan)
    is_decimal = np.zeros(values.shape, bool)

    def read(cell_format: CellFormat) -> None:
        angles = _two_angles(cell_format, first, second)
        for i, coordinate in enumerate((first, second)):
            if angles[i].text:
                number, unit = _read_angle(angles[i], coordinate)
                values[i, cell_format.rows] = number
                is_decimal[i, cell_format.rows] = unit != coordinate.sexagesimal_unit

    try:
        read_each(formats_of(cells), read)
    except CellError as error:
        if len(cell := cells[error.row].replace(_APART, " ")) > MOST_CHARACTERS:
            raise CellError(f"{shown(cell)} {error}", error.row) from None
        raise
    return (
        _as_angle(values[0], is_decimal[0], first),
        _as_angle(values[1], is_decimal[1], second),
    )


def _as_angle(values: Array, is_decimal: np.ndarray, coordinate: Coordinate) -> Angle:
    """Return values of two units in one, and masked where they are NaN."""
    unit = coordinate.sexagesimal_unit
    if is_decimal.any():
        values[~is_decimal] *= unit.to(coordinate.decimal_unit)
        unit = coordinate.decimal_unit
    mask = np.isnan(values)
    angle = Angle(np.nan_to_num(values), unit)
    return Masked(angle, mask) if mask.any() else angle


def _two_angles(
    cell_format: CellFormat, first: Coordinate, second: Coordinate
) -> tuple[CellFormat, CellFormat]:
    if _APART in cell_format.text:
        texts = [text.strip(" ,;") for text in cell_format.text.split(_APART, 1)]
    else:
        texts = _halves(cell_format, first, second)
    one = cell_format._replace(text=texts[0])
    two = cell_format.after(texts[0])._replace(text=texts[1])
    points = _compass(one.text, second)[1], _compass(two.text, second)[1]
    is_swapped = points[0] in second.signs or points[1] in first.signs
    return (two, one) if is_swapped and first.name == "longitude" else (one, two)


def _halves(
    cell_format: CellFormat, first: Coordinate, second: Coordinate
) -> list[str]:
    """Return the texts of two angles that stand in one string."""
    by_blanks = re.split(r"[,;]?\s+|;|,(?=[-+−–])", cell_format.text)
    by_commas = re.sub("[,;]", " ", cell_format.text).split()
    cell_format.refuse(
        len(by_commas) == 6 and len(by_blanks) == 4,
        "'{}' is ambiguous: its commas may be decimal marks or may separate minutes "
        "from seconds; write points or colons",
    )
    parts = next((x for x in (by_commas, by_blanks) if len(x) in (2, 6)), [])
    cell_format.refuse(not parts or not all(parts), _no_position("{}", first, second))
    half = len(parts) // 2
    return [" ".join(parts[:half]), " ".join(parts[half:])]


def _no_position(text: str, first: Coordinate, second: Coordinate) -> str:
    return (
        f"cannot read '{text}' as {first.with_article} and {second.with_article}, "
        "such as 06:45:08.9 -16:42:58 or 101.287 -16.716"
    )


def _compass(text: str, coordinate: Coordinate) -> tuple[str, str]:
    """Return an angle's text without any point of the compass, and that point."""
    text = " ".join(text.translate(_PLAIN_MARKS).split())
    has_seconds = text.endswith("s") and coordinate.sexagesimal_unit == u.hourangle
    keeps_last = has_seconds or re.search(_OWN_LAST_LETTER, text)
    last = "" if keeps_last else "[NSEWnsew]?"
    found = re.fullmatch(f"([NSEWnsew]?) ?(.*?) ?({last})", text)
    if found is None or (found[1] and found[3]):
        return text, ""
    return found[2], (found[1] + found[3]).upper()


def _read_angle(angle: CellFormat, coordinate: Coordinate) -> tuple[Array, u.UnitBase]:
    """Return the values, in one of the coordinate's two units, and that unit."""
    text, point = _compass(angle.text, coordinate)
    name, unreadable = (
        coordinate.name,
        f"cannot read '{{}}' as {coordinate.with_article}",
    )
    if point:
        is_wrong = point not in coordinate.signs
        angle.refuse(is_wrong, f"{unreadable}, which is never {point}")
        is_signed = text.startswith("-")
        angle.refuse(
            is_signed, f"the {name} {{}} has both a sign and {point}; give one"
        )
    if coordinate.sexagesimal_unit == u.deg:
        text = _WITH_POINTS.sub(r"\1:\2:\3", text)
    unit = coordinate.sexagesimal_unit
    if found := re.fullmatch(_DECIMAL, text):
        values = angle.number(found, "value")
        # As in astropy, a lone number before E or W is in the sexagesimal unit.
        unit = unit if point and unit == u.hourangle else coordinate.decimal_unit
    else:
        values = _sexagesimal(angle, text, unit)
    angle.refuse(~np.isfinite(values), unreadable)
    values *= coordinate.signs.get(point, 1)
    low, high, span = coordinate.limits
    degrees = values * unit.to(u.deg)
    angle.refuse(
        (degrees < low) | (degrees > high), f"the {name} {{}} is not in {span}"
    )
    return values, unit


def _sexagesimal(angle: CellFormat, text: str, unit: u.UnitBase) -> Array:
    """Return the values in a unit, and NaN for what cannot be read."""
    found = next(filter(None, (re.fullmatch(x, text) for x in _SEXAGESIMAL)), None)
    if found is None:
        bare = angle._replace(text=text)
        return np.array(
            [_by_astropy(bare.cell(i), unit) for i in range(len(bare.rows))]
        )
    whole, minutes, seconds = (
        angle.number(found, field) for field in ("whole", "minutes", "seconds")
    )
    own_unit = {"h": u.hourangle, "d": u.deg, "°": u.deg}.get(found["mark"], unit)
    is_24h = (whole >= 24) & (own_unit == u.hourangle and bool(found["minutes"]))
    values = (whole + minutes / 60 + seconds / 3600) * own_unit.to(unit)
    # Sixty seconds are what rounding leaves.
    values[is_24h | (minutes >= 60) | (seconds > 60)] = np.nan
    return -values if text.startswith("-") else values


def _by_astropy(text: str, unit: u.UnitBase) -> float:
    # astropy only warns about a 60 in the minutes or seconds, or 24 hours.
    fields = [float(field) for field in re.findall(r"\d+\.?\d*|\.\d+", text)]
    in_hours = "h" in text or (unit == u.hourangle and not re.search("[d°]", text))
    is_24h = in_hours and len(fields) > 1 and fields[0] >= 24
    if is_24h or any(field >= 60 for field in fields[1:]) or text.count(".") > 1:
        return np.nan
    try:
        return float(Angle(text, unit).value)
    except (ValueError, u.UnitsError):
        return np.nan
