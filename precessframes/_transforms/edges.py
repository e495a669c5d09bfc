"""The edges that the declared frames have in astropy's graph."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from astropy.coordinates import FK4, GCRS, ICRS, FK4NoETerms, frame_transform_graph

from .._astrometry.origin import Kind
from .._astropy.graph import Edge, add_edges
from .._frames.base import ASTROPYS_OF_EARTH, DECLARED


def _on_first_use(name: str) -> Callable[..., Any]:
    """Return a function of ``transform``, whose many modules would slow the import."""

    def call(coord: Any, frame: Any) -> Any:
        from . import transform

        return getattr(transform, name)(coord, frame)

    return call


def _edges() -> Iterator[Edge]:
    """Yield the edges.

    Our rules need both ends of a transform, so each of astropy's frames that has an
    observer or an epoch gets an edge of its own. Each costs what the way through the
    ICRS and the GCRS would, so that no route between astropy's frames changes.
    """
    transform, matrix = _on_first_use("transform"), _on_first_use("rotation_matrix")
    barycentric, apparent = _of_kind("barycentric"), _of_kind("apparent")
    unaberrated = _of_kind("astrometric") + _of_kind("heliocentric")
    for group in (barycentric, apparent, unaberrated):
        matrix_func = matrix if group is barycentric else None
        for source, target in product(group, group):
            yield Edge(transform, source, target, 2, matrix_func)
    for ones, others, priority, matrix_func in (
        (barycentric, [ICRS], 1, matrix),
        (apparent, [ICRS], 2, None),
        (apparent, barycentric + unaberrated, 3, None),
        (unaberrated, [ICRS], 1, None),
        (unaberrated, barycentric, 2, None),
    ):
        for one, other in product(ones, others):
            yield Edge(transform, one, other, priority, matrix_func)
            yield Edge(transform, other, one, priority, matrix_func)
    for hub, group in ((GCRS, apparent), (ICRS, barycentric + unaberrated)):
        for other in ASTROPYS_OF_EARTH:
            leaving, entering = 1 + _cost(hub, other), 1 + _cost(other, hub)
            for one in group:
                yield Edge(transform, one, other, leaving)
                yield Edge(transform, other, one, entering)
    for hub, group in ((GCRS, apparent), (ICRS, unaberrated)):
        for other, one in product((FK4, FK4NoETerms), group):
            yield Edge(transform, other, one, 1 + _cost(other, hub))


def _cost(source: type, target: type) -> float:
    if source is target:
        return 0
    return frame_transform_graph.find_shortest_path(source, target)[1]


def _of_kind(origin: Kind) -> list[type]:
    return [cls for cls, declared in DECLARED.items() if declared.origin == origin]


def register() -> None:
    """Link every declared frame to the others and to astropy's."""
    add_edges(_edges())
