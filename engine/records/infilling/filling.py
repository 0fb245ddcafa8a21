"""Infilling one gauge, and measuring how well that works there."""

from __future__ import annotations

import enum
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ...progress import check_cancelled
from ..network import Network
from ..series import Flag, Series
from .methods import INFILL_METHODS, InfillMethod, Limits
from .neighbours import Neighbours, neighbours_of

SPREAD = "Accumulations"
HIERARCHY = "Hierarchy"

_HIDE_ONE_MONTH_IN = 5
_HEAVIEST_SHARE = 0.01


class Extent(enum.Enum):
    """Where a gauge may be filled."""

    OWN_PERIOD = enum.auto()
    #: Also after it closed, but never before it opened, as in Pietersen (2023), Table 5.4.
    ONWARDS = enum.auto()
    WHOLE_NETWORK = enum.auto()


class Score(NamedTuple):
    """Estimates against the observed values that were hidden from them."""

    tested: int
    bias_pct: float | None
    mae_mm: float
    rmse_mm: float
    correlation: float | None
    #: The mean of the heaviest 1 % of the estimates over that of the heaviest 1 % observed.
    heavy_ratio: float | None


class Infilled(NamedTuple):
    """The record, with the steps that each method filled and its score, by the method's key."""

    series: Series
    filled: dict[str, int]
    scores: dict[str, Score]


@dataclass(frozen=True)
class Infiller:
    """Fills gauges from their neighbours' observed values only. Safe to share between threads."""

    network: Network
    methods: Sequence[InfillMethod] = INFILL_METHODS
    limits: Limits = Limits()  # noqa: RUF009 (frozen)
    extent: Extent = Extent.OWN_PERIOD

    def infill(self, gauge: int, series: Series, *, validate: bool = True) -> Infilled:
        """`series` is the gauge's own record. No value that it has is changed, but for totals."""
        network, series = self.network, series.trimmed()
        neighbours = neighbours_of(network, gauge, self.limits.reach_km)
        span, observed_mm = network.span_of(series), network.observed(gauge)
        margins = (span.start, len(observed_mm) - span.stop)
        depths_mm = np.pad(series.depths_mm, margins, constant_values=np.nan)
        flags = np.pad(series.flags, margins)

        filled = {SPREAD: _spread(depths_mm, flags, neighbours.within(self.limits.reach_km))}
        wanted = np.isnan(depths_mm)
        wanted[: span.start] &= self.extent is Extent.WHOLE_NETWORK
        wanted[span.stop :] &= self.extent is not Extent.OWN_PERIOD
        for method in self.methods:
            found = np.zeros_like(wanted)
            if wanted.any():
                estimates = self._estimate(method, observed_mm, neighbours)
                found = wanted & ~np.isnan(estimates)
                depths_mm[found], flags[found] = estimates[found].round(2), Flag.INFILLED
            filled[method.key] = int(found.sum())
            wanted &= ~found
        whole = Series(series.time_of(-span.start), series.step_min, depths_mm, flags)
        scores = self._scores(observed_mm, neighbours) if validate else {}
        return Infilled(whole.trimmed(), filled, scores)

    def _estimate(self, method: InfillMethod, known_mm: Floats, neighbours: Neighbours) -> Floats:
        check_cancelled()
        return method.estimate(known_mm, neighbours, self.limits)

    def _scores(self, observed_mm: Floats, neighbours: Neighbours) -> dict[str, Score]:
        """Every fifth month is hidden, which takes in every season, and each method fitted anew."""
        lengths = np.diff(neighbours.month_edges)
        hidden = np.repeat(np.arange(len(lengths)) % _HIDE_ONE_MONTH_IN == 0, lengths)
        training_mm = np.where(hidden, np.nan, observed_mm)
        estimates = {
            method.key: self._estimate(method, training_mm, neighbours)[hidden]
            for method in self.methods
        }
        together = np.full(int(hidden.sum()), np.nan)
        for own in estimates.values():
            together = np.where(np.isnan(together), own, together)
        scores = {
            k: _score(v, observed_mm[hidden]) for k, v in {**estimates, HIERARCHY: together}.items()
        }
        return {key: score for key, score in scores.items() if score}


def _score(estimates_mm: Floats, truth_mm: Floats) -> Score | None:
    both = ~np.isnan(estimates_mm + truth_mm)
    if not both.any():
        return None
    estimates, truth = estimates_mm[both], truth_mm[both].astype(np.float64)
    errors, heaviest = estimates - truth, max(round(_HEAVIEST_SHARE * len(truth)), 1)
    wet, varied = truth.any(), np.ptp(truth) > 0 and np.ptp(estimates) > 0
    heavy_mm = [np.sort(values)[-heaviest:].sum() for values in (estimates, truth)]
    return Score(
        tested=len(truth),
        bias_pct=float(100 * errors.sum() / truth.sum()) if wet else None,
        mae_mm=float(np.abs(errors).mean()),
        rmse_mm=float(np.sqrt(np.mean(errors**2))),
        correlation=float(np.corrcoef(estimates, truth)[0, 1]) if varied else None,
        heavy_ratio=float(heavy_mm[0] / heavy_mm[1]) if wet else None,
    )


def _spread(depths_mm: Floats, flags: Integers, neighbours: Neighbours) -> int:
    """Share out accumulated totals like the nearest neighbour's rain. Returns the steps changed.

    A total stays as it is where no neighbour has all its steps and some rain in them.
    """
    changed = 0
    for end in np.flatnonzero((flags == Flag.ACCUMULATED) & ~np.isnan(depths_mm)):
        start = end
        while start and flags[start - 1] == Flag.DEFERRED:
            start -= 1
        span = slice(start, end + 1)
        patterns = neighbours.depths_mm[:, span]
        wet = np.flatnonzero(patterns.sum(axis=1) > 0)
        if start < end and (len(wet) or depths_mm[end] == 0):
            shares = patterns[wet[0]] / patterns[wet[0]].sum() if len(wet) else 0
            depths_mm[span], flags[span] = depths_mm[end] * shares, Flag.INFILLED
            changed += end + 1 - start
    return int(changed)
