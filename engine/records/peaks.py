"""Totals over moving windows, and their independent peaks."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Integers
from ..compiled import kernel
from ..messages import InputError, tr
from ..quantities import MINUTES_A_DAY
from .maxima import AnnualMaxima, window_steps, windowed
from .series import Flag, Series
from .years import YearRule, split_years


def window_totals(depths_mm: Floats, steps: int) -> Floats:
    """The total of the window that ends at each step of the last axis. NaN where it has a gap."""
    missing = np.isnan(depths_mm)
    shape = (*depths_mm.shape[:-1], depths_mm.shape[-1] + 1)
    running, gaps = np.zeros(shape), np.zeros(shape, np.int32)
    np.cumsum(np.where(missing, 0, depths_mm), axis=-1, dtype=np.float64, out=running[..., 1:])
    np.cumsum(missing, axis=-1, dtype=np.int32, out=gaps[..., 1:])
    totals = np.full(depths_mm.shape, np.nan)
    whole = gaps[..., steps:] == gaps[..., :-steps]
    np.subtract(running[..., steps:], running[..., :-steps], totals[..., steps - 1 :], where=whole)
    return totals


def partial_series(
    series: Series,
    duration_h: float,
    rule: YearRule,
    *,
    threshold_mm: float = 0,
    peaks_a_year: float = 2,
    separation_h: float = 24,
) -> AnnualMaxima:
    """The independent peaks of the complete years: all above a threshold, or without one, so many.

    Two are independent if `separation_h` or more lies between their windows.
    """
    steps = window_steps(duration_h, series.step_min)
    if steps is None:
        raise InputError(tr("Each duration must be a whole number of its steps."))
    years, totals_mm = split_years(series, rule), window_totals(series.depths_mm, steps).round(4)
    deferred = np.append(False, series.flags == Flag.DEFERRED)
    totals_mm[steps - 1 :][deferred[steps:] | deferred[:-steps]] = np.nan
    totals_mm[~np.repeat(years.complete, np.diff(years.edges))] = np.nan
    # Steps that are missing could hold no peak, so they are no part of the record's length.
    present = int(years.present[years.complete].sum())
    record_years = present * series.step_min / (365.25 * MINUTES_A_DAY)

    totals_mm[~(totals_mm > threshold_mm)] = np.nan
    count = len(totals_mm) if threshold_mm else max(round(peaks_a_year * record_years), 1)
    apart = steps - 1 + math.ceil(60 * separation_h / series.step_min)
    peaks = np.sort(largest_peaks(totals_mm, count, apart))
    if not len(peaks):
        raise InputError(tr("It has no complete year with rain above the threshold."))
    names = years.names[np.searchsorted(years.edges, peaks, side="right") - 1]
    times = series.start + (peaks * series.step_min).astype("timedelta64[m]")
    found = windowed(duration_h, series.step_min, names, totals_mm[peaks])
    return replace(found, times=times, record_years=record_years)


def largest_peaks(totals_mm: Floats, count: int, apart: int) -> Integers:
    """Where the `count` largest totals are that lie more than `apart` steps from a larger peak."""
    known = np.fmax(totals_mm, -1)
    enough = min(count * (2 * apart + 1), len(known))
    candidates = np.flatnonzero(known >= max(np.partition(known, -enough)[-enough] - 1e-5, 0))
    # Rounded, so that which of two equal totals comes first does not hang on floating point.
    descending = candidates[np.argsort(-known[candidates].round(6), kind="stable")]
    return _separated(descending, len(known), apart)[:count]


@kernel()
def _separated(descending: Integers, size: int, apart: int) -> Integers:
    blocked = np.zeros(size, np.bool_)
    kept = np.zeros(len(descending), np.bool_)
    for rank, step in enumerate(descending):
        if not blocked[step]:
            kept[rank] = True
            blocked[max(step - apart, 0) : step + apart + 1] = True
    return descending[kept]
