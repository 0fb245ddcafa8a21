"""Rare rainfall by CRC-FORGE."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ...engine.areal.ground import earth_centred_km
from ...engine.arrays import Floats
from ...engine.frequency.forge.curves import METHODS
from ...engine.frequency.forge.dependence import NE_MODELS
from ...engine.frequency.forge.limits import BOOTSTRAP, MONTE_CARLO
from ...engine.frequency.forge.rainfall import Options, RareRainfall
from ...engine.ids import IdIndex
from ...engine.messages import InputError, listing, tr
from ...engine.progress import Progress
from ...engine.quantities import parse_return_periods
from ...engine.storms.depths import DesignDepth, with_disorder_marked
from ...ui.forge_report import forge_report
from .. import settings
from ..about import FREQUENCY, About
from ..choices import Choice, by_name
from ..layers.files import ReportOutput
from ..layers.frequency.dependence import DependenceInput
from ..layers.records.sites import SitesInput, located
from ..layers.storms.rainfall import Place, Rainfall, RainfallOutput
from ..layers.writing import TableOutput
from ..parameters import Integer, Text
from ..run import Run
from .forge_tables import FORGE_POINTS, GROWTH_CURVES, growth_rows, storm_rows
from .forging import Forging, Job

_CHARTED = 6


class CrcForge(Forging):
    about = About(
        "crcforge",
        tr("Rare rainfall (CRC-FORGE)"),
        FREQUENCY,
        purpose=tr(
            "Gives point rainfall from 1 in 50 to 1 in 2,000, for spillways, at every gauge or at "
            "any points. Each gets its own growth curve from the largest storms around it."
        ),
        method=tr(
            "Maxima are divided by their gauge's mean. The 3 nearest gauges are pooled, then 6, 12 "
            "and so on up to the whole region. The six largest storms of each pool are plotted by "
            "its effective record length. Maxima whose dates overlap or touch are one storm; "
            "without dates, so are those of one year. A value that plots far left of its place in "
            "a larger pool is screened out. As many of the focal gauge's own maxima are added, and "
            "a GEV through the mean is fitted to the logarithms by least squares."
            "\n\n"
            "The published 90 % limits hold the truth far less often than that. The default limits "
            "repeat the whole estimate on new years, blended at random from the recorded ones. "
            "Neither allows for a region that is not homogeneous, or for a parent that is no GEV."
        ),
        source=tr("Nandakumar et al. (1997), Appendix D and chapters 7 and 8."),
        valid_range=tr(
            "From 1 in 50 to 1 in 2,000, in a homogeneous region with thousands of station-years. "
            "The built-in coefficients are Victoria's, for 1 to 3 days: elsewhere, fit your own. "
            "One wrong maximum can move every curve, so check the largest."
        ),
        tags="forge, extreme, spillway, dam, growth curve, station-year, design rainfall",
        needs=("scipy",),
        compiled=True,
    )

    POINTS = SitesInput(
        tr("Focal points"),
        tr("Without them, every gauge is one. A point's mean is interpolated from the gauges'."),
        numbered=True,
        optional=True,
    )
    DEPENDENCE = DependenceInput(
        tr("Dependence coefficients"),
        tr('From "Fit dependence between gauges". Without them, the Victorian ones are used.'),
        optional=True,
    )
    RETURN_PERIODS = Text(
        tr("Return periods (1 in so many)"),
        tr("A list with commas."),
        parse_return_periods,
        "50, 100, 200, 500, 1000, 2000",
    )
    METHOD = Choice(
        tr("Method"),
        tr("IH-FORGE has a constant Ne, no screening and no focal data, and tends to be high."),
        by_name(METHODS),
        advanced=True,
    )
    MODEL = Choice(
        tr("Model of the effective number of stations"),
        tr("CRC-FORGE takes the variable model, and IH-FORGE that of Dales and Reed."),
        {tr("The method's own"): None, **by_name(NE_MODELS)},
        advanced=True,
    )
    INDEX_YEARS = Integer(
        tr("Minimum years for a mean"),
        tr("A gauge too short to pool still gets rainfall, with its neighbours' growth curve."),
        25,
        (5, 1000),
        advanced=True,
    )
    BOUNDS_METHOD = Choice(
        tr("90 % limits"),
        tr("They take most of the time."),
        {**by_name((BOOTSTRAP, MONTE_CARLO)), tr("None"): None},
        advanced=True,
    )
    SIMULATIONS = Integer(
        tr("Samples for the limits"),
        tr("More make them depend less on the seed."),
        200,
        (40, 10_000),
        advanced=True,
    )
    SEED = settings.SEED
    CHARTED = Text(
        tr("Stations to chart"),
        tr("Ids with commas. Blank charts six, from the lowest growth curve to the highest."),
        lambda text: [name.strip() for name in text.split(",") if name.strip()],
        advanced=True,
    )
    OUTPUT = RainfallOutput(
        tr("Rare design rainfall"), tr("A row for each focal point, duration and return period.")
    )
    GROWTH = TableOutput(
        tr("Growth curves"),
        tr("With their limits and parameters. Negative k, the shape, is a heavy tail."),
        GROWTH_CURVES,
        optional=True,
    )
    STORMS = TableOutput(
        tr("FORGE points"),
        tr("The six storms of each pool around each focal point, and where they plot."),
        FORGE_POINTS,
        optional=True,
    ).on_request()
    REPORT = ReportOutput(
        tr("Growth curves with their points, and the storms behind them."),
    )

    def compute(self, run: Run) -> None:
        method, min_years = run[self.METHOD], run[self.MIN_YEARS]
        options = Options(
            *(run[self.RETURN_PERIODS], method, run[self.BOUNDS_METHOD], min_years),
            *(run[self.SIMULATIONS], run[self.SEED]),
        )
        jobs = self.jobs(run, min(min_years, run[self.INDEX_YEARS]))
        layer = run[self.POINTS] if self.POINTS.is_given(run) else run[self.SITES]
        points = (
            _by_region(located(layer.by_station, run), jobs) if self.POINTS.is_given(run) else {}
        )
        jobs = [job for job in jobs if job.region in points or not points]
        if not run[self.DEPENDENCE]:
            run.warn(tr("The dependence between gauges is Victoria's. Elsewhere, fit your own."))

        if run[self.REPORT]:
            self._check_charted(run, [points.get(job.region) or job.positions for job in jobs])

        def estimate(job: Job, progress: Progress) -> RareRainfall:
            model = run[self.MODEL] or method.model
            dependence = self.DEPENDENCE.find(run, model, job.region, job.duration)
            own = points.get(job.region, {})
            return RareRainfall.of(job.maxima, job.positions, dependence, options, own, progress)

        done = run.for_each_slow(jobs, estimate, run.stage(0, 0.8))
        depths: dict[str, list[DesignDepth]] = defaultdict(list)
        sites = dict(layer.by_station)
        for job, rare in done:
            run.say(
                tr(
                    "{job}: {count} gauges are pooled, and are worth {years:,.0f} years.",
                    job=job.label,
                    count=len(rare.pooled),
                    years=rare.found.effective_years[0, -1],
                )
            )
            for remark in rare.remarks():
                run.warn(remark)
            sites.update({} if points else job.sites)
            for row, name in enumerate(rare.names):
                run.check_cancelled()
                depths[name] += rare.depths(row)
        places = [Place(with_disorder_marked(own), n, site=sites[n]) for n, own in depths.items()]
        self.OUTPUT.write(run, Rainfall(places, layer.crs, layer.extra_fields))
        self.GROWTH.hold(run, (row for job, rare in done for row in growth_rows(job, rare)))
        self.STORMS.hold(run, (row for job, rare in done for row in storm_rows(job, rare)))
        if run[self.REPORT]:
            shown = [(job.label, rare, self._charted(run, rare)) for job, rare in done]
            self._check_charted(run, [depths])
            self.REPORT.hold(run, forge_report(shown, run.steps(), run.stage(0.85, 1)))

    def _check_charted(self, run: Run, groups: Iterable[Iterable[str]]) -> None:
        known = IdIndex({name: True for group in groups for name in group})
        if unknown := [name for name in run[self.CHARTED] if not known.find(name)]:
            raise InputError(tr("There is no station {names} to chart.", names=listing(unknown)))

    def _charted(self, run: Run, rare: RareRainfall) -> list[int]:
        if names := run[self.CHARTED]:
            rows = map(IdIndex({name: row for row, name in enumerate(rare.names)}).find, names)
            return [row for row in rows if row is not None]
        spread = np.unique(np.linspace(0, len(rare.names) - 1, _CHARTED).round().astype(int))
        return list(np.argsort(rare.growth[:, -1], kind="stable")[spread])


def _by_region(points: dict[str, Floats], jobs: Sequence[Job]) -> dict[str, dict[str, Floats]]:
    """A point belongs to the region of its nearest gauge."""
    from scipy.spatial import KDTree

    regions = {name: job.region for job in jobs for name in job.maxima}
    tree = KDTree(earth_centred_km(np.array([jobs[0].positions[name] for name in regions])))
    nearest, names = tree.query(earth_centred_km(np.array(list(points.values()))))[1], [*regions]
    found: dict[str, dict[str, Floats]] = defaultdict(dict)
    for (name, lonlat), gauge in zip(points.items(), nearest):
        found[regions[names[gauge]]][name] = lonlat
    return found
