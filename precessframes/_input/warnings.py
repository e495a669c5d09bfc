"""The package's warnings, and issuing them at the user's line of code."""

import sys
import warnings

from astropy.utils.exceptions import AstropyUserWarning


class ModelRangeWarning(AstropyUserWarning):
    """A date lies outside the years that the model is meant for."""


class EarthOrientationWarning(AstropyUserWarning):
    """The IERS tables hold only predictions for a date, or nothing at all."""


class CalendarWarning(AstropyUserWarning):
    """A date before 1582-10-15 could be in the Julian or the Gregorian calendar."""


class FrameAttributeWarning(AstropyUserWarning):
    """A transform uses an attribute that was not written, and may not be meant."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the first caller outside this package and astropy."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package not in ("precessframes", "astropy", "functools"):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
