"""Growth curves at many focal points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Booleans, Floats, Integers
from ...progress import Progress, in_threads, unwatched
from .curves import CRC_FORGE, Curves, Method, Points, fit_curves, forge_points
from .dependence import Dependence, Spacing
from .network import Network
from .subregions import Pooling

POINTS_AT_ONCE = 256


class _Pooled(NamedTuple):
    order: Integers
    radii_km: Floats
    counts: Floats
    overlap: Booleans
    correlation: Floats
    distance_km: Floats
    largest: Integers
    effective_years: Floats


@dataclass(frozen=True, eq=False)
class Forge:
    """The curves, and what they were fitted to. Arrays run by focal point, then by sub-region."""

    network: Network
    method: Method
    dependence: Dependence
    #: How many gauges each sub-region has, and the gauges, nearest first.
    sizes: Integers
    order: Integers
    radii_km: Floats
    #: How many gauges have each year.
    counts: Floats
    #: Whether the gauges share enough years to give their own correlation.
    overlap: Booleans
    spacing: Spacing
    #: The six values plotted, as flat indexes of the network's table, or -1.
    largest: Integers
    effective_years: Floats
    points: Points
    curves: Curves

    @property
    def focal_gauges(self) -> Integers:
        """The gauge whose own data each curve has."""
        return self.order[:, 0]


def forge(
    network: Network,
    dependence: Dependence,
    method: Method = CRC_FORGE,
    focal: tuple[Floats, Integers] | None = None,
    progress: Progress = unwatched,
) -> Forge:
    """At every gauge, or at `focal` points: their degrees, and the gauge that each is, or -1."""
    lonlat, own = focal or (network.lonlat, np.arange(len(network.lonlat)))
    pooling = Pooling(network)

    def pooled(first: int) -> _Pooled:
        rows = slice(first, first + POINTS_AT_ONCE)
        regions = pooling.around(lonlat[rows], own[rows])
        unused = np.full(regions.counts.shape, np.nan)  # The distances are slow to find.
        distance_km = regions.distance_km if dependence.model.by_distance else unused
        years = dependence.effective_years(
            regions.counts, Spacing(regions.correlation, distance_km)
        )
        return _Pooled(
            *(regions.order, regions.radii_km, regions.counts, regions.overlap),
            *(regions.correlation, distance_km, regions.largest, years),
        )

    parts = []
    for part in in_threads(pooled, range(0, len(lonlat), POINTS_AT_ONCE)):
        parts.append(part)
        progress(min(len(parts) * POINTS_AT_ONCE / len(lonlat), 1))
    every = _Pooled(*map(np.concatenate, zip(*parts)))
    largest, years = every.largest, every.effective_years
    points = forge_points(method, network.growth, largest, years, every.order[:, 0])
    return Forge(
        network,
        method,
        dependence,
        pooling.sizes,
        every.order,
        every.radii_km,
        every.counts,
        every.overlap,
        Spacing(every.correlation, every.distance_km),
        largest,
        years,
        points,
        fit_curves(points),
    )
