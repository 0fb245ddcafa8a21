"""Regression on several neighbours that have gaps of their own, by expectation maximisation."""

from __future__ import annotations

import numpy as np

from ...arrays import Booleans, Floats

_MOST_CONTROLS = 5
_LEAST_SHARED_WET_STEPS = 100
_MOST_ROUNDS = 200


def regressed(target_mm: Floats, neighbours_mm: Floats, least_correlation: float) -> Floats:
    """The target's expected depth at every step, given the best correlated neighbours.

    It is NaN where the controls that are present explain too little, and 0 where all are dry.
    """
    correlations = np.array([_correlation(target_mm, row) for row in neighbours_mm])
    best = np.argsort(-correlations, kind="stable")[:_MOST_CONTROLS]
    controls = neighbours_mm[best[correlations[best] > 0]]
    if not len(controls):
        return np.full(len(target_mm), np.nan)

    # Fitted on the steps when a control is wet, or the intercept would drizzle on the dry ones.
    wet = (controls > 0).any(axis=0)
    table = np.vstack((target_mm, controls)).T.astype(np.float64)
    mean, covariance = _normal_fit(table[wet])
    table[:, 0] = np.nan
    patterns, owner = _patterns(table)
    slopes, unexplained = _conditionals(covariance, patterns)
    explained = 1 - unexplained[:, 0, 0] / covariance[0, 0]
    estimates = mean[0] + np.einsum("ij,ij->i", slopes[owner, 0], np.nan_to_num(table - mean))
    trusted = (explained >= least_correlation**2) & patterns.any(axis=1)
    return np.where(trusted[owner], np.maximum(estimates, 0) * wet, np.nan)


def _correlation(first: Floats, second: Floats) -> float:
    both = first + second > 0
    if np.count_nonzero(both) < _LEAST_SHARED_WET_STEPS:
        return 0.0
    x, y = (values[both] - values[both].mean(dtype=np.float64) for values in (first, second))
    scale = np.sqrt(float(x @ x) * float(y @ y))
    return float(x @ y / scale) if scale else 0.0


def _patterns(table: Floats) -> tuple[Booleans, np.ndarray]:
    """The distinct sets of columns that rows have, and each row's set."""
    bits = 1 << np.arange(table.shape[1])
    codes = ~np.isnan(table) @ bits
    seen = np.bincount(codes) > 0
    return np.flatnonzero(seen)[:, None] & bits > 0, (seen.cumsum() - 1)[codes]


def _conditionals(covariance: Floats, patterns: Booleans) -> tuple[Floats, Floats]:
    """For each pattern: the slopes of all columns on those present, and the covariance left."""
    size = len(covariance)
    both = patterns[:, :, None] & patterns[:, None, :]
    # The ridge lets two controls be copies of one another.
    present = np.where(both, covariance + 1e-9 * np.diag(covariance.diagonal()), np.eye(size))
    slopes = covariance @ (np.linalg.inv(present) * both)
    return slopes, covariance - slopes @ covariance


def _normal_fit(table: Floats) -> tuple[Floats, Floats]:
    """The mean and covariance of greatest likelihood, for rows with any of their values missing.

    Each round fills the gaps by regression and fits again. Rows of one pattern are filled alike,
    so their sums of products stand in for them.
    """
    patterns, owner = _patterns(table)
    size = table.shape[1]
    padded = np.column_stack((np.nan_to_num(table), np.ones(len(table))))
    products = np.array(
        [rows.T @ rows for rows in (padded[owner == p] for p in range(len(patterns)))]
    )
    counts = products[:, -1, -1]
    mean, covariance = np.nanmean(table, axis=0), np.diag(np.nanvar(table, axis=0) + 1e-9)
    for _ in range(_MOST_ROUNDS):
        slopes, unexplained = _conditionals(covariance, patterns)
        filling = np.concatenate((slopes, (mean - slopes @ mean)[:, :, None]), axis=2)
        filled = filling @ products
        mean = filled[:, :, size].sum(axis=0) / len(table)
        squares = filled @ filling.swapaxes(1, 2) + counts[:, None, None] * unexplained
        previous, covariance = covariance, squares.sum(axis=0) / len(table) - np.outer(mean, mean)
        if np.abs(covariance - previous).max() < 1e-5 * covariance.max():
            break
    return mean, covariance
