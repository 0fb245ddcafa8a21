"""Thiessen weights drawn again and again, as gauges open and close."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..compiled import kernel
from ..progress import in_threads
from . import redrawn_arrays
from .averaging import REMOTE_KM
from .ground import earth_centred_km
from .outline import Outline
from .thiessen import SLIVER, same_spots

#: However small the catchment, this many of the nearest gauges may stand in for one another.
_STAND_INS = 12


class NearbyGauges:
    """Finds the gauges of a network that can matter to a catchment, and weighs them."""

    def __init__(self, lonlat: Floats) -> None:
        self._points_km = earth_centred_km(lonlat)
        self._squares = (self._points_km**2).sum(axis=1)
        self._lonlat = lonlat.copy()
        #: Groups of gauges that stand at one spot.
        self.together = [list(spot) for spot in same_spots(self._points_km) if len(spot) > 1]
        for spot in self.together:
            self._lonlat[spot] = lonlat[spot[0]]

    def around(self, outline: Outline) -> tuple[Integers, Floats]:
        """Those gauges, nearest first, and their positions on the outline's plane.

        They are all that can have weight while the nearest gauge records, and any others
        of the nearest twelve that are not remote.
        """
        # Squared distances, expanded so that the work on every gauge is one product.
        origin_km = np.array(outline.plane.origin_km)
        squares = self._squares - self._points_km @ (2 * origin_km) + origin_km @ origin_km
        nearest = np.argpartition(squares, min(_STAND_INS, len(squares)) - 1)[:_STAND_INS]
        reach_km = 1.01 * (abs(squares[nearest].min()) ** 0.5 + 2 * outline.reach_km)
        stand_ins = min(squares[nearest].max(), (outline.reach_km + REMOTE_KM) ** 2)
        gauges = np.flatnonzero(squares <= max(reach_km**2, stand_ins))
        gauges = gauges[np.argsort(squares[gauges], kind="stable")]
        return gauges, outline.plane.project(self._lonlat[gauges])


def redrawn_weights(outline: Outline, gauges_km: Floats, recording: Booleans) -> Floats:
    """Weights by period (rows) and gauge, among the gauges recording. Rows without any are 0."""
    return redrawn_together([(outline, gauges_km, recording)])[0]


def redrawn_together(catchments: Iterable[tuple[Outline, Floats, Booleans]]) -> list[Floats]:
    """`redrawn_weights` for many. Only the kernel runs on threads, so none waits for the GIL."""
    tasks = []
    for outline, gauges_km, recording in catchments:
        ring_edges = np.array([0, *accumulate(map(len, outline.rings))])
        shape = (outline.vertices, ring_edges, outline.frame, outline.depth_km)
        tasks.append((*shape, gauges_km, np.ascontiguousarray(recording)))
    found = list(in_threads(lambda task: _cell_areas(*task), tasks, batch=1 + len(tasks) // 24))
    weights = []
    for task, areas in zip(tasks, found):
        if np.isnan(areas[0, 0]):  # A boundary so jagged that the kernel ran out of room.
            areas = redrawn_arrays.cell_areas(*task)
        totals = np.maximum(areas.sum(axis=1, keepdims=True), 1e-300)
        weights.append(areas * (areas > SLIVER * totals) / totals)
    return weights


@kernel(plain=redrawn_arrays.cell_areas)
def _cell_areas(
    corners: Floats,
    ring_edges: Integers,
    frame: Floats,
    depth_km: float,
    gauges_km: Floats,
    recording: Booleans,
) -> Floats:
    """Each gauge's area in each period. A cell is drawn anew only where a neighbour changed.

    `depth_km` is how far the catchment reaches in every direction from the plane's middle.
    """
    periods, count = recording.shape
    areas = np.zeros((periods, count))
    # By gauge: its convex cell within the frame, the gauges that cut it, and its area inside.
    cells, sizes = np.empty((count, count + 8, 2)), np.zeros(count, np.int64)
    cutters, cut_counts = np.empty((count, count), np.int64), np.zeros(count, np.int64)
    inside, sharing = np.zeros(count), np.ones(count)
    # The square of the distance beyond which no gauge can cut the cell.
    safe = np.zeros(count)
    nearest_first = np.full((count, count), -1, np.int64)
    work = np.empty((2, 4 * (len(corners) + count + 8), 2))

    def apart(own: int, other: int) -> float:
        east = gauges_km[other, 0] - gauges_km[own, 0]
        north = gauges_km[other, 1] - gauges_km[own, 1]
        return east * east + north * north

    def bisector(own: int, other: int) -> tuple[float, float, float]:
        x, y = gauges_km[own, 0], gauges_km[own, 1]
        east, north = gauges_km[other, 0] - x, gauges_km[other, 1] - y
        return east, north, east * (x + east / 2) + north * (y + north / 2)

    def cuts(own: int, other: int) -> bool:
        east, north, limit = bisector(own, other)
        beyond = False
        for i in range(sizes[own]):
            beyond |= cells[own, i, 0] * east + cells[own, i, 1] * north > limit
        return beyond

    def clip(rings: Floats, source: int, size: int, target: int, own: int, other: int) -> int:
        """`outline.clipped`, from ``rings[source]`` into ``work[target]``."""
        east, north, limit = bisector(own, other)
        kept = 0
        x0, y0 = rings[source, size - 1, 0], rings[source, size - 1, 1]
        before = x0 * east + y0 * north - limit
        for i in range(size):
            x1, y1 = rings[source, i, 0], rings[source, i, 1]
            after = x1 * east + y1 * north - limit
            if (before <= 0) != (after <= 0):
                share = before / (before - after)
                work[target, kept, 0] = x0 + share * (x1 - x0)
                work[target, kept, 1] = y0 + share * (y1 - y0)
                kept += 1
            if after <= 0:
                work[target, kept, 0], work[target, kept, 1] = x1, y1
                kept += 1
            x0, y0, before = x1, y1, after
        return kept

    def area(rings: Floats, source: int, size: int) -> float:
        twice = 0.0
        for i in range(size):
            j = i - 1 if i else size - 1
            twice += rings[source, j, 0] * rings[source, i, 1]
            twice -= rings[source, i, 0] * rings[source, j, 1]
        return twice / 2

    def furthest(own: int, x: float, y: float) -> float:
        most = 0.0
        for i in range(sizes[own]):
            most = max(most, (cells[own, i, 0] - x) ** 2 + (cells[own, i, 1] - y) ** 2)
        return most

    changed = np.empty(count, np.int64)
    for period in range(periods):
        changes = 0
        for gauge in range(count):
            if recording[period, gauge] != (period > 0 and recording[period - 1, gauge]):
                changed[changes] = gauge
                changes += 1
        for own in range(count):
            if not recording[period, own]:
                continue
            stale = period == 0 or not recording[period - 1, own]
            for k in range(cut_counts[own]):
                stale |= not recording[period, cutters[own, k]]
            for k in range(0 if stale or not sizes[own] else changes):
                distance = apart(own, changed[k])
                if distance < safe[own]:
                    stale |= distance == 0 or (
                        recording[period, changed[k]] and cuts(own, changed[k])
                    )
            if stale:
                if nearest_first[own, 0] < 0:
                    nearest_first[own] = np.argsort(((gauges_km - gauges_km[own]) ** 2).sum(axis=1))
                for i in range(4):
                    cells[own, i, 0], cells[own, i, 1] = frame[i, 0], frame[i, 1]
                sizes[own], cut_counts[own], sharing[own], safe[own] = 4, 0, 0, np.inf
                for k in range(count):
                    other = nearest_first[own, k]
                    distance = apart(own, other)
                    if distance >= safe[own]:
                        break
                    if recording[period, other] and distance == 0:
                        sharing[own] += 1
                    elif recording[period, other] and cuts(own, other):
                        cutters[own, cut_counts[own]] = other
                        cut_counts[own] += 1
                        sizes[own] = clip(cells, own, sizes[own], 0, own, other)
                        for i in range(sizes[own]):
                            cells[own, i, 0], cells[own, i, 1] = work[0, i, 0], work[0, i, 1]
                        safe[own] = 4 * furthest(own, gauges_km[own, 0], gauges_km[own, 1])

                inside[own] = area(cells, own, sizes[own])
                if furthest(own, 0.0, 0.0) > depth_km**2:
                    inside[own] = 0.0
                    for ring in range(len(ring_edges) - 1):
                        size, side = ring_edges[ring + 1] - ring_edges[ring], 0
                        for i in range(size):
                            corner = np.uint64(ring_edges[ring] + i)
                            work[0, i, 0], work[0, i, 1] = corners[corner, 0], corners[corner, 1]
                        for k in range(cut_counts[own]):
                            if 2 * size > work.shape[1]:
                                return areas + np.nan
                            if size:
                                size = clip(work, side, size, 1 - side, own, cutters[own, k])
                                side = 1 - side
                        inside[own] += area(work, side, size)
            areas[period, own] = inside[own] / sharing[own]
    return areas
