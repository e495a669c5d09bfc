"""Seeing how ``SkyCoord.transform_to`` merges attributes, for which it has no hook."""

import sys
from types import FrameType
from typing import Any

from astropy.coordinates import BaseCoordinateFrame, SkyCoord, TimeAttribute

# Stands for None on its way through SkyCoord.transform_to.
NONE_STAND_IN = object()

_MERGING = SkyCoord.transform_to.__code__
_BETWEEN = ("astropy.coordinates.transformations", "precessframes.")


class NullableTimeAttribute(TimeAttribute):
    """A date for which None is a value like any other."""

    def __get__(self, instance: Any, frame_cls: type | None = None) -> Any:
        if instance is None or getattr(instance, f"_{self.name}", None) is not None:
            return super().__get__(instance, frame_cls)
        # SkyCoord.transform_to takes a destination's None for "not given" and puts
        # the source's value there, even with merge_attributes=False. Frozen axes
        # could then never be left, and catalogue matching would compare two
        # different frames. That one caller gets a stand-in, which frames turn back.
        return NONE_STAND_IN if sys._getframe(1).f_code is _MERGING else None


def merging_call() -> tuple[SkyCoord, BaseCoordinateFrame] | None:
    """Return the source and the destination as written, if the caller was merging."""
    call: FrameType | None = sys._getframe(1)
    while call is not None and _module(call).startswith(_BETWEEN):
        call = call.f_back
    if call is None or call.f_code is not _MERGING:
        return None
    arguments = call.f_locals
    if not arguments["merge_attributes"]:
        return None
    return arguments["self"], arguments["frame"]


def is_matching(call: FrameType) -> bool:
    """Return whether this call is a transform to the frame of a catalogue.

    ``search_around_sky`` merges attributes there, and so compares different frames.
    """
    return (
        call.f_code is _MERGING
        and call.f_back is not None
        and _module(call.f_back) == "astropy.coordinates.matching"
    )


def _module(call: FrameType) -> str:
    return call.f_globals.get("__name__", "")
