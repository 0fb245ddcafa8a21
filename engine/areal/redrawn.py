"""Thiessen weights drawn again and again, as gauges open and close."""

from __future__ import annotations

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..compiled import kernel
from .ground import GroundPlane, earth_centred_km
from .outline import Outline
from .thiessen import SLIVER, frame_around, same_spots, thiessen_cells

#: However small the catchment, this many of the nearest gauges may stand in for one another.
_STAND_INS = 12


class NearbyGauges:
    """Finds the gauges of a network that can matter to a catchment, and weighs them."""

    def __init__(self, lonlat: Floats) -> None:
        self._points_km = earth_centred_km(lonlat)
        self._lonlat = lonlat.copy()
        #: Groups of gauges that stand at one spot.
        self.together = [list(spot) for spot in same_spots(self._points_km) if len(spot) > 1]
        for spot in self.together:
            self._lonlat[spot] = lonlat[spot[0]]

    def around(self, outline: Outline) -> tuple[Integers, Floats]:
        """Those gauges, nearest first, and their positions on the outline's plane.

        They are all that can have weight while the nearest gauge records, and at least twelve.
        """
        offsets = self._points_km - outline.plane.origin_km
        distances = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        within = np.count_nonzero(distances <= 1.01 * (distances.min() + 2 * outline.reach_km))
        count = min(max(int(within), _STAND_INS), len(distances))
        gauges = np.flatnonzero(distances <= np.partition(distances, count - 1)[count - 1])
        gauges = gauges[np.argsort(distances[gauges], kind="stable")]
        return gauges, outline.plane.project(self._lonlat[gauges])


def redrawn_weights(outline: Outline, gauges_km: Floats, recording: Booleans) -> Floats:
    """Weights by period (rows) and gauge, among the gauges recording. Rows without any are 0."""
    ring_edges = np.cumsum([0, *map(len, outline.rings)])
    areas = _cell_areas(
        outline.vertices,
        ring_edges,
        frame_around(outline),
        gauges_km,
        np.ascontiguousarray(recording),
    )
    areas[areas <= SLIVER * areas.sum(axis=1, keepdims=True)] = 0
    return areas / np.maximum(areas.sum(axis=1, keepdims=True), 1e-300)


def _cell_areas_plain(
    corners: Floats, ring_edges: Integers, _frame: Floats, gauges_km: Floats, recording: Booleans
) -> Floats:
    outline = Outline(GroundPlane(0, 0), tuple(np.split(corners, ring_edges[1:-1])))
    patterns, periods = np.unique(recording, axis=0, return_inverse=True)
    areas = np.zeros(patterns.shape)
    for row, pattern in zip(areas, patterns):
        present = np.flatnonzero(pattern)
        for cell in thiessen_cells(outline, gauges_km[present]) if len(present) else ():
            row[present[list(cell.gauges)]] = cell.area_km2 / len(cell.gauges)
    return areas[periods.ravel()]


@kernel(plain=_cell_areas_plain)
def _cell_areas(
    corners: Floats, ring_edges: Integers, frame: Floats, gauges_km: Floats, recording: Booleans
) -> Floats:
    """Each gauge's area in each period. A cell is drawn anew only where a neighbour changed."""
    periods, count = recording.shape
    areas = np.zeros((periods, count))
    # By gauge: its convex cell within the frame, the gauges that cut it, and its area inside.
    cells, sizes = np.empty((count, count + 8, 2)), np.zeros(count, np.int64)
    cutters, inside = np.zeros((count, count), np.bool_), np.zeros(count)
    sharing = np.ones(count)
    longest = len(corners) + count + 8
    ring, spare = np.empty((4 * longest, 2)), np.empty((4 * longest, 2))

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

    def clip(source: Floats, size: int, target: Floats, own: int, other: int) -> int:
        east, north, limit = bisector(own, other)
        kept = 0
        x0, y0 = source[size - 1, 0], source[size - 1, 1]
        before = x0 * east + y0 * north - limit
        for i in range(size):
            x1, y1 = source[i, 0], source[i, 1]
            after = x1 * east + y1 * north - limit
            if (before <= 0) != (after <= 0):
                share = before / (before - after)
                target[kept, 0], target[kept, 1] = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
                kept += 1
            if after <= 0:
                target[kept, 0], target[kept, 1] = x1, y1
                kept += 1
            x0, y0, before = x1, y1, after
        return kept

    changed, distances = np.empty(count, np.int64), np.empty(count)
    for period in range(periods):
        now, changes = recording[period], 0
        for gauge in range(count):
            if now[gauge] != (period > 0 and recording[period - 1, gauge]):
                changed[changes] = gauge
                changes += 1
        for own in range(count):
            if not now[own]:
                continue
            stale = False
            for other in changed[:changes]:
                twin = gauges_km[other, 0] == gauges_km[own, 0]
                twin &= gauges_km[other, 1] == gauges_km[own, 1]
                if twin or (cuts(own, other) if now[other] else cutters[own, other]):
                    stale = True
                    break
            if stale:
                for other in range(count):
                    east, north, _ = bisector(own, other)
                    distances[other] = east * east + north * north if now[other] else np.inf
                sharing[own] = np.sum(distances == 0)
                cells[own, :4], sizes[own], cutters[own] = frame, 4, False
                while sizes[own]:  # The nearest gauge that still cuts the cell goes next.
                    nearest, least = -1, np.inf
                    for other in range(count):
                        if 0 < distances[other] < least:
                            if cuts(own, other):
                                nearest, least = other, distances[other]
                            else:
                                distances[other] = np.inf
                    if nearest < 0:
                        break
                    distances[nearest], cutters[own, nearest] = np.inf, True
                    sizes[own] = clip(cells[own], sizes[own], spare, own, nearest)
                    for i in range(sizes[own]):
                        cells[own, i, 0], cells[own, i, 1] = spare[i, 0], spare[i, 1]

                inside[own] = 0.0
                for part in range(len(ring_edges) - 1 if sizes[own] else 0):
                    piece = corners[ring_edges[part] : ring_edges[part + 1]]
                    size = len(piece)
                    for other in range(count):
                        if cutters[own, other] and size:
                            if len(spare) < 2 * size:
                                spare = np.empty((2 * size, 2))
                            size = clip(piece, size, spare, own, other)
                            piece, ring, spare = spare, spare, ring
                    for i in range(size):
                        j = i - 1 if i else size - 1
                        inside[own] += (piece[j, 0] * piece[i, 1] - piece[i, 0] * piece[j, 1]) / 2
            areas[period, own] = inside[own] / sharing[own]
    return areas
