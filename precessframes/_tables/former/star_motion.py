"""A star's motion and distance, from the transform command's options or a table."""

import warnings
from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    FK4,
    ICRS,
    BaseCoordinateFrame,
    Distance,
    SkyCoord,
    SphericalRepresentation,
    UnitSphericalCosLatDifferential,
)
from astropy.time import Time

from ..._dates.copies import unmasked
from ..._dates.scales import in_scale
from ..._frames.ends import DATE_EXAMPLES
from ..._frames.request import Request
from ..._input.wording import argument, caution

_ARGUMENTS = ("proper_motion", "parallax", "radial_velocity", "epoch")


class Motion(NamedTuple):
    """Of one star or of several. Each part is known for all of them, or is None."""

    pmra: u.Quantity | None = None
    pmdec: u.Quantity | None = None
    parallax: u.Quantity | None = None
    rv: u.Quantity | None = None
    epoch: Time | None = None


def is_a_catalogue_frame(cls: type[BaseCoordinateFrame]) -> bool:
    return cls is FK4 or "obstime" not in cls.frame_attributes


def typed_motion(
    request: Request, source: type[BaseCoordinateFrame], is_state: bool
) -> Motion:
    """Return what the options say of the star."""
    given = [argument(x) for x in _ARGUMENTS if getattr(request, x) is not None]
    if given and is_state:
        raise ValueError(
            f"{given[0]} is for a star's position, not for {argument('state')}"
        )
    if given and not is_a_catalogue_frame(source):
        raise ValueError(
            f"{given[0]} is for a catalogue place, with its origin at the barycentre, "
            f"not for {source.__name__}"
        )
    pmra, pmdec = (
        (None, None) if request.proper_motion is None else request.proper_motion
    )
    parallax = request.parallax
    if parallax is not None and parallax <= 0:
        caution(f"{argument('parallax')} had no effect: it is not positive")
        parallax = None
    epoch = None if request.epoch is None else request.date("epoch")
    return Motion(pmra, pmdec, parallax, request.radial_velocity, epoch)


def note_unused(request: Request, motion: Motion, source: type) -> None:
    """Report the arguments that are idle without another part of the motion."""
    if motion.pmra is None and request.epoch is not None and source is not FK4:
        caution(
            f"{argument('epoch')} had no effect without {argument('proper_motion')}"
        )
    lacks = motion.pmra is None or motion.parallax is None
    if request.radial_velocity is not None and lacks:
        lacking = argument("proper_motion" if motion.pmra is None else "parallax")
        caution(f"{argument('radial_velocity')} had no effect without {lacking}")


def moved(
    coord: BaseCoordinateFrame, motion: Motion, request: Request
) -> BaseCoordinateFrame:
    """Return stars at ``--date``, with their distances."""
    if isinstance(coord, FK4) and motion.epoch is not None:
        # FK4 turns slowly against the ICRS, so it matters when the star was seen.
        coord = FK4(coord.data, equinox=coord.equinox, obstime=motion.epoch)
    distance = None if motion.parallax is None else Distance(parallax=motion.parallax)
    if motion.pmra is not None:
        return _at_date(coord, distance, motion, request)
    if distance is None:
        return coord
    return coord.realize_frame(
        SphericalRepresentation(coord.data.lon, coord.data.lat, distance)
    )


def _at_date(
    coord: BaseCoordinateFrame,
    distance: Distance | None,
    motion: Motion,
    request: Request,
) -> ICRS:
    if request.obstime is None:
        raise ValueError(
            f"{argument('proper_motion')} needs {argument('obstime')}: {DATE_EXAMPLES}"
        )
    epoch = motion.epoch
    if epoch is None:
        epoch = coord.equinox if isinstance(coord, FK4) else Time("J2000")
        taken = "its equinox" if isinstance(coord, FK4) else "J2000"
        caution(
            f"the position was taken to be of epoch {taken}; "
            f"give {argument('epoch')} to be sure"
        )
    if isinstance(coord, FK4):
        caution(
            "an FK4 proper motion is converted as astropy does, which leaves the place "
            "up to 0.006 arcsec from the IAU's rule for each year from the epoch; "
            "give the ICRS one if you have it"
        )
    rates = UnitSphericalCosLatDifferential(
        motion.pmra * np.ones(coord.shape), motion.pmdec * np.ones(coord.shape)
    )
    icrs = coord.realize_frame(coord.data.with_differentials(rates)).transform_to(
        ICRS()
    )
    star = {
        name: getattr(icrs, name) for name in ("ra", "dec", "pm_ra_cosdec", "pm_dec")
    }
    if distance is not None:
        speed = 0 * u.km / u.s if motion.rv is None else motion.rv
        star |= {"distance": distance, "radial_velocity": speed}
    date = request.date("obstime")
    # astropy's own way to TDB passes through UTC, which not every year has.
    epoch, date = (
        in_scale(request.with_delta_t(x), "tdb") for x in (unmasked(epoch), date)
    )
    with warnings.catch_warnings():
        # ERFA reports that it takes a star with no parallax to be far away.
        warnings.filterwarnings("ignore", ".*distance overridden")
        result = SkyCoord(**star, obstime=epoch).apply_space_motion(date)
    return ICRS(result.data.without_differentials())
