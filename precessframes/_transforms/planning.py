"""Planning the route from one frame to another."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from .._astrometry.light import Observer
from .._astrometry.observer import is_one_observer, observer_at, site_at
from .._astrometry.route import Route, Site
from .._dates.copies import mask_of
from .._frames.base import FrameDefinition
from .._input.quantities import Mask, either_mask
from .._models.ranges import check_dates, refuse_default_model
from .._models.sidereal import SPIN_RATE
from .._numerics.blocks import LONG, Cut, in_chunks
from .._numerics.constants import Array
from .._numerics.vectors import IDENTITY, Rotation, compose, cross
from .._orientation.dated_model import DatedModel
from .._orientation.dates import Dates
from .._orientation.horizon import with_y_reversed


def as_routed(
    source: FrameDefinition, target: FrameDefinition
) -> tuple[FrameDefinition, FrameDefinition]:
    """Return the ends with look angles at the geocentre, if the route passes there."""
    if not (source.is_geometric or target.is_geometric):
        return source, target
    if _is_at_the_same_site(source, target):
        return source, target
    source, target = (
        end._replace(origin=end.origin._replace(site=None)) if end.is_geometric else end
        for end in (source, target)
    )
    return source, target


def as_geometric(end: FrameDefinition) -> FrameDefinition:
    """Return a terrestrial end as the geocentric one less its site."""
    if not end.is_terrestrial or end.origin.site is None:
        return end
    return end._replace(is_geometric=True, site_of_axes=end.origin.site)


def _is_at_the_same_site(source: FrameDefinition, target: FrameDefinition) -> bool:
    first, second = source.origin, target.origin
    if source.is_geometric and target.is_geometric:
        return first.turns_with(second)
    are_alike = first.kind == second.kind and first.same_time(second)
    return are_alike and first.same_ut1(second) and is_one_observer(first, second)


def stays_terrestrial(source: FrameDefinition, target: FrameDefinition) -> bool:
    """Return whether the route is within the ITRS, where no model or date counts."""
    if not (source.is_terrestrial and target.is_terrestrial):
        return False
    source, target = as_routed(source, target)
    return source.origin.turns_with(target.origin)


def plan_route(
    source: FrameDefinition,
    target: FrameDefinition,
    rates: bool,
    directions_only: bool = False,
    years: Array | None = None,
    is_plain: bool = False,
) -> tuple[Route, Mask]:
    """Return the route, and its mask. With ``rates`` it can carry velocities.

    ``directions_only`` says that there is no distance or radial velocity, so that only
    aberration and light deflection make one origin differ from another. Stars move for
    so many ``years``. With ``is_plain``, two observers differ only in their places.

    ===================================  ==============  ===========================
    The two ends                         By the axes of  The route
    ===================================  ==============  ===========================
    One origin, both terrestrial         the ITRS        one rotation, with no model
    One origin, otherwise                the ICRS        one rotation
    Directions, and neither is apparent  the ICRS        one rotation
    Any others                           the ICRS        rotate, change observer,
                                                         rotate
    ===================================  ==============  ===========================

    Two observers of the Earth at one time are placed from the geocentre, and others
    from the barycentre. Terrestrial ends count as such only at one time and one UT1,
    and then both take the source's model. A site's own axes, and the step between look
    angles and the geocentre, come last.
    """
    source, target = as_routed(source, target)
    same_time = source.origin.same_time(target.origin)
    kinds = {source.origin.kind, target.origin.kind}
    same_turn = same_time and source.origin.same_ut1(target.origin)
    # A site turns with the Earth.
    same_origin = (
        (same_time if source.origin.site is None else same_turn)
        and len(kinds) == 1
        and source.origin.same_place(target.origin)
    )
    from_earth = same_time and "heliocentric" not in kinds
    both_terrestrial = source.is_terrestrial and target.is_terrestrial and same_turn
    masks = [source.pole.mask, target.pole.mask]
    if both_terrestrial:
        # The ITRS is the same under every model, so one serves for both ends.
        target = target._replace(
            model=source.model, pole=source.pole, names_model=source.names_model
        )
    ends = (source, target)
    obstimes = _obstimes(source, target, same_turn)
    models = [
        _dated_model(end, obstime, rates)
        for end, obstime in zip(ends, obstimes, strict=True)
    ]
    times = [time for end in ends for time in (end.origin.obstime, end.epoch)]
    masks += [mask_of(time) for time in times if time is not None]
    is_celestial = not (same_origin and both_terrestrial)
    is_rotation = same_origin or (directions_only and "apparent" not in kinds)
    is_rotation = is_rotation and years is None
    for obstime in () if is_rotation or is_plain else filter(None, obstimes):
        obstime.expect_ephemeris()
    if is_celestial:
        _check_models(ends, models)

    def observer(end: FrameDefinition, obstime: Dates | None) -> Observer | None:
        if obstime is None or (directions_only and end.origin.kind != "apparent"):
            return None
        if is_plain:
            return site_at(end.origin, obstime, end.model, end.pole, rates)
        return observer_at(end.origin, obstime, end.model, rates, from_earth)

    if is_rotation:
        route = Route(enter=_whole_rotation(ends, models, is_celestial))
    else:
        leave, enter = _rotations(ends, models, is_celestial)
        start, end = map(observer, ends, obstimes)
        route = Route(leave, start, end, enter, years=years)
    return _with_local_axes(route, source, target), either_mask(*masks)


def _check_models(
    ends: Sequence[FrameDefinition], models: Sequence[DatedModel | None]
) -> None:
    for end, dated in zip(ends, models, strict=True):
        if not end.names_model and _in_use([end], [dated]):
            assert dated is not None
            refuse_default_model(dated.dates.t())
    check_dates(*((x.model, x.dates.t()) for x in _in_use(ends, models)))


def _with_local_axes(
    route: Route, source: FrameDefinition, target: FrameDefinition
) -> Route:
    """Extend a route that ends in the ITRS axes to the horizon or the meridian."""
    to_source, to_target = _local_rotation(source), _local_rotation(target)
    from_site, to_site = _offset(source, to_source), _offset(target, to_target)
    if to_source is None and to_target is None:
        return route._replace(from_site=from_site, to_site=to_site)
    leave, enter = route.leave, compose(route.enter, to_target)
    from_source = None if to_source is None else to_source.inverse()
    if route.changes_origin:
        leave = _clockwise(compose(from_source, leave), to_source is not None, False)
        enter = _clockwise(enter, False, to_target is not None)
    else:
        enter = compose(from_source, enter)
        enter = _clockwise(enter, to_source is not None, to_target is not None)
    return route._replace(
        leave=leave, enter=enter, from_site=from_site, to_site=to_site
    )


def _local_rotation(end: FrameDefinition) -> Rotation | None:
    if end.axes is None or end.axes.at_site is None or end.site_of_axes is None:
        return None
    return end.axes.at_site(end.site_of_axes)


def _clockwise(rotation: Rotation | None, before: bool, after: bool) -> Rotation | None:
    return None if rotation is None else with_y_reversed(rotation, before, after)


def _offset(end: FrameDefinition, to_local: Rotation | None) -> Site | None:
    """Return the site in its own axes, if `as_routed` has moved the origin from it."""
    if end.site_of_axes is None or end.origin.site is not None:
        return None
    site, to_axes = end.site_of_axes, _clockwise(to_local, False, True) or IDENTITY
    return Site(to_axes.apply(site), to_axes.apply(cross((0.0, 0.0, SPIN_RATE), site)))


def _obstimes(
    source: FrameDefinition, target: FrameDefinition, same_turn: bool
) -> tuple[Dates | None, Dates | None]:
    """Return each end's ``obstime``: where they agree one object, to share work."""
    first, second = source.origin.obstime, target.origin.obstime
    start = None if first is None else Dates(first)
    if second is None:
        return start, None
    if first is not None and same_turn:
        return start, start
    return start, Dates(second)


