"""An opt-in mapping between FITS ``RADESYS = 'GAPPT'`` and `GeocentricTrueOfDate`."""

from contextlib import ExitStack
from functools import partial

import astropy.units as u
import numpy as np
from astropy.coordinates import BaseCoordinateFrame
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning
from astropy.wcs import WCS, Wcsprm
from astropy.wcs.utils import FRAME_WCS_MAPPINGS, WCS_FRAME_MAPPINGS

from ._astropy.assumptions import does_not_hold
from ._astropy.wcs_frames import (
    forget_frames,
    mappings_are_asked,
    propagate_mapping_errors,
)
from ._dates.formats import CLOCKS, read_as
from ._input.warnings import warn
from ._models.model import Model
from ._theories.registry import DEFAULT_MODEL
from .frames import GeocentricTrueOfDate

__all__ = ["enable_gappt"]

# TIMESYS by the FITS standard 4.0, Table 30, where astropy's name is another. UTC
# serves for any kind of UT, since an apparent place moves by a few µas a second.
_SCALES = {"": "utc", "gmt": "utc", "ut": "utc", "tdt": "tt", "et": "tt", "iat": "tai"}
# The FITS standard's time units are astropy's, but for the Julian century.
_CENTURY = {"cy": u.hyr}


def enable_gappt(precession_model: str | Model = DEFAULT_MODEL) -> ExitStack:
    """Teach `astropy.wcs` that ``RADESYS = 'GAPPT'`` means apparent places.

    Such a header then gives `~precessframes.GeocentricTrueOfDate`, and the reverse. The
    date is its ``MJD-OBS`` or ``DATE-OBS``, or failing those another of the FITS time
    keywords, in the scale of ``TIMESYS``. The mapping lasts until it is ended, and the
    latest call decides the model.

    Parameters
    ----------
    precession_model : str or `~precessframes.Model`, optional
        The model that the headers were made under; FITS has no keyword for it.

    Returns
    -------
    context manager
        It ends the mapping on leaving a ``with`` block, or on ``close()``.

    Examples
    --------
    >>> from astropy.wcs import WCS
    >>> from precessframes.wcs import enable_gappt
    >>> wcs = WCS({"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "RADESYS": "GAPPT",
    ...            "MJD-OBS": 60000.0, "DATE-OBS": "2023-02-25"})
    >>> with enable_gappt():
    ...     print(wcs.pixel_to_world(0, 0).frame.name)
    geocentrictrueofdate
    """
    name = GeocentricTrueOfDate(precession_model=precession_model).precession_model
    if not mappings_are_asked.holds():
        warn(
            f"{does_not_hold(mappings_are_asked.statement)}, so a WCS that has been "
            "used may keep its earlier frame; make a new WCS after each change of "
            "mapping",
            AstropyUserWarning,
        )
    undo = ExitStack()
    forget_frames()
    undo.callback(forget_frames)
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
    with propagate_mapping_errors():
        return _gappt_frame(_header_date(keywords), model)


def _gappt_frame(obstime: Time, model: str) -> GeocentricTrueOfDate:
    # Whatever is left unnamed, a SkyCoord on its way to pixels would fill in.
    named = {"obstime": obstime, "precession_model": model}
    return GeocentricTrueOfDate(
        **GeocentricTrueOfDate.get_frame_attr_defaults() | named
    )


def _header_date(keywords: Wcsprm) -> Time:
    system = keywords.timesys.partition("(")[0].strip().lower()
    scale = CLOCKS["gps"][0] if system == "gps" else _SCALES.get(system, system)
    if scale not in Time.SCALES or scale == "local":
        raise ValueError(
            f"TIMESYS = {keywords.timesys!r} is no time scale that can date a frame"
        )
    if dates := (
        _dates(keywords, scale, "obs")
        or _dates(keywords, scale, "avg")
        or _dates(keywords, scale, "beg", "end")
        or _elapsed(keywords, scale)
    ):
        date = dates[0] if len(dates) == 1 else dates[0] + (dates[1] - dates[0]) / 2
        return read_as(date, system) if system == "gps" else date
    for epoch, style in ((keywords.jepoch, "jyear"), (keywords.bepoch, "byear")):
        if np.isfinite(epoch):
            return Time(epoch, format=style, scale="tdb" if style == "jyear" else "tt")
    raise ValueError(
        "RADESYS = 'GAPPT' needs a date: MJD-OBS or DATE-OBS, their -AVG, -BEG or -END "
        "forms, TSTART with MJDREF, JEPOCH or BEPOCH"
    )


def _dates(keywords: Wcsprm, scale: str, *suffixes: str) -> list[Time]:
    dates = []
    for suffix in suffixes:
        mjd, text = (
            getattr(keywords, f"mjd{suffix}"),
            getattr(keywords, f"date{suffix}"),
        )
        if np.isfinite(mjd):
            dates.append(Time(mjd, format="mjd", scale=scale))
        elif text:
            try:
                dates.append(Time(text, scale=scale))
            except ValueError:
                raise ValueError(
                    f"DATE-{suffix.upper()} = {text!r} is no date"
                ) from None
    return dates


def _elapsed(keywords: Wcsprm, scale: str) -> list[Time]:
    elapsed = [x for x in (keywords.tstart, keywords.tstop) if np.isfinite(x)]
    # wcslib reads a missing MJDREF as zero.
    if not (elapsed and np.nan_to_num(keywords.mjdref).any()):
        return []
    unit = u.Unit(_CENTURY.get(keywords.timeunit, keywords.timeunit or "s"))
    zero = Time(*keywords.mjdref, format="mjd", scale=scale)
    return [zero + (x + np.nan_to_num(keywords.timeoffs)) * unit for x in elapsed]


def _to_wcs(
    frame: BaseCoordinateFrame, projection: str = "TAN", *, model: str
) -> WCS | None:
    if type(frame) is not GeocentricTrueOfDate:
        return None
    if frame.obstime.shape:
        raise ValueError("a GAPPT header contains one obstime, not an array of them")
    plain = _gappt_frame(frame.obstime, model)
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
