"""The Earth and the Sun from one pass of the built-in ephemeris.

Each public function runs all of it and returns one body, so two calls would make
scattered dates slower than they are in astropy's own frames.
"""

import astropy.units as u
import numpy as np
from astropy.coordinates import solar_system_ephemeris
from astropy.coordinates.builtin_frames import utils
from astropy.time import Time

from .._numerics.constants import SECONDS_PER_DAY, Array


def in_one_pass(tdb: Time) -> Array | None:
    """Return the Earth's position and velocity and the Sun's position, in m and s.

    None means that the public functions have to serve.
    """
    both = getattr(utils, "prepare_earth_position_vel", None)
    if both is None or solar_system_ephemeris.get() != "builtin":
        return None
    earth, from_sun = both(tdb)
    vectors = earth["p"], earth["v"] / SECONDS_PER_DAY, earth["p"] - from_sun
    return np.concatenate(vectors, axis=-1) * u.au.to(u.m)
