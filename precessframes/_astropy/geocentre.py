"""Keeping ``radial_velocity_correction`` from taking the geocentre for a site.

SkyCoord reads a frame's ``location`` as the observatory. At the geocentre, its formula
for the Earth's gravity divides by zero, and the result is minus the speed of light.
"""

import sys
from typing import Any

import numpy as np
from astropy.coordinates import EarthLocationAttribute

# From the attribute, past ``SkyCoord.__getattr__``, to the method that reads it.
_DEPTH = 2


class _OptionalSite(EarthLocationAttribute):
    """A site, or else the geocentre, which is no site for that one method."""

    def __get__(self, instance: Any, frame_cls: type | None = None) -> Any:
        location = super().__get__(instance, frame_cls)
        try:
            call = sys._getframe(_DEPTH)
        except ValueError:
            return location
        if call.f_code.co_name != "radial_velocity_correction":
            return location
        if any(np.any(part.value) for part in location.geocentric):
            return location
        given = call.f_locals
        time_has_site = getattr(given.get("obstime"), "location", None) is not None
        if given.get("location") is None and not time_has_site:
            raise ValueError(
                "radial_velocity_correction needs the observer's site, and this "
                f"{type(instance).__name__} is at the geocentre; call it with "
                "location=<the site>"
            )
        return None


def make_site_optional(cls: Any) -> None:
    """Change how a frame reads its ``location``, but not its ``frame_attributes``.

    Any frame's entry there may become the one that every ``SkyCoord`` shares.
    """
    plain = cls.frame_attributes["location"]
    attribute = _OptionalSite(default=plain.default)
    attribute.name, attribute.__doc__ = plain.name, plain.__doc__
    cls.location = attribute
