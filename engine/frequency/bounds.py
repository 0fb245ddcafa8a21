"""Confidence bounds on a fitted frequency curve, by inverting the fit.

A bootstrap asks what samples the fitted curve could give, and its upper bounds are too low for
rare events: a record that lacks a big storm gets both a light tail and narrow bounds. Here each
draw of random probabilities asks the reverse: which parent would have turned them into a sample
with the observed statistics? The bounds are percentiles of those parents' quantiles. That is exact
for two-parameter families, and docs/validation.md gives the measured coverage of the others.
Families with more than one shape, or no location, fall back on a parametric bootstrap.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Floats, Integers
from .distributions import Distribution
from .moments import Summary

CONFIDENCE_PCT = 90
DRAWS = 2000

_SHAPE_NODES = 37
_MOST_BOOTSTRAPS = 500
_NORMAL_SCORES = np.linspace(-5.5, 5.5, 551)


class NormalScoreTable:
    """A quantile function of standard normal scores, interpolated: some are slow to evaluate."""

    def __init__(self, quantile: Callable[[Floats], Floats]) -> None:
        from scipy.special import ndtr

        self.values = quantile(ndtr(_NORMAL_SCORES))

    def at(self, scores: Floats) -> Floats:
        """For a table of one curve."""
        return _read(self.values, *_places(scores))


def _places(scores: Floats) -> tuple[Integers, Floats]:
    place = (scores - _NORMAL_SCORES[0]) / (_NORMAL_SCORES[1] - _NORMAL_SCORES[0])
    node = place.astype(np.intp).clip(0, len(_NORMAL_SCORES) - 2)
    return node, place - node


def _read(curve: Floats, node: Integers, share: Floats) -> Floats:
    return curve[node] + share * np.diff(curve)[node]


class BoundsSimulation:
    """Draws for one distribution, shared by records of equal length.

    A record's bounds depend only on itself and the seed, never on what else is in the batch.
    """

    def __init__(self, distribution: Distribution, draws: int = DRAWS, seed: int = 1) -> None:
        self._distribution, self._draws, self._seed = distribution, draws, seed
        self._by_size: dict[int, Summary] = {}
        if extent := distribution.shape_range:
            self._shapes = np.linspace(*extent, _SHAPE_NODES if extent[0] else 2)[:, None]
            self._curves = NormalScoreTable(self._standard).values

    def _standard(self, probability: Floats) -> Floats:
        """By shape (rows), at location 0 and scale 1."""
        return self._distribution.quantile(probability, 0, 1, self._shapes)

    def bounds(self, sample: Floats, return_periods: Sequence[float] | Floats) -> Floats:
        """The lower and the upper bound (rows) at each return period (columns)."""
        probabilities = 1 - 1 / np.array(return_periods, float)
        parents = self._inverted if self._distribution.shape_range else self._bootstrapped
        tail = (100 - CONFIDENCE_PCT) / 2
        bounds = np.percentile(parents(sample, probabilities), [tail, 100 - tail], axis=0)
        return 10**bounds if self._distribution.logarithmic else bounds

    def _inverted(self, sample: Floats, probabilities: Floats) -> Floats:
        observed, simulated = self._distribution.summary(sample), self._simulated(len(sample))
        variates, draws = self._standard(probabilities), np.arange(self._draws)
        below = ((simulated.skew < observed.skew).sum(axis=0) - 1).clip(0, len(variates) - 2)
        low, high = simulated.skew[below, draws], simulated.skew[below + 1, draws]
        share = ((observed.skew - low) / np.maximum(high - low, 1e-12)).clip(0, 1)[:, None]

        def parent_quantiles(node: Integers) -> Floats:
            mean, spread = simulated.mean[node, draws, None], simulated.spread[node, draws, None]
            return observed.mean + observed.spread * (variates[node] - mean) / spread

        return (1 - share) * parent_quantiles(below) + share * parent_quantiles(below + 1)

    def _bootstrapped(self, sample: Floats, probabilities: Floats) -> Floats:
        """The fitted quantile, less the errors made in refitting its own samples, as ratios."""
        family, fitted = self._distribution, self._distribution.fit(sample)
        table = NormalScoreTable(lambda probability: family.quantile(probability, *fitted))
        refits = family.fit(table.at(self._scores(len(sample))[:_MOST_BOOTSTRAPS]))
        estimates = family.quantile(probabilities, *(each[:, None] for each in refits))
        usable = estimates[(estimates > 0).all(axis=1)]
        own = family.quantile(probabilities, *fitted)
        return own**2 / usable

    def _scores(self, size: int) -> Floats:
        generator = np.random.default_rng([self._seed, size])
        return np.sort(generator.standard_normal((self._draws, size)))

    def _simulated(self, size: int) -> Summary:
        """Statistics by shape (rows) and draw (columns), at location 0 and scale 1."""
        if size not in self._by_size:
            places, summarise = _places(self._scores(size)), self._distribution.summarise
            summaries = [summarise(_read(curve, *places))[:3] for curve in self._curves]
            self._by_size[size] = Summary(*np.array(summaries).swapaxes(0, 1))
        return self._by_size[size]
