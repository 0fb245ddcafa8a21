"""A region's growth curves, and design rainfall from them: depth = index x growth."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...messages import InputError, distinct, listing, tr
from ...progress import Progress, parts, unwatched
from ...quantities import HOURS_A_DAY
from ...records.maxima import AnnualMaxima
from ...storms.depths import Basis, DesignDepth, never_falling
from .. import distributions as d
from ..atsite import record_doubts
from ..families.numerics import Parameters
from .accuracy import Accuracy, Errors, simulate_accuracy
from .measures import ACCEPTABLE_Z, CANDIDATES, SIMULATIONS, RegionTests, run_tests
from .region import Region, mean_correlation

Duration = tuple[float, Basis]
#: One region's maxima, by duration and then by station.
RegionMaxima = Mapping[Duration, Mapping[str, AnnualMaxima]]

#: In the order of the dialog's options, which scripts rely on: add to the end.
REGIONAL_DISTRIBUTIONS = (d.GEV, d.GLO, d.GNO, d.PE3, d.GPA, d.GUMBEL, d.KAPPA, d.WAKEBY)


@dataclass(frozen=True)
class GrowthOptions:
    """Without a distribution, the one with the smallest Z over all durations is chosen."""

    return_periods: Sequence[float]
    distribution: d.Distribution | None = None
    #: Whether the 1-day curve serves every duration.
    one_day_curve: bool = False
    simulations: int = SIMULATIONS
    seed: int = 1


@dataclass(frozen=True, eq=False)
class GrowthCurve:
    """The depth at each return period, over the mean annual maximum."""

    distribution: d.Distribution
    parameters: Parameters
    return_periods: Sequence[float]
    factors: Floats
    stations: Sequence[str]
    correlation: float
    accuracy: Accuracy
    #: For each return period.
    warnings: Sequence[tuple[str, ...]]
    #: Whether it is the 1-day curve, serving another duration.
    borrowed: bool = False

    @property
    def method(self) -> str:
        """For the `method` field."""
        return f"Regional {self.distribution.key}" + (", 1-day curve" if self.borrowed else "")

    def errors_at(self, row: int, sample_mm: Floats) -> Errors:
        """The errors of the depths at one of its sites, whose index is the mean of this sample."""
        if self.borrowed:
            error = sample_mm.std(ddof=1) / sample_mm.mean() / len(sample_mm) ** 0.5
            return self.accuracy.growth.with_index(float(error), len(sample_mm))
        sites = self.accuracy.sites
        return Errors(sites.relative_rmse[row], sites.lower[row], sites.upper[row])

    def depths(self, duration: Duration, index_mm: float, errors: Errors) -> list[DesignDepth]:
        """Design rainfall for a place with this mean annual maximum."""
        depths_mm = index_mm * self.factors
        lower, upper = (
            np.minimum(errors.lower, 1) * depths_mm,
            np.maximum(errors.upper, 1) * depths_mm,
        )
        rows = zip(self.return_periods, depths_mm.tolist(), lower.tolist(), upper.tolist())
        return [
            DesignDepth(
                *duration, *row, index_mm, None, self.method, warnings, rmse_mm=row[1] * relative
            )
            for row, relative, warnings in zip(rows, errors.relative_rmse.tolist(), self.warnings)
        ]


def growth_curves(
    maxima: RegionMaxima, options: GrowthOptions, progress: Progress = unwatched
) -> dict[Duration, GrowthCurve]:
    """A curve for each duration, all of one family."""
    fitted = [_one_day(maxima)] if options.one_day_curve else list(maxima)
    regions = {duration: Region.of(list(maxima[duration].values())) for duration in fitted}
    stages = parts(progress, len(fitted))
    tests = {
        duration: run_tests(region, options.simulations, options.seed, lambda _: progress(0))
        for duration, region in regions.items()
    }
    distribution = options.distribution or _best(list(tests.values()))
    curves = {
        duration: _curve(
            maxima[duration], regions[duration], tests[duration], distribution, options, stage
        )
        for duration, stage in zip(fitted, stages)
    }
    return {
        key: curves.get(key) or _borrowed(curves[fitted[0]], own) for key, own in maxima.items()
    }


def _borrowed(curve: GrowthCurve, sites: Mapping[str, AnnualMaxima]) -> GrowthCurve:
    """The 1-day curve for another duration, with a warning where that one's own is higher."""
    family, average = curve.distribution, Region.of(list(sites.values())).average
    own = family.quantiles(family.estimate(average), curve.return_periods)
    higher = own > curve.factors * curve.accuracy.growth.upper
    doubt = (tr("This duration's own growth curve lies above the bounds of the 1-day curve."),)
    warnings = [(*each, *doubt) if high else each for each, high in zip(curve.warnings, higher)]
    return replace(curve, warnings=warnings, borrowed=True)


