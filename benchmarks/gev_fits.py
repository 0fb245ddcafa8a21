"""100,000 GEV fits of 60 values with 8 quantiles each, against lmoments3."""

import time

import numpy as np
from _measuring import seconds, show
from lmoments3 import distr

from designflood.engine.frequency.distributions import GEV

PERIODS = [2, 5, 10, 20, 50, 100, 200, 1000]


def main() -> None:
    print(__doc__)
    samples = np.random.default_rng(1).gumbel(50, 15, (100_000, 60))
    own_s = seconds(lambda: GEV.quantiles(GEV.fit(samples), PERIODS), 5)
    fit_only_s = seconds(lambda: GEV.fit(samples), 5)

    start = time.perf_counter()
    fits = [distr.gev.lmom_fit(sample) for sample in samples]
    peer_fit_s = time.perf_counter() - start
    peer = [distr.gev.ppf(1 - 1 / np.array(PERIODS), **fit) for fit in fits]
    peer_s = time.perf_counter() - start
    np.testing.assert_allclose(GEV.quantiles(GEV.fit(samples), PERIODS), peer, rtol=1e-4)

    show("lmoments3", peer_s, "s")
    show("Design Flood", own_s, "s")
    show("Times faster", peer_s / own_s, "", "100 or more")
    show("Times faster, without the quantiles", peer_fit_s / fit_only_s, "", "100 or more")


if __name__ == "__main__":
    main()
