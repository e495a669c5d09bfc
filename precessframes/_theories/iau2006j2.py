"""IAU 2006 with a parabola for the Earth's J2 (Liu & Huang 2025, A&A 703, L21).

The figures are those of the program PyMsOfa 2.0.1, and were not checked against the
paper. It credits the Fukushima-Williams angles to Liu et al. (2026, in preparation).
The authors' own nutation is not yet published, so that of IAU 2006 serves.
"""

from dataclasses import replace

from .._models.model import Model
from .._models.precession import FukushimaWilliamsPrecession
from .._models.tie import tie_in_angles
from .._models.upgrades import NEW_PUBLICATIONS
from . import p03

_LETTER = "Liu & Huang 2025, A&A 703, L21"

# fmt: off
_PRECESSION = FukushimaWilliamsPrecession(
    gamma_bar=(-0.052928, 10.556239, 0.493244, -0.0003096, -3.3116e-6, 1.3e-9),
    phi_bar=(84381.412819, -46.81098, 0.0511146, 0.0005299, -3.175e-7, 1.85e-8),
    psi_bar=(-0.041775, 5038.482019, 1.565603, 0.0185079, -2.27596e-5, -1.64e-8),
    epsilon_A=(84381.406, -46.836734, -0.0001936, 0.00200004, -6.02e-7, 1.1e-8),
    other_angles={
        "psi_A": (0, 5038.482041, -1.07182, 0.01754827, 0.000126577, -1.03e-7),
        "omega_A": (84381.406, -0.025754, 0.0512625, -0.0077249, -2.45e-7, 2.6e-7),
        "chi_A": (0, 10.55624, -2.3813876, -0.001214, 0.000159277, -8.7e-8),
        "p_A": (0, 5028.7969, 1.1125525, 0.0187702, -1.9662e-5, -1.7e-8),
    },
)

_SIDEREAL_TIME = replace(
    p03.SIDEREAL_TIME,
    # Minus the polynomial part of the equation of the origins.
    gmst_minus_era=(
        0.014480087562, 4612.15718691094, 1.398133521968, 0.017148360741,
        -2.4257285e-5, -2.0693e-8,
    ),
    cio_polynomial=(
        9.3962122e-5, 0.003808594553, -0.000122257848, -0.072574385272,
        2.7601595e-5, 1.4304457e-5,
    ),
)
# fmt: on

IAU2006J2 = Model(
    "IAU2006J2",
    _PRECESSION,
    p03.NUTATION,
    frame_tie=tie_in_angles(_PRECESSION),
    # Our own choice of years.
    date_range=(1900, 2100),
    publication=f"{_LETTER}; angles: Liu et al., in preparation, as in PyMsOfa 2.0.1",
    sidereal_time=_SIDEREAL_TIME,
)
NEW_PUBLICATIONS[f"{_LETTER}; figures as in PyMsOfa 2.0.1"] = IAU2006J2.publication
