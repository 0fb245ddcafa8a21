"""Families of three parameters or fewer, other than the GEV."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Floats
from ..moments import Summary
from . import gev
from .numerics import Inverse, Parameters, across_zero, bent, expm1_ratio

_SLIGHT_SKEW = 0.02


def glo_quantile(probability: Floats, location: Floats, scale: Floats, k: Floats) -> Floats:
    """The generalised logistic."""
    return location + scale * bent(np.log(probability / (1 - probability)), k)


def glo_fit(summary: Summary) -> Parameters:
    k = -summary.skew
    scale = summary.spread * np.sinc(k)
    offset = across_zero(lambda k: (1 - 1 / np.sinc(k)) / k, k, 1e-4)
    return summary.mean - scale * offset, scale, k


def gpa_quantile(probability: Floats, location: Floats, scale: Floats, k: Floats) -> Floats:
    """The generalised Pareto. With k = 0 it is the exponential."""
    return location + scale * bent(-np.log1p(-probability), k)


def gpa_fit(summary: Summary) -> Parameters:
    k = (1 - 3 * summary.skew) / (1 + summary.skew)
    return summary.mean - (2 + k) * summary.spread, (1 + k) * (2 + k) * summary.spread, k


def exponential_fit(summary: Summary) -> Parameters:
    return summary.mean - 2 * summary.spread, 2 * summary.spread, np.zeros_like(summary.mean)


def gno_quantile(probability: Floats, location: Floats, scale: Floats, k: Floats) -> Floats:
    """The generalised normal: for k < 0, the three-parameter log-normal."""
    from scipy.special import ndtri

    return location + scale * bent(ndtri(probability), k)


def _gno_l_skewness(k: Floats) -> Floats:
    from scipy.special import erf, owens_t

    def exact(k: Floats) -> Floats:
        return (12 * owens_t(k / math.sqrt(2), 1 / math.sqrt(3)) - 1) / erf(k / 2)

    return across_zero(exact, k, 1e-3)


_gno_shape = Inverse(_gno_l_skewness, np.linspace(-3.2, 3.2, 2001))


def gno_fit(summary: Summary) -> Parameters:
    """As in lmom, an L-skewness of 0.95 or more has no fit."""
    from scipy.special import erf

    k = _gno_shape(np.where(np.abs(summary.skew) < 0.95, summary.skew, np.nan))
    safe = np.where(k == 0, 1e-300, k)
    scale = summary.spread * np.exp(-(k**2) / 2) * safe / erf(safe / 2)
    return summary.mean + scale * k / 2 * expm1_ratio(k**2 / 2), scale, k


def normal_fit(summary: Summary) -> Parameters:
    return summary.mean, math.sqrt(math.pi) * summary.spread, np.zeros_like(summary.mean)


def pe3_quantile(probability: Floats, mean: Floats, deviation: Floats, skew: Floats) -> Floats:
    """Pearson type III, with the exact frequency factors of DWS (2023), Table 8-1."""
    from scipy.special import gammaincinv, ndtri

    slight = np.abs(skew) < 1e-3
    g = np.where(slight, 1.0, skew)
    order = 4 / g**2
    exact = (gammaincinv(order, np.where(g > 0, probability, 1 - probability)) - order) * g / 2
    z = ndtri(probability)
    return mean + deviation * np.where(slight, z + (z**2 - 1) * skew / 6, exact)


def _pe3_l_skewness(skew: Floats) -> Floats:
    from scipy.special import betainc

    def exact(g: Floats) -> Floats:
        return np.sign(g) * (6 * betainc(4 / g**2, 8 / g**2, 1 / 3) - 3)

    return across_zero(exact, skew, _SLIGHT_SKEW)


def _pe3_l_scale(skew: Floats) -> Floats:
    """The second L-moment at a standard deviation of 1."""
    from scipy.special import poch

    order = 4 / np.maximum(skew**2, 1e-12)
    return poch(order, 0.5) / np.sqrt(math.pi * order)


_pe3_skew = Inverse(_pe3_l_skewness, np.sinh(np.linspace(-5.5, 5.5, 2001)))
_gamma_skew = Inverse(lambda skew: _pe3_l_scale(skew) * skew / 2, np.geomspace(1e-4, 100, 2001))


def pe3_fit(summary: Summary) -> Parameters:
    skew = _pe3_skew(summary.skew)
    return summary.mean, summary.spread / _pe3_l_scale(skew), skew


def gamma_fit(summary: Summary) -> Parameters:
    """The Pearson III whose lower bound is 0."""
    skew = _gamma_skew(summary.spread / summary.mean)
    return summary.mean, summary.mean * skew / 2, skew


def weibull_quantile(probability: Floats, lower: Floats, scale: Floats, power: Floats) -> Floats:
    """The three-parameter Weibull."""
    return lower + scale * (-np.log1p(-probability)) ** (1 / power)


def weibull_fit(summary: Summary) -> Parameters:
    """Its mirror image is a GEV with an upper bound."""
    location, scale, k = gev.fit(Summary(-summary.mean, summary.spread, -summary.skew))
    k = np.where(k > 0, k, np.nan)
    return -location - scale / k, scale / k, 1 / k
