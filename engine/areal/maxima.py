"""A catchment's annual maxima two ways: of its average rainfall, and at its gauges, averaged."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from ..compiled import kernel
from ..progress import Progress, in_threads, unwatched
from ..records.maxima import largest_windows
from ..records.network import Network
from ..records.peaks import window_totals
from .yearly import YearlyWeights


class PairedMaxima(NamedTuple):
    """By duration (rows) and year. NaN where no window of a year is free of gaps."""

    areal_mm: Floats
    point_mm: Floats


class MaximaFinder:
    """Finds the maxima of any number of catchments over one network, on any thread."""

    def __init__(
        self, network: Network, window_steps: Sequence[int], progress: Progress = unwatched
    ) -> None:
        self._depths_mm, self._edges = network.depths_mm, network.year_edges
        self._lengths = np.array(window_steps, np.int64)
        no_flags = np.zeros(self._depths_mm.shape[1], np.uint8)

        def own_peaks(depths_mm: Floats) -> Integers:
            return largest_windows(depths_mm, no_flags, self._edges, self._lengths)[1]

        # Each gauge's own largest windows are found once, and serve every catchment.
        peaks = []
        for found in in_threads(own_peaks, self._depths_mm, batch=32):
            peaks.append(found)
            progress(len(peaks) / len(self._depths_mm))
        self._own_peaks = np.array(peaks)

    def maxima(self, yearly: YearlyWeights, point_weights: Floats | None = None) -> PairedMaxima:
        """Both from the same days: a step that any weighted gauge lacks is missing for all.

        A window that starts in the year before takes the weights of the year in which it ends.
        """
        weights = np.ascontiguousarray(yearly.weights)
        return PairedMaxima(
            *_paired_maxima(
                self._depths_mm,
                self._edges,
                self._lengths,
                self._own_peaks,
                yearly.years,
                yearly.gauges,
                weights,
                weights if point_weights is None else np.ascontiguousarray(point_weights),
            )
        )


def _paired_maxima_plain(
    depths_mm: Floats,
    edges: Integers,
    lengths: Integers,
    _own_peaks: Integers,
    years: Integers,
    gauges: Integers,
    weights: Floats,
    point_weights: Floats,
) -> Floats:
    maxima = np.full((2, len(lengths), len(years)), np.nan)
    for column, year in enumerate(years):
        used, first = weights[column] > 0, max(edges[year] - lengths.max() + 1, 0)
        block = depths_mm[gauges[used], first : edges[year + 1]]
        for row, steps in enumerate(lengths):
            totals = window_totals(block, steps)[:, edges[year] - first :]
            totals = totals[:, ~np.isnan(totals).any(axis=0)]
            if totals.size:
                maxima[0, row, column] = (weights[column, used] @ totals).max()
                maxima[1, row, column] = point_weights[column, used] @ totals.max(axis=1)
    return maxima


@kernel(plain=_paired_maxima_plain)
def _paired_maxima(
    depths_mm: Floats,
    edges: Integers,
    lengths: Integers,
    own_peaks: Integers,
    years: Integers,
    gauges: Integers,
    weights: Floats,
    point_weights: Floats,
) -> Floats:
    maxima = np.full((2, len(lengths), len(years)), np.nan)
    room = (edges[1:] - edges[:-1]).max() + lengths.max()
    areal, running = np.empty(room), np.zeros(room + 1)
    unbroken = np.zeros(room + 1, np.int64)
    for column, year in enumerate(years):
        first = max(edges[year] - lengths.max() + 1, 0)
        lead, size = edges[year] - first, edges[year + 1] - first
        areal[:size] = 0.0
        for member, gauge in enumerate(gauges):
            weight = weights[column, member]
            if weight > 0:
                depths = depths_mm[gauge, first : first + size]
                for i in range(size):
                    areal[i] += weight * depths[i]
        total, run = 0.0, 0
        for i in range(size):
            if np.isnan(areal[i]):
                run = 0
            else:
                total, run = total + areal[i], run + 1
            running[i + 1], unbroken[i + 1] = total, run

        for row, n in enumerate(lengths):
            begin = max(lead + 1, n)
            ends, starts, runs = running[begin : size + 1], running[begin - n :], unbroken[begin:]
            largest = -1.0
            for i in range(len(ends)):
                if ends[i] - starts[i] > largest and runs[i] >= n:
                    largest = ends[i] - starts[i]
            if largest < 0:
                continue
            point = 0.0
            for member, gauge in enumerate(gauges):
                if weights[column, member] == 0:
                    continue
                depths = depths_mm[gauge, first : first + size]
                end = own_peaks[gauge, row, year] + 1 - first
                own = 0.0
                if unbroken[end] >= n:
                    for i in range(end - n, end):
                        own += depths[i]
                else:  # Its own peak fell in another gauge's gap.
                    window = 0.0
                    for i in range(size):
                        window = window + depths[i] if unbroken[i + 1] else 0.0
                        if unbroken[i + 1] > n:
                            window -= depths[i - n]
                        if i >= lead and unbroken[i + 1] >= n:
                            own = max(own, window)
                point += point_weights[column, member] * own
            maxima[0, row, column], maxima[1, row, column] = largest, point
    return maxima
