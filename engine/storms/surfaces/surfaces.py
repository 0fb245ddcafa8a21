"""Every band's surface, from its index and its growth (Nandakumar et al. 1997, section 9.2.3)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...areal.averaging import REMOTE_KM
from ...areal.ground import GroundPlane
from ...arrays import Floats, Integers
from ...messages import InputError, listing, tr
from ...progress import Progress, unwatched
from .bands import Band, Gauged, Ordering
from .fitted import Fitted, Known
from .methods import Interpolator

_ONE_SPOT_KM = 0.01
# Not published limits. A cell this many times beyond every gauge is a runaway extrapolation.
_RUNAWAY = 3.0
_NOTABLE_RAISE = 0.01
_WIDEST_KM = 2000.0


class Cells(NamedTuple):
    """A row for each band and a column for each cell, with what was wrong among them."""

    values: Floats
    #: Kriging's standard error: in percent, or for values that are not all positive in their unit.
    errors: Floats | None
    #: By band, the most that a cell was raised, as a share.
    raised: Floats
    runaway: int
    remote: int


class Surfaces:
    """Positive values are interpolated as logarithms, so every cell is positive too."""

    def __init__(
        self,
        gauged: Gauged,
        lonlat: Floats,
        elevations_m: Floats | None,
        method: Interpolator,
        neighbours: int,
        warn: Callable[[str], None],
        progress: Progress = unwatched,
    ) -> None:
        from scipy.spatial import cKDTree

        self._plane = GroundPlane.around(lonlat)
        positions_km = self._positions_km(lonlat, elevations_m)
        if np.hypot(*positions_km[:, :2].T).max() > _WIDEST_KM:
            warn(tr("The gauges span over 4,000 km, so distances err by over 1 %. Check them."))
        self._tree = cKDTree(positions_km[:, :2])
        self._spots = _spots(self._tree.query_pairs(_ONE_SPOT_KM), len(lonlat))
        shared = np.flatnonzero(np.bincount(self._spots) > 1)
        if len(shared):
            names = (" + ".join(np.array(gauged.stations)[self._spots == s]) for s in shared)
            warn(tr("Gauges at one spot are averaged: {names}.", names=listing(names, 50)))

        self.logarithmic = bool(np.nanmin(gauged.values) > 0)
        self._indexes = np.array(gauged.indexes)
        self._is_growth = self._indexes != np.arange(len(self._indexes))
        terms = np.log(gauged.values) if self.logarithmic else gauged.values.copy()
        terms[:, self._is_growth] -= terms[:, self._indexes[self._is_growth]]
        terms, positions_km = _by_spot(terms, self._spots), _by_spot(positions_km, self._spots)
        self._shape = terms.shape

        # Columns that the same spots have share one fit. Indexes come first.
        groups = defaultdict(list)
        for column in np.argsort(self._is_growth, kind="stable"):
            groups[np.isfinite(terms[:, column]).tobytes()].append(int(column))
        self._fits: list[tuple[list[int], Integers, Fitted]] = []
        faults = {}
        for count, columns in enumerate(groups.values()):
            progress(count / len(groups))
            rows = np.flatnonzero(np.isfinite(terms[:, columns[0]]))
            families = self._is_growth[columns].astype(int)
            known = Known(positions_km[rows], terms[rows[:, None], columns], families, neighbours)
            try:
                self._fits.append((columns, rows, method.fit(known)))
            except InputError as error:
                faults[listing((f'"{gauged.bands[c].name}"' for c in columns), 6)] = error
        fitted = {column for columns, _, _ in self._fits for column in columns}
        self._kept = [c for c in sorted(fitted) if self._indexes[c] in fitted]
        if not self._kept:
            raise next(iter(faults.values()))
        for names_left, reason in faults.items():
            warn(tr("Bands {names} are left out. {reason}", names=names_left, reason=reason))

        self.bands = [gauged.bands[column] for column in self._kept]
        self.observed = gauged.values[:, self._kept]
        self.details = [fit.details for _, _, fit in self._fits]
        self._ordering = Ordering(self.bands)

    def _positions_km(self, lonlat: Floats, elevations_m: Floats | None) -> Floats:
        flat_km = self._plane.project(lonlat)
        return flat_km if elevations_m is None else np.column_stack((flat_km, elevations_m / 1000))

    def _joined(self, terms: Floats) -> Floats:
        """Index and growth put together, with a row for each band."""
        terms[self._is_growth] += terms[self._indexes[self._is_growth]]
        return terms[self._kept]

    def _unlogged(self, terms: Floats) -> Floats:
        return np.exp(terms.clip(-80, 80)) if self.logarithmic else terms

    def at(self, lonlat: Floats, elevations_m: Floats | None = None) -> Cells:
        """Every band at some positions. Runaway cells are NaN."""
        positions_km = self._positions_km(lonlat, elevations_m)
        terms = np.zeros((self._shape[1], len(lonlat)))
        variances = None
        for columns, _, fit in self._fits:
            estimate = fit.at(positions_km)
            terms[columns] = estimate.values.T
            if estimate.variances is not None:
                variances = np.zeros_like(terms) if variances is None else variances
                variances[columns] = estimate.variances.T
        free = self._unlogged(self._joined(terms))
        values, errors = self._ordering.applied(free), None
        runaway, raised = np.zeros(len(lonlat), bool), np.zeros(len(values))
        if self.logarithmic:
            low, high = np.nanmin(self.observed, axis=0), np.nanmax(self.observed, axis=0)
            beyond = (free < low[:, None] / _RUNAWAY) | (free > high[:, None] * _RUNAWAY)
            runaway = beyond.any(axis=0)
            raised = (values / free).max(axis=1, where=~runaway, initial=1) - 1
            values[:, runaway] = np.nan
        if variances is not None:
            errors = np.sqrt(self._joined(variances)) * (100 if self.logarithmic else 1)
            errors[:, runaway] = np.nan
        distances_km = self._tree.query(positions_km[:, :2], distance_upper_bound=REMOTE_KM)[0]
        return Cells(values, errors, raised, int(runaway.sum()), int(np.isinf(distances_km).sum()))

    def left_out(self) -> Floats:
        """`observed`, as estimated without each gauge and any that shares its spot."""
        terms = np.full(self._shape, np.nan)
        for columns, rows, fit in self._fits:
            terms[rows[:, None], columns] = fit.left_out()
        estimated = self._unlogged(self._joined(terms.T)).T[self._spots]
        return np.where(np.isnan(self.observed), np.nan, estimated)

    def warned_bands(self, raised: Floats) -> list[Band]:
        """The bands, marked where they had to be raised by much."""
        warning = tr(
            "In parts of the raster this depth was raised by over 1 %, "
            "to that of a shorter duration or return period."
        )
        return [
            replace(band, warnings=(warning,)) if share > _NOTABLE_RAISE else band
            for band, share in zip(self.bands, raised)
        ]


def error_summary(observed: Floats, estimated: Floats) -> dict[str, float | None]:
    """One band's leave-one-out errors. Percentages are of the observed value, if all are over 0."""
    known = np.isfinite(estimated)
    observed, errors = observed[known], (estimated - observed)[known]
    summary: dict[str, float | None] = {"gauges": len(errors)}
    if len(errors):
        summary.update(bias=float(errors.mean()), rmse=float(np.sqrt(np.mean(errors**2))))
    if len(errors) and observed.min() > 0:
        percent = 100 * errors / observed
        summary.update(
            bias_pct=float(percent.mean()),
            rmse_pct=float(np.sqrt(np.mean(percent**2))),
            worst_pct=float(percent[np.abs(percent).argmax()]),
        )
    return summary


def residual(observed: float, estimated: float) -> dict[str, float | None]:
    """One gauge's leave-one-out error."""
    error = estimated - observed
    percent = 100 * error / observed if observed > 0 else None
    return {"observed": observed, "estimated": estimated, "error": error, "error_pct": percent}


def _spots(pairs: set[tuple[int, int]], count: int) -> Integers:
    spots = np.arange(count)
    for first, second in sorted(pairs):
        spots[spots == spots[second]] = spots[first]
    return np.unique(spots, return_inverse=True)[1]


def _by_spot(values: Floats, spots: Integers) -> Floats:
    sums = np.zeros((spots.max() + 1, values.shape[1]))
    counts = np.zeros_like(sums)
    np.add.at(sums, spots, np.nan_to_num(values))
    np.add.at(counts, spots, np.isfinite(values))
    return sums / np.where(counts > 0, counts, np.nan)
