"""The two angles of a direction in each frame: their names, and how they are read."""

from typing import NamedTuple

from astropy.coordinates import (
    AltAz,
    BaseCoordinateFrame,
    BaseEclipticFrame,
    BaseRADecFrame,
    Galactic,
    HADec,
    Supergalactic,
)

from .._input import positions
from .components import BaseAzAltFrame, BaseHADecFrame
from .names import find_frame

# Their components are x, y and z, but a direction in them is a right ascension.
CARTESIAN_EQUATORS = (find_frame("EME2000").cls, find_frame("TEME").cls)


class Angles(NamedTuple):
    # In a result.
    names: tuple[str, str]
    # What a table's columns of them hold.
    quantities: tuple[str, ...]
    first: positions.Coordinate = positions.LONGITUDE
    second: positions.Coordinate = positions.LATITUDE

    @property
    def is_local(self) -> bool:
        """Whether a state is given by the angles and a range."""
        return self.names[0] in ("az", "ha")


_RA_DEC, _HA_DEC, _LON_LAT = ("ra", "dec"), ("ha", "dec"), ("lon", "lat")
_ANGLES = (
    (
        BaseRADecFrame,
        Angles(_RA_DEC, _RA_DEC, positions.RIGHT_ASCENSION, positions.DECLINATION),
    ),
    (
        (BaseHADecFrame, HADec),
        Angles(_HA_DEC, _HA_DEC, positions.HOUR_ANGLE, positions.DECLINATION),
    ),
    ((BaseAzAltFrame, AltAz), Angles(("az", "alt"), ("az", "alt"))),
    (Galactic, Angles(("l", "b"), ("l", "b"))),
    (Supergalactic, Angles(_LON_LAT, ("sgl", "sgb"))),
    (BaseEclipticFrame, Angles(_LON_LAT, ("elon", "elat"))),
    (
        CARTESIAN_EQUATORS,
        Angles(_LON_LAT, _RA_DEC, positions.RIGHT_ASCENSION, positions.DECLINATION),
    ),
)


def angles_of(cls: type[BaseCoordinateFrame]) -> Angles:
    found = (angles for bases, angles in _ANGLES if issubclass(cls, bases))
    return next(found, Angles(_LON_LAT, ()))
