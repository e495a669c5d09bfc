"""Earth-orientation tables from files and from constants."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import astropy.units as u
import numpy as np
from astropy.utils import iers

from .._astropy.earth_tables import table_in_force
from .._dates.delta_t import DELTA_T
from .._eop.interpolation import POINTS
from .._eop.reading import as_table, read_rows
from .._eop.tables import (
    LOD,
    OFFSETS,
    POLE,
    UT1,
    ZEROED,
    EOPTable,
    FixedEOPTable,
    unit_of,
)
from .._eop.tides import TIDE_TABLES
from .._input.files import FileError
from .._input.names import name_key
from .._input.quantities import angle_pair, to_array
from .._numerics.constants import ARCSEC, MJD_OF_J2000
from ._arguments import refuse_both_offsets

# Of all the files together.
_MOST_ROWS = 1_000_000


def read_eop(
    source: Any,
    interpolation: Literal["linear", "cubic"] = "linear",
    tides: Literal["IERS2010", "Desai2016", "IERS1996"] | None = None,
    offsets: Literal["dX_dY", "dpsi_deps"] | None = None,
    *,
    encoding: str | None = None,
) -> iers.IERS:
    """Read Earth-orientation data, for ``iers.earth_orientation_table.set``.

    The layout is inferred from the content. It may be that of the IERS's finals, C04 or
    csv files, of CelesTrak, of the IGS's ERP or of JPL's EOP2. See :doc:`/eop`.

    Parameters
    ----------
    source : path, open file or `astropy.utils.iers.IERS`
        A whole file or an excerpt, which may be gzipped; or a list of such. Where their
        dates clash, a measurement is taken before a prediction, and otherwise the row
        of the file that comes later in the list.
    interpolation : {"linear", "cubic"}, optional
        Straight lines, as in astropy, or the IERS's cubic through four days.
    tides : {"IERS2010", "Desai2016", "IERS1996"}, optional
        Sub-daily terms to add to the pole, UT1 and the length of day: the 71 ocean
        tides of 2010 or the 159 of Desai & Sibois, each with libration, or the eight
        of 1996.
    offsets : {"dX_dY", "dpsi_deps"}, optional
        The kind of pole offsets, for a file that has both or does not say.
    encoding : str, optional
        That of the files, if they are not in UTF-8.

    Returns
    -------
    `astropy.utils.iers.IERS`
        Besides astropy's ``ut1_utc``, ``pm_xy`` and ``dcip_xy``, it has ``lod``,
        ``dpsi_deps`` and ``offset_kinds``.

    References
    ----------
    Petit & Luzum (2010), IERS Conventions (2010), chapters 5 and 8.
    Desai & Sibois (2016), J. Geophys. Res. Solid Earth, doi 10.1002/2016JB013125.

    Examples
    --------
    >>> from astropy.time import Time
    >>> from astropy.utils import iers
    >>> from precessframes import earth
    >>> table = earth.read_eop(iers.IERS_B_FILE, "cubic", tides="IERS2010")
    >>> print(f"{table.ut1_utc(Time('2004-04-06T07:51:28')):.3f}")
    -0.440 s
    """
    meta = {
        "interpolation": _choice(interpolation, "interpolation", [*POINTS]),
        "tides": _choice(tides, "tides", [None, *TIDE_TABLES]),
    }
    kind = _choice(offsets, "offsets", [None, *OFFSETS])
    is_one = isinstance(source, str | bytes | os.PathLike) or any(
        hasattr(source, name) for name in ("read", "colnames")
    )
    sources = [source] if is_one or not isinstance(source, Iterable) else source
    files, count = [], 0
    for each in sources:
        with _naming(each):
            files.append(read_rows(each, kind, encoding))
        if (count := count + files[-1].mjd.size) > _MOST_ROWS:
            raise ValueError(
                f"the files have more than the limit of {_MOST_ROWS:,} rows"
            )
    if not files:
        raise ValueError("source is an empty list; does its pattern match no file?")
    try:
        return as_table(files, meta)
    except FileError as error:
        raise ValueError(f"cannot join the files: {error}") from None


@contextmanager
def _naming(source: Any) -> Iterator[None]:
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
    elif isinstance(source, iers.IERS):
        name = "the table"
    elif hasattr(source, "read") and not hasattr(source, "colnames"):
        name = getattr(source, "name", "the file")
    else:
        raise TypeError(
            "source must be a path, an open file, one of astropy's IERS tables or a "
            f"list of such, not {type(source).__name__}"
        )
    try:
        yield
    except FileError as error:
        raise ValueError(f"cannot read {name}: {error}") from None


def _choice(value: Any, name: str, choices: list[Any]) -> Any:
    for choice in choices:
        if value is choice or (
            choice and isinstance(value, str) and name_key(value) == name_key(choice)
        ):
            return choice
    listed = ", ".join(map(repr, choices))
    raise ValueError(f"{name} must be one of {listed}, not {value!r}")


def fixed_eop(
    ut1_utc: u.Quantity | None = None,
    polar_motion: tuple[u.Quantity, u.Quantity] = (0, 0),
    lod: u.Quantity = 0,
    dX_dY: tuple[u.Quantity, u.Quantity] | None = None,
    dpsi_deps: tuple[u.Quantity, u.Quantity] | None = None,
    *,
    delta_t: u.Quantity | None = None,
) -> iers.IERS:
    """Return a table with the same values at every date, such as those of a paper.

    With no arguments it is what other programs call "no EOP".

    Parameters
    ----------
    ut1_utc : `~astropy.units.Quantity`, optional
        UT1 − UTC. The default is zero.
    polar_motion : pair of `~astropy.units.Quantity`, optional
        The angles xp and yp.
    lod : `~astropy.units.Quantity`, optional
        The excess length of day, which enters velocities alone.
    dX_dY, dpsi_deps : pair of `~astropy.units.Quantity`, optional
        What ``observed_pole=True`` uses: offsets from IAU 2006/2000A, or from
        IAU 1976/1980. If both are given, only ``IAU1976`` uses the latter.
    delta_t : `~astropy.units.Quantity`, optional
        ΔT = TT − UT1, in place of ``ut1_utc``. Use it for dates before 1960, when there
        was no UTC.

    Returns
    -------
    `astropy.utils.iers.IERS`
        A table for ``iers.earth_orientation_table.set``.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.utils import iers
    >>> from precessframes import earth
    >>> with iers.earth_orientation_table.set(earth.fixed_eop(ut1_utc=-0.44 * u.s)):
    ...     print(earth.era("2004-04-06").to_string(precision=3))
    12h58m15.434s
    """
    names: tuple[str, ...]
    columns = {"MJD": [MJD_OF_J2000] * u.day}
    refuse_both_offsets(ut1_utc, delta_t)
    rotation = (UT1, "ut1_utc", 0 if ut1_utc is None else ut1_utc)
    if delta_t is not None:
        rotation = ((DELTA_T,), "delta_t", delta_t)
    for names, label, value in (rotation, (LOD, "lod", lod)):
        columns |= _constants(names, label, *to_array(value, u.s, label))
    for names, label, pair, example in (
        (POLE, "polar_motion", polar_motion, "(xp, yp)"),
        (OFFSETS["dX_dY"], "dX_dY", dX_dY, "(dX, dY)"),
        (OFFSETS["dpsi_deps"], "dpsi_deps", dpsi_deps, "(dpsi, deps)"),
    ):
        if pair is not None or names is POLE:
            x, y, mask = angle_pair(pair, label, example)
            columns |= _constants(names, label, x / ARCSEC, y / ARCSEC, mask)
    return FixedEOPTable(columns)


def _constants(
    names: tuple[str, ...], label: str, *given: Any
) -> dict[str, u.Quantity]:
    *values, mask = given
    if any(np.ndim(value) for value in values) or np.any(mask):
        raise ValueError(f"{label} must be constant: no array, and not masked")
    return {n: [x] * unit_of(names) for n, x in zip(names, values, strict=True)}


def simplified_eop(
    *, ut1_is_utc: bool = False, no_polar_motion: bool = False
) -> iers.IERS:
    """Return the table in force without its UT1, its polar motion or both.

    Parameters
    ----------
    ut1_is_utc : bool, optional
        Whether UT1 − UTC and the excess length of day are to be zero.
    no_polar_motion : bool, optional
        Whether polar motion is to be zero.

    Returns
    -------
    `astropy.utils.iers.IERS`
        A table for ``iers.earth_orientation_table.set``.

    Examples
    --------
    >>> from astropy.utils import iers
    >>> from precessframes import earth
    >>> with iers.earth_orientation_table.set(earth.simplified_eop(ut1_is_utc=True)):
    ...     print(earth.era("2004-04-06").to_string(precision=3))
    12h58m15.875s
    """
    table = table_in_force()
    table = table.copy() if isinstance(table, EOPTable) else read_eop(table)
    zeroed = [*(UT1 + LOD) * ut1_is_utc, *POLE * no_polar_motion]
    table.meta[ZEROED] = [*table.meta.get(ZEROED, ()), *zeroed]
    return table
