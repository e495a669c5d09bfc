"""Correcting how ``SkyCoord.transform_to`` merges attributes, for which it has no hook.

It takes a destination's None for "not given" and puts the source's value there, even
with ``merge_attributes=False``, so frozen axes could never be left. And the searches
of a catalogue merge attributes into its frame, and so compare different frames.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import astropy.units as u
from astropy.coordinates import (
    BaseCoordinateFrame,
    SkyCoord,
    TimeAttribute,
    search_around_sky,
)

from .assumptions import assumption, assumption_error, does_not_hold
from .callers import Request, is_called_by_merging, is_searching, trial_frame

# Stands for None on its way through the merging. Frames turn it back.
NONE_STAND_IN = object()


class NullableTimeAttribute(TimeAttribute):
    """A date for which None is a value like any other."""

    def __get__(self, instance: Any, frame_cls: type | None = None) -> Any:
        value = super().__get__(instance, frame_cls)
        if value is None and is_called_by_merging():
            return NONE_STAND_IN
        return value


def verify_merging(request: Request | None, frame: BaseCoordinateFrame) -> list[str]:
    """Raise if the last edge's frame has what it should not have inherited.

    A later astropy, or another package's SkyCoord, may merge in a way that we do not
    recognise. Where we cannot tell what came of that, return sentences to warn with.
    """
    if request is not None and type(frame) is not request.target_class:
        return []
    return [*_verify_none(request, frame), *_verify_catalogue(request, frame)]


def _verify_none(request: Request | None, frame: BaseCoordinateFrame) -> Iterator[str]:
    for name, attribute in frame.frame_attributes.items():
        if not isinstance(attribute, NullableTimeAttribute):
            continue
        if getattr(frame, name) is None:
            continue
        if request is None:
            if not _none_is_kept.holds():
                yield (
                    f"{does_not_hold(_none_is_kept.statement)}, so this {name} may be "
                    f"the source's; if you wrote {name}=None, transform the SkyCoord's "
                    ".frame, which passes on no attributes"
                )
        elif _is_from_source(request, name) and (
            request.written is None
            or _wants_none(request.written, name, request.merges)
        ):
            raise assumption_error(_none_is_kept.statement)


def _verify_catalogue(
    request: Request | None, frame: BaseCoordinateFrame
) -> Iterator[str]:
    written = None if request is None else request.written
    if written is None:
        is_in_doubt = is_searching()
    else:
        is_in_doubt = written.has_data and not frame.is_equivalent_frame(written)
        if is_in_doubt and is_searching():
            raise assumption_error(_searches_merge_nothing.statement)
    if is_in_doubt and not _searches_merge_nothing.holds():
        yield (
            f"{does_not_hold(_searches_merge_nothing.statement)}, so a search or a "
            "match may compare different frames; give both coordinates all their "
            "attributes, or take both to .icrs first"
        )


def _is_from_source(request: Request, name: str) -> bool:
    return getattr(request.source, name, None) is not None


def _wants_none(written: BaseCoordinateFrame, name: str, merges: bool) -> bool:
    if getattr(written, name) is not None:
        return False
    return not (merges and written.is_frame_attr_default(name))


def takes_no_attributes(frame: BaseCoordinateFrame) -> bool:
    """Return whether a frame that is being merged into is that of a catalogue."""
    return frame.has_data and is_searching()


@assumption("transform_to keeps a destination's fixed_equinox=None")
def _none_is_kept() -> bool:
    frozen = SkyCoord(trial_frame(fixed_equinox="J2002"))
    thawed = trial_frame(fixed_equinox=None).replicate_without_data()
    return frozen.transform_to(thawed).fixed_equinox is None


class _Transformed(Exception):
    """Ends a trial search before it needs SciPy."""


@assumption("a catalogue that is searched inherits no attributes")
def _searches_merge_nothing() -> bool:
    results = []

    class Witness(SkyCoord):
        def transform_to(self, *args: Any, **kwargs: Any) -> None:
            results.append(super().transform_to(*args, **kwargs).frame)
            raise _Transformed

    source = Witness(trial_frame(precession_model="P03").reshape(1))
    catalogue = SkyCoord(trial_frame().reshape(1))
    with suppress(_Transformed):
        search_around_sky(source, catalogue, 1 * u.deg)
    return [catalogue.frame.is_equivalent_frame(frame) for frame in results] == [True]
