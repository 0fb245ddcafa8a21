"""Confidence bounds on a fitted frequency curve, by inverting the fit.

A bootstrap asks what samples the fitted curve could give, and its upper bounds are too low for
rare events: a record that lacks a big storm gets both a light tail and narrow bounds. Here each
draw of random probabilities asks the reverse: which parent would have turned them into a sample
with the observed statistics? The bounds are percentiles of those parents' quantiles. That is exact
for two-parameter families, and docs/validation.md gives the measured coverage of the others.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from .distributions import Distribution
from .moments import Summary

CONFIDENCE_PCT = 90
DRAWS = 2000

_SHAPE_NODES = 37
_NORMAL_SCORES = np.linspace(-5.5, 5.5, 551)


class BoundsSimulation:
    """Draws for one distribution and set of return periods, shared by records of equal length.

    A record's bounds depend only on itself and the seed, never on what else is in the batch.
    """

    def __init__(
        self, distribution: Distribution, return_periods: Sequence[float], draws: int, seed: int
    ) -> None:
        from scipy.special import ndtr

        self._distribution, self._draws, self._seed = distribution, draws, seed
        extent = distribution.shape_range
        shapes = (np.linspace(*extent, _SHAPE_NODES) if extent else np.zeros(2))[:, None]
        self._curves = distribution.variate(ndtr(_NORMAL_SCORES), shapes)
        self._variates = distribution.variate(1 - 1 / np.array(return_periods, float), shapes)
        self._by_size: dict[int, Summary] = {}

    def bounds(self, sample: Floats) -> Floats:
        """The lower and the upper bound (rows) at each return period (columns)."""
        observed = self._distribution.summary(sample)
        simulated = self._simulated(len(sample))
        draws = np.arange(self._draws)
        below = ((simulated.skew < observed.skew).sum(axis=0) - 1).clip(0, len(self._curves) - 2)
        low, high = simulated.skew[below, draws], simulated.skew[below + 1, draws]
        share = ((observed.skew - low) / np.maximum(high - low, 1e-12)).clip(0, 1)[:, None]

        def parent_quantiles(node: np.ndarray) -> Floats:
            mean, spread = simulated.mean[node, draws, None], simulated.spread[node, draws, None]
            return observed.mean + observed.spread * (self._variates[node] - mean) / spread

        parents = (1 - share) * parent_quantiles(below) + share * parent_quantiles(below + 1)
        tail = (100 - CONFIDENCE_PCT) / 2
        bounds = np.percentile(parents, [tail, 100 - tail], axis=0)
        return 10**bounds if self._distribution.logarithmic else bounds

    def _simulated(self, size: int) -> Summary:
        """Statistics by shape (rows) and draw (columns), at location 0 and scale 1."""
        if size not in self._by_size:
            generator = np.random.default_rng([self._seed, size])
            scores = np.sort(generator.standard_normal((self._draws, size)))
            place = np.interp(scores, _NORMAL_SCORES, np.arange(len(_NORMAL_SCORES)))
            node = np.minimum(place.astype(np.intp), len(_NORMAL_SCORES) - 2)
            share = place - node
            summaries = [
                self._distribution.summarise(curve[node] + share * np.diff(curve)[node])
                for curve in self._curves
            ]
            self._by_size[size] = Summary(*np.array(summaries).swapaxes(0, 1))
        return self._by_size[size]
