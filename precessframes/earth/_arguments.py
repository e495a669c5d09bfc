"""The arguments that the functions of ``earth`` share."""

from typing import Any

import astropy.units as u

from .._input.dates import TimeLike, parse_time
from .._input.quantities import common_shape, either_mask, to_array
from .._models.model import Model
from .._models.ranges import check_dates
from .._orientation.dated_model import DatedModel, parse_pole
from .._orientation.dates import Instants
from .._theories.registry import get_model


def parse_instants(time: TimeLike, ut1_utc: Any = None) -> Instants:
    """Return the dates, with the user's UT1 − UTC and its mask."""
    time = parse_time(time, "time")
    if ut1_utc is None:
        return Instants(time)
    seconds, mask = to_array(ut1_utc, u.s, "ut1_utc")
    common_shape(time=time.shape, ut1_utc=seconds.shape)
    instants = Instants(time, seconds)
    instants.mask = either_mask(instants.mask, mask)
    return instants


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
    instants, model = parse_instants(time, ut1_utc), get_model(model)
    check_dates((model, instants.t()))
    pole = parse_pole(observed_pole, pole_dpsi, pole_deps, instants.time.shape)
    return DatedModel(model, instants, pole)
