"""What the families share: solving for a shape, and formulas that cancel at a shape of 0."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...arrays import Floats

Parameters = tuple[Floats, ...]


class Inverse:
    """Solves a monotonic function by a table of it, polished along the table's own slope."""

    def __init__(self, function: Callable[[Floats], Floats], nodes: Floats) -> None:
        self._function, self._nodes = function, nodes

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        values = self._function(self._nodes)
        return (
            (self._nodes, values) if values[0] < values[-1] else (self._nodes[::-1], values[::-1])
        )

    def __call__(self, target: Floats) -> Floats:
        """NaN beyond the table."""
        nodes, values = self._table
        segment = np.searchsorted(values, target).clip(1, len(nodes) - 1) - 1
        slope = (nodes[segment + 1] - nodes[segment]) / (values[segment + 1] - values[segment])
        inside = (target >= values[0]) & (target <= values[-1])
        shape = np.where(inside, nodes[segment] + slope * (target - values[segment]), np.nan)
        for _ in range(2):
            shape = shape + slope * (target - self._function(shape))
        return shape


def expm1_ratio(x: Floats) -> Floats:
    """(e^x - 1) / x, which is 1 at 0."""
    safe = np.where(x == 0, 1e-300, x)
    return np.expm1(safe) / safe


def bent(reduced: Floats, k: Floats) -> Floats:
    """(1 - e^(-k y)) / k: the reduced variate y, bent by a shape k."""
    return reduced * expm1_ratio(-k * reduced)


def across_zero(function: Callable[[Floats], Floats], x: Floats, gap: float) -> Floats:
    """A function that cancels to noise near 0, bridged there by a straight line."""
    near = np.abs(x) < gap
    if not near.any():
        return function(x)
    low, high = function(np.where(near, -gap, x)), function(np.where(near, gap, x))
    return low + (high - low) * np.where(near, (x + gap) / (2 * gap), 0)
