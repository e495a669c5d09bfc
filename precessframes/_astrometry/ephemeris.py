"""The Earth and the Sun, from astropy's ``solar_system_ephemeris``."""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import get_body_barycentric_posvel, solar_system_ephemeris
from astropy.time import Time

from .._astropy.earth_and_sun import in_one_pass
from .._astropy.times import own_tdb_tt
from .._dates.copies import days_from_j2000, may_be_dubious
from .._dates.scales import days_in, in_scale
from .._filters import ignoring
from .._input.warnings import ModelRangeWarning, warn
from .._numerics import segments
from .._numerics.constants import J2000, SECONDS_PER_DAY, Array
from .._numerics.vectors import Vector, components

_SEGMENT_DAYS = 8.0
# These follow the Moon's pull on the Earth to well under a millimetre.
_NODES = 12
# Days: 169 s. The Earth's acceleration then comes out to a part in 10⁹.
_STEP = 2.0**-9
_SPEED = u.m / u.s
_OUTSIDE_1900_TO_2100 = 'ERFA function "epv00"'
# Beyond so many years from J2000, the built-in ephemeris spoils the aberration.
_MOST_YEARS = 15_000


class Earth(NamedTuple):
    """Barycentric vectors in metres and seconds; the last two only if asked for."""

    position: Vector
    velocity: Vector
    sun: Vector
    acceleration: Vector | None = None
    sun_velocity: Vector | None = None


def earth_at(time: Time, rates: bool) -> Earth:
    """Return the Earth at unmasked dates, from fits where they are dense."""
    if not may_be_dubious(time):
        return _earth_at(time, rates)
    years = np.abs(days_from_j2000(time)[0]).max() / 365.25
    if years > _MOST_YEARS and solar_system_ephemeris.get() == "builtin":
        warn(
            f"astropy's built-in ephemeris has lost the Earth's orbit {years:,.0f} "
            "years from J2000, so the aberration is 0.1″ to 40″ off; use a barycentric "
            "frame, or set solar_system_ephemeris to one that covers the dates",
            ModelRangeWarning,
        )
    with ignoring(_OUTSIDE_1900_TO_2100):
        return _earth_at(time, rates)


def _earth_at(time: Time, rates: bool) -> Earth:
    if time.size < segments.dense_threshold(_NODES):
        values = _each(time, rates)
    else:
        try:
            values = _fitted(time.ravel(), rates)
        except ValueError:
            # A segment may reach past the end of a kernel that holds the dates.
            values = _each(time, rates)
    vectors = values.reshape(*time.shape, values.shape[-1] // 3, 3)
    return Earth(*map(components, np.moveaxis(vectors, -2, 0)))


def _fitted(time: Time, rates: bool) -> Array:
    # A fit in TT has TDB − TT in it, unless that depends on more than the date.
    is_plain = time.location is None and own_tdb_tt(time) is None
    scale = "tt" if is_plain and time.scale not in ("tdb", "tcb") else "tdb"
    whole, fraction = days_in(time, scale)
    # Counted from among the dates, one float holds the days to nanoseconds.
    origin = _SEGMENT_DAYS * (whole[whole.size // 2] // _SEGMENT_DAYS)

    def at_nodes(days: Array) -> Array:
        return _each(Time(J2000 + origin, days, format="jd", scale=scale), rates)

    return segments.evaluate(
        at_nodes,
        _NODES,
        whole - origin + fraction,
        _SEGMENT_DAYS,
        lambda index: _each(time[index], rates),
    )


def _each(time: Time, rates: bool) -> Array:
    """Do as `_look_up`, by the quickest way."""
    values = None if rates else in_one_pass(in_scale(time, "tdb"))
    return _look_up(time, rates) if values is None else values


def _look_up(time: Time, rates: bool) -> Array:
    """Return the vectors of `Earth`, side by side on the last axis."""
    tdb = in_scale(time, "tdb")
    (position, velocity), (sun, sun_velocity) = _body("earth", tdb), _body("sun", tdb)
    vectors = [position, velocity, sun]
    if rates:
        either_side = np.add.outer([_STEP, -_STEP], tdb.jd2)
        near = Time(tdb.jd1, either_side, format="jd", scale="tdb")
        later, earlier = _body("earth", near)[1]
        vectors += [(later - earlier) / (2 * _STEP * SECONDS_PER_DAY), sun_velocity]
    return np.concatenate(vectors, axis=-1)


def _body(name: str, tdb: Time) -> tuple[Array, Array]:
    position, velocity = get_body_barycentric_posvel(name, tdb)
    return (
        position.get_xyz(xyz_axis=-1).to_value(u.m),
        velocity.get_xyz(xyz_axis=-1).to_value(_SPEED),
    )
