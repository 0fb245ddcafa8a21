"""Judging fits by their annual maxima (Smithers 1998, section 7.10.1)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...messages import InputError, tr
from ...progress import Progress, parts
from ...records.maxima import annual_maxima
from ...records.series import Series
from ...records.years import YearRule
from .model import Pulses
from .observed import LEVELS_H
from .simulation import Simulation

_LEAST_YEARS = 10
_SIMULATED_YEARS = 600


def maxima_misfits(
    series: Series,
    models: Sequence[Sequence[Pulses]],
    shortest_h: int,
    rule: YearRule,
    seed: int,
    progress: Progress,
) -> Floats:
    """For each model, Z over the mean, variance and skewness of the maxima of several durations.

    Smithers simulates one record of the observed length. This averages over many, so that chance
    does not pick the winner.
    """
    seen = annual_maxima(series, [hours for hours in LEVELS_H if hours >= shortest_h], rule)
    years = min(len(maxima.years) for maxima in seen)
    if years < _LEAST_YEARS:
        raise InputError(
            tr(
                "It has {count} complete years, and refining by annual maxima needs {least}. "
                "Choose another refinement.",
                count=years,
                least=_LEAST_YEARS,
            )
        )
    wanted = np.array([_moments(maxima.depths_mm) for maxima in seen])
    scales = np.maximum(np.abs(wanted), (1e-9, 1e-9, 1))  # A skewness can be near zero.
    length, misfits = years * -(-_SIMULATED_YEARS // years), []
    for months, stage in zip(models, parts(progress, len(models))):
        simulation = Simulation(months, length, series.step_min, seed, "", rule.start_month)
        made = simulation.maxima([maxima.duration_h for maxima in seen], stage)
        found = np.array([_moments(m.depths_mm.reshape(-1, years)).mean(axis=1) for m in made])
        misfits.append((((found - wanted) / scales) ** 2).sum())
    return np.array(misfits)


def _moments(depths_mm: Floats) -> Floats:
    mean, variance = depths_mm.mean(axis=-1), depths_mm.var(axis=-1)
    third = ((depths_mm - mean[..., None]) ** 3).mean(axis=-1)
    return np.array([mean, variance, third / np.maximum(variance, 1e-12) ** 1.5])
