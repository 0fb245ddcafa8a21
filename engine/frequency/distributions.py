"""The distributions on offer, each with its method of fitting."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..messages import tr
from . import gev
from .moments import Summary, l_moment_summary, product_moment_summary


class Parameters(NamedTuple):
    """A quantile is ``location + scale * variate(probability, shape)``."""

    location: Floats
    scale: Floats
    shape: Floats


@dataclass(frozen=True)
class Distribution:
    """A family of distributions and a way to fit it. Samples run along the last axis."""

    #: Written to the `method` field, and never translated.
    key: str
    name: str
    source: str
    summarise: Callable[[Floats], Summary]
    estimate: Callable[[Summary], Parameters]
    variate: Callable[[Floats, Floats], Floats]
    #: The shapes that bounds may use, from the least skewed to the most. None if shape is fixed.
    shape_range: tuple[float, float] | None = None
    #: Whether the family describes the base-10 logarithm of the values.
    logarithmic: bool = False

    def summary(self, samples: Floats) -> Summary:
        """The statistics that the fit matches."""
        samples = np.asarray(samples, np.float64)
        return self.summarise(np.log10(samples) if self.logarithmic else samples)

    def fit(self, samples: Floats) -> Parameters:
        """Fit each sample. The parameters are NaN where no member of the family matches."""
        return self.estimate(self.summary(samples))

    def quantiles(self, parameters: Parameters, return_periods: Sequence[float]) -> Floats:
        """Each fit's value at each return period, along a new last axis."""
        location, scale, shape = (np.asarray(value)[..., None] for value in parameters)
        values = location + scale * self.variate(1 - 1 / np.array(return_periods, float), shape)
        return 10**values if self.logarithmic else values


def _gev_by_l_moments(summary: Summary, k: Floats | None = None) -> Parameters:
    k = gev.shape_from_l_skewness(summary.skew) if k is None else k
    scale = summary.spread / gev.l_scale(k)
    return Parameters(summary.mean - scale * gev.mean(k), scale, k)


def _gumbel_by_l_moments(summary: Summary) -> Parameters:
    return _gev_by_l_moments(summary, np.zeros_like(summary.mean))


def _gev_by_moments(summary: Summary) -> Parameters:
    k = gev.shape_from_skewness(summary.skew)
    scale = summary.spread / gev.standard_deviation(k)
    return Parameters(summary.mean - scale * gev.mean(k), scale, k)


def _normal_by_moments(summary: Summary) -> Parameters:
    return Parameters(summary.mean, summary.spread, np.zeros_like(summary.mean))


def pearson3_variate(probability: Floats, skew: Floats) -> Floats:
    """The frequency factor of DWS (2023) Table 8-1, exactly. At zero skew it is the normal's."""
    from scipy.special import gammaincinv, ndtri

    slight = np.abs(skew) < 1e-3
    g = np.where(slight, 1.0, skew)
    order = 4 / g**2
    exact = (gammaincinv(order, np.where(g > 0, probability, 1 - probability)) - order) * g / 2
    z = ndtri(probability)
    return np.where(slight, z + (z**2 - 1) * skew / 6, exact)


_GEV_SHAPES = (1.0, -0.8)

GEV = Distribution(
    "GEV (L-moments)",
    tr("GEV by L-moments"),
    "Smithers (1998), section 2.1.3",
    l_moment_summary,
    _gev_by_l_moments,
    gev.variate,
    _GEV_SHAPES,
)
GUMBEL = Distribution(
    "Gumbel (L-moments)",
    tr("Gumbel by L-moments"),
    "Smithers (1998), section 2.1.3",
    l_moment_summary,
    _gumbel_by_l_moments,
    gev.variate,
)
LOG_NORMAL = Distribution(
    "Log-normal (moments)",
    tr("Log-normal by moments"),
    "DWS (2023), chapter 8",
    product_moment_summary,
    _normal_by_moments,
    pearson3_variate,
    logarithmic=True,
)
LOG_PEARSON_3 = Distribution(
    "Log-Pearson III (moments)",
    tr("Log-Pearson III by moments"),
    "DWS (2023), chapter 8",
    product_moment_summary,
    lambda summary: Parameters(*summary),
    pearson3_variate,
    (-4.0, 4.0),
    logarithmic=True,
)
GEV_BY_MOMENTS = Distribution(
    "GEV (moments)",
    tr("GEV by moments"),
    "DWS (2023), chapter 8",
    product_moment_summary,
    _gev_by_moments,
    gev.variate,
    _GEV_SHAPES,
)

#: In the order of the dialog's options, which scripts rely on: add to the end.
DISTRIBUTIONS = (GEV, GUMBEL, LOG_NORMAL, LOG_PEARSON_3, GEV_BY_MOMENTS)
