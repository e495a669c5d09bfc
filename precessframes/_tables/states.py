"""States about any body, with their accelerations and covariances."""

import re
from dataclasses import replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import GCRS, ICRS, BaseRepresentation, CartesianRepresentation

from .._frames.base import Local, rotates_with_the_earth
from .._frames.ends import Ends, settled_ends, takes_date
from .._frames.names import find_frame, frame_in
from .._frames.request import Request
from .._frames.spec import FrameSpec
from .._input.columns import shown
from .._input.files import FileError
from .._input.names import name_key
from .._input.wording import advice, argument, unheard
from .._numerics.constants import Array
from .._transforms.conversion import Converted, convert, frames_of
from .._transforms.star_motion import FK4_FRAMES, Motion, is_a_catalogue_frame
from .._transforms.state_matrix import state_matrix
from .names import POSITION, VELOCITY

ACCELERATION = ("ax", "ay", "az")
STATE = (*POSITION, *VELOCITY, *ACCELERATION)
_AXES = ("x", "y", "z", "x_dot", "y_dot", "z_dot")
LOWER = np.tril_indices(6)
# The lower triangle, row by row, as an OEM names it.
COVARIANCE = tuple(f"c{_AXES[i]}_{_AXES[j]}" for i, j in zip(*LOWER, strict=True))
UNITS = {
    **{name: u.km / u.s ** (i // 3) for i, name in enumerate(STATE)},
    **{name: u.km**2 / u.s ** name.count("dot") for name in COVARIANCE},
}
# The axes that follow an orbit and that we can turn, and their other names.
ORBITAL_AXES = {"RTN": "rtn|rsw|ric|qsw", "TNW": "tnw"}
_GCRF = find_frame("GCRF")
_BEYOND_THE_MOON = 420_000 * u.km


def orbital_axes(name: str) -> str:
    """Return RTN or TNW, or nothing for any other frame."""
    for axes, pattern in ORBITAL_AXES.items():
        if re.fullmatch(f"({pattern})(inertial)?", name_key(name)):
            return axes
    return ""


def axes_named(to: Any, source: FrameSpec) -> FrameSpec | None:
    """Return a target whose name means axes alone, for the states of an ephemeris."""
    key = name_key(to) if isinstance(to, str) and source.origin else ""
    is_icrs = key == "icrs" and not source.is_about_the_earth
    if is_icrs or re.fullmatch(r"icrf\d?|eclipj2000", key):
        return frame_in("ccsds", key)
    return None


def with_origin_kept(request: Request, ends: Ends) -> Ends:
    """Return the ends with the target about the states' own origin, where it can be."""
    source, target = ends.source, ends.target
    is_geocentric, is_still = (
        _is_geocentric(request, target),
        _is_still(request, target),
    )
    if source.is_about_the_earth:
        # SPICE's ecliptics are axes alone.
        keeps_origin = is_geocentric or (is_still and target.name.startswith("ECLIP"))
    else:
        is_frozen = request.fixed_equinox is not None and not rotates_with_the_earth(
            target.cls
        )
        keeps_origin = is_still or (
            is_geocentric and (target.has_fixed_axes or is_frozen)
        )
        if not keeps_origin:
            raise _about_another_body(source.origin, ends.target_name)
    return ends._replace(
        target=replace(target, origin=source.origin if keeps_origin else "")
    )


def _is_geocentric(request: Request, target: FrameSpec) -> bool:
    has_site = request.location is not None or target.has_site
    return target.is_of_earth and not (has_site or issubclass(target.cls, Local))


def _is_still(request: Request, target: FrameSpec) -> bool:
    """Return whether a barycentric frame is one fixed rotation from the ICRS."""
    is_rotation = is_a_catalogue_frame(target.cls) and target.cls not in FK4_FRAMES
    return is_rotation and not takes_date(request, target)


def _about_another_body(origin: str, target: str) -> FileError:
    rows = advice("table[table['origin'] == 'EARTH']", argument("origin", "EARTH"))
    return FileError(
        f"it has states about {shown(origin)}, which have no place in {target}; only "
        f"their axes can be turned, as by {argument('to', 'ICRF')}; to take any rows "
        f"about the Earth alone, write {rows}"
    )


def refuse_doubtful_km(request: Request, ends: Ends, data: BaseRepresentation) -> None:
    """A rotation is the same in any unit, but a change of origin is not."""
    source, target = ends.source, ends.target
    sites = (request.location, request.from_location, ends.declared.get("location"))
    has_site = source.has_site or target.has_site or any(x is not None for x in sites)
    moves_origin = (
        has_site or target.is_geodetic or not (target.is_of_earth or target.origin)
    )
    if source.is_of_earth and moves_origin and np.any(data.norm() > _BEYOND_THE_MOON):
        key = "distance" if issubclass(source.cls, Local) else "x"
        in_metres, in_km = (
            advice(f"units={{{key!r}: {name!r}}}", argument("unit", name))
            for name in ("m", "km")
        )
        raise ValueError(
            "nothing gives the unit of the positions, which in km would be beyond the "
            f"Moon; write {in_metres} or {in_km}"
        )


class Step:
    """The transform of some states. The Earth stands in for any other origin."""

    def __init__(self, request: Request, ends: Ends) -> None:
        # The rotations from the axes of the ICRS, for an end that is not of the Earth.
        self._before = self._after = None
        source, target = ends.source, ends.target
        if any(x.origin and not x.is_of_earth for x in (source, target)):
            with unheard():
                source, target = settled_ends(request, ends)
            source, self._before = _of_the_earth(source, request)
            target, self._after = _of_the_earth(target, request)
            ends = Ends(source, target, ends.target_name)
            request = Request(scale=request.scale, delta_t=request.delta_t)
        self._request, self._ends = request, ends

    def convert(self, data: BaseRepresentation, motion: Motion) -> Converted:
        if self._before is not None:
            data = data.transform(self._before.T)
        result = convert(self._request, self._ends, data, motion)
        if self._after is None:
            return result
        turned = result.coord.cartesian.transform(self._after)
        return result._replace(coord=result.coord.realize_frame(turned))

    def matrices(self, is_to_inertial_axes: bool = False) -> Array:
        source, target, _ = frames_of(self._request, self._ends)
        if is_to_inertial_axes:
            target = GCRS(obstime=source.obstime)
        matrices = state_matrix(source, target)
        if self._before is not None:
            matrices = matrices @ np.kron(np.eye(2), self._before.T)
        if self._after is not None and not is_to_inertial_axes:
            matrices = np.kron(np.eye(2), self._after) @ matrices
        return matrices


def _of_the_earth(frame: FrameSpec, request: Request) -> tuple[FrameSpec, Array | None]:
    if frame.is_of_earth or not frame.origin:
        return frame, None
    basis = ICRS(CartesianRepresentation(np.eye(3))).transform_to(frame.frame())
    # Fixed axes about one origin are the same at any date.
    date = "J2000" if request.obstime is None else request.date("obstime")
    return _GCRF.having(obstime=date), basis.cartesian.xyz.value


def accelerations(matrices: Array, states: Array, given: Array) -> Array:
    """Add the Coriolis and centrifugal terms of axes that turn at a steady rate."""
    rotation, rate = matrices[:, :3, :3], matrices[:, 3:, :3]
    position, velocity = states[:, :3, None], states[:, 3:6, None]
    centrifugal = rate @ (rotation.swapaxes(1, 2) @ (rate @ position))
    return (rotation @ given[..., None] + 2 * rate @ velocity + centrifugal)[..., 0]


def covariances(matrices: Array, lower: Array) -> Array:
    """One of positions alone has NaN for the rest, before and after."""
    whole = np.zeros((len(lower), 6, 6))
    whole[:, LOWER[0], LOWER[1]] = whole[:, LOWER[1], LOWER[0]] = np.nan_to_num(lower)
    turned = (matrices @ whole @ matrices.swapaxes(1, 2))[:, LOWER[0], LOWER[1]]
    return np.where(np.isnan(lower), np.nan, turned)


def orbital_basis(axes: str, states: Array) -> Array:
    """Return the unit vectors of RTN or TNW as rows, from inertial states."""
    position, velocity = states[:, :3], states[:, 3:6]
    first, third = position if axes == "RTN" else velocity, np.cross(position, velocity)
    vectors = np.stack([first, np.cross(third, first), third], axis=1)
    with np.errstate(invalid="ignore"):
        return vectors / np.linalg.norm(vectors, axis=2, keepdims=True)


def from_orbital_axes(step: Step, axes: str, states: Array) -> Array:
    """Return the 6 × 6 matrices to the target from each state's orbital axes."""
    to_inertial = step.matrices(is_to_inertial_axes=True)
    basis = orbital_basis(axes, (to_inertial @ states[..., None])[..., 0])
    from_orbit = np.zeros(to_inertial.shape)
    from_orbit[:, :3, :3] = from_orbit[:, 3:, 3:] = basis.swapaxes(1, 2)
    return step.matrices() @ np.linalg.solve(to_inertial, from_orbit)
