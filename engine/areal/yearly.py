"""Which gauges stand for a catchment in each year, by the rules of Pietersen (2023, 5.3.1)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..messages import tr
from ..progress import Progress, unwatched
from ..records.network import Network
from .averaging import REMOTE_KM
from .outline import Outline
from .redrawn import NearbyGauges, redrawn_together, redrawn_weights

_CATCHMENTS_A_CHUNK = 256
_NEAR_KM = 2.0
_SLIVER_OF_A_SHARE = 0.02


class Rejected(NamedTuple):
    """A catchment fails a rule. The reason is the same for all that fail it, to count them by."""

    reason: str


def least_gauges(area_km2: float) -> int:
    """Criterion 2: two up to 100 km2, three up to 500, and one more for every 500 beyond."""
    return 2 if area_km2 <= 100 else 2 + math.ceil(area_km2 / 500 - 1e-9)


@dataclass(frozen=True)
class SamplingRules:
    """`min_gauges` of 0 follows `least_gauges`."""

    #: Whether weights follow the gauges year by year, or are drawn once for an infilled record.
    redraw: bool = True
    min_years: int = 30
    min_gauges: int = 0
    #: Criterion 1: the share of gauges that need infilling to reach `min_years`.
    infilled_gauges_limit_pct: float = 25.0


@dataclass(frozen=True, eq=False)
class YearlyWeights:
    """`weights` has a row for each of `years`, and a column for each of `gauges`."""

    #: Indices into the network.
    years: Integers
    gauges: Integers
    weights: Floats


class YearlyWeigher:
    """Weighs any number of catchments over one network."""

    def __init__(self, network: Network, rules: SamplingRules) -> None:
        self._network, self._rules = network, rules
        self.nearby = NearbyGauges(network.lonlat)
        self._edges, self._allowed = network.year_edges, network.allowed_missing
        self._complete, self._gapless = network.missing <= self._allowed, network.missing == 0

    def weigh(
        self, catchments: Sequence[tuple[Outline, float]], progress: Progress = unwatched
    ) -> list[YearlyWeights | Rejected]:
        """For each outline and area: the years in which enough gauges share enough days."""
        outcomes = []
        for start in range(0, len(catchments), _CATCHMENTS_A_CHUNK):
            outlines, areas_km2 = zip(*catchments[start : start + _CATCHMENTS_A_CHUNK])
            gauges, positions = zip(*map(self.nearby.around, outlines))
            weights = self._weights(outlines, gauges, positions)
            outcomes += list(map(self._judged, outlines, areas_km2, gauges, positions, weights))
            progress(len(outcomes) / len(catchments))
        return outcomes

    def _weights(
        self, outlines: Sequence[Outline], gauges: Sequence[Integers], positions: Sequence[Floats]
    ) -> list[Floats]:
        """By catchment, year and gauge. A year whose gauges share too few days has none."""
        if not self._rules.redraw:
            everyone = [np.ones((1, len(own)), bool) for own in gauges]
            drawn = redrawn_together(zip(outlines, positions, everyone))
            fixed = [np.repeat(once, len(self._allowed), axis=0) for once in drawn]
            return [w * self._share_enough_days(own, w)[:, None] for own, w in zip(gauges, fixed)]
        weights = redrawn_together(zip(outlines, positions, (self._complete[g].T for g in gauges)))
        # Gaps that are small at each gauge can add up. Then only the gapless gauges are used.
        short = [~self._share_enough_days(own, w) for own, w in zip(gauges, weights)]
        again = [index for index, years in enumerate(short) if years.any()]
        gapless = ((outlines[i], positions[i], self._gapless[gauges[i]].T[short[i]]) for i in again)
        for index, redrawn in zip(again, redrawn_together(gapless)):
            weights[index][short[index]] = redrawn
        return weights

    def _judged(
        self,
        outline: Outline,
        area_km2: float,
        gauges: Integers,
        gauges_km: Floats,
        weights: Floats,
    ) -> YearlyWeights | Rejected:
        needed = self._rules.min_gauges or least_gauges(area_km2)
        years = np.flatnonzero(self._counted(outline, gauges_km, weights, needed) >= needed)
        if len(years) < self._rules.min_years:
            return self._rejection(outline, gauges_km, needed)
        used = weights[years].any(axis=0)
        found = YearlyWeights(years, gauges[used], weights[years].compress(used, axis=1))
        return (None if self._rules.redraw else self._criterion_1(found)) or found

    def _counted(
        self, outline: Outline, gauges_km: Floats, weights: Floats, needed: int
    ) -> Integers:
        """By year, the gauges that have more than a sliver, and are near enough to speak for it."""
        margin_km = REMOTE_KM if self._rules.min_gauges else outline.reach_km + _NEAR_KM
        near = np.hypot(*gauges_km.T) <= outline.reach_km + margin_km
        return (weights[:, near] > _SLIVER_OF_A_SHARE / needed).sum(axis=1)

    def infilled_share(self, yearly: YearlyWeights) -> float:
        """The weighted share of the values used that were infilled."""
        if not self._network.infilled:
            return 0.0
        infilled = self._infilled(yearly).T / np.diff(self._edges)[yearly.years, None]
        return float((infilled * yearly.weights).sum() / len(yearly.years))

    def _infilled(self, yearly: YearlyWeights) -> Integers:
        return np.array([self._network.infilled_by_year(g)[yearly.years] for g in yearly.gauges])

    def _share_enough_days(self, gauges: Integers, weights: Floats) -> Booleans:
        used = weights.T > 0
        weighted = used.any(axis=1)
        return self._network.steps_lost(gauges[weighted], used[weighted]) <= self._allowed

    def _rejection(self, outline: Outline, gauges_km: Floats, needed: int) -> Rejected:
        everyone = np.ones((1, len(gauges_km)), bool)
        weights = redrawn_weights(outline, gauges_km, everyone)
        if self._counted(outline, gauges_km, weights, needed)[0] < needed:
            return Rejected(tr('Too few gauges in or near the area. Lower "Least gauges".'))
        if self._rules.redraw:
            return Rejected(
                tr(
                    "Fewer than {years} years with enough gauges recording. "
                    'Lower "Minimum years" or "Least gauges", or infill the records.',
                    years=self._rules.min_years,
                )
            )
        return Rejected(
            tr(
                "Fewer than {years} years common to all the gauges. Redraw the weights each "
                'year, infill the records further, or lower "Minimum years".',
                years=self._rules.min_years,
            )
        )

    def _criterion_1(self, yearly: YearlyWeights) -> Rejected | None:
        unobserved = self._network.missing[yearly.gauges][:, yearly.years] + self._infilled(yearly)
        observed_years = (unobserved <= self._allowed[yearly.years]).sum(axis=1)
        share_pct = 100 * (observed_years < self._rules.min_years).mean()
        if share_pct and share_pct >= self._rules.infilled_gauges_limit_pct:
            return Rejected(
                tr(
                    "Criterion 1: {limit:g} % or more of the gauges need infilling to reach "
                    "{years} years. Redraw the weights each year, or raise that limit.",
                    limit=self._rules.infilled_gauges_limit_pct,
                    years=self._rules.min_years,
                )
            )
        return None
