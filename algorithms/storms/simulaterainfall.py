"""Simulate rainfall."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...engine.messages import InputError, OutOfRange, listing, tr
from ...engine.progress import part, parts
from ...engine.quantities import MINUTES_A_DAY, duration_text, parse_durations
from ...engine.records.clocks import MOST_STEPS
from ...engine.records.maxima import window_steps
from ...engine.records.years import YearRule
from ...engine.storms.pulses.model import month_name
from ...engine.storms.pulses.simulation import Simulation
from .. import settings
from ..about import STORMS, About
from ..base import Algorithm
from ..layers.kinds import joined_warnings
from ..layers.records.gauges import GaugesOutput, record_fields
from ..layers.records.maxima import MaximaOutput, StationMaxima
from ..layers.storms.pulses import PulsesInput, StationPulses
from ..parameters import Integer, Text
from ..run import Run

# A record takes about 10 bytes a step while it is made or read, and far less once packed.
_MOST_STEPS_IN_ALL = 1_000_000_000
_MOST_MAXIMA = 3_000_000
_LONGEST_H = 24 * 365
_HOURS_A_MONTH = 730.5
_WETTEST_MAP_MM = 6000
# At 3 and below, the skewness of a storm's depth is infinite.
_LEAST_ALPHA = 3


class _SyntheticGauges(GaugesOutput):
    kind = GaugesOutput.kind.with_fields(synthetic=int, warning=str)

    def __init__(self) -> None:
        super().__init__(tr("Synthetic gauges"))
        self.optional = True


class SimulateRainfall(Algorithm):
    about = About(
        "simulaterainfall",
        tr("Simulate rainfall"),
        STORMS,
        purpose=tr(
            "Makes synthetic rainfall at any step from Bartlett-Lewis parameters. It comes as "
            "gauges, or as annual maxima alone: for a very long run, skip the gauges."
        ),
        method=tr(
            "Storms arrive at random, each with the parameters of the month in which it begins. A "
            "storm is a cluster of cells of steady rain, and each step holds the rain that they "
            "drop in it. A seed gives the same storms at any step. The first year is named 2001."
        ),
        source=tr("Smithers (1998), sections 3.2, 3.3 and 7.8."),
        valid_range=tr(
            "Design depths of 1 to 24 hours. Stations are simulated independently, so their "
            "records cannot give areal rainfall. A long run does not make the parameters more "
            "certain: confidence bounds from synthetic maxima are too narrow."
        ),
        tags="stochastic, generator, synthetic, Bartlett-Lewis, Monte Carlo",
        compiled=True,
    )

    PARAMETERS = PulsesInput(
        tr("Monthly parameters"),
        tr(
            'From "Fit Bartlett-Lewis model", or a typed table with month, lambda_per_h, kappa, '
            "phi, nu_h, alpha, and either mu_x_mm_per_h or both rho and delta_h_per_mm. A row "
            "without a month serves all year."
        ),
    )
    YEARS = Integer(tr("Years"), tr("The length of each record."), 100, (1, 1_000_000))
    STEP_MIN = Integer(
        tr("Step (minutes)"),
        tr("For true maxima, take an eighth of the shortest duration or less."),
        15,
        (1, MINUTES_A_DAY),
    )
    DURATIONS = Text(
        tr("Durations of the annual maxima"),
        tr("A list with units, as in 30min, 2h, 1d."),
        parse_durations,
        "2h, 6h, 12h, 24h",
    )
    YEAR_START = settings.YEAR_START
    SEED = settings.SEED
    OUTPUT = _SyntheticGauges()
    MAXIMA = MaximaOutput(
        tr("Synthetic annual maxima"),
        tr('What "Annual maxima" would find in the gauges, without having to hold their records.'),
        optional=True,
    )

    def compute(self, run: Run) -> None:
        (stations, sites), step_min = run[self.PARAMETERS], run[self.STEP_MIN]
        durations_h = self._durations(run) if run[self.MAXIMA] else []
        self._check_size(run, len(stations), len(durations_h))
        rule = YearRule(run[self.YEAR_START])
        gauges, maxima = [], []
        for station, progress in zip(stations, parts(run.stage(0, 0.9), len(stations))):
            site = station.site
            simulation = Simulation(
                station.months,
                run[self.YEARS],
                step_min,
                run[self.SEED],
                site.station,
                rule.start_month,
            )
            warnings = tuple(_warnings(station, step_min))
            if run[self.OUTPUT]:
                values: dict[str, Any] = {
                    **record_fields(simulation.series(part(progress, 0, 0.4)), rule),
                    "name": tr("{name} (synthetic)", name=site.text("name") or site.station),
                    "areal": int(station.areal),
                    "synthetic": 1,
                    "warning": joined_warnings(warnings),
                }
                gauges.append((site, values))
            if durations_h:
                found = simulation.maxima(durations_h, part(progress, run[self.OUTPUT] / 2, 1))
                warned = [each.warned(*warnings) for each in found]
                maxima.append(StationMaxima(site.station, warned, station.areal))
        if len(stations) > 1:
            run.warn(tr("The stations rain independently. Do not use them for areal rainfall."))
        if not durations_h:
            run.echo_warnings((s.site.station, list(_warnings(s, step_min))) for s in stations)
        self.OUTPUT.write(run, gauges, sites.crs, sites.extra_fields)
        self.MAXIMA.write(run, maxima)

    def _durations(self, run: Run) -> list[float]:
        wanted, step_min = run[self.DURATIONS], run[self.STEP_MIN]
        usable = [h for h in wanted if window_steps(h, step_min) and h <= _LONGEST_H]
        reason = tr(
            "A duration must be a whole number of steps of {step}, and a year at most. Change the "
            "step or the durations.",
            step=duration_text(step_min / 60),
        )
        faults = [(duration_text(h), reason) for h in wanted if h not in usable]
        run.leave_out_all(faults, can_go_on=bool(usable))
        return usable

    def _check_size(self, run: Run, stations: int, durations: int) -> None:
        if not (run[self.OUTPUT] or run[self.MAXIMA]):
            raise InputError(tr("Both outputs are skipped. Ask for the gauges or the maxima."))
        steps_a_year = 365.25 * MINUTES_A_DAY / run[self.STEP_MIN]
        most = int(min(MOST_STEPS, _MOST_STEPS_IN_ALL / stations) / steps_a_year)
        if run[self.OUTPUT] and run[self.YEARS] > most:
            raise InputError(
                tr(
                    "The series would be too large to hold: at this step, the limit is {most:,} "
                    'years. Skip the output "{gauges}" and ask only for "{maxima}", or use a '
                    "longer step.",
                    most=most,
                    gauges=self.OUTPUT.label,
                    maxima=self.MAXIMA.label,
                )
            )
        if (rows := stations * durations * run[self.YEARS]) > _MOST_MAXIMA:
            raise InputError(
                tr(
                    "The maxima would fill {rows:,} rows, and the limit is {most:,}. Use fewer "
                    "years, durations or stations at a time.",
                    rows=rows,
                    most=_MOST_MAXIMA,
                )
            )


def _warnings(station: StationPulses, step_min: int) -> Iterator[str]:
    yield tr("Synthetic rainfall: confidence bounds from it leave out the error of the model.")
    if station.fitted:
        yield tr(
            "The model was not fitted to extremes, and its rare depths can be a quarter out or "
            "more. Compare its 1-day depths with the gauge's own: the fit's trace moves them."
        )
    if any(month.alpha <= _LEAST_ALPHA for month in station.months):
        yield OutOfRange(
            tr(
                "With alpha of {least:g} or less, cells that last for days inflate rare depths.",
                least=_LEAST_ALPHA,
            )
        )
    map_mm = sum(month.mean_mm_per_h for month in station.months) * _HOURS_A_MONTH
    if map_mm > _WETTEST_MAP_MM:
        yield tr(
            "The parameters give {depth:,.0f} mm a year. Check that their rates are per hour.",
            depth=map_mm,
        )
    if station.from_days and step_min < MINUTES_A_DAY:
        yield tr("The model was fitted to daily readings alone: short storms may be far too deep.")
    if step_min < 60:
        yield OutOfRange(tr("The model is not meant for durations under 1 hour."))
    if station.doubtful:
        yield tr(
            "The parameters have warnings in {months}.",
            months=listing(map(month_name, station.doubtful)),
        )
