"""The Wakeby distribution, which has five parameters."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ..moments import Summary
from .numerics import Parameters, bent
from .three import gpa_fit


def quantile(
    probability: Floats, xi: Floats, alpha: Floats, beta: Floats, gamma: Floats, delta: Floats
) -> Floats:
    """The sum of a bounded and a heavy-tailed Pareto term."""
    reduced = -np.log1p(-probability)
    return xi + alpha * bent(reduced, beta) + gamma * bent(reduced, -delta)


def fit_or_pareto(summary: Summary) -> Parameters:
    """Where no Wakeby has the five L-moments, the generalised Pareto with the first three."""
    l1, l2 = summary[:2]
    t3, t4, t5 = summary[2:]
    n1, n2, n3 = 3 - 25 * t3 + 32 * t4, -3 + 5 * t3 + 8 * t4, 3 + 5 * t3 + 2 * t4
    c1 = 7 - 85 * t3 + 203 * t4 - 125 * t5
    c2, c3 = -7 + 25 * t3 + 7 * t4 - 25 * t5, 7 + 5 * t3 - 7 * t4 - 5 * t5
    a, b, c = n2 * c3 - c2 * n3, n1 * c3 - c1 * n3, n1 * c2 - c1 * n2
    with np.errstate(all="ignore"):
        half_gap = np.abs(np.sqrt(b**2 - 4 * a * c) / (2 * a))
        beta, delta = half_gap - b / (2 * a), half_gap + b / (2 * a)
        per_l2 = l2 / (4 * (beta + delta))
        alpha = (1 + beta) * (2 + beta) * (3 + beta) * ((1 + delta) - (3 - delta) * t3) * per_l2
        gamma = (1 - delta) * (2 - delta) * (3 - delta) * ((3 + beta) * t3 - (1 - beta)) * per_l2
        own = (l1 - alpha / (1 + beta) - gamma / (1 - delta), alpha, beta, gamma, delta)
        valid = (delta < 1) & (gamma >= 0) & (alpha + gamma >= 0) & np.isfinite(own[0])
    location, scale, k = gpa_fit(summary)
    bounded = k >= 0
    pareto = (location, scale * bounded, k * bounded, scale * ~bounded, -k * ~bounded)
    return tuple(np.where(valid, value, other) for value, other in zip(own, pareto))
