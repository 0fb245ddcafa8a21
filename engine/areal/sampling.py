"""Sample areal reduction factors: areal over point rainfall of the same frequency."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..frequency.bounds import CONFIDENCE_PCT
from ..frequency.distributions import GEV
from ..frequency.moments import Summary, l_moments
from ..messages import tr
from ..progress import Progress, in_threads, part, unwatched
from ..records.network import Network
from ..records.peaks import largest_peaks, window_totals
from .maxima import MaximaFinder
from .yearly import YearlyWeights

#: Bell (1976) took 20 peaks from 14 years.
PEAKS_A_YEAR = 20 / 14

_LEAST_PEAKS = 5


@dataclass(frozen=True)
class SamplingPlan:
    """What to sample. Bounds need `resamples` above 0."""

    window_steps: Sequence[int]
    return_periods: Sequence[float]
    resamples: int = 0
    seed: int = 1


class Factors(NamedTuple):
    """One catchment's factors by duration (rows) and return period. NaN where there is none."""

    arf: Floats
    #: The lower and the upper 90 % bound, stacked.
    bounds: Floats | None = None


Sampler = Callable[[Network, Sequence[YearlyWeights], SamplingPlan, Progress], list[Factors]]


def modified_bell(
    network: Network,
    catchments: Sequence[YearlyWeights],
    plan: SamplingPlan,
    progress: Progress = unwatched,
) -> list[Factors]:
    """The ratio of GEV quantiles, fitted by L-moments (Pietersen 2023, Eq. 5.1)."""

    def ratio(moments: Floats) -> Floats:
        fits = GEV.estimate(Summary(*np.moveaxis(moments, -1, 0)))
        areal, point = GEV.quantiles(fits, plan.return_periods)
        return np.where((areal > 0) & (point > 0), areal / point, np.nan)

    return _from_maxima(network, catchments, plan, progress, ratio, lambda weights: weights)


def weather_bureau(
    network: Network,
    catchments: Sequence[YearlyWeights],
    plan: SamplingPlan,
    progress: Progress = unwatched,
) -> list[Factors]:
    """The mean areal maximum over the gauges' unweighted mean maximum (Pietersen 2023, Eq. 2.5).

    It has no return period, so the factors have one column.
    """

    def ratio(moments: Floats) -> Floats:
        areal, point = moments[..., :1]
        return areal / point

    def equal(weights: Floats) -> Floats:
        return (weights > 0) / np.count_nonzero(weights, axis=1)[:, None]

    return _from_maxima(network, catchments, plan, progress, ratio, equal)


