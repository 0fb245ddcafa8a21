"""Interpolators that weigh a few neighbours: nearest gauge, inverse distance and kriging."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ...messages import tr
from .fitted import Estimate, Known
from .kernels import kriging_weights, nearest

_CHUNK = 4096
_LAGS = 15
_LEAST_NUGGET = 1e-6


class InverseDistance:
    """Weights fall with the square of the distance. With one neighbour, it is the nearest gauge."""

    def __init__(self, known: Known) -> None:
        self._known, self._spots_km = known, np.ascontiguousarray(known.positions_km)
        self._count = min(known.neighbours, len(known.values))
        self.details = tr(
            "the nearest {count} of {spots} spots", count=self._count, spots=len(known.values)
        )

    def at(self, positions_km: Floats) -> Estimate:
        return self._among(positions_km, 0, self._count)

    def left_out(self) -> Floats:
        others = min(self._count, len(self._known.values) - 1)
        if not others:
            return np.full_like(self._known.values, np.nan)
        return self._among(self._known.positions_km, 1, others).values

    def _among(self, positions_km: Floats, skipped: int, count: int) -> Estimate:
        parts = []
        for start in range(0, len(positions_km), _CHUNK):
            chunk = np.ascontiguousarray(positions_km[start : start + _CHUNK])
            found = nearest(chunk, self._spots_km, skipped + count)
            parts.append(
                self._estimate(*(np.ascontiguousarray(each[:, skipped:]) for each in found))
            )
        variances = [part.variances for part in parts if part.variances is not None]
        values = np.concatenate([part.values for part in parts])
        return Estimate(values, np.concatenate(variances) if variances else None)

    def _estimate(self, distances_km: Floats, spots: Integers) -> Estimate:
        weights = 1 / np.maximum(distances_km, 1e-9) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        return Estimate(_weighted(weights, spots, self._known.values))


def nearest_gauge(known: Known) -> InverseDistance:
    """Each position takes the values of the nearest spot."""
    return InverseDistance(known._replace(neighbours=1))


class Variogram(NamedTuple):
    """nugget + sill (1 - exp(-distance / scale)), in shares of a column's variance."""

    nugget: float
    sill: float
    scale_km: float

    def covariance(self, distances_km: Floats) -> Floats:
        """Between different places, so without the nugget."""
        return self.sill * np.exp(distances_km / -self.scale_km)


def fit_variogram(distances_km: Floats, standardised: Floats, reach_km: float) -> Variogram:
    """Least squares on the pairs within reach, in classes weighted by pairs over distance."""
    from scipy.optimize import nnls

    first, second = np.nonzero(np.triu(distances_km <= reach_km, 1))
    apart_km = distances_km[first, second]
    halves = sum((column[first] - column[second]) ** 2 for column in standardised.T) / 2
    if not np.any(halves):
        return Variogram(_LEAST_NUGGET, 1.0, reach_km)
    classes = np.minimum((_LAGS * apart_km / reach_km).astype(int), _LAGS - 1)
    pairs = np.bincount(classes)
    lags_km = np.bincount(classes, apart_km)[pairs > 0] / pairs[pairs > 0]
    observed = np.bincount(classes, halves)[pairs > 0] / pairs[pairs > 0] / standardised.shape[1]
    weights = np.sqrt(pairs[pairs > 0] / lags_km)
    fits = []
    for scale_km in reach_km * np.logspace(-1.5, 1, 51):
        terms = np.column_stack((weights, weights * -np.expm1(-lags_km / scale_km)))
        (nugget, sill), misfit = nnls(terms, weights * observed)
        fits.append((misfit, Variogram(max(nugget, _LEAST_NUGGET), sill, scale_km)))
    return min(fits)[1]


class Kriging(InverseDistance):
    """Ordinary kriging, with a variogram for each family of columns."""

    def __init__(self, known: Known) -> None:
        from scipy.spatial.distance import cdist

        super().__init__(known)
        distances_km = cdist(known.positions_km, known.positions_km)
        # Only distances within a neighbourhood matter to the weights.
        radius_km = np.median(nearest(self._spots_km, self._spots_km, self._count)[0][:, -1])
        reach_km = float(min(4 * radius_km, distances_km.max()))
        self._spread = known.values.var(axis=0)
        varies = self._spread > 1e-20
        #: For each family, in order.
        self.variograms: list[Variogram] = []
        self._families = []
        for family in np.unique(known.families):
            own = known.families == family
            standardised = known.values[:, own & varies] / np.sqrt(self._spread[own & varies])
            variogram = fit_variogram(distances_km, standardised, reach_km)
            covariances = variogram.covariance(distances_km)
            np.fill_diagonal(covariances, variogram.sill + variogram.nugget)
            self.variograms.append(variogram)
            self._families.append((own, variogram, covariances))
        nugget, sill, scale_km = self.variograms[0]
        self.details += tr(
            ", and an exponential variogram with nugget {nugget:.3g}, partial sill {sill:.3g} "
            "and scale {scale:.3g} km",
            nugget=nugget * self._spread[0],
            sill=sill * self._spread[0],
            scale=scale_km,
        )

    def _estimate(self, distances_km: Floats, spots: Integers) -> Estimate:
        values = np.empty((len(spots), len(self._spread)))
        variances = np.empty_like(values)
        for own, variogram, covariances in self._families:
            sides = variogram.covariance(distances_km)
            weights, explained = kriging_weights(sides, spots, covariances)
            values[:, own] = _weighted(weights, spots, self._known.values[:, own])
            share = variogram.sill + variogram.nugget - explained
            variances[:, own] = share.clip(0)[:, None] * self._spread[own]
        return Estimate(values, variances)


def _weighted(weights: Floats, spots: Integers, values: Floats) -> Floats:
    from scipy.sparse import csr_matrix

    starts = np.arange(0, spots.size + 1, spots.shape[1])
    return csr_matrix((weights.ravel(), spots.ravel(), starts), (len(spots), len(values))) @ values
