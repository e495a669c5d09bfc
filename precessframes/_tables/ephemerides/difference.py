"""The difference of two ephemerides, in the axes of the first's orbit."""

from collections.abc import Iterator
from dataclasses import replace

import astropy.units as u
import numpy as np
from astropy.table import Table
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._frames.ends import Ends, needs_date
from ..._frames.names import find_frame
from ..._frames.request import Request
from ..._frames.spec import FrameSpec
from ..._input.columns import shown
from ..._input.wording import advice, argument, note, unheard
from ..._numerics.blocks import blocks
from ..._numerics.constants import Array
from ..._numerics.interpolation import interpolated
from ..._transforms.conversion import as_state
from ..._transforms.star_motion import Motion
from ..results import components
from ..source import ROWS_PER_CHUNK
from ..states import STATE, Step, orbital_basis
from .arcs import (
    AT_A_STATE,
    USUAL_DEGREE,
    Arc,
    arcs_of,
    polynomial_of,
    states_at,
    too_short,
)
from .layout import report_corrections, text_column
from .resampling import by_object, covered
from .segments import Ephemeris
from .times import joined_dates

AXES = ("radial", "transverse", "normal")
_UNITS = (u.km, u.km / u.s)


def difference(first: Ephemeris, second: Ephemeris, degree: int | None) -> Table:
    names, dates, parts, left_out = [], [], [], 0
    pairs = list(_pairs(first, second))
    for name, own, others in pairs:
        times, states = _first_states(first, own)
        positions = _second_positions(second, others, times, degree)
        is_known = np.isfinite(positions[:, 0])
        left_out += int((~is_known).sum())
        if is_known.any():
            apart = (positions - states[:, :3])[is_known, :, None]
            parts.append((_axes(name, states[is_known]) @ apart)[..., 0])
            names.append(name)
            dates.append(times[is_known])
    if not parts:
        _, own, others = pairs[0]
        raise ValueError(
            f"the two have no dates in common: the first starts with "
            f"{own[0].dates_in_words()}, and the second with "
            f"{others[0].dates_in_words()}"
        )
    if left_out:
        note(f"the second has no states around {left_out:,} of the first's dates")
    for ephemeris in (first, second):
        report_corrections(ephemeris.table.meta)
    values = np.concatenate(parts)
    table = Table(
        {"object": np.repeat(text_column(names), [len(x) for x in parts]).astype(str)}
    )
    table["date"] = joined_dates(dates)
    for key, column in zip(
        (*AXES, "distance"), (*values.T, np.linalg.norm(values, axis=1)), strict=True
    ):
        table[key] = column * u.km
    return table


def _pairs(
    first: Ephemeris, second: Ephemeris
) -> Iterator[tuple[str, list[Arc], list[Arc]]]:
    own, others = by_object(arcs_of(first)), by_object(arcs_of(second))
    partners = {name.upper(): arcs for name, arcs in others.items()}
    if len(own) == len(others) == 1:
        partners = {
            name.upper(): arcs for name, arcs in zip(own, others.values(), strict=True)
        }
    names = [name for name in own if name.upper() in partners]
    if not names:
        firsts, seconds = (shown(", ".join(x), 100) for x in (own, others))
        way = advice(
            "take the rows of one object", f"choose one by {argument('object_name')}"
        )
        raise ValueError(
            f"the two have no object in common: the first has {firsts}, and the second "
            f"{seconds}; {way}"
        )
    if alone := len(own) + len(others) - 2 * len(names):
        note(f"{alone} objects are in only one of the two, and were left out")
    for name in names:
        arcs = own[name] + partners[name.upper()]
        origins = {
            arc.segment.frame.origin.upper() or "its frame's origin" for arc in arcs
        }
        if len(origins) > 1:
            raise ValueError(
                f"the states of {shown(name)} are about "
                f"{' and '.join(sorted(origins))}; give both about one origin"
            )
        yield name, own[name], partners[name.upper()]


def _inertial(frame: FrameSpec, dates: Time, states: Array) -> Array:
    """Return positions and any velocities on the axes of the ICRS."""
    target = find_frame("GCRF" if frame.origin else "ICRS")
    ends = Ends(frame, replace(target, origin=frame.origin), "")
    units, results = _UNITS[: states.shape[1] // 3], np.empty(states.shape)
    for part in blocks(dates.size, ROWS_PER_CHUNK):
        data = as_state([x << units[i // 3] for i, x in enumerate(states[part].T)])
        request = Request(obstime=dates[part] if needs_date(Request(), ends) else None)
        with unheard():
            result = Step(request, ends).convert(data, Motion())
        results[part] = np.transpose(components(result.coord, units))
    return results


def _first_states(ephemeris: Ephemeris, arcs: list[Arc]) -> tuple[Time, Array]:
    """A velocity only sets the axes, so any two positions give one that serves."""
    dates, parts = [], []
    for arc in arcs:
        times = unmasked(ephemeris.dates[arc.rows])
        has_rates = (
            ephemeris.has_velocities and ephemeris.are_whole(STATE[3:6], arc.rows).all()
        )
        values = ephemeris.values(STATE[: 6 if has_rates else 3], arc.rows)
        states = _inertial(arc.segment.frame, times, values)
        if not has_rates and len(states) < 2:
            continue
        if not has_rates:
            points = min(len(states), USUAL_DEGREE + 1)
            states = np.hstack(
                [states, interpolated(arc.seconds, states, arc.seconds, points)[1]]
            )
        is_usable = (arc.seconds >= arc.start - AT_A_STATE) & (
            arc.seconds <= arc.stop + AT_A_STATE
        )
        if is_usable.any():
            dates.append(times[is_usable])
            parts.append(states[is_usable])
    if not parts:
        raise ValueError(
            f"the first has no velocity of {shown(arcs[0].segment.name)}, and no two "
            "positions to take one from; give the two in the other order"
        )
    return joined_dates(dates), np.concatenate(parts)


def _second_positions(
    ephemeris: Ephemeris, arcs: list[Arc], times: Time, degree: int | None
) -> Array:
    positions = np.full((times.size, 3), np.nan)
    for arc, seconds, rows in covered(arcs, times):
        polynomial = polynomial_of(ephemeris, arc, degree)
        found = states_at(ephemeris, arc, seconds, polynomial)[:, :3]
        is_known = np.isfinite(found[:, 0])
        if not (is_known.all() or arc.is_cut):
            raise too_short(arc, polynomial)
        rows = rows[is_known]
        positions[rows] = _inertial(arc.segment.frame, times[rows], found[is_known])
    return positions


def _axes(name: str, states: Array) -> Array:
    basis = orbital_basis("RTN", states)
    if not np.isfinite(basis).all():
        raise ValueError(
            f"in the first, {shown(name)} moves along its radius or not at all, so it "
            "has no orbital axes; give the two in the other order"
        )
    return basis
