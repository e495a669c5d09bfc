"""How a WCS keeps its frame, and hides why it has none."""

import gc
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from astropy.wcs import WCS

# The method of a WCS that asks the mappings for its frame.
_ASKER = "_get_components_and_classes"


def forget_frames() -> None:
    """Have every WCS ask the mappings again; astropy keeps no list of them."""
    classes = [WCS]
    for cls in classes:
        classes += cls.__subclasses__()
    for wcs in gc.get_referrers(*classes):
        if issubclass(type(wcs), WCS):
            vars(wcs).pop("_components_and_classes_cache", None)


@contextmanager
def unswallowed() -> Iterator[None]:
    """Get a mapping's ValueError past ``pixel_to_world``, which would drop it."""
    try:
        yield
    except ValueError as error:
        if any(call.f_code.co_name == _ASKER for call, _ in traceback.walk_stack(None)):
            raise RuntimeError(str(error)) from error
        raise
