"""The edges that the declared frames have in astropy's graph."""

from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from itertools import product
from typing import Any

from astropy.coordinates import (
    GCRS,
    ICRS,
    ITRS,
)

from .._astropy.graph import Edge, add_edges
from .._frames.base import DECLARED, Barycentric, Terrestrial


def _on_first_use(name: str) -> Callable[..., Any]:
    """Return a function of ``transform``, whose many modules would slow the import."""

    @cache
    def load() -> Callable[..., Any]:
        return getattr(import_module(".transform", __package__), name)

    return lambda coord, frame: load()(coord, frame)


def _edges() -> Iterator[Edge]:
    """Yield the edges.

    Each costs what the way through the ICRS and the GCRS would, so that no other
    route changes and onward routes are astropy's own. The ITRS costs a half more, so
    that it serves the terrestrial frames for AltAz, HADec and TEME, and nothing else.
    """
    transform, matrix = _on_first_use("transform"), _on_first_use("rotation_matrix")
    to_itrs, from_itrs = _on_first_use("to_itrs"), _on_first_use("from_itrs")
    barycentric = [cls for cls in DECLARED if issubclass(cls, Barycentric)]
    near_earth = [cls for cls in DECLARED if cls not in barycentric]
    for group, matrix_func in ((barycentric, matrix), (near_earth, None)):
        for source, target in product(group, group):
            yield Edge(transform, source, target, 2, matrix_func)
    for ones, others, priority, matrix_func in (
        (barycentric, [ICRS], 1, matrix),
        (near_earth, [GCRS], 1, None),
        (near_earth, [ICRS], 2, None),
        (near_earth, barycentric, 3, None),
    ):
        for one, other in product(ones, others):
            yield Edge(transform, one, other, priority, matrix_func)
            yield Edge(transform, other, one, priority, matrix_func)
    for cls in DECLARED:
        if issubclass(cls, Terrestrial):
            yield Edge(to_itrs, cls, ITRS, 1.5)
            yield Edge(from_itrs, ITRS, cls, 1.5)


def register() -> None:
    """Link every declared frame to the others and to astropy's."""
    add_edges(_edges())
