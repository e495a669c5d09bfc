"""The free core nutation of Capitaine, Wallace & Chapront (2005), Table 2."""

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._dates.copies import mask_of
from .._dates.parsing import TimeLike, read_time
from .._dates.scales import centuries
from .._docstrings import with_shared_text
from .._input.quantities import as_angle
from .._numerics.constants import ARCSEC, DAYS_PER_CENTURY, TURN

_PERIOD_DAYS = 430.21
# 1 January of the year, and the cosine and sine amplitudes in mas. As in the paper's
# fits, the MHB_2000 columns serve up to 2000 and the paper's own after that.
_NODES = (
    (1979, -0.0620, -0.1346),
    (1984, 0.0447, -0.1679),
    (1986, 0.2406, -0.2759),
    (1988, 0.1183, -0.2163),
    (1990, 0.0479, -0.1965),
    (1992, -0.0796, -0.1321),
    (1994, -0.0075, -0.1150),
    (1996, -0.0128, -0.0998),
    (1998, -0.0263, -0.1122),
    (2000, 0.0519, 0.0081),
    (2001, 0.148, 0.046),
    (2002, 0.149, 0.101),
    (2003, 0.046, 0.120),
)
# Days. Takes in the end nodes at 0h in any time scale.
_SLACK = 0.001


@with_shared_text
def free_core_nutation(time: TimeLike) -> tuple[u.Quantity, u.Quantity]:
    """Return the free core nutation, a wobble of the pole that no model includes.

    The amplitudes are linear between the published nodes.

    Parameters
    ----------
    {time}

    Returns
    -------
    dX : `~astropy.units.Quantity`
        The pole's shift along the x axis of the GCRS, in mas.
    dY : `~astropy.units.Quantity`
        Its shift along the y axis, in mas.

    Raises
    ------
    ValueError
        For dates outside 1979-01-01 to 2003-01-01, since the motion cannot be
        predicted.

    References
    ----------
    Capitaine, Wallace & Chapront (2005), A&A 432, 355, Table 2.

    Examples
    --------
    >>> from precessframes import earth
    >>> dX, dY = earth.free_core_nutation("1995-01-01")
    >>> print(f"{dX:.3f}, {dY:.3f}")
    -0.013 mas, -0.107 mas
    """
    time = read_time(time, "time")
    days = centuries(time) * DAYS_PER_CENTURY
    years, *amplitudes = zip(*_NODES, strict=True)
    nodes = centuries(Time([f"{year}-01-01" for year in years], scale="tt"))
    nodes *= DAYS_PER_CENTURY
    if np.any((days < nodes[0] - _SLACK) | (days > nodes[-1] + _SLACK)):
        raise ValueError(
            f"the free core nutation is tabulated from {years[0]}-01-01 to "
            f"{years[-1]}-01-01 only"
        )
    c, s = (np.interp(days, nodes, column) * ARCSEC / 1000 for column in amplitudes)
    phase = TURN * days / _PERIOD_DAYS
    dx = -c * np.sin(phase) + s * np.cos(phase)
    dy = -c * np.cos(phase) - s * np.sin(phase)
    return as_angle(dx, mask_of(time), u.mas), as_angle(dy, mask_of(time), u.mas)
