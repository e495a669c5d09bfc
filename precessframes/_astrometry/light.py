"""Light deflection by the Sun, and aberration, as in astropy's GCRS.

The deflection is eq. 70 of Klioner (2003), AJ 125, 1580. The aberration is eq. 7.40 of
the Explanatory Supplement (2013), with the potential term of Klioner's eq. 7. Each is
written once, for values and rates alike, by the complex step: a number x + i h x′, with
h tiny, carries a rate through arithmetic exactly, with no difference taken.
"""

from typing import NamedTuple

import numpy as np

from .._numerics.constants import Number
from .._numerics.vectors import (
    Vector,
    choose,
    combine,
    dot,
    inverse_sqrt,
    minus,
    plus,
    scaled,
    unit,
    with_imaginary,
)

_AU = 149_597_870_700.0
_LIGHT_SPEED = 299_792_458.0
_SCHWARZSCHILD_RADIUS = 1.97412574336e-8 * _AU
# The next three are astropy's. A source this close to the Sun's centre is the Sun.
_SUN_ITSELF = 1e-10 * _AU
# Keeps the deflection finite behind the Sun's disc.
_LEAST_OPENING = 1e-6
_MOST_ITERATIONS = 5
# Radians. Each iteration gains a factor of 500 or more outside the Sun's disc.
_CONVERGED = 1e-14
_STEP = 2.0**-100


class Observer(NamedTuple):
    """An observer in ICRS axes. The rates are None unless velocities are wanted."""

    position: Vector
    from_sun: Vector
    # The barycentric velocity that aberrates the light.
    velocity: Vector
    position_rate: Vector | None = None
    from_sun_rate: Vector | None = None
    acceleration: Vector | None = None
    # Whether this observer's places have aberration and light deflection in them.
    is_apparent: bool = True


class LineOfSight(NamedTuple):
    """A unit vector and a distance, with their rates. What is not known is None."""

    direction: Vector
    direction_rate: Vector | None
    distance: Number | None
    radial_velocity: Number | None


def to_apparent(sight: LineOfSight, observer: Observer) -> LineOfSight:
    """Deflect and aberrate the straight line from an observer to the source."""
    path = _LightPath.of(sight, observer)
    direction = _complex_step(sight.direction, sight.direction_rate)
    deflected = plus(direction, path.deflection(direction))
    return _with_direction(sight, path.aberrate(deflected))


def from_apparent(sight: LineOfSight, observer: Observer) -> LineOfSight:
    """Undo `to_apparent`."""
    path = _LightPath.of(sight, observer)
    direction = _complex_step(sight.direction, sight.direction_rate)
    straight = deflected = path.undo_aberration(direction)
    for _ in range(_MOST_ITERATIONS):
        before = straight
        straight = unit(minus(deflected, path.deflection(before)))
        change = minus(straight, before)
        if not np.count_nonzero(dot(change, change).real > _CONVERGED**2):
            break
    return _with_direction(sight, straight)


class _LightPath(NamedTuple):
    """All that the light depends on but its direction, as complex steps.

    In the methods, p is the unit vector from the observer to the source, q that from
    the Sun to the source, and e that from the Sun to the observer.
    """

    distance: Number | None
    from_sun: Vector
    away_from_sun: Vector
    # The Sun's Schwarzschild radius over its distance.
    potential: Number
    # The observer's velocity over that of light.
    beta: Vector

    @classmethod
    def of(cls, sight: LineOfSight, observer: Observer) -> "_LightPath":
        distance = sight.distance
        if distance is not None and sight.radial_velocity is not None:
            distance = with_imaginary(distance, _STEP * sight.radial_velocity)
        from_sun = _complex_step(observer.from_sun, observer.from_sun_rate)
        inverse_distance = inverse_sqrt(dot(from_sun, from_sun))
        velocity = _complex_step(observer.velocity, observer.acceleration)
        return cls(
            distance,
            from_sun,
            away_from_sun=scaled(inverse_distance, from_sun),
            potential=_SCHWARZSCHILD_RADIUS * inverse_distance,
            beta=scaled(1 / _LIGHT_SPEED, velocity),
        )

    def deflection(self, p: Vector) -> Vector:
        e = self.away_from_sun
        p_q: Number
        if self.distance is None:
            q, p_q = p, 1.0
            p_e = q_e = dot(p, e)
        else:
            q = plus(self.from_sun, scaled(self.distance, p))
            is_sun = dot(q, q).real <= _SUN_ITSELF**2
            if np.count_nonzero(is_sun):
                q = choose(is_sun, p, q)
            q = unit(q)
            p_q, p_e, q_e = dot(p, q), dot(p, e), dot(q, e)
        opening = 1 + q_e
        is_behind = opening.real < _LEAST_OPENING
        if np.count_nonzero(is_behind):
            opening = np.where(is_behind, _LEAST_OPENING, opening)
        size = self.potential / opening
        return combine(size * p_q, e, -size * p_e, q)

    def undo_aberration(self, p: Vector) -> Vector:
        """Invert as astropy does, by two iterations, which leave up to 0.2 µas.

        That keeps positions on astropy's to the centimetre at the Sun's distance. The
        rates take the exact inverse, which is the opposite velocity's aberration.
        """
        if np.iscomplexobj(self.potential):
            exact = self._replace(beta=scaled(-1, self.beta)).aberrate(p)
            rates_only = minus(exact, _real(exact))
            real = self._replace(potential=self.potential.real, beta=_real(self.beta))
            return plus(real.undo_aberration(_real(p)), rates_only)
        guess = p
        for _ in range(2):
            guess = unit(minus(p, minus(self.aberrate(guess), guess)))
        return guess

    def aberrate(self, p: Vector) -> Vector:
        beta = self.beta
        gamma = inverse_sqrt(1 - dot(beta, beta))
        p_beta = dot(p, beta)
        of_p = 1 / gamma - self.potential * p_beta
        of_beta = (1 + self.potential) + p_beta * (gamma / (1 + gamma))
        return unit(combine(of_p, p, of_beta, beta))


def _complex_step(value: Vector, rate: Vector | None) -> Vector:
    if rate is None:
        return value
    x, y, z = map(with_imaginary, value, scaled(_STEP, rate))
    return x, y, z


def _with_direction(sight: LineOfSight, direction: Vector) -> LineOfSight:
    """Put a direction that may be a complex step in place of the old one."""
    if sight.direction_rate is None:
        return sight._replace(direction=direction)
    x, y, z = direction
    rate = scaled(1 / _STEP, (x.imag, y.imag, z.imag))
    return sight._replace(direction=_real(direction), direction_rate=rate)


def _real(vector: Vector) -> Vector:
    return vector[0].real, vector[1].real, vector[2].real
