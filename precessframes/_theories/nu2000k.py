"""NOVAS's reduced-accuracy nutation, on P03 and without the 2006 adjustment."""

from dataclasses import replace

from .._models.nutation import NutationSeries
from .._models.upgrades import NEW_PUBLICATIONS
from .._numerics.series import Series
from .._numerics.tables import ShippedTable
from . import p03

NU2000K = replace(
    p03.P03,
    name="NU2000K",
    nutation_series=NutationSeries(
        "NU2000K",
        Series(
            (
                ShippedTable("nutation_nu2000k_lunisolar", "nu2000k"),
                ShippedTable("nutation_nu2000k_planetary", "nu2000k"),
            )
        ),
    ),
    publication="Kaplan 2009, USNO Circular 181, as in NOVAS C3.1",
)
NEW_PUBLICATIONS["Kaplan et al. 2009, USNO Circular 180"] = (
    "Kaplan 2009, USNO Circular 181"
)
