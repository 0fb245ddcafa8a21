"""Fit the dependence between gauges."""

from __future__ import annotations

import numpy as np

from ...engine.frequency.forge.calibration import calibrate, groups_of
from ...engine.frequency.forge.dependence import NE_MODELS
from ...engine.frequency.forge.network import Network
from ...engine.messages import InputError, tr
from ...engine.progress import Progress
from ...ui.dependence_report import Fitted, dependence_report
from ..about import FREQUENCY, About
from ..layers.files import ReportOutput
from ..layers.frequency.dependence import DependenceOutput
from ..run import Run
from .forging import Forging, Job


class FitDependence(Forging):
    about = About(
        "fitdependence",
        tr("Fit dependence between gauges"),
        FREQUENCY,
        purpose=tr(
            "Calibrates, on your own network, how many independent stations a group of gauges is "
            'worth. "Rare rainfall (CRC-FORGE)" otherwise uses the Victorian coefficients.'
        ),
        method=tr(
            "Groups of 2 to 32 gauges are formed among the 150 longest records: near each other, "
            "at middle distance and far apart. A group's effective number of stations, Ne, is the "
            "gap between the GEV of its yearly maximum and that of a typical gauge. Three models "
            "are fitted to Ne: Dales and Reed's on the area, the CRC constant one on the "
            "correlation, and the CRC variable one, in which rare storms are more independent. "
            "Correlation is also fitted to the logarithm of distance, over all pairs."
            "\n\n"
            "Groups share gauges and years, so the covariances understate the true uncertainty."
        ),
        source=tr("Nandakumar et al. (1997), chapter 6 and section 8.2.1."),
        valid_range=tr(
            "One homogeneous region at a time, whose gauges share 20 years or more. The variable "
            "model needs some dozens of gauges. The report used records of 100 years."
        ),
        tags="crc-forge, effective number of stations, correlation, dales and reed, spatial",
        needs=("scipy",),
    )

    OUTPUT = DependenceOutput(
        tr("Dependence coefficients"),
        tr("A row for each region, duration and model, and one for the regional GEV."),
    )
    REPORT = ReportOutput(
        tr("The fits, beside the Victorian coefficients."),
    )

    def compute(self, run: Run) -> None:
        jobs = self.jobs(run, run[self.MIN_YEARS])

        def fit(job: Job, progress: Progress) -> Fitted:
            lonlat = np.array([job.positions[name] for name in job.maxima])
            network = Network.of(list(job.maxima.values()), lonlat)
            groups = groups_of(network, progress)
            calibrations, faults = [], []
            for model in NE_MODELS:
                try:
                    calibrations.append(calibrate(model, groups))
                except InputError as error:
                    faults.append((f"{job.label}, {model.name}", error))
            if not calibrations:
                raise faults[0][1]
            run.leave_out_all(faults, can_go_on=True)
            run.echo_warnings((job.label, each.dependence.warnings) for each in calibrations)
            return Fitted(job.region, job.duration, network, calibrations)

        fits = [fitted for _, fitted in run.for_each_slow(jobs, fit, run.stage(0, 0.9))]
        self.OUTPUT.write(run, fits)
        if run[self.REPORT]:
            self.REPORT.hold(run, dependence_report(fits, run.steps(), run.stage(0.9, 1)))
