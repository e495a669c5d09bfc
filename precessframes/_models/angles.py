"""The classical precession angles, derived from a theory's equator and ecliptic.

They are measured from the theory's own mean frame at the starting epoch. From the
ICRS pole, which the mean pole passes at a distance, ζA and zA would swing through
180° within days of J2000: the singularity that Fukushima (2003) describes.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from .._numerics.constants import ARCSEC, TURN, Array, Number
from .._numerics.polynomials import horner, interpolate
from .._numerics.rotations import product, transpose, wrap

DateFunction: TypeAlias = Callable[[Array], Array]

# Longitudes of nodes between two planes that coincide at the starting epoch.
_NODE_ANGLES = ("zeta_A", "z_A", "Pi_A")
# Within this many centuries of it they are 0/0 in rounding, and are interpolated
# from either side. An even count of nodes keeps clear of the epoch itself.
_NEAR = 2.0
_NODES = 8
# Enough to count the whole turns of precession over 200,000 years.
_NOMINAL_RATE = 5040 * ARCSEC


def derive(
    mean: DateFunction, obliquity: DateFunction, start: float, t: Array
) -> dict[str, Array]:
    """Return the angles, in radians, for precession from ``start`` to ``t``."""
    angles = _solve(mean, obliquity, start, t)
    near = np.abs(t - start) < _NEAR
    if near.any():
        at_nodes = _solve(mean, obliquity, start, start + _NEAR * chebpts1(_NODES))
        x = np.where(near, (t - start) / _NEAR, 0)
        for name in _NODE_ANGLES:
            smooth = horner(interpolate(np.unwrap(at_nodes[name])), x)
            angles[name] = np.where(near, smooth, angles[name])
    angles["Pi_A"] = angles["Pi_A"] % TURN
    nominal = _NOMINAL_RATE * (t - start)
    for name in ("psi_A", "p_A", "psi"):
        angles[name] = nominal + wrap(angles[name] - nominal)
    return angles


def from_icrs(mean: Array, obliquity: Array, t: Array) -> dict[str, Array]:
    """Return the Fukushima-Williams angles of mean matrices, frame tie included."""
    gamma, phi, minus_psi = _euler_angles(product((1, obliquity)) @ mean, 1.0)
    nominal = _NOMINAL_RATE * t
    psi = nominal + wrap(-minus_psi - nominal)
    return {"gamma_bar": gamma, "phi_bar": phi, "psi_bar": psi}


def _solve(
    mean: DateFunction, obliquity: DateFunction, start: float, t: Array
) -> dict[str, Array]:
    epoch = np.array(start)
    to_mean, epsilon = mean(t), obliquity(t)
    from_start = transpose(mean(epoch))
    from_start_ecliptic = from_start @ product((1, -obliquity(epoch)))
    to_ecliptic = product((1, epsilon)) @ to_mean
    # As in the published polynomials, θA and πA are negative before the epoch.
    sign = np.where(t < start, -1.0, 1.0)

    first, theta, last = _euler_angles(to_mean @ from_start, sign)
    minus_psi, minus_omega, chi = _euler_angles(to_mean @ from_start_ecliptic, -1.0)
    ecliptic_motion = to_ecliptic @ from_start_ecliptic
    node, inclination, _ = _euler_angles(ecliptic_motion, sign)
    angles = {
        "zeta_A": wrap(TURN / 4 - first),
        "theta_A": theta,
        "z_A": wrap(-TURN / 4 - last),
        "psi_A": -minus_psi,
        "omega_A": -minus_omega,
        "chi_A": chi,
        "epsilon_A": epsilon,
        "p_A": -_twist(ecliptic_motion),
        "pi_A": inclination,
        "Pi_A": node,
        "P_A": ecliptic_motion[..., 2, 0],
        "Q_A": -ecliptic_motion[..., 2, 1],
    }
    gamma, phi, minus_psi = _euler_angles(to_ecliptic @ from_start, 1.0)
    return angles | {"gamma": gamma, "phi": phi, "psi": -minus_psi}


def _twist(matrix: Array) -> Array:
    """Return a + c of R3(c) R1(b) R3(a), which stays sharp as b goes to zero."""
    return np.arctan2(
        matrix[..., 0, 1] - matrix[..., 1, 0], matrix[..., 0, 0] + matrix[..., 1, 1]
    )


def _euler_angles(matrix: Array, sign: Number) -> tuple[Array, Array, Array]:
    """Solve ``matrix`` = R3(c) R1(b) R3(a) for (a, b, c), with b of the given sign."""
    x, y, z = np.moveaxis(matrix[..., 2, :], -1, 0)
    first = np.arctan2(sign * x, -sign * y)
    return first, sign * np.arctan2(np.hypot(x, y), z), wrap(_twist(matrix) - first)
