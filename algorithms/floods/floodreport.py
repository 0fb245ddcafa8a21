"""Flood report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import TypeVar

from ...engine.ids import IdIndex
from ...engine.messages import InputError, distinct, tr
from ...ui.flood_report import flood_report
from ...ui.study import Hydrograph, Peak, Polygons, Study, StudyCatchment, StudyGauge
from ..about import FLOODS, About
from ..base import Algorithm
from ..layers.catchments import Catchment, CatchmentsInput
from ..layers.floods import HydrographsInput, PeaksInput
from ..layers.maxima import MaximaInput
from ..layers.rainfall import RainfallInput
from ..layers.sites import SitesInput
from ..layers.weights import WeightsInput
from ..layers.writing import FileOutput
from ..parameters import Integer, Text
from ..run import Run

Value = TypeVar("Value")
Flood = TypeVar("Flood", Peak, Hydrograph)


class FloodReport(Algorithm):
    about = About(
        "floodreport",
        tr("Flood report"),
        FLOODS,
        purpose=tr(
            "Writes one self-contained HTML file to attach to a design: the methods' peaks side by "
            "side, and whatever led to them."
        ),
        method=tr(
            "Nothing is computed anew. Each optional layer adds its part: the map, the frequency "
            "curves, the depth-duration curves and the hydrographs. Every warning is listed. The "
            "inputs of each step are read from the layers' metadata, so a step outside Design "
            "Flood that drops metadata hides the steps before it."
        ),
        source=tr("Cunnane's plotting position, as in DWS (2023), chapter 8."),
        valid_range=tr(
            "Any number of catchments and methods. Frequency curves are drawn for the six gauges "
            "with the most weight."
        ),
        tags="html, summary, compare, charts",
        needs=("matplotlib",),
    )

    PEAKS = PeaksInput(tr("Peaks"), tr("One layer for each method."))
    HYDROGRAPHS = HydrographsInput(tr("Hydrographs"), tr("Of the same floods."), optional=True)
    CATCHMENTS = CatchmentsInput(tr("For the map and the characteristics."), optional=True)
    RAINFALL = RainfallInput(
        tr("Catchment design rainfall"), tr("What the flood methods were given."), optional=True
    )
    GAUGES = SitesInput(tr("Gauges"), tr("For the map."), optional=True)
    WEIGHTS = WeightsInput(tr('From "Thiessen weights", for the map.'))
    MAXIMA = MaximaInput(
        tr("Annual maxima"), tr("The data of the frequency curves."), optional=True
    )
    GAUGE_RAINFALL = RainfallInput(
        tr("Design rainfall at gauges"), tr("The fitted frequency curves."), optional=True
    )
    TITLE = Text(tr("Title"), tr("The report's heading."), str, tr("Design flood report"))
    MOST_CHARTED = Integer(
        tr("Most catchments with charts"),
        tr("The others get tables only. Charts take some seconds and 0.5 MB for each catchment."),
        20,
        (0, 10_000),
        advanced=True,
    )
    OUTPUT = FileOutput(tr("Report"), tr("It needs no other file."), tr("HTML files (*.html)"))

    def compute(self, run: Run) -> None:
        peaks = _by_catchment(run[self.PEAKS])
        if not peaks:
            reasons = distinct(
                f"{s.title}: {w}" for s in list(run.history)[-3:] for w in s.warnings
            )
            raise InputError("\n".join((tr("There are no peaks to report."), *reasons[-6:])))
        hydrographs = IdIndex(_by_catchment(run[self.HYDROGRAPHS]))
        drawn = IdIndex({each.name: each for each in run[self.CATCHMENTS].catchments})
        rainfall, weights, gauges = run[self.RAINFALL], run[self.WEIGHTS], self._gauges(run)
        index = IdIndex(gauges)

        def described(name: str) -> StudyCatchment:
            def found(part: Callable[[], Value], otherwise: Value) -> Value:
                try:
                    return part()
                except InputError as error:
                    run.warn(tr("Catchment {name} is shown in part. {why}", name=name, why=error))
                    return otherwise

            shares: dict[str, float] = {}
            cells: Mapping[str, Polygons] = {}
            if weights:
                shares = found(lambda: weights.of(name), shares)
                cells = found(lambda: weights.cells(name), cells)
            known = {station: index.find(station) or StudyGauge(station) for station in shares}
            catchment = drawn.find(name) or Catchment(run, name)
            return StudyCatchment(
                name,
                peaks[name],
                hydrographs.find(name) or (),
                found(lambda: rainfall.over(name).depths, ()) if rainfall.places else (),
                found(lambda: catchment.polygons, []) if catchment.has_shape else [],
                _fields(catchment),
                {known[station]: share for station, share in shares.items()},
                {known[station]: cell for station, cell in cells.items() if station in known},
            )

        catchments = [described(name) for name in peaks]
        study = Study(run[self.TITLE], catchments, list(gauges.values()), run.steps())
        self.OUTPUT.hold(run, flood_report(study, run[self.MOST_CHARTED], run.stage(0.1, 1)))

    def _gauges(self, run: Run) -> dict[str, StudyGauge]:
        maxima = {station.station: station.series for station in run[self.MAXIMA]}
        places = {place.name: place for place in run[self.GAUGE_RAINFALL].places}
        sites = run[self.GAUGES].by_station or {name: p.site for name, p in places.items()}
        find_maxima, find_place = IdIndex(maxima).find, IdIndex(places).find
        gauges = {}
        for station in sites or maxima:
            site, place = sites.get(station), find_place(station)
            gauges[station] = StudyGauge(
                station,
                (site and site.text("name")) or "",
                site.lonlat if site else None,
                find_maxima(station) or (),
                place.depths if place else (),
            )
        return gauges


def _by_catchment(floods: list[Flood]) -> dict[str, list[Flood]]:
    groups = defaultdict(list)
    for flood in floods:
        groups[flood.catchment].append(flood)
    return groups


def _fields(catchment: Catchment) -> list[tuple[str, str]]:
    if not catchment.row:
        return []
    values = catchment.row.extras(catchment.row.table.extra_fields("catchment"))
    return [
        (name, f"{value:.5g}" if isinstance(value, float) else str(value))
        for name, value in values.items()
        if isinstance(value, (str, int, float)) and value != ""
    ]
