"""The SF2001 nutation, on the IAU 1976 precession and on Fukushima's own."""

from .._models.model import Model
from .._models.nutation import NutationSeries
from .._models.precession import CorrectedPrecession, FukushimaWilliamsPrecession
from .._models.tie import tie_in_angles
from .._numerics.series import Series
from .._numerics.tables import InlineTable, ShippedTable
from . import iau1976

_PAPER = "Shirai & Fukushima 2001, AJ 121, 3270"
_GEODESIC_TERMS = InlineTable(
    "sf2001", ("lp",), ((1, 0, -153.1, 0, 0, 0), (2, 0, -1.9, 0, 0, 0))
)
_NUTATION = NutationSeries(
    "SF2001", Series((ShippedTable("nutation_sf2001", "sf2001"), _GEODESIC_TERMS))
)
_CORRECTED_1976 = CorrectedPrecession(
    iau1976.PRECESSION,
    epsilon=(84381.412, -46.80927, -0.000152, 0.0019989, -5.1e-7, -2.5e-8),
    dpsi=(-0.042888, -0.29856),
    deps=(-0.005171, -0.02408),
)


SF2001 = Model(
    "SF2001",
    _CORRECTED_1976,
    _NUTATION,
    frame_tie=tie_in_angles(_CORRECTED_1976),
    publication=_PAPER,
)

_FUKUSHIMA = FukushimaWilliamsPrecession(
    gamma_bar=(0, 10.5525, 0.4932, -0.0003),
    phi_bar=(84381.4479, -46.8140, 0.0511, 0.0005),
    psi_bar=(-0.0431, 5038.4739, 1.5584, -0.0002),
    epsilon_A=(84381.4428, -46.8388, -0.0002, 0.0020),
)

FUKUSHIMA_SF2001 = Model(
    "FukushimaSF2001",
    _FUKUSHIMA,
    _NUTATION,
    frame_tie=tie_in_angles(_FUKUSHIMA),
    publication=f"Fukushima's precession formula, eqs. 1-3, 7-9; nutation: {_PAPER}",
)
