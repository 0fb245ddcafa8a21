"""Export rainfall."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

from ...engine.files.sheets import MOST_SHEET_BYTES
from ...engine.files.tabulating import CSV, XLSX, Medium
from ...engine.messages import InputError, listing, tr
from ...engine.records.exporting import Record, Shape, fitting_rows, long_rows, wide_rows
from ...engine.records.readings import Place
from ...ui.steps import Step
from ..about import RECORDS, About
from ..base import Algorithm
from ..choices import Choice
from ..layers.files import FileOutput, replacing
from ..layers.records.gauges import Gauge, GaugesInput, elevation_of
from ..run import Pending, Run

_MEDIA = {".csv": CSV, ".txt": CSV, ".xlsx": XLSX}


class _TableFile(FileOutput):
    """A table too large to hold as text, so it is made as it is written."""

    def output_path(self, run: Run) -> Path | None:
        path = super().output_path(run)
        if path and path.suffix and path.suffix.lower() not in _MEDIA:
            raise InputError(tr("Save it as .csv or .xlsx."))
        return path

    def stream(self, run: Run, fill: Callable[[Medium, IO[bytes]], None]) -> None:
        """Get ready to have `fill` write the file."""

        def write(_steps: Sequence[Step]) -> str:
            path = Path(run.algorithm.parameterAsFileOutput(run.parameters, self.name, run.context))
            with replacing(run, path) as partial, partial.open("wb") as file:
                fill(_MEDIA.get(path.suffix.lower(), CSV), file)
            if path.stat().st_size > MOST_SHEET_BYTES:
                run.warn(
                    tr("The file is too large to import again. For that, export fewer gauges.")
                )
            return str(path)

        run.add_output(Pending(self.name, write))


class ExportRainfall(Algorithm):
    about = About(
        "exportrainfall",
        tr("Export rainfall"),
        RECORDS,
        purpose=tr(
            'Writes the records of gauges to a CSV file or an Excel workbook. "Import rainfall" '
            "reads it back with the same depths, flags, ids, names, steps and positions."
        ),
        method=tr(
            "The file first lists the gauges, on lines that start with #. The table follows, in "
            "millimetres, with missing values blank. A flag is blank for an observation, or else "
            "infilled, estimated, repaired, deferred or accumulated. A deferred step was not "
            "read: it holds 0, and its rain is in the next accumulated value."
            "\n\n"
            "In CSV, a name that a spreadsheet would run as a formula gets an apostrophe before "
            "it, which the import takes off."
        ),
        source=tr("The plugin's own format."),
        valid_range=tr(
            "A workbook holds up to 1,048,576 rows and 2,000 columns. Positions are written in "
            "WGS 84. The layer's other fields are not written."
        ),
        tags="csv, xlsx, excel, gauge, time series, save, write",
    )

    GAUGES = GaugesInput()
    LAYOUT = Choice[Shape](
        tr("Layout"),
        tr("A wide table needs gauges that share a step and an hour of reading."),
        {
            tr("Wide if possible"): fitting_rows,
            tr("Wide: a column for each gauge"): wide_rows,
            tr("Long: a row for each gauge and step"): long_rows,
        },
    )
    OUTPUT = _TableFile(
        tr("Rainfall file"),
        tr("Its extension, .csv or .xlsx, sets its kind."),
        tr("CSV files (*.csv);;Excel workbooks (*.xlsx)"),
    )

    def compute(self, run: Run) -> None:
        read = run.for_each(
            run[self.GAUGES].gauges, Gauge.series, progress=run.stage(0, 0.1), threads=True
        )
        records = [Record(gauge.site.station, _place(gauge), series) for gauge, series in read]
        if areal := [gauge.site.station for gauge, _ in read if gauge.areal]:
            run.warn(
                tr(
                    "These records are areal, which the file does not say. Imported again, they "
                    "would pass for point rainfall: {names}.",
                    names=listing(areal),
                )
            )
        shape, progress = run[self.LAYOUT], run.stage(0.1, 1)
        self.OUTPUT.stream(
            run, lambda medium, file: medium.write(shape(records, medium, progress), file)
        )


def _place(gauge: Gauge) -> Place:
    site = gauge.site
    lonlat = None if site.lonlat is None else (float(site.lonlat[0]), float(site.lonlat[1]))
    return Place(site.text("name"), lonlat, elevation_of(site))
