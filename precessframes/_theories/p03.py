"""P03 (Capitaine, Wallace & Chapront 2003), from Tables 3-5 of their 2005 paper."""

from dataclasses import replace

from .._models.model import Model
from .._models.precession import FourRotationPrecession
from .._models.sidereal import SiderealTime2006
from .._models.tie import IAU2000_BIAS
from .._models.upgrades import NEW_PUBLICATIONS
from .._numerics.series import Series
from .._numerics.tables import ShippedTable
from .iau2000 import NUTATION_2000A

PAPER = "Capitaine, Wallace & Chapront 2005, A&A 432, 355"
_PUBLICATION = "Capitaine, Wallace & Chapront 2003, A&A 412, 567; 2005, Tables 3-5"
NEW_PUBLICATIONS[f"{PAPER}, Tables 3-5"] = _PUBLICATION
# The relative change of J2 per century.
J2_RATE = -2.7774e-6

# fmt: off
PRECESSION = FourRotationPrecession(
    psi_A=(0, 5038.481507, -1.0790069, -0.00114045, 0.000132851, -9.51e-8),
    omega_A=(84381.406, -0.025754, 0.0512623, -0.00772503, -4.67e-7, 3.337e-7),
    chi_A=(0, 10.556403, -2.3814292, -0.00121197, 0.000170663, -5.60e-8),
    epsilon_A=(84381.406, -46.836769, -0.0001831, 0.00200340, -5.76e-7, -4.34e-8),
    other_angles={
        "P_A": (0, 4.199094, 0.1939873, -0.00022466, -9.12e-7, 1.20e-8),
        "Q_A": (0, -46.811015, 0.0510283, 0.00052413, -6.46e-7, -1.72e-8),
        "pi_A": (0, 46.998973, -0.0334926, -0.00012559, 1.13e-7, -2.2e-9),
        "Pi_A": (629546.7936, -867.95758, 0.157992, -0.0005371, -0.00004797, 7.2e-8),
        "zeta_A": (2.650545, 2306.083227, 0.2988499, 0.01801828, -5.971e-6, -3.173e-7),
        "theta_A": (0, 2004.191903, -0.4294934, -0.04182264, -7.089e-6, -1.274e-7),
        "z_A": (-2.650545, 2306.077181, 1.0927348, 0.01826837, -0.000028596, -2.904e-7),
        "p_A": (0, 5028.796195, 1.1054348, 0.00007964, -0.000023857, -3.83e-8),
        # Hilton et al. (2006): the Fukushima-Williams angles without the frame bias.
        "gamma": (0, 10.556403, 0.4932044, -0.00031238, -2.788e-6, 2.60e-8),
        "phi": (84381.406, -46.811015, 0.0511269, 0.00053289, -4.40e-7, -1.76e-8),
        "psi": (0, 5038.481507, 1.5584176, -0.00018522, -0.000026452, -1.48e-8),
    },
)

SIDEREAL_TIME = SiderealTime2006(
    gmst_minus_era=(0.014506, 4612.156534, 1.3915817, -4.4e-7, -0.000029956, -3.68e-8),
    cio_polynomial=(94e-6, 3808.65e-6, -122.68e-6, -72574.11e-6, 27.98e-6, 15.62e-6),
    cio_series=Series((ShippedTable("cio_locator_iau2006", "iers2003"),)),
)
# fmt: on

# Eqs. 29-30 adjust IAU 2000A for the new obliquity and for the J2 rate.
NUTATION = replace(
    NUTATION_2000A, name="IAU2006", _longitude_scale=0.4697e-6, _scale_rate=J2_RATE
)

P03 = Model(
    "P03",
    PRECESSION,
    NUTATION,
    frame_tie=IAU2000_BIAS,
    publication=_PUBLICATION,
    sidereal_time=SIDEREAL_TIME,
)
