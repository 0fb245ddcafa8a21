"""Fit a Bartlett-Lewis model."""

from ...engine.messages import InputError, tr
from ...engine.progress import Progress
from ...engine.quantities import parse_numbers
from ...engine.records.years import YearRule
from ...engine.storms.pulses.fitting import GaugeFit, Recipe, Refinement, fit_gauge
from ...engine.storms.pulses.sets import MOMENT_SETS
from ...ui.pulses_report import pulses_report
from .. import settings
from ..about import STORMS, About
from ..base import Algorithm
from ..choices import Choice
from ..layers.files import ReportOutput
from ..layers.records.gauges import Gauge, GaugesInput
from ..layers.storms import pulses
from ..layers.writing import TableOutput
from ..parameters import Number, Text
from ..run import Run


def _alphas(text: str) -> tuple[float, float]:
    values = parse_numbers(text)
    if len(values) != 2 or not 2 <= min(values) < max(values) <= 1000:
        raise InputError(tr("Give two different numbers from 2 to 1000, as in 4, 100."))
    return min(values), max(values)


class FitBartlettLewis(Algorithm):
    about = About(
        "fitbartlettlewis",
        tr("Fit Bartlett-Lewis model"),
        STORMS,
        purpose=tr(
            "Fits a model of storms and their rain cells to each gauge, month by month. "
            '"Simulate rainfall" then makes long records at short steps, even from daily readings.'
        ),
        method=tr(
            "The parameters minimise Z, the sum of the squared relative errors in a set of means, "
            "variances, autocorrelations and dry probabilities. The search holds alpha at a series "
            "of values and fits the others at each. The dry probability is exact."
            "\n\n"
            "Sets 1a to 1g need hourly or finer rainfall, and 2a to 2f only daily readings. Set 2f "
            "extends the line through the 1-day and 2-day variances, on log scales, down to 1 hour."
            "\n\n"
            "Periods with a gap or an infilled value are skipped. An accumulated total takes the "
            "pattern of a fully read spell with a like total."
        ),
        source=tr("Smithers (1998), chapters 3 and 7."),
        valid_range=tr(
            "Ten years or more, at a step that divides a day. The model is not fitted to extremes: "
            "its 50-year depths can be a quarter too high even from hourly rainfall, and from "
            "daily readings those of a few hours by half. Compare it with other methods."
        ),
        tags="stochastic, generator, rectangular pulse, disaggregation, MBLRPM, BLRPGM",
    )

    GAUGES = GaugesInput()
    MODEL = Choice(
        tr("Model"),
        tr("The distribution of a cell's intensity. Smithers found the gamma model the better."),
        {tr("Gamma (BLRPGM)"): True, tr("Modified, exponential (MBLRPM)"): False},
    )
    MOMENTS = Choice(
        tr("Set of statistics"),
        tr("From Smithers's Table 51. By default 1f where a record gives hours, and otherwise 2f."),
        {tr("To suit each record's step"): None, **MOMENT_SETS},
    )
    REFINEMENT = Choice(
        tr("Refinement"),
        tr(
            "Opt3, which Smithers recommends, fits the duration and number of wet spells too. Opt2 "
            "uses them to choose among the fits of the search. Opt1 chooses by simulated annual "
            "maxima, and is slower."
        ),
        {
            tr("Fit events too (Opt3)"): Refinement.EVENTS_FITTED,
            tr("None"): Refinement.NONE,
            tr("Choose by events (Opt2)"): Refinement.EVENTS_CHOOSE,
            tr("Choose by annual maxima (Opt1)"): Refinement.MAXIMA_CHOOSE,
        },
        advanced=True,
    )
    ALPHA_RANGE = Text(
        tr("Bounds of alpha"),
        tr(
            "The lowest and highest value to search. A low alpha lets a few cells last for days, "
            "which inflates rare depths. At a high one, all storms have alike cells."
        ),
        _alphas,
        "{:g}, {:g}".format(*Recipe.alphas),
        advanced=True,
    )
    TRACE_MM = Number(
        tr("Trace (mm a day)"),
        tr(
            "Steps with rain at or below this rate count as dry. Use 1 for digitised charts. With "
            "daily readings, raising it can lower rare depths by a fifth or more: try 0 and 1, and "
            "keep the one whose 1-day depths are nearer the gauge's own."
        ),
        0,
        (0, 10),
        advanced=True,
    )
    YEAR_START = settings.YEAR_START
    SEED = settings.SEED
    OUTPUT = pulses.PulsesOutput(tr("Monthly parameters"), tr("A row for each gauge and month."))
    STATISTICS = TableOutput(
        tr("Statistics"),
        tr("Observed against modelled, for each month and level of aggregation."),
        pulses.STATISTICS,
        optional=True,
    ).on_request()
    UNCERTAINTY = TableOutput(
        tr("Uncertainty"),
        tr("The standard deviation of each parameter, and its correlations with the others."),
        pulses.UNCERTAINTY,
        optional=True,
    ).on_request()
    REPORT = ReportOutput(
        tr("The parameters, and charts of observed against modelled statistics."),
    )

    def compute(self, run: Run) -> None:
        recipe = Recipe(
            run[self.MODEL],
            run[self.MOMENTS],
            run[self.REFINEMENT],
            run[self.ALPHA_RANGE],
            run[self.TRACE_MM],
            YearRule(run[self.YEAR_START]),
            run[self.SEED],
        )
        layer, end = run[self.GAUGES], 0.5 if run[self.REPORT] else 0.95

        def fit(gauge: Gauge, progress: Progress) -> GaugeFit:
            return fit_gauge(gauge.series(), recipe, progress)

        fitted = run.for_each_slow(layer.gauges, fit, run.stage(0, end))
        run.echo_warnings((g.site.station, [*g.warnings, *f.warnings]) for g, f in fitted)
        self.OUTPUT.write(run, fitted, recipe, layer.sites)
        self.STATISTICS.hold(run, pulses.statistic_rows(fitted))
        kind = pulses.UNCERTAINTY.with_fields(**pulses.correlation_fields(recipe.fields))
        self.UNCERTAINTY.hold(run, pulses.uncertainty_rows(fitted, recipe.fields), kind=kind)
        if run[self.REPORT]:
            shown = [(gauge.label, fit) for gauge, fit in fitted]
            report = pulses_report(shown, recipe.fields, run.steps(), run.stage(end, 1))
            self.REPORT.hold(run, report)
