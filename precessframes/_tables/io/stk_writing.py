"""Writing one of STK's ephemeris files. Every keyword comes before the numbers."""

from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from astropy.time import Time

from ..._dates.scales import in_scale
from ..._frames.names import STK_MODEL
from ..._input.columns import printable
from ..._input.wording import argument, caution
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..ephemerides.layout import Record, listed
from ..ephemerides.segments import Ephemeris, as_slice
from ..ephemerides.times import SAME_INSTANT, iso_dates, read_dates, seconds_between
from ..ephemerides.writing import Block, blocks_of, last_states
from ..source import Source
from .stk import COVARIANCES, KILOMETRES, PASSED_ON, STATES

_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"


def write(file: IO[bytes], source: Source, object_name: str | None) -> None:
    ephemeris = last_states(source, "stk")
    segments = blocks_of(ephemeris, "stk", object_name)
    files = listed(source.meta, "files")
    own: dict[str, str] = next((x["header"] for x in files if x["format"] == "stk"), {})
    epoch = segments[0].dates[:1]
    if "ScenarioEpoch" in own:
        epoch = read_dates(
            [own["ScenarioEpoch"].removesuffix("UTCG").strip()], "UTC", [0]
        )
    epoch_text = _gregorian(epoch)
    epoch = read_dates([epoch_text], "UTC", [0])[0]
    seconds = _state_times(ephemeris, segments, epoch)
    times, covariances = _covariances(segments, epoch)
    keywords = {"NumberOfEphemerisPoints": len(seconds), "ScenarioEpoch": epoch_text}
    keywords |= _interpolation(segments[0])
    keywords |= {key: own[key] for key in PASSED_ON if key in own}
    keywords |= _frame_keywords(segments)
    keywords["DistanceUnit"] = unit = own.get("DistanceUnit", "Meters")
    if times.size:
        keywords["CovarianceFormat"] = "LowerTriangular"
    lines = ["stk.v.12.0", "", *_comments(files, segments), "", "BEGIN Ephemeris", ""]
    lines += [f"{key} {value}" for key, value in keywords.items()]
    file.write("\n".join([*lines, *_boundaries(segments, seconds, epoch), ""]).encode())
    size = KILOMETRES[unit.lower()]
    names = min((block.components for block in segments), key=len)
    rows = as_slice(np.concatenate([block.segment.rows for block in segments]))
    states = [ephemeris.columns[name][rows] for name in names]
    file.writelines(_section(STATES, seconds, states, size))
    if times.size:
        file.writelines(_section(COVARIANCES, times, list(covariances.T), size**2))
    file.write(b"\nEND Ephemeris\n")


def _comments(files: list[Record], segments: list[Block]) -> list[str]:
    comments = [line for file in files for line in file.get("comments", ())]
    comments += segments[0].comments
    for block in segments:
        comments += block.segment.record["data_comments"]
    return [f"# {printable(line.expandtabs())}".rstrip() for line in comments]


def _state_times(ephemeris: Ephemeris, segments: list[Block], epoch: Time) -> Array:
    seconds = np.concatenate([_seconds(block.dates, epoch) for block in segments])
    if "seconds" in ephemeris.table.colnames:
        rows = np.concatenate([block.segment.rows for block in segments])
        given = np.ma.filled(ephemeris.table["seconds"].data, np.nan)[rows]
        if given.dtype.kind == "f":
            seconds = np.where(abs(given - seconds) < SAME_INSTANT, given, seconds)
    if np.any(np.diff(seconds) < 0):
        raise ValueError(
            "an STK file runs forward in time, and the segments overlap; write an OEM "
            "or csv"
        )
    return seconds


def _seconds(dates: Time, epoch: Time) -> Array:
    # Rounding to a nanosecond drops the noise of the subtraction.
    parts = (in_scale(dates[x], "tai") for x in blocks(len(dates), 2**16))
    return np.concatenate(
        [seconds_between(x, in_scale(epoch, "tai")).round(9) for x in parts]
    )


