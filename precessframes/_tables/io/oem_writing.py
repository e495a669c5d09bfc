"""Writing an OEM, as keywords and values or as XML."""

import datetime
from collections.abc import Iterator
from itertools import pairwise
from typing import IO, Any
from xml.sax.saxutils import escape

import numpy as np
from astropy.time import Time

from ..._input.columns import printable
from ..._input.wording import note
from ..._numerics.blocks import blocks
from ..ephemerides.layout import rows_with, states_in
from ..ephemerides.times import read_dates, seconds_between
from ..ephemerides.writing import Covariance, Segment, segments_to_write
from ..source import Source
from .oem import HEADER_KEYS, METADATA_KEYS
from .oem_xml import COVARIANCE_ELEMENTS, STATE_ELEMENTS

# The standard allows 16 digits.
_NUMBER = "%.15e"


def write(
    file: IO[bytes], source: Source, object_name: str | None, is_xml: bool = False
) -> None:
    _, ephemeris, segments = segments_to_write(source, "oem", object_name)
    if len(segments[0].states.columns) < 6:
        raise ValueError("an OEM needs velocities, and the table has none; write csv")
    _note_repeated_spans(segments)
    header = dict(ephemeris.get("header", {})) if ephemeris["format"] == "oem" else {}
    version = "3.0" if header.get("CCSDS_OEM_VERS", "").startswith("3") else "2.0"
    header["CREATION_DATE"] = f"{datetime.datetime.now(datetime.UTC):%Y-%m-%dT%H:%M:%S}"
    header["ORIGINATOR"] = header.get("ORIGINATOR") or "precessframes"
    header = {key: header[key] for key in HEADER_KEYS if key in header}
    for text in (_xml if is_xml else _kvn)(
        version, ephemeris.get("comments", []), header, segments
    ):
        file.write(text.encode())


def _note_repeated_spans(segments: list[Segment]) -> None:
    """To mend these faults of a source would be to drop some of its states."""
    repeats = any(np.any(x.texts[1:] == x.texts[:-1]) for x in segments)
    spans = [_useable_span(x) for x in segments] if segments[1:] else []
    overlaps = any(seconds_between(b[0], a[1]) < 0 for a, b in pairwise(spans))
    if repeats or overlaps:
        note(
            "as in the source, a date is repeated or the segments overlap, so a strict "
            "reader will refuse the OEM; remove the repeated states from the source"
        )


def _useable_span(segment: Segment) -> Time:
    metadata = _metadata(segment)
    keys = ("START_TIME", "STOP_TIME")
    texts = [metadata.get(f"USEABLE_{key}", metadata[key]) for key in keys]
    return read_dates(texts, metadata["TIME_SYSTEM"], (0, 0))


def _metadata(segment: Segment) -> dict[str, str]:
    """The span is that of the states, which may be fewer than the source had."""
    metadata = {"OBJECT_ID": segment.metadata["OBJECT_NAME"]} | segment.metadata
    first, last = segment.texts[0].decode(), segment.texts[-1].decode()
    metadata |= {"START_TIME": first, "STOP_TIME": last}
    keys = ("USEABLE_START_TIME", "USEABLE_STOP_TIME")
    if any(key in metadata for key in keys):
        texts = [
            metadata.get(key, x) for key, x in zip(keys, (first, last), strict=True)
        ]
        useable = read_dates(texts, metadata["TIME_SYSTEM"], (0, 0))
        seconds = seconds_between(useable, segment.dates[0])
        span = seconds_between(segment.dates[-1], segment.dates[0])
        for key, text, x in zip(keys, texts, seconds, strict=True):
            metadata[key] = first if x < 0 else last if x > span else text
    if "INTERPOLATION_DEGREE" not in metadata:
        metadata.pop("INTERPOLATION", None)
    return {key: metadata[key] for key in METADATA_KEYS if key in metadata}


