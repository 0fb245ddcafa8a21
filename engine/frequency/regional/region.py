"""A region's sites, as the L-moments of one duration's annual maxima."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers
from ...records.maxima import AnnualMaxima
from ..moments import Summary, l_moments

_LEAST_SHARED_YEARS = 10
_LEAST_SITES_FOR_DISCORDANCY = 5


@dataclass(frozen=True, eq=False)
class Region:
    """A row for each site."""

    #: Which years each site has.
    years: Sequence[Integers]
    means: Floats
    #: L-CV, t3, t4 and t5.
    ratios: Floats

    @classmethod
    def of(cls, sites: Sequence[AnnualMaxima]) -> Region:
        """From series that have passed `screen`."""
        moments = np.array([l_moments(site.depths_mm, 5) for site in sites])
        moments[:, 1] /= moments[:, 0]
        return cls([site.years for site in sites], moments[:, 0], moments[:, 1:])

    @property
    def lengths(self) -> Integers:
        """The number of years at each site."""
        return np.array([len(years) for years in self.years])

    @property
    def weights(self) -> Floats:
        """Each site's share of the station-years."""
        return self.lengths / self.lengths.sum()

    @property
    def average(self) -> Summary:
        """The weighted ratios, with a mean of 1: what the growth curve is fitted to."""
        return Summary(np.array(1.0), *map(np.array, self.weights @ self.ratios))

    def discordancy(self) -> Floats | None:
        """How far each site's three ratios are from the rest (Eq. 13). It needs five sites."""
        if len(self.means) < _LEAST_SITES_FOR_DISCORDANCY:
            return None
        offsets = self.ratios[:, :3] - self.ratios[:, :3].mean(axis=0)
        inverse = np.linalg.pinv(offsets.T @ offsets + 1e-18 * np.eye(3), 1e-12)
        return len(offsets) / 3 * np.einsum("ij,jk,ik->i", offsets, inverse, offsets)

    def discordant(self) -> list[int]:
        """The rows of the sites that pass the critical value."""
        measures, limit = self.discordancy(), critical_discordancy(len(self.means))
        return [] if measures is None else np.flatnonzero(measures > limit).tolist()


def critical_discordancy(sites: int) -> float:
    """At the 10 % level. The usual 3 holds only from 15 sites: fewer could never reach it."""
    from scipy.special import fdtri

    if sites < _LEAST_SITES_FOR_DISCORDANCY:
        return 3.0
    f = fdtri(3, sites - 4, 1 - 0.1 / sites)
    return min(float((sites - 1) * f / (sites - 4 + 3 * f)), 3.0)


def mean_correlation(sites: Sequence[AnnualMaxima]) -> float:
    """The mean correlation of the normal scores of pairs that share ten years, from 0 to 0.99."""
    from scipy.special import ndtri
    from scipy.stats import rankdata

    years = np.unique(np.concatenate([site.years for site in sites]))
    scores, present = np.zeros((2, len(sites), len(years)))
    for row, site in enumerate(sites):
        columns = np.searchsorted(years, site.years)
        if site.has_years:
            scores[row, columns] = ndtri(rankdata(site.depths_mm) / (len(columns) + 1))
            present[row, columns] = 1
    shared = present @ present.T
    sums, squares = scores @ present.T, scores**2 @ present.T
    spreads = shared * squares - sums**2
    pairs = np.triu((shared >= _LEAST_SHARED_YEARS) & (spreads * spreads.T > 1e-9), 1)
    products = shared * (scores @ scores.T) - sums * sums.T
    correlations = products[pairs] / np.sqrt((spreads * spreads.T)[pairs])
    return float(np.clip(correlations.mean(), 0, 0.99)) if pairs.any() else 0.0
