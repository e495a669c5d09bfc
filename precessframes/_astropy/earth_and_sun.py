"""The Earth and the Sun from one pass of the built-in ephemeris.

Each public function runs all of it and returns one body, so two calls would make
scattered dates slower than they are in astropy's own frames.
"""

from collections.abc import Callable
from functools import cache

import astropy.units as u
import numpy as np
from astropy.coordinates import get_body_barycentric_posvel, solar_system_ephemeris
from astropy.time import Time

from .._numerics.constants import SECONDS_PER_DAY, Array

_METRES_PER_AU = u.au.to(u.m)


def in_one_pass(tdb: Time) -> Array | None:
    """Return the Earth's position and velocity and the Sun's position, in m and s.

    None means that the public functions have to serve.
    """
    if solar_system_ephemeris.get() != "builtin":
        return None
    shortcut = _checked_shortcut()
    return None if shortcut is None else shortcut(tdb)


def _shortcut(tdb: Time) -> Array:
    from astropy.coordinates.builtin_frames.utils import prepare_earth_position_vel

    earth, from_sun = prepare_earth_position_vel(tdb)
    vectors = earth["p"], earth["v"] / SECONDS_PER_DAY, earth["p"] - from_sun
    return np.concatenate(vectors, axis=-1) * _METRES_PER_AU


@cache
def _checked_shortcut() -> Callable[[Time], Array] | None:
    """Return the shortcut, if it gives what the public functions do."""
    tdb = Time("J2001", scale="tdb")
    position, velocity = get_body_barycentric_posvel("earth", tdb)
    sun, _ = get_body_barycentric_posvel("sun", tdb)
    expected = np.concatenate(
        [vector.xyz.si.value for vector in (position, velocity, sun)]
    )
    try:
        agrees = np.allclose(_shortcut(tdb), expected, rtol=1e-12, atol=0)
    except Exception:
        return None
    return _shortcut if agrees else None
