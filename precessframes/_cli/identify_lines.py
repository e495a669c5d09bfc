"""The command line that reproduces an answer of identify."""

import shlex
from collections.abc import Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation

from .._frames.names import frame_in
from .._frames.spec import CATALOGUES, FrameSpec
from .._identify.conventions import Candidate
from .._identify.problem import Problem
from .._identify.recipes import date_as_read, epoch_text
from .._tables.results import DECIMALS

_SOURCE_OPTIONS = {"precession_model": "--from-model", "location": "--from-site"}


def command_of_point(problem: Problem, candidate: Candidate) -> str | None:
    if problem.size > 1:
        return None
    data, motion = problem.data[0], problem.motion_of(candidate)
    if problem.unit is None and hasattr(data, "distance"):
        return None
    if problem.unit is None:
        words = [_number(data.lon.deg), _number(data.lat.deg)]
    else:
        unit = (
            str(problem.unit).lower() if str(problem.unit).lower() in DECIMALS else "km"
        )
        xyz = data.xyz.to_value(problem.unit if unit != "km" else u.km)
        words = ["--state", *map(_number, xyz), *["--unit", unit] * (unit != "km")]
    mas = u.rad.to(u.mas)
    if motion.pmra is not None:
        words += [
            "--proper-motion",
            _number(motion.pmra * mas),
            _number(motion.pmdec * mas),
        ]
    if motion.parallax is not None:
        words += ["--parallax", _number(motion.parallax * mas)]
    if (
        motion.rv is not None
        and motion.parallax is not None
        and motion.pmra is not None
    ):
        words += ["--radial-velocity", _number(motion.rv)]
    if motion.epoch is not None:
        words += ["--epoch", f"J{_number(motion.epoch)}"]
    date = None if problem.dates is None else date_as_read(problem)
    return command_line(problem, candidate, words, date)


def command_line(
    problem: Problem,
    candidate: Candidate,
    words: Sequence[str],
    date: str | None,
    with_scale: bool = True,
) -> str | None:
    """Return None if the command has no options for the source's frame."""
    ends, equinox = problem.ends_of(candidate), candidate.chosen("equinox")
    source = _source_options(ends.source)
    if source is None:
        return None
    request = problem.request_of(candidate, problem.dates)
    words = [*words, *source, "--to", ends.target.name]
    dates = {"--date": date} if request.obstime is not None else {}
    if request.fixed_equinox is not None:
        words += ["--fixed-equinox", equinox]
    elif equinox and (
        ends.target.cls in CATALOGUES or problem.motion_of(candidate).pmra is not None
    ):
        words += ["--equinox", equinox]
    elif equinox:
        dates = {"--from-date": dates.get("--date"), "--date": equinox}
    words += [x for item in dates.items() if item[1] for x in item]  # type: ignore[misc]
    scale = candidate.chosen("scale") or problem.scale
    if request.obstime is not None and scale != "utc" and with_scale:
        words += ["--scale", scale]
    words += ["--model", candidate.model] if candidate.model else []
    for option, site in (
        ("--site", request.location),
        ("--from-site", request.from_location),
    ):
        words += [] if site is None else [option, *_site(site)]
    flags = ("observed_pole", "ut1_is_utc", "no_polar_motion")
    words += [f"--{x.replace('_', '-')}" for x in flags if candidate.chosen(x)]
    return shlex.join(["precessframes", "transform", *words])


def _source_options(source: FrameSpec) -> list[str] | None:
    named = frame_in("ours", source.name)
    if named is None:
        return None
    if named.attributes == source.attributes:
        return ["--from", source.name]
    words = ["--from", source.cls.__name__]
    for name, value in source.attributes.items():
        if name == "equinox" and not np.shape(value):
            option = "--from-equinox" if source.cls in CATALOGUES else "--from-date"
            words += [option, value if isinstance(value, str) else epoch_text(value)]
        elif name in _SOURCE_OPTIONS and not np.shape(value):
            words += [
                _SOURCE_OPTIONS[name],
                *(_site(value) if name == "location" else [value]),
            ]
        elif value is not None and value is not False:
            return None
    return words


def _site(location: EarthLocation) -> list[str]:
    lon, lat, height = location.ravel()[0].geodetic
    return [_number(round(x, 10)) for x in (lon.deg, lat.deg)] + [
        _number(round(height.to_value(u.m), 5))
    ]


def _number(value: Any) -> str:
    return np.format_float_positional(
        float(np.ravel(value)[0]), 15, fractional=False, trim="-"
    )
