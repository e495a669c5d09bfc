"""Cutting long arrays into chunks that stay in the processor's cache."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np

# Takes arrays, or tuples of them to any depth, and returns one chunk of each.
Cut: TypeAlias = Callable[[Any], Any]

# A few dozen float64 rows of this length fit in a level 2 cache.
BLOCK = 4096
# Arrays of this length share their fits well, and a few dozen take under 50 MB.
LONG = 2**17
# Multiply-adds in one matrix product. OpenBLAS starts threads above this size, and they
# make the sums slower, by several times when other processes want the same cores.
PRODUCT_SIZE = 262_144


def blocks(length: int, size: int = BLOCK) -> Iterator[slice]:
    """Yield the consecutive slices of at most ``size`` that cover ``length``."""
    for start in range(0, length, size):
        yield slice(start, min(start + size, length))


def small_product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return the product of two matrices, in parts that each stay on one thread."""
    (rows, inner), columns = left.shape, right.shape[1]
    # Less than twice the size has too little work for a second part, or thread.
    if rows * inner * columns < 2 * PRODUCT_SIZE:
        return left @ right
    if columns > inner:
        result = np.empty((rows, columns), np.result_type(left, right))
        for part in blocks(columns, max(1, PRODUCT_SIZE // (rows * inner))):
            np.matmul(left, right[:, part], out=result[:, part])
        return result
    # Cut along the longest side, so that BLAS copies no element twice.
    depth = max(1, PRODUCT_SIZE // (rows * columns))
    result = left[:, :depth] @ right[:depth]
    for start in range(depth, inner, depth):
        result += left[:, start : start + depth] @ right[start : start + depth]
    return result


def blockwise(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call an elementwise function on slices of its arguments, and join the results.

    Arguments and results are arrays that broadcast, or tuples of such, to any depth.
    """
    shape = shape_of(arguments)
    return in_chunks(lambda cut: function(*cut(arguments)), shape, 2 * BLOCK)


def in_chunks(function: Callable[[Cut], Any], shape: tuple[int, ...], most: int) -> Any:
    """Build results of this shape from chunks of about ``most`` elements.

    ``function`` is given the means to cut its inputs to each chunk.
    """
    if math.prod(shape) <= most:
        return function(uncut)
    result = None
    for index, cut in cuts(shape, most):
        part = function(cut)
        if result is None:
            result = _map(lambda leaf: np.empty(shape), part)
        for whole, chunk in zip(_leaves(result), _leaves(part), strict=True):
            whole[index] = chunk
    return result


def cuts(shape: tuple[int, ...], most: int) -> Iterator[tuple[Any, Cut]]:
    """Yield the index of each chunk of a shape, and the means to cut inputs to it."""
    size = math.prod(shape)
    if size <= most:
        yield ..., uncut
        return
    # Counted from the end, as broadcasting does.
    axis = shape.index(max(shape)) - len(shape)
    after = (slice(None),) * (-1 - axis)
    for block in blocks(shape[axis], max(1, most * shape[axis] // size)):
        index = (..., block, *after)
        yield index, partial(_map, partial(_cut, axis=axis, index=index))


def shape_of(tree: Any) -> tuple[int, ...]:
    """Return the shape to which all that can be cut broadcasts."""
    shapes = {leaf.shape for leaf in _leaves(tree) if getattr(leaf, "ndim", 0)}
    return np.broadcast_shapes(*shapes) if len(shapes) > 1 else max(shapes, default=())


def uncut(tree: Any) -> Any:
    return tree


def _cut(leaf: Any, axis: int, index: tuple[Any, ...]) -> Any:
    varies = getattr(leaf, "ndim", 0) >= -axis and leaf.shape[axis] > 1
    return leaf[index] if varies else leaf


def _leaves(tree: Any) -> list[Any]:
    leaves, pending = [], [tree]
    while pending:
        if isinstance(node := pending.pop(), tuple):
            pending += node
        elif node is not None:
            leaves.append(node)
    return leaves


def _map(function: Callable[[Any], Any], tree: Any) -> Any:
    if isinstance(tree, tuple):
        make = getattr(tree, "_make", tuple)
        return make([_map(function, branch) for branch in tree])
    return None if tree is None else function(tree)
