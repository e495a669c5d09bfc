"""The Python that reproduces an answer."""

import textwrap
from collections.abc import Iterator
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, EarthLocation
from astropy.time import Time

from .._frames.base import DECLARED
from .._frames.refraction import AIR_KEYWORDS
from .._frames.spec import FrameSpec
from .._tables.ephemerides.times import iso_dates
from .._tables.time_columns import CALENDAR
from .._transforms.star_motion import Motion
from .conventions import Candidate
from .problem import Problem


def date_as_read(problem: Problem) -> str:
    """Return the first date as its clock reads, with no time scale."""
    assert problem.dates is not None
    date = problem.dates[:1]
    if not CALENDAR[0] < date.jd[0] < CALENDAR[1]:
        return f"JD{date.jd[0]!s}"
    return iso_dates(date, date.scale.upper())[0].removesuffix(".000")


def epoch_text(date: Time) -> str:
    is_besselian = date.format.startswith("b")
    year = date.byear if is_besselian else date.tt.jyear
    return f"{'JB'[is_besselian]}{float(year):.11f}".rstrip("0").rstrip(".")


def _literal(name: str, value: Any, dates: Time | None) -> str:
    if dates is not None and isinstance(value, Time) and value.shape:
        return "date"
    if np.shape(value):
        return f"source.{name}"
    if isinstance(value, Time):
        return repr(epoch_text(value))
    if isinstance(value, EarthLocation):
        xyz = ", ".join(f"{x.to_value(u.m):.4f}" for x in value.geocentric)
        return f"coordinates.EarthLocation({xyz}, unit='m')"
    return (
        f"u.Quantity({str(value)!r})" if isinstance(value, u.Quantity) else repr(value)
    )


def _frame(frame: BaseCoordinateFrame, dates: Time | None) -> str:
    cls, attributes = type(frame), FrameSpec.of(frame).in_full().attributes.items()
    words = (
        f"{k}={_literal(k, x, dates)}"
        for k, x in attributes
        if x is not None
        and x is not False
        and not (k.startswith("pole_") and np.all(x == 0))
    )
    module = "pf" if cls in DECLARED else "coordinates"
    return f"{module}.{cls.__name__}({', '.join(words)})"


def python_lines(problem: Problem, candidate: Candidate) -> str:
    """Return a program that sets ``result``, for many points from ``source``."""
    scale = candidate.chosen("scale") or problem.scale
    motion, (start, end) = problem.motion_of(candidate), problem.frames_of(candidate)
    lines = [
        "import astropy.units as u",
        "from astropy import coordinates",
        "import precessframes as pf",
    ]
    if problem.request_of(candidate, problem.dates).obstime is not None:
        date = repr(date_as_read(problem)) if problem.size == 1 else "dates"
        if problem.size > 1 and candidate.chosen("scale"):
            date = "pf.parse_time(dates).datetime64"
        lines.append(f"date = pf.parse_time({date}, scale={scale!r})")
    source, target = (_frame(x, problem.dates) for x in (start, end))
    if air := problem.ends_of(candidate).target.air:
        pairs = zip(AIR_KEYWORDS, air, strict=True)
        target += "".join(
            f", {key}={x!r} * u.Unit({str(AIR_KEYWORDS[key][0])!r})" for key, x in pairs
        )
    if air or any(x is not None for x in motion):
        lines.insert(2, "from astropy.table import Table")
        lines.append(f"stars = {_stars(problem, motion)}")
        options = f"frame={source}{_star_options(motion)}"
        call = f"result = pf.transform_table(stars, {target}, {options})"
    else:
        lines.append(f"data = {_data(problem)}")
        step = ".transform_to(coordinates.ICRS())" * (
            (start.name == "fk4") != (end.name == "fk4")
        )
        call = f"result = {source}.realize_frame(data){step}.transform_to({target})"
    for table in _tables(problem, candidate):
        call = f"with iers.earth_orientation_table.set({table}):\n" + textwrap.indent(
            call, "    "
        )
    if call.startswith("with"):
        lines.insert(2, "from astropy.utils import iers")
    return "\n".join([*lines, call])


def _star_options(motion: Motion) -> str:
    options = ", obstime=date" * (motion.pmra is not None)
    options += ", columns={'parallax': 'parallax'}" * (motion.parallax is not None)
    return options or ", columns={'epoch': 'ref_epoch'}" * (motion.epoch is not None)


def _tables(problem: Problem, candidate: Candidate) -> Iterator[str]:
    """Yield the Earth-orientation tables to set, from the innermost."""
    if zeroed := [
        f"{x}=True" for x in ("ut1_is_utc", "no_polar_motion") if candidate.chosen(x)
    ]:
        yield f"pf.earth.simplified_eop({', '.join(zeroed)})"
    if problem.eop:
        files = (
            repr(problem.eop["eop"])
            if "eop" in problem.eop
            else "iers.earth_orientation_table.get()"
        )
        options = (f", {key}={x!r}" for key, x in problem.eop.items() if key != "eop")
        yield f"pf.earth.read_eop({files}{''.join(options)})"


def _data(problem: Problem) -> str:
    data = problem.data[0]
    if problem.size > 1:
        return "source.data.without_differentials()"
    if problem.unit is not None or hasattr(data, "distance"):
        xyz = data.to_cartesian().xyz
        lengths = f"{xyz.value.tolist()}, unit={str(xyz.unit)!r}"
        return f"coordinates.CartesianRepresentation({lengths})"
    lon, lat = (f"{float(x.deg)!r} * u.deg" for x in (data.lon, data.lat))
    return f"coordinates.UnitSphericalRepresentation({lon}, {lat})"


def _stars(problem: Problem, motion: Motion) -> str:
    """Return a table of one star, or for many the user's own."""
    if problem.size > 1:
        return "Table({'star': source})"
    mas, data = u.rad.to(u.mas), problem.data
    names = {"pmra": mas, "pmdec": mas, "parallax": mas, "rv": 1, "ref_epoch": 1}
    cells = [
        f"{k!r}: [{float(x.deg[0])!r}] * u.deg"
        for k, x in (("ra", data.lon), ("dec", data.lat))
    ]
    for (name, size), value in zip(names.items(), motion, strict=True):
        if value is not None:
            cells.append(f"{name!r}: [{float(np.ravel(value)[0] * size):.15g}]")
    return f"Table({{{', '.join(cells)}}})"
