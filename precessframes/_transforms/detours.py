"""Which routes misplace a satellite, and the frames by which it goes the right way."""

from .._astrometry.observer import is_one_observer
from .._astrometry.origin import Origin
from .._frames.base import FrameDefinition
from .context import End
from .planning import as_routed


def changes_place(source: FrameDefinition, target: FrameDefinition) -> bool:
    """Return whether aberration comes between two places near the Earth."""
    first, second = (end.origin for end in as_routed(source, target))
    if "apparent" not in (first.kind, second.kind):
        return False
    return not is_one_observer(first, second)


def detour(source: End, target: End) -> str:
    """Return the words for the frames to go by, or none if the straight way is right.

    Only `LookAngles` passes between a site and the geocentre by geometry, and only an
    apparent frame of the same site is a rotation away from it.
    """
    if not changes_place(source.definition, target.definition):
        return ""
    stays = is_one_observer(source.origin, target.origin)

    def to_look_angles(end: End) -> list[str]:
        if not end.origin.is_off_centre or end.definition.is_geometric:
            return []
        names = ["LocalHorizontal"] if end.origin.kind == "astrometric" else []
        names += [] if stays else ["LookAngles"]
        whose = "source" if end is source else "destination"
        return [
            f"{x}(obstime=<the date>, location=<the {whose}'s site>)" for x in names
        ]

    steps = to_look_angles(source) + to_look_angles(target)[::-1]
    return "go by " + ", then by ".join(steps)


def seen_from(end: End, observer: Origin | None) -> End:
    """Return the end as it would be at another origin's site, or at the geocentre."""
    site, vectors = (
        (observer.site, observer.gcrs_observer) if observer else (None, None)
    )
    origin = end.origin._replace(site=site, gcrs_observer=vectors)
    return end._replace(definition=end.definition._replace(origin=origin))
