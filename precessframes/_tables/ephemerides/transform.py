"""The transform of an ephemeris, segment by segment and without a silent new origin."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, CartesianRepresentation
from astropy.table import Table
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._dates.parsing import read_time
from ..._frames.base import Local, rotates_with_the_earth
from ..._frames.ends import (
    Ends,
    build_frames,
    facts_of,
    named_ends,
    named_frame,
    takes_date,
)
from ..._frames.names import find_frame
from ..._frames.request import Request
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.names import name_key
from ..._input.wording import argument, caution, note, unheard
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..._transforms.conversion import as_state, convert, frames_of
from ..._transforms.star_motion import FK4_FRAMES, Motion, is_a_catalogue_frame
from ..._transforms.state_matrix import state_matrix
from ..fits_keywords import time_scale
from ..names import POSITION, VELOCITY
from ..provenance import provenance
from ..results import components, result_header, result_headers
from ..source import Header, Source, as_table, joined, source_of
from ..stored import ColumnReference, declaration_of, frame_attributes
from ..systems import TIMESYS
from .frame_names import ORBITAL, frame_of, has_fixed_axes
from .layout import (
    ACCELERATION,
    COVARIANCE,
    EPHEMERIS,
    LOWER,
    UNITS,
    ephemeris_of,
    has_columns,
    is_about_the_earth,
    rows_with,
    states_in,
    values_in,
)
from .times import read_dates

_STATES_PER_BLOCK = 2**15
_GCRF = find_frame("GCRF")
_UNITS = (u.km, u.km / u.s)


class Step(NamedTuple):
    """From one frame of a file to the target."""

    request: Request
    ends: Ends
    # From the axes of the ICRS to those of a barycentric target, if the origin is kept.
    onward: Array | None

    @property
    def keeps_origin(self) -> bool:
        target = self.ends.target
        has_site = self.request.location is not None or "location" in dict(
            target.implied
        )
        return target.is_of_earth and not has_site and not issubclass(target.cls, Local)

    def matrices(self, dates: Time) -> Array:
        source, target, _ = frames_of(replace(self.request, obstime=dates), self.ends)
        matrices = state_matrix(source, target)
        return (
            matrices
            if self.onward is None
            else np.kron(np.eye(2), self.onward) @ matrices
        )

    def states(self, dates: Time, states: Array) -> Array:
        """Return the target's components, from positions and any velocities."""
        units = _UNITS[: states.shape[1] // 3]
        data = as_state([x << units[i // 3] for i, x in enumerate(states.T)])
        result = convert(
            replace(self.request, obstime=dates), self.ends, data, Motion()
        )
        values = np.transpose(components(result.coord, units))
        if self.onward is None:
            return values
        return np.einsum(
            "ij,nkj->nki", self.onward, values.reshape(len(values), -1, 3)
        ).reshape(values.shape)


def dates_of(table: Table) -> Time:
    column = table["date"]
    if isinstance(column, Time):
        return column
    scale = time_scale((column.info.meta or {}).get(TIMESYS["timescale"], "utc"))
    return read_time(np.asarray(column, str), "date", scale)


def transformed_ephemeris(source: Source, requests: Sequence[Request]) -> Source:
    table = as_table(source)
    ephemeris = deepcopy(ephemeris_of(source.meta))
    assert ephemeris is not None
    table.meta = {k: x for k, x in table.meta.items() if k.lower() != EPHEMERIS}
    for request in requests:
        if request.to is None:
            raise ValueError(
                f"an ephemeris needs {argument('to')}, such as ITRF or GCRF"
            )
        check_request(request, ephemeris, table)
        _add_result(table, ephemeris, request)
    table.meta[EPHEMERIS] = ephemeris
    return source_of(table)


def check_request(request: Request, ephemeris: dict[str, Any], table: Table) -> None:
    idle = (
        "obstime",
        "from_obstime",
        "from_location",
        "from_equinox",
        "epoch",
        "proper_motion",
        "parallax",
        "radial_velocity",
    )
    for name in (*idle, "with_motion", "sexagesimal", "columns", "unit"):
        value = getattr(request, name)
        if (
            value is not None
            and (name in idle or value)
            and not (name == "unit" and value == "km")
        ):
            raise FileError(
                "it declares its own dates, units and frames; leave out "
                f"{argument(name)}, or name the columns of x, y and z by "
                f"{argument('columns')} to override the file"
            )
    for segment in ephemeris["segments"]:
        metadata = segment["metadata"]
        if request.scale not in (None, metadata["TIME_SYSTEM"].lower()):
            raise FileError(
                f"its dates are in {metadata['TIME_SYSTEM']}; leave out "
                f"{argument('scale')}"
            )
        if request.frame is not None and not _is_its_frame(
            request.frame, segment, table
        ):
            raise FileError(
                f"it is in {metadata['REF_FRAME']}; leave out {argument('frame')}, or "
                f"name the columns of x, y and z by {argument('columns')} to override "
                "the file"
            )


def _is_its_frame(frame: Any, segment: dict[str, Any], table: Table) -> bool:
    """An earlier result's frame counts too, since that result has the same states."""
    if isinstance(frame, str) and (
        name_key(frame) == name_key(segment["metadata"]["REF_FRAME"])
        or f"x_{frame}" in table.colnames
    ):
        return True
    given, own = named_frame(frame, True), frame_of(segment)
    is_frozen = given.of_epoch or has_fixed_axes(given)
    return given.cls is own.cls and (has_fixed_axes(own) or not is_frozen)


def step_of(request: Request, segment: dict[str, Any], name: str | None = None) -> Step:
    """Return the step from a segment's frame, or from another that it names."""
    source, metadata = frame_of(segment, name), segment["metadata"]
    is_icrf = (
        isinstance(request.to, str) and name_key(request.to).rstrip("123") == "icrf"
    )
    with unheard():
        ends = named_ends(
            replace(request, frame=None, to="GCRF" if is_icrf else request.to),
            True,
            source,
        )
    ends = ends._replace(
        target_name=request.to.strip() if is_icrf else ends.target_name
    )
    target = ends.target
    # A tool's model is for both frames, as the user's own would be.
    if (
        segment.get("model")
        and "precession_model" not in dict(target.implied)
        and "observed_pole" not in segment
    ):
        ends = ends._replace(target=target._replace(usual_model=segment["model"]))
    is_still = (
        is_a_catalogue_frame(target.cls)
        and target.cls not in FK4_FRAMES
        and not takes_date(request, target)
    )
    # SPICE's ecliptics are axes alone.
    is_axes = is_still and (
        not is_about_the_earth(segment) or target.names[0].startswith("ECLIP")
    )
    step = Step(request, ends, None)
    if is_axes:
        with unheard():
            _, frame = build_frames(request, ends._replace(source=find_frame("ICRS")))
        basis = ICRS(CartesianRepresentation(np.eye(3))).transform_to(frame)
        alone = replace(request, equinox=None, attributes={})
        return Step(alone, ends._replace(target=_GCRF), basis.cartesian.xyz.value)
    is_frozen = has_fixed_axes(target) or (
        request.fixed_equinox is not None and not rotates_with_the_earth(target.cls)
    )
    if not is_about_the_earth(segment) and not (is_frozen and step.keeps_origin):
        raise FileError(
            f"its states are about {shown(metadata['CENTER_NAME'])}, so they have no "
            f"place in {ends.target_name}; only their axes can be turned, as by "
            f"{argument('to', 'ICRF')}"
        )
    return step


def groups_of(
    table: Table, ephemeris: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], np.ndarray]]:
    """Yield a segment, with the rows of all those that have its frame and origin."""
    groups: dict[tuple[Any, ...], list[int]] = {}
    for number, segment in enumerate(ephemeris["segments"], start=1):
        facts = (
            segment["metadata"].get(x)
            for x in ("CENTER_NAME", "REF_FRAME_EPOCH", "TIME_SYSTEM")
        )
        key = (*facts, *(segment.get(x) for x in ("frame", "model", "observed_pole")))
        groups.setdefault(key, []).append(number)
    for numbers in groups.values():
        yield ephemeris["segments"][numbers[0] - 1], np.isin(table["segment"], numbers)


def _add_result(table: Table, ephemeris: dict[str, Any], request: Request) -> None:
    dates, groups = dates_of(table), list(groups_of(table, ephemeris))
    steps = [step_of(request, segment) for segment, _ in groups]
    others = [x for x in (ACCELERATION, COVARIANCE) if has_columns(table, x)]
    has_more = others or any(x["covariances"] for x in ephemeris["segments"])
    keeps_origin = all(step.keeps_origin for step in steps)
    if has_more and not keeps_origin:
        note(
            "accelerations and covariances are not turned to a frame with another "
            "origin"
        )
        others = []
    order = 2 if has_columns(table, VELOCITY) else 1
    headers = _headers(table, request, groups, steps, order, others)
    is_whole = rows_with(table, POSITION) & ~dates.mask
    # Apart, the columns fit in the memory that reading has freed.
    columns = [np.full(len(table), np.nan) for _ in headers]
    for step, (_, chosen) in zip(steps, groups, strict=True):
        every = np.flatnonzero(chosen & is_whole)
        for block in blocks(every.size, _STATES_PER_BLOCK):
            rows = every[block]
            turned = _turned(step, unmasked(dates[rows]), table[rows], others)
            for column, values in zip(columns, turned.T, strict=True):
                column[rows] = values
    for header, column in zip(headers, columns, strict=True):
        table.add_column(joined(header, [column]), name=header.name, copy=False)
    suffix = headers[0].ours["group"]
    for segment in ephemeris["segments"] if keeps_origin else ():
        _turn_covariances(segment, request, suffix)
    _report(groups, steps, int((~is_whole).sum()), len(table))


def _turned(step: Step, dates: Time, table: Table, others: list[Any]) -> Array:
    states = states_in(table)[:, :6]
    # A missing velocity must not take its position with it.
    parts = [step.states(dates, np.nan_to_num(states))]
    parts[0][np.isnan(states).any(axis=1), 3:] = np.nan
    matrices = step.matrices(dates) if others else np.empty(0)
    if ACCELERATION in others:
        parts.append(_accelerations(matrices, states, values_in(table, ACCELERATION)))
    if COVARIANCE in others:
        parts.append(_covariances(matrices, values_in(table, COVARIANCE)))
    return np.hstack(parts)


def _accelerations(matrices: Array, states: Array, accelerations: Array) -> Array:
    """Add the Coriolis and centrifugal terms of axes that turn at a steady rate."""
    rotation, rate = matrices[:, :3, :3], matrices[:, 3:, :3]
    position, velocity = states[:, :3, None], states[:, 3:6, None]
    centrifugal = rate @ (rotation.swapaxes(1, 2) @ (rate @ position))
    return (rotation @ accelerations[..., None] + 2 * rate @ velocity + centrifugal)[
        ..., 0
    ]


def _covariances(matrices: Array, lower: Array) -> Array:
    """One of positions alone has NaN for the rest, before and after."""
    whole = np.zeros((len(lower), 6, 6))
    whole[:, LOWER[0], LOWER[1]] = whole[:, LOWER[1], LOWER[0]] = np.nan_to_num(lower)
    turned = (matrices @ whole @ matrices.swapaxes(1, 2))[:, LOWER[0], LOWER[1]]
    return np.where(np.isnan(lower), np.nan, turned)


def _turn_covariances(segment: dict[str, Any], request: Request, suffix: str) -> None:
    """Turn those that belong to no state, each at its own epoch."""
    for name in dict.fromkeys(x["frame"] for x in segment["covariances"]):
        chosen = [x for x in segment["covariances"] if x["frame"] == name]
        if ORBITAL.fullmatch(name):
            ends = step_of(request, segment).ends
            if any(rotates_with_the_earth(x.cls) for x in (ends.source, ends.target)):
                raise FileError(
                    f"its covariance in {name} follows the orbit, and passes only "
                    "between inertial axes; remove that covariance, or give "
                    f"{argument('to', 'GCRF')}"
                )
            continue
        dates = read_dates(
            [x["epoch"] for x in chosen],
            segment["metadata"]["TIME_SYSTEM"],
            [0] * len(chosen),
        )
        lower = np.array([x["values"] for x in chosen], float)
        turned = _covariances(step_of(request, segment, name).matrices(dates), lower)
        for covariance, values in zip(chosen, turned.tolist(), strict=True):
            covariance.setdefault("results", {})[suffix] = values


def _headers(
    table: Table,
    request: Request,
    groups: list[tuple[dict[str, Any], np.ndarray]],
    steps: list[Step],
    order: int,
    others: list[Any],
) -> list[Header]:
    ends = steps[0].ends
    stand_in = replace(request, obstime=Time("J2000"))
    if steps[0].onward is not None:
        ends = ends._replace(target=named_frame(request.to, True))
    with unheard():
        source, target = build_frames(stand_in, ends)
    attributes, facts = frame_attributes(target), facts_of(target)
    description = facts["description"]
    if takes_date(request, ends.target):
        attributes["obstime" if "obstime" in attributes else "equinox"] = (
            ColumnReference(("date",))
        )
        description = description.replace(facts["date"], "the column 'date'")
    ours = declaration_of(type(target), attributes)
    origins = dict.fromkeys(x["metadata"]["CENTER_NAME"] for x, _ in groups)
    if steps[0].onward is not None or not all(is_about_the_earth(x) for x, _ in groups):
        about = f"axes about {' and '.join(origins)}"
        ours |= {"axes": ours["frame"], "frame": f"{ends.target_name} {about}"}
        description = f"{ends.target_name} {about}"
    ours |= {"description": description} | provenance(request, source, target)
    headers = result_headers(
        type(target), _UNITS[:order], ends.target_name, table.colnames, ours
    )
    suffix = headers[0].ours["group"]
    names = [name for group in others for name in group]
    # In a table of states, az is an acceleration and no azimuth.
    return headers + [
        result_header(x, f"state {x}", suffix, UNITS[x], ours) for x in names
    ]


def _report(
    groups: list[tuple[dict[str, Any], np.ndarray]],
    steps: list[Step],
    missing: int,
    size: int,
) -> None:
    for (segment, _), step in zip(groups, steps, strict=True):
        metadata, source, target = (
            segment["metadata"],
            step.ends.source,
            step.ends.target,
        )
        model = step.request.precession_model or source.usual_model
        note(
            f"the frame is {metadata['REF_FRAME']} about {metadata['CENTER_NAME']}, "
            f"with dates in {metadata['TIME_SYSTEM']} (declared), taken as "
            + source.cls.__name__
            + (
                f" under {model}"
                if model and "precession_model" in source.cls.frame_attributes
                else ""
            )
        )
        if "earthfixed" in (source.cls.name, target.cls.name):
            note(
                "all realisations of the ITRF are taken as that of the "
                "Earth-orientation data"
            )
        if not is_about_the_earth(segment) or step.onward is not None:
            note(
                "only the axes were turned, so the result is still about "
                f"{metadata['CENTER_NAME']}"
            )
        elif not target.is_of_earth:
            note(
                "the result is no longer about the Earth, but about the origin of "
                f"{target.names[0]}; for the Earth, give a frame such as GCRF or TOD"
            )
        elif not step.keeps_origin:
            note("the result is no longer about the Earth's centre, but about the site")
        if correction := segment.get("correction"):
            caution(
                f"its states are {correction}, and not geometric, and so is the result"
            )
    if missing:
        note(f"{missing:,} of {size:,} rows have no position, and got empty results")
