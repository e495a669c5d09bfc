"""Seeing on the call stack what was asked for, which astropy does not pass on.

An edge of the graph is given only its own two ends, with the attributes already merged.
Calls are recognised by what they do and by the types of their arguments, so a subclass,
a decorator or a profiler makes no difference.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from types import FrameType
from typing import Any, NamedTuple

import astropy.units as u
from astropy.coordinates import (
    BaseCoordinateFrame,
    CompositeTransform,
    GenericFrame,
    SkyCoord,
    UnitSphericalRepresentation,
    frame_transform_graph,
    search_around_sky,
)
from astropy.time import Time

from .assumptions import assumption

_MATCHING = "astropy.coordinates.matching"
_COMPARISONS = ("separation", "separation_3d", "position_angle")


class Request(NamedTuple):
    """The whole transform that an edge is a part of."""

    # The SkyCoord, if the transform is one's, and otherwise the bare frame.
    source: SkyCoord | BaseCoordinateFrame
    target_class: type[BaseCoordinateFrame]
    # Holds the target's attributes, after any merging.
    merged: BaseCoordinateFrame
    # The destination as the user wrote it; None if it cannot be found.
    written: BaseCoordinateFrame | None
    merges: bool = False
    # Whether astropy transforms only to compare the source with what ``written`` holds.
    compares: bool = False
    # The SkyCoord that it is compared with, if that can be found.
    other: SkyCoord | None = None


def calls() -> Iterator[FrameType]:
    """Yield the calls in progress, from the innermost outwards."""
    call: FrameType | None = sys._getframe(1)
    while call is not None:
        yield call
        call = call.f_back


def arguments(call: FrameType) -> list[Any]:
    """Return the present values of a call's named positional arguments."""
    names = call.f_code.co_varnames[: call.f_code.co_argcount]
    if not names:
        return []
    values = call.f_locals
    return [values.get(name) for name in names]


def module_of(call: FrameType) -> str:
    return call.f_globals.get("__name__", "")


def is_comparing() -> bool:
    return any(
        module_of(call) == _MATCHING
        or (
            call.f_code.co_name in _COMPARISONS
            and module_of(call).startswith("astropy.coordinates")
        )
        for call in calls()
    )


def _owner_of(frame: BaseCoordinateFrame) -> SkyCoord | None:
    """Return the SkyCoord of a frame, if a call in astropy was given it."""
    for call in calls():
        if module_of(call).startswith("astropy.coordinates"):
            for value in arguments(call):
                if isinstance(value, SkyCoord) and value.frame is frame:
                    return value
    return None


def _as_comparison(request: Request) -> Request:
    """A separation transforms a bare frame, and so loses a star's epoch."""
    written = request.written
    if written is None or not written.has_data or not is_comparing():
        return request
    source = request.source
    if not isinstance(source, SkyCoord):
        owner = _owner_of(source)
        source = source if owner is None else owner
    return request._replace(source=source, compares=True, other=_owner_of(written))


def current_request() -> Request | None:
    """Return the transform in progress, or None if it cannot be seen.

    That is so too when an edge is called by itself.
    """
    if not requests_are_seen.holds():
        return None
    request = _find_request()
    seen = _seen_on_trial.get()
    if seen is not None:
        seen.append(request)
    return None if request is None else _as_comparison(request)


def _find_request() -> Request | None:
    outwards = calls()
    for call in outwards:
        given = arguments(call) if call.f_code.co_argcount >= 3 else []
        if given and isinstance(given[0], CompositeTransform):
            composite, ends = given[0], list(filter(_is_frame, given))
            if len(ends) == 2:
                source, merged = ends
                break
    else:
        return None
    if not isinstance(merged, GenericFrame):
        return Request(source, composite.tosys, merged, written=merged)
    for call in outwards:
        given = arguments(call)
        if given and isinstance(given[0], SkyCoord) and given[0].frame is source:
            values = call.f_locals
            written = _instance_among(list(values.values()), composite.tosys)
            merges = values.get("merge_attributes", True)
            return Request(given[0], composite.tosys, merged, written, merges)
    return Request(source, composite.tosys, merged, written=merged)


def _is_frame(value: Any) -> bool:
    return isinstance(value, BaseCoordinateFrame | GenericFrame | SkyCoord)


def _instance_among(values: list[Any], frame_class: type) -> Any:
    # The first value is the source.
    for value in values[1:]:
        frame = value.frame if isinstance(value, SkyCoord) else value
        if type(frame) is frame_class:
            return frame
    return None


def trial_frame(**attributes: Any) -> BaseCoordinateFrame:
    """Return a direction in a frame of ours that needs no table or ephemeris."""
    frame_class = frame_transform_graph.lookup_name("geocentricmeanofdate")
    direction = UnitSphericalRepresentation(1 * u.rad, 1 * u.rad)
    return frame_class(direction, obstime=Time("J2001", scale="tt"), **attributes)


_seen_on_trial: ContextVar[list[Request | None] | None] = ContextVar(
    "seen_on_trial", default=None
)


@assumption("a transform can see its source and destination on the call stack")
def requests_are_seen() -> bool:
    source = SkyCoord(trial_frame())
    written = trial_frame().replicate_without_data()
    seen: list[Request | None] = []
    token = _seen_on_trial.set(seen)
    try:
        source.transform_to(written)
    finally:
        _seen_on_trial.reset(token)
    return any(
        request is not None and request.source is source and request.written is written
        for request in seen
    )


class _Transformed(Exception):
    """Ends a trial search before it needs SciPy."""


@assumption("a search of a catalogue can be recognised on the call stack")
def searches_are_seen() -> bool:
    seen = []

    class Witness(SkyCoord):
        def transform_to(self, *args: Any, **kwargs: Any) -> None:
            seen.append(is_comparing())
            raise _Transformed

    stars = trial_frame().reshape(1)
    with suppress(_Transformed):
        search_around_sky(Witness(stars), SkyCoord(stars), 1 * u.deg)
    return seen == [True]
