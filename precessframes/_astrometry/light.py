"""Light deflection by the Sun, and aberration, as in astropy's GCRS.

The formulas are those of Klioner (2003), AJ 125, 1580, eq. 70, and of the Explanatory
Supplement (2013), eq. 7.40. Each is written once, for values and rates alike: a
complex number x + i h x′, with h tiny, carries a rate through arithmetic exactly,
with no difference taken (Squire & Trapp 1998, SIAM Review 40, 110).
"""

from typing import NamedTuple

import numpy as np

from .._numerics.vectors import (
    Number,
    Vector,
    choose,
    combine,
    dot,
    inverse_sqrt,
    minus,
    plus,
    scaled,
    unit,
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
    position_rate: Vector | None
    from_sun_rate: Vector | None
    acceleration: Vector | None


class LineOfSight(NamedTuple):
    """A unit vector and a distance, None for infinity, with their rates or None."""

    direction: Vector
    turning: Vector | None
    distance: Number
    radial_velocity: Number


def to_apparent(sight: LineOfSight, observer: Observer) -> LineOfSight:
    """Deflect and aberrate the straight line from an observer to the source."""
    direction, scene = _Scene.of(sight, observer)
    bent = plus(direction, scene.deflection(direction))
    return _with_direction(sight, scene.aberrate(bent))


def from_apparent(sight: LineOfSight, observer: Observer) -> LineOfSight:
    """Undo `to_apparent`."""
    direction, scene = _Scene.of(sight, observer)
    straight = bent = scene.undo_aberration(direction)
    for _ in range(_MOST_ITERATIONS):
        before, straight = straight, unit(minus(bent, scene.deflection(straight)))
        change = minus(straight, before)
        if not np.count_nonzero(dot(change, change).real > _CONVERGED**2):
            break
    return _with_direction(sight, straight)


class _Scene(NamedTuple):
    """All that the light depends on but its direction, with rates folded in."""

    distance: Number
    from_sun: Vector
    away_from_sun: Vector
    potential: Number
    beta: Vector

    @classmethod
    def of(cls, sight: LineOfSight, observer: Observer) -> tuple[Vector, "_Scene"]:
        distance = sight.distance
        if distance is not None and sight.turning is not None:
            distance = distance + 1j * _STEP * sight.radial_velocity
        from_sun = _fold(observer.from_sun, observer.from_sun_rate)
        nearness = inverse_sqrt(dot(from_sun, from_sun))
        beta = scaled(1 / _LIGHT_SPEED, _fold(observer.velocity, observer.acceleration))
        potential = _SCHWARZSCHILD_RADIUS * nearness
        scene = cls(distance, from_sun, scaled(nearness, from_sun), potential, beta)
        return _fold(sight.direction, sight.turning), scene

    def deflection(self, p: Vector) -> Vector:
        e = self.away_from_sun
        if self.distance is None:
            q, p_q = p, 1.0
            p_e = q_e = dot(p, e)
        else:
            q = plus(self.from_sun, scaled(self.distance, p))
            if np.count_nonzero(is_sun := dot(q, q).real <= _SUN_ITSELF**2):
                q = choose(is_sun, p, q)
            q = unit(q)
            p_q, p_e, q_e = dot(p, q), dot(p, e), dot(q, e)
        opening = 1 + q_e
        if np.count_nonzero(is_behind := opening.real < _LEAST_OPENING):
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
            still = self._replace(potential=self.potential.real, beta=_real(self.beta))
            return plus(still.undo_aberration(_real(p)), minus(exact, _real(exact)))
        guess = p
        for _ in range(2):
            guess = unit(minus(p, minus(self.aberrate(guess), guess)))
        return guess

    def aberrate(self, p: Vector) -> Vector:
        beta = self.beta
        gamma = inverse_sqrt(1 - dot(beta, beta))
        along = dot(p, beta)
        own = 1 / gamma - self.potential * along
        boost = (1 + self.potential) + along * (gamma / (1 + gamma))
        return unit(combine(own, p, boost, beta))


def _fold(value: Vector, rate: Vector | None) -> Vector:
    return value if rate is None else plus(value, scaled(1j * _STEP, rate))


def _with_direction(sight: LineOfSight, folded: Vector) -> LineOfSight:
    if sight.turning is None:
        return sight._replace(direction=folded)
    x, y, z = folded
    turning = scaled(1 / _STEP, (x.imag, y.imag, z.imag))
    return sight._replace(direction=_real(folded), turning=turning)


def _real(vector: Vector) -> Vector:
    return vector[0].real, vector[1].real, vector[2].real