def _from_maxima(
    network: Network,
    catchments: Sequence[YearlyWeights],
    plan: SamplingPlan,
    progress: Progress,
    ratio: Callable[[Floats], Floats],
    point_weights: Callable[[Floats], Floats],
) -> list[Factors]:
    """`ratio` takes areal and point along its first axis, and l1, l2 and t3 along its last."""
    finder = MaximaFinder(network, plan.window_steps, part(progress, 0, 0.2))

    def maxima_of(yearly: YearlyWeights) -> Floats:
        return finder.maxima(yearly, point_weights(yearly.weights))

    # In strips from west to east, so that the gauges that neighbours share are still in the cache.
    east, north = network.lonlat[[yearly.gauges[0] for yearly in catchments]].T
    order = np.lexsort((north, east.round()))
    maxima = [np.empty(0)] * len(catchments)
    found = in_threads(maxima_of, (catchments[index] for index in order), batch=32)
    for done, (index, pair) in enumerate(zip(order, found), 1):
        maxima[index] = pair
        progress(0.2 + (0.1 if plan.resamples else 0.8) * done / len(catchments))

    def quiet_ratio(moments: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return ratio(moments)

    by_length = defaultdict(list)
    for index, pair in enumerate(maxima):
        by_length[pair.shape[-1]].append(index)
    moments = np.empty((2, len(maxima), len(plan.window_steps), 3))
    groups = (np.stack([maxima[i] for i in indices], axis=1) for indices in by_length.values())
    for indices, own in zip(by_length.values(), in_threads(lambda g: l_moments(g, 3), groups)):
        moments[:, indices] = own
    factors = quiet_ratio(moments)
    if not plan.resamples:
        return list(map(Factors, factors))

    def bounds(pair: Floats) -> Floats:
        """Whole years are drawn again, so that areal and point maxima stay paired."""
        years = pair.shape[-1]
        drawn = np.random.default_rng([plan.seed, years]).integers(
            0, years, (plan.resamples, years)
        )
        ratios = np.sort(quiet_ratio(l_moments(pair[..., drawn], 3)), axis=1)
        tail = (100 - CONFIDENCE_PCT) / 200
        ranks = np.multiply.outer([tail, 1 - tail], np.isfinite(ratios).sum(axis=1) - 1)
        return np.take_along_axis(ratios[None], ranks.round().astype(int)[:, :, None], 2)[:, :, 0]

    bounded = []
    for index, limits in enumerate(in_threads(bounds, maxima)):
        bounded.append(Factors(factors[index], limits))
        progress(0.3 + 0.7 * index / len(maxima))
    return bounded


def bell_partial_series(
    network: Network,
    catchments: Sequence[YearlyWeights],
    plan: SamplingPlan,
    progress: Progress = unwatched,
) -> list[Factors]:
    """Bell's own form: exponential curves through the largest peaks (Pietersen 2023, Eq. 2.6).

    Each gauge is set against the catchment over the years in which it has weight. Under fixed
    weights that is Bell's weighted average of equally ranked values.
    """

    def of_catchment(yearly: YearlyWeights) -> Factors:
        rows = [_partial_ratio(network, yearly, n, plan.return_periods) for n in plan.window_steps]
        return Factors(np.array(rows))

    factors = []
    for found in in_threads(of_catchment, catchments):
        factors.append(found)
        progress(len(factors) / len(catchments))
    return factors


def _partial_ratio(
    network: Network, yearly: YearlyWeights, steps: int, return_periods: Sequence[float]
) -> Floats:
    edges = network.year_edges
    totals = window_totals(network.depths_mm[yearly.gauges], steps)
    areal, weighted = np.full(edges[-1], np.nan), np.zeros(totals.shape, bool)
    for year, weights in zip(yearly.years, yearly.weights):
        span = slice(edges[year], edges[year + 1])
        areal[span] = weights[weights > 0] @ totals[weights > 0, span]
        weighted[weights > 0, span] = ~np.isnan(areal[span])
    # The mean wait between peaks above the depth that has each annual return period.
    waits = -1 / np.log1p(-1 / np.array(return_periods))

    def curve(series: Floats, years: int) -> Floats:
        peaks = series[largest_peaks(series, round(PEAKS_A_YEAR * years), steps)]
        if len(peaks) < _LEAST_PEAKS:
            return np.full(len(waits), np.nan)
        return peaks.min() + (peaks.mean() - peaks.min()) * np.log(waits * len(peaks) / years)

    point_over_areal, total_weight = np.zeros(len(waits)), 0.0
    with np.errstate(all="ignore"):
        for own, shared, weights in zip(totals, weighted, yearly.weights.T):
            years = int(np.count_nonzero(weights))
            point, whole = (curve(np.where(shared, each, np.nan), years) for each in (own, areal))
            if not np.isnan(point).any():
                point_over_areal += weights.sum() * point / whole
                total_weight += weights.sum()
        return total_weight / point_over_areal


@dataclass(frozen=True)
class SamplingMethod:
    """A way to sample factors."""

    key: str
    name: str
    sample: Sampler
    has_return_periods: bool = True
    has_bounds: bool = True


#: In the order of the dialog's options, which scripts rely on: add to the end.
SAMPLING_METHODS = (
    SamplingMethod("Modified Bell", tr("Modified Bell: GEV on annual maxima"), modified_bell),
    SamplingMethod(
        "US Weather Bureau",
        tr("US Weather Bureau: ratio of mean maxima"),
        weather_bureau,
        has_return_periods=False,
    ),
    SamplingMethod(
        "Bell", tr("Bell: exponential on partial series"), bell_partial_series, has_bounds=False
    ),
)
