"""IAU 2000: the IAU 1976 precession with corrected rates, and the MHB nutation."""

from dataclasses import replace

from .._models.model import Model
from .._models.nutation import NutationSeries
from .._models.precession import FourRotationPrecession
from .._models.sidereal import SiderealTime2000
from .._models.tie import IAU2000_BIAS
from .._numerics.polynomials import add
from .._numerics.series import Series
from .._numerics.tables import ShippedTable
from . import iau1976

_LIESKE = iau1976.PRECESSION._polynomials()
_PRECESSION = FourRotationPrecession(
    psi_A=add(_LIESKE["psi_A"], (0, -0.29965)),
    omega_A=add(_LIESKE["omega_A"], (0, -0.02524)),
    chi_A=_LIESKE["chi_A"],
    epsilon_A=add(_LIESKE["epsilon_A"], (0, -0.02524)),
    other_angles={name: _LIESKE[name] for name in ("pi_A", "Pi_A", "P_A", "Q_A")},
)

NUTATION_2000A = NutationSeries(
    "IAU2000A",
    Series(
        (
            ShippedTable("nutation_iau2000a_lunisolar", "iers2003"),
            ShippedTable("nutation_iau2000a_planetary", "mhb2000_planetary"),
        )
    ),
)

IAU2000A = Model(
    "IAU2000A",
    _PRECESSION,
    NUTATION_2000A,
    frame_tie=IAU2000_BIAS,
    publication="Mathews, Herring & Buffett 2002, JGR 107, B4; IERS Conventions 2003",
    sidereal_time=SiderealTime2000(
        gmst_minus_era=(0.014506, 4612.15739966, 1.39667721, -0.00009344, 0.00001882),
        epsilon=_PRECESSION.epsilon_A,
        cio_polynomial=(
            94e-6,
            3808.35e-6,
            -119.94e-6,
            -72574.09e-6,
            27.70e-6,
            15.61e-6,
        ),
        cio_series=Series((ShippedTable("cio_locator_iau2000", "iers2003"),)),
    ),
)

IAU2000B = replace(
    IAU2000A,
    name="IAU2000B",
    nutation_series=NutationSeries(
        "IAU2000B",
        Series((ShippedTable("nutation_iau2000a_lunisolar", "iau2000b", leading=77),)),
        # These stand in for the planetary terms.
        _offsets=(-0.000135, 0.000388),
    ),
    publication="IERS Conventions 2003: IAU 2000A abridged to 77 terms",
)
