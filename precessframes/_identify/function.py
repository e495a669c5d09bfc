"""The public `identify`."""

from typing import Any

import astropy.units as u
from astropy.coordinates import BaseCoordinateFrame, EarthLocation, SkyCoord

from .._dates.parsing import TimeLike
from .commands import command_of_point
from .matches import Matches
from .sources import problem_of_coord


def identify(
    source: SkyCoord | BaseCoordinateFrame,
    got: Any,
    obstime: TimeLike = None,
    location: EarthLocation | None = None,
    tolerance: u.Quantity | None = None,
) -> Matches:
    """Find the frame, the model and the conventions behind another program's numbers.

    Every frame is tried under every registered model, with the conventions and the
    mistakes that :ref:`identify` lists. Nothing is downloaded.

    Parameters
    ----------
    source : `~astropy.coordinates.SkyCoord`
        What the other program was given: one point or many. A star with a proper motion
        has its epoch as its ``obstime``. If its frame takes a model and was given none,
        every model is tried for that too.
    got : str, tuple, `~astropy.units.Quantity` or representation
        What the other program gave, with no frame: two angles, or three lengths and
        perhaps their rates. Text shows its digits best. Bare numbers are degrees, or in
        the unit of the source. A point that is masked on either side is left out.
    obstime : `~astropy.time.Time` or str, optional
        The date, or one for each point. The default is the source's own.
    location : `~astropy.coordinates.EarthLocation`, optional
        The observer's site. Without it, the frames of a site are not tried.
    tolerance : `~astropy.units.Quantity`, optional
        An angle, or for states a length. The default is the rounding of the digits of
        ``source`` and ``got``, and a little for the differences between right programs.

    Returns
    -------
    `Matches`
        Its ``best`` is the answer, or None if nothing fits, and ``is_firm`` says
        whether to trust that. Print it for a report.

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import precessframes as pf
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> matches = pf.identify(vega, "18:37:49.257 +38:48:25.62", obstime="2026-12-20")
    >>> type(matches.best.frame).__name__
    'GeocentricTrueOfDate'
    """
    problem = problem_of_coord(source, got, obstime, location, tolerance)
    return Matches(problem, command_of_point, lambda _: None)
