"""The arguments that the functions of ``earth`` share."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import astropy.units as u

from .._dates.parsing import TimeLike, read_time
from .._input.quantities import common_shape, either_mask, to_array
from .._models.model import Model
from .._models.ranges import check_dates, refuse_default_model
from .._orientation.dated_model import DatedModel, parse_pole
from .._orientation.dates import Dates
from .._theories.registry import UNNAMED_MODEL, get_model

Keywords = ParamSpec("Keywords")
Result = TypeVar("Result")


def takes_a_model(function: Callable[Keywords, Result]) -> Callable[Keywords, Result]:
    """Have a function say that its ``model`` is the frames' ``precession_model``."""

    @wraps(function)
    def checked(*args: Keywords.args, **kwargs: Keywords.kwargs) -> Result:
        if "precession_model" in kwargs:
            raise TypeError(
                f"{function.__name__}() has no keyword 'precession_model'; write model"
            )
        return function(*args, **kwargs)

    return checked


def refuse_both_offsets(ut1_utc: Any, delta_t: Any) -> None:
    if ut1_utc is not None and delta_t is not None:
        raise ValueError("ut1_utc and delta_t each fix UT1; give only one of them")


def parse_dates(time: TimeLike, ut1_utc: Any = None, delta_t: Any = None) -> Dates:
    """Return the dates, with the user's UT1 − UTC or TT − UT1, and its mask."""
    refuse_both_offsets(ut1_utc, delta_t)
    name, given = ("ut1_utc", ut1_utc) if delta_t is None else ("delta_t", delta_t)
    if given is None:
        return Dates(read_time(time, "time"))
    seconds, mask = to_array(given, u.s, name)
    time = read_time(time, "time", None, **{name: seconds})
    common_shape(time=time.shape, **{name: seconds.shape})
    dates = Dates(time, **{name: seconds})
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
    delta_t: Any = None,
) -> DatedModel:
    """Return a model at some dates, having checked those against its range."""
    dates = parse_dates(time, ut1_utc, delta_t)
    if model is UNNAMED_MODEL:
        refuse_default_model(dates.t(), "model")
    model = get_model(model)
    check_dates((model, dates.t()))
    pole = parse_pole(observed_pole, pole_dpsi, pole_deps, dates.time.shape)
    return DatedModel(model, dates, pole)
