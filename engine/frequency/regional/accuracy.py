"""The error of a growth curve, by simulating regions like the real one (Smithers 1998, 2.2.3.5)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...progress import Progress, in_threads, unwatched
from ..bounds import CONFIDENCE_PCT, NormalScoreTable
from ..distributions import Distribution
from ..moments import Summary, l_moments
from .measures import dispersions
from .region import Region

_SIMULATIONS_A_CHUNK = 250


@dataclass(frozen=True, eq=False)
class Errors:
    """By return period along the last axis. The bounds are factors on the estimate."""

    relative_rmse: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, ratios: Floats) -> Errors:
        """From estimates over true values, with the simulations along the first axis."""
        tail = (100 - CONFIDENCE_PCT) / 2
        low, high = np.percentile(ratios, [tail, 100 - tail], axis=0)
        return cls(np.sqrt(((ratios - 1) ** 2).mean(axis=0)), 1 / high, 1 / np.maximum(low, 1e-3))

    def with_index(self, relative_error: float, values: int) -> Errors:
        """With the independent error of an index that was estimated from so many values."""
        from scipy.special import stdtrit

        reach = relative_error * stdtrit(values - 1, 0.5 + CONFIDENCE_PCT / 200)
        lower, upper = (
            np.exp(np.hypot(np.log(bound), reach)) for bound in (self.lower, self.upper)
        )
        return Errors(np.hypot(self.relative_rmse, relative_error), 1 / lower, upper)


@dataclass(frozen=True, eq=False)
class Accuracy:
    """Errors of the growth curve at any site, and of each site's depths, index included."""

    growth: Errors
    sites: Errors
    #: The range of true L-CV that the sites were given.
    lcv_range: float


def simulate_accuracy(
    region: Region,
    distribution: Distribution,
    return_periods: Sequence[float],
    correlation: float,
    *,
    lcv_range: float | None = None,
    simulations: int = 1000,
    seed: int = 1,
    progress: Progress = unwatched,
) -> Accuracy:
    """Sites keep their own years, and any two are correlated alike within a year.

    Their true L-CVs are spread evenly, and dealt out anew each time. Unless its range is given, it
    is the one that makes the simulated L-CVs scatter as much as the real ones.
    """
    parent, count = distribution.estimate(region.average), len(region.means)
    l1, l2, *shapes = _simulated_moments(
        region, distribution, correlation, simulations, seed, progress
    )
    if lcv_range is None:
        observed = dispersions(region.ratios.T[:3], region.weights)[0]
        by_chance = dispersions(np.array((l2 / l1, *shapes[:2])), region.weights)[0]
        excess = max(observed**2 - float((by_chance**2).mean()), 0)
        lcv_range = float(np.sqrt(12 * excess * (count - 1) / (count + 1)))
    # With its shape kept, a site's curve is the region's stretched about the mean of 1.
    stretch = 1 + min(lcv_range / float(region.average.spread), 1.5) * np.linspace(-0.5, 0.5, count)
    stretch = np.random.default_rng(seed).permuted(np.tile(stretch, (simulations, 1)), axis=1)
    means = 1 + stretch * (l1 - 1)
    averages = (each @ region.weights for each in (stretch * l2 / means, *shapes))
    fits = distribution.estimate(Summary(np.ones(simulations), *averages))

    true = 1 + stretch[..., None] * (distribution.quantiles(parent, return_periods) - 1)
    ratios = distribution.quantiles(fits, return_periods)[:, None] / true
    fitted = np.isfinite(ratios).all(axis=(1, 2))
    pooled = ratios[fitted].reshape(-1, len(return_periods))
    return Accuracy(Errors.of(pooled), Errors.of((ratios * means[..., None])[fitted]), lcv_range)


def _simulated_moments(
    region: Region,
    distribution: Distribution,
    correlation: float,
    simulations: int,
    seed: int,
    progress: Progress,
) -> Floats:
    """l1, l2, t3, t4 and t5 of a homogeneous region, by simulation and site."""
    parent = distribution.estimate(region.average)
    table = NormalScoreTable(lambda probability: distribution.quantile(probability, *parent))
    years = np.unique(np.concatenate(region.years))

    def simulate(start: int) -> Floats:
        generator = np.random.default_rng([seed, start])
        count = min(_SIMULATIONS_A_CHUNK, simulations - start)
        shared = np.sqrt(correlation) * generator.standard_normal((count, len(years)))
        moments = []
        for own in region.years:
            scores = np.sqrt(1 - correlation) * generator.standard_normal((count, len(own)))
            moments.append(l_moments(table.at(scores + shared[:, np.searchsorted(years, own)]), 5))
        return np.stack(moments, axis=1)

    found = []
    for chunk in in_threads(simulate, range(0, simulations, _SIMULATIONS_A_CHUNK)):
        found.append(chunk)
        progress(min(len(found) * _SIMULATIONS_A_CHUNK / simulations, 1))
    return np.moveaxis(np.concatenate(found), -1, 0)
