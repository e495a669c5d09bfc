"""The other program's numbers, and the rounding that their digits allow."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
    UnitSphericalRepresentation,
)
from astropy.utils.masked import get_data_and_mask

from .._input.columns import CellError, shown
from .._input.positions import LATITUDE, LONGITUDE, read_angles
from .._numerics.constants import Array

# As in 1.25e3.
_NUMBER = re.compile(r"[-+−]?(?=\.?\d)\d*(?:\.(\d*))?(?:[eE]([-+]?\d{1,3}))?")
_FIELD = re.compile(r"\d+(?:[.,](\d*))?(?:[eE]([-+]?\d{1,2}))?")
# The two angles may have been swapped.
_EITHER = LATITUDE._replace(limits=LONGITUDE.limits)
# A float's last digits are noise.
_MOST_DIGITS = 14
LARGEST = 1e30


class Numbers(NamedTuple):
    """Two angles or three lengths, as rows, and the size of each one's last digit."""

    values: Array
    steps: Array
    # Degrees, a length, or None for bare numbers.
    unit: u.UnitBase | None = None
    # Whether the first angle is sexagesimal with no mark of its unit.
    is_sexagesimal: bool = False
    # In the unit of the lengths, each second.
    rates: "Numbers | None" = None

    def at(self, rows: Any) -> "Numbers":
        rates = None if self.rates is None else self.rates.at(rows)
        return self._replace(
            values=self.values[:, rows], steps=self.steps[:, rows], rates=rates
        )

    def allows(self, reading: Any) -> bool:
        """Return whether two angles are within their ranges if they are read so."""
        first, second = abs(self.values[::-1] if reading.is_swapped else self.values)
        return bool(
            np.all(first * reading.size <= 360.01)
            and np.all(second * reading.second_size <= 90.01)
        )


def _common_steps(values: Array, decimals: Array) -> Array:
    """Final zeros may be lost, so take the most decimals, or digits, that any has."""
    with np.errstate(divide="ignore"):
        powers = np.floor(np.log10(np.abs(values)))
    is_zero = values == 0
    digits = np.max(np.where(is_zero, -np.inf, powers + decimals))
    by_digits = np.where(is_zero, -np.inf, powers - digits)
    return 10.0 ** np.maximum(
        np.nan_to_num(by_digits, nan=-np.inf), -decimals.max()
    ).clip(-99, 99)


def steps_of_floats(values: Array, sizes: Sequence[float] = (1.0,)) -> Array:
    """Return the last digit of floats, if they were rounded in a unit of some size."""
    values, steps = (
        np.nan_to_num(values).clip(-LARGEST, LARGEST),
        np.zeros(values.shape),
    )
    for size in sizes:
        scaled = values / size
        decimals = np.full(values.shape, np.nan)
        for count in range(_MOST_DIGITS + 3, -1, -1):
            ticks = scaled * 10.0**count
            is_round = abs(ticks - np.rint(ticks)) <= 4e-16 * abs(ticks)
            decimals[is_round & (abs(ticks) < 10.0**_MOST_DIGITS)] = count
        if np.isfinite(decimals).all():
            own = (
                _common_steps(scaled, decimals)
                if size == 1
                else 10.0 ** -decimals.max()
            )
            steps = (
                np.maximum(steps, size * own) if size == 1 or not steps.any() else steps
            )
    return steps


def steps_of_angles(degrees: Array, is_in_hours: bool) -> Array:
    """Return the last digits of two angles that may have been sexagesimal text."""
    steps = steps_of_floats(degrees)
    if steps.any():
        return steps
    first = (1 / 240, 1 / 3600) if is_in_hours else (1 / 3600,)
    return np.array(
        [steps_of_floats(degrees[0], first), steps_of_floats(degrees[1], (1 / 3600,))]
    )


def from_text(columns: Sequence[Sequence[str]]) -> Numbers:
    """Read two columns of angles, or three of lengths and perhaps three of rates."""
    if len(columns) == 6:
        return from_text(columns[:3])._replace(rates=from_text(columns[3:]))
    found = [[_NUMBER.fullmatch(cell) for cell in column] for column in columns]
    if all(map(all, found)):
        values = np.array([[float(x.replace("−", "-")) for x in y] for y in columns])
        if np.any(abs(values) > LARGEST):
            raise ValueError(
                f"the other program's result has a number beyond {LARGEST:g}"
            )
        decimals = [[len(x[1] or "") - int(x[2] or 0) for x in y if x] for y in found]
        return Numbers(values, _common_steps(values, np.array(decimals, float)))
    if len(columns) == 3:
        bad = next(x for y in columns for x in y if not _NUMBER.fullmatch(x))
        raise ValueError(f"cannot read {shown(bad)} as one of x, y and z")
    try:
        angles = read_angles(columns, LONGITUDE, _EITHER)
    except CellError as error:
        raise ValueError(str(error)) from None
    if any(hasattr(angle, "mask") for angle in angles):
        raise ValueError("a position of the other program's is empty")
    steps = np.array([[_step_of_angle(cell) for cell in column] for column in columns])
    first = columns[0][0]
    is_marked = bool(re.search("[hd°ʰº]", first))
    is_sexagesimal = not is_marked and len(_FIELD.findall(first)) > 1
    values = np.array([angle.deg for angle in angles])
    return Numbers(values, steps, u.deg if is_marked else None, is_sexagesimal)


def _step_of_angle(text: str) -> float:
    *others, (fraction, power) = _FIELD.findall(text)
    size = 15 if re.search("[hʰ]", text) else 1
    return size * 10.0 ** (int(power or 0) - len(fraction)) / 60 ** len(others)


