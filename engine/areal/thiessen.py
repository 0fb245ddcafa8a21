"""Thiessen weights (DWS 2023, section 3.3), from exact areas."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .ground import GroundPlane
from .outline import Outline, clipped, signed_area

#: Gauges closer than this stand at one spot.
SAME_SPOT_KM = 0.001
#: A share of the catchment this small is rounding.
SLIVER = 1e-10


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
    frame = outline.frame
    # Further out, a gauge is beaten everywhere in the frame by the one nearest its middle.
    distances = np.hypot(*(gauges_km - frame.mean(axis=0)).T)
    near = np.flatnonzero(distances <= distances.min() + np.hypot(*(frame[2] - frame[0])))
    spots = [tuple(near[list(spot)].tolist()) for spot in same_spots(gauges_km[near])]
    positions = np.array([gauges_km[list(spot)].mean(axis=0) for spot in spots])

    cells, least_km2 = [], SLIVER * outline.area_km2
    for index, spot in enumerate(spots):
        ring, cuts = _nearest_ground(frame, positions, index)
        pieces = outline.rings if len(ring) else ()
        for normal, limit in cuts:
            pieces = tuple(clipped(piece, normal, limit) for piece in pieces)
        area_km2 = sum(map(signed_area, pieces))
        if area_km2 > least_km2:
            cells.append(Cell(spot, ring, area_km2))
    return cells


def network_cells(lonlat: Floats) -> tuple[GroundPlane, list[tuple[tuple[int, ...], Floats]]]:
    """Each spot's gauges and cell, out to about half a spacing beyond the network's edge."""
    from scipy.spatial import ConvexHull

    plane = GroundPlane.around(lonlat)
    points_km = plane.project(lonlat)
    margin_km = max(np.hypot(*np.ptp(points_km, axis=0)) / np.sqrt(len(points_km)) / 3, 1)
    turns = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    around = (
        points_km[:, None] + margin_km * np.column_stack((np.cos(turns), np.sin(turns)))
    ).reshape(-1, 2)
    edge, spots = around[ConvexHull(around).vertices], same_spots(points_km)
    positions = points_km[[spot[0] for spot in spots]]
    return plane, [(spot, _nearest_ground(edge, positions, n)[0]) for n, spot in enumerate(spots)]


def cell_weights(cells: list[Cell]) -> dict[int, float]:
    """Each gauge's share of the catchment, by its index. The shares sum to 1."""
    total = sum(cell.area_km2 for cell in cells)
    shares = {g: cell.area_km2 / len(cell.gauges) / total for cell in cells for g in cell.gauges}
    return dict(sorted(shares.items()))


def same_spots(points_km: Floats) -> list[tuple[int, ...]]:
    """The indices of points, grouped where they stand at one spot."""
    order = np.argsort(points_km[:, 0], kind="stable")
    spots = []
    # Only points that are close along the first axis need comparing.
    for run in np.split(order, np.flatnonzero(np.diff(points_km[order, 0]) >= SAME_SPOT_KM) + 1):
        while len(run) > 1:
            together = np.linalg.norm(points_km[run] - points_km[run[0]], axis=1) < SAME_SPOT_KM
            spots.append(tuple(sorted(run[together].tolist())))
            run = run[~together]
        spots += [(index,) for index in run.tolist()]
    return sorted(spots)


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
