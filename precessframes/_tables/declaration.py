"""What a result says of itself, so that a later transform gives what one would."""

from dataclasses import replace
from typing import Any

import numpy as np
from astropy.time import Time

from .._astropy.earth_tables import loaded_table
from .._dates.parsing import read_time
from .._eop.tables import ZEROED
from .._frames.base import rotates_with_the_earth
from .._frames.ends import needs_date, settled_ends
from .._frames.request import Request
from .._frames.spec import ColumnReference, FrameSpec
from .._input.wording import unheard
from .._transforms.conversion import years_of
from .._transforms.star_motion import FK4_FRAMES, Motion, julian_years
from .column_info import BY_ROW, ColumnInfo
from .plan import Plan


def result_info(plan: Plan) -> ColumnInfo:
    request, date = plan.request, _date_of_rows(plan)
    if date is not None:
        request = replace(request, obstime=date)
    # The rows themselves check a date against a column that the source has.
    if plan.attributes and not (plan.moves or needs_date(request, plan.ends)):
        request = replace(request, obstime=None, from_obstime=None)
    with unheard():
        source, target = settled_ends(request, plan.ends, plan.moves)
    info = ColumnInfo(frame=request.with_dates_of_its_own(target))
    if "equinox" not in plan.fields:
        name = plan.headers[plan.position.indices[0]].name.strip()
        info = replace(info, source=name, source_frame=source.cls.name)
    if plan.is_state:
        return _with_provenance(info, request, source, target)
    info = star_history(info, request, plan.motion, source, plan.moves)
    if "parallax" in plan.fields:
        info = replace(info, parallax=BY_ROW)
    if not plan.moves and (plan.ends.is_result or plan.ends.observed is not None):
        info = replace(info, observed=plan.ends.observed)
    return info


def _date_of_rows(plan: Plan) -> ColumnReference | None:
    """Return what stands for the dates, unless one is given for the whole table."""
    request, date = plan.request, plan.fields.get("date")
    if date is not None:
        names = tuple(plan.headers[i].name.strip() for i in date.indices)
        delta_t = date.delta_t if request.delta_t is None else float(request.delta_t)
        return ColumnReference(names, date.unit, date.label, delta_t)
    # A table with no rows, or with equinoxes, may have come so far with no date.
    is_open = request.obstime is None and needs_date(request, plan.ends)
    return ColumnReference(()) if is_open or np.shape(request.obstime) else None


def star_history(
    info: ColumnInfo, request: Request, motion: Motion, source: FrameSpec, moves: bool
) -> ColumnInfo:
    """Add the stars' parallax, the date that they were moved to, and FK4's epoch."""
    if motion.parallax is not None:
        info = replace(info, parallax=repr(float(motion.parallax)))
    if moves and isinstance(request.obstime, ColumnReference):
        return replace(info, moved=BY_ROW)
    if moves and request.obstime is not None:
        year = float(years_of(request, request.date("obstime")))
        return replace(info, moved=repr(year), observed=year)
    if source.cls in FK4_FRAMES:
        return replace(info, observed=_year_of_observation(source, motion))
    return info


def _year_of_observation(source: FrameSpec, motion: Motion) -> Any:
    values = source.in_full().attributes
    date = values.get("obstime", values["equinox"])
    if not isinstance(date, Time) or date.shape:
        return None
    if motion.epoch is not None:
        return float(motion.epoch)
    return float(julian_years(read_time(date, "obstime")))


def _with_provenance(
    info: ColumnInfo, request: Request, source: FrameSpec, target: FrameSpec
) -> ColumnInfo:
    """Add the model and the Earth-orientation data, for the comment in a file."""
    needs_data = any(
        rotates_with_the_earth(x.cls) or x.attributes.get("observed_pole")
        for x in (source, target)
    )
    data = _data_in_force(request) if needs_data else "none"
    return replace(info, earth_orientation=data, source_model=source.model)


def _data_in_force(request: Request) -> str:
    if request.delta_t is not None:
        return f"TT - UT1 = {float(request.delta_t)} s, with no polar motion"
    table = loaded_table()
    if table is None or "layout" not in table.meta:
        return "astropy's IERS tables"
    first, last = table["MJD"].value[[0, -1]]
    without = "".join(f", without {x}" for x in table.meta.get(ZEROED, ()))
    return f"{table.meta['layout']}, MJD {first:.0f} to {last:.0f}{without}"
