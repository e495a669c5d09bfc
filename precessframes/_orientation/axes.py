"""The rotation from the ICRS axes to each kind of axes."""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

from .._input.time_scales import utc_centuries
from .._models import sidereal
from .._models.equator import TrueEquator
from .._models.model import axes_of
from .._models.tie import IAU2000_BIAS
from .._numerics.constants import DAYS_PER_CENTURY, SECONDS_PER_DAY, Array
from .._numerics.vectors import IDENTITY, Number, Rotation
from .dated_model import Setting, sidereal_time_of


class Orientation(NamedTuple):
    """One kind of axes."""

    name: str
    from_icrs: Callable[[Setting], Rotation]
    # The most that it needs of a model: each of these takes those before it too.
    needs: Literal["nothing", "precession", "nutation", "sidereal time"]
    # For axes on the ground: the rotation from the ITRS, or None if they are it.
    from_itrs: Callable[[Setting], Rotation] | None = None


@cache
def _bias() -> Rotation:
    return Rotation.of(IAU2000_BIAS.matrix())


def _mean_equator(setting: Setting) -> Rotation:
    return axes_of(setting.model).mean_rotation(setting.dates())


def _true_equator(setting: Setting) -> Rotation:
    model, instants, pole, moving, _ = setting
    if (
        moving
        or pole.observed
        or pole.given
        or instants.has_true_equator(model, moving)
    ):
        return setting.true_equator().rotation
    return axes_of(model).true_rotation(setting.dates())


def _mean_ecliptic(setting: Setting) -> Rotation:
    return axes_of(setting.model).ecliptic(setting.dates()).rotation


def _true_ecliptic(setting: Setting) -> Rotation:
    true = setting.true_equator()
    return true.ecliptic.with_true_equinox(true.nutation)


def _equinox_to_cio(
    setting: Setting, true: TrueEquator, tu: Array
) -> tuple[Number, Number]:
    """Return GAST − ERA, and its rate if the axes turn."""
    convention = sidereal_time_of(setting.model)
    rate = convention.apparent_excess_rate(tu, true) if true.turning else None
    return convention.apparent_excess(tu, true), rate


def ut1_centuries(ut1: sidereal.Days) -> Array:
    return (ut1[0] + ut1[1]) / DAYS_PER_CENTURY


def _rough_ut1(setting: Setting) -> Array:
    """Return centuries of UT1 where a second of it is 1.5 µas, without any table."""
    own = setting.instants.own_ut1()
    return utc_centuries(setting.instants.t()) if own is None else ut1_centuries(own)


def _intermediate(setting: Setting) -> Rotation:
    true = setting.true_equator()
    return true.rotation.turned(3, *_equinox_to_cio(setting, true, _rough_ut1(setting)))


def _teme(setting: Setting) -> Rotation:
    """R3(−GMST 1982) from the pseudo-Earth-fixed axes, under every model."""
    true, tu = setting.true_equator(), _rough_ut1(setting)
    angle, rate = _equinox_to_cio(setting, true, tu)
    if rate is not None:
        rate = rate - sidereal.excess_1982_rate(tu)
    return true.rotation.turned(3, angle - sidereal.excess_1982(tu), rate)


def pseudo_earth_fixed(setting: Setting, lenient: bool = False) -> Rotation:
    """R3(GAST) from the true equator; ``lenient`` is as for `Instants.ut1`."""
    true, ut1 = setting.true_equator(), setting.instants.ut1(lenient)
    angle, rate = _equinox_to_cio(setting, true, ut1_centuries(ut1))
    if rate is not None:
        slowing = setting.instants.length_of_day() / SECONDS_PER_DAY
        rate = rate + sidereal.SPIN_RATE * (1 - slowing)
    return true.rotation.turned(3, sidereal.rotation_angle(ut1) + angle, rate)


def wobbled(rotation: Rotation, xp: Array, yp: Array, s_prime: Array) -> Rotation:
    """Return R1(−yp) R2(−xp) R3(s′) after a rotation. The pole counts as still."""
    return rotation.turned(3, s_prime).turned(2, -xp).turned(1, -yp)


def with_polar_motion(setting: Setting, rotation: Rotation) -> Rotation:
    s_prime = sidereal_time_of(setting.model).tio_locator(setting.instants.t())
    return wobbled(rotation, *setting.instants.polar_motion(), s_prime)


BIASED = Orientation("mean equator of J2000", lambda _: _bias(), "nothing")
MEAN_EQUATOR = Orientation("mean equator and equinox", _mean_equator, "precession")
TRUE_EQUATOR = Orientation("true equator and equinox", _true_equator, "nutation")
MEAN_ECLIPTIC = Orientation("ecliptic, mean equinox", _mean_ecliptic, "precession")
TRUE_ECLIPTIC = Orientation("ecliptic, true equinox", _true_ecliptic, "nutation")
INTERMEDIATE = Orientation("true equator, CIO", _intermediate, "sidereal time")
TEME = Orientation("true equator, mean equinox", _teme, "sidereal time")
PSEUDO_EARTH_FIXED = Orientation(
    "true equator, turning with the Earth",
    pseudo_earth_fixed,
    "sidereal time",
    lambda setting: with_polar_motion(setting, IDENTITY).inverse(),
)
EARTH_FIXED = Orientation(
    "the ground",
    lambda setting: with_polar_motion(setting, pseudo_earth_fixed(setting)),
    "sidereal time",
)
