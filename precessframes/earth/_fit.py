"""A model's pole against the IERS C04 series: residuals, and a line through them."""

from collections.abc import Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers

from .._dates.parsing import TimeLike, read_time
from .._dates.scales import centuries
from .._docstrings import with_shared_text
from .._eop.adapters import adapted
from .._eop.in_force import NoPoleDataError
from .._eop.tables import OFFSETS, span_text
from .._input.quantities import CENTURY
from .._input.warnings import EarthOrientationWarning, warn
from .._models.model import Model
from .._numerics.constants import Array
from .._theories.iau2006 import IAU2006
from .._theories.registry import get_model
from ._free_core import free_core_nutation
from ._pole import cip


def _observations(start: TimeLike, end: TimeLike) -> iers.IERS:
    first, last = read_time(start, "start"), read_time(end, "end")
    if first.shape or last.shape or not first < last:
        raise ValueError("start and end must be single dates, with start the earlier")
    # Only C04 has the formal errors. The user may have chosen a copy of their own.
    chosen = iers.earth_orientation_table.get()
    table = chosen if "e_dX_2000A" in chosen.colnames else iers.IERS_B.open()
    table = table[adapted(table).measured_rows(OFFSETS["dX_dY"])]
    days, asked = table["MJD"].value, (first.utc.mjd, last.utc.mjd)
    report = (
        f"for pole offsets, the C04 series has {span_text(table, OFFSETS['dX_dY'])}"
    )
    inside = (days >= asked[0]) & (days <= asked[1])
    if not inside.any():
        raise NoPoleDataError(f"{report}, and none between start and end")
    if asked[0] <= days[0] - 1 or asked[1] >= days[-1] + 1:
        warn(f"{report}; the span is cut to that", EarthOrientationWarning)
    return table[inside]


def _observed_pole(rows: iers.IERS, remove_fcn: bool) -> QTable:
    time = Time(rows["MJD"].value, format="mjd", scale="utc")
    pole = QTable({"time": time})
    free = free_core_nutation(time) if remove_fcn else (0, 0)
    for axis, reference, fcn in zip("XY", cip(time, IAU2006), free, strict=True):
        pole[axis] = reference + rows[f"d{axis}_2000A"] - fcn
        pole[f"sigma_{axis}"] = rows[f"e_d{axis}_2000A"].to(u.mas)
    return pole


def _residuals(model: str | Model, observed: QTable) -> QTable:
    residuals = observed[["time"]]
    for axis, own in zip("XY", cip(observed["time"], model), strict=True):
        residuals[f"d{axis}"] = (own - observed[axis]).to(u.mas)
        residuals[f"sigma_{axis}"] = observed[f"sigma_{axis}"]
    return residuals


@with_shared_text
def pole_residuals(
    model: str | Model, start: TimeLike, end: TimeLike, *, remove_fcn: bool = False
) -> QTable:
    """Return a model's pole minus the observed one, for each day of IERS C04.

    Parameters
    ----------
    model : str or `~precessframes.Model`
        A model that has a nutation, or its name.
    {span}

    Returns
    -------
    `~astropy.table.QTable`
        The columns are ``time``, and in mas the residuals ``dX`` and ``dY`` and the
        series' formal errors ``sigma_X`` and ``sigma_Y``.

    Examples
    --------
    >>> from precessframes import earth
    >>> table = earth.pole_residuals("IAU1976", "2000-01-01", "2000-12-31")
    >>> print(f"{table['dX'].mean():.0f}")
    21 mas
    """
    return _residuals(model, _observed_pole(_observations(start, end), remove_fcn))


@with_shared_text
def fit_pole(
    models: str | Model | Sequence[str | Model],
    start: TimeLike,
    end: TimeLike,
    *,
    remove_fcn: bool = False,
) -> QTable:
    """Fit a weighted straight line to model minus observed pole, against IERS C04.

    The weights are 1/σ², and the errors are scaled to the scatter.

    Parameters
    ----------
    models : str or `~precessframes.Model`, or a list of those
        The models to fit, each of which has a nutation.
    {span}

    Returns
    -------
    `~astropy.table.QTable`
        A row for each model. After ``series``, ``model`` and ``interval`` come the
        offset ``dX0`` at J2000.0 in µas and the rate ``dX1`` in µas a century, each
        followed by its error, ``sigma_X0`` or ``sigma_X1``; the same for Y; and the
        weighted rms about the lines in µas, ``rms_X`` and ``rms_Y``.

    References
    ----------
    Capitaine, Wallace & Chapront (2005), A&A 432, 355, Table 1.

    Examples
    --------
    >>> from precessframes import earth
    >>> fit = earth.fit_pole("IAU1976", "1990-01-01", "2010-01-01")
    >>> print(f"{fit['dX1'][0].to('mas / yr'):.1f}")
    1.1 mas / yr
    """
    days = _observations(start, end)
    if len(days) < 3:
        raise ValueError("a line and its errors need a span of three days or more")
    observed = _observed_pole(days, remove_fcn)
    t = centuries(observed["time"])
    rows = []
    for model in [models] if isinstance(models, str | Model) else models:
        residuals = _residuals(model, observed)
        row: dict[str, Any] = {
            "series": "C04",
            "model": get_model(model).name,
            "interval": f"{2000 + 100 * t[0]:.1f}-{2000 + 100 * t[-1]:.1f}",
        }
        scatter = {}
        for axis in "XY":
            y, sigma = (residuals[k + axis].to_value(u.uas) for k in ("d", "sigma_"))
            line, errors, rms = _weighted_line(t, y, sigma)
            for power, unit in enumerate((u.uas, u.uas / CENTURY)):
                row[f"d{axis}{power}"] = line[power] * unit
                row[f"sigma_{axis}{power}"] = errors[power] * unit
            scatter[f"rms_{axis}"] = rms * u.uas
        rows.append(row | scatter)
    table = QTable(rows)
    for name in table.colnames[3:]:
        table[name].info.format = ".0f"
    return table


def _weighted_line(t: Array, y: Array, sigma: Array) -> tuple[Array, Array, float]:
    """Return the offset and the rate, their errors, and the weighted rms."""
    line, covariance = np.polyfit(t, y, 1, w=1 / sigma, cov=True)
    mean_square = np.average((y - np.polyval(line, t)) ** 2, weights=sigma**-2.0)
    return line[::-1], np.sqrt(covariance.diagonal())[::-1], float(np.sqrt(mean_square))
