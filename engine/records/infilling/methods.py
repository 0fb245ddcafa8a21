"""The four ways to estimate a missing depth. The thesis outlines them; the limits here are ours."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...messages import tr
from .neighbours import Neighbours
from .regression import regressed

_LEAST_SHARED_MONTHS = 12
_DRY_MONTH_MM = 2.0
# Gauges at one spot would otherwise have infinite weight.
_CLOSEST_KM = 0.01


@dataclass(frozen=True)
class Limits:
    """How far to trust neighbours."""

    reach_km: float = 50.0
    least_correlation: float = 0.7


def expectation_maximisation(target_mm: Floats, neighbours: Neighbours, limits: Limits) -> Floats:
    """Multiple regression on the five best correlated neighbours."""
    near = neighbours.within(limits.reach_km)
    return regressed(target_mm, near.depths_mm, limits.least_correlation)


def median_ratio(target_mm: Floats, neighbours: Neighbours, limits: Limits) -> Floats:
    """The nearest neighbour with a value, times the ratio of their median monthly totals."""
    near, estimates = neighbours.within(limits.reach_km), np.full(len(target_mm), np.nan)
    own = near.monthly(target_mm)
    for depths_mm in near.depths_mm:
        wanted = np.isnan(estimates) & ~np.isnan(depths_mm)
        if wanted.any():
            estimates[wanted] = depths_mm[wanted] * _ratio_of_medians(own, near.monthly(depths_mm))
    return estimates


def _ratio_of_medians(own_mm: Floats, other_mm: Floats) -> float:
    """The calendar months' medians are summed, since one dry month's ratio means little."""
    shared = ~np.isnan(own_mm + other_mm)
    if shared.sum() < _LEAST_SHARED_MONTHS:
        return np.nan
    ordered = np.sort(np.where(shared, [own_mm, other_mm], np.nan).reshape(2, -1, 12), axis=1)
    counts = shared.reshape(-1, 12).sum(axis=0)
    months = np.flatnonzero(counts)
    middles = ((counts[months] - 1) // 2, counts[months] // 2)
    own, other = np.sum([ordered[:, middle, months] for middle in middles], axis=(0, 2))
    return own / other if own and other else np.nan


def inverse_distance(target_mm: Floats, neighbours: Neighbours, limits: Limits) -> Floats:
    """The nearest neighbour with a value in each quadrant, weighted by inverse squared distance."""
    near = neighbours.within(limits.reach_km)
    totals, weights = np.zeros((2, len(target_mm)))
    served = np.zeros((4, len(target_mm)), bool)
    for depths_mm, distance_km, quadrant in zip(near.depths_mm, near.distances_km, near.quadrants):
        used = ~served[quadrant] & ~np.isnan(depths_mm)
        weight = max(distance_km, _CLOSEST_KM) ** -2
        totals[used] += weight * depths_mm[used]
        weights[used] += weight
        served[quadrant] |= used
    return totals / np.where(weights > 0, weights, np.nan)


def dry_months(target_mm: Floats, neighbours: Neighbours, _limits: Limits) -> Floats:
    """Where regression puts a month under 2 mm, its first missing step gets that, and the rest 0.

    The month is regressed on the nearest neighbour that has all of it.
    """
    own = neighbours.monthly(target_mm)
    months_mm = np.full(len(own), np.nan)
    for other in neighbours.monthly(neighbours.depths_mm):
        shared = ~np.isnan(own + other)
        if shared.sum() >= _LEAST_SHARED_MONTHS and other[shared].any():
            slope = own[shared] @ other[shared] / (other[shared] @ other[shared])
            months_mm = np.where(np.isnan(months_mm), slope * other, months_mm)
    estimates = np.full(len(target_mm), np.nan)
    for month in np.flatnonzero((months_mm < _DRY_MONTH_MM) & np.isnan(own)):
        span = slice(*neighbours.month_edges[month : month + 2])
        estimates[span] = 0
        rest_mm = max(months_mm[month] - np.nansum(target_mm[span]), 0)
        estimates[span.start + np.isnan(target_mm[span]).argmax()] = rest_mm
    return estimates


@dataclass(frozen=True)
class InfillMethod:
    """`estimate` gives a depth for every step of the target that it can, and NaN elsewhere."""

    key: str
    name: str
    estimate: Callable[[Floats, Neighbours, Limits], Floats]


#: The hierarchy: each fills what those before it could not.
INFILL_METHODS = (
    InfillMethod("Regression", tr("Expectation-maximisation regression"), expectation_maximisation),
    InfillMethod("Median ratio", tr("Median ratio"), median_ratio),
    InfillMethod("Inverse distance", tr("Inverse distance by quadrant"), inverse_distance),
    InfillMethod("Monthly rule", tr("Monthly rule for dry months"), dry_months),
)
