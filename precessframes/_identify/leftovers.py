"""What an answer leaves, in physical terms, and whether the velocities bear it out."""

from dataclasses import replace
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import CartesianDifferential, CartesianRepresentation

from .._frames.angles import angles_of
from .._frames.base import rotates_with_the_earth
from .._numerics.constants import Array
from .answers import Answer
from .conventions import Candidate, needs_site
from .mistake_search import SPIN
from .problem import Problem

# A term is named if it takes away so much of the residual.
_MOST = 0.8
# Radians a second. Many programs leave out the rate of precession, or of the day.
_SLOW_RATES = 3e-11


def as_quantity(problem: Problem, chord: Any) -> u.Quantity:
    if problem.has_lengths:
        return (chord * u.km).to(u.m)
    return (2 * np.arcsin(np.minimum(chord / 2, 1)) * u.rad).to(u.mas)


def best_unit(size: u.Quantity) -> u.UnitBase:
    kinds = (
        [u.km, u.m, u.mm],
        [u.deg, u.arcsec, u.mas, u.uas],
        [u.s, u.ms],
        [u.m / u.s, u.mm / u.s],
    )
    units = next(x for x in kinds if size.unit.is_equivalent(x[0]))
    return next((unit for unit in units if size >= 1 * unit), units[-1])


def in_words(size: u.Quantity) -> str:
    value = size.to_value(unit := best_unit(size))
    name = str(unit).replace(" / ", "/")
    return f"{value:.2g} {name}" if value < 99.5 else f"{value:,.0f} {name}"


def physical_terms(problem: Problem, answer: Answer) -> str:
    """Return the one effect that most of the residual is, if there is any."""
    candidate, vectors = answer.candidate, answer.vectors
    left = problem.goal(candidate)[0] - vectors
    terms = []
    for describe, field in _effects(problem, candidate, vectors).items():
        size = np.sum(field * left) / max(np.sum(field**2), 1e-300)
        terms.append((np.linalg.norm(left - size * field), describe, size))
    remainder, describe, size = min(terms, key=lambda term: term[0])
    if remainder < (1 - _MOST) * np.linalg.norm(left):
        return describe(size)
    about_the_pole = terms[0][1](terms[0][2])
    across = in_words(as_quantity(problem, terms[0][0] / np.sqrt(len(left))))
    return f"partly {about_the_pole}, and {across} across that"


def _effects(
    problem: Problem, candidate: Candidate, vectors: Array
) -> dict[Any, Array]:
    """Return how to say each effect, with the change that one unit of it makes."""
    pole, up = np.array([0.0, 0, 1]), np.array([0.0, 0, 1])
    is_horizontal = angles_of(candidate.target.cls).names[0] == "az"
    if is_horizontal and problem.location is not None:
        latitude = problem.location.lat.radian
        pole = np.stack([np.cos(latitude), 0 * latitude, np.sin(latitude)], axis=-1)
    rotates = any(
        rotates_with_the_earth(x.cls) for x in (problem.source, candidate.target)
    )

    def spin(angle: float) -> str:
        size = in_words(abs(angle) * u.rad)
        if not rotates:
            return f"a rotation of {size} about the pole"
        clock = in_words(abs(angle) / SPIN * u.s)
        return (
            f"{clock} of UT1 or clock, or {size} of longitude, which is a rotation "
            "about the pole"
        )

    effects: dict[Any, Array] = {spin: np.cross(pole, vectors)}
    if is_horizontal and not problem.has_lengths:
        rise = up - vectors[:, 2:] * vectors
        rise /= np.linalg.norm(rise, axis=-1, keepdims=True).clip(1e-30)
        effects[
            lambda x: (
                f"a shift of {in_words(abs(x) * u.rad)} {'up' if x > 0 else 'down'} in "
                "altitude"
            )
        ] = rise
    if problem.has_lengths:
        effects[lambda x: f"a scale of {1 + x:.9g}"] = vectors
    return effects


def leftover_rotation(answer: Answer, goal: Array) -> tuple[float, Array, float]:
    """Return the angle and the axis that best turn an answer's points to the result's.

    The third value is the largest residual after that.
    """
    first, second = (
        x / np.linalg.norm(x, axis=1, keepdims=True).clip(1e-30)
        for x in (answer.vectors, goal)
    )
    left, _, right = np.linalg.svd(second.T @ first)
    matrix = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    axis = (matrix - matrix.T)[[2, 0, 1], [1, 2, 0]] / 2
    angle = float(np.arctan2(np.linalg.norm(axis), (np.trace(matrix) - 1) / 2))
    residual = np.linalg.norm(answer.vectors @ matrix.T - goal, axis=1).max()
    return angle, axis / (np.linalg.norm(axis) or 1), float(residual)


class Velocities(NamedTuple):
    # The most by which the other program's differ from the answer's.
    residual: u.Quantity
    fit: bool
    lack_spin: bool


def judge_velocities(problem: Problem, answer: Answer) -> Velocities | None:
    """Return None unless both sides have them."""
    rates, candidate = problem.got.rates, answer.candidate
    if rates is None or problem.velocities is None or needs_site(candidate.target):
        return None
    size = (candidate.chosen("reading") or problem.usual_reading(candidate.target)).size
    got, own = size * rates.values.T, problem.velocities
    state = problem.data.to_cartesian().with_differentials(
        CartesianDifferential(own.T * u.km / u.s)
    )
    result = replace(problem, data=state).converted(candidate).coord
    right = result.data.represent_as(
        CartesianRepresentation, CartesianDifferential
    ).differentials["s"]
    radii, speeds = (np.linalg.norm(x, axis=-1) for x in (answer.vectors, own))
    slack = np.maximum(answer.residuals, answer.tolerances)
    tolerances = (
        size * np.linalg.norm(rates.steps, axis=0)
        + slack * (speeds / radii + SPIN)
        + _SLOW_RATES * radii
    )
    residuals = np.linalg.norm(got - right.d_xyz.to_value(u.km / u.s).T, axis=-1)
    fit, lack_spin = bool(np.all(residuals <= tolerances)), False
    if not fit and problem.source.is_of_earth and candidate.target.is_of_earth:
        # With no spin, a velocity is turned as a position is.
        moved = replace(
            problem,
            data=problem.data.to_cartesian() + CartesianRepresentation(own.T * u.km),
        )
        turned = moved.vectors(candidate) - answer.vectors
        lack_spin = bool(np.all(np.linalg.norm(got - turned, axis=-1) <= tolerances))
    return Velocities(residuals.max() * u.km / u.s, fit, lack_spin)
