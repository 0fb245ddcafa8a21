"""Annual maxima."""

from ...engine.messages import InputError, listing, tr
from ...engine.quantities import duration_text, parse_durations
from ...engine.records.maxima import annual_maxima
from .. import settings
from ..about import RECORDS, About
from ..base import Algorithm
from ..layers.gauges import Gauge, GaugesInput
from ..layers.maxima import MaximaOutput, StationMaxima
from ..parameters import Text
from ..run import Run


class AnnualMaxima(Algorithm):
    about = About(
        "annualmaxima",
        tr("Annual maxima"),
        RECORDS,
        purpose=tr("Finds each gauge's largest depth of each duration in every complete year."),
        method=tr(
            "A window moves along the record one step at a time. It belongs to the year of its "
            "last step, and is skipped if it has a gap or holds only part of an accumulated total."
            "\n\n"
            "Maxima from daily readings are marked fixed, and those from shorter steps continuous. "
            "A continuous window of fewer than 8 steps misses part of the peak, and carries a "
            "warning."
        ),
        source=tr("Smithers (1998), section 2.1; DWS (2023), section 3.2."),
        valid_range=tr("Each duration must be a whole number of the gauge's steps."),
        tags="ams, extremes, series, window",
        compiled=True,
    )

    GAUGES = GaugesInput()
    DURATIONS = Text(
        tr("Durations"),
        tr("A list with units, as in 30min, 2h, 1d."),
        parse_durations,
        "1d, 2d, 3d",
    )
    YEAR_START = settings.YEAR_START
    MIN_COMPLETE = settings.MIN_COMPLETE
    OUTPUT = MaximaOutput(tr("Annual maxima"), tr("A row for each gauge, duration and year."))

    def compute(self, run: Run) -> None:
        durations_h, rule = run[self.DURATIONS], settings.year_rule(run)

        def maxima_of(gauge: Gauge) -> StationMaxima:
            series = gauge.series()
            found = annual_maxima(series, durations_h, rule)
            if not found:
                raise InputError(
                    tr(
                        "No duration is a whole number of its steps of {step}. For shorter storms, "
                        'fit 1d and then use "Convert durations" (convertduration).',
                        step=duration_text(series.step_min / 60, in_days=True),
                    )
                )
            if not any(len(maxima.years) for maxima in found):
                raise InputError(
                    tr(
                        'It has no complete year. Lower "{name}", or use a longer record.',
                        name=self.MIN_COMPLETE.label,
                    )
                )
            return StationMaxima(
                gauge.site.station, [m.warned(*gauge.warnings) for m in found], gauge.areal
            )

        stations = [m for _, m in run.for_each(run[self.GAUGES].gauges, maxima_of, threads=True)]
        for duration_h in durations_h:
            lacking = [
                station.station
                for station in stations
                if not any(m.duration_h == duration_h and len(m.years) for m in station.series)
            ]
            if lacking:
                run.warn(
                    tr(
                        "{duration} is left out at {stations}: it is not a whole number of their "
                        "steps, or no such window is free of gaps.",
                        duration=duration_text(duration_h),
                        stations=listing(lacking),
                    )
                )
        self.OUTPUT.write(run, stations)
