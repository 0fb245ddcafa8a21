"""Totals over moving windows, and their independent peaks."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Integers
from ..compiled import kernel


def window_totals(depths_mm: Floats, steps: int) -> Floats:
    """The total of the window that ends at each step of the last axis. NaN where it has a gap."""
    missing = np.isnan(depths_mm)
    before = [(0, 0)] * (depths_mm.ndim - 1) + [(1, 0)]
    running = np.pad(np.where(missing, 0, depths_mm).cumsum(axis=-1, dtype=np.float64), before)
    gaps = np.pad(missing.cumsum(axis=-1), before)
    totals = np.full(depths_mm.shape, np.nan)
    whole = gaps[..., steps:] == gaps[..., :-steps]
    totals[..., steps - 1 :] = np.where(whole, running[..., steps:] - running[..., :-steps], np.nan)
    return totals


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
