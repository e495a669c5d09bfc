"""Cutting long arrays into pieces that stay in the processor's cache."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

# A few dozen float64 rows of this length fit in a level 2 cache.
BLOCK = 4096
# Multiply-adds in one matrix product. OpenBLAS starts threads above this size, and
# waking them for so little work makes the sums slower.
PRODUCT_SIZE = 262_144


def blocks(length: int, size: int = BLOCK) -> Iterator[slice]:
    """Yield the consecutive slices of at most ``size`` that cover ``length``."""
    for start in range(0, length, size):
        yield slice(start, min(start + size, length))


def blockwise(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call an elementwise function on slices of its arguments, and join the results.

    Arguments and results are arrays that broadcast, or tuples of such, to any depth.
    """
    shapes = {leaf.shape for leaf in _arrays(arguments)}
    shape = np.broadcast_shapes(*shapes) if len(shapes) > 1 else max(shapes, default=())
    size = math.prod(shape)
    if size <= 2 * BLOCK:
        return function(*arguments)
    # Counted from the end, as broadcasting does.
    axis = shape.index(max(shape)) - len(shape)
    after = (slice(None),) * (-1 - axis)
    result = None
    for block in blocks(shape[axis], max(1, 2 * BLOCK * shape[axis] // size)):
        index: Any = (..., block, *after)
        part = function(*_map(partial(_cut, axis=axis, index=index), arguments))
        if result is None:
            result = _map(lambda leaf: np.empty(shape), part)
        for whole, piece in zip(_arrays(result), _leaves(part), strict=True):
            whole[index] = piece
    return result


def _cut(leaf: Any, axis: int, index: tuple[Any, ...]) -> Any:
    varies = getattr(leaf, "ndim", 0) >= -axis and leaf.shape[axis] > 1
    return leaf[index] if varies else leaf


def _leaves(tree: Any) -> list[Any]:
    if isinstance(tree, tuple):
        return [leaf for branch in tree for leaf in _leaves(branch)]
    return [] if tree is None else [tree]


def _arrays(tree: Any) -> list[np.ndarray]:
    return [leaf for leaf in _leaves(tree) if isinstance(leaf, np.ndarray)]


def _map(function: Callable[[Any], Any], tree: Any) -> Any:
    if isinstance(tree, tuple):
        make = getattr(tree, "_make", tuple)
        return make([_map(function, branch) for branch in tree])
    return None if tree is None else function(tree)
