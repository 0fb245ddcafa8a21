"""The index at an ungauged site, by regression on its characteristics (Smithers 1998, 5.4)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ...arrays import Booleans, Floats
from ...messages import InputError, listing, tr
from ...storms.depths import DesignDepth, never_falling
from .growth import Duration, GrowthCurve

LEAST_SITES = 3
# The thesis fits up to five variables to seven sites, and such fits explode outside their range.
_SITES_A_VARIABLE = 5
# With this many sites, choosing the variables adds next to nothing to the error.
_MOST_SITES_TO_REPEAT_THE_CHOICE = 100


@dataclass(frozen=True, eq=False)
class IndexModel:
    """index = constant + slopes . characteristics. Unused characteristics have a slope of 0."""

    used: Booleans
    constant: float
    slopes: Floats
    r2: float
    press: float
    #: The RMS of the relative errors at sites that were left out, choice of variables and all.
    error: float
    #: The sites' values of the characteristics in use.
    sampled: Floats
    #: The range of every characteristic among the sites.
    lowest: Floats
    highest: Floats

    def predict(self, values: Floats) -> float:
        """The index at a site that has every characteristic in use."""
        return self.constant + float(values[self.used] @ self.slopes[self.used])

    def outside(self, values: Floats) -> Booleans:
        """Which characteristics, in use or not, lie beyond the gauged sites'.

        Those in use all do where each is within range, but together they are unlike any site's.
        """
        own, beyond = values[self.used], (values < self.lowest) | (values > self.highest)
        if beyond.any() or not self.used.any():
            return beyond
        offsets = (np.vstack((self.sampled, own)) - self.sampled.mean(axis=0)) / self.sampled.std(
            axis=0
        )
        leverage = np.einsum(
            "ij,jk,ik->i", offsets, np.linalg.pinv(offsets[:-1].T @ offsets[:-1]), offsets
        )
        return self.used & (leverage[-1] > leverage[:-1].max() * (1 + 1e-9))


def ungauged_depths(
    values: Floats,
    names: Sequence[str],
    curves: Mapping[Duration, GrowthCurve],
    models: Mapping[Duration, IndexModel],
) -> list[DesignDepth]:
    """Design rainfall at a site with these characteristics."""
    depths = []
    for duration, model in models.items():
        if absent := list(compress(names, model.used & np.isnan(values))):
            raise InputError(tr("Its region's equation needs {names}.", names=listing(absent)))
        index_mm, curve = model.predict(values), curves[duration]
        if index_mm <= 0:
            raise InputError(tr("It is so unlike its region's gauges that its index is negative."))
        rows = curve.depths(
            duration, index_mm, curve.accuracy.growth.with_index(model.error, len(model.sampled))
        )
        beyond = listing(compress(names, model.outside(values)))
        doubt = beyond and tr(
            "The index is extrapolated beyond the gauges, in {names}.", names=beyond
        )
        depths += [row.after("index by regression").warned(doubt) for row in rows]
    return never_falling(depths)


def fit_index(values: Floats, index_mm: Floats) -> IndexModel:
    """Stepwise: add or drop whichever variable lowers PRESS most, until none does.

    PRESS is the sum of the squared errors at each site when it is left out. A characteristic that
    some sites lack is tried only if most have it, and those sites are then passed over.
    """
    offered = np.isnan(values).mean(axis=0) < 0.5
    whole = ~np.isnan(values[:, offered]).any(axis=1)
    if whole.sum() < LEAST_SITES:
        raise InputError(
            tr(
                "It has {count} usable site(s); {least} are needed.",
                count=whole.sum(),
                least=LEAST_SITES,
            )
        )
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    values, index_mm = np.where(offered, values[whole], 0), index_mm[whole]
    centre, spread = values.mean(axis=0), values.std(axis=0)
    spread[spread <= 1e-9 * np.abs(centre)] = np.inf
    standard = (values - centre) / spread

    used = _chosen(standard, index_mm)
    coefficients, residuals, left_out = _regression(standard[:, used], index_mm)
    press, errors = float(left_out @ left_out), left_out.copy()
    for site in range(len(index_mm) if len(index_mm) <= _MOST_SITES_TO_REPEAT_THE_CHOICE else 0):
        others = np.arange(len(index_mm)) != site
        own = _chosen(standard[others], index_mm[others])
        fitted = _regression(standard[others][:, own], index_mm[others])[0]
        errors[site] = index_mm[site] - fitted[0] - standard[site, own] @ fitted[1:]
    slopes = np.zeros(len(used))
    slopes[used] = coefficients[1:] / spread[used]
    return IndexModel(
        used,
        float(coefficients[0] - slopes @ centre),
        slopes,
        r2=float(1 - residuals.var() / index_mm.var()) if index_mm.var() else 0.0,
        press=press,
        error=math.sqrt(np.mean((errors / index_mm) ** 2)),
        sampled=values[:, used],
        lowest=lowest,
        highest=highest,
    )


def _chosen(standard: Floats, index_mm: Floats) -> Booleans:
    def press(used: Booleans) -> float:
        if used.sum() > len(index_mm) // _SITES_A_VARIABLE:
            return math.inf
        left_out = _regression(standard[:, used], index_mm)[2]
        return float(left_out @ left_out)

    used = np.zeros(standard.shape[1], bool)
    least, rounding = press(used), 1e-12 * float(index_mm @ index_mm)
    while len(used):
        trials = used ^ np.eye(len(used), dtype=bool)
        scores = [press(trial) for trial in trials]
        if not min(scores) < least - rounding:
            break
        used, least = trials[int(np.argmin(scores))], min(scores)
    return used


def _regression(columns: Floats, index_mm: Floats) -> tuple[Floats, Floats, Floats]:
    """The constant and slopes, the residuals, and the residuals of each site when left out."""
    design = np.column_stack((np.ones(len(index_mm)), columns))
    solver = np.linalg.pinv(design, 1e-10)
    residuals = index_mm - design @ (solver @ index_mm)
    leverage = np.einsum("ij,ji->i", design, solver)
    return (
        solver @ index_mm,
        residuals,
        np.where(leverage < 1 - 1e-9, residuals, np.inf) / np.maximum(1 - leverage, 1e-9),
    )
