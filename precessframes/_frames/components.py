"""Bases that name a frame's components, where astropy has none to offer."""

from typing import Any, ClassVar

import astropy.units as u
from astropy.coordinates import (
    BaseCoordinateFrame,
    CartesianDifferential,
    CartesianRepresentation,
    RepresentationMapping,
    SphericalCosLatDifferential,
    SphericalRepresentation,
)

_HALF_TURN = 180 * u.deg


class BaseCartesianFrame(BaseCoordinateFrame):
    """Components as in astropy's ITRS and TEME."""

    default_representation = CartesianRepresentation
    default_differential = CartesianDifferential


class BaseAzAltFrame(BaseCoordinateFrame):
    """Components as in astropy's AltAz."""

    frame_specific_representation_info: ClassVar = {
        SphericalRepresentation: [
            RepresentationMapping("lon", "az"),
            RepresentationMapping("lat", "alt"),
        ]
    }
    default_representation = SphericalRepresentation
    default_differential = SphericalCosLatDifferential


class BaseHADecFrame(BaseCoordinateFrame):
    """Components as in astropy's HADec: the hour angle runs from −180° to 180°."""

    frame_specific_representation_info: ClassVar = {
        SphericalRepresentation: [
            # In degrees, as right ascensions are: FITS cannot store astropy's hours.
            RepresentationMapping("lon", "ha"),
            RepresentationMapping("lat", "dec"),
        ]
    }
    default_representation = SphericalRepresentation
    default_differential = SphericalCosLatDifferential

    def represent_as(
        self, base: Any, s: Any = "base", in_frame_units: bool = False
    ) -> Any:
        """Return the data in another representation, as for any astropy frame."""
        data = super().represent_as(base, s, in_frame_units)
        if hasattr(data, "lon") and data.lon.wrap_angle != _HALF_TURN:
            if not in_frame_units:
                # This may be the very data that the user gave.
                data = data.copy()
            data.lon.wrap_angle = _HALF_TURN
        return data
