"""Grouping sites by their characteristics (Smithers 1998, sections 5.2.4 and 5.4)."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Floats, Integers
from ...messages import InputError, tr
from ...progress import Progress, unwatched

# Table 37 divides altitude, MAP and distance by their largest value, and the rest by their range.
_FROM_ZERO = re.compile(r"^(alt|elev|map(_|$))|dist", re.IGNORECASE)
_MOST_ROUNDS = 100


@dataclass(frozen=True, eq=False)
class Scaling:
    """Brings characteristics to a common scale of 100, times their weights (Table 37)."""

    origins: Floats
    factors: Floats

    @classmethod
    def of(cls, names: Sequence[str], values: Floats, weights: Sequence[float] = ()) -> Scaling:
        """From a column for each name. NaN is a value that a site lacks."""
        if weights and (len(weights) != len(names) or min(weights) < 0 or not any(weights)):
            raise InputError(
                tr("Give a weight of 0 or more for each of: {names}.", names=", ".join(names))
            )
        lowest, highest = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
        from_zero = np.array([bool(_FROM_ZERO.search(name)) for name in names])
        origins = np.where(from_zero, np.minimum(lowest, 0), lowest)
        spans = np.where(highest > origins, highest - origins, np.inf)
        return cls(origins, 100 * np.array(weights or 1.0) / spans)

    def __call__(self, values: Floats) -> Floats:
        return (values - self.origins) * self.factors


def centroids(scaled: Floats, labels: Integers) -> Floats:
    """A row for each label from 0 up: the mean of what its sites have."""
    members = labels == np.arange(labels.max() + 1)[:, None]
    counts = members @ (~np.isnan(scaled)).astype(float)
    return members @ np.nan_to_num(scaled) / np.where(counts > 0, counts, np.nan)


def nearest(scaled: Floats, centres: Floats) -> Integers:
    """Each site's nearest centre, by the characteristics that both have."""
    squares = (scaled[:, None] - centres) ** 2
    known = (~np.isnan(squares)).sum(axis=2)
    return np.where(known, np.nansum(squares, axis=2) / np.maximum(known, 1), np.inf).argmin(axis=1)


class Clustering:
    """Ward's tree of the sites that have every characteristic. The rest join the nearest region."""

    def __init__(self, scaled: Floats, *, refine: bool = False, min_sites: int = 1) -> None:
        from scipy.cluster.hierarchy import linkage

        self._scaled, self._refine, self._min_sites = scaled, refine, min_sites
        self.complete = ~np.isnan(scaled).any(axis=1)
        if not self.complete.any():
            raise InputError(tr("No site has every characteristic. Choose fewer fields."))
        whole = scaled[self.complete]
        self._tree = linkage(whole, "ward") if len(whole) > 1 else None

    @property
    def most_regions(self) -> int:
        """As many as the least size allows."""
        return max(min(len(self._scaled) // self._min_sites, int(self.complete.sum())), 1)

    def labels(self, count: int) -> Integers:
        """Regions numbered from 0, largest first. Those below the least size are dissolved."""
        from scipy.cluster.hierarchy import fcluster

        whole = self._scaled[self.complete]
        own = np.zeros(1, int) if self._tree is None else fcluster(self._tree, count, "maxclust")
        own = _renumbered(own)
        for _ in range(_MOST_ROUNDS if self._refine else 0):
            previous, own = (
                own,
                np.unique(nearest(whole, centroids(whole, own)), return_inverse=True)[1],
            )
            if (own == previous).all():
                break
        labels = np.empty(len(self._scaled), int)
        labels[self.complete] = own
        labels[~self.complete] = nearest(self._scaled[~self.complete], centroids(whole, own))
        labels = _renumbered(labels)
        while labels.max() and (smallest := labels == labels.max()).sum() < self._min_sites:
            others = centroids(self._scaled[~smallest], labels[~smallest])
            labels[smallest] = nearest(self._scaled[smallest], others)
            labels = _renumbered(labels)
        return labels

    def fewest_passing(
        self, passes: Callable[[tuple[int, ...]], bool], most: int, progress: Progress = unwatched
    ) -> tuple[Integers, list[int]]:
        """The fewest regions that all pass a test of their sites, and the regions that fail.

        Where no number up to `most` does, it is the fewest with the least sites in failing regions.
        """
        passes, most = cache(passes), min(most, self.most_regions)
        best: tuple[float, Integers, list[int]] = (np.inf, self.labels(1), [])
        for count in range(1, most + 1):
            labels, failing, sites = self.labels(count), [], 0
            for label in range(labels.max() + 1):
                progress(count / (most + 1))
                members = tuple(np.flatnonzero(labels == label).tolist())
                if sites < best[0] and not passes(members):
                    failing.append(label)
                    sites += len(members)
            if sites < best[0]:
                best = sites, labels, failing
            if not sites:
                break
        return best[1:]


def _renumbered(labels: Integers) -> Integers:
    _, firsts, own, sizes = np.unique(labels, True, True, True)
    return np.argsort(np.lexsort((firsts, -sizes)))[own]
