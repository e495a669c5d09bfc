"""What each end of a transform takes from the other: dates, sites, models and poles."""

from typing import Any

import numpy as np
from astropy.coordinates import AltAz, HADec

from .._astrometry.observer import is_one_observer
from .._astropy.frames import given_attributes
from .._frames.attributes import NO_OFFSET, owner_of
from .._frames.base import OF_THE_MODEL, OFFSET_NAMES, borrowed_attributes
from .._orientation import axes
from .context import SATELLITES, End, TransformContext
from .star_motion import FK4_FRAMES


def inherit(context: TransformContext) -> None:
    """Put the attributes that are meant in place of those that astropy merged."""
    target = context.target
    if context.compares and target.written is not target.frame:
        # A catalogue's frame is that of its own numbers.
        target.frame = target.written
    _share_dates(context)
    if context.skycoord is not None and not context.compares:
        changes = _axes_not_inherited(context) | _site_not_inherited(context)
        if changes:
            target.change(**changes)
    _share_models(context)


def _share_dates(context: TransformContext) -> None:
    source, target = context.ends
    if not (source.has("obstime") and target.has("obstime")):
        return
    start, end = source.given_date(), target.given_date()
    if end is None and start is not None:
        target.change(obstime=start)
    # The obstime of FK4 is the epoch of its catalogue, which has a default.
    elif start is None and end is not None and not isinstance(source.frame, FK4_FRAMES):
        source.change(obstime=end)


def _axes_not_inherited(context: TransformContext) -> dict[str, Any]:
    target, changes = context.target, dict[str, Any]()
    is_frozen = target.has("fixed_equinox") and target.frame.fixed_equinox is not None
    if is_frozen and target.written.fixed_equinox is None:
        changes["fixed_equinox"] = None
    for name in OFFSET_NAMES:
        if context.inherits(name) and not _is_from_the_targets_model(context, name):
            changes[name] = NO_OFFSET
    return changes


def _is_from_the_targets_model(context: TransformContext, name: str) -> bool:
    """Return whether an inherited pole offset was measured from the target's model."""
    source, target = context.skycoord, context.target
    assert source is not None
    offset, model = getattr(source, name), target.frame.precession_model
    if not np.any(offset.value):
        return True
    is_own = name in source.frame.frame_attributes
    owner = source.precession_model if is_own else owner_of(offset)
    if owner is None:
        raise ValueError(
            f"the coordinate carries a {name} from a model that is no longer known; "
            f"if it is an offset from {model}, give it to {target.name} as {name}=; if "
            f"not, write {name}=0"
        )
    return bool(owner == model)


def _site_not_inherited(context: TransformContext) -> dict[str, None]:
    """An optional site follows only from the frame that the coordinate is in now."""
    source, target = context.ends
    names = [name for name in target.site_attributes if context.inherits(name)]
    if not names or not target.origin.is_off_centre:
        return {}
    is_of_orbits = target.definition.axes in (axes.BIASED, axes.TEME)
    is_observer = source.origin.is_off_centre and not source.definition.is_geometric
    if (
        is_observer
        and not is_of_orbits
        and is_one_observer(source.origin, target.origin)
    ):
        return {}
    return dict.fromkeys(names)


def _share_models(context: TransformContext) -> None:
    source, target = context.ends
    unnamed = [x for x in OF_THE_MODEL if _is_unnamed(context, x)]
    if any(not target.frame.is_frame_attr_default(name) for name in unnamed):
        # astropy hands on a default as if it had been given.
        given = given_attributes(target.frame)
        target.rebuild({name: x for name, x in given.items() if name not in unnamed})
    for end, other in ((source, target), (target, source)):
        if _borrows(context, end) and (
            lent := borrowed_attributes(end.frame, other.frame)
        ):
            _borrow(end, other, lent)


def _is_unnamed(context: TransformContext, name: str) -> bool:
    return context.target.left_out(name) and not context.inherits(name)


def _borrows(context: TransformContext, end: End) -> bool:
    # A star's altitude is best under astropy's own model, whatever its catalogue's.
    if isinstance(end.frame, AltAz | HADec):
        return context.any_within(SATELLITES)
    return end.definition.is_linked


def _borrow(end: End, other: End, attributes: dict[str, Any]) -> None:
    if end.is_ours:
        end.change(**attributes)
    else:
        lender = other.definition
        end.redefine(
            model=lender.model, pole=lender.pole, names_model=lender.names_model
        )
