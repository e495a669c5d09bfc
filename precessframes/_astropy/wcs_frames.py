"""How a WCS keeps its frame, and hides why it has none."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from astropy.coordinates import ICRS, BaseCoordinateFrame
from astropy.wcs import WCS
from astropy.wcs.utils import WCS_FRAME_MAPPINGS

from .assumptions import assumption
from .callers import calls, module_of


def forget_frames() -> None:
    """Have every WCS ask the mappings again; astropy keeps no list of them."""
    classes = [WCS]
    for cls in classes:
        classes += cls.__subclasses__()
    for wcs in gc.get_referrers(*classes):
        if issubclass(type(wcs), WCS):
            vars(wcs).pop("_components_and_classes_cache", None)


@contextmanager
def propagate_mapping_errors() -> Iterator[None]:
    """Get a mapping's ValueError past ``pixel_to_world``, which would drop it."""
    try:
        yield
    except ValueError as error:
        if _is_asked_by_a_wcs():
            raise RuntimeError(str(error)) from error
        raise


def _is_asked_by_a_wcs() -> bool:
    return any(module_of(call).startswith("astropy.wcs.wcsapi") for call in calls())


@assumption(
    "a WCS asks the mappings for its frame again once its cache is cleared, and can "
    "be recognised on the call stack when it does"
)
def mappings_are_asked() -> bool:
    trial = WCS({"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "RADESYS": "GAPPT"})
    recognised = []

    def mapping(wcs: WCS) -> BaseCoordinateFrame | None:
        if wcs is not trial:
            return None
        recognised.append(_is_asked_by_a_wcs())
        return ICRS()

    entry = [mapping]
    WCS_FRAME_MAPPINGS.insert(0, entry)
    try:
        trial.pixel_to_world(0, 0)
        recognised.clear()
        forget_frames()
        trial.pixel_to_world(0, 0)
    finally:
        WCS_FRAME_MAPPINGS.remove(entry)
    return bool(recognised) and all(recognised)
