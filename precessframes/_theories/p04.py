"""The parameterised P04 solution: Capitaine et al. (2005), section 3.4.

The paper's bracketed terms remove P03's own J2 rate, rounded to a microarcsecond.
Here the change of rate multiplies the partials instead, which is the same without
the rounding, and gives exactly P03 at the defaults.
"""

import math
import re
from dataclasses import replace

import astropy.units as u

from .._input.quantities import CENTURY, to_number
from .._models.model import Model
from .._models.precession import FourRotationPrecession
from .._models.sidereal import SiderealTime2006
from .._models.tie import IAU2000_BIAS, FrameTie
from .._numerics.constants import ARCSEC
from .._numerics.polynomials import add
from . import p03

_DEFAULTS = dict.fromkeys(("dr0", "du0", "dxi0", "deta0", "dalpha0"), 0.0)
_DEFAULTS["j2_rate"] = p03.J2_RATE
# The rate of the pole's X, in radians per century (Table 5).
_X_RATE = 2004.191898 * ARCSEC


def p04(
    dr0: float | u.Quantity = 0.0,
    du0: float | u.Quantity = 0.0,
    j2_rate: float | u.Quantity = p03.J2_RATE,
    *,
    dxi0: float | u.Quantity = 0.0,
    deta0: float | u.Quantity = 0.0,
    dalpha0: float | u.Quantity = 0.0,
    name: str | None = None,
) -> Model:
    """Return P03 with other precession rates, J2 rate or frame bias.

    This is P04 of Capitaine, Wallace & Chapront (2005), eqs. 22-25 and 29-30. It
    is linear in the corrections, which the paper expects to be about 1 mas.

    Parameters
    ----------
    dr0, du0 : float or `~astropy.units.Quantity`
        Corrections to the precession rates in longitude and obliquity. Bare
        numbers are arcseconds per century.
    j2_rate : float or `~astropy.units.Quantity`
        The relative rate of J2, which also scales the nutation. A bare number is
        per century. The default is P03's.
    dxi0, deta0, dalpha0 : float or `~astropy.units.Quantity`
        Corrections to the IAU 2000 frame bias. Bare numbers are arcseconds.
    name : str, optional
        A name for `register_model`. The default spells out the parameters, so
        frames and files can use the model without registering it.

    Returns
    -------
    `Model`
        A model with a nutation and a sidereal time.

    References
    ----------
    Capitaine, Wallace & Chapront (2005), A&A 432, 355.

    Examples
    --------
    >>> import precessframes as pf
    >>> pf.p04(dr0=0.000583).name
    'P04(dr0=0.000583)'
    """
    values = {
        "dr0": to_number(dr0, u.arcsec / CENTURY, "dr0"),
        "du0": to_number(du0, u.arcsec / CENTURY, "du0"),
        "j2_rate": to_number(j2_rate, CENTURY**-1, "j2_rate"),
        "dxi0": to_number(dxi0, u.arcsec, "dxi0"),
        "deta0": to_number(deta0, u.arcsec, "deta0"),
        "dalpha0": to_number(dalpha0, u.arcsec, "dalpha0"),
    }
    changed = [f"{key}={x!r}" for key, x in values.items() if x != _DEFAULTS[key]]
    return _build(f"P04({','.join(changed)})" if name is None else name, **values)


def from_name(name: str) -> Model | None:
    """Rebuild the model whose default name this is; None for any other name."""
    match = re.fullmatch(r"p04\(([^()]*)\)", "".join(name.lower().split()))
    if match is None:
        return None
    try:
        pairs = [item.split("=") for item in match[1].split(",") if item]
        return p04(name=None, **{key: float(value) for key, value in pairs})
    except (TypeError, ValueError):
        raise ValueError(
            f"cannot read the model {name!r}; write it as 'P04(dr0=0.001,du0=0)', "
            f"with any of {', '.join(_DEFAULTS)}"
        ) from None


def _build(
    name: str,
    dr0: float,
    du0: float,
    j2_rate: float,
    dxi0: float,
    deta0: float,
    dalpha0: float,
) -> Model:
    base, bias, dj2 = p03.PRECESSION, IAU2000_BIAS, j2_rate - p03.J2_RATE
    if dxi0 or deta0 or dalpha0:
        offsets = bias.xi0 + dxi0, bias.eta0 + deta0, bias.dalpha0 + dalpha0
        bias = FrameTie(f"{bias}, corrected", *offsets)
    return Model(
        name,
        FourRotationPrecession(
            psi_A=add(base.psi_A, (0, dr0, 2520.4 * dj2 - 0.0053 * du0, -0.9 * dj2)),
            omega_A=add(base.omega_A, (0, du0)),
            chi_A=add(base.chi_A, (0, 0, -0.0006 * dr0, -1.4 * dj2)),
            epsilon_A=add(base.epsilon_A, (0, du0)),
            other_angles={
                key: base._polynomials()[key] for key in ("P_A", "Q_A", "pi_A", "Pi_A")
            },
        ),
        replace(p03.NUTATION, _scale_rate=j2_rate),
        frame_tie=bias,
        publication=f"{p03.PAPER}, eqs. 22-25",
        sidereal_time=sidereal_time(dr0, du0, dj2, deta0, dalpha0),
    )


def sidereal_time(
    dr0: float, du0: float, dj2: float = 0.0, deta0: float = 0.0, dalpha0: float = 0.0
) -> SiderealTime2006:
    """Return eq. 24, and a CIO that stays non-rotating under the changed pole."""
    base = p03.SIDEREAL_TIME
    rate = dr0 * math.cos(p03.PRECESSION.epsilon_A[0] * ARCSEC)
    # −dα0 is not in eq. 24: it keeps GMST on the equinox when the bias moves that.
    gmst = (-dalpha0, rate, 2312.4 * dj2 - 0.0098 * du0, 0.6 * dj2)
    # s + XY/2 is the integral of Y dX; eq. 25 gives the change of Y.
    cio = (0, _X_RATE * deta0, _X_RATE * (du0 + _X_RATE * dalpha0) / 2)
    return replace(
        base,
        gmst_minus_era=add(base.gmst_minus_era, gmst),
        cio_polynomial=add(base.cio_polynomial, cio),
    )
