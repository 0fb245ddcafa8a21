"""Which gauges stand for a catchment in each year, by the rules of Pietersen (2023, 5.3.1)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..messages import InputError, tr
from ..records.network import Network
from .outline import Outline
from .redrawn import NearbyGauges, redrawn_weights


class Rejected(InputError):
    """A catchment fails a rule. The message is the same for all that fail it, to count them by."""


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
    """Weighs any number of catchments over one network. Safe to share between threads."""

    def __init__(self, network: Network, rules: SamplingRules) -> None:
        self._network, self._rules = network, rules
        self.nearby = NearbyGauges(network.lonlat)
        self._edges, self._allowed = network.year_edges, network.allowed_missing
        self._complete = network.missing <= self._allowed

    def weigh(self, outline: Outline, area_km2: float) -> YearlyWeights:
        """The years in which enough gauges share enough days. Raises `Rejected` if too few do."""
        gauges, gauges_km = self.nearby.around(outline)
        needed = self._rules.min_gauges or least_gauges(area_km2)
        if self._rules.redraw:
            weights = redrawn_weights(outline, gauges_km, self._complete[gauges].T)
            # Gaps that are small at each gauge can add up. Then only the gapless gauges are used.
            short = np.flatnonzero(~self._share_enough_days(gauges, weights))
            if len(short):
                gapless = self._network.missing[gauges][:, short].T == 0
                weights[short] = redrawn_weights(outline, gauges_km, gapless)
            usable = np.count_nonzero(weights, axis=1) >= needed
        else:
            once = redrawn_weights(outline, gauges_km, np.ones((1, len(gauges)), bool))
            weights = np.repeat(once, len(self._allowed), axis=0)
            usable = self._share_enough_days(gauges, weights) & (np.count_nonzero(once) >= needed)
        if usable.sum() < self._rules.min_years:
            raise self._rejection(outline, gauges_km, needed)
        used = weights[usable].any(axis=0)
        found = YearlyWeights(np.flatnonzero(usable), gauges[used], weights[usable][:, used].copy())
        if not self._rules.redraw:
            self._check_criterion_1(found)
        return found

    def infilled_share(self, yearly: YearlyWeights) -> float:
        """The weighted share of the values used that were infilled."""
        if not self._network.infilled:
            return 0.0
        infilled = self._infilled(yearly).T / np.diff(self._edges)[yearly.years, None]
        return float((infilled * yearly.weights).sum() / len(yearly.years))

    def _infilled(self, yearly: YearlyWeights) -> Integers:
        return np.array([self._network.infilled_by_year(g)[yearly.years] for g in yearly.gauges])

    def _share_enough_days(self, gauges: Integers, weights: Floats) -> Booleans:
        missing = self._network.missing[gauges].T * (weights > 0)
        enough = missing.sum(axis=1) <= self._allowed
        for year in np.flatnonzero(~enough & (missing.max(axis=1) <= self._allowed)):
            gappy, (start, end) = gauges[missing[year] > 0], self._edges[year : year + 2]
            lost = np.isnan(self._network.depths_mm[gappy, start:end]).any(axis=0)
            enough[year] = lost.sum() <= self._allowed[year]
        return enough

    def _rejection(self, outline: Outline, gauges_km: Floats, needed: int) -> Rejected:
        everyone = np.ones((1, len(gauges_km)), bool)
        if np.count_nonzero(redrawn_weights(outline, gauges_km, everyone)) < needed:
            return Rejected(tr('Too few gauges for the area. Lower "Least gauges".'))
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

    def _check_criterion_1(self, yearly: YearlyWeights) -> None:
        unobserved = self._network.missing[yearly.gauges][:, yearly.years] + self._infilled(yearly)
        observed_years = (unobserved <= self._allowed[yearly.years]).sum(axis=1)
        share_pct = 100 * (observed_years < self._rules.min_years).mean()
        if share_pct and share_pct >= self._rules.infilled_gauges_limit_pct:
            raise Rejected(
                tr(
                    "Criterion 1: {limit:g} % or more of the gauges need infilling to reach "
                    "{years} years. Redraw the weights each year, or raise that limit.",
                    limit=self._rules.infilled_gauges_limit_pct,
                    years=self._rules.min_years,
                )
            )
