"""A star's motion and distance, from the transform command's options or a table."""

import argparse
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

from .._dates.copies import unmasked
from .._dates.scales import in_scale
from .parsing import DATE_HELP, note, read_date, read_number, with_delta_t

_OPTIONS = ("proper_motion", "parallax", "radial_velocity", "epoch")


class Motion(NamedTuple):
    """Of one star or of several. Each part is known for all of them, or is None."""

    pmra: u.Quantity | None = None
    pmdec: u.Quantity | None = None
    parallax: u.Quantity | None = None
    rv: u.Quantity | None = None
    epoch: Time | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "a star's motion, from --epoch to --date"
    ).add_argument
    add(
        "--proper-motion",
        "--pm",
        nargs=2,
        metavar=("PM_RA_COSDEC", "PM_DEC"),
        help="in mas a year, the first times cos(Dec)",
    )
    add("--parallax", metavar="MAS", help="in mas")
    add("--radial-velocity", "--rv", metavar="KM_S", help="in km/s")
    add(
        "--epoch",
        metavar="DATE",
        help="of the position, as J2016 (default: J2000, or the equinox of FK4)",
    )


def is_a_catalogue_frame(cls: type[BaseCoordinateFrame]) -> bool:
    return cls is FK4 or "obstime" not in cls.frame_attributes


def typed_motion(
    args: argparse.Namespace, source: type[BaseCoordinateFrame], is_state: bool
) -> Motion:
    """Return what the options say of the star."""
    given = [f"--{x.replace('_', '-')}" for x in _OPTIONS if getattr(args, x)]
    if given and is_state:
        raise ValueError(f"{given[0]} is for a star's position, not for --state")
    if given and not is_a_catalogue_frame(source):
        raise ValueError(
            f"{given[0]} is for a catalogue place, with its origin at the barycentre, "
            f"not for {source.__name__}"
        )
    pmra = pmdec = parallax = rv = None
    if args.proper_motion:
        pmra, pmdec = (
            read_number(x, "a proper motion") * u.mas / u.yr for x in args.proper_motion
        )
    if args.parallax:
        parallax = read_number(args.parallax, "the parallax in mas") * u.mas
    if parallax is not None and parallax <= 0:
        note("--parallax had no effect: it gives a distance only if it is positive")
        parallax = None
    if args.radial_velocity:
        rv = read_number(args.radial_velocity, "the radial velocity") * u.km / u.s
    epoch = read_date(args.epoch, args, "--epoch") if args.epoch else None
    return Motion(pmra, pmdec, parallax, rv, epoch)


def note_unused(args: argparse.Namespace, motion: Motion, source: type) -> None:
    """Report the options that are idle without another part of the motion."""
    if motion.pmra is None and args.epoch and source is not FK4:
        note("--epoch had no effect without --proper-motion")
    if args.radial_velocity and (motion.pmra is None or motion.parallax is None):
        lacking = "--proper-motion" if motion.pmra is None else "--parallax"
        note(f"--radial-velocity had no effect without {lacking}")


def moved(
    coord: BaseCoordinateFrame, motion: Motion, args: argparse.Namespace
) -> BaseCoordinateFrame:
    """Return stars at ``--date``, with their distances."""
    if isinstance(coord, FK4) and motion.epoch is not None:
        # FK4 turns slowly against the ICRS, so it matters when the star was seen.
        coord = FK4(coord.data, equinox=coord.equinox, obstime=motion.epoch)
    distance = None if motion.parallax is None else Distance(parallax=motion.parallax)
    if motion.pmra is not None:
        return _at_date(coord, distance, motion, args)
    if distance is None:
        return coord
    return coord.realize_frame(
        SphericalRepresentation(coord.data.lon, coord.data.lat, distance)
    )


def _at_date(
    coord: BaseCoordinateFrame,
    distance: Distance | None,
    motion: Motion,
    args: argparse.Namespace,
) -> ICRS:
    if args.date is None:
        raise ValueError(f"--proper-motion needs --date: {DATE_HELP}")
    epoch = motion.epoch
    if epoch is None:
        epoch = coord.equinox if isinstance(coord, FK4) else Time("J2000")
        taken = "its equinox" if isinstance(coord, FK4) else "J2000"
        note(f"the position was taken to be of epoch {taken}; give --epoch to be sure")
    if isinstance(coord, FK4):
        note(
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
    date = read_date(args.date, args, "--date")
    # astropy's own way to TDB passes through UTC, which not every year has.
    epoch, date = (
        in_scale(with_delta_t(x, args), "tdb") for x in (unmasked(epoch), date)
    )
    with warnings.catch_warnings():
        # ERFA reports that it takes a star with no parallax to be far away.
        warnings.filterwarnings("ignore", ".*distance overridden")
        result = SkyCoord(**star, obstime=epoch).apply_space_motion(date)
    return ICRS(result.data.without_differentials())
