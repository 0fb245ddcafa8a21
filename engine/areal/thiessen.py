"""Thiessen weights (DWS 2023, section 3.3), from exact areas."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .outline import Outline, clipped, signed_area

#: Gauges closer than this stand at one spot.
SAME_SPOT_KM = 0.001
_SLIVER = 1e-10


@dataclass(frozen=True, eq=False)
class Cell:
    """The ground nearest to one spot. The gauges at that spot share it equally."""

    gauges: tuple[int, ...]
    #: A convex ring on the outline's plane, not yet cut to the catchment.
    ring: Floats
    #: The area within the catchment.
    area_km2: float


def thiessen_cells(outline: Outline, gauges_km: Floats) -> list[Cell]:
    """The cells that reach into a catchment, for gauges anywhere on its plane."""
    corners = outline.vertices
    low, high = corners.min(axis=0), corners.max(axis=0)
    margin = 0.01 * (high - low)
    (west, south), (east, north) = low - margin, high + margin
    frame = np.array([(west, south), (east, south), (east, north), (west, north)])

    # Further out, a gauge is beaten everywhere in the frame by the one nearest its middle.
    distances = np.hypot(*(gauges_km - (low + high) / 2).T)
    near = np.flatnonzero(distances <= distances.min() + np.hypot(east - west, north - south))
    spots = _spots(gauges_km, near)
    positions = np.array([gauges_km[list(spot)].mean(axis=0) for spot in spots])

    cells, least_km2 = [], _SLIVER * outline.area_km2
    for index, spot in enumerate(spots):
        ring, cuts = _nearest_ground(frame, positions, index)
        pieces = outline.rings if len(ring) else ()
        for normal, limit in cuts:
            pieces = tuple(clipped(piece, normal, limit) for piece in pieces)
        area_km2 = sum(map(signed_area, pieces))
        if area_km2 > least_km2:
            cells.append(Cell(spot, ring, area_km2))
    return cells


def cell_weights(cells: list[Cell]) -> dict[int, float]:
    """Each gauge's share of the catchment, by its index. The shares sum to 1."""
    total = sum(cell.area_km2 for cell in cells)
    shares = {g: cell.area_km2 / len(cell.gauges) / total for cell in cells for g in cell.gauges}
    return dict(sorted(shares.items()))


def _spots(gauges_km: Floats, chosen: np.ndarray) -> list[tuple[int, ...]]:
    spots = []
    while len(chosen):
        together = np.hypot(*(gauges_km[chosen] - gauges_km[chosen[0]]).T) < SAME_SPOT_KM
        spots.append(tuple(chosen[together].tolist()))
        chosen = chosen[~together]
    return spots


def _nearest_ground(
    frame: Floats, positions: Floats, index: int
) -> tuple[Floats, list[tuple[Floats, float]]]:
    """One spot's cell within the frame, and the bisectors that cut it out."""
    own = positions[index]
    normals = positions - own
    limits = np.einsum("ij,ij->i", normals, positions + own) / 2
    order = np.argsort(np.hypot(*normals.T))[1:]
    ring, cuts = frame, []
    while len(ring):
        order = order[(ring @ normals[order].T > limits[order]).any(axis=0)]
        if not len(order):
            break
        cuts.append((normals[order[0]], limits[order[0]]))
        ring, order = clipped(ring, *cuts[-1]), order[1:]
    return ring, cuts