def _state_rows(segment: Segment, templates: dict[int, str]) -> Iterator[str]:
    """Yield the states a block at a time, by a template for six numbers or for nine."""
    states = segment.states
    is_complete = rows_with(states, states.colnames)
    width = len(states.columns) if is_complete.all() else 6
    if is_complete.any() and not is_complete.all():
        note("only some states of a segment have accelerations, so those were left out")
    for block in blocks(len(states), 2**14):
        cells = np.empty((block.stop - block.start, 1 + width), object)
        cells[:, 0] = segment.texts[block].astype(str)
        cells[:, 1:] = states_in(states[block])[:, :width]
        yield (templates[width] * len(cells)) % tuple(cells.ravel().tolist())


def _covariances(segment: Segment) -> list[Covariance]:
    whole = [x for x in segment.covariances if np.isfinite(x.values).all()]
    if len(whole) < len(segment.covariances):
        note("an OEM has no covariance of positions alone, so those were left out")
    if not whole:
        return []
    dates = read_dates(
        [x.epoch.removesuffix("Z") for x in whole],
        segment.metadata["TIME_SYSTEM"],
        [0] * len(whole),
    )
    return [
        whole[i] for i in np.argsort(seconds_between(dates, dates[0]), kind="stable")
    ]


def _comment_lines(comments: list[str]) -> str:
    return "".join(
        f"COMMENT {printable(x.expandtabs())}".rstrip() + "\n" for x in comments
    )


def _kvn(
    version: str, comments: list[str], header: dict[str, str], segments: list[Segment]
) -> Iterator[str]:
    def keywords(values: dict[str, str]) -> str:
        return "".join(f"{key} = {printable(x)}\n" for key, x in values.items())

    yield f"CCSDS_OEM_VERS = {version}\n{_comment_lines(comments)}{keywords(header)}"
    for segment in segments:
        yield f"\nMETA_START\n{_comment_lines(segment.comments)}"
        yield f"{keywords(_metadata(segment))}META_STOP\n\n"
        yield _comment_lines(segment.data_comments)
        yield from _state_rows(
            segment, {n: "%s" + f" {_NUMBER}" * n + "\n" for n in (6, 9)}
        )
        covariances = _covariances(segment)
        # Comments may stand only at the start of the section.
        yield (
            "\nCOVARIANCE_START\n"
            + _comment_lines([x for y in covariances for x in y.comments])
        ) * bool(covariances)
        for x in covariances:
            yield keywords(
                {
                    "EPOCH": x.epoch,
                    "COV_REF_FRAME": x.frame or segment.metadata["REF_FRAME"],
                }
            )
            yield "".join(" ".join([_NUMBER] * n) + "\n" for n in range(1, 7)) % tuple(
                x.values
            )
        yield "COVARIANCE_STOP\n" * bool(covariances)


def _xml(
    version: str, comments: list[str], header: dict[str, str], segments: list[Segment]
) -> Iterator[str]:
    def elements(remarks: list[str], values: dict[str, Any]) -> str:
        pairs = [*(("COMMENT", x) for x in remarks), *values.items()]
        return "".join(f"<{key}>{escape(printable(x))}</{key}>\n" for key, x in pairs)

    def numbers(names: tuple[str, ...]) -> str:
        return "".join(f"<{name}>{_NUMBER}</{name}>" for name in names)

    templates = {
        n: f"<stateVector><EPOCH>%s</EPOCH>{numbers(STATE_ELEMENTS[:n])}"
        "</stateVector>\n"
        for n in (6, 9)
    }
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<oem id="CCSDS_OEM_VERS" version="{version}">\n'
    yield f"<header>\n{elements(comments, header)}</header>\n<body>\n"
    for segment in segments:
        yield "<segment>\n<metadata>\n"
        yield f"{elements(segment.comments, _metadata(segment))}</metadata>\n"
        yield f"<data>\n{elements(segment.data_comments, {})}"
        yield from _state_rows(segment, templates)
        for x in _covariances(segment):
            said = {
                "EPOCH": x.epoch,
                "COV_REF_FRAME": x.frame or segment.metadata["REF_FRAME"],
            }
            yield f"<covarianceMatrix>\n{elements(x.comments, said)}"
            yield (
                numbers(COVARIANCE_ELEMENTS) % tuple(x.values)
                + "\n</covarianceMatrix>\n"
            )
        yield "</data>\n</segment>\n"
    yield "</body>\n</oem>\n"
