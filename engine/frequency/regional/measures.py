"""Whether a region is homogeneous (H), and which distributions fit it (Z): Eqs 14-19."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...messages import InputError, tr
from ...progress import Progress, in_threads, unwatched
from .. import distributions
from ..distributions import KAPPA, Distribution
from ..families import gev
from ..moments import Summary
from .region import Region
from .sorted_draws import SortedSampler

#: By the ending of their Z's field name.
CANDIDATES = {
    "glo": distributions.GLO,
    "gev": distributions.GEV,
    "gno": distributions.GNO,
    "pe3": distributions.PE3,
    "gpa": distributions.GPA,
}
ACCEPTABLE_Z = 1.64
SIMULATIONS = 1000

_SIMULATIONS_A_CHUNK = 1000
_SCORES = np.linspace(-7.5, 7.5, 301)


@dataclass(frozen=True)
class RegionTests:
    """H is None for a lone site. Z is NaN for a distribution that cannot be fitted."""

    h: tuple[float, float, float] | None
    z: dict[str, float]
    #: Says so if the simulations could not use a kappa distribution.
    fallback: str

    @property
    def acceptable(self) -> list[str]:
        """The candidates that fit, best first."""
        fitting = (name for name, z in self.z.items() if abs(z) <= ACCEPTABLE_Z)
        return sorted(fitting, key=lambda name: abs(self.z[name]))

    @property
    def verdict(self) -> str:
        """H1 in words."""
        if self.h is None:
            return tr("One site: nothing to compare")
        if self.h[0] < 1:
            return tr("Acceptably homogeneous")
        return tr("Possibly heterogeneous") if self.h[0] < 2 else tr("Definitely heterogeneous")


def dispersions(ratios: Floats, weights: Floats) -> Floats:
    """V1 to V3, from L-CV, t3 and t4 (first axis) by site (last axis).

    The printed Eq. 15 has the record length in place of L-CV.
    """
    t, t3, t4 = (ratios - np.einsum("...i,i", ratios, weights)[..., None]) ** 2
    v1, v2, v3 = np.einsum("...i,i", [t, np.sqrt(t + t3), np.sqrt(t3 + t4)], weights)
    return np.array((np.sqrt(v1), v2, v3))


def l_kurtosis(distribution: Distribution, summary: Summary) -> Floats:
    """tau4 of the candidate that has these L-moments."""
    from scipy.special import ndtr

    parameters = distribution.estimate(summary)
    k = parameters[2]
    if distribution is distributions.GLO:
        return (1 + 5 * k**2) / 6
    if distribution is distributions.GPA:
        return (1 - k) * (2 - k) / ((3 + k) * (4 + k))
    if distribution is distributions.GEV:
        return gev.l_kurtosis(k)
    f = ndtr(_SCORES)
    density = distribution.quantile(f, 0, 1, k[..., None]) * np.exp(-(_SCORES**2) / 2)
    return density @ (20 * f**3 - 30 * f**2 + 12 * f - 1) / (density @ (2 * f - 1))


def run_tests(
    region: Region, simulations: int = SIMULATIONS, seed: int = 1, progress: Progress = unwatched
) -> RegionTests:
    """Set the region against homogeneous ones like it, drawn from a kappa distribution."""
    average, weights = region.average, region.weights
    parent = KAPPA.estimate(average)
    if not np.isfinite(parent).all():
        raise InputError(tr("No distribution has its average L-moments. Check its maxima."))
    sampler = SortedSampler(lambda probability: KAPPA.quantile(probability, *parent))
    lengths = region.lengths.tolist()

    def simulate(start: int) -> Floats:
        generator = np.random.Generator(np.random.SFC64([seed, start]))
        count = min(chunk, simulations - start)
        l1, l2, l3, l4 = np.stack([sampler.l_moments(n, count, generator) for n in lengths], -1)
        ratios = np.array((l2 / l1, l3 / l2, l4 / l2))
        return np.vstack((dispersions(ratios, weights), np.einsum("si,i", ratios[2], weights)))

    chunk, found = min(_SIMULATIONS_A_CHUNK, -(-simulations // 2)), []
    for result in in_threads(simulate, range(0, simulations, chunk)):
        found.append(result)
        progress(min(len(found) * chunk / simulations, 1))
    simulated = np.hstack(found)
    v, t4 = simulated[:3], simulated[3]

    h = None
    if len(lengths) > 1:
        observed = dispersions(region.ratios.T[:3], weights)
        h1, h2, h3 = ((observed - v.mean(axis=1)) / v.std(axis=1, ddof=1)).tolist()
        h = h1, h2, h3
    unbiased_t4 = 2 * average.t4 - t4.mean()
    z = {
        name: float((l_kurtosis(candidate, average) - unbiased_t4) / t4.std(ddof=1))
        for name, candidate in CANDIDATES.items()
    }
    return RegionTests(h, z, KAPPA.fallback(parent))
