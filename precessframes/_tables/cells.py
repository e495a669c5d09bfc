"""The cells of a chunk's columns, as text, numbers and angles."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from .._input.columns import shown
from .._input.files import FileError, numbers
from .._input.positions import Coordinate, read_angles
from .._input.wording import note
from .._numerics.constants import Array
from .fields import Field
from .source import Chunk
from .units import unit_of

MISSING = frozenset(
    (
        *("nan", "NaN", "null", "NULL", "None", "NA", "N/A", "n/a", "<NA>", "NaT"),
        *("--", "---", "~", "n.a.", "No Coord."),
    )
)
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")
_DECIMAL_COMMA = re.compile(r"[-+−]?[\d: ]*,\d+([eE][-+]?\d+)?")
_DECIMALS = re.compile(r"[-+.0-9]*")


def as_text(column: Any, is_exact: bool = False) -> list[str]:
    """Return the cells of a column of any type as text, and masked ones as empty.

    With ``is_exact``, a float32 has all the digits of its float64.
    """
    if isinstance(column, tuple):
        return list(column)
    data, mask = get_data_and_mask(column)
    array = np.asarray(data.value if isinstance(data, Time) else data)
    if array.dtype.kind == "S":
        array = _decoded(array)
    if array.ndim > 1:
        return [str(row) for row in np.ma.array(array, mask=mask).tolist()]
    cells = _texts(array, is_exact)
    if mask is not None and not array.dtype.names:
        for row in np.flatnonzero(mask):
            cells[row] = ""
    return cells


def _decoded(array: np.ndarray) -> np.ndarray:
    try:
        return array.astype(str)
    except UnicodeError:
        return np.char.decode(array, errors="replace")


def _texts(array: np.ndarray, is_exact: bool) -> list[str]:
    if array.dtype.kind == "O":
        return list(map(_text, array.tolist()))
    is_short = array.dtype.kind == "f" and array.itemsize < 8 and not is_exact
    return list(
        map(str, array if is_short or array.dtype.kind in "Mm" else array.tolist())
    )


def _text(cell: Any) -> str:
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    if isinstance(cell, Time):
        return f"{Time(cell, precision=9).isot} {cell.scale.upper()}"
    # NumPy would print a long array with dots in its middle.
    return str(cell.tolist() if isinstance(cell, np.ndarray) else cell)


def parts_of(chunk: Chunk, field: Field) -> list[list[str]]:
    columns = (as_text(chunk.columns[i], is_exact=True) for i in field.indices)
    parts = [list(map(str.strip, column)) for column in columns]
    # In an angle's first part, a dash may be the sign.
    missing = MISSING if parts[1:] else MISSING | {"-"}
    if all(map(missing.isdisjoint, parts)):
        return parts
    return [["" if cell in missing else cell for cell in part] for part in parts]


def cells_of(chunk: Chunk, field: Field) -> list[str]:
    """Return a column's stripped text, or an angle's parts with colons between."""
    parts = parts_of(chunk, field)
    if len(parts) == 1:
        return parts[0]
    # An empty sign is a plus.
    has_sign = len(parts) == 4 or set(parts[0]) <= {"", "+", "-"}
    signs = parts.pop(0) if has_sign else [""] * len(parts[0])
    # A program may have made floats of the whole numbers.
    sizes = (
        ":".join(x).rstrip(":").replace(".0:", ":") for x in zip(*parts, strict=True)
    )
    return [size and sign + size for sign, size in zip(signs, sizes, strict=True)]


def floats_of(chunk: Chunk, field: Field) -> Array | None:
    """Return a column of numbers with NaN where it is masked, or None for any other."""
    column = chunk.columns[field.indices[0]]
    kind = getattr(getattr(column, "dtype", None), "kind", "U")
    if field.indices[1:] or kind not in "iuf" or column.ndim > 1:
        return None
    data, mask = get_data_and_mask(column)
    values = np.asarray(data, float)
    return values if mask is None or not mask.any() else np.where(mask, np.nan, values)


def numbers_of(chunk: Chunk, field: Field, others: Iterable[Field] = ()) -> Array:
    """Return a column's numbers, with NaN for an empty cell.

    The cells of ``others`` may show what a comma means.
    """
    values = floats_of(chunk, field)
    if values is not None and not np.isinf(values).any():
        return values
    cells = cells_of(chunk, field)
    if "," in "".join(cells):
        if not any(_has_decimal_commas(chunk, x) for x in (field, *others)):
            _refuse_thousands(chunk, field, cells)
        note(f"the commas in {field.quoted} were read as decimal marks")
    return numbers(cells, chunk.lines, field.quoted)


def _has_decimal_commas(chunk: Chunk, field: Field) -> bool:
    if floats_of(chunk, field) is not None or field.quantity == "date":
        return False
    cells = (x for x in cells_of(chunk, field) if _DECIMAL_COMMA.fullmatch(x))
    is_an_angle = field.quantity in ("ra", "dec", "lon", "lat", "l", "b", "az", "alt")
    return any(is_an_angle or not _THOUSANDS.fullmatch(x) for x in cells)


def _refuse_thousands(chunk: Chunk, field: Field, cells: list[str]) -> None:
    for cell, line in zip(cells, chunk.lines, strict=True):
        if _THOUSANDS.fullmatch(cell):
            raise FileError(
                f"the comma in {cell}, in {field.quoted}, may mark thousands or "
                "decimals; write "
                f"such numbers as {cell.replace(',', '')} or {cell.replace(',', '.')}",
                line,
            )


def numbers_in(chunk: Chunk, field: Field, unit: u.UnitBase) -> Array:
    """Return a column's numbers in a unit, which is also theirs if they have none."""
    given = unit_of(field.unit) if field.unit else unit
    if given is None or not given.is_equivalent(unit):
        raise FileError(f"{shown(field.unit)} is no unit for the column {field.quoted}")
    values = numbers_of(chunk, field)
    return values if given == unit else values * given.to(unit)


