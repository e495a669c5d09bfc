"""Writing one of STK's ephemeris files."""

from collections.abc import Iterator
from typing import IO

import numpy as np
from astropy.time import Time

from ..._dates.scales import in_scale
from ..._input.columns import printable
from ..._input.wording import argument, caution
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..ephemerides.frame_names import STK_MODEL
from ..ephemerides.layout import states_in
from ..ephemerides.times import iso_dates, read_dates, seconds_between
from ..ephemerides.writing import Segment, segments_to_write
from ..source import Source
from .stk import COVARIANCES, KILOMETRES, PASSED_ON, STATES

_MONTHS = (
    "Jan",
    "Feb",
    "Mar",
    "Apr",
    "May",
    "Jun",
    "Jul",
    "Aug",
    "Sep",
    "Oct",
    "Nov",
    "Dec",
)
_OF_THE_FILE = ("CENTER_NAME", "REF_FRAME", "REF_FRAME_EPOCH")


def write(file: IO[bytes], source: Source, object_name: str | None) -> None:
    table, ephemeris, segments = segments_to_write(source, "stk", object_name)
    metadata = segments[0].metadata
    if any(
        x.metadata.get(key) != metadata.get(key)
        for x in segments
        for key in _OF_THE_FILE
    ):
        raise ValueError(
            "an STK file has one frame and one origin, and the segments have several; "
            "write an OEM or csv"
        )
    own = ephemeris["header"] if ephemeris["format"] == "stk" else {}
    epoch_text = own.get("ScenarioEpoch") or _gregorian(segments[0].dates[:1])
    epoch = read_dates([epoch_text.removesuffix("UTCG").strip()], "UTC", [0])[0]
    seconds = np.concatenate([_seconds(x.dates, epoch) for x in segments])
    if "seconds" in table.colnames and own:
        given = np.asarray(table["seconds"], float)[
            np.concatenate([x.rows for x in segments])
        ]
        seconds = np.where(abs(given - seconds) < 2e-9, given, seconds)
    if np.any(np.diff(seconds) < 0):
        raise ValueError(
            "an STK file runs forward in time, and the segments overlap; write an OEM "
            "or csv"
        )
    _check_model(source, metadata["REF_FRAME"])
    unit = own.get("DistanceUnit", "Meters")
    keywords = {"NumberOfEphemerisPoints": len(seconds), "ScenarioEpoch": epoch_text}
    keywords |= {key: own[key] for key in PASSED_ON if key in own}
    keywords |= {
        "CentralBody": _body(metadata["CENTER_NAME"]),
        "CoordinateSystem": metadata["REF_FRAME"],
    }
    if "REF_FRAME_EPOCH" in metadata:
        keywords["CoordinateSystemEpoch"] = _gregorian(
            read_dates([metadata["REF_FRAME_EPOCH"]], metadata["TIME_SYSTEM"], [0])
        )
    keywords["DistanceUnit"] = unit
    comments = [
        *ephemeris.get("comments", ()),
        *segments[0].comments,
        *(x for y in segments for x in y.data_comments),
    ]
    lines = [
        "stk.v.12.0",
        "",
        *(f"# {printable(x.expandtabs())}".rstrip() for x in comments),
        "",
        "BEGIN Ephemeris",
        "",
    ]
    lines += [f"{key} {value}" for key, value in keywords.items()]
    if segments[1:]:
        starts = np.cumsum([0, *(len(x.rows) for x in segments[:-1])])
        lines += [
            "",
            "BEGIN SegmentBoundaryTimes",
            *(f"{x:.16e}" for x in seconds[starts]),
            "END SegmentBoundaryTimes",
        ]
    file.write("\n".join([*lines, ""]).encode())
    for text in _sections(segments, seconds, epoch, KILOMETRES[unit.lower()]):
        file.write(text.encode())
    file.write(b"\nEND Ephemeris\n")


def _seconds(dates: Time, epoch: Time) -> Array:
    # Rounding to a nanosecond drops the noise of the subtraction.
    parts = (in_scale(dates[x], "tai") for x in blocks(len(dates), 2**16))
    return np.concatenate(
        [seconds_between(x, in_scale(epoch, "tai")).round(9) for x in parts]
    )


def _gregorian(dates: Time) -> str:
    text = iso_dates(dates, "UTC")[0]
    return f"{int(text[8:10])} {_MONTHS[int(text[5:7]) - 1]} {text[:4]} {text[11:]}"


def _body(name: str) -> str:
    if " " in name:
        raise ValueError(
            f"an STK file has no central body for {name!r}; write an OEM or csv"
        )
    return name.title()


def _check_model(source: Source, frame: str) -> None:
    models = [
        x.ours.get("precession_model") for x in source.headers if "result" in x.ours
    ]
    if "Of" in frame and models and models[-1] != STK_MODEL:
        caution(
            f"the states are under {models[-1]}, but STK takes {frame} under "
            f"{STK_MODEL}; give {argument('precession_model', STK_MODEL)} to match it"
        )


def _sections(
    segments: list[Segment], seconds: Array, epoch: Time, size: float
) -> Iterator[str]:
    parts = [states_in(x.states) for x in segments]
    states = np.concatenate(parts) if parts[1:] else parts[0]
    states = states if np.isfinite(states).all() else states[:, :6]
    yield from _section(STATES, seconds, states, size)
    covariances = [
        (x, y.metadata["TIME_SYSTEM"]) for y in segments for x in y.covariances
    ]
    if not covariances:
        return
    if frames := {x.frame for x, _ in covariances} - {
        "",
        segments[0].metadata["REF_FRAME"],
    }:
        raise ValueError(
            f"an STK file has no covariance in {frames.pop()}; write an OEM"
        )
    times = np.empty(len(covariances))
    for system in {x for _, x in covariances}:
        rows = [i for i, (_, x) in enumerate(covariances) if x == system]
        times[rows] = _seconds(
            read_dates([covariances[i][0].epoch for i in rows], system, rows), epoch
        )
    values, order = (
        np.array([x.values for x, _ in covariances]),
        times.argsort(kind="stable"),
    )
    values = values if np.isfinite(values).all() else values[:, :6]
    yield f"\nNumberOfCovariancePoints {len(times)}\nCovarianceFormat LowerTriangular\n"
    yield from _section(COVARIANCES, times[order], values[order], size**2)


def _section(
    names: dict[str, int], seconds: Array, values: Array, size: float
) -> Iterator[str]:
    (name,) = (name for name, width in names.items() if width == values.shape[1])
    yield f"\n{name}\n\n"
    for block in blocks(len(values), 2**14):
        rows = np.column_stack([seconds[block], values[block] / size])
        yield ((" ".join(["%.16e"] * rows.shape[1]) + "\n") * len(rows)) % tuple(
            rows.ravel().tolist()
        )
