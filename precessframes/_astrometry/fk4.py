"""Places and motions between FK4 of B1950.0 and FK5 of J2000.0, each at that epoch.

This is the method of Standish (1982) and Aoki et al. (1983), with the figures of the
Explanatory Supplement to the Astronomical Almanac (1992, section 3.591). The way back
is its exact inverse.
"""

import numpy as np

from .._numerics.constants import ARCSEC, Array
from .._numerics.vectors import Vector, combine, dot, minus, plus, scaled
from .space_motion import Stars

# The elliptic terms of aberration, in radians, and their rate in arcseconds a century.
_E_TERMS: Vector = (-1.62557e-6, -0.31919e-6, -0.13843e-6)
_E_TERMS_RATE: Vector = (1.245e-3, -1.580e-3, -0.659e-3)
_POSITION_FROM_POSITION = (
    (0.9999256782, -0.0111820611, -0.0048579477),
    (0.0111820610, 0.9999374784, -0.0000271765),
    (0.0048579479, -0.0000271474, 0.9999881997),
)
_POSITION_FROM_RATE = (
    (2.42395018e-6, -0.02710663e-6, -0.01177656e-6),
    (0.02710663e-6, 2.42397878e-6, -0.00006587e-6),
    (0.01177656e-6, -0.00006582e-6, 2.42410173e-6),
)
_RATE_FROM_POSITION = (
    (-0.000551, -0.238565, 0.435739),
    (0.238514, -0.002667, -0.008541),
    (-0.435623, 0.012254, 0.002117),
)
_RATE_FROM_RATE = (
    (0.99994704, -0.01118251, -0.00485767),
    (0.01118251, 0.99995883, -0.00002718),
    (0.00485767, -0.00002714, 1.00000956),
)
_TO_FK5 = np.block(
    [
        [np.array(_POSITION_FROM_POSITION), np.array(_POSITION_FROM_RATE)],
        [np.array(_RATE_FROM_POSITION), np.array(_RATE_FROM_RATE)],
    ]
)
# From radians a year to arcseconds a century, and from km/s to au a tropical century.
_PER_CENTURY, _AU_PER_CENTURY = 100 / ARCSEC, 21.095


def fk4_to_fk5(stars: Stars) -> Stars:
    position, rate = _state(stars)
    terms, terms_rate = _e_terms(position)
    state = _product(_TO_FK5, minus(position, terms), minus(rate, terms_rate))
    return _stars(*state, stars)


def fk5_to_fk4(stars: Stars) -> Stars:
    position, rate = _product(np.linalg.inv(_TO_FK5), *_state(stars))
    length = np.sqrt(dot(position, position))
    seen = scaled(1 / length, position)
    # Each pass gains six digits.
    for _ in range(2):
        seen = combine(1 / length, position, 1.0, _e_terms(seen)[0])
        seen = scaled(1 / np.sqrt(dot(seen, seen)), seen)
    rate = plus(rate, scaled(length, _e_terms(seen)[1]))
    return _stars(scaled(length, seen), rate, stars)


def _e_terms(direction: Vector) -> tuple[Vector, Vector]:
    """Return the parts of the terms and of their rate that are across a direction."""
    terms, rate = (
        combine(1.0, x, -dot(direction, x), direction)
        for x in (_E_TERMS, _E_TERMS_RATE)
    )
    return terms, rate


def _state(stars: Stars) -> tuple[Vector, Vector]:
    outward = _AU_PER_CENTURY * stars.radial_velocity * stars.parallax / ARCSEC
    rate = combine(_PER_CENTURY, stars.motion, outward, stars.direction)
    return stars.direction, rate


def _product(matrix: Array, position: Vector, rate: Vector) -> tuple[Vector, Vector]:
    x, y, z, vx, vy, vz = (
        dot(row[:3], position) + dot(row[3:], rate) for row in matrix.tolist()
    )
    return (x, y, z), (vx, vy, vz)


def _stars(position: Vector, rate: Vector, before: Stars) -> Stars:
    length = np.sqrt(dot(position, position))
    direction = scaled(1 / length, position)
    outward = dot(direction, rate)
    scale = 1 / (length * _PER_CENTURY)
    is_near = np.asarray(before.parallax) > 0
    arcsec = np.where(is_near, before.parallax / ARCSEC, 1.0)
    return Stars(
        direction,
        combine(scale, rate, -scale * outward, direction),
        before.parallax / length,
        np.where(is_near, outward / (_AU_PER_CENTURY * arcsec), before.radial_velocity),
    )
