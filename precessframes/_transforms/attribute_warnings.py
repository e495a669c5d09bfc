"""Warning of attributes that the user did not write, and probably does not mean."""

from collections.abc import Iterator

import numpy as np
from astropy.coordinates import BaseCoordinateFrame
from astropy.time import Time

from .._astropy.callers import Request
from .._astropy.default_dates import is_default_date
from .._frames.attributes import owner_of
from .._frames.base import OFFSET_NAMES, FrameDefinition
from .._input.warnings import FrameAttributeWarning, warn
from .._models.model import matrices_of


def warn_of_attributes(
    request: Request | None,
    *ends: tuple[BaseCoordinateFrame, FrameDefinition],
) -> None:
    """Issue one warning for a transform from the first of the ends to the last."""
    complaints = [text for end in ends for text in _undated(*end)]
    complaints += _inherited(request, *ends[-1])
    if complaints:
        warn(". ".join(dict.fromkeys(complaints)), FrameAttributeWarning)


def _undated(frame: BaseCoordinateFrame, definition: FrameDefinition) -> Iterator[str]:
    axes, obstime = definition.axes, definition.origin.obstime
    if axes is None or axes.needs == "nothing":
        return
    if obstime is None:
        # The mean axes of J2000 are a frame that people mean.
        name, date = "equinox", None if axes.needs == "precession" else definition.epoch
    else:
        counts = definition.epoch is None or matrices_of(definition.model).moving_tie
        name, date = "obstime", obstime if counts else None
    if date is not None and is_default_date(date):
        other = "equinox" if name == "obstime" else "obstime"
        yield (
            f"{type(frame).__name__} was given no {name}, so it takes the default, "
            f"{date}; write {name}=<your date> ({other} does not date this frame), or "
            f"{name}='{date}' if that is meant"
        )


def _inherited(
    request: Request | None, frame: BaseCoordinateFrame, definition: FrameDefinition
) -> Iterator[str]:
    if request is None or not request.merges:
        return
    source, written = request.source, request.written
    if written is None or type(written) is not type(frame):
        return
    name = type(frame).__name__
    if definition.is_frozen and written.is_frame_attr_default("fixed_equinox"):
        value = _brief(frame.fixed_equinox)
        yield (
            f"{name} inherits fixed_equinox={value} from the source, so its axes are "
            "frozen at that date; write fixed_equinox=None for the axes of obstime, or "
            "give fixed_equinox to keep them"
        )
    for offset in OFFSET_NAMES if definition.pole.given else ():
        value = getattr(source, offset)
        if value is None or not written.is_frame_attr_default(offset):
            continue
        owner, model = owner_of(value) or source.precession_model, definition.model.name
        if owner not in (None, model) and np.any(value.value):
            yield (
                f"{name} under {model} inherits {offset}={_brief(value)} from the "
                f"source, where it is an offset from {owner}; write {offset}=0, or "
                f"give the {offset} that is meant"
            )


def _brief(value: Time | np.ndarray) -> str:
    return f"[{value.ravel()[0]}, ...]" if value.shape and value.size else str(value)
