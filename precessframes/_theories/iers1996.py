"""Herring's theory, as printed in the IERS Conventions (1996) and as coded for them."""

from .._models.model import Model
from .._models.nutation import NutationSeries
from .._models.precession import CorrectedPrecession
from .._models.sidereal import SiderealTime1982
from .._models.tie import tie_in_angles
from .._numerics.series import Series
from .._numerics.tables import ShippedTable
from . import iau1976

_PLANETARY = ShippedTable("nutation_iers1996_planetary", "herring1996_planetary")


def _herring(
    name: str, lunisolar: ShippedTable, rates: tuple[float, float], publication: str
) -> Model:
    # The constants are those of KSV_1996_3. They put the pole on the ICRF.
    dpsi, deps = (-0.0431, rates[0]), (-0.0051, rates[1])
    epsilon = iau1976.PRECESSION.epsilon_A
    precession = CorrectedPrecession(iau1976.PRECESSION, epsilon, dpsi, deps)
    return Model(
        name,
        precession,
        NutationSeries(name, Series((lunisolar, _PLANETARY))),
        frame_tie=tie_in_angles(precession),
        publication=publication,
        sidereal_time=SiderealTime1982(epsilon=epsilon, dpsi=dpsi),
    )


IERS1996 = _herring(
    "IERS1996",
    ShippedTable("nutation_iers1996_lunisolar", "iers1996_printed"),
    rates=(-0.299, -0.024),
    publication="IERS Conventions 1996, chapter 5, Tables 5.2 and 5.3",
)

KSV1996 = _herring(
    "KSV1996",
    ShippedTable("nutation_ksv1996_lunisolar", "herring1996"),
    rates=(-0.2957, -0.0227),
    publication="Herring 1996, the IERS routine KSV_1996_3",
)
