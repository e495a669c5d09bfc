"""The command line that reproduces an answer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np

from .._frames.command_line import command_line, number
from .._frames.names import frame_in
from .._frames.request import Request
from .._frames.spec import CATALOGUES, FrameSpec
from .._tables.results import DECIMALS
from .._transforms.star_motion import Motion
from .conventions import Candidate
from .problem import Problem
from .recipes import date_as_read, epoch_text


def command_of_point(problem: Problem, candidate: Candidate) -> str | None:
    data = problem.data[0]
    if problem.size > 1 or (problem.unit is None and hasattr(data, "distance")):
        return None
    if problem.unit is None:
        words = [number(data.lon.deg), number(data.lat.deg)]
    else:
        words = _state(problem)
    date = None if problem.dates is None else date_as_read(problem)
    return command_of(
        problem, candidate, words, date, star=_star(problem.motion_of(candidate))
    )


def _state(problem: Problem) -> list[str]:
    name = str(problem.unit).lower()
    unit = problem.unit if name in DECIMALS else u.km
    numbers = list(problem.data[0].xyz.to_value(unit))
    if problem.velocities is not None and problem.got.rates is not None:
        numbers += list((problem.velocities[0] * u.km).to_value(unit))
    return [
        "--state",
        *map(number, numbers),
        *([] if unit == u.km else ["--unit", name]),
    ]


def _star(motion: Motion) -> dict[str, Any]:
    star: dict[str, Any] = {}
    if motion.pmra is not None:
        star["proper_motion"] = np.ravel(motion[:2]) * u.rad / u.yr
    if motion.parallax is not None:
        star["parallax"] = motion.parallax * u.rad
    if motion.rv is not None and len(star) == 2:
        star["radial_velocity"] = motion.rv * u.km / u.s
    if motion.epoch is not None:
        star["epoch"] = f"J{number(motion.epoch)}"
    return star


def command_of(
    problem: Problem,
    candidate: Candidate,
    words: Sequence[str],
    date: str | None,
    with_scale: bool = True,
    star: dict[str, Any] | None = None,
) -> str | None:
    """Return None if the command has no options for the source's frame."""
    ends, request = (
        problem.ends_of(candidate),
        problem.request_of(candidate, problem.dates),
    )
    source, scale = _source(ends.source), candidate.chosen("scale") or problem.scale
    if source is None:
        return None
    if request.obstime is not None:
        request = replace(
            request,
            obstime=date,
            scale=scale if with_scale and scale != "utc" else None,
        )
    request = replace(_with_equinox(problem, candidate, request), to=ends.target.name)
    flags = [
        f"--{x.replace('_', '-')}"
        for x in ("ut1_is_utc", "no_polar_motion")
        if candidate.chosen(x)
    ]
    if air := ends.target.air:
        flags += [
            "--pressure",
            number(air.pressure),
            "--temperature",
            number(air.temperature),
        ]
        flags += ["--wavelength", number(1000 * air.obswl)]
    for name, value in problem.eop.items():
        flags += [f"--{name}", *np.ravel(value).tolist()]
    return command_line(replace(request, **source, **(star or {})), words, flags)


def _with_equinox(problem: Problem, candidate: Candidate, request: Request) -> Request:
    equinox = candidate.chosen("equinox")
    if not equinox or request.fixed_equinox is not None:
        return request
    if (
        candidate.target.cls in CATALOGUES
        or problem.motion_of(candidate).pmra is not None
    ):
        return replace(request, equinox=equinox)
    return replace(request, from_obstime=request.obstime, obstime=equinox)


def _source(source: FrameSpec) -> dict[str, Any] | None:
    named = frame_in("ours", source.name)
    if named is None:
        return None
    if named.attributes.keys() == source.attributes.keys() and named.agrees_with(
        source
    ):
        return {"frame": source.name}
    date = "from_equinox" if source.cls in CATALOGUES else "from_obstime"
    options = {
        "precession_model": "from_model",
        "location": "from_location",
        "equinox": date,
    }
    found: dict[str, Any] = {"frame": source.cls.__name__}
    for name, value in source.attributes.items():
        if name in options and not np.shape(value):
            found[options[name]] = (
                epoch_text(value) if hasattr(value, "jyear") else value
            )
        elif value is not None and value is not False:
            return None
    return found
