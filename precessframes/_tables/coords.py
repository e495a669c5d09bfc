"""A table's positions as one SkyCoord."""

from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    ICRS,
    BaseRepresentation,
    CartesianRepresentation,
    SkyCoord,
    SphericalCosLatDifferential,
    SphericalRepresentation,
    UnitSphericalCosLatDifferential,
    UnitSphericalRepresentation,
)
from astropy.time import Time
from astropy.utils.masked import Masked

from .._astrometry.space_motion import least_parallax
from .._frames.ends import build_frames, needs_date
from .._frames.request import Request
from .._transforms.conversion import as_state
from .._transforms.star_motion import Motion, is_a_catalogue_frame
from .batch import Batch
from .plan import Plan
from .skycoords import flattened
from .source import Source
from .transform import Job


def batch_of(source: Source, request: Request) -> tuple[Plan, Batch | None]:
    """Return the positions of a table in one chunk, if they are all in one frame."""
    source = flattened(source)
    job = Job(source, replace(request, is_source_alone=True))
    batches = [batch for _, batch in job.batches(source.peek())]
    job.report()
    if len(batches) > 1:
        names = ", ".join(dict.fromkeys(x.ends.source.name for x in batches))
        raise ValueError(
            f"the rows are in different frames or equinoxes ({names}), and a SkyCoord "
            "has one; transform_table takes them to one frame"
        )
    if not job.plan.ends.source.is_about_the_earth:
        raise ValueError(
            f"the states are about {job.plan.ends.source.origin}, which is the origin "
            "of no frame here; transform_table can turn their axes"
        )
    return job.plan, batches[0] if batches else None


def coord_of(source: Source, request: Request) -> SkyCoord:
    size = len(source.peek().lines)
    # With no target to take it, an equinox is the source's.
    plan, batch = batch_of(source, replace(request, to=ICRS, with_motion=True))
    if not size:
        return _empty_coord(plan)
    if plan.ends.source.air:
        raise ValueError(
            "the directions are refracted, which no frame here can say; "
            "transform_table takes them to a frame with no air"
        )
    if batch is None:
        raise ValueError("no row of the table has a position")
    coord = _coord(batch)
    if isinstance(batch.rows, slice):
        return coord
    index = np.full(size, -1)
    index[batch.rows] = np.arange(coord.size)
    coord = coord[index]
    coord[index < 0] = np.ma.masked
    return coord


def _empty_coord(plan: Plan) -> SkyCoord:
    request, nothing = plan.request, np.empty(0)
    # The attributes that each row would have had are left open.
    declared = {k: x for k, x in plan.ends.declared.items() if k not in plan.attributes}
    ends = plan.ends._replace(declared=declared)
    if request.obstime is None and needs_date(request, ends):
        request = replace(request, obstime=Time(nothing, format="jd"))
    frame, _ = build_frames(request, ends)
    data = UnitSphericalRepresentation(nothing * u.deg, nothing * u.deg)
    if "x" in plan.fields:
        data = CartesianRepresentation(nothing, nothing, nothing, plan.units["x"])
    return SkyCoord(frame.realize_frame(data))


def _coord(batch: Batch) -> SkyCoord:
    frame, _ = build_frames(batch.request, batch.ends)
    data, motion, extra = batch.data, batch.motion, {}
    if any(np.isnan(part).any() for part in batch.state):
        data = as_state([Masked(np.nan_to_num(x), np.isnan(x)) for x in batch.state])
    if not is_a_catalogue_frame(type(frame)):
        return SkyCoord(frame.realize_frame(data))
    if motion.epoch is not None:
        years = np.asarray(motion.epoch)
        is_one = np.all(years == years.flat[0])
        extra["obstime"] = Time(years.flat[0] if is_one else years, format="jyear")
        if "obstime" in frame.frame_attributes:
            frame = frame.replicate_without_data(obstime=extra.pop("obstime"))
    if isinstance(data, UnitSphericalRepresentation):
        data = _with_motion(data, motion)
    return SkyCoord(frame.realize_frame(data), **extra)


def _with_motion(
    data: UnitSphericalRepresentation, motion: Motion
) -> BaseRepresentation:
    def whole(part: Any) -> np.ndarray:
        return np.broadcast_to(np.nan_to_num(0.0 if part is None else part), data.shape)

    pmra, pmdec, parallax, rv = map(whole, motion[:4])
    rates = [(x * u.rad / u.yr).to(u.mas / u.yr) for x in (pmra, pmdec)]
    if not np.any(parallax > 0):
        if motion.pmra is None:
            return data
        return data.with_differentials(UnitSphericalCosLatDifferential(*rates))
    least = least_parallax(np.hypot(pmra, pmdec))
    distance = (u.au / np.where(parallax > 0, parallax, least)).to(u.pc)
    placed = SphericalRepresentation(data.lon, data.lat, distance)
    if motion.pmra is None:
        return placed
    speed = np.where(parallax > 0, rv, 0.0) * u.km / u.s
    return placed.with_differentials(SphericalCosLatDifferential(*rates, speed))
