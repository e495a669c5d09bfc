"""The public functions for tables."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyCoord, frame_transform_graph
from astropy.table import Table

from .._dates.parsing import TimeLike, read_time
from .._frames.request import ColumnChoice, Request
from .._input.columns import shown
from .._input.files import FileError
from .._input.wording import said_once
from . import dataframes
from .choice import KEYS
from .coords import coord_of
from .io.formats import opened_table, output_format, write
from .io.options import Options
from .io.output import output_file
from .io.types import with_inferred_types
from .migration import upgraded_table
from .source import Source, as_table, joined, source_of
from .transform import transformed


def read_table(
    source: str | os.PathLike[str] | IO[Any],
    *,
    table: int | str | None = None,
    format: str | None = None,
    delimiter: str | None = None,
    readme: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    infer_types: bool = False,
) -> Table:
    """Read a table of positions or an ephemeris, with all that its file declares.

    The formats are listed in :doc:`/formats`. The cells of delimited text stay text, so
    that they can be written back unchanged.

    Parameters
    ----------
    source : path or file-like
        The file, which may be compressed by gzip, bzip2, xz or compress.
    table : int or str, optional
        One of several tables in the file, by its number from 1 or by its name.
    format : str, optional
        Such as ``"ipac"`` or ``"oem"``. By default the file's content tells.
    delimiter : str, optional
        The character between the cells of plain text, or ``"space"`` or ``"tab"``.
    readme : path, optional
        The ReadMe that describes a data file of the CDS.
    encoding : str, optional
        Such as ``"cp1252"`` or ``"utf-16"``, if the text is not in UTF-8.
    infer_types : bool, optional
        Whether to store a column of text as numbers where no cell would lose anything.

    Returns
    -------
    `~astropy.table.Table`
        With the file's frames, epochs and time scales in the metadata of its columns.

    Examples
    --------
    >>> import io
    >>> import precessframes as pf
    >>> stars = pf.read_table(io.StringIO("name;RA;Dec\\nVega;279.2347;38.7837"))
    >>> stars.colnames
    ['name', 'RA', 'Dec']
    """
    options = Options(table, format, delimiter, readme, encoding, takes_any_header=True)
    with said_once(), opened_table(source, options) as opened:
        return as_table(with_inferred_types(opened) if infer_types else opened)


def transform_table(
    table: Any,
    to: str | BaseCoordinateFrame | type[BaseCoordinateFrame],
    *,
    frame: str | BaseCoordinateFrame | type[BaseCoordinateFrame] | None = None,
    columns: Mapping[str, Any] | None = None,
    units: Mapping[str, Any] | None = None,
    obstime: TimeLike = None,
    epoch: TimeLike = None,
    with_motion: bool = False,
    sexagesimal: bool = False,
    **attributes: Any,
) -> Any:
    """Return a copy of a table with its positions in another frame, as new columns.

    What the arguments leave open is taken from what the table declares, and then from
    its columns' names, as :doc:`/tables` describes. Stars with a proper motion and an
    epoch are moved to the date.

    Parameters
    ----------
    table : `~astropy.table.Table`, `~astropy.table.QTable` or pandas.DataFrame
        Directions or states, one in each row. It is left unchanged.
    to : str or frame
        The target: a frame, or any name that the command takes, such as ``"JNow"``.
    frame : str or frame, optional
        The frame of the table. The default is the one that it declares, or the ICRS.
    columns : dict, optional
        The column for a key such as ``"ra"``, ``"x"`` or ``"date"``: a name, a number
        from 1, a list of the parts of an angle or a date, or None for no column.
    units : dict, optional
        The unit for a key. That of ``"x"`` applies to a whole state. That of ``"date"``
        is ``"jd"``, ``"mjd"``, ``"unix"``, a time scale, or both, as in ``"mjd tt"``.
    obstime : `~astropy.time.Time` or str, optional
        The date, or one for each row. The default is the table's column of dates.
    epoch : `~astropy.time.Time` or str, optional
        The epoch of the stars' positions, such as ``"J2016"``.
    with_motion : bool, optional
        Whether to add the stars' motion, parallax and epoch in the target.
    sexagesimal : bool, optional
        Whether angles are to be sexagesimal text, and not degrees.
    **attributes
        The frames' own, such as ``precession_model``, ``location`` and ``equinox``.
        `~astropy.coordinates.AltAz`'s ``pressure``, ``temperature``,
        ``relative_humidity`` and ``obswl`` refract a direction that is seen at a site.

    Returns
    -------
    `~astropy.table.Table`, `~astropy.table.QTable` or pandas.DataFrame
        Of the same kind as ``table``. The new columns end in the name of the target.

    Raises
    ------
    ValueError
        If the table leaves something open. Where that is a column, the error has its
        ``key`` and the ``candidates``.

    Examples
    --------
    >>> from astropy.table import Table
    >>> import precessframes as pf
    >>> stars = Table({"ra": [279.2347], "dec": [38.7837]})
    >>> tonight = pf.transform_table(stars, "JNow", obstime="2026-12-20")
    >>> print(tonight["ra_JNow"].value.round(4))
    [279.4552]
    """
    if isinstance(table, Table):
        table = upgraded_table(table)
    source = source_of_table(table)
    request = _request(source, frame, columns, units, obstime, epoch, attributes)
    request = replace(request, to=to, with_motion=with_motion, sexagesimal=sexagesimal)
    with said_once(), counting_rows():
        result = transformed(source, request)
        if dataframes.is_dataframe(table):
            return dataframes.with_results(table, result)
        (chunk,) = result.chunks
    copy = table.copy()
    added = zip(result.headers, chunk.columns, strict=True)
    for header, values in list(added)[len(table.columns) :]:
        copy.add_column(joined(header, [values]), name=header.name, copy=False)
    return copy


def coord_from_table(
    table: Any,
    *,
    frame: str | BaseCoordinateFrame | type[BaseCoordinateFrame] | None = None,
    columns: Mapping[str, Any] | None = None,
    units: Mapping[str, Any] | None = None,
    obstime: TimeLike = None,
    epoch: TimeLike = None,
    **attributes: Any,
) -> SkyCoord:
    """Return a table's positions as a ``SkyCoord``, with their frame and motions.

    No star is moved: its epoch becomes the ``obstime``. A row with no position is
    masked. A missing motion is zero, and a star with no positive parallax, among others
    that have one, is put as far away as ``apply_space_motion`` would put it.

    Parameters
    ----------
    table : `~astropy.table.Table`, `~astropy.table.QTable` or pandas.DataFrame
        Directions or states, all in one frame.
    frame : str or frame, optional
        The frame of the table. The default is the one that it declares, or the ICRS.
    columns : dict, optional
        The column for a key such as ``"ra"``, ``"x"`` or ``"date"``: a name, a number
        from 1, a list of the parts of an angle or a date, or None for no column.
    units : dict, optional
        The unit for a key, such as ``{"ra": "hourangle"}`` or ``{"date": "mjd tt"}``.
    obstime : `~astropy.time.Time` or str, optional
        The date of a frame that has one. The default is the table's column of dates.
    epoch : `~astropy.time.Time` or str, optional
        The epoch of the stars' positions.
    **attributes
        The frame's own, such as ``precession_model``.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        With one element for each row.

    Examples
    --------
    >>> from astropy.table import Table
    >>> import precessframes as pf
    >>> stars = Table({"RA": ["18:36:56.3"], "Dec": ["+38:47:01"]})
    >>> print(pf.coord_from_table(stars, frame="B1950").equinox)
    B1950.000
    """
    source = source_of_table(table)
    request = _request(source, frame, columns, units, obstime, epoch, attributes)
    with said_once(), counting_rows():
        return coord_of(source, request)


def write_table(
    table: Any,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    overwrite: bool = False,
    infer_types: bool = False,
    object_name: str | None = None,
) -> None:
    """Write a table as the command does, so that the file declares its frames.

    The file appears whole or not at all.

    Parameters
    ----------
    table : `~astropy.table.Table`, `~astropy.table.QTable` or pandas.DataFrame
        Usually a result of `transform_table`.
    path : path
        The file to write.
    format : str, optional
        One of those in :doc:`/formats`. By default the path's extension tells.
    overwrite : bool, optional
        Whether to replace a file that exists.
    infer_types : bool, optional
        Whether to store a column of text as numbers where no cell would lose anything.
    object_name : str, optional
        For an OEM or an STK file, the name of the object. It chooses among several
        that the table has.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from astropy.table import Table
    >>> import precessframes as pf
    >>> result = pf.transform_table(Table({"ra": [50.0], "dec": [20.0]}), "galactic")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pf.write_table(result, path := pathlib.Path(folder, "stars.csv"))
    ...     print(path.read_text().split()[0])
    ra,dec,l_galactic,b_galactic
    """
    path = os.fspath(path)
    format = output_format(path, format)
    whole = dataframes.table_of(table) if dataframes.is_dataframe(table) else table
    _require_table(whole)
    source = source_of(upgraded_table(whole))
    with said_once(), output_file(path, overwrite) as file:
        write(
            file,
            format,
            with_inferred_types(source) if infer_types else source,
            object_name,
        )


@contextmanager
def counting_rows() -> Iterator[None]:
    """A table in memory has no lines for an error to name."""
    try:
        yield
    except FileError as error:
        error.counts_rows = True
        raise


def _require_table(table: Any) -> None:
    if not isinstance(table, Table):
        raise TypeError(
            "table must be an astropy Table or a pandas DataFrame, not "
            f"{type(table).__name__}; read_table reads a file"
        )


def source_of_table(table: Any) -> Source:
    if dataframes.is_dataframe(table):
        return dataframes.source_of_dataframe(table)
    _require_table(table)
    return source_of(upgraded_table(table))


def _request(
    source: Source,
    frame: Any,
    columns: Mapping[str, Any] | None,
    units: Mapping[str, Any] | None,
    obstime: TimeLike,
    epoch: TimeLike,
    attributes: dict[str, Any],
) -> Request:
    if unknown := attributes.keys() - frame_transform_graph.frame_attributes.keys():
        raise TypeError(
            f"{min(unknown)!r} is neither an argument nor a frame's attribute"
        )
    if obstime is not None:
        obstime = read_time(obstime, "obstime")
        rows = len(source.peek().lines)
        if obstime.shape not in ((), (rows,)):
            raise ValueError(
                f"obstime has the shape {obstime.shape}, and the table has {rows} "
                "rows; give one date, or one for each row"
            )
    if epoch is not None and np.ndim(epoch):
        raise ValueError(
            "epoch is one date; name a column of them by columns={'epoch': ...}"
        )
    given = {name: x for name, x in attributes.items() if x is not None}
    if "equinox" in given:
        given["equinox"] = read_time(given["equinox"], "equinox")
    shared = ("precession_model", "location", "fixed_equinox")
    return Request(
        frame=frame,
        obstime=obstime,
        epoch=epoch,
        columns=_choices(source, columns or {}, units or {}),
        **{name: given.pop(name, None) for name in shared},
        attributes=given,
    )


def _choices(
    source: Source, columns: Mapping[str, Any], units: Mapping[str, Any]
) -> dict[str, ColumnChoice]:
    names, choices = {header.name for header in source.headers}, {}
    for key in {**columns, **units}:
        if key not in KEYS:
            raise ValueError(
                f"{shown(key)} is no key of columns or units; the keys are "
                f"{' '.join(KEYS)}"
            )
        column, unit = columns.get(key, ""), ""
        if isinstance(column, list | tuple):
            column = tuple(map(str, column))
        elif column is not None and (column := str(column)) not in names:
            column, _, unit = column.partition(":")
        unit = units.get(key, unit)
        unit = unit.to_string() if isinstance(unit, u.UnitBase) else str(unit)
        choices[key] = ColumnChoice(column, unit)
    return choices
