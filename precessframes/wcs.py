"""An opt-in mapping between FITS ``RADESYS = 'GAPPT'`` and `GeocentricTrueOfDate`."""

from contextlib import ExitStack
from functools import partial

import numpy as np
from astropy.coordinates import BaseCoordinateFrame
from astropy.time import Time
from astropy.wcs import WCS
from astropy.wcs.utils import FRAME_WCS_MAPPINGS, WCS_FRAME_MAPPINGS

from ._models.model import Model
from ._registry import DEFAULT_MODEL
from .frames import GeocentricTrueOfDate

__all__ = ["enable_gappt"]

# Older names that the FITS standard still allows in TIMESYS.
_SCALES = {"": "utc", "gmt": "utc", "tdt": "tt", "et": "tt", "iat": "tai"}


def enable_gappt(precession_model: str | Model = DEFAULT_MODEL) -> ExitStack:
    """Teach `astropy.wcs` that ``RADESYS = 'GAPPT'`` is `GeocentricTrueOfDate`.

    The date is the header's ``MJD-OBS`` or ``DATE-OBS``, in the scale of ``TIMESYS``.
    The mapping lasts until the end of a ``with`` block, until ``close()`` is called
    on the result, or else for good. The latest call decides the model.

    Parameters
    ----------
    precession_model : str or Model
        The model that the headers were made under; FITS has no keyword for it.
    """
    name = GeocentricTrueOfDate(precession_model=precession_model).precession_model
    undo = ExitStack()
    for mappings, function in (
        (WCS_FRAME_MAPPINGS, _to_frame),
        (FRAME_WCS_MAPPINGS, _to_wcs),
    ):
        entry = [partial(function, model=name)]
        # At the front, since astropy's own context managers pop the last entry.
        mappings.insert(0, entry)
        undo.callback(mappings.remove, entry)
    return undo


def _to_frame(wcs: WCS, *, model: str) -> GeocentricTrueOfDate | None:
    keywords = wcs.wcs
    if keywords.radesys != "GAPPT" or not any(
        c.startswith("RA--") for c in keywords.ctype
    ):
        return None
    system = keywords.timesys.partition("(")[0].strip().lower()
    scale = _SCALES.get(system, system)
    if scale not in Time.SCALES or scale == "local":
        raise ValueError(
            f"TIMESYS = {keywords.timesys!r} is not a scale that astropy has"
        )
    if np.isfinite(keywords.mjdobs):
        obstime = Time(keywords.mjdobs, format="mjd", scale=scale)
    elif keywords.dateobs:
        obstime = Time(keywords.dateobs, scale=scale)
    else:
        raise ValueError("RADESYS = 'GAPPT' needs a date, in MJD-OBS or DATE-OBS")
    return GeocentricTrueOfDate(obstime=obstime, precession_model=model)


def _to_wcs(
    frame: BaseCoordinateFrame, projection: str = "TAN", *, model: str
) -> WCS | None:
    if type(frame) is not GeocentricTrueOfDate:
        return None
    if frame.obstime.shape:
        raise ValueError("a GAPPT header holds one obstime, not an array of them")
    plain = GeocentricTrueOfDate(obstime=frame.obstime, precession_model=model)
    for name in frame.frame_attributes:
        if np.any(getattr(frame, name) != getattr(plain, name)):
            raise ValueError(
                f"a GAPPT header cannot record this frame's {name}: it means the "
                f"geocentre, axes of obstime and no pole offsets, here under {model}"
            )
    wcs = WCS(naxis=2)
    wcs.wcs.ctype = [f"RA---{projection}", f"DEC--{projection}"]
    wcs.wcs.radesys = "GAPPT"
    wcs.wcs.timesys = frame.obstime.scale.upper()
    wcs.wcs.mjdobs = frame.obstime.mjd
    return wcs
