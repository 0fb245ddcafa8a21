"""How often the 90 % bounds hold the true depth, in 5,000 synthetic records a case."""

import numpy as np

from designflood.engine.frequency import distributions as d
from designflood.engine.frequency.bounds import DRAWS, BoundsSimulation

PERIODS = [2, 100]
PARENTS = {
    d.GEV: (50, 15, -0.1),
    d.GUMBEL: (50, 15, 0),
    d.LOG_NORMAL: (1.75, 0.15, 0),
    d.LOG_PEARSON_3: (1.75, 0.15, 0.4),
    d.GEV_BY_MOMENTS: (50, 15, -0.1),
}


def main() -> None:
    print(__doc__)
    for distribution, values in PARENTS.items():
        parent = tuple(map(np.array, values))
        truth, cells = distribution.quantiles(parent, PERIODS), []
        for years in (15, 30, 60):
            periods = 1 / np.random.default_rng(years).random(5000 * years)
            samples = distribution.quantiles(parent, periods.tolist()).reshape(-1, years)
            seeds = [BoundsSimulation(distribution, DRAWS, seed) for seed in range(5)]
            bounds = [seeds[n % 5].bounds(sample, PERIODS) for n, sample in enumerate(samples)]
            lower, upper = np.array(bounds).swapaxes(0, 1)
            held = 100 * ((lower <= truth) & (truth <= upper)).mean(axis=0)
            cells.append(f"{years} years: {held[0]:.0f} % / {held[1]:.0f} %")
        print(f"  {distribution.key:<26} T = 2 / 100   " + "   ".join(cells))


if __name__ == "__main__":
    main()