def words_of(text: str, is_state: bool) -> list[str]:
    """Return the two angles in a line, or the three lengths with any rates."""
    words = re.split(r"[\s;]+|,\s+|,(?=\S*[.:])", text.strip(" ()[]"))
    words = [word.strip(",") for word in words if word]
    half = len(words) // 2
    are_whole = all(
        word.isdigit() and int(word[:9]) < 361 for word in words[: half - 1]
    )
    # An angle in parts starts with whole numbers, and has decimal minutes or seconds.
    if len(words) in (4, 6) and (are_whole or not is_state):
        return [" ".join(words[:half]), " ".join(words[half:])]
    if len(words) not in (2, 3, 6):
        raise ValueError(f"cannot read {shown(text)} as two angles, or as x, y and z")
    return words


def numbers_of(got: Any, size: int, is_state: bool) -> Numbers:
    """Read the other program's result in any form. NaN marks a masked point."""
    got = getattr(got, "data", got) if hasattr(got, "frame_attributes") else got
    if isinstance(got, BaseRepresentation):
        got = _components(got.ravel(), is_state)
    cells = None if isinstance(got, u.Quantity) else _cells(got)
    numbers = (
        _from_quantities(got, size)
        if cells is None
        else _from_cells(cells, size, is_state)
    )
    if numbers.values.shape[1] != size:
        raise ValueError(
            f"the source has {size:,} points, and got has {numbers.values.shape[1]:,}"
        )
    return numbers


def _from_cells(cells: np.ndarray, size: int, is_state: bool) -> Numbers:
    if cells.ndim == 0 or (cells.shape == (size,) and size > 1):
        rows = [words_of(line, is_state) for line in cells.ravel().tolist()]
        if len(set(map(len, rows))) > 1:
            raise ValueError("got has both angles and lengths")
        return from_text(list(zip(*rows, strict=True)))
    if size == 1:
        return from_text([[x] for x in words_of(" ".join(cells.ravel()), is_state)])
    return from_text(_as_rows(cells, size).tolist())


def _components(data: BaseRepresentation, is_state: bool) -> list[u.Quantity]:
    is_direction = isinstance(data, UnitSphericalRepresentation)
    if is_state and not is_direction:
        if "s" not in data.differentials:
            return list(data.to_cartesian().xyz)
        state = data.represent_as(CartesianRepresentation, CartesianDifferential)
        return [*state.xyz, *state.differentials["s"].d_xyz]
    angles = data.without_differentials().represent_as(UnitSphericalRepresentation)
    return [angles.lon, angles.lat]


def _cells(got: Any) -> np.ndarray | None:
    first = got[0] if isinstance(got, list | tuple) and got else got
    if isinstance(first, u.Quantity):
        return None
    is_text = all(isinstance(x, str) for x in np.ravel(np.asarray(first, object))[:1])
    return np.char.strip(np.asarray(got, str)) if is_text and np.size(first) else None


def _as_rows(values: np.ndarray, size: int) -> np.ndarray:
    """Return a row for each component, whichever way the array lies."""
    if values.ndim == 2 and values.shape[1] != size:
        values = values.T
    if values.ndim == 0 or len(values) not in (2, 3, 6):
        raise ValueError(
            f"got must be two angles or three lengths, and has the shape {values.shape}"
        )
    return values.reshape(len(values), -1)


def _from_quantities(got: Any, size: int) -> Numbers:
    try:
        parts = [got] if isinstance(got, u.Quantity | np.ndarray) else list(got)
        units = [getattr(x, "unit", None) or u.one for x in parts]
        values = np.array([_with_nan_for_masks(x) for x in parts])
    except FloatingPointError:
        raise ValueError("got has a value that is not finite") from None
    except (TypeError, ValueError):
        raise TypeError(
            "got must be two angles, three lengths, text or a representation, not "
            f"{shown(got)}"
        ) from None
    values = _as_rows(values[0] if len(parts) == 1 else values, size)
    return from_floats(values, (units * 6)[: len(values)])


def _with_nan_for_masks(part: Any) -> Array:
    data, mask = get_data_and_mask(part)
    values = np.asarray(data, float)
    if not np.all(np.isfinite(values) | (False if mask is None else mask)):
        raise FloatingPointError
    return values if mask is None else np.where(mask, np.nan, values)


def from_floats(values: Array, units: Sequence[u.UnitBase]) -> Numbers:
    numbers = Numbers(values[:3], steps_of_floats(values[:3]))
    if len(values) == 6:
        numbers = numbers._replace(
            rates=Numbers(values[3:], steps_of_floats(values[3:]))
        )
    numbers = in_units(numbers, units)
    if numbers.unit == u.deg and not numbers.steps.any():
        return numbers._replace(steps=steps_of_angles(numbers.values, is_in_hours=True))
    return numbers


def in_units(numbers: Numbers, units: Sequence[u.UnitBase]) -> Numbers:
    """Return bare numbers in degrees, or in km and km/s."""
    if all(unit == u.one for unit in units):
        return numbers
    usual = [u.deg] * 2 if len(numbers.values) == 2 else [u.km] * 3 + [u.km / u.s] * 3
    if len(units) == 6 and units[3] == units[0]:
        units = [*units[:3], *(unit / u.s for unit in units[3:])]
    try:
        sizes = np.array([[x.to(y)] for x, y in zip(units, usual, strict=False)])
    except u.UnitsError:
        raise ValueError(
            "got must be two angles or three lengths, by their units"
        ) from None
    rates = numbers.rates and Numbers(
        numbers.rates.values * sizes[3:], numbers.rates.steps * sizes[3:]
    )
    return Numbers(
        numbers.values * sizes[:3], numbers.steps * sizes[:3], usual[0], rates=rates
    )
