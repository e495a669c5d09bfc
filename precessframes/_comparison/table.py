"""How far two models' frames lie apart."""

from typing import Literal

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, SkyCoord, UnitSphericalRepresentation
from astropy.table import QTable
from astropy.time import Time

from .._dates.copies import mask_of
from .._dates.parsing import TimeLike, read_time
from .._dates.scales import centuries
from .._docstrings import with_shared_text
from .._input.names import name_key
from .._input.quantities import as_angle, either_mask, in_float64
from .._models.model import Model
from .._models.ranges import check_dates
from .._numerics.constants import Array
from .._numerics.rotations import (
    angle_between,
    lon_lat,
    rotation_angle,
    transpose,
    wrap,
)
from .._orientation.dated_model import DatedModel, Pole
from .._orientation.dates import Dates
from .._theories.iau2006 import IAU2006
from .._theories.registry import OBSERVED, get_model


@with_shared_text
def compare(
    a: str | Model,
    b: str | Model,
    times: TimeLike,
    *,
    kind: Literal["true", "mean"] = "true",
    positions: SkyCoord | None = None,
) -> QTable:
    """Return model ``a`` minus model ``b``, a row for each date.

    Parameters
    ----------
    a, b : str or `Model`
        Two models. Either may be ``"observed"``: IAU2006 on the pole that the IERS
        measured.
    times : `~astropy.time.Time`, datetime or str, or a list of those
        The dates at which to compare them.
    {kind}
    positions : `~astropy.coordinates.SkyCoord`, optional
        Places on the sky at which to give the shift.

    Returns
    -------
    `~astropy.table.QTable`
        After ``time`` come four columns in mas. ``dX`` and ``dY`` are the offset of the
        pole along the GCRS axes. ``equinox`` is the amount by which right ascensions on
        the equator are greater under ``a``. ``angle`` is the whole rotation between the
        frames, which no position's shift exceeds. With ``positions`` there are also
        ``dra_cosdec``, ``ddec`` and ``shift``, and each cell has their shape.

    Examples
    --------
    >>> import precessframes as pf
    >>> pf.compare("IAU1976", "IAU2006", "J2026")["angle"].round(1)
    <Quantity [71.6] mas>
    """
    if kind not in ("true", "mean"):
        raise ValueError(f"kind must be 'true' or 'mean', not {kind!r}")
    times = read_time(times, "times").reshape(-1)
    t, mask = centuries(times), mask_of(times)
    check_dates(*((IAU2006 if _is_observed(m) else get_model(m), t) for m in (a, b)))
    first, second = (_matrix(side, times, t, kind) for side in (a, b))
    between = first @ transpose(second)
    columns = {
        "dX": (first - second)[:, 2, 0],
        "dY": (first - second)[:, 2, 1],
        "equinox": np.arctan2(between[:, 1, 0], between[:, 0, 0]),
        "angle": rotation_angle(between),
    }
    table = QTable({"time": times}, meta={"a": _label(a), "b": _label(b), "kind": kind})
    for name, radians in columns.items():
        table[name] = as_angle(radians, mask, u.mas)
    if positions is not None:
        if not hasattr(positions, "transform_to"):
            raise TypeError(f"positions must be a SkyCoord, not {positions!r}")
        precise = positions.realize_frame(in_float64(positions.data))
        sky = precise.transform_to(ICRS()).represent_as(UnitSphericalRepresentation)
        by_date = None if mask is None else mask.reshape(-1, *[1] * sky.ndim)
        hidden = either_mask(by_date, sky.mask if sky.masked else None)
        vectors = sky.unmasked.to_cartesian().get_xyz(xyz_axis=-1).value
        for name, radians in _shifts(first, second, vectors).items():
            table[name] = as_angle(radians, hidden, u.mas)
    for name in table.colnames[1:]:
        table[name].info.format = ".4f"
    return table


def _label(side: str | Model) -> str:
    """Return the proper name of one side of a comparison."""
    return OBSERVED if _is_observed(side) else get_model(side).name


def _is_observed(side: str | Model) -> bool:
    return isinstance(side, str) and name_key(side) == OBSERVED


def _matrix(side: str | Model, times: Time, t: Array, kind: str) -> Array:
    if not _is_observed(side):
        matrices = get_model(side)._matrices
        return matrices.true(t) if kind == "true" else matrices.mean(t)
    if kind == "mean":
        raise ValueError("the observed pole is a true pole; it has no mean frame")
    observed = DatedModel(IAU2006, Dates(times), Pole(observed=True))
    return observed.true_equator().rotation.matrix()


def _shifts(first: Array, second: Array, vectors: Array) -> dict[str, Array]:
    in_a, in_b = (np.einsum("dij,...j->d...i", m, vectors) for m in (first, second))
    (ra_a, dec_a), (ra_b, dec_b) = (
        lon_lat(*np.moveaxis(v, -1, 0)) for v in (in_a, in_b)
    )
    return {
        "dra_cosdec": wrap(ra_a - ra_b) * np.cos(dec_b),
        "ddec": dec_a - dec_b,
        "shift": angle_between(in_a, in_b),
    }
