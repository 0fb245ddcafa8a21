"""Import design rainfall."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from qgis.core import QgsField

from ...engine.ids import IdIndex
from ...engine.messages import InputError, listing, tr
from ...engine.storms.durations import RATIO_TABLES, RatioTable
from ...engine.storms.importing.checks import design_depths
from ...engine.storms.importing.options import Days, TableOptions
from ...engine.storms.importing.places import Where
from ...engine.storms.importing.reading import Tables, for_floods, overview
from ...engine.storms.importing.values import INCH_MM
from ..about import STORMS, About
from ..base import Algorithm
from ..choices import Choice, by_name
from ..layers.geometry import point, wgs84
from ..layers.kinds import new_field
from ..layers.reading import PairsInput
from ..layers.records.sites import Site
from ..layers.storms.ddf import RainfallReport
from ..layers.storms.rainfall import Place, Rainfall, RainfallOutput
from ..layers.tables.sheets import SheetInput
from ..parameters import FileInput, Switch, Text
from ..run import Run


class ImportDesignRainfall(Algorithm):
    about = About(
        "importdesignrainfall",
        tr("Import design rainfall"),
        STORMS,
        purpose=tr(
            "Reads a table of design rainfall by duration and return period: from the South "
            "African design rainfall program, the Bureau of Meteorology's IFD site or NOAA Atlas "
            "14, or typed by hand. The log says what was understood."
        ),
        method=tr(
            "Durations run down or across, as in 30 m, 1.5 h or 1 d. Return periods are written "
            "as in 50, 1:50, 2%, 1 in 200 or 0.2EY, and become annual ones. Intensities and inches "
            "become depths in millimetres. Bounds come from columns such as 50L and 50U, or from "
            "blocks titled as upper and lower bounds.\n\n"
            "Days are fixed and hours are continuous, but all of NOAA's and the Bureau's "
            "durations are continuous. Depths must rise with duration and return period: a fall "
            "of up to 5 % is marked, and a larger one is refused."
        ),
        source=tr(
            "The table's own depths. Any that are added for the flood methods use Adamson's ratios "
            "and factors, in DWS (2023), Tables 3-1 and 3-2."
        ),
        valid_range=tr(
            "Point rainfall, in text files or spreadsheets of up to 50 MB. Storms more frequent "
            "than once a year are left out. The South African layout is untested on a real file: "
            "compare the result with yours."
        ),
        tags="ddf, idf, ifd, noaa, atlas 14, bom, smithers, schulze, csv, xlsx, table",
    )

    INPUT = FileInput(
        tr("Design rainfall file"),
        tr("Text, CSV, xlsx or ods. A ZIP of them, or the path of a folder, also works."),
        optional=True,
    )
    LAYER = SheetInput(
        tr("Or a loaded table"), tr("Laid out like a file. Points give positions."), located=True
    )
    PLACE = Text(
        tr("Only this place"),
        tr("Where there are several: enough of one's name, as the log gives it, to pick it."),
        str,
        advanced=True,
    )
    UNITS = Choice(
        tr("Unit"),
        tr("Needed where the table names none, and its numbers could be either."),
        {tr("Detect"): None, tr("Millimetres"): 1.0, tr("Inches"): INCH_MM},
        advanced=True,
    )
    VALUES = Choice(
        tr("Values"),
        tr("Needed where neither the table's words nor the trend of its numbers tell."),
        {tr("Detect"): None, tr("Depths"): 0.0, tr("Intensities per hour"): 1.0},
        advanced=True,
    )
    LAYOUT = Choice(
        tr("Layout"),
        tr("Needed where both durations and return periods are bare numbers."),
        {tr("Detect"): None, tr("Durations down"): True, tr("Durations across"): False},
        advanced=True,
    )
    DURATION_UNIT = Choice(
        tr("Unit of bare durations"),
        tr("For durations written without a unit. It overrides their heading."),
        {tr("Detect"): None, tr("Minutes"): "min", tr("Hours"): "h", tr("Days"): "d"},
        advanced=True,
    )
    DAYS = Choice(
        tr("Whole days"),
        tr(
            "Daily readings are fixed: they split storms at the reading hour, and are 11-28 % "
            'below the continuous 24-hour depth. "Convert durations" raises the fixed ones.'
        ),
        {
            tr("Detect"): None,
            tr("1 d is fixed, and 24 h is continuous"): Days.AS_LABELLED,
            tr("Both are continuous"): Days.NONE_FIXED,
            tr("Both are fixed"): Days.ALL_FIXED,
        },
        advanced=True,
    )
    SERIES = Choice(
        tr("Series"),
        tr(
            "What the table's years count. A 2-year interval between all storms (partial duration) "
            "is 2.541 years between annual maxima. From 20 years they are taken as the same."
        ),
        {
            tr("Detect"): None,
            tr("Annual maxima: keep the years as written"): False,
            tr("Partial duration: convert the years"): True,
        },
        advanced=True,
    )
    ONE_PLACE = Switch(
        tr("Insist on one place"),
        tr(
            "Refuses several places, unless they are catchments. Of the South African program's "
            "stations and one grid point, it takes the grid point."
        ),
        advanced=True,
    )
    FOR_FLOODS = Switch(
        tr("Add what the flood methods need"),
        tr(
            "Converts fixed days, and scales storms shorter than the table's shortest, as "
            '"Convert durations" does. Unlike it, this adds nothing between the table\'s durations.'
        ),
        advanced=True,
    )
    RATIOS = Choice(
        tr("Ratios to the 24-hour depth"),
        tr("For storms shorter than the table's. Choose by the season of the catchment's rain."),
        by_name(RATIO_TABLES),
        advanced=True,
    )
    RATIO_TABLE = PairsInput(
        tr("Or your own ratios"),
        tr('A table with the fields "duration_h" and "ratio". It replaces the choice above.'),
        ("duration_h", "ratio"),
        advanced=True,
    )
    OUTPUT = RainfallOutput(
        tr("Design rainfall"), tr("A row for each place, duration and return period.")
    )
    REPORT = RainfallReport()

    def compute(self, run: Run) -> None:
        tables = self._tables(run)
        entries = tables.named()
        wheres = {_place(where): where for where in self._chosen(run, list(entries))}
        own_ratios = run[self.RATIO_TABLE]
        ratios = RatioTable.from_rows(own_ratios) if own_ratios else run[self.RATIOS]

        def filled(place: Place) -> Place:
            depths = design_depths(entries[wheres[place]], run[self.DAYS])
            run.say(f"{place.name}: {overview(depths)}")
            return replace(
                place, depths=for_floods(depths, ratios) if run[self.FOR_FLOODS] else depths
            )

        places = [p for _, p in run.for_each(list(wheres), filled, progress=run.stage(0.6, 0.9))]
        located = any(place.site.shape for place in places)
        fields: list[QgsField] = []
        if any(place.site.extras for place in places):
            fields.append(new_field("map_mm", float))
        self.OUTPUT.write(run, Rainfall(places, wgs84() if located else None, fields))
        self.REPORT.write(run, places)

    def _tables(self, run: Run) -> Tables:
        if self.INPUT.is_given(run) == self.LAYER.is_given(run):
            raise InputError(tr("Give either a design rainfall file or a loaded table."))
        tables = Tables(
            TableOptions(
                run[self.UNITS],
                run[self.VALUES],
                run[self.LAYOUT],
                run[self.DURATION_UNIT],
                run[self.SERIES],
            )
        )
        given = run[self.INPUT] or self.LAYER.saved(run) or run[self.LAYER]
        if isinstance(given, Path):
            tables.add_files(given, run.stage(0, 0.6))
        elif given:
            tables.add_sheet(given, run.stage(0, 0.6))
        run.leave_out_all(tables.faults, can_go_on=bool(tables.entries))
        for name, remarks in tables.remarks.items():
            for fact in remarks.facts:
                run.say(f"{name}: {fact}")
            for warning in remarks.warnings:
                run.warn(f"{name}: {warning}")
        return tables

    def _chosen(self, run: Run, places: Sequence[Where]) -> Sequence[Where]:
        names = listing(f'"{place.name}"' for place in places)
        if wanted := run[self.PLACE]:
            exact = IdIndex({place.name: place for place in places}).find(wanted)
            places = [p for p in places if wanted.casefold() in p.name.casefold()]
            if exact or len(places) == 1:
                return [exact or places[0]]
        elif not run[self.ONE_PLACE] or len(places) == 1 or all(p.is_catchment for p in places):
            return places
        elif len(grid := [place for place in places if place.is_grid_point]) == 1:
            run.warn(
                tr('Of {names}, the grid point "{name}" is used.', names=names, name=grid[0].name)
            )
            return grid
        raise InputError(
            tr(
                'The rainfall is for {names}. Name one under "{option}".',
                names=names,
                option=self.PLACE.label,
            )
        )


def _place(where: Where) -> Place:
    """Without its depths."""
    lonlat = np.array(where.lonlat) if where.lonlat else None
    extras = {"map_mm": where.map_mm} if where.map_mm else {}
    site = Site(where.name, None if lonlat is None else point(lonlat), lonlat, extras)
    if where.is_catchment:
        return Place((), catchment=where.name, site=site)
    return Place((), station=where.name, site=site)
