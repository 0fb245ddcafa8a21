"""A catchment's annual maxima two ways: of its average rainfall, and at its gauges, averaged."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats, Integers
from ..compiled import kernel
from ..progress import Progress, in_threads, unwatched
from ..records.maxima import largest_windows
from ..records.network import Network
from ..records.peaks import window_totals
from .yearly import YearlyWeights

# Running totals are whole numbers, in which a gap costs more than any rain can make up.
_UNITS_A_MM = 1e8
_GAP = 1 << 44


class MaximaFinder:
    """Finds the maxima of any number of catchments over one network, on any thread."""

    def __init__(
        self, network: Network, window_steps: Sequence[int], progress: Progress = unwatched
    ) -> None:
        self._depths_mm, self._edges = network.depths_mm, network.year_edges
        self._lengths = np.array(window_steps, np.int64)
        no_flags = np.zeros(self._depths_mm.shape[1], np.uint8)

        self._own_peaks = np.zeros((*network.missing.shape, len(self._lengths)), np.int64)
        recording = network.missing < np.diff(self._edges)
        firsts, ends = (
            recording.argmax(axis=1),
            recording.shape[1] - recording[:, ::-1].argmax(axis=1),
        )

        def find_peaks(gauge: int) -> None:
            edges = self._edges[firsts[gauge] : ends[gauge] + 1]
            _, steps = largest_windows(self._depths_mm[gauge], no_flags, edges, self._lengths)
            self._own_peaks[gauge, firsts[gauge] : ends[gauge]] = steps.T

        # Each gauge's own largest windows are found once, and serve every catchment.
        for done, _ in enumerate(in_threads(find_peaks, range(len(firsts)), batch=64), 1):
            progress(done / len(firsts))

    def maxima(self, yearly: YearlyWeights, point_weights: Floats | None = None) -> Floats:
        """The areal and the point maxima, each by duration and year. NaN where no window is whole.

        Both come from the same days: a step that any weighted gauge lacks is missing for all.
        A window that starts in the year before takes the weights of the year in which it ends.
        """
        shared = (self._depths_mm, self._edges, self._lengths, self._own_peaks)
        point_weights = yearly.weights if point_weights is None else point_weights
        return _paired_maxima(*shared, yearly.years, yearly.gauges, yearly.weights, point_weights)


def _paired_maxima_plain(
    depths_mm: Floats,
    edges: Integers,
    lengths: Integers,
    own_peaks: Integers,
    years: Integers,
    gauges: Integers,
    weights: Floats,
    point_weights: Floats,
) -> Floats:
    # Each year is a row of one width, which starts early enough for the longest window.
    width = min(np.diff(edges).max() + lengths.max() - 1, depths_mm.shape[1])
    firsts = (edges[years + 1] - width).clip(0)
    steps = firsts[:, None] + np.arange(width)
    in_year = (steps >= edges[years, None]) & (steps < edges[years + 1, None])
    rows_mm, used = sliding_window_view(depths_mm, width, axis=1), weights > 0
    areal_mm = np.empty(steps.shape)
    for column, (first, own) in enumerate(zip(firsts, used)):
        areal_mm[column] = np.einsum("i,ij", weights[column, own], rows_mm[gauges[own], first])

    columns, members = np.nonzero(used)
    gauge, first = gauges[members], firsts[columns]
    maxima = np.empty((2, len(lengths), len(years)))
    for row, length in enumerate(lengths):
        totals = np.where(in_year, window_totals(areal_mm, length), np.nan)
        whole, ends = ~np.isnan(totals), own_peaks[gauge, years[columns], row]
        windows = (ends[:, None] - np.arange(length)).clip(0)
        own_mm = depths_mm[gauge[:, None], windows].sum(axis=1, dtype=np.float64)
        # Where its own peak fell in another gauge's gap, a gauge is searched again.
        lost = (ends < first) | ~whole[columns, (ends - first).clip(0, width - 1)]
        again = window_totals(rows_mm[gauge[lost], first[lost]], length)
        own_mm[lost] = again.max(axis=1, where=whole[columns[lost]], initial=0)
        point_mm = np.bincount(columns, point_weights[used] * own_mm, len(years))
        maxima[:, row] = np.where(whole.any(axis=1), (np.fmax.reduce(totals, 1), point_mm), np.nan)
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
    reach = lengths.max()
    room = (edges[1:] - edges[:-1]).max() + reach
    areal, running = np.empty(room), np.zeros(room + 1, np.int64)
    used = np.empty(len(gauges) + 1, np.int64)
    # Indices are unsigned, and rows are not sliced, because that lets these loops be vectorised.
    for column, year in enumerate(years):
        first = max(edges[year] - reach + 1, 0)
        lead, size, count = edges[year] - first, edges[year + 1] - first, 0
        for member in range(len(gauges)):
            used[count] = member
            count += weights[column, member] > 0
        for i in range(size):
            areal[i] = 0.0
        for k in range(0, count, 4):  # Four at a time; the last is repeated without weight.
            a, b = used[k], used[min(k + 1, count - 1)]
            c, d = used[min(k + 2, count - 1)], used[min(k + 3, count - 1)]
            wa, wb = weights[column, a], weights[column, b] * (b != a)
            wc, wd = weights[column, c] * (c != b), weights[column, d] * (d != c)
            a, b, c, d = gauges[a], gauges[b], gauges[c], gauges[d]
            for i in range(size):
                at = np.uint64(first + i)
                near = wa * depths_mm[a, at] + wb * depths_mm[b, at]
                areal[i] += near + (wc * depths_mm[c, at] + wd * depths_mm[d, at])
        total = 0
        for i in range(size):
            total += int(areal[i] * _UNITS_A_MM + 0.5 if areal[i] >= 0 else -_GAP)
            running[i + 1] = total

        for row, n in enumerate(lengths):
            begin, largest = max(lead + 1, n), -1
            for end in range(begin, size + 1):
                largest = max(largest, running[np.uint64(end)] - running[np.uint64(end - n)])
            if largest < 0:
                continue
            point = 0.0
            for k in range(count):
                gauge, own = gauges[used[k]], 0.0
                end = own_peaks[gauge, year, row] + 1 - first
                if end >= n and running[end] >= running[end - n]:
                    for i in range(first + end - n, first + end):
                        own += depths_mm[gauge, np.uint64(i)]
                else:  # Its own peak fell in another gauge's gap.
                    window = 0.0
                    for i in range(size):
                        entering = np.fmax(depths_mm[gauge, np.uint64(first + i)], 0)
                        leaving = np.fmax(depths_mm[gauge, first + i - n], 0) if i >= n else 0.0
                        window = window + entering - leaving
                        if window > own and i + 1 >= begin and running[i + 1] >= running[i + 1 - n]:
                            own = window
                point += point_weights[column, used[k]] * own
            maxima[0, row, column], maxima[1, row, column] = largest / _UNITS_A_MM, point
    return maxima
