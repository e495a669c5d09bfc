"""The covariances that have no state's row, and so wait in a table's metadata."""

from collections.abc import Iterator

import numpy as np
from astropy.table import Table

from ..._frames.request import Request
from ..._frames.spec import FrameSpec
from ..._input.wording import unheard
from ..source import as_table, source_of
from ..states import COVARIANCE, STATE
from ..transform import transformed
from .frame_names import ORBITAL
from .layout import Record, measured
from .times import read_dates


def covariance_tables(record: Record) -> Iterator[tuple[str, Table]]:
    """Yield the name of each frame, with rows that have a covariance and no state."""
    by_frame: dict[tuple[str, str], list[Record]] = {}
    for covariance in record["covariances"]:
        by_frame.setdefault((covariance["name"], covariance["frame"]), []).append(
            covariance
        )
    metadata = record["metadata"]
    for (name, frame), covariances in by_frame.items():
        texts, size = [x["epoch"] for x in covariances], len(covariances)
        table = Table({"date": read_dates(texts, metadata["TIME_SYSTEM"], [0] * size)})
        table["date_text"], table["frame"] = texts, frame
        table["origin"] = metadata["CENTER_NAME"]
        for key in STATE[:6]:
            table[key] = measured(np.full(size, np.nan), key)
        values = np.array([x["values"] for x in covariances], float)
        for key, column in zip(COVARIANCE, values.T, strict=True):
            table[key] = measured(column, key)
        yield name, table


def turned_to(table: Table, frame: FrameSpec) -> list[np.ndarray]:
    """Return the columns of such a table's covariances in another frame."""
    with unheard():
        result = as_table(
            transformed(source_of(table), Request(to=frame.without("obstime")))
        )
    columns = result.colnames[-len(COVARIANCE) :]
    return [np.ma.filled(result[name].data, np.nan) for name in columns]


def is_orbital(name: str) -> bool:
    return bool(ORBITAL.fullmatch(name))
