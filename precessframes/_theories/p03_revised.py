"""The two revisions of P03's equator in Capitaine et al. (2005), on its ecliptic."""

from dataclasses import replace

from .._models.model import Model
from .._models.precession import PrimaryAnglePrecession
from .._numerics.polynomials import Coefficients
from . import p03, p04

_P03 = p03.PRECESSION._polynomials()


def _revision(
    name: str, equation: int, psi: Coefficients, omega: Coefficients
) -> Model:
    return replace(
        p03.P03,
        name=name,
        precession=PrimaryAnglePrecession(
            psi_A=psi,
            omega_A=omega,
            P_A=_P03["P_A"],
            Q_A=_P03["Q_A"],
            other_angles={key: _P03[key] for key in ("pi_A", "Pi_A")},
        ),
        publication=f"{p03.PAPER}, eq. {equation}",
        sidereal_time=p04.sidereal_time(
            dr0=psi[1] - _P03["psi_A"][1], du0=omega[1] - _P03["omega_A"][1]
        ),
    )


P03_REV1 = _revision(
    "P03rev1",
    equation=5,
    psi=(0, 5038.481270, -1.0789969, -0.00114038, 0.000132851, -9.51e-8),
    omega=(84381.406, -0.024725, 0.0512621, -0.00772501, -4.67e-7, 3.337e-7),
)

P03_REV2 = _revision(
    "P03rev2",
    equation=11,
    psi=(0, 5038.482090, -1.0789921, -0.00114040, 0.000132851, -9.51e-8),
    omega=(84381.406, -0.025675, 0.0512622, -0.00772501, -4.67e-7, 3.337e-7),
)
