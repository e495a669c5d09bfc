"""Opening a table in any format. astropy reads FITS, VOTable and ECSV, whole."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from astropy.coordinates import FK4, FK5, SkyCoord
from astropy.io import fits, votable
from astropy.table import Table

from ..._input.files import FileError, decompressed_blocks, lines_of
from ..._numerics.blocks import blocks
from .cells import Chunk
from .names import Header
from .text import Source, read_text

_ROWS_PER_CHUNK = 2**16
# Each table, and the frames that the file gives its columns.
_Tables = list[tuple[Table, dict[str, str]]]


def open_table(
    file: IO[bytes],
    choice: int | None,
    is_header: Callable[[list[str]], bool],
    position_column: int,
) -> Source:
    """Return the table of a file, which its content and not its name tells."""
    rest = decompressed_blocks(file)
    start = next(rest, b"")
    if start.startswith(b"SIMPLE  ="):
        name, read = "FITS", _fits_tables
    elif re.match(rb"(\xef\xbb\xbf)?\s*<", start) and b"<VOTABLE" in start:
        name, read = "VOTable", _votable_tables
    elif re.match(rb"(\xef\xbb\xbf)?# %ECSV", start):
        name, read = "ECSV", _ecsv_tables
    elif choice in (None, 1):
        return read_text(lines_of(start, rest), is_header, position_column)
    else:
        raise FileError("it is text, which holds one table; leave out --table")
    content = b"".join([start, *rest])
    with _reporting_faults(name):
        tables = read(content)
    table, systems = _chosen(tables, choice)
    _split_coordinates(table, systems)
    headers = [
        Header(name, str(getattr(column, "unit", None) or ""), systems.get(name, ""))
        for name, column in table.columns.items()
    ]
    chunks = (
        Chunk(list(table[x].columns.values()), range(x.start + 1, x.stop + 1))
        for x in blocks(len(table), _ROWS_PER_CHUNK)
    )
    return Source(headers, chunks, table)


@contextmanager
def _reporting_faults(name: str) -> Iterator[None]:
    """astropy warns of a file's every oddity, and raises anything for damage."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except FileError:
        raise
    except Exception as error:
        cause = str(error)[:200] or type(error).__name__
        raise FileError(f"it cannot be read as {name}: {cause}") from None


def _chosen(tables: _Tables, choice: int | None) -> tuple[Table, dict[str, str]]:
    if not tables:
        raise FileError("it holds no table")
    if (choice is None and len(tables) == 1) or choice in range(1, len(tables) + 1):
        return tables[(choice or 1) - 1]
    listed = "; ".join(
        f"{number}: {table.meta.get('name') or table.meta.get('EXTNAME', 'unnamed')}, "
        f"{len(table)} rows"
        for number, (table, _) in enumerate(tables[:50], start=1)
    )
    raise FileError(f"choose one of its tables by --table N ({listed})")


def _system(frame: str, equinox: Any) -> str:
    """Return what FITS or VOTable says of a frame as a name such as B1950."""
    year = str(equinox or "").lstrip("JB")
    if "fk4" in frame.lower():
        return f"B{year or 1950}"
    return f"J{year or 2000}" if "fk5" in frame.lower() else frame or year


def _fits_tables(content: bytes) -> _Tables:
    tables = []
    with fits.open(io.BytesIO(content)) as hdus:
        for index, hdu in enumerate(hdus):
            if isinstance(hdu, fits.BinTableHDU | fits.TableHDU):
                table = Table.read(hdus, hdu=index, format="fits", astropy_native=True)
                header = hdu.header
                frame = header.get("RADESYS") or header.get("RADECSYS", "")
                system = _system(frame, header.get("EQUINOX"))
                systems = {
                    name: header.get("TIMESYS", "")
                    if re.search("(?i)date|time|jd", name)
                    else system
                    for name in table.colnames
                }
                tables.append((table, systems))
    return tables


def _votable_tables(content: bytes) -> _Tables:
    if re.search(rb"<(\w+:)?STREAM[^>]*href", content):
        raise FileError("its rows are in another file, which is not fetched")
    if not re.search(rb"<(\w+:)?STREAM", content):
        # astropy cuts text to its stated width, which some services understate.
        content = re.sub(
            rb'<FIELD(?=[^>]*datatype="char")[^>]*>',
            lambda field: re.sub(rb'arraysize="\d+\*?"', b'arraysize="*"', field[0]),
            content,
        )
    document = votable.parse(io.BytesIO(content), verify="ignore")
    frames = {x.ID: _system(x.system or "", x.equinox) for x in document.iter_coosys()}
    only = next(iter(frames.values())) if len(frames) == 1 else ""
    tables = []
    for element in document.iter_tables():
        table = element.to_table(use_names_over_ids=True)
        systems = {
            field.name: frames.get(field.ref, only)
            for field in element.fields
            if field.ref in frames or re.match("(?i)_?(ra|de)", field.name or "")
        }
        tables.append((table, systems))
    return tables


def _ecsv_tables(content: bytes) -> _Tables:
    return [
        (Table.read(content.decode("utf-8-sig").split("\n"), format="ascii.ecsv"), {})
    ]


def _split_coordinates(table: Table, systems: dict[str, str]) -> None:
    """Put a column for each component in place of a ``SkyCoord``."""
    for name, coord in list(table.columns.items()):
        if isinstance(coord, SkyCoord):
            system = type(coord.frame).__name__
            if isinstance(coord.frame, FK4 | FK5):
                date = coord.equinox.ravel()[0]
                system = _system(
                    system, f"{date.byear if system == 'FK4' else date.jyear:g}"
                )
            parts = coord.to_table()
            names = [f"{name}.{part}" for part in parts.colnames]
            place = table.colnames.index(name)
            table.remove_column(name)
            table.add_columns(list(parts.columns.values()), [place] * len(names), names)
            systems |= dict.fromkeys(names, system)
