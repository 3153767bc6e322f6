"""The parts of a matrix whose rows all affect one another."""

from functools import lru_cache

import numpy as np

from ..model.field import Index, Mask


def irreducible(links: Mask) -> list[Index]:
    """Split the rows into blocks, given which entries are not 0. Each has its own eigenvalues."""
    return _blocks(links.tobytes(), len(links))


@lru_cache(maxsize=256)
def _blocks(links: bytes, size: int) -> list[Index]:
    reach = np.frombuffer(links, dtype=bool).reshape(size, size) | np.eye(size, dtype=bool)
    for _ in range(size.bit_length()):
        reach = reach @ reach
    blocks = sorted({tuple(row) for row in (reach & reach.T).tolist()})
    return [np.flatnonzero(block) for block in blocks]