def _gregorian(dates: Time) -> str:
    text = iso_dates(dates, "UTC")[0]
    month = 3 * int(text[5:7])
    return f"{text[8:10]} {_MONTHS[month - 3 : month]} {text[:4]} {text[11:]}"


def _interpolation(block: Block) -> dict[str, Any]:
    method = block.metadata.get("INTERPOLATION", "").title()
    degree = block.metadata.get("INTERPOLATION_DEGREE", "")
    if method not in ("Lagrange", "Hermite") or not degree.isdecimal():
        return {}
    points_less_one = int(degree) if method == "Lagrange" else int(degree) // 2
    return {"InterpolationMethod": method, "InterpolationSamplesM1": points_less_one}


def _frame_keywords(segments: list[Block]) -> dict[str, str]:
    metadata, frame = segments[0].metadata, segments[0].segment.frame
    if any(x.segment.frame != frame for x in segments):
        raise ValueError(
            "an STK file has one frame and one origin, and the segments have several; "
            "write an OEM or csv"
        )
    if " " in frame.origin:
        raise ValueError(
            f"an STK file has no central body for {frame.origin!r}; write an OEM or csv"
        )
    name, model = metadata["REF_FRAME"], frame.attributes.get("precession_model")
    if "Of" in name and (model or frame.usual_model) != STK_MODEL:
        caution(
            f"the states are under {frame.model}, but STK takes {name} under "
            f"{STK_MODEL}; give {argument('precession_model', STK_MODEL)} to match it"
        )
    keywords = {"CentralBody": frame.origin.title(), "CoordinateSystem": name}
    if "REF_FRAME_EPOCH" in metadata:
        epoch = read_dates([metadata["REF_FRAME_EPOCH"]], metadata["TIME_SYSTEM"], [0])
        keywords["CoordinateSystemEpoch"] = _gregorian(epoch)
    return keywords


def _boundaries(segments: list[Block], seconds: Array, epoch: Time) -> list[str]:
    ends = np.cumsum([block.segment.rows.size for block in segments])
    times = [seconds[[0, *ends[:-1], *ends - 1]], seconds[1:][np.diff(seconds) == 0]]
    for block in segments:
        if texts := block.segment.record.get("boundaries"):
            given = _seconds(read_dates(texts, "UTC", [0] * len(texts)), epoch)
            times.append(given[(given > seconds[0]) & (given < seconds[-1])])
    if not segments[1:] and not any(map(len, times[1:])):
        return []
    # A boundary that was read is within rounding of its state.
    every = np.sort(np.concatenate(times))
    every = every[np.diff(every, prepend=-np.inf) > 1e-6]
    return [
        "",
        "BEGIN SegmentBoundaryTimes",
        *(f"{x:.16e}" for x in every),
        "END SegmentBoundaryTimes",
    ]


def _covariances(segments: list[Block], epoch: Time) -> tuple[Array, Array]:
    times, values = [np.empty(0)], []
    for block in segments:
        if frames := {x.frame for x in block.covariances} - {""}:
            raise ValueError(
                f"an STK file has no covariance in {frames.pop()}; write an OEM"
            )
        if texts := [x.epoch for x in block.covariances]:
            dates = read_dates(texts, block.metadata["TIME_SYSTEM"], [0] * len(texts))
            times.append(_seconds(dates, epoch))
            values += [x.values for x in block.covariances]
    seconds, lower = np.concatenate(times), np.reshape(values, (-1, 21))
    order = seconds.argsort(kind="stable")
    return seconds[order], lower[order, : 21 if np.isfinite(lower).all() else 6]


def _section(
    names: dict[str, int], seconds: Array, columns: list[Array], size: float
) -> Iterator[bytes]:
    name = next(name for name, width in names.items() if width == len(columns))
    yield f"\n{name}\n\n".encode()
    line = " ".join(["%.16e"] * (1 + len(columns))) + "\n"
    for part in blocks(len(seconds), 2**14):
        rows = np.column_stack([seconds[part], *(x[part] / size for x in columns)])
        yield ((line * len(rows)) % tuple(rows.ravel().tolist())).encode()
