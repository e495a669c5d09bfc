"""Finding a frame by the name that the field gives it."""

import difflib
import re
from typing import Any, NamedTuple

from astropy.coordinates import FK4, FK5, GCRS, ICRS, BaseCoordinateFrame, Galactic

from .._input.names import name_key
from .base import DECLARED

_MOD, _TOD, _TEME = (
    next(cls for cls, own in DECLARED.items() if name in own.names)
    for name in ("MOD", "TOD", "TEME")
)


class NamedFrame(NamedTuple):
    """A frame class, and what a name says of its attributes."""

    cls: type[BaseCoordinateFrame]
    names: tuple[str, ...]
    implied: tuple[tuple[str, str], ...] = ()
    # Whether the name means axes frozen at a date that is yet to be given.
    of_epoch: bool = False


def _frozen_mean(name: str, equinox: str, model: str) -> NamedFrame:
    implied = (("fixed_equinox", equinox), ("precession_model", model))
    return NamedFrame(_MOD, (name,), implied)


NAMED_FRAMES = (
    *(NamedFrame(cls, (cls.__name__, *own.names)) for cls, own in DECLARED.items()),
    NamedFrame(_MOD, ("MOE",), of_epoch=True),
    NamedFrame(_TOD, ("TOE",), of_epoch=True),
    NamedFrame(_TEME, ("TEMEOFEPOCH",), of_epoch=True),
    _frozen_mean("MJ2000Eq", "J2000", "IAU1976_ITRS"),
    _frozen_mean("M50", "B1950", "Newcomb_M50"),
    NamedFrame(GCRS, ("GCRS", "GCRF")),
    *(NamedFrame(cls, (cls.__name__,)) for cls in (ICRS, FK5, FK4, Galactic)),
)
_BY_KEY = {name_key(name): entry for entry in NAMED_FRAMES for name in entry.names}
_AMBIGUOUS = {
    "j2000": (
        "it may be the axes of the ICRS, as in SPICE (write ICRS or GCRF), EME2000, as "
        "in CCSDS files, or the J2000 of GMAT and STK (write MJ2000Eq)"
    ),
    "icrf": "its origin may be the barycentre (write ICRS) or the Earth (write GCRF)",
    "b1950": "it may be a star catalogue's (write FK4) or a satellite's (write M50)",
    "eci": "programs use it for GCRF, EME2000, TOD and TEME alike; write the one meant",
    "ecliptic": "write mean-ecliptic, true-ecliptic or apparent-ecliptic",
}


def find_frame(name: str) -> NamedFrame:
    """Return what a name means, or say why it means nothing or too much."""
    if not isinstance(name, str):
        raise TypeError(f"a frame's name is text such as 'TOD', not {name!r}")
    # The realisation of the ITRS is that of the Earth-orientation table.
    key = re.sub(r"^itrf\d+$", "itrf", name_key(name))
    if key in _BY_KEY:
        return _BY_KEY[key]
    if key in _AMBIGUOUS:
        raise ValueError(f"the frame {name!r} is ambiguous: {_AMBIGUOUS[key]}")
    spellings = {name_key(x): x for entry in NAMED_FRAMES for x in entry.names}
    nearest = difflib.get_close_matches(key, spellings, n=3, cutoff=0.5) or spellings
    listed = ", ".join(spellings[key] for key in nearest)
    raise ValueError(f"unknown frame {name!r}; choose from {listed}")


def get_frame(name: str, **attributes: Any) -> BaseCoordinateFrame:
    """Return a frame by the name that a file or another program gives it.

    Parameters
    ----------
    name : str
        Such as ``"TOD"``, ``"TEME"``, ``"ITRF"`` or ``"JNow"``, in any case; see
        :ref:`frame-names`. A name with several meanings, such as ``"J2000"``, is
        refused.
    **attributes
        The frame's attributes.

    Examples
    --------
    >>> import precessframes as pf
    >>> pf.get_frame("TOD", obstime="2026-354T00:00:00").name
    'geocentrictrueofdate'
    """
    entry = find_frame(name)
    if entry.of_epoch and attributes.get("fixed_equinox") is None:
        raise ValueError(f"{name} needs fixed_equinox, the epoch of its axes")
    if clash := attributes.keys() & dict(entry.implied):
        raise ValueError(f"{name} already fixes {' and '.join(sorted(clash))}")
    return entry.cls(**dict(entry.implied), **attributes)