def _dated_model(
    end: FrameDefinition, obstime: Dates | None, rates: bool
) -> DatedModel | None:
    if end.axes is None:
        return None
    if end.epoch is None:
        assert obstime is not None
        return DatedModel(end.model, obstime, end.pole, rates)
    # Barycentric axes have no time of observation, and so never rotate.
    rates = rates and obstime is not None
    return DatedModel(end.model, Dates(end.epoch), end.pole, rates, obstime)


def _in_use(
    ends: Sequence[FrameDefinition], models: Sequence[DatedModel | None]
) -> list[DatedModel]:
    """Return the models on which the axes depend."""
    return [
        dated
        for end, dated in zip(ends, models, strict=True)
        if dated is not None and end.axes is not None and end.axes.needs != "nothing"
    ]


def _rotations(
    ends: Sequence[FrameDefinition],
    models: Sequence[DatedModel | None],
    is_celestial: bool,
) -> tuple[Rotation | None, Rotation | None]:
    """Return the rotations to and from the ICRS axes, or else the ITRS axes."""

    def rotation(end: FrameDefinition, dated: DatedModel | None) -> Rotation | None:
        if end.axes is None or dated is None:
            return None
        rotation_at = end.axes.from_icrs if is_celestial else end.axes.from_itrs
        return None if rotation_at is None else rotation_at(dated)

    to_source, to_target = map(rotation, ends, models)
    return None if to_source is None else to_source.inverse(), to_target


def _whole_rotation(
    ends: Sequence[FrameDefinition],
    models: Sequence[DatedModel | None],
    is_celestial: bool,
) -> Rotation | None:
    """Return the one rotation between frames of one origin, a chunk at a time."""

    def of_chunk(cut: Cut) -> Rotation | None:
        # Ends that share their dates share each chunk of them too.
        @cache
        def cut_dates(dates: Dates) -> Dates:
            return dates.chunk(cut)

        def cut_model(dated: DatedModel | None) -> DatedModel | None:
            if dated is None:
                return None
            obstime = None if dated.obstime is None else cut_dates(dated.obstime)
            dates, pole = cut_dates(dated.dates), cut(dated.pole)
            return DatedModel(dated.model, dates, pole, dated.rates, obstime)

        chunks = [cut_model(dated) for dated in models]
        return compose(*_rotations(ends, chunks, is_celestial))

    shapes = [shape for dated in _in_use(ends, models) for shape in dated.shapes()]
    if not any(shapes):
        return compose(*_rotations(ends, models, is_celestial))
    return in_chunks(of_chunk, np.broadcast_shapes(*shapes), LONG)
