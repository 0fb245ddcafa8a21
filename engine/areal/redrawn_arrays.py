"""The areas of Thiessen cells for many sets of recording gauges, in whole arrays.

A gauge's cell is the same in most sets, so each cell that differs is drawn only once.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..progress import check_cancelled

_CORNERS_AT_ONCE = 50_000
_SETS_AT_ONCE = 1000


class _Rings(NamedTuple):
    """Many rings end to end. Each corner has the number of its ring."""

    x: Floats
    y: Floats
    ring: Integers

    @classmethod
    def copies(cls, corners: Floats, sizes: Integers, count: int) -> _Rings:
        """Rings of these sizes, so many times over."""
        x, y = np.tile(corners.T, count)
        return cls(x, y, np.arange(count * len(sizes)).repeat(np.tile(sizes, count)))

    def where(self, kept: Booleans) -> _Rings:
        return _Rings(self.x[kept], self.y[kept], self.ring[kept])

    def beyond(self, lines: Floats) -> Floats:
        """Above 0 where a corner is past its ring's line, a column of `_bisectors`."""
        east, north, limit = lines
        return self.x * east[self.ring] + self.y * north[self.ring] - limit[self.ring]

    def previous(self) -> Integers:
        places = np.arange(-1, len(self.ring) - 1)
        firsts = np.flatnonzero(np.diff(self.ring, prepend=-1))
        places[firsts] = np.append(firsts, len(places))[1:] - 1
        return places

    def clipped(self, lines: Floats) -> _Rings:
        """`outline.clipped`, each by its own line."""
        after, previous = self.beyond(lines), self.previous()
        inside = after <= 0
        crosses = inside != inside[previous]
        counts = crosses.astype(np.int64) + inside
        ends = np.flatnonzero(crosses)
        starts, places = previous[ends], counts.cumsum()[ends] - counts[ends]
        share = after[starts] / (after[starts] - after[ends])
        cut = _Rings(self.x.repeat(counts), self.y.repeat(counts), self.ring.repeat(counts))
        for new, old in ((cut.x, self.x), (cut.y, self.y)):
            new[places] = old[starts] + share * (old[ends] - old[starts])
        return cut

    def areas(self, count: int) -> Floats:
        previous = self.previous()
        twice = self.x[previous] * self.y - self.x * self.y[previous]
        return np.bincount(self.ring, twice, count) / 2


class _Cells(NamedTuple):
    """Each is its parent, cut by one more gauge. The first ones are the frame, for each gauge."""

    gauge: Integers
    parent: Integers
    cutter: Integers


def cell_areas(
    corners: Floats,
    ring_edges: Integers,
    frame: Floats,
    _depth_km: float,
    gauges_km: Floats,
    recording: Booleans,
) -> Floats:
    """Each gauge's area in each period."""
    sets, periods = np.unique(recording, axis=0, return_inverse=True)
    apart = ((gauges_km[:, None] - gauges_km) ** 2).sum(axis=2)
    areas = np.zeros(sets.shape)
    for first in range(0, len(sets), _SETS_AT_ONCE):
        some = slice(first, first + _SETS_AT_ONCE)
        cells, drawn = _drawn(frame, gauges_km, apart, sets[some])
        wanted, uses = np.unique(drawn, return_inverse=True)
        areas[some][sets[some]] = _within(corners, ring_edges, gauges_km, cells, wanted)[uses]
    sharing = sets.astype(np.int32) @ (apart == 0)
    return (areas / np.maximum(sharing, 1))[periods.ravel()]


def _bisectors(gauges_km: Floats, own: Integers, other: Integers) -> Floats:
    x, y = gauges_km.T[:, own]
    east, north = gauges_km[other, 0] - x, gauges_km[other, 1] - y
    return np.array((east, north, east * (x + east / 2) + north * (y + north / 2)))


def _drawn(
    frame: Floats, gauges_km: Floats, apart: Floats, sets: Booleans
) -> tuple[_Cells, Integers]:
    """The cells, and which of them each recording gauge of each set has."""
    every, (rows, own) = np.arange(len(gauges_km)), np.nonzero(sets)
    cells, drawn = _Cells(every, every, every), own.copy()
    rings = _Rings.copies(frame, np.array([len(frame)]), len(every))
    for nearest in np.argsort(apart, kind="stable").T[1:]:
        check_cancelled()
        # A cell is done with once no set has it, or the next gauge is too far to cut it.
        gauge, count = cells.gauge[rings.ring], len(cells.gauge)
        reach = (rings.x - gauges_km[gauge, 0]) ** 2 + (rings.y - gauges_km[gauge, 1]) ** 2
        in_reach = _marked(rings.ring[4 * reach > apart[every, nearest][gauge]], count)
        rings = rings.where((in_reach & _marked(drawn, count))[rings.ring])
        if not len(rings.ring):
            break
        lines = _bisectors(gauges_km, every, nearest)[:, cells.gauge]
        crossed = _marked(rings.ring[rings.beyond(lines) > 0], count)
        moved = crossed[drawn] & sets[rows, nearest[own]]
        split = _marked(drawn[moved], count)
        children, gauge = count - 1 + split.cumsum(), cells.gauge[split]
        drawn[moved] = children[drawn[moved]]
        cut = rings.where(split[rings.ring]).clipped(lines)
        rings = _Rings(*map(np.append, rings, cut._replace(ring=children[cut.ring])))
        cells = _Cells(*map(np.append, cells, (gauge, np.flatnonzero(split), nearest[gauge])))
    return cells, drawn


def _marked(indices: Integers, count: int) -> Booleans:
    marks = np.zeros(count, bool)
    marks[indices] = True
    return marks


def _within(
    corners: Floats, ring_edges: Integers, gauges_km: Floats, cells: _Cells, wanted: Integers
) -> Floats:
    """The catchment's area in each of the wanted cells."""
    sizes, areas = np.diff(ring_edges), []
    for some in np.array_split(wanted, 1 + len(wanted) * len(corners) // _CORNERS_AT_ONCE):
        check_cancelled()
        rings = _Rings.copies(corners, sizes, len(some))
        while (some >= len(gauges_km)).any():
            lines = _bisectors(gauges_km, cells.gauge[some], cells.cutter[some])
            rings, some = rings.clipped(lines.repeat(len(sizes), axis=1)), cells.parent[some]
        areas.append(rings.areas(len(some) * len(sizes)).reshape(-1, len(sizes)).sum(axis=1))
    return np.concatenate(areas)
