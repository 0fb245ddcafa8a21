"""Many gauges' records on one calendar."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..messages import InputError, tr
from .series import Flag, Series, Span
from .years import YearRule

#: 6 GB of depths: 40,000 daily gauges of a century.
MOST_VALUES = 1_500_000_000

_BITS_SET = np.array([f"{byte:b}".count("1") for byte in range(256)])


@dataclass(frozen=True, eq=False)
class Network:
    """Depths by gauge (rows) and step (columns), over whole years.

    A total accumulated over several steps says nothing of any one of them, and is missing here.
    """

    lonlat: Floats
    start: np.datetime64
    step_min: int
    depths_mm: Floats
    #: Which steps were infilled, for those gauges that have any.
    infilled: dict[int, Booleans]
    #: The column at which each month begins, then the number of columns.
    month_edges: Integers
    year_names: Integers
    #: Steps missing, by gauge and year.
    missing: Integers
    #: Which they are: by gauge and year, a bit for each step, in 64-bit words.
    gaps: Integers
    rule: YearRule

    @classmethod
    def aligned(cls, records: Sequence[Series], lonlat: Floats, rule: YearRule) -> Network:
        """From records of one step."""
        network = cls.unfilled([series.span for series in records], lonlat, rule)
        for gauge, series in enumerate(records):
            network.place(gauge, series)
        return network

    @classmethod
    def unfilled(cls, spans: Sequence[Span], lonlat: Floats, rule: YearRule) -> Network:
        """Room for records of one step, to `place` one by one without holding them all twice."""
        (step_min,) = {span.step_min for span in spans}
        first, last = min(span.start for span in spans), max(span.last for span in spans)
        names, months = rule.calendar(first, last)
        month_edges = (months - months[0]).astype(np.int64) // step_min
        if len(spans) * month_edges[-1] > MOST_VALUES:
            raise InputError(
                tr(
                    "{gauges} gauges over {years} years are more than {most:,} values. "
                    "Select fewer gauges.",
                    gauges=len(spans),
                    years=len(names),
                    most=MOST_VALUES,
                )
            )
        depths_mm = np.empty((len(spans), month_edges[-1]), np.float32)
        missing = np.empty((len(spans), len(names)), np.int32)
        words = -(-np.diff(month_edges[::12]).max() // 64)
        gaps = np.zeros((*missing.shape, words), np.uint64)
        return cls(
            lonlat, months[0], step_min, depths_mm, {}, month_edges, names, missing, gaps, rule
        )

    def place(self, gauge: int, series: Series) -> None:
        """Fill one row, on any thread. Daily readings are matched by date, whatever their hour."""
        row, span = self.depths_mm[gauge], self.span_of(series)
        row[: span.start] = row[span.stop :] = np.nan
        row[span] = series.depths_mm
        if series.flags.any():
            row[span][(series.flags == Flag.DEFERRED) | (series.flags == Flag.ACCUMULATED)] = np.nan
            if (infilled := series.flags == Flag.INFILLED).any():
                self.infilled[gauge] = np.pad(infilled, (span.start, len(row) - span.stop))
        self.missing[gauge] = _mark_gaps(row, self.year_edges, self.gaps[gauge].view(np.uint8))

    def steps_lost(self, gauges: Integers, used: Booleans) -> Integers:
        """In each year, the steps missing at any gauge in use. `used` is by gauge and year."""
        words = np.bitwise_or.reduce(self.gaps[gauges] * used[:, :, None], axis=0)
        return _BITS_SET.take(words.view(np.uint8)).sum(axis=1)

    def span_of(self, series: Series) -> slice:
        """The columns that a record fills."""
        first = int((series.start - self.start).astype(np.int64)) // self.step_min
        return slice(first, first + len(series))

    @property
    def year_edges(self) -> Integers:
        """The column at which each year begins, then the number of columns."""
        return np.ascontiguousarray(self.month_edges[::12])

    @property
    def allowed_missing(self) -> Floats:
        """The most steps that each year may lack, and still count."""
        steps = np.diff(self.year_edges)
        return np.minimum(steps * (100 - self.rule.min_complete_pct) / 100, steps - 1)

    def infilled_by_year(self, gauge: int) -> Integers:
        """The number of a gauge's steps that were infilled in each year."""
        if gauge not in self.infilled:
            return np.zeros(len(self.year_names), np.int32)
        return np.add.reduceat(self.infilled[gauge], self.year_edges[:-1], dtype=np.int32)

    def observed(self, gauge: int) -> Floats:
        """A gauge's row, with its infilled values missing."""
        row = self.depths_mm[gauge]
        return np.where(self.infilled[gauge], np.nan, row) if gauge in self.infilled else row


def _mark_gaps(depths_mm: Floats, year_edges: Integers, bits: Integers) -> Integers:
    """Set a row of `bits` for each year, and count what is missing in it."""
    # Each year's row starts at its own edge and runs on past its end, where it is then cleared.
    width = 8 * bits.shape[1]
    missing = np.concatenate((np.isnan(depths_mm), np.zeros(width, bool)))
    table = np.lib.stride_tricks.sliding_window_view(missing, width)[year_edges[:-1]]
    table &= np.arange(width) < np.diff(year_edges)[:, None]
    bits[:] = np.packbits(table, axis=1)
    return _BITS_SET[bits].sum(axis=1)
