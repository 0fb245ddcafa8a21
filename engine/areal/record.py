"""A catchment's own rainfall record: its gauges' Thiessen average, step by step (DWS 2023, 3.8)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Integers
from ..messages import InputError, tr
from ..records.maxima import AnnualMaxima, windowed
from ..records.network import Network
from ..records.series import Flag, Series
from .maxima import MaximaFinder
from .outline import Outline
from .redrawn import NearbyGauges, redrawn_weights
from .yearly import YearlyWeights, least_gauges


@dataclass(frozen=True, eq=False)
class ArealRecord:
    """The record, and how well the gauges cover it."""

    series: Series
    #: Every gauge that has weight at some time.
    gauges: Integers
    #: The share of its values that rest on fewer gauges than Pietersen's Criterion 2 asks for.
    sparse_share: float


def areal_record(
    network: Network, nearby: NearbyGauges, outline: Outline, *, redraw: bool, min_gauges: int = 1
) -> ArealRecord:
    """Where a gauge is missing, the weights are redrawn without it, or else the step is missing.

    A value is flagged as infilled if any gauge's was, and as estimated if weights were redrawn.
    """
    gauges, gauges_km = nearby.around(outline)
    depths_mm = network.depths_mm[gauges]
    present = ~np.isnan(depths_mm)
    starts = np.flatnonzero(np.append(True, (present[:, 1:] != present[:, :-1]).any(axis=0)))
    lengths, recording = np.diff(starts, append=present.shape[1]), present[:, starts].T

    (full,) = redrawn_weights(outline, gauges_km, np.ones((1, len(gauges)), bool))
    whole = recording[:, full > 0].all(axis=1)
    weights = redrawn_weights(outline, gauges_km, recording) if redraw else np.outer(whole, full)
    counts = np.count_nonzero(weights, axis=1)
    usable = counts >= max(min_gauges, 1)
    if not usable.any():
        raise InputError(
            tr('Its gauges never record together. Redraw the weights, or lower "Least gauges".')
        )

    totals = np.repeat(np.where(usable, 0.0, np.nan), lengths)
    flags = np.repeat(np.where(usable & ~whole, Flag.ESTIMATED, Flag.OBSERVED), lengths)
    used = np.flatnonzero(weights[usable].any(axis=0))
    for member in used:
        weight = np.repeat(weights[:, member] * usable, lengths)
        totals += weight * np.nan_to_num(depths_mm[member])
        if gauges[member] in network.infilled:
            flags[network.infilled[gauges[member]] & (weight > 0)] = Flag.INFILLED
    sparse = usable & (counts < least_gauges(outline.area_km2))
    series = Series(
        network.start, network.step_min, totals.astype(np.float32), flags.astype(np.uint8)
    )
    return ArealRecord(
        series.trimmed(), gauges[used], lengths[sparse].sum() / lengths[usable].sum()
    )


def weighted_station_maxima(
    network: Network, finder: MaximaFinder, yearly: YearlyWeights, durations_h: Sequence[float]
) -> list[AnnualMaxima]:
    """The gauges' own annual maxima, averaged: DWS's MSRcs. `durations_h` are the finder's."""
    years = network.year_names[yearly.years]
    return [
        windowed(duration_h, network.step_min, years[depths >= 0], depths[depths >= 0].round(4))
        for duration_h, depths in zip(durations_h, finder.maxima(yearly)[1])
    ]
