"""The two blind trials of identify, each on the case of a seed."""

import astropy.units as u
import erfa
import numpy as np

import precessframes as pf

from helpers import SITE
from hidden_causes import case


def identified(hidden, rotation=(0, 0, 0)):
    return pf.identify(hidden.source, hidden.got(rotation), hidden.dates, SITE)


def finds_the_cause(seed):
    """Return whether the true cause is in the first answer, and that fits."""
    hidden = case(seed)
    best = identified(hidden).best
    names = [] if best is None else [best.description, *best.alike]
    return any(map(hidden.is_described_by, names))


def finds_nothing_after_a_rotation(seed):
    hidden = case(seed)
    tolerance = identified(hidden)[0].tolerance
    if tolerance.unit.is_equivalent(u.km):
        tolerance *= u.rad / (np.linalg.norm(hidden.vectors, axis=1).max() * u.km)
    axis = erfa.pn(np.random.default_rng([seed, 1]).normal(size=3))[1]
    return identified(hidden, 100 * tolerance.to_value(u.rad) * axis).best is None
