"""The arguments that the functions of ``earth`` share."""

from typing import Any

import astropy.units as u

from .._input.dates import TimeLike, parse_time
from .._input.quantities import common_shape, either_mask, to_array
from .._models.model import Model
from .._models.ranges import check_dates
from .._orientation.dated_model import DatedModel, parse_pole
from .._orientation.dates import Dates
from .._theories.registry import get_model


def parse_dates(time: TimeLike, ut1_utc: Any = None) -> Dates:
    """Return the dates, with the user's UT1 − UTC and its mask."""
    time = parse_time(time, "time")
    if ut1_utc is None:
        return Dates(time)
    seconds, mask = to_array(ut1_utc, u.s, "ut1_utc")
    common_shape(time=time.shape, ut1_utc=seconds.shape)
    dates = Dates(time, seconds)
    dates.mask = either_mask(dates.mask, mask)
    return dates


def parse_dated_model(
    time: TimeLike,
    model: str | Model,
    observed_pole: Any = False,
    pole_dpsi: Any = 0,
    pole_deps: Any = 0,
    *,
    ut1_utc: Any = None,
) -> DatedModel:
    """Return a model at some dates, having checked those against its range."""
    dates, model = parse_dates(time, ut1_utc), get_model(model)
    check_dates((model, dates.t()))
    pole = parse_pole(observed_pole, pole_dpsi, pole_deps, dates.time.shape)
    return DatedModel(model, dates, pole)
