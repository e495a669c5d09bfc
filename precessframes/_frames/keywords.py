"""What to write in place of a keyword that a frame does not have."""

import difflib
from collections.abc import Iterable

from astropy.coordinates import BaseCoordinateFrame

# Other packages' words for our attributes, the likeliest meaning first.
_MEANINGS = {
    **dict.fromkeys(("model", "precession", "theory"), ("precession_model",)),
    **dict.fromkeys(("date", "time", "epoch"), ("obstime", "equinox")),
    **dict.fromkeys(("site", "observer"), ("location",)),
    "dpsi": ("pole_dpsi",),
    "deps": ("pole_deps",),
}


def keyword_advice(frame: BaseCoordinateFrame, keywords: Iterable[str]) -> str | None:
    """Return the error for the first keyword that is no attribute, if we can advise."""
    for keyword in keywords:
        if keyword not in frame.frame_attributes:
            advice = _advice(frame, keyword)
            if advice is not None:
                return f"{type(frame).__name__} has no keyword {keyword!r}; {advice}"
    return None


def _advice(frame: BaseCoordinateFrame, keyword: str) -> str | None:
    own = frame.frame_attributes
    if keyword in ("equinox", "epoch") and "fixed_equinox" in own:
        return "write obstime for the date, and fixed_equinox for axes of another date"
    if keyword == "equinox":
        return "its only date is obstime"
    if keyword in ("obstime", "fixed_equinox", "location") and "equinox" in own:
        return (
            "its origin is the barycentre, and the date of its axes is equinox. For a "
            f"place seen from the Earth, write Geocentric{type(frame).__name__}"
        )
    if keyword in ("pressure", "temperature", "relative_humidity", "obswl"):
        return "for refraction, transform onward to astropy's AltAz or HADec"
    meanings = _MEANINGS.get(keyword) or difflib.get_close_matches(keyword, own, 1, 0.8)
    return next((f"write {name}" for name in meanings if name in own), None)
