"""The geodesic nutation of Fukushima (1991)."""

import astropy.units as u

from .._dates.copies import mask_of
from .._dates.parsing import TimeLike, read_time
from .._dates.scales import centuries
from .._docstrings import with_shared_text
from .._input.quantities import as_angle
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


@with_shared_text
def geodesic_nutation(time: TimeLike) -> tuple[u.Quantity, u.Quantity]:
    """Return the geodesic nutation, a relativistic term of 0.15 mas.

    Parameters
    ----------
    {time}

    Returns
    -------
    dpsi : `~astropy.units.Quantity`
        The correction to add to Δψ, in arcseconds.
    dX : `~astropy.units.Quantity`
        The same as a correction to the pole's X, in arcseconds.

    References
    ----------
    McCarthy (1996), IERS Conventions (1996), chapter 5.

    Examples
    --------
    >>> import precessframes as pf
    >>> dpsi, dX = pf.geodesic_nutation("2024-04-01")
    >>> print(f"{dpsi:.6f}")
    -0.000153 arcsec
    """
    time = read_time(time, "time")
    dpsi, dx = _GEODESIC_1996(centuries(time))
    return as_angle(dpsi, mask_of(time)), as_angle(dx, mask_of(time))
