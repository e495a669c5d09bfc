"""Passive rotations R1, R2, R3: they rotate the axes, not the vector."""

import math

import numpy as np

from .constants import TURN, Array, Number

# Radians; 41″. Below this, as for nutation and polar motion, two terms of each power
# series are exact in float64. Without them, satellites' transforms take a fifth longer.
_SMALL = 2e-4


def sin_cos(angle: Number) -> tuple[Number, Number]:
    """Return sine and cosine from one tangent, which NumPy vectorises far better."""
    if not getattr(angle, "ndim", 0) and math.isfinite(angle):
        return math.sin(angle), math.cos(angle)
    if _is_small(angle):
        square = angle * angle
        return angle * (1 - square * (1 / 6)), 1 - 0.5 * square
    tangent = np.tan(0.5 * angle)
    one_plus_cos = 2 / (1 + tangent * tangent)
    return tangent * one_plus_cos, one_plus_cos - 1


def _is_small(angle: Number) -> bool:
    angles = np.asarray(angle)
    # The first angle rules out most arrays, at no cost.
    if not (angles.size and abs(angles.flat[0]) < _SMALL):
        return False
    return bool(np.abs(angles).max() < _SMALL)


def rotate_in_place(elements: Array, axis: int, angle: Number) -> None:
    """Multiply from the left by R1, R2 or R3; ``elements`` has shape (3, 3, ...)."""
    sin, cos = sin_cos(angle)
    first, second = elements[axis % 3], elements[(axis + 1) % 3]
    from_first = sin * first
    first *= cos
    first += sin * second
    second *= cos
    second -= from_first


def product(*factors: tuple[int, Number]) -> Array:
    """Multiply rotations ``(axis, angle)``, written left to right as in the papers."""
    shape = np.broadcast_shapes(*(np.shape(angle) for _, angle in factors))
    elements = np.zeros((3, 3, *shape))
    elements[[0, 1, 2], [0, 1, 2]] = 1
    for axis, angle in reversed(factors):
        rotate_in_place(elements, axis, angle)
    return np.ascontiguousarray(np.moveaxis(elements, (0, 1), (-2, -1)))


def lon_lat(x: Number, y: Number, z: Number) -> tuple[Array, Array]:
    """Return the longitude, 0 to 2π, and the latitude of a vector."""
    lon = np.arctan2(y, x)
    # A longitude too slightly negative would round to 2π itself.
    return abs(lon + TURN * (lon < -5e-16)), np.arctan2(z, np.sqrt(x * x + y * y))


def transpose(matrix: Array) -> Array:
    """Invert a stack of rotation matrices."""
    return matrix.swapaxes(-1, -2)


def wrap(angle: Array) -> Array:
    """Bring angles into the range -π to π."""
    return angle - TURN * np.rint(angle / TURN)


def axial_vector(matrix: Array) -> Array:
    """Return the v for which the antisymmetric part of ``matrix`` takes r to v × r."""
    skew = (matrix - transpose(matrix)) / 2
    return skew[..., [2, 0, 1], [1, 2, 0]]


def rotation_angle(matrix: Array) -> Array:
    """Return the angle through which ``matrix`` turns, about whatever axis."""
    cos = (np.trace(matrix, axis1=-2, axis2=-1) - 1) / 2
    return np.arctan2(np.linalg.norm(axial_vector(matrix), axis=-1), cos)


def unit_vector(x: Array, y: Array) -> Array:
    """Complete a pole's first two direction cosines."""
    return np.stack([x, y, np.sqrt(np.maximum(1 - x * x - y * y, 0))], axis=-1)


def axes_from_poles(equator: Array, ecliptic: Array) -> Array:
    """Return the matrix into the frame of this equator and its equinox."""
    equinox = np.cross(equator, ecliptic)
    equinox /= np.linalg.norm(equinox, axis=-1, keepdims=True)
    return np.stack([equinox, np.cross(equator, equinox), equator], axis=-2)


def angle_between(first: Array, second: Array) -> Array:
    """Return the angle between vectors on the last axis."""
    sin = np.linalg.norm(np.cross(first, second), axis=-1)
    return np.arctan2(sin, np.sum(first * second, axis=-1))
