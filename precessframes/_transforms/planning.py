"""Planning the way from one frame's definition to another's."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .._astrometry.observer import observer_at
from .._astrometry.route import Route
from .._astropy.times import own_ut1_utc
from .._frames.base import FrameDefinition
from .._input.quantities import Mask, either_mask
from .._input.time_scales import mask_of
from .._models.ranges import check_dates
from .._numerics.blocks import Cut, in_pieces
from .._numerics.vectors import Rotation
from .._orientation.dated_model import DatedModel
from .._orientation.dates import Instants

# Enough to share fits, and few enough that the steps of a rotation take little memory.
_DATES_PER_PIECE = 2**17


class Plan(NamedTuple):
    route: Route
    mask: Mask
    # False when the way stays on the ground, where no model or date of axes counts.
    is_celestial: bool


def plan(source: FrameDefinition, target: FrameDefinition, moving: bool) -> Plan:
    """Return the route; with ``moving``, one that can carry velocities."""
    ends = (source, target)
    same_time = source.origin.same_time(target.origin)
    same_origin = same_time and source.origin.same_place(target.origin)
    observed = _observed_instants(source, target, same_time)
    settings = [_setting(*pair, moving) for pair in zip(ends, observed, strict=True)]
    obstimes = [end.origin.obstime for end in ends]
    mask = either_mask(
        *(mask_of(time) for time in obstimes if time is not None),
        *(setting.mask for setting in settings if setting),
    )
    is_celestial = not (same_origin and source.is_terrestrial and target.is_terrestrial)
    if is_celestial:
        check_dates(
            *(
                (setting.model, setting.instants.t())
                for end, setting in zip(ends, settings, strict=True)
                if setting and _is_modelled(end)
            )
        )
    if same_origin:
        return Plan(
            Route(enter=_whole_rotation(ends, settings, is_celestial)),
            mask,
            is_celestial,
        )
    leave, enter = _rotations(ends, settings, is_celestial)
    start, end = (
        observer_at(end.origin, instants, moving, from_earth=same_time)
        if instants
        else None
        for end, instants in zip(ends, observed, strict=True)
    )
    return Plan(Route(leave, start, end, enter), mask, is_celestial)


def _observed_instants(
    source: FrameDefinition, target: FrameDefinition, same_time: bool
) -> tuple[Instants | None, Instants | None]:
    """Return each end's ``obstime``: where they agree one object, to share work."""
    first, second = source.origin.obstime, target.origin.obstime
    start = None if first is None else Instants(first)
    if first is None or second is None:
        return start, None if second is None else Instants(second)
    own = [own_ut1_utc(time) for time in (first, second)]
    same_ut1 = own[0] is own[1] or np.array_equal(*own)  # type: ignore[arg-type]
    if same_time and same_ut1 and (first.scale == "ut1") == (second.scale == "ut1"):
        return start, start
    return start, Instants(second)


def _setting(
    end: FrameDefinition, observed: Instants | None, moving: bool
) -> DatedModel | None:
    if end.axes is None:
        return None
    if end.epoch is None:
        assert observed is not None
        return DatedModel(end.model, observed, end.pole, moving)
    # Barycentric axes have no time of observation, and so never turn.
    moving = moving and observed is not None
    return DatedModel(end.model, Instants(end.epoch), end.pole, moving, observed)


def _rotations(
    ends: Sequence[FrameDefinition],
    settings: Sequence[DatedModel | None],
    is_celestial: bool,
) -> tuple[Rotation | None, Rotation | None]:
    """Return the rotations to and from the ICRS axes, or on the ground the ITRS's."""
    rotations = []
    for end, setting in zip(ends, settings, strict=True):
        turn = end.axes and (end.axes.from_icrs if is_celestial else end.axes.from_itrs)
        rotations.append(turn(setting) if turn and setting else None)
    leave, enter = rotations
    return leave and leave.inverse(), enter


def _whole_rotation(
    ends: Sequence[FrameDefinition],
    settings: Sequence[DatedModel | None],
    is_celestial: bool,
) -> Rotation | None:
    """Return the one rotation between frames of one origin, a piece at a time."""

    def joined(settings: Sequence[DatedModel | None]) -> Rotation | None:
        leave, enter = _rotations(ends, settings, is_celestial)
        return leave.then(enter) if leave and enter else leave or enter

    def of_piece(cut: Cut) -> Rotation | None:
        # Ends that share their instants share each piece of them too.
        piece = cache(lambda instants: instants and instants.piece(cut))
        pieces = [
            x
            and DatedModel(
                x.model, piece(x.instants), cut(x.pole), x.moving, piece(x.observed)
            )
            for x in settings
        ]
        return joined(pieces)

    shapes = [
        shape
        for end, setting in zip(ends, settings, strict=True)
        if setting and _is_modelled(end)
        for shape in setting.shapes()
    ]
    if not any(shapes):
        return joined(settings)
    return in_pieces(of_piece, np.broadcast_shapes(*shapes), _DATES_PER_PIECE)


def _is_modelled(end: FrameDefinition) -> bool:
    return end.axes is not None and end.axes.needs != "nothing"