def _one_day(maxima: RegionMaxima) -> Duration:
    days = [duration for duration in maxima if duration[0] == HOURS_A_DAY]
    if not days:
        raise InputError(tr("It has no 1-day maxima to take the growth curve from."))
    return max(days, key=lambda duration: len(maxima[duration]))


def _best(tests: Sequence[RegionTests]) -> d.Distribution:
    misfits = np.nan_to_num([[test.z[name] for name in CANDIDATES] for test in tests], nan=1e6)
    return list(CANDIDATES.values())[int(np.abs(misfits).sum(axis=0).argmin())]


def _curve(
    sites: Mapping[str, AnnualMaxima],
    region: Region,
    tests: RegionTests,
    distribution: d.Distribution,
    options: GrowthOptions,
    progress: Progress,
) -> GrowthCurve:
    periods, parameters = options.return_periods, distribution.estimate(region.average)
    factors = distribution.quantiles(parameters, periods)
    if not (np.isfinite(factors) & (factors > 0)).all():
        raise InputError(
            tr("{name} gives no positive growth curve for it.", name=distribution.name)
        )
    correlation = mean_correlation(list(sites.values()))
    accuracy = simulate_accuracy(
        region,
        distribution,
        periods,
        correlation,
        simulations=options.simulations,
        seed=options.seed,
        progress=progress,
    )
    doubts = distinct(
        [distribution.fallback(parameters)], _doubts(tests, distribution), _site_doubts(sites)
    )
    # Not a published limit: twice the longest record, or five station-years for each year.
    beyond = (tr("The return period is long for the station-years that the region has."),)
    reach = max(region.lengths.sum() / 5, 2 * region.lengths.max())
    warnings = [doubts + beyond if period > reach else doubts for period in periods]
    return GrowthCurve(
        distribution, parameters, periods, factors, list(sites), correlation, accuracy, warnings
    )


def _site_doubts(sites: Mapping[str, AnnualMaxima]) -> Iterator[str]:
    if not all(site.has_years for site in sites.values()):
        yield tr("Without years, the gauges' correlation is unknown: the bounds may be too narrow.")
    if doubted := [name for name, own in sites.items() if own.warnings or any(record_doubts(own))]:
        yield tr(
            "The curve pools maxima that have warnings, at {names}.", names=listing(doubted, 6)
        )


def _doubts(tests: RegionTests, distribution: d.Distribution) -> Iterator[str]:
    if tests.h is None:
        yield tr("The region has only one site, so nothing is pooled.")
    elif tests.h[0] >= 2:
        yield tr("The region is heterogeneous: H1 is {h:.1f}.", h=tests.h[0])
    for name, candidate in CANDIDATES.items():
        if candidate is distribution and not abs(tests.z[name]) <= ACCEPTABLE_Z:
            yield tr(
                "{name} fits the region poorly: Z is {z:.1f}. Those that fit: {others}.",
                name=name.upper(),
                z=tests.z[name],
                others=listing(map(str.upper, tests.acceptable)) or tr("none; try Wakeby"),
            )


def gauged_depths(
    maxima: RegionMaxima, curves: Mapping[Duration, GrowthCurve]
) -> dict[str, list[DesignDepth]]:
    """Each gauge's design rainfall, with its own mean as the index."""
    depths: dict[str, list[DesignDepth]] = defaultdict(list)
    odd = tr("The gauge is discordant with its region. Check its record.")
    for duration, sites in maxima.items():
        curve, discordant = curves[duration], Region.of(list(sites.values())).discordant()
        for row, (station, own) in enumerate(sites.items()):
            rows = curve.depths(
                duration, float(own.depths_mm.mean()), curve.errors_at(row, own.depths_mm)
            )
            doubts = (*own.warnings, *record_doubts(own), odd if row in discordant else "")
            depths[station] += [each.warned(*doubts) for each in rows]
    return {station: never_falling(own) for station, own in depths.items()}
