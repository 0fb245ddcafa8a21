"""How often the 90 % bounds hold the true depth, in synthetic records and regions."""

import numpy as np
from scipy.special import ndtr

from designflood.engine.frequency import distributions as d
from designflood.engine.frequency.bounds import DRAWS, BoundsSimulation
from designflood.engine.frequency.moments import Summary
from designflood.engine.frequency.regional.growth import GrowthOptions, gauged_depths, growth_curves
from designflood.engine.records.maxima import windowed
from designflood.engine.storms.depths import Basis

PERIODS = [2, 100]
PARENTS = {
    d.GEV: (50, 15, -0.1),
    d.GUMBEL: (50, 15, 0),
    d.LOG_NORMAL: (1.75, 0.15, 0),
    d.LOG_PEARSON_3: (1.75, 0.15, 0.4),
    d.GEV_BY_MOMENTS: (50, 15, -0.1),
    d.GLO: (50, 10, -0.2),
    d.GNO: (50, 15, -0.5),
    d.PE3: (50, 15, 1.3),
    d.GPA: (30, 25, 0.1),
    d.KAPPA: (45, 18, -0.05, 0.2),
    d.WAKEBY: (25, 40, 4, 15, 0.1),
}


def main() -> None:
    print(__doc__)
    for distribution, values in PARENTS.items():
        parent = tuple(map(np.array, values))
        truth, cells = distribution.quantiles(parent, PERIODS), []
        records = 5000 if distribution.shape_range else 400
        for years in (15, 30, 60):
            periods = 1 / np.random.default_rng(years).random(records * years)
            samples = distribution.quantiles(parent, periods.tolist()).reshape(-1, years)
            seeds = [BoundsSimulation(distribution, DRAWS, seed) for seed in range(5)]
            bounds = [seeds[n % 5].bounds(sample, PERIODS) for n, sample in enumerate(samples)]
            lower, upper = np.array(bounds).swapaxes(0, 1)
            held = 100 * ((lower <= truth) & (truth <= upper)).mean(axis=0)
            cells.append(f"{years} years: {held[0]:.0f} % / {held[1]:.0f} %")
        print(f"  {distribution.key:<26} T = 2 / 100   " + "   ".join(cells))
    regional()


def regional() -> None:
    """300 regions of 15 sites x 40 years, with correlation 0.4 and L-CV from 0.15 to 0.19."""
    generator, held = np.random.default_rng(1), []
    lcv = np.linspace(0.15, 0.19, 15)
    parents = d.GEV.estimate(Summary(np.ones(15), lcv, np.full(15, 0.2)))
    truth = d.GEV.quantiles(parents, PERIODS)
    for seed in range(300):
        scores = 0.4**0.5 * generator.normal(size=40) + 0.6**0.5 * generator.normal(size=(15, 40))
        depths = d.GEV.quantile(ndtr(scores), *(each[:, None] for each in parents))
        sites = {str(n): windowed(24, 1440, np.arange(40), own) for n, own in enumerate(depths)}
        maxima = {(24.0, Basis.FIXED): sites}
        curves = growth_curves(maxima, GrowthOptions(PERIODS, d.GEV, simulations=500, seed=seed))
        rows = gauged_depths(maxima, curves).values()
        lower, upper = np.array([[(r.lower_mm, r.upper_mm) for r in own] for own in rows]).T
        held.append(((truth >= lower.T) & (truth <= upper.T)).mean(axis=0))
    common, rare = 100 * np.mean(held, axis=0)
    print(f"  {'Regional GEV':<26} T = 2 / 100   {common:.0f} % / {rare:.0f} %")


if __name__ == "__main__":
    main()
