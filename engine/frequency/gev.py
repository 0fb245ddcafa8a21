"""The generalised extreme value distribution. Negative k is a heavy tail, as in Hosking."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..arrays import Floats

# Within this distance of k = 0 the moment formulas cancel to noise, and a straight line is closer.
_NEAR_GUMBEL = 1e-3


def variate(probability: Floats, k: Floats) -> Floats:
    """The quantile at location 0 and scale 1, for a probability of not being exceeded."""
    reduced = -np.log(-np.log(probability))
    return reduced * _expm1_ratio(-k * reduced)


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

    return math.log(2) * _expm1_ratio(-k * math.log(2)) * gamma(1 + k)


def l_skewness(k: Floats) -> Floats:
    """tau3, which falls from 1 at k = -1 towards -1."""
    ratio = _expm1_ratio(-k * math.log(3)) / _expm1_ratio(-k * math.log(2))
    return ratio * (2 * math.log2(3)) - 3.0


def standard_deviation(k: Floats) -> Floats:
    """At scale 1, for k > -1/2."""
    from scipy.special import gamma

    return _across_zero(lambda k: np.sqrt(gamma(1 + 2 * k) - gamma(1 + k) ** 2) / np.abs(k), k)


def skewness(k: Floats) -> Floats:
    """The coefficient of skewness, for k > -1/3."""
    from scipy.special import gamma

    def away_from_zero(k: Floats) -> Floats:
        g1, g2, g3 = gamma(1 + k), gamma(1 + 2 * k), gamma(1 + 3 * k)
        return -np.sign(k) * (g3 - 3 * g1 * g2 + 2 * g1**3) / (g2 - g1**2) ** 1.5

    return _across_zero(away_from_zero, k)


def shape_from_l_skewness(t3: Floats) -> Floats:
    """Solve k from t3. NaN where no GEV has that t3."""
    return _invert(l_skewness, -1, 20, t3)


def shape_from_skewness(skew: Floats) -> Floats:
    """Solve k from the skewness: DWS (2023) Table 8-2 does the same, but has four faulty rows."""
    return _invert(skewness, -1 / 3, 11 / 3, skew)


@cache
def _table(falling: Callable[[Floats], Floats], pole: float, last: float) -> tuple[Floats, Floats]:
    nodes = pole + np.geomspace(1e-3, last - pole, 2000)
    return nodes, falling(nodes)


def _invert(
    falling: Callable[[Floats], Floats], pole: float, last: float, target: Floats
) -> Floats:
    """Interpolate in a table of the function, then polish along the table's own slope."""
    nodes, values = _table(falling, pole, last)
    segment = np.searchsorted(-values, -target).clip(1, len(nodes) - 1) - 1
    slope = (np.diff(nodes) / np.diff(values))[segment]
    inside = (target <= values[0]) & (target >= values[-1])
    shape = np.where(inside, nodes[segment] + slope * (target - values[segment]), np.nan)
    for _ in range(2):
        shape = shape + slope * (target - falling(shape))
    return shape


def _expm1_ratio(x: Floats) -> Floats:
    """(e^x - 1) / x, which is 1 at 0."""
    safe = np.where(x == 0, 1e-300, x)
    return np.expm1(safe) / safe


def _across_zero(function: Callable[[Floats], Floats], k: Floats) -> Floats:
    near = np.abs(k) < _NEAR_GUMBEL
    ends = np.array([-_NEAR_GUMBEL, _NEAR_GUMBEL])
    return np.where(near, np.interp(k, ends, function(ends)), function(np.where(near, 0.1, k)))
