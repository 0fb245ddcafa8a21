"""Placing circular catchments over a network, evenly in size and in space."""

from __future__ import annotations

import enum
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Integers
from ..progress import Progress, part, unwatched
from .ground import GroundPlane, earth_centred_km, lonlat_below
from .yearly import least_gauges

_CLASSES_A_DECADE = 3
_CORNERS = 72
# How many candidates are examined in a class of sizes, for each circle that it should supply.
_CHOICE = 8
_LEAST_CANDIDATES = 200
_MOST_PAIRED_GAUGES = 3000


class Fault(enum.Enum):
    """Why a circle was not kept."""

    GAUGES = enum.auto()
    LAND = enum.auto()
    OVERLAP = enum.auto()
    SURPLUS = enum.auto()


@dataclass(frozen=True, eq=False)
class Circle:
    """A circle on the ground."""

    lonlat: Floats
    area_km2: float
    #: The gauges within it or on its edge.
    gauge_count: int
    #: The two gauges at the ends of its diameter, if it has them.
    joins: tuple[int, ...] = ()
    fault: Fault | None = None

    def ring(self) -> Floats:
        """Its boundary in degrees, as a polygon of exactly its area."""
        angles = np.linspace(0, 2 * np.pi, _CORNERS, endpoint=False)
        radius_km = math.sqrt(2 * self.area_km2 / (_CORNERS * math.sin(angles[1])))
        corners_km = radius_km * np.column_stack((np.cos(angles), np.sin(angles)))
        return GroundPlane(*self.lonlat).unproject(corners_km)


@dataclass(frozen=True)
class Placement:
    """With `fixed_areas_km2`, circles have those areas. Without, each joins two gauges."""

    area_range_km2: tuple[float, float] = (5, 20_000)
    fixed_areas_km2: Sequence[float] = ()
    most: int = 200
    #: The share of the larger of two circles that they may have in common.
    most_overlap: float = 0.6
    #: 0 follows `least_gauges`.
    min_gauges: int = 0
    on_land: Callable[[Circle], bool] | None = None
    seed: int = 1


