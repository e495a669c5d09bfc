"""Kinoshita's (1975) equations of motion, solved for constants of the user's choice.

His eqs. 6 and 7 say that the equator's pole moves towards the equinox of date at
the speed R(ε). That vector equation is solved by Picard iteration on a Chebyshev
series, and the result is expressed from J2000 like any other model.
"""

from collections.abc import Callable, Sequence

import astropy.units as u
import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from .._dates.parsing import TimeLike, read_time
from .._dates.scales import centuries
from .._input.quantities import CENTURY, to_number
from .._models import angles as derived_angles
from .._models.model import Model
from .._models.precession import (
    FourRotationPrecession,
    checked_polynomial,
    ecliptic_pole,
)
from .._numerics.constants import ARCSEC, TROPICAL_CENTURY, Array
from .._numerics.polynomials import angle, interpolate
from .._numerics.rotations import angle_between, axes_from_poles
from .._numerics.smooth import SPAN

_SOLUTION_DEGREE = 20
_POLYNOMIAL_TERMS = 11
_MOST_ITERATIONS = 60


def dynamical_model(
    name: str,
    *,
    P0: float | u.Quantity,
    P1: float | u.Quantity = 0.0,
    Q0: float | u.Quantity = 0.0,
    V0: float | u.Quantity = 0.0,
    geodesic_precession: float | u.Quantity = 0.0,
    obliquity: float | u.Quantity = 84451.68,
    ecliptic_p: Sequence[float] = (0.0, 5.341, 0.1935, -0.00019),
    ecliptic_q: Sequence[float] = (0.0, -46.837, 0.0563, 0.00035),
    epoch: TimeLike = "B1850",
) -> Model:
    """Solve Kinoshita's (1975) equations of motion for the mean equator.

    The pole moves at the speed R(ε) − ``geodesic_precession`` sin ε, where
    R(ε) = (P0 + P1 t) sin ε cos ε + Q0 cos 2ε + V0 (6 cos² ε − 1) sin ε.
    As in the paper, bare numbers are in arcseconds and **tropical** centuries,
    and t runs from ``epoch``. The default obliquity and ecliptic are Newcomb's.

    Parameters
    ----------
    name : str
        The name to register the model by.
    P0, P1, Q0, V0 : float or `~astropy.units.Quantity`
        The constants of R(ε).
    geodesic_precession : float or `~astropy.units.Quantity`
        Its rate along the ecliptic of date; Kinoshita takes 1.915.
    obliquity : float or `~astropy.units.Quantity`
        The mean obliquity at ``epoch``.
    ecliptic_p, ecliptic_q : sequence of float
        The sin k sin φ and sin k cos φ of the ecliptic of date on that of ``epoch``,
        in rising powers of t. Both start with 0.
    epoch : `~astropy.time.Time`, datetime or str
        The fundamental epoch.

    Returns
    -------
    `Model`
        A precession for the years 1000 to 3000, with no frame tie or nutation.

    References
    ----------
    Kinoshita (1975), SAO Special Report 364.

    Examples
    --------
    >>> import precessframes as pf
    >>> newcomb = pf.dynamical_model("NewcombSolved", P0=5490.66, P1=-0.00364)
    >>> print(f"{newcomb.angles('B1950', start='B1850')['psi_A']:.4f}")
    5035.7654 arcsec
    """
    century = TROPICAL_CENTURY * CENTURY
    rate = u.arcsec / u.Unit(century)
    p0, q0, v0, geodesic = (
        to_number(value, rate, label) * ARCSEC
        for label, value in (
            ("P0", P0),
            ("Q0", Q0),
            ("V0", V0),
            ("geodesic_precession", geodesic_precession),
        )
    )
    p1 = to_number(P1, rate / u.Unit(century), "P1") * ARCSEC
    epsilon0 = to_number(obliquity, u.arcsec, "obliquity") * ARCSEC
    if not np.radians(1) < epsilon0 < np.radians(89):
        raise ValueError(
            f"obliquity is {np.degrees(epsilon0):.4f} deg, not between 1 and 89; "
            "a bare number is in arcseconds"
        )
    p = checked_polynomial(ecliptic_p, "ecliptic_p")
    q = checked_polynomial(ecliptic_q, "ecliptic_q")
    if p[0] or q[0]:
        raise ValueError("ecliptic_p and ecliptic_q must start with the constant 0")
    origin = centuries(read_time(epoch, "epoch"))
    if origin.shape or abs(origin) > SPAN:
        raise ValueError("epoch must be a single date in the years 1000 to 3000")

    def ecliptic(t: Array) -> Array:
        elapsed = (t - origin) / TROPICAL_CENTURY
        return ecliptic_pole(angle(p, elapsed), angle(q, elapsed), epsilon0)

    def velocity(t: Array, equator: Array) -> Array:
        epsilon = angle_between(equator, ecliptic(t))
        sin, cos = np.sin(epsilon), np.cos(epsilon)
        main = (p0 + p1 * (t - origin) / TROPICAL_CENTURY) * cos
        spin = main + q0 * np.cos(2 * epsilon) / sin + v0 * (6 * cos**2 - 1) - geodesic
        return spin[:, None] * np.cross(equator, ecliptic(t)) / TROPICAL_CENTURY

    return Model(
        name,
        _as_polynomials(_integrate(velocity, float(origin)), ecliptic),
        publication="the equations of Kinoshita 1975, SAO Special Report 364",
    )


def _integrate(
    velocity: Callable[[Array, Array], Array], origin: float
) -> Callable[[Array], Array]:
    """Return the path over ±`SPAN` of a pole that is on the z axis at ``origin``."""
    chebyshev = np.polynomial.chebyshev
    x = chebpts1(_SOLUTION_DEGREE + 1)
    series = np.array([[0.0, 0.0, 1.0]])

    def path(t: Array) -> Array:
        return np.moveaxis(chebyshev.chebval(t / SPAN, series), 0, -1)

    for _ in range(_MOST_ITERATIONS):
        before = path(SPAN * x)
        fit = chebyshev.chebfit(x, SPAN * velocity(SPAN * x, before), _SOLUTION_DEGREE)
        series = chebyshev.chebint(fit, lbnd=origin / SPAN)
        series[0, 2] += 1
        if np.abs(path(SPAN * x) - before).max() < 1e-15:
            return path
    raise ValueError(
        "the equations of motion do not converge; are the constants in arcseconds "
        "per tropical century?"
    )


def _as_polynomials(
    equator: Callable[[Array], Array], ecliptic: Callable[[Array], Array]
) -> FourRotationPrecession:
    def mean(t: Array) -> Array:
        return axes_from_poles(equator(t), ecliptic(t))

    def obliquity(t: Array) -> Array:
        return angle_between(equator(t), ecliptic(t))

    nodes = SPAN * chebpts1(_POLYNOMIAL_TERMS)
    angles = derived_angles.derive(mean, obliquity, 0.0, nodes)
    to_centuries = SPAN ** np.arange(_POLYNOMIAL_TERMS)
    return FourRotationPrecession(
        **{
            key: tuple(interpolate(angles[key]) / to_centuries / ARCSEC)
            for key in ("psi_A", "omega_A", "chi_A", "epsilon_A")
        }
    )
