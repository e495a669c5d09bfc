"""Cutting long arrays into pieces that stay in the processor's cache."""

from collections.abc import Iterator

# A few dozen float64 rows of this length fit in a level 2 cache.
BLOCK = 4096
# Multiply-adds in one matrix product. OpenBLAS starts threads above this size, and
# waking them for so little work makes the sums slower.
PRODUCT_SIZE = 262_144


def blocks(length: int, size: int = BLOCK) -> Iterator[slice]:
    """Yield the consecutive slices of at most ``size`` that cover ``length``."""
    for start in range(0, length, size):
        yield slice(start, min(start + size, length))