class CirclePlacer:
    """Places circles region by region. Gauges of every region count towards a circle's number."""

    def __init__(self, lonlat: Floats, placement: Placement) -> None:
        from scipy.spatial import cKDTree

        self._points_km, self._placement = earth_centred_km(lonlat), placement
        self._tree = cKDTree(self._points_km)

    def place(self, members: Integers, progress: Progress = unwatched) -> list[Circle]:
        """Every circle examined for these gauges, smallest first. Those kept have no fault."""
        generator = np.random.default_rng(self._placement.seed)
        fixed = self._placement.fixed_areas_km2
        classes = list((self._fixed if fixed else self._joining)(members, generator))
        circles = [circle for own in classes for circle in own]
        for index, circle in enumerate(circles):
            progress(0.7 * index / len(circles))
            circles[index] = replace(circle, fault=self._fault(circle))
        size_class = np.repeat(np.arange(len(classes)), [len(own) for own in classes])
        chosen = _chosen(circles, size_class, self._placement, part(progress, 0.7, 1))
        return sorted(chosen, key=lambda circle: circle.area_km2)

    def _fault(self, circle: Circle) -> Fault | None:
        if circle.gauge_count < (self._placement.min_gauges or least_gauges(circle.area_km2)):
            return Fault.GAUGES
        on_land = self._placement.on_land
        return Fault.LAND if on_land and not on_land(circle) else None

    def _some(self, candidates: Integers, classes: int, generator: np.random.Generator) -> Integers:
        wanted = max(_LEAST_CANDIDATES, _CHOICE * self._placement.most // classes)
        return generator.permutation(candidates)[:wanted]

    def _joining(self, members: Integers, generator: np.random.Generator) -> Iterator[list[Circle]]:
        """Pietersen (2023), section 5.2."""
        from scipy.spatial import cKDTree

        members = np.sort(generator.permutation(members)[:_MOST_PAIRED_GAUGES])
        least, most = self._placement.area_range_km2
        tree = cKDTree(self._points_km[members])
        pairs = members[tree.query_pairs(2 * math.sqrt(most / math.pi), output_type="ndarray")]
        pairs = pairs[np.lexsort(pairs.T)]
        ends = self._points_km[pairs[:, 0]], self._points_km[pairs[:, 1]]
        areas = np.pi / 4 * ((ends[0] - ends[1]) ** 2).sum(axis=1)
        count = max(round(_CLASSES_A_DECADE * math.log10(most / least)), 1)
        size_class = np.digitize(areas, np.geomspace(least, most, count + 1)[:-1])
        for each in np.unique(size_class[size_class > 0]):
            some = self._some(np.flatnonzero(size_class == each), count, generator)
            yield self._circles((ends[0][some] + ends[1][some]) / 2, areas[some], pairs[some])

    def _fixed(self, members: Integers, generator: np.random.Generator) -> Iterator[list[Circle]]:
        """Siriwardena and Weinmann's fixed sizes, centred on a gauge or amid its neighbours."""
        own, areas = self._points_km[members], self._placement.fixed_areas_km2
        for area_km2 in areas:
            count = min(self._placement.min_gauges or least_gauges(area_km2), len(self._points_km))
            groups = np.sort(self._tree.query(own, count)[1].reshape(len(own), -1))
            amid = self._points_km[np.unique(groups, axis=0)].mean(axis=1)
            centres = np.unique(np.vstack((own, amid)), axis=0)
            some = self._some(np.arange(len(centres)), len(areas), generator)
            yield self._circles(
                centres[some], np.full(len(some), area_km2), np.empty((len(some), 0))
            )

    def _circles(self, centres_km: Floats, areas_km2: Floats, joins: np.ndarray) -> list[Circle]:
        lonlat = lonlat_below(centres_km)
        reach_km = np.sqrt(areas_km2 / np.pi) * (1 + 1e-3)  # Takes in the gauges on the edge.
        counts = self._tree.query_ball_point(earth_centred_km(lonlat), reach_km, return_length=True)
        rows = zip(lonlat, areas_km2.tolist(), counts.tolist(), map(tuple, joins.tolist()))
        return [Circle(*row) for row in rows]


def _chosen(
    circles: list[Circle], size_class: Integers, placement: Placement, progress: Progress
) -> list[Circle]:
    """The classes take turns. Each adds its circle that is furthest from those it already has."""
    if not circles:
        return []
    centres = earth_centred_km(np.array([circle.lonlat for circle in circles]))
    radii = np.sqrt(np.array([circle.area_km2 for circle in circles]) / np.pi)
    faults = np.array([circle.fault for circle in circles], object)
    waiting = np.array([fault is None for fault in faults])
    room, kept = np.full(len(circles), np.inf), 0
    while waiting.any() and kept < placement.most:
        for each in np.unique(size_class[waiting]):
            own = np.flatnonzero(waiting & (size_class == each))
            if not len(own) or kept == placement.most:
                continue
            best = own[room[own].argmax()]
            waiting[best], kept = False, kept + 1
            distances = np.linalg.norm(centres - centres[best], axis=1)
            room[own] = np.minimum(room[own], distances[own])
            crowded = waiting & (overlap(radii, radii[best], distances) > placement.most_overlap)
            faults[crowded], waiting[crowded] = Fault.OVERLAP, False
            progress(kept / placement.most)
    faults[waiting] = Fault.SURPLUS
    return [replace(circle, fault=fault) for circle, fault in zip(circles, faults)]


def overlap(radii: Floats, radius: float, distances: Floats) -> Floats:
    """The area that circles have in common with another, as a share of the larger."""
    d = np.maximum(distances, 1e-9)
    lens = np.zeros(len(radii))
    for own, other in ((radii, radius), (radius, radii)):
        half_angle = np.arccos(((d**2 + own**2 - other**2) / (2 * d * own)).clip(-1, 1))
        lens += own**2 * (half_angle - np.sin(2 * half_angle) / 2)
    return np.minimum(lens / (np.pi * np.maximum(radii, radius) ** 2), 1)
