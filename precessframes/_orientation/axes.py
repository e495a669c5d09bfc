"""The rotation from the ICRS axes to each kind of axes."""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

from .._dates.leap_seconds import utc_centuries
from .._models import sidereal
from .._models.equator import TrueEquator
from .._models.tie import IAU2000_BIAS
from .._numerics.blocks import blockwise
from .._numerics.constants import DAYS_PER_CENTURY, SECONDS_PER_DAY, Array, Number
from .._numerics.vectors import IDENTITY, Rotation, Vector
from . import horizon
from .dated_model import DatedModel, sidereal_time_of


class Axes(NamedTuple):
    """One kind of axes."""

    name: str
    from_icrs: Callable[[DatedModel], Rotation]
    # What the model must define. Each of these includes those before it.
    needs: Literal["nothing", "precession", "nutation", "sidereal time"]
    # For terrestrial axes: the rotation from the ITRS, or None if they are the ITRS's.
    from_itrs: Callable[[DatedModel], Rotation] | None = None
    # For a site's axes: the rotation that follows those. Azimuth and hour angle run
    # clockwise, so y is then reversed.
    at_site: Callable[[Vector], Rotation] | None = None


@cache
def _bias() -> Rotation:
    return Rotation.from_matrix(IAU2000_BIAS.matrix())


def _mean_ecliptic(dated: DatedModel) -> Rotation:
    return dated.ecliptic().rotation


def _true_ecliptic(dated: DatedModel) -> Rotation:
    true = dated.true_equator()
    return true.ecliptic.with_true_equinox(true.nutation)


def _equinox_to_cio(
    dated: DatedModel, true: TrueEquator, tu: Array
) -> tuple[Number, Number | None]:
    """Return GAST − ERA, and its rate if the true equator has rates."""
    convention = sidereal_time_of(dated.model)
    rate = convention.gast_minus_era_rate_at(tu, true) if true.has_rates else None
    return convention.gast_minus_era_at(tu, true), rate


def ut1_centuries(ut1: sidereal.Days) -> Array:
    return (ut1[0] + ut1[1]) / DAYS_PER_CENTURY


def _approximate_ut1(dated: DatedModel) -> Array:
    """Return centuries of UT1 without any table: UTC, unless the dates have UT1.

    This serves for GMST − ERA, which an error of one second changes by 1.5 µas.
    """
    own = dated.dates.own_ut1()
    return utc_centuries(dated.dates.t()) if own is None else ut1_centuries(own)


def _intermediate(dated: DatedModel) -> Rotation:
    true = dated.true_equator()
    return true.rotation.rotated(
        3, *_equinox_to_cio(dated, true, _approximate_ut1(dated))
    )


def _teme(dated: DatedModel) -> Rotation:
    """R3(−GMST 1982) from the pseudo-Earth-fixed axes, under every model."""
    true, tu = dated.true_equator(), _approximate_ut1(dated)
    angle, rate = _equinox_to_cio(dated, true, tu)
    if rate is not None:
        rate = rate - sidereal.gmst_1982_minus_era_rate(tu)
    return true.rotation.rotated(3, angle - sidereal.gmst_1982_minus_era(tu), rate)


def pseudo_earth_fixed(dated: DatedModel) -> Rotation:
    """R3(GAST) from the true equator."""
    angle, rate = _gast(dated, dated.dates.ut1())
    return dated.true_equator().rotation.rotated(3, angle, rate)


def earth_fixed(dated: DatedModel, lenient: bool = False) -> Rotation:
    """The same, followed by polar motion; ``lenient`` is as for `Dates.ut1`."""
    ut1 = dated.dates.ut1(lenient)
    if (cache := dated.cache).earth_fixed is None:
        angle, rate = _gast(dated, ut1)
        # s′ is about the same axis as the Earth's rotation, so one step takes both.
        angle = angle + _s_prime(dated)
        true, pole = dated.true_equator().rotation, dated.dates.polar_motion()
        cache.earth_fixed = blockwise(to_the_itrs, true, angle, *pole, rate)
    return cache.earth_fixed


def _gast(dated: DatedModel, ut1: sidereal.Days) -> tuple[Number, Number | None]:
    """Return the apparent sidereal time, and its rate if that is wanted."""
    angle, rate = _equinox_to_cio(dated, dated.true_equator(), ut1_centuries(ut1))
    if rate is not None:
        slowing = dated.dates.length_of_day() / SECONDS_PER_DAY
        rate = rate + sidereal.SPIN_RATE * (1 - slowing)
    return sidereal.rotation_angle(ut1) + angle, rate


def to_the_itrs(
    rotation: Rotation, angle: Number, xp: Array, yp: Array, rate: Number | None = None
) -> Rotation:
    """Return R1(−yp) R2(−xp) R3(angle) after a rotation. Only the angle has a rate."""
    return rotation.rotated(3, angle, rate).rotated(2, -xp).rotated(1, -yp)


def _s_prime(dated: DatedModel) -> Array:
    return sidereal_time_of(dated.model).tio_locator(dated.dates.t())


def _without_polar_motion(dated: DatedModel) -> Rotation:
    return to_the_itrs(IDENTITY, _s_prime(dated), *dated.dates.polar_motion()).inverse()


BIASED = Axes("mean equator of J2000", lambda _: _bias(), "nothing")
MEAN_EQUATOR = Axes("mean equator and equinox", DatedModel.mean_rotation, "precession")
TRUE_EQUATOR = Axes("true equator and equinox", DatedModel.true_rotation, "nutation")
MEAN_ECLIPTIC = Axes("ecliptic, mean equinox", _mean_ecliptic, "precession")
TRUE_ECLIPTIC = Axes("ecliptic, true equinox", _true_ecliptic, "nutation")
INTERMEDIATE = Axes("true equator, CIO", _intermediate, "sidereal time")
TEME = Axes("true equator, mean equinox", _teme, "sidereal time")
PSEUDO_EARTH_FIXED = Axes(
    "true equator, rotating with the Earth",
    pseudo_earth_fixed,
    "sidereal time",
    _without_polar_motion,
)
EARTH_FIXED = Axes("those of the ITRS", earth_fixed, "sidereal time")
HORIZON = EARTH_FIXED._replace(name="horizon of the site", at_site=horizon.to_horizon)
MERIDIAN = EARTH_FIXED._replace(
    name="ITRS equator, meridian of the site", at_site=horizon.to_meridian
)
