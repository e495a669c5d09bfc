"""Vectors and rotations, held component by component.

A component is a float or an array, so that shapes broadcast, single dates stay in
quick scalars, and NumPy works on contiguous rows.
"""

from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from .constants import Array, Number
from .rotations import sin_cos

Vector: TypeAlias = tuple[Number, Number, Number]

ZERO: Vector = (0.0, 0.0, 0.0)


def components(array: Array) -> Vector:
    """Split the last axis into x, y and z."""
    x, y, z = array.tolist() if array.ndim == 1 else np.moveaxis(array, -1, 0)
    return x, y, z


def dot(a: Vector, b: Vector) -> Number:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return (
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    )


def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scaled(k: Number, a: Vector) -> Vector:
    return k * a[0], k * a[1], k * a[2]


def combine(j: Number, a: Vector, k: Number, b: Vector) -> Vector:
    """Return j a + k b."""
    return j * a[0] + k * b[0], j * a[1] + k * b[1], j * a[2] + k * b[2]


def with_imaginary(real: Number, imaginary: Number) -> Number:
    """Return a complex number, which in NumPy's arithmetic passes for a real one."""
    return cast(Number, real + 1j * imaginary)


def inverse_sqrt(x: Number) -> Number:
    """Return 1/√x. An imaginary part must be tiny, as when it carries a rate."""
    root = 1 / np.sqrt(x.real)
    if not np.iscomplexobj(x):
        return root
    # To first order, which is all that a tiny step holds, and far quicker.
    return with_imaginary(root, -0.5 * (x.imag * root / x.real))


def unit(vector: Vector) -> Vector:
    return scaled(inverse_sqrt(dot(vector, vector)), vector)


def choose(condition: ArrayLike, a: Vector, b: Vector) -> Vector:
    """Return ``a`` where the condition holds, and ``b`` elsewhere."""
    x, y, z = (np.where(condition, p, q) for p, q in zip(a, b, strict=True))
    return x, y, z


class Rotation(NamedTuple):
    """r′ = M r and v′ = M v + spin × r′, with the spin in radians a second.

    ``rows`` are those of M. Axes at rest have None for a spin.
    """

    rows: tuple[Vector, Vector, Vector]
    spin: Vector | None = None

    @classmethod
    def from_matrix(cls, matrix: Array) -> "Rotation":
        """Take the rows from an array of shape (..., 3, 3)."""
        if matrix.ndim == 2:
            x, y, z = map(tuple, matrix.tolist())
        else:
            x, y, z = map(components, np.moveaxis(matrix, -2, 0))
        return cls((x, y, z))

    def matrix(self) -> Array:
        """Return M as an array of shape (..., 3, 3)."""
        elements = np.broadcast_arrays(*(x for row in self.rows for x in row))
        return np.stack(elements, axis=-1).reshape(*elements[0].shape, 3, 3)

    def apply(self, vector: Vector) -> Vector:
        x, y, z = self.rows
        return dot(x, vector), dot(y, vector), dot(z, vector)

    def apply_to_state(
        self, position: Vector, velocity: Vector | None
    ) -> tuple[Vector, Vector | None]:
        """Return a position and its rate per second in the new axes."""
        position = self.apply(position)
        if velocity is None:
            return position, None
        velocity = self.apply(velocity)
        if self.spin is not None:
            velocity = plus(velocity, cross(self.spin, position))
        return position, velocity

    def inverse(self) -> "Rotation":
        x, y, z = zip(*self.rows, strict=True)
        back = Rotation((x, y, z))
        if self.spin is None:
            return back
        return Rotation(back.rows, scaled(-1, back.apply(self.spin)))

    def then(self, other: "Rotation") -> "Rotation":
        """Return this rotation followed by the other."""
        columns = map(other.apply, zip(*self.rows, strict=True))
        x, y, z = zip(*columns, strict=True)
        spin = other.spin
        if self.spin is not None:
            carried = other.apply(self.spin)
            spin = carried if spin is None else plus(spin, carried)
        return Rotation((x, y, z), spin)

    def rotated(
        self, axis: int, angle: Number, rate: Number | None = None
    ) -> "Rotation":
        """Return this rotation followed by R1, R2 or R3; ``rate`` is the angle's."""
        sin, cos = sin_cos(angle)
        minus_sin = -sin
        i, j = axis % 3, (axis + 1) % 3
        rows = list(self.rows)
        rows[i] = combine(cos, self.rows[i], sin, self.rows[j])
        rows[j] = combine(minus_sin, self.rows[i], cos, self.rows[j])
        if self.spin is None and rate is None:
            return Rotation((rows[0], rows[1], rows[2]))
        before = ZERO if self.spin is None else self.spin
        spin = list(before)
        spin[i] = cos * before[i] + sin * before[j]
        spin[j] = minus_sin * before[i] + cos * before[j]
        if rate is not None:
            spin[axis - 1] = spin[axis - 1] - rate
        return Rotation((rows[0], rows[1], rows[2]), (spin[0], spin[1], spin[2]))


IDENTITY = Rotation(((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)))


def compose(first: Rotation | None, second: Rotation | None) -> Rotation | None:
    """Return one rotation followed by another, where None is no rotation."""
    if first is None:
        return second
    if second is None:
        return first
    return first.then(second)
