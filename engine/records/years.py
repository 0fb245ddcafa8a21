"""A record's years: where they begin, which are complete, and their mean total."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Booleans, Floats, Integers, Times
from ..quantities import MINUTES_A_DAY
from .series import Series

_DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


@dataclass(frozen=True)
class YearRule:
    """A year begins in `start_month`, and counts if this share of its steps is present."""

    start_month: int = 10
    min_complete_pct: float = 90.0

    def calendar(self, first: np.datetime64, last: np.datetime64) -> tuple[Integers, Times]:
        """The names of the years that a period touches, and the edges of all their months."""
        offset = self.start_month - 1
        begin, end = (
            np.array([first, last]).astype("datetime64[M]").astype(np.int64) - offset
        ) // 12
        months = (np.arange(begin * 12, end * 12 + 13) + offset).astype("datetime64[M]")
        return 1970 + np.arange(begin, end + 1) + (offset > 0), months.astype("datetime64[m]")


@dataclass(frozen=True, eq=False)
class Years:
    """Every year that a record touches, named after the calendar year in which it ends."""

    names: Integers
    complete: Booleans
    #: The index at which each month begins, then the record's length.
    month_edges: Integers
    #: Steps present in each month of each year.
    present: Integers

    @property
    def edges(self) -> Integers:
        """The index at which each year begins, then the record's length."""
        return self.month_edges[::12]


@dataclass(frozen=True)
class RecordSummary:
    """What a gauge layer shows of its record."""

    complete_years: int
    missing_pct: float
    map_mm: float | None


def split_years(series: Series, rule: YearRule) -> Years:
    """Divide a record into years. Steps before and after the record count as missing."""
    names, months = rule.calendar(series.start, series.time_of(len(series) - 1))
    minutes = (months - series.start).astype(np.int64)
    unclipped = -(-minutes // series.step_min)
    month_edges = unclipped.clip(0, len(series))
    present = _month_sums(~np.isnan(series.depths_mm), month_edges, np.int32)
    enough = 100.0 * present.sum(axis=1) >= rule.min_complete_pct * np.diff(unclipped[::12])
    return Years(names, enough & present.any(axis=1), month_edges, present)


def summarise(series: Series, rule: YearRule) -> RecordSummary:
    """Count the complete years, and find their mean annual precipitation (MAP).

    MAP is the sum of the twelve monthly means, so a gap in a complete year does not count as dry.
    """
    years = split_years(series, rule)
    missing_pct = 100 * (1 - int(years.present.sum()) / len(series))
    present = years.present[years.complete].sum(axis=0)
    map_mm = None
    if present.all():
        totals = _month_sums(np.fmax(series.depths_mm, 0), years.month_edges, np.float64)
        steps = np.roll(_DAYS_IN_MONTH, 1 - rule.start_month) * MINUTES_A_DAY / series.step_min
        map_mm = float(totals[years.complete].sum(axis=0) / present @ steps)
    return RecordSummary(int(years.complete.sum()), missing_pct, map_mm)


def monthly_totals_mm(series: Series, rule: YearRule) -> Floats:
    """By year and month. NaN for a month that lacks any step."""
    years = split_years(series, rule)
    _, months = rule.calendar(series.start, series.time_of(len(series) - 1))
    steps = np.diff(months).astype(np.int64).reshape(-1, 12) // series.step_min
    totals = _month_sums(np.fmax(series.depths_mm, 0), years.month_edges, np.float64)
    return np.where(years.present == steps, totals, np.nan)


def _month_sums(values: np.ndarray, edges: Integers, dtype: type) -> np.ndarray:
    sums: np.ndarray = np.zeros(len(edges) - 1, dtype)
    filled = edges[:-1] < edges[1:]
    sums[filled] = np.add.reduceat(values, edges[:-1][filled], dtype=dtype)
    return sums.reshape(-1, 12)