def angles_of_rows(
    chunk: Chunk, lon: Field, lat: Field, first: Coordinate, second: Coordinate
) -> tuple[Angle, Angle, np.ndarray]:
    """Return two angles and which rows have both, or raise a `CellError`."""
    column = chunk.columns[lon.indices[0]]
    if lon.indices == lat.indices and getattr(column, "shape", ())[1:] == (2,):
        chunk = Chunk([column[:, 0], column[:, 1]], chunk.lines)
        lon, lat = lon._replace(indices=(0,)), lat._replace(indices=(1,))
    values: list[Any] = [_decimals_of(chunk, field) for field in (lon, lat)]
    if _are_within(values[0], first) and _are_within(values[1], second):
        return (
            Angle(values[0], first.decimal_unit, copy=False),
            Angle(values[1], second.decimal_unit, copy=False),
            ~np.isnan(values[0] + values[1]),
        )
    fields = [lon] if lon.indices == lat.indices else [lon, lat]
    angles = read_angles([cells_of(chunk, x) for x in fields], first, second)
    masks = [getattr(angle, "mask", np.zeros(angle.shape, bool)) for angle in angles]
    plain = [getattr(angle, "unmasked", angle) for angle in angles]
    return plain[0], plain[1], ~(masks[0] | masks[1])


def _decimals_of(chunk: Chunk, field: Field) -> Array | None:
    """Return a column of numbers, or of text that has nothing but plain decimals."""
    column = chunk.columns[field.indices[0]]
    if field.indices[1:] or not isinstance(column, tuple):
        return floats_of(chunk, field)
    try:
        values = np.fromiter(map(float, column), float, len(column))
    except ValueError:
        return None
    # float also takes such text as nan and 1_000.
    return values if _DECIMALS.fullmatch("".join(column)) else None


def _are_within(values: Array | None, coordinate: Coordinate) -> bool:
    if values is None:
        return False
    low, high = np.array(coordinate.limits[:2]) / coordinate.decimal_unit.to(u.deg)
    return not (np.any(values < low) or np.any(values > high))


def first_cell(chunk: Chunk, field: Field) -> str:
    """Return the first cell of a field that is not empty."""
    for rows in (100, len(chunk.lines)):
        if cell := next(filter(None, parts_of(chunk.at(slice(rows)), field)[0]), ""):
            return cell
    return ""


def groups_of(columns: Sequence[Any]) -> dict[tuple[str, ...], Any]:
    """Return the rows that share each set of cells, in the order of the table."""
    arrays = [np.array(x, object) if isinstance(x, tuple) else x for x in columns]
    is_new = np.zeros(len(arrays[0]), bool)
    is_new[:1] = True
    for array in arrays:
        data, mask = get_data_and_mask(array)
        for values in (np.asarray(data), *([] if mask is None else [mask])):
            is_new[1:] |= values[1:] != values[:-1]
    starts, numbers = np.flatnonzero(is_new), dict[tuple[str, ...], int]()
    runs = zip(*(as_text(array[starts]) for array in arrays), strict=True)
    labels = [numbers.setdefault(cells, len(numbers)) for cells in runs]
    if len(numbers) <= 1:
        return dict.fromkeys(numbers, slice(None))
    of_rows = np.repeat(labels, np.diff(starts, append=is_new.size))
    order = np.argsort(of_rows, kind="stable")
    ends = np.cumsum(np.bincount(of_rows))[:-1]
    return dict(zip(numbers, np.split(order, ends), strict=True))
