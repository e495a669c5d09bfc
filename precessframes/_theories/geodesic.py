"""The geodesic nutation of Fukushima (1991)."""

import astropy.units as u

from .._input.dates import TimeLike, parse_time
from .._input.quantities import as_angle
from .._input.time_scales import centuries, mask_of
from .._numerics.series import Series
from .._numerics.tables import InlineTable

# Δψ and ΔX as the IERS Conventions (1996) print them.
_GEODESIC_1996 = Series(
    (
        InlineTable(
            "iers1996_printed",
            ("lp",),
            ((1, 0, -153, 0, -60.9, 0), (2, 0, -2, 0, -0.8, 0)),
        ),
    )
)


def geodesic_nutation(time: TimeLike) -> tuple[u.Quantity, u.Quantity]:
    """Return the geodesic nutation of the IERS Conventions (1996), chapter 5.

    Parameters
    ----------
    time : `~astropy.time.Time`, datetime or str

    Returns
    -------
    dpsi, dX : `~astropy.units.Quantity`
        The correction to add to Δψ, and the same as a correction to the pole's X.
    """
    time = parse_time(time, "time")
    dpsi, dx = _GEODESIC_1996(centuries(time))
    return as_angle(dpsi, mask_of(time)), as_angle(dx, mask_of(time))
