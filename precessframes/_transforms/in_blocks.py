"""Taking long data along a whole route in blocks, so that memory stays bounded."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from astropy.coordinates import BaseRepresentation

from .._numerics.blocks import LONG, cuts, shape_of

# A route that is the same for all rows is planned again for each block, and is small.
_ROWS_PER_BLOCK = 2**20


def in_blocks(
    move: Callable[..., BaseRepresentation], data: BaseRepresentation, *ends: Any
) -> BaseRepresentation:
    """Return ``move(data, *ends)``, where ``ends`` are tuples of what broadcasts."""
    of_ends = shape_of(ends)
    shape = np.broadcast_shapes(data.shape, of_ends) if of_ends else data.shape
    has_many_dates = math.prod(of_ends) > LONG
    most = LONG if has_many_dates else _ROWS_PER_BLOCK
    if math.prod(shape) <= most:
        return move(data, *ends)
    columns: list[list[Any]] = []
    for index, cut in cuts(shape, most):
        block = move(*cut((data, *ends)))
        parts = [block, *block.differentials.values()]
        values = [[getattr(part, name) for name in part.components] for part in parts]
        if not columns:
            columns = [[np.zeros_like(x, shape=shape) for x in row] for row in values]
        for wholes, row in zip(columns, values, strict=True):
            for whole, value in zip(wholes, row, strict=True):
                whole[index] = value
    position, *rates = (
        type(part)(*row, copy=False) for part, row in zip(parts, columns, strict=True)
    )
    position.differentials.update(zip(block.differentials, rates, strict=True))
    return position
