"""H and Z for the 104 Appalachian sites at 10,000 simulations, against NumPy on one thread."""

import csv
from pathlib import Path

import numpy as np
from _measuring import seconds, show

from designflood.engine.frequency.distributions import KAPPA
from designflood.engine.frequency.moments import l_moment_weights
from designflood.engine.frequency.regional.measures import dispersions, run_tests
from designflood.engine.frequency.regional.region import Region

SITES = Path(__file__).resolve().parents[2] / "shared/reference/appalach.csv"
SIMULATIONS = 10_000


def plain_h1(region: Region) -> float:
    """Draw, take kappa quantiles, and sort."""
    xi, alpha, k, h = map(float, KAPPA.estimate(region.average))
    generator, ratios = np.random.default_rng(1), []
    for size in region.lengths:
        values = xi + alpha / k * (1 - ((1 - generator.random((SIMULATIONS, size)) ** h) / h) ** k)
        l1, l2, l3, l4 = np.einsum("si,ri->rs", np.sort(values), l_moment_weights(size, 4))
        ratios.append((l2 / l1, l3 / l2, l4 / l2))
    v1 = dispersions(np.moveaxis(np.array(ratios), 0, -1), region.weights)[0]
    return float((dispersions(region.ratios.T[:3], region.weights)[0] - v1.mean()) / v1.std())


def main() -> None:
    with SITES.open() as file:
        rows = list(csv.DictReader(file))
    ratios = np.array([[row[name] for name in ("t", "t_3", "t_4", "t_5")] for row in rows], float)
    region = Region([np.arange(int(row["n"])) for row in rows], np.ones(len(rows)), ratios)
    h = run_tests(region, SIMULATIONS).h
    assert h
    np.testing.assert_allclose(h[0], plain_h1(region), atol=0.1)
    peer_s, own_s = (
        seconds(lambda: plain_h1(region)),
        seconds(lambda: run_tests(region, SIMULATIONS)),
    )
    show("Plain NumPy", peer_s, "s")
    show("Design Flood", own_s, "s")
    show("Ratio", own_s / peer_s, "", "0.5 or less")


if __name__ == "__main__":
    print(__doc__)
    if SITES.exists():
        main()
    else:
        print("  Skipped: it needs the sites in ../shared.")
