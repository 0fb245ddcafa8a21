"""At-site frequency analysis."""

from __future__ import annotations

from dataclasses import replace

from ...engine.frequency.atsite import AtSiteAnalysis, SiteFit
from ...engine.frequency.bounds import DRAWS
from ...engine.frequency.distributions import DISTRIBUTIONS
from ...engine.messages import InputError, tr
from ...engine.storms.depths import duration_label, with_crossings_marked
from .. import settings
from ..about import FREQUENCY, About
from ..base import Algorithm
from ..layers.kinds import TABLE, Kind
from ..layers.maxima import MaximaInput, StationMaxima
from ..layers.rainfall import Place, Rainfall, RainfallOutput
from ..layers.sites import Site, SitesInput
from ..layers.writing import Feature, TableOutput
from ..parameters import Choice, Integer, Switch, by_name
from ..run import Run

_FITS = Kind("fits", TABLE, {"station": str, "duration_h": float, "basis": str}).with_fields(
    method=str, years=int, location=float, scale=float, shape=float
)


class AtSiteFrequency(Algorithm):
    about = About(
        "atsitefrequency",
        tr("At-site frequency analysis"),
        FREQUENCY,
        purpose=tr(
            "Fits a distribution to each gauge's annual maxima, and gives design rainfall with "
            "90 % bounds."
        ),
        method=tr(
            "GEV and Gumbel are fitted by L-moments. Log-normal, log-Pearson III and GEV are "
            "fitted by moments, with exact frequency factors in place of the printed tables. "
            "Each duration is fitted alone; where curves cross, the rows say so."
            "\n\n"
            "The bounds come from simulation: each draw finds the parent distribution that would "
            "have given the observed statistics. They cover sampling error only, not the choice "
            "of distribution."
        ),
        source=tr("Smithers (1998), section 2.1.3; DWS (2023), section 3.2 and chapter 8."),
        valid_range=tr(
            "Return periods up to twice the record length, from records of 30 years or more. "
            "Rows beyond either carry a warning. A gauge is left out if its record is shorter "
            "than the minimum, or if most of its maxima are equal."
        ),
        tags="gev, gumbel, lp3, lognormal, l-moments, design rainfall, idf, return period",
        needs=("scipy",),
    )

    MAXIMA = MaximaInput(
        tr("Annual maxima"),
        tr('From "Annual maxima", or your own table with station, year and depth_mm.'),
    )
    SITES = SitesInput(
        tr("Sites"),
        tr("The gauges. They give the results their positions and other fields."),
        optional=True,
    )
    DISTRIBUTION = Choice(
        tr("Distribution"),
        tr("GEV by L-moments is the usual choice for South African rainfall."),
        by_name(DISTRIBUTIONS),
    )
    RETURN_PERIODS = settings.RETURN_PERIODS
    MIN_YEARS = Integer(
        tr("Minimum years"),
        tr("Shorter records are left out. DWS advises 30 years."),
        10,
        (5, 1000),
    )
    BOUNDS = Switch(
        tr("Work out 90 % bounds"), tr("Fills lower_mm and upper_mm."), True, advanced=True
    )
    SIMULATIONS = Integer(
        tr("Simulations for the bounds"),
        tr("More make the bounds depend less on the seed."),
        DRAWS,
        (100, 20_000),
        advanced=True,
    )
    SEED = settings.SEED
    OUTPUT = RainfallOutput(
        tr("Design rainfall at gauges"), tr("A row for each gauge, duration and return period.")
    )
    FITS = TableOutput(
        tr("Fitted parameters"),
        tr(
            "Location, scale and shape. The GEV shape is Hosking's k: negative is a heavy tail. "
            "For log distributions they are the mean, deviation and skew of log10(depth)."
        ),
        _FITS,
        optional=True,
    )

    def compute(self, run: Run) -> None:
        analysis = AtSiteAnalysis(
            run[self.DISTRIBUTION],
            run[self.RETURN_PERIODS],
            min_years=run[self.MIN_YEARS],
            draws=run[self.SIMULATIONS] if run[self.BOUNDS] else 0,
            seed=run[self.SEED],
        )
        fitted = run.for_each(run[self.MAXIMA], lambda station: _fits(station, analysis, run))
        sites = run[self.SITES]
        matched = sites.matching([station.station for station, _ in fitted], run)
        places = [_place(station, fits, matched[station.station]) for station, fits in fitted]
        self.OUTPUT.write(run, Rainfall(places, sites.crs, sites.extra_fields))
        self.FITS.hold(run, (_row(station, fit) for station, fits in fitted for fit in fits))


def _fits(station: StationMaxima, analysis: AtSiteAnalysis, run: Run) -> list[SiteFit]:
    fits, failures = [], {}
    for maxima in station.series:
        try:
            fits.append(analysis.fit(maxima))
        except InputError as error:
            failures[duration_label(maxima.duration_h, maxima.basis)] = error
    if not fits:
        raise next(iter(failures.values()))
    for duration, reason in failures.items():
        run.leave_out(f"{station.label} ({duration})", reason)
    return fits


def _place(station: StationMaxima, fits: list[SiteFit], site: Site) -> Place:
    depths = with_crossings_marked([depth for fit in fits for depth in fit.depths])
    if station.areal:
        depths = [replace(depth, arf=1.0) for depth in depths]
    if station.areal or station.of_catchment:
        return Place(depths, catchment=station.station, site=site)
    return Place(depths, station=station.station, site=site)


def _row(station: StationMaxima, fit: SiteFit) -> Feature:
    maxima, method = fit.maxima, fit.depths[0].method
    key = (station.station, maxima.duration_h, maxima.basis.value, method, len(maxima.years))
    return Feature(dict(zip(_FITS.fields, (*key, *map(float, fit.parameters)))))
