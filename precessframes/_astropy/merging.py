"""Correcting how ``SkyCoord.transform_to`` merges attributes, for which it has no hook.

It takes a destination's None for "not given" and puts the source's value there, even
with ``merge_attributes=False``, so frozen axes could never be left. And the searches
of a catalogue merge attributes into its frame, and so compare different frames.
"""

from contextlib import suppress
from typing import Any

import astropy.units as u
from astropy.coordinates import (
    BaseCoordinateFrame,
    SkyCoord,
    TimeAttribute,
    search_around_sky,
)

from .assumptions import assumption, broken
from .callers import Request, is_called_by_merging, is_searching, trial_frame

# Stands for None on its way through the merging. Frames turn it back.
NONE_STAND_IN = object()


class NullableTimeAttribute(TimeAttribute):
    """A date for which None is a value like any other."""

    def __get__(self, instance: Any, frame_cls: type | None = None) -> Any:
        value = super().__get__(instance, frame_cls)
        if value is None and is_called_by_merging():
            return NONE_STAND_IN
        return value


def verify_merging(request: Request, frame: BaseCoordinateFrame) -> None:
    """Raise if the last edge's frame has what it should not have inherited.

    Another package's SkyCoord may merge in a way that we do not recognise.
    """
    if type(frame) is not request.target_class:
        return
    written = request.written
    for name, attribute in frame.frame_attributes.items():
        if not isinstance(attribute, NullableTimeAttribute):
            continue
        if getattr(frame, name) is None or not _is_from_source(request, name):
            continue
        if written is None or _wants_none(written, name, request.merges):
            raise broken(f"transform_to keeps a destination's {name}=None")
    if written is not None and written.has_data and is_searching():
        _check_searches()
        if not frame.is_equivalent_frame(written):
            raise broken("a catalogue that is searched inherits no attributes")


def _is_from_source(request: Request, name: str) -> bool:
    return getattr(request.source, name, None) is not None


def _wants_none(written: BaseCoordinateFrame, name: str, merges: bool) -> bool:
    if getattr(written, name) is not None:
        return False
    return not (merges and written.is_frame_attr_default(name))


def takes_no_attributes(frame: BaseCoordinateFrame) -> bool:
    """Return whether a frame that is being merged into is that of a catalogue."""
    if not frame.has_data:
        return False
    _check_searches()
    return is_searching()


class _Transformed(Exception):
    """Ends a trial search before it needs SciPy."""


@assumption("a search of a catalogue can be recognised on the call stack")
def _check_searches() -> bool:
    recognised = []

    class Witness(SkyCoord):
        def transform_to(self, *args: Any, **kwargs: Any) -> None:
            recognised.append(is_searching())
            raise _Transformed

    source = Witness(trial_frame().reshape(1))
    with suppress(_Transformed):
        search_around_sky(source, source, 1 * u.deg)
    return recognised == [True]
