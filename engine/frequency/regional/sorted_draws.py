"""L-moments of many random samples, without sorting and without evaluating a quantile function.

The order statistics of E = -ln F are running sums of scaled exponential draws (Renyi), so samples
come out sorted. The quantile function is read from a table that is indexed by the leading bits of
E as a float32. That spaces it evenly in log E, and so follows a heavy tail.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from ...compiled import kernel
from ..moments import l_moment_weights

_LOW_BITS = 16  # 128 nodes to each doubling of E, which interpolate to 1 part in 100,000.
_LOW_MASK = (1 << _LOW_BITS) - 1
_SMALLEST = np.float32(2.0**-40)
_FIRST_NODE, _LAST_NODE = (int(np.float32(e).view(np.int32)) >> _LOW_BITS for e in (_SMALLEST, 64))


class SortedSampler:
    """Draws from one distribution. Safe to share between threads."""

    def __init__(self, quantile: Callable[[Floats], Floats]) -> None:
        nodes = np.arange(_FIRST_NODE, _LAST_NODE + 2, dtype=np.int32) << _LOW_BITS
        values = quantile(np.exp(-nodes.view(np.float32).astype(np.float64)))
        self._table = np.column_stack((values[:-1], np.diff(values) / (_LOW_MASK + 1)))

    def l_moments(self, size: int, samples: int, generator: np.random.Generator) -> Floats:
        """The first four L-moments (rows, not ratios) of each sample (columns)."""
        draws = generator.standard_exponential((size, samples), np.float32)
        return _l_moments(draws, self._table, _descending_weights(size))


@lru_cache(maxsize=512)
def _descending_weights(size: int) -> Floats:
    return np.ascontiguousarray(l_moment_weights(size, 4)[:, ::-1])


def _l_moments_plain(draws: Floats, table: Floats, weights: Floats) -> Floats:
    steps = draws * (1 / np.arange(len(draws), 0, -1)).astype(np.float32)[:, None]
    steps[0] += _SMALLEST
    bits = np.cumsum(steps, axis=0, out=steps).view(np.int32)
    node = np.minimum((bits >> _LOW_BITS) - _FIRST_NODE, len(table) - 1)
    values = table[:, 0].take(node) + table[:, 1].take(node) * (bits & _LOW_MASK)
    return np.einsum("ri,is->rs", weights, values)


@kernel(plain=_l_moments_plain)
def _l_moments(draws: Floats, table: Floats, weights: Floats) -> Floats:
    size, samples = draws.shape
    running, values = np.full(samples, _SMALLEST), np.empty(samples)
    bits, moments = running.view(np.int32), np.zeros((4, samples))
    for rank in range(size):
        share = np.float32(1 / (size - rank))
        for s in range(samples):
            running[s] += draws[rank, s] * share
        for s in range(samples):
            node = np.uint64(min((bits[s] >> _LOW_BITS) - _FIRST_NODE, len(table) - 1))
            values[s] = table[node, 0] + table[node, 1] * (bits[s] & _LOW_MASK)
        for order in range(4):
            weight = weights[order, rank]
            for s in range(samples):
                moments[order, s] += weight * values[s]
    return moments
