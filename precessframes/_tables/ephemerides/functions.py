"""The public functions for ephemerides."""

from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import QTable, Table

from ..._dates.parsing import TimeLike, read_time
from ..._frames.request import Request
from ..._frames.spec import ColumnReference
from ..._input.wording import said_once, unheard
from ..functions import counting_rows, source_of_table
from ..source import Source, as_table
from ..transform import transformed
from .difference import difference
from .resampling import resampled
from .segments import Ephemeris


def resample_ephemeris(
    table: Any,
    step: u.Quantity | None = None,
    *,
    times: TimeLike = None,
    degree: int | None = None,
) -> Table:
    """Return an ephemeris at other dates, by the interpolation that its file declares.

    The default is Lagrange's polynomial of 10 points. Nothing is extrapolated, and no
    gap or manoeuvre is bridged; see :ref:`resampling`.

    Parameters
    ----------
    table : `~astropy.table.Table`
        An ephemeris from `read_table`, or any states that declare their frame.
    step : `~astropy.units.Quantity`, optional
        The time between the new states, from the start of each segment.
    times : `~astropy.time.Time` or str, optional
        The dates, in place of a step. Every object must have states around each.
    degree : int, optional
        The degree of the polynomial, in place of the file's.

    Returns
    -------
    `~astropy.table.Table`
        An ephemeris with velocities. Any results that the table had are made again.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.table import Table
    >>> import precessframes as pf
    >>> dates = ["2024-08-01T00:00", "2024-08-01T00:01"]
    >>> line = Table({"date": dates, "frame": ["GCRF"] * 2, "x": [7000.0, 7060.0]})
    >>> line["y"] = line["z"] = 0.0
    >>> print(pf.resample_ephemeris(line, 20 * u.s, degree=1)["x"].value.round(6))
    [7000. 7020. 7040. 7060.]
    """
    if (step is None) == (times is None):
        raise TypeError("give either step, such as 30 * u.s, or times")
    dates = None if times is None else read_time(times, "times").ravel()
    if dates is not None and (not dates.size or (dates.masked and dates.mask.any())):
        raise ValueError("times must have at least one date, and none that is masked")
    source = source_of_table(table)
    with said_once(), counting_rows():
        result = resampled(source, Request(), _seconds(step), dates, degree)
        with unheard():
            result = as_table(transformed(result, *_requests_of_results(source)))
    return QTable(result, copy=False) if isinstance(table, QTable) else result


def _seconds(step: Any) -> float | None:
    if step is None:
        return None
    if not hasattr(step, "to_value"):
        raise TypeError("step needs a unit, as in 30 * u.s")
    seconds = step.to_value(u.s)
    if np.ndim(seconds) or not 0 < seconds < np.inf:
        raise ValueError(
            f"step must be one positive time, such as 30 * u.s, not {step}"
        )
    return float(seconds)


def _requests_of_results(source: Source) -> list[Request]:
    targets = {}
    for info in (header.info for header in source.headers):
        if info.is_result and info.frame is not None:
            frame = replace(
                info.frame, alias=info.group, is_geodetic=info.quantity == "height"
            )
            dated = [
                x
                for x in frame.date_names
                if isinstance(frame.attributes.get(x), ColumnReference)
            ]
            targets[info.group] = frame.without("obstime", *dated)
    return [Request(to=frame) for frame in targets.values()]


def ephemeris_difference(
    first: Any, second: Any, *, degree: int | None = None
) -> Table:
    """Return the second ephemeris minus the first, at the first's dates.

    Each is read in its own frame and time scale, and the second is interpolated as by
    `resample_ephemeris`. Objects are paired by name, or directly if each has one.

    Parameters
    ----------
    first, second : `~astropy.table.Table`
        Ephemerides from `read_table`, or any states that declare their frame.
    degree : int, optional
        The degree of the polynomial, in place of that of the second's file.

    Returns
    -------
    `~astropy.table.Table`
        The ``object`` and the ``date``, wherever the two overlap; the ``radial``,
        ``transverse`` and ``normal`` components, in the axes of the first's inertial
        state; and the ``distance``. Lengths are in km.

    Examples
    --------
    >>> from astropy.table import Table
    >>> import precessframes as pf
    >>> names = ["date", "frame", "x", "y", "z", "vx", "vy", "vz"]
    >>> ours = Table(rows=[("2024-08-01", "GCRF", 7000, 0, 0, 0, 7.5, 0)], names=names)
    >>> theirs = ours.copy()
    >>> theirs["y"] = 2
    >>> print(pf.ephemeris_difference(ours, theirs)["transverse"].quantity)
    [2.] km
    """
    with said_once(), counting_rows():
        both = [
            Ephemeris(source_of_table(table), Request()) for table in (first, second)
        ]
        return difference(both[0], both[1], degree)
