"""Writing records as a wide CSV table."""

from __future__ import annotations

import csv
from collections.abc import Mapping
from typing import TextIO

import numpy as np

from ..quantities import MINUTES_A_DAY
from .series import Series


def write_wide_table(records: Mapping[str, Series], file: TextIO) -> None:
    """Write records that share one step. Missing values are left blank."""
    start = min(series.start for series in records.values())
    (step_min,) = {series.step_min for series in records.values()}
    step = np.timedelta64(step_min, "m")
    offsets = [int((series.start - start) // step) for series in records.values()]
    count = max(offset + len(series) for offset, series in zip(offsets, records.values()))
    table = np.full((count, len(records)), np.nan, np.float32)
    for column, (offset, series) in enumerate(zip(offsets, records.values())):
        table[offset : offset + len(series), column] = series.depths_mm

    values, codes = np.unique(table, return_inverse=True)
    texts = np.array(["" if np.isnan(value) else f"{value:g}" for value in values], object)
    times = start + step * np.arange(count)
    stamps = np.datetime_as_string(times, "D" if step_min == MINUTES_A_DAY else "m")
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["date", *records])
    writer.writerows(np.column_stack((stamps, texts[codes.reshape(table.shape)])).tolist())
