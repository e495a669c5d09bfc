"""The rotation from the ICRS axes to each kind of axes."""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

from .._input.time_scales import utc_centuries
from .._models import sidereal
from .._models.equator import TrueEquator
from .._models.model import matrices_of
from .._models.tie import IAU2000_BIAS
from .._numerics.constants import DAYS_PER_CENTURY, SECONDS_PER_DAY, Array
from .._numerics.vectors import IDENTITY, Number, Rotation
from .dated_model import DatedModel, sidereal_time_of


class Axes(NamedTuple):
    """One kind of axes."""

    name: str
    from_icrs: Callable[[DatedModel], Rotation]
    # The most that it needs of a model: each of these takes those before it too.
    needs: Literal["nothing", "precession", "nutation", "sidereal time"]
    # For axes on the ground: the rotation from the ITRS, or None if they are it.
    from_itrs: Callable[[DatedModel], Rotation] | None = None


@cache
def _bias() -> Rotation:
    return Rotation.from_matrix(IAU2000_BIAS.matrix())


def _mean_equator(dated: DatedModel) -> Rotation:
    return matrices_of(dated.model).mean_rotation(dated.dates())


def _true_equator(dated: DatedModel) -> Rotation:
    model, instants, pole, moving, _ = dated
    if (
        moving
        or pole.observed
        or pole.given
        or instants.has_true_equator(model, moving)
    ):
        return dated.true_equator().rotation
    return matrices_of(model).true_rotation(dated.dates())


def _mean_ecliptic(dated: DatedModel) -> Rotation:
    return matrices_of(dated.model).ecliptic(dated.dates()).rotation


def _true_ecliptic(dated: DatedModel) -> Rotation:
    true = dated.true_equator()
    return true.ecliptic.with_true_equinox(true.nutation)


def _equinox_to_cio(
    dated: DatedModel, true: TrueEquator, tu: Array
) -> tuple[Number, Number]:
    """Return GAST − ERA, and its rate if the axes turn."""
    convention = sidereal_time_of(dated.model)
    rate = convention.apparent_excess_rate(tu, true) if true.turning else None
    return convention.apparent_excess(tu, true), rate


def ut1_centuries(ut1: sidereal.Days) -> Array:
    return (ut1[0] + ut1[1]) / DAYS_PER_CENTURY


def _rough_ut1(dated: DatedModel) -> Array:
    """Return centuries of UT1 where a second of it is 1.5 µas, without any table."""
    own = dated.instants.own_ut1()
    return utc_centuries(dated.instants.t()) if own is None else ut1_centuries(own)


def _intermediate(dated: DatedModel) -> Rotation:
    true = dated.true_equator()
    return true.rotation.rotated(3, *_equinox_to_cio(dated, true, _rough_ut1(dated)))


def _teme(dated: DatedModel) -> Rotation:
    """R3(−GMST 1982) from the pseudo-Earth-fixed axes, under every model."""
    true, tu = dated.true_equator(), _rough_ut1(dated)
    angle, rate = _equinox_to_cio(dated, true, tu)
    if rate is not None:
        rate = rate - sidereal.excess_1982_rate(tu)
    return true.rotation.rotated(3, angle - sidereal.excess_1982(tu), rate)


def pseudo_earth_fixed(dated: DatedModel, lenient: bool = False) -> Rotation:
    """R3(GAST) from the true equator; ``lenient`` is as for `Instants.ut1`."""
    true, ut1 = dated.true_equator(), dated.instants.ut1(lenient)
    angle, rate = _equinox_to_cio(dated, true, ut1_centuries(ut1))
    if rate is not None:
        slowing = dated.instants.length_of_day() / SECONDS_PER_DAY
        rate = rate + sidereal.SPIN_RATE * (1 - slowing)
    return true.rotation.rotated(3, sidereal.rotation_angle(ut1) + angle, rate)


def apply_polar_motion(
    rotation: Rotation, xp: Array, yp: Array, s_prime: Array
) -> Rotation:
    """Return R1(−yp) R2(−xp) R3(s′) after a rotation. The pole counts as still."""
    return rotation.rotated(3, s_prime).rotated(2, -xp).rotated(1, -yp)


def with_polar_motion(dated: DatedModel, rotation: Rotation) -> Rotation:
    s_prime = sidereal_time_of(dated.model).tio_locator(dated.instants.t())
    return apply_polar_motion(rotation, *dated.instants.polar_motion(), s_prime)


BIASED = Axes("mean equator of J2000", lambda _: _bias(), "nothing")
MEAN_EQUATOR = Axes("mean equator and equinox", _mean_equator, "precession")
TRUE_EQUATOR = Axes("true equator and equinox", _true_equator, "nutation")
MEAN_ECLIPTIC = Axes("ecliptic, mean equinox", _mean_ecliptic, "precession")
TRUE_ECLIPTIC = Axes("ecliptic, true equinox", _true_ecliptic, "nutation")
INTERMEDIATE = Axes("true equator, CIO", _intermediate, "sidereal time")
TEME = Axes("true equator, mean equinox", _teme, "sidereal time")
PSEUDO_EARTH_FIXED = Axes(
    "true equator, turning with the Earth",
    pseudo_earth_fixed,
    "sidereal time",
    lambda dated: with_polar_motion(dated, IDENTITY).inverse(),
)
EARTH_FIXED = Axes(
    "the ground",
    lambda dated: with_polar_motion(dated, pseudo_earth_fixed(dated)),
    "sidereal time",
)
