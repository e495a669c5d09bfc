"""IAU 2006/2000A: P03 and the frame bias as Fukushima-Williams angles."""

from .._models.model import Model
from .._models.precession import FukushimaWilliamsPrecession
from .._models.tie import tie_in_angles
from . import p03

_PRECESSION = FukushimaWilliamsPrecession(
    gamma_bar=(-0.052928, 10.556378, 0.4932044, -0.00031238, -2.788e-6, 2.60e-8),
    phi_bar=(84381.412819, -46.811016, 0.0511268, 0.00053289, -4.40e-7, -1.76e-8),
    psi_bar=(-0.041775, 5038.481484, 1.5584175, -0.00018522, -2.6452e-5, -1.48e-8),
    epsilon_A=p03.PRECESSION.epsilon_A,
    other_angles=p03.PRECESSION._polynomials(),
)

IAU2006 = Model(
    "IAU2006",
    _PRECESSION,
    p03.NUTATION,
    frame_tie=tie_in_angles(_PRECESSION),
    aliases=("Fukushima-Williams", "FW", "IAU2006/2000A"),
    publication="Hilton et al. 2006; nutation: Mathews, Herring & Buffett 2002",
    sidereal_time=p03.SIDEREAL_TIME,
)
