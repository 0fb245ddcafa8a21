"""The generalised extreme value distribution. Negative k is a heavy tail, as in Hosking."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Floats
from ..moments import Summary
from .numerics import Inverse, Parameters, across_zero, bent, expm1_ratio

# Within this distance of k = 0 the moment formulas cancel to noise, and a straight line is closer.
_NEAR_GUMBEL = 1e-3


def quantile(probability: Floats, location: Floats, scale: Floats, k: Floats) -> Floats:
    """The value that is not exceeded with this probability."""
    return location + scale * bent(-np.log(-np.log(probability)), k)


def mean(k: Floats) -> Floats:
    """The mean at location 0 and scale 1."""
    from scipy.special import gammaln

    small = np.abs(k) < 1e-6
    safe = np.where(small, 1.0, k)
    # The series of [1 - gamma(1 + k)] / k.
    series = np.euler_gamma - (np.euler_gamma**2 / 2 + math.pi**2 / 12) * k
    return np.where(small, series, -np.expm1(gammaln(1 + safe)) / safe)


def l_scale(k: Floats) -> Floats:
    """The second L-moment at scale 1."""
    from scipy.special import gamma

    return math.log(2) * expm1_ratio(-k * math.log(2)) * gamma(1 + k)


def l_skewness(k: Floats) -> Floats:
    """tau3, which falls from 1 at k = -1 towards -1."""
    ratio = expm1_ratio(-k * math.log(3)) / expm1_ratio(-k * math.log(2))
    return ratio * (2 * math.log2(3)) - 3.0


def standard_deviation(k: Floats) -> Floats:
    """At scale 1, for k > -1/2."""
    from scipy.special import gamma

    return across_zero(
        lambda k: np.sqrt(gamma(1 + 2 * k) - gamma(1 + k) ** 2) / np.abs(k), k, _NEAR_GUMBEL
    )


def skewness(k: Floats) -> Floats:
    """The coefficient of skewness, for k > -1/3."""
    from scipy.special import gamma

    def away_from_zero(k: Floats) -> Floats:
        g1, g2, g3 = gamma(1 + k), gamma(1 + 2 * k), gamma(1 + 3 * k)
        return -np.sign(k) * (g3 - 3 * g1 * g2 + 2 * g1**3) / (g2 - g1**2) ** 1.5

    return across_zero(away_from_zero, k, _NEAR_GUMBEL)


def l_kurtosis(k: Floats) -> Floats:
    """tau4."""
    two, three, four = (bent(np.log(np.array(base)), k) for base in (2.0, 3.0, 4.0))
    return (5 * four - 10 * three + 6 * two) / two


_shape_from_l_skewness = Inverse(l_skewness, np.geomspace(1e-3, 21, 2000) - 1)
_shape_from_skewness = Inverse(skewness, np.geomspace(1e-3, 4, 2000) - 1 / 3)


def fit(summary: Summary) -> Parameters:
    """By L-moments."""
    k = _shape_from_l_skewness(summary.skew)
    scale = summary.spread / l_scale(k)
    return summary.mean - scale * mean(k), scale, k


def gumbel_fit(summary: Summary) -> Parameters:
    """By L-moments, with k = 0."""
    scale = summary.spread / math.log(2)
    return summary.mean - scale * np.euler_gamma, scale, np.zeros_like(scale)


def fit_by_moments(summary: Summary) -> Parameters:
    """k is solved from the skewness. DWS (2023) Table 8-2 does that too, with four faulty rows."""
    k = _shape_from_skewness(summary.skew)
    scale = summary.spread / standard_deviation(k)
    return summary.mean - scale * mean(k), scale, k
