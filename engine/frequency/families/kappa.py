"""The kappa distribution. h = -1 is the generalised logistic, 0 the GEV and 1 the Pareto."""

from __future__ import annotations

import numpy as np

from ...arrays import Booleans, Floats
from ..moments import Summary
from .numerics import Parameters, across_zero, bent
from .three import glo_fit

_ORDERS = np.arange(1.0, 5.0)[:, None]
_LARGEST_K, _LARGEST_H = 200.0, 200.0
_NUDGE = 1e-6
# Beyond this, location and scale are so large that quantiles are lost to cancellation.
_LARGEST_LOCATION = 1e9


def quantile(probability: Floats, location: Floats, scale: Floats, k: Floats, h: Floats) -> Floats:
    """x = location + scale (1 - ((1 - F^h) / h)^k) / k."""
    return location + scale * bent(-np.log(bent(-np.log(probability), h)), k)


def fit(summary: Summary) -> Parameters:
    """NaN on or above the logistic's curve of L-kurtosis, and very near its lower bound."""
    t3, t4 = (np.atleast_1d(ratio).ravel() for ratio in summary[2:4])
    k, h = np.full((2, len(t3)), np.nan)
    possible = np.flatnonzero((t4 < (5 * t3**2 + 1) / 6) & (t4 > (5 * t3**2 - 1) / 4))
    with np.errstate(all="ignore"):
        k[possible], h[possible], solved = _by_newton(t3[possible], t4[possible])
        for index in possible[~solved]:
            k[index], h[index] = _by_brackets(t3[index], t4[index])
        mean, spread = (moment.reshape(np.shape(summary.skew)) for moment in _moments(k, h)[:2])
        scale = summary.spread / spread
        lost = ~(np.abs(mean / spread) < _LARGEST_LOCATION) | ~(
            scale < _LARGEST_LOCATION * summary.spread
        )
    found = (summary.mean - scale * mean, scale, k.reshape(lost.shape), h.reshape(lost.shape))
    return tuple(np.where(lost, np.nan, parameter) for parameter in found)


def fit_or_logistic(summary: Summary) -> Parameters:
    """Hosking and Wallis's rule: where no kappa fits, the generalised logistic stands in."""
    own, logistic = fit(summary), (*glo_fit(summary), np.array(-1.0))
    return tuple(np.where(np.isnan(own[0]), other, value) for value, other in zip(own, logistic))


def _moments(k: Floats, h: Floats) -> Floats:
    """l1 and l2 at location 0 and scale 1, t3 and t4 (Smithers 1998, Eqs 162-165).

    The printed Eq. 165 has the wrong sign.
    """
    from scipy.special import betaln

    def exact(k: Floats, h: Floats) -> Floats:
        first = np.where(h > 0, _ORDERS / h, -k - _ORDERS / h)
        log_g = np.log(_ORDERS) + betaln(first, 1 + k) - (1 + k) * np.log(np.abs(h))
        _, d2, d3, d4 = np.expm1(log_g - log_g[0])
        l1, l2 = -np.expm1(log_g[0]) / k, -np.exp(log_g[0]) * d2 / k
        return np.array((l1, l2, (2 * d3 - 3 * d2) / d2, (6 * d2 - 10 * d3 + 5 * d4) / d2))

    return across_zero(lambda h: across_zero(lambda k: exact(k, h), k, 1e-4), h, 1e-3)


def _by_newton(t3: Floats, t4: Floats) -> tuple[Floats, Floats, Booleans]:
    """From the Pareto with the same t3, in steps short enough to stay where moments exist."""
    k, h = (1 - 3 * t3) / (1 + t3), np.ones(len(t3))
    open_ = np.arange(len(t3))
    for _ in range(30):
        own_k, own_h = k[open_], h[open_]
        here = _moments(own_k, own_h)[2:]
        miss_3, miss_4 = here - (t3[open_], t4[open_])
        moving = ~(np.hypot(miss_3, miss_4) < 1e-9)
        k3, k4 = (_moments(own_k + _NUDGE, own_h)[2:] - here) / _NUDGE
        h3, h4 = (_moments(own_k, own_h + _NUDGE)[2:] - here) / _NUDGE
        step_k, step_h = np.array((miss_4 * h3 - miss_3 * h4, miss_3 * k4 - miss_4 * k3)) / (
            k3 * h4 - h3 * k4
        )
        room = np.maximum(-step_k / (1 + own_k), -step_h / (1 + own_h))
        length = moving / np.maximum(np.maximum(2 * room, np.abs(step_h) / (1 + np.abs(own_h))), 1)
        k[open_], h[open_] = own_k + length * step_k, own_h + length * step_h
        open_ = open_[moving]
        if not len(open_):
            break
    return k, h, ~np.isin(np.arange(len(t3)), open_)


def _by_brackets(t3: float, t4: float) -> tuple[float, float]:
    """Slow but sure: t3 falls with k at any h, and along that curve t4 falls with h."""
    from scipy.optimize import brentq

    def ratios(k: float, h: float) -> Floats:
        return _moments(np.array([k]), np.array([h]))[2:, 0]

    def k_at(h: float) -> float:
        most = min(-1 / h - 1e-3, _LARGEST_K) if h < 0 else _LARGEST_K
        return brentq(lambda k: ratios(k, h)[0] - t3, -1 + 1e-9, most)

    try:
        low, high = -1.0, 0.5
        while ratios(k_at(high), high)[1] > t4 and high < _LARGEST_H:
            low, high = high, 1.2 * high
        h = brentq(lambda h: ratios(k_at(h), h)[1] - t4, low, high)
        return k_at(h), h
    except ValueError:
        return np.nan, np.nan
