"""The gauges that can lend a target their observed values."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...areal.ground import GroundPlane
from ...arrays import Floats, Integers
from ..network import Network

_NEAREST = 10
_IN_EACH_QUADRANT = 3
#: Monthly totals stay alike over greater distances than days do.
MONTHLY_REACH = 3


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Other gauges' observed depths (rows), nearest first."""

    depths_mm: Floats
    distances_km: Floats
    #: 0 to 3, around the target.
    quadrants: Integers
    #: The step at which each month begins, then the number of steps.
    month_edges: Integers

    def within(self, distance_km: float) -> Neighbours:
        """Those that are no further than this."""
        count = int(np.searchsorted(self.distances_km, distance_km, side="right"))
        near = (self.depths_mm[:count], self.distances_km[:count], self.quadrants[:count])
        return Neighbours(*near, self.month_edges)

    def monthly(self, depths_mm: Floats) -> Floats:
        """Totals by month along the last axis. NaN for a month with a gap."""
        return np.add.reduceat(depths_mm, self.month_edges[:-1], axis=-1, dtype=np.float64)


def neighbours_of(network: Network, target: int, reach_km: float) -> Neighbours:
    """The nearest gauges, the nearest in each quadrant, and the nearest that records each year."""
    east, north = GroundPlane(*network.lonlat[target]).project(network.lonlat).T
    distances = np.hypot(east, north)
    order = np.argsort(distances, kind="stable")
    order = order[(order != target) & (distances[order] <= MONTHLY_REACH * reach_km)]
    quadrants = (2 * (north > 0) + (east > 0))[order]

    chosen = np.arange(len(order)) < _NEAREST
    for quadrant in range(4):
        chosen[np.flatnonzero(quadrants == quadrant)[:_IN_EACH_QUADRANT]] = True
    if len(order):
        recording = network.missing[order] <= network.allowed_missing
        chosen[recording.argmax(axis=0)] = True
    depths_mm = np.array([network.observed(gauge) for gauge in order[chosen]], np.float32)
    return Neighbours(
        depths_mm.reshape(-1, network.depths_mm.shape[1]),
        distances[order[chosen]],
        quadrants[chosen],
        network.month_edges,
    )
